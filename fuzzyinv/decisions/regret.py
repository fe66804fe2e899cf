"""Regret: cost(policy)/(the least cost in hindsight) − 1, at its worst over the supports.

For a profit it is 1 − profit/(the greatest profit in hindsight).

Where the cost is a straight line in an input, the least cost is concave in it, so the ratio is
worst at an end. The corners then settle it. Other inputs are also searched between their ends.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array, InputError
from fuzzyinv.decisions import limits
from fuzzyinv.decisions.choice import Choice, is_finite
from fuzzyinv.decisions.feasibility import warn_of_bounds
from fuzzyinv.decisions.inputs import InputSet, Policy
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem, take_items
from fuzzyinv.decisions.rivals import wary
from fuzzyinv.decisions.solver import block_size, finalists_of, hindsight, spanning
from fuzzyinv.fuzzy.cuts import between, expanded, support
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.search.box import corner_shares, spread_shares
from fuzzyinv.search.lines import least_along_lines

_CORNERS_AT_ONCE = 2**17  # over all the items of a block
_MOST_ROUNDS = 20
_INNER_POINTS = 16  # for each input that needs a search
_STARTS = 4
# Closer together near the ends, where a wide support changes fastest in ratio.
_LINE = np.sort(np.append((1 - np.cos(np.linspace(0, np.pi, 17))) / 2, [1e-3, 1 - 1e-3]))
_WIDTH = 1e-4  # to which a worst future is found, as a share of a support
_NEARBY = np.outer([-1, 1], np.geomspace(_WIDTH, 1, 16)).ravel()
_TOLERANCE = 1e-8
_EXTREME_ROWS = (np.argmin, np.argmax)


class NoRegretError(InputError):
    """Regret has no meaning for these inputs."""


def refuse_too_many_corners(given: InputSet) -> None:
    """Refuse so many fuzzy inputs and items that their corners cannot all be tried."""
    shape = np.broadcast_shapes(*(value.shape for value in given.inputs.values()))
    limits.refuse_many_corners(len(_varying(given)), math.prod(shape))


def least_regret(problem: Problem) -> Choice:
    """Return the policy found with the least worst regret."""
    return problem.by_blocks(lambda block: Choice(_Regret(block).minimise()), _block_size(problem))


def worst_regrets(problem: Problem, policies: Mapping[str, Policy]) -> dict[str, Array]:
    """Return the worst regret of each named policy. Each has the shape of the problem's items."""
    worst = {title: np.empty(problem.shape) for title in policies}
    for place, block in problem.blocks(_block_size(problem)):
        regret = _Regret(block)
        for title, policy in policies.items():
            part = {name: values.reshape(-1)[place] for name, values in policy.items()}
            worst[title].reshape(-1)[place] = np.maximum(regret.worst(part, np.inf)[1] - 1, 0)
    return worst


def _varying(given: InputSet) -> list[str]:
    return [name for name in given.fuzzy if given.varies(name).any()]


def _block_size(problem: Problem) -> int:
    return max(min(block_size(problem), _CORNERS_AT_ONCE >> len(_varying(problem))), 1)


def _around(peak: Array) -> Array:
    """Return a future's shares, and others along each input in which it lies between the ends.

    Such a peak moves with the policy. At a jump, the policy could dodge it alone by a hair.
    """
    is_inside = ((peak > 0) & (peak < 1)).any(axis=(1, 2))
    moves = np.kron(np.eye(len(peak))[:, is_inside], _NEARBY)[..., None]
    return np.hstack([peak, np.clip(peak + moves, 0, 1)])


class _Futures(NamedTuple):
    """Rows of possible inputs, and the least cost that hindsight reaches in each.

    `shares` has the axes (input, row, item), and gives a place in each support from 0 to 1.
    """

    shares: Array
    least: Array

    def rows(self, rows: Any) -> "_Futures":
        shares = np.take_along_axis(self.shares, rows[None], axis=1)
        return _Futures(shares, np.take_along_axis(self.least, rows, axis=0))

    def joined(self, other: "_Futures") -> "_Futures":
        return _Futures(
            np.hstack([self.shares, other.shares]), np.vstack([self.least, other.least])
        )


