"""The values that a decision may take."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, Shape, as_array, common_shape, refuse_unknown, require
from fuzzyinv.fuzzy.cuts import select
from fuzzyinv.fuzzy.intervals import Interval

# Above this, floats no longer tell one whole number from the next.
LARGEST_INTEGER = 2.0**53


@dataclass(frozen=True, eq=False)
class Range:
    """What a search needs to know of a decision.

    Attributes
    ----------
    low, high
        Its bounds, which may have an entry per item.
    step
        The spacing of the allowed values, unless all between the bounds are.
    whole
        The decision of which this one is a part, if it is.
    is_open
        Whether the bounds leave its size open, so that known optima must say where to look.
    limits
        The bounds that are true limits, as in `Real`.
    """

    low: Array
    high: Array
    step: Array | None
    whole: str | None
    is_open: bool
    limits: str | None

    def nearest(self, value: Array) -> Array:
        """Return the nearest allowed value."""
        # Adding 0 turns a rounded −0 into 0, by which a cost may divide.
        return value if self.step is None else np.round(value / self.step) * self.step + 0.0

    def is_stopped(self, value: Array) -> Any:
        """Say where a value lies on an end that is no true limit. 0 is one, as are yes and no."""
        low, high = self.low, self.high
        at_low = np.isclose(value, low, rtol=1e-8, atol=0) & (self.limits not in ("low", "both"))
        at_high = np.isclose(value, high, rtol=1e-8, atol=0) & (self.limits not in ("high", "both"))
        has_inside = high - low > (0 if self.step is None else self.step)
        return (at_low & (low != 0) | at_high & (high != 0)) & has_inside

    def select(self, shape: Shape, index: Any) -> "Range":
        """Broadcast the items to `shape` and return the range of those at `index`."""
        arrays = {name: value for name, value in vars(self).items() if getattr(value, "ndim", 0)}
        picked = {name: select(value, shape, index) for name, value in arrays.items()}
        return replace(self, **picked) if picked else self


@dataclass(frozen=True, eq=False)
class Decision:
    """A range from `low` to `high`, both included. Either may have an entry per item."""

    low: ArrayLike
    high: ArrayLike
    limits: Literal["low", "high", "both"] | None = None

    def __post_init__(self) -> None:
        if self.limits is not None:
            refuse_unknown("value of limits", [self.limits], ("low", "high", "both"))
        low, high = self.bounds()
        common_shape({"low": low.shape, "high": high.shape})
        problem = "has no value from {} to {}; give low first, and a range that holds a value."
        require(low <= high, type(self).__name__, problem, self.low, self.high)

    def bounds(self) -> Interval:
        """Return the least and the greatest allowed value."""
        return self._given

    @cached_property
    def _given(self) -> Interval:
        return as_array("low", self.low, finite=False), as_array("high", self.high, finite=False)

    def range(self) -> Range:
        """Return what a search needs to know."""
        low, high = self.bounds()
        is_open = bool(np.isinf(high).any())
        return Range(low, high, step=None, whole=None, is_open=is_open, limits=self.limits)

    def check(self, name: str, value: Array) -> None:
        """Refuse a `value` that the decision cannot take."""
        low, high = self.bounds()
        require(value >= low, name, "is {}; give at least {}.", value, low)
        require(value <= high, name, "is {}; give at most {}.", value, high)


class Real(Decision):
    """A decision that takes any value from `low` to `high`, which may be arrays.

    A solve warns if it ends on either, since the range may be too narrow. It does not for an end
    of 0, or for those that `limits` marks as true ones: "low", "high" or "both".
    """


class Integer(Decision):
    """A decision that takes whole values from `low` to `high`, with `limits` as in `Real`."""

    def bounds(self) -> Interval:
        """Return the first and the last whole number."""
        low, high = super().bounds()
        return np.ceil(low), np.floor(high)

    def range(self) -> Range:
        """Return what a search needs to know."""
        return replace(super().range(), step=np.ones(()))

    def check(self, name: str, value: Array) -> None:
        """Refuse a `value` that the decision cannot take."""
        require(value == np.round(value), name, "is {}; give a whole number.", value)
        require(abs(value) <= LARGEST_INTEGER, name, "is {}; give at most 2**53.", value)
        super().check(name, value)


class Positive(Real):
    """Any value above zero, for a model that needs no bounds to search within.

    A lot may also have to lie from `least` to `most`, or be a whole number of a `pack`.
    """

    pack: Array | None

    def __init__(
        self, least: Array | None = None, pack: Array | None = None, most: Array | None = None
    ) -> None:
        low = 0.0 if least is None else least
        high = np.inf if most is None else most
        if pack is not None:
            # The factors keep 0.3/0.1 from counting as more or less than three packs.
            low = pack * np.maximum(np.ceil(low / pack * (1 - 1e-12)), 1)
            high = pack * np.floor(high / pack * (1 + 1e-12))
        super().__init__(low, high)
        object.__setattr__(self, "pack", pack)

    def range(self) -> Range:
        """Return what a search needs to know."""
        return replace(super().range(), step=self.pack, is_open=True)

    def check(self, name: str, value: Array) -> None:
        """Refuse a `value` that the decision cannot take."""
        require(value > 0, name, "is {}; give a number above 0.", value)
        if self.pack is not None:
            whole = np.isclose(value / self.pack, np.round(value / self.pack), rtol=1e-9, atol=0)
            require(whole, name, "is {}; give a whole number of packs of {}.", value, self.pack)
        low, high = self.bounds()
        require(value * (1 + 1e-9) >= low, name, "is {}; give at least {}.", value, low)
        require(value * (1 - 1e-9) <= high, name, "is {}; give at most {}.", value, high)


class Part(Real):
    """Any value from zero to that of another decision, the `whole`."""

    whole: str

    def __init__(self, whole: str) -> None:
        super().__init__(0, np.inf)
        object.__setattr__(self, "whole", whole)

    def range(self) -> Range:
        """Return what a search needs to know."""
        return replace(super().range(), whole=self.whole, is_open=False)
