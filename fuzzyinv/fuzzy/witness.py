"""Notice when a user's function no longer gives the values that it gave.

Cuts are computed on demand. A variable that the function reads from outside, such as that of a
loop, may have changed by then, and would change an earlier result without a word.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzyinv.checks import Array, InputError, joint_shape
from fuzzyinv.fuzzy.cuts import Combination, Cuts, Operand, between, expanded, support
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.search.box import spread_shares

_FEWEST, _MOST = 16, 256  # points of a sample, which every cut takes anew


@dataclass(frozen=True, eq=False)
class Witness:
    """The `values` that a `sample` of some function had, and the `cure` if they change."""

    subject: str
    sample: Callable[[], Array]
    values: Array
    cure: str

    @classmethod
    def of(cls, subject: str, sample: Callable[[], Array], cure: str) -> "Witness":
        """Take the sample now."""
        return cls(subject, sample, sample(), cure)

    def check(self) -> None:
        """Refuse to go on if the sample has changed by more than rounding error."""
        now = self.sample()
        if now.shape != self.values.shape or not np.allclose(now, self.values, 1e-10, 0):
            raise InputError(
                f"{self.subject} no longer gives the values that it gave, so a variable that it "
                f"reads from outside has changed; {self.cure}. If it draws random numbers, give "
                "it the same ones in each call."
            )

    def guarding(self, cuts: Cuts) -> Combination:
        """Return the same cuts, with a `check` before each is given."""
        return Combination(self._passed, [cuts])

    def _passed(self, cut: Interval) -> Interval:
        self.check()
        return cut


def across(function: Callable[[Point], Array], operands: Mapping[str, Operand]) -> partial[Array]:
    """Return a sample of a function, over its items and over its operands' supports."""
    shape = joint_shape(*{operand.shape for operand in operands.values()})
    count = min(max(math.prod(shape), _FEWEST), _MOST)
    items = np.linspace(0, math.prod(shape) - 1, count).round().astype(int)
    point = {}
    # Stretched, so that some points lie on the ends.
    shares = np.clip(1.5 * spread_shares(len(operands), count) - 0.25, 0, 1)
    for (name, operand), share in zip(operands.items(), shares, strict=True):
        low, high = (expanded(end, shape).flat[items] for end in support(operand))
        point[name] = between(low, high, share)
    return partial(function, point)
