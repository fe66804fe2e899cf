"""The figures of Gajalakshmi and Parvathi, redrawn from their captions."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fuzzyinv.decisions.model import planner_of
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.report.legibility import legend_above

_LABELS = {"TC": "total cost $TC$ (money/year)", "T": "cycle time $T$ (years)"}


def buyer_stock(solution: Solution) -> Figure:
    """Draw the buyer's stock over two cycles, with the areas that cost money."""
    time = np.linspace(0, 2 * solution.policy["cycle_time"], 2000, endpoint=False)
    level = planner_of(solution.model).stock(solution.policy, time)["buyer"]
    figure, ax = plt.subplots()
    ax.plot(time, level, color="black")
    held, short = np.maximum(level, 0), np.minimum(level, 0)
    ax.fill_between(time, held, color="C0", alpha=0.25, lw=0, label="in stock, for $T - T_s$")
    ax.fill_between(time, short, color="C1", lw=0, label="backordered, for $T_s$")
    ax.set(xlabel="time (years)", ylabel="buyer's stock (units)")
    legend_above(figure)
    return figure


def against_demand(published: pd.DataFrame, corrected: pd.DataFrame, printed: str | None) -> Figure:
    """Draw a table's cost and cycle time beside the corrected optimum.

    Both frames have a row per demand. `printed` numbers a table whose printed cells to mark.
    """
    figure, axes = plt.subplots(2, sharex=True)
    figure.set_figheight(5.2)
    cells = printed_numbers("gajalakshmi")
    curves = {"by its equations": published, "corrected optimum": corrected}
    for ax, (column, label) in zip(axes, _LABELS.items(), strict=True):
        for name, table in curves.items():
            values = pd.to_numeric(table[column], errors="coerce")  # "no value" leaves a gap
            ax.plot(table.index.astype(float), values, marker=".", label=name)
        if printed:
            marks = [cells[printed, row, column] for row in published.index]
            demand = published.index.astype(float)
            ax.plot(demand, marks, "o", color="black", fillstyle="none", label="printed")
        ax.set(xlabel="demand $D$ (units/year)", ylabel=label)
        ax.set_ylim(min(0, ax.dataLim.ymin) * 1.05, ax.dataLim.ymax * 1.08)
        ax.label_outer()
    legend_above(figure)
    return figure
