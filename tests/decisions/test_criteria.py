"""Each criterion against brute force over policies and inputs."""

import numpy as np
import pytest
from brute_force import CRITERIA, assert_unbeaten, policy_grid
from support import MITTAL, MITTAL_DEMAND, scattered, triangle_around

import fuzzyinv as fi
from fuzzyinv.decisions.model import planner_of
from fuzzyinv.papers import data

each_criterion = pytest.mark.parametrize("criterion", CRITERIA)
QUANTITIES = np.geomspace(100, 3000, 300)
TURNING = {
    "demand": fi.Triangular(5500, 7000, 9000),
    "order_cost": 150,
    "holding_cost": fi.Triangular(15, 25.2, 40),
    "production_rate": 10000,
}


class Ridge(fi.Model):
    """Its cost peaks inside the cuts of `place`, and so does its regret."""

    place: fi.Value
    weight: fi.Value

    def decisions(self, x):
        return {"choice": fi.Real(0, 10)}

    def cost(self, policy, x):
        exposure = policy["choice"] * np.exp(-((x.place - 4) ** 2))
        return 1 + x.weight * (policy["choice"] - 6 - 0.1 * x.place) ** 2 + 3 * exposure


@each_criterion
@pytest.mark.parametrize("seed", range(3))
def test_two_echelons_with_three_fuzzy_inputs(criterion, seed):
    random = np.random.default_rng(seed)
    inputs = scattered(MITTAL | {"manufacturer_setup_cost": 5000}, random, 0.2)
    for name in random.choice(sorted(inputs), 3, replace=False):
        inputs[name] = triangle_around(inputs[name], random, 0.8)
    grid = policy_grid(order_quantity=QUANTITIES[::2], shipments=np.arange(1, 13))
    assert_unbeaten(fi.TwoEchelon(**inputs), criterion, grid, points=2)


@each_criterion
def test_a_cost_that_can_fall_with_demand(criterion):
    assert_unbeaten(fi.EOQ(**TURNING), criterion, policy_grid(order_quantity=QUANTITIES))


@each_criterion
def test_two_real_decisions_a_trapezoid_and_a_pin(criterion):
    model = fi.EOQ(**TURNING | {"holding_cost": 25}, backorder_cost=fi.Trapezoidal(5, 20, 40, 90))
    grid = policy_grid(order_quantity=QUANTITIES[::4], backorder_fraction=np.linspace(0, 1, 41))
    assert_unbeaten(model, criterion, grid, points=3)
    assert_unbeaten(model, criterion, grid, points=3, pins={"backorder_fraction": 0.25})


@each_criterion
@pytest.mark.parametrize(
    ("pack", "least"), [(48, None), (370, 0), (48, 700), (5000, 10), (None, 700), (0.7, 2.1)]
)
@pytest.mark.parametrize("rate", [None, 10000])
def test_the_best_allowed_quantity(criterion, pack, least, rate):
    model = fi.EOQ(**TURNING | {"production_rate": rate}, pack_size=pack, min_order=least)
    allowed = np.linspace(700, 3000, 1500) if pack is None else pack * np.arange(1, 2500)
    allowed = allowed[allowed > (least or 0) - 1e-9]
    best = assert_unbeaten(model, criterion, policy_grid(order_quantity=allowed), points=2)
    assert pack is None or np.isclose(allowed, best.policy["order_quantity"], rtol=1e-12).any()
    assert best.policy["order_quantity"] >= (least or 0)


@each_criterion
def test_a_users_cost_that_peaks_inside_the_cuts(criterion):
    model = Ridge(place=fi.Triangular(2.5, 3, 6), weight=0.5)
    assert_unbeaten(model, criterion, policy_grid(choice=np.linspace(0, 10, 201)), points=301)


@pytest.mark.parametrize("confidence", [0.2, 0.5, 0.75, 1])
@pytest.mark.parametrize("rate", [None, 10000])
def test_the_budget_has_the_credibility_asked_for(confidence, rate):
    model = fi.EOQ(**TURNING | {"production_rate": rate})
    grid = policy_grid(order_quantity=QUANTITIES)
    best = assert_unbeaten(model, "credibility", grid, confidence=confidence)
    budget = fi.compare(model, confidence=confidence).loc["credibility", "budget"]
    assert best.fuzzy_cost.credibility(at_most=budget * (1 + 1e-9)) >= confidence
    assert best.fuzzy_cost.credibility(at_most=budget * (1 - 1e-6)) < confidence


