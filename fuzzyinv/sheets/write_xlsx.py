"""Write a table as a workbook that is ready to hand on."""

import datetime
import io
import math
import re
import tempfile
from functools import cache
from numbers import Real
from typing import IO, Any

import pandas as pd

import fuzzyinv
from fuzzyinv import progress
from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text, is_blank
from fuzzyinv.reading.numbers import PATTERNS, parse
from fuzzyinv.reading.saved import SIGNATURE, labels
from fuzzyinv.sheets.record import PLAN, Record, row_numbers

_ROWS, _COLUMNS, _CHARACTERS = 1_048_575, 16_384, 32_767  # what a worksheet and a cell can hold
_DATES = {datetime.date: "yyyy-mm-dd", datetime.time: "hh:mm:ss", datetime.timedelta: "[h]:mm:ss"}
# What a spreadsheet shows again just as it was typed: not 007, 1.50 or a long bar code.
_PLAIN = re.compile(r"(?!.{12})(0|-?[1-9][0-9]*|-?0(?=\.))(\.[0-9]*[1-9])?")
# What XlsxWriter would take for its own markup, or escape, unless it comes a letter at a time.
_MARKUP = re.compile(r"^<r>.*</r>$|_x(?!00[01]|005F)[0-9A-Fa-f]{4}_", re.DOTALL)


def write_xlsx(sheet: pd.DataFrame, file: IO[bytes]) -> None:
    """Write `sheet` under a frozen header, and a second worksheet on how it was made."""
    import xlsxwriter

    record = Record.of(sheet)
    top = len(record.saved.titles)  # the header's row
    if top + len(sheet) > _ROWS or sheet.shape[1] > _COLUMNS:
        raise InputError(f"XLSX holds {_ROWS:,} rows and {_COLUMNS:,} columns; write CSV instead.")
    columns = [_typed(name, column, record) for name, column in sheet.items()]
    hidden_columns = [label in record.saved.hidden_columns for label in labels(sheet.columns)]
    hidden_rows, numbers = set(record.saved.hidden_rows), row_numbers(sheet)
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "remove_timezone": True}
        book = xlsxwriter.Workbook(packed, options)
        style = cache(lambda number_format: book.add_format({"num_format": number_format}))
        page = book.add_worksheet(PLAN if record.results and record.about else "Items")
        for row, title in enumerate(record.saved.titles):
            for position, text in enumerate(title):
                if text:
                    _write_text(page, row, position, text, style("@"))
        for position, (name, column) in enumerate(zip(sheet.columns, columns, strict=True)):
            shade = "#D5E8D4" if name in record.results else "#E7E6E6"
            side = "left" if all(isinstance(value, str) for value, _ in column) else "right"
            heading = book.add_format({"bold": True, "bottom": 1, "bg_color": shade, "align": side})
            _write_text(page, top, position, as_text(name), heading)
            shown = {"hidden": hidden_columns[position]}
            page.set_column(position, position, _width(name, column), None, shown)
        page.freeze_panes(top + 1, 0)
        page.repeat_rows(top)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        with progress.counted("Writing", len(sheet)) as advance:
            for row, cells in enumerate(zip(*columns, strict=True), start=top + 1):
                if numbers[row - top - 1] in hidden_rows:
                    page.set_row(row, None, None, {"hidden": True})
                for position, (value, number_format) in enumerate(cells):
                    if not isinstance(value, str):
                        page.write(row, position, value, style(number_format))
                    elif value:
                        _write_text(page, row, position, value, style("@"))
                advance(1)

        page = book.add_worksheet("About")
        page.set_column(0, 0, 14, book.add_format({"bold": True, "valign": "top"}))
        page.set_column(1, 1, 90, book.add_format({"align": "left", "text_wrap": True}))
        about = record.about or {"version": fuzzyinv.__version__}
        notes = [("note", note) for note in record.notes]
        for row, (name, value) in enumerate([SIGNATURE, *about.items(), *notes]):
            page.write_string(row, 0, name)
            page.write_string(row, 1, value)
        book.close()
    file.write(packed.getbuffer())


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _CHARACTERS:
        raise InputError(f"An XLSX cell holds {_CHARACTERS:,} characters; write CSV instead.")
    if _MARKUP.search(text):
        page.write_rich_string(row, column, *text, style)
    else:
        page.write_string(row, column, text, style)


def _typed(name: Any, column: "pd.Series[Any]", record: Record) -> list[tuple[Any, str]]:
    """Return a column's cells, each with its number format."""
    cells = ["" if cell is pd.NA else cell for cell in column.tolist()]
    mark = record.saved.decimal or "."
    usual = record.saved.formats.get(str(name), "General")
    if name in record.results and column.dtype.kind in "fi":
        usual = "#,##0"
        if (column.dropna() % 1).any():  # enough decimals to show three digits of the smallest
            decimals = 2 - math.floor(math.log10(column[column != 0].abs().min()))
            usual += "." + "0" * min(max(decimals, 2), 8)
    elif str(name) in record.inputs:
        doubts = set(record.doubts)
        numbers = cache(lambda text: (text, "@") if text in doubts else _number(text, mark))
        return [numbers(cell) if isinstance(cell, str) else _cell(cell, usual) for cell in cells]
    elif record.saved.separator:  # in CSV, the user's own numbers came as text
        texts = [str(cell) for cell in cells if cell != ""]
        points = record.saved.decimal == "."
        if all(_PLAIN.fullmatch(text) and (points or "." not in text) for text in texts):
            cells = [cell if cell == "" else float(cell) for cell in cells]
    return [_cell(cell, usual) for cell in cells]


def _cell(cell: Any, usual: str) -> tuple[Any, str]:
    if isinstance(cell, str) or is_blank(cell):
        return as_text(cell), "@"
    usual = getattr(cell, "number_format", usual)
    # The column's format is its first cell's, which may be of another kind than this one.
    dated = bool(re.search("[dmyh]", re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", usual.lower())))
    for kind, standard in _DATES.items():
        if isinstance(cell, kind):
            timed = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
            return cell, usual if dated else standard + " hh:mm:ss" * timed
    # A spreadsheet would round a longer whole number.
    if isinstance(cell, Real) and math.fabs(cell) < (1e15 if isinstance(cell, int) else math.inf):
        return cell, "General" if dated else usual
    return as_text(cell), "@"


def _number(text: str, mark: str) -> tuple[Any, str]:
    """Return an input that came as text as a number, in a format that looks as it did."""
    match = PATTERNS[mark].fullmatch(text.strip())
    if not match or math.isnan(number := parse(text, mark)):
        return text, "@"
    if match["power"]:
        return number, "General"
    digits = ("0" if match["whole"].isdecimal() or not match["whole"] else "#,##0") + (
        "." + "0" * len(match["fraction"]) if match["fraction"] else ""
    )
    before, after = (f'"{sign}"' if sign else "" for sign in (match["before"], match["after"]))
    return number, before + digits + ("%" if "%" in after else after)


def _width(name: object, cells: list[tuple[Any, str]]) -> int:
    def length(value: Any, number_format: str) -> int:
        if number_format in ("General", "@"):
            return len(as_text(value))
        if isinstance(value, int | float):
            return len(f"{value:,.0f}") + len(number_format.partition(".")[2]) + 2
        return max(len(number_format), 10) + 5 * ("mmmm" in number_format)

    return min(max([len(as_text(name)) + 1, *(length(*cell) for cell in cells)]) + 2, 80)
