"""Read the table in a CSV or XLSX file, leaving every cell as it is."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import Cells, Rows, as_text, filled_rows, used_columns
from fuzzyinv.reading.from_csv import read_csv
from fuzzyinv.reading.limits import LIMITS, refuse_beyond
from fuzzyinv.reading.saved import Saved


class FileTable(NamedTuple):
    """A file's table, less its empty rows and columns. An empty cell is ``""``."""

    header: Cells
    cells: Cells  # rows by columns; text from CSV, and typed values from a workbook
    rows: Rows  # as a spreadsheet numbers them
    saved: Saved

    def texts(self) -> list[list[str]]:
        """Return the header and the rows as text. A number keeps the zeros that its cell shows."""
        formats = [self.saved.formats.get(str(name), "") for name in self.header]
        body = [list(map(_shown, row, formats)) for row in self.cells]
        return [[as_text(name).strip() for name in self.header], *body]


def read_table(
    path: str | os.PathLike[str],
    *,
    worksheet: str | None = None,
    encoding: str | None = None,
    expected: Collection[str] = (),
    last_row: int | None = None,
) -> FileTable:
    """Return a file's table. The names that are `expected` help to find its header.

    A workbook, which is slow to read, is read no further than `last_row`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; give the name of a CSV or XLSX file.")
    file = Path(path).expanduser()
    try:
        refuse_beyond("bytes", file.stat().st_size)
        with file.open("rb") as stream:
            data = stream.read(LIMITS["bytes"] + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror}.") from None
    refuse_beyond("bytes", len(data))

    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise InputError(f"{file} is not CSV or XLSX, or has a password; save it as one of those.")
    if data.startswith(b"PK\x03\x04"):
        if encoding is not None:
            raise InputError(f"{file} is a workbook, which needs no encoding; leave that out.")
        from fuzzyinv.reading.from_xlsx import read_xlsx  # openpyxl is slow to load

        cells, saved = read_xlsx(data, worksheet, expected, last_row)
    elif worksheet is not None:
        raise InputError(f"{file} is a CSV file, which has no worksheets; leave that out.")
    else:
        cells, saved = read_csv(data, encoding, expected)

    rows, used = filled_rows(cells), used_columns(cells)
    if len(rows) < 2:
        raise InputError(f"{file} has no items; give a header, and under it a row for each item.")
    # A title stays over its column, though empty columns go.
    titles = [[cell for at, cell in enumerate(row) if cell or at in used] for row in saved.titles]
    numbers = rows[1:] + len(titles) + 1
    saved = saved._replace(titles=tuple(map(tuple, titles)) if any(map(any, titles)) else ())
    return FileTable(cells[rows[0], used], cells[rows[1:, None], used], numbers, saved)


def _shown(cell: Any, usual_format: str) -> str:
    """Spell a cell, with 0.2 as 0.20 or 20% where its format says so. No digit is dropped."""
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return as_text(cell)
    style = getattr(cell, "number_format", usual_format)
    sign = "%" * ("%" in style)
    text = f"{cell * (100 if sign else 1):.15g}"
    zeros = re.search(r"\.(0+)", style)
    if re.search("E[-+]", style):
        scientific = f"{cell:.{len(zeros[1]) if zeros else 0}E}"
        return scientific if float(scientific) == cell else text
    if zeros and "e" not in text:
        whole, _, fraction = text.partition(".")
        text = f"{whole}.{fraction.ljust(len(zeros[1]), '0')}"
    return text + sign
