"""What the criteria work on: inputs as cuts, a cost function, and decisions to make."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyinv import progress
from fuzzyinv.checks import Array, Shape, joint_shape
from fuzzyinv.decisions.choice import Choice, gathered
from fuzzyinv.decisions.cost import CostFunction
from fuzzyinv.decisions.inputs import InputSet, Policy
from fuzzyinv.decisions.measures import Defuzzifier
from fuzzyinv.decisions.space import Range
from fuzzyinv.decisions.theory import Algorithm
from fuzzyinv.fuzzy.cuts import Polygon, between, expanded, select
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.fuzzy.quadrature import gauss_rule, integrate_levels
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.search.box import corner_shares

# Items handled at once. Blocks stay in the processor's cache, and bound the memory.
_BLOCK = 16_000
_MOST_CORNERS = 128
_MOST_NODES = 16  # exact up to degree 31, beyond which the rest is negligible


@dataclass(frozen=True, eq=False)
class Problem(InputSet):
    """An array of items, each with a cost to minimise. It knows no model.

    Attributes
    ----------
    cost
        The crisp cost.
    ranges
        Every decision, with the values that it may take.
    pins
        The decisions that are already fixed.
    trends
        How a fixed policy's cost moves with an input, where that is proven.
    affine
        The inputs in which a fixed policy's cost is proven to be a straight line.
    algorithm
        The exact solution for crisp inputs, if there is one.
    """

    cost: CostFunction
    ranges: Mapping[str, Range]
    pins: Policy
    trends: Mapping[str, Trend]
    affine: Collection[str]
    algorithm: Algorithm | None

    @cached_property
    def shape(self) -> Shape:
        """The shape of the items."""
        # In a model that has no inputs, the ranges carry the shape of a block.
        given = self.inputs.values() or [allowed.low for allowed in self.ranges.values()]
        return joint_shape(*{value.shape for value in (*given, *self.pins.values())})

    @property
    def free(self) -> list[str]:
        """The decisions that are not pinned."""
        return [name for name in self.ranges if name not in self.pins]

    @cached_property
    def turning(self) -> list[str]:
        """The fuzzy inputs that are not known always to raise the cost, or always to lower it."""
        return [name for name in self.fuzzy if self.trends.get(name) not in ("rises", "falls")]

    @property
    def is_monotone(self) -> Any:
        """For which items the cost is known to move one way with every input that varies."""
        return ~self.varies(*self.turning)

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether the ends of the cost's cuts are polynomials between the inputs' `levels`."""
        straight = all(isinstance(cuts, Polygon) for cuts in self.fuzzy.values())
        return straight and not self.turning and self.fuzzy.keys() <= set(self.affine)

    def ends(self, alpha: Array) -> tuple[Point, Point]:
        """Return the fuzzy inputs at the cheap ends of their cuts, and at the costly ends."""
        cheap, costly = {}, {}
        for name, cuts in self.fuzzy.items():
            low, high = cuts.ends(alpha)
            falls = self.trends.get(name) == "falls"
            cheap[name], costly[name] = (high, low) if falls else (low, high)
        return cheap, costly

    def corners(self) -> Point:
        """Return rows of inputs at the corners of the supports where the cost may be extreme."""
        together, *apart = corner_shares(1 + len(self.turning), _MOST_CORNERS)[..., None]
        shares = dict.fromkeys(self.fuzzy, together) | dict(zip(self.turning, apart, strict=True))
        cheap, costly = self.ends(np.zeros(()))
        return {name: between(cheap[name], costly[name], shares[name]) for name in self.fuzzy}

    def mean(self, function: Callable[["Problem", Point], Point], by: Defuzzifier) -> Point:
        """Average what `function` returns over both `ends` of all cuts, as a defuzzifier does."""
        names: list[str] = []
        constants: Point = {}

        def weighted(alpha: Array) -> list[Array]:
            cheap, costly = (function(self, ends) for ends in self.ends(alpha))
            # A crisp input that is passed on as it is, such as a pack size, must stay exact.
            constants.update({name: cheap[name] for name in cheap if cheap[name] is costly[name]})
            names[:] = (name for name in cheap if name not in constants)
            weight = by.weight(alpha)
            return [weight * by.blend(cheap[name], costly[name]) for name in names]

        def stacked(alpha: Array) -> Array:
            shape = joint_shape(alpha.shape, self.shape)
            rows = [expanded(values, shape) for values in weighted(alpha)]
            return np.array(rows or [np.zeros(shape)])

        def apart(items: Any) -> Array:
            of_items = self.take(items).mean(function, by)
            return np.array([of_items[name] for name in names])

        means: Any
        if self.is_polynomial and by.degree < np.inf:
            degree = len(self.fuzzy) + int(by.degree)
            nodes, weights = gauss_rule(self.levels, min(degree // 2 + 1, _MOST_NODES))
            shape = (len(nodes), *self.shape)
            parts = weighted(nodes.reshape(-1, *(1,) * len(self.shape)))
            means = [np.einsum("i,i...", weights, expanded(part, shape)) for part in parts]
        else:
            means = integrate_levels(stacked, self.levels, self.shape, apart=apart)
        return constants | dict(zip(names, means, strict=False))

    def likely_cost(self, policy: Policy) -> Array:
        """Return the cost of policies with every input at its most likely value."""
        return self.cost(self.modes | policy)

    def select(self, shape: Shape, index: Any) -> "Problem":
        """Broadcast the items to `shape` and return the problem of those at `index`."""
        ranges = self.ranges
        if not self.inputs:
            ranges = {k: replace(each, low=expanded(each.low, shape)) for k, each in ranges.items()}
        return replace(
            self,
            inputs={name: select(value, shape, index) for name, value in self.inputs.items()},
            ranges={name: allowed.select(shape, index) for name, allowed in ranges.items()},
            pins={name: select(value, shape, index) for name, value in self.pins.items()},
        )

    def take(self, items: Any) -> "Problem":
        """Return the problem of the items at an index or a mask, as a flat block."""
        is_all = items.dtype == bool and items.ndim == 1 and items.all()
        return self if is_all else self.select(self.shape, items)

    def blocks(self, size: int = 0) -> Iterator[tuple[slice, "Problem"]]:
        """Yield flat blocks of items, each with its place among all the items in a row."""
        # A fuzzy input has two ends, and many need more levels, so such blocks take fewer items.
        weight = 2 * (1 + len(self.fuzzy) // 4) if self.fuzzy else 1
        count, size = math.prod(self.shape), size or _BLOCK // weight
        for start in progress.steps(range(0, count, size)):
            place = slice(start, min(start + size, count))
            index = np.unravel_index(np.r_[place], self.shape) if len(self.shape) > 1 else place
            yield place, self.select(self.shape or (1,), index)

    def by_blocks(self, choose: Callable[["Problem"], Choice], size: int = 0) -> Choice:
        """Choose for one of the `blocks` at a time, and put the choices together."""
        return gathered(self.shape, ((place, choose(block)) for place, block in self.blocks(size)))


def take_items(arrays: Mapping[str, Any], items: Any) -> dict[str, Any]:
    """Return the items at an index or a mask, of arrays whose last axis runs over items."""
    return {name: each[..., items] if np.ndim(each) else each for name, each in arrays.items()}
