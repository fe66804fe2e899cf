"""The policies that a printed one may stand for.

Here policies are arrays with the axes (decision, trial, row), or (decision, row) for one to a row.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search import box as searched
from fuzzyinv.search.minimise import QUICK, minimise
from fuzzyinv.search.program import Program

# Maps policies to values with the axes (trial, row); inf where a policy is infeasible.
Pricing: TypeAlias = Callable[[Array], Array]

_MOST_CORNERS = 64
_WHOLE = 1e-9  # of a step, so that 0.3 counts as three packs of 0.1


class PrintedBox(NamedTuple):
    """For each row, the policies from `low` to `high`. A decision with a `step` above 0 is whole.

    Each array has the axes (decision, row). Where `low` exceeds `high`, the box is empty.
    """

    low: Array
    high: Array
    step: Array

    @property
    def width(self) -> Array:
        """The length of each side."""
        return self.high - self.low

    @property
    def is_real(self) -> Any:
        """Which decisions take any value."""
        return self.step == 0

    def take(self, rows: Any) -> Self:
        """Return the boxes of some rows."""
        return type(self)(self.low[:, rows], self.high[:, rows], self.step[:, rows])

    def within(self, allowed: "PrintedBox") -> "PrintedBox":
        """Return the part of each box that another allows, with whole ends for whole decisions."""
        low, high = np.maximum(self.low, allowed.low), np.minimum(self.high, allowed.high)
        step = np.where(self.is_real, 1, self.step)
        first, last = step * np.ceil(low / step - _WHOLE), step * np.floor(high / step + _WHOLE)
        return PrintedBox(
            np.where(self.is_real, low, first), np.where(self.is_real, high, last), self.step
        )

    def holds(self, policy: Array) -> Any:
        """Say for which rows a policy lies in the box."""
        slack = _WHOLE * self.step
        return ((self.low - slack <= policy) & (policy <= self.high + slack)).all(axis=0)

    def nearest(self, policies: Array) -> Array:
        """Return the policies of the box that are nearest to some trials."""
        low, high, step = (each[:, None] for each in self)
        whole = step * np.round(policies / np.where(step == 0, 1, step))
        return np.where(step == 0, policies, whole).clip(low, high)

    def at(self, shares: Array) -> Array:
        """Return the policies at `shares` of each side, from 0 to 1."""
        return self.nearest(self.low[:, None] + shares * self.width[:, None])

    def landmarks(self) -> Array:
        """Return the centre, the middles of the upper faces and of the lower ones, and corners."""
        return self.at(_landmarks(len(self.low))[..., None])

    def bend(self, values: Array) -> Array:
        """Return how far values at the landmarks lie from a plane, whose extremes they would show.

        It is inf if some of them are infeasible, or if the box has too many corners to try.
        """
        count, feasible = len(self.low), np.isfinite(values).all(axis=0)
        terms = np.vstack([_landmarks(count), np.ones(len(values))]).T
        values = np.where(feasible, values, 0)
        misfit = np.abs(values - terms @ np.linalg.pinv(terms) @ values).max(axis=0)
        return np.where(feasible & (2**count <= _MOST_CORNERS), misfit, np.inf)

    def search(self, pricing: Pricing) -> tuple[Array, Array]:
        """Return the lowest policy that a thorough search finds in each box, and its value."""

        def cost(points: Array, rows: Any) -> Array:
            # The pricing takes every row at once, so a row's several problems become trials.
            rank = np.tril(rows[:, None] == rows, -1).sum(axis=1)
            trials = np.tile(self.low[:, None, None], (1, points.shape[1], rank.max() + 1, 1))
            trials[:, :, rank, rows] = points
            values = pricing(trials.reshape(len(points), -1, trials.shape[-1]))
            return values.reshape(trials.shape[1:])[:, rank, rows]

        found = minimise(Program.of(cost, searched.Box.of(*self)), effort=QUICK).best()
        return found.point[:, 0], found.score


def pick(policies: Array, trials: Any) -> Array:
    """Return one trial's policy for each row."""
    return np.take_along_axis(policies, trials[None, None], axis=1)[:, 0]


def _landmarks(count: int) -> Array:
    unit, corners = np.eye(count), searched.corner_shares(count, _MOST_CORNERS)
    return np.hstack([np.full((count, 1), 0.5), (1 + unit) / 2, (1 - unit) / 2, corners])
