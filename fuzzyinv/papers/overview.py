"""Findings and slips as Markdown: a chapter's lists, and the page of all findings."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from fuzzyinv.papers import registry
from fuzzyinv.papers.record import KINDS, Finding, Paper, Slip
from fuzzyinv.papers.scoreboard import audit
from fuzzyinv.report.tables import counted


def tally(findings: Sequence[Finding]) -> str:
    """Count findings in words, as in "6 errata, 1 remark and 2 doubts about our copy"."""
    counts = Counter(finding.kind for finding in findings)
    errors, remarks, doubts = (
        counted(counts[kind], one, several) for kind, (one, several, _) in KINDS.items()
    )
    return f"{errors}, {remarks} and {doubts} about our copy"


def by_kind(findings: Sequence[Finding], entry: Callable[[Finding], str] = str) -> list[str]:
    """Return paragraphs that list the findings of each kind under its name."""
    paragraphs = []
    for kind, (_, several, meaning) in KINDS.items():
        if entries := [entry(finding) for finding in findings if finding.kind == kind]:
            paragraphs += [f"**{several.title()}** are {meaning}.", *entries]
    return paragraphs


def left_out(findings: Sequence[Finding]) -> str:
    """Say where the findings can be read, at a place to which every link to one of them leads."""
    anchors = "".join(f'<span id="finding-{finding.name}"></span>' for finding in findings)
    return (
        f"{anchors}The findings concern the paper's own example, so this run leaves them out. "
        "To read them, open this chapter in the book, or run the notebook with its default inputs."
    )


def cells_of_slips(slips: Mapping[str, Slip], audited: pd.DataFrame) -> dict[str, int]:
    """Count the cells that each slip helps to explain."""
    causes = audited.query("verdict == 'explained'")["cause"]
    counts = Counter(name for cause in causes for name in cause.split("+"))
    return {name: counts[name] for name in slips}


def slip_list(slips: Mapping[str, Slip], audited: pd.DataFrame, page: str = "") -> list[str]:
    """Return an entry for each slip: with its anchor, or with a link to that on another `page`."""
    entries = []
    for name, count in cells_of_slips(slips, audited).items():
        slip = slips[name]
        title = _link(page, "slip", name) if page else f'<span id="slip-{name}"></span>**{name}**'
        extent = f"`{slip.evidence}`, {counted(count, 'cell', 'cells')}"
        more = f" See the finding {_link(page, 'finding', slip.finding)}." if slip.finding else ""
        entries.append(f"- {title} ({extent}). {slip.account}{more}")
    return entries


def all_findings() -> str:
    """Return a section for each paper, with every finding and slip linked to its chapter."""
    sections, everything, links = [], [], []
    for paper in registry.papers():
        findings = paper.findings()
        everything += findings
        links.append(f'<a href="#paper-{paper.name}">{paper.name.title()}</a>')
        sections += _section(paper, findings)
    opening = f"In all there are {tally(everything)}. Go to: {', '.join(links)}."
    return "\n\n".join([opening, *sections])


def _section(paper: Paper, findings: Sequence[Finding]) -> list[str]:
    page = f"{paper.name}.html"

    def entry(finding: Finding) -> str:
        return f"- {_link(page, 'finding', finding.name)} ({finding.where}). {finding.problem}"

    slips = slip_list(paper.slips, audit(paper.name), page)
    return [
        f'<span id="paper-{paper.name}"></span>',
        f"## {paper.name.title()}: {paper.subject}",
        f"[Its chapter]({page}) has {tally(findings)}.",
        *by_kind(findings, entry),
        "**Slips** are what the printed digits are consistent with, where the equations do not "
        "give them." + ("" if slips else " This paper needs none."),
        *slips,
    ]


def _link(page: str, kind: str, name: str) -> str:
    target = f"{page}#{kind}-{name}"
    # Sphinx would refuse a Markdown link to an anchor that is no heading.
    return f"[{name}]({target})" if page else f'<a href="{target}">{name}</a>'
