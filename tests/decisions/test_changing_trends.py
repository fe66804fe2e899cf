"""Models in which the policy decides whether a fuzzy input raises the cost, lowers it or idles."""

from types import SimpleNamespace

import numpy as np
import pytest
from brute_force import policy_grid, scores

import fuzzyinv as fi

T = fi.Triangular
LOTS = np.geomspace(20, 2000, 80)


def around(random, likely, spread):
    below, above = random.uniform(0.2, 1, 2) * spread
    return T(likely * (1 - below), likely, likely * (1 + above))


def lot_cost(policy, x):
    return 40 * x.demand / policy["lot"] + policy["lot"]


class Spot(fi.Model):
    """A share of the output is sold at the spot price, and the rest under a contract."""

    demand: fi.Value
    spot: fi.Value

    def decisions(self, x):
        return {"lot": fi.Real(20, 2000), "share": fi.Real(0, 1, limits="both")}

    def cost(self, policy, x):
        price = 20 + policy["share"] * (x.spot - 20)
        return 40_000 + lot_cost(policy, x) - (price - 10) * x.demand


def spot(random):
    model = Spot(demand=around(random, 1000, 0.4), spot=around(random, random.uniform(19, 20), 0.4))
    return model, policy_grid(lot=LOTS, share=np.linspace(0, 1, 5))


class Markets(fi.Model):
    """Each market has a price of its own, and suits another lot."""

    demand: fi.Value
    price_1: fi.Value
    price_2: fi.Value
    price_3: fi.Value

    def decisions(self, x):
        return {"lot": fi.Real(20, 2000), "market": fi.Integer(0, 3, limits="both")}

    def cost(self, policy, x):
        market = policy["market"].astype(int)
        price = np.choose(market, [20, x.price_1, x.price_2, x.price_3])
        holding = np.choose(market, [1, 0.1, 6, 2]) * policy["lot"]
        return 40_000 + (40 / policy["lot"] + 10 - price) * x.demand + holding


def markets(random):
    prices = {f"price_{k}": around(random, random.uniform(18, 20), 0.5) for k in (1, 2, 3)}
    model = Markets(demand=around(random, 1000, 0.4), **prices)
    return model, policy_grid(lot=LOTS, market=np.arange(4.0))


class CapAndTrade(fi.Model):
    """Permits are bought above the cap, and sold below it."""

    demand: fi.Value
    permit: fi.Value
    cap: fi.Value

    def decisions(self, x):
        return {"lot": fi.Real(20, 2000)}

    def cost(self, policy, x):
        emitted = 400 * x.demand / policy["lot"] + 0.2 * policy["lot"]
        return 5000 + lot_cost(policy, x) + x.permit * (emitted - x.cap)


def cap_and_trade(random):
    permit, cap = around(random, 0.5, 0.9) ** 2, random.uniform(900, 1700)
    model = CapAndTrade(demand=around(random, 1000, 0.05), permit=permit, cap=cap)
    return model, policy_grid(lot=LOTS)


class ToStock(fi.Model):
    """Made to order, the cost falls with demand. Made to stock, it turns at the stock."""

    demand: fi.Value
    salvage: fi.Value
    fee: fi.Value

    def decisions(self, x):
        return {"stock": fi.Real(0, 300, limits="both"), "stocks": fi.Integer(0, 1)}

    def cost(self, policy, x):
        stock = policy["stock"]
        left, short = np.maximum(stock - x.demand, 0), np.maximum(x.demand - stock, 0)
        stocked = x.fee + (12 - x.salvage) * left + 6 * short - 5 * x.demand
        return 3000 + np.where(policy["stocks"] == 1, stocked, stock - 3 * x.demand)


def to_stock(random):
    demand, fee = around(random, 100, 0.7), random.uniform(0, 300)
    model = ToStock(demand=demand, salvage=around(random, 6, 0.9), fee=fee)
    return model, policy_grid(stock=np.linspace(0, 300, 76), stocks=[0.0, 1.0])


FAMILIES = [spot, markets, cap_and_trade, to_stock]
CRITERIA = [("signed_distance", None), ("centroid", None), ("credibility", 0.3)]


def assert_as_good_as_the_grid(model, grid, criterion, confidence):
    best = model.solve(criterion, confidence=confidence).policy
    policies = {name: np.append(value, grid[name]) for name, value in best.items()}
    # Only the kink of `ToStock` needs more than the corners, and a grid finds it only roughly.
    points, share = (61, 1e-3) if isinstance(model, ToStock) else (2, 1e-6)
    score = scores(model, criterion, policies, points, confidence)
    assert score[0] <= score.min() * (1 + share)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("criterion", "confidence"), CRITERIA)
