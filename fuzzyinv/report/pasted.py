"""Read a paper's cells as people paste them, from a PDF, a web page or LaTeX source."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import is_blank, is_percentage
from fuzzyinv.reading.numbers import exactly, read_numbers

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒―﹣－˗", "-"))
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_MARKS = "*∗⋆★†‡§¶ᵃᵇᶜᵈᵉᶠ"
# Each is applied in turn, to leave a number as it would be typed into a sheet.
_TO_PLAIN_TEXT = [
    (r"\\\\\s*$|\\[()!]|\\h?phantom\{[^{}]*\}|\\left|\\right", ""),
    (r"\\textsuperscript", "^"),
    (r"\\(?:text(?:bf|it|rm)?|math(?:bf|it|rm)|emph|underline|boldsymbol|num)\b", ""),
    (r"\\(?:bm|bf|it|bfseries|itshape)\b", ""),
    (r"\\(?:d?dag(?:ger)?|ast|star)\b", "*"),
    (r"\\(?:times|cdot)(?![a-z])", "×"),
    (r"\\textminus|-{2,}", "-"),
    (r"\\[,;: ]|(?<=\d)~|\s", " "),
    (r"\\(?=[%$])|[{}\u200b\ufeff]", ""),
    (r"\$", ""),
    (rf"^[{_MARKS} ]+|(?:\^ *(?:[{_MARKS}]|[a-z](?:,[a-z])*)|[{_MARKS} ])+$", ""),  # footnotes
    (r" *[×x*·⋅] *10 *(?:\^ *|(?=-))", "e"),
    (r"(?<=[\d.,]{3})\^\d(?:,\d)*$", ""),  # a numbered footnote, where 10³ would be a power
    (r"^([+-]) +", r"\1"),
    (r"\.(?:\d{3} )+(?=\d)", lambda groups: groups[0].replace(" ", "")),
    (r"(?i)^(?:-|n/?a|n\. ?a\.?|…|\.\.\.)$", ""),
]


class Printed(NamedTuple):
    """A `number` with the digits that were printed, and its signs. 12.5% is 0.125."""

    number: Decimal
    is_percent: bool = False
    is_signed: bool = False

    @property
    def value(self) -> float:
        """The number."""
        return float(self.number)

    @property
    def is_change(self) -> bool:
        """Whether it is a percentage with a sign."""
        return self.is_percent and self.is_signed

    @property
    def digits(self) -> int:
        """How many significant digits it has."""
        return len(self.number.as_tuple().digits)

    @property
    def span(self) -> tuple[float, float]:
        """The least and the most that round or truncate to it."""
        value = self.value
        # Digits beyond the eleventh are lost in the arithmetic.
        unit = max(10.0 ** int(self.number.as_tuple().exponent), 1e-11 * abs(value))
        # Truncation moves a value towards zero, but by less than a whole unit.
        cut = unit - max(1e-6 * unit, 1e-13 * abs(value))
        # A value that lies exactly halfway, such as 69.725, may be computed as 69.72499999999999.
        half = unit / 2 + 1e-13 * abs(value)
        return value - (half if value > 0 else cut), value + (half if value < 0 else cut)


def plain_cell(text: str) -> str:
    r"""Return a cell without its typesetting and its footnote marks; empty if it is blank.

    Examples
    --------
    >>> plain_cell(r"$\mathbf{-1\,300.50}^{*}$"), plain_cell("1.2×10³"), plain_cell("N/A")
    ('-1 300.50', '1.2e3', '')
    """
    text = re.sub("[⁰¹²³⁴-⁻]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = text.translate(_DASHES)
    for pattern, replacement in _TO_PLAIN_TEXT:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return text


def as_texts(name: str, table: Any) -> list[list[str]]:
    """Return the rows of a DataFrame, or refuse a cell that is neither text nor blank."""
    rows = table.astype(object).to_numpy().tolist()
    for label, row in zip(table.index, rows, strict=True):
        for column, cell in zip(table.columns, row, strict=True):
            if not (isinstance(cell, str) or is_blank(cell)):
                raise InputError(
                    f"{name} has {cell!r} in row {label!r}, column {column!r}; give it as text, "
                    "since a number forgets its trailing zeros. To read a file so, use "
                    "pandas.read_csv(path, dtype=str)."
                )
    return [["" if is_blank(cell) else cell for cell in row] for row in rows]


def read_printed(
    name: str,
    texts: Sequence[str],
    places: Sequence[tuple[Any, Any]],
    decimal: str | None = None,
    usual: str | None = ".",
) -> list[Printed | None]:
    """Read cells as `read_numbers` does, or list all that cannot be read, by their `places`."""
    cells = list(map(plain_cell, texts))
    usual = None if "," in "".join(cells) else usual  # a paper's 304,047 may be either
    cure = "write decimal points and no separator of thousands and, in CSV, commas between cells."
    columns, mark = read_numbers({name: cells}, decimal, usual, cure=cure)
    if faults := columns[name].faults:
        listed = [
            f"The cell in row {places[at][0]!r}, column {places[at][1]!r} {fault}"
            for at, fault in faults.items()
        ]
        raise InputError("\n  ".join([f"{name} has cells that cannot be read:", *listed]))
    numbers = [exactly(cell, mark or ".") for cell in cells]
    return [
        None if number is None else Printed(number, is_percentage(cell), cell[0] in "+-")
        for number, cell in zip(numbers, cells, strict=True)
    ]
