"""A paper's conclusion, and the comparisons of numbers that test it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.papers.data import Key

# Gives the cell at a table, row and column in one reading, or NaN if that reading lacks it.
Cells: TypeAlias = Callable[[str, str, str], float]
# The cells by the paper's equations and in the corrected model, keyed as in ``printed.csv``.
Results: TypeAlias = tuple[Mapping[Key, float], Mapping[Key, float]]

_SAME = 1e-7  # the corrected optima are proven to this share, so a smaller change is none


class Check(NamedTuple):
    """Whether one part of a conclusion is true, or None if a number is missing; and the numbers."""

    holds: bool | None
    numbers: str


@dataclass(frozen=True)
class Conclusion:
    """Something that a paper concludes, read in its most favourable sense.

    Attributes
    ----------
    claim, where
        The conclusion in our words, as plain text, and its place in the paper.
    test
        Returns a check for each of its parts. One test serves all three readings.
    note
        What else a reader should know of it in the paper's example, as plain text.
    obstacle
        Why it cannot be tested, if it cannot.
    """

    claim: str
    where: str
    test: Callable[[Cells], list[Check]] = lambda _: []
    note: str = ""
    obstacle: str = ""


def rises(what: str, before: float, after: float) -> Check:
    """Check that a result rises.

    Examples
    --------
    >>> rises("the cost", 7171.2583, 7171.2583)
    Check(holds=False, numbers='the cost stays at 7,171.26')
    """
    return _change(what, before, after, expected=1)


def falls(what: str, before: float, after: float) -> Check:
    """Check that a result falls."""
    return _change(what, before, after, expected=-1)


def stays(what: str, before: float, after: float) -> Check:
    """Check that a result does not change."""
    return _change(what, before, after, expected=0)


def exceeds(what: str, larger: float, smaller: float) -> Check:
    """Check that one number is above another. `what` names the two, as in "the two costs"."""
    return Check(
        rises(what, smaller, larger).holds,
        "{} are {} and {}".format(what, *_apart(larger, smaller)),
    )


def humps(costs: Any) -> float:
    """Count the places where a grid of costs bends downwards along an axis; NaN if it has gaps.

    Each axis must take even steps in one decision.

    Examples
    --------
    >>> humps([4, 1, 0, 1]), humps([4, 1, 2, 1])
    (0.0, 1.0)
    """
    if not np.isfinite(costs).all():
        return math.nan
    bends = (np.diff(costs, 2, axis) for axis in range(np.ndim(costs)))
    return float(sum((bend < -_SAME * np.abs(costs).min()).sum() for bend in bends))


def is_convex(what: str, count: float) -> Check:
    """Check that a cost has no `humps`."""
    if math.isnan(count):
        return Check(None, "")
    return Check(
        count == 0, f"{what} bends downwards at {int(count) or 'none'} of the points tried"
    )


def _change(what: str, before: float, after: float, expected: int) -> Check:
    if not (math.isfinite(before) and math.isfinite(after)):
        return Check(None, "")
    first, second = _apart(before, after)
    if math.isclose(before, after, rel_tol=_SAME):
        return Check(expected == 0, f"{what} stays at {first}")
    direction, verb = (1, "rises") if after > before else (-1, "falls")
    return Check(direction == expected, f"{what} {verb} from {first} to {second}")


def _apart(first: float, second: float) -> list[str]:
    """Write two numbers to six digits, or to nine if six would hide their difference."""
    is_hidden = f"{first:.6g}" == f"{second:.6g}" and not math.isclose(first, second, rel_tol=_SAME)
    rounded = (float(f"{value:.{9 if is_hidden else 6}g}") for value in (first, second))
    return [f"{value:z,.15g}".replace("-", "−") for value in rounded]