def test_a_flat_shoulder_does_not_raise_the_budget():
    demand = fi.FuzzyNumber.from_cuts([0, 0.2, 0.2, 1], [1, 2, 2, 3], [900, 800, 400, 3])
    model = fi.EOQ(demand=demand, order_cost=2, holding_cost=1)
    assert model.solve("credibility").policy["order_quantity"] == pytest.approx(40)


@each_criterion
def test_crisp_items_agree_and_are_proven_among_fuzzy_ones(criterion):
    holding = fi.Triangular([15, 25.2], 25.2, [40, 25.2])
    demand = fi.Triangular([5500, 7000], 7000, [9000, 7000])
    model = fi.EOQ(**TURNING | {"demand": demand, "holding_cost": holding})
    both = model.solve(criterion)
    crisp = model.replace(demand=7000, holding_cost=25.2)
    for item, alone in enumerate([fi.EOQ(**TURNING).solve(criterion), crisp.solve()]):
        assert both.policy["order_quantity"][item] == pytest.approx(alone.policy["order_quantity"])
        assert both.cost[item] == pytest.approx(alone.cost)
        assert both.proven_optimal[item] == alone.proven_optimal
    assert crisp.solve(criterion).policy == crisp.solve().policy


@each_criterion
def test_cost_is_the_criterions_defuzzifier_or_the_signed_distance(criterion):
    model = fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND})
    best = model.replace(retailer_order_cost=fi.Triangular(100, 150, 400)).solve(criterion)
    defuzzify = getattr(best.fuzzy_cost, criterion, best.fuzzy_cost.signed_distance)
    if criterion == "credibility":
        defuzzify = best.fuzzy_cost.signed_distance
    assert best.cost == pytest.approx(defuzzify(), rel=1e-10)
    assert best.proven_optimal == (criterion not in ("centroid", "minimax_regret"))


@each_criterion
def test_every_criterion_keeps_a_policy_feasible_for_all_inputs(criterion):
    class Truck(fi.Model):
        load: fi.Value

        def decisions(self, x):
            return {"size": fi.Real(0, 10)}

        def cost(self, policy, x):
            return np.where(policy["size"] >= x.load, policy["size"], np.inf)

    assert Truck(load=fi.Triangular(1, 2, 4)).solve(criterion).policy["size"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("confidence", "message"),
    [(0, "is 0"), (90, "is 90; .* such as 0.9"), ("0.9", "not text"), ([0.8, 0.9], "one number")],
)
def test_an_impossible_confidence(confidence, message):
    with pytest.raises(fi.InputError, match=f"confidence.*{message}"):
        fi.EOQ(**TURNING).solve("credibility", confidence=confidence)


def test_days_of_searching_are_refused_with_the_limit():
    many = Ridge(place=fi.Triangular(2.5, 3, 6), weight=np.ones(3_000_000))
    for call in (lambda: many.solve("centroid"), lambda: fi.compare(many)):
        with pytest.raises(fi.InputError, match=r"3,000,000 items .* limit is 1,000,000"):
            call()


def test_too_many_corners_are_refused_with_the_limit():
    inputs = {f"x{i}": fi.Triangular(1, 2, 3) for i in range(14)}
    wide = type("Wide", (Ridge,), {"__annotations__": dict.fromkeys(inputs, fi.Value)})
    with pytest.raises(fi.InputError, match=r"14 fuzzy inputs .* limit is 13 .*signed_distance"):
        wide(place=1, weight=1, **inputs).solve("minimax_regret")


def test_regret_that_peaks_on_an_edge_of_the_box():
    inputs = data.values("kaur") | {
        "order_cost": 1370,
        "demand_scale": 10,
        "price_elasticity": 0,
        "backorder_cost": 72,
        "rented_holding_cost": 5.5,
        "owned_holding_cost": 2.7,
        "rented_deterioration_rate": 0.01,
        "unit_cost": 82,
    }
    fuzzy = {
        "owned_deterioration_rate": fi.Triangular(0.09, 1.2, 3),
        "capacity": fi.Triangular(10, 51, 75),
    }
    model = fi.TwoWarehouse(**inputs | fuzzy)
    best = model.solve("minimax_regret")
    known = model.replace(
        **policy_grid(**{k: np.geomspace(*v.cut(0), 81) for k, v in fuzzy.items()})
    )
    on_grid = (known.evaluate(**best.policy).cost / known.solve().cost).max() - 1
    worst = planner_of(model).worst_regrets({"best": best.policy})["best"]
    assert on_grid <= worst * (1 + 1e-6) < on_grid + 1e-3
