"""A triangle for each item, from a run of columns of past periods."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text, is_blank
from fuzzyinv.reading.numbers import Numbers
from fuzzyinv.sheets.items import Items, find_column, quoted
from fuzzyinv.sheets.periods import first_gap, month_of, month_steps
from fuzzyinv.sheets.totals import is_summary

_NONE_SOLD = re.compile(r"\s*[$€£]?\s*[-–—]\s*[$€£]?\s*")  # how an accountant's format shows 0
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
    check_periods(name, [headers[at] for at in places], "column")
    return places


def continued(sheet: pd.DataFrame, name: str, run: str) -> tuple[Any, Any]:
    """Return the ends of a `run`, moved out to take in any periods that were added to it."""
    places = find_periods(sheet, name, run)
    forms = [_form(as_text(header)) for header in sheet.columns]
    alike = [at for at, form in enumerate(forms) if at in places or form == forms[places[0]]]
    return sheet.columns[alike[0]], sheet.columns[alike[-1]]


def _form(header: str) -> list[str]:
    """Return a header's words and signs, with any month or number as a placeholder."""
    parts = re.findall(r"\d+|[^\W\d_]+|[^\w\s./-]", header.casefold())
    return ["9" if p.isdecimal() else p if month_of(p) is None else "Jan" for p in parts]


def check_periods(name: str, labels: Sequence[str], part: str) -> None:
    """Refuse a history unless its periods are alike, each is there once, and none is missing.

    Each is a `part` of the sheet: a row or a column.
    """
    forms = list(map(_form, labels))
    # Of words in a language that we do not know, only the count can be compared.
    is_known = forms[0] == forms[-1] or "9" in forms[0] or month_steps(labels[:2])
    seen = set()
    for label, form in zip(labels, forms, strict=True):
        if (form != forms[0] if is_known else len(form) != len(forms[0])) or is_summary(label):
            raise InputError(
                f"The {part} {label!r} stands in the history of {name}, but is no period like the "
                "others. Move it out or, if it is a period, rename it."
            )
        if label in seen:
            raise InputError(f"The history of {name} has {label!r} twice; add up or rename those.")
        seen.add(label)
    if gap := first_gap(labels):
        raise InputError(
            f"The history of {name} goes from {gap[0]!r} to {gap[1]!r}, so it has no equal periods "
            f"in a row. Add a {part} for each missing one, with 0 for no sales or a blank if they "
            "are unknown. Add up single sales by week or by month, and write a date as 2027-01-31."
        )


def add_triangles(items: Items, read: dict[int, Numbers]) -> None:
    """Give each row the least, the median and the greatest of its periods, or only their mean.

    Zero cannot be the likely demand, so the mean stands in for such a median. Regret is a ratio
    to the least cost, which is zero without demand, so it looks no lower than the least sale.
    """
    for name, run in items.periods.items():
        for at in run:
            _read_zeros(items, at, read[at])
        table = np.column_stack([read[at].values for at in run])
        with warnings.catch_warnings(action="ignore"):  # a row of blanks gives blanks
            low, high = np.nanmin(table, axis=1), np.nanmax(table, axis=1)
            median, mean = np.nanmedian(table, axis=1), np.nanmean(table, axis=1)
        likely = items.numbers[name] = np.where((median == 0) | items.options.mean, mean, median)
        if not items.options.mean:
            least_sale = np.where(table > 0, table, np.inf).min(axis=1)
            by_regret = items.options.criterion == "minimax_regret"
            floor = np.minimum(least_sale if by_regret else _NEXT_TO_NOTHING * high, likely)
            items.numbers |= {f"{name}_low": np.where(low == 0, floor, low), f"{name}_high": high}
            items.note(likely > median, f"the median {name} is 0, so the mean stands in.")


def check(items: Items, read: dict[int, Numbers]) -> None:
    """Record the blanks whose meaning is not known."""
    for name, run in items.periods.items():
        blank = np.isnan([read[at].values for at in run]).T
        for row in np.flatnonzero(blank.any(axis=1) & items.good()).tolist():
            first = items.header(run[blank[row].argmax()])
            if not blank[row].all() and not items.options.blanks:
                cure = "add --blanks zero if a blank means no sales, or --blanks skip if unknown"
                items.blame(row, name, f"is blank in {first}; {cure}.")
            elif blank[row].all() and name in items.options.required:
                items.blame(row, name, "is blank; give at least one period.")


def _read_zeros(items: Items, at: int, period: Numbers) -> None:
    """Read the periods of no sales, and refuse those of fewer."""
    cells = items.cells(at)
    if items.options.blanks == "zero":
        period.values[list(map(is_blank, cells))] = 0
    for row in [row for row in period.faults if _NONE_SOLD.fullmatch(str(cells[row]))]:
        period.values[row] = 0
        del period.faults[row]
    for row in np.flatnonzero(period.values < 0).tolist():
        cure = "take a return off the period of its sale, or write 0"
        period.faults[row] = f"is {period.values[row]:.12g}; {cure}."