def test_no_policy_of_a_grid_does_better(family, criterion, confidence):
    for seed in range(4):
        assert_as_good_as_the_grid(*family(np.random.default_rng(seed)), criterion, confidence)


class RoadOrRail(fi.Model):
    """Rail is cheaper, if it is possible enough that the wagons have room for the lot."""

    demand: fi.Value = 1000
    taken: fi.Value = T(100, 400, 450)

    def decisions(self, x):
        return {"lot": fi.Real(150, 2000, limits="low"), "rail": fi.Integer(0, 1)}

    @fi.constraint(possibility=0.6)
    def fits(self, policy, x):
        return 500 - policy["rail"] * x.taken - policy["lot"]

    def cost(self, policy, x):
        return lot_cost(policy, x) + (2 - policy["rail"]) * x.demand


def test_a_constraint_whose_input_idles_at_the_likely_optimum():
    best = RoadOrRail().solve()  # there may be room for 220, and the best lot is 200
    assert (best.policy, best.cost) == ({"lot": pytest.approx(200), "rail": 1}, pytest.approx(1400))


def test_that_constraint_under_the_least_regret():
    model = RoadOrRail(demand=T(900, 1000, 1100))
    assert model.solve("minimax_regret").policy["rail"] == 1


def test_the_slope_towards_policies_for_which_an_input_wakes():
    model = Spot(demand=T(700, 1000, 1400), spot=T(17, 19.5, 26))
    at_0, beside = (model.evaluate(lot=200, share=share) for share in (0, 1e-3))
    evidence = at_0.optimality()
    assert evidence.slopes["share"] == pytest.approx((beside.cost - at_0.cost) / 1e-3, rel=1e-4)
    assert evidence.verdict == "not stationary"


class Contracts(fi.Model):
    """What the contracts leave short is bought at the spot price, and any surplus is sold at it."""

    spot: fi.Value = T(6.2, 9, 14.5)
    need: fi.Value = 305

    def decisions(self, x):
        return {name: fi.Real(0, 200, limits="high") for name in "ab"}

    def cost(self, policy, x):
        a, b = policy.values()
        return 4.5 * a + 5.4 * b + 0.0142 * (a**2 + b**2) + x.spot * (x.need - a - b)


@pytest.mark.parametrize("need", [280, 305, 310])
def test_an_optimist_sells_far_from_where_the_likely_optimum_buys(need):
    grid = policy_grid(a=np.linspace(0, 200, 41), b=np.linspace(0, 200, 41))
    assert_as_good_as_the_grid(Contracts(need=need), grid, "credibility", 0.15)


def test_a_possibility_whose_input_changes_sides():
    class Budgeted(Contracts):
        @fi.constraint(possibility=0.2)
        def budget(self, policy, x):
            return 39 - 2 * policy["a"] - (x.spot - 9) * (x.need - policy["a"] - policy["b"])

    grid = policy_grid(a=np.linspace(0, 200, 81), b=np.linspace(0, 200, 81))
    for need in range(200, 300, 20):
        model = Budgeted(need=need)
        ends = [SimpleNamespace(spot=end, need=need) for end in model.spot.cut(0.2)]
        is_possible = np.max([model.budget(grid, x) for x in ends], axis=0) >= 0
        costs = model.cost(grid, SimpleNamespace(spot=model.spot.signed_distance(), need=need))
        assert model.solve().cost <= costs[is_possible].min() + 1e-6


class Suppliers(fi.Model):
    spot: fi.Value = T(7.76, 9, 12.8)
    price: fi.Value = T(4.79, 6, 9.72)

    def decisions(self, x):
        return {name: fi.Real(0, 200, limits="high") for name in "abc"}

    def cost(self, policy, x):
        a, b, c = policy.values()
        bought = 5.88 * a + x.price * b + 6.78 * c + 0.01 * (a**2 + b**2 + c**2)
        charges = 257 * (a > 0) + 181 * (b > 0) + 273 * (c > 0)
        return charges + bought + x.spot * (400 - a - b - c)


def test_an_optimist_opens_every_supplier():
    grid = policy_grid(**dict.fromkeys("abc", np.linspace(0, 200, 11)))
    assert_as_good_as_the_grid(Suppliers(), grid, "credibility", 0.15)
