"""The economic order quantity, with optional backorders and a finite production rate."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, InputError, KeywordError, require
from fuzzyinv.decisions.fields import about, described
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.space import Decision, Positive, Real
from fuzzyinv.fuzzy.number import FuzzyNumber, Value
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.models.counts import best_count
from fuzzyinv.models.domain import require_holding_rates, require_positive

_LOT_RULES = ("min_order", "pack_size", "max_order")
HOLDING_FACTORS = ("unit_cost", "holding_rate")  # their product stands in for holding_cost


class EOQ(Model):
    """One item, ordered or made in equal lots to meet a steady demand.

    The policy is `order_quantity` (Q) and, with backorders, `backorder_fraction` (f, the share
    of demand that waits). With ρ = 1 − D/P, the cost per unit of time is::

        K·D/Q + ρ·Q·(h·(1 − f)² + b·f²)/2

    It is least at f = h/(h + b) and Q = sqrt(2·K·D/(ρ·h·(1 − f))). The details are `cycle_time`,
    `max_stock` and, with backorders, `max_backorder`.

    Notes
    -----
    Every other input must be above zero. With a production rate, more demand can *lower* the
    cost, as less stock builds up. Where that may happen, and demand is not the only fuzzy input,
    the policy comes from a search and `proven_optimal` is false.

    Examples
    --------
    >>> EOQ(demand=1300, order_cost=8, holding_cost=0.225).solve()
    Solution(order_quantity=304.04678, cost=68.410526, proven_optimal=True)
    >>> EOQ(demand=1200, order_cost=50, unit_cost=80, holding_rate=0.25, max_order=60).solve()
    Solution(order_quantity=60, cost=1600, proven_optimal=True)
    """

    demand: Value = described("D", "units per unit of time")
    order_cost: Value = described("K", "money per order")
    holding_cost: Value | None = described(
        "h",
        "money per unit held per unit of time",
        remark="Give it, or else `unit_cost` and `holding_rate`, which make h = c·i.",
        default=None,
    )
    unit_cost: Value | None = described(
        "c",
        "money per unit",
        remark="It only values the stock; the purchases are no part of the cost.",
        default=None,
    )
    holding_rate: Value | None = described(
        "i", "fraction of the unit cost per unit of time", remark="Give 0.25 for 25%.", default=None
    )
    backorder_cost: Value | None = described(
        "b",
        "money per unit short per unit of time",
        remark="Without it, shortages are not allowed.",
        default=None,
    )
    production_rate: Value | None = described(
        "P",
        "units per unit of time",
        remark="It must exceed every possible demand. Without it, a lot arrives at once.",
        default=None,
    )
    pack_size: ArrayLike | None = described(
        "",
        "units per pack",
        remark="Q is then the best whole number of packs, which may not be the nearest.",
        default=None,
    )
    min_order: ArrayLike | None = described(
        "", "units", "the least order allowed", remark="It may be zero.", default=None
    )
    max_order: ArrayLike | None = described("", "units", "the largest order allowed", default=None)

    _affine: ClassVar[Collection[str]] = (
        "demand",
        "order_cost",
        "holding_cost",
        *HOLDING_FACTORS,
        "backorder_cost",
    )

    @property
    def _trends(self) -> Mapping[str, Trend]:  # type: ignore[override]
        rising: dict[str, Trend] = dict.fromkeys([*self._affine, "production_rate"], "rises")
        return rising if self.production_rate is None else rising | {"demand": "ends"}

    def decisions(self, x: Inputs) -> dict[str, Decision]:
        """Return the order quantity and, with backorders, the fraction backordered."""
        quantity = Positive(x.min_order, x.pack_size, x.max_order)
        if x.backorder_cost is None:
            return {"order_quantity": quantity}
        return {"order_quantity": quantity, "backorder_fraction": Real(0, 1)}

    def cost(self, policy: Policy, x: Inputs) -> Array:
        """Return the cost of ordering, holding and backorders per unit of time."""
        terms, quantity = self._terms(x), policy["order_quantity"]
        carrying = _carrying(terms, policy.get("backorder_fraction"))
        return terms["ordering"] / quantity + 0.5 * carrying * quantity

    def _check(self, lowest: Inputs, highest: Inputs) -> None:
        _check_holding(self)
        for name in _LOT_RULES:
            if isinstance(getattr(self, name), FuzzyNumber):
                raise InputError(f"{name} is fuzzy, but it is a rule, not a guess; give one value.")
        require_positive(lowest, highest, zero_allowed=("min_order",))
        require_holding_rates(lowest, highest)
        if (most := lowest.max_order) is not None:
            least = np.asarray(Positive(lowest.min_order, lowest.pack_size).low)
            problem = "is {}, but min_order and pack_size allow no order below {}; raise it."
            require(least <= most * (1 + 1e-12), "max_order", problem, most, least)
        if (rate := lowest.production_rate) is not None:
            problem = (
                "reaches {} while production_rate can be {}; "
                "production must outpace every possible demand."
            )
            require(highest.demand < rate, "demand", problem, highest.demand, rate)

    def _terms(self, x: Inputs) -> dict[str, Array]:
        terms = {"holding": _holding(x)}
        if x.backorder_cost is not None:
            terms["waiting"] = x.backorder_cost
        if x.production_rate is not None:
            build_up = _build_up(x.demand, x.production_rate)
            terms = {name: build_up * rate for name, rate in terms.items()}
        terms["ordering"] = x.order_cost * x.demand
        return terms | {name: rule for name in _LOT_RULES if (rule := getattr(x, name)) is not None}

    def _optimum(self, terms: Mapping[str, Array], pins: Policy) -> Policy:
        policy = {}
        if "waiting" in terms:
            best = terms["holding"] / (terms["holding"] + terms["waiting"])
            policy["backorder_fraction"] = pins.get("backorder_fraction", best)
        carrying = _carrying(terms, policy.get("backorder_fraction"))
        quantity = np.sqrt(2 * terms["ordering"] / carrying)
        # The cost is convex in Q, and the best f does not depend on Q.
        least, pack, most = (terms.get(name) for name in _LOT_RULES)
        if pack is not None:
            quantity = pack * best_count((quantity / pack) ** 2)
        if least is not None or most is not None:
            allowed = Positive(least, pack, most)
            quantity = np.clip(quantity, allowed.low, allowed.high)
        return {"order_quantity": quantity, **policy}

    def _averages_exactly(self, problem: Problem) -> Any:
        lowest, highest = problem.extremes()
        if lowest.production_rate is None:
            return True
        # The cost's slope in demand is K/Q − Q·(h·(1 − f)² + b·f²)/(2P). It is enough that
        # this is positive for every policy that might be optimal.
        quantity, fractions = _largest_optimum(lowest, highest, problem.pins)
        holding = quantity * _dearest(highest, fractions) / (2 * lowest.production_rate)
        # With one fuzzy input, the two ends of its cut are averaged whichever costs more.
        alone = ~problem.varies(*self._trends.keys() - {"demand"})
        return alone | ~problem.varies("demand") | (lowest.order_cost / quantity >= holding)

    def _details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        swing = _build_up(x.demand, x.production_rate) * policy["order_quantity"]
        details = {"cycle_time": policy["order_quantity"] / x.demand, "max_stock": swing}
        if (fraction := policy.get("backorder_fraction")) is not None:
            details |= {"max_stock": swing * (1 - fraction), "max_backorder": swing * fraction}
        return details

    def _stock(self, policy: Policy, x: Inputs, time: Array) -> dict[str, Array]:
        details = self._details(policy, x)
        elapsed = time % details["cycle_time"]
        level = x.demand * (details["cycle_time"] - elapsed)
        if x.production_rate is not None:
            level = np.minimum(level, (x.production_rate - x.demand) * elapsed)
        return {"stock": level - details.get("max_backorder", 0)}


def takes_holding_factors(kind: type[Model]) -> bool:
    """Say whether a model has the EOQ's `HOLDING_FACTORS`, and not inputs of its own so named."""
    factors = {about(field) for field in fields(EOQ) if field.name in HOLDING_FACTORS}
    return factors <= set(map(about, fields(kind)))


