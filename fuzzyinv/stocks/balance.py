"""Solve a stock's equation, and integrate over it, by finer rules until each item is accurate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.fuzzy.cuts import expanded
from fuzzyinv.stocks.panel_solution import cross, lowest_between
from fuzzyinv.stocks.rates import Rate, RateLike
from fuzzyinv.stocks.rules import STAGES, TINY, TRIAL_STAGES, rule
from fuzzyinv.stocks.sampling import Nodes, sample
from fuzzyinv.stocks.span import Span

# The bound on an error holds even at a jump. For smooth rates the true error is near its square,
# which is why a search, whose winner is computed again, can accept more.
_TOLERANCE, _TRIAL_TOLERANCE = 4e-9, 1e-7
_RUNAWAY = 40.0  # a trial that grows by more than exp of this is not worth refining
_MOST_KEPT = 2_000_000  # samples times items, of a solution that is kept for the next integral

Rates: TypeAlias = dict[str, Array]
# Maps the levels and the rates to terms whose sum is to be integrated.
Terms: TypeAlias = Callable[[Array, Rates], list[Array]]


class Step(NamedTuple):
    """The solution on one panel."""

    nodes: Nodes
    rates: Rates  # at the nodes
    levels: Array  # at the nodes
    size: Array  # what the level would be on leaving, if nothing cancelled
    doubt: Array  # a bound on the relative error so far; −1 for a trial that has run away


@dataclass(frozen=True)
class Balance:
    """The equation dI/dt = f − k I, which has only those of the `rates` that apply.

    f is supply − demand · waiting_share, and k is decay + demand_per_unit. I is `known` at the
    span's start if it is solved `forwards`, or else at its end. `kept` holds the solution at
    each stage, for the integrals that follow.
    """

    span: Span
    rates: dict[str, Rate]
    known: Array
    forwards: bool = True
    kept: dict[int, list[Step]] = field(default_factory=dict)

    def over(self, span: Span) -> Balance:
        """Return the same equation on another span."""
        return replace(self, span=span, kept={})

    def other_end(self) -> tuple[Array, Array]:
        """Return I at the end where it is not known, and how deep it surely falls below zero.

        The depth is a share of the stock that has come and gone by then.
        """

        def estimate(stage: int) -> tuple[Array, Array]:
            level, depth, doubt = self.known, 1.0 * (self.known < 0), np.zeros(())
            for step in self._steps(stage):
                level = step.levels[-1 if self.forwards else 0]
                lowest = np.minimum(level, self._dip(step))
                doubt = step.doubt
                depth = np.fmax(depth, -lowest / (step.size + TINY) - np.abs(doubt))
            return np.array([expanded(v, self.span.shape) for v in (level, depth)]), doubt

        level, depth = _refined(self.span, estimate)
        return level, depth

    def integral(self, terms: Terms, weight: RateLike) -> Array:
        """Integrate the sum of some terms, times a weight."""
        span, rates = self.span.with_rates(weight=weight)
        balance = self if span.shape == self.span.shape else self.over(span)

        def estimate(stage: int) -> tuple[Array, Array]:
            sums, doubt, unseen = np.zeros((3, *span.shape)), np.zeros(()), np.zeros(())
            for step in balance._steps(stage):  # noqa: SLF001 (its own class)
                weights, missed = sample(span, rates["weight"], step.nodes)
                doubt, unseen = step.doubt, np.maximum(unseen, missed)
                for term in terms(step.levels, step.rates):
                    values = expanded(term * weights, step.levels.shape)
                    sums += step.nodes.length * step.nodes.panel.measure(values)
            total, size, error = sums
            worst = np.maximum(np.maximum(doubt, unseen), error / (size + TINY))
            return total, np.where(doubt < 0, 0, worst)

        return _refined(span, estimate)

    def _dip(self, step: Step) -> Array:
        """Return the level at its lowest, for the items that may dip inside a panel; else inf."""
        lowest = np.full(self.span.shape, np.inf)
        flow, _ = flow_and_loss(step.rates)
        if flow.ndim > lowest.ndim:
            # Without a turn of f, the sign of I cannot change and change back.
            least, most = flow.min(axis=0), flow.max(axis=0)
            may_turn = (least < 0.1 * most) & (most > 0.1 * least)
            if may_turn.any():
                may_turn = expanded(may_turn, lowest.shape)
                lowest[may_turn] = lowest_between(step.nodes.panel, step.levels[:, may_turn])
        return lowest

    def _steps(self, stage: int) -> Iterable[Step]:
        """Return the solution at a stage of refinement, in the order in which it is found."""
        panels = rule(stage, True, self.span.on_trial)
        count = sum(len(panel.points) for panel in panels) * len(self.span.pieces)
        if count * math.prod(self.span.shape) > _MOST_KEPT:
            return self._march(stage)
        if stage not in self.kept:
            self.kept[stage] = list(self._march(stage))
        return self.kept[stage]

    @cached_property
    def _bent(self) -> list[bool]:
        """Say on which pieces there is a decay that varies, which is most often Weibull's."""
        decay = self.rates.get("decay")
        if not (decay and decay.function):
            return [False] * len(self.span.pieces)
        return [bool((decay.at((start + end) / 2) > 0).any()) for start, end in self.span.pieces]

    def _march(self, stage: int) -> Iterator[Step]:
        span, level, order = self.span, self.known, 1 if self.forwards else -1
        # `size` and `error` shrink or grow as the stock does.
        size = largest = np.abs(level)
        error = all_errors = growth = unseen = np.zeros(())
        for (start, end), is_bent in list(zip(span.pieces, self._bent, strict=True))[::order]:
            for panel in rule(stage, is_bent, span.on_trial)[::order]:
                nodes, rates = Nodes(panel, start, end), {}
                for name, rate in self.rates.items():
                    rates[name], missed = sample(span, rate, nodes)
                    unseen = np.maximum(unseen, missed)
                full = (panel.count, *span.shape)
                flow, loss = (expanded(v * nodes.length, full) for v in flow_and_loss(rates))
                crossed = cross(panel, self.forwards, level, flow, loss)

                level = crossed.levels[-1 if self.forwards else 0]
                remaining = np.exp(-crossed.exponent)
                size = size * remaining + crossed.added
                new_error = crossed.added_error + crossed.exponent_error * size
                error, all_errors = error * remaining + new_error, all_errors + new_error
                largest, growth = np.maximum(largest, size), growth - crossed.exponent
                doubt = np.maximum(error / (size + TINY), all_errors / (largest + TINY))
                doubt = np.where(span.on_trial & (growth > _RUNAWAY), -1, np.maximum(doubt, unseen))
                yield Step(nodes, rates, crossed.levels, size, doubt)


