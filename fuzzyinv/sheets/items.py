"""A sheet's rows as a model's inputs, and what is wrong with any of them."""

import re
import shlex
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array, InputError, refuse_unknown
from fuzzyinv.fuzzy.number import Value
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.reading.cells import Cells, Mask, Rows, as_text
from fuzzyinv.reading.headers import key
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.options import Options

_ROWS_SHOWN, _ROWS_NOTED = 50, 10


@dataclass
class Items:
    """Where each input is, its numbers, NaN where blank, and the faults of each bad row."""

    sheet: pd.DataFrame
    options: Options
    periods: dict[str, range]  # the positions of each history
    columns: dict[str, int]  # those of the other inputs
    stacked: str = ""  # the header of a history that had a row for each period
    numbers: dict[str, Array] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)
    passed_over: set[int] = field(default_factory=set)  # rows that are no items, such as totals
    units: dict[str, str] = field(default_factory=dict)  # of time, where they are stated
    factors: dict[str, float] = field(default_factory=dict)  # of each scale and conversion
    period: str | None = None  # the plan's unit of time, if it is known

    def header(self, position: int) -> str:
        """Return the name that the sheet gives a column."""
        return as_text(self.sheet.columns[position]).strip()

    def headers_of(self, name: str) -> list[str]:
        """Return the headers that name an input, as those of its past periods do not."""
        if name in self.periods:
            return [self.stacked] * bool(self.stacked)
        return [self.header(self.columns[k]) for k in catalogue.triangle(name) if k in self.columns]

    def cells(self, position: int) -> Cells:
        """Return a column's cells."""
        return self.sheet.iloc[:, position].to_numpy(object)

    def input_at(self, position: int) -> str:
        """Return the input that a column is read for."""
        names = [name for name, at in self.columns.items() if at == position]
        names += [name for name, run in self.periods.items() if position in run]
        return self.options.input_of(names[0])

    def given(self, column: str) -> Array:
        """Return a column's numbers; all blank if the sheet lacks it."""
        return self.numbers.get(column, np.full(len(self.sheet), np.nan))

    def value(self, name: str, rows: Rows | int, fuzzy: bool = True) -> Value:
        """Return an input for these rows; if `fuzzy`, a triangle where any of them has one."""
        likely = self.numbers[name]
        low, mode, high = (self.numbers.get(k, likely)[rows] for k in catalogue.triangle(name))
        if fuzzy and (low < high).any():
            return Triangular(np.fmin(low, mode), mode, np.fmax(high, mode))
        return mode

    def good(self) -> Mask:
        """Say which rows are items with no fault so far."""
        good = np.ones(len(self.sheet), bool)
        good[[*self.faults, *self.passed_over]] = False
        return good

    def blame(self, row: int, column: str, problem: str) -> None:
        """Record a fault of an input, under the name that the sheet gives it."""
        name = self.options.input_of(column)
        if run := self.periods.get(name):
            column = f"{name} in columns {self.header(run[0])} to {self.header(run[-1])}"
        elif column in self.columns:
            column = f"column {self.header(self.columns[column])}"
        self.faults.setdefault(int(row), []).append(f"{column} {problem}")

    def note(self, rows: Mask | list[int], text: str) -> None:
        """Give a note on some rows, if there are any. A mask counts only good rows."""
        found = rows if isinstance(rows, list) else np.flatnonzero(rows & self.good()).tolist()
        if found:
            listed = ", ".join(str(self.sheet.index[row]) for row in found[:_ROWS_NOTED])
            more = f" and {len(found) - _ROWS_NOTED:,} more" * (len(found) > _ROWS_NOTED)
            warnings.warn(f"Row{'s' * (len(found) > 1)} {listed}{more}: {text}", stacklevel=2)

    def count(self) -> str:
        """Say how many rows are bad."""
        bad = len(self.faults)
        return f"{bad:,} bad row{'s' * (bad != 1)} of {len(self.sheet):,}"

    def report(self) -> str:
        """List the faults, and say how to solve any other rows."""
        lines = [f"The sheet has {self.count()}."]
        for row in sorted(self.faults)[:_ROWS_SHOWN]:
            lines += [f"  Row {self.sheet.index[row]}: {fault}" for fault in self.faults[row]]
        if len(self.faults) > _ROWS_SHOWN:
            lines.append(f"  And {len(self.faults) - _ROWS_SHOWN:,} more.")
        advice = "Correct the sheet, or add --skip-bad-rows to solve the rest and mark these."
        return "\n".join(lines + [advice] * bool(self.good().any()))


def quoted(header: str) -> str:
    """Spell a header so that a shell takes it as one word."""
    if " " in header and re.fullmatch(r"[\w ()%./-]+", header):
        return f'"{header}"'  # Windows knows no other quotes
    return shlex.quote(header)


def find_column(sheet: pd.DataFrame, header: Any) -> int:
    """Return the position of the one column with this header; case and spaces may differ."""
    names, wanted = [as_text(name).strip() for name in sheet.columns], as_text(header).strip()
    found = [at for at, name in enumerate(names) if name == wanted]
    found = found or [at for at, name in enumerate(names) if key(name) == key(wanted) != ""]
    if not found:
        refuse_unknown("column", [wanted], names)
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are named {wanted!r}; rename all but one.")
    return found[0]
