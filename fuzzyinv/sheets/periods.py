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
    "week": "week weeks weekly wk wks pw",
    "month": "month months monthly mo mos mth mths pcm",
    "quarter": "quarter quarters quarterly qtr",
    "year": "year years yearly annual annually annualised annualized annum yr yrs pa",
}
WORDS = {word: period for period, spelled in _SPELLINGS.items() for word in spelled.split()}
# Enough to see that a title in another language names a period shorter than the year.
_FOREIGN = re.compile(
    r"monat|woche|täglich|quartal|semaine|hebdo|mens[aiu][ael]|trimestr|semana|settiman|giornali"
    r"|maand|månad|måned|vecka|miesi[ąę]c|tygod|месяц|недел|[每毎/][月周週日天]|[月週]間"
    r"|\b(?:tagen?|mois|jours|meses|d[ií]as|diari[oa]|giorni|dagen)\b"
    r"|(?:\b(?:pro|je|par|por|per|al) |/ ?)(?:tag|jour|m[eê]s|mese|d[ií]a|giorno|dag)\b",
    re.IGNORECASE,
)
_COUNTS = """
    two three four five six seven eight nine ten eleven twelve thirty sixty ninety half semi bi
    biweekly bimonthly semiannual fortnight fortnightly fortnights hour hours hourly hrs working
    work workday workdays business ytd mtd qtd date
"""
COUNTS = set(_COUNTS.split())  # the words of a span of time that is not one whole period
COUNTED = re.compile(r"(?<!\d)[1-9]\d{0,2}[ _-]*[dwmqy][a-z]*", re.IGNORECASE)
#: Such a span, as it stands out even in a title.
SPAN = re.compile(
    r"\b(q[1-4]|h[12] 20\d\d|[ymq]td|year.to.date|half.year|([2-9]|two|three) y(ea)?rs)\b",
    re.IGNORECASE,
)
#: The words of a header that says to which period a row belongs, and those that may go with them.
NOUNS = {"date", "period", "wk", "mth", "qtr", "yr", *IN_A_YEAR}
BESIDE = {"order", "sale", "sales", "invoice", "transaction", "posting", "fiscal", "calendar"}
BESIDE |= {"cal", "start", "end", "ending", "starting", "of", "no", "number", "name", "id"}
BESIDE |= {"beginning", "commencing", "orders"}
_BEFORE_DATE = re.compile(r"^(w/?[bce]|week [a-z]+ing) ", re.IGNORECASE)
_WHOLE_DATE = re.compile(r"\b\d+[-/.](\d+|Jan)[-/.]\d+|\b\d\d?\D{0,3}Jan\b|\bJan \d\d?\b")
_WHOLE_MONTH = re.compile(r"\bJan\W{1,2}\d\d|\bJan\b.+\bJan\b|\b(for|in) Jan$")  # and no name
_DAY_AND_MONTH = re.compile(r"[0-3]?\d/[0-3]?\d")
_YEAR_AND_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_CYCLES = (4, 12, 13, 52)  # how many numbered periods a year may have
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


def is_counted(header: str) -> bool:
    """Say whether a header speaks of some other span than one period, as "Usage 6M" does."""
    return bool(COUNTED.search(header) or SPAN.search(header) or COUNTS.intersection(words(header)))


def tells_span(title: str) -> bool:
    """Say whether a title tells over what time its numbers were added up, as "Jan-Jun" does."""
    for name in re.findall(r"\b[A-Z][^\W\d_]+", title):
        if month_of(name.lower()) is not None:
            title = re.sub(rf"\b{name}\b", "Jan", title)  # which stands for any month
    undated, dates = _WHOLE_DATE.subn("", title)  # one alone is mostly that of the printing
    has_count = any(all_in(count) - {"year"} for count in COUNTED.findall(title))
    return bool(SPAN.search(title) or dates > 1 or _WHOLE_MONTH.search(undated) or has_count)


def all_in(text: str) -> set[str]:
    """Return every period that a text names."""
    return {WORDS[word] for word in (*words(text), *words(text.replace(".", ""))) if word in WORDS}


def foreign_in(text: str) -> str | None:
    """Return a word by which a text in another language names a period shorter than the year."""
    return found[0].lower() if (found := _FOREIGN.search(text)) else None


