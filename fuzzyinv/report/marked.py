"""The cells of a table that carry a verdict, and their legend. `tables.to_html` lays them out."""

import html
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Mark(NamedTuple):
    """A verdict's sign and colour. The sign serves readers who cannot tell the colours apart."""

    sign: str
    colour: str

    @property
    def style(self) -> str:
        """The colour as an attribute, since JupyterLab strips an untrusted notebook's sheets."""
        return f'style="background-color: rgba({self.colour})"'


MARKS = {
    "match": Mark("✓", "0, 158, 115, 0.1"),
    "explained": Mark("◆", "40, 140, 230, 0.22"),
    "near": Mark("≈", "230, 175, 0, 0.28"),
    "unexplained": Mark("✗", "235, 70, 30, 0.32"),
    "blank": Mark("○", "136, 136, 136, 0.22"),
}


def badge(verdict: str, mark: Mark | None = None) -> str:
    """Return a verdict with its `mark`, by default that of `MARKS`, for a line of text."""
    mark = mark or MARKS[verdict]
    words = html.escape(verdict)
    return f'<span class="badge-of {_token(verdict)}" {mark.style}>{mark.sign}&nbsp;{words}</span>'


def legend(entries: Iterable[str]) -> str:
    """Return the note that stands above a table. An entry is HTML: a `badge`, and its meaning."""
    return f'<p class="note legend">{"<br>".join(entries)}</p>\n'


def listed(values: Mapping[str, str]) -> str:
    """Return named values, both in HTML, for a cell's account."""
    return f"<dl>{''.join(f'<dt>{name}</dt><dd>{text}</dd>' for name, text in values.items())}</dl>"


def marked_cell(
    face: str, verdict: str, account: str, in_italics: str = "", in_brackets: str = ""
) -> str:
    """Return a cell that shows the text `face` with its mark, and opens its `account`, in HTML.

    `in_italics` and `in_brackets` are values that the style sheet shows beneath, on request.
    """
    mark = MARKS[verdict]
    first = f' data-published="{html.escape(in_italics)}"' if in_italics else ""
    second = f' data-as-computed="[{html.escape(in_brackets)}]"' if in_brackets else ""
    return (
        f'<td class="{_token(verdict)}" {mark.style}{second}><details name="account">'
        f"<summary{first}>{html.escape(face)}"
        f'<small role="img" aria-label="{html.escape(verdict)}">{mark.sign}</small>'
        f'</summary><div class="account">{account}</div></details></td>'
    )


def _token(verdict: str) -> str:
    return html.escape(verdict.replace(" ", "-"))
