"""Choose for a block of items: exactly where a criterion allows, and by a search elsewhere."""

from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyinv.decisions.choice import Choice, is_finite
from fuzzyinv.decisions.criteria import Criterion
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.solver import crisp_optimum


def choose(problem: Problem, criterion: Criterion) -> Choice:
    """Return the best policy for a flat block of items."""
    if not problem.varies(*problem.fuzzy).any():
        # With crisp inputs, all criteria agree.
        crisp = replace(problem, inputs=problem.modes) if problem.fuzzy else problem
        return crisp_optimum(crisp)

    algorithm, exact = problem.algorithm, exact_items(problem, criterion)
    if not (algorithm and exact.any()):
        return criterion.search(problem)
    choice = algorithm.solve(criterion.terms(problem, algorithm), problem.pins)
    if not criterion.sees_support:
        exact = exact & _serves_all_inputs(problem, choice)
    searched = np.broadcast_to(~exact, problem.shape)
    if searched.any():
        choice = choice.replaced(searched, criterion.search(problem.take(searched)))
    return choice


def exact_items(problem: Problem, criterion: Criterion) -> Any:
    """Say for which items the criterion comes down to one crisp problem with an exact solution."""
    algorithm = problem.algorithm
    if not (algorithm and problem.fuzzy):
        return np.bool_(algorithm is not None)
    exact = np.asarray(criterion.is_exact(problem, algorithm))
    return exact if exact.all() else exact | ~problem.varies(*problem.fuzzy)


def _serves_all_inputs(problem: Problem, choice: Choice) -> Any:
    """Say for which items a policy that was chosen for some inputs is feasible for all."""
    if not is_finite(choice.policy):
        return True  # the model is about to refuse these inputs
    costs = problem.cost(problem.modes | problem.corners() | choice.policy)
    return np.isfinite(costs).all(axis=0)
