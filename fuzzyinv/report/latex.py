"""A table as LaTeX."""

from __future__ import annotations

import difflib
import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from fuzzyinv.checks import InputError, refuse_unknown, short
from fuzzyinv.fuzzy.cuts import Polygon
from fuzzyinv.fuzzy.number import FuzzyNumber, as_operand
from fuzzyinv.report.latex_layout import Cell, Column, pages
from fuzzyinv.report.latex_text import Piece, escaped, pieces, stand_in, unsettable, verbatim

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_NUMBER = 24  # characters; a longer one gets a power of ten
_MOST_WAITING = 10  # floats, which LaTeX must hold until a page ends


def to_latex(
    table: pd.DataFrame,
    *,
    caption: str | None = None,
    label: str | None = None,
    digits: int | None = None,
    decimals: int | Mapping[Any, int] | None = None,
    labels: Mapping[Any, str] | None = None,
) -> str:
    r"""Return a table as LaTeX, for a document that has ``\usepackage{booktabs}``.

    All text is escaped, the caption and the headings too. Row numbers are left out; any other
    index is kept, and not rounded. A polygon is printed as its vertices. The package's own tables
    bring their notes, which say what a column shows. A sensitivity's `change` of 0.25 is printed
    as +25%, unless you have altered or renamed it.

    The table fits the page of an ``article``. If it must, it wraps its headings and long text,
    and takes a smaller font. One that is still too wide is split into blocks of columns, and one
    that is too long is continued, under the same headings.

    pdfLaTeX can set Latin and Greek letters, and the common mathematical and currency signs
    (₹ becomes Rs). Other scripts need XeLaTeX or LuaLaTeX, with a font that has them.

    Parameters
    ----------
    table : DataFrame
        Such as that of `compare`, `sensitivity`, `audit` or `check_table`.
    caption, label : str, optional
        With either, the result is a ``table`` float; otherwise a bare ``tabular``.
    digits : int, optional
        Significant digits for the largest number of each column, by default 6; the smallest
        keeps at least two.
    decimals : int or dict, optional
        In place of `digits`, the decimals of every number that is not an integer; or those of
        some columns, as in ``{"cycle": 4, "cost": 2}``.
    labels : dict, optional
        LaTeX to put in place of a heading or of a cell's whole text, such as
        ``{"decay": r"$\theta$"}``. It is not escaped.

    Warns
    -----
    UserWarning
        Names any characters that pdfLaTeX cannot set. It prints ``?`` for each.

    Examples
    --------
    >>> import pandas as pd
    >>> print(to_latex(pd.DataFrame({"item": ["R&D"], "unit_cost": [-2.4567]}), digits=3), end="")
    \begin{tabular}{lr}
    \toprule
    item & unit\_cost \\
    \midrule
    R\&D & $-2.46$ \\
    \bottomrule
    \end{tabular}
    >>> frame = pd.DataFrame({"decay": [0.25]})
    >>> to_latex(frame, decimals=4, labels={"decay": r"$\theta$"}).splitlines()[2:5:2]
    ['$\\theta$ \\\\', '$0.2500$ \\\\']
    """
    import pandas as pd

    if not isinstance(table, pd.DataFrame) or not table.shape[1]:
        raise InputError(
            f"to_latex got a {type(table).__name__} with no columns; give a DataFrame, "
            "such as a solution's to_frame()."
        )
    if label is not None and not re.fullmatch(r"[\w:./ -]+", str(label)):
        raise InputError(f"label is {label!r}; use only letters, digits and any of _ : . / -")
    width = table.shape[1]
    if table.index.names != [None] or not pd.api.types.is_integer_dtype(table.index):
        names = [name or "" for name in table.index.names]
        table = table.reset_index(names=names, allow_duplicates=True)
    places = _read_decimals(digits, decimals, table)
    replacements = _read_labels(labels, table)

    def text(value: Any) -> Cell:
        return replacements.get(str(value)) or pieces(value)

    columns = []
    for place, (key, column) in enumerate(table.items()):
        values = ["" if is_na else v for v, is_na in zip(column, column.isna(), strict=True)]
        side = "r" if pd.api.types.is_numeric_dtype(column) else "l"
        head = _joined(map(text, _parts(key)), " ")
        is_index = place < table.shape[1] - width
        form = _form(key, column, table.attrs) or ("exact" if is_index else None)
        cells = _cells(values, text, digits or 6, places.get(str(key)), form)
        columns.append(Column(side, head, cells))

    is_float = caption is not None or label is not None
    notes = _notes(table, text)
    parts = pages(columns, _count_keys(table), [*pieces(caption or ""), *notes])
    if notes:
        parts[-1].append(rf"\par\smallskip{{\footnotesize {''.join(p.code for p in notes)}\par}}")
    lines = _floats(parts, caption, label) if is_float else _bare(parts)
    code = "\n".join(lines) + "\n"
    if missing := unsettable(code):
        listed = ", ".join(f"{sign} (U+{ord(sign):04X})" for sign in missing)
        warnings.warn(
            f"pdfLaTeX cannot set {listed}, and will print ? in their place. "
            "Use XeLaTeX or LuaLaTeX, or replace the text through labels.",
            stacklevel=2,
        )
    return "".join(stand_in(sign) + "\n" for sign in missing) + code


