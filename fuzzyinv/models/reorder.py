"""When to order: the stock that lasts until a delivery comes."""

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, as_array, common_shape, plain, refuse_misaligned, require
from fuzzyinv.decisions.inputs import InputSet
from fuzzyinv.decisions.measures import budget_end
from fuzzyinv.fuzzy.cuts import Cuts
from fuzzyinv.fuzzy.number import Value, as_operand
from fuzzyinv.models.domain import require_positive


def reorder_point(demand: Value, lead_time: Value, service_level: ArrayLike) -> float | Array:
    """Return the least stock that covers demand × lead time with credibility `service_level`.

    Order when the stock on hand and on order, less any backlog, falls to this. For a level s
    above 1/2, it is the product of the upper ends of the two cuts at α = 2·(1 − s); otherwise,
    that of the lower ends at α = 2·s.

    Parameters
    ----------
    demand : Value
        Units per unit of time; 0 or more.
    lead_time : Value
        From an order to its delivery, in the same unit of time; 0 or more.
    service_level : float or array_like
        Above 0 and at most 1.

    Notes
    -----
    A credibility is not a frequency: 0.95 does not promise that 95 deliveries in 100 come before
    the stock runs out. One rate of demand holds for the whole lead time, so busy and quiet days
    do not cancel.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> round(reorder_point(fi.Triangular(80, 100, 150), fi.Triangular(1, 2, 4), 0.95), 6)
    551.0
    """
    values = {"demand": demand, "lead_time": lead_time}
    refuse_misaligned({**values, "service_level": service_level})
    level = checked_service_level(service_level)
    alpha, side = np.vectorize(budget_end)(level)
    factors = {name: as_operand(name, value) for name, value in values.items()}
    require_positive(*InputSet(factors, {}).extremes(), zero_allowed=tuple(factors))
    common_shape({name: v.shape for name, v in factors.items()} | {"service_level": level.shape})
    stock = np.ones(level.shape)
    with np.errstate(over="ignore"):
        for value in factors.values():
            lower, upper = value.ends(alpha) if isinstance(value, Cuts) else (value, value)
            stock = stock * np.where(side, upper, lower)
    require(np.isfinite(stock), "demand × lead_time", "overflows; use larger units.")
    return plain(stock)


def checked_service_level(service_level: object) -> Array:
    """Return the level as an array, unless it is no credibility."""
    level = as_array("service_level", service_level)
    cure = "is {}; give a number above 0 and at most 1, such as 0.95."
    require((level > 0) & (level <= 1), "service_level", cure, level)
    return level
