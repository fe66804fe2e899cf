"""A table of the book as LaTeX, made from its note and labelled as on the page."""

import io
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from fuzzyinv.report.latex import to_latex
from fuzzyinv.report.verdicts import decimals

AUDITED = ("_printed", "_verdict", "_as_computed", "_reread")  # a judged table's further columns
DIGITS = 7  # as many as the page shows of a cost such as 12,296.34


def table_latex(page: str, label: str, note: Mapping[str, Any]) -> str:
    """Return a table's float. One of a paper's has a second, of the cells that do not match."""
    texts = pd.read_csv(io.StringIO(note["csv"]), dtype=str, keep_default_na=False, index_col=0)
    # A plain DataFrame shows its keys, and so do the rows that only the file has.
    corner = None if texts.index.name == "row" else texts.index.name
    corner, *headings = note.get("headings", [corner, *texts.columns])
    rows = note.get("rows", [])
    texts.index = pd.Index([*rows, *texts.index[len(rows) :]], name=corner)
    further = {key + end for key in texts.columns for end in AUDITED}
    own = [key for key in texts.columns if key not in further]
    values = texts[own].map(_value).infer_objects().set_axis(headings[: len(own)], axis=1)

    # LaTeX numbers a caption itself.
    caption = re.sub(r"^Table \w+\. ", "", note["title"])
    if note.get("why_empty"):
        caption += f" No value: {note['why_empty']}"
    floats = []
    if any(f"{key}_verdict" in texts for key in own):
        number = f"Table {note['name']}" if note["name"][0].isdigit() else "text"
        source = f"{page.title()}'s {number}"
        caption = f"{source}, by its equations. {caption}"
        cells = _unmatched(texts, dict(zip(own, values.columns, strict=True)), note.get("reread"))
        if len(cells):
            title = f"The printed cells of {source} that its equations do not give."
            floats.append(to_latex(cells, caption=title, label=f"{label}-cells"))
    floats.insert(0, to_latex(values, caption=caption, label=label, digits=DIGITS))
    code = "% Needs \\usepackage{booktabs}.\n" + "\n".join(floats)
    return re.sub(r"(?<![a-z]{2})\\_(?:\\allowbreak )?(\w+)", r"\\textsubscript{\1}", code)


def _value(text: str) -> object:
    """Read a cell of CSV as a number or a list of numbers, if it is one."""
    with suppress(ValueError):
        numbers = tuple(float(entry) for entry in text.split(";"))
        return numbers if len(numbers) > 1 else numbers[0]
    return {"": None, "True": "yes", "False": "no"}.get(text, text)


def _beside(printed: str, value: str) -> str:
    """Write a value with two more decimals than the printed one, which show how that rounded."""
    return value and f"{float(value):z.{decimals(printed) + 2}f}".replace("-", "−")


def _unmatched(
    texts: pd.DataFrame, headings: Mapping[str, str], reread: str | None
) -> pd.DataFrame:
    """Return a row for each printed cell whose verdict is not a match."""
    ends = {"by its equations": ""}
    if reread:
        ends[f"at {reread}"] = "_reread"
    ends["with the slips"] = "_as_computed"
    return pd.DataFrame(
        {
            texts.index.name: row,
            "column": heading,
            "printed": cells[f"{key}_printed"].replace("-", "−"),
            **{name: _beside(cells[f"{key}_printed"], cells[key + e]) for name, e in ends.items()},
            "verdict": cells[f"{key}_verdict"],
        }
        for row, cells in texts.iterrows()
        for key, heading in headings.items()
        if cells[f"{key}_verdict"] not in ("match", "blank", "")
    )