def named_in(header: str) -> str | None:
    """Return the period that a header names, as "Lead time (days)" does; None if it has none."""
    found = all_in(header)
    return UNCLEAR if len(found) > 1 or is_counted(header) else next(iter(found), None)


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


def of_history(headers: Sequence[str], unit: str | None) -> str:
    """Return the period that each of a history's columns covers, given any `unit` for it."""
    if all(re.match(r"\d{4}-\d\d-", header) for header in headers):
        steps = np.diff(sorted(_days(headers, dayfirst=False) or [0, 0]))
        fitting = (p for p, count in IN_A_YEAR.items() if np.allclose(steps, 365 / count, 0.1))
        # One month may have 28 days, but a run of such periods makes thirteen a year.
        return UNCLEAR if 27 < steps.mean() < 29 else next(fitting, UNCLEAR)
    if all(map(_YEAR_AND_MONTH.fullmatch, headers)):
        return "week" if unit == "week" else "month"  # weeks are numbered so too
    if month_steps(headers) in ({1}, {11}):
        return "month"
    named = {named_in(header) for header in headers}
    return (named.pop() if len(named) == 1 else None) or UNCLEAR


def first_gap(labels: Sequence[str]) -> tuple[str, str] | None:
    """Return two labels between which a period is missing, unless some reading has no such gap."""
    parts = [re.findall(r"\d+", re.sub(r"\b(20\d\d)(\d\d)\b", r"\1 \2", each)) for each in labels]
    has_months = bool(month_steps(labels))
    # Dates such as "5 Jan" and "1/12" have no year, and may run on into the next.
    lack_year = 0 in month_steps(labels) or all(map(_DAY_AND_MONTH.fullmatch, labels))
    if are_dates := min(map(len, parts)) + has_months > 2:
        readings = [days for first in (False, True) if (days := _days(labels, first))]
    elif are_dates := lack_year and min(map(len, parts)) > 0:
        dates = (_days([f"{each}/2027" for each in labels], day) for day in (False, True))
        readings = [[(day - days[0]) % 365 for day in days] for days in dates if days]
    else:
        readings = _counts(labels, parts, has_months)
    gaps = []
    for places in readings:
        order = sorted(dict(zip(places, labels, strict=True)).items())
        steps = np.diff([place for place, _ in order])
        is_quarterly = has_months and set(steps) == {3}
        wide = steps > 1.5 * (steps.min(initial=10**6) if are_dates or is_quarterly else 1)
        if not wide.any():
            return None
        gaps.append((order[wide.argmax()][1], order[wide.argmax() + 1][1]))
    return gaps[0] if gaps else (labels[0], labels[1]) if are_dates and labels[1:] else None


def _days(labels: Sequence[str], dayfirst: bool) -> list[int]:
    """Return the numbers of the days that the labels are; none unless all are dates."""
    labels = [_BEFORE_DATE.sub("", label) for label in labels]
    dayfirst &= not re.match(r"\d{4}", labels[0])
    dates = pd.to_datetime(labels, "coerce", dayfirst, format="mixed", utc=True)
    return [] if dates.hasnans else [date.toordinal() for date in dates]


def _counts(labels: Sequence[str], parts: list[list[str]], has_months: bool) -> list[list[int]]:
    """Return the ways to number periods such as "Jan 27", "Week 3" or "2027 Q1" in one row."""
    numbers = [sorted(map(int, part)) for part in parts]
    if has_months:
        months = (month for label in labels for month in {*map(month_of, words(label))} - {None})
        numbers = [[month or 0, *year] for month, year in zip(months, numbers, strict=True)]
    if {*map(len, numbers)} not in ({1}, {2}):
        return []
    within, *years = np.array(numbers).T
    cycle = 12 if has_months else next((size for size in _CYCLES if size >= within.max()), 52)
    if years:  # a week 53 counts as week 52
        return [(years[0] * cycle + np.minimum(within, cycle)).tolist()]
    # With no year, they may run on into the next one, forwards or backwards.
    turned = [(sign * (within - within[0]) % cycle).tolist() for sign in (1, -1)]
    return [within.tolist(), *turned * bool(within.max() <= cycle)]
