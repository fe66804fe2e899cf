"""Our drawings for Tu, Lo and Yang, whose paper has none."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.models.multi_buyer.costs import chain_terms, complete
from fuzzyinv.models.multi_buyer.discount import Bargain
from fuzzyinv.papers.tu.deals import Deal
from fuzzyinv.report.legibility import legend_above
from fuzzyinv.report.tables import number

_MOST_BUYERS = 4  # more are drawn as one


def gains(solved: Mapping[str, Solution]) -> Figure:
    """Draw what each party saves in each scenario, against "independent"."""

    def costs(best: Solution) -> dict[str, float]:
        each = best.details["buyer_costs"]
        buyers = {f"buyer {j}": cost for j, cost in enumerate(each, 1)}
        if len(each) > _MOST_BUYERS:
            buyers = {"all buyers": each.sum()}
        return {"vendor": best.details["vendor_cost"], **buyers, "whole chain": float(best.cost)}

    figure, ax = plt.subplots()
    before = costs(solved["independent"])
    others = [name for name in solved if name != "independent"]
    for place, (name, hatch) in enumerate(zip(others, ("", "///"), strict=False)):
        saved = [before[party] - cost for party, cost in costs(solved[name]).items()]
        middles = np.arange(len(saved)) + 0.4 * (place - (len(others) - 1) / 2)
        bars = ax.bar(middles, saved, width=0.4, hatch=hatch, edgecolor="white", label=name)
        ax.bar_label(bars, [number(float(f"{value:.3g}")) for value in saved], padding=2)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.set_xticks(range(len(before)), list(before))
    ax.set(ylabel=r"saving (\$/year)")
    ax.use_sticky_edges = False
    ax.margins(y=0.12)
    legend_above(figure)
    return figure


def moving_prices(best: Solution, published: Deal) -> Figure:
    """Draw the cost of "discount" against the cycle, and where the published procedure settles."""
    x = complete(inputs_of(best.model).likely())
    bargain, optimum = Bargain(x), best.policy["cycle_time"]
    settled = published.lots[0] * published.deliveries[0] / x.demand[0]
    ends = np.nanmin([optimum, settled]) / 1.15, np.nanmax([optimum, settled]) * 1.15
    cycles = np.geomspace(*ends, 200)[:, None]

    figure, ax = plt.subplots()
    moving = bargain.cost - bargain.saving(cycles, best.policy["deliveries"])
    ax.plot(cycles, moving, label="prices move with the cycle")
    ax.plot(optimum, best.cost, "o", color="black", zorder=3, label="minimum")
    if np.isfinite(settled):
        held = chain_terms(x, published.prices)
        ax.plot(cycles, held.cost(cycles, published.deliveries), label="prices held, as in eq. 27")
        cost = held.cost(settled, published.deliveries)
        ax.plot(settled, cost, "s", color="black", mfc="white", ms=8, label="by its equations")
    ax.set(xlabel="cycle time $T$ (years)", ylabel=r"chain's cost (\$/year)")
    legend_above(figure)
    return figure
