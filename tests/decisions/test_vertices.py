"""`ByVertices`, against crisp solutions at each vertex."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from support import paper_inputs

import fuzzyinv as fi

DEMAND, HOLDING = (700, 900, 1000, 1300, 1400, 2000), (1, 1.5, 2, 2.2, 3, 5)
WEIGHTS = np.array([1, 3, 2, 2, 3, 1])
MODEL = fi.EOQ(demand=fi.Polygonal(*DEMAND), order_cost=50, holding_cost=fi.Polygonal(*HOLDING))


@pytest.mark.parametrize("reverse", [(), ["demand"], "demand"])
def test_cost_and_details_are_means_over_the_vertices(reverse):
    model = MODEL.replace(order_cost=fi.Polygonal(30, 40, 45, 50, 60, 90))
    demands = np.array(DEMAND[::-1] if reverse else DEMAND)
    ordering, holding = np.average([demands * model.order_cost.vertices, HOLDING], 1, WEIGHTS)
    criterion = fi.ByVertices(WEIGHTS, reverse)
    best = model.solve(criterion)
    quantity = np.sqrt(2 * ordering / holding)
    assert best.policy["order_quantity"] == pytest.approx(quantity)
    assert best.cost == pytest.approx(np.sqrt(2 * ordering * holding), rel=1e-12)
    assert best.details["cycle_time"] == pytest.approx(np.average(quantity / demands, 0, WEIGHTS))
    assert best.fuzzy_cost.cut(0.3) == model.evaluate(**best.policy).fuzzy_cost.cut(0.3)
    assert model.evaluate(criterion, **best.policy).cost == pytest.approx(best.cost)
    again = pickle.loads(pickle.dumps(model.solve(criterion)))
    assert (again.criterion, again.details) == (criterion, best.details)


@pytest.mark.parametrize(
    ("paper", "kind", "name", "options"),
    [
        ("mittal", fi.TwoEchelon, "demand", {}),
        ("gajalakshmi", fi.VendorBuyer, "demand", {}),
        ("singh", fi.ThreeEchelon, "demand", {}),
        ("kaur", fi.TwoWarehouse, "price", {}),
        ("tu", fi.MultiBuyer, "demand", {"scenario": "integrated"}),
    ],
)
def test_every_model_is_priced_and_optimised_by_vertices(paper, kind, name, options):
    crisp = kind(**paper_inputs(paper, kind) | options)
    vertices = [np.multiply(getattr(crisp, name), factor) for factor in (0.7, 1, 1.2)]

    def mean(policy):
        costs = [crisp.replace(**{name: vertex}).evaluate(**policy).cost for vertex in vertices]
        return np.average(costs, weights=[1, 4, 2])

    best = crisp.replace(**{name: fi.Triangular(*vertices)}).solve(fi.ByVertices([1, 4, 2]))
    assert best.cost == pytest.approx(mean(best.policy), rel=1e-10)
    for decision, value in best.policy.items():
        if isinstance(value, float):
            steps = (0.999 * value, 1.001 * value)
            assert min(mean(best.policy | {decision: step}) for step in steps) >= best.cost * (
                1 - 1e-12
            )
    line = fi.plot_cost(best).lines[0]
    assert line.get_ydata().min() == pytest.approx(best.cost)


def test_a_negotiation_agrees_on_each_inputs_mean():
    chain = fi.MultiBuyer(**paper_inputs("tu", fi.MultiBuyer))
    fuzzy = dataclasses.replace(chain, demand=fi.Triangular([200, 400], [250, 500], [400, 560]))
    agreed = chain.replace(demand=[275, 490]).solve()
    best = fuzzy.solve(fi.ByVertices([1, 2, 1]))
    assert best.policy["prices"] == pytest.approx(agreed.policy["prices"])
    assert isinstance(best.details["price_above_list"], bool)


def test_in_tables_sheets_and_arrays():
    criterion = fi.ByVertices(WEIGHTS)
    usual = MODEL.solve(criterion)
    assert fi.compare(MODEL, criterion=criterion).loc["by_vertices", "cost"] == usual.cost
    scaled = fi.sensitivity(MODEL, [3], inputs="demand", criterion=criterion)
    assert scaled["cost"][0] == pytest.approx(2 * usual.cost)
    fixed = fi.sensitivity(MODEL, values={"demand": [1000]}, criterion=criterion)
    assert fixed["cost"][0] == pytest.approx(np.sqrt(1e5 * np.average(HOLDING, weights=WEIGHTS)))
    assert MODEL.solve(criterion, order_quantity=[100, 200]).cost.shape == (2,)

    sheet = pd.DataFrame({"demand_low": [600, None], "demand": 1000, "demand_high": [2600, None]})
    inputs = {"order_cost": 50, "holding_cost": 2}
    plan = fi.solve_sheet("eoq", sheet, fi.ByVertices([1, 1, 1]), inputs=inputs)
    assert plan["order_quantity"].tolist() == pytest.approx(np.sqrt([70_000, 50_000]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MODEL.solve(fi.ByVertices([1, 2, 1])), "demand has 6 vertices, but .* 3 weights"),
        (lambda: MODEL.evaluate(fi.ByVertices([1, 2, 1]), order_quantity=9), "has 6 vertices"),
        (lambda: MODEL.solve(fi.ByVertices(WEIGHTS, ["demnd"])), "Did you mean 'demand'"),
        (lambda: MODEL.solve(fi.ByVertices(WEIGHTS), confidence=0.9), "by_vertices takes none"),
        (lambda: MODEL.replace(demand=MODEL.demand**2).solve(fi.ByVertices(WEIGHTS)), "curved"),
        (lambda: MODEL.solve("by_vertices"), "needs its weights"),
        (lambda: fi.compare(MODEL, criterion="centroid"), "give a ByVertices"),
        (lambda: fi.ByVertices([1, -2, 1]), r"weights \(item 1\) is -2"),
        (lambda: fi.ByVertices([0, 0, 0]), "are all 0"),
        (lambda: fi.ByVertices(3), "a weight for each vertex"),
    ],
)
def test_wrong_calls_are_refused_with_the_cause(call, message):
    with pytest.raises(fi.InputError, match=message):
        call()
