"""What a sheet says in words about its numbers.

An input's header may hold only words that we understand. Any other word there, and a unit that
is named anywhere else, needs the planner's say.
"""

import re

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import Cells, as_text, is_blank
from fuzzyinv.reading.headers import key, words
from fuzzyinv.reading.numbers import RATES, Numbers, currencies
from fuzzyinv.sheets import periods
from fuzzyinv.sheets.items import Items, quoted
from fuzzyinv.sheets.matching import meant, synonyms
from fuzzyinv.sheets.options import LEAD_TIME, SERVICE_LEVEL
from fuzzyinv.sheets.record import Record

_HARMLESS = """
    a of in per the for by to unit units each ea pc pcs piece pieces item qty quantity no total avg
    average mean likely expected estimated est planned forecast current today standard std net fy
    calendar supplier vendor customer purchase inventory stock lot size rate fixed target % pct
    actual actuals fcst shipped shipments issued issues ordered volume
    percent last past next rolling every moving landed fob ex excl vat sum act history
"""
_PLAIN = {*_HARMLESS.split(), *periods.WORDS}
_PER_MANY = re.compile(r"\bper (10+|1[,.]000|hundred|thousand)\b", re.IGNORECASE)
_SIZE = re.compile(
    rf"(?<![\d.,])(?<!\d')000s?\b|\b(thousands|millions|lakhs|pence|cents)\b|{_PER_MANY.pattern}"
    r"|\bk ?(units|pcs|usd|eur|gbp)\b|[$€£]k\b|\bk[$€£]|\bper (case|carton|box|pack|dozen)\b"
    r"|\b(sales|demand|usage|consumption)[ (,]+(in )?([$€£]|(value|usd|eur|gbp|dollars|euros)\b)"
    r"|\b(revenues?|cumulative)\b",
    re.IGNORECASE,
)
_PRICE_UNIT = re.compile(
    r"pe|per|preiseinheit|(price|pricing|prc|cost)(units?|uo?m|per|qty|quantity|basis)"
)
_NO_AMOUNTS = (*RATES, LEAD_TIME, SERVICE_LEVEL)  # never in thousands or in cents
_TAKINGS = {"revenue", "revenues", "turnover", "umsatz"}
_LETTERS = {period[0]: period for period in periods.IN_A_YEAR}
# What names a period of a history, month names apart.
_PERIOD = re.compile(
    r"(?<![^\W\d_])[^\W\d_]{1,3}[ ._-]*\d\d?(?!\d)"  # KW 1
    r"|^[^\W\d_]+[ ._-]*\d\d?$"  # Semaine 1
    r"|(?<!\d)((19|20)\d\d(\d\d){0,2}|\d\d?)(?!\d)|\bw/[bce]\b|[年月日週周第]",
    re.IGNORECASE,
)


def unknown_words(name: str, header: str) -> list[str]:
    """Return the words and numbers in an input's header that we do not understand."""
    if len(header) <= 2 or key(header) == key(name):
        return []
    # A symbol, a year and a change such as +10% leave the measure as it is.
    rest = periods.COUNTED.sub(
        " ", re.sub(r"^[a-jA-J]\b|(?<!\d)20\d\d(?!\d)|\d+ ?%|\.", "", header)
    )
    understood = {*_PLAIN, *periods.COUNTS, *synonyms(name)}
    others = [word for word in words(rest) if word not in understood and not currencies(word)]
    return re.findall(r"\d+", rest) + others


def check_headers(items: Items) -> None:
    """Refuse a header that may change what its numbers mean, until a scale speaks for it."""
    for name in dict.fromkeys(map(items.options.input_of, items.numbers)):
        if name in items.options.scale:
            continue
        if name in items.periods and not items.stacked:
            labels = list(map(items.header, items.periods[name]))
            unknown = {labels[0]: _beside_periods(name, labels)}
        else:
            unknown = {h: unknown_words(name, h) for h in items.headers_of(name) if not _is_name(h)}
        for header, found in unknown.items():
            if found:
                raise InputError(
                    f"The header {header!r} holds {found[0]!r}, which may change what its numbers "
                    f"mean. {_ask_for_scale(name)}"
                )


