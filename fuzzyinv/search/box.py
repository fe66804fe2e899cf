"""The ranges of the variables, and points that are spread over them."""

from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array

_SMALLEST = 1e-6  # as a share of a range that starts at 0, where no ratio can start


class Box(NamedTuple):
    """Each variable runs from `low` to `high`. One with a `step` above 0 is *whole*.

    The arrays have the axes (variable, 1, problem), so that they broadcast with points, whose
    axes are (variable, trial, problem). A range is often far too generous, so distances are also
    taken as ratios, measured from `origin`.
    """

    low: Array
    high: Array
    step: Array
    origin: Array

    @classmethod
    def of(cls, low: Any, high: Any, step: Any = 0.0) -> "Box":
        """Return the box for arrays with the axes (variable, problem)."""
        low, high, step = np.array(np.broadcast_arrays(low, high, step), dtype=float)[:, :, None]
        width = np.where(high > low, high - low, 1)
        below = np.where(low == 0, np.maximum(np.minimum(_SMALLEST * width, 1), step), width)
        return cls(low, high, step, np.where(low > 0, 0, low - below))

    def take(self, problems: Any) -> "Box":
        """Return the boxes at an index."""
        return Box(*(each[..., problems] for each in self))

    @property
    def width(self) -> Array:
        """The length of each range."""
        return self.high - self.low

    def scale(self, points: Array) -> Array:
        """Return the length of a move that is large, for each variable of the points."""
        size = points - self.origin
        return np.where(self.high > self.low, np.minimum(size, self.width), size)

    def even(self, shares: Array) -> Array:
        """Return the points at `shares` of the ranges, from 0 to 1."""
        return np.where(shares < 1, self.low + shares * self.width, self.high)

    def geometric(self, shares: Array) -> Array:
        """Return the points at `shares` of the ranges, with equal ratios for equal shares."""
        start = self.low - self.origin
        rise = start * np.expm1(shares * np.log((self.high - self.origin) / start))
        return np.where(shares < 1, self.low + rise, self.high)

    def nearest(self, points: Array) -> Array:
        """Return the allowed points that are nearest to these."""
        if self.step.any():
            is_whole = self.step > 0
            counts = np.round(points / np.where(is_whole, self.step, 1))
            # Adding 0 turns a rounded −0 into 0, by which a cost may divide.
            points = np.where(is_whole, counts * self.step + 0.0, points)
        return np.minimum(np.maximum(points, self.low), self.high)


@cache
def spread_shares(variables: int, count: int) -> Array:
    """Return `count` points of the unit box that leave no gaps; a row per variable."""
    # The steps are powers of the root of x^(d+1) = x + 1 (Roberts's sequence).
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (variables + 1))
    shares = (0.5 + np.outer(root ** -np.arange(1, variables + 1), np.arange(count))) % 1
    shares.flags.writeable = False
    return shares


@cache
def corner_shares(variables: int, most: int) -> Array:
    """Return all the corners of the unit box, or `most` of them; a row per variable."""
    if 2**variables > most:
        return np.random.default_rng(0).integers(2, size=(variables, most)).astype(float)
    return np.array(list(product((0.0, 1.0), repeat=variables))).T
