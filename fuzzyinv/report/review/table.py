"""What a printed table says: for each row, the inputs that it sets and the results it claims."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any, NamedTuple

from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.reading.headers import SURPLUS, key
from fuzzyinv.reading.numbers import exactly, parse
from fuzzyinv.report.pasted import Printed, as_texts, plain_cell, read_printed

_LABELS = ("table", "row", "label", "case", "remarks")
_INPUT, _VALUE = "input", "value"
_CRISP = re.compile(r"(?i)crisp|determinist|classic|tradition|(non|not|without)\W*fuzz")
_FUZZY = re.compile(r"fuzz|\bsigned|\bgraded|centroid|triang|trapez|pentag|hexag")


class Sheet(NamedTuple):
    """A table as text. Its rows go by their `numbers`, and may have `names` too.

    Its `decimal` mark, and the `usual` one, are as for `read_numbers`.
    """

    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    names: list[str]
    decimal: str | None = None
    usual: str | None = "."


@dataclass
class PrintedRow:
    """A row's cells, by the model's names. A fuzzy input has several; a blank one is left out.

    It `is_crisp` if all inputs are at their modes, and that is None if its labels leave it open.
    Its blank inputs may stand for those `above`.
    """

    number: int
    is_crisp: bool | None
    inputs: dict[str, list[Printed]] = field(default_factory=dict)
    above: dict[str, list[Printed]] = field(default_factory=dict)
    results: dict[str, Printed] = field(default_factory=dict)


def open_table(table: Any, worksheet: str | None, expected: Collection[str]) -> Sheet:
    """Return the text of a file or a DataFrame. The `expected` names help to find a header."""
    import pandas as pd

    from fuzzyinv.reading.files import read_table

    expected = [*expected, _INPUT, _VALUE]
    if isinstance(table, str | os.PathLike):
        found = read_table(table, worksheet=worksheet, expected=expected)
        header, *lines = found.texts()
        rows, names = [], [""]
        for line in lines:
            if heading := _heading(line):
                names[-1] += ": " * bool(names[-1]) + heading
            else:
                rows.append(line)
                names.append("")
        has_numbers = any(isinstance(cell, float) for cell in found.cells.flat)  # a workbook's own
        marks = "." if has_numbers else None, found.saved.decimal
        return Sheet(header, rows, _numbers(header, rows), names[:-1], *marks)
    if not isinstance(table, pd.DataFrame) or table.empty or worksheet is not None:
        raise InputError(
            f"table is {table!r}; give the name of a CSV or XLSX file or, with no worksheet, a "
            "DataFrame with at least one cell."
        )
    # An index that is named as a column would be holds printed cells, and no mere labels.
    missing = {*expected} - {spelled(str(name), expected) for name in table.columns}
    levels = [name for name in table.index.names if spelled(str(name), expected) in missing]
    table = table.reset_index(levels)
    header, rows = [str(name).strip() for name in table.columns], as_texts("table", table)
    names = [str(name) * (table.index.dtype.kind not in "iu") for name in table.index]
    return Sheet(header, rows, _numbers(header, rows), names)


def _heading(line: list[str]) -> str:
    """Return the words of a line that only heads a group of rows, or is a note under them."""
    first, *others = [*filter(str.strip, line)] or [""]
    is_words = re.match(r"(\^\d|\W)*[^\W\d]", plain_cell(first))
    is_alone = not others and len(line) > 1 and exactly(plain_cell(first), ".") is None
    return first if (is_words and is_alone) or re.match(r"(?i)\W*(notes?|source) ?:", first) else ""


def _numbers(header: list[str], rows: list[list[str]]) -> list[int]:
    """Return the table's own numbers of its rows, if it has any, or else count them from 1."""
    own = [row[at].strip() for at, name in enumerate(header) if key(name) == "row" for row in rows]
    numbers = [*dict.fromkeys(int(text) for text in own if text.isdecimal())]
    return numbers if len(numbers) == len(rows) else [*range(1, len(rows) + 1)]


def spelled(name: str, known: Collection[str]) -> str:
    """Return the known name that is meant, in any case, unless the model has both t and T."""
    meant = [each for each in known if key(each) == key(name)]
    return meant[0] if len(meant) == 1 else name.strip()


def column_names(sheet: Sheet, known: Sequence[str]) -> list[str]:
    """Return the names of the columns, or refuse one that is unknown or repeated."""
    for number, row in zip(sheet.numbers, sheet.rows, strict=True):
        if SURPLUS in sheet.header and row[-1]:
            raise InputError(
                f"Row {number} has more cells than the header; put quotes around a cell that has "
                'a comma, as in "(4, 5, 7)".'
            )
    others = [name for name in (_INPUT, _VALUE, *_LABELS) if name not in known]
    names = [spelled(name, [*known, *others]) for name in sheet.header if name != SURPLUS]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"table has more than one column {repeated[0]!r}; keep one of them.")
    unknown = [name for name in names if name not in (*known, *others)]
    try:
        refuse_unknown("column", unknown, known)
    except InputError as error:
        more = f" Also unknown: {', '.join(map(repr, unknown[1:]))}." if unknown[1:] else ""
        raise InputError(
            f"{error}{more} Give each column the model's name for it, or use the columns input and "
            f"value. Head a column of labels with one of: {', '.join(_LABELS)}. To check another "
            "printed quantity, mark a method of the model as an @fi.detail."
        ) from None
    return names


