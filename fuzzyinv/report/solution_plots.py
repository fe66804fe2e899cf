"""Pictures of one item's solution, and of a sensitivity table. Each draws on given or new axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions import marks
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import planner_of
from fuzzyinv.decisions.solution import Solution, objective_of
from fuzzyinv.report.profiles import drawn_range, profile, require_one, values_between
from fuzzyinv.report.stock_lines import stock_lines

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_PLACES = 8  # more lines than this have no legend
_POINTS = 41


def plot_stock(solution: Solution, until: float | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the stock at each place over time, with the inputs at their modes.

    Parameters
    ----------
    solution : Solution
        One item of a built-in model, or of one with a `phase`. A shortage is drawn below zero,
        and a phase of no length is left out.
    until : float, optional
        The last time to draw; by default, two full cycles.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    """
    require_one("plot_stock", solution)
    model, lines = solution.model, stock_lines(solution, until)
    if not lines:
        raise InputError(
            f"{type(model).__name__} gives a {objective_of(solution)} but no stock over time; mark "
            "its stocks with @fi.phase, or draw it with plot_cost."
        )
    ax = _axes(ax)
    for place, line in lines.items():
        (drawn,) = ax.plot(*line, label=words(place))
        # The shading shows zero and the deliveries, which the lines of phases alone do not.
        if marks.marked(model, marks.phase):
            ax.fill_between(*line, color=drawn.get_color(), alpha=0.15, linewidth=0)
    ax.set(xlabel="time", ylabel="stock (units)")
    if 1 < len(lines) <= _MOST_PLACES:
        _legend(ax)
    return ax


def plot_cost(solution: Solution, decision: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the cost or profit against one decision, with the others held at the solution's values.

    The line is the solution's kind of `cost`, and the band is all that the cost can be.

    Parameters
    ----------
    solution : Solution
        One item's solution.
    decision : str, optional
        The decision to vary; by default the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    """
    require_one("plot_cost", solution)
    name = next(iter(planner_of(solution.model).axes())) if decision is None else decision
    allowed, chosen, objective = (
        drawn_range(solution, name),
        solution.policy[name],
        objective_of(solution),
    )
    values = values_between(allowed, chosen, _POINTS)
    line_and_band = profile(solution, {name: values})
    feasible = np.isfinite(line_and_band[0])
    values, middle, low, high = (array[feasible] for array in (values, *line_and_band))

    ax = _axes(ax)
    (line,) = ax.plot(values, middle, "-" if allowed.step is None else ".-", label=objective)
    if inputs_of(solution.model).fuzzy:
        ax.fill_between(values, low, high, color=line.get_color(), alpha=0.15, label="its range")
    ax.plot(chosen, getattr(solution, objective), "o", color="black", label="this policy")
    ax.set(xlabel=words(name), ylabel=objective)
    if isinstance(chosen, int):
        ax.locator_params(axis="x", integer=True)
    _legend(ax)
    return ax


def plot_tornado(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw how far the cost or profit moves with each input, the widest bar on top.

    Parameters
    ----------
    table : DataFrame
        One item's rows from `sensitivity`. Each input's lowest and highest change are drawn.
        Where an input lacks one of those rows, it has no bar for it.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    """
    columns = set(getattr(table, "columns", ()))
    effect = "profit_change" if "profit_change" in columns else "cost_change"
    cause = next((name for name in ("change", "spread") if name in columns), "value")
    if not {"input", cause, effect} <= columns:
        raise InputError(
            f"plot_tornado got a {type(table).__name__}; give sensitivity's table, "
            "made without relative."
        )
    if table.empty or ("item" in table and table["item"].nunique() > 1):
        raise InputError(
            "plot_tornado draws one item; pick its rows, as table[table['item'] == 0]."
        )
    bars = _tornado_bars(table.sort_values(cause, kind="stable"), cause)
    widths = dict.fromkeys(table["input"], 0.0)
    for rows in bars.values():
        for name, change in rows[effect].items():
            widths[name] += abs(change)
    names = sorted(widths, key=widths.__getitem__)

    ax = _axes(ax)
    # The halves lie one above the other, since both may point the same way.
    styles = ((0.2, "", "C0"), (-0.2, "///", "C1"))
    for (label, rows), (offset, hatch, colour) in zip(bars.items(), styles, strict=True):
        if drawn := [name for name in names if name in rows.index]:
            places = [names.index(name) + offset for name in drawn]
            style: dict[str, Any] = {"hatch": hatch, "color": colour, "edgecolor": "white"}
            ax.barh(places, rows[effect][drawn], height=0.4, label=label, **style)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(range(len(names)), [words(name) for name in names])
    ax.set_xlabel(f"change in {effect.removesuffix('_change')}")
    _legend(ax)
    return ax


def words(name: str) -> str:
    """Spell a Python name as plain words, which Matplotlib will not read as mathematics."""
    return name.replace("_", " ").replace("$", r"\$")


def _tornado_bars(table: pd.DataFrame, cause: str) -> dict[str, pd.DataFrame]:
    """Return the rows of the lower and of the upper bars, by their label and indexed by input."""
    if cause != "change":
        lowest = table.drop_duplicates("input")
        highest = table.drop(index=lowest.index).drop_duplicates("input", keep="last")
        bars = {f"lowest {cause}": lowest, f"highest {cause}": highest}
    else:
        low, high = table["change"].min(), table["change"].max()
        lower, upper = (f"input {100 * change:+g}%".replace("-", "−") for change in (low, high))
        bars = {lower: table[table["change"] == low]}
        bars[upper if low < high else ""] = table[(table["change"] == high) & (low < high)]
    return {label: rows.drop_duplicates("input").set_index("input") for label, rows in bars.items()}


def _axes(ax: Axes | None) -> Axes:
    import matplotlib.pyplot as plt

    return ax or plt.subplots(layout="constrained")[1]


def _legend(ax: Axes) -> None:
    """Put the legend above the axes, where no data can lie under it."""
    count = len(ax.get_legend_handles_labels()[1])
    columns = 3 if count <= 3 else 2  # a longer row would squeeze a narrow figure
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False)
