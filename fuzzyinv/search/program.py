"""What is to be minimised, under which constraints, and how two points compare."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.box import Box

# Maps points (variable, trial, problem), and the items of those problems, to values.
Function: TypeAlias = Callable[[Array, Any], Array]

# Scores from here up stand for a broken constraint, so that any feasible point beats them.
INFEASIBLE = 1e200
_ROUNDING = 1e-13  # a margin may fall short by what this share of the variables would change
_NUDGE = 1e-7
_MOST_PROJECTIONS = 8


@dataclass(frozen=True, eq=False)
class Program:
    """An array of problems: minimise `cost` in a `box`, where all `margins` are zero or more.

    Attributes
    ----------
    cost
        Its values have the axes (trial, problem), and are inf where a point is ruled out.
    margins
        Its values have the axes (constraint, trial, problem). An equality is two opposite
        constraints.
    items
        The item of each problem. Several descents of one item are as many problems.
    is_free
        The variables that may move, with the axes of the box.
    """

    cost: Function
    margins: Function | None
    box: Box
    items: Any
    is_free: Any

    @classmethod
    def of(cls, cost: Function, box: Box, margins: Function | None = None) -> "Program":
        """Return the program with a problem for each item of the box."""
        return cls(cost, margins, box, np.arange(box.low.shape[-1]), box.low < box.high)

    def take(self, problems: Any) -> "Program":
        """Return the problems at an index, which may repeat them."""
        items, is_free = self.items[problems], self.is_free[..., problems]
        return Program(self.cost, self.margins, self.box.take(problems), items, is_free)

    def fixing(self, is_fixed: Any) -> "Program":
        """Return the program in which these variables stay as they are."""
        return replace(self, is_free=self.is_free & ~is_fixed)

    @property
    def is_real(self) -> Any:
        """The free variables that take any value."""
        return self.is_free & (self.box.step == 0)

    def values(self, points: Array) -> Array:
        """Return the cost, and then each margin, as rows."""
        cost = self.cost(points, self.items)[None]
        return np.vstack([cost, self.margins(points, self.items)]) if self.margins else cost

    def scores(self, points: Array) -> Array:
        """Return the `scores` of points as they are."""
        values = self.values(points)
        return scores(values[0], values[1:])

    def projected(self, trials: Array, centre: Array) -> tuple[Array, Array]:
        """Move the trials that break a constraint onto it, and return them with their scores.

        The moves follow the constraints' slopes at the `centre`, near which the trials lie.
        """
        if not self.margins:
            return trials, self.cost(trials, self.items)
        margins = self.margins(trials, self.items)
        if (margins >= 0).all():
            return trials, self.cost(trials, self.items)
        slopes, scale = self.slopes(centre), self.box.scale(centre)
        rounding = _ROUNDING * np.einsum("cvp,vtp->ctp", np.abs(slopes), np.abs(trials))
        is_active = np.zeros(margins.shape, dtype=bool)
        can_move = np.broadcast_to(self.is_real, trials.shape)
        shortfall = np.full(trials.shape[1:], np.inf)
        for _ in range(_MOST_PROJECTIONS):
            is_broken = (margins < -rounding) & (margins > -np.inf)
            shortfall, before = -np.where(is_broken, margins, 0).sum(axis=0), shortfall
            is_going = (shortfall > 0) & (shortfall < before)
            if not (is_going & can_move.any(axis=0)).any():
                break
            is_active |= is_broken
            # Aim just inside, since a cost may have no value just outside.
            wanted = np.where(is_active & is_going, rounding / 2 - margins, 0)
            moved = trials + scale * _least_move(slopes * scale[:, 0], is_active, can_move, wanted)
            trials = np.clip(moved, self.box.low, self.box.high)
            can_move = can_move & (trials == moved)
            margins = self.margins(trials, self.items)
        return trials, scores(self.cost(trials, self.items), margins + rounding)

    def slopes(self, point: Array) -> Array:
        """Return the margins' slopes (constraint, variable, problem) at one point of each problem.

        Of two steps towards the middle of the box the gentler counts, so a jump is no slope.
        """
        assert self.margins
        box, count = self.box, len(point)
        nudge = _NUDGE * box.scale(point) * np.where(2 * point > box.low + box.high, -1, 1)
        moves = np.hstack([np.zeros((count, 1)), np.eye(count), 2 * np.eye(count)])[..., None]
        margins = self.margins(point + nudge * moves, self.items)
        at_point, first, second = np.split(margins, [1, 1 + count], axis=1)
        first, second = first - at_point, second - first
        slopes = np.where(np.abs(first) < np.abs(second), first, second) / nudge[:, 0]
        return np.where(np.isfinite(slopes), slopes, 0)


def scores(cost: Array, margins: Array) -> Array:
    """Return the cost of the feasible points, and for others the more the further off they are."""
    violation = np.minimum(-np.minimum(margins, 0).sum(axis=0), 1e100)
    return np.where(violation > 0, INFEASIBLE * (1 + 1e6 * violation), cost)


def _least_move(slopes: Array, is_active: Any, can_move: Any, wanted: Array) -> Array:
    """Return the shortest move of each trial that changes its active margins as `wanted`."""
    rows = slopes[:, :, None] * is_active[:, None] * can_move  # (constraint, variable, trial, ...)
    lengths = np.sqrt((rows**2).sum(axis=1))
    lengths = np.where(lengths > 0, lengths, np.inf)
    rows, wanted = rows / lengths[:, None], np.nan_to_num(wanted / lengths, posinf=0)
    if len(rows) > 1:
        # The small term lets constraints repeat each other, as the two sides of an equality do.
        products = np.einsum("avtp,bvtp->tpab", rows, rows) + 1e-10 * np.eye(len(rows))
        wanted = np.linalg.solve(products, wanted.transpose(1, 2, 0)[..., None])[..., 0]
        wanted = wanted.transpose(2, 0, 1)
    return np.asarray((rows * wanted[:, None]).sum(axis=0))
