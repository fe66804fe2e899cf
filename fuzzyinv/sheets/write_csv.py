"""Write a table as CSV that a spreadsheet will not take for formulas."""

import math
import re
from typing import IO

import numpy as np
import pandas as pd

from fuzzyinv import progress
from fuzzyinv.reading.cells import as_text
from fuzzyinv.reading.limits import BLOCK
from fuzzyinv.reading.numbers import MARKS, parse
from fuzzyinv.sheets import results
from fuzzyinv.sheets.record import Record, with_options_column

_SIGNS = ("=", "+", "-", "@")


def write_csv(sheet: pd.DataFrame, file: IO[bytes], separator: str = ",", mark: str = ".") -> None:
    """Write `sheet` in UTF-8, with this separator and decimal mark."""
    record = Record.of(sheet)
    if results.find_costs(sheet):
        sheet = with_options_column(sheet)
    if mark == "." and record.saved.decimal == ",":
        sheet = _with_points(sheet, record)
    for row in (*record.saved.titles, tuple(sheet.columns)):
        file.write(separator.join(_escaped(list(map(as_text, row)), separator)).encode() + b"\n")
    with progress.counted("Writing", len(sheet)) as advance:
        for start in range(0, len(sheet), BLOCK):
            columns = []
            for name, column in sheet.iloc[start : start + BLOCK].items():
                if name in record.results and column.dtype.kind == "f":
                    cells = column.to_numpy(float, na_value=np.nan).tolist()
                    # One call is quicker than one for each cell.
                    digits = "%.12g\n" * len(cells) % tuple(cells)
                    columns.append(digits.replace("nan", "").replace(".", mark).splitlines())
                else:
                    cells = column.tolist()
                    texts = [cell if type(cell) is str else as_text(cell, mark) for cell in cells]
                    columns.append(_escaped(texts, separator))
            lines = map(separator.join, zip(*columns, strict=True))
            file.write("\n".join(lines).encode() + b"\n")
            advance(len(cells))


def _with_points(sheet: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Respell the inputs that have decimal commas, so that they are read back the same."""

    def respelled(cell: object) -> object:
        if not isinstance(cell, str) or cell in record.doubts or math.isnan(parse(cell, ",")):
            return cell
        return re.sub(r"(?<=\d)\.", "", cell).replace(",", ".")

    sheet = sheet.copy()
    for at in np.flatnonzero(sheet.columns.map(str).isin(record.inputs)).tolist():
        sheet.isetitem(at, np.array(list(map(respelled, sheet.iloc[:, at])), object))
    return sheet


def _escaped(texts: list[str], separator: str) -> list[str]:
    """Put an apostrophe before what could pass for a formula, and quotes where CSV needs them."""
    joined = "".join(texts)
    if any(sign in joined for sign in _SIGNS):
        texts = [f"'{text}" if _is_formula(text) else text for text in texts]
    special = re.compile(f'[{re.escape(separator)}"\r\n]')
    if any(character in joined for character in separator + '"\r\n'):
        texts = ['"' + t.replace('"', '""') + '"' if special.search(t) else t for t in texts]
    return texts


def _is_formula(text: str) -> bool:
    if text.startswith("+") and " " in text:  # a telephone number
        return True
    return text.startswith(_SIGNS) and all(math.isnan(parse(text, mark)) for mark in MARKS)
