"""How a sheet was saved and solved, so that its result can be written in the same way."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

import pandas as pd

from fuzzyinv.decisions.criteria import CONFIDENCE
from fuzzyinv.reading.saved import Saved

_KEY = "fuzzyinv"
#: The entries of a result's record that solving it again must repeat.
OPTIONS = (
    "set",
    "column",
    "unit",
    "scale",
    "spread",
    "history",
    "keep",
    "blanks",
    "mean",
    "service level",
    "criterion",
    "confidence",
)
DEFAULTS = {"criterion": "signed_distance", "confidence": str(CONFIDENCE)}
OPTIONS_COLUMN = "plan_options"  # where a CSV file keeps them
PLAN = "Plan"  # the worksheet of a result


class Record(NamedTuple):
    """What travels with a table, in its `attrs`.

    It holds only what JSON can, since pandas saves `attrs` so in a Parquet file.
    """

    source: str | None = None
    saved: Saved = Saved()
    notes: tuple[str, ...] = ()
    # Of a result:
    inputs: tuple[str, ...] = ()  # the names of the columns that were read
    results: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # texts that have two readings
    about: Mapping[str, str] = {}

    @classmethod
    def of(cls, sheet: pd.DataFrame) -> Self:
        """Return a table's record; an empty one if it has none, as after a merge."""
        record = sheet.attrs.get(_KEY)
        return record if isinstance(record, cls) else cls()

    def options(self) -> dict[str, str]:
        """Return the options that made a result, less those that go without saying."""
        return {
            k: self.about[k] for k in OPTIONS if self.about.get(k) not in (None, DEFAULTS.get(k))
        }

    def attach(self, sheet: pd.DataFrame) -> None:
        """Make this the table's record."""
        sheet.attrs[_KEY] = self

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pandas copies attrs at every step, and a record never changes


def with_options_column(sheet: pd.DataFrame) -> pd.DataFrame:
    """Return a result with its options in every row, so that no sorting or deleting loses them."""
    text = " | ".join(f"{kind}: {value}" for kind, value in Record.of(sheet).options().items())
    return sheet.assign(**{OPTIONS_COLUMN: text}) if text else sheet


def without_options_column(sheet: pd.DataFrame) -> pd.DataFrame:
    """Return a sheet with any such column moved into its record."""
    if OPTIONS_COLUMN not in sheet:
        return sheet
    text = max(map(str, sheet[OPTIONS_COLUMN].fillna("")), key=len)
    about = dict(re.findall(r"([a-z ]+): (.*?)(?: \| (?=[a-z ]+: )|$)", text))
    if not about.keys() & OPTIONS:  # it is the planner's own
        return sheet
    sheet = sheet.drop(columns=OPTIONS_COLUMN)
    Record.of(sheet)._replace(about=about).attach(sheet)
    return sheet


@contextmanager
def noting() -> Iterator[list[str]]:
    """Pass on the warnings of a public function's work when it ends, and list them for a record."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        yield notes
    for note, category in dict.fromkeys((str(each.message), each.category) for each in caught):
        notes.append(note)
        warnings.warn(note, category, stacklevel=4)


def row_numbers(sheet: pd.DataFrame) -> list[Any]:
    """Return each row's number in the file, or None if the table has lost those."""
    return sheet.index.tolist() if sheet.index.name == "row" else [None] * len(sheet)
