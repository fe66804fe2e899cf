"""What to tell a user whose policy is infeasible, or lies on a bound of the search."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyinv.checks import Array, require, short
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.fuzzy.extension import describe
from fuzzyinv.stocks.failures import on_trial


def refuse_infeasible(problem: Problem, cost: Array) -> None:
    """Refuse the items whose pinned policy has no finite `cost`, and name a broken constraint."""
    feasible = np.isfinite(cost)
    if feasible.all():
        return
    reason = (
        f"has no finite {problem.cost.objective} for some possible inputs; choose a feasible "
        "policy, in units that do not overflow."
    )
    if broken := _broken_constraint(problem, ~feasible):
        reason = f"{broken}; choose a policy that keeps it."
    values = ", ".join("{}" for _ in problem.pins)
    name = "The policy " + ", ".join(problem.pins)
    require(feasible, name, f"= {values} {reason}", *problem.pins.values())


def _broken_constraint(problem: Problem, items: Any) -> str | None:
    """Say which constraint the pins of the first of some items break, and at which inputs."""
    if not problem.cost.constraints:
        return None
    _, item = next(problem.take(items).blocks(1))
    pricing = probed(item, item.pins)
    at_modes = probed(replace(item, inputs=item.modes), item.pins).broken(item.pins)
    broken = [name for name, is_broken in pricing.broken(item.pins).items() if is_broken.any()]
    if not broken:
        return None
    name = next((name for name in broken if at_modes[name].any()), broken[0])
    if degree := problem.cost.constraints[name].degree:
        return f"does not keep the constraint {name} with {degree}"
    if at_modes[name].any():
        return f"breaks the constraint {name}"
    with on_trial():
        inputs = pricing.deciding(name, item.pins).places
    return f"breaks the constraint {name} at {describe(inputs)}, which is possible"


def refuse_none_feasible(problem: Problem, choice: Choice) -> None:
    """Refuse the items for which a search of whole ranges met no feasible policy."""
    if not problem.free or (feasible := np.isfinite(choice.cost)).all():
        return
    broken = _broken_constraint(replace(problem, pins=choice.policy), ~feasible)
    is_strict = not any(each.degree for each in problem.cost.constraints.values())
    scope = " for all possible inputs" if problem.fuzzy and is_strict else ""
    cures = ["loosen a constraint"]
    if problem.pins:
        cures.append(f"pin {', '.join(problem.pins)} otherwise")
    if scope:
        cures.append("narrow a fuzzy input")
    advice = (
        f"If you know of one, narrow the ranges of {', '.join(problem.free)} in decisions() around "
        "it, or state each limit as an @fi.constraint that gives a number. If there is none,"
    )
    if broken:
        advice = f"The nearest {broken}. If that gives True or False, return a number; otherwise"
    finding = f"has no solution: no feasible policy was found{scope}."
    require(feasible, problem.cost.owner, f"{finding} {advice} {', or '.join(cures)}.")


def warn_of_bounds(problem: Problem, policy: Policy, search: str = "The search") -> None:
    """Warn where a search ended on a bound that the model's author may have set too close."""
    for name in problem.free:
        if (stopped := problem.ranges[name].is_stopped(policy[name])).any():
            warnings.warn(
                f"{search} ended on a bound: {name} = "
                f"{short(np.unique(policy[name][stopped]).squeeze())}. "
                'Widen its range in decisions() or, if that is a true limit, add limits="low", '
                '"high" or "both" to it.',
                stacklevel=4,
            )
