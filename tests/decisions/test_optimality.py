"""The evidence of optimality, against derivatives that were worked by hand."""

import pickle

import numpy as np
import pytest

import fuzzyinv as fi


def model_of(objective, ranges, *, name="cost", equal=False, **constraints):
    members = {"decisions": lambda self, x: ranges, name: lambda self, p, x: objective(**p)}
    for title, margin in constraints.items():
        members[title] = fi.constraint(equal=equal)(lambda self, p, x, f=margin: f(**p))
    return type("Own", (fi.Model,), members)()


PLANE = {"a": fi.Real(-5, 5, limits="both"), "b": fi.Real(-5, 5, limits="both")}


def test_a_profit_has_its_own_hessian_and_minors_of_alternating_sign():
    hill = model_of(lambda a, b: 9 + 3 * a - a**2 - a * b - 2 * b**2, PLANE, name="profit")
    evidence = hill.solve().optimality()
    assert evidence.verdict == "local optimum"
    assert evidence.slopes == pytest.approx({"a": 0, "b": 0}, abs=1e-7)
    np.testing.assert_allclose(evidence.hessian, [[-2, -1], [-1, -4]], rtol=1e-6)
    np.testing.assert_allclose(evidence.minors, [-2, 7], rtol=1e-6)
    assert hill.evaluate(a=1, b=1).optimality().slopes == pytest.approx({"a": 0, "b": -5})


@pytest.mark.parametrize(
    ("cost", "a", "verdict"),
    [
        (lambda a, b: 1 + a**2 - b**2, 0, "saddle"),
        (lambda a, b: 1 - a**2 - b**2, 0, "saddle"),
        (lambda a, b: 1 + a**2 + b**2, 0.01, "not stationary"),
        (lambda a, b: 1e6 + a**2 + b**2, 0.01, "not stationary"),
        (lambda a, b: 1 + (a - b) ** 2, 0, "inconclusive"),
        (lambda a, b: 1 + np.abs(a) + b**2, 0, "test does not apply"),
        (lambda a, b: 1 + (a < 0) + a + b**2, 0, "test does not apply"),
        (lambda a, b: 1 + np.abs(a) + b, 0, "not stationary"),
        (lambda a, b: 9 + a + b**2, -5, "local optimum"),
        (lambda a, b: 9 + a + b**2, 5, "not stationary"),
    ],
)
def test_each_kind_of_point(cost, a, verdict):
    assert model_of(cost, PLANE).evaluate(a=a, b=0).optimality().verdict == verdict


def test_an_end_of_a_range_is_named():
    assert model_of(lambda a, b: a + b**2, PLANE).solve().optimality().binding == {"a": True}


def test_a_constraint_without_a_price_may_forbid_the_move_that_gains():
    # Along a the cost falls either way, but the two constraints leave it no room.
    model = model_of(
        lambda a, b: 1 - a**2 + b**2, PLANE, left=lambda a, b: a, right=lambda a, b: -a
    )
    assert model.evaluate(a=0, b=0).optimality().verdict == "inconclusive"


@pytest.mark.parametrize("kind", [fi.Real, fi.Integer])
def test_an_end_that_is_no_limit_gives_no_optimum(kind):
    with pytest.warns(UserWarning, match="ended on a bound"):
        best = model_of(lambda q: 50000 / q + 2 * q, {"q": kind(10, 100)}).solve()
    assert "on a bound. A better policy may lie" in fi.to_latex(best.optimality().to_frame())


@pytest.mark.parametrize(
    ("kind", "fits"),
    [
        (fi.Real, lambda q: q <= 100),
        (fi.Integer, lambda q: 100 - q),
        (fi.Integer, lambda q: 99.5 - q),
    ],
)
def test_a_constraint_with_no_slope_has_no_multiplier(kind, fits):
    model = model_of(
        lambda q: 50000 / q + 2 * q, {"q": kind(10, 1000)}, fits=fits, loose=lambda q: q < 500
    )
    evidence = model.solve().optimality()
    assert evidence.binding == {"fits": True, "loose": False}
    np.testing.assert_equal(evidence.multipliers, {"fits": np.nan, "loose": 0})
    latex = fi.to_latex(evidence.to_frame())
    assert "No multiplier for fits: the test does not apply" in latex
    assert ("Steps of q kept the other decisions fixed" in latex) == (kind is fi.Integer)


