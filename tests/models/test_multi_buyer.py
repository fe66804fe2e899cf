from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.integrate import simpson

import fuzzyinv as fi
from fuzzyinv.decisions.model import planner_of
from fuzzyinv.models.multi_buyer import independent, integrated
from fuzzyinv.papers import data

TU = data.values("tu") | {"buyer_share": None}
DEMAND = fi.Triangular(*data.polygons("tu", "2")["demand"])
SCENARIOS = ("independent", "integrated", "discount")


def chain(scenario="discount", **changes):
    return fi.MultiBuyer(**TU | changes, scenario=scenario)


def random_inputs(random, buyers, decades=0.5, busy=(0.02, 0.95)):
    inputs = {}
    for name, value in data.values("tu").items():
        size = buyers if np.ndim(value) else None
        inputs[name] = np.mean(value) * 10 ** random.uniform(-decades, decades, size)
    return inputs | {
        "production_rate": inputs["demand"].sum() / random.uniform(*busy),
        "buyer_share": random.dirichlet(np.ones(buyers + 1))[1:],
    }


def parties(x, cycle, n, prices):
    """The vendor's and the buyers' costs as the paper writes them, in lots."""
    lots, rebates = x["demand"] * cycle / n, (x["price"] - prices) * x["demand"]
    busy = np.sum(x["demand"], axis=-1, keepdims=True) / x["production_rate"]
    held = lots / 2 * ((n - 1) * (1 - busy) + busy) * x["vendor_unit_cost"]
    vendor = n * x["vendor_order_cost"] / cycle + held * x["vendor_holding_rate"] + rebates
    buyers = x["demand"] * x["buyer_order_cost"] / lots - rebates
    buyers = buyers + lots * prices * x["buyer_holding_rate"] / 2
    return vendor.sum(axis=-1, keepdims=True) + x["vendor_setup_cost"] / cycle, buyers


def total(x, cycle, n, prices):
    vendor, buyers = parties(x, cycle, n, prices)
    return vendor[..., 0] + buyers.sum(axis=-1)


def counts(most, buyers):
    return np.array(list(product(range(1, most + 1), repeat=buyers)), float)


def edges(low, high, points):
    """Points along every edge of a box of demands, and through its inside."""
    shares = [np.full(len(low), share) for share in (0.25, 0.5, 0.75)]
    for j, corner in product(range(len(low)), product((0, 1), repeat=len(low) - 1)):
        shares += [np.insert(np.array(corner, float), j, t) for t in np.linspace(0, 1, points)]
    return low + np.unique(shares, axis=0) * (high - low)


@pytest.mark.parametrize(
    ("scenario", "changes", "deliveries", "cycle_time", "vendor_cost", "cost"),
    [
        ("independent", {}, [3, 4], 1.159310, 3536.585992, 4744.200720),
        ("integrated", {}, [1, 2], 1.208159, 2545.556994, 4304.067843),
        ("discount", {}, [1, 1], 1.203853, 3353.056613, 4193.612585),
        # The vendor is indifferent to (3, 3), which costs the buyers more.
        ("independent", {"vendor_setup_cost": 1250}, [2, 4], 0.979796, 2837.325619, 4062.070490),
        ("independent", {"production_rate": 800}, [12, 16], 4.637241, 1892.504796, 3100.119525),
        ("integrated", {"production_rate": 800}, [11, 15], 4.656850, 1881.237072, 3092.218974),
        ("discount", {"buyer_share": 0}, [1, 1], 1.192189, 3025.266832, 4232.881561),
    ],
)
def test_reference_values(scenario, changes, deliveries, cycle_time, vendor_cost, cost):
    best = chain(scenario, **changes).solve()
    assert best.policy["deliveries"].tolist() == deliveries
    found = best.policy["cycle_time"], best.details["vendor_cost"], best.cost
    assert found == pytest.approx((cycle_time, vendor_cost, cost), abs=1e-6)
    assert best.details["buyer_costs"].sum() == pytest.approx(cost - vendor_cost)
    assert best.proven_optimal is True
    assert best.model.solve(**best.policy).cost == best.model.evaluate(**best.policy).cost
    assert best.model.cost(best.policy, best.model) == pytest.approx(best.cost)


