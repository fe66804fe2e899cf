"""Fit a table to the page of LaTeX's ``article`` class, at 10, 11 or 12 points.

In turn, it wraps the headings and long text, takes a smaller font, and splits the table.
Only ``booktabs`` is assumed, so the sizes are worked out here, in ems of the font in use.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fuzzyinv.report.latex_text import Piece

Cell: TypeAlias = Sequence[Piece]

_MOST_LINES = 4  # to which text is wrapped, roughly, to gain room
_LONGEST_WORD = 12.0  # that is never broken
_RULES = 3  # lines that a tabular's rules, and the space after it, take
_CONTINUED = 2  # lines of "Table 1 (continued)"


@dataclass(frozen=True)
class Font:
    """A size of type, the `padding` on each side of a column, and what a page then holds."""

    command: str
    padding: float
    width: float
    lines: int


_NORMAL = Font("", 0.6, 32.8, 36)
_SMALL = Font(r"\footnotesize", 0.4, 38.7, 43)
_SMALLEST = Font(r"\scriptsize", 0.25, 42.2, 54)


@dataclass(frozen=True)
class Column:
    """A heading and its cells, aligned to the `side` "l" or "r"."""

    side: str
    head: Cell
    cells: Sequence[Cell]

    def widths(self) -> tuple[float, float, float]:
        """Return the width with nothing wrapped, with the heading wrapped, and at its least."""
        body = max(map(_width, self.cells), default=0)
        words = max(map(_longest_word, self.cells), default=0)
        head = _longest_word(self.head)
        least = max(head, words, min(body / _MOST_LINES, _LONGEST_WORD))
        return max(body, _width(self.head)), max(body, head), least


# Columns that stand side by side, and their widths.
Block: TypeAlias = tuple[Sequence[Column], list[float]]


def pages(columns: Sequence[Column], keys: int, text: Cell) -> list[list[str]]:
    """Return the lines of LaTeX for each page, with room for the `text` of a caption and notes.

    The first `keys` columns identify a row.
    """
    taken = math.ceil(1.3 * (_lines(text, _NORMAL.width - 4) + 1)) if text else 0
    fitted = [(_fitted(columns, font), font) for font in (_NORMAL, _SMALL, _SMALLEST)]
    layouts = [_paginated([(columns, widths)], font, taken) for widths, font in fitted if widths]
    if layouts:  # the next smaller type is worth it only to stay on one page
        return min(layouts[:2], key=lambda layout: len(layout) > 1)
    return _paginated(list(_side_by_side(columns, keys)), _SMALL, taken)


def _fitted(columns: Sequence[Column], font: Font) -> list[float] | None:
    """Share out the page's width, wrapping as little as it can; None if that is not enough."""
    room = font.width - 2 * font.padding * len(columns)
    natural, bodies, least = np.transpose([column.widths() for column in columns])
    if least.sum() > room or (font is _NORMAL and bodies.sum() > room):
        return None
    narrow, wide = (bodies, natural) if bodies.sum() <= room else (least, bodies)
    # Every column may grow by the same amount, and those that lack less leave the rest to others.
    lacks = np.sort(wide - narrow)
    growth = ((room - narrow.sum() - lacks.cumsum() + lacks) / np.arange(len(lacks), 0, -1)).max()
    return list(np.minimum(wide, narrow + growth))


def _side_by_side(columns: Sequence[Column], keys: int) -> Iterator[Block]:
    """Split the columns into blocks that fit, each starting with the keys if there is room."""
    while _roomy(columns[:keys]) > 0.6 * _SMALL.width:
        keys -= 1
    repeated, waiting = list(columns[:keys]), list(columns[keys:])
    while waiting:
        block = [*repeated, waiting.pop(0)]
        while waiting and _roomy([*block, waiting[0]]) <= _SMALL.width:
            block.append(waiting.pop(0))
        yield block, _fitted(block, _SMALL) or [column.widths()[2] for column in block]


def _roomy(columns: Sequence[Column]) -> float:
    """Return the width in small type, with only headings and long text wrapped."""
    return sum(min(column.widths()[1], _LONGEST_WORD) + 2 * _SMALL.padding for column in columns)