@pytest.mark.parametrize("z", [0, 1e-3, 0.01, 3])
@pytest.mark.parametrize("ends", [(0, 30), (0, 1e5), (0, 1e6), (-1e4, 1e5), (-100, 3)])
def test_derivatives_keep_six_digits_at_and_near_an_end(z, ends):
    ranges = {"z": fi.Real(*ends), "q": fi.Real(10, 100)}
    model = model_of(lambda z, q: 5e4 / q + 15 * np.exp(-z / 20) + z * q / 100, ranges)
    evidence, decayed = model.evaluate(z=z, q=100).optimality(), np.exp(-z / 20)
    assert evidence.slopes == pytest.approx({"z": 1 - 0.75 * decayed, "q": z / 100 - 5}, rel=2e-6)
    np.testing.assert_allclose(evidence.hessian.diagonal(), [0.0375 * decayed, 0.1], rtol=2e-6)
    assert evidence.hessian[0, 1] == pytest.approx(0.01, rel=1e-5)


def test_a_kink_has_no_slope():
    slopes = model_of(lambda a, b: np.abs(a) + b, PLANE).evaluate(a=0, b=1).optimality().slopes
    assert np.isnan(slopes["a"])
    assert slopes["b"] == pytest.approx(1)


@pytest.mark.parametrize(("equal", "sign"), [(False, 1), (True, 1), (True, -1)])
def test_a_curved_constraint_gives_a_straight_cost_its_optimum(equal, sign):
    # The least of a + b on the disc of radius √r is −√(2r), whose slope at r = 2 is −1/2.
    disc = model_of(
        lambda a, b: a + b, PLANE, equal=equal, inside=lambda a, b: sign * (2 - a**2 - b**2)
    )
    evidence = disc.solve().optimality()
    assert (evidence.verdict, evidence.binding) == ("local optimum", {"inside": True})
    assert evidence.multipliers["inside"] == pytest.approx(sign / 2)
    assert disc.evaluate(a=1, b=1).optimality().verdict == ("saddle" if equal else "not stationary")


class Shelved(fi.Model):
    demand: fi.Value
    shelf: fi.Value

    def decisions(self, x):
        return {"lot": fi.Real(1, 5000), "trips": fi.Integer(1, 9)}

    @fi.constraint
    def fits(self, policy, x):
        return x.shelf - policy["lot"]

    def cost(self, policy, x):
        return 8 * x.demand / policy["lot"] + policy["lot"] / 8 + (policy["trips"] - 3) ** 2


@pytest.mark.parametrize(
    ("criterion", "demand"),
    [
        ("signed_distance", 1400),
        ("most_likely", 1300),
        ("credibility", 1940),
        (fi.ByVertices([1, 1, 1]), 4300 / 3),
    ],
)
def test_items_are_judged_by_their_criterion(criterion, demand):
    model = Shelved(demand=fi.Triangular(900, 1300, 2100), shelf=[200, 900])
    evidence = pickle.loads(pickle.dumps(model.solve(criterion))).optimality()
    lot = np.array([200, np.sqrt(64 * demand)])
    assert evidence.verdict.tolist() == ["local optimum"] * 2
    assert evidence.binding["fits"].tolist() == [True, False]
    np.testing.assert_allclose(evidence.multipliers["fits"], 8 * demand / lot**2 - 1 / 8, atol=1e-9)
    np.testing.assert_allclose(evidence.minors[:, 0], 16 * demand / lot**3, rtol=1e-6)
    assert evidence.to_frame().loc[(0, "fits"), "binds"]


def test_a_pin_is_held_and_a_whole_decision_is_stepped():
    model = Shelved(demand=100, shelf=900)
    assert model.solve(trips=5).optimality().verdict == "local optimum"
    assert model.evaluate(lot=80, trips=5).optimality().verdict == "not stationary"
    pinned = model.solve(lot=50).optimality()
    assert (pinned.verdict, pinned.slopes) == ("local optimum", {})
    assert pinned.to_frame().index.tolist() == ["fits"]


def test_the_mean_of_kinked_costs_is_smooth():
    class Season(fi.Model):
        demand: fi.Value

        def decisions(self, x):
            return {"stock": fi.Real(0, 500)}

        def cost(self, policy, x):
            return np.maximum(policy["stock"] - x.demand, 9 * (x.demand - policy["stock"]))

    fuzzy = Season(demand=fi.Triangular(60, 100, 180)).solve().optimality()
    assert fuzzy.verdict == "local optimum"
    assert Season(demand=100).solve().optimality().verdict == "test does not apply"


def test_a_built_in_model_with_a_part():
    model = fi.EOQ(demand=1000, order_cost=5, holding_cost=1, backorder_cost=3)
    assert model.solve().optimality().verdict == "local optimum"
    with pytest.raises(fi.InputError, match="two futures tie"):
        model.replace(demand=fi.Triangular(1, 2, 3)).solve("minimax_regret").optimality()
