"""A printed table on the page: each cell with its account, and how far the whole can be trusted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.papers.data import Key
from fuzzyinv.papers.record import EVIDENCE, KINDS, Finding, Paper
from fuzzyinv.report.marked import MARKS, badge, legend, listed, marked_cell
from fuzzyinv.report.tables import counted, escaped, split_column
from fuzzyinv.report.verdicts import BLANK, Reading, decimals

_MEANINGS = {
    "match": "follows from the paper's equations, to its last digit",
    "explained": "does not follow from the paper's equations, but is consistent with a named slip",
    "near": "does not follow from the paper's equations; with the slips we come within 1%",
    "unexplained": "does not follow from the paper's equations, or from any slip that we found",
    "blank": "is missing from the paper",
}
_ASSUMED = "cannot be checked: we had to assume its inputs, so agreement would prove nothing"
# Where the style sheet is stripped, the box would do nothing, so there it stays out of sight.
_CONTROLS = (
    '<span class="controls" style="display: none"><label><input type="checkbox"> '
    "Show the values <i>by its equations</i> and [with the slips]</label></span>"
    '<span class="ours" style="display: none"><i>Italics</i> are the values by the paper\'s '
    "equations. [Brackets] hold those with the slips or, in a blank cell, our own.</span>"
)


@dataclass(frozen=True)
class JudgedTable:
    """The rows of the audit for one of a paper's tables, with the readings and findings behind.

    `reread` holds the cells that change under the paper's `Rereading`, if it has one.
    """

    paper: Paper
    audited: pd.DataFrame
    readings: Mapping[Key, Reading]
    findings: Sequence[Finding]
    reread: Mapping[Key, float] = field(default_factory=dict)

    def cells(self, groups: Mapping[str, str]) -> pd.DataFrame:
        """Return each cell in HTML: the printed value and its mark, which open its account."""
        widest = self.audited["printed"].map(decimals).groupby(self.audited["column"]).max()
        cells = [self._cell(entry, widest[entry.column], groups) for entry in self._entries()]
        return self.audited.assign(cell=cells).pivot(index="row", columns="column", values="cell")

    def columns(self) -> dict[str, pd.DataFrame]:
        """Return what the table's file holds beside each value, by the end of a column's name."""
        audited, names = self.audited, ["printed", "verdict", "as_computed"]
        if self._is_reread():
            audited = audited.assign(reread=[self.reread[_key(e)] for e in self._entries()])
            names.append("reread")
        return {name: audited.pivot(index="row", columns="column", values=name) for name in names}

    def notes(self, size: int) -> str:
        """Return what stands above a table of `size` cells: its trust, and what each mark means."""
        meanings = {(entry.verdict, self._meaning(entry)) for entry in self._entries()}
        in_order = sorted(meanings, key=lambda pair: (list(MARKS).index(pair[0]), pair[1]))
        lines = [f"{badge(verdict)} {meaning}." for verdict, meaning in in_order]
        if size > len(self.audited):
            lines.append("A value without a mark is an input or our own result, and is not judged.")
        lines.append(f"Select a printed value to see its account. {_CONTROLS}")
        return f'<p class="trust">{self.trust()}</p>\n{legend(lines)}'

    def trust(self) -> str:
        """Say how far the printed table can be trusted."""
        checked = self._checked()
        clauses = [_how_many_follow(checked)] if checked else []
        blanks = (self.audited["verdict"] == "blank").sum()
        if assumed := len(self.audited) - len(checked) - blanks:
            values = counted(assumed, "printed value", "printed values")
            clauses.append(f"{values} cannot be checked, since we had to assume the inputs")
        if blanks:
            clauses.append(f"the paper leaves {counted(blanks, 'cell', 'cells')} blank")
        sentence = "; ".join(clauses)
        return f"{sentence[0].upper()}{sentence[1:]}.{self._both_readings()}"

    def in_brief(self) -> str:
        """Say the same in a few words, for the top of a chapter."""
        checked = self._checked()
        if not checked:
            return "cannot be checked, since we had to assume its inputs"
        missed = [entry for entry in checked if entry.verdict != "match"]
        if not missed:
            return f"all {len(checked)} values follow from its equations"
        following = len(checked) - len(missed)
        misses = _how_far(missed, following)
        if (rereading := self.paper.rereading) and self._is_reread():
            misses += f" with our copy's {rereading.copied}, or {self._reread_miss()} with the "
            misses += f"likelier {rereading.likely}"
        explained = sum(entry.verdict == "explained" for entry in missed)
        return (
            f"{following or 'none'} of {len(checked)} values follow from its equations; {misses}. "
            f"Slips account for {explained or 'none'}"
        )

    def _entries(self) -> list[Any]:
        return list(self.audited.itertuples())

    def _checked(self) -> list[Any]:
        printed = (entry for entry in self._entries() if entry.verdict != "blank")
        return [entry for entry in printed if not self.readings[_key(entry)].assumed]

    def _is_reread(self) -> bool:
        return _key(self._entries()[0]) in self.reread

    def _reread_miss(self) -> str:
        return _median_miss([e._replace(published=self.reread[_key(e)]) for e in self._checked()])

    def _both_readings(self) -> str:
        """Say how the misses depend on an input that our copy may have wrong."""
        if not ((rereading := self.paper.rereading) and self._is_reread()):
            return ""
        costs = [entry for entry in self._checked() if entry.column == "cost"]
        as_copied = _too_low([float(entry.printed) < entry.published for entry in costs])
        reread = _too_low([float(entry.printed) < self.reread[_key(entry)] for entry in costs])
        return (
            f" That is with {rereading.copied}, as our copy has it, where {as_copied}. With "
            f"{rereading.likely}, which appears to be meant, the median miss is "
            f"{self._reread_miss()}, and {reread}."
        )

    def _meaning(self, entry: Any) -> str:
        is_assumed = entry.verdict == "unexplained" and self.readings[_key(entry)].assumed
        return _ASSUMED if is_assumed else _MEANINGS[entry.verdict]

    def _cell(self, entry: Any, widest: int, groups: Mapping[str, str]) -> str:
        is_blank = entry.printed == BLANK
        places = widest if is_blank else decimals(entry.printed)
        printed = entry.printed.replace("-", "−")
        by_equations = _digits(entry.published, entry.printed, places)
        with_slips = _digits(entry.as_computed, entry.printed, places)
        values = {"Printed": "nothing" if is_blank else printed}
        if (rereading := self.paper.rereading) and _key(entry) in self.reread:
            reread = _digits(self.reread[_key(entry)], entry.printed, places)
            values[f"By its equations, at {rereading.copied}"] = by_equations
            values[f"By its equations, at {rereading.likely}"] = reread
        else:
            values["By its equations"] = by_equations or "no value"
        values["Supplied by us" if is_blank else "With the slips"] = with_slips or "no value"
        account = (
            f"<p><b>{escaped(self._place(entry, groups))}</b></p>{self._own_findings(entry)}"
            f"{listed(values)}<p>{badge(entry.verdict)} This value {self._meaning(entry)}.</p>"
            f"{self._slips(entry)}"
        )
        differs = entry.verdict != "match" and with_slips != by_equations
        return marked_cell(
            "–" if is_blank else printed,
            entry.verdict,
            account,
            in_italics=by_equations,
            in_brackets=with_slips if differs else "",
        )

    def _place(self, entry: Any, groups: Mapping[str, str]) -> str:
        labels = self.paper.labels
        row_group, row = labels.row(entry.row)
        if row.replace(".", "").isdigit():  # a bare number needs its heading
            row = f"{labels.rows.get(entry.table, 'row')} {row}"
        elif row_group.endswith(f", {row.split()[0]}"):  # both name the symbol
            row_group, row = "", f"{row_group.rpartition(', ')[0]}, {row}"
        column_group, column = split_column(entry.column, groups)
        parts = table_name(entry.table), row_group, row, column_group, labels.words(column)
        return " · ".join(filter(None, parts))

    def _own_findings(self, entry: Any) -> str:
        """Link to each finding about this very cell, with the sentence that opens it."""
        return "".join(
            f"<p>{KINDS[finding.kind][0].title()}, {_link('finding', finding.name)}: "
            f"{_first_sentence(finding.problem)}</p>"
            for finding in self.findings
            if finding.concerns(_key(entry))
        )

    def _slips(self, entry: Any) -> str:
        """Link to the slips that move a cell, and to the findings that discuss them."""
        reading = self.readings[_key(entry)]
        if entry.verdict == "match" or reading.assumed:
            return ""
        known = self.paper.slips
        slips = {name: known[name] for name in reading.causes if name in known}
        discussed = {slip.finding for slip in slips.values()}
        links = {
            "Slips" if entry.verdict == "explained" else "Slips that we tried": [
                f"{_link('slip', name)} ({EVIDENCE[slip.evidence]})" for name, slip in slips.items()
            ],
            "Findings on them": [
                _link("finding", finding.name)
                for finding in self.findings
                if finding.name in discussed and not finding.concerns(_key(entry))
            ],
        }
        return "".join(f"<p>{kind}: {'; '.join(to)}.</p>" for kind, to in links.items() if to)


def table_name(number: str) -> str:
    """Return what the page calls one of a paper's tables."""
    return f"Table {number}" if number[0].isdigit() else "The text"


