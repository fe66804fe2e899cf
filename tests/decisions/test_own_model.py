"""A user's model: two methods, no hooks, and so a search."""

import warnings
from typing import Literal

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from support import MITTAL, MITTAL_DEMAND, OneSeason

import fuzzyinv as fi


class SearchedTwoEchelon(fi.Model):
    demand: fi.Value
    setup: fi.Value

    def decisions(self, x):
        return {"order_quantity": fi.Real(1, 5000), "shipments": fi.Integer(1, 80)}

    def cost(self, policy, x):
        q, n = policy["order_quantity"], policy["shipments"]
        return x.demand / q * (150 + x.setup / n) + q * 0.09 * (140 + (n - 1) * 100)


def model_of(cost, decisions=None):
    class Own(fi.Model):
        size: fi.Value

        def decisions(self, x):
            return {"choice": fi.Real(0, 10)} if decisions is None else decisions

        def cost(self, policy, x):
            return cost(policy["choice"], x.size)

    return Own


def test_a_cost_that_turns_inside_the_cuts():
    low, high = fi.Triangular(60, 100, 180).cut(np.linspace(0, 1, 200_001))

    def signed_distance(stock):
        worst = np.maximum(stock - low, 9 * (high - stock))
        least = np.maximum(stock - high, 0) + 9 * np.maximum(low - stock, 0)
        return np.mean(worst + least) / 2

    expected = minimize_scalar(signed_distance, bounds=(60, 180))
    best = OneSeason(demand=fi.Triangular(60, 100, 180)).solve()
    assert best.policy["stock"] == pytest.approx(expected.x, abs=1e-2)
    assert best.cost == pytest.approx(expected.fun, rel=1e-5)
    assert best.proven_optimal is False


def test_several_fuzzy_inputs_without_declared_trends():
    season = OneSeason(
        demand=fi.Triangular(60, 100, 180),
        leftover_cost=fi.Triangular(0.5, 1, 2),
        shortage_cost=fi.Triangular(5, 9, 12),
    )
    cost = season.evaluate(stock=150).fuzzy_cost
    assert cost.cut(0) == pytest.approx((0, 30 * 12), abs=1e-8)
    assert cost.cut(0.5) == pytest.approx((10 * 0.75, 70 * 1.5))


def test_the_search_finds_the_exact_mixed_integer_optimum():
    setup = [900, 5000, 45000]
    exact = fi.TwoEchelon(**MITTAL | {"manufacturer_setup_cost": setup})
    searched = SearchedTwoEchelon(demand=5000, setup=setup)
    for pins in ({}, {"shipments": 7}, {"order_quantity": 100}):
        found, best = searched.solve(**pins), exact.solve(**pins)
        assert found.cost == pytest.approx(best.cost, rel=1e-9)
        assert np.array_equal(found.policy["shipments"], best.policy["shipments"])
    assert searched.solve().to_frame().equals(searched.solve().to_frame())


@pytest.mark.filterwarnings("ignore:The search ended on a bound")
def test_the_search_follows_a_valley_across_whole_numbers():
    random = np.random.default_rng(0)
    demand, setup = 10 ** random.uniform(1, 4.5, 48), 10 ** random.uniform(2, 5.5, 48)
    exact = fi.TwoEchelon(**MITTAL | {"demand": demand, "manufacturer_setup_cost": setup})
    found = SearchedTwoEchelon(demand=demand, setup=setup).solve()
    assert found.cost == pytest.approx(exact.solve().cost, rel=1e-9)


def test_the_search_agrees_with_the_exact_fuzzy_optimum():
    found = SearchedTwoEchelon(demand=MITTAL_DEMAND, setup=450).solve(shipments=1)
    assert found.policy["order_quantity"] == pytest.approx(523.268118, rel=1e-6)


def test_a_policy_must_be_feasible_for_every_possible_input():
    own = model_of(lambda choice, size: np.where(choice >= size, choice, np.inf))
    model = own(size=fi.Triangular(1, 2, 4))
    assert model.solve().policy["choice"] == pytest.approx(4)
    with pytest.raises(fi.InputError, match="choice = 3 has no finite cost"):
        model.evaluate(choice=3)


@pytest.mark.parametrize("kind", [fi.Real, fi.Integer])
def test_an_optimum_on_a_bound_warns(kind):
    own = model_of(lambda choice, size: (choice - size) ** 2, {"choice": kind(0, 10)})
    with pytest.warns(UserWarning, match="bound: choice = 10"):
        assert own(size=20).solve().policy == {"choice": 10}


