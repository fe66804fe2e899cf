"""A verdict on each of a paper's conclusions, and its entry on the page."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.claims import Check, Conclusion
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.papers.record import Paper
from fuzzyinv.report.marked import MARKS, badge
from fuzzyinv.report.tables import escaped

_ONLY = MARKS["near"]._replace(sign="△")
VERDICTS = {
    "holds": MARKS["match"],
    "holds only as printed": _ONLY,
    "holds only by its equations": _ONLY,  # where nothing is printed, as on a rerun
    "does not hold": MARKS["unexplained"],
    "cannot be tested": MARKS["blank"],
}
_NO_COMPARISON = (
    "With these inputs, something that it varies has no room to vary, or a case that it needs has "
    "no solution."
)
_PRINTED, _EQUATIONS, _CORRECTED = "Printed", "By its equations", "Corrected"


class Tested(NamedTuple):
    """A conclusion, and its checks in each reading that has the numbers for all of them."""

    conclusion: Conclusion
    checks: Mapping[str, Sequence[Check]]

    @property
    def verdict(self) -> str:
        """A key of `VERDICTS`. The corrected model decides whether the conclusion is true."""
        true_in = [name for name, checks in self.checks.items() if all(c.holds for c in checks)]
        if _CORRECTED not in self.checks:
            return "cannot be tested"
        if _CORRECTED in true_in:
            return "holds"
        if _PRINTED in self.checks:
            return "holds only as printed" if _PRINTED in true_in else "does not hold"
        return "holds only by its equations" if true_in else "does not hold"

    @property
    def reason(self) -> str:
        """The numbers that decide it: those of the first check that fails, or else of the first."""
        if _CORRECTED not in self.checks:
            return self.conclusion.obstacle or _NO_COMPARISON
        deciding = min(self.checks[_CORRECTED], key=lambda check: bool(check.holds))
        return f"Corrected model: {deciding.numbers}."

    def outcomes(self) -> dict[str, str]:
        """Return what each of the three readings shows."""
        found = dict.fromkeys([_PRINTED, _EQUATIONS, _CORRECTED], "no numbers")
        for name, checks in self.checks.items():
            found[name] = "; ".join(f"{'✓' if c.holds else '✗'} {c.numbers}" for c in checks)
        return found


def tested(
    paper: Paper,
    inputs: Mapping[str, Any],
    polygons: Mapping[str, Vertices],
    printed: Mapping[Key, float],
) -> list[Tested]:
    """Test each conclusion on the `printed` cells, if there are any, and at these inputs."""
    by_equations, corrected = paper.results(inputs, polygons)
    readings = {_PRINTED: printed, _EQUATIONS: by_equations, _CORRECTED: corrected}

    def run(conclusion: Conclusion, cells: Mapping[Key, float]) -> list[Check]:
        checks = conclusion.test(lambda *key: cells.get(key, math.nan))
        return [] if any(check.holds is None for check in checks) else checks

    return [
        Tested(each, {name: c for name, cells in readings.items() if (c := run(each, cells))})
        for each in paper.conclusions
    ]


def tested_example(paper: Paper) -> list[Tested]:
    """Test each conclusion on the paper's own example."""
    polygons = data.polygons(paper.name, paper.case)
    return tested(paper, data.values(paper.name), polygons, printed_numbers(paper.name))


def count(results: Sequence[Tested]) -> str:
    """Count the verdicts in words, as in "4 hold, 1 holds only as printed"."""
    counts = Counter(result.verdict for result in results)
    plurals = {name: name.replace("holds", "hold").replace("does", "do") for name in VERDICTS}
    parts = [f"{n} {name if n == 1 else plurals[name]}" for name in VERDICTS if (n := counts[name])]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def as_html(results: Sequence[Tested], is_example: bool) -> str:
    """Return a line for each conclusion, which opens to show the three readings."""
    entries = []
    for result in results:
        conclusion, verdict = result.conclusion, result.verdict
        lines = [f"<b>{name}:</b> {escaped(text)}." for name, text in result.outcomes().items()]
        lines = [f"<b>Where:</b> {conclusion.where}.", *(lines if result.checks else ())]
        if is_example and conclusion.note:
            lines.append(escaped(conclusion.note))
        entries.append(
            f"<details><summary>{badge(verdict, VERDICTS[verdict])} {escaped(conclusion.claim)}"
            f"<br><small>{escaped(result.reason)}</small></summary>"
            f"<p>{'<br>'.join(lines)}</p></details>"
        )
    return '<div class="conclusions">\n{}\n</div>'.format("\n".join(entries))


def as_frame(results: Sequence[Tested]) -> pd.DataFrame:
    """Return a row for each conclusion, numbered from 1."""
    rows = [
        {"conclusion": result.conclusion.claim, "where": result.conclusion.where}
        | {"verdict": result.verdict, "reason": result.reason}
        | {name.lower(): text for name, text in result.outcomes().items()}
        for result in results
    ]
    return pd.DataFrame(rows, index=range(1, len(rows) + 1))
