"""Check a table of any paper against the values that its equations give."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

from fuzzyinv.checks import InputError, as_array, refuse_unknown
from fuzzyinv.reading.numbers import parse
from fuzzyinv.report.pasted import Printed, as_texts, plain_cell, read_printed
from fuzzyinv.report.verdicts import BLANK, RULES, Reading, judge

if TYPE_CHECKING:
    import pandas as pd


def check_table(
    printed: pd.DataFrame, computed: pd.DataFrame, *, rounding: str | None = None
) -> pd.DataFrame:
    r"""Give each printed cell a verdict, under the rounding rule that fits the table best.

    Parameters
    ----------
    printed : DataFrame
        The paper's cells as text, such as ``"523.260"`` or ``"1,300.5"``, because their digits
        say how closely they can be checked. Paste them as they are: footnote marks, spaces
        between thousands, any minus sign, ``1.2×10³`` and LaTeX such as ``$\mathbf{1\,300.5}$``
        are understood, and so are decimal commas, where other cells show them to be so. An empty
        cell, a dash or ``N/A`` is blank.
    computed : DataFrame
        Your values, unrounded, with the same row and column labels; missing where you have none.
        The label ``"1000"`` pairs with 1000. Against a printed ``12.5%``, a column may hold either
        0.125 or 12.5; it is read, as a whole, in the way that comes closer.
    rounding : {"nearest", "truncate", "up"}, optional
        The paper's rule, if you know it. By default, the one that matches most cells; of rules
        that match equally many, the first.

    Returns
    -------
    DataFrame
        A row per cell: `row`, `column`, `printed`, `computed` and `verdict`. The verdict is
        ``match`` (to the printed digits), ``near`` (within 1%), ``unexplained`` or ``blank``.
        ``attrs["rounding"]`` is the rule used, and ``attrs["matches"]`` counts each rule's matches.

    Examples
    --------
    >>> import pandas as pd
    >>> printed = pd.DataFrame({"Q": ["523.26", "487.95", "300.00"]})
    >>> cells = check_table(printed, pd.DataFrame({"Q": [523.2681, 487.95004, 304.05]}))
    >>> cells["verdict"].tolist(), cells.attrs["rounding"]
    (['match', 'match', 'unexplained'], 'truncate')
    """
    import pandas as pd

    if rounding is not None:
        refuse_unknown("rounding", [rounding], RULES)
    for name, table in (("printed", printed), ("computed", computed)):
        if not isinstance(table, pd.DataFrame) or table.empty:
            raise InputError(f"{name} is {table!r}; give a DataFrame with at least one cell.")
    rows = _paired("row", printed.index.tolist(), computed.index.tolist())
    columns = _paired("column", printed.columns.tolist(), computed.columns.tolist())
    shown, values = (
        table.astype(object).where(table.notna(), None).to_numpy().ravel()
        for table in (printed, computed.iloc[rows, columns])
    )
    places = [(row, column) for row in printed.index for column in printed.columns]
    texts = [text for row in as_texts("printed", printed) for text in row]
    read = read_printed("printed", texts, places)
    numbers = [_value(value, *place) for value, place in zip(values, places, strict=True)]
    for first in range(len(columns)):
        column = slice(first, None, len(columns))
        texts[column] = _digits(read[column], numbers[column])
    verdicts: dict[str, list[str]] = {
        rule: [
            judge(text, Reading(number, number, rule))
            for text, number in zip(texts, numbers, strict=True)
        ]
        for rule in RULES
    }
    matches = {rule: found.count("match") for rule, found in verdicts.items()}
    rounding = rounding or max(matches, key=matches.__getitem__)
    cells = pd.DataFrame(places, columns=["row", "column"]).assign(
        printed=[BLANK if text is None else str(text) for text in shown],
        computed=pd.array(numbers, dtype="Float64"),
        verdict=verdicts[rounding],
    )
    cells.attrs = {"rounding": rounding, "matches": matches}
    return cells


def _digits(cells: Sequence[Printed | None], numbers: Sequence[float]) -> list[str]:
    """Return a column as plain digits, with any percentages on the scale of the `numbers`."""
    pairs = zip(cells, numbers, strict=True)
    ratios = [abs(n / cell.value) for cell, n in pairs if cell and cell.is_percent and cell.value]
    in_percent = sum(ratio > 10 for ratio in ratios) > sum(ratio <= 10 for ratio in ratios)
    return [
        str(cell.number.scaleb(2 * (in_percent and cell.is_percent))).lower() if cell else BLANK
        for cell in cells
    ]


def _value(value: Any, row: Hashable, column: Hashable) -> float:
    name = f"computed, in row {row!r}, column {column!r},"
    return math.nan if value is None else float(as_array(name, value, finite=False))


def _paired(kind: str, printed: Sequence[Hashable], computed: Sequence[Hashable]) -> list[int]:
    """Return the place among the `computed` labels of each `printed` row or column."""
    theirs, ours = list(printed), list(computed)
    if set(theirs) != set(ours):  # labels that pair as they are, such as "1.1" and "1.10", stay so
        theirs, ours = ([_meaning(label) for label in labels] for labels in (printed, computed))
    if theirs == ours:
        return list(range(len(ours)))
    shared = set(theirs) & set(ours)
    for label, meaning in zip([*printed, *computed], theirs + ours, strict=True):
        if meaning not in shared:
            raise InputError(
                f"The {kind} {label!r} is in only one of printed and computed; "
                "give both the same labels."
            )
    if not len(theirs) == len(ours) == len(shared):
        raise InputError(f"A {kind} label is repeated; give both tables in the same order.")
    places = {meaning: place for place, meaning in enumerate(ours)}
    return [places[meaning] for meaning in theirs]


def _meaning(label: Hashable) -> Hashable:
    """Return the number that a label stands for, to 12 digits, or else the label."""
    if isinstance(label, tuple):
        return tuple(map(_meaning, label))
    if isinstance(label, str):
        number = parse(plain_cell(label), ".")
        return label.strip() if math.isnan(number) else _meaning(number)
    if isinstance(label, Real):
        # Text, so that one missing label equals another.
        return ("number", f"{float(label):z.12g}")
    return label
