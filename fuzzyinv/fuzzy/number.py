"""The fuzzy number: its cuts, membership, summaries and arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import (
    Array,
    InputError,
    Labels,
    Shape,
    as_array,
    common_shape,
    plain,
    refuse_misaligned,
    require,
    short,
)
from fuzzyinv.fuzzy import defuzzifiers
from fuzzyinv.fuzzy.cuts import Cuts, Operand, Polygon, combined, support
from fuzzyinv.fuzzy.dispatch import ClassOnly, NotByCutsError, call_function, refuse_ufunc
from fuzzyinv.fuzzy.functions import FUNCTIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PLOTTED = 20


class NoVerticesError(InputError, AttributeError):
    """A fuzzy number that is not a polygon. As an `AttributeError`, it lets `hasattr` tell."""


class FuzzyNumber:
    """A quantity known as nested intervals: its cuts [L(α), U(α)], for levels α from 0 to 1.

    The cut at 0, the *support*, holds every possible value; the cut at 1, the *core*, holds the
    most likely. Make one with `Triangular`, `Trapezoidal`, `Polygonal` or `from_cuts`.

    Vertices may be arrays with an entry per item. Arguments broadcast with them, and indexing
    picks items. Items are paired by position, so a number made from pandas objects refuses to meet
    others whose labels differ.

    Arithmetic is exact at every level, and treats its operands as independent: ``d - d`` is not
    zero. Where one quantity appears twice in a formula, use `extend`.

    So are ``**``, ``abs`` and NumPy's continuous elementwise functions: roots, exponentials,
    logarithms, the trigonometric and hyperbolic ones, ``maximum``, ``minimum``, ``clip`` and
    ``hypot``. The cut of f(x) is the range of f over the cut of x, and the whole support must lie
    where f is defined. For any other function, use `extend`.

    Examples
    --------
    >>> from fuzzyinv import Triangular
    >>> product = Triangular(1, 4, 7) * Triangular(3, 6, 9)
    >>> product
    FuzzyNumber(support=[3, 63], core=24)
    >>> product.cut(0.5)
    (11.25, 41.25)
    >>> import numpy as np
    >>> np.sqrt(4 * Triangular(400, 900, 1600))
    FuzzyNumber(support=[40, 80], core=60)
    >>> Triangular(-1, 2, 3) ** 2
    FuzzyNumber(support=[0, 9], core=4)
    """

    __slots__ = ("_cuts", "_labels")
    __pandas_priority__ = 5000  # makes pandas leave `series * number` to our operators

    def __init__(self, cuts: Cuts, labels: Labels = ()) -> None:
        if not isinstance(cuts, Cuts):
            raise InputError(
                f"FuzzyNumber cannot be made from {cuts!r}; "
                "use Triangular, Trapezoidal, Polygonal or FuzzyNumber.from_cuts."
            )
        self._cuts = cuts
        # Any axes before those of the items ran over levels or observations.
        self._labels = labels[-len(cuts.shape) :] if cuts.shape else ()

    @staticmethod
    def from_cuts(levels: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> FuzzyNumber:
        """Make any polygon (pentagonal, hexagonal, ...) from some of its cuts.

        Parameters
        ----------
        levels : array_like
            Levels α, rising from 0 to 1. Give an inner level twice for a flat shoulder.
        lower, upper : array_like
            L(α) and U(α), with an entry per level; for several items, a row per level.

        Examples
        --------
        >>> FuzzyNumber.from_cuts([0, 0.5, 1], lower=[1, 2, 4], upper=[9, 6, 4]).cut(0.25)
        (1.5, 7.5)
        """
        alpha = as_array("levels", levels)
        rises = np.diff(alpha) if alpha.ndim == 1 and alpha.size > 1 else np.zeros(1)
        if min(rises[0], rises[-1]) <= 0 or rises.min() < 0 or (alpha[0], alpha[-1]) != (0, 1):
            raise InputError(f"levels is {short(alpha)}; give a list that rises from 0 to 1.")
        low, high = as_array("lower", lower), as_array("upper", upper)
        for name, rows in (("lower", low), ("upper", high)):
            if rows.shape[:1] != alpha.shape:
                raise InputError(
                    f"{name} is {short(rows)}; give {alpha.size} entries, one a level."
                )
        shape = common_shape({"a row of lower": low.shape[1:], "a row of upper": high.shape[1:]})
        low, high = (np.stack([np.broadcast_to(row, shape) for row in e]) for e in (low, high))
        nested = "as the level rises; each cut must lie inside the one before."
        for before, after in pairwise(low):
            require(before <= after, "lower", "falls from {} to {} " + nested, before, after)
        for before, after in pairwise(high):
            require(before >= after, "upper", "rises from {} to {} " + nested, before, after)
        crossed = "ends at {}, above upper at {}; the core needs lower ≤ upper."
        require(low[-1] <= high[-1], "lower", crossed, low[-1], high[-1])
        polygon = Polygon(alpha, low, high, peaked=np.array_equal(low[-1], high[-1]))
        labels = refuse_misaligned({"lower": lower, "upper": upper})
        return FuzzyNumber(representable("The polygon", polygon), labels)

    @property
    def shape(self) -> Shape:
        """The shape of the items; ``()`` for a single number."""
        return self._cuts.shape

    @property
    def vertices(self) -> tuple[float | Array, ...]:
        """A polygon's vertices, from the lowest to the highest.

        A polygon stays one when it is scaled or shifted, or added to another with the same
        levels. Any other result of arithmetic has no `vertices`.

        Examples
        --------
        >>> from fuzzyinv import Triangular
        >>> (10 - 2 * Triangular(1, 2, 4)).vertices
        (2.0, 6.0, 8.0)
        """
        if not isinstance(self._cuts, Polygon):
            raise NoVerticesError(
                f"{self!r} is not stored as a polygon, so it has no vertices; read it with "
                "cut(alpha), or make a polygon of some cuts with FuzzyNumber.from_cuts."
            )
        return tuple(map(plain, self._cuts.vertices))

    def __getitem__(self, index: Any) -> Self:
        if not self.shape:
            raise TypeError(f"{self!r} is a single item; for its ends, use cut(0).")
        chosen = object.__new__(type(self))
        chosen._cuts = self._cuts.select(self.shape, index)
        if 0 in chosen.shape:
            raise InputError("The index picks no item; a fuzzy number needs at least one.")
        chosen._labels = ()
        if self._labels:
            if getattr(index, "dtype", None) == np.bool_ and len(self.shape) == 1:
                refuse_misaligned({"The fuzzy number": self, "the mask": index})
            if len(chosen.shape) == 1 and self.shape == self._labels[-1].shape:
                chosen._labels = (self._labels[-1][np.arange(*self.shape)[index]],)
        return chosen

    def cut(self, alpha: ArrayLike) -> tuple[float | Array, float | Array]:
        """Return the ends L(α), U(α) of the values whose membership is at least `alpha`.

        `alpha` lies between 0 and 1. For every level of every item, give it as a column.
        """
        levels = self._argument("alpha", alpha)
        require((levels >= 0) & (levels <= 1), "alpha", "is {}; give a level from 0 to 1.", levels)
        lower, upper = self._cuts.ends(levels)
        return plain(np.array(lower)), plain(np.array(upper))

    def membership(self, x: ArrayLike) -> float | Array:
        """Return μ(x), the highest level whose cut holds `x`; 0 outside the support."""
        at = self._argument("x", x)
        return plain(np.minimum(self._cuts.reach(at, 0), self._cuts.reach(at, 1)))

    def possibility(self, *, at_most: ArrayLike) -> float | Array:
        """Return the highest membership among the values up to `at_most`."""
        return plain(self._cuts.reach(self._argument("at_most", at_most), 0))

    def necessity(self, *, at_most: ArrayLike) -> float | Array:
        """Return 1 minus the highest membership among the values above `at_most`."""
        return plain(1 - self._cuts.reach(self._argument("at_most", at_most), 1, strict=True))

    def credibility(self, *, at_most: ArrayLike) -> float | Array:
        """Return the mean of `possibility` and `necessity`."""
        return (self.possibility(at_most=at_most) + self.necessity(at_most=at_most)) / 2

    def signed_distance(self) -> float | Array:
        """Return ∫ (L + U)/2 dα; for a triangle, (low + 2·mode + high)/4.

        Like `centroid` and `graded_mean`, it is exact for a polygon. For the result of
        arithmetic or `extend` it is good to about ten digits.
        """
        return plain(defuzzifiers.signed_distance(self._cuts))

    def centroid(self) -> float | Array:
        """Return ∫ x μ(x) dx / ∫ μ(x) dx; for a triangle, (low + mode + high)/3."""
        return plain(defuzzifiers.centroid(self._cuts))

    def graded_mean(self) -> float | Array:
        """Return ∫ α (L + U) dα; for a triangle, (low + 4·mode + high)/6."""
        return plain(defuzzifiers.graded_mean(self._cuts))

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the membership function, a line per item, and return the axes.

        `ax` defaults to the current axes; `style` goes to Matplotlib's ``plot``.
        """
        import matplotlib.pyplot as plt

        if (count := int(np.prod(self.shape))) > _MOST_PLOTTED:
            raise InputError(
                f"{count} items are too many for one plot; "
                f"pick up to {_MOST_PLOTTED}, as in number[:5].plot()."
            )
        ax = ax or plt.gca()
        ax.plot(*self._outline(101), **style)
        ax.set(xlabel=ax.get_xlabel() or "value", ylabel="membership", ylim=(0, 1.05))
        return ax

    def _outline(self, steps: int) -> tuple[Array, Array]:
        """Return the values, with a column per item, and the levels along the membership curve."""
        # Just above a vertex lies the far end of any flat shoulder.
        vertices = self._cuts.levels
        alpha = np.unique([*np.linspace(0, 1, steps), *vertices, *np.nextafter(vertices, 1)])
        lower, upper = self._cuts.ends(alpha.reshape(-1, *(1,) * len(self.shape)))
        values = np.concatenate([lower, upper[::-1]]).reshape(2 * len(alpha), -1)
        return values, np.concatenate([alpha, alpha[::-1]])

    def _repr_html_(self) -> str | None:
        """Show a single number in a notebook as its curve, beside its text."""
        if self.shape:
            return None
        values, levels = self._outline(13)
        across = 2 + 116 * (values[:, 0] - values[0]) / (np.ptp(values) or 1)
        points = " ".join(f"{x:.1f},{38 - 36 * y:.1f}" for x, y in zip(across, levels, strict=True))
        return (
            '<svg width="120" height="40" aria-hidden="true" style="vertical-align: middle">'
            f'<polygon points="{points}" fill="#8884" stroke="currentColor"/></svg> '
            f"<code>{self!r}</code>"
        )

    def __repr__(self) -> str:
        (low, high), (left, right) = self.cut(0), self.cut(1)
        core = short(left) if np.array_equal(left, right) else f"[{short(left)}, {short(right)}]"
        return f"FuzzyNumber(support=[{short(low)}, {short(high)}], core={core})"

    def __add__(self, other: Value) -> FuzzyNumber:
        return _apply(np.add, self, other)

    def __sub__(self, other: Value) -> FuzzyNumber:
        return _apply(np.subtract, self, other)

    def __rsub__(self, other: Value) -> FuzzyNumber:
        return _apply(np.subtract, other, self)

    def __mul__(self, other: Value) -> FuzzyNumber:
        return _apply(np.multiply, self, other)

    def __truediv__(self, other: Value) -> FuzzyNumber:
        return _apply(np.divide, self, other)

    def __rtruediv__(self, other: Value) -> FuzzyNumber:
        return _apply(np.divide, other, self)

    def __pow__(self, other: Value) -> FuzzyNumber:
        return _apply(np.power, self, other)

    def __rpow__(self, other: Value) -> FuzzyNumber:
        return _apply(np.power, other, self)

    def __neg__(self) -> FuzzyNumber:
        return 0 - self

    def __abs__(self) -> FuzzyNumber:
        return _apply(np.absolute, self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __float__(self) -> float:
        raise NotByCutsError(
            f"{self!r} is not one number. To sum it up, use signed_distance(). To apply a "
            "function, use NumPy's in place of math's, or extend."
        )

    @ClassOnly
    def __array_ufunc__(self, function: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and not options:
            if function in FUNCTIONS:
                return _apply(function, *inputs)
            if function is np.negative:
                return -self
            if function in (np.equal, np.not_equal):  # `array == number`, as for unlike objects
                return (inputs[0] is inputs[1]) == (function is np.equal)
        refuse_ufunc(function, method, options)

    def __array_function__(
        self, function: Callable[..., Any], _: Any, arguments: Any, options: Any
    ) -> Any:
        return call_function(function, arguments, options)

    def _argument(self, name: str, value: ArrayLike) -> Array:
        array = as_array(name, value, finite=False)
        common_shape({name: array.shape, "the fuzzy number": self.shape})
        refuse_misaligned({name: value, "the fuzzy number": self})
        return array


Value: TypeAlias = FuzzyNumber | ArrayLike


def as_operand(name: str, value: object) -> Operand:
    """Return the cuts of a fuzzy value, or a crisp one as a checked array."""
    if isinstance(value, FuzzyNumber):
        return value._cuts  # noqa: SLF001 (the one door to a number's cuts)
    return as_array(name, value)


def representable(name: str, cuts: Cuts) -> Cuts:
    """Return `cuts`, unless floats cannot hold their support."""
    with np.errstate(all="ignore"):
        low, high = support(cuts)
        fits = np.isfinite(high - low)
    require(fits, name, "spans {} to {}, which overflows; use larger units.", low, high)
    return cuts


def _apply(function: np.ufunc, *values: Value) -> FuzzyNumber:
    names = ["The left operand", "The right operand"] if len(values) > 1 else ["The operand"]
    operands = [as_operand(name, value) for name, value in zip(names, values, strict=True)]
    common_shape({name.lower(): each.shape for name, each in zip(names, operands, strict=True)})
    labels = refuse_misaligned(dict(zip(map(str.lower, names), values, strict=True)))
    FUNCTIONS[function].check(*map(support, operands))
    cuts = combined(FUNCTIONS[function].range, operands)
    return FuzzyNumber(representable("The result", cuts), labels)
