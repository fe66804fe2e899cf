"""A sheet's rows as a model's inputs, and what is wrong with any of them."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array
from fuzzyinv.fuzzy.number import Value
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.reading.cells import Mask, Rows, as_text
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.matching import Places
from fuzzyinv.sheets.options import Options

_ROWS_SHOWN, _ROWS_NOTED = 50, 10


@dataclass
class Items:
    """The numbers of each column, NaN where blank, and the faults of each bad row."""

    sheet: pd.DataFrame
    options: Options
    places: Places
    numbers: dict[str, Array] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)
    passed_over: set[int] = field(default_factory=set)  # rows that are no items, such as totals
    respelled: dict[tuple[int, int], str] = field(default_factory=dict)  # cells of the result
    units: dict[str, str] = field(default_factory=dict)  # of time, where they are stated
    factors: dict[str, float] = field(default_factory=dict)  # of each scale and conversion
    period: str | None = None  # the plan's unit of time, if it is known
    decimal: str | None = None
    doubts: set[str] = field(default_factory=set)  # texts that have two readings

    def header(self, position: int) -> str:
        """Return the name that the sheet gives a column."""
        return as_text(self.sheet.columns[position]).strip()

    def blame(self, row: int, column: str, problem: str) -> None:
        """Record a fault of an input, under the name that the sheet gives it."""
        name = self.options.input_of(column)
        if run := self.places.periods.get(name):
            column = f"{name} in columns {self.header(run[0])} to {self.header(run[-1])}"
        elif column in self.places.columns:
            column = f"column {self.header(self.places.columns[column])}"
        self.faults.setdefault(int(row), []).append(f"{column} {problem}")

    def good(self) -> Mask:
        """Say which rows are items with no fault so far."""
        good = np.ones(len(self.sheet), bool)
        good[[*self.faults, *self.passed_over]] = False
        return good

    def is_fuzzy(self, name: str) -> Mask:
        """Say in which rows an input has more than one possible value."""
        low, _, high = (self.numbers.get(k, self.numbers[name]) for k in catalogue.triangle(name))
        return low < high

    def value(self, name: str, rows: Rows | int, fuzzy: bool = True) -> Value:
        """Return an input for these rows; if `fuzzy`, a triangle where any of them has one."""
        likely = self.numbers[name]
        low, mode, high = (self.numbers.get(k, likely)[rows] for k in catalogue.triangle(name))
        if fuzzy and (low < high).any():
            return Triangular(np.fmin(low, mode), mode, np.fmax(high, mode))
        return mode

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

    def report(self, advise: bool) -> str:
        """List the faults, and if `advise`, say how to solve the other rows."""
        lines = [f"The sheet has {self.count()}."]
        for row in sorted(self.faults)[:_ROWS_SHOWN]:
            lines += [f"  Row {self.sheet.index[row]}: {fault}" for fault in self.faults[row]]
        if len(self.faults) > _ROWS_SHOWN:
            lines.append(f"  And {len(self.faults) - _ROWS_SHOWN:,} more.")
        if advise:
            lines.append(
                "Correct the sheet, or add --skip-bad-rows to solve the rest and mark these."
            )
        return "\n".join(lines)
