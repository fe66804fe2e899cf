"""Constraints with a degree, `ByCuts` and `defuzzified`, against closed forms and SciPy."""

import math
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from support import MITTAL, MITTAL_DEMAND, OneSeason

import fuzzyinv as fi

AREA = fi.Triangular(20, 25, 35)
ORDERING, HOLDING = np.array([20, 20, 60]), np.array([0.15, 0.05, 0.1])


def taha(**degree):
    class Store(fi.Model):
        area: fi.Value

        def decisions(self, x):
            return {name: fi.Real(0.5, 40) for name in "abc"}

        @fi.constraint(**degree)
        def fits(self, policy, x):
            return x.area - sum(policy.values())

        def cost(self, policy, x):
            lots = zip(ORDERING, HOLDING, policy.values(), strict=True)
            return sum(ordering / lot + holding * lot for ordering, holding, lot in lots)

    return Store


@pytest.mark.parametrize(
    ("degree", "area"),
    [
        ({}, 20),
        ({"possibility": 0.8}, 27),
        ({"possibility": 1}, 25),
        ({"necessity": 0.8}, 21),
        ({"necessity": 1}, 20),
        ({"credibility": 0.25}, 30),
        ({"credibility": 0.5}, 25),
        ({"credibility": 0.9}, 21),
    ],
)
def test_tahas_items_get_the_area_that_the_degree_allows(degree, area):
    def lots(price):
        return np.sqrt(ORDERING / (HOLDING + price))

    price = brentq(lambda price: lots(price).sum() - area, 0, 9)
    best = taha(**degree)(area=AREA).solve()
    assert best.cost == pytest.approx(np.sum(ORDERING / lots(price) + HOLDING * lots(price)))
    assert best.optimality().multipliers["fits"] == pytest.approx(price)
    for measure, value in degree.items():
        assert getattr(area - AREA, measure)(at_most=0) >= value - 1e-12


def test_a_degree_works_with_arrays_pins_and_the_tables():
    model = taha(possibility=0.8)(area=AREA)
    both = model.replace(area=AREA * [1, 0.5]).solve(a=3)
    assert sum(both.policy.values()) == pytest.approx([27, 13.5])
    table = fi.sensitivity(model, spreads=[0, 2])
    assert table[["a", "b", "c"]].sum(axis=1).tolist() == pytest.approx([25, 29])
    printed = {name: [f"{value:.2f}"] for name, value in model.solve().policy.items()}
    verdicts = fi.referee(model, pd.DataFrame(printed | {"cost": ["12.99"]}))
    assert verdicts.loc[0, ["follows", "point"]].tolist() == [True, "optimum"]


def test_messages_state_the_degree():
    model = taha(possibility=0.8)(area=AREA)
    assert model.evaluate(a=9, b=9, c=9).cost == pytest.approx(100 / 9 + 2.7)
    with pytest.raises(fi.InputError, match=r"not keep the constraint fits with possibility 0\.8"):
        model.evaluate(a=9, b=9, c=9.1)
    with pytest.raises(fi.InputError, match=r"was found\. The nearest does not keep"):
        model.solve(a=30)


def test_a_cost_that_has_no_value_does_not_tighten_the_degree_in_silence():
    class Rooted(taha(possibility=0.8)):
        def cost(self, policy, x):
            return super().cost(policy, x) + 0 * np.sqrt(self.fits(policy, x))

    with pytest.raises(fi.InputError, match=r"only hold with possibility 0\.8, so give the cost"):
        Rooted(area=AREA).solve()


DEMAND = fi.Triangular(60, 100, 180)


@pytest.mark.parametrize("optimism", [0, 0.3, 1])
@pytest.mark.parametrize("weight", [None, math.sqrt, lambda level: level > 0.95])
def test_by_cuts_gives_the_lot_for_the_weighted_demand(optimism, weight):
    def mean(values):
        return quad(lambda a: (weight(a) if weight else 1) * values(a), 0, 1, points=[0.95])[0]

    demand = mean(lambda a: np.dot([optimism, 1 - optimism], DEMAND.cut(a))) / mean(lambda a: 1)

    class Searched(fi.Model):
        demand: fi.Value

        def decisions(self, x):
            return {"order_quantity": fi.Real(1, 500)}

        def profit(self, policy, x):
            return -5 * x.demand / policy["order_quantity"] - policy["order_quantity"] / 2

    criterion = fi.ByCuts(optimism, weight)
    exact = fi.EOQ(demand=DEMAND, order_cost=[5, 5], holding_cost=1).solve(criterion)
    assert exact.proven_optimal.all()
    for best in exact, Searched(demand=DEMAND).solve(criterion):
        assert best.policy["order_quantity"] == pytest.approx(np.sqrt(10 * demand))
        assert best.cost == pytest.approx(np.sqrt(10 * demand), rel=1e-8)


