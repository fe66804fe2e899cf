"""What a printed table says: for each row, the inputs that it sets and the results it claims."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.reading.headers import SURPLUS, key
from fuzzyinv.report.pasted import Printed, as_texts, plain_cell, read_printed

_LABELS = ("table", "row", "label", "case", "remarks")
_INPUT, _VALUE = "input", "value"


class Sheet(NamedTuple):
    """A table as text, the `index` of its verdicts, and its `decimal` mark if that is sure."""

    header: list[str]
    rows: list[list[str]]
    index: Any
    decimal: str | None = None


@dataclass
class PrintedRow:
    """A row's numbers, by the model's names. A fuzzy input has several; a blank cell is left out.

    The `changes` are shares by which inputs move. If it `is_crisp`, all inputs are at their modes.
    """

    is_crisp: bool
    inputs: dict[str, list[Printed]] = field(default_factory=dict)
    changes: dict[str, float] = field(default_factory=dict)
    results: dict[str, Printed] = field(default_factory=dict)


def open_table(table: Any, worksheet: str | None, expected: Collection[str]) -> Sheet:
    """Return the text of a file or a DataFrame. The `expected` names help to find a header."""
    import pandas as pd

    from fuzzyinv.reading.files import read_table

    if isinstance(table, str | os.PathLike):
        found = read_table(table, worksheet=worksheet, expected=[*expected, _INPUT, _VALUE])
        header, *rows = found.texts()
        if SURPLUS in header:
            raise InputError(
                f"Row {found.rows[found.cells[:, -1] != ''][0]} of {table} has more cells than the "
                'header; put quotes around a cell that has a comma, as in "(4, 5, 7)".'
            )
        has_numbers = any(isinstance(cell, float) for cell in found.cells.flat)  # a workbook's own
        return Sheet(header, rows, pd.Index(found.rows, name="row"), "." if has_numbers else None)
    if not isinstance(table, pd.DataFrame) or table.empty or worksheet is not None:
        raise InputError(
            f"table is {table!r}; give the name of a CSV or XLSX file or, with no worksheet, a "
            "DataFrame with at least one cell."
        )
    return Sheet(
        [str(name).strip() for name in table.columns], as_texts("table", table), table.index
    )


def spelled(name: str, known: Collection[str]) -> str:
    """Return the known name that is meant, in any case, unless the model has both t and T."""
    meant = [each for each in known if key(each) == key(name)]
    return meant[0] if len(meant) == 1 else name.strip()


def column_names(header: Sequence[str], known: Sequence[str]) -> list[str]:
    """Return the names of the columns, or refuse one that is unknown or repeated."""
    others = [name for name in (_INPUT, _VALUE, *_LABELS) if name not in known]
    names = [spelled(name, [*known, *others]) for name in header]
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


def read_rows(sheet: Sheet, inputs: Collection[str], results: Collection[str]) -> list[PrintedRow]:
    """Read the rows of a sheet whose header has the model's names."""
    rows, cells, changed = [], [], ""  # a cell is a row, a name, a text and a place
    for label, texts in zip(sheet.index.tolist(), sheet.rows, strict=True):
        line = dict(zip(sheet.header, texts, strict=True))
        named = {name: line.pop(name) for name in sheet.header if name in (*inputs, *results)}
        if {"total", "average"} & set(map(key, line.values())):
            raise InputError(f"Row {label!r} seems to sum up the others; delete it, or rename it.")
        rows.append(row := PrintedRow(is_crisp=key(line.get("case")) == "crisp"))
        # A paper names an input once, beside the first of its values.
        changed = spelled(line.get(_INPUT, ""), inputs) or changed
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
    numbers = read_printed("table", texts, places, sheet.decimal)
    read = [(*cell[:2], number) for cell, number in zip(cells, numbers, strict=True) if number]
    moved = {name for _, name, n in read if name in inputs and n.is_percent and n.is_signed}
    for row, name, number in read:
        # Such a cell may be a change in disguise, which as a value would accuse its row.
        is_raised = number.is_signed and number.value > 0 and number.is_percent != (name in inputs)
        if is_raised or (name in ("cost", "profit") and number.is_percent):
            raise InputError(
                f"{name} has cells that look like changes; give each result as its value, and each "
                "input as a value with no plus sign, or as a change such as +20%."
            )
        if name in inputs:
            row.inputs.setdefault(name, []).append(number)
        else:
            row.results[name] = number
    for row in rows:
        for name, (first, *others) in list(row.inputs.items()):
            # Among signed percentages, 0% is no change, and 10% has only lost its plus.
            if first.is_percent and not others and (name in moved or (moved and not first.value)):
                row.changes[name] = row.inputs.pop(name)[0].value
    return rows


def _vertices(text: str) -> list[str]:
    """Split a cell such as (4, 5, 7) or (4,5; 5; 7). Any other stays whole."""
    if inside := re.fullmatch(r"[(\[<⟨](.+)[)\]>⟩]", plain_cell(text)):
        for separator in (";", ", ", ","):
            parts = inside[1].split(separator)
            if len(parts) >= 3 and all(map(plain_cell, parts)):
                return parts
    return [text]
