"""A triangle for each item, from a run of columns of past periods."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array, InputError
from fuzzyinv.reading.cells import as_text
from fuzzyinv.sheets.options import find_column, quoted
from fuzzyinv.sheets.periods import month_of, month_steps
from fuzzyinv.sheets.totals import is_summary

NONE_SOLD = re.compile(r"\s*[$€£]?\s*[-–—]\s*[$€£]?\s*")  # how an accountant's format shows 0
# Models need a demand above zero. This share of the greatest is zero to nine digits.
_NEXT_TO_NOTHING = 1e-10


def find_periods(sheet: pd.DataFrame, name: str, run: Any) -> range:
    """Return the positions from the first to the last header of `run`, a pair or FIRST:LAST."""
    headers = [as_text(header).strip() for header in sheet.columns]
    if isinstance(run, str) and ":" in run:
        # A header may hold a colon too.
        pairs = [(run[: colon.start()], run[colon.end() :]) for colon in re.finditer(":", run)]
        run = next((pair for pair in pairs if set(headers).issuperset(pair)), pairs[0])
    is_pair = isinstance(run, tuple | list) and len(run) == 2
    first, last = [find_column(sheet, header) for header in run] if is_pair else (0, 0)
    if first == last:
        raise InputError(
            f"The history of {name} is {run!r}; give the headers of the first and the last of two "
            f"or more periods, as in --history {name}=Jan:Dec. If each period is a row, add --by "
            "and the column that names the item."
        )
    places = range(min(first, last), max(first, last) + 1)
    if first > last and month_steps([headers[at] for at in places]) != {11}:
        alike = [header for header in headers if _form(header) == _form(headers[first])]
        example = f", as in --history {name}={quoted(f'{alike[0]}:{alike[-1]}')}" * (len(alike) > 1)
        raise InputError(
            f"{headers[first]!r} stands to the right of {headers[last]!r}; give the history from "
            f"its leftmost period to its rightmost{example}."
        )
    _refuse_strangers(name, [headers[at] for at in places])
    return places


def _form(header: str) -> list[str]:
    """Return a header's words and signs, with any month or number as a placeholder."""
    parts = re.findall(r"\d+|[^\W\d_]+|[^\w\s./-]", header.casefold())
    return ["9" if p.isdecimal() else p if month_of(p) is None else "Jan" for p in parts]


def _refuse_strangers(name: str, headers: Sequence[str]) -> None:
    """Refuse a column among the periods that is not headed like them, as "Jan $" or "Q1" is not."""
    first, *others = map(_form, headers)
    # Of words in a language that we do not know, only the count can be compared.
    is_known = first == others[-1] or "9" in first or month_steps(headers[:3])
    for header, form in zip(headers[1:], others, strict=True):
        if (form != first if is_known else len(form) != len(first)) or is_summary(header):
            raise InputError(
                f"The column {header!r} stands in the history of {name}, but is not headed like "
                f"{headers[0]!r}. Move it out of the run or, if it is a period, rename it."
            )


def triangles(periods: Array, by_regret: bool, mean: bool) -> Array:
    """Return the least, the median and the greatest of each row, leaving out its blanks.

    If only the `mean` is wanted, the low and the high are blank.
    Zero cannot be the likely demand, so the mean stands in for such a median. Regret is a ratio
    to the least cost, which is zero without demand, so it looks no lower than the least sale.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a row of blanks gives blanks
        if mean:
            blank = np.full(len(periods), np.nan)
            return np.stack([blank, np.nanmean(periods, axis=1), blank])
        low, likely = np.nanmin(periods, axis=1), np.nanmedian(periods, axis=1)
        high = np.nanmax(periods, axis=1)
        likely = np.where(likely == 0, np.nanmean(periods, axis=1), likely)
    least_sale = np.where(periods > 0, periods, np.inf).min(axis=1)
    floor = least_sale if by_regret else _NEXT_TO_NOTHING * high
    return np.stack([np.where(low == 0, np.minimum(floor, likely), low), likely, high])


def mostly_zero(periods: Array) -> Any:
    """Say which rows have sales, but a median of zero."""
    sold = (periods > 0).sum(axis=1)
    return (sold > 0) & ((periods == 0).sum(axis=1) > sold)
