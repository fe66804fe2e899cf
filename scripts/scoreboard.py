"""Draw the scoreboard, a mark for every printed cell, and put its counts into the pages."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

import fuzzyinv as fi
from fuzzyinv.papers import registry
from fuzzyinv.papers.conclusions import Tested, count, tested_example
from fuzzyinv.papers.overview import tally
from fuzzyinv.papers.record import EVIDENCE, VERDICTS

ROOT = Path(__file__).resolve().parents[1]
PICTURE = "book/_static/scoreboard.svg"
NARROW_PICTURE = "book/_static/scoreboard_narrow.svg"  # for a phone
PAGES = ("README.md", "book/index.md", "book/method.md")
_ROWS, _PITCH, _LEFT, _BAND = 6, 11, 136, 108
_NARROW_WIDTH, _NARROW_COLUMNS = 360, 30
_ORDER = ["match", *EVIDENCE, "near", "unexplained", "blank"]
_MEANINGS: dict[str, str] = dict([*VERDICTS.items(), *EVIDENCE.items()])
# Each verdict has a shape of its own, for readers who cannot tell the colours apart.
_SHAPES = {
    "match": '<rect width="9" height="9" fill="#009e73"/>',
    "explained": '<path d="M4.5 0l4.5 4.5-4.5 4.5-4.5-4.5z" stroke="#0072b2" stroke-width=".8"/>',
    "near": '<path d="M4.5 0l5 9h-10z" fill="#e69f00"/>',
    "unexplained": '<path d="M1 1l7 7M8 1l-7 7" stroke="#d55e00" stroke-width="2.2"/>',
    "blank": '<circle cx="4.5" cy="4.5" r="3.6" fill="none" stroke="#777" stroke-width="1.3"/>',
}
_FILLS: dict[str, str] = dict(
    zip(EVIDENCE, ("#00304d", "#0072b2", "#56b4e9", "#cbe7f7", "white"), strict=True)
)


def files() -> dict[str, str]:
    """Return what each file should hold. All are text, so that a test can compare them."""
    cells = fi.audit()
    tested = {paper.name: tested_example(paper) for paper in registry.papers()}
    blocks = {
        "headline": _headline(cells, tested),
        "papers": _papers(tested),
        "evidence": _evidence(cells),
    }
    found = {PICTURE: _picture(cells), NARROW_PICTURE: _narrow_picture(cells)}
    for page in PAGES:
        found[page] = re.sub(
            r"(<!-- computed: (\w+) -->\n).*?(<!-- end -->)",
            lambda block: f"{block[1]}\n{blocks[block[2]]}\n\n{block[3]}",
            (ROOT / page).read_text(encoding="utf-8"),
            flags=re.DOTALL,
        )
    return found


def _headline(cells: pd.DataFrame, tested: Mapping[str, list[Tested]]) -> str:
    verdicts, evidence = (cells[name].value_counts() for name in ("verdict", "evidence"))
    match, explained, near, unexplained, blank = (verdicts.get(name, 0) for name in VERDICTS)
    results = [result for own in tested.values() for result in own]
    paragraphs = (
        f"Of the papers' {len(results)} conclusions, {count(results)}. *Only as printed* means "
        "that a paper's tables support it, and its corrected model does not.",
        f"Their results fill {len(cells)} *cells*, of one number each, and {match} of those follow "
        f"from the papers' own equations. We can account for {explained} more, by rounding or by "
        "*slips*, departures from the equations that would give the printed digits; for "
        f"{evidence['fitted']} of these we fitted a form or value. Another {near} cells we bring "
        f"within 1%, {unexplained} we cannot explain, and {blank} are blank, which we fill. We "
        "work from *our copy* of each paper, a text that a machine read off its pages.",
    )
    return "\n\n".join(textwrap.fill(paragraph, width=120) for paragraph in paragraphs)


def _papers(tested: Mapping[str, list[Tested]]) -> str:
    rows = ["| Paper | Conclusions that hold | Main finding |", "|---|---|---|"]
    findings = []
    for paper in registry.papers():
        link = f"[{paper.name.title()}](../notebooks/{paper.name}.ipynb)"
        verdicts = [result.verdict for result in tested[paper.name]]
        testable = len(verdicts) - verdicts.count("cannot be tested")
        holding = f"{verdicts.count('holds')} of {testable} tested"
        rows.append(f"| {link}: {paper.subject} | {holding} | {paper.summary} |")
        findings += paper.findings()
    listed = f"[All findings](../notebooks/errata.ipynb) lists {tally(findings)}."
    return "\n".join([*rows, "", listed])


def _evidence(cells: pd.DataFrame) -> str:
    counts = cells["evidence"].value_counts()
    rows = (f"| `{name}` | {text} | {counts.get(name, 0)} |" for name, text in EVIDENCE.items())
    return "\n".join(["| Evidence | What lies behind the cell | Cells |", "|---|---|--:|", *rows])


def _legend(cells: pd.DataFrame, letters: int) -> tuple[list[str], int]:
    """Say what each mark means, in lines of so many `letters`, and where the marks may begin."""
    counts = pd.concat([cells["verdict"], cells["evidence"]]).value_counts()
    parts, y = [], 14
    for kind in ["match", "explained", *_ORDER[1:]]:
        x = 32 if kind in EVIDENCE else 14
        if kind != "explained":  # its marks are those of its evidence
            parts.append(_mark(kind, x, y))
        meaning = f"{counts.get(kind, 0)} {kind}: {_MEANINGS[kind]}"
        for line in textwrap.wrap(meaning, letters - 3 * (kind in EVIDENCE)):
            parts.append(_text(x + 14, y + 9, line))
            y += 17
    return parts, y + 14


def _picture(cells: pd.DataFrame) -> str:
    papers = registry.papers()
    parts, head = _legend(cells, 90)
    for place, paper in enumerate(papers):
        top, own = head + _BAND * place, cells[cells["paper"] == paper.name]
        figures = f"{paper.figures} figures drawn" if paper.figures else "no figures"
        parts += [
            _text(14, top + 12, paper.name.title(), 'font-weight="bold" font-size="14"'),
            _text(14, top + 31, f"{len(own)} cells"),
            _text(14, top + 48, figures),
        ]
        for number, kind in enumerate(_kinds(own)):
            column, row = divmod(number, _ROWS)
            parts.append(_mark(kind, _LEFT + _PITCH * column, top + _PITCH * row))
        lines = [_counts(own["verdict"], _SHAPES)]
        if split := _counts(own["evidence"], EVIDENCE):
            lines.append(f"The explained: {split}")
        for number, line in enumerate(lines):
            y = top + _ROWS * _PITCH + 12 + 15 * number
            parts.append(_text(_LEFT, y, line, 'fill="#555" font-size="12"'))
    width = _LEFT + _PITCH * -(-cells["paper"].value_counts().max() // _ROWS) + 14
    return _svg(parts, width, head + _BAND * len(papers))


def _narrow_picture(cells: pd.DataFrame) -> str:
    parts, top = _legend(cells, 45)
    for paper in registry.papers():
        own = cells[cells["paper"] == paper.name]
        title = f"{paper.name.title()}, {len(own)} cells"
        parts.append(_text(14, top + 12, title, 'font-weight="bold" font-size="14"'))
        for number, kind in enumerate(_kinds(own)):
            row, column = divmod(number, _NARROW_COLUMNS)
            parts.append(_mark(kind, 14 + _PITCH * column, top + 20 + _PITCH * row))
        top += 34 + _PITCH * (row + 1)
        parts.append(_text(14, top, _counts(own["verdict"], _SHAPES), 'fill="#555" font-size="12"'))
        top += 14
    return _svg(parts, _NARROW_WIDTH, top)


def _kinds(cells: pd.DataFrame) -> list[str]:
    """Return each cell's verdict, or its evidence if it has any, in the order of drawing."""
    kinds = cells["evidence"].where(cells["evidence"] != "", cells["verdict"])
    return sorted(kinds, key=_ORDER.index)


def _svg(parts: Iterable[str], width: int, height: int) -> str:
    shapes = "".join(f'<g id="{name}">{shape}</g>' for name, shape in _SHAPES.items())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="#222">\n'
        f'<defs>{shapes}</defs>\n<rect width="100%" height="100%" rx="6" fill="white"/>\n'
        f"{''.join(parts)}\n</svg>\n"
    )


def _counts(values: "pd.Series[str]", names: Iterable[str]) -> str:
    counts = values.value_counts()
    return ", ".join(f"{counts[name]} {name}" for name in names if name in counts)


def _mark(kind: str, x: int, y: int) -> str:
    """Draw a verdict, or the kind of evidence of an explained cell."""
    if kind in _FILLS:
        return f'<use href="#explained" x="{x}" y="{y}" fill="{_FILLS[kind]}"/>'
    return f'<use href="#{kind}" x="{x}" y="{y}"/>'


def _text(x: int, y: int, text: str, style: str = "") -> str:
    return f'\n<text x="{x}" y="{y}" {style}>{text}</text>'


if __name__ == "__main__":
    for name, content in files().items():
        (ROOT / name).write_text(content, encoding="utf-8", newline="\n")
