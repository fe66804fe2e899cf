"""Three ways to sum up a fuzzy number in one value, each an integral over its cuts.

The cut at level α is [L(α), U(α)].
"""

from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.fuzzy.cuts import Cuts, Integrand, Polygon, between
from fuzzyinv.fuzzy.quadrature import integrate_levels


def signed_distance(cuts: Cuts) -> Array:
    """Return ∫ (L + U)/2 dα."""
    centre, scale, (mean,) = _centred(cuts, lambda _, lower, upper: (lower + upper)[None] / 2)
    return np.asarray(centre + scale * mean)


def graded_mean(cuts: Cuts) -> Array:
    """Return ∫ α (L + U) dα."""
    centre, scale, (mean,) = _centred(
        cuts, lambda alpha, lower, upper: (alpha * (lower + upper))[None]
    )
    return np.asarray(centre + scale * mean)


def centroid(cuts: Cuts) -> Array:
    """Return ∫ (U² − L²)/2 dα divided by ∫ (U − L) dα; for a crisp number, the number."""
    centre, scale, (moment, area) = _centred(
        cuts, lambda _, lower, upper: np.array([(upper**2 - lower**2) / 2, upper - lower])
    )
    return np.asarray(centre + scale * moment / np.where(area > 0, area, 1))


def mode(cuts: Cuts) -> Array:
    """Return the middle of the core."""
    return between(*cuts.ends(np.ones(())), 0.5)


def _centred(cuts: Cuts, integrand: Integrand) -> tuple[Array, Array, Array]:
    """Integrate in units of `scale` around `centre`, and return all three.

    A crisp number then comes back exactly, and squares neither overflow nor cancel.
    """
    lower, upper = cuts.ends(np.array([1.0, 1 / 64]).reshape(-1, *(1,) * len(cuts.shape)))
    centre = lower[0] + (upper[0] - lower[0]) / 2
    # A power of two, by which division is exact.
    scale = np.ldexp(0.5, np.frexp(np.maximum(-lower[1], upper[1]))[1])

    def scaled(alpha: Array, low: Array, high: Array) -> Array:
        return integrand(alpha, (low - centre) / scale, (high - centre) / scale)

    def apart(items: Any) -> Array:
        return _centred(cuts.select(cuts.shape, items), integrand)[2]

    if isinstance(cuts, Polygon):
        return centre, scale, cuts.integrate(scaled)
    # In these units the integrand is of order one, so that is the floor of the tolerance.
    integrals = integrate_levels(
        lambda alpha: scaled(alpha, *cuts.ends(alpha)), cuts.levels, cuts.shape, 1.0, apart
    )
    return centre, scale, integrals
