"""Judge one printed cell against the values recomputed for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

Rounding: TypeAlias = Literal["nearest", "truncate", "up"]
Verdict: TypeAlias = Literal["match", "explained", "near", "unexplained", "blank"]

BLANK = "-"
_NEAR = 0.01
# A value that is exactly on an edge, such as 8100, may be computed as 8099.999999999999.
_ROUNDOFF = 1e-13
_ROUND: dict[Rounding, Callable[[float], int]] = {
    "nearest": lambda size: math.floor(size * (1 + _ROUNDOFF) + 0.5),
    "truncate": lambda size: math.floor(size * (1 + _ROUNDOFF)),
    "up": lambda size: math.ceil(size * (1 - _ROUNDOFF)),
}


@dataclass(frozen=True)
class Reading:
    """The values recomputed for a cell, without looking at what it prints.

    Attributes
    ----------
    published
        From the printed equations; None where they give no value.
    as_computed
        From the authors' apparent arithmetic. For a blank cell, the value that we supply.
    rounding
        How the paper shortens this cell.
    causes
        The named slips, or the repair, by which `as_computed` differs from `published`.
    """

    published: float | None
    as_computed: float
    rounding: Rounding
    causes: tuple[str, ...] = ()


def decimals(printed: str) -> int:
    """Return the number of digits after the decimal point."""
    return len(printed.partition(".")[2])


def agrees(printed: str, value: float | None, rounding: Rounding) -> bool:
    """Say whether `value`, shortened by the rule, gives the printed digits.

    Examples
    --------
    >>> agrees("523.26", 523.268, "truncate"), agrees("523.26", 523.268, "nearest")
    (True, False)
    """
    if value is None or not math.isfinite(value):
        return False
    digits = _ROUND[rounding](abs(value) * 10 ** decimals(printed))
    return math.copysign(digits, value) == int(printed.replace(".", ""))


def judge(printed: str, reading: Reading) -> Verdict:
    """Return the first verdict that holds."""
    if printed == BLANK:
        return "blank"
    if agrees(printed, reading.published, reading.rounding):
        return "match"
    if reading.causes and agrees(printed, reading.as_computed, reading.rounding):
        return "explained"
    if abs(reading.as_computed - float(printed)) <= _NEAR * abs(float(printed)):
        return "near"
    return "unexplained"
