"""What happens when a phase cannot be integrated: an error, or during a search a NaN."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fuzzyinv.checks import InputError

Mask: TypeAlias = NDArray[np.bool_]

_ON_TRIAL = ContextVar("on_trial", default=False)
_OVERDRAWN: ContextVar[list[Mask] | None] = ContextVar("overdrawn", default=None)


@contextmanager
def on_trial(active: bool = True) -> Iterator[None]:
    """Let the phases and integrals that are made inside fail quietly, entry by entry.

    A search tries policies that a constraint may rule out. An entry that runs backwards,
    overflows or has a rate that is not finite then comes out as NaN, and one that does not reach
    full accuracy as the best estimate. Mistakes that are not about values still raise.
    """
    token = _ON_TRIAL.set(active)
    try:
        yield
    finally:
        _ON_TRIAL.reset(token)


def is_on_trial() -> bool:
    """Say whether `on_trial` is in force."""
    return _ON_TRIAL.get()


def overdrawn_as(worst: float, objective: Callable[..., Any], *arguments: Any) -> Any:
    """Call a cost or a profit. On trial it is `worst` where it needs a stock that passes zero."""
    marked: list[Mask] = []
    token = _OVERDRAWN.set(marked)
    try:
        values = objective(*arguments)
    finally:
        _OVERDRAWN.reset(token)
    for entries in marked if isinstance(values, np.ndarray) else ():
        # A stock may have leading axes of its own, such as one of products.
        overdrawn = entries.any(axis=tuple(range(entries.ndim - values.ndim)))
        values = np.where(overdrawn & np.isnan(values), worst, values)
    return values


def report_overdrawn(entries: Mask) -> Mask:
    """Tell `overdrawn_as` of the stocks that pass zero on trial, and return those that fail.

    Outside it none fails: in a constraint, a level below zero shows a search how far off it is.
    """
    if (marked := _OVERDRAWN.get()) is None:
        return np.zeros((), bool)
    marked.append(entries)
    return entries


class PhaseError(InputError):
    """A phase or an integral that cannot be computed.

    Its arguments are the subject ("The phase"), and the rest of the message.
    """

    def __str__(self) -> str:
        return " ".join(self.args)

    def named(self, name: str) -> "PhaseError":
        """Return the error with the phase's name, unless it has one or is about an integral."""
        subject, rest = self.args
        return PhaseError(phase_called(name) if subject == phase_called(None) else subject, rest)


def phase_called(name: str | None) -> str:
    """Return the subject of a message about a phase."""
    return "The phase" if name is None else f"The phase {name!r}"
