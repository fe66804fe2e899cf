"""Write a table as CSV that a spreadsheet will not take for formulas."""

import math
import re
from typing import IO

import numpy as np
import pandas as pd

from fuzzyinv import progress
from fuzzyinv.reading.cells import as_text
from fuzzyinv.reading.limits import BLOCK
from fuzzyinv.reading.numbers import MARKS, parse, read_numbers
from fuzzyinv.sheets.record import Record

_SIGNS = ("=", "+", "-", "@")


def write_csv(sheet: pd.DataFrame, file: IO[bytes], separator: str = ",", mark: str = ".") -> None:
    """Write `sheet` in UTF-8, with this separator and decimal mark."""
    record = Record.of(sheet)
    if mark == "." and record.saved.decimal == ",":
        sheet = _safe_among_points(sheet, record)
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


def _safe_among_points(sheet: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Respell inputs that have decimal commas, but only if they would not be read back the same."""
    places = [at for at, name in enumerate(sheet.columns) if str(name) in record.inputs]
    cells = {at: sheet.iloc[:, at].to_numpy(object) for at in places}
    texts = {at: sheet.iloc[:, at].map(as_text).to_numpy(object) for at in places}
    meant, again = read_numbers(cells, ",", None)[0], read_numbers(texts, None, ".")[0]
    sure = {at: ~np.isnan(meant[at].values) & ~np.isin(texts[at], record.doubts) for at in places}
    if all((meant[at].values == again[at].values)[sure[at]].all() for at in places):
        return sheet
    sheet = sheet.copy()
    for at in places:
        # A percentage stays one, so that it is never taken for money.
        shares = meant[at].percentages
        spelled = np.char.mod("%.15g", np.where(shares, 100, 1) * meant[at].values)
        spelled = np.char.add(spelled, np.where(shares, "%", ""))
        sheet.isetitem(at, np.where(sure[at], spelled, cells[at]))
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
