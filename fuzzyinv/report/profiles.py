"""The cost or profit of the policies around a solution, for the plots."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fuzzyinv.checks import Array, InputError, refuse_unknown
from fuzzyinv.decisions.criteria import SIGNED_DISTANCE, look_up
from fuzzyinv.decisions.solution import Solution, objective_of, planner_behind
from fuzzyinv.decisions.space import Range


def require_one(function: str, solution: object) -> None:
    """Refuse anything but the solution of a single item."""
    if not isinstance(solution, Solution):
        raise InputError(f"{function} got {solution!r}; give the result of solve or evaluate.")
    if np.ndim(solution.cost):
        raise InputError(
            f"{function} draws one item, and this solution has {np.size(solution.cost)}; "
            "solve a model of the item alone."
        )


def drawn_range(solution: Solution, name: str) -> Range:
    """Return all of a decision's given range or, if that is open, the part around its value."""
    policy, axes = solution.policy, planner_behind(solution).axes()
    refuse_unknown("decision", [name], policy)
    if name not in axes:
        raise InputError(f"{name} has an entry per buyer, so it is no axis; draw cycle_time.")
    allowed, chosen = axes[name], policy[name]
    if allowed.whole:
        return replace(allowed, high=np.asarray(policy[allowed.whole]))
    if allowed.is_open:
        reach = max(3 * chosen, chosen + 5 * float(allowed.step or 0))
        low, high = np.maximum(allowed.low, chosen / 5), np.minimum(allowed.high, reach)
        return replace(allowed, low=low, high=high)
    return allowed


def values_between(allowed: Range, chosen: float, count: int) -> Array:
    """Return about `count` allowed values across a range, the `chosen` one among them."""
    values = np.linspace(allowed.low, allowed.high, count)
    if allowed.step is not None:
        values = np.ceil(values / allowed.step - 1e-9) * allowed.step
    return np.union1d(values, [chosen])


def profile(solution: Solution, changes: Mapping[str, Array]) -> tuple[Array, Array, Array]:
    """Return the cost or profit with some decisions changed, then the least and most it can be.

    The first is measured as the solution's own, and is not finite where a policy is infeasible.
    """
    criterion = look_up(solution.criterion) if solution.criterion else SIGNED_DISTANCE
    policy = {name: np.asarray(value, dtype=float) for name, value in solution.policy.items()}
    cost, low, high = planner_behind(solution).profile(policy | dict(changes), criterion.measure)
    return (-cost, -high, -low) if objective_of(solution) == "profit" else (cost, low, high)
