"""Turn what a user passes into arrays, or into an error that says what to change."""

import difflib
import math
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]
# The pandas index of each of an array's last axes; empty if it has none.
Labels: TypeAlias = tuple[Any, ...]


class InputError(ValueError):
    """A wrong input. The message names the input, its value and the cure."""


class KeywordError(InputError, TypeError):
    """An unknown or missing keyword, which Python's own convention makes a `TypeError`."""


class ItemError(InputError):
    """A check that some items fail. The message is about the first; the attributes cover all.

    Attributes
    ----------
    name
        The input or decision at fault.
    failed
        True for each item that fails.
    """

    def __init__(self, name: str, failed: NDArray[np.bool_], problem: str, values: Any) -> None:
        self.name, self.failed, self._problem, self._values = name, failed, problem, values
        first = int(failed.argmax())
        super().__init__(f"{name}{_item(first, failed.shape)} {self.problem(first)}")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.failed, self._problem, self._values)

    def problem(self, position: int) -> str:
        """Say what is wrong with the item at a flat `position`, and what to do."""
        values = (np.broadcast_to(value, self.failed.shape) for value in self._values)
        return self._problem.format(*(f"{value.flat[position]:.12g}" for value in values))


def as_array(name: str, value: object, *, finite: bool = True, copy: bool = True) -> Array:
    """Return `value` as floats, by default a read-only copy; refuse text, truth values and NaN."""
    if not copy and type(value) in (float, int) and abs(value) < 1e300:  # type: ignore[arg-type]
        return np.array(value, dtype=float)
    if hasattr(value, "filled"):  # a masked array; asking NumPy would load all of numpy.ma
        value = np.ma.filled(np.ma.array(value, dtype=object), np.nan)
    # NumPy would read [1, "2"] as text and [1, True] as numbers, so lists are looked into.
    try:
        given = np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length; give a regular array.") from None
    if given.dtype.kind not in "iuf":
        given = _numbers_from_objects(name, given)
    array = given.astype(np.float64, copy=copy)
    if not array.size:
        raise InputError(f"{name} is empty; give at least one number.")
    valid = np.isfinite(array) if finite else ~np.isnan(array)
    require(valid, name, "is {}; give a finite number.", array)
    if copy:
        array.flags.writeable = False
    return array


def as_share(name: str, value: object, *, may_be_zero: bool = False) -> float:
    """Return one number that is above 0 and at most 1, or refuse it."""
    if (share := as_array(name, value)).ndim:
        raise InputError(f"{name} is {value!r}; give one number.")
    span = "from 0 to 1" if may_be_zero else "above 0 and at most 1"
    holds = 0 < share <= 1 or (may_be_zero and share == 0)
    require(holds, name, f"is {{}}; give a number {span}, such as 0.9.", share)
    return float(share)


def _numbers_from_objects(name: str, given: NDArray[Any]) -> Array:
    floats = np.empty(given.shape)
    for position, entry in enumerate(given.flat):
        # The first test is only a short cut for the usual case.
        if type(entry) in (float, int) or _is_real(entry):
            try:
                floats.flat[position] = float(entry)
            except OverflowError:
                floats.flat[position] = math.inf
            continue
        cure = "give a number"
        if isinstance(entry, str):
            cure = "give a number, not text"
        elif hasattr(entry, "cut") and given.ndim:
            cure = "for several items, give one fuzzy number whose vertices are arrays"
        shown = reprlib.repr(entry.item() if isinstance(entry, np.generic) else entry)
        raise InputError(f"{name}{_item(position, given.shape)} is {shown}; {cure}.")
    return floats


def _is_real(entry: object) -> bool:
    if isinstance(entry, np.ndarray | np.generic):
        return entry.ndim == 0 and entry.dtype.kind in "iuf"
    return isinstance(entry, Number) and not isinstance(entry, bool | complex)


def require(holds: ArrayLike, name: str, problem: str, *values: ArrayLike) -> None:
    """Raise `ItemError` if `holds` is false for any item.

    The message is `name`, the item, and `problem` with that item's `values` in its braces.
    """
    holds = np.asarray(holds)
    if not (holds.all() if holds.ndim else holds):
        raise ItemError(name, np.asarray(~holds), problem, values)


def _item(position: int, shape: Shape) -> str:
    index = tuple(int(i) for i in np.unravel_index(position, shape))
    return f" (item {index[0] if len(index) == 1 else index})" if index else ""


# NumPy takes microseconds over each answer, which adds up when the arrays are small.
joint_shape: Callable[..., Shape] = lru_cache(maxsize=256)(np.broadcast_shapes)


def common_shape(shapes: Mapping[str, Shape]) -> Shape:
    """Return the shape that the named shapes broadcast to."""
    try:
        return joint_shape(*set(shapes.values()))
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items() if shape)
        raise InputError(
            f"The arrays do not match: {listed}. Give one entry per item, or one for all."
        ) from None


def labels_of(name: str, value: Any) -> Labels:
    """Return the labels of a pandas object, of a list of them, or of a fuzzy number."""
    if isinstance(value, list | tuple):
        rows = {f"{name}[{i}]": row for i, row in enumerate(value) if hasattr(row, "iloc")}
        return refuse_misaligned(rows)
    return tuple(value.axes) if hasattr(value, "iloc") else getattr(value, "_labels", ())


def common_labels(labels: Mapping[str, Labels]) -> Labels:
    """Return the labels that all share, or refuse them, since items are paired by position."""
    if not any(labels.values()):
        return ()
    first = max(labels, key=lambda name: len(labels[name]))
    for second, axes in labels.items():
        # Arrays broadcast from their last axes.
        pairs = zip(reversed(labels[first]), reversed(axes), strict=False)
        if not all(one.equals(other) for one, other in pairs):
            raise InputError(
                f"{first} and {second} have different indexes, but items are paired by position; "
                "give them the same labels in the same order, as with b.reindex(a.index)."
            )
    return labels[first]


def refuse_misaligned(values: Mapping[str, Any]) -> Labels:
    """Refuse values whose labels differ, and return those that they share."""
    return common_labels({name: labels_of(name, value) for name, value in values.items()})


def refuse_unknown(
    kind: str,
    names: Iterable[object],
    known: Collection[str],
    error: type[InputError] = InputError,
) -> None:
    """Refuse a name that is not among the `known`, and suggest the nearest."""
    for name in names:
        if not isinstance(name, str) or name not in known:
            nearest = difflib.get_close_matches(str(name).lower(), known, n=1)
            hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
            raise error(f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(known)}.")


def plain(values: ArrayLike) -> float | Array:
    """Return a Python number for one item, and an array for several."""
    array = np.asarray(values)
    return array if array.ndim else array.item()


def short(values: ArrayLike) -> str:
    """Format a number or an array for reading: eight digits, and long arrays abridged."""
    return np.array2string(
        np.asarray(values),
        separator=", ",
        threshold=6,
        max_line_width=200,
        formatter={"float_kind": lambda value: f"{value + 0.0:.8g}", "bool": str, "int": str},
    )
