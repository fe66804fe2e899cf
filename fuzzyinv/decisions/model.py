"""A model is a crisp cost function; fuzziness is one general layer on top of it."""

import dataclasses
import functools
import inspect
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv import progress
from fuzzyinv.checks import (
    Array,
    InputError,
    KeywordError,
    Labels,
    as_array,
    common_labels,
    common_shape,
    labels_of,
    plain,
    refuse_unknown,
    short,
)
from fuzzyinv.decisions import marks
from fuzzyinv.decisions.cost import CostFunction, called
from fuzzyinv.decisions.criteria import SIGNED_DISTANCE, CriterionLike, look_up
from fuzzyinv.decisions.fields import (
    declare_defaults,
    depth,
    described,
    document,
    inputs_table,
    quantities,
)
from fuzzyinv.decisions.inputs import Inputs, Policy, inputs_of
from fuzzyinv.decisions.item_planner import ItemPlanner
from fuzzyinv.decisions.planner import Planner
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.solution import RESULTS, Solution
from fuzzyinv.decisions.space import Decision
from fuzzyinv.decisions.theory import Algorithm
from fuzzyinv.fuzzy.number import FuzzyNumber
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.stocks.failures import overdrawn_as

if TYPE_CHECKING:
    import pandas as pd

_PROOFS, _DESCRIPTIONS = {"_trends", "_affine", "_optimum"}, {"_details", "_stock"}
_OPTIONS = ("criterion", "confidence")