def _check_holding(model: EOQ) -> None:
    """Refuse a holding cost that is missing, or given in two ways."""
    given = [name for name in HOLDING_FACTORS if getattr(model, name) is not None]
    if model.holding_cost is None and len(given) < len(HOLDING_FACTORS):
        raise KeywordError(
            f"{type(model).__name__} needs a value for holding_cost, or for both unit_cost and "
            "holding_rate."
        )
    if model.holding_cost is not None and given and takes_holding_factors(type(model)):
        raise InputError(
            f"{given[0]} would go unused beside holding_cost; give holding_cost alone, or "
            "unit_cost and holding_rate in its place."
        )


def _holding(x: Inputs) -> Array:
    """Return h."""
    cost: Array = x.unit_cost * x.holding_rate if x.holding_cost is None else x.holding_cost
    return cost


def _build_up(demand: Array, production_rate: Array | None) -> Array:
    """Return ρ, the share of a lot that is not sold while it is being made."""
    return np.ones(()) if production_rate is None else (production_rate - demand) / production_rate


def _carrying(terms: Mapping[str, Array], fraction: Array | None) -> Array:
    """Return holding·(1 − f)² + waiting·f²."""
    if fraction is None:
        return terms["holding"]
    return terms["holding"] * (1 - fraction) ** 2 + terms["waiting"] * fraction**2


def _largest_optimum(lowest: Inputs, highest: Inputs, pins: Policy) -> tuple[Array, Any]:
    """Return the most that the optimal Q can be for any possible inputs, and the range of f.

    Outside these bounds, a step towards them is cheaper whatever the inputs prove to be.
    """
    fractions: Any = (0.0, 0.0)
    cheapest = _holding(lowest)
    if lowest.backorder_cost is not None:
        fractions = tuple(
            pins.get("backorder_fraction", _holding(h) / (_holding(h) + b.backorder_cost))
            for h, b in ((lowest, highest), (highest, lowest))
        )
        cheapest = 1 / (1 / cheapest + 1 / lowest.backorder_cost)
    carrying = _build_up(highest.demand, lowest.production_rate) * cheapest
    quantity = np.sqrt(2 * highest.order_cost * highest.demand / carrying)
    least, pack = (0 if (rule := getattr(lowest, k)) is None else rule for k in _LOT_RULES[:2])
    return pins.get("order_quantity", np.maximum(quantity, least) + pack), fractions


def _dearest(highest: Inputs, fractions: Any) -> Array:
    """Return the most that h·(1 − f)² + b·f² can be, with f between two `fractions`."""
    terms = {"holding": _holding(highest), "waiting": highest.backorder_cost}
    if highest.backorder_cost is None:
        return _carrying(terms, None)
    return np.maximum(_carrying(terms, fractions[0]), _carrying(terms, fractions[1]))
