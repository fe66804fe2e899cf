"""The extension principle: the cut of f(x) is the range of f over the cut of x."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from fuzzyinv.checks import Array, InputError, common_shape
from fuzzyinv.fuzzy.cuts import Combination, Cuts, Operand, support
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.fuzzy.number import FuzzyNumber, Value, as_operand, representable
from fuzzyinv.fuzzy.search import Point, Trend, minimise, probe_trends

_MOST_BOXES = 512  # searched at once; each takes hundreds of trial points


def extend(function: Callable[..., Any], /, **inputs: Value) -> FuzzyNumber:
    """Apply a function to fuzzy numbers, searching inside each cut for its extremes.

    An input may appear in the formula any number of times, and the function need not be
    monotone. It should be continuous: the search can miss a very narrow peak or a pole.

    Parameters
    ----------
    function : callable
        Takes the inputs by name and returns a number. It runs fastest if it accepts arrays.
    **inputs : FuzzyNumber, float or array_like
        Its arguments. Crisp arrays belong here too, not inside the function.

    Examples
    --------
    The least cost lies inside the support, near q = 304:

    >>> from fuzzyinv import Triangular
    >>> extend(lambda q: 10400 / q + 0.1125 * q, q=Triangular(200, 300, 450))
    FuzzyNumber(support=[68.410526, 74.5], core=68.416667)
    """
    if not callable(function):
        raise InputError(f"extend got {function!r} first; give a function, then its inputs.")
    if not inputs:
        raise InputError("extend got no inputs; name them, as in extend(f, x=Triangular(1, 2, 3)).")
    operands = {name: as_operand(name, value) for name, value in inputs.items()}
    common_shape({name: operand.shape for name, operand in operands.items()})
    sample = {name: np.ravel(support(operand)[0])[0] for name, operand in operands.items()}
    evaluate = partial(_finite_values, _vectorised(function, sample))
    return FuzzyNumber(representable("The result", extended(evaluate, operands, {})))


def extended(
    function: Callable[[Point], Array], operands: Mapping[str, Operand], trends: Mapping[str, Trend]
) -> Combination:
    """Return the cuts of `function`, searching only the fuzzy operands without a known trend."""
    # Both ends of a crisp operand are the same, so any trend is true of it.
    known = {
        name: trends.get(name) if isinstance(operand, Cuts) else "rises"
        for name, operand in operands.items()
    }
    return Combination(partial(_range, function, known), list(operands.values()))


def _range(
    function: Callable[[Point], Array], trends: Mapping[str, Trend | None], *intervals: Interval
) -> Interval:
    """Return the least and the greatest value of `function` in each box."""
    box = dict(zip(trends, intervals, strict=True))
    shape = np.broadcast_shapes(*(np.shape(end) for interval in intervals for end in interval))
    unknown = [name for name, trend in trends.items() if trend is None]
    if unknown and (count := math.prod(shape)) > _MOST_BOXES:
        flat = [[np.broadcast_to(end, shape).ravel() for end in ends] for ends in intervals]
        parts = [
            _range(function, trends, *((low[part], high[part]) for low, high in flat))
            for part in (slice(i, i + _MOST_BOXES) for i in range(0, count, _MOST_BOXES))
        ]
        lower, upper = np.concatenate(parts, axis=1).reshape(2, *shape)
        return lower, upper
    if len(unknown) > 1:
        # A search in several variables is slow, and most of them turn out not to need it.
        trends = {**trends, **probe_trends(function, box, unknown, shape)}
    searched = {name: box[name] for name, trend in trends.items() if trend is None}

    def extreme(side: int) -> Array:
        sign = -1 if side else 1
        sides = {"rises": [side], "falls": [1 - side], "ends": [0, 1]}
        choices = [[(name, box[name][s]) for s in sides[t]] for name, t in trends.items() if t]
        least = np.array(np.inf)
        for corner in product(*choices):
            objective = partial(_signed, function, sign, dict(corner))
            least = np.minimum(least, minimise(objective, searched, shape)[1])
        return -least if side else least

    return extreme(0), extreme(1)


def _signed(function: Callable[[Point], Array], sign: int, fixed: Point, free: Point) -> Array:
    return sign * function(fixed | free)


def _vectorised(function: Callable[..., Any], sample: Mapping[str, float]) -> Callable[..., Any]:
    """Return `function` in a form that maps arrays entry by entry."""
    with np.errstate(all="ignore"):
        result = function(**sample)
        if np.ndim(result) or np.asarray(result).dtype.kind not in "iufb":
            raise InputError(
                f"The function returned {result!r}; it must return one real number. "
                "Pass any array or fuzzy number that it uses to extend, by name."
            )
        try:
            if np.shape(function(**{k: np.full((2, 3), v) for k, v in sample.items()})) == (2, 3):
                return function
        except (TypeError, ValueError):  # written with `math`, `max` or `if`
            pass
    return np.vectorize(function, otypes=[float])


def _finite_values(function: Callable[..., Any], point: Point) -> Array:
    with np.errstate(all="ignore"):
        values = np.asarray(function(**point), dtype=float)
    if (bad := ~np.isfinite(values)).any():
        raise InputError(
            f"The function is {values[bad][0]} at {describe(point, bad)}; "
            "narrow the inputs to where it is finite."
        )
    return values


def describe(point: Point, where: Any) -> str:
    """Spell out the first of an array of points at which `where` is true."""
    where, *arrays = np.broadcast_arrays(where, *point.values())
    return ", ".join(f"{k}={v[where][0]:.8g}" for k, v in zip(point, arrays, strict=True))