class _Regret:
    """The regret of policies for a flat block of items. It works with 1 + regret, the *ratio*."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._items = problem, np.arange(problem.shape[0])
        varying = _varying(problem)
        # With crisp inputs there is one scenario, but a pin may still be regretted.
        self._names = varying or list(problem.inputs)[:1]
        curved = set(varying) - set(problem.affine)
        is_curved = np.array([name in curved for name in self._names])

        shares = corner_shares(len(self._names), _CORNERS_AT_ONCE)
        inner = spread_shares(len(self._names), _INNER_POINTS * len(curved))
        shares = np.hstack([shares, np.where(is_curved[:, None], inner, inner.round())])
        shares = expanded(shares[..., None], (*shares.shape, *problem.shape))
        self._is_curved = bool(curved)
        self._optima, self._sample = self._hindsight(shares, self._items)
        if not problem.algorithm:
            search = "Regret may be too low, since the search for the best policy in hindsight"
            warn_of_bounds(replace(problem, pins={}), self._optima, search)

    def minimise(self) -> Policy:
        """Return the policy found with the least worst regret.

        Only a few futures matter. The search starts with those that pull each decision furthest,
        and takes in the worst ones for its winner until they are no news.
        """
        problem = self._problem
        pulls = [pull(rows, axis=0) for rows in self._optima.values() for pull in _EXTREME_ROWS]
        futures, optima = self._sample.rows(np.unique(pulls, axis=0)), self._optima
        if problem.pins:
            optima = hindsight(problem, self._points(problem, futures.shares))
        starts = spanning(optima)
        pricing = probed(problem, {name: rows[0] for name, rows in starts.items()})

        def objective(policy: Policy, items: Any) -> Array:
            of_items = _Futures(futures.shares[:, :, None, items], futures.least[:, None, items])
            return np.asarray(self._ratios(of_items, policy, items).max(axis=0))

        for _ in range(_MOST_ROUNDS):
            finalists = finalists_of(pricing, objective, starts)
            if not is_finite(policy := finalists.winner):
                break
            known = finalists.values[0] * (1 + _TOLERANCE)
            worst, ratio = self.worst(policy, enough=known)
            assumed = pricing
            if problem.cost.constraints:
                pricing, _ = wary(pricing.widened(finalists.policies), finalists.policies, np.inf)
            if (ratio <= known).all() and not pricing.differs(assumed).any():
                break
            futures = futures.joined(worst)
        return policy

    def worst(self, policy: Policy, enough: Any) -> tuple[_Futures, Array]:
        """Return bad futures for a policy and its worst ratio, or any ratio that is `enough`."""
        ratios = self._ratios(self._sample, policy, self._items)
        worst, ratio = self._sample.rows(ratios.argsort(axis=0)[-_STARTS:]), ratios.max(axis=0)
        if not self._is_curved or (ratio > enough).all():
            return worst, ratio
        # A peak often lies on an edge, so lines run through several of the worst corners.
        starts, at_sample = worst.shares, ratio
        for _ in range(_MOST_ROUNDS):
            starts, peak = self._peak_on_lines(policy, starts)
            if not (peak > ratio * (1 + _TOLERANCE)).any():
                break
            ratio = np.maximum(ratio, peak)
        if (ratio > at_sample).any():
            worst = worst.joined(self._hindsight(_around(starts), self._items)[1])
        return worst, ratio

    def _peak_on_lines(self, policy: Policy, starts: Array) -> tuple[Array, Array]:
        """Return the shares of the worst future on the lines through `starts`, and its ratio."""
        inputs, count = len(starts), len(self._items)

        def negated(shares: Array, problems: Any) -> Array:
            items = problems % count
            shares = expanded(shares, (*shares.shape[:2], len(items)))
            futures = self._hindsight(shares, items)[1]
            return -self._ratios(futures, take_items(policy, items), items)

        shares, values = least_along_lines(negated, starts.reshape(inputs, -1), _LINE, _WIDTH)
        shares, values = shares.reshape(-1, count), values.reshape(-1, count)
        best = values.argmin(axis=0)
        moved, start = np.divmod(best, starts.shape[1])
        peak = starts[:, start, self._items]
        peak[moved, self._items] = shares[best, self._items]
        return peak[:, None], -values.min(axis=0)

    def _points(self, problem: Problem, shares: Array) -> Point:
        return {
            name: between(*support(problem.inputs[name]), share)
            for name, share in zip(self._names, shares, strict=True)
        }

    def _ratios(self, futures: _Futures, policy: Policy, items: Any) -> Array:
        problem = self._problem.take(items) if self._problem.shape != (1,) else self._problem
        costs = problem.cost(problem.modes | self._points(problem, futures.shares) | policy)
        return 2 - costs / futures.least if problem.cost.is_profit else costs / futures.least

    def _hindsight(self, shares: Array, items: Any) -> tuple[Policy, _Futures]:
        """Return the best policy in each future, with nothing pinned, and those futures."""
        problem = self._problem.take(items) if self._problem.shape != (1,) else self._problem
        points = self._points(problem, shares)
        optima = hindsight(replace(problem, pins={}), points)
        is_profit = problem.cost.is_profit
        best = "the greatest profit" if is_profit else "the least cost"
        cure = f"so regret, a ratio to {best}, has no meaning; choose another criterion."
        if not is_finite(optima):
            raise NoRegretError(f"For some possible inputs no policy is best, {cure}")
        known = probed(replace(problem, inputs=problem.modes | points), optima)
        least = known.problem.likely_cost(optima)
        if np.isinf(least).any() or np.any([*known.broken(optima).values()]):
            raise NoRegretError(
                "For some possible inputs no feasible policy was found. Loosen a constraint, or "
                f"narrow a fuzzy input or the ranges of {', '.join(problem.ranges)} in decisions()."
            )
        floor = np.zeros(())
        if not problem.algorithm:
            # A search leaves a least cost of zero a hair above it.
            others = known.problem.likely_cost({name: rows[0] for name, rows in optima.items()})
            floor = 1e-7 * np.where(np.isfinite(others), np.abs(others), 0).max(axis=0)
        if not ((-least if is_profit else least) > floor).all():
            advice = " If the cost leaves out a part that every policy pays, add it."
            raise NoRegretError(
                f"For some possible inputs {best} is zero, negative or infinite, {cure}"
                + ("" if is_profit else advice)
            )
        return optima, _Futures(shares, least)
