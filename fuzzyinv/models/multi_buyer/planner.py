"""The way from a request to a scenario's algorithm. Here arrays run over buyers, not items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import (
    Array,
    InputError,
    KeywordError,
    as_array,
    refuse_misaligned,
    refuse_unknown,
    require,
    short,
)
from fuzzyinv.decisions import regret
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.criteria import CRITERIA, MINIMAX_REGRET, SIGNED_DISTANCE, Criterion
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.measures import Measure, PointMean
from fuzzyinv.decisions.planner import OVERFLOW, Planner, Profile, refuse_missing
from fuzzyinv.decisions.space import LARGEST_INTEGER, Range
from fuzzyinv.fuzzy.cuts import Cuts
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.models.multi_buyer import costs, fuzzy_choice, independent, integrated
from fuzzyinv.models.multi_buyer.discount import Bargain
from fuzzyinv.models.multi_buyer.one_item import as_one_item, by_name
from fuzzyinv.models.multi_buyer.ranges import cost_cuts


@dataclass(frozen=True, eq=False)
class ChainPlanner(Planner):
    """The planner of `MultiBuyer`. A policy has an entry per buyer, and the cost is one number."""

    scenario: str

    columns: ClassVar = {"order_quantities": "order_quantity", "buyer_costs": "buyer_cost"}

    def choose(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> Choice:
        """Return the scenario's policy."""
        fixed = self._checked(pins)
        self.refuse_excess(criterion, pins)
        x = self._agreed(criterion)
        prices = fixed.get("prices", x.price)
        with np.errstate(all="ignore"):
            if self.scenario == "independent":
                cycle, deliveries, proven = independent.optimum(x, fixed)
            elif self.scenario == "discount" and "prices" not in pins:
                bargain = Bargain(x)
                cycle, deliveries, proven = bargain.optimum(fixed)
                prices = bargain.prices(cycle, deliveries)
            elif self.scenario == "integrated" and self.given.varies(*self.given.fuzzy).any():
                cycle, deliveries, proven = fuzzy_choice.optimum(self.given, criterion, fixed)
            else:
                terms = costs.Terms(*(term[None] for term in costs.chain_terms(x, prices)))
                cycle, deliveries, proven = integrated.optimum(terms, fixed)
        require(deliveries.max() < LARGEST_INTEGER, "deliveries", OVERFLOW, deliveries.max())
        return _choice(cycle, deliveries, prices, bool(np.all(proven)))

    def adopt(self, policy: Mapping[str, ArrayLike]) -> Choice:
        """Return one policy. Without `prices`, they are those that the scenario would set."""
        fixed = self._checked(policy)
        refuse_missing(policy, ["cycle_time", "deliveries"])
        cycle, deliveries, x = (
            fixed["cycle_time"],
            fixed["deliveries"],
            self._agreed(SIGNED_DISTANCE),
        )
        prices = fixed.get("prices", x.price)
        if self.scenario == "discount" and "prices" not in policy:
            with np.errstate(all="ignore"):
                prices = Bargain(x).prices(cycle, deliveries)
        return _choice(cycle, deliveries, prices, proven=False)

    def price(self, choice: Choice, criterion: Criterion) -> Choice:
        """Return the chain's policy with its cost."""
        policy = choice.policy
        with np.errstate(all="ignore"):
            cost = self._cost(policy, criterion.measure)
        overflow = "is {}, and the policy has no finite cost; use units that do not overflow."
        require(np.isfinite(cost), "cycle_time", overflow, policy["cycle_time"])
        return Choice(policy, choice.proven, cost)

    def cuts(self, policy: Policy) -> Cuts:
        """Return the cuts of a policy's cost."""
        return cost_cuts(self.given, policy)

    def details(self, policy: Policy, mean: PointMean) -> Point:
        """Return the parties' lots and costs, as a `mean` over some inputs."""
        details = self.mean_details(policy, mean)
        if "price_above_list" in details:  # a yes or a no, which no mean should turn into a number
            details["price_above_list"] = details["price_above_list"] > 0
        return details

    def fuzzy_details(self, policy: Policy) -> NoReturn:
        """Refuse, with the reason."""
        raise InputError(
            "MultiBuyer has no fuzzy_details, since its buyers share their inputs; compute one "
            "from the policy, as in model.demand * cycle_time / deliveries."
        )

    def optimality(self, policy: Policy, criterion: Criterion, held: tuple[str, ...]) -> NoReturn:
        """Refuse, with the reason."""
        raise InputError(
            "optimality cannot judge MultiBuyer, whose parties may agree on a policy that is not "
            "the cheapest; see proven_optimal."
        )

    def refuse_excess(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> None:
        """Refuse a criterion that has no meaning in the scenario, or would take hours."""
        if self.scenario == "integrated":
            fuzzy_choice.refuse_large_search(self.given, criterion)
        elif not criterion.agreed:
            meaningful = ", ".join(each.name for each in self.criteria())
            raise InputError(
                f"criterion is {criterion.name!r}, but the scenario {self.scenario!r} is an "
                f"agreement made on one set of numbers; choose one of {meaningful}, or the "
                "scenario 'integrated'."
            )

    def criteria(self) -> Sequence[Criterion]:
        """Return all criteria for "integrated", and those that sum up each input for the rest."""
        return [each for each in CRITERIA.values() if self.scenario == "integrated" or each.agreed]

    def worst_regrets(self, policies: Mapping[str, Mapping[str, Any]]) -> dict[str, Array] | None:
        """Return each named policy's worst regret, where the parties minimise the cost."""
        if self.scenario != "integrated":
            return None
        self.refuse_excess(MINIMAX_REGRET, {})
        checked = {title: self._checked(policy) for title, policy in policies.items()}
        problem = as_one_item(self.given, next(iter(checked.values())))
        named = {title: by_name(policy) for title, policy in checked.items()}
        with np.errstate(all="ignore"):
            worst = regret.worst_regrets(problem, named)
        return {title: value.reshape(()) for title, value in worst.items()}

    def axes(self) -> Mapping[str, Range]:
        """Return the cycle time; the other decisions have an entry per buyer."""
        return {"cycle_time": self.decisions["cycle_time"].range()}

    def profile(self, policies: Policy, measure: Measure) -> Profile:
        """Price an array of cycle times, at the same deliveries and prices."""
        cuts = cost_cuts(self.given, policies)
        with np.errstate(all="ignore"):
            return Profile(self._cost(policies, measure), *cuts.ends(np.zeros(())))

    def stock(self, policy: Mapping[str, Any], time: Array) -> dict[str, Array]:
        """Return the vendor's and the buyers' stock over `time`."""
        x = costs.complete(self.given.likely())
        return costs.stock_by_place(x, policy["cycle_time"], policy["deliveries"], time)

    def _checked(self, values: Mapping[str, ArrayLike]) -> Policy:
        """Return decisions as arrays with an entry per buyer, and the cycle time with one."""
        refuse_unknown("decision", values, self.decisions, KeywordError)
        refuse_misaligned(values)
        policy = {}
        for name, given in values.items():
            value = as_array(name, given)
            shape = () if name == "cycle_time" else (np.size(self.given.modes["demand"]),)
            require_shape(name, value, shape)
            self.decisions[name].check(name, value)
            policy[name] = np.broadcast_to(value, shape or 1)
        return policy

    def _agreed(self, criterion: Criterion) -> Inputs:
        """Return each input as the one number that the criterion makes of it, or its mode."""
        values = criterion.agreed(self.given) if criterion.agreed else self.given.modes
        return costs.complete(self.given.at(values))

    def _cost(self, policy: Policy, measure: Measure) -> Array:
        if not isinstance(measure, PointMean):
            return measure.of(cost_cuts(self.given, policy))

        def at_point(point: Point) -> Point:
            terms = costs.chain_terms(costs.complete(self.given.at(point)), policy["prices"])
            return {
                "cost": terms.cost(policy["cycle_time"][..., None], policy["deliveries"])[..., 0]
            }

        return np.asarray(measure.over(self.given, at_point)["cost"])


def require_shape(name: str, value: Array, shape: tuple[int, ...]) -> None:
    """Refuse a value that is neither one number nor has this `shape`."""
    if np.shape(value) not in ((), shape):
        each = f"a list with an entry per buyer (demand has {shape[0]}), or " if shape else ""
        raise InputError(f"{name} is {short(value)}; give {each}one value for the whole chain.")


def _choice(cycle_time: Array, deliveries: Array, prices: Array, proven: bool) -> Choice:
    policy = {"cycle_time": cycle_time.reshape(()), "deliveries": deliveries.ravel()}
    return Choice(policy | {"prices": prices}, proven)
