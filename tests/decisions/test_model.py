"""What every model offers, tried on the built-in ones."""

import dataclasses
import inspect
import json
import pickle

import numpy as np
import pytest
from support import MITTAL, MITTAL_DEMAND

import fuzzyinv as fi

MODEL = fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND})


def test_scalar_inputs_give_python_numbers():
    best = MODEL.solve()
    assert [type(value) for value in best.policy.values()] == [float, int]
    assert {type(value) for value in (best.cost, *best.details.values())} == {float}
    assert best.proven_optimal is True
    assert json.loads(json.dumps(best.policy)) == best.policy
    assert (best.model, best.criterion) == (MODEL, "signed_distance")


@pytest.mark.parametrize("criterion", ["signed_distance", "most_likely"])
def test_evaluating_a_solution_gives_its_cost_but_no_proof(criterion):
    best = MODEL.solve(criterion)
    again = MODEL.evaluate(**best.policy)
    assert again.cost == best.cost == best.fuzzy_cost.signed_distance()
    assert (again.policy, again.details) == (best.policy, best.details)
    assert (again.proven_optimal, again.criterion) == (False, None)


def test_any_mix_of_inputs_equals_its_items_solved_alone():
    demand = fi.Triangular([1500, 5000, 10], [5000, 5000, 20], [11500, 5000, 90])
    rate = 0.1 + fi.Triangular(1, 2, 3) * fi.Trapezoidal(0.01, 0.02, 0.03, 0.05)
    setup = np.array([[0], [45000]])
    best = MODEL.replace(demand=demand, holding_rate=rate, manufacturer_setup_cost=setup).solve()
    frame = best.to_frame()
    assert best.cost.shape == best.proven_optimal.shape == best.fuzzy_cost.shape == (2, 3)
    assert best.policy["shipments"].dtype.kind == "i"
    for row, column in np.ndindex(2, 3):
        item = MODEL.replace(
            demand=demand[column], holding_rate=rate, manufacturer_setup_cost=setup[row, 0]
        )
        alone = item.solve().to_frame().iloc[0].to_dict()
        assert frame.loc[row, column].to_dict() == pytest.approx(alone)


def test_items_beyond_the_first_block_keep_their_place():
    mode = np.linspace(100, 9000, 9001)
    best = MODEL.replace(demand=mode * fi.Triangular(0.3, 1, 2.3)).solve()
    assert best.cost == pytest.approx(np.sqrt(30240 * 1.15 * mode))


def test_pins_and_policies_may_be_arrays():
    assert MODEL.solve(shipments=[1, 3]).cost[1] == MODEL.solve(shipments=3).cost
    curve = MODEL.evaluate(order_quantity=[400, 600], shipments=2)
    assert curve.policy["shipments"].tolist() == [2, 2]
    assert curve.cost[1] == MODEL.evaluate(order_quantity=600, shipments=2.0).cost


def test_most_likely_takes_the_middle_of_a_trapezoid():
    flat = MODEL.replace(demand=fi.Trapezoidal(1000, 4000, 6000, 20000))
    assert flat.solve("most_likely").policy == fi.TwoEchelon(**MITTAL).solve().policy


def test_models_and_solutions_cannot_be_changed():
    demand = np.array([5000.0, 6000.0])
    model = MODEL.replace(demand=demand)
    demand[0] = -1
    best = model.solve()
    best.policy.clear()
    assert best.policy["order_quantity"][0] == pytest.approx(487.950036)
    assert MODEL.demand is MITTAL_DEMAND
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.demand = 1
    for array in (model.demand, best.cost, best.policy["order_quantity"]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_solution_survives_pickling():
    best = MODEL.solve()
    assert pickle.loads(pickle.dumps(best)).to_frame().equals(best.to_frame())


def test_a_model_shows_its_inputs():
    model = fi.EOQ(demand=MITTAL_DEMAND, order_cost=[8, 9], holding_cost=0.225)
    expected = "EOQ(demand=Triangular(1500, 5000, 11500), order_cost=[8, 9], holding_cost=0.225)"
    assert repr(model) == expected
    assert list(inspect.signature(fi.TwoEchelon).parameters) == list(MITTAL)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fi.EOQ(1300, 8, 0.225), "by name: demand, order_cost"),
        (lambda: fi.EOQ(demand=1300, order_cost=8), "needs a value for holding_cost"),
        (lambda: MODEL.replace(demnad=1), "'demnad'. Did you mean 'demand'"),
        (lambda: MODEL.replace(demand=None), "demand is None"),
        (lambda: MODEL.replace(demand=[1, 2], holding_rate=[1, 2, 3]), "holding_rate has shape"),
        (lambda: MODEL.solve("most likely"), "Did you mean 'most_likely'"),
        (lambda: MODEL.solve(None), "Unknown criterion None"),
        (lambda: MODEL.solve(shipment=2), "Did you mean 'shipments'"),
        (lambda: MODEL.solve(confidence=0.9), "confidence is 0.9, but signed_distance takes none"),
        (lambda: MODEL.solve(shipments=2.5), "shipments is 2.5; give a whole number"),
        (lambda: MODEL.solve(shipments=[1, 0]), r"shipments \(item 1\) is 0; give at least 1"),
        (lambda: MODEL.solve(shipments=1e30), "give at most"),
        (lambda: MODEL.solve(order_quantity=0), "order_quantity is 0; give a number above 0"),
        (lambda: MODEL.solve(order_quantity=MITTAL_DEMAND), "order_quantity is Triangular"),
        (lambda: MODEL.replace(demand=[1, 2]).solve(shipments=[1, 2, 3]), "shipments has shape"),
        (lambda: MODEL.evaluate(order_quantity=500), "needs shipments"),
        (lambda: MODEL.evaluate(order_quantity=1e-320, shipments=1), "no finite cost"),
        (lambda: MODEL.replace(demand=1e300, retailer_order_cost=1e300).solve(), "other units"),
        (lambda: MODEL.replace(manufacturer_unit_cost=1e-200).solve(), "shipments comes out as"),
    ],
)
def test_wrong_calls_are_refused_with_the_cause(call, message):
    with pytest.raises(fi.InputError, match=message):
        call()