@dataclass_transform(
    kw_only_default=True, eq_default=False, frozen_default=True, field_specifiers=(described,)
)
@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model(ABC):
    """The base of every model. A subclass names its inputs and gives `decisions` and `cost`.

    In place of `cost` it may give ``profit``, which is maximised. Other methods may be marked as a
    `constraint`, a `phase` or a `detail`.

    Subclasses become frozen, keyword-only dataclasses. Each field takes a number, a fuzzy number,
    or an array of either kind with an entry per item. A field whose default is None is optional,
    and one annotated `str`, `bool` or `Literal` is a setting, passed on as it is. A subclass may
    give an inherited field a new default, with or without its annotation.

    A policy is chosen before the inputs are known, and held while they vary.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> class Lot(fi.Model):
    ...     demand: fi.Value
    ...
    ...     def decisions(self, x):
    ...         return {"size": fi.Integer(1, 1000)}
    ...
    ...     def cost(self, policy, x):
    ...         return 8 * x.demand / policy["size"] + 0.1125 * policy["size"]
    >>> Lot(demand=fi.Triangular(900, 1300, 1700)).solve().policy
    {'size': 304}
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        declare_defaults(cls)
        dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)
        document(cls)
        cls.__init__ = _checking(cls.__init__)  # type: ignore[method-assign]
        marks.keep_phases_named(cls)
        # What was proven of a parent need not hold for a new cost, or under a new constraint.
        newest = min(depth(cls, "decisions"), depth(cls, "profit" if has_profit(cls) else "cost"))
        stale = {hook for hook in _PROOFS | _DESCRIPTIONS if depth(cls, hook) > newest}
        if marks.names_with(cls, marks.constraint):
            stale |= _PROOFS
        for hook in stale - vars(cls).keys():
            setattr(cls, hook, vars(Model)[hook])

    @abstractmethod
    def decisions(self, x: Inputs) -> Mapping[str, Decision]:
        """Return each decision's name and range, a `Real` or an `Integer`.

        `x` has the inputs at their modes, as attributes.
        """

    def cost(self, policy: Policy, x: Inputs) -> ArrayLike:
        """Return the crisp cost of `policy` at the inputs `x`; inf where it is infeasible.

        Decisions and inputs are arrays, to be treated entry by entry. To maximise, leave this out
        and write a method ``profit`` with the same arguments.
        """
        return np.negative(self.profit(policy, x))  # type: ignore[attr-defined, no-any-return]

    def solve(
        self,
        criterion: CriterionLike = "signed_distance",
        *,
        confidence: float | None = None,
        **pins: ArrayLike,
    ) -> Solution:
        """Return the best policy among those that keep the constraints.

        Parameters
        ----------
        criterion : str, ByVertices or ByCuts
            What to minimise:

            "signed_distance", "centroid", "graded_mean"
                That value of the policy's fuzzy cost.
            "most_likely"
                The cost at the modes (the middle of the core, for a trapezoid).
            "minimax_regret"
                The most that cost/(the least cost in hindsight) − 1 can be. Pins do not bind
                hindsight.
            "credibility"
                The budget that the cost stays within, with credibility `confidence`.

            After the last three, the solution's `cost` is the signed distance. For a profit
            model, regret is 1 − profit/(the greatest profit in hindsight), and "credibility"
            maximises the profit that is reached with that credibility.
        confidence : float, optional
            For "credibility" alone: above 0 and at most 1, and 0.9 by default.
        **pins : float or array_like
            Decisions to hold at these values while the others are chosen.

        Warns
        -----
        UserWarning
            If a search ends on an end of a decision's range that is no true limit.
        """
        self._aligned(pins)
        rule, planner = look_up(criterion, confidence), self._planner()
        with progress.task(f"Solving {type(self).__name__}"):
            priced = planner.price(planner.choose(rule, pins), rule)
            return Solution(self, criterion, planner, priced, tuple(pins), confidence)

    def evaluate(self, criterion: CriterionLike | None = None, **policy: ArrayLike) -> Solution:
        """Price a policy, given as a value for every decision. Arrays price several at once.

        The solution's `cost` is as it would be after `criterion`; by default, the signed distance.
        """
        self._aligned(policy)
        rule = SIGNED_DISTANCE if criterion is None else look_up(criterion)
        planner = self._planner()
        with progress.task(f"Pricing {type(self).__name__}"):
            priced = planner.price(planner.adopt(policy), rule)
            return Solution(self, criterion, planner, priced, tuple(policy))

    def replace(self, **changes: Any) -> Self:
        """Return a model like this one with some inputs changed."""
        labels, changed = self._aligned(changes), dataclasses.replace(self, **changes)
        if labels:
            vars(changed)["_labels"] = labels
        return changed

    def defuzzified(self, criterion: CriterionLike = "signed_distance") -> Self:
        """Return the model with each fuzzy input summed up in one number, as many papers do first.

        That is its "signed_distance", "centroid" or "graded_mean", its mode for "most_likely", or
        a mean of its vertices for a `ByVertices`. The best policy for those numbers need not be
        the best by the same criterion, since the cost of a mean is not the mean of the cost.
        """
        rule, given = look_up(criterion), inputs_of(self)
        if not rule.agreed:
            raise InputError(
                f"criterion is {criterion!r}, which ranks costs and cannot sum up an input; "
                "choose signed_distance, centroid, graded_mean or most_likely."
            )
        values = rule.agreed(given)
        return self.replace(**{name: values[name] for name in given.fuzzy})

    def to_frame(self, symbols: Mapping[str, str] | None = None) -> "pd.DataFrame":
        r"""Return a row for each input that is given, with its symbol, value and any unit.

        A built-in model has its symbols. Give others as LaTeX, such as ``{"decay": r"$\theta$"}``;
        names that are no inputs are passed over, so the `labels` of `to_latex` will do.
        """
        return inputs_table(self, symbols or {})

    def __repr__(self) -> str:
        shown = (
            f"{name}={short(value) if isinstance(value, float | np.ndarray) else repr(value)}"
            for name, value in vars(self).items()
            if value is not None and name != "_labels"
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _aligned(self, values: Mapping[str, object]) -> dict[str, Labels]:
        """Return the pandas labels of the inputs and of `values`, by name, unless they differ."""
        labels = vars(self).get("_labels", {}) | {k: labels_of(k, v) for k, v in values.items()}
        common_labels(labels)
        return {name: axes for name, axes in labels.items() if axes}

    def _planner(self) -> Planner:
        """Take the model apart, for the planner that chooses and prices its policies."""
        given, is_profit, algorithm = inputs_of(self), has_profit(type(self)), None
        if type(self)._optimum is not Model._optimum:  # noqa: SLF001 (its own hook)
            hooks = self._terms, self._optimum, self._averages_exactly, self._check_optimum
            algorithm = Algorithm(*hooks)
        decisions = self.decisions(given.likely())
        _check_decisions(self, decisions)
        objective = getattr(self, "profit" if is_profit else "cost")
        cost = CostFunction(
            owner=type(self).__name__,
            function=functools.partial(overdrawn_as, -np.inf if is_profit else np.inf, objective),
            decisions=tuple(decisions),
            settings=given.settings,
            # Whoever wrote an algorithm has also written a cost that broadcasts.
            broadcasts=algorithm is not None,
            constraints=marks.constraints_of(self),
            is_profit=is_profit,
        )
        ranges = {name: decision.range() for name, decision in decisions.items()}
        proofs = self._trends, self._affine, algorithm
        problem = Problem(given.inputs, given.settings, cost, ranges, {}, *proofs)
        return ItemPlanner(given, decisions, self._all_details, problem, self._stock)

    def _all_details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        details = dict(self._details(policy, x))
        for name, method in marks.marked(self, marks.detail).items():
            subject = f"{type(self).__name__}.{name}"
            value = called(subject, method, policy, x)
            if isinstance(value, tuple | list) or np.asarray(value).dtype.kind not in "iufb":
                raise InputError(
                    f"{subject} returned {reprlib.repr(value)}, but a detail is one number; number "
                    "the cases, or give each quantity an @fi.detail of its own.\n"
                    f"See line {inspect.unwrap(method).__code__.co_firstlineno}."
                )
            # Times 1, a yes or a no is a number too.
            details[name] = as_array(f"The detail {name}", 1 * np.asarray(value))
        return details

    # The hooks below let a built-in model replace a search by what is known about it.
    # tests/models/test_hooks.py holds every model's hooks against its `cost`.

    # How a fixed policy's cost moves with each input. Other inputs are searched inside their cuts.
    _trends: ClassVar[Mapping[str, Trend]] = {}
    # Inputs in which, one at a time, a fixed policy's cost is a straight line.
    _affine: ClassVar[Collection[str]] = ()

    def _check(self, lowest: Inputs, highest: Inputs) -> None:  # noqa: B027
        """Refuse inputs whose supports leave the model's domain."""

    def _terms(self, x: Inputs) -> dict[str, Array]:
        """Return what `_optimum` needs of the inputs.

        Where the cost is a sum of (input term) × (policy term), these are the input terms.
        """
        return {}

    def _optimum(self, terms: Mapping[str, Array], pins: Policy) -> Policy:
        """Return the exact optimum for these terms, if the model has an algorithm for it.

        Terms and pins broadcast to one flat array of items. This raises nothing: where no
        optimum exists, a decision is inf. The key `PROVEN` may mark the items that have a proof.
        """
        return {}

    def _check_optimum(self, policy: Policy, x: Inputs) -> None:  # noqa: B027
        """Refuse, with the reason, the items for which `_optimum` found that none exists."""

    def _averages_exactly(self, problem: Problem) -> Any:
        """Say for which items the cost's mean over the cuts is the cost of the mean terms."""
        return problem.is_monotone

    def _details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        """Return the derived quantities."""
        return {}

    def _stock(self, policy: Policy, x: Inputs, time: Array) -> dict[str, Array]:
        """Return the stock at each place over `time`; a shortage is negative."""
        return {}