def _key(entry: Any) -> Key:
    return entry.table, entry.row, entry.column


def _first_sentence(markdown: str) -> str:
    """Return the start of a finding as HTML, with any symbols set without TeX."""
    return escaped(re.split(r"(?<=\.) (?=[A-Z])", markdown)[0].replace("$", ""))


def _too_low(lower: Sequence[bool]) -> str:
    is_mostly_low = 2 * sum(lower) > len(lower)
    side, count = "low" if is_mostly_low else "high", lower.count(is_mostly_low)
    if len(lower) == 1:
        return f"the printed cost is too {side}"
    how_many = "all" if count == len(lower) else f"{count} of the"
    return f"{how_many} {len(lower)} printed costs are too {side}"


def _how_many_follow(checked: Sequence[Any]) -> str:
    missed = [entry for entry in checked if entry.verdict != "match"]
    following = len(checked) - len(missed)
    if len(checked) == 1:
        return f"the printed value {_MEANINGS[checked[0].verdict]}"
    if not missed:
        return f"all {len(checked)} printed values follow from the paper's equations"
    verb = "follow" if following > 1 else "follows"
    return (
        f"{following or 'none'} of the {len(checked)} printed values {verb} from the paper's "
        f"equations; {_how_far(missed, following)}, and {_what_explains(missed)}"
    )


