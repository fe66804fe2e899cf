"""Solve dI/dt = f(t) − k(t) I on one panel, from the level at which it is entered.

With the integrating factor F(t) = exp ∫ k, the solution is I(t) = (I₀ + ∫ f F) / F(t). Both
running integrals are one product with a matrix, for all items at once. Time is scaled here, so
that a whole rule takes one unit of it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from fuzzyinv.checks import Array
from fuzzyinv.stocks.rules import Panel, apply

_STIFF = 6.0  # a panel's ∫ k above which F would magnify the errors
_MOST_SOLVED = 1024  # linear systems at once


class Crossing(NamedTuple):
    """The levels at the nodes, ∫ k, the stock that f adds, and bounds on the errors of the two."""

    levels: Array
    exponent: Array
    added: Array
    exponent_error: Array
    added_error: Array


def cross(panel: Panel, forwards: bool, level: Array, flow: Array, loss: Array) -> Crossing:
    """Solve the equation. `flow` and `loss` are f and k at the nodes, for every item."""
    running, leaving = (panel.from_left, -1) if forwards else (panel.from_right, 0)
    exponents = apply(running, loss)
    exponent, exponent_error = exponents[leaving], panel.measure(loss)[2]
    factor = np.exp(exponents)
    inflow = flow * factor
    levels = apply(running, inflow)
    levels += level
    levels /= factor
    added, added_error = panel.measure(inflow)[1:] / factor[leaving]

    if (stiff := exponent > _STIFF).any():
        # Decay alone has a closed form, which keeps its digits however little is left.
        flows = stiff & flow.any(axis=0)
        levels = np.where(stiff, level * np.exp(-exponents.clip(0)), levels)
        entered = np.broadcast_to(level, flows.shape)[flows]
        levels[:, flows] = _collocate(panel, forwards, entered, flow[:, flows], loss[:, flows])
        # Only about the last 1/k of the panel counts, for what is added and for an error in k.
        added, added_error = np.where(
            stiff, panel.measure(flow)[1:] / exponent, (added, added_error)
        )
        added_error += np.where(flows, np.abs(apply(panel.series[-2:], levels)).sum(axis=0), 0)
        exponent_error = exponent_error / np.where(flows, exponent, 1)
    return Crossing(levels, exponent, added, exponent_error, added_error)


def _collocate(panel: Panel, forwards: bool, level: Array, flow: Array, loss: Array) -> Array:
    """Return the levels by the Lobatto IIIC method, which is stable however fast the decay."""
    count, entry = panel.count, 0 if forwards else -1
    slope = 2 * legendre.legvander(panel.x, count - 2) @ legendre.legder(panel.series)
    pull = count * (count - 1) * (1 if forwards else -1)  # 1 / the first node's weight
    slope[entry, entry] += pull
    sides = flow.T * panel.stretch
    sides[:, entry] += pull * level
    for first in range(0, len(level), _MOST_SOLVED):
        part = slice(first, first + _MOST_SOLVED)
        matrices = slope + (loss.T[part] * panel.stretch)[:, :, None] * np.eye(count)
        sides[part] = np.linalg.solve(matrices, sides[part, :, None])[:, :, 0]
    return sides.T


def lowest_between(panel: Panel, levels: Array) -> Any:
    """Return the least value of the polynomial through each column of `levels`.

    With x = cos θ it is a sum of cosines, which is scanned and then polished by Newton's method.
    """
    series = np.linalg.solve(chebyshev.chebvander(panel.x, panel.count - 1), levels).T
    k = np.arange(panel.count)
    grid, gap = np.linspace(0, np.pi, 12 * panel.count, retstep=True)
    angle = grid[(series @ np.cos(np.outer(k, grid))).argmin(axis=1), None]
    for _ in range(2):
        falling = (k * series * np.sin(k * angle)).sum(axis=1, keepdims=True)
        curvature = np.abs((k**2 * series * np.cos(k * angle)).sum(axis=1, keepdims=True))
        angle = angle + np.nan_to_num(falling / curvature).clip(-gap, gap)
    return (series * np.cos(k * angle)).sum(axis=1)