@pytest.mark.parametrize("rate", [12000, 800])
def test_the_cost_is_that_of_a_simulated_stock(rate):
    cycle, deliveries, prices, steps = 1.5, [3, 2], [24, 23], 36_000
    vendor, buyers = np.zeros(steps), []
    time = (np.arange(steps) + 0.5) * cycle / steps
    for demand, count in zip(TU["demand"], deliveries, strict=True):
        speed, lot = rate * demand / 750, demand * cycle / count
        # In the steady state, the last run's lots may still be leaving.
        leaving = (lot / speed + np.arange(count) * cycle / count) % cycle
        shipped = lot * (time[:, None] >= leaving).sum(axis=1)
        waiting = np.minimum(speed * time, demand * cycle) - shipped
        vendor += waiting - waiting.min()
        buyers.append((shipped - demand * time) - (shipped - demand * time).min())
    holding = 0.2 * (20 * vendor.mean() + np.mean(buyers, axis=1) @ prices)
    model = chain(production_rate=rate)
    priced = model.evaluate(cycle_time=cycle, deliveries=deliveries, prices=prices)
    assert priced.cost == pytest.approx((2000 + 200 * 5) / cycle + holding, rel=2e-4)
    drawn = planner_of(model).stock(priced.policy, time)
    assert np.array(list(drawn.values())) == pytest.approx(np.array([vendor, *buyers]), abs=0.5)


@pytest.mark.parametrize("seed", range(12))
def test_each_scenario_against_brute_force(seed):
    random = np.random.default_rng(seed)
    x = random_inputs(random, buyers := 1 + seed % 3)
    n = counts((200, 24, 8)[buyers - 1], buyers)
    first, second = (chain(scenario, **x).solve() for scenario in SCENARIOS[:2])
    holding = x["demand"] * x["price"] * x["buyer_holding_rate"] / 2
    reply = np.sqrt((n @ x["buyer_order_cost"]) / (holding / n).sum(axis=1))[:, None]
    assert first.details["vendor_cost"] <= parties(x, reply, n, x["price"])[0].min() * (1 + 1e-9)
    cycles = second.policy["cycle_time"] * np.geomspace(0.1, 10, 301)[:, None, None]
    assert second.cost <= total(x, cycles, n, x["price"]).min() * (1 + 1e-9)

    third = chain(**x).solve()
    saving, before = first.cost - third.cost, first.details["buyer_costs"]
    assert third.details["saving"] == pytest.approx(saving)
    assert before - third.details["buyer_costs"] == pytest.approx(x["buyer_share"] * saving)
    # With a slightly larger saving to share, no policy's prices leave enough of it.
    owed = before - x["buyer_share"] * (saving + 1e-8 * first.cost)
    free, unit = (parties(x, cycles, n, price)[1] for price in (0, 1))
    assert total(x, cycles, n, (owed - free) / (unit - free)).min() > third.cost - 1e-8 * first.cost
    for best in (first, second, third):
        assert best.proven_optimal
        assert best.cost == pytest.approx(total(x, *best.policy.values()))


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_pins_against_brute_force(scenario):
    model = chain(scenario, production_rate=1000)
    party = (lambda s: s.details["vendor_cost"]) if scenario == "independent" else lambda s: s.cost
    timed = model.solve(cycle_time=1.4)
    trials = [party(model.evaluate(cycle_time=1.4, deliveries=n)) for n in counts(5, 2)]
    assert (timed.policy["cycle_time"], party(timed)) == (1.4, pytest.approx(min(trials)))

    party = (lambda s: s.details["buyer_costs"].sum()) if scenario == "independent" else party
    for pins in ({"deliveries": 7}, {"deliveries": [2, 9], "prices": [12, 30]}):
        best = model.solve(**pins)
        assert all((best.policy[name] == value).all() for name, value in pins.items())
        for factor in (0.999, 1.001):
            moved = model.evaluate(cycle_time=factor * best.policy["cycle_time"], **pins)
            assert party(moved) > party(best)


def test_one_buyer_is_the_eoq_or_the_two_echelon_chain():
    one = {"demand": 250, "buyer_order_cost": 100, "buyer_holding_rate": 0.2, "price": 25}
    eoq = fi.EOQ(demand=250, order_cost=100, holding_cost=5).solve()
    lot = chain("independent", **one).solve().details["order_quantities"]
    assert lot == pytest.approx([eoq.policy["order_quantity"]])
    instant = chain("integrated", **one, production_rate=1e15, vendor_order_cost=0).solve()
    pair = fi.TwoEchelon(
        demand=250,
        holding_rate=0.2,
        retailer_order_cost=100,
        manufacturer_setup_cost=2000,
        retailer_unit_cost=25,
        manufacturer_unit_cost=20,
    ).solve()
    assert instant.cost == pytest.approx(pair.cost)
    assert instant.policy["deliveries"].tolist() == [pair.policy["shipments"]]


