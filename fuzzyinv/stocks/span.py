"""A stretch of time for each item: its pieces between the breaks, and the reasons to refuse it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import (
    Array,
    Labels,
    Shape,
    common_labels,
    common_shape,
    joint_shape,
    labels_of,
    plain,
)
from fuzzyinv.fuzzy.cuts import expanded
from fuzzyinv.stocks.failures import Mask, PhaseError, is_on_trial
from fuzzyinv.stocks.rates import EPSILON, Rate, RateLike, as_floats
from fuzzyinv.stocks.rules import TINY

Breaks: TypeAlias = Iterable[ArrayLike] | ArrayLike
_ROUNDING = 1e-12  # by which one time may pass another that it should equal


@dataclass(frozen=True)
class Span:
    """The times from `start` to `end`, cut at `breaks`, for items of this `shape`.

    A message calls it `subject`. If it is `on_trial`, the items that have `failed` are marked.
    """

    subject: str
    start: Array
    end: Array
    breaks: tuple[Array, ...]
    shape: Shape
    on_trial: bool
    failed: Mask
    labels: Labels = ()

    @classmethod
    def read(
        cls, subject: str, start: ArrayLike, end: ArrayLike, breaks: Breaks, **given: RateLike
    ) -> tuple[Span, dict[str, Rate]]:
        """Check what the user gave, and return the span with the `given` rates."""
        first, last = as_floats("start", start), as_floats("end", end)
        shape = common_shape({"start": first.shape, "end": last.shape})
        span = cls(subject, first, last, (), shape, is_on_trial(), np.zeros((), bool))
        span = span._paired(start=start, end=end)
        span = span.requiring(np.isfinite(first) & np.isfinite(last), "needs finite times.")
        span = span.requiring(
            last >= first - _ROUNDING * np.abs(first),
            "runs backwards; give an end at or after its start. In a model, keep the two in "
            "order by the ranges of the decisions, or by a constraint.",
        )
        span, rates = span.with_rates(**given)
        return span.with_breaks(breaks), rates

    def with_rates(self, **given: RateLike) -> tuple[Span, dict[str, Rate]]:
        """Read rates, and return them with a span that has room for their items."""
        span, (start, end) = self._paired(**given), self._bounds
        early, late = np.asarray(start + self.length / 1000), np.asarray(end - self.length / 1000)
        rates = {name: Rate.read(name, value, early, late) for name, value in given.items()}
        shapes = {name: rate.typical.shape for name, rate in rates.items()}
        if (shape := common_shape({"the phase": self.shape} | shapes)) != self.shape:
            span = replace(span, shape=shape)
        for rate in rates.values():
            if rate.function is None:
                problem = f"has {rate.name} = {{}}; give a finite number."
                span = span.requiring(np.isfinite(rate.typical), problem, rate.typical)
        return span, rates

    def with_breaks(self, breaks: Any) -> Span:
        """Read the breaks, and return the span that is cut at them."""
        if isinstance(breaks, np.ndarray):
            # An input in a search is a time for each item. Any other row of times is a list,
            # which is right even if it was meant so, only slower.
            several = breaks.ndim == 1 and (breaks.size <= 24 or breaks.shape != self.shape[-1:])
        else:
            several = isinstance(breaks, Iterable) and not isinstance(breaks, str)
        given = list(breaks) if several else [breaks]
        times = tuple(as_floats("A break", time) for time in given)
        if not times:
            return self
        shapes = {f"break {number}": time.shape for number, time in enumerate(times, 1)}
        shape = common_shape({"the phase": self.shape} | shapes)
        span = replace(self._paired(breaks=given), breaks=times, shape=shape)
        for time in times:
            span = span.requiring(~np.isnan(time), "has a break at nan; give a time.")
        return span

    def split_at(self, t: ArrayLike) -> tuple[Span, Span]:
        """Return the parts before and after `t`, which must lie in the span."""
        time = as_floats("t", t)
        shape = common_shape({"the phase": self.shape, "t": time.shape})
        span = replace(self._paired(t=t), shape=shape)
        slack = _ROUNDING * np.maximum(np.abs(self.start), np.abs(self.end))
        inside = (time >= self.start - slack) & (time <= self.end + slack)
        span = span.requiring(inside, "has no level at t = {}; give a time within it.", time)
        time = np.clip(time, self.start, self.end)
        return replace(span, end=time), replace(span, start=time)

    def requiring(self, holds: Any, problem: str, *values: ArrayLike) -> Span:
        """Refuse the items for which `holds` is false; on trial, mark them as failed.

        `problem` ends the message, with the first such item's `values` in its braces. `holds`
        may have a leading axis of nodes.
        """
        if holds.all():
            return self
        if self.on_trial:
            return replace(self, failed=self.failed | ~holds)
        shape = joint_shape(holds.shape, self.shape)
        place = np.unravel_index(np.broadcast_to(holds, shape).argmin(), shape)
        start, end, *shown = (
            f"{np.broadcast_to(value, shape)[place]:.12g}"
            for value in (self.start, self.end, *values)
        )
        raise PhaseError(self.subject, f"from {start} to {end} {problem.format(*shown)}")

    def result(self, values: ArrayLike) -> Any:
        """Return `values` for the user: a number for one item, or else a new array."""
        return plain(np.array(expanded(values, self.shape)))

    def _paired(self, **values: object) -> Span:
        """Return the span with the pandas labels of some values, unless they differ."""
        named = {name: labels_of(name, value) for name, value in values.items()}
        labels = common_labels({"the phase": self.labels} | named)
        return replace(self, labels=labels) if labels else self

    @cached_property
    def _bounds(self) -> tuple[Array, Array]:
        """The start and the end, with the items' axes. A failed item has no length."""
        start, end = self.start, np.maximum(self.start, self.end)
        if self.failed.any():
            start = np.where(np.isfinite(start), start, 0)
            end = np.where(self.failed, start, end)
        axes = np.zeros((1,) * len(self.shape))
        return start + axes, end + axes

    @cached_property
    def rounding(self) -> Array:
        """The relative error that comes from rounding t itself, which shows in a short span."""
        return 64 * EPSILON * np.abs(self._bounds[1]) / (self.length + TINY)

    @cached_property
    def length(self) -> Array:
        """The time from start to end."""
        start, end = self._bounds
        return end - start

    @cached_property
    def pieces(self) -> list[tuple[Array, Array]]:
        """The stretches between the breaks, in order, but for those that no item has."""
        start, end = self._bounds
        inside = (np.fmin(np.fmax(time, start), end) for time in self.breaks)
        edges: Any = np.broadcast_arrays(start, *inside, end)
        if len(self.breaks) > 1:
            edges = np.sort(edges, axis=0)
        return [(left, right) for left, right in pairwise(edges) if (left < right).any()]

    def checked(self, values: Array) -> Array:
        """Return `values`, with NaN for the items that failed on trial."""
        problem = "overflows; shorten it or lower its rates, and check that their units agree."
        failed = self.requiring(np.isfinite(values), problem).failed
        return np.where(failed, np.nan, values) if failed.any() else values
