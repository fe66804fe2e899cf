"""What is computed on demand must not change with a variable that a function reads from outside."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import OneSeason

import fuzzyinv as fi

T = fi.Triangular
CHANGED = "no longer gives the values that it gave"


def test_results_of_extend_from_a_loop():
    x = T(1, 2, 4)
    first, last = [fi.extend(lambda x: k * x, x=x) for k in (1, 10)]  # noqa: B023
    assert last.signed_distance() == pytest.approx(22.5)
    with pytest.raises(fi.InputError, match=f"{CHANGED}.*pass that variable to extend"):
        first.signed_distance()
    cured = [fi.extend(lambda x, k: k * x, x=x, k=k) for k in (1, 10)]
    assert [each.signed_distance() for each in cured] == pytest.approx([2.25, 22.5])


@pytest.mark.parametrize(
    "formula",
    [lambda k, d, s: k * np.maximum(d - s, 0), lambda k, d, s: d + s + 5 * (d > 100 + 3 * k)],
)
def test_a_change_that_shows_in_a_part_of_the_supports(formula):
    inputs = {"d": T(80, 100, 140), "s": T(90, 110, 150)}
    first, _ = [fi.extend(lambda d, s: formula(k, d, s), **inputs) for k in (1, 10)]  # noqa: B023
    with pytest.raises(fi.InputError, match=CHANGED):
        first.cut(0.5)


def test_a_detail_or_a_constraint_that_has_changed():
    class Labelled(OneSeason):
        @fi.detail
        def worth(self, policy, x):
            return price * policy["stock"]

        @fi.constraint
        def fits(self, policy, x):
            return room - policy["stock"]

    price, room = 2, 100
    chosen = Labelled(demand=T(60, 100, 180)).evaluate(stock=100)
    for price, room in (3, 100), (2, 200):  # noqa: B007
        with pytest.raises(fi.InputError, match=CHANGED):
            chosen.to_frame()


def test_a_solution_can_be_pickled_with_all_that_it_has_computed():
    best = (
        OneSeason(demand=T(60, 100, 180)).solve(),
        fi.EOQ(demand=T(1, 2, 4), order_cost=5, holding_cost=1).solve(),
    )
    for each in best:
        frame, details = each.to_frame(), each.fuzzy_details
        copy = pickle.loads(pickle.dumps(each))
        assert copy.to_frame().equals(frame)
        assert repr(copy.fuzzy_details) == repr(details)


def test_weights_from_a_loop():
    first, _ = [fi.ByCuts(weight=lambda level: level**k) for k in (1, 2)]  # noqa: B023
    with pytest.raises(fi.InputError, match=CHANGED):
        fi.EOQ(demand=T(1, 2, 4), order_cost=5, holding_cost=1).solve(first)


@pytest.mark.parametrize(
    "ask",
    [
        lambda best, _: best.to_frame(),
        lambda best, _: best.fuzzy_details,
        lambda best, _: best.optimality(),
        lambda best, _: fi.plot_cost(best, ax=Figure().subplots()),
        lambda _, earlier: earlier.cut(0.5),
    ],
)
def test_a_solution_after_its_cost_has_changed(ask):
    penalty = 1

    class Lot(fi.Model):
        demand: fi.Value

        def decisions(self, x):
            return {"lot": fi.Real(1, 1000)}

        def cost(self, policy, x):
            return 8 * x.demand / policy["lot"] + policy["lot"] + penalty * (x.demand > 1500)

    best = Lot(demand=T(900, 1300, 1700)).solve()
    earlier = best.fuzzy_cost
    penalty = 2
    with pytest.raises(fi.InputError, match=f"A method of Lot {CHANGED}"):
        ask(best, earlier)
    penalty = 1
    assert ask(best, earlier) is not None
