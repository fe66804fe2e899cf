"""The triangle, the trapezoid, and polygons with more vertices."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import (
    Array,
    InputError,
    Labels,
    as_array,
    common_shape,
    labels_of,
    plain,
    refuse_misaligned,
    require,
    short,
)
from fuzzyinv.fuzzy.cuts import Polygon
from fuzzyinv.fuzzy.number import FuzzyNumber, representable


class Triangular(FuzzyNumber):
    """A low, a most likely and a high guess, joined by straight lines.

    Parameters
    ----------
    low, mode, high : float or array_like
        The vertices, with low ≤ mode ≤ high. They are never sorted for you.

    Examples
    --------
    >>> demand = Triangular(1500, 5000, 11500)
    >>> demand.cut(0.5)
    (3250.0, 8250.0)
    >>> demand.signed_distance(), demand.centroid(), demand.graded_mean()
    (5750.0, 6000.0, 5500.0)
    """

    __slots__ = ()
    _cuts: Polygon

    def __init__(self, low: ArrayLike, mode: ArrayLike, high: ArrayLike) -> None:
        vertices, labels = _arrays(low=low, mode=mode, high=high)
        a, b, c = vertices
        problem = (
            "has the vertices ({}, {}, {}); give them in the order low ≤ mode ≤ high. For a mode "
            "and two spreads, use Triangular.from_spreads(mode, left, right)."
        )
        require((a <= b) & (b <= c), "Triangular", problem, a, b, c)
        super().__init__(representable("Triangular", _joined(vertices)), labels)

    @classmethod
    def from_spreads(cls, mode: ArrayLike, left: ArrayLike, right: ArrayLike) -> Self:
        """Make the triangle (mode − left, mode, mode + right).

        Examples
        --------
        >>> Triangular.from_spreads(5000, 3500, 6500)
        Triangular(1500, 5000, 11500)
        """
        (peak, below, above), labels = _arrays(mode=mode, left=left, right=right)
        for name, spread in (("left", below), ("right", above)):
            require(spread >= 0, name, "is {}; a spread is a distance, so give 0 or more.", spread)
        triangle = cls(peak - below, peak, peak + above)
        triangle._labels = labels
        return triangle

    @classmethod
    def from_samples(cls, observations: ArrayLike) -> Self:
        """Make the triangle (least, median, greatest) of some observations.

        In a table, each row is an observation and each column an item. One outlier moves a
        vertex, so remove any that you do not expect again.

        Examples
        --------
        >>> Triangular.from_samples([12, 9, 30, 14, 11])
        Triangular(9, 12, 30)
        """
        values = as_array("observations", observations)
        if not values.ndim:
            raise InputError(f"observations is {short(values)}; give a list of numbers.")
        triangle = cls(values.min(axis=0), np.median(values, axis=0), values.max(axis=0))
        if triangle.shape:
            triangle._labels = labels_of("observations", observations)[-1:]
        return triangle

    @property
    def low(self) -> float | Array:
        """The least possible value."""
        return plain(self._cuts.lower[0])

    @property
    def mode(self) -> float | Array:
        """The most likely value."""
        return plain(self._cuts.lower[1])

    @property
    def high(self) -> float | Array:
        """The greatest possible value."""
        return plain(self._cuts.upper[0])

    def __repr__(self) -> str:
        return f"Triangular({short(self.low)}, {short(self.mode)}, {short(self.high)})"


class Trapezoidal(FuzzyNumber):
    """A number that is possible from `a` to `d`, and most likely from `b` to `c`.

    Parameters
    ----------
    a, b, c, d : float or array_like
        The vertices, with a ≤ b ≤ c ≤ d.

    Examples
    --------
    >>> Trapezoidal(1, 2, 4, 9).cut(0.5)
    (1.5, 6.5)
    """

    __slots__ = ()
    _cuts: Polygon

    def __init__(self, a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> None:
        vertices, labels = _arrays(a=a, b=b, c=c, d=d)
        problem = "has the vertices ({}, {}, {}, {}); give them in the order a ≤ b ≤ c ≤ d."
        require((vertices[:-1] <= vertices[1:]).all(axis=0), "Trapezoidal", problem, *vertices)
        super().__init__(representable("Trapezoidal", _joined(vertices)), labels)

    def __repr__(self) -> str:
        return f"Trapezoidal({', '.join(map(short, self.vertices))})"


class Polygonal(FuzzyNumber):
    """A number with any count of vertices: five make a pentagon, six a hexagon.

    The membership rises from 0 at the first vertex to 1 at the middle one (or two), and falls to
    0 at the last. The vertices between are its *knees*, which pair up at equal heights. So the
    hexagon (a, b, c, d, e, f) with its knees at w has the cuts [a, f] at 0, [b, e] at w and
    [c, d] at 1.

    Parameters
    ----------
    *vertices : float or array_like
        Three or more, from the lowest to the highest. They are never sorted for you.
    levels : float or list of float, optional
        The knees' heights, from the lowest, each above 0 and below 1: one for five or six
        vertices, two for seven or eight. Equal heights make a flat shoulder. By default they are
        evenly spaced, so w = 1/2.

    Examples
    --------
    >>> hexagon = Polygonal(1, 2, 4, 5, 8, 12)
    >>> hexagon.cut(0.5), hexagon.signed_distance()
    ((2.0, 8.0), 5.25)
    >>> Polygonal(1, 2, 4, 8, 12, levels=[0.25]).membership(8)
    0.25
    """

    __slots__ = ()
    _cuts: Polygon

    def __init__(self, *vertices: ArrayLike, levels: ArrayLike | None = None) -> None:
        if len(vertices) < 3:
            raise InputError(
                f"Polygonal needs three or more vertices, and got {len(vertices)}; give each "
                "as an argument, as in Polygonal(1, 2, 4, 8, 12) or Polygonal(*vertices)."
            )
        rows, labels = _arrays(**{f"vertex {number}": v for number, v in enumerate(vertices, 1)})
        braces = ", ".join(["{}"] * len(rows))
        problem = f"has the vertices ({braces}); give them from the lowest to the highest."
        require((rows[:-1] <= rows[1:]).all(axis=0), "Polygonal", problem, *rows)
        polygon = _joined(rows, _heights(len(rows), levels))
        super().__init__(representable("Polygonal", polygon), labels)

    def __repr__(self) -> str:
        shown, levels = list(map(short, self.vertices)), self._cuts.levels
        if not np.array_equal(levels, _heights(len(shown), None)):
            shown.append(f"levels=[{', '.join(map(short, levels[1:-1]))}]")
        return f"Polygonal({', '.join(shown)})"


def _heights(count: int, levels: ArrayLike | None) -> Array:
    """Return the levels, from 0 to 1, of a polygon with `count` vertices."""
    wanted = (count - 3) // 2
    if levels is None:
        return np.arange(wanted + 2) / (wanted + 1)
    knees = np.atleast_1d(as_array("levels", levels))
    if knees.shape != (wanted,) or knees[0] <= 0 or knees[-1] >= 1 or (np.diff(knees) < 0).any():
        cure = f"give {wanted}, from the lowest, above 0 and below 1" if wanted else "leave it out"
        raise InputError(
            f"levels is {short(knees)}, but it holds a height for each pair of knees, and "
            f"{count} vertices have {wanted}; {cure}."
        )
    return np.concatenate([[0], knees, [1]])


def _arrays(**values: ArrayLike) -> tuple[Array, Labels]:
    labels = refuse_misaligned(values)
    arrays = {name: as_array(name, value, copy=False) for name, value in values.items()}
    stacked = np.empty((len(arrays), *common_shape({k: v.shape for k, v in arrays.items()})))
    for row, array in enumerate(arrays.values()):
        stacked[row] = array
    return stacked, labels


def _joined(vertices: Array, levels: ArrayLike = (0.0, 1.0)) -> Polygon:
    """Join the vertices: the first half are the lower ends of the cuts, the rest the upper."""
    half = (len(vertices) + 1) // 2
    lower, upper = vertices[:half], vertices[::-1][:half]
    return Polygon(np.array(levels), lower, upper, peaked=len(vertices) % 2 == 1)
