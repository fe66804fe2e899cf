"""A triangle for each item, from a run of columns of past periods."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array, InputError
from fuzzyinv.reading.cells import as_text
from fuzzyinv.sheets.options import find_column

NONE_SOLD = re.compile(r"\s*[$€£]?\s*[-–—]\s*[$€£]?\s*")  # how an accountant's format shows 0
# Models need a demand above zero. This share of the greatest is zero to nine digits.
_NEXT_TO_NOTHING = 1e-10


def find_periods(sheet: pd.DataFrame, name: str, run: Any) -> range:
    """Return the positions from the first to the last header of `run`, a pair or FIRST:LAST."""
    if isinstance(run, str) and ":" in run:
        # A header may hold a colon too.
        pairs = [(run[: colon.start()], run[colon.end() :]) for colon in re.finditer(":", run)]
        headers = {as_text(header).strip() for header in sheet.columns}
        run = next((pair for pair in pairs if headers.issuperset(pair)), pairs[0])
    if isinstance(run, tuple | list) and len(run) == 2:
        first, last = sorted(find_column(sheet, header) for header in run)
        if first < last:
            return range(first, last + 1)
    raise InputError(
        f"The history of {name} is {run!r}; give the headers of the first and the last of two or "
        f"more periods, as in --history {name}=Jan:Dec."
    )


def triangles(periods: Array, by_regret: bool) -> Array:
    """Return the least, the median and the greatest of each row, leaving out its blanks.

    Zero cannot be the likely demand, so the mean stands in for such a median. Regret is a ratio
    to the least cost, which is zero without demand, so it looks no lower than the least sale.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a row of blanks gives blanks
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


def summed_period(periods: Array) -> int | None:
    """Return a column that adds up some before it in every row, as a quarter does its months."""
    sample = np.nan_to_num(periods[:20])
    if np.count_nonzero(sample.any(axis=1)) < 3:
        return None
    for column in range(2, sample.shape[1]):
        sums = np.cumsum(sample[:, column - 1 :: -1], axis=1)
        equal = np.asarray(np.isclose(sums, sample[:, [column]]).all(axis=0))
        if equal.any() and not equal[0] and np.count_nonzero(sample[:, column]) > 2:
            return column
    return None
