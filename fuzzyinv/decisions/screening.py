"""Refuse an own model whose functions would give a wrong plan with no sign of it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyinv.checks import Array, InputError, Shape, require
from fuzzyinv.decisions.cost import CostFunction, ShapeError
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.fuzzy.cuts import between, expanded, support
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.search.box import corner_shares, spread_shares

_MOST_ITEMS = 256
# With shares that halve, some policy breaks a shared limit although each item alone would fit.
_SHARES = 0.75 * 0.5 ** np.arange(20)[:, None]
_NUDGE = 1e-6
_TRIED_ALONE = (1, 8, -1)
_DETAILS_ALONE = 8  # items


def screen(problem: Problem) -> None:
    """Try a model's functions on a few policies of its first items."""
    for name in problem.free:
        if not np.isfinite(problem.ranges[name].high - problem.ranges[name].low).all():
            raise InputError(
                f"The range of {name} is endless; give finite bounds in decisions(), to search for "
                f"the best {problem.cost.owner}.{problem.cost.objective}."
            )
    _, block = next(problem.blocks(min(math.prod(problem.shape), _MOST_ITEMS)))
    _refuse_mixing(block)
    for name, constraint in problem.cost.constraints.items():
        if constraint.equal:
            _refuse_false_equality(block, name)


def _refuse_mixing(problem: Problem) -> None:
    """Refuse a cost that sums over its items or merges its trials, even if it keeps their shape."""
    point, cost, (items,) = _trials(problem, _SHARES[None]), problem.cost, problem.shape
    shape = (len(_SHARES), items)
    cure = "treat x and policy entry by entry, with np.maximum for np.max and + for np.sum."
    sharing = (
        "Each item of an array is planned alone. For items that share a shelf or a budget, give "
        'each its own inputs and its own decision, as in {"tea": Real(0, 900), "rice": Real(0, '
        "500)}, and add up their costs."
    )
    first = {name: values[_TRIED_ALONE, :1] for name, values in point.items()}
    try:
        together = _outputs(cost, point)
        columns = {name: values.reshape(-1, 1) for name, values in point.items()}
        apart = _outputs(cost, columns) if items > 1 else together
        rows = range(len(_TRIED_ALONE))
        alone = [_outputs(cost, {k: values[[row]] for k, values in first.items()}) for row in rows]
    except ShapeError as error:
        if items == 1:
            raise
        raise InputError(f"{error} {sharing}") from error
    for name, values in together.items():
        what = name if name == cost.objective else "margin"
        singly = np.array([results[name][0, 0] for results in alone])
        if _differ(values, apart[name].reshape(shape)) or _differ(values[_TRIED_ALONE, 0], singly):
            raise InputError(
                f"{cost.owner}.{name} gives a policy another {what} "
                f"among others than alone; {cure}" + (f" {sharing}" if items > 1 else "")
            )


def refuse_merged_details(details: Callable[[Point], Point], point: Point, shape: Shape) -> None:
    """Refuse a detail that has several entries, or another value for an item alone.

    Unlike a cost, it need only have a value at the final policy, so it gets no trials.
    """
    together, count = details(point), math.prod(shape)
    for item in np.linspace(0, count - 1, min(count, _DETAILS_ALONE), dtype=int):
        one = {name: np.asarray(expanded(v, shape).flat[item]) for name, v in point.items()}
        for name, alone in details(one).items():
            among_others = np.nan if np.ndim(alone) else expanded(together[name], shape).flat[item]
            cure = "is not one number for each item; read x entry by entry, as np.maximum does."
            require(np.allclose(alone, among_others), f"The detail {name}", cure)


def refuse_flags(problem: Problem) -> None:
    """Refuse a constraint that says "no" to a pinned policy by a 0, which means that it holds.

    Such a margin is 0 all around the policy, and is nowhere below 0.
    """
    cost = problem.cost
    for name in (name for name, each in cost.constraints.items() if not each.equal):
        for _, block in problem.blocks(_MOST_ITEMS):
            point = block.modes | block.corners()
            is_flat = _margins(cost, name, point | block.pins) == 0
            for decision, values in block.pins.items() if is_flat.any() else ():
                nudged = block.pins | {decision: values + _NUDGE * (np.abs(values) + _NUDGE)}
                is_flat &= _margins(cost, name, point | nudged) == 0
            if is_flat.any():
                is_flat &= ~(_margins(cost, name, _spread(block)) < 0).any(axis=0)
            if is_flat.any():
                raise InputError(
                    f"{cost.owner}.{name} gives 0 around this policy and never less, but 0 means "
                    "that it holds; return True or False or, better, the room that is left, such "
                    "as 200 - policy['size']."
                )


def _margins(cost: CostFunction, name: str, point: Point) -> Array:
    arrays = np.broadcast_arrays(*map(np.atleast_2d, point.values()))
    return cost.margin_as_given(name, dict(zip(point, map(np.array, arrays), strict=True)))


def _spread(problem: Problem) -> Point:
    """Return points all over the supports and the ranges, whatever is pinned."""
    count = len(problem.inputs) + len(problem.ranges)
    spread = spread_shares(count, 32)
    shares = np.hstack([spread, spread**8, corner_shares(count, 32), np.eye(count)])[..., None]
    is_endless = {k: np.isinf(each.high - each.low).any() for k, each in problem.ranges.items()}
    pins = {decision: pin for decision, pin in problem.pins.items() if is_endless[decision]}
    return _trials(replace(problem, pins=pins), shares)


def _refuse_false_equality(problem: Problem, name: str) -> None:
    """Refuse an equality that is no difference of two sides, or that no policy can keep."""
    cost, point = problem.cost, _spread(problem)
    margins, subject = cost.margin_as_given(name, point), f"{cost.owner}.{name}"
    if (np.abs(margins) == 0.5).all():
        raise InputError(f"{subject} gives True or False; return the difference of the two sides.")
    for fuzzy in problem.fuzzy:
        likely = np.array(expanded(problem.modes[fuzzy], margins.shape))
        if _differ(cost.margin_as_given(name, point | {fuzzy: likely}), margins):
            raise InputError(
                f"{subject} is an equality that depends on the fuzzy input {fuzzy}, so no policy "
                f"can keep it for all possible inputs; make {fuzzy} crisp, state an inequality, or "
                "use the equation to compute one decision inside the cost."
            )


def _outputs(cost: CostFunction, point: Point) -> dict[str, Array]:
    margins = {name: cost.margin_as_given(name, point) for name in cost.constraints}
    return margins | {cost.objective: cost.as_given(point)}


def _trials(problem: Problem, shares: Array) -> Point:
    """Return points (trial, item) at `shares` of each support and range, or one row for all."""
    names = [*problem.inputs, *problem.ranges]
    share = dict(zip(names, expanded(shares, (len(names), *shares.shape[1:])), strict=True))
    point = {name: between(*support(value), share[name]) for name, value in problem.inputs.items()}
    for name, allowed in problem.ranges.items():
        if name in problem.pins:
            point[name] = problem.pins[name]
        else:
            point[name] = allowed.nearest(between(allowed.low, allowed.high, share[name]))
    shape = (shares.shape[1], *problem.shape)
    return {name: np.array(expanded(values, shape)) for name, values in point.items()}


def _differ(first: Array, second: Array) -> bool:
    # A trial far from the best may have a phase that is huge, with none of its digits right.
    first, second = (np.where(np.abs(each) > 1e15, np.inf, each) for each in (first, second))
    return bool((np.abs(first - second) > 1e-6 * np.minimum(abs(first), abs(second))).any())
