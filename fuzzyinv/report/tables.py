"""Tables as HTML, complete and free of addresses, so that nbval can guard every cell."""

import html
import re
from collections.abc import Mapping
from importlib.resources import files
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.report.labels import Labels, symbol

_MOST_LISTED = 6
_MOST_WORDY_COLUMNS = 6  # more are headed by their symbols, with a key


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


def value_cells(values: pd.DataFrame) -> pd.DataFrame:
    """Return a table cell for each text, number or list of numbers; a missing one stays empty."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f'<td class="text{" prose" * (len(value) > 40)}">{escaped(value)}</td>'
        if isinstance(value, bool | np.bool_):
            return f"<td>{'yes' if value else 'no'}</td>"
        entries = [number(entry) for entry in np.ravel(value) if not pd.isna(entry)]
        if len(entries) > _MOST_LISTED:
            entries[_MOST_LISTED - 1 : -1] = ["…"]
        return f"<td>{'; '.join(entries)}</td>"

    return values.map(cell)


def to_html(
    cells: pd.DataFrame,
    title: str,
    rows: str,
    groups: Mapping[str, str] | None = None,
    labels: Labels | None = None,
    notes: str = "",
) -> str:
    """Lay out `cells` under a title, with `rows` as the heading over their labels.

    `groups` maps a prefix of column keys to a heading that spans those columns.
    `notes`, in HTML, stand between the title and the table.
    """
    labels, groups = labels or Labels(), groups or {}
    is_wide = _is_wide(cells)
    keys = [split_column(str(key), groups)[1] for key in cells.columns]
    meanings = [f"{symbol(key)}: {labels.symbols[key]}" for key in keys if key in labels.symbols]
    if is_wide and meanings:
        notes += f'<p class="note">{escaped("; ".join(dict.fromkeys(meanings)))}.</p>\n'
    # The style travels with the table, so that it looks the same in Jupyter as in the book.
    style = files("fuzzyinv.report").joinpath("tables.css").read_text("utf-8")
    style = " ".join(re.sub(r"/\*.*?\*/", "", style, flags=re.DOTALL).split())
    return (
        f'<style>{style}</style>\n<div class="fuzzyinv{" wide" * is_wide}">\n'
        f"<p><b>{escaped(title)}</b></p>\n{notes}"
        f'<div class="scroll" tabindex="0" role="group" aria-label="{html.escape(title)}"><table>\n'
        f"<thead>{_head(cells, rows, groups, labels)}</thead>\n{_body(cells, labels)}\n"
        f"</table></div></div>"
    )


def column_headings(
    table: pd.DataFrame, groups: Mapping[str, str], labels: Labels
) -> list[tuple[str, str]]:
    """Return the heading of each column's group, or "", and the column's own."""
    pairs = (split_column(str(column), groups) for column in table.columns)
    return [
        (group, symbol(key) if _is_wide(table) and key in labels.symbols else labels.words(key))
        for group, key in pairs
    ]


def split_column(key: str, groups: Mapping[str, str]) -> tuple[str, str]:
    """Return the heading of a column's group, or "" if it has none, and the rest of its key."""
    prefix = next((prefix for prefix in groups if key.startswith(prefix)), "")
    return groups.get(prefix, ""), key.removeprefix(prefix)


def counted(count: int, one: str, several: str) -> str:
    """Count things in words, as in "1 cell" or "no errata"."""
    return f"{count or 'no'} {one if count == 1 else several}"


def escaped(text: str) -> str:
    """Escape text, and lower the subscript of a symbol such as q_R."""
    return re.sub(r"\b([A-Z]\w|\w)_(\w+)", r"\1<sub>\2</sub>", html.escape(text))


def _is_wide(table: pd.DataFrame) -> bool:
    return len(table.columns) > _MOST_WORDY_COLUMNS


def _head(cells: pd.DataFrame, rows: str, groups: Mapping[str, str], labels: Labels) -> str:
    headings, spanning = [f'<th scope="col" class="label">{escaped(rows)}</th>'], []
    for column, (group, words) in zip(cells, column_headings(cells, groups, labels), strict=True):
        kind = ' class="text"' if cells[column].str.startswith('<td class="text').all() else ""
        headings.append(f'<th scope="col"{kind}>{escaped(words)}</th>')
        spanning.append(group)
    if not any(spanning):
        return f"<tr>{''.join(headings)}</tr>"
    spans = ['<td class="label"></td>']
    for group, run in groupby(spanning):
        tag = "th" if group else "td"
        spans.append(f'<{tag} colspan="{len(list(run))}"><span>{escaped(group)}</span></{tag}>')
    return f"<tr>{''.join(spans)}</tr>\n<tr>{''.join(headings)}</tr>"


def _body(cells: pd.DataFrame, labels: Labels) -> str:
    rows = [(*labels.row(str(key)), "".join(row)) for key, row in cells.iterrows()]
    lines = []
    for group, members in groupby(rows, key=lambda row: row[0]):
        lines.append("<tbody>")
        if group:
            heading = f"<span>{escaped(group)}</span>"
            lines.append(
                f'<tr><th scope="rowgroup" colspan="{len(cells.columns) + 1}">{heading}</th></tr>'
            )
        for _, label, row in members:
            # A label of a few characters is never broken, and a longer one can be.
            words = escaped(label.replace(" ", "\N{NO-BREAK SPACE}") if len(label) < 13 else label)
            lines.append(f'<tr><th scope="row" class="label">{words}</th>{row}</tr>')
        lines.append("</tbody>")
    return "\n".join(lines)
