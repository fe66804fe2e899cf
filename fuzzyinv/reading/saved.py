"""How a table was saved, so that it can be written again in the same way."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

SIGNATURE = ("program", "fuzzyinv")  # the first row of the worksheet that we add to a result


class Saved(NamedTuple):
    """What a file holds beside its table. Rows go by their numbers, and columns by `labels`."""

    titles: tuple[tuple[str, ...], ...] = ()  # the rows above the header
    decimal: str | None = None  # the mark of the numbers that are text, if it is known
    opening: str = ""  # what tells Excel a CSV copy's encoding and separator
    # Of a CSV file:
    separator: str | None = None
    # Of a workbook:
    worksheets: tuple[str, ...] = ()  # the table's own, and then the others
    formats: Mapping[str, str] = {}  # the usual number format, by column name
    hidden_rows: tuple[int, ...] = ()
    hidden_columns: tuple[str, ...] = ()
    merged: Mapping[int, tuple[str, ...]] = {}  # where a row's first cell and others run on
    about: Mapping[str, str] = {}  # our own worksheet on how a result was made, less its notes


def labels(names: Iterable[Any]) -> list[str]:
    """Tell columns apart, though some may have the same name or none."""
    seen: dict[str, int] = {}
    found = []
    for name in map(str, names):
        seen[name] = seen.get(name, 0) + 1
        found.append(f"{seen[name]} {name}")
    return found