def read_rows(
    sheet: Sheet, inputs: Collection[str], results: Collection[str], modes: Mapping[str, Any]
) -> list[PrintedRow]:
    """Read the rows of a sheet whose header has the model's names, given its inputs' `modes`."""
    rows: list[PrintedRow] = []
    cells, labels, changed = [], [], ""  # a cell is a row, a name, a text and a place
    for label, heading, texts in zip(sheet.numbers, sheet.names, sheet.rows, strict=True):
        line = dict(zip(sheet.header, texts, strict=False))
        named = {name: line.pop(name) for name in sheet.header if name in (*inputs, *results)}
        if {"total", "average"} & set(map(key, line.values())):
            raise InputError(f"Row {label!r} seems to sum up the others; delete it, or rename it.")
        follows_fuzzy = not rows or rows[-1].is_crisp is False
        row = PrintedRow(label, _is_crisp([*heading.split(": "), *line.values()], follows_fuzzy))
        rows.append(row)
        labels += [(row, text) for k, text in [("", heading), *line.items()] if k != "remarks"]
        # A paper names an input once, beside or above the first of its values.
        above = spelled(heading.rpartition(": ")[2], inputs)
        above = above if above in inputs or not all(sheet.names) else ""  # not a mere index
        changed = spelled(line.get(_INPUT, ""), inputs) or above or changed
        if plain_cell(line.get(_VALUE, "")):
            refuse_unknown(f"input, in row {label!r},", [changed], inputs)
            if plain_cell(named.get(changed, "")):
                raise InputError(f"Row {label!r} sets {changed} twice; keep one of the values.")
            named[changed] = line[_VALUE]
        elif changed in inputs and line.get(_INPUT, "").strip():
            raise InputError(f"Row {label!r} names the input {changed}, but gives it no value.")
        for name, text in named.items():
            parts = _vertices(text) if name in inputs else [text]
            cells += [(row, name, part, (label, name)) for part in parts]

    texts, places = [cell[2] for cell in cells], [cell[3] for cell in cells]
    numbers = read_printed("table", texts, places, sheet.decimal, sheet.usual)
    read = [(*cell[:2], number) for cell, number in zip(cells, numbers, strict=True) if number]
    moved = {name for _, name, number in read if name in inputs and number.is_change}
    for row, name, number in read:
        if name not in inputs:
            row.results[name] = number
            continue
        # Among signed percentages, 0 is no change, and 10% has only lost its plus.
        is_change = name in moved and (number.is_percent or not number.value)
        is_change |= bool(moved) and number.is_percent and not number.value
        cell = row.inputs.setdefault(name, [])
        cell.append(number._replace(is_percent=True, is_signed=True) if is_change else number)
        # Such a cell may be a change in disguise, which as a value would accuse its row.
        is_odd = number.value > 0 or (name in modes and (modes[name] > 0).all())
        if (number.is_signed and number.value and is_odd and not is_change) or (
            cell[1:] and any(vertex.is_change and vertex.value for vertex in cell)
        ):
            raise InputError(
                f"{name} has cells that look like changes; write a change as +20% or -20%, and a "
                "value or a vertex with no sign. For values below 0, give the model such a one."
            )
    for row, text in labels:
        _refuse_setting(row, plain_cell(text), modes)
    for before, row in pairwise(rows):
        # The columns input and value set one input at a time.
        is_set = row.inputs.keys() - set(sheet.header)
        earlier = (before.above | before.inputs).items()
        row.above = {
            k: v for k, v in earlier if k not in row.inputs and (k in sheet.header or not is_set)
        }
    return rows


def _refuse_setting(row: PrintedRow, label: str, modes: Mapping[str, Any]) -> None:
    """Refuse a label such as θ = 0.1 or D +20%, if the row would be judged without it."""
    known = {name: [*mode.flat] for name, mode in modes.items()}
    known |= {name: [cell.value for cell in cells] for name, cells in row.inputs.items()}
    known |= {name: [cell.value] for name, cell in row.results.items()}
    is_new = False
    for name, text in re.findall(r"(\w*) *(?<![<>])= *(-?\d+(?:[.,]\d+)*%?)", label):
        values = known.get(name, chain(*known.values()))  # a symbol may stand for any of them
        is_new |= {parse(text, "."), parse(text, ",")}.isdisjoint(values)
    has_own = row.inputs or any(mode.ndim for mode in modes.values())
    is_range = re.search(r"% *(to|/) *\+", label)  # as in a caption
    is_change = not is_range and re.search(r"(?<![\d%])[+-] *[\d.,]*[1-9][\d.,]* *%", label)
    if is_new or (is_change and not has_own):
        raise InputError(
            f"Row {row.number} has the label {label!r}, which sets no input; give that input a "
            "column, with its value in each row. If it is a mere remark, put it under remarks."
        )


def _is_crisp(labels: list[str], follows_fuzzy: bool) -> bool | None:
    """Say whether a row's labels call it crisp; None if they, or those above, may do so."""
    if any(re.fullmatch(r"(?i)\W*crisp\W*(model|case)?\W*", label) for label in labels):
        return True
    words = " ".join(labels).lower()
    return False if not _CRISP.search(words) and (follows_fuzzy or _FUZZY.search(words)) else None


def _vertices(text: str) -> list[str]:
    """Split a cell such as (4, 5, 7) or (4,5; 5; 7). Any other stays whole."""
    if inside := re.fullmatch(r"[(\[<⟨](.+)[)\]>⟩]", plain_cell(text)):
        for separator in (";", ", ", ","):
            parts = inside[1].split(separator)
            if len(parts) >= 3 and all(map(plain_cell, parts)):
                return parts
    return [text]
