"""One run of a paper's notebook: its inputs, and all that it shows and writes."""

import contextlib
import io
import json
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.model import Model
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.papers import data
from fuzzyinv.papers.scoreboard import audit
from fuzzyinv.report import tables
from fuzzyinv.report.parameters import read_parameters


class Chapter:
    """Check a notebook's parameters, then show its text, tables and figures.

    Parameters
    ----------
    paper
        The paper's name.
    model
        Its corrected model.
    namespace
        The notebook's variables, among them its parameters.

    Attributes
    ----------
    inputs, triangles
        The crisp inputs in use, and the vertices of the fuzzy ones.
    crisp
        The corrected model at the crisp inputs.
    is_example
        Whether these are the paper's own inputs. Only then is anything printed compared.
    """

    def __init__(self, paper: str, model: type[Model], namespace: Mapping[str, Any]) -> None:
        parameters = read_parameters(paper, namespace)
        self.inputs, self.triangles = parameters.inputs, parameters.triangles
        try:
            self.crisp = model(**self.inputs)
            # Made only so that a triangle outside the domain is refused before anything is shown.
            self.crisp.replace(**{k: Triangular(*v) for k, v in self.triangles.items()})
        except InputError as error:
            # The model knows an input by its own name, not by the parameter that set it.
            source = f"fuzzy_{str(error).split()[0]}"
            if namespace.get(source) is None:
                raise
            raise InputError(f"{source} is {namespace[source]!r}, so {error}") from None
        example = data.values(paper), data.triangles(paper)
        self.is_example = (self.inputs, self.triangles) == example
        self._paper, self._notes, self._folder = paper, parameters.notes, parameters.output_dir
        self._figures = 0
        self._files: dict[str, bytes] = {}
        plt.style.use(["default", str(files("fuzzyinv.report") / "figures.mplstyle")])

    def say(self, *paragraphs: object) -> None:
        """Show computed prose, as Markdown."""
        text = "\n\n".join(map(str, paragraphs))
        _show({"text/markdown": text, "text/plain": text})

    def show_inputs(self) -> None:
        """Show the inputs in use, and say which were not used as given."""
        rows = {
            name: {"symbol": entry.symbol, "value": self.inputs[name], "unit": entry.unit}
            for name, entry in data.inputs(self._paper).items()
        }
        for name, vertices in self.triangles.items():
            for vertex, value in (("low", vertices[0]), ("high", vertices[2])):
                rows[f"fuzzy_{name}, {vertex}"] = rows[name] | {"symbol": "", "value": value}
        whose = "The paper's example" if self.is_example else "Your inputs"
        self.table("inputs", pd.DataFrame.from_dict(rows, orient="index"), f"{whose}.")
        if self._notes:
            self.say(*self._notes)

    def table(
        self, name: str, values: pd.DataFrame, title: str, groups: Mapping[str, str] | None = None
    ) -> None:
        """Show a table of our own. `groups` maps a prefix of column keys to a shared heading."""
        self._table(name, values, tables.to_html(tables.value_cells(values), title, groups or {}))

    def paper_table(
        self, number: str, values: pd.DataFrame, title: str, groups: Mapping[str, str] | None = None
    ) -> None:
        """Show one of the paper's tables; for its example, with printed values and verdicts."""
        cells, note = tables.value_cells(values), ""
        if self.is_example:
            audited = audit(self._paper).query("table == @number")
            printed, verdicts = (
                audited.pivot(index="row", columns="column", values=field).reindex_like(values)
                for field in ("printed", "verdict")
            )
            cells, note = tables.verdict_cells(values, printed, verdicts), tables.legend(verdicts)
            values = values.join([printed.add_suffix("_printed"), verdicts.add_suffix("_verdict")])
        page = tables.to_html(cells, f"Table {number}. {title}", groups or {}, note)
        self._table(number, values, page)

    def figure(self, figure: Figure, caption: str) -> None:
        """Show the next figure, with its number and caption."""
        self._figures += 1
        name = f"figure_{self._figures}"
        # Without a date or a version inside, the same figure is the same bytes.
        for kind, unstamped in (("png", {"Software": None}), ("svg", {"Date": None})):
            if kind == "png" or self._folder:
                figure.savefig(buffer := io.BytesIO(), format=kind, metadata=unstamped)
                self._files[f"{name}.{kind}"] = buffer.getvalue()
        plt.close(figure)
        _show({"image/png": self._files[f"{name}.png"], "text/plain": f"Figure {self._figures}"})
        self.say(f"**Figure {self._figures}.** {caption}")

    def save(self) -> None:
        """Write the tables, the figures and the crisp solution to `output_dir`, if it is set.

        Nothing is written before this, so a run that fails leaves earlier results as they were.
        """
        if self._folder is None:
            return
        best = self.crisp.solve()
        solution = {"policy": best.policy, "details": best.details, "cost": best.cost}
        self._files["solution.json"] = (json.dumps(solution, indent=2) + "\n").encode()
        drafts = {name: self._folder / f".{name}.part" for name in self._files}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            for name, draft in drafts.items():
                draft.write_bytes(self._files[name])
            for name, draft in drafts.items():
                draft.replace(self._folder / name)
        except OSError as error:
            for draft in drafts.values():
                with contextlib.suppress(OSError):
                    draft.unlink()
            raise InputError(
                f"output_dir is {str(self._folder)!r}, which cannot take the results "
                f"({error.strerror}); give another folder."
            ) from None
        print(f"Wrote {len(drafts)} files to {self._folder}")

    def _table(self, name: str, values: pd.DataFrame, page: str) -> None:
        text = values.to_csv(index_label="row", lineterminator="\n")
        self._files[f"table_{name}.csv"] = text.encode()
        _show({"text/html": page, "text/plain": f"Table: {name}"})


def _show(content: Mapping[str, object]) -> None:
    display(content, raw=True)  # type: ignore[no-untyped-call]
