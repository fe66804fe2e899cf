"""One row's claim as a program: its model, and the box of the policies with its printed digits.

Points have the axes of the search: (decision, trial, problem). A profit is a negative cost.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fuzzyinv.checks import Array, InputError, ItemError
from fuzzyinv.decisions.criteria import Criterion
from fuzzyinv.decisions.item_planner import ItemPlanner
from fuzzyinv.decisions.measures import AT_MODES, Goal
from fuzzyinv.decisions.optimality import program_around
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.fuzzy.number import as_operand
from fuzzyinv.report.pasted import Printed
from fuzzyinv.search.box import Box, corner_shares
from fuzzyinv.search.minimise import QUICK, minimise
from fuzzyinv.search.program import INFEASIBLE, Function, Program

Result = TypeVar("Result")
_SEARCH_ERROR = 1e-7  # as a share of a decision that a search chose
_WHOLE = 1e-9  # of a step, so that 0.3 counts as three packs of 0.1
_MOST_CORNERS = 16


class Claim:
    """A row's printed results, and the policies that they are about.

    Attributes
    ----------
    best, policy
        The best policy found, and the printed one with the best values for what it leaves out.
    box
        The allowed policies that would be printed so, or None if there are none.
    names
        The objective, and then the printed details.
    reread
        The details to take defuzzified, if the criterion takes them at the modes, and vice versa.
    """

    def __init__(self, planner: ItemPlanner, criterion: Criterion, results: Mapping[str, Printed]):
        self.planner, self.criterion = _widened(planner, results), criterion
        objective = planner.problem.cost.objective
        self.names = [objective, *(k for k in results if k not in (objective, *planner.decisions))]
        try:
            self.policy = self.best = self._chosen({})
        except (InputError, IndexError) as error:
            if self.planner.decisions == planner.decisions or isinstance(error, ItemError):
                raise
            raise InputError(
                f"The printed policy lies beyond a range, where the model fails ({error}). If that "
                'end is a limit of the paper, add limits="low", "high" or "both" to the range.'
            ) from error
        self.box: Box | None = None
        self.results = results
        self.reread: list[str] = []

        allowed = self.around(self.best).box
        cells = [results.get(name) for name in planner.decisions]
        self.is_printed = np.array([cell is not None for cell in cells])
        digits = [(cell.value, *cell.span) if cell else (np.nan,) * 3 for cell in cells]
        printed, low, high = np.transpose(digits)[..., None, None]
        box = self.within(low, high, allowed.step)
        if not (box.width[self.is_printed] >= 0).all():
            return
        self.policy = np.where(np.isnan(printed), self.best, printed)
        if not self.is_printed.all():
            # The other decisions move with the rounding of the printed ones.
            if (choices := self._completions(printed, box)) is None:
                return
            slack = _SEARCH_ERROR * np.abs(choices).max(axis=1, keepdims=True)
            is_open = np.isnan(printed)
            low = np.where(is_open, choices.min(axis=1, keepdims=True) - slack, low)
            high = np.where(is_open, choices.max(axis=1, keepdims=True) + slack, high)
            printed = np.where(is_open, choices[:, :1], printed)
        self.policy, self.box = printed, self.within(low, high, allowed.step)

    def around(self, point: Array) -> Program:
        """Return the program that prices the policies near a point."""
        goal = self.criterion.goal
        assert isinstance(goal, Goal)
        return program_around(self._pinned(point), goal)[0]

    def broken(self) -> list[str]:
        """Return the constraints that the `policy` breaks."""
        problem = self._pinned(self.policy)
        found = probed(problem, problem.pins).broken(problem.pins)
        return [name for name, is_broken in found.items() if is_broken.any()]

    def stopped(self, point: Array) -> list[str]:
        """Return the decisions in which a point lies on an end that is no true limit."""
        policy = dict(zip(self.planner.decisions, point.ravel(), strict=True))
        return [name for name, is_on in self.planner.on_bounds(policy).items() if is_on]

    def within(self, low: Array, high: Array, step: Array) -> Box:
        """Return the part of a box that the ranges allow, with whole ends for whole decisions."""
        ranges = self.planner.axes().values()
        # A decision that must be positive has no least value.
        least = [np.maximum(each.low, 1e-100) if each.is_open else each.low for each in ranges]
        low = np.maximum(low[:, 0], np.reshape(least, (-1, 1)))
        high = np.minimum(high[:, 0], np.reshape([each.high for each in ranges], (-1, 1)))
        is_whole, unit = step[:, 0] > 0, np.where(step > 0, step, 1)[:, 0]
        low = np.where(is_whole, unit * np.ceil(low / unit - _WHOLE) + 0.0, low)
        high = np.where(is_whole, unit * np.floor(high / unit + _WHOLE), high)
        return Box.of(low, high, step[:, 0])

    def quantities(self, program: Program, points: Array) -> Array:
        """Return a row for each of the `names`, as a paper would print it; inf if it has none."""
        cost, mean = program.cost(points, program.items[:1]), self.criterion.details
        measure: Any = self.criterion.measure

        def details(trials: Array) -> Any:
            policy = dict(zip(self.planner.decisions, trials, strict=True))
            found = self.planner.mean_details(policy, mean)
            if not self.reread:
                return found
            if mean is not AT_MODES:
                likely = self.planner.mean_details(policy, AT_MODES)
                return found | {name: likely[name] for name in self.reread}
            fuzzy = self.planner.fuzzy_details(policy)
            return found | {name: measure.of(as_operand(name, fuzzy[name])) for name in self.reread}

        rows, has_value = [0 - cost if self.planner.is_profit else cost], cost < np.inf
        if self.names[1:]:
            found, has_value = self._where_accepted(details, points, has_value)
            rows += [found[name] for name in self.names[1:]]
        return np.where(has_value, np.broadcast_arrays(*rows), np.inf)

    def reached(self, program: Program, boxes: Box, starts: Array, score: Function) -> Array:
        """Return the `quantities` where their `score` is least, with a column for each box."""

        def scored(points: Array, items: Any) -> Array:
            values = self.quantities(program, points)
            return np.where(values[0] < np.inf, score(values, items), np.inf)

        starts = np.repeat(starts, boxes.low.shape[-1], axis=-1)
        found = minimise(Program.of(scored, boxes, program.margins), starts, QUICK).best()
        values = self.quantities(program, found.point)[:, 0]
        return np.where(found.score < INFEASIBLE, values, np.inf)

    def _pinned(self, point: Array) -> Problem:
        problem = self.planner.problem.select((1,), slice(None))
        return replace(problem, pins=dict(zip(problem.ranges, point[:, 0], strict=True)))

    def _chosen(self, pins: Mapping[str, Array]) -> Array:
        with warnings.catch_warnings(action="ignore"):  # of bounds, which the verdict tells of
            policy = self.planner.choose(self.criterion, pins).policy
        rows = [policy[name] for name in self.planner.decisions]
        return np.reshape(rows, (len(rows), -1, 1))

    def _completions(self, printed: Array, box: Box) -> Array | None:
        """Return the best policies for the printed decisions, and for the ends of their digits."""
        if not self.is_printed.any():
            return self.best
        corners = corner_shares(int(self.is_printed.sum()), _MOST_CORNERS)
        shares = np.zeros((len(printed), corners.shape[1], 1))
        shares[self.is_printed, :, 0] = corners
        trials = box.nearest(np.hstack([printed, self.best, box.even(shares)]))

        def completed(trials: Array) -> Array:
            named = zip(self.planner.decisions, trials[..., 0], self.is_printed, strict=True)
            return self._chosen({name: values for name, values, is_kept in named if is_kept})

        choices, exist = self._where_accepted(completed, trials, np.True_)
        return choices[:, exist[:, 0]] if exist.any() else None

    def _where_accepted(
        self, work: Callable[[Array], Result], points: Array, is_accepted: Any
    ) -> tuple[Result, Any]:
        """Do some work for all points, with the best standing in for those that a model refuses."""
        is_accepted = np.broadcast_to(is_accepted, points.shape[1:])
        while True:
            try:
                return work(np.where(is_accepted, points, self.best)), is_accepted
            except ItemError as error:
                failed = error.failed.reshape(is_accepted.shape) if error.failed.ndim else True
                if not (is_accepted & failed).any():
                    raise
                is_accepted = is_accepted & np.logical_not(failed)


def _widened(planner: ItemPlanner, results: Mapping[str, Printed]) -> ItemPlanner:
    """Move each end of a range that is no true limit, if the printed policy lies beyond it."""
    if planner.problem.algorithm:  # a built-in model has only true limits
        return planner
    decisions = dict(planner.decisions)
    for name in decisions.keys() & results.keys():
        decision, value = decisions[name], results[name].value
        allowed = planner.axes()[name]
        low, high = allowed.low, allowed.high
        if value > high and allowed.is_stopped(high):
            decisions[name] = replace(decision, high=value + abs(value) / 2)
        elif value < low and allowed.is_stopped(low) and not value < 0 < low:
            decisions[name] = replace(decision, low=value - abs(value) / 2)
    ranges = {name: decision.range() for name, decision in decisions.items()}
    return replace(planner, decisions=decisions, problem=replace(planner.problem, ranges=ranges))
