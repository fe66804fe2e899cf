"""One run of a paper's notebook: its inputs, and all that it shows and writes."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.comparison import comparison
from fuzzyinv.decisions.criteria import CONFIDENCE
from fuzzyinv.decisions.sensitivity import sensitivity
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.papers import conclusions, data, overview, plots
from fuzzyinv.papers.accounts import JudgedTable, table_name
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.parameters import read_parameters
from fuzzyinv.papers.record import Finding, Paper
from fuzzyinv.papers.results import with_solution, write_results
from fuzzyinv.papers.scoreboard import audit
from fuzzyinv.papers.table_latex import table_latex
from fuzzyinv.report import tables
from fuzzyinv.report.files import csv_text, table_note
from fuzzyinv.report.labels import symbol
from fuzzyinv.report.legibility import legend_above
from fuzzyinv.report.page import Page
from fuzzyinv.report.solution_plots import plot_tornado, words
from fuzzyinv.report.verdicts import Reading, decimals, judge

# The page's words for two readings. Files keep the keys.
_READINGS = {"published": "by its equations", "as computed": "with the slips"}


class Chapter(Page):
    """Check a notebook's parameters, then show its text, tables and figures.

    Parameters
    ----------
    paper
        The paper's record.
    namespace
        The notebook's variables, among them its parameters.

    Attributes
    ----------
    inputs, polygons
        The crisp inputs in use, and the vertices of the fuzzy ones.
    crisp, fuzzy
        The corrected model at the crisp inputs, and with the polygons.
    is_example
        Whether these are the paper's own inputs. Only then is anything printed compared.
    """

    def __init__(self, paper: Paper, namespace: Mapping[str, Any]) -> None:
        super().__init__()
        parameters = read_parameters(paper.name, paper.model, namespace, paper.case)
        self.inputs, self.polygons = parameters.inputs, parameters.polygons
        self.crisp, self.fuzzy = parameters.crisp, parameters.fuzzy
        self.is_example = parameters.is_example
        self._paper, self._notes, self._folder = paper, parameters.notes, parameters.output_dir
        self._labels = replace(paper.labels, phrases=_READINGS | dict(paper.labels.phrases))

    @property
    def printed(self) -> dict[Key, float]:
        """The numbers that the paper prints, by table, row and column."""
        return printed_numbers(self._paper.name)

    def show_inputs(self) -> None:
        """Show the inputs in use, and say which were not used as given."""
        known = data.inputs(self._paper.name)
        shown, stored = {}, {}
        for name, value in self.inputs.items():
            key, _, unit = known.get(name, ("", None, ""))
            stored[name] = {"symbol": symbol(key), "value": value, "unit": unit}
            low, *inner, high = self.polygons.get(name, (None, None))
            shown[name] = stored[name] | {"low": low, "high": high}
            if len(inner) > 1:
                shown[name]["vertices between"] = inner
        # Programs read the file, where each end of a polygon has a row of its own.
        for name in self.polygons:
            for part in ("low", "vertices between", "high"):
                if part in shown[name]:
                    row = stored[name] | {"symbol": "", "value": shown[name][part]}
                    stored[f"fuzzy_{name}, {part}"] = row
        whose = "The paper's example" if self.is_example else "Your inputs"
        title = f"{whose}. A fuzzy input also has a low and a high value."
        cells = tables.value_cells(pd.DataFrame.from_dict(shown, orient="index"))
        self._table("inputs", pd.DataFrame.from_dict(stored, "index"), cells, title, "input", {})
        if self._notes:
            self.say(*self._notes)

    def conclusions(self) -> None:
        """Test each of the paper's conclusions at the inputs in use, and show its verdict."""
        printed = self.printed if self.is_example else {}
        results = conclusions.tested(self._paper, self.inputs, self.polygons, printed)
        whose = "In the paper's example" if self.is_example else "With your inputs"
        ways = "on the printed numbers, " * self.is_example
        self.say(
            f"{whose}, of {len(results)} conclusions **{conclusions.count(results)}**. "
            f"We [test each](../book/method.md#conclusions) {ways}by the paper's equations, and in "
            "our corrected model, which decides. Select one to see all its numbers.",
            conclusions.as_html(results, self.is_example),
        )
        stored = csv_text(conclusions.as_frame(results))
        self._tables["conclusions"] = table_note("conclusions", "The conclusions.", stored)

    def trust(self) -> None:
        """Say how far each printed table can be trusted, and how an author can answer."""
        if not self.is_example:
            self.say("These are not the paper's inputs, so there is nothing printed to compare.")
            return
        lines = [
            f'- <a href="#its-table-{number}">{table_name(number)}</a>: '
            f"{self._judged(number).in_brief()}."
            for number in self._audit["table"].unique()
        ]
        slips = " A *slip* is a departure from the equations that would give the printed digits."
        self.say(
            "We recomputed each printed value from *our copy* of the paper, a text that a machine "
            f"read off its pages.{slips * bool(self._paper.slips)}",
            "\n".join(lines),
            f"We list {overview.tally(self._findings)}. We may be the ones in error: "
            "[an author can answer](../book/method.md#findings-and-how-to-answer-one) any finding.",
        )

    def paper_table(
        self,
        number: str,
        values: pd.DataFrame,
        title: str,
        groups: Mapping[str, str] | None = None,
        why_empty: str = "",
    ) -> None:
        """Show one of the paper's tables; for its example, with printed values and verdicts.

        `values` are those of its equations, keyed as in ``printed.csv``.
        """
        cells = tables.value_cells(values)
        notes, words = "", {}
        title = f"Table {number}. {title}" if number[0].isdigit() else title
        if self.is_example:
            judged = self._judged(number)
            cells = judged.cells(groups or {}).reindex_like(values).fillna(cells)
            notes = judged.notes(cells.size)
            for name, laid_out in (further := judged.columns()).items():
                values = values.join(laid_out.reindex_like(cells).add_suffix(f"_{name}"))
            if (rereading := self._paper.rereading) and "reread" in further:
                words["reread"] = rereading.likely
                title += f" Our copy has {rereading.copied}."
        notes = f'<span id="its-table-{number}"></span>{notes}'
        rows = self._labels.rows.get(number, "row")
        self._table(number, values, cells, title, rows, groups or {}, notes, why_empty, **words)

    def beside_printed(
        self, cell: Key, by_equations: float, with_slips: float | None = None
    ) -> None:
        """Say how a cell that the notebook has worked out by hand compares with the printed one.

        The slips concern the paper's example alone.
        """
        if not self.is_example:
            value = tables.number(by_equations) if np.isfinite(by_equations) else "no value"
            self.say(f"With your inputs, the paper's equations give **{value}** for this cell.")
            return
        printed, tabled = data.printed(self._paper.name)[cell], self._readings[cell]
        slipped = by_equations if with_slips is None else with_slips
        verdict = judge(printed, replace(tabled, published=by_equations, as_computed=slipped))

        def digits(value: float) -> str:
            shown = f"{value:z.{decimals(printed) + 2}f}" if np.isfinite(value) else "no value"
            return shown.replace("-", "−")

        given = f"**{digits(by_equations)}** by the paper's equations"
        if with_slips is not None:
            given += f", and **{digits(with_slips)}** with the slips"
        ours = np.array([tabled.published, tabled.as_computed], dtype=float)
        is_tabled = np.allclose([by_equations, slipped], ours, rtol=1e-7, atol=0, equal_nan=True)
        self.say(
            f"These lines give {given}. It prints **{printed.replace('-', '−')}**, so the "
            f"verdict is `{verdict}`." + ("" if is_tabled else " Our table has other values.")
        )

    def slips(self) -> None:
        """List each slip, with its kind of evidence and the cells that it helps to explain."""
        if not self.is_example:
            self.say("The slips concern the paper's own example, and none is applied here.")
            return
        slips = self._paper.slips
        self.say(*overview.slip_list(slips, self._audit))
        columns = {
            "what the digits are consistent with": [slip.account for slip in slips.values()],
            "cells": list(overview.cells_of_slips(slips, self._audit).values()),
            "evidence": [slip.evidence for slip in slips.values()],
        }
        stored = csv_text(pd.DataFrame(columns, index=list(slips)))
        self._tables["slips"] = table_note("slips", "The slips.", stored)

    def findings(self, introduction: str) -> None:
        """List the errata, the remarks and the doubts, which concern the paper's example alone."""
        findings = self._findings
        if not self.is_example:
            self.say(overview.left_out(findings))
            return
        count = f"We have {overview.tally(findings)}. {introduction}"
        self.say(count, *overview.by_kind(findings))

    def tornado(self, unit: str = "money per unit of time") -> None:
        """Show how far each input moves the corrected model's cost."""
        with warnings.catch_warnings(record=True) as left_out:
            warnings.simplefilter("always")
            table = sensitivity(self.crisp, (-0.2, 0.2))
        figure, ax = plt.subplots()
        figure.set_figheight(1.2 + 0.3 * table["input"].nunique())
        plot_tornado(table, ax=ax).set_xlabel("")
        # Long names leave the bars too narrow for a label or a legend of their own.
        figure.supxlabel(f"change in cost ({words(unit)})", size="medium")
        legend_above(figure)
        ax.locator_params(axis="x", nbins=3)
        caption = (
            "The corrected model's cost, solved again with one crisp input 20% lower or higher."
        )
        self.figure(figure, caption + bool(left_out) * " Changes that it refuses are left out.")

    def compare(self) -> None:
        """Show the policy of each criterion on the fuzzy inputs."""
        table, _, notes = self._comparison
        shown = table.drop(columns="proven_optimal")
        if "worst_regret" in shown:
            shown["worst_regret"] *= 100
        labels = {"worst_regret": "worst regret (%)", "budget": f"{CONFIDENCE:.0%} budget"}
        title = "Each criterion's policy, priced on the same fuzzy inputs."
        stored = shown.rename(columns=labels).T
        # The page leaves out the search's noise: a saving's digits beyond those of the costs, and
        # the cents of a large range, which move with the last digits of the policy.
        size = int(np.log10(shown["cost"].max()))
        ends = dict.fromkeys(["cost_low", "cost_high", "budget"], 0) if size >= 3 else {}
        shown = shown.round({"saving": max(2, 5 - size)} | ends)
        cells = tables.value_cells(shown.rename(columns=labels).T)
        self._table("criteria", stored, cells, title, "result", {})
        self.say(
            "[The primer](primer.ipynb) explains the criteria. Centroid and graded mean each give "
            "the cost by their own measure, and the others its signed distance. The saving is "
            "against the most likely policy, by the same measure.",
            *notes,
        )

    def criteria(self, money: str = "", time: str = "year") -> None:
        """Show `compare`, then what fuzziness saves and what the cost can be."""
        self.compare()
        table, solutions, _ = self._comparison
        best, likely = (table.to_dict("index")[k] for k in ("signed_distance", "most_likely"))
        sign, per = money.replace("$", r"\$").replace("Rs", "Rs&nbsp;"), f"per {time}"
        cost, low, high = (sign + tables.number(best[k]) for k in ("cost", "cost_low", "cost_high"))
        self.say(
            f"Against planning for the most likely inputs, the signed-distance policy "
            f"{'saves' if best['saving'] >= 0 else 'loses'} **{sign}{abs(best['saving']):,.2f} "
            f"{per}, or {round(100 * abs(best['saving']) / likely['cost'], 3):g}%**. "
            f"Its one figure of {cost} stands for anything from {low} to {high}.",
        )
        drawn = ("most_likely", "signed_distance", "minimax_regret")
        chosen = {words(name): solutions[name] for name in drawn if name in solutions}
        self.figure(
            plots.fuzzy_costs(chosen, label=f"cost ({words(money) or 'money'} {per})"),
            "The fuzzy cost of each policy, with a dot at its signed distance. "
            "Where policies are alike, their curves and dots overlap.",
        )

    def save(self) -> None:
        """Write the tables, the figures and the crisp solution to `output_dir`, if it is set.

        Nothing is written before this, so a run that fails leaves earlier results as they were.
        """
        if self._folder is None:
            return
        best = self.crisp.solve()
        solution = {"policy": best.policy, "details": best.details, "cost": best.cost}
        files = dict(self._pictures)
        for name, note in self._tables.items():
            files[f"table_{name}.csv"] = note["csv"].encode()
            if "headings" in note:  # it is a table on the page too
                label = f"{self._paper.name}-table-{name}"
                files[f"table_{name}.tex"] = table_latex(self._paper.name, label, note).encode()
        files = with_solution(files, solution)
        try:
            notes = write_results(self._folder, files)
        except OSError as error:
            raise InputError(
                f"output_dir is {str(self._folder)!r}, which cannot take the results "
                f"({error.strerror}); give another folder."
            ) from None
        print(f"Wrote {len(files)} files to {self._folder}", *notes, sep="\n")

    @cached_property
    def _comparison(self) -> tuple[pd.DataFrame, dict[str, Solution], list[str]]:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            table, solutions = comparison(self.fuzzy, CONFIDENCE, {})
        return table, solutions, [str(note.message) for note in notes]

    def _judged(self, number: str) -> JudgedTable:
        audited = self._audit[self._audit["table"] == number]
        return JudgedTable(self._paper, audited, self._readings, self._findings, self._reread)

    @cached_property
    def _reread(self) -> Mapping[Key, float]:
        return self._paper.rereading.cells() if self._paper.rereading else {}

    @cached_property
    def _audit(self) -> pd.DataFrame:
        return audit(self._paper.name)

    @cached_property
    def _readings(self) -> Mapping[Key, Reading]:
        return self._paper.readings()

    @cached_property
    def _findings(self) -> list[Finding]:
        return self._paper.findings()
