"""A block's decisions as the variables of a search: a box, and the way to and from policies."""

from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.search.box import Box

_REACH = 1e4  # an open range is searched this many times above and below known optima
_NEAR_EDGE = 10


class Variables(NamedTuple):
    """A variable for each decision. A pin has no room to move, and a part is a share of its whole.

    `inner` is the part of the box that lies well away from any end that an open range was given.
    """

    names: list[str]
    wholes: dict[str, str]
    box: Box
    inner: Box

    def policy(self, points: Array) -> Policy:
        """Return the policies at points of the box."""
        values = dict(zip(self.names, points, strict=True))
        return values | {part: values[part] * values[whole] for part, whole in self.wholes.items()}

    def points(self, policy: Policy) -> Array:
        """Return the points of some policies."""
        shares = {part: np.fmin(policy[part] / policy[of], 1) for part, of in self.wholes.items()}
        return np.array(np.broadcast_arrays(*((policy | shares)[name] for name in self.names)))

    def is_endless(self, points: Array) -> Any:
        """Say which points have run off towards 0 or infinity."""
        return ((points < self.inner.low) | (points > self.inner.high)).any(axis=0)


def variables_of(problem: Problem, optima: Policy | None) -> Variables:
    """Return the variables of a flat block. Rows of known `optima` give open ranges their size."""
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
    return Variables(list(ranges), wholes, outer, box(_REACH / _NEAR_EDGE) if optima else outer)
