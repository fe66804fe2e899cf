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
    """Call a cost or a profit. On trial it is `worst` where it needs a stock that passes zero.

    A cost that is written by cases may make such a stock in a case that does not apply.
    """
    marked: list[Mask] = []
    token = _OVERDRAWN.set(marked)
    try:
        values = objective(*arguments)
    finally:
        _OVERDRAWN.reset(token)
    if marked and not is_on_trial():
        with on_trial():
            is_needed = ~np.isfinite(overdrawn_as(worst, objective, *arguments))
        return objective(*arguments) if is_needed.any() else values  # which raises, and says why
    for entries in marked if isinstance(values, np.ndarray) else ():
        # A stock may have leading axes of its own, such as one of products.
        overdrawn = entries.any(axis=tuple(range(entries.ndim - values.ndim)))
        values = np.where(overdrawn & np.isnan(values), worst, values)
    return values


def must_fail(overdrawn: Mask) -> bool:
    """Tell `overdrawn_as` of the stocks that pass zero, and say whether they are to fail now.

    In a constraint on trial they do not: a level below zero shows a search how far off it is.
    """
    if (marked := _OVERDRAWN.get()) is None:
        return not is_on_trial()
    marked.append(overdrawn)
    return is_on_trial()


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
