"""The extension principle: the cut of f(x) is the range of f over the cut of x."""

import contextlib
import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from fuzzyinv.checks import (
    Array,
    InputError,
    KeywordError,
    common_shape,
    joint_shape,
    refuse_misaligned,
)
from fuzzyinv.fuzzy.cuts import Combination, Operand, support
from fuzzyinv.fuzzy.extremes import TURNS, Point, Trends, extremes
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.fuzzy.number import FuzzyNumber, Value, as_operand, representable
from fuzzyinv.fuzzy.trends import find_trends
from fuzzyinv.fuzzy.turns import cut_ends
from fuzzyinv.fuzzy.witness import Witness, across

_ANCHORS = 32  # a formula of any kind is wilder than a cost, and is probed only once
_APPROACH = np.outer([-1, 1], [1e-4, 1e-6, 1e-8, 1e-10])  # to an extreme, as shares of a support


def extend(function: Callable[..., Any], /, **inputs: Value) -> FuzzyNumber:
    """Apply a function to fuzzy numbers, searching inside each cut for its extremes.

    An input may appear in the formula any number of times, and the function need not be
    monotone, and it may jump. A pole that the search meets is refused. It can miss a narrow peak
    or pole, more easily the more inputs the function turns in.

    Parameters
    ----------
    function : callable
        Takes the inputs by name and returns a number. It runs fastest if it accepts arrays.
    **inputs : FuzzyNumber, float or array_like
        Its arguments. Crisp arrays belong here too, not inside the function. So does a variable
        that will change, as in a loop, since the result's cuts are computed on demand.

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
    labels = refuse_misaligned(inputs)
    try:
        with contextlib.suppress(ValueError):  # a built-in may have no signature
            inspect.signature(function).bind(**inputs)
    except TypeError as error:
        raise KeywordError(f"The function cannot take {', '.join(inputs)}: {error}.") from None
    values = partial(_values, function)
    trends = find_trends(values, operands, {}, _ANCHORS)
    refuse_poles("The function", values, operands, trends)
    cure = "pass that variable to extend by name, as its other inputs"
    witness = Witness.of("The function given to extend", across(values, operands), cure)
    cuts = witness.guarding(extended(values, operands, trends))
    return FuzzyNumber(representable("The result", cuts), labels)


def refuse_poles(
    subject: str,
    function: Callable[[Point], Array],
    operands: Mapping[str, Operand],
    trends: Trends,
) -> None:
    """Refuse a function that grows without bound inside the supports.

    On the way to a peak or a jump, ever shorter steps gain ever less. On the way to a pole they
    do not.
    """
    if not (turning := [name for name, codes in trends.items() if (codes == TURNS).any()]):
        return
    box = {name: support(operands[name]) for name in trends}
    fixed = {name: support(value)[0] for name, value in operands.items() if name not in box}
    found = extremes(function, fixed, box, trends)
    approach = _APPROACH.reshape(*_APPROACH.shape, *(1,) * found.values.ndim)
    for name in turning:
        low, high = box[name]
        near = np.clip(found.places[name] + approach * (high - low), low, high)
        with np.errstate(invalid="ignore"):
            values = function(fixed | found.places | {name: near})
            gains = np.abs(np.diff(values, axis=1))
        keeps_gaining = (gains[:, 1:] > gains[:, :-1] / 2).all(axis=1)
        is_pole = (keeps_gaining & (gains[:, 0] > 1e-6 * np.abs(values[:, 0]))).any(axis=0)
        if is_pole.any():
            raise InputError(
                f"{subject} has a pole at {describe(fixed | found.places, is_pole)}, which is "
                f"possible; narrow {name} to where it is finite."
            )


def extended(
    function: Callable[[Point], Array], operands: Mapping[str, Operand], trends: Trends
) -> Combination:
    """Return the cuts of `function`, given its trend in each fuzzy operand."""
    # The trends ride along as crisp operands, so that picking items picks their trends too.
    operation = partial(_range, function, list(operands), list(trends))
    return Combination(operation, [*operands.values(), *trends.values()])


def _range(
    function: Callable[[Point], Array], names: list[str], fuzzy: list[str], *intervals: Interval
) -> Interval:
    """Return the least and the greatest value of `function` in each box."""
    cuts = dict(zip(names, intervals, strict=False))
    trends = {name: codes for name, (codes, _) in zip(fuzzy, intervals[len(names) :], strict=True)}
    fixed = {name: value for name, (value, _) in cuts.items() if name not in trends}
    box = {name: cuts[name] for name in fuzzy}
    return cut_ends(function, fixed, box, trends)


def _values(function: Callable[..., Any], point: Point) -> Array:
    """Apply a user's function to arrays: at once if it allows, or else entry by entry."""
    shape = joint_shape(*(np.shape(value) for value in point.values()))
    point = {name: np.broadcast_to(value, shape) for name, value in point.items()}
    count = math.prod(shape)

    def entries(positions: Iterable[int]) -> Array:
        return np.array(
            [_value(function, {k: v.flat[i] for k, v in point.items()}) for i in positions]
        )

    with np.errstate(all="ignore"):
        # Spot checks expose a function that mixes entries, as np.sum([x, y]) does.
        spots = np.linspace(0, count - 1, 4, dtype=int)
        expected = entries(spots)
        with contextlib.suppress(TypeError, ValueError):  # written with `math`, `max` or `if`
            values = np.asarray(function(**point), dtype=float)
            if (
                values.shape == shape
                and np.isfinite(values).all()
                and np.abs(values.flat[spots] - expected).max() <= 1e-12 * np.abs(values).max()
            ):
                return values
        return entries(range(count)).reshape(shape)


def _value(function: Callable[..., Any], point: dict[str, Any]) -> float:
    try:
        result = function(**point)
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"The function fails at {describe(point)}: {error}.") from error
    if np.ndim(result) or np.asarray(result).dtype.kind not in "iufb":
        raise InputError(
            f"The function returned {result!r}; it must return one real number. "
            "Pass any array or fuzzy number that it uses to extend, by name."
        )
    if not math.isfinite(result):
        raise InputError(
            f"The function is {result} at {describe(point)}; "
            "narrow the inputs to where it is finite."
        )
    return float(result)


def describe(point: Mapping[str, Array], where: Any = True) -> str:
    """Spell out the first of an array of points at which `where` is true."""
    where, *arrays = np.broadcast_arrays(where, *point.values())
    return ", ".join(f"{k}={v[where][0]:.8g}" for k, v in zip(point, arrays, strict=True))
