"""A policy for an array of items, and what is known of it."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Shape
from fuzzyinv.decisions.inputs import Policy


class Choice(NamedTuple):
    """A policy, whether it is proven optimal, and its cost if a search has priced it already.

    A decision is inf for an item that has no optimum, and the cost NaN for one not yet priced.
    """

    policy: Policy
    proven: Any = False
    cost: Any = math.nan

    def replaced(self, items: Any, other: "Choice") -> "Choice":
        """Return this choice for a flat block, with `other` for the `items` of a mask."""
        if items.all():
            return other
        return gathered(items.shape, [(slice(None), self), (items, other)])


def gathered(shape: Shape, parts: Iterable[tuple[Any, Choice]]) -> Choice:
    """Put together the choices for parts of the items, each given with its place in their row."""
    count = math.prod(shape)
    policy: Policy = {}
    proven, cost = np.empty(count, bool), None
    for place, part in parts:
        for name, values in part.policy.items():
            if name not in policy:
                policy[name] = np.empty(count)
            policy[name][place] = values
        proven[place] = part.proven
        if cost is None and np.ndim(part.cost):
            cost = np.full(count, np.nan)
        if cost is not None:
            cost[place] = part.cost
    policy = {name: values.reshape(shape) for name, values in policy.items()}
    return Choice(policy, proven.reshape(shape), math.nan if cost is None else cost.reshape(shape))


def has_policy(policy: Policy) -> Any:
    """Say which entries have a finite value for every decision."""
    return np.all([np.isfinite(values) for values in policy.values()], axis=0)


def is_finite(policy: Policy) -> bool:
    """Say whether every item has a policy."""
    return all(np.isfinite(values).all() for values in policy.values())
