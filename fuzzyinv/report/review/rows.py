"""Some rows of a table as the items of one model, whose policies can be priced and chosen."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fuzzyinv.checks import Array, InputError, ItemError
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.criteria import Criterion
from fuzzyinv.decisions.inputs import Policy, inputs_of
from fuzzyinv.decisions.item_planner import ItemPlanner
from fuzzyinv.decisions.measures import Defuzzifier, Goal, Measure, Summary
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.report.review.box import PrintedBox
from fuzzyinv.report.review.table import PrintedColumn

_ABOVE_ZERO = 1e-100  # the least value of a decision that must be positive


def item_planner(model: Model) -> ItemPlanner:
    """Return a model's planner, or refuse a model whose arrays cannot run over rows."""
    planner = planner_of(model)
    if not isinstance(planner, ItemPlanner):
        raise InputError(
            f"referee cannot judge {type(model).__name__}: its policy has an entry per buyer, "
            "which no cell holds, and its parties may agree on a policy that is not the cheapest. "
            "Price each row with evaluate, and compare the results with check_table. Or write the "
            "chain as a Model with a decision for each buyer."
        )
    return planner


def goal_of(criterion: Criterion) -> Goal:
    """Return what a criterion minimises, or refuse one for which that is no cost."""
    if not isinstance(criterion.goal, Goal):
        raise InputError(
            f"criterion is {criterion.name!r}, which ranks policies by a ratio to hindsight, and "
            "not by a cost or profit that a table could print. Choose another criterion. For the "
            "worst regret of a printed policy, pin its decisions in compare."
        )
    return criterion.goal


def model_of_rows(model: Model, rows: Any, inputs: Mapping[str, PrintedColumn]) -> Model:
    """Return the model for some rows, with the inputs that their cells set."""
    given = inputs_of(model).inputs
    values = {name: getattr(model, name)[rows] for name in given if given[name].shape}
    for name, column in inputs.items():
        if column.is_printed.all():
            values[name] = column.value
        elif column.is_printed.any():
            # A fuzzy number that is scaled by 0 and shifted is crisp, yet keeps its vertices.
            usual = values.get(name, getattr(model, name))
            values[name] = usual * (1.0 - column.is_printed) + np.nan_to_num(column.value)
    if len(rows) == 1:  # a model may be written for one item only
        values = {name: value[0] for name, value in values.items()}
    return model.replace(**values)


@dataclass(frozen=True, eq=False)
class Rows:
    """A model with an item for each row (or one for all), a criterion, and each row's best policy.

    Its values are those that the criterion minimises, so a profit is negative. An infeasible
    policy has the value inf; the best one stands in for it while the model is asked.
    """

    model: Model
    criterion: Criterion
    best: Array

    @classmethod
    def solved(cls, model: Model, criterion: Criterion, count: int) -> Self:
        """Solve a model for `count` rows."""
        planner = item_planner(model)
        policy = planner.choose(criterion, {}).policy
        best = [np.broadcast_to(policy[name], count) for name in planner.decisions]
        return cls(model, criterion, np.array(best))

    def take(self, rows: Any) -> Self:
        """Return the rows for which a mask is true."""
        if rows.all():
            return self
        model = model_of_rows(self.model, np.flatnonzero(rows), {})
        return replace(self, model=model, best=self.best[:, rows])

    @cached_property
    def allowed(self) -> PrintedBox:
        """The ranges of the decisions."""
        sides = []
        for each in self._planner.axes().values():
            low = np.maximum(each.low, _ABOVE_ZERO) if each.is_open else each.low
            low = np.where(each.low < 0, each.low, low)
            step = 0 if each.step is None else each.step
            sides.append(np.broadcast_arrays(low, each.high, step, self.best[0])[:3])
        return PrintedBox(*np.array(sides).swapaxes(0, 1))

    def estimates(self, policies: Array) -> Array:
        """Price many trials quickly, by a fixed rule. Its small error is alike for near ones."""
        in_range, safe = self._in_range(policies)
        measure = _as_measure(goal_of(self.criterion))
        return np.where(in_range, self._planner.profile(self._named(safe), measure).cost, np.inf)

    def values(self, policy: Array) -> Array:
        """Price one policy for each row, to full accuracy."""
        in_range, safe = self._in_range(policy[:, None])
        values, feasible = self._where_feasible(self._price, safe[:, 0])
        return np.where(feasible & in_range[0], values, np.inf)

    def detail(self, name: str, policies: Array) -> Array:
        """Return a detail of many trials, as `Solution.details` has it."""
        feasible, given = np.isfinite(self.estimates(policies)), self._planner.given
        safe = self._named(np.where(feasible, policies, self.best[:, None]))
        details = self.criterion.details.over(
            given, lambda point: self._planner.details(safe, given.at(point))
        )
        return np.where(feasible, details[name], np.inf)

    def completed(self, policy: Array, pinned: Any) -> Array:
        """Keep the decisions that are `pinned`, and choose the others; NaN where none will do."""

        def choose(trial: Array) -> Array:
            named = self._named(trial)
            pins = {name: named[name] for name, keep in zip(named, pinned, strict=True) if keep}
            with warnings.catch_warnings(action="ignore"):  # of bounds, as for the best policy
                choice = self._planner.choose(self.criterion, pins)
            return np.array([choice.policy[name] for name in named])

        chosen, feasible = self._where_feasible(choose, policy)
        return np.where(feasible, chosen, np.nan)

    @cached_property
    def _planner(self) -> ItemPlanner:
        return item_planner(self.model)

    def _named(self, policies: Array) -> Policy:
        return dict(zip(self._planner.decisions, policies, strict=True))

    def _in_range(self, policies: Array) -> tuple[Any, Array]:
        """Say which trials the ranges allow, and replace the others."""
        low, high, step = (each[:, None] for each in self.allowed)
        in_range, named = PrintedBox(low, high, step).holds(policies), self._named(policies)
        for name, each in self._planner.axes().items():
            if each.whole:
                in_range &= named[name] <= named[each.whole]
        return in_range, np.where(in_range, policies, self.best[:, None])

    def _price(self, policy: Array) -> Array:
        priced = self._planner.price(Choice(self._named(policy)), self.criterion)
        goal = goal_of(self.criterion)
        summary = goal.summary(self._planner.given.levels, 1)
        if summary.is_rule or summary.points is goal.measure or not self._planner.given.fuzzy:
            return np.asarray(priced.choice.cost)
        if summary.points:
            return self._planner.profile(self._named(policy), summary.points).cost
        return summary.of(*priced.cuts().ends(summary.levels[:, None]))

    def _where_feasible(self, work: Callable[[Array], Array], policy: Array) -> tuple[Array, Any]:
        """Do the work for every row's policy, and say for which rows the model accepted it."""
        feasible = np.ones(self.best.shape[1], dtype=bool)
        while True:
            try:
                return work(np.where(feasible, policy, self.best)), feasible
            except ItemError as error:
                if not (feasible & error.failed).any():
                    raise
                feasible &= ~error.failed


def _as_measure(goal: Goal) -> Measure:
    """Return a measure whose fixed rule is the goal's own, which may not be a solution's `cost`."""

    class ByGoal(Defuzzifier):
        def rule(self, vertices: Array, parts: int) -> Summary:
            return goal.summary(vertices, parts)

    return ByGoal(lambda cuts: np.empty(0))