def test_by_cuts_where_the_cost_turns_inside_a_cut():
    def ranked(stock):
        def blend(level):
            low, high = DEMAND.cut(level)
            return 0.7 * max(stock - high, 9 * (low - stock), 0) + 0.3 * max(
                stock - low, 9 * (high - stock)
            )

        return quad(blend, 0, 1, epsabs=1e-10, limit=200)[0]

    least = minimize_scalar(ranked, bounds=(60, 180), method="bounded").fun
    assert OneSeason(demand=DEMAND).solve(fi.ByCuts(0.7)).cost == pytest.approx(least, rel=1e-6)


def test_optimism_knows_when_more_demand_is_favourable():
    # Near the production rate there is little stock to hold, so the cost falls with demand.
    demand = fi.Triangular(800, 900, 990)
    model = fi.EOQ(demand=demand, order_cost=5, holding_cost=1, production_rate=1000)
    best = model.solve(fi.ByCuts(1))
    assert best.cost == pytest.approx(model.replace(demand=945).solve().cost)


def test_a_weight_that_skips_the_support_still_gets_a_feasible_policy():
    class Shelved(fi.Model):
        shelf: fi.Value
        _trends: ClassVar = {"shelf": "falls"}

        def decisions(self, x):
            return {"lot": fi.Real(1, 500)}

        def cost(self, policy, x):
            return np.where(policy["lot"] <= x.shelf, 1000 / policy["lot"], np.inf)

        def _terms(self, x):
            return {"shelf": x.shelf}

        def _optimum(self, terms, pins):
            return {"lot": terms["shelf"]}

    best = Shelved(shelf=DEMAND).solve(fi.ByCuts(weight=lambda level: level > 0.5))
    assert (best.policy["lot"], best.proven_optimal) == (pytest.approx(60), False)


def test_by_cuts_includes_two_named_criteria():
    model = fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND})
    table = fi.compare(model, criterion=fi.ByCuts(weight=lambda level: level)).astype(float)
    assert table.loc["by_cuts"].tolist() == pytest.approx(table.loc["graded_mean"].tolist())
    assert model.solve(fi.ByCuts()).cost == pytest.approx(model.solve().cost)
    printed = pd.DataFrame({"order_quantity": ["523.27"], "cost": ["13186.36"]})
    assert fi.referee(model, printed, fi.ByCuts()).loc[0, ["follows", "optimal"]].all()


@pytest.mark.parametrize(
    ("criterion", "demand"),
    [
        ("signed_distance", 110),
        ("centroid", 340 / 3),
        ("most_likely", 100),
        (fi.ByVertices([1, 4, 1]), 640 / 6),
    ],
)
def test_a_defuzzified_model_is_crisp(criterion, demand):
    model = fi.EOQ(demand=DEMAND * [1, 2], order_cost=5, holding_cost=1).defuzzified(criterion)
    assert (model.demand, model.order_cost) == (pytest.approx([demand, 2 * demand]), 5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fi.constraint(possibility=80), "possibility is 80; give a number above 0"),
        (lambda: fi.constraint(necessity=0), "necessity is 0"),
        (lambda: fi.constraint(posibility=0.5), "Did you mean 'possibility'"),
        (lambda: fi.constraint(possibility=0.5, equal=True), "only one of"),
        (lambda: OneSeason(demand=DEMAND).solve("function_principle"), "Unknown criterion"),
        (lambda: fi.ByCuts(1.5), "optimism is 1.5"),
        (lambda: fi.ByCuts(weight=[1, 2]), "give a function"),
        (lambda: fi.ByCuts(weight=lambda level: level - 0.5), "weight is -0.4"),
        (lambda: fi.ByCuts(weight=lambda level: 0), "0 at every level"),
        (lambda: fi.ByCuts(weight=lambda level: 1 / level), "weight fails"),
        (lambda: OneSeason(demand=DEMAND).defuzzified("credibility"), "cannot sum up an input"),
        (lambda: OneSeason(demand=DEMAND).defuzzified(fi.ByCuts(1)), "cannot sum up an input"),
    ],
)
def test_wrong_calls(call, message):
    with pytest.raises(fi.InputError, match=message):
        call()
