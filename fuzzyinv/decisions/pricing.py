"""The fuzzy cost of policies, and their margins, given how those move with each fuzzy input."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.measures import Defuzzifier, Goal, Measure, Summary
from fuzzyinv.decisions.problem import Problem, take_items
from fuzzyinv.fuzzy.cuts import Combination, expanded
from fuzzyinv.fuzzy.extension import extended, refuse_poles
from fuzzyinv.fuzzy.extremes import TURNS, Extremes, Point, Trends, extremes
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.fuzzy.trends import find_trends
from fuzzyinv.fuzzy.turns import cut_ends, find_turns
from fuzzyinv.stocks.failures import on_trial

_ROUNDING = 1e-8  # a final policy may miss a constraint by this share of its decisions


@dataclass(frozen=True, eq=False)
class Pricing:
    """A problem, with the `trends` of its cost and those of each constraint. `probed` makes one.

    A policy's arrays may have axes of trials before the items'. A search may also assume that the
    cost's `turns_stay` in place while the other inputs vary, which is far quicker.
    """

    problem: Problem
    trends: Trends
    constraint_trends: dict[str, Trends]
    turns_stay: bool = False

    @property
    def turns(self) -> Any:
        """For which items the cost turns inside a support."""
        turns = np.zeros(self.problem.shape, dtype=bool)
        for codes in self.trends.values():
            turns |= codes == TURNS
        return turns

    def cuts(self, policy: Policy) -> Combination:
        """Return the cuts of the cost."""
        operands = {**self.problem.inputs, **self._with_turns(policy)}
        return extended(self.problem.cost, operands, self.trends)

    def ends(self, policy: Policy, levels: Array) -> Interval:
        """Return the least and the greatest cost at each of the `levels`."""
        fixed, box = self.boxes(self._with_turns(policy), levels)
        return cut_ends(self.problem.cost, fixed, box, self.trends)

    def cost(self, policy: Policy, goal: Goal) -> Array:
        """Return the cost, summed up as a goal says; inf if it may prove infinite."""
        if not self.problem.fuzzy:
            return self.problem.likely_cost(policy)
        if isinstance(goal, Defuzzifier):
            return self._defuzzified(policy, goal)
        if isinstance(goal, Summary):
            lower, upper = self.ends(policy, np.append(0, goal.levels))
            cost = goal.of(lower[1:], upper[1:])
        else:
            lower, upper = self.ends(policy, np.zeros(1))
            cost_at = partial(_pinned_cost, replace(self.problem, pins=policy))
            cost = goal.over(self.problem, cost_at)["cost"]
        is_finite = np.maximum(lower, upper).max(axis=0) < np.inf
        return np.where(is_finite, cost, np.inf)

    def deciding(self, name: str, policy: Policy) -> Extremes:
        """Return the margin that decides if a constraint holds, and the inputs there."""
        cost = self.problem.cost
        level, side = cost.constraints[name].deciding_end
        fixed, box = self.boxes(policy, np.array(level))
        trends = self.constraint_trends[name]
        return extremes(partial(cost.margin, name), fixed, box, trends, sides=(side,))

    def margins(self, policy: Policy) -> Array:
        """Return a row for each constraint, and a second, opposite row for an equality."""
        rows = []
        for name, constraint in self.problem.cost.constraints.items():
            margin = self.deciding(name, policy).values[0]
            rows += [margin, -margin] if constraint.equal else [margin]
        return np.array(rows)

    def broken(self, policy: Policy) -> dict[str, Any]:
        """Say where each constraint fails by more than the decisions' last digits explain."""
        broken = {}
        for name, constraint in self.problem.cost.constraints.items():
            with on_trial():
                margin = self.deciding(name, policy).values[0]
            shortfall = np.abs(margin) if constraint.equal else -margin
            if (shortfall > 0).any():
                shortfall = shortfall - self._rounding(name, policy, margin)
            broken[name] = shortfall > 0
        return broken

    def final_cost(self, policy: Policy, measure: Measure) -> Array:
        """Return the `cost` of a flat block, with phases to full accuracy; inf if infeasible."""
        cost, is_feasible = self.problem.cost, ~np.any([*self.broken(policy).values()], axis=0)
        if not is_feasible.all():
            costs = np.full(self.problem.shape, np.inf)
            if is_feasible.any():
                kept = take_items(policy, is_feasible)
                costs[is_feasible] = self.take(is_feasible).final_cost(kept, measure)
            return costs
        with on_trial(False):
            self.margins(policy)  # a phase in a constraint may fail too
            subject = f"{cost.owner}.{cost.objective}"
            refuse_poles(subject, cost, {**self.problem.inputs, **policy}, self.trends)
            return self.cost(policy, measure)

    def widened(self, policies: Policy) -> "Pricing":
        """Assume only what a probe finds for rows of policies too."""
        seen = probed(self.problem, policies)
        return self.allowing(seen.trends, seen.constraint_trends)

    def allowing(self, trends: Trends, in_margins: dict[str, Trends]) -> "Pricing":
        """Assume only what holds for some other trends too, which have a row for each policy."""

        def joined(assumed: Trends, seen: Trends) -> Trends:
            found = {k: np.bitwise_or.reduce(np.atleast_2d(rows)) for k, rows in seen.items()}
            return {k: expanded(assumed[k] | found[k], self.problem.shape) for k in assumed}

        constraints = {k: joined(self.constraint_trends[k], seen) for k, seen in in_margins.items()}
        by_constraint = self.constraint_trends | constraints
        return replace(self, trends=joined(self.trends, trends), constraint_trends=by_constraint)

    def differs(self, other: "Pricing") -> Any:
        """Say for which items another pricing assumes other trends."""
        differs = np.zeros(self.problem.shape, dtype=bool)
        own, others = ([each.trends, *each.constraint_trends.values()] for each in (self, other))
        for trends, other_trends in zip(own, others, strict=True):
            for name, codes in trends.items():
                differs |= codes != other_trends[name]
        return differs

    def boxes(self, policy: Policy, levels: Array) -> tuple[Point, dict[str, Any]]:
        """Return a policy with the crisp inputs, and the cuts of the others at some levels."""
        problem = self.problem
        dimensions = max(len(problem.shape), *map(np.ndim, policy.values()))
        alpha = levels.reshape(levels.shape + (1,) * dimensions)
        box = {name: cuts.ends(alpha) for name, cuts in problem.fuzzy.items()}
        return {k: value for k, value in problem.modes.items() if k not in box} | policy, box

    def take(self, items: Any) -> "Pricing":
        """Return the items of a flat block at an index. A single item broadcasts as it is."""
        if self.problem.shape == (1,):
            return self
        constraints = {k: take_items(each, items) for k, each in self.constraint_trends.items()}
        trends = take_items(self.trends, items)
        return Pricing(self.problem.take(items), trends, constraints, self.turns_stay)

    @np.errstate(invalid="ignore", over="ignore")
    def _defuzzified(self, policy: Policy, by: Defuzzifier) -> Array:
        if self.problem.is_polynomial and not by.by_width:
            cost = replace(self.problem, pins=policy).mean(_pinned_cost, by)["cost"]
        else:
            cost = by.of(self.cuts(policy))
        return np.where(np.isnan(cost), np.inf, cost)

    def _with_turns(self, policy: Policy) -> Point:
        if not self.turns_stay:
            return policy
        return policy | find_turns(
            self.problem.cost, {**self.problem.inputs, **policy}, self.trends
        )

    @np.errstate(invalid="ignore")
    def _rounding(self, name: str, policy: Policy, margin: Array) -> Array:
        """Return how far a margin moves with the last digits of the decisions."""
        moves = np.zeros_like(margin)
        for decision, values in policy.items():
            with on_trial():
                nudged = self.deciding(name, policy | {decision: values * (1 + _ROUNDING)})
            move = np.nan_to_num(np.abs(nudged.values[0] - margin), posinf=0)
            # A whole number has no last digits, so `n > 3` stays false at 3. Its sums still round.
            moves += np.where(values == values.round(), 1e-4 * move, move)
        return moves


def probed(problem: Problem, policy: Policy) -> Pricing:
    """Find out how the cost and the constraints move with the inputs, unless that is proven."""
    cost, operands = problem.cost, {**problem.inputs, **policy}
    with on_trial():
        constraints = {
            name: find_trends(partial(cost.margin, name), operands, {}) for name in cost.constraints
        }
        return Pricing(problem, find_trends(cost, operands, problem.trends), constraints)


def _pinned_cost(problem: Problem, fuzzy_values: Point) -> Point:
    point: Any = {**problem.inputs, **problem.pins, **fuzzy_values}
    return {"cost": problem.cost(point)}
