"""Take the cells out of a workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np
import openpyxl

from fuzzyinv import progress
from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.reading.cells import Cells, Formatted, as_text, filled_rows, plain_text, used_columns
from fuzzyinv.reading.headers import TITLE_ROWS, find_header
from fuzzyinv.reading.layout import Layout, read_layout
from fuzzyinv.reading.limits import refuse_beyond
from fuzzyinv.reading.saved import SIGNATURE, Saved, labels

_PRINTED_PER_CENT = re.compile(r'" ?%"|\\%')  # a sign that does not multiply by 100


def read_xlsx(
    data: bytes, worksheet: str | None, expected: Collection[str], last_row: int | None
) -> tuple[Cells, Saved]:
    """Return the cells from the header down, and how they are shown."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not need
            refuse_beyond("bytes when unpacked", sum(part.file_size for part in archive.filelist))
            return _read(data, archive, worksheet, expected, last_row)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise InputError(
            "The sheet is damaged, or is an OpenDocument, XLSB or Strict Open XML file; save it as "
            "an Excel Workbook (.xlsx), or as CSV."
        ) from error


def _read(
    data: bytes,
    archive: zipfile.ZipFile,
    worksheet: str | None,
    expected: Collection[str],
    last_row: int | None,
) -> tuple[Cells, Saved]:
    main = (name for name in archive.namelist() if re.fullmatch(r"xl/\w*book\w*\.xml", name))
    workbook = b"".join(map(archive.read, main))
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tops = {sheet.title: _top(sheet) for sheet in book.worksheets}
    ours = [title for title, top in tops.items() if _is_record(top)]
    if worksheet is None:
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        others = [title for title in visible if title not in ours] or visible
        worksheet = _chosen_worksheet({title: tops[title] for title in others}, expected)
    refuse_unknown("worksheet", [worksheet], tops)
    sheet: Any = book[worksheet]
    header_row = find_header(tops[worksheet], expected)[0] + 1
    xml = archive.read(sheet._worksheet_path)  # noqa: SLF001 (openpyxl has no public name)
    layout = read_layout(xml, workbook)

    rows: list[list[Any]] = []
    formats: dict[str, str] = {}
    width = 0
    with progress.counted("Reading", xml.count(b"<row ")) as advance:
        for number, row in enumerate(islice(_rows(sheet), header_row - 1, last_row), header_row):
            values = [_value(cell) for cell in row]
            for column, formula in layout.unsaved.get(number, {}).items():
                values[column - 1] = plain_text(formula)
            while values and values[-1] == "":
                values.pop()
            if rows:
                _keep_formats(values, row, rows[0], formats)
            rows.append(values)
            width = max(width, len(values))
            refuse_beyond("rows", len(rows))
            refuse_beyond("cells", len(rows) * width * bool(values))
            advance(1)
    while rows and not rows[-1]:
        rows.pop()
    cells = np.full((len(rows), width), "", dtype=object)
    for position, values in enumerate(rows):
        cells[position, : len(values)] = values
    entries = [list(map(as_text, row)) for title in ours for row in tops[title][1:]]
    return cells, _arranged(cells, header_row, layout)._replace(
        titles=tuple(tuple(map(as_text, row)) for row in tops[worksheet][: header_row - 1]),
        worksheets=(worksheet, *(title for title in book.sheetnames if title != worksheet)),
        formats=formats,
        about={row[0]: row[1] for row in entries if row[1:] and row[0] != "note"},
    )


def _is_record(top: list[list[Any]]) -> bool:
    return bool(top) and top[0][:2] == list(SIGNATURE)


def _keep_formats(values: list[Any], row: Any, header: list[Any], formats: dict[str, str]) -> None:
    """Note each column's first format. A percentage, or a number with another, carries its own."""
    for column, value in enumerate(values):
        if isinstance(value, str):
            continue
        style = row[column].number_format
        usual = formats.setdefault(str(header[column]) if column < len(header) else "", style)
        if type(value) not in (int, float):
            continue
        if "%" in style and _PRINTED_PER_CENT.search(style):  # stored as 18, and shown as 18%
            share = Decimal(repr(value)).scaleb(-2)
            values[column] = Formatted.of(float(share), _PRINTED_PER_CENT.sub("%", style))
        elif "%" in style or style != usual:
            values[column] = Formatted.of(value, style)


def _arranged(cells: Cells, header_row: int, layout: Layout) -> Saved:
    """Fill in the merged cells, and return what is merged or hidden."""
    used = used_columns(cells)
    names = dict(zip(used, labels(cells[0, at] for at in used), strict=True))
    # A cell merged over several rows holds for each of them that has anything else.
    own = set(filled_rows(cells).tolist()) if layout.merges else set()
    run_on: dict[int, list[int]] = {}
    for column, rows in layout.merges:
        top, at = rows[0] - header_row, column - 1
        if 0 < top < len(cells) and at in names:
            for position in own.intersection(range(top + 1, top + len(rows))):
                cells[position, at] = cells[top, at]
                run_on.setdefault(position + header_row, []).append(at)
    return Saved(
        opening="\ufeff",
        hidden_rows=tuple(sorted(layout.hidden_rows)),
        hidden_columns=tuple(name for at, name in names.items() if at + 1 in layout.hidden_columns),
        merged={
            row: tuple(map(names.__getitem__, at)) for row, at in run_on.items() if used[0] in at
        },
    )


def _chosen_worksheet(tops: dict[str, list[list[Any]]], expected: Collection[str]) -> str:
    """Return the only worksheet with the expected columns, or the only one that is filled."""
    # A page of notes may well name one column in a row, but hardly two.
    scores = {
        title: (min(find_header(top, expected)[1].expected, 2), any(top))
        for title, top in tops.items()
    }
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]][1]:
        raise InputError(
            f"The items could be on any of the worksheets {', '.join(map(repr, best))}; "
            "name one with --worksheet."
        )
    return best[0]


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the size that a file states is often wrong
    yield from sheet.iter_rows()


def _top(sheet: Any) -> list[list[Any]]:
    return [list(map(_value, row)) for row in islice(_rows(sheet), TITLE_ROWS)]


def _value(cell: Any) -> Any:
    if (value := cell.value) is None:
        return ""
    if isinstance(value, str) and "_x" in value:  # how control characters and _x are stored
        return re.sub(r"_x(00[01][0-9A-F]|005F)_", lambda code: chr(int(code[1], 16)), value)
    # An item code that is stored as 7 and shown as 000007.
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"
    return value
