"""Read numbers as people type them, without guessing what 1,300 or 1.300 means."""

import datetime
import math
import re
import reprlib
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fuzzyinv.checks import Array, InputError, as_array
from fuzzyinv.reading.cells import Cells, Mask, is_blank, is_percentage

Key = TypeVar("Key")

RATES = ("holding_rate", "deterioration_rate")  # which people give in per cent
MARKS = {".": "point", ",": "comma"}
# A whole number; one whose point may mark thousands; and one whose point cannot.
_BARE = re.compile(r"(\d{1,99})|([1-9]\d{0,2}\.\d{3})|(\d{0,99}\.\d+)", re.ASCII)
_NARROW = str.maketrans("．，％－＋＄￥", ".,%-+$¥")  # as East Asian keyboards type them
_SPELLED = """
    USD $ US$, CAD $ C$ CA$, AUD $ A$ AU$, NZD $ NZ$, HKD $ HK$, SGD $ S$ SG$, TWD $ NT$, BRL $ R$,
    MXN $ MX$, ARS $, CLP $, COP $, EUR €, GBP £, CHF ₣, INR ₹ ₨ Rs, PKR ₨ Rs, JPY ¥, CNY ¥ RMB,
    SEK kr, NOK kr, DKK kr, PLN zł, CZK Kč, HUF, ZAR, AED
"""
# The spellings of each currency. A sign may stand for several.
_CURRENCIES = [set(each.split()) for each in _SPELLED.split(",")]
_NAMES = {name.casefold(): name for each in _CURRENCIES for name in sorted(each) if name.isalpha()}
_MONEY = rf"(?:[A-Z]{{0,2}}\$|[£¥￥\u20a0-\u20c0]|(?:Rs|kr|zł|Kč)\.|{'|'.join(_NAMES.values())})"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups of three, or India's 1,30,000. No grouped number starts with 0.
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<gap>[{other}'’\s])\d{{3}}(?:(?P=gap)\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    )
    return re.compile(
        rf"(?P<sign>[-+−]?)(?P<before>{_MONEY}\s*)?(?P<late_sign>[-−]?)(?=[{mark}]?\d)"
        rf"(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?"
        rf"(?:[eE](?P<power>[-+]?\d{{1,3}}))?(?P<after>\s*(?:%|{_MONEY}))?"
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def exactly(text: str, mark: str) -> Decimal | None:
    """Return the number that `text` is with this decimal mark, with the digits that it shows.

    >>> exactly("1.300,50 €", ","), exactly("18%", "."), exactly("1,30", ".")
    (Decimal('1300.50'), Decimal('0.18'), None)
    """
    match = PATTERNS[mark].fullmatch(text.strip().translate(_NARROW))
    if not match or (match["sign"] and match["late_sign"]) or "\n" in match["whole"]:
        return None
    sign = "-" if (match["sign"] or match["late_sign"]) in ("-", "−") else ""
    whole = "".join(filter(str.isdecimal, match["whole"]))
    power = int(match["power"] or 0) - 2 * match[0].endswith("%")
    return Decimal(f"{sign}{whole}.{match['fraction'] or ''}e{power}")


def parse(text: str, mark: str) -> float:
    """Return the number that `text` is with this decimal mark, or NaN if it is none."""
    number = exactly(text, mark)
    return float(number) if number is not None and math.isfinite(number) else math.nan


def has_two_readings(cell: Any) -> bool:
    """Say whether a cell's number depends on the decimal mark, as that of 1,300 does."""
    return isinstance(cell, str) and abs(parse(cell, ".") - parse(cell, ",")) > 0


def currencies(*texts: str) -> set[str]:
    """Return the currencies that cells, headers or number formats show: signs, and codes too.

    >>> sorted(currencies("5 EUR", "[$€-407]0.00", "Hours"))
    ['EUR', '€']
    """
    # A number format has dollar signs of its own.
    shown = re.sub(r"\[\$(?!\$)|_[$€]", "", " ".join(texts)).translate(_NARROW)
    found = re.findall(rf"(?<![^\W\d_]){_MONEY}(?![^\W\d_])", shown, re.IGNORECASE)
    return {_NAMES.get(name.casefold().rstrip("."), name.upper()) for name in found}


def two_currencies(shown: Collection[str]) -> list[str]:
    """Return two of the signs and codes that cannot be one currency. USD goes with $."""
    for pair in combinations(sorted(shown), 2):
        codes = [name for name in pair if re.fullmatch("[A-Z]{3}", name)]
        # A code that we do not list may go with any sign but the euro's, as EGP does with £.
        may_match = len(codes) == 1 and codes[0] not in _NAMES.values() and "€" not in pair
        if not may_match and not any(each.issuperset(pair) for each in _CURRENCIES):
            return list(pair)
    return []


class Numbers(NamedTuple):
    """A column's numbers, NaN where a cell is blank or has a fault."""

    values: Array
    faults: dict[int, str]  # by position
    percentages: Mask  # which were shown as such


def _readings(cells: Cells) -> dict[str, Any]:
    """Return the cells' values with each decimal mark, or NaN; and which show a "%"."""
    # Most cells are bare digits, and are read all at once.
    matches = (type(cell) is str and _BARE.fullmatch(cell) for cell in cells.tolist())
    kind = np.array([match.lastindex if match else 0 for match in matches], int)
    point, percentages = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    point[kind > 0] = cells[kind > 0].astype(float)
    comma = np.select([kind == 1, kind == 2], [point, np.round(1000 * point)], np.nan)
    both = cache(lambda text: (parse(text, "."), parse(text, ",")))
    for at, cell in zip(np.flatnonzero(kind == 0).tolist(), cells[kind == 0], strict=True):
        point[at], comma[at] = both(cell) if isinstance(cell, str) else [_typed(cell)] * 2
        percentages[at] = is_percentage(cell)
    return {".": point, ",": comma, "%": percentages}


def _typed(cell: Any) -> float:
    if isinstance(cell, float) and math.isfinite(cell):
        return cell
    try:
        return math.nan if (number := as_array("cell", cell)).ndim else float(number)
    except InputError:
        return math.nan


def read_numbers(
    cells: Mapping[Key, Cells | Sequence[Any]],
    decimal: str | None = None,
    usual: str | None = None,
    doubts: Collection[str] = (),
    cure: str = "name the decimal mark with --decimal . or --decimal ,",
) -> tuple[dict[Key, Numbers], str | None]:
    """Return each column's numbers, and the decimal mark if it is known.

    A sheet has one decimal mark: `decimal` if given, else the one that most cells show, else
    the one that is `usual` for its kind of file. Only `decimal` settles the texts in `doubts`.
    The fault of a cell that keeps two readings ends with `cure`.

    >>> columns, mark = read_numbers({"D": ["1.300", ""], "h": ["0,25", "9%"]})
    >>> columns["D"].values.tolist(), columns["h"].values.tolist(), mark
    ([1300.0, nan], [0.25, 0.09], ',')
    """
    columns = {name: np.asarray(column, object) for name, column in cells.items()}
    readings = {name: _readings(column) for name, column in columns.items()}
    # A cell that is a number with one mark alone shows that this mark is in use.
    shown = {
        name: {a: int((np.isnan(each[b]) & ~np.isnan(each[a])).sum()) for a, b in (".,", ",.")}
        for name, each in readings.items()
    }
    votes = {mark: sum(counts[mark] for counts in shown.values()) for mark in MARKS}
    known = decimal or (max(votes, key=votes.__getitem__) if any(votes.values()) else usual)
    mark, other = (",", ".") if known == "," else (".", ",")
    numbers = {}
    for name, column in columns.items():
        values = readings[name][mark]
        unsure = np.abs(values - readings[name][other]) > 0  # these cells have two readings
        if decimal or (shown[name][mark] and not shown[name][other]):
            unsure[:] = False
        elif known and not votes[other]:
            # Other columns settle them, but are not enough to make 1,300 mean 1.3.
            unsure[unsure] = [mark == "," and bool(re.search(r",\d\d0", c)) for c in column[unsure]]
        if doubts and not decimal:
            unsure |= [cell in doubts for cell in column]
        values[unsure] = np.nan
        bad = [at for at in np.flatnonzero(np.isnan(values)).tolist() if not is_blank(column[at])]
        faults = {at: _fault(column[at], mark, cure) for at in bad}
        numbers[name] = Numbers(values, faults, readings[name]["%"] & ~np.isnan(values))
    return numbers, known


def _fault(cell: Any, mark: str, cure: str) -> str:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return f"is the date or time {cell}; format the cell as a number, and type it again."
    shown = reprlib.repr(cell)
    if isinstance(cell, str):
        if cell.startswith("="):
            return f"is the formula {shown}, with no result; recalculate the sheet and save it."
        point, comma = parse(cell, "."), parse(cell, ",")
        if abs(point - comma) > 0:
            return f"is {shown}, which may mean {point:.12g} or {comma:.12g}; {cure}"
        if not (math.isnan(point) and math.isnan(comma)):
            return (
                f"is {shown}, but the other numbers' decimal mark is the {MARKS[mark]}; use that."
            )
    return f"is {shown}; give a number, with no words or units."
