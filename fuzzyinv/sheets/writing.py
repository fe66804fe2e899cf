"""Write a file whole or not at all, and over nothing but an earlier result."""

import os
import re
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text
from fuzzyinv.reading.headers import TITLE_ROWS, key
from fuzzyinv.sheets import results
from fuzzyinv.sheets.record import Record
from fuzzyinv.sheets.write_csv import write_csv
from fuzzyinv.sheets.write_xlsx import write_xlsx


def write_sheet(sheet: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Save a table as CSV or XLSX, ready to open in a spreadsheet.

    An index with a name, such as ``sku``, becomes a column; row numbers are left out.
    Text that begins with ``=``, ``+``, ``-`` or ``@`` stays text: it is typed so in XLSX, and
    goes behind an apostrophe in CSV. A CSV file keeps the separator and decimal mark of the one
    that the table came from. A workbook's second worksheet says how the result was made.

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
        exists, and is neither an earlier result nor an earlier copy of this table.
    """
    if not isinstance(sheet, pd.DataFrame):
        raise InputError(
            "sheet must be a DataFrame, as solve_sheet returns; the path comes second."
        )
    if named := [name for name in sheet.index.names if name not in (None, "row", *sheet.columns)]:
        sheet = sheet.reset_index(named)
    target = destination(path, Record.of(sheet).source)
    refuse_to_replace(target, sheet.columns)
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            if Path(path).suffix.lower() == ".xlsx":
                write_xlsx(sheet, file)
            else:
                _write_as_saved(sheet, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        hint = " If it is open in a spreadsheet, close it." * isinstance(error, PermissionError)
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from None
    finally:
        if draft.exists():
            draft.unlink()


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


def refuse_to_replace(target: Path, header: Iterable[object] = ()) -> None:
    """Refuse a file that holds anything but an earlier result, or a table with this header."""
    if target.exists() and target.stat().st_size:
        spelled = key("".join(map(as_text, header)))
        for row in _top_of_our_own(target):
            if results.is_header(row) or key("".join(row)) == spelled != "":
                return
        raise InputError(
            f"{target} exists, and holds other work than an earlier result; give another name, or "
            "delete it first."
        )


def _top_of_our_own(file: Path) -> list[list[str]]:
    """Return the first rows of a file, unless it is a workbook with other worksheets than ours."""
    with file.open("rb") as stream:
        start = stream.read(1_000_000)
    if not start.startswith(b"PK"):
        lines = start.decode(errors="replace").splitlines()[:TITLE_ROWS]
        return [re.split(r'"?[,;|\t]"?', line) for line in lines]
    from fuzzyinv.reading.from_xlsx import top_of_result  # openpyxl is slow to load

    return top_of_result(file.read_bytes())
