"""Items are paired by position, so pandas objects whose labels differ are refused."""

import pickle

import numpy as np
import pandas as pd
import pytest

import fuzzyinv as fi

DEMAND = pd.Series({"tea": 1000, "rice": 2000})
SWAPPED = pd.Series({"rice": 10, "tea": 500})
ALIGNED = SWAPPED.reindex(DEMAND.index)
FUZZY = fi.Triangular(0.9 * DEMAND, DEMAND, 1.1 * DEMAND)
CRISP = fi.EOQ(demand=DEMAND, order_cost=8, holding_cost=2)
PRINTED = pd.DataFrame({"order_quantity": ["63.2", "8.9"]}, DEMAND.index)

DEMANDS = {
    "series": DEMAND,
    "triangle": FUZZY,
    "trapezoid": fi.Trapezoidal(1, 2, DEMAND, 3000),
    "polygon": fi.Polygonal(1, 2, 3, DEMAND, 3000),
    "spreads": fi.Triangular.from_spreads(DEMAND, 1, 2),
    "samples": fi.Triangular.from_samples(pd.DataFrame([DEMAND, 2 * DEMAND, 3 * DEMAND])),
    "listed samples": fi.Triangular.from_samples([DEMAND, 2 * DEMAND]),
    "cuts": fi.FuzzyNumber.from_cuts([0, 1], [DEMAND / 2, DEMAND], [2 * DEMAND, DEMAND]),
    "product": DEMAND * fi.Triangular(1, 2, 3),
    "function": np.sqrt(FUZZY) + 1,
    "extension": fi.extend(lambda x: 2 * x, x=FUZZY),
    "reordered": fi.Triangular(1, SWAPPED, 600)[::-1],
    "pickled": pickle.loads(pickle.dumps(FUZZY)),
}
PAIRINGS = {
    "vertices": lambda other: fi.Triangular(0, other, DEMAND),
    "cuts": lambda other: fi.FuzzyNumber.from_cuts([0, 1], [other, DEMAND], [DEMAND, DEMAND]),
    "series first": lambda other: other * FUZZY,
    "two fuzzy": lambda other: np.maximum(FUZZY, fi.Triangular(0, other, 600)),
    "extension": lambda other: fi.extend(lambda x, y: x * y, x=FUZZY, y=other),
    "membership": FUZZY.membership,
    "mask": lambda other: FUZZY[other > 100],
    "replace": lambda other: CRISP.replace(order_cost=other),
    "replace twice": lambda other: CRISP.replace(holding_cost=3).replace(order_cost=other),
    "pickled": lambda other: pickle.loads(pickle.dumps(CRISP)).replace(order_cost=other),
    "pin": lambda other: CRISP.solve(order_quantity=other),
    "policy": lambda other: CRISP.replace(demand=FUZZY).evaluate(order_quantity=other),
    "compare": lambda other: fi.compare(CRISP, order_quantity=other),
    "sensitivity": lambda other: fi.sensitivity(CRISP, order_quantity=other),
    "rates": lambda other: fi.Stock(0, other / 100, demand=DEMAND, final=0),
    "weight": lambda other: fi.Stock(0, 1, demand=DEMAND, final=0).held(other),
    "time": lambda other: fi.Shortage(0, DEMAND, demand=5).level(other),
    "break": lambda other: fi.integrate(np.sqrt, 0, DEMAND, breaks=[other]),
    "referee": lambda other: fi.referee(CRISP.replace(demand=other), PRINTED),
    "reorder point": lambda other: fi.reorder_point(FUZZY, other, 0.9),
}


@pytest.mark.parametrize("demand", DEMANDS.values(), ids=DEMANDS)
def test_a_fuzzy_number_keeps_its_labels(demand):
    fi.EOQ(demand=demand, order_cost=ALIGNED, holding_cost=2)
    with pytest.raises(fi.InputError, match="demand and order_cost have different indexes"):
        fi.EOQ(demand=demand, order_cost=SWAPPED, holding_cost=2)


@pytest.mark.parametrize("pair", PAIRINGS.values(), ids=PAIRINGS)
def test_other_labels_are_refused_wherever_items_meet(pair):
    pair(ALIGNED)
    pair(ALIGNED.to_numpy())
    with pytest.raises(fi.InputError, match="have different indexes"):
        pair(SWAPPED)


def test_labels_leave_with_the_input_that_brought_them():
    model = CRISP.replace(demand=DEMAND[::-1], order_cost=SWAPPED)
    assert model.solve().policy["order_quantity"] == pytest.approx([141.421356, 707.106781])
    assert repr(model) == "EOQ(demand=[2000, 1000], order_cost=[10, 500], holding_cost=2)"
    CRISP.replace(demand=5).replace(order_cost=SWAPPED)
