"""Read a CSV or XLSX file into a table, leaving every cell as it is."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyinv.reading.files import read_table
from fuzzyinv.reading.saved import labels
from fuzzyinv.sheets import catalogue, sources
from fuzzyinv.sheets.record import Record


def read_sheet(
    path: str | os.PathLike[str], *, worksheet: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read a CSV or XLSX file as a spreadsheet shows it.

    The separator, the encoding and the header are found from the file. Rows above the header,
    empty rows, and empty columns with no name are left out. Hidden rows and columns are read,
    with a warning.

    Parameters
    ----------
    path : str or path
        The file.
    worksheet : str, optional
        Which worksheet of a workbook to read, if several have a model's columns.
    encoding : str, optional
        The encoding of a CSV file, such as ``"cp1250"``, if the one found is wrong.

    Returns
    -------
    DataFrame
        The cells, indexed by the spreadsheet's row numbers. A CSV file gives only text, so that
        ``000007`` and ``NA`` survive; `solve_sheet` reads the numbers. An empty cell is ``""``.

    Raises
    ------
    InputError
        If the file cannot be read, has no rows, or is too large.
    """
    models = map(catalogue.find_model, catalogue.MODELS)
    expected = {column for model in models for column in catalogue.columns(model)}
    table = read_table(path, worksheet=worksheet, encoding=encoding, expected=expected)
    rows, header = pd.Index(table.rows, name="row"), pd.Index(table.header, dtype=object)
    sheet = pd.DataFrame(table.cells, index=rows, columns=header, dtype=object, copy=False)
    file = Path(path).expanduser().resolve()
    hidden = tuple(rows.intersection(list(table.saved.hidden_rows)).tolist())
    Record(str(file), table.saved._replace(hidden_rows=hidden)).attach(sheet)
    _note_hidden(sheet)
    sources.remember_read(file, sheet)
    return sheet


def _note_hidden(sheet: pd.DataFrame) -> None:
    record = Record.of(sheet).saved
    columns = sheet.columns[np.isin(labels(sheet.columns), record.hidden_columns)]
    for kind, hidden in (("rows", record.hidden_rows), ("columns", list(columns))):
        if hidden:
            listed = ", ".join(map(repr, hidden[:10])) + ", ..." * (len(hidden) > 10)
            warnings.warn(
                f"The sheet has hidden {kind} ({listed}), which count like any others. They stay "
                "hidden in an XLSX result, but CSV shows them.",
                stacklevel=3,
            )
