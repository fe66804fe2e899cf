"""Every criterion's policy, side by side."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv import progress
from fuzzyinv.checks import Array, InputError
from fuzzyinv.decisions import frames
from fuzzyinv.decisions.criteria import (
    CONFIDENCE,
    CREDIBILITY,
    MINIMAX_REGRET,
    MOST_LIKELY,
    CriterionLike,
    checked_confidence,
    look_up,
)
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.decisions.regret import NoRegretError
from fuzzyinv.decisions.solution import Solution, objective_of, outcome, way_of_details

if TYPE_CHECKING:
    import pandas as pd

_CRISP, _MEAN = "crisp", "_signed_distance"


def compare(
    model: Model,
    *,
    confidence: float = CONFIDENCE,
    criterion: CriterionLike | None = None,
    criteria: Mapping[str, CriterionLike] | None = None,
    **pins: ArrayLike,
) -> pd.DataFrame:
    """Solve a model by each criterion, and show what each policy may cost.

    Parameters
    ----------
    model : Model
        A built-in model or one of your own.
    confidence : float
        The credibility of `budget`, which the criterion "credibility" minimises.
    criterion : ByVertices or ByCuts, optional
        A further criterion, for a last row named "by_vertices" or "by_cuts".
    criteria : dict, optional
        For a manuscript's table: just these rows, under these labels. Each is a criterion, or
        "crisp" for the model at its modes with its crisp cost.
    **pins : float or array_like
        Decisions to hold, as in `Model.solve`.

    Returns
    -------
    DataFrame
        A row per criterion (and item, if there are several), with the policy and:

        cost, cost_low, cost_high
            The solution's `cost`, and the least and the most that it can be. In the rows
            "centroid" and "graded_mean", `cost` is by that defuzzifier and compares with no other.
        budget
            The least amount that the cost stays within, with credibility `confidence`.
        worst_regret
            The most that cost/(the least cost in hindsight) − 1 can be; 0.1 is 10%.
        saving
            The cost of the "most_likely" policy minus `cost`, both by this row's defuzzifier.
            A cautious policy may have a negative saving: the price of its caution.
        proven_optimal
            Whether an exact algorithm chose the policy.

        For a profit model the columns are ``profit``, ``profit_low``, ``profit_high`` and, for
        ``budget``, ``assured_profit``: the most that is reached with credibility `confidence`.

        With `criteria`, the model's details follow `cost_high`, in place of the rest; `budget`
        stays if a row is by "credibility". Each detail comes as in `Solution.details` and, if that
        differs, as NAME_signed_distance over all inputs. Where some rows are by vertices and
        others at the modes, a column `details` says which.
        A column `on_bound` appears as in `sensitivity`.

    Warns
    -----
    UserWarning
        If regret has no meaning, as when the least cost is zero. Its row and column are left out.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> model = fi.EOQ(demand=fi.Triangular(1500, 5000, 11500), order_cost=600, holding_cost=25.2)
    >>> compare(model)[["order_quantity", "worst_regret"]].round(3).loc["minimax_regret"].tolist()
    [444.721, 0.132]
    """
    frames.require_model("compare", model)
    with progress.task(f"Comparing the criteria for {type(model).__name__}"):
        if criteria is None:
            return comparison(model, confidence, pins, criterion)[0]
        if criterion is not None or not (isinstance(criteria, Mapping) and criteria):
            raise InputError(
                f'criteria is {criteria!r}; give every row by its label, as in {{"crisp": "crisp", '
                '"fuzzy": "centroid"}, and leave out criterion.'
            )
        level = checked_confidence(confidence) if CREDIBILITY.name in criteria.values() else None
        if confidence != CONFIDENCE and not level:
            raise InputError(f"confidence is {confidence!r}, but no row takes one; leave it out.")
        _refuse_excess(model, criteria, pins)
        return _for_a_manuscript(model, _solved(model, criteria, confidence, pins), level)


def comparison(
    model: Model,
    confidence: float,
    pins: Mapping[str, ArrayLike],
    extra: CriterionLike | None = None,
) -> tuple[pd.DataFrame, dict[str, Solution]]:
    """Return the table of every criterion, and the solutions in it."""
    if isinstance(extra, str):
        raise InputError(
            f"criterion is {extra!r}, but compare shows every named criterion anyway; leave it "
            "out, or give a ByVertices or a ByCuts."
        )
    confidence, planner = checked_confidence(confidence), planner_of(model)
    criteria: dict[str, CriterionLike] = {each.name: each.name for each in planner.criteria()}
    criteria |= {} if extra is None else {look_up(extra).name: extra}
    others = {name: each for name, each in criteria.items() if name != MINIMAX_REGRET.name}
    _refuse_excess(model, criteria, pins)
    solutions, regrets = _solved(model, others, confidence, pins), None
    try:
        if MINIMAX_REGRET.name in criteria:
            solutions[MINIMAX_REGRET.name] = model.solve(
                MINIMAX_REGRET.name, confidence=None, **pins
            )
        regrets = planner.worst_regrets({name: best.policy for name, best in solutions.items()})
    except NoRegretError as error:
        warnings.warn(f"compare leaves out regret. {error}", stacklevel=3)
    solutions, rows = {name: solutions[name] for name in criteria if name in solutions}, {}
    for name, best in solutions.items():
        row = _ranges(best, confidence) | ({"worst_regret": regrets[name]} if regrets else {})
        row["saving"] = saving_over(best, solutions[MOST_LIKELY.name])
        rows[name,] = frames.row(best, row | {"proven_optimal": best.proven_optimal}, ["criterion"])
    return frames.noted(frames.table(rows, ["criterion"], objective_of(best)), {}, None), solutions


def _refuse_excess(
    model: Model, criteria: Mapping[str, CriterionLike], pins: Mapping[str, ArrayLike]
) -> None:
    """Check every criterion and its limits, before any work is done."""
    for given_as in criteria.values():
        if given_as != _CRISP:
            with contextlib.suppress(NoRegretError):
                planner_of(model).refuse_excess(look_up(given_as), pins)


def _solved(
    model: Model,
    criteria: Mapping[str, CriterionLike],
    confidence: float,
    pins: Mapping[str, ArrayLike],
) -> dict[str, Solution]:
    """Return each criterion's solution."""
    solutions = {}
    for label, given_as in progress.steps(list(criteria.items())):
        if given_as == _CRISP:
            solutions[label] = model.defuzzified(MOST_LIKELY.name).solve(
                MOST_LIKELY.name, confidence=None, **pins
            )
        else:
            level = confidence if given_as == CREDIBILITY.name else None
            solutions[label] = model.solve(given_as, confidence=level, **pins)
    return solutions


