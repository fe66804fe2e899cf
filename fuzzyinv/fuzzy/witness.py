"""Notice when a user's function no longer gives the values that it gave.

Cuts are computed on demand. A variable that the function reads from outside, such as that of a
loop, may have changed by then, and would change an earlier result without a word.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzyinv.checks import Array, InputError, joint_shape
from fuzzyinv.fuzzy.cuts import Combination, Cuts, Operand, between, support
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.fuzzy.intervals import Interval

_SHARES = np.array([0, 0.4, 1])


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
        if not np.allclose(self.sample(), self.values, rtol=1e-10, atol=0):
            raise InputError(
                f"{self.subject} no longer gives the values that it gave, so a variable that it "
                f"reads from outside must have changed; {self.cure}."
            )

    def guarding(self, cuts: Cuts) -> Combination:
        """Return the same cuts, with a `check` before each is given."""
        return Combination(self._passed, [cuts])

    def _passed(self, cut: Interval) -> Interval:
        self.check()
        return cut


def across(function: Callable[[Point], Array], operands: Mapping[str, Operand]) -> partial[Array]:
    """Return a sample of a function, at both ends of its operands' supports and in between."""
    shape = joint_shape(*{operand.shape for operand in operands.values()})
    shares = _SHARES.reshape(-1, *(1,) * len(shape))
    return partial(function, {k: between(*support(each), shares) for k, each in operands.items()})