def test_deliveries_have_no_cap():
    best = chain("integrated", production_rate=750.000001).solve()
    assert best.policy["deliveries"] == pytest.approx([75_000, 106_066], rel=1e-2)
    assert (best.cost, best.proven_optimal) == (pytest.approx(2290.450574), True)


@pytest.mark.parametrize(("scenario", "buyers"), [*zip(SCENARIOS, (50, 1000, 50), strict=True)])
def test_many_buyers_in_any_order(scenario, buyers):
    random = np.random.default_rng(1)
    x = random_inputs(random, buyers, 0.2) | {"vendor_setup_cost": 1000 * buyers}
    order = random.permutation(buyers)
    shuffled = {name: value[order] if np.ndim(value) else value for name, value in x.items()}
    best, again = (chain(scenario, **inputs).solve() for inputs in (x, shuffled))
    assert again.cost == pytest.approx(best.cost, rel=1e-12)
    assert (again.policy["deliveries"] == best.policy["deliveries"][order]).all()
    assert best.proven_optimal is (scenario == "integrated")


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(independent, "_MOST_BOXES", 0)
    assert [chain(s).solve().proven_optimal for s in SCENARIOS] == [False, True, False]
    assert chain("independent", production_rate=800).solve().cost == pytest.approx(3100.119525)
    monkeypatch.setattr(integrated, "_MOST_RANGES", 0)
    flat = chain("integrated", production_rate=750.000001, vendor_setup_cost=0)
    assert not flat.solve().proven_optimal


def test_a_price_above_list_is_flagged():
    assert chain().solve().details["price_above_list"] is False
    best = chain(vendor_setup_cost=0, vendor_order_cost=0).solve()
    assert best.details["price_above_list"] is True
    assert best.policy["prices"][1] > 25


@pytest.mark.parametrize(
    ("scenario", "cycle_time", "cuts", "cost", "crisp_policy"),
    [
        ("independent", 1.058301, (4704.901760, 6279.123790), 5182.165899, 5090.222594),
        ("integrated", 1.100189, (4123.876345, 6145.474242), 4726.459210, 4747.185471),
        ("discount", 1.083002, (4003.821818, 6183.129786), 4646.107317, 4671.611756),
    ],
)
def test_the_papers_fuzzy_demand(scenario, cycle_time, cuts, cost, crisp_policy):
    model = chain(scenario, demand=DEMAND)
    best = model.solve()
    found = best.policy["cycle_time"], *best.fuzzy_cost.cut(0), best.cost
    assert found == pytest.approx((cycle_time, *cuts, cost), abs=2e-6)
    assert model.solve("most_likely").cost == pytest.approx(crisp_policy)
    unpriced = {name: best.policy[name] for name in ("cycle_time", "deliveries")}
    assert model.evaluate(**unpriced).cost == pytest.approx(cost)
    table = fi.compare(model)
    assert (len(table), "worst_regret" in table) == (
        (6, True) if scenario == "integrated" else (4, False)
    )


@pytest.mark.parametrize("criterion", ["signed_distance", "centroid", "graded_mean"])
def test_an_agreement_is_made_on_defuzzified_inputs(criterion):
    agreed = chain(demand=getattr(DEMAND, criterion)()).solve().policy
    best = chain(demand=DEMAND).solve(criterion)
    assert all(np.allclose(best.policy[name], agreed[name]) for name in agreed)
    assert best.cost == getattr(best.fuzzy_cost, criterion)()


def fuzzy_inputs(random, buyers, busy):
    x = random_inputs(random, buyers, 0.4)
    x["buyer_holding_rate"] *= 10 ** random.uniform(-1.5, 0, buyers)
    fuzzy = {}
    for name in ("demand", "vendor_setup_cost", "buyer_holding_rate"):
        left, right = random.uniform(0, 0.6, (2, *np.shape(x[name])))
        fuzzy[name] = fi.Triangular(x[name] * (1 - left), x[name], x[name] * (1 + right))
    x["production_rate"] = rate = fuzzy["demand"].cut(0)[1].sum() / busy
    if busy > 0.5:
        fuzzy["production_rate"] = fi.Triangular(rate, rate, rate * random.uniform(1, 1.2))
    return x, fuzzy


