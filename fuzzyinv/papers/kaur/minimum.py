"""Our search for the least value of the published cost. The paper leaves this to Mathematica."""

import math
from typing import Any

import numpy as np

from fuzzyinv.papers.kaur.equations import CostedTimes, RowInputs


def published_minimum(row: RowInputs) -> CostedTimes:
    """Minimise eq. 11, 13 or 14 over λ ≥ 0 and T ≥ γ; all NaN if the cost falls for ever."""
    first = row.vertices[0]
    scale = np.sqrt(first.order_cost / (first.demand * first.rented_holding_cost))
    rented_ends = np.r_[0, scale * np.geomspace(1e-12, 1e9, 600)]
    costs = (first_results := with_best_cycle(row, rented_ends))[-1]
    if costs.min() >= costs[-1] * (1 - 1e-9):
        return CostedTimes(*[math.nan] * 4)
    for _ in range(5):
        best = int(costs.argmin())
        low, high = rented_ends.take([best - 1, best + 1], mode="clip")
        rented_ends = np.linspace(low, high, 65)
        costs = (results := with_best_cycle(row, rented_ends))[-1]
    # Rounding must not move an optimum at λ = 0 a hair away from it.
    at_zero = CostedTimes(*first_results[:, 0].tolist())
    if at_zero.cost <= costs.min() * (1 + 1e-13):
        return at_zero
    return CostedTimes(*results[:, costs.argmin()].tolist())


@np.errstate(all="ignore")
def with_best_cycle(row: RowInputs, rented_ends: Any) -> Any:
    """Return λ, the mode's γ, the best T and the cost, for each λ."""
    stockouts = np.array([vertex.stockout(rented_ends) for vertex in row.vertices])
    # The cost of a cycle is a parabola in T: constant − 2·linear·T + square·T².
    constant = linear = square = np.zeros(())
    for weight, vertex, stockout in zip(row.weights, row.vertices, stockouts, strict=True):
        bend = weight * (vertex.backorder_cost + vertex.unit_cost) * vertex.demand / 2
        constant = constant + weight * sum(vertex.terms(rented_ends, stockout, 0).values())
        linear, square = linear + bend * stockout, square + bend
    # Eq. 11 divides that parabola by T, and eqs. 13 and 14 by T².
    cycle = np.sqrt(constant / square) if len(row.vertices) == 1 else constant / linear
    cycle = np.maximum(cycle, stockouts.max(axis=0))
    cost = row.cost(rented_ends, cycle)
    of_mode = stockouts[len(stockouts) // 2]
    return np.array([rented_ends, of_mode, cycle, np.where(cost > 0, cost, np.inf)])
