"""The planner for an array of separate items, which is that of nearly every model."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import (
    Array,
    InputError,
    KeywordError,
    as_array,
    common_shape,
    refuse_misaligned,
    refuse_unknown,
    require,
)
from fuzzyinv.decisions import limits, regret
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.choosing import choose, exact_items
from fuzzyinv.decisions.criteria import MOST_LIKELY, Criterion
from fuzzyinv.decisions.feasibility import refuse_infeasible, refuse_none_feasible, warn_of_bounds
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.measures import Goal, Measure, PointMean, by_rule
from fuzzyinv.decisions.optimality import Optimality, optimality
from fuzzyinv.decisions.planner import OVERFLOW, Planner, Profile, refuse_missing
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.screening import refuse_flags, refuse_merged_details, screen
from fuzzyinv.decisions.space import LARGEST_INTEGER, Range
from fuzzyinv.fuzzy.cuts import Combination, expanded
from fuzzyinv.fuzzy.extension import extend
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.fuzzy.number import FuzzyNumber
from fuzzyinv.fuzzy.witness import Witness, across
from fuzzyinv.stocks.failures import on_trial

_PARTS_OF_A_DRAWN_RULE = 6
_PROBES_OF_A_SURFACE = 8  # a probe takes as long as pricing fifty policies


@dataclass(frozen=True, eq=False)
class ItemPlanner(Planner):
    """A model taken apart: its decisions, its functions and the problem that they pose."""

    problem: Problem  # with no decision pinned
    levels: Callable[[Policy, Inputs, Array], dict[str, Array]]

    takes_items = True

    @property
    def is_profit(self) -> bool:
        """Whether the cost is the negative of a profit."""
        return self.problem.cost.is_profit

    def choose(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> Choice:
        """Return the best policy for every item."""
        problem = self._pinned(pins)
        self._refuse_excess(problem, criterion)
        with _trying():
            choice = problem.by_blocks(partial(choose, criterion=criterion))
        algorithm = self.problem.algorithm
        if algorithm and algorithm.check_optimum:
            algorithm.check_optimum(choice.policy, self.given.likely())
        for name, values in choice.policy.items():
            limit = LARGEST_INTEGER if name in self.counts else np.finfo(float).max
            require((values <= limit) & (values >= -limit), name, OVERFLOW, values)
        if algorithm:
            return choice
        choice = self._with_costs(choice, criterion)
        refuse_none_feasible(problem, choice)
        warn_of_bounds(problem, choice.policy)
        return choice

    def adopt(self, policy: Mapping[str, ArrayLike]) -> Choice:
        """Return a value for every decision, or arrays of them, as a choice."""
        problem = self._pinned(policy)
        refuse_missing(policy, list(self.decisions))
        return Choice(
            {name: expanded(problem.pins[name], problem.shape) for name in self.decisions}
        )

    def price(self, choice: Choice, criterion: Criterion) -> Choice:
        """Return a choice with its cost."""
        policy, proven, cost = self._with_costs(choice, criterion)
        refuse_infeasible(replace(self.problem, pins=policy), cost)
        with _trying():
            refuse_flags(replace(self.problem, pins=policy))
        in_order = {name: policy[name] for name in self.decisions}
        return Choice(in_order, expanded(proven, cost.shape), cost)

    def cuts(self, policy: Policy) -> Combination:
        """Return the cuts of a policy's cost."""
        return probed(self.problem, policy).cuts(policy)

    def fuzzy_details(self, policy: Policy) -> dict[str, FuzzyNumber]:
        """Return each detail of a policy as a fuzzy number."""
        fuzzy = {name: FuzzyNumber(cuts) for name, cuts in self.given.fuzzy.items()}
        point: dict[str, Any] = {**self.given.modes, **fuzzy, **policy}

        def extension(name: str) -> FuzzyNumber:
            try:
                with on_trial():  # this only probes the trends; the cuts come later
                    return extend(partial(self._detail, name), **point)
            except InputError as error:
                raise InputError(f"The detail {name} has no fuzzy value. {error}") from error

        return {name: extension(name) for name in self._details_at(self.given.modes | policy)}

    def optimality(self, policy: Policy, criterion: Criterion, held: tuple[str, ...]) -> Optimality:
        """Judge a policy, as a choice of all decisions but the `held`."""
        goal = (criterion if self.given.fuzzy else MOST_LIKELY).goal
        if not isinstance(goal, Goal):
            raise InputError(
                "optimality cannot judge minimax_regret, whose best policy lies at a kink, "
                "where two futures tie; see worst_regret in compare."
            )
        stopped = self.on_bounds({name: policy[name] for name in policy if name not in held})
        with _trying():
            return optimality(replace(self.problem, pins=policy), goal, held, stopped)

    def details(self, policy: Policy, mean: PointMean) -> Point:
        """Return the `mean_details`, checked and with an entry for each item."""
        shape = replace(self.problem, pins=policy).shape
        refuse_merged_details(self._details_at, self.given.modes | policy, shape)
        details = self.mean_details(policy, mean)
        # A search stops a hair short of a constraint. What that hair explains, as a slack, is 0.
        for decision in () if self.problem.algorithm else policy.keys() - self.counts:
            nudged = policy | {decision: policy[decision] * (1 + 1e-6)}
            with suppress(InputError):  # a detail may have no value beyond a constraint
                for name, moved in self.mean_details(nudged, mean).items():
                    is_noise = abs(details[name]) < 1e-4 * abs(moved - details[name])
                    details[name] = np.where(is_noise, 0, details[name])
        return {name: expanded(np.asarray(value, float), shape) for name, value in details.items()}

    def refuse_excess(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> None:
        """Refuse at once a request that is past a limit of size."""
        self._refuse_excess(self._pinned(pins), criterion)

    def worst_regrets(self, policies: Mapping[str, Mapping[str, Any]]) -> dict[str, Array]:
        """Return each named policy's worst regret."""
        arrays = {title: self.adopt(policy).policy for title, policy in policies.items()}
        # Pins may have made more items than the inputs alone have.
        problem = replace(self.problem, pins=next(iter(arrays.values())))
        with _trying():
            return regret.worst_regrets(problem, arrays)

    def on_bounds(self, policy: Mapping[str, Any]) -> dict[str, Any]:
        """Say where a search left each of these decisions on an end that is no true limit."""
        searched = {} if self.problem.algorithm else policy
        return {name: self.axes()[name].is_stopped(value) for name, value in searched.items()}

    def witness(self, policy: Policy) -> Witness | None:
        """Return a sample of a model's functions as they are now, if they are a user's."""
        if self.problem.algorithm:
            return None
        sample = across(self._all_values, {**self.given.inputs, **policy})
        cure = "make that variable an input of the model, and solve again"
        return Witness.of(f"A method of {self.problem.cost.owner}", sample, cure)

    def axes(self) -> Mapping[str, Range]:
        """Return every decision."""
        return self.problem.ranges

    def profile(self, policies: Policy, measure: Measure) -> Profile:
        """Price policies by a fixed rule, which is accurate to far less than a pixel."""
        _, problem = next(self.problem.blocks())
        grid = np.array(np.broadcast_arrays(*policies.values()))
        rows = grid.reshape(len(policies), -1, *problem.shape)
        if sum(np.size(values) > 1 for values in policies.values()) > 1:
            rows = rows[:, np.linspace(0, rows.shape[1] - 1, _PROBES_OF_A_SURFACE, dtype=int)]
        sample = dict(zip(policies, rows, strict=True))
        with _trying():
            pricing = probed(problem, {k: each[0] for k, each in sample.items()}).widened(sample)
            rule = by_rule(measure, problem.levels, _PARTS_OF_A_DRAWN_RULE)
            costs = pricing.cost(policies, rule), *pricing.ends(policies, np.zeros(()))
            is_broken = np.any([*pricing.broken(policies).values()], axis=0)
        return Profile(*(np.where(is_broken, np.inf, each) for each in costs))

    def stock(self, policy: Mapping[str, Any], time: Array) -> dict[str, Array]:
        """Return the stock at each place over `time`."""
        return self.levels(dict(policy), self.given.likely(), time)

    def _pinned(self, values: Mapping[str, ArrayLike]) -> Problem:
        """Return the problem with these decisions fixed, or refuse them."""
        refuse_unknown("decision", values, self.decisions, KeywordError)
        refuse_misaligned(values)
        pins = {name: as_array(name, value) for name, value in values.items()}
        common_shape({name: value.shape for name, value in {**self.given.inputs, **pins}.items()})
        problem = replace(self.problem, pins=pins) if pins else self.problem
        for name, value in pins.items():
            self.decisions[name].check(name, value)
            if (whole := problem.ranges[name].whole) in pins:
                cure = f"is {{}}; give at most the {whole}, {{}}."
                require(value <= pins[whole], name, cure, value, pins[whole])
        if not problem.cost.broadcasts:
            with _trying():
                screen(problem)
        return problem

    def _refuse_excess(self, problem: Problem, criterion: Criterion) -> None:
        if criterion.check:
            criterion.check(problem)
        with np.errstate(all="ignore"):
            exact = exact_items(problem, criterion)
        searched = math.prod(problem.shape) - int(np.count_nonzero(expanded(exact, problem.shape)))
        limits.refuse_large_search(criterion.name, searched, len(problem.free))

    def _with_costs(self, choice: Choice, criterion: Criterion) -> Choice:
        """Return the choice with a cost for every item. A search may have priced some already."""
        unpriced = np.isnan(choice.cost)
        if not unpriced.any():
            return choice
        problem = replace(self.problem, pins=choice.policy)
        rest = problem if unpriced.all() else problem.take(unpriced)
        costs = np.empty(rest.shape)
        for place, block in rest.blocks():
            costs.reshape(-1)[place] = probed(block, block.pins).final_cost(
                block.pins, criterion.measure
            )
        if rest is not problem:
            known, costs = costs, np.array(choice.cost)
            costs[unpriced] = known
        return Choice(choice.policy, choice.proven, costs)

    def _all_values(self, point: Point) -> Array:
        cost = self.problem.cost
        with _trying():
            values = [cost(point), *(cost.margin(name, point) for name in cost.constraints)]
            with suppress(Exception):  # only who asks for a detail need meet its fault
                values += self._details_at(point).values()
        return np.concatenate(values, axis=None)

    def _detail(self, name: str, /, **point: Array) -> Array:
        return self._details_at(point)[name]

    def _details_at(self, point: Point) -> Point:
        inputs = {name: point[name] for name in self.given.inputs}
        policy = {name: point[name] for name in self.decisions}
        return self.crisp_details(policy, self.given.at(inputs))


@contextmanager
def _trying() -> Iterator[None]:
    """Let the policies on trial overflow, or have phases that fail, without a word."""
    with np.errstate(all="ignore"), on_trial():
        yield
