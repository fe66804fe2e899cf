"""One manufacturer and one retailer who plan together (Mittal, Nagaraju and Narayanan)."""

from collections.abc import Collection, Mapping
from typing import ClassVar

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.fields import described
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.space import Decision, Integer, Positive
from fuzzyinv.fuzzy.number import Value
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.models.counts import best_count
from fuzzyinv.models.domain import require_holding_rates, require_positive


class TwoEchelon(Model):
    """A manufacturer makes a batch at once, and ships it to a retailer in equal lots.

    The policy is `order_quantity` (q_R, the lot) and `shipments` (λ, the lots in a batch). The
    yearly cost is the paper's eq. 4::

        (D/q_R)·(A_R + A_m/λ) + (q_R·I/2)·(C_R + (λ − 1)·C_m)

    The details are `batch_size` (q_m = λ·q_R), `cycle_time` (q_R/D), `retailer_cost` (eq. 1) and
    `manufacturer_cost` (eq. 3).

    Notes
    -----
    With r = A_m·(C_R − C_m)/(A_R·C_m), one more shipment costs no more exactly when
    λ·(λ + 1) ≤ r. That gives the optimal λ for any inputs, including C_R ≤ C_m, where the
    paper's eq. 12 gives zero or no real value. A tie goes to the larger λ, as in its Table 2.

    Examples
    --------
    The crisp column of the paper's Table 1:

    >>> TwoEchelon(
    ...     demand=5000,
    ...     holding_rate=0.18,
    ...     retailer_order_cost=150,
    ...     manufacturer_setup_cost=450,
    ...     retailer_unit_cost=140,
    ...     manufacturer_unit_cost=100,
    ... ).solve()
    Solution(order_quantity=487.95004, shipments=1, cost=12296.341, proven_optimal=True)
    """

    demand: Value = described("D", "units per year")
    holding_rate: Value = described(
        "I", "fraction of the stock's value per year", remark="Give 0.18 for 18%."
    )
    retailer_order_cost: Value = described("A_R", "money per order")
    manufacturer_setup_cost: Value = described(
        "A_m", "money per batch", remark="It may be zero; every other input must be above zero."
    )
    retailer_unit_cost: Value = described(
        "C_R", "money per unit", "the stock's value at the retailer"
    )
    manufacturer_unit_cost: Value = described(
        "C_m", "money per unit", "the stock's value at the manufacturer"
    )

    _trends: ClassVar[Mapping[str, Trend]] = {
        "demand": "rises",
        "holding_rate": "rises",
        "retailer_order_cost": "rises",
        "manufacturer_setup_cost": "rises",
        "retailer_unit_cost": "rises",
        "manufacturer_unit_cost": "rises",
    }
    _affine: ClassVar[Collection[str]] = tuple(_trends)

    def decisions(self, x: Inputs) -> dict[str, Decision]:
        """Return the retailer's order quantity and the shipments per batch."""
        return {"order_quantity": Positive(), "shipments": Integer(1, np.inf)}

    def cost(self, policy: Policy, x: Inputs) -> Array:
        """Return the yearly cost of both parties (eq. 4)."""
        retailer, manufacturer = self._parties(policy, x)
        return retailer + manufacturer

    def _parties(self, policy: Policy, x: Inputs) -> tuple[Array, Array]:
        terms, quantity, shipments = self._terms(x), policy["order_quantity"], policy["shipments"]
        # The first lot leaves at once, so on average the manufacturer holds (λ − 1)/2 lots.
        held = (shipments - 1) * quantity / 2
        return (
            terms["ordering"] / quantity + terms["retailer_holding"] * quantity / 2,
            terms["setup"] / (shipments * quantity) + terms["manufacturer_holding"] * held,
        )

    def _check(self, lowest: Inputs, highest: Inputs) -> None:
        require_positive(lowest, highest, zero_allowed=("manufacturer_setup_cost",))
        require_holding_rates(lowest, highest)

    def _terms(self, x: Inputs) -> dict[str, Array]:
        return {
            "ordering": x.demand * x.retailer_order_cost,
            "setup": x.demand * x.manufacturer_setup_cost,
            "retailer_holding": x.holding_rate * x.retailer_unit_cost,
            "manufacturer_holding": x.holding_rate * x.manufacturer_unit_cost,
        }

    def _optimum(self, terms: Mapping[str, Array], pins: Policy) -> Policy:
        ordering, setup = terms["ordering"], terms["setup"]
        retailer, manufacturer = terms["retailer_holding"], terms["manufacturer_holding"]
        if "order_quantity" in pins:
            ratio = 2 * setup / (manufacturer * pins["order_quantity"] ** 2)
        else:
            ratio = setup / ordering * (retailer - manufacturer) / manufacturer
        shipments = pins.get("shipments", best_count(ratio))
        holding = retailer + (shipments - 1) * manufacturer
        quantity = np.sqrt(2 * (ordering + setup / shipments) / holding)  # eq. 7
        return {"order_quantity": quantity, "shipments": shipments}

    def _details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        retailer, manufacturer = self._parties(policy, x)
        return {
            "batch_size": policy["shipments"] * policy["order_quantity"],
            "cycle_time": policy["order_quantity"] / x.demand,
            "retailer_cost": retailer,
            "manufacturer_cost": manufacturer,
        }

    def _stock(self, policy: Policy, x: Inputs, time: Array) -> dict[str, Array]:
        quantity, shipments = policy["order_quantity"], policy["shipments"]
        lots, sold = np.divmod(x.demand * time, quantity)
        return {
            "retailer": quantity - sold,
            "manufacturer": quantity * (shipments - 1 - lots % shipments),
        }
