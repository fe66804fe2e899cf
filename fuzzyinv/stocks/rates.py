"""A user's rate or weight: a number, an array, or a function of time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, InputError, as_array, common_shape

RateLike: TypeAlias = ArrayLike | Callable[[Any], ArrayLike]

EPSILON = float(np.finfo(float).eps)
_CURE = (
    "write it as a function of t alone, entry by entry: np.exp for math.exp, np.where for if, "
    "np.maximum for max or np.max, and no sum or index over t."
)


def as_floats(name: str, value: object) -> Array:
    """Return `value` as floats. NaN passes, since in a search it is only one failed trial."""
    if hasattr(value, "cut"):
        raise InputError(
            f"{name} is a fuzzy number; give a crisp one. "
            "In a model, read the inputs from x, not from self."
        )
    if type(value) in (float, int, np.ndarray) or isinstance(value, np.generic):
        array = np.asarray(value)
        if array.dtype.kind in "biuf" and array.size:
            return array.astype(float, copy=False)
    return as_array(name, value, finite=False)


@dataclass(frozen=True)
class Rate:
    """A `function` of time with a `typical` value, which shows its items' shape; or a constant."""

    name: str
    function: Callable[[Array], ArrayLike] | None
    typical: Array

    @classmethod
    def read(cls, name: str, given: RateLike, early: Array, late: Array) -> "Rate":
        """Read what the user gave. A function must give the same at two times together as apart."""
        if not callable(given):
            return cls(name, None, as_floats(name, given))
        first, last = _call(name, given, early), _call(name, given, late)
        shape = common_shape({"the phase": early.shape, name: first.shape})
        times, apart = np.empty((2, 2, *shape))
        times[0], times[1], apart[0], apart[1] = early, late, first, last
        together = _call(name, given, times)
        if together.shape not in (times.shape, first.shape) or _differ(together, apart):
            raise InputError(f"{name} merges its times, or changes from call to call; {_CURE}")
        return cls(name, given, first)

    def at(self, times: Array) -> Array:
        """Return the values at `times`, in a shape that broadcasts with them."""
        return self.typical if self.function is None else _call(self.name, self.function, times)


def _differ(together: Array, apart: Array) -> bool:
    with np.errstate(invalid="ignore"):
        return bool((np.abs(together - apart) > 1e-6 * np.abs(apart).sum(axis=0)).any())


def _call(name: str, function: Callable[[Array], ArrayLike], times: Array) -> Array:
    try:
        with np.errstate(all="ignore"):
            values = function(times)
    except InputError:
        raise
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name} failed on an array of times ({error}); {_CURE}") from error
    return as_floats(f"The value of {name}", values)
