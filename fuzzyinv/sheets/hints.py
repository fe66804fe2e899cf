"""Guess which input a header means. A guess only goes into a message, never into a plan."""

import difflib
import re
from collections.abc import Collection

from fuzzyinv.reading.headers import key

# A planner's words, and those of ours that they stand for.
_JARGON = {
    "min minimum": "min low",
    "max maximum": "max high",
    "lo lower lowest least pessimistic": "low",
    "hi upper highest peak optimistic": "high",
    "moq": "min order",
    "pack case carton multiple": "pack size",
    "ordering orders": "order",
    "carrying carry storage": "holding",
    "shortage backlog": "backorder",
    "costs": "cost",
    "% pct percent percentage": "rate",
    "leadtime": "lead time",
}
# Looser ones, for an input that the sheet must have under some name.
_LOOSE = {
    "sales sold usage consumption forecast": "demand",
    "price": "unit cost",
    "setup": "order",
    "lead": "time",
}


def words(header: object) -> list[str]:
    """Split a header such as `MinOrder Qty (%)` into words."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(header))
    return re.findall(r"[^\W\d_]+|%", spaced.casefold())


def says_per_cent(header: object) -> bool:
    """Say whether a header calls its numbers percentages."""
    return bool({"%", "pct", "percent", "percentage"}.intersection(words(header)))


def meant(header: object, columns: Collection[str], loosely: bool = False) -> str | None:
    """Return the column of which the header has all the words; the fullest, if several fit."""
    given = set(words(header))
    for theirs, ours in (_JARGON | _LOOSE if loosely else _JARGON).items():
        if given.intersection(theirs.split()):
            given.update(ours.split())
    if given >= {"holding", "rate"}:  # as in "Holding cost %"
        given.discard("cost")
    if set(words(header)) in ({"low"}, {"high"}):
        return next((column for column in columns if words(column)[-1] in given), None)
    # In "Min order", one word cannot also mean the low end.
    columns = [c for c in columns if not re.fullmatch("(min|max)_.*_(low|high)", c)]
    found = [c for c in columns if given.issuperset(words(c)) or key(header).endswith(key(c))]
    if not found:
        spellings = {key(column): column for column in columns}
        found = [spellings[k] for k in difflib.get_close_matches(key(header), spellings, 1, 0.82)]
    return max(found, key=lambda column: (len(words(column)), len(column)), default=None)


def misspelled(header: object, columns: Collection[str]) -> str | None:
    """Return the column from which the header differs by at most two letters."""
    spellings = {key(column): column for column in columns}
    for near in difflib.get_close_matches(key(header), spellings, n=3, cutoff=0.76):
        # A swap or a wrong letter counts as two.
        if sum(change[0] != " " for change in difflib.ndiff(key(header), near)) <= 2:
            return spellings[near]
    return None
