"""The details of separate items: one number for each, with no rounding error posing as a value."""

import contextlib
from collections.abc import Callable, Iterable

import numpy as np

from fuzzyinv.checks import Array, InputError, Shape
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.fuzzy.cuts import expanded
from fuzzyinv.fuzzy.extremes import Point

_NUDGE = 1e-6
_LAST_DIGITS = 1e-10  # the share of a decision by which a search may stop short of a constraint


def by_item(details: Callable[[Point], Point], point: Point, shape: Shape) -> Point:
    """Return the details at a point, or refuse one that has several entries or merges the items."""
    values = details(point)
    for name in (name for name, value in values.items() if np.shape(value) != shape):
        try:
            values[name] = np.broadcast_to(values[name], shape)
        except ValueError:
            cure = "give each quantity an @fi.detail of its own"
            raise InputError(f"The detail {name} has several entries; {cure}.") from None
        for item in (0, -1):
            alone = details(
                {k: np.asarray(expanded(v, shape).flat[item]) for k, v in point.items()}
            )
            if not np.allclose(alone[name], values[name].flat[item], rtol=1e-6, atol=0):
                raise InputError(
                    f"The detail {name} gives an item another value among others than alone; "
                    "write np.maximum for np.max and + for np.sum."
                )
    return values


def without_noise(details: Callable[[Policy], Point], policy: Policy, real: Iterable[str]) -> Point:
    """Return the details, with 0 for one that the last digits of a `real` decision would make 0."""
    values: dict[str, Array] = details(policy)
    for decision in real if values else ():
        with contextlib.suppress(InputError):  # a detail may have no value beyond a constraint
            for name, nudged in details(
                policy | {decision: policy[decision] * (1 + _NUDGE)}
            ).items():
                noise = np.abs(nudged - values[name]) * _LAST_DIGITS / _NUDGE
                values[name] = np.where(np.abs(values[name]) < noise, 0.0, values[name])
    return values
