"""The inputs, the domain and the results of the two-warehouse model."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np

from fuzzyinv.checks import Array, require
from fuzzyinv.decisions.fields import described
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.space import Decision, Part, Positive
from fuzzyinv.fuzzy.number import Value
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.models.decay import lasting
from fuzzyinv.models.domain import require_positive
from fuzzyinv.models.two_warehouse.cycle import Cycle
from fuzzyinv.models.two_warehouse.optimum import best_cycle_time, best_stockout

_DEMAND = ("demand_scale", "price", "price_elasticity")
_RATES = ("rented_deterioration_rate", "owned_deterioration_rate")
_UNIT_COSTS = ("unit_cost", "rented_deterioration_cost", "owned_deterioration_cost")
# The costs that cannot be zero, and why.
_NEVER_FREE = {
    "order_cost": "with free orders a shorter cycle is always cheaper",
    "backorder_cost": "with free backorders a longer cycle is always cheaper",
    "rented_holding_cost": "with free storage the best stock may have no limit",
    "owned_holding_cost": "with free storage the best stock may have no limit",
}
_MOST_DEMAND = 1e100  # and the least is its inverse, which leaves room for products of terms


class TwoWarehouse(Model):
    """Decaying stock fills an owned warehouse, and any excess goes to a rented one.

    Demand is D = a·s^(−b). Rented stock is sold first and runs out at λ; owned stock runs out at
    γ; from then to the next delivery, all demand waits. The policy is `stockout_time` (γ, the
    moment at which stock runs out) and `cycle_time` (T). The cost per unit of time is Kaur and
    Kumar's eq. 11, with the backlog bought once and an owned warehouse that need not be full::

        P_c·D + [C_0 + k_r·H_r + k_0·H_0 + S_c·D·(T − γ)²/2]/T

    H is the area under a warehouse's stock, and k = h + α·(d + P_c) is its cost, decay included.

    The details are `rented_empty_time` (λ), `rented_stock` and `max_stock` (just after a
    delivery), `max_backorder`, `order_quantity` and `demand` (D).

    Notes
    -----
    The price, the demand scale and the order, backorder and holding costs must be above zero; the
    other inputs may be zero. The owned warehouse is filled first and sold last, even where the
    rented one is cheaper, so `proven_optimal` means the best of such policies. The cost can have
    two dips; the solver finds both.

    Examples
    --------
    The paper's example, whose optimum rents nothing:

    >>> best = TwoWarehouse(
    ...     order_cost=5000,
    ...     price=100,
    ...     demand_scale=50,
    ...     price_elasticity=0.05,
    ...     rented_deterioration_cost=48,
    ...     owned_deterioration_cost=50,
    ...     backorder_cost=50,
    ...     rented_holding_cost=50,
    ...     owned_holding_cost=35,
    ...     rented_deterioration_rate=0.1,
    ...     owned_deterioration_rate=0.2,
    ...     unit_cost=95,
    ...     capacity=100,
    ... ).solve()
    >>> round(best.cost, 2), round(best.details["max_stock"], 2), best.details["rented_stock"]
    (7171.26, 53.1, 0.0)
    """

    order_cost: Value = described("C_0", "money per order")
    price: Value = described(
        "s",
        "money per unit sold",
        remark="It only sets the demand; revenue is no part of the cost.",
    )
    demand_scale: Value = described("a", "units per unit of time", "the demand at a price of 1")
    price_elasticity: Value = described(
        "b", "a pure number", remark="With 0, the demand is `demand_scale` at any price."
    )
    rented_deterioration_cost: Value = described(
        "d_r", "money per unit that decays", "the loss on top of the purchase"
    )
    owned_deterioration_cost: Value = described(
        "d_0", "money per unit that decays", "the loss on top of the purchase"
    )
    backorder_cost: Value = described("S_c", "money per waiting unit per unit of time")
    rented_holding_cost: Value = described("h_r", "money per unit per unit of time")
    owned_holding_cost: Value = described("h_0", "money per unit per unit of time")
    rented_deterioration_rate: Value = described("α_r", "fraction of the stock per unit of time")
    owned_deterioration_rate: Value = described("α_0", "fraction of the stock per unit of time")
    unit_cost: Value = described("P_c", "money per unit bought")
    capacity: Value = described(
        "W", "units", "what the owned warehouse holds", remark="The rented one has no limit."
    )

    _affine: ClassVar[Collection[str]] = (*_NEVER_FREE, *_UNIT_COSTS)
    # More demand raises both stocks at every moment. The cost can turn in W and in α_0, since
    # they move stock from one warehouse to the other.
    _trends: ClassVar[Mapping[str, Trend]] = {
        **dict.fromkeys((*_affine, "demand_scale", "rented_deterioration_rate"), "rises"),
        "price": "falls",
        "price_elasticity": "ends",  # demand falls with it, or rises if the price is below 1
    }

    def decisions(self, x: Inputs) -> dict[str, Decision]:
        """Return the moment at which stock runs out, and the time between deliveries."""
        return {"stockout_time": Part("cycle_time"), "cycle_time": Positive()}

    def cost(self, policy: Policy, x: Inputs) -> Array:
        """Return the cost per unit of time, purchases included."""
        demand, cycle = _demand_and_cycle(x)
        running = cycle.cost(policy["stockout_time"], policy["cycle_time"])
        return np.asarray(demand * (x.unit_cost + running))

    def _check(self, lowest: Inputs, highest: Inputs) -> None:
        for name, reason in _NEVER_FREE.items():
            problem = f"must be above 0, and can be 0 here; {reason}."
            require(getattr(lowest, name) != 0, name, problem)
        optional = (*_RATES, *_UNIT_COSTS, "price_elasticity", "capacity")
        require_positive(lowest, highest, zero_allowed=optional)
        # Demand is least and greatest at these corners.
        for scale, price in ((lowest, highest), (highest, lowest)):
            for elasticity in (lowest.price_elasticity, highest.price_elasticity):
                with np.errstate(over="ignore"):
                    demand = scale.demand_scale * price.price**-elasticity
                require(
                    (demand >= 1 / _MOST_DEMAND) & (demand <= _MOST_DEMAND),
                    "price_elasticity",
                    "of {}, with price {} and demand_scale {}, gives a demand of {}; "
                    f"give values that keep it from {1 / _MOST_DEMAND:g} to {_MOST_DEMAND:g}.",
                    *(elasticity, price.price, scale.demand_scale, demand),
                )

    def _terms(self, x: Inputs) -> dict[str, Array]:
        return _demand_and_cycle(x)[1]._asdict()

    def _optimum(self, terms: Mapping[str, Array], pins: Policy) -> Policy:
        given = {**terms, **pins}
        given = dict(zip(given, np.broadcast_arrays(*given.values()), strict=True))
        cycle = Cycle(*(given[name] for name in Cycle._fields))
        stockout, cycle_time = given.get("stockout_time"), given.get("cycle_time")
        with np.errstate(all="ignore"):
            if stockout is None:
                stockout = best_stockout(cycle, cycle_time)
            if cycle_time is None:
                cycle_time = best_cycle_time(cycle, stockout)
        return {"stockout_time": stockout, "cycle_time": cycle_time}

    def _check_optimum(self, policy: Policy, x: Inputs) -> None:
        require(
            np.isfinite(policy["cycle_time"]),
            "stockout_time",
            "is {}, which needs more stock or a longer cycle than a float can hold; "
            "give an earlier time, or inputs in other units.",
            policy["stockout_time"],
        )

    def _averages_exactly(self, problem: Problem) -> Any:
        return ~problem.varies(*_DEMAND, *_RATES, "capacity")

    def _details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        demand, cycle = _demand_and_cycle(x)
        opening = self._stock(policy, x, np.zeros(()))
        stock = opening["owned"] + opening["rented"]
        backlog = demand * (policy["cycle_time"] - policy["stockout_time"])
        return {
            "rented_empty_time": cycle.phases(policy["stockout_time"])[0],
            "rented_stock": opening["rented"],
            "max_stock": stock,
            "max_backorder": backlog,
            "order_quantity": stock + backlog,
            "demand": demand,
        }

    def _stock(self, policy: Policy, x: Inputs, time: Array) -> dict[str, Array]:
        demand, cycle = _demand_and_cycle(x)
        time = time % policy["cycle_time"]
        left = policy["stockout_time"] - time
        rented_left = np.maximum(cycle.phases(policy["stockout_time"])[0] - time, 0)
        waiting = x.capacity * np.exp(-cycle.owned_rate * time)  # eq. 6
        selling = demand * lasting(cycle.owned_rate, left)  # eq. 7
        return {
            "owned": np.where(left < 0, demand * left, np.minimum(waiting, selling)),
            "rented": demand * lasting(cycle.rented_rate, rented_left),  # eq. 5
        }


def _demand_and_cycle(x: Inputs) -> tuple[Array, Cycle]:
    demand = x.demand_scale * x.price**-x.price_elasticity
    owned, rented = x.owned_deterioration_rate, x.rented_deterioration_rate
    return demand, Cycle(
        ordering=x.order_cost / demand,
        capacity=x.capacity / demand,
        owned_rate=owned,
        rented_rate=rented,
        owned_cost=x.owned_holding_cost + owned * (x.owned_deterioration_cost + x.unit_cost),
        rented_cost=x.rented_holding_cost + rented * (x.rented_deterioration_cost + x.unit_cost),
        backorder_cost=x.backorder_cost,
    )
