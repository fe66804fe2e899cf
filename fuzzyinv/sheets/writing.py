"""Write a file whole or not at all, and over nothing but an earlier result."""

import os
import warnings
from collections.abc import Iterable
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
        exists, and is neither an earlier copy of this table nor a result whose columns it has.
    """
    if not isinstance(sheet, pd.DataFrame):
        raise InputError(
            "sheet must be a DataFrame, as solve_sheet returns; the path comes second."
        )
    if named := [name for name in sheet.index.names if name not in (None, "row", *sheet.columns)]:
        sheet = sheet.reset_index(named)
    target = destination(path, Record.of(sheet).source)
    refuse_to_replace(target, sheet.columns)
    try:
        with replacing(target) as file:
            if Path(path).suffix.lower() == ".xlsx":
                write_xlsx(sheet, file)
            else:
                _write_as_saved(sheet, file)
    except OSError as error:
        hint = " If it is open in a spreadsheet, close it." * isinstance(error, PermissionError)
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from None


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


def refuse_to_replace(target: Path, header: Iterable[object] | None = None) -> None:
    """Refuse a file unless it is a table with this header, or a result that loses no column."""
    if not target.exists() or not target.stat().st_size:
        return
    names = [] if header is None else list(map(as_text, header))
    old, new = _own_table(target, names), list(map(key, names))
    if [key(as_text(name)) for name in old] == new != []:
        return
    cure = "give another name, or delete it first"
    if not results.find_costs(old):
        raise InputError(f"{target} exists, and holds other work than an earlier result; {cure}.")
    for name in old.columns.drop(results.ours(old)) if new else ():
        if key(as_text(name)) not in new:
            raise InputError(f"{target} exists, and would lose its column {name!r}; {cure}.")


def _own_table(file: Path, names: list[str]) -> pd.DataFrame:
    """Return a file's table; an empty one if it has none, or other worksheets than we write."""
    try:
        with warnings.catch_warnings(action="ignore"):
            expected = [*names, "cost_low", "cost_high"]
            table = read_table(file, expected=expected, last_row=2 * TITLE_ROWS)
    except InputError:
        return pd.DataFrame()
    if len(table.saved.worksheets) != 2 * bool(table.saved.about):
        return pd.DataFrame()
    sheet = pd.DataFrame(table.cells, columns=pd.Index(table.header, dtype=object), dtype=object)
    Record(about=table.saved.about).attach(sheet)
    return without_options_column(sheet)
