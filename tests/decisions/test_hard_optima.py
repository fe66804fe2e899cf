"""Optima at breaks, on constraints and among several dips, and cuts with a jump inside."""

from itertools import accumulate, product
from types import SimpleNamespace

import numpy as np
import pytest
from families import FAMILIES
from matplotlib.figure import Figure
from scipy.optimize import brentq
from support import OneSeason

import fuzzyinv as fi

T = fi.Triangular


@pytest.mark.parametrize("family", FAMILIES)
def test_no_candidate_beats_the_search(family):
    for seed in range(8):
        case = family(np.random.default_rng(seed))
        best, least = case.model().solve(), case.least()
        assert best.cost == pytest.approx(case.price(best.policy), rel=1e-12)
        assert best.cost <= least + 1e-9 * abs(least), seed


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("criterion", ["signed_distance", "graded_mean", "credibility"])
def test_a_cost_that_is_straight_in_a_fuzzy_demand_is_planned_for_one_demand(family, criterion):
    case = family(np.random.default_rng(100))
    demand = case.inputs["demand"] * T(0.7, 1, 1.5)
    is_profit = case.least() < 0
    decisive = {
        "signed_distance": demand.signed_distance(),
        "graded_mean": demand.graded_mean(),
        "credibility": demand.cut(0.2)[not is_profit],
    }
    crisp = case._replace(inputs={"demand": decisive[criterion]})
    policy, least = case.model(demand=demand).solve(criterion).policy, crisp.least()
    assert crisp.price(policy) <= least + 1e-8 * abs(least)


class Discounted(fi.Model):
    demand: fi.Value = 790
    threshold: fi.Value = 380

    def decisions(self, x):
        return {"lot": fi.Real(1, 1600), "short": fi.Real(0, 1)}

    def cost(self, policy, x):
        lot, short = policy["lot"], policy["short"]
        unit = np.where(lot >= x.threshold, 19.2, 20)
        carrying = 0.24 * unit * (1 - short) ** 2 + 28 * short**2
        return x.demand * (unit + 33 / lot) + carrying * lot / 2


@pytest.mark.parametrize("demand", [790, T(700, 790, 950)])
def test_a_policy_on_a_break_is_the_break(demand):
    thresholds = [380, 200, 333.5, 251]
    assert (
        Discounted(demand=demand, threshold=thresholds).solve().policy["lot"].tolist() == thresholds
    )


def test_a_whole_decision_with_a_kinked_cost():
    class WholeUnits(OneSeason):
        def decisions(self, x):
            return {"stock": fi.Integer(0, 500)}

    model = WholeUnits(demand=T(60, 100, 180))
    stocks = np.arange(60, 181)
    assert model.solve().policy["stock"] == stocks[model.evaluate(stock=stocks).cost.argmin()]


def test_the_lower_of_the_two_dips_of_a_production_lot():
    inputs = {"demand": T(5000, 6500, 8500), "order_cost": T(120, 140, 160)}
    model = fi.EOQ(**inputs, holding_cost=T(0.75, 1, 1.25), production_rate=12000)
    assert model.solve().cost <= model.evaluate(order_quantity=np.arange(1500, 2500, 20)).cost.min()


ORDERING, HOLDING = np.array([20, 20, 60]), np.array([0.15, 0.05, 0.1])


class ThreeItems(fi.Model):
    """Taha's three items in one store."""

    area: fi.Value

    def decisions(self, x):
        return {name: fi.Real(0.5, 40) for name in "abc"}

    def cost(self, policy, x):
        lots = zip(ORDERING, HOLDING, policy.values(), strict=True)
        return sum(ordering / lot + holding * lot for ordering, holding, lot in lots)


class Filled(ThreeItems):
    @fi.constraint(equal=True)
    def fills(self, policy, x):
        return x.area - sum(policy.values())


class Squeezed(ThreeItems):
    @fi.constraint
    def at_most(self, policy, x):
        return x.area - sum(policy.values())

    @fi.constraint
    def at_least(self, policy, x):
        return sum(policy.values()) - x.area


