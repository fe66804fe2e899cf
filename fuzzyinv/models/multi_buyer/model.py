"""The model's inputs, its domain and its details."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, InputError, refuse_unknown, require
from fuzzyinv.decisions import marks
from fuzzyinv.decisions.fields import described, quantities
from fuzzyinv.decisions.inputs import Inputs, Policy, inputs_of
from fuzzyinv.decisions.model import Model, has_profit
from fuzzyinv.decisions.planner import Planner
from fuzzyinv.decisions.space import Decision, Integer, Positive
from fuzzyinv.fuzzy.number import Value
from fuzzyinv.models.domain import require_holding_rates, require_positive
from fuzzyinv.models.multi_buyer import costs
from fuzzyinv.models.multi_buyer.discount import Bargain
from fuzzyinv.models.multi_buyer.planner import ChainPlanner, require_shape

_SCENARIOS = ("independent", "integrated", "discount")
MOST_BUYERS = 5000


class MultiBuyer(Model):
    """A vendor makes one run a cycle, and sends each buyer its demand in equal lots.

    This is one chain: `demand` has an entry per buyer, each other input of the buyers has one too
    or is one value for all, and the cost is one number. The policy is `cycle_time` (T, in years),
    `deliveries` (n_j, in a cycle) and `prices` (P_j). With D = Σd_j, ρ = D/R and h = U_c·FC_v,
    the chain's yearly cost is the sum of the paper's eqs. 2 and 5::

        (C_v + Σ(OC_bj + C_vb)·n_j)/T + T·Σ d_j·(h·((n_j − 1)(1 − ρ) + ρ) + P_j·FC_bj)/(2·n_j)

    The details are `order_quantities` (eq. 3), `vendor_cost` (eq. 5) and `buyer_costs` (eq. 1).
    In "discount" there are also `saving`, over "independent", and `price_above_list`.

    Notes
    -----
    Each scenario is solved by branch and bound. That of "independent", on which "discount" rests,
    grows quickly: beyond about six buyers it returns the best that it found, and `proven_optimal`
    is false.

    With fuzzy inputs, every criterion has its usual meaning in "integrated". The other scenarios
    are agreements made on one set of numbers: as in the paper, each input's signed distance (or
    centroid, graded mean or mode). `proven_optimal` then refers to that crisp problem.

    A pin of `deliveries` or `prices` has an entry per buyer, or one value for all. Pinned prices
    leave "discount" no way to share the saving, so it just minimises the cost. `evaluate` prices
    one policy; without `prices`, they are those that the scenario would set.

    Examples
    --------
    Scenario 2 of the paper's Table 1:

    >>> chain = MultiBuyer(
    ...     demand=[250, 500],
    ...     production_rate=12000,
    ...     buyer_order_cost=100,
    ...     buyer_holding_rate=0.2,
    ...     price=25,
    ...     vendor_setup_cost=2000,
    ...     vendor_order_cost=100,
    ...     vendor_holding_rate=0.2,
    ...     vendor_unit_cost=20,
    ...     scenario="integrated",
    ... )
    >>> best = chain.solve()
    >>> best.policy["deliveries"].tolist(), round(best.cost)
    ([1, 2], 4304)
    """

    demand: Value = described("d_j", "units per year", "each buyer's demand")
    production_rate: Value = described(
        "R", "units per year", "the vendor's output", remark="It must exceed the total demand."
    )
    buyer_order_cost: Value = described("OC_bj", "money per order")
    buyer_holding_rate: Value = described("FC_bj", "fraction of the price per year")
    price: ArrayLike = described(
        "p_j", "money per unit", "a buyer's list price", remark="It cannot be fuzzy."
    )
    vendor_setup_cost: Value = described("C_v", "money per run", remark="It may be zero.")
    vendor_order_cost: Value = described(
        "C_vb", "money per order of any buyer", remark="It may be zero."
    )
    vendor_holding_rate: Value = described("FC_v", "fraction of the stock's value per year")
    vendor_unit_cost: Value = described("U_c", "money per unit", "the stock's value at the vendor")
    buyer_share: ArrayLike | None = described(
        "Rs_bj",
        "fraction of the saving",
        remark="By default it is equal for all parties. It may be zero but not fuzzy, and only "
        '"discount" has a saving to share.',
        default=None,
    )
    scenario: Literal["independent", "integrated", "discount"] = described(
        "",
        "",
        "who decides",
        remark='In "independent" the vendor picks the deliveries that suit it, and the buyers '
        "reply with their best cycle; nobody minimises the chain's cost. "
        '"integrated" minimises it at list prices. "discount" minimises it with the prices that '
        "give each buyer its share of the saving (eqs. 22 to 25).",
        default="discount",
    )

    def decisions(self, x: Inputs) -> dict[str, Decision]:
        """Return the vendor's cycle time, and each buyer's deliveries and price."""
        return {"cycle_time": Positive(), "deliveries": Integer(1, np.inf), "prices": Positive()}

    def cost(self, policy: Policy, x: Inputs) -> Array:
        """Return the chain's yearly cost. The buyers run along the last axis of the arrays."""
        terms = costs.chain_terms(costs.complete(x), np.asarray(policy["prices"]))
        cycle_time = np.asarray(policy["cycle_time"])[..., None]
        return terms.cost(cycle_time, np.asarray(policy["deliveries"]))[..., 0]

    def _planner(self) -> Planner:
        given = inputs_of(self)
        return ChainPlanner(given, self.decisions(given.likely()), self._all_details, self.scenario)

    def _check(self, lowest: Inputs, highest: Inputs) -> None:
        if type(self).cost is not MultiBuyer.cost or has_profit(type(self)):
            raise InputError("MultiBuyer cannot solve another objective; subclass Model instead.")
        if marks.marked(self, marks.constraint):
            raise InputError("MultiBuyer cannot keep a further constraint; subclass Model instead.")
        refuse_unknown("scenario", [self.scenario], _SCENARIOS)
        if np.ndim(lowest.demand) > 1 or np.size(lowest.demand) > MOST_BUYERS:
            raise InputError(
                f"demand has shape {np.shape(lowest.demand)}; give one list with an entry per "
                f"buyer, for at most {MOST_BUYERS:,} buyers."
            )
        for name in quantities(MultiBuyer):
            shape = (np.size(lowest.demand),) if name in costs.PER_BUYER else ()
            require_shape(name, getattr(lowest, name), shape)
        free = ("vendor_setup_cost", "vendor_order_cost", "buyer_share")
        require_positive(lowest, highest, zero_allowed=free)
        require_holding_rates(lowest, highest)
        for name in ("price", "buyer_share"):
            low, high = getattr(lowest, name), getattr(highest, name)
            cure = "spans {} to {}, but it is a term of the contract; give a crisp number."
            require(low == high, name, cure, low, high)
        rate, demand = lowest.production_rate, np.sum(highest.demand)
        cure = "can be {}, and the buyers' total demand {}; give a rate above the total demand."
        require(rate > demand, "production_rate", cure, rate, demand)
        shares = costs.complete(lowest).buyer_share.sum()
        cure = "sums to {} over the buyers; give shares that sum to at most 1."
        require(shares <= 1 + 1e-12, "buyer_share", cure, shares)

    def _details(self, policy: Policy, x: Inputs) -> dict[str, Array]:
        x, cycle_time, deliveries = costs.complete(x), policy["cycle_time"], policy["deliveries"]
        vendor, buyers = costs.parties(x, cycle_time, deliveries, policy["prices"])
        details = {
            "order_quantities": x.demand * cycle_time / deliveries,
            "vendor_cost": vendor[0],
            "buyer_costs": buyers,
        }
        if self.scenario == "discount":
            with np.errstate(all="ignore"):
                details["saving"] = Bargain(x).cost[0] - self.cost(policy, x)
            details["price_above_list"] = (policy["prices"] > x.price * (1 + 1e-9)).any()
        return details