def _paginated(blocks: Sequence[Block], font: Font, taken: int) -> list[list[str]]:
    """Fill pages with a run of rows from each block in turn. The caption has `taken` lines."""
    typeset = [_rows(*block) for block in blocks]
    head_lines, *row_lines = (max(lines for _, lines in row) for row in zip(*typeset, strict=True))
    filled: list[list[str]] = []
    free = 0
    for run in _runs(row_lines, font.lines - max(taken, _CONTINUED) - head_lines - _RULES):
        for (columns, _), (head, *rows) in zip(blocks, typeset, strict=True):
            needed = _RULES + sum(lines for _, lines in (head, *rows[run]))
            if needed > free:
                free = font.lines - (_CONTINUED if filled else taken)
                filled.append([])
            else:
                filled[-1].append(r"\par\bigskip")
            sides = "".join(column.side for column in columns)
            filled[-1] += _tabular(sides, head[0], [code for code, _ in rows[run]], font)
            free -= needed
    return filled


def _runs(row_lines: Sequence[int], most: int) -> Iterator[slice]:
    """Split the rows into runs of at `most` so many lines."""
    first = used = 0
    for row, lines in enumerate(row_lines):
        if used and used + lines > most:
            yield slice(first, row)
            first, used = row, 0
        used += lines
    yield slice(first, None)


def _rows(columns: Sequence[Column], widths: list[float]) -> list[tuple[str, int]]:
    """Return the LaTeX and the number of lines of the heading, then of each row."""
    sides = "".join(column.side for column in columns)
    body = zip(*(column.cells for column in columns), strict=True)
    head = _row([column.head for column in columns], sides, widths, "b")
    return [head, *(_row(cells, sides, widths, "t") for cells in body)]


def _tabular(sides: str, head: str, rows: Sequence[str], font: Font) -> list[str]:
    opening = [f"\\begin{{tabular}}{{{sides}}}", r"\toprule", head, r"\midrule"]
    lines = [*opening, *rows, r"\bottomrule", r"\end{tabular}"]
    if font is _NORMAL:
        return lines
    setup = f"{{{font.command}\\setlength{{\\tabcolsep}}{{{font.padding}em}}\\noindent"
    return [setup, *lines[:-1], lines[-1] + "}"]


def _row(cells: Sequence[Cell], sides: str, widths: list[float], baseline: str) -> tuple[str, int]:
    """Return a row's LaTeX and its number of lines."""
    codes, tallest = [], 1
    for cell, side, width in zip(cells, sides, widths, strict=True):
        if _width(cell) <= width:
            codes.append("".join(piece.code for piece in cell))
            continue
        text = "".join(
            word + ("" if word.endswith(" ") else r"\allowbreak ") for word, _ in _words(cell)
        ).removesuffix(r"\allowbreak ")
        ragged = r"\raggedright" if side == "l" else r"\raggedleft"
        codes.append(
            rf"\parbox[{baseline}]{{{width + 0.005:.2f}em}}{{{ragged}\strut {text}\strut}}"
        )
        tallest = max(tallest, _lines(cell, width))
    return " & ".join(codes) + r" \\", tallest


def _width(cell: Cell) -> float:
    return sum(piece.width for piece in cell)


def _words(cell: Cell) -> list[tuple[str, float]]:
    """Return the stretches between the places where a line may break, with their widths."""
    words = [("", 0.0)]
    for piece in cell:
        code, width = words[-1]
        if code and width + piece.width > _LONGEST_WORD:
            words.append((piece.code, piece.width))
        else:
            words[-1] = code + piece.code, width + piece.width
        if piece.gap:
            words.append(("", 0.0))
    return [word for word in words if word[0]]


def _longest_word(cell: Cell) -> float:
    return max((width for _, width in _words(cell)), default=0)


def _lines(cell: Cell, width: float) -> int:
    count, used = 1, 0.0
    for _, word in _words(cell):
        count, used = (count + 1, word) if used and used + word > width else (count, used + word)
    return count