@pytest.mark.parametrize("kind", [Filled, Squeezed])
@pytest.mark.parametrize("area", [25, 70])
def test_an_equality_gives_lagranges_lots(kind, area):
    def lots(multiplier):
        return np.sqrt(ORDERING / (HOLDING + multiplier))

    expected = lots(brentq(lambda multiplier: lots(multiplier).sum() - area, -0.049, 9))
    assert list(kind(area=area).solve().policy.values()) == pytest.approx(expected, rel=1e-6)


def test_an_equality_with_a_fuzzy_input_is_refused_with_the_cure():
    with pytest.raises(fi.InputError, match=r"fuzzy input area.*state an inequality"):
        Filled(area=T(20, 25, 35)).solve()


def limited(margin):
    class Lot(fi.Model):
        shelf: fi.Value = 50

        def decisions(self, x):
            return {"lot": fi.Real(1, 1e5), "rented": fi.Integer(0, 1, limits="high")}

        @fi.constraint
        def allowed(self, policy, x):
            return margin(*policy.values(), x.shelf)

        def cost(self, policy, x):
            return 1e4 / policy["lot"] + policy["lot"] - policy["rented"]

    return Lot


@pytest.mark.parametrize(
    ("margin", "shelf"),
    [
        (lambda lot, rented, shelf: np.where(lot <= shelf, 1, 0), [2000] * 256 + [50]),
        (lambda lot, rented, shelf: np.where(lot <= shelf, 1, 0), T(90, 120, 130)),
        (lambda lot, rented, shelf: np.where((lot >= 300) & (lot <= 320), shelf, 0), [1, 2]),
        (lambda lot, rented, shelf: np.where((lot > 90) & (lot < 120), 0, 1), 50),
    ],
)
def test_a_constraint_that_says_no_by_a_zero_is_refused(margin, shelf):
    with pytest.raises(fi.InputError, match="0 means that it holds"):
        limited(margin)(shelf=shelf).solve()


@pytest.mark.parametrize(
    "margin",
    [
        lambda lot, rented, shelf: 1 - rented,
        lambda lot, rented, shelf: np.minimum(4 * shelf - lot, 0),
    ],
)
def test_a_true_margin_of_zero_holds(margin):
    assert limited(margin)().solve().policy == pytest.approx({"lot": 100, "rented": 1})


def under_a_budget(prices):
    """Return a model that lacks only its cost: a lot for each price, and one budget for all."""

    class Lots(fi.Model):
        budget: fi.Value

        def decisions(self, x):
            return {f"lot_{item}": fi.Real(1, 5000) for item in range(len(prices))}

        @fi.constraint
        def affordable(self, policy, x):
            return x.budget - sum(c * lot for c, lot in zip(prices, policy.values(), strict=True))

    return Lots


def test_twenty_lots_under_one_budget():
    random = np.random.default_rng(0)
    ordering, prices = random.uniform(1e4, 1e6, 20), random.uniform(4, 60, 20)

    class Budgeted(under_a_budget(prices)):
        rate: fi.Value

        def cost(self, policy, x):
            items = zip(ordering, prices, policy.values(), strict=True)
            return sum(a / lot + x.rate * c * lot / 2 for a, c, lot in items)

    # Under a budget, all lots shrink in one proportion.
    free = np.sqrt(2 * ordering / (0.25 * prices))
    best = Budgeted(rate=T(0.2, 0.25, 0.3), budget=0.6 * prices @ free).solve()
    assert list(best.policy.values()) == pytest.approx(0.6 * free, rel=1e-6)


def test_too_many_decisions_are_refused_at_once():
    class Many(ThreeItems):
        def decisions(self, x):
            return {f"lot_{item}": fi.Real(1, 5000) for item in range(200)}

        def cost(self, policy, x):
            return sum(x.area / lot + lot for lot in policy.values())

    with pytest.raises(fi.InputError, match="200 decisions is too large; the limit is 60"):
        Many(area=25).solve()


