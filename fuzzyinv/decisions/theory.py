"""A model's exact optimum, which need not be searched for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from fuzzyinv.checks import Array
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.inputs import Inputs, Policy

# Beside the decisions, an algorithm may return this key, true for the items that have a proof.
PROVEN = "proven optimal"


@dataclass(frozen=True)
class Algorithm:
    """An exact solution of the crisp problem. `Model` documents the first parts, as hooks.

    A `search` takes the place of the general one, where a criterion has no exact solution.
    """

    terms: Callable[[Inputs], dict[str, Array]]
    optimum: Callable[[Mapping[str, Array], Policy], Policy]
    averages_exactly: Callable[[Any], Any] = attrgetter("is_monotone")
    check_optimum: Callable[[Policy, Inputs], None] | None = None
    search: Callable[..., Any] | None = None

    def solve(self, terms: Mapping[str, Array], pins: Policy) -> Choice:
        """Return the optimum for these terms."""
        policy = self.optimum(terms, pins) | pins
        proven = policy.pop(PROVEN, True)
        return Choice(policy, proven)