def flow_and_loss(rates: Rates) -> tuple[Array, Array]:
    """Return f and k."""
    zero = np.zeros(())
    flow = rates.get("supply", zero) - rates.get("demand", zero) * rates.get("waiting_share", 1)
    return flow, rates.get("decay", zero) + rates.get("demand_per_unit", zero)


def _refined(span: Span, estimate: Callable[[int], tuple[Array, Array]]) -> Array:
    """Give each item the values of the first stage whose bound on their relative error is small.

    So its values do not depend on the other items.
    """
    values, pending = np.zeros(()), np.ones((), bool)
    tolerance = _TRIAL_TOLERANCE if span.on_trial else _TOLERANCE
    with np.errstate(all="ignore"):
        for stage in range(TRIAL_STAGES if span.on_trial else STAGES):
            found, doubt = estimate(stage)
            values = np.where(pending, found, values) if stage else found
            if span.on_trial or stage >= TRIAL_STAGES - 1:  # a coarse rule's error is no rounding
                doubt = doubt - span.rounding
            pending = pending & (doubt > tolerance) & ~span.failed
            if pending.any():  # no rule mends an overflow or a NaN
                pending = pending & np.isfinite(found).reshape(-1, *span.shape).all(axis=0)
            if not pending.any():
                break
    values = span.checked(values)
    if not span.on_trial:
        span.requiring(
            ~pending,
            "cannot be integrated to 8 digits. If a rate or a weight jumps or bends inside "
            "it, list those times, as in breaks=[0.5]. One may be infinite only at the start "
            "or just after a break, and must have a finite integral.",
        )
    return values