class Cycle(fi.Model):
    """The lot is demand × cycle, so the price break lies inside the cuts of a fuzzy demand."""

    demand: fi.Value = T(5500, 6200, 6700)
    order_cost: fi.Value = T(100, 120, 135)
    price: fi.Value = T(36, 39, 42)

    def decisions(self, x):
        return {"cycle": fi.Real(0.005, 3)}

    def unit(self, policy, x):
        return x.price * np.where(x.demand * policy["cycle"] >= 400, 0.98, 1)

    def cost(self, policy, x):
        cycle = policy["cycle"]
        return self.unit(policy, x) * x.demand * (1 + 0.15 * cycle) + x.order_cost / cycle


def sampled_end(model, cycle, level, side):
    x = SimpleNamespace(
        order_cost=model.order_cost.cut(level)[side], price=model.price.cut(level)[side]
    )
    x.demand = np.linspace(*model.demand.cut(level), 50_001)
    return (np.min, np.max)[side](model.cost({"cycle": cycle}, x))


@pytest.mark.parametrize("cycle", [0.06, 0.0605, 0.066, 0.072])
def test_a_jump_inside_the_cuts_is_seen_by_every_call(cycle):
    model = Cycle()
    expected = pytest.approx([sampled_end(model, cycle, 0, side) for side in (0, 1)], rel=1e-5)
    assert model.evaluate(cycle=cycle).fuzzy_cost.cut(0) == expected
    assert (
        model.solve(cycle=cycle).to_frame().loc[0, ["cost_low", "cost_high"]].tolist() == expected
    )


def test_a_plots_band_has_the_true_cuts_too():
    class Narrow(Cycle):
        def decisions(self, x):
            return {"cycle": fi.Real(0.03, 0.2)}

    model, ax = Narrow(), Figure().add_subplot()
    fi.plot_cost(model.evaluate(cycle=0.072), ax=ax)
    cycles, costs = ax.collections[0].get_paths()[0].vertices.T
    for cycle in set(cycles):
        band = costs[cycles == cycle]
        expected = [sampled_end(model, cycle, 0, side) for side in (0, 1)]
        assert [band.min(), band.max()] == pytest.approx(expected, rel=1e-5)


def test_the_least_budget_with_a_jump_inside_the_cuts():
    model = Cycle()
    least = min(sampled_end(model, cycle, 0.2, 1) for cycle in np.linspace(0.05, 0.08, 151))
    assert sampled_end(model, model.solve("credibility").policy["cycle"], 0.2, 1) <= least * 1.00001


def test_the_least_regret_where_the_worst_demand_moves_with_the_policy():
    model = Cycle(price=39)
    demands, order_costs = np.linspace(5500, 6700, 601)[:, None], np.array([100, 135])
    x = SimpleNamespace(demand=demands, order_cost=order_costs, price=39)
    # In hindsight the best cycle is the EOQ's at one of the two prices, or else the break.
    cycles = [np.sqrt(order_costs / (0.15 * unit * demands)) for unit in (39, 39 * 0.98)]
    cycles.append(400.000001 / demands)
    least = np.min([model.cost({"cycle": cycle}, x) for cycle in cycles], axis=0)

    def regret(cycle):
        return (model.cost({"cycle": cycle}, x) / least).max()

    best = min(map(regret, np.linspace(0.05, 0.08, 601)))
    assert regret(model.solve("minimax_regret").policy["cycle"]) <= best + 1e-7


def test_a_search_along_a_kink_settles_far_below_the_digits_shown():
    class Ridge(fi.Model):
        offset: fi.Value

        def decisions(self, x):
            return {"a": fi.Real(0.1, 9), "b": fi.Real(0.1, 9)}

        def cost(self, policy, x):
            a, b = policy.values()
            return 1 + abs(a - b) + (a + b - x.offset) ** 2

    offsets = np.random.default_rng(0).uniform(1, 15, 30)
    assert Ridge(offset=offsets).solve().policy["a"] == pytest.approx(offsets / 2, rel=1e-5)


