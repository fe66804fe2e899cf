"""How a policy is chosen before the inputs are known: one record for each criterion.

For many items a criterion comes down to one crisp problem, which a model's algorithm solves
exactly. The other items are searched.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import InputError, as_share, refuse_unknown
from fuzzyinv.decisions import measures, regret
from fuzzyinv.decisions.by_cuts import ByCuts, cut_mean
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.inputs import InputSet
from fuzzyinv.decisions.measures import Defuzzifier, Goal, Measure, PointMean
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.search import search
from fuzzyinv.decisions.theory import Algorithm
from fuzzyinv.decisions.vertices import ByVertices, vertex_mean
from fuzzyinv.fuzzy.extremes import Point

CONFIDENCE = 0.9
CriterionLike: TypeAlias = str | ByVertices | ByCuts  # as users give one
TermsOf: TypeAlias = Callable[[Problem, Algorithm], Point]


@dataclass(frozen=True)
class Criterion:
    """All that the layer needs to know of a criterion.

    Attributes
    ----------
    name
        As users give it.
    is_exact
        Says for which fuzzy items it comes down to one crisp problem.
    terms
        Gives the terms of that problem.
    goal
        What to search for in the other items: the least summary of the cost, or else a search
        of the criterion's own.
    measure
        What gives a solution's `cost`.
    details
        The mean over which a solution's details are taken.
    sees_support
        Whether the crisp problem takes in every possible input, so that its optimum serves all.
    agreed
        Sums up each fuzzy input in one number, for parties who must agree on one, if it can.
    check
        Refuses inputs that the criterion cannot take.
    """

    name: str
    is_exact: Callable[[Problem, Algorithm], Any]
    terms: TermsOf
    goal: Goal | Callable[[Problem], Choice]
    measure: Measure = measures.SIGNED_DISTANCE
    details: PointMean = measures.AT_MODES
    sees_support: bool = False
    agreed: Callable[[InputSet], Point] | None = None
    check: Callable[[InputSet], object] | None = None

    def search(self, problem: Problem) -> Choice:
        """Return the best policy that a search finds for fuzzy items."""
        if isinstance(self.goal, Goal):
            return search(problem, self.goal, self.measure)
        return self.goal(problem)


def _defuzzified(defuzzifier: Defuzzifier, given: InputSet) -> Point:
    return {name: defuzzifier.of(cuts) for name, cuts in given.fuzzy.items()}


def _terms_at(place: Callable[[Problem], Point]) -> TermsOf:
    """Return a criterion's terms, if it just puts each fuzzy input in one `place`."""
    return lambda problem, algorithm: algorithm.terms(problem.at(place(problem)))


def _mean_criterion(name: str, defuzzifier: Defuzzifier) -> Criterion:
    def mean_terms(problem: Problem, algorithm: Algorithm) -> Point:
        # Each whole term is averaged. Averaging the inputs first would understate their products.
        return problem.mean(lambda part, ends: algorithm.terms(part.at(ends)), defuzzifier)

    return Criterion(
        name,
        is_exact=lambda problem, algorithm: algorithm.averages_exactly(problem),
        terms=mean_terms,
        goal=defuzzifier,
        measure=defuzzifier,
        sees_support=True,
        agreed=partial(_defuzzified, defuzzifier),
    )


def _by_cuts(given_as: ByCuts) -> Criterion:
    even = replace(_mean_criterion("by_cuts", cut_mean(given_as)), sees_support=False)
    if given_as.optimism == 0.5:
        return even

    def is_exact(problem: Problem, algorithm: Algorithm) -> Any:
        return even.is_exact(problem, algorithm) & problem.is_monotone

    # It now matters which end of a cut is the favourable one, which an input alone does not tell.
    return replace(even, is_exact=is_exact, agreed=None)


def _one_straight_line(problem: Problem, algorithm: Algorithm) -> Any:
    # A straight line maps the centroid of its one input to the centroid of the cost.
    varying = sum(problem.varies(name).astype(int) for name in problem.fuzzy)
    curved = problem.fuzzy.keys() - set(problem.affine)
    return (varying <= 1) & ~problem.varies(*curved)


def _credibility(confidence: float) -> Criterion:
    level, side = measures.budget_end(confidence)
    return Criterion(
        "credibility",
        is_exact=lambda problem, algorithm: problem.is_monotone,
        terms=_terms_at(lambda problem: problem.ends(np.array(level))[side]),
        goal=measures.budget(confidence),
    )


def _by_vertices(given_as: ByVertices) -> Criterion:
    mean = vertex_mean(given_as)
    return Criterion(
        "by_vertices",
        is_exact=lambda problem, algorithm: False,
        terms=_terms_at(lambda problem: problem.modes),
        goal=mean,
        measure=mean,
        details=mean,
        agreed=lambda given: mean.over(given, dict),
        check=mean.points,
    )


SIGNED_DISTANCE = _mean_criterion("signed_distance", measures.SIGNED_DISTANCE)
GRADED_MEAN = _mean_criterion("graded_mean", measures.GRADED_MEAN)
CENTROID = Criterion(
    "centroid",
    is_exact=_one_straight_line,
    terms=_terms_at(partial(_defuzzified, measures.CENTROID)),
    goal=measures.CENTROID,
    measure=measures.CENTROID,
    agreed=partial(_defuzzified, measures.CENTROID),
)
MOST_LIKELY = Criterion(
    "most_likely",
    is_exact=lambda problem, algorithm: True,
    terms=_terms_at(lambda problem: problem.modes),
    goal=measures.AT_MODES,
    agreed=lambda given: given.modes,
)
MINIMAX_REGRET = Criterion(
    "minimax_regret",
    is_exact=lambda problem, algorithm: False,
    terms=_terms_at(lambda problem: problem.modes),
    goal=regret.least_regret,
    check=regret.refuse_too_many_corners,
)
CREDIBILITY = _credibility(CONFIDENCE)

CRITERIA = {
    criterion.name: criterion
    for criterion in (
        SIGNED_DISTANCE,
        CENTROID,
        GRADED_MEAN,
        MOST_LIKELY,
        MINIMAX_REGRET,
        CREDIBILITY,
    )
}


def look_up(given_as: CriterionLike, confidence: object = None) -> Criterion:
    """Return a criterion as a user gave it, for this confidence if it takes one."""
    if isinstance(given_as, ByVertices):
        criterion = _by_vertices(given_as)
    elif isinstance(given_as, ByCuts):
        criterion = _by_cuts(given_as)
    elif str(given_as) in ("by_cuts", str(ByCuts)):
        raise InputError("That criterion needs its optimism; give it as ByCuts(0.5).")
    elif str(given_as) in ("by_vertices", str(ByVertices)):
        raise InputError("That criterion needs its weights; give it as ByVertices([1, 2, 1]).")
    else:
        refuse_unknown("criterion", [given_as], CRITERIA)
        criterion = CRITERIA[given_as]
    if confidence is None:
        return criterion
    if criterion is not CREDIBILITY:
        raise InputError(
            f"confidence is {confidence!r}, but {criterion.name} takes none; "
            "leave it out, or choose the criterion credibility."
        )
    return _credibility(checked_confidence(confidence))


def checked_confidence(confidence: object) -> float:
    """Return a confidence as a number, the default for None; or refuse it."""
    return CONFIDENCE if confidence is None else as_share("confidence", confidence)
