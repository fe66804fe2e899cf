"""The five figures of Singh and Singh, and the cost of a cycle."""

from copy import copy

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.papers.singh.equations import CYCLE, DecayingChain
from fuzzyinv.papers.singh.fuzzy_cost import FuzzyCost
from fuzzyinv.papers.singh.tables import priced
from fuzzyinv.report.files import NO_VALUE
from fuzzyinv.report.legibility import legend_above
from fuzzyinv.report.tables import number

_TRIANGLE = (0, 1, 0)


def party_stock(chain: DecayingChain, model: Model, party: str) -> Figure:
    """Draw Figure 1, 2 or 3: a party's stock under the paper's policy, published and corrected."""
    time = np.linspace(0, CYCLE, 6000, endpoint=False)
    solution = priced(model)
    corrected = planner_of(model).stock(solution.policy, time)[party] if solution else np.nan
    published = [_published_stock(chain, party, moment) for moment in time.tolist()]
    panels = {"By its equations": published, "Corrected": corrected}
    # The two differ by too large a factor to share a scale.
    figure, axes = plt.subplots(1, 2)
    figure.set_figheight(2.6)
    axes[0].set_ylabel(f"{party}'s stock (units)")
    for ax, (title, level) in zip(axes, panels.items(), strict=True):
        ax.set(title=title, xlabel="time (years)")
        if np.isfinite(level).all():
            ax.plot(time, level, linewidth=1.2)
            ax.set_ylim(bottom=0)
        else:
            _no_value(ax)
    return figure


def crossing_triangles(cost: FuzzyCost, above: bool) -> Figure:
    """Draw how eq. 22 finds the membership of a cost below or above the mode (Figures 4 and 5).

    The upper panel sketches the case that the paper derives, and the lower one shows `cost`.
    """
    figure, (upper, lower) = plt.subplots(2)
    figure.set_figheight(5.2)
    sketch = copy(cost)
    sketch.factors, sketch.production, sketch.demand = (0, 1, 1), (1, 1.6, 2.2), (1, 2, 3)
    _draw_crossing(upper, sketch, _halfway(sketch, above), above)
    upper.set(title="The paper's case, $F_3 > 0$ (a sketch)", xlabel="demand $d$")
    upper.set_xticks(sketch.demand, ["$d_1$", "$d_0$", "$d_2$"])
    legend_above(figure)

    value, per_demand = _halfway(cost, above), cost.factors[2]
    if not (per_demand and np.isfinite(cost.demands_at(value)).all()):
        _no_value(lower)
        return figure
    _draw_crossing(lower, cost, value, above)
    title = f"These inputs: $F_3$ = {number(per_demand)} and $y$ = {number(value)}"
    lower.set(title=title, xlabel="demand $d$ (units/year)")
    lower.locator_params(axis="x", nbins=4)
    return figure


def cycle_costs(model: Model) -> Figure:
    """Draw the least cost of each cycle, with the optimum and the paper's policy."""
    best, given = model.solve(), priced(model)
    cycle = best.policy["cycle_time"]
    cycles = np.geomspace(min(cycle / 4, CYCLE / 1.5), max(4 * cycle, 1.5 * CYCLE), 200)
    figure, ax = plt.subplots()
    ax.plot(cycles, model.solve(cycle_time=cycles).cost, label="with the best deliveries")
    ax.plot(cycle, best.cost, "o", color="black", label="optimum")
    if given:
        ax.plot(CYCLE, given.cost, "s", label="the paper's policy")
    ax.set(xscale="log", xlabel="cycle time $T$ (years)", ylabel="chain's cost (\\$/year)")
    if cycles[-1] < 1000 * cycles[0]:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    legend_above(figure)
    return figure


def _published_stock(chain: DecayingChain, party: str, time: float) -> float:
    """Return a party's stock at a time in the cycle (eqs. 3, 4, 8 and 12)."""
    if party == "distributor":
        return chain.distributor_stock(time % (chain.cycle / chain.lots))
    if party == "retailer":
        return chain.retailer_stock(time % (chain.cycle / chain.lots / chain.parts))
    run = chain.production_time()
    if time < run:
        return chain.rising_stock(time)
    return chain.falling_stock(time - run, chain.cycle - run)


def _halfway(cost: FuzzyCost, above: bool) -> float:
    lowest, mode, highest = cost.true_vertices()
    return float(mode / 2 + (highest if above else lowest) / 2)


def _draw_crossing(ax: Axes, cost: FuzzyCost, value: float, above: bool) -> None:
    corners, (demand, height) = cost.demands_at(value), cost.crossing(value)
    ax.plot(cost.demand, _TRIANGLE, label=r"demand, $\mu_d(d)$")
    ax.plot(corners, _TRIANGLE, label=r"production rate, $\mu_P(P(y, d))$")
    ax.plot([demand] * 2, [height, 0], "o-", color="black", linewidth=1, ms=4)
    # A goes on the side away from the peak of demand, where there is room.
    side = 1 if demand > cost.demand[1] else -1
    marks = [("A" + "′" * above, demand, height, (16 * side, -4))]
    marks += [("B" + "′" * above, demand, 0, (0, -14))]
    marks += [("$a_1$", corners[0], 0, (0, -12)), ("$a_3$", corners[2], 0, (0, -12))]
    marks += [("$a_2$", corners[1], 1, (0, 5))]
    for label, x, y, offset in marks:
        text = ax.annotate(label, (x, y), offset, textcoords="offset points", ha="center")
        text.set_bbox({"color": "white", "pad": 0})
    ax.set(ylabel="membership", ylim=(-0.22, 1.2), yticks=(0, 0.5, 1))


def _no_value(ax: Axes) -> None:
    ax.text(0.5, 0.5, NO_VALUE, ha="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