def test_a_constraint_that_jumps_inside_the_cuts_holds_for_all_inputs():
    class Invoiced(Cycle):
        @fi.constraint
        def invoice(self, policy, x):
            return 19_800 - x.demand * policy["cycle"] * self.unit(policy, x)

    model = Invoiced()
    policy = model.solve().policy
    x = SimpleNamespace(demand=np.linspace(5500, 6700, 50_001), price=42)
    assert model.invoice(policy, x).min() == pytest.approx(0, abs=0.01)


def test_the_worst_of_fifteen_inputs_lies_at_a_corner_that_no_single_input_shows():
    class Five(fi.Model):
        __annotations__ = {f"{kind}{item}": fi.Value for item in range(5) for kind in "dcp"}

        def decisions(self, x):
            return {"cycle": fi.Real(0.01, 2)}

        def profit(self, policy, x):
            at, cycle = vars(x), policy["cycle"]
            margins = [(at[f"p{j}"] - at[f"c{j}"] - cycle) * at[f"d{j}"] for j in range(5)]
            return sum(margins) - 200 / cycle

    inputs, demands = {}, (1000, 500, 2000, 300, 700)
    for item, demand in enumerate(demands):
        inputs[f"d{item}"] = T(0.7 * demand, demand, 1.3 * demand)
        inputs |= {f"c{item}": T(9, 10, 11.5), f"p{item}": T(10, 11.5, 12.5)}
    expected = np.array([10 - 11.5 - 0.2, 12.5 - 9 - 0.2]) * 1.3 * sum(demands) - 1000
    assert Five(**inputs).evaluate(cycle=0.2).fuzzy_profit.cut(0) == pytest.approx(expected)


@pytest.mark.parametrize("power", [1, 2])
def test_a_pole_inside_the_support_is_refused(power):
    with pytest.raises(fi.InputError, match="1250"):
        fi.extend(lambda demand: demand / (1250 - demand) ** power, demand=T(800, 1000, 1310))


def discounted_total(count):
    def cost(**demands):
        total = sum(demands.values())
        return total * np.where(total >= 128 * count, 9, 10)

    return fi.extend(cost, **{f"demand_{item}": T(80, 100, 130) for item in range(count)})


def test_a_jump_in_a_total_is_found_or_past_the_limit_refused():
    assert discounted_total(3).cut(0) == pytest.approx((2400, 3840))
    with pytest.raises(fi.InputError, match=r"15 fuzzy inputs together.*total as one input"):
        discounted_total(15)


@pytest.mark.parametrize(("sizes", "total"), [((27, 6), 375), ((37, 53), 4001)])
def test_whole_packs_that_add_up_exactly(sizes, total):
    class Packs(fi.Model):
        def decisions(self, x):
            return {name: fi.Integer(1, 200, limits="low") for name in "ab"}

        @fi.constraint(equal=True)
        def fills(self, policy, x):
            return sizes[0] * policy["a"] + sizes[1] * policy["b"] - total

        def cost(self, policy, x):
            return sum(900 / count + count for count in policy.values())

    model, every = Packs(), dict(zip("ab", np.mgrid[1:201, 1:201], strict=True))
    least = model.cost(every, model)[model.fills(every, model) == 0].min()
    assert model.solve().cost == pytest.approx(least)


@pytest.mark.parametrize("allowed", [fi.Integer(-10_000, 10_000), fi.Integer(-99, 10**7)])
def test_a_whole_decision_in_a_wide_range_around_zero(allowed):
    class Near(fi.Model):
        target: fi.Value

        def decisions(self, x):
            return {"count": allowed}

        def cost(self, policy, x):
            return 1 + (policy["count"] - x.target) ** 2

    targets = np.arange(-30, 31)
    assert Near(target=targets + 0.3).solve().policy["count"].tolist() == targets.tolist()


def test_a_range_that_is_absurdly_generous():
    class Generous(ThreeItems):
        def decisions(self, x):
            return {name: fi.Real(0, 1e30) for name in "abc"}

    assert Generous(area=1).solve().cost == pytest.approx(2 * np.sqrt(ORDERING * HOLDING).sum())


def test_a_default_may_be_an_array():
    class Inherited(Discounted):
        threshold = np.array([380, 200])

    class Annotated(Discounted):
        threshold: fi.Value = np.array([380, 200])

    for kind in (Inherited, Annotated):
        assert kind().solve().policy["lot"].tolist() == [380, 200]


