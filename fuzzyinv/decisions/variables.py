"""A block's decisions as the variables of a search: a box, and the way to and from policies."""

from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.search.box import Box, spread_shares

_REACH = 1e4  # an open range is searched this many times above and below known optima
_NEAR_EDGE = 10
_SAMPLE = 4  # policies, from which to look for a fixed charge


class Variables(NamedTuple):
    """A variable for each decision. A pin has no room to move, and a part is a share of its whole.

    Each decision that is `switched` has a second variable, 0 or 1, by which it is multiplied.
    `inner` is the part of the box that lies well away from any end that an open range was given.
    """

    names: list[str]
    wholes: dict[str, str]
    switched: list[str]
    box: Box
    inner: Box

    def policy(self, points: Array) -> Policy:
        """Return the policies at points of the box."""
        values = dict(zip(self.names, points, strict=False))
        for name, switch in zip(self.switched, points[len(values) :], strict=True):
            values[name] = values[name] * switch
        return values | {part: values[part] * values[whole] for part, whole in self.wholes.items()}

    def points(self, policy: Policy) -> Array:
        """Return the points of some policies."""
        shares = {part: np.fmin(policy[part] / policy[of], 1) for part, of in self.wholes.items()}
        rows = [(policy | shares)[name] for name in self.names]
        return np.array(np.broadcast_arrays(*rows, *(policy[name] > 0 for name in self.switched)))

    def is_endless(self, points: Array) -> Any:
        """Say which points have run off towards 0 or infinity."""
        return ((points < self.inner.low) | (points > self.inner.high)).any(axis=0)


def variables_of(problem: Problem, known: Policy | None) -> Variables:
    """Return the variables of a flat block. Rows of `known` optima give open ranges their size."""
    optima = known if problem.algorithm else None  # any other model has finite ranges
    ranges, pins = problem.ranges, problem.pins
    wholes = {k: each.whole for k, each in ranges.items() if each.whole and k not in pins}
    pinned_parts = {ranges[name].whole: pin for name, pin in pins.items()}

    def ends(name: str, reach: float) -> tuple[Any, Any, Any]:
        allowed = ranges[name]
        if name in pins:
            return pins[name], pins[name], 0
        if name in wholes:
            return 0, 1, 0
        low, high = np.maximum(allowed.low, pinned_parts.get(name, -np.inf)), allowed.high
        if allowed.is_open and optima:
            high = np.minimum(np.maximum(optima[name].max(axis=0), low) * reach, high)
            low = np.minimum(np.maximum(optima[name].min(axis=0) / reach, low), high)
        if allowed.step is None:
            return low, high, 0
        first = np.ceil(low / allowed.step - 1e-9) * allowed.step + 0.0  # never −0
        return first, np.maximum(allowed.nearest(high), first), allowed.step

    def box(reach: float) -> Box:
        table = np.empty((3, len(ranges), *problem.shape))
        for row, name in enumerate(ranges):
            table[0, row], table[1, row], table[2, row] = ends(name, reach)
        return Box.of(*table)

    outer = box(_REACH)
    if optima:
        return Variables(list(ranges), wholes, [], outer, box(_REACH / _NEAR_EDGE))
    return _with_switches(problem, Variables(list(ranges), wholes, [], outer, outer))


def _with_switches(problem: Problem, plain: Variables) -> Variables:
    """Give a switch to each real decision with a fixed charge above 0, if there are several.

    Which of them to leave at 0 is a choice among combinations, as in lot sizing over periods.
    A search makes such a choice far better among whole variables than among jumps.
    """
    box, count = plain.box, len(plain.names)
    may_jump = ((box.low == 0) & (box.high > 0) & (box.step == 0))[:, 0]
    if may_jump.any(axis=1).sum() < 2:
        return plain
    hair = np.minimum(1e-6 * box.high, 1e-3)
    sample = box.nearest(box.even(spread_shares(count, _SAMPLE)[..., None]))
    moves = np.eye(count, dtype=bool)[:, :, None, None] & may_jump[:, None, None]
    at_0, above, further = (
        problem.likely_cost(plain.policy(np.where(moves, k * hair[:, None], sample[:, None])))
        for k in range(3)
    )
    is_charged = above - at_0 > 100 * np.abs(further - above) + 1e-9 * np.abs(at_0)
    jumps = is_charged.any(axis=1)
    jumps &= jumps.sum(axis=0) > 1
    rows = np.flatnonzero(jumps.any(axis=1))
    ones = np.ones(jumps[rows].shape)
    low = np.vstack([np.where(jumps, hair[:, 0], box.low[:, 0]), ~jumps[rows]])
    box = Box.of(low, np.vstack([box.high[:, 0], ones]), np.vstack([box.step[:, 0], ones]))
    return plain._replace(switched=[plain.names[row] for row in rows], box=box, inner=box)