def _how_far(missed: Sequence[Any], following: int) -> str:
    if len(missed) == 1:
        return f"the other misses by {_median_miss(missed)}"
    which = f"the other {len(missed)}" if following else "they"
    return f"{which} miss by a median of {_median_miss(missed)}"


def _median_miss(missed: Sequence[Any]) -> str:
    """Return the median miss, as a share of the value by the equations, where that is not 0."""
    gaps = [
        abs(float(entry.printed) / entry.published - 1)
        for entry in missed
        if pd.notna(entry.published) and entry.published
    ]
    if not gaps:
        return "their whole size"
    return np.format_float_positional(100 * np.median(gaps), 2, fractional=False, trim="-") + "%"


def _what_explains(missed: Sequence[Any]) -> str:
    explained = [entry for entry in missed if entry.verdict == "explained"]
    if len(missed) == 1:
        clause = f"is consistent with {'a' if explained else 'no'} named slip"
    else:
        count = "all" if len(explained) == len(missed) else len(explained) or "none"
        verb = "are" if len(explained) > 1 else "is"
        clause = f"{count} of these {verb} consistent with named slips"
    if fitted := sum(entry.evidence == "fitted" for entry in explained):
        how_many = f"{fitted} " if fitted < len(explained) else ""
        clause += f" ({how_many}only through a form or value that we fitted)"
    return clause


def _digits(value: float, printed: str, places: int) -> str:
    if pd.isna(value):
        return ""
    # Two more digits than the paper's show how it rounded; far from it, they show nothing.
    far = printed != BLANK and abs(value - float(printed)) > abs(value) / 20
    kept = max(places + 2 * (not far), 0) if places or value % 1 else 0
    return f"{value:z.{kept}f}".replace("-", "−")


def _link(kind: str, name: str) -> str:
    return f'<a href="#{kind}-{name}">{name}</a>'
