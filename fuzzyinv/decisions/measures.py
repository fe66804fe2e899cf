"""Ways to sum up a fuzzy cost in one value: exactly, or from its cuts at a few levels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import InputSet
from fuzzyinv.fuzzy import defuzzifiers
from fuzzyinv.fuzzy.cuts import Cuts
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.fuzzy.quadrature import gauss_rule

_NODES = 4  # in each part of a fixed rule


class Summary(NamedTuple):
    """A value that needs the cost's cuts at a few levels only.

    Attributes
    ----------
    levels
        The levels at which it needs them.
    of
        Maps their lower and upper ends, a row per level, to the value.
    """

    levels: Array
    of: Callable[[Array, Array], Array]


class Defuzzifier(NamedTuple):
    """A mean of a point in each cut, which is its middle unless the `optimism` says otherwise.

    A cut may weigh `by_width`, or by a `weight` on its level. That has the integral 1, and is a
    polynomial of this `degree` unless that is inf.
    """

    of: Callable[[Cuts], Array]
    weight: Callable[[Array], Array] = np.ones_like
    degree: float = 0
    by_width: bool = False
    optimism: float = 0.5

    def blend(self, cheap: Array, costly: Array) -> Array:
        """Return the point of a cut that counts."""
        return self.optimism * cheap + (1 - self.optimism) * costly

    def rule(self, vertices: Array, parts: int) -> Summary:
        """Return it by a Gauss rule, with each stretch between the levels `vertices` in `parts`."""
        positions = np.arange((len(vertices) - 1) * parts + 1) / parts
        edges = np.interp(positions, np.arange(len(vertices)), vertices)
        levels, weights = gauss_rule(edges, _NODES)
        weights = weights * (self.weight(levels) + 1e-100)  # a weight may vanish at every node

        def value(lower: Array, upper: Array) -> Array:
            mass = weights.reshape(-1, *(1,) * (lower.ndim - 1))
            if self.by_width:
                # Wrong trends may swap the ends. A crisp cost is its own centroid.
                mass = mass * (np.abs(upper - lower) + 1e-100)
            return np.asarray((mass * self.blend(lower, upper)).sum(axis=0) / mass.sum(axis=0))

        return Summary(levels, value)


@dataclass(frozen=True, eq=False)
class PointMean:
    """A weighted mean over a few `points`, at each of which every fuzzy input has one value."""

    points: Callable[[InputSet], list[Point]]
    weights: Array

    def over(
        self, given: InputSet, function: Callable[[Point], Mapping[str, Any]]
    ) -> dict[str, Any]:
        """Return the mean of each array that `function` gives at the points."""
        results = [function(point) for point in self.points(given)]
        if len(results) == 1:
            return dict(results[0])
        weighted = [pair for pair in zip(self.weights, results, strict=True) if pair[0]]
        return {name: sum(w * result[name] for w, result in weighted) for name in results[0]}


def _modes(given: InputSet) -> list[Point]:
    return [{name: given.modes[name] for name in given.fuzzy}]


# How a solution's `cost` comes about.
Measure: TypeAlias = Defuzzifier | PointMean
# What a search can minimise.
Goal: TypeAlias = Measure | Summary

SIGNED_DISTANCE = Defuzzifier(defuzzifiers.signed_distance)
CENTROID = Defuzzifier(defuzzifiers.centroid, by_width=True)
GRADED_MEAN = Defuzzifier(defuzzifiers.graded_mean, weight=partial(np.multiply, 2), degree=1)
AT_MODES = PointMean(_modes, np.ones(1))


def by_rule(goal: Goal, vertices: Array, parts: int) -> Summary | PointMean:
    """Return a defuzzifier's `rule`, which is quicker. Any other goal is quick as it is."""
    return goal.rule(vertices, parts) if isinstance(goal, Defuzzifier) else goal


def agree(value: Array, cost: Array, share: float) -> Any:
    """Say where a rule's value is within a share of the true cost, or both are infinite."""
    with np.errstate(invalid="ignore"):
        is_near = np.abs(value - cost) <= share * np.abs(cost)
    return np.where(np.isinf(cost), value == cost, is_near)


def budget_end(confidence: float) -> tuple[float, int]:
    """Return the level and the side of the cut that holds with this credibility."""
    if confidence <= 0.5:
        return 2 * confidence, 0
    # Just above the level lies the inner end of any flat shoulder.
    return float(np.nextafter(round(2 * (1 - confidence), 14), 1)), 1


def budget(confidence: float) -> Summary:
    """Return the budget that the cost stays within, with this credibility."""
    level, side = budget_end(confidence)
    return Summary(np.array([level]), lambda lower, upper: (upper if side else lower)[0])
