"""Keep a percentage from passing for money or goods, and 18 from passing for 18%."""

import math
import re
import warnings

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.reading.numbers import Numbers
from fuzzyinv.sheets.hints import says_per_cent
from fuzzyinv.sheets.items import Items

_RATES = ("holding_rate", "deterioration_rate")


def check(items: Items, read: dict[int, Numbers]) -> None:
    """Refuse the percentages that stand for amounts, and query the rates that lack their sign."""
    periods = [(name, at) for name, run in items.places.periods.items() for at in run]
    for column, at in [*items.places.columns.items(), *periods]:
        if at in read and items.options.unit(column):
            _refuse(items, column, at, read[at])
    for name, values in items.numbers.items():
        if name.endswith(_RATES) and not _is_in_hundredths(items.options.scale.get(name)):
            at = items.places.columns.get(name, -1)
            bare = items.good() & ~np.isnan(values) & ~(at in read and read[at].percentages)
            if at in read and says_per_cent(items.header(at)) and bare.any():
                _query_header(name, items.header(at), values[bare].max())
            elif (large := np.logical_and(bare, values > 1)).any():
                rate = values[large][0]
                items.note(
                    large,
                    f"{name} is {rate:g}, which is {100 * rate:g}%. If you meant {rate:g}%, write "
                    f"that, or add --scale {name}=1/100.",
                )


def _refuse(items: Items, column: str, at: int, numbers: Numbers) -> None:
    header, options, good = items.header(at), items.options, items.good()
    shown = numbers.percentages & good
    # A header such as "Demand +10%" tells of a change, and a scale says that the user knows.
    named = says_per_cent(header) and not re.search(r"\d\s*%", header)
    named &= options.vertices.get(column, column) not in options.scale
    if named or (shown.any() and (shown == good).all()):
        cure = options.percentage_cure(column, header)
        raise InputError(f"The column {header!r} holds percentages, but {cure}")
    for row in np.flatnonzero(shown).tolist():
        share = f"{100 * numbers.values[row]:.12g}%"
        numbers.faults[row] = f"is {share}, but {options.percentage_cure(column)}"
        # As text, it is still refused after a result is saved as CSV.
        if not isinstance(items.sheet.iloc[row, at], str):
            items.respelled[row, at] = share


def _is_in_hundredths(factor: float | None) -> bool:
    """Say whether a scale settles a rate's unit: 1 does, and so do 1/100 and 1/1200."""
    if factor is None:
        return False
    return factor == 1 or math.isclose(0.01 / factor, round(0.01 / factor))


def _query_header(name: str, header: str, largest: float) -> None:
    cure = f"If {largest:g} means {largest:g}%, add --scale {name}=1/100"
    if largest > 1:
        raise InputError(f"The column {header!r} has no per cent signs. {cure}.")
    warnings.warn(
        f"In the column {header!r}, {largest:g} is read as {100 * largest:g}%. {cure}.",
        stacklevel=5,
    )
