"""Write a file whole or not at all, and over nothing but an earlier result."""

import os
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import IO

import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text
from fuzzyinv.reading.files import read_table
from fuzzyinv.reading.headers import TITLE_ROWS, key
from fuzzyinv.saving import replacing
from fuzzyinv.sheets import results
from fuzzyinv.sheets.record import Record, without_options_column
from fuzzyinv.sheets.write_csv import write_csv
from fuzzyinv.sheets.write_xlsx import write_xlsx


def write_sheet(sheet: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Save a table as CSV or XLSX, ready to open in a spreadsheet.

    An index with a name, such as ``sku``, becomes a column; row numbers are left out.
    Text that begins with ``=``, ``+``, ``-`` or ``@`` stays text: it is typed so in XLSX, and
    goes behind an apostrophe in CSV. A CSV file keeps the separator and decimal mark of the one
    that the table came from. A workbook's second worksheet says how the result was made;
    a CSV file keeps any options in a last column, ``plan_options``.

    Parameters
    ----------
    sheet : DataFrame
        From `solve_sheet`, or any other table.
    path : str or path
        A name that ends in ``.csv`` or ``.xlsx``. The file is written whole or not at all.

    Raises
    ------
    InputError
        If the file cannot be written, or is the one that the table was read from. Also if it
        exists, and is neither just what would be written nor a result whose columns this table has.
        A table with some of a result's columns also replaces a file that has just those headers.
    """
    if not isinstance(sheet, pd.DataFrame):
        raise InputError(
            "sheet must be a DataFrame, as solve_sheet returns; the path comes second."
        )
    if named := [name for name in sheet.index.names if name not in (None, "row", *sheet.columns)]:
        sheet = sheet.reset_index(named)
    target = destination(path, Record.of(sheet).source)
    try:
        with replacing(target) as file:
            if Path(path).suffix.lower() == ".xlsx":
                write_xlsx(sheet, file)
            else:
                _write_as_saved(sheet, file)
            file.flush()
            if target.exists() and _content(target) != _content(Path(file.name)):
                refuse_to_replace(target, sheet)
    except OSError as error:
        hint = " If it is open in a spreadsheet, close it." * isinstance(error, PermissionError)
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from None


def _content(file: Path) -> object:
    """Return what tells a file from others, less the time at which a workbook was made."""
    try:
        with zipfile.ZipFile(file) as book:
            return [part.CRC for part in book.filelist if part.filename != "docProps/core.xml"]
    except zipfile.BadZipFile:
        return file.read_bytes()


def _write_as_saved(sheet: pd.DataFrame, file: IO[bytes]) -> None:
    """Write CSV in the form that the sheet came in."""
    record = Record.of(sheet).saved
    separator = record.separator or ","
    # A spreadsheet that saves with semicolons mostly expects decimal commas.
    mark = record.decimal or ("," if separator == ";" else ".")
    file.write(record.opening.encode())
    write_csv(sheet, file, separator, "." if separator == "," else mark)


def destination(path: str | os.PathLike[str], source: str | None = None) -> Path:
    """Return the file that `path` leads to, or say why a sheet cannot be saved there."""
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"Cannot tell what to write to {path}; end its name in .csv or .xlsx.")
    target = Path(os.path.realpath(Path(path).expanduser()))
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}; make it first.")
    if target.exists():
        if not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(
                f"Cannot write {path}: it is a folder or read-only; give another name."
            )
        if source and (file := Path(source).expanduser()).exists() and target.samefile(file):
            raise InputError(f"{path} is the input, which is never overwritten; give another name.")
    return target


def refuse_to_replace(target: Path, sheet: pd.DataFrame | None = None) -> None:
    """Refuse a file unless it is a result, of which the `sheet`, if known, has every own column."""
    if not target.exists() or not target.stat().st_size:
        return
    names = [] if sheet is None else list(map(as_text, sheet.columns))
    old, new = _own_table(target, names), Counter(map(key, names))
    has_results = sheet is not None and any(name in old for name in Record.of(sheet).results)
    if has_results and Counter(key(as_text(name)) for name in old) == new:
        return  # the same part of a result
    cure = "give another name, or delete it first"
    if not results.find_costs(old):
        raise InputError(f"{target} exists, and holds other work than an earlier result; {cure}.")
    for name in old.columns.drop(results.ours(old)) if new else ():
        new[key(as_text(name))] -= 1
        if new[key(as_text(name))] < 0:
            lost = f"its column {name!r}" if name else "a column with no header"
            raise InputError(f"{target} exists, and would lose {lost}; {cure}.")


def _own_table(file: Path, names: list[str]) -> pd.DataFrame:
    """Return a file's table; an empty one if it has none, or other worksheets than we write."""
    try:
        with warnings.catch_warnings(action="ignore"):
            expected = [*names, "cost_low", "cost_high"]
            # The top shows a result, but a column that would be lost may begin in any row.
            table = read_table(file, expected=expected, last_row=None if names else 2 * TITLE_ROWS)
    except InputError:
        return pd.DataFrame()
    if len(table.saved.worksheets) != 2 * bool(table.saved.about):
        return pd.DataFrame()
    sheet = pd.DataFrame(table.cells, columns=pd.Index(table.header, dtype=object), dtype=object)
    Record(about=table.saved.about).attach(sheet)
    return without_options_column(sheet)
