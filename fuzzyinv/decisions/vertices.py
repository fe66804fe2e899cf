"""Price a policy vertex by vertex, as many papers do."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import InputError, as_array, refuse_unknown, require, short
from fuzzyinv.decisions.inputs import InputSet
from fuzzyinv.decisions.measures import PointMean
from fuzzyinv.fuzzy.cuts import Polygon
from fuzzyinv.fuzzy.extremes import Point


@dataclass(frozen=True, init=False)
class ByVertices:
    """A criterion: the weighted mean of a policy's cost at the inputs' first, second, ... vertices.

    With v_k for every input's k-th vertex, it minimises

        Σ w_k·cost(policy, v_k) / Σ w_k.

    A solution's `cost` and `details` are such means, while its `fuzzy_cost` stays the true one.
    This pairs the low vertices with each other. That understates the cost's range where
    the cost rises with one input and falls with another, unless the latter is in `reverse`.

    Chen's *function principle* reverses an operand at each minus and each division. It gives the
    same only if that reverses each input everywhere in the formula, or nowhere.

    Parameters
    ----------
    weights : list of float
        w_k, one for each vertex, which every fuzzy input must have as many of. For triangles,
        (1, 2, 1) is the papers' signed distance, (1, 1, 1) their centroid, and (1, 4, 1) their
        graded mean.
    reverse : list of str
        The inputs that run from their last vertex to their first.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> demand, order_cost = fi.Triangular(400, 1000, 2400), fi.Triangular(20, 50, 110)
    >>> model = fi.EOQ(demand=demand, order_cost=order_cost, holding_cost=4)
    >>> round(model.solve(fi.ByVertices([1, 2, 1])).cost, 2), round(model.solve().cost, 2)
    (862.55, 822.19)
    """

    weights: tuple[float, ...]
    reverse: tuple[str, ...]

    def __init__(self, weights: ArrayLike, reverse: Iterable[str] = ()) -> None:
        values = as_array("weights", weights)
        if values.ndim != 1 or len(values) < 3:
            raise InputError(
                f"weights is {short(values)}; give a list with a weight for each vertex, such as "
                "[1, 2, 1] for triangles."
            )
        require(values >= 0, "weights", "is {}; give 0 or more.", values)
        require(values.any(), "weights", "are all 0; give some vertex a weight above 0.")
        if not isinstance(reverse, Iterable):
            raise InputError(f"reverse is {reverse!r}; give a list of the names of inputs.")
        object.__setattr__(self, "weights", tuple(values.tolist()))
        names = (reverse,) if isinstance(reverse, str) else tuple(reverse)
        object.__setattr__(self, "reverse", names)

    def __repr__(self) -> str:
        weights = ", ".join(map(short, self.weights))
        reverse = f", reverse={list(self.reverse)}" if self.reverse else ""
        return f"ByVertices([{weights}]{reverse})"


def vertex_mean(criterion: ByVertices) -> PointMean:
    """Return the mean that a `ByVertices` takes."""
    weights = np.divide(criterion.weights, sum(criterion.weights))
    return PointMean(partial(_vertices, criterion), weights)


def _vertices(criterion: ByVertices, given: InputSet) -> list[Point]:
    """Return the inputs at each vertex, or refuse those that do not suit the criterion."""
    refuse_unknown("input in reverse", criterion.reverse, given.inputs)
    columns, count = {}, len(criterion.weights)
    for name, cuts in given.fuzzy.items():
        vertices = cuts.vertices if isinstance(cuts, Polygon) else []
        if len(vertices) != count:
            raise InputError(_mismatch(name, len(vertices), count))
        columns[name] = vertices[::-1] if name in criterion.reverse else vertices
    return [{name: column[place] for name, column in columns.items()} for place in range(count)]


def _mismatch(name: str, vertices: int, weights: int) -> str:
    if not vertices:
        return (
            f"{name} has curved sides, and so no vertices; for ByVertices, give it as a "
            "Triangular, Trapezoidal or Polygonal."
        )
    return (
        f"{name} has {vertices} vertices, but ByVertices has {weights} weights; give every fuzzy "
        "input as many vertices as there are weights."
    )