def _read_decimals(digits: object, decimals: Any, table: pd.DataFrame) -> Mapping[Any, int | None]:
    """Check both kinds of precision, and return the decimals by column."""
    by_column = decimals if isinstance(decimals, Mapping) else dict.fromkeys(table, decimals)
    for name, value, least in [
        ("digits", digits, 1),
        *(("decimals", n, 0) for n in by_column.values()),
    ]:
        if value is not None and (type(value) is not int or not least <= value <= 17):
            raise InputError(f"{name} is {value!r}; give a whole number from {least} to 17.")
    if digits is not None and isinstance(decimals, int):
        raise InputError("to_latex got both digits and decimals; give one of them.")
    refuse_unknown("column in decimals", map(str, by_column), [str(key) for key in table])
    return {str(key): value for key, value in by_column.items()}


def _read_labels(labels: Mapping[Any, str] | None, table: pd.DataFrame) -> dict[str, Cell]:
    """Check the labels. One set may serve several tables, so some of them may go unused."""
    if labels is None:
        return {}
    if not isinstance(labels, Mapping):
        raise InputError(f'labels is {labels!r}; give a dict, such as {{"decay": r"$\\theta$"}}.')
    for key, code in labels.items():
        if fault := _fault(code):
            raise InputError(f"The label for {key!r} is {code!r}; {fault}.")

    entries = [*table.columns, *(v for v in table.to_numpy(object).flat if not isinstance(v, Real))]
    texts = {str(part) for entry in entries for part in _parts(entry)}
    keys = {str(key) for key in labels}
    for key in sorted(keys - texts):
        nearest = difflib.get_close_matches(key, texts - keys, n=1, cutoff=0.88)
        if nearest or keys.isdisjoint(texts):
            hint = (
                f"Did you mean {nearest[0]!r}?" if nearest else "Name a heading or a cell's text."
            )
            raise InputError(f"labels has {key!r}, which is not in the table. {hint}")
    return {str(key): verbatim(code) for key, code in labels.items()}


def _fault(code: object) -> str | None:
    """Say what would stop a label from compiling, among the usual slips."""
    if not isinstance(code, str):
        return "give LaTeX as text"
    if re.search(r"[\x00-\x1f]", code):
        return r'put an r before its quotes, as in r"$\theta$"'
    bare = re.sub(r"\\[^A-Za-z()]", "", code)
    if bare.count("$") % 2 or bare.count("{") != bare.count("}"):
        return "close each $ and each brace"
    if re.search("[%&#]", bare):
        return r"write \%, \& and \# with their backslashes"
    return None


