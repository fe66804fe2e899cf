"""Find a table's header."""

import re
import statistics
import unicodedata
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from fuzzyinv.reading.cells import is_blank

TITLE_ROWS = 100  # how far down the header may be
SURPLUS = "(beyond the header)"  # the column for what a CSV row has too much of


def key(name: object) -> str:
    """Reduce a name to what tells it from others, so that `Order Cost` is `order_cost`."""
    # The per cent sign stays: under `holding rate (%)`, 18 must not pass for 1800%.
    return re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", str(name)).casefold())


def words(header: object) -> list[str]:
    """Split a header such as `MinOrder Qty (%)` into words."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(header))
    return re.findall(r"[^\W\d_]+|%", spaced.casefold())


class Likeness(NamedTuple):
    """How like a header a row is. An earlier field counts for more."""

    spans_the_table: bool  # unlike a title, or a line such as "Order cost, 50"
    expected: int  # how many of the expected names it has
    words: int


def find_header(rows: Sequence[Sequence[Any]], expected: Collection[str]) -> tuple[int, Likeness]:
    """Return the position of the first row that is most like a header, and its likeness."""
    rows = rows[:TITLE_ROWS] or [[]]
    widths = [sum(not is_blank(cell) for cell in row) for row in rows]
    usual = statistics.median_high([width for width in widths if width > 1] or [0])
    scores, keys = [], set(map(key, expected))
    for row, width in zip(rows, widths, strict=True):
        words = [cell for cell in row if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
        names = len(keys.intersection(map(key, words)))
        scores.append(Likeness(names > 1 or 2 * width > usual, names, len(words)))
    return scores.index(max(scores)), max(scores)
