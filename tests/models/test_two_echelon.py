import numpy as np
import pytest
from support import MITTAL, MITTAL_DEMAND, grid_signed_distance, scattered, triangle_around

import fuzzyinv as fi
from fuzzyinv.papers.mittal.equations import Chain

MODEL = fi.TwoEchelon(**MITTAL)


@pytest.mark.parametrize(
    ("change", "shipments", "quantity", "cost"),
    [
        ({}, 1, 487.950036, 12296.340919),
        ({"demand": MITTAL_DEMAND}, 1, 523.268118, 13186.356586),
        ({"retailer_unit_cost": 84}, 1, 629.940788, 9524.704720),  # eq. 12 is imaginary
        ({"manufacturer_unit_cost": 140}, 1, 487.950036, 12296.340919),  # eq. 12 is zero
        ({"retailer_order_cost": 90}, 2, 270.030862, 11665.333257),  # a tie
        ({"retailer_unit_cost": 168}, 2, 278.812335, 13449.907063),  # rounding eq. 12 gives 1
        ({"manufacturer_setup_cost": 45000}, 11, 454.611904, 93286.362640),
        ({"retailer_order_cost": 10, "manufacturer_unit_cost": 20}, 16, 69.381284, 5494.997725),
    ],
)
def test_reference_cases(change, shipments, quantity, cost):
    best = MODEL.replace(**change).solve()
    assert best.policy == pytest.approx({"order_quantity": quantity, "shipments": shipments})
    assert best.cost == pytest.approx(cost, abs=1e-6)


def test_costs_and_stock_against_a_simulated_batch():
    quantity, shipments, steps = 300, 4, 1000
    step = quantity / 5000 / steps
    retailer, manufacturer, history = 0.0, shipments * quantity, []
    for _ in range(shipments * steps):
        if retailer < 1e-6:
            retailer, manufacturer = retailer + quantity, manufacturer - quantity
        history.append((retailer - 5000 * step / 2, manufacturer))
        retailer -= 5000 * step
    years, held = len(history) * step, np.mean(history, axis=0)

    result = MODEL.evaluate(order_quantity=quantity, shipments=shipments)
    expected = {
        "batch_size": 1200,
        "cycle_time": years / shipments,
        "retailer_cost": shipments * 150 / years + held[0] * 0.18 * 140,
        "manufacturer_cost": 450 / years + held[1] * 0.18 * 100,
    }
    assert result.details == pytest.approx(expected)
    assert result.cost == pytest.approx(expected["retailer_cost"] + expected["manufacturer_cost"])
    stock = MODEL._stock(result.policy, MODEL, (np.arange(len(history)) + 0.5) * step + years)
    assert np.allclose([stock["retailer"], stock["manufacturer"]], np.transpose(history))


@pytest.mark.parametrize("seed", range(20))
def test_no_policy_on_a_grid_is_cheaper(seed):
    inputs = scattered(MITTAL, np.random.default_rng(seed), decades=1.5)
    inputs["holding_rate"] = min(inputs["holding_rate"], 3)
    model, chain = fi.TwoEchelon(**inputs), Chain(**inputs)
    best = model.solve()
    quantities = best.policy["order_quantity"] * np.geomspace(0.01, 100, 600)
    costs = chain.total_cost(quantities, np.arange(1, 1500)[:, None])
    assert 1 - 1e-4 < best.cost / costs.min() <= 1 + 1e-12
    assert 1 - 1e-4 < model.solve(shipments=2).cost / costs[1].min() <= 1 + 1e-12
    pinned = model.solve(order_quantity=quantities[250:350])
    assert pinned.cost == pytest.approx(costs[:, 250:350].min(axis=0), rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_with_every_input_fuzzy_no_neighbouring_policy_is_cheaper(seed):
    random = np.random.default_rng(seed)
    inputs = {k: triangle_around(v, random, 0.9) for k, v in scattered(MITTAL, random).items()}
    best = fi.TwoEchelon(**inputs).solve()
    quantity, shipments = best.policy.values()

    def cost(quantity, shipments):
        return grid_signed_distance(
            lambda **x: Chain(**x).total_cost(quantity, shipments), inputs, 5
        )

    assert best.cost == pytest.approx(cost(quantity, shipments), rel=1e-12)
    for count in range(max(shipments - 1, 1), shipments + 2):
        for factor in (0.5, 0.7, 0.9, 0.999, 1.001, 1.1, 1.4, 2):
            assert cost(quantity * factor, count) > best.cost


def test_every_tie_goes_to_more_shipments():
    count = np.arange(2, 300)
    tied = MODEL.replace(manufacturer_setup_cost=count * (count - 1) * 150 * 100 / 40)
    assert np.array_equal(tied.solve().policy["shipments"], count)


def test_without_a_setup_cost_it_is_the_retailers_eoq():
    chain = MODEL.replace(demand=MITTAL_DEMAND, manufacturer_setup_cost=0).solve()
    alone = fi.EOQ(demand=MITTAL_DEMAND, order_cost=150, holding_cost=0.18 * 140).solve()
    assert chain.policy == pytest.approx(alone.policy | {"shipments": 1})
    assert chain.cost == pytest.approx(alone.cost)


def test_what_fuzziness_is_worth_in_mittals_example():
    model = MODEL.replace(demand=MITTAL_DEMAND)
    fuzzy, crisp = model.solve(), model.solve(criterion="most_likely")
    assert crisp.policy == MODEL.solve().policy
    assert crisp.cost - fuzzy.cost == pytest.approx(32.209903)
    assert fuzzy.fuzzy_cost.cut(0) == pytest.approx((8313.137847, 19779.534878))
    assert fuzzy.fuzzy_cost.cut(0.5) == pytest.approx((10319.757328, 16052.955843))


@pytest.mark.parametrize("name", MITTAL)
def test_no_input_may_be_negative_and_only_the_setup_cost_zero(name):
    for value in (-1, fi.Triangular(-500, 3000, 9500), *[0] * (name != "manufacturer_setup_cost")):
        with pytest.raises(fi.InputError, match=f"^{name} "):
            MODEL.replace(**{name: value})
