"""Minimise over a block's policies: by a model's own algorithm where it applies, else by search."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.checks import Array, joint_shape
from fuzzyinv.decisions.choice import Choice, has_policy
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.pricing import Pricing, probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.variables import variables_of
from fuzzyinv.fuzzy.cuts import expanded
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.search.minimise import QUICK, THOROUGH, Effort, minimise, rounded
from fuzzyinv.search.program import INFEASIBLE, Function, Program

# Maps policies (trial, problem), and the items of those problems, to values.
Objective: TypeAlias = Callable[[Policy, Any], Array]

_ITEMS_AT_ONCE = 512  # with one decision
_TRIALS_AT_ONCE = 4096


class Finalists(NamedTuple):
    """Rows of the best local minima, the winner first, and their values; inf if infeasible.

    The winner's decisions are inf for an item that has no optimum.
    """

    policies: Policy
    values: Array

    @property
    def winner(self) -> Policy:
        """The best policy."""
        return {name: rows[0] for name, rows in self.policies.items()}


def finalists_of(
    pricing: Pricing, objective: Objective, starts: Policy | None = None, effort: Effort = THOROUGH
) -> Finalists:
    """Search a flat block within its constraints, also from some rows of `starts`."""
    problem = pricing.problem
    if problem.algorithm and problem.algorithm.search:
        return Finalists(*problem.algorithm.search(problem, objective, starts))
    variables = variables_of(problem, starts)

    def of_points(function: Objective) -> Function:
        def values(points: Array, items: Any) -> Array:
            size = max(_TRIALS_AT_ONCE // len(items), 1)
            parts = [points[:, at : at + size] for at in range(0, points.shape[1], size)]
            return np.concatenate([function(variables.policy(p), items) for p in parts], -2)

        return values

    margins = of_points(lambda policy, items: pricing.take(items).margins(policy))
    is_constrained = bool(problem.cost.constraints)
    program = Program.of(of_points(objective), variables.box, margins if is_constrained else None)
    found = minimise(program, variables.points(starts) if starts else None, effort)

    # An item with fewer minima than another repeats its last.
    counts = np.bincount(found.problem)
    rows = counts.cumsum() - counts + np.minimum(np.arange(counts.max())[:, None], counts - 1)
    points, values = found.point[:, 0, rows], found.score[rows]
    points[:, :1] = rounded(program, points[:, :1])
    is_endless = variables.is_endless(points[:, :1]) & (values[0] < INFEASIBLE)
    policies = {k: np.where(is_endless, np.inf, v) for k, v in variables.policy(points).items()}
    return Finalists(policies, np.where(values < INFEASIBLE, values, np.inf))


def crisp_optimum(problem: Problem, effort: Effort = THOROUGH) -> Choice:
    """Return the best policy of a flat problem whose inputs are crisp."""
    if problem.algorithm:
        return problem.algorithm.solve(problem.algorithm.terms(problem.likely()), problem.pins)

    def searched(block: Problem) -> Choice:
        pricing = probed(block, {})

        def cost(policy: Policy, items: Any) -> Array:
            return pricing.take(items).problem.likely_cost(policy)

        return Choice(finalists_of(pricing, cost, effort=effort).winner)

    return problem.by_blocks(searched, block_size(problem))


def hindsight(problem: Problem, points: Point, effort: Effort = THOROUGH) -> Policy:
    """Return the best policy for each row of `points`, were the inputs known to be those."""
    known = replace(problem, inputs=problem.modes | points)
    shape = joint_shape(known.shape, problem.shape)
    flat = known.select(shape, np.ones(shape, dtype=bool))
    best = crisp_optimum(flat, effort).policy
    return {name: expanded(best[name], flat.shape).reshape(shape) for name in problem.ranges}


def first_guesses(problem: Problem) -> Policy:
    """Return rows of good policies for fuzzy items, first the optimum at the modes.

    An algorithm is quick enough to add the least and the greatest optima of the corners.
    """
    modes = {name: problem.modes[name][None] for name in problem.fuzzy}
    if not problem.algorithm:
        return hindsight(problem, modes, QUICK)
    corners = problem.corners()
    points = {name: np.vstack([modes[name], corners[name]]) for name in modes}
    return spanning(hindsight(problem, points))


def spanning(optima: Policy) -> Policy:
    """Return the first row of some optima, and each decision's least and greatest value.

    Those that do not exist do not count, and 1 stands in where none does.
    """
    exists = has_policy(optima)
    spans = {}
    for name, rows in optima.items():
        known = np.where(exists, rows, np.nan)
        least, most = (np.nan_to_num(end.reduce(known), nan=1) for end in (np.fmin, np.fmax))
        spans[name] = np.array([np.where(exists[0], rows[0], most), least, most])
    return spans


def block_size(problem: Problem) -> int:
    """Return how many items to search at once."""
    return max(_ITEMS_AT_ONCE // max(len(problem.free), 1) ** 2, 1)
