"""Tables as HTML, complete and free of addresses, so that nbval can guard every cell."""

import html
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from itertools import groupby
from typing import Any

import pandas as pd

from fuzzyinv.papers.verdicts import BLANK, decimals

# A verdict has a mark as well as a colour, for readers who cannot tell the colours apart.
_MARKS = {"match": "✓", "explained": "◆", "near": "≈", "unexplained": "✗", "blank": "○"}
_GREEK = {"lambda": "λ", "psi": "ψ"}


def number(value: float) -> str:
    """Format a number for reading: two decimals, and more where it is small.

    Examples
    --------
    >>> [number(value) for value in (12296.3409, -2, 0.18, 0.0975900073, 1.5e-9)]
    ['12,296.34', '−2', '0.18', '0.09759', '1.5e-09']
    """
    size = abs(value)
    digits = f"{size:,.2f}".removesuffix(".00") if 10 <= size < 1e12 else f"{size:.4g}"
    return f"−{digits}" if value < 0 else digits


def symbol(key: str) -> str:
    """Spell a row or column key as the paper does; "_" still marks a subscript.

    Examples
    --------
    >>> symbol("psi_R"), symbol("A_m-20")
    ('ψ_R', 'A_m −20%')
    """
    key = re.sub("[a-z]+", lambda word: _GREEK.get(word[0], word[0]), key)
    return re.sub(r"([+-][\d.]+)$", r" \1%", key).replace("-", "−")


def value_cells(values: pd.DataFrame) -> pd.DataFrame:
    """Return a table cell for each number or text."""
    return values.map(
        lambda value: (
            f'<td class="text">{_text(value)}</td>'
            if isinstance(value, str)
            else f"<td>{number(value)}</td>"
        )
    )


def verdict_cells(
    values: pd.DataFrame, printed: pd.DataFrame, verdicts: pd.DataFrame
) -> pd.DataFrame:
    """Return cells with the printed value and its verdict, and beside it the recomputed value."""

    def cell(value: float, shown: str, verdict: str, column: "pd.Series[str]") -> str:
        places = max(map(decimals, column)) if shown == BLANK else decimals(shown)
        # Two more digits than the paper's show how it rounded.
        ours = f"{value:.{places + 2}f}" if places or value % 1 else f"{value:.0f}"
        return (
            f'<td class="{verdict}" title="{verdict}">'
            f"<span>{'–' if shown == BLANK else html.escape(shown)}"
            f"&nbsp;{_MARKS[verdict]}</span> <i>{ours}</i></td>"
        )

    cells = {
        name: [
            cell(value, shown, verdict, printed[name])
            for value, shown, verdict in zip(
                values[name], printed[name], verdicts[name], strict=True
            )
        ]
        for name in values
    }
    return pd.DataFrame(cells, index=values.index)


def legend(verdicts: pd.DataFrame) -> str:
    """Return a line that explains the cells and counts their verdicts."""
    counts = pd.Series(verdicts.to_numpy().ravel()).value_counts()
    tally = " ".join(
        f'<span class="{verdict}">{mark}&nbsp;{counts[verdict]}&nbsp;{verdict}</span>'
        for verdict, mark in _MARKS.items()
        if verdict in counts
    )
    return f"Printed values are upright, <i>recomputed ones in italics</i>. {tally}"


def to_html(cells: pd.DataFrame, title: str, groups: Mapping[str, str], note: str = "") -> str:
    """Lay out `cells` under a title and a note in HTML.

    `groups` maps a prefix of column keys to a heading that spans those columns.
    """
    keys = [str(key) for key in cells.columns]
    prefixes = [next((p for p in groups if key.startswith(p)), "") for key in keys]
    head = [["<th></th>"]]
    for key, prefix in zip(keys, prefixes, strict=True):
        kind = ' class="text"' if cells[key].str.startswith('<td class="text"').all() else ""
        head[0].append(f'<th scope="col"{kind}>{_text(symbol(key.removeprefix(prefix)))}</th>')
    if groups:
        spans = [(groups.get(prefix, ""), len(list(run))) for prefix, run in groupby(prefixes)]
        head.insert(0, ["<th></th>", *(f'<th colspan="{n}">{_text(g)}</th>' for g, n in spans)])
    body = [
        [f'<th scope="row">{_text(symbol(str(key)))}</th>', *row] for key, row in cells.iterrows()
    ]
    # The style travels with the table, so that it looks the same in Jupyter as in the book.
    style = " ".join(files("fuzzyinv.report").joinpath("tables.css").read_text("utf-8").split())
    return (
        f'<style>{style}</style>\n<div class="fuzzyinv{" wide" * (len(keys) > 6)}">\n'
        f"<p><b>{_text(title)}</b> {note}</p>\n"
        f'<div class="scroll" tabindex="0"><table>\n<thead>{_rows(head)}</thead>\n'
        f"<tbody>{_rows(body)}</tbody>\n</table></div></div>"
    )


def _rows(rows: Sequence[Sequence[Any]]) -> str:
    return "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)


def _text(text: str) -> str:
    """Escape text, and lower the subscript of a symbol such as q_R."""
    return re.sub(r"\b(\w)_(\w+)", r"\1<sub>\2</sub>", html.escape(text))