def brute_cut(x, fuzzy, alpha, cycle, n, points):
    demands = edges(*fuzzy["demand"].cut(alpha), points)
    demands = demands.reshape(len(demands), *(1,) * (max(np.ndim(cycle), np.ndim(n)) - 1), -1)
    rates = fuzzy["production_rate"].cut(alpha) if "production_rate" in fuzzy else None
    ends = []
    for side, extreme in enumerate((np.min, np.max)):
        at = x | {name: value.cut(alpha)[side] for name, value in fuzzy.items()}
        at["demand"] = demands
        rates = rates or [x["production_rate"]]
        costs = [total(at | {"production_rate": rate}, cycle, n, x["price"]) for rate in rates]
        ends.append(extreme(costs, axis=(0, 1)))
    return ends


@pytest.mark.parametrize("seed", range(12))
def test_the_fuzzy_cost_where_it_turns_in_demand(seed):
    random = np.random.default_rng(seed)
    x, fuzzy = fuzzy_inputs(random, buyers := 1 + seed % 4, random.uniform(0.6, 0.99))
    n = random.integers(1, 12, buyers)
    cost = chain("integrated", **x | fuzzy).evaluate(cycle_time=2, deliveries=n).fuzzy_cost
    for alpha in (0, 0.6):
        assert cost.cut(alpha) == pytest.approx(brute_cut(x, fuzzy, alpha, 2, n, 201), rel=2e-6)


@pytest.mark.parametrize(("seed", "busy"), [(0, 0.3), (2, 0.9)])
def test_every_criterion_against_brute_force(seed, busy):
    x, fuzzy = fuzzy_inputs(np.random.default_rng(seed), 2, busy)
    model = chain("integrated", **x | fuzzy)
    table = fi.compare(model)
    # Each criterion's own policy comes first, then a grid of rivals.
    grid = list(product(table.cycle_time.mean() * np.geomspace(0.5, 2, 12), counts(6, 2)))
    grid += [
        (factor * row.cycle_time, np.maximum(row.deliveries + step - 2, 1))
        for row, factor, step in product(table.itertuples(), (0.9, 0.99, 1.01, 1.1), counts(3, 2))
    ]
    policies = [*zip(table.cycle_time, table.deliveries, strict=True), *grid]
    cycles, n = (np.array(part).reshape(len(policies), -1) for part in zip(*policies, strict=True))
    alpha = np.linspace(0, 1, 21)[:, None]
    cuts = [brute_cut(x, fuzzy, level, cycles, n, 5) for level in alpha[:, 0]]
    low, high = np.swapaxes(cuts, 0, 1)

    def integral(values):
        return simpson(values, dx=0.05, axis=0)

    others = [name for name in fuzzy if name not in ("demand", "buyer_holding_rate")]
    rates = edges(*fuzzy["buyer_holding_rate"].cut(0), 2)
    demands = edges(*fuzzy["demand"].cut(0), 5)[:, None]
    regret = np.zeros(len(policies))
    for rate, *ends in product(rates, *(fuzzy[name].cut(0) for name in others)):
        at = (
            x
            | {"demand": demands, "buyer_holding_rate": rate}
            | dict(zip(others, ends, strict=True))
        )
        # A cost is a/T + b·T, so its least follows from its values at T = 1 and T = 2.
        one, two = (total(at, cycle, counts(45, 2), x["price"]) for cycle in (1, 2))
        least = (2 * np.sqrt((4 * one - 2 * two) * (2 * two - one)) / 3).min(axis=1, keepdims=True)
        regret = np.maximum(regret, (total(at, cycles, n, x["price"]) / least).max(axis=0))
    objectives = {
        "signed_distance": (integral(low + high) / 2, table.cost),
        "centroid": (integral(high**2 - low**2) / integral(high - low) / 2, table.cost),
        "graded_mean": (integral(alpha * (low + high)), table.cost),
        "minimax_regret": (regret, 1 + table.worst_regret),
        "credibility": (high[4], table.budget),
    }
    for name, (values, claimed) in objectives.items():
        own = values[table.index.get_loc(name)]
        assert own <= values.min() * (1 + 2e-4), name
        assert claimed[name] == pytest.approx(own, rel=1e-3), name
    assert low[-1, 3] == pytest.approx(low[-1].min())
    assert table.proven_optimal["signed_distance"] == (busy <= 0.5)


@pytest.mark.parametrize("pins", [{"cycle_time": 3}, {"deliveries": [2, 5]}, {"prices": 10}])
def test_pins_hold_under_every_criterion(pins):
    model = chain("integrated", demand=DEMAND, production_rate=1500)
    table, ((name, value),) = fi.compare(model, **pins), pins.items()
    assert (np.array(table[name].tolist()) == value).all()
    assert table.budget["credibility"] == pytest.approx(table.budget.min())
    assert table.worst_regret["minimax_regret"] == pytest.approx(table.worst_regret.min())
    assert (table.saving[:3] >= 0).all()


