"""Quadrature rules on [0, 1], from the cheapest to the finest.

A rule is a row of panels with Lobatto's nodes. These include a panel's ends, so no jump can hide
beside them. In any wide gap between two nodes lie *probes*, at which a rate must agree with its
interpolant, so that no pulse hides there. All items share the rule, since a user's rate can only
be called on all at once.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from fuzzyinv.checks import Array

TINY = 1e-300
_NUDGE = 1e-12  # keeps the outer nodes on their own side of a break
# Between two samples. In a year, 0.25% is less than a day. A search looks less closely: it still
# meets the tails of a smooth pulse, and its winner is refused if it has a sharp one.
_GAP, _TRIAL_GAP = 0.0025, 0.05


@cache
def _lobatto(count: int) -> tuple[Array, Array, Array]:
    """Return the nodes on [−1, 1], and the matrices of `Panel.series` and of a running integral."""
    # The inner nodes are the eigenvalues of the recurrence of the Jacobi polynomials P(1, 1).
    k = np.arange(1, count - 2)
    recurrence = np.diag(np.sqrt(k * (k + 2) / ((2 * k + 1) * (2 * k + 3))), -1)
    nodes = np.concatenate([[-1], np.linalg.eigvalsh(recurrence), [1]])
    series: Any = np.linalg.inv(legendre.legvander(nodes, count - 1))
    running = legendre.legvander(nodes, count) @ legendre.legint(series, lbnd=-1) / 2
    running[0] = 0
    return nodes, series, running


class Panel:
    """The part of a rule from `left` to `right`, with matrices that act on values at its nodes.

    The substitution t = u^power crowds the nodes towards `left`, or with a negative power
    towards `right`. That makes a fractional power of t smooth enough to integrate. Its
    `points` are the nodes, and then probes that leave no stretch longer than `gap`.
    """

    def __init__(self, gap: float, left: float, right: float, count: int, power: int = 1) -> None:
        self.left, self.right, self.count, self.power = left, right, count, power
        self.x, self.series, running = _lobatto(count)  # `series` gives Legendre coefficients in x
        nodes, self.stretch = self._place(self.x)
        self.from_left = running * self.stretch
        self.from_right = -running[::-1, ::-1] * self.stretch
        self._gauges = self.series[[0, 1, 2, -2, -1]] * self.stretch

        parts = (np.diff(nodes) // gap).astype(int) + 1
        inside = [row + np.arange(1, part) / part for row, part in enumerate(parts)]
        probes = np.interp(np.concatenate(inside), np.arange(count), nodes)
        if left == 0:
            nodes[0] = _NUDGE if power == 1 else nodes[1]  # a crowded end has no weight
        self.points = np.concatenate([np.minimum(nodes, 1 - _NUDGE), probes])
        self._misfits = self._probing(probes, gap)

    def measure(self, values: Array) -> Array:
        """Return a function's integral, a size that does not cancel, and a bound on the error."""
        coefficients = apply(self._gauges, values)
        sizes = np.abs(coefficients)
        size = sizes[0] + (sizes[1] + sizes[2]) / 4
        return np.array([coefficients[0], size, sizes[3] + sizes[4]])

    def unseen(self, values: Array) -> Array:
        """Return the share of a function that the nodes miss, given its values at all `points`."""
        sums = np.abs(apply(self._misfits, values))
        return np.asarray((sums[0] + sums[1]) / (sums[2] + sums[3] + TINY))

    def _place(self, x: Array) -> tuple[Array, Array]:
        """Return t and dt/du, where u = (x + 1)/2."""
        width, power = self.right - self.left, abs(self.power)
        u = (1 + np.sign(self.power) * x) / 2
        times = self.left + width * u**power if self.power > 0 else self.right - width * u**power
        return times, width * power * u ** (power - 1)

    def _probing(self, probes: Array, gap: float) -> Array:
        """Return the rows of two sums of the misfits at the probes, and of two for the size."""
        distance = probes - self.left if self.power > 0 else self.right - probes
        u = (distance / (self.right - self.left)) ** (1 / abs(self.power))
        x = np.sign(self.power) * (2 * u - 1)
        interpolated = legendre.legvander(x, self.count - 1) @ self.series * self.stretch
        misfits = np.hstack([-interpolated / self._place(x)[1][:, None], np.eye(len(x))])
        # In a plain sum alone, a rise and a dip might cancel.
        sums = gap * np.cos(np.outer([0, 2.4], np.arange(len(x))))
        return np.vstack([sums @ misfits, np.hstack([self._gauges[:2], 0 * sums])])


def apply(matrix: Array, values: Array) -> Array:
    """Multiply by a matrix along the leading axis, which holds the nodes."""
    return (matrix @ values.reshape(len(values), -1)).reshape(len(matrix), *values.shape[1:])


def _graded(depth: int, parts: int, power: int) -> list[tuple[Any, ...]]:
    """Return `parts` equal panels, with the outer two halved again and again, `depth` times."""
    near = [0.5**halvings / parts for halvings in range(depth, 0, -1)]
    edges = [*near, *(np.arange(1, parts) / parts), *(1 - edge for edge in near[::-1][:12])]
    inner = ((left, right, 24) for left, right in pairwise(edges))
    return [(0, edges[0], 48, power), *inner, (edges[-1], 1, 32, -4)]


_DENSE = [(1 / 64, 1 / 8, 32), (1 / 8, 1 / 2, 48), (1 / 2, 7 / 8, 48)]
_FINE = (
    [(0, 1 / 4, 40, 12), (1 / 4, 1, 32)],
    [(0, 1 / 64, 48, 24), *_DENSE, (7 / 8, 1, 32, -4)],
    _graded(10, 16, 32),
    _graded(40, 128, 64),
)
_SMOOTH = ([(0, 1, 12)], [(0, 1, 32)], *_FINE)
_BENT = ([(0, 1, 28, 4)], [(0, 1, 44, 12)], *_FINE)
STAGES, TRIAL_STAGES = len(_SMOOTH), 5


@cache
def rule(stage: int, is_bent: bool, on_trial: bool) -> list[Panel]:
    """Return a stage's rule, for a function that may start with a fractional power of t or not."""
    panels: Any = (_BENT if is_bent else _SMOOTH)[stage]
    return [Panel(_TRIAL_GAP if on_trial else _GAP, *panel) for panel in panels]
