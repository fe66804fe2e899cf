"""What a cell holds, and how it is spelled."""

import datetime
import math
import re
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cells: TypeAlias = NDArray[np.object_]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]  # positions in the sheet


class Formatted(float):
    """A workbook's number with a format of its own: a percentage, or euros among dollars."""

    number_format: str

    @classmethod
    def of(cls, value: float, number_format: str) -> Self:
        """Return the number, in this format."""
        number = cls(value)
        number.number_format = number_format
        return number

    def __repr__(self) -> str:
        return super().__repr__().removesuffix(".0")


def is_blank(cell: Any) -> bool:
    """Say whether a cell holds nothing. Zero is something."""
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")  # pandas' own blanks


def is_percentage(cell: Any) -> bool:
    """Say whether a cell shows a per cent sign."""
    if isinstance(cell, Formatted):
        return "%" in re.sub(r"[_*].", "", cell.number_format)  # those two only leave space
    return isinstance(cell, str) and ("%" in cell or "％" in cell)


def plain_text(text: str) -> str:
    """Return 000007 for ="000007", which is how exports keep a code's zeros."""
    quoted = text.startswith('="') and re.fullmatch(r'="((?:[^"]|"")*)"', text)
    return quoted[1].replace('""', '"') if quoted else text


def as_text(cell: Any, mark: str = ".") -> str:
    """Spell a cell as a spreadsheet would read it back."""
    if isinstance(cell, str):
        return cell
    if is_blank(cell):
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    if is_percentage(cell):  # or it could pass for money, once it is saved as CSV
        return f"{100 * cell:.15g}%".replace(".", mark)
    return str(cell).replace(".", mark) if isinstance(cell, float) else str(cell)


def filled_rows(cells: Cells) -> Rows:
    """Return the rows that hold anything."""
    # Each column need only be searched in the rows that have been empty so far.
    empty = np.arange(len(cells))
    for column in cells.T:
        empty = empty[np.fromiter(map(is_blank, column[empty]), bool)]
    return np.delete(np.arange(len(cells)), empty)


def used_columns(cells: Cells) -> list[int]:
    """Return the columns that hold anything."""
    return [position for position, column in enumerate(cells.T) if not all(map(is_blank, column))]