def test_with_crisp_inputs_all_criteria_agree():
    table = fi.compare(chain("integrated", demand=fi.Triangular(*[[250, 500]] * 3)))
    assert table.cost.tolist() == pytest.approx([4304.067843] * 6)
    assert table.proven_optimal.all()


def test_long_requests_are_refused():
    def busy(buyers):
        ones = {"buyer_order_cost": 100, "buyer_holding_rate": 0.2, "price": 25}
        demand = fi.Triangular(np.full(buyers, 200), 250, 300)
        return chain("integrated", demand=demand, production_rate=400 * buyers, **ones)

    with pytest.raises(fi.InputError, match=r"301 buyers; the limit is 300. Choose most_likely"):
        busy(301).solve()
    with pytest.raises(fi.InputError, match=r"11 fuzzy entries .* the limit is 10"):
        busy(11).solve("minimax_regret")
    with pytest.warns(UserWarning, match=r"leaves out regret.*the limit is 10"):
        assert len(fi.compare(busy(11))) == 5


def test_a_frame_has_a_row_per_buyer():
    frame = chain(demand=DEMAND).solve().to_frame()
    assert frame.order_quantity.tolist() == pytest.approx([270.750385, 541.500770])
    assert frame.cost_high.tolist() == pytest.approx([6183.129786] * 2)
    assert {"deliveries", "prices", "buyer_cost", "cycle_time", "cost_low"} < set(frame)


def test_plots():
    best = chain(demand=DEMAND).solve()
    assert len(fi.plot_stock(best).lines) == 3
    cycles, costs = fi.plot_cost(best).lines[0].get_data()
    assert costs[3] == pytest.approx(
        best.model.evaluate(**best.policy | {"cycle_time": cycles[3]}).cost
    )
    plt.close("all")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [250, 0]}, r"demand \(item 1\) is 0"),
        ({"demand": []}, "demand is empty"),
        ({"demand": [[250, 500]]}, "demand has shape"),
        ({"demand": 750}, r"buyer_order_cost is \[100, 100\].*demand has 1"),
        ({"price": [25]}, r"price is \[25\].*demand has 2"),
        ({"price": [25, 25, 25]}, "do not match"),
        ({"vendor_unit_cost": [20, 20]}, "one value for the whole chain"),
        ({"vendor_holding_rate": 0}, "vendor_holding_rate is 0"),
        ({"production_rate": 750}, "above the total demand"),
        ({"production_rate": 1400, "demand": DEMAND}, "total demand 1425"),
        ({"buyer_share": 0.6}, "sums to 1.2"),
        ({"price": fi.Triangular(24, 25, 26)}, "term of the contract"),
        ({"buyer_share": fi.Triangular(0, 0.1, 0.2)}, "term of the contract"),
        ({"scenario": "discont"}, "Did you mean 'discount'"),
        ({"demand": [2, 500]}, r"buyer_share \(item 0\).*price of 0 or less"),
    ],
)
def test_inputs_outside_the_domain(changes, message):
    with pytest.raises(fi.InputError, match=message):
        chain(**changes).solve()


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (lambda: chain().solve("minimax_regret"), "agreement made on one set"),
        (lambda: chain("independent").solve("credibility"), "agreement made on one set"),
        (lambda: chain().solve(confidence=0.5), "takes none"),
        (lambda: chain().solve(deliveries=[1, 2.5]), r"deliveries \(item 1\) is 2.5"),
        (lambda: chain().solve(deliveries=[1, 2, 3]), "an entry per buyer"),
        (lambda: chain().solve(cycle_time=[1, 2]), "one value for the whole chain"),
        (lambda: chain().solve(prices=0), "above 0"),
        (lambda: chain().solve(price=20), "Did you mean 'prices'"),
        (lambda: chain().evaluate(cycle_time=1), "needs deliveries"),
        (lambda: chain().evaluate(cycle_time=1e308, deliveries=1, prices=25), "no finite cost"),
        (
            lambda: chain("independent", vendor_order_cost=0, production_rate=800).solve(
                cycle_time=1
            ),
            "each further delivery",
        ),
    ],
)
def test_wrong_requests(request_, message):
    with pytest.raises(fi.InputError, match=message):
        request_()
