"""Search the deliveries by steps, judging each trial at its best cycle."""

from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.models.multi_buyer.costs import Terms
from fuzzyinv.search.lines import least_along_lines

# Maps rows of deliveries to their objective, as a function of the cycle time.
Curves: TypeAlias = Callable[[Array], Callable[[Array], Array]]

_MOST_COMBINED = 4  # buyers for whom every combination of steps is tried
_MOST_STEPS = 300
_REACH = 12  # the cycle is sought within this many e-foldings of the likely one
_LINE = np.linspace(0, 1, 65)
_GAIN = 1 - 1e-12


def step_deliveries(curves: Curves, likely: Terms, starts: Array, pins: Policy) -> Policy:
    """Step from the best of `starts`, by ever smaller ratios, until no step of one pays.

    Each trial's best cycle is sought around that for the `likely` terms.
    """

    def judged(trials: Array) -> tuple[Array, Array]:
        if "cycle_time" in pins:
            cycles = np.broadcast_to(pins["cycle_time"], len(trials))
            return cycles, curves(trials)(cycles[None])[0]
        centre = likely.best_cycle(trials)[:, 0]

        def cycle_at(shares: Array, rows: Any) -> Array:
            return np.asarray(centre[rows] * np.exp(_REACH * (2 * shares[0] - 1)))

        def values_at(shares: Array, rows: Any) -> Array:
            return curves(trials[rows])(cycle_at(shares, rows))

        shares, values = least_along_lines(values_at, np.zeros((1, len(trials))), _LINE, 1e-9)
        return cycle_at(shares, ...), values[0]

    trials = pins["deliveries"][None] if "deliveries" in pins else np.unique(starts, axis=0)
    cycles, values = judged(trials)
    cycle_time, best, least = cycles[values.argmin()], trials[values.argmin()], values.min()
    buyers, ratio = len(best), 0.25
    directions = np.vstack([np.eye(buyers), -np.eye(buyers)])
    if buyers <= _MOST_COMBINED:
        directions = np.array(list(product((-1, 0, 1), repeat=buyers)))
    for _ in range(0 if "deliveries" in pins else _MOST_STEPS):
        steps = directions * np.ceil(ratio * best)
        scaled = (best * (1 + ratio * np.linspace(-2, 4, 25)[:, None])).round()
        trials = np.vstack([best + steps, scaled]).clip(min=1)
        cycles, values = judged(trials)
        ranked = values[: len(steps)].argsort()
        gaining = ranked[values[ranked] < least * _GAIN]
        if buyers > _MOST_COMBINED and len(gaining) > 1:  # take several good steps together
            together = (best + steps[gaining].cumsum(axis=0)).clip(min=1)
            trials = np.vstack([trials, together])
            cycles, values = np.hstack([(cycles, values), judged(together)])
        if values.min() < least * _GAIN:
            cycle_time, best, least = cycles[values.argmin()], trials[values.argmin()], values.min()
        elif ratio * best.max() <= 1:
            break
        else:
            ratio /= 4
    return {"cycle_time": np.array([cycle_time]), "deliveries": best}