@pytest.mark.parametrize("seed", range(4))
def test_five_price_breaks_under_one_budget_are_within_the_stated_limit(seed):
    random = np.random.default_rng(seed)
    demand, ordering, price = random.uniform([200, 20, 4], [5000, 200, 60], (5, 3)).T
    eoq = np.sqrt(2 * demand * ordering / (0.25 * price))
    breaks, budget = (eoq * random.uniform(1.2, 2.5, 5)).round(), 1.4 * price @ eoq

    def yearly(lots):
        paid = [c * np.where(q >= b, 0.97, 1) for c, q, b in zip(price, lots, breaks, strict=True)]
        items = zip(demand, ordering, paid, lots, strict=True)
        return sum(d * (k / q + c) + 0.25 * c * q / 2 for d, k, c, q in items)

    class Store(under_a_budget(price)):
        def cost(self, policy, x):
            return yearly(policy.values())

    def least(discounted):
        """With each item's tier chosen, one multiplier on the budget settles all the lots."""
        low, high = np.where(discounted, breaks, 1), np.where(discounted, 5000, breaks - 1e-6)
        if price @ low > budget:
            return np.inf

        def lots(multiplier):
            holding = price * (0.25 * np.where(discounted, 0.97, 1) + 2 * multiplier)
            return np.sqrt(2 * demand * ordering / holding).clip(low, high)

        binds = price @ lots(0) > budget
        return yearly(lots(brentq(lambda m: price @ lots(m) - budget, 0, 1e9) if binds else 0))

    best = min(map(least, product([False, True], repeat=5)))
    assert 1 - 1e-8 <= Store(budget=budget).solve().cost / best <= 1.002


def over_periods(demands):
    """Lot sizing with a set-up cost in each period that has a lot, and no shortage."""
    totals = np.cumsum(demands)

    def stocks(policy):
        return [
            lots - total for lots, total in zip(accumulate(policy.values()), totals, strict=True)
        ]

    class Periods(fi.Model):
        set_up: fi.Value

        def decisions(self, x):
            return {f"lot_{t}": fi.Real(0, totals[-1], limits="high") for t in range(len(totals))}

        def cost(self, policy, x):
            return sum(x.set_up * (lot > 0) for lot in policy.values()) + sum(stocks(policy))

    covers = {
        f"covers_{t}": fi.constraint(lambda self, policy, x, t=t: stocks(policy)[t])
        for t in range(len(totals))
    }
    return type("Covered", (Periods,), covers)


def wagner_whitin(demands, set_up):
    least = [0]
    for end in range(1, len(demands) + 1):
        held = [np.arange(end - start) @ demands[start:end] for start in range(end)]
        least.append(min(np.add(least, held)) + set_up)
    return least[-1]


@pytest.mark.parametrize("demands", [(130, 100, 90, 50), (130, 100, 90, 50, 60, 20)])
def test_fixed_charges_over_periods_give_wagner_and_whitins_plan(demands):
    best = over_periods(demands)(set_up=T(60, 90, 160)).solve()
    assert best.cost == pytest.approx(wagner_whitin(demands, 100), rel=1e-9)
    assert 0 in best.policy.values()


def test_an_item_without_a_fixed_charge_beside_one_with_it():
    best = over_periods((130, 0, 90))(set_up=[0, 200]).solve()
    lots = np.transpose(list(best.policy.values()))
    assert lots == pytest.approx(np.array([[130, 0, 90], [220, 0, 0]]), abs=1e-9)


def test_regret_tells_of_a_range_that_cuts_off_hindsight():
    class Narrow(fi.Model):
        demand: fi.Value = T(60, 100, 260)

        def decisions(self, x):
            return {"lot": fi.Real(0, 2 * x.demand)}

        def cost(self, policy, x):
            return x.demand**2 / policy["lot"] + policy["lot"]

    with pytest.warns(UserWarning, match="in hindsight ended on a bound: lot = 200"):
        Narrow().solve("minimax_regret")
