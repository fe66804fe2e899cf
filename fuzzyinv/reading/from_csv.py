"""Split a text file into cells, whatever its encoding and separator."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from fuzzyinv import progress
from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import Cells, plain_text
from fuzzyinv.reading.decoding import decoded
from fuzzyinv.reading.headers import SURPLUS, TITLE_ROWS, find_header
from fuzzyinv.reading.limits import BLOCK, refuse_beyond
from fuzzyinv.reading.saved import Saved

_SPLIT = re.compile(r"(^|,)\D?\d{1,3},\d{3}\b")  # what an unquoted 1,300 looks like
_NUMERIC = re.compile(r"\W*\d[\d\W]*")
_QUOTES = (
    'In place of a ditto mark ("), write the value. Any other cell that starts with a quote must '
    "end with one, and a quote inside it must be doubled."
)


def read_csv(data: bytes, encoding: str | None, expected: Collection[str]) -> tuple[Cells, Saved]:
    """Return the cells from the header down, and how the file is saved."""
    text, encoding = decoded(data, encoding)
    refuse_beyond("rows", lines := max(text.count("\n"), text.count("\r")))
    separators = ",;\t|"
    # Excel obeys such a line, and does not show it as a row.
    if declared := re.match(r'"?sep=([^\r\n"])"?[,;]*(\r\n?|\n)', text):
        separators, text = declared[1], text[declared.end() :]

    tops = {separator: _top(text, separator) for separator in separators}
    separator = max(tops, key=lambda separator: find_header(tops[separator], expected)[1])
    start = find_header(tops[separator], expected)[0]
    header = tops[separator][start] if tops[separator] else []
    width = len(header)
    refuse_beyond("cells", lines * width)
    spaced = width > 1 and all(name.startswith(" ") for name in header[1:])
    # Some programs end every row but the header with a separator.
    plain = [row for row in tops[separator][start + 1 :] if not _SPLIT.search(",".join(row))]
    usual = min(
        (len(row) for row in plain if len(row) >= width and not any(row[width:])), default=width
    )

    flat: list[str] = []
    with progress.counted("Reading", lines) as advance:
        for count, row in enumerate(_rows(text, separator, spaced, start, width), start=1):
            # Each row gets one more cell than the header, for any surplus.
            if len(row) == width:
                row.append("")
            elif len(row) < width:
                row += [""] * (width + 1 - len(row))
            else:
                row[width:] = [_surplus(row, width, usual, separator)]
            flat += row
            if not count % BLOCK:
                advance(BLOCK)
    texts = map(plain_text, flat) if '="' in text else flat
    cells = np.fromiter(texts, object, len(flat)).reshape(-1, width + 1)
    if any(cells[:, -1]):
        cells[0, -1] = SURPLUS
    else:
        cells = cells[:, :-1]
    opening = "" if encoding in ("ascii", "utf-8") else "\ufeff"
    opening += f"sep={separator}\n" if declared else ""
    titles = tuple(map(tuple, tops[separator][:start]))
    return cells, Saved(titles, "." if separator == "," else None, opening, separator)


def _top(text: str, separator: str) -> list[list[str]]:
    """Return the rows among which the header must be, forgiving any broken quotes."""
    lines = io.StringIO(text[: csv.field_size_limit()], newline="")
    return list(islice(csv.reader(lines, delimiter=separator), TITLE_ROWS))


def _rows(text: str, separator: str, spaced: bool, start: int, width: int) -> Iterator[list[str]]:
    """Yield the rows from the header, which is at `start`, down."""
    # StringIO would hold four bytes for every character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=spaced, strict=True)
    count, line, quoted = 0, 0, '"' in text
    try:
        for count, row in enumerate(reader, start=1):
            odd, line = reader.line_num > line + 1 or len(row) < width, reader.line_num
            if count <= start:
                continue
            if quoted and odd and _has_stray_quote(row, separator, width):
                raise InputError(f"Row {count} has a quote that swallows other cells. {_QUOTES}")
            yield row
    except csv.Error as error:
        raise InputError(
            f"Row {count + 1} cannot be split into cells ({error}). {_QUOTES}"
        ) from None


def _has_stray_quote(row: list[str], separator: str, width: int) -> bool:
    """Say whether a quoted cell is really the cells between two ditto marks, or the like."""
    edges = (separator, "\r", "\n")
    for cell in (cell.strip(" ") for cell in row):
        if separator in cell and cell.startswith(edges) and cell.endswith(edges):
            return True
    # Otherwise, each of its lines would make a whole row, with numbers in the same places.
    cells = (cell if re.search("[\r\n]", cell) else cell.replace(separator, "") for cell in row)
    lines = [line.split(separator) for line in separator.join(cells).splitlines() if line]
    if len(lines) < 2 or not len(lines[0]) == len(lines[-1]) == width:
        return False
    pairs = zip(lines[0], lines[-1], strict=True)
    return any(_NUMERIC.fullmatch(first) and _NUMERIC.fullmatch(last) for first, last in pairs)


def _surplus(row: list[str], width: int, usual: int, separator: str) -> str:
    """Return the cells beyond the header, unless they are only spare separators."""
    # An unquoted 1,300 may have pushed out nothing but an empty cell.
    split = separator == "," and len(row) > usual and _SPLIT.search(",".join(row))
    if split or "".join(row[width:]).strip():
        return separator.join(row[width:]).strip() or separator
    return ""
