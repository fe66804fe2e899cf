"""A ranking of fuzzy costs by an optimism index, and a weight on the levels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzyinv.checks import Array, InputError, as_share, require
from fuzzyinv.decisions.measures import Defuzzifier
from fuzzyinv.fuzzy.cuts import Cuts
from fuzzyinv.fuzzy.quadrature import integrate_levels
from fuzzyinv.fuzzy.witness import Witness


@dataclass(frozen=True)
class ByCuts:
    """A criterion: a weighted mean, over the levels α, of a point in each cut of the cost.

    With [L, U] for the cut of a policy's cost, it minimises

        ∫ w(α)·(λ·L + (1 − λ)·U) dα / ∫ w(α) dα,

    which is the solution's `cost`. For a profit, λ goes to the upper end. So ``ByCuts()`` is the
    signed distance, and a weight equal to the level gives the graded mean.

    Parameters
    ----------
    optimism : float
        λ, the share of each cut's favourable end, from 0 to 1.
    weight : callable, optional
        w, which maps a level to a number of 0 or more. By default all levels weigh the same.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> model = fi.EOQ(demand=fi.Triangular(600, 1000, 1800), order_cost=5, holding_cost=1)
    >>> [round(model.solve(fi.ByCuts(optimism)).cost, 2) for optimism in (0, 0.5, 1)]
    [118.32, 104.88, 89.44]
    """

    optimism: float = 0.5
    weight: Callable[[float], float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "optimism", as_share("optimism", self.optimism, may_be_zero=True))
        if not (self.weight is None or callable(self.weight)):
            raise InputError(f"weight is {self.weight!r}; give a function, as lambda level: level.")
        if self.weight:
            sample = partial(_weights, self.weight, 1, np.linspace(0.01, 0.99, 8))
            cure = "give that variable as a default, as in lambda level, k=k: level**k"
            vars(self)["_witness"] = Witness.of("The weight of ByCuts", sample, cure)
        cut_mean(self)

    def __repr__(self) -> str:
        weight = f", weight={getattr(self.weight, '__name__', '...')}" if self.weight else ""
        return f"ByCuts(optimism={self.optimism:g}{weight})"


def cut_mean(criterion: ByCuts) -> Defuzzifier:
    """Return the mean that a `ByCuts` takes."""
    mean = Defuzzifier(np.asarray, optimism=criterion.optimism)
    if weight := criterion.weight:
        vars(criterion)["_witness"].check()
        (total,) = integrate_levels(lambda a: _weights(weight, 1, a)[None], np.arange(2.0), ())
        require(total > 0, "weight", "is 0 at every level; give some levels a weight above 0.")
        mean = mean._replace(weight=partial(_weights, weight, total), degree=np.inf)
    return mean._replace(of=partial(_integral, mean))


def _weights(weight: Callable[[float], float], total: float, levels: Array) -> Array:
    try:
        values = np.vectorize(weight, otypes=[float])(levels)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(
            f"weight fails ({error}); give it a value at every level, 0 too."
        ) from error
    cure = "is {} at the level {}; give a finite number of 0 or more."
    if not (is_valid := (values >= 0) & (values < np.inf)).all():
        require(False, "weight", cure, values[~is_valid][0], levels[~is_valid][0])
    return np.asarray(values / total)


def _integral(mean: Defuzzifier, cuts: Cuts) -> Array:
    def weighted(levels: Array) -> Array:
        return (mean.weight(levels) * mean.blend(*cuts.ends(levels)))[None]

    return np.asarray(integrate_levels(weighted, cuts.levels, cuts.shape)[0])
