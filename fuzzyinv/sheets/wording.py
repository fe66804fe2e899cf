"""What a sheet says in words about its numbers.

An input's header may hold only words that we understand. Any other word there, and a unit that
is named anywhere else, needs the planner's say.
"""

import re

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import Cells, as_text, is_blank
from fuzzyinv.reading.headers import key, words
from fuzzyinv.reading.numbers import Numbers
from fuzzyinv.sheets import periods
from fuzzyinv.sheets.items import Items, quoted
from fuzzyinv.sheets.matching import synonyms
from fuzzyinv.sheets.record import Record

_HARMLESS = """
    a of in per the for by to unit units each ea pc pcs piece pieces item qty quantity no total avg
    average mean likely expected estimated est planned forecast current today standard std net fy
    calendar supplier vendor customer purchase inventory stock lot size rate fixed target % pct
    percent last past next rolling every usd eur gbp chf inr jpy cny cad aud rs kr
"""
_PLAIN = {*_HARMLESS.split(), *periods.WORDS}
_SIZE = re.compile(r"(?<![\d.,])(?<!\d')000s?\b|\b(thousands|millions|lakhs)\b", re.IGNORECASE)
_PRICE_UNIT = re.compile(r"pe|per|preiseinheit|(price|pricing|cost)(units?|per|qty|quantity|basis)")


def unknown_words(name: str, header: str) -> list[str]:
    """Return the words and numbers in an input's header that we do not understand."""
    if len(header) <= 2 or key(header) == key(name):
        return []
    # A symbol, a year and a change such as +10% leave the measure as it is.
    rest = periods.COUNTED.sub(
        " ", re.sub(r"^[a-jA-J]\b|(?<!\d)20\d\d(?!\d)|\d+ ?%|\.", "", header)
    )
    understood = {*_PLAIN, *periods.COUNTS, *synonyms(name)}
    return re.findall(r"\d+", rest) + [word for word in words(rest) if word not in understood]


def check_headers(items: Items) -> None:
    """Refuse a header that may change what its numbers mean, until a scale speaks for it."""
    for name in dict.fromkeys(map(items.options.input_of, items.numbers)):
        for header in items.headers_of(name) if name not in items.options.scale else ():
            is_name = header.isalpha() and len(words(header)) == 1  # in any language
            for word in () if is_name else unknown_words(name, header):
                raise InputError(
                    f"The header {header!r} holds {word!r}, which may change what its numbers "
                    f"mean. {_ask_for_scale(name)}"
                )


def _ask_for_scale(name: str) -> str:
    return (
        f"Add --scale {name}=1000 if they are thousands, --scale {name}=1/100 if they are cents or "
        f"for 100 pieces, or --scale {name}=1 if they are right as they stand. Convert any other "
        "measure, such as cases or money for pieces, in the sheet."
    )


def remarks(items: Items, read: dict[int, Numbers]) -> list[str]:
    """Return what titles, the tab, footnotes, number formats and columns of units say."""
    wordy = np.isnan([column.values for column in read.values()]).all(axis=0)  # rows of no number
    saved, kept = Record.of(items.sheet).saved, set(map(key, items.options.keep))
    texts = [*map(" ".join, saved.titles), *saved.worksheets[:1]]
    texts += [
        " ".join(map(as_text, row))
        for row in items.sheet.iloc[np.flatnonzero(wordy)].to_numpy(object)
    ]
    if not items.options.scale and (sized := next(filter(_SIZE.search, texts), None)):
        raise InputError(
            f"The sheet says {sized.strip()!r} of some numbers. {_ask_for_scale('NAME')}"
        )
    for at, header in enumerate(map(items.header, range(items.sheet.shape[1]))):
        if at in read and saved.formats:
            usual = saved.formats.get(header, "")
            texts += {getattr(cell, "number_format", usual) for cell in items.cells(at)}
        elif at not in read and key(header) not in kept:
            texts += _column_of_units(items, header, items.cells(at)[~wordy])
    return texts


def _column_of_units(items: Items, header: str, cells: Cells) -> list[str]:
    """Return the period that all of a column's cells name. Refuse a unit that varies by row."""
    keep = f"If it is no input's unit, add --keep {quoted(header)}."
    is_price_unit = "unit_cost" in items.numbers and _PRICE_UNIT.fullmatch(key(header))
    if is_price_unit and any(re.search(r"\d\d|[2-9]", as_text(cell)) for cell in cells):
        raise InputError(
            f"By the column {header!r}, some prices are for several pieces; divide those by it, "
            f"and delete it. {keep}"
        )
    named = set()
    for text in (as_text(cell) for cell in cells if not is_blank(cell)):
        period = periods.named_in(text) if _PLAIN.issuperset(words(text)) else None
        if period not in periods.IN_A_YEAR:
            period = periods.foreign_in(text)
        if not period:
            return []
        named.add(period)
    if len(named) > 1:
        raise InputError(
            f"The column {header!r} gives the rows different units of time; convert them to one, "
            f"or put each in a sheet of its own. {keep}"
        )
    return [f"{header}: {period}" for period in named]
