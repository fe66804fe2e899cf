"""A notebook's tables and figures as files, and the notes that carry them to the book's site.

A note goes in the metadata of an output, which Jupyter does not show and nbval does not compare.
So the site has the same downloads whether it is built from stored outputs or from a fresh run.
"""

import base64
import io
import re
import zlib
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from fuzzyinv.report.legibility import text_note

NOTE = "fuzzyinv"  # the key of a note in an output's metadata
NO_VALUE = "no value"  # what a page shows in a cell that the equations cannot fill
# At this width a figure's text is as large as the prose, and the book links it to its full size.
SIZE: dict[str, object] = {"image/png": {"width": 528}}


def csv_text(values: pd.DataFrame, heading: str = "row") -> str:
    """Return a table as CSV, in which a column of numbers holds nothing but numbers.

    Examples
    --------
    >>> print(csv_text(pd.DataFrame({"cost": [1.5, NO_VALUE, "−2.0", (3, 4)]})), end="")
    row,cost
    0,1.5
    1,
    2,-2.0
    3,3;4
    """

    def entry(value: Any) -> Any:
        if isinstance(value, str):
            return "" if value == NO_VALUE else re.sub(r"^−(?=[\d.]+$)", "-", value)
        return ";".join(map(str, value)) if np.ndim(value) else value

    return values.map(entry).to_csv(index_label=heading, lineterminator="\n")


def picture(figure: Figure, kind: Literal["png", "svg"], **options: Any) -> bytes:
    """Return a figure's file. With no date or version inside, it is the same bytes each time."""
    unstamped: dict[str, str | None] = {"Date": None, "Creator": None}
    if kind == "png":
        unstamped = {"Software": None, **text_note(figure)}
    with rc_context({"svg.hashsalt": "fuzzyinv"}):  # or an SVG's ids are random
        figure.savefig(buffer := io.BytesIO(), format=kind, metadata=unstamped, **options)
    return buffer.getvalue()


def table_note(name: str, title: str, csv: str, **words: object) -> dict[str, Any]:
    """Return the note for a table. `words` are those that the page has for its keys."""
    return {"name": name, "title": title, "csv": csv, **words}


def figure_note(name: str, svg: bytes) -> dict[str, str]:
    """Return the note for a figure. Its SVG is packed, or it would double a notebook's size."""
    return {"name": name, "svg": base64.b64encode(zlib.compress(svg)).decode()}


def noted_svg(note: Mapping[str, str]) -> bytes:
    """Return the SVG file that a figure's note carries."""
    return zlib.decompress(base64.b64decode(note["svg"]))
