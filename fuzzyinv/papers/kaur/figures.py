"""Kaur and Kumar's figures: the stock over a cycle, and the cost with one time held."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.measures import SIGNED_DISTANCE
from fuzzyinv.decisions.model import planner_of
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.kaur import recipe
from fuzzyinv.papers.kaur.equations import Warehouses
from fuzzyinv.papers.kaur.tables import CRISP, RowKey, warehouse_example
from fuzzyinv.report.legibility import legend_above
from fuzzyinv.report.tables import number

FUZZY = ("3", "signed_distance")
# The paper's text gives no ranges; these surround its printed points.
_RANGES = {"lambda": (-0.4, 0.6), "gamma": (1.5, 2.8), "T": (3.0, 5.0)}
_SYMBOLS = {"lambda": "λ", "gamma": "γ", "T": "T"}
_COST = "cost (money/time)"
_OPTIMUM: dict[str, Any] = {"marker": "*", "ms": 12, "ls": "", "color": "black", "mec": "white"}
_PRINTED: dict[str, Any] = {"marker": "o", "ms": 7, "ls": "", "color": "C1", "mec": "white"}


def three_phases(system: Warehouses) -> tuple[Figure, str]:
    """Draw eqs. 5 to 8 with stock in both warehouses, and return the figure with its caption."""
    classical_lot = np.sqrt(2 * system.order_cost * system.demand / system.rented_holding_cost)
    in_rented = 0.6 * system.capacity or classical_lot
    # Eq. 10 at λ = 0 says how long a stock lasts; here it is asked of the rented one.
    rate = system.rented_deterioration_rate
    rented_end = replace(system, capacity=in_rented, owned_deterioration_rate=rate).stockout(0)
    stockout = system.stockout(rented_end)
    # If little or no owned stock is left at λ, two labels would overlap.
    apart = rented_end < 0.96 * stockout
    marks = {"λ": rented_end, "γ": stockout} if apart else {"λ, γ": stockout}
    marks["T"] = 1.3 * stockout

    waiting, selling, short = np.linspace(
        [0, rented_end, stockout], [rented_end, stockout, marks["T"]], 100, axis=1
    )
    owned = [system.waiting_stock(waiting), system.selling_stock(selling, stockout)]
    figure, ax = plt.subplots()
    ax.plot(np.r_[waiting, selling], np.concatenate(owned), label="owned, $I_0$")
    ax.plot(waiting, system.rented_stock(waiting, rented_end), label="rented, $I_r$")
    backlog = system.negative_stock(short, stockout)
    ax.plot(short, backlog, label="backlog, $I_s$")
    ax.fill_between(short, backlog, color="C2", alpha=0.15, lw=0)
    ax.axhline(0, color="0.3", lw=0.8, ls="-")
    _mark_times(ax, marks)
    ax.set(xlabel="t (time)", ylabel="stock (units)")
    legend_above(figure)
    return figure, (
        f"The cycle opens with {number(system.capacity)} units in the owned warehouse and "
        f"{number(in_rented)} in the rented one. We chose $λ$ and $T$ as an illustration, "
        "and not to minimise the cost."
    )


def cost_with_held(held: str, best: Solution, row: RowKey | None) -> tuple[Figure, str]:
    """Draw the corrected cost with one time held, and return it with its caption.

    `held` is ``"T"``, ``"gamma"`` or ``"lambda"``. If a printed `row` is given, the objective
    that we reconstructed for it stands above.
    """
    figure = plt.figure()
    caption, printed = "", None
    if row is None:
        ax = figure.add_subplot()
    else:
        cells = printed_numbers("kaur")
        printed = {name: cells[*row, name] for name in (*_RANGES, "cost")}
        figure.set_figheight(6.4)
        grid = figure.add_gridspec(2, height_ratios=(1.6, 1))
        _reconstruction(
            figure.add_subplot(grid[0], projection="3d", computed_zorder=False), held, row, printed
        )
        ax = figure.add_subplot(grid[1])
        whose = "crisp" if row == CRISP else "fuzzy"
        caption = f"Above: the reconstructed {whose} cost, with {_SYMBOLS[held]} held at its "
        caption += "stationary value; the ranges are our choice. Below: "
    if held == "lambda":
        _contours(ax, best, printed)
        shown = "over γ and T; any grey corner has γ > T, which is impossible"
    else:
        _curve(ax, best, "stockout_time" if held == "T" else "cycle_time")
        shown = f"with {_SYMBOLS[held]} held at its optimum"
    ax.set_title("corrected")
    legend_above(figure)
    what = "fuzzy cost, by signed distance" if inputs_of(best.model).fuzzy else "cost"
    caption += f"{'the' if row else 'The'} corrected {what}, {shown}. "
    return figure, f"{caption}Its minimum is {number(float(best.cost))}."


def fitted_surface(held: str, row: RowKey) -> tuple[dict[str, Any], Array]:
    """Return the three times on a grid, with one at its stationary value, and the cost there."""
    inputs = warehouse_example({"elasticity"})[row]
    times: dict[str, Any] = dict(zip(_RANGES, recipe.stationary_point(inputs), strict=False))
    free = [name for name in _RANGES if name != held]
    times |= zip(
        free, np.meshgrid(*(np.linspace(*_RANGES[name], 25) for name in free)), strict=True
    )
    return times, recipe.fitted_cost(inputs, *times.values())


def _mark_times(ax: Axes, marks: Mapping[str, float]) -> None:
    ax.secondary_xaxis("top").set_xticks(list(marks.values()), list(marks))
    for moment in marks.values():
        ax.axvline(moment, color="0.6", lw=0.8, ls=":")


def _reconstruction(ax: Any, held: str, row: RowKey, printed: Mapping[str, float]) -> None:
    times, cost = fitted_surface(held, row)
    x, y = (name for name in times if name != held)
    ax.plot_surface(times[x], times[y], cost, cmap="Blues_r", edgecolor="0.35", lw=0.2, alpha=0.9)
    ax.plot(printed[x], printed[y], printed["cost"], label="printed point", zorder=5, **_PRINTED)
    ax.set(xlabel=f"{_SYMBOLS[x]} (time)", ylabel=f"{_SYMBOLS[y]} (time)", zlabel=_COST)
    ax.set_title(f"with the slips, {_SYMBOLS[held]} = {times[held]:.4f}")
    ax.locator_params(nbins=4)
    ax.tick_params(pad=1)
    ax.tick_params(axis="z", pad=7)
    ax.zaxis.labelpad = 14
    ax.view_init(elev=24, azim=-65)
    ax.set_box_aspect(None, zoom=0.92)


def _curve(ax: Axes, best: Solution, along: str) -> None:
    stockout, cycle = best.policy["stockout_time"], best.policy["cycle_time"]
    if along == "stockout_time":
        symbol, values = "γ", np.linspace(0, min(2 * stockout, cycle), 31)
    else:
        symbol, values = "T", np.linspace(max(stockout, cycle / 2), 2 * cycle, 31)
    values = np.union1d(values, best.policy[along])
    costs = _costs(best, {along: values})
    # An end far off the scale would flatten the rest of the curve.
    ax.plot(values, np.ma.masked_greater(costs, 10 * best.cost))
    ax.plot(best.policy[along], best.cost, label="corrected minimum", **_OPTIMUM)
    ax.set(xlabel=f"{symbol} (time)", ylabel=_COST)


def _contours(ax: Axes, best: Solution, printed: Mapping[str, float] | None) -> None:
    stockout, cycle = best.policy["stockout_time"], best.policy["cycle_time"]
    cycles = cycle * np.linspace(0.6, 1.6, 11)
    corner = np.clip(2 * stockout, cycles[0], cycles[-1])  # where γ = T leaves the picture
    x, y = np.meshgrid(stockout * np.linspace(0.25, 2, 15), np.union1d(cycles, corner))
    x = np.minimum(x, y)  # the grid then ends on the line γ = T, with no gaps beside it
    cost = _costs(best, {"stockout_time": x, "cycle_time": y})
    # The costliest corner would take up most of the colours, or even overflow.
    cost = np.minimum(cost, 10 * best.cost)
    top = max(np.quantile(cost, 0.9), cost.min() * (1 + 1e-6))
    levels = MaxNLocator(10).tick_values(cost.min(), top)
    filled = ax.contourf(x, y, cost, levels, cmap="Blues_r", extend="max")
    plt.colorbar(filled, ax=ax, label=_COST)
    ax.plot(stockout, cycle, label="corrected minimum", **_OPTIMUM)
    if printed:
        ax.plot(printed["gamma"], printed["T"], label="printed point", **_PRINTED)
    ax.set(xlabel="γ (time)", ylabel="T (time)")
    ax.set_facecolor("0.55")
    ax.grid(False)


def _costs(best: Solution, changes: Mapping[str, Array]) -> Array:
    """Price policies near `best`, so that `best` itself has exactly its own cost."""
    planner = planner_of(best.model)

    def priced(policy: Mapping[str, Any]) -> Array:
        arrays = {name: np.asarray(value) for name, value in policy.items()}
        return planner.profile(arrays, SIGNED_DISTANCE).cost

    # A fixed rule is far quicker than the exact signed distance, but is a little off. Near a flat
    # minimum even that would show, so we take from the rule only the rise above the minimum.
    return np.asarray(best.cost + (priced(best.policy | dict(changes)) - priced(best.policy)))
