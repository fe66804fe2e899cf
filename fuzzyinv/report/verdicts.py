"""Judge one printed cell against the values recomputed for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

Rounding: TypeAlias = Literal["nearest", "truncate", "up"]
Verdict: TypeAlias = Literal["match", "explained", "near", "unexplained", "blank"]

BLANK = "-"
RULES: tuple[Rounding, ...] = ("nearest", "truncate", "up")
_NEAR = 0.01
# A value that is exactly on an edge, such as 8100, may be computed as 8099.999999999999.
_ROUNDOFF = 1e-13
_ROUND: dict[str, Callable[[float, float], list[int]]] = {
    # Programs differ on a value that lies halfway, so it may go either way.
    "nearest": lambda size, slack: [math.floor(size + slack + 0.5), math.ceil(size - slack - 0.5)],
    "truncate": lambda size, slack: [math.floor(size + slack)],
    "up": lambda size, slack: [math.ceil(size - slack)],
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
    assumed
        Whether the paper withholds this cell's inputs, so that agreement would prove nothing.
    places
        The decimals that the paper keeps, where it pads them with zeros.
    """

    published: float | None
    as_computed: float
    rounding: Rounding
    causes: tuple[str, ...] = ()
    assumed: bool = False
    places: int | None = None


def decimals(printed: str) -> int:
    """Return the number of digits after the decimal point, less any exponent."""
    digits, _, exponent = printed.partition("e")
    return len(digits.partition(".")[2]) - int(exponent or 0)


def agrees(printed: str, value: float | None, rounding: Rounding) -> bool:
    """Say whether `value`, shortened by the rule, gives the printed digits.

    Examples
    --------
    >>> agrees("523.26", 523.268, "truncate"), agrees("523.26", 523.268, "nearest")
    (True, False)
    """
    size = math.inf if value is None else abs(value) * 10.0 ** min(decimals(printed), 300)
    if value is None or not math.isfinite(size):
        return False
    # Allow for floating-point error, but never for a noticeable part of the last digit.
    slack = min(size * _ROUNDOFF, 1e-3)
    digits = [math.copysign(each, value) for each in _ROUND[rounding](size, slack)]
    return float(printed.partition("e")[0].replace(".", "")) in digits


def judge(printed: str, reading: Reading) -> Verdict:
    """Return the first verdict that holds."""
    if printed == BLANK:
        return "blank"
    if reading.assumed:
        return "unexplained"
    if reading.places is not None:
        whole, _, fraction = printed.partition(".")
        printed = f"{whole}.{fraction[: reading.places]}{fraction[reading.places :].rstrip('0')}"
    if agrees(printed, reading.published, reading.rounding):
        return "match"
    if reading.causes and agrees(printed, reading.as_computed, reading.rounding):
        return "explained"
    if abs(reading.as_computed - float(printed)) <= _NEAR * abs(float(printed)):
        return "near"
    return "unexplained"