def _is_name(header: str) -> bool:
    """Say whether a header is one word, in any language, and none that is known to mean money."""
    return header.isalpha() and len(words(header)) == 1 and key(header) not in _TAKINGS


def _beside_periods(name: str, labels: list[str]) -> list[str]:
    """Return the unknown words and numbers that all of a history's headers add to their periods."""
    rests = [_PERIOD.sub(" ", label) for label in labels]
    first, *others = [re.findall(r"\d+", rest) + words(rest) for rest in rests]
    understood = {*_PLAIN, *periods.NOUNS, *periods.BESIDE, *synonyms(name)}
    shared = [word for word in first if all(word in each for each in others)]
    return [word for word in shared if word not in understood and periods.month_of(word) is None]


def concerned(text: str, names: list[str]) -> list[str]:
    """Return the inputs that a remark may be about: those that it names, or else all."""
    text = " ".join("demand" if word in _TAKINGS else word for word in words(text))
    named = [name for name in names if meant(text, [name], loosely=True)] or names
    return named + [name for name in names if name.endswith("cost") and "cost" in text]


def _ask_for_scale(name: str) -> str:
    return (
        f"Add --scale {name}=1000 if 1 stands for 1,000; --scale {name}=1/100 if they are cents or "
        f"prices for 100 pieces, and 1/1000 for 1,000 pieces; or --scale {name}=1 if they are "
        "right as they stand. Convert any other measure, such as cases, money or running totals, "
        "in the sheet."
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
    amounts = [k for k in map(items.input_at, read) if not k.endswith(_NO_AMOUNTS)]
    for text in filter(_SIZE.search, texts):
        for name in (k for k in concerned(text, amounts) if k not in items.options.scale):
            raise InputError(
                f"The sheet says {text.strip()!r}, which may change what the numbers of {name} "
                f"mean. {_ask_for_scale(name)}"
            )
    for at, header in enumerate(map(items.header, range(items.sheet.shape[1]))):
        if at in read and saved.formats:
            usual = saved.formats.get(header, "")
            styles = {getattr(cell, "number_format", usual) for cell in items.cells(at)}
            texts += _one_period(header, set().union(*map(periods.all_in, styles)))
            texts += filter(periods.foreign_in, styles)
        elif at not in read and key(header) not in kept:
            texts += _column_of_units(items, header, items.cells(at)[~wordy])
    return texts


def _column_of_units(items: Items, header: str, cells: Cells) -> list[str]:
    """Return the period that all of a column's cells name. Refuse a unit that varies by row."""
    keep = f"If it is no input's unit, add --keep {quoted(header)}."
    if "unit_cost" in items.numbers and _counts_pieces(header, list(map(as_text, cells))):
        raise InputError(
            f"By the column {header!r}, some prices are for several pieces; divide those by it, "
            f"and delete it. {keep}"
        )
    # Under other headers, M and W may be metres and watts.
    letters = _LETTERS if {"lt", "lead", "leadtime", "time", "period"} & {*words(header)} else {}
    named = set()
    for text in (as_text(cell).replace("(s)", "") for cell in cells if not is_blank(cell)):
        is_plain = all(word in _PLAIN or currencies(word) for word in words(text))
        period = periods.named_in(text) if is_plain else letters.get(key(text))
        if period not in periods.IN_A_YEAR:
            period = periods.foreign_in(text)
        if not period:
            return []
        named.add(period)
    return _one_period(header, named, keep)


def _counts_pieces(header: str, texts: list[str]) -> bool:
    """Say whether a column tells that some prices are for several pieces."""
    if _PRICE_UNIT.fullmatch(key(header)):
        # The 2 of a square metre is no count, but C and M may be Roman numerals.
        return bool(re.search(r"\d\d|(?<![mM])[2-9]|hundred|thousand|\b[CM]\b", " ".join(texts)))
    return any(map(_PER_MANY.match, [header, *texts]))


def _one_period(header: str, named: set[str], cure: str = "") -> list[str]:
    """Return a remark on a column's period, unless its rows have several."""
    if len(named) > 1:
        raise InputError(
            f"The column {header!r} gives the rows different units of time; convert them to one, "
            f"or put each in a sheet of its own. {cure}".strip()
        )
    return [f"{header}: {period}" for period in named]