def test_a_built_in_model_with_a_new_cost_is_searched_not_assumed():
    class Shelved(fi.EOQ):
        def decisions(self, x):
            return {"order_quantity": fi.Real(1, 1000)}

        def cost(self, policy, x):
            return super().cost(policy, x) + 0.3375 * policy["order_quantity"]

    best = Shelved(demand=1300, order_cost=8, holding_cost=0.225).solve()
    assert best.policy["order_quantity"] == pytest.approx(304.04678 / 2)
    assert not best.proven_optimal


@pytest.mark.parametrize(
    ("allowed", "size", "expected"),
    [
        (fi.Real(0, 10), -3, 0),
        (fi.Real(2, 10, limits="low"), -3, 2),
        (fi.Integer(2, 10, limits="high"), 20, 10),
        (fi.Real(2, 10, limits="both"), 20, 10),
        (fi.Integer(0, 1), 20, 1),
    ],
)
def test_a_true_limit_does_not_warn(allowed, size, expected):
    own = model_of(lambda choice, size: (choice - size) ** 2, {"choice": allowed})
    with warnings.catch_warnings(action="error"):
        assert own(size=size).solve().policy == {"choice": expected}


def test_the_end_that_is_no_true_limit_still_warns():
    own = model_of(lambda choice, size: -choice, {"choice": fi.Real(2, 10, limits="low")})
    with pytest.warns(UserWarning, match="bound: choice = 10"):
        own(size=1).solve()


def test_settings_and_optional_inputs_pass_through():
    class Rounded(OneSeason):
        rule: Literal["plain", "double"] = "plain"
        label: str | None = None
        fee: fi.Value | None = None

        def cost(self, policy, x):
            return super().cost(policy, x) * (2 if x.rule == "double" else 1) + (x.fee is not None)

    assert Rounded(demand=10, rule="double", label="winter").evaluate(stock=15).cost == 10
    assert Rounded(demand=10, fee=3).evaluate(stock=15).cost == 6


@pytest.mark.parametrize(
    ("own", "message"),
    [
        (model_of(lambda choice, size: np.log(choice - size)), "Own.cost is nan at size=2"),
        (model_of(lambda choice, size: np.sum(choice)), r"Own.cost returned float64 of shape \(\)"),
        (model_of(lambda choice, size: None), "Own.cost returned None"),
        (model_of(lambda choice, size: np.max([choice, size]) + choice), "another cost among"),
        (model_of(lambda choice, size: choice * len), "Own.cost raised TypeError: unsupported"),
        (model_of(np.add, {"choise": fi.Real(0, 1)}), "'choice'. Did you mean 'choise'"),
        (model_of(max), "Own.cost failed on arrays"),
        (model_of(np.add, {"choice": (0, 10)}), "return ranges by name"),
        (model_of(np.add, {"choice": fi.Real(0, np.inf)}), "choice is endless"),
        (model_of(np.add, {"choice": fi.Integer(0, np.inf)}), "choice is endless"),
        (model_of(np.add, {"size": fi.Real(0, 1)}), "'size' is taken"),
    ],
)
def test_a_faulty_model_gets_a_clear_message(own, message):
    with pytest.raises(fi.InputError, match=message):
        own(size=2).solve()


@pytest.mark.parametrize("make", [lambda: fi.Real(3, 1), lambda: fi.Integer(1.2, 1.8)])
def test_an_empty_range_is_refused(make):
    with pytest.raises(fi.InputError, match="has no value"):
        make()


@pytest.mark.parametrize("vertices", [(800, 1000, 1400), (500, 1300, 1500)])
def test_a_cost_that_jumps_inside_the_cuts(vertices):
    def freight(cycle, demand):
        return (50 + 400 * np.ceil(demand * cycle / 100)) / cycle + demand * cycle

    demand = fi.Triangular(*vertices)
    cycles = np.linspace(0.2, 0.8, 1801)[:, None]
    ends = np.ravel(demand.cut((np.arange(2000) + 0.5) / 2000))
    best = model_of(freight, {"choice": fi.Real(0.01, 2)})(size=demand).solve()
    assert best.cost == pytest.approx(freight(cycles, ends).mean(axis=1).min(), rel=1e-4)


def test_a_decision_keeps_its_own_column_whatever_its_name():
    class Campaign(fi.Model):
        reach: fi.Value

        def decisions(self, x):
            return {"budget": fi.Real(1, 100), "change": fi.Real(1, 100)}

        def cost(self, policy, x):
            return policy["budget"] + x.reach / policy["budget"] + (policy["change"] - 7) ** 2

    row = fi.compare(Campaign(reach=25)).iloc[0]
    assert row[["policy_budget", "budget"]].tolist() == pytest.approx([5, 10], rel=1e-4)
    (row,) = fi.sensitivity(Campaign(reach=25), 3).itertuples()
    assert (row.change, row.policy_change, row.budget) == pytest.approx((3, 7, 10), rel=1e-4)