def _parts(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _joined(cells: Iterable[Cell], separator: str) -> Cell:
    joined = [piece for cell in cells for piece in (*pieces(separator), *cell)]
    return joined[len(separator) :]


def _count_keys(table: pd.DataFrame) -> int:
    """Return how many leading columns, up to four, it takes to tell the rows apart."""
    leading = table.iloc[:, :3].astype(str).to_numpy(object)
    repeats = (len({tuple(row[:count]) for row in leading}) < len(table) for count in (1, 2, 3))
    return min(1 + sum(repeats), table.shape[1] - 1)


def _floats(parts: list[list[str]], caption: str | None, label: str | None) -> list[str]:
    """Put each page in a float. Only the first has the caption and takes a number."""
    title = [f"\\caption{{{escaped(caption or '')}}}", *([f"\\label{{{label}}}"] if label else [])]
    lines = []
    for number, part in enumerate(parts, 1):
        lines += [r"\begin{table}", r"\centering", *title, *part, r"\end{table}"]
        lines += [r"\clearpage"] if number % _MOST_WAITING == 0 else []
        title = [r"\tablename~\thetable{} (continued)\par\medskip"]
    return lines


def _bare(parts: list[list[str]]) -> list[str]:
    return [line for part in parts for line in (r"\par\bigskip", *part)][1:]


def _form(key: Any, column: pd.Series[Any], attrs: Mapping[Any, Any]) -> str | None:
    """Return a column's form. A sensitivity's steps go by their values, which an edit would end."""
    form: str | None = attrs.get("formats", {}).get(key)
    if not form and column.dtype == float and column.isin(attrs.get("steps", [])).all():
        return "share" if key == "change" else "exact"
    return form


def _cells(
    values: Iterable[Any],
    text: Callable[[Any], Cell],
    digits: int,
    decimals: int | None,
    form: str | None,
) -> list[Cell]:
    """Format a column, its numbers with the same decimals.

    The package's tables give some columns a `form`: a "share" to print in per cent, a change in
    "per cent", an "exact" input that must lose no digit, or a "symbol".
    """
    entries = [_parts(value) for value in values]
    floats = np.array([v for entry in entries for v in entry if isinstance(v, float)])
    floats = floats[np.isfinite(floats)]
    largest = np.abs(floats).max(initial=0)
    places = min(_places(largest or 1, digits), _LONGEST_NUMBER)
    while places and np.array_equal(floats.round(places - 1), floats.round(places)):
        places -= 1  # every number would end in a zero

    def shown(value: Any) -> Cell:
        if isinstance(value, FuzzyNumber) and hasattr(value, "vertices"):
            return _polygon(value)
        if form == "symbol" and value:
            return _symbol(value)
        if isinstance(value, bool | np.bool_):
            return pieces("yes" if value else "no")
        if not isinstance(value, Real):
            return text(value)
        if form == "share":
            return [_number(f"{100 * float(value):+zg}%")]
        if form == "exact" and (decimals is None or round(value, decimals) != value):
            return [_number(short(float(value)))]
        if isinstance(value, Integral):
            number = str(value)
        elif decimals is not None:
            number = f"{value:z.{decimals}f}"
        else:
            # A small number among large ones keeps two digits of its own, unless it is mere noise.
            size = abs(float(value))
            small = 1e-12 * largest < size < 10.0 ** (1 - places) and round(size, places) != size
            number = f"{value:z.{max(places, _places(size, 2)) if small else places}f}"
        if len(number) > _LONGEST_NUMBER:
            number = f"{value:z.{digits - 1}e}"
        if form == "per cent":
            number = f"{'+' * (float(number) > 0)}{number}%"
        return [_number(number)]

    return [_joined(map(shown, entry), "; ") for entry in entries]


def _polygon(number: FuzzyNumber) -> Cell:
    """Return the vertices as papers print them, and the knees' heights unless they are even."""
    levels = cast(Polygon, as_operand("The polygon", number)).levels
    is_even = np.allclose(np.diff(levels), levels[1])
    heights = "" if is_even else ";" + ",".join(map(short, levels[1:-1]))
    return [_number(f"({','.join(map(short, number.vertices))}{heights})")]


def _symbol(symbol: str) -> Cell:
    """Return a user's symbol, which is LaTeX, or a built-in one such as ``C_vb``."""
    if fault := _fault(symbol):
        raise InputError(f"The symbol is {symbol!r}; {fault}.")
    return verbatim(symbol if "$" in symbol else "$" + re.sub(r"_(\w+)", r"_{\1}", symbol) + "$")


def _notes(table: pd.DataFrame, text: Callable[[Any], Cell]) -> Cell:
    """Return a sentence for each note: on the columns that the table still has, or on it all."""
    notes = table.attrs.get("notes", {})
    sentences = []
    for note in dict.fromkeys(notes.values()):
        if headings := [text(key) for key in table if notes.get(key) == note]:
            sentences.append([*_joined(headings, ", "), *pieces(f": {note}.")])
    return _joined([*sentences, *([pieces(f"{notes[None]}.")] if None in notes else [])], " ")


def _places(size: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(size)), 0)


def _number(number: str) -> Piece:
    width = sum(
        {"-": 0.78, ".": 0.28, ",": 0.45, "+": 0.78, "%": 0.84, "e": 2.3}.get(sign, 0.5)
        for sign in number
    )
    code = re.sub(r"e([-+]\d+)", lambda power: rf"\times 10^{{{int(power[1])}}}", number)
    return Piece("$" + code.replace("inf", r"\infty").replace("%", r"\%") + "$", width)
