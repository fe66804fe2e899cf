"""Pictures of a model and its solutions, each for a single item."""

import textwrap
from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.report.legibility import legend_above
from fuzzyinv.report.solution_plots import plot_stock, words

_MOST_CYCLES = 40  # more would blur into a band
_TITLE_LENGTH = 22  # characters that fit over one of two panels


def stock(solutions: Mapping[str, Solution], years: float) -> Figure:
    """Draw the stock at each place over time, with a panel for each titled solution."""
    figure, (axes,) = plt.subplots(1, len(solutions), sharey=True, squeeze=False)
    for ax, (title, solution) in zip(axes, solutions.items(), strict=True):
        cycle_time = (solution.policy | solution.details)["cycle_time"]
        plot_stock(solution, min(years, _MOST_CYCLES * cycle_time), ax=ax)
        ax.set(title=textwrap.fill(title, _TITLE_LENGTH), xlabel="time (years)")
        ax.label_outer()
    legend_above(figure)
    return figure


def cost_curves(best: Solution, along: str, per: str, labels: tuple[str, str]) -> Figure:
    """Draw the cost against the decision `along`, for the nearest values of the whole one `per`."""
    figure, ax = plt.subplots()
    values = best.policy[along] * np.geomspace(0.1, 2.5, 300)
    first = max(best.policy[per] - 1, 1)
    for count in range(first, first + 4):
        costs = best.model.evaluate(**best.policy | {along: values, per: count}).cost
        ax.plot(values, costs, label=f"{per} = {count}")
    ax.plot(best.policy[along], best.cost, "o", color="black", label="optimum")
    ax.set(xlabel=labels[0], ylabel=labels[1], ylim=(0.9 * best.cost, 1.6 * best.cost))
    legend_above(figure)
    return figure


def responses(model: Model, decision: str, changes: Sequence[float]) -> Figure:
    """Draw how the optimal cost and one decision move with each input of a crisp model.

    Dots mark the `changes`, in per cent, and the curves run between the outermost.
    """
    inputs, best = inputs_of(model).modes, model.solve()
    change = np.union1d(np.linspace(min(changes), max(changes), 401), changes)
    dots = np.searchsorted(change, changes).tolist()
    rows = -(-len(inputs) // 2)
    figure, axes = plt.subplots(rows, 2, sharex=True, sharey=True)
    figure.set_figheight(0.8 + 1.6 * rows)
    for ax, (name, value) in zip(axes.flat, inputs.items(), strict=False):
        varied = model.replace(**{name: value * (1 + change / 100)}).solve()
        ratios = {
            "cost": varied.cost / best.cost,
            words(decision): varied.policy[decision] / best.policy[decision],
        }
        # The curves often coincide, so the first has the larger marks.
        for (label, ratio), marker, size in zip(ratios.items(), "os", (7, 3.5), strict=True):
            ax.plot(change, 100 * (ratio - 1), marker=marker, ms=size, markevery=dots, label=label)
        ax.set_title(words(name))
    figure.supxlabel("change in the input (%)", size="medium")
    figure.supylabel("change at the optimum (%)", size="medium")
    legend_above(figure)
    return figure


def fuzzy_costs(solutions: Mapping[str, Solution], label: str) -> Figure:
    """Draw each named solution's fuzzy cost, with a dot at its signed distance."""
    figure, ax = plt.subplots()
    for rank, (name, solution) in enumerate(solutions.items()):
        colour = solution.fuzzy_cost.plot(ax, label=name).lines[-1].get_color()
        size = 5 * (len(solutions) - rank)  # so that no dot hides another
        ax.plot(solution.cost, 0, "o", color=colour, ms=size, clip_on=False, zorder=3)
    ax.set_xlabel(label)
    ax.locator_params(axis="x", nbins=5)
    legend_above(figure)
    return figure


def regrets(solutions: Mapping[str, Solution], name: str, label: str) -> Figure:
    """Draw what each policy costs above the best in hindsight, over the support of one input."""
    figure, ax = plt.subplots()
    for title, solution in solutions.items():
        given = inputs_of(solution.model)
        values = np.linspace(*given.fuzzy[name].support, 201)
        known = solution.model.replace(**given.modes | {name: values})
        regret = 100 * (known.evaluate(**solution.policy).cost / known.solve().cost - 1)
        ax.plot(values, regret, label=f"{title}: at most {abs(np.max(regret)):.1f}%")
    ax.set(xlabel=label, ylabel="regret (%)")
    legend_above(figure)
    return figure