def _for_a_manuscript(
    model: Model, solutions: Mapping[str, Solution], confidence: float | None
) -> pd.DataFrame:
    """Return the policies, their costs with ranges, any budgets, and their details."""
    is_fuzzy, rows = bool(inputs_of(model).fuzzy), {}
    ways = {way_of_details(best) for best in solutions.values() if is_fuzzy}
    for label, best in solutions.items():
        row = outcome(best) | frames.assured(best, confidence)
        row |= {"details": way_of_details(best)} if len(ways) > 1 else {}
        details = frames.named_details(best, best.details, row)
        row |= details
        if is_fuzzy and planner_of(model).takes_items:
            row |= {name + _MEAN: _mean(best, name) for name in best.details}
        rows[label,] = frames.row(best, row, ["criterion"])
    table = frames.table(rows, ["criterion"], objective_of(best))
    for name, heading in zip(best.details, details, strict=True):
        if name + _MEAN in table and np.allclose(table[heading], table[name + _MEAN], 1e-9, 0):
            del table[name + _MEAN]
    notes = frames.cost_notes(solutions.values(), confidence)
    notes |= {name + _MEAN: "signed distance over all possible inputs" for name in best.details}
    way = ways.pop() if len(ways) == 1 and details else None
    notes |= dict.fromkeys(details, way) if way else {}
    return frames.noted(table, notes, way and f"details {way}")


def _mean(best: Solution, name: str) -> Array:
    """Return a detail's signed distance. One that no fuzzy input moves keeps its own value."""
    detail = best.fuzzy_details[name]
    return np.where(np.equal(*detail.cut(0)), best.details[name], detail.signed_distance())


def _ranges(best: Solution, confidence: float) -> dict[str, Any]:
    """Return the cost or the profit, its range, and the amount that holds with this credibility."""
    columns = outcome(best) | frames.assured(best, confidence)
    if objective_of(best) == "profit":
        return columns
    # A search leaves a least cost of zero a hair above it.
    low, high = columns["cost_low"], columns["cost_high"]
    low = np.where(best.proven_optimal | (np.abs(low) > 1e-11 * np.abs(high)), low, 0)
    return columns | {"cost_low": low}


def saving_over(best: Solution, likely: Solution) -> Array:
    """Return how much less a policy costs than the `likely` one, both measured its own way."""
    usual: Any = likely.cost
    if look_up(best.criterion or MOST_LIKELY.name).measure != MOST_LIKELY.measure:
        usual = best.model.evaluate(best.criterion, **likely.policy).cost
    # Two integrals of the same cost may differ in their last digits.
    return np.where(abs(usual - best.cost) > 1e-12 * abs(usual), usual - best.cost, 0)
