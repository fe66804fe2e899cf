"""The two ways to store a fuzzy number: as a polygon, or as a recipe that combines others.

Both answer one question, the ends of the cut at level α, and everything else follows from it.
Nothing here checks its input.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from fuzzyinv.checks import Array, Shape, joint_shape
from fuzzyinv.fuzzy.intervals import Interval, add, divide, multiply, subtract

# Maps (level, lower end, upper end) to a stack of values.
Integrand: TypeAlias = Callable[[Array, Array, Array], Array]
Result = TypeVar("Result")


class Polygon:
    """Cuts whose ends are linear between `levels`.

    `lower` and `upper` have a row per level, and the items' shape after that. A `peaked` polygon
    counts its core as one vertex, as a triangle does; any other has two there, even if they meet.
    """

    def __init__(self, levels: Array, lower: Array, upper: Array, peaked: bool = False) -> None:
        lower.flags.writeable = upper.flags.writeable = False
        self.levels, self.lower, self.upper, self.peaked = levels, lower, upper, peaked
        self.shape: Shape = lower.shape[1:]
        self.support: Interval = lower[0], upper[0]

    @property
    def vertices(self) -> list[Array]:
        """The vertices, from the lowest to the highest."""
        return [*self.lower, *self.upper[::-1][self.peaked :]]

    def ends(self, alpha: Array) -> Interval:
        """Return the cut at `alpha`, which broadcasts with the items."""
        below: Any = 0
        above: Any = 1
        share = alpha
        if len(self.levels) > 2:
            row = np.searchsorted(self.levels, alpha).clip(min=1)
            share = (alpha - self.levels[row - 1]) / (self.levels[row] - self.levels[row - 1])
            items = np.indices(self.shape, sparse=True)
            below, above = (row - 1, *items), (row, *items)
        return (
            between(self.lower[below], self.lower[above], share),
            between(self.upper[below], self.upper[above], share),
        )

    def reach(self, x: Array, side: int, strict: bool = False) -> Array:
        """Return the highest level whose lower (`side` 0) or upper (1) end lies beyond `x`."""
        ends, x = (-self.upper, -x) if side else (self.lower, x)
        level = np.zeros(np.broadcast_shapes(x.shape, self.shape))
        for row, (start, end) in enumerate(pairwise(ends)):
            share = (x.clip(start, end) - start) / np.where(end > start, end - start, 1)
            here = between(self.levels[row], self.levels[row + 1], np.where(x >= end, 1, share))
            level = np.where(x > start if strict else x >= start, here, level)
        return level

    def integrate(self, integrand: Integrand) -> Array:
        """Integrate over the levels by Simpson's rule, which is exact up to cubics."""
        levels = self.levels.reshape(-1, *(1,) * len(self.shape))
        vertices = (levels, self.lower, self.upper)
        at_vertices = integrand(*vertices)
        at_middles = integrand(*(between(v[:-1], v[1:], 0.5) for v in vertices))
        sums = at_vertices[:, :-1] + 4 * at_middles + at_vertices[:, 1:]
        return np.asarray((sums * np.diff(levels, axis=0)).sum(axis=1) / 6)

    def select(self, shape: Shape, index: Any) -> Polygon:
        """Broadcast the items to `shape` and return those at `index`."""
        if shape == self.shape and isinstance(index, slice):
            return Polygon(self.levels, self.lower[:, index], self.upper[:, index], self.peaked)
        lower, upper = (
            np.stack([np.broadcast_to(row, shape)[index] for row in rows])
            for rows in (self.lower, self.upper)
        )
        return Polygon(self.levels, lower, upper, self.peaked)


