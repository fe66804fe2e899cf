"""Whether some policy in a box gives a printed value."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.report.review.box import Pricing, PrintedBox, pick
from fuzzyinv.report.review.rows import Rows
from fuzzyinv.report.review.table import PrintedColumn

Quantity: TypeAlias = Callable[[Rows, Array], Array]

_SHARES = np.linspace(0, 1, 9)[:, None]  # of the way from one policy to another
_MOST_CUTS = 14  # each leaves an eighth of the way
_REACH = 4  # how far beyond its landmarks' values a box may go, in units of their bend


def follows(
    rows: Rows, quantity: Quantity, box: PrintedBox, known: Array, printed: PrintedColumn
) -> Any:
    """Say for which rows a feasible policy in the box gives a quantity its printed value.

    `known` has one such policy for each row. Between values on either side of the printed one
    there may be a jump, and beyond them a dip, so a policy is always sought.
    """
    policies = np.hstack([known[:, None], box.landmarks()])
    values = quantity(rows, policies)
    found = _found_between(partial(quantity, rows), box, policies, values, printed)

    is_near = _miss(values, printed).min(axis=0) <= _REACH * box.bend(values[1:])
    doubtful = ~found & is_near & box.width.any(axis=0)
    if doubtful.any():
        rest, target = rows.take(doubtful), printed.take(doubtful)
        _, miss = box.take(doubtful).search(lambda trials: _miss(quantity(rest, trials), target))
        found[doubtful] = miss == 0
    return found


def _miss(values: Array, printed: PrintedColumn) -> Array:
    """Return how far values lie from those that would be printed so."""
    return np.asarray(np.maximum(printed.low - values, values - printed.high).clip(min=0))


def _found_between(
    pricing: Pricing, box: PrintedBox, policies: Array, values: Array, printed: PrintedColumn
) -> Any:
    """Close in on the printed value, from the nearest policies below it and above it."""
    found = np.zeros(values.shape[1], dtype=bool)
    for _ in range(_MOST_CUTS):
        miss = _miss(values, printed)
        found |= (miss == 0).any(axis=0)
        below = np.where(values < printed.low, miss, np.inf)
        above = np.where(values > printed.high, miss, np.inf)
        is_between = np.isfinite(below.min(axis=0) + above.min(axis=0))
        if not (is_between & ~found).any():
            break
        start, end = (pick(policies, side.argmin(axis=0))[:, None] for side in (below, above))
        policies = box.nearest(start + _SHARES * (end - start))
        values = pricing(policies)
    return found
