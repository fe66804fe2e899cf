"""Read numbers as people type them, without guessing what 1,300 or 1.300 means."""

import datetime
import math
import re
import reprlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fuzzyinv.checks import Array, InputError, as_array
from fuzzyinv.reading.cells import Cells, Mask, is_blank, is_percentage

Key = TypeVar("Key")

MARKS = {".": "point", ",": "comma"}
_NARROW = str.maketrans("．，％－＋＄", ".,%-+$")  # as East Asian keyboards type them
_MONEY = (
    r"(?:[A-Z]{0,2}\$|[£¥￥\u20a0-\u20c0]|Rs\.?|kr\.?|zł|Kč|USD|EUR|GBP|CHF|INR|JPY|CNY|CAD|AUD)"
)
_SIGNS = {"EUR": "€", "GBP": "£", "INR": "₹", "Rs": "₹", "JPY": "¥", "CNY": "¥", "￥": "¥"}
_SIGNS |= {"USD": "$", "CAD": "$", "AUD": "$", "CHF": "₣", "kr": "kr.", "zł": "zł.", "Kč": "Kč."}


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
    found = set(re.findall(rf"(?<![^\W\d_]){_MONEY}(?![^\W\d_])", shown))
    signs = {name[-1] if "$" in name else name.rstrip(".") for name in found}
    return signs - {"Rs", "￥"} | {_SIGNS[name] for name in signs if name in _SIGNS}


@dataclass(frozen=True)
class Numbers:
    """A column's numbers, NaN where a cell is blank or has a fault."""

    values: Array
    faults: dict[int, str]  # by position
    percentages: Mask  # which were shown as such
    dressings: set[str]  # the texts and formats of the numbers that are more than digits


@dataclass(frozen=True)
class _Readings:
    """Cells, and their values with each decimal mark; NaN where they have none."""

    cells: Cells
    blank: Mask
    values: dict[str, Array]
    percentages: Mask
    dressings: set[str]

    def only(self, mark: str) -> Mask:
        """Say which cells are numbers with this mark alone, and so show that it is in use."""
        return ~np.isnan(self.values[mark]) & np.isnan(self.values["," if mark == "." else "."])


def _layout(cells: Cells) -> tuple[Mask, NDArray[np.intp], NDArray[np.intp]]:
    """Return which cells are digits with at most one point, its place or -1, and their lengths."""
    # One array of bytes is far quicker to scan than a million strings.
    lines = [cell if type(cell) is str and "\n" not in cell else "?" for cell in cells.tolist()]
    codes = np.frombuffer("\n".join([*lines, ""]).encode("ascii", "replace"), np.uint8)
    ends, points = np.flatnonzero(codes == ord("\n")), np.flatnonzero(codes == ord("."))
    length = np.diff(ends, prepend=-1) - 1
    digits = np.add.reduceat((codes >= ord("0")) & (codes <= ord("9")), ends - length, dtype=int)
    place = np.full(len(cells), -1)
    owners = np.searchsorted(ends, points)
    place[owners] = points - (ends - length)[owners]
    return (digits > 0) & (digits < 99) & (digits + (place >= 0) == length), place, length


def _readings(cells: Cells) -> _Readings:
    # Most cells are bare digits, and are read all at once.
    bare, place, length = _layout(cells)
    point = np.full(len(cells), np.nan)
    point[bare] = cells[bare].astype(float)
    grouped = (length - place == 4) & (place > 0) & (point >= 10.0 ** np.clip(place - 1, 0, 3))
    comma = np.where(grouped & (place < 4), np.round(point * 1000), np.nan)
    comma[place < 0] = point[place < 0]

    blank = length == 0
    rest = np.flatnonzero(~bare & ~blank)
    both = cache(lambda text: (parse(text, "."), parse(text, ",")))
    for position, cell in zip(rest.tolist(), cells[rest], strict=True):
        if is_blank(cell):
            blank[position] = True
        elif isinstance(cell, str):
            point[position], comma[position] = both(cell)
        else:
            point[position] = comma[position] = _typed(cell)
    percentages = np.zeros(len(cells), bool)
    percentages[rest] = [is_percentage(cell) for cell in cells[rest]]
    dressed = cells[rest[~(np.isnan(point) & np.isnan(comma))[rest]]]
    dressings = {c if isinstance(c, str) else getattr(c, "number_format", "") for c in dressed}
    return _Readings(cells, blank, {".": point, ",": comma}, percentages, dressings)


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
    columns = {name: _readings(np.asarray(column, object)) for name, column in cells.items()}
    votes = {m: sum(int(column.only(m).sum()) for column in columns.values()) for m in MARKS}
    known = decimal or (max(votes, key=votes.__getitem__) if any(votes.values()) else usual)
    mark, other = (",", ".") if known == "," else (".", ",")
    numbers = {}
    for name, column in columns.items():
        values = column.values[mark].copy()
        # These cells have two readings.
        unsure = np.abs(values - column.values[other]) > 0
        if decimal or (column.only(mark).any() and not column.only(other).any()):
            unsure[:] = False
        elif known and not votes[other]:
            # Other columns settle them, but are not enough to make 1,300 mean 1.3.
            unsure[unsure] = [
                mark == "," and bool(re.search(r",\d\d0", cell)) for cell in column.cells[unsure]
            ]
        if doubts and not decimal:
            unsure |= [cell in doubts for cell in column.cells]
        values[unsure] = np.nan
        bad = np.flatnonzero(np.isnan(values) & ~column.blank).tolist()
        faults = {at: _fault(column.cells[at], mark, cure) for at in bad}
        numbers[name] = Numbers(
            values, faults, column.percentages & ~np.isnan(values), column.dressings
        )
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
