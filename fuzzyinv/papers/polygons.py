"""A paper's fuzzy inputs as plain vertices: three for a triangle, four for a trapezoid, or more."""

from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.fuzzy.number import FuzzyNumber
from fuzzyinv.fuzzy.shapes import Polygonal, Trapezoidal, Triangular

# In rising order. Like a crisp value, each is a float, or a tuple with an entry per buyer.
Vertices: TypeAlias = tuple[Any, ...]
# The heights of the knees between the foot and the top; None spaces them evenly.
Levels: TypeAlias = tuple[float, ...] | None


def fuzzy_number(vertices: Vertices, levels: Levels = None) -> FuzzyNumber:
    """Join the vertices by straight lines.

    Examples
    --------
    >>> fuzzy_number((1, 2, 4, 7, 9), levels=(0.25,)).cut(0.25)
    (2.0, 7.0)
    >>> len(fuzzy_number((1, 2, 4, 7, 9)).vertices)
    5
    """
    if len(vertices) <= 4:
        return (Triangular if len(vertices) == 3 else Trapezoidal)(*vertices)
    return Polygonal(*vertices, levels=levels)


def has_spread(*polygons: Vertices) -> bool:
    """Say whether any of these polygons is more than a point."""
    return any(vertices[0] != vertices[-1] for vertices in polygons)


def likeliest(vertices: Vertices, value: Any) -> Any:
    """Return the most likely value that is nearest to `value`. For a triangle it is the mode."""
    first, last = vertices[(len(vertices) - 1) // 2], vertices[len(vertices) // 2]
    if first == last:
        return first
    return as_plain(np.clip(np.resize(value, np.shape(first)), first, last))


def as_plain(values: Any) -> Any:
    """Return an array as a float, or as a tuple with an entry per buyer."""
    return tuple(values.tolist()) if values.ndim else float(values)