def planner_of(model: Model) -> Planner:
    """Return a model's planner, for the tables and plots that need more than `solve` gives."""
    return model._planner()  # noqa: SLF001 (the one door to a model's hooks)


def has_profit(kind: type[Model]) -> bool:
    """Say whether a model is maximised: it has a method ``profit``, and no newer one for a cost."""
    if not callable(getattr(kind, "profit", None)):
        return False
    if not callable(kind.cost) or kind.cost is Model.cost:
        return True
    if depth(kind, "profit") < depth(kind, "cost"):
        return True
    # A newer cost can only be meant to replace a profit that had no other beside it.
    if getattr(kind.__mro__[depth(kind, "profit")], "cost", None) is not Model.cost:
        raise KeywordError(
            f"{kind.__name__} has both a cost and a profit; keep the one to optimise, and give the "
            "other another name."
        )
    return False


def _check_decisions(model: Model, decisions: object) -> None:
    """Refuse what a model's `decisions` returned, unless it is ranges with names of their own."""
    named = decisions if isinstance(decisions, Mapping) else {}
    if not (named and all(isinstance(decision, Decision) for decision in named.values())):
        raise InputError(
            f"{type(model).__name__}.decisions returned {decisions!r}; "
            'return ranges by name, as in {"stock": Real(0, 100)}.'
        )
    if clashes := set(named) & {*vars(model), *_OPTIONS}:
        raise InputError(f"The name {min(clashes)!r} is taken; give the decision another.")
    if clashes := set(marks.names_with(type(model), marks.detail)) & {*named, *RESULTS}:
        raise InputError(f"The name {min(clashes)!r} is taken; give the detail another.")


def _checking(initialise: Callable[..., None]) -> Callable[..., None]:
    """Wrap a dataclass's ``__init__``, so that no model exists with unchecked inputs."""

    @functools.wraps(initialise)
    def checking(self: Model, /, *positional: object, **given: object) -> None:
        fields = {field.name: field for field in dataclasses.fields(self) if field.init}
        model = type(self).__name__
        if type(self).cost is Model.cost and not has_profit(type(self)):
            raise KeywordError(f"{model} has nothing to optimise; give it a method cost or profit.")
        if positional:
            raise KeywordError(f"{model} takes its inputs by name: {', '.join(fields)}.")
        refuse_unknown("input", given, fields, KeywordError)
        crisp = {}
        for name, field in fields.items():
            if name not in given and field.default_factory is not dataclasses.MISSING:
                given[name] = field.default_factory()
            if given.setdefault(name, field.default) is dataclasses.MISSING:
                raise KeywordError(f"{model} needs a value for {name}.")
            is_left_out = given[name] is None and field.default is None
            is_number = name in quantities(type(self)) and not is_left_out
            if is_number and not isinstance(given[name], FuzzyNumber):
                crisp[name] = plain(as_array(name, given[name]))
        if labels := self._aligned(given):
            vars(self)["_labels"] = labels
        initialise(self, **given | crisp)
        checked = inputs_of(self)
        common_shape({name: value.shape for name, value in checked.inputs.items()})
        self._check(*checked.extremes())

    return checking