class Combination:
    """Cuts made on demand by an interval `operation` on the cuts of its `operands`.

    Nothing is sampled in advance, so a cut is as exact at any level as the operation is.
    """

    def __init__(self, operation: Callable[..., Interval], operands: Sequence[Operand]) -> None:
        self.operation, self.operands = operation, operands
        self.shape: Shape = joint_shape(*(operand.shape for operand in operands))
        self.levels: Array = merged_levels(operands)

    @cached_property
    def support(self) -> Interval:
        """The cut at level 0. It is kept, so that a long recipe is checked a step at a time."""
        return self.operation(*map(support, self.operands))

    def ends(self, alpha: Array) -> Interval:
        """Return the cut at `alpha`, which broadcasts with the items."""
        shape = joint_shape(alpha.shape, self.shape)
        lower, upper = self._fold(
            lambda leaf: leaf.ends(alpha) if isinstance(leaf, Polygon) else (leaf, leaf),
            lambda node, intervals: node.operation(*intervals),
        )
        return expanded(lower, shape), expanded(upper, shape)

    def reach(self, x: Array, side: int, strict: bool = False) -> Array:
        """Return the highest level whose lower (`side` 0) or upper (1) end lies beyond `x`."""

        def beyond(alpha: Array) -> Any:
            gap = (self.ends(alpha)[side] - x) * (1 if side else -1)
            return gap > 0 if strict else gap >= 0

        level = np.zeros(np.broadcast_shapes(x.shape, self.shape))
        for step in 0.5 ** np.arange(1, 45):  # bisection, to 6e-14
            level = np.asarray(level + step * beyond(np.asarray(level + step)))
        return np.where(beyond(np.ones(())), 1.0, level)

    def select(self, shape: Shape, index: Any) -> Combination:
        """Broadcast the items to `shape` and return those at `index`."""

        def rebuild(node: Combination, operands: list[Operand]) -> Combination:
            part = Combination(node.operation, operands)
            if "support" in vars(node):
                lower, upper = (select(end, shape, index) for end in node.support)
                part.support = lower, upper
            return part

        selected: Any = self._fold(
            lambda leaf: select(leaf, shape, index),
            rebuild,
        )
        return cast(Combination, selected)

    def _fold(
        self,
        of_leaf: Callable[[Polygon | Array], Result],
        of_node: Callable[[Combination, list[Result]], Result],
    ) -> Result:
        """Evaluate the recipe from its leaves up, dropping each result after its last use."""
        if not any(isinstance(operand, Combination) for operand in self.operands):
            return of_node(self, [of_leaf(leaf) for leaf in self.operands])  # type: ignore[arg-type]
        last_user = {id(operand): node for node in self._nodes for operand in node.operands}
        results: dict[int, Result] = {}
        for node in self._nodes:
            arguments = [
                results[id(operand)] if isinstance(operand, Combination) else of_leaf(operand)
                for operand in node.operands
            ]
            results[id(node)] = of_node(node, arguments)
            for operand in node.operands:
                if last_user[id(operand)] is node:
                    results.pop(id(operand), None)
        return results[id(self)]

    @cached_property
    def _nodes(self) -> list[Combination]:
        """List each step of the recipe once, operands first.

        Recursion would overflow on a sum of a thousand terms, and repeat shared steps.
        """
        done: dict[int, Combination] = {}
        pending = [self]
        while pending:
            waiting = [
                operand
                for operand in pending[-1].operands
                if isinstance(operand, Combination) and id(operand) not in done
            ]
            if waiting:
                pending += waiting
            else:
                node = pending.pop()
                done[id(node)] = node
        return list(done.values())


Cuts: TypeAlias = Polygon | Combination
Operand: TypeAlias = Cuts | Array


def combined(operation: Callable[..., Interval], operands: Sequence[Operand]) -> Cuts:
    """Apply an interval `operation`: at the vertices if it keeps a polygon one, else on demand."""
    polygons = [operand for operand in operands if isinstance(operand, Polygon)]
    crisp = [not isinstance(operand, Cuts) for operand in operands]
    is_linear = (
        operation in (add, subtract)
        or (operation is multiply and any(crisp))
        or (operation is divide and crisp[1])
    )
    if not (
        is_linear
        and len(polygons) + sum(crisp) == len(operands)
        and np.array_equal(polygons[0].levels, polygons[-1].levels)
    ):
        return Combination(operation, operands)

    shape = joint_shape(*(operand.shape for operand in operands))

    def rows(operand: Any) -> Interval:
        if not isinstance(operand, Polygon):
            return operand, operand
        aligned = (-1, *(1,) * (len(shape) - len(operand.shape)), *operand.shape)
        return operand.lower.reshape(aligned), operand.upper.reshape(aligned)

    with np.errstate(all="ignore"):  # the caller looks for overflow
        lower, upper = operation(*map(rows, operands))
    return Polygon(polygons[0].levels, lower, upper, all(each.peaked for each in polygons))


def between(start: Array, end: Array, share: Array | float) -> Array:
    """Interpolate so that both ends come out exactly; start + (end − start) need not be end."""
    values = start + share * (end - start)
    # Quadrature nodes stop short of 1, and for them a second pass over the items is wasted.
    if values.size > 256 and np.max(share) < 1:
        return values
    return np.where(share < 1, values, end)


def support(operand: Operand) -> Interval:
    """Return the lowest and highest possible values of crisp or fuzzy items."""
    return operand.support if isinstance(operand, Cuts) else (operand, operand)


def merged_levels(operands: Sequence[Operand]) -> Array:
    """Return every level at which one of the operands has a vertex."""
    levels = (operand.levels for operand in operands if isinstance(operand, Cuts))
    return np.array(sorted({0.0, 1.0}.union(*(each.tolist() for each in levels))))


def select(operand: Operand, shape: Shape, index: Any) -> Any:
    """Broadcast crisp or fuzzy items to `shape` and return those at `index`."""
    if isinstance(operand, Cuts):
        return operand.select(shape, index)
    return expanded(operand, shape)[index]


def expanded(values: Any, shape: Shape) -> Any:
    """Broadcast to `shape`. NumPy takes microseconds even where there is nothing to do."""
    return values if getattr(values, "shape", None) == shape else np.broadcast_to(values, shape)
