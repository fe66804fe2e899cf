"""Show a notebook's computed text, tables and figures, in forms that nbval can guard."""

import inspect
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from fuzzyinv.report import tables
from fuzzyinv.report.files import NO_VALUE, NOTE, SIZE, csv_text, figure_note, picture, table_note
from fuzzyinv.report.labels import Labels, symbol
from fuzzyinv.report.notebook import without_book_links


class Page:
    """One run of a notebook. Making it sets the book's style of figures."""

    def __init__(self) -> None:
        self._figures: dict[tuple[object, int], int] = {}
        self._drawn: Counter[object] = Counter()
        self._pictures: dict[str, bytes] = {}
        self._tables: dict[str, dict[str, Any]] = {}
        self._labels = Labels()
        plt.style.use(["default", str(files("fuzzyinv.report") / "figures.mplstyle")])

    def say(self, *paragraphs: object) -> None:
        """Show computed prose, as Markdown."""
        text = without_book_links("\n\n".join(map(str, paragraphs)))
        _show({"text/markdown": text, "text/plain": text})

    def source(self, *parts: Callable[..., object] | property) -> None:
        """Show the package's own code of these functions, methods, properties or classes."""
        blocks, last_place = [], ""
        for part in parts:
            # A property keeps its function in `fget`, and a cached one in `func`.
            code: Any = getattr(part, "fget", None) or getattr(part, "func", part)
            owner = code.__qualname__.rpartition(".")[0]
            place = code.__module__.removeprefix("fuzzyinv.").replace(".", "/") + ".py"
            place += f", class {owner}" if owner else ""
            heading = "" if place == last_place else f"# {place}\n"
            blocks.append(heading + textwrap.dedent(inspect.getsource(code)))
            last_place = place
        # As Markdown it is coloured by the book and by Jupyter alike, and compared by nbval.
        self.say("```python\n" + "\n".join(blocks) + "```")

    def table(
        self,
        name: str,
        values: pd.DataFrame,
        title: str,
        groups: Mapping[str, str] | None = None,
        rows: str = "",
        why_empty: str = "",
    ) -> None:
        """Show a table of our own.

        `groups` maps a prefix of column keys to a shared heading, and `rows` heads the row labels.
        `why_empty` stands above the table if a cell has no value.
        """
        rows = rows or self._labels.rows.get(name) or symbol(str(values.index.name or "row"))
        cells = tables.value_cells(values)
        self._table(name, values, cells, title, rows, groups or {}, why_empty=why_empty)

    def figure(self, figure: Figure, caption: str, redraws: str = "") -> None:
        """Show the next figure, with its number and caption.

        `redraws` names the paper's figure that it stands for, such as "Figure 2".
        """
        if redraws:
            caption = f"The paper's {redraws}, redrawn from its description. {caption}"
        number = self._figure_number()
        png = self._pictures[f"figure_{number}.png"] = picture(figure, "png")
        figure.set_layout_engine("none")  # it is laid out now, and that takes most of the time
        svg = self._pictures[f"figure_{number}.svg"] = picture(figure, "svg")
        plt.close(figure)
        note = figure_note(str(number), svg)
        _show({"image/png": png, "text/plain": f"Figure {number}"}, {NOTE: note, **SIZE})
        self.say(f"**Figure {number}.** {caption}")

    def _figure_number(self) -> int:
        """Return the next number, or the one that this cell's figure had when it last ran."""
        request = getattr(get_ipython(), "parent_header", {})
        run, cell = request.get("msg_id"), request.get("metadata", {}).get("cellId")
        self._drawn[run] += 1
        return self._figures.setdefault((cell or run, self._drawn[run]), len(self._figures) + 1)

    def _table(
        self,
        name: str,
        stored: pd.DataFrame,
        cells: pd.DataFrame,
        title: str,
        rows: str,
        groups: Mapping[str, str],
        notes: str = "",
        why_empty: str = "",
        **words: object,
    ) -> None:
        """Show `cells`, and note the `stored` values with the page's words, for their files."""
        columns = tables.column_headings(cells, groups, self._labels)
        words["headings"] = [rows, *(": ".join(filter(None, pair)) for pair in columns)]
        # Only a key such as "fuzzy:centroid" needs its group; "A_m −20%" names its own.
        pairs = {key: self._labels.row(key) for key in map(str, cells.index)}
        words["rows"] = [": ".join(pair) if ":" in key else pair[1] for key, pair in pairs.items()]
        if stored.map(lambda value: isinstance(value, str) and value == NO_VALUE).any(axis=None):
            words["why_empty"] = why_empty
            notes = f'<p class="note"><b>No value:</b> {tables.escaped(why_empty)}</p>\n{notes}'
        note = self._tables[name] = table_note(name, title, csv_text(stored), **words)
        html = tables.to_html(cells, title, rows, groups, self._labels, notes)
        _show({"text/html": html, "text/plain": f"Table: {name}"}, {NOTE: note})


def _show(content: dict[str, object], metadata: dict[str, object] | None = None) -> None:
    """Display content by its media type, with its `NOTE`, if it has one, in the metadata."""
    display(content, metadata=metadata, raw=True)  # type: ignore[no-untyped-call]
