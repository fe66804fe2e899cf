"""Set a referee's report as LaTeX, Markdown or HTML."""

import html
import json
import os
import re
from pathlib import Path
from typing import Any

from fuzzyinv.checks import InputError
from fuzzyinv.report import marked
from fuzzyinv.report.latex import to_latex
from fuzzyinv.report.latex_text import escaped, stand_in, unsettable
from fuzzyinv.saving import replacing

_TITLE = "A check of a printed table"
_LATEX = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amssymb,booktabs}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.7em}
%s\begin{document}
{\LARGE %s}

%s

\end{document}
"""
_HTML = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{0}</title>
<style>body {{ max-width: 52em; margin: auto; padding: 1em; font: 1rem/1.5 sans-serif; }}
pre {{ white-space: pre-wrap; overflow-wrap: anywhere; font-size: 0.8rem; }}
.prose {{ overflow-wrap: anywhere; }}</style>
<h1>{0}</h1>
{1}
</html>
"""


def write_report(verdicts: Any, path: str | os.PathLike[str]) -> None:
    """Write the verdicts as a whole document, for an editor or the authors.

    It opens with what holds and what does not. Then come the table as printed, with a mark on each
    result and decision; the cells in doubt, recomputed; and all that is needed to repeat the check.

    Parameters
    ----------
    verdicts : DataFrame
        As `referee` returned it, with all its rows.
    path : str or path
        A name that ends in ``.tex`` (for pdfLaTeX), ``.md`` or ``.html``. The file is written whole
        or not at all, and replaces nothing but an earlier report.
    """
    count, blocks = json.loads(getattr(verdicts, "attrs", {}).get("report", "[0, []]"))
    if not blocks or count != len(verdicts):
        raise InputError(
            "verdicts is not a whole result of referee; give that as it is, and then the path. To "
            "report on other rows, referee a table of just those."
        )
    formats = {".tex": _latex, ".md": _markdown, ".html": _html}
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in formats:
        raise InputError(f"path is {path!r}; give a name that ends in .tex, .md or .html.")
    text, target = formats[Path(path).suffix.lower()](blocks), Path(path).expanduser().resolve()
    try:
        if target.exists() and _TITLE.encode() not in (target.read_bytes() or _TITLE.encode()):
            raise InputError(f"{path} exists, and is no earlier report; choose another name.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as file:
            file.write(text.encode())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _signed(cell: Any) -> str:
    return cell if isinstance(cell, str) else f"{cell[0]} {marked.MARKS[cell[1]].sign}"


def _latex(blocks: list[Any]) -> str:
    import pandas as pd

    def table(title: str, header: list[str], rows: list[Any]) -> str:
        return to_latex(pd.DataFrame([list(map(_signed, row)) for row in rows], columns=header))

    def typed(sign: str) -> str:
        # No verbatim block could hold Greek letters, or its own end.
        special = {" ": "\\ ", "'": r"\symbol{13}", "`": r"\symbol{18}"}
        special |= {each: rf"\symbol{{{ord(each)}}}" for each in r'\{}$&#^_%~"<>|'}
        return special.get(sign) or escaped(sign)

    def code(text: str) -> str:
        lines = (rf"\mbox{{}}{''.join(map(typed, line))}\par" for line in text.splitlines())
        return "\n".join([r"\medskip{\ttfamily\footnotesize\raggedright\parskip=0pt", *lines, "}"])

    kinds: Any = {"heading": r"\section*{{{}}}".format, "paragraph": escaped, "code": code}
    body = "\n\n".join(table(*it) if kind == "table" else kinds[kind](it) for kind, it in blocks)
    # Between two numbers, a plain cross would pass for a product.
    body = body.replace(f" {escaped('✗')} ", r" $\boxtimes$ ").replace(
        escaped("✓"), r"\checkmark{}"
    )
    return _LATEX % ("".join(stand_in(sign) + "\n" for sign in unsettable(body)), _TITLE, body)


def _markdown(blocks: list[Any]) -> str:
    def words(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&$~#!]", r"\\\g<0>", " ".join(text.split()))

    def table(title: str, header: list[str], rows: list[Any]) -> str:
        lines = [header, ["---:"] * len(header), *rows]
        return "\n".join(f"| {' | '.join(words(_signed(c)) for c in line)} |" for line in lines)

    def code(text: str) -> str:
        fence = "```" + max(re.findall("`+", text), default="")
        return f"{fence}python\n{text}\n{fence}"

    kinds: Any = {"heading": "## {}".format, "paragraph": words, "code": code}
    parts = (table(*it) if kind == "table" else kinds[kind](it) for kind, it in blocks)
    return "\n\n".join([f"# {_TITLE}", *parts]) + "\n"


def _html(blocks: list[Any]) -> str:
    import pandas as pd

    from fuzzyinv.report.labels import Labels
    from fuzzyinv.report.tables import to_html

    def cell(content: Any) -> str:
        if isinstance(content, str):
            kind = ' class="prose"' * (len(content) > 30)
            return f"<td{kind}>{html.escape(content)}</td>"
        values = {name: html.escape(text) for name, text in content[2].items()}
        return marked.marked_cell(content[0], content[1], marked.listed(values))

    def table(title: str, header: list[str], rows: list[Any]) -> str:
        cells = pd.DataFrame([list(map(cell, row[1:])) for row in rows], [row[0] for row in rows])
        # The keys only stand for the headings, which could be anything.
        headings = Labels(phrases={f"c{place}": words for place, words in enumerate(header[1:])})
        return to_html(cells.add_prefix("c"), title, header[0], labels=headings)

    tags = {"heading": "h2", "paragraph": "p", "code": "pre"}
    parts = (
        table(*it) if kind == "table" else f"<{tags[kind]}>{html.escape(it)}</{tags[kind]}>"
        for kind, it in blocks
    )
    return _HTML.format(_TITLE, "\n".join(parts))
