"""Read a CSV or XLSX file into a table, leaving every cell as it is."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyinv.reading.files import read_table
from fuzzyinv.reading.saved import labels
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.record import Record, noting


def read_sheet(
    path: str | os.PathLike[str], *, worksheet: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read a CSV or XLSX file as a spreadsheet shows it.

    The separator, the encoding and the header are found from the file. Empty rows, and empty
    columns with no name, are left out. Titles above the header are set aside for `write_sheet`.
    Hidden rows and columns are read, with a warning.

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
    with noting() as notes:
        table = read_table(path, worksheet=worksheet, encoding=encoding, expected=expected)
        rows, header = pd.Index(table.rows, name="row"), pd.Index(table.header, dtype=object)
        hidden_rows = rows.intersection(list(table.saved.hidden_rows)).tolist()
        _note_hidden("rows", hidden_rows)
        _note_hidden("columns", list(header[np.isin(labels(header), table.saved.hidden_columns)]))
    sheet = pd.DataFrame(table.cells, index=rows, columns=header, dtype=object, copy=False)
    saved = table.saved._replace(hidden_rows=tuple(hidden_rows))
    source = str(Path(path).expanduser().resolve())
    Record(source, saved, tuple(notes), about=saved.about).attach(sheet)
    return sheet


def _note_hidden(kind: str, hidden: Sequence[object]) -> None:
    if hidden:
        listed = ", ".join(map(repr, hidden[:10])) + ", ..." * (len(hidden) > 10)
        warnings.warn(
            f"The sheet has hidden {kind} ({listed}), which count like any others. They stay "
            "hidden in an XLSX result, but CSV shows them.",
            stacklevel=2,
        )
