"""Keep a percentage from passing for money or goods, and 18 from passing for 18%."""

import re

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.reading.numbers import Numbers
from fuzzyinv.sheets.hints import says_per_cent
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.options import bare_rate_cure, is_rate


def check(items: Items, read: dict[int, Numbers]) -> None:
    """Refuse the percentages that stand for amounts, and the rates that lack their sign."""
    periods = [(name, at) for name, run in items.places.periods.items() for at in run]
    for column, at in [*items.places.columns.items(), *periods]:
        if at in read and items.options.holds(column):
            _refuse_percentages(items, column, at, read[at])
        elif at in read and is_rate(name := items.options.input_of(column)):
            _refuse_bare_rates(items, name, at, read[at])


def _refuse_percentages(items: Items, column: str, at: int, numbers: Numbers) -> None:
    header, options, good = items.header(at), items.options, items.good()
    shown = numbers.percentages & good
    # A header such as "Demand +10%" tells of a change, and a scale says that the user knows.
    named = says_per_cent(header) and not re.search(r"\d\s*%", header)
    named &= options.input_of(column) not in options.scale
    if named or (shown.any() and (shown == good).all()):
        cure = options.percentage_cure(column, header)
        raise InputError(f"The column {header!r} holds percentages, but {cure}")
    for row in np.flatnonzero(shown).tolist():
        share = f"{100 * numbers.values[row]:.12g}%"
        numbers.faults[row] = f"is {share}, but {options.percentage_cure(column)}"
        # As text, it is still refused after a result is saved as CSV.
        if not isinstance(items.sheet.iloc[row, at], str):
            items.respelled[row, at] = share


def _refuse_bare_rates(items: Items, name: str, at: int, numbers: Numbers) -> None:
    bare = items.good() & ~np.isnan(numbers.values) & ~numbers.percentages
    if name in items.options.scale:
        return
    doubtful = bare & (numbers.values > 1)
    if says_per_cent(items.header(at)):
        doubtful = bare & doubtful.any()  # beside 25, a 0.8 is in per cent too
        items.note(
            bare & ~doubtful, f"{items.header(at)!r} is read as a fraction, where 1 is 100%."
        )
    for row in np.flatnonzero(doubtful).tolist():
        numbers.faults[row] = bare_rate_cure(name, numbers.values[row])
