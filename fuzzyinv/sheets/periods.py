"""The periods of time, and which of them a header or a run of headers names."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyinv.reading.headers import words

IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
UNCLEAR = "unclear"  # of a header that speaks of time, but names no one period

_SPELLINGS = {
    "day": "day days daily",
    "week": "week weeks weekly wk wks",
    "month": "month months monthly mo mos mth mths",
    "quarter": "quarter quarters quarterly qtr",
    "year": "year years yearly annual annually annualised annualized annum yr yrs",
    UNCLEAR: "hour hours hourly hrs working business ytd mtd date bi semi half fortnight",
}
# What speaks of a period in short, or in another language.
_HINTED = re.compile(
    r"/ ?[dwm]\b|\b(p\.?[wm]|tage?|jours?|d[ií]as?|mois|mes)\b|monat|mensu|maand|woche|sem[ae]i?n"
)
# In the languages whose months are much like the English ones.
_MONTHS = (
    "january januari janvier enero gennaio janeiro",
    "february februari février febrero febbraio fevereiro",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "augustus août agosto agustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro desember",
)


def named_in(header: str) -> str | None:
    """Return the period that a header names, as "Lead time (days)" does; None if it has none."""
    found = {name for name, spelled in _SPELLINGS.items() if {*spelled.split()} & {*words(header)}}
    # "Sales, last 6 months" are not monthly.
    counted = re.search(r"(?<!\d)\d{1,3}[\W_]*(d|w|m|q|y)", header.casefold())
    if not found and _HINTED.search(header.casefold()):
        return UNCLEAR
    return UNCLEAR if len(found) > 1 or (found and counted) else next(iter(found), None)


def in_title(title: str) -> bool:
    """Say whether a title gives a unit shorter than the year, as "Demand is weekly" does."""
    is_short = any(named_in(word) not in (None, "year", UNCLEAR) for word in words(title))
    return is_short and bool({"per", "demand", "sales", "holding", "lead"} & {*words(title)})


def month_of(word: str) -> int | None:
    """Return the number of the month that a word names or begins, from 0 for January."""
    numbers = (n for n, names in enumerate(_MONTHS) if f" {word}" in f" {names}")
    return next(numbers, None) if len(word) > 2 else None


def month_steps(headers: Sequence[str]) -> set[int]:
    """Return by how many months each header follows the last; none unless all name a month."""
    found = [{*map(month_of, words(header))} - {None} for header in headers]
    if any(len(months) != 1 for months in found):
        return set()
    return set((np.diff([months.pop() or 0 for months in found]) % 12).tolist())


def day_steps(headers: Sequence[str]) -> list[int]:
    """Return the days between headers that are all dates such as 2027-01-31; or else none."""
    if not all(re.match(r"\d{4}-\d\d", header) for header in headers):
        return []
    dates = pd.to_datetime(list(headers), format="ISO8601", errors="coerce", utc=True)
    return [] if dates.hasnans else [step.days for step in dates.sort_values().diff()[1:]]


def of_history(headers: Sequence[str]) -> str:
    """Return the period that each of a history's columns covers."""
    if month_steps(headers) in ({1}, {11}):
        return "month"
    if steps := day_steps(headers):
        fitting = (p for p, count in IN_A_YEAR.items() if np.allclose(steps, 365 / count, 0.1))
        return next(fitting, UNCLEAR)
    named = {named_in(header) for header in headers}
    return (named.pop() if len(named) == 1 else None) or UNCLEAR
