"""Hold what each built-in model declares about itself against its `cost`."""

import dataclasses

import numpy as np
import pytest
from support import MITTAL, paper_inputs, scattered, triangle_around

import fuzzyinv as fi

EOQ = {"demand": 1300, "order_cost": 8, "holding_cost": 0.225}
VENDOR_BUYER = paper_inputs("gajalakshmi", fi.VendorBuyer)
# Each example stays valid when its inputs are scattered and made fuzzy as below.
EXAMPLES = [
    (fi.EOQ, EOQ),
    (fi.EOQ, EOQ | {"backorder_cost": 0.5, "production_rate": 4000}),
    (fi.EOQ, {"demand": 1200, "order_cost": 50, "unit_cost": 80, "holding_rate": 0.25}),
    (fi.TwoEchelon, MITTAL | {"manufacturer_setup_cost": 4500}),
    (fi.VendorBuyer, VENDOR_BUYER),
    (fi.VendorBuyer, VENDOR_BUYER | {"fixed_backorder_cost": 0.3, "raw_material_holding_cost": 1}),
    (fi.ThreeEchelon, paper_inputs("singh", fi.ThreeEchelon) | {"production_rate": 40000}),
    (fi.TwoWarehouse, paper_inputs("kaur", fi.TwoWarehouse) | {"capacity": 20}),
]
each_example = pytest.mark.parametrize(("kind", "example"), EXAMPLES)


def test_every_public_model_has_an_example():
    # MultiBuyer is one chain, not an array of items, and its own tests hold its hooks.
    public = {getattr(fi, name) for name in fi.__all__} - {fi.MultiBuyer}
    assert {kind for kind, _ in EXAMPLES} == public & set(fi.Model.__subclasses__())


@each_example
@pytest.mark.parametrize("seed", range(5))
def test_declared_trends_and_straight_lines_hold(kind, example, seed):
    random = np.random.default_rng(seed)
    inputs = scattered(example, random, 0.1)
    model = kind(**inputs)
    policy = {
        name: value if isinstance(value, int) else value * random.uniform(0.2, 2)
        for name, value in model.solve().policy.items()
    }
    if "stockout_time" in policy:
        policy["stockout_time"] = random.uniform(0, policy["cycle_time"])
    assert {*model._trends, *model._affine} <= {field.name for field in dataclasses.fields(kind)}
    for name, value in inputs.items():
        line = model.replace(**{name: value * np.linspace(0.7, 1.3, 9)})
        steps = np.diff(line.evaluate(**policy).cost)
        rises, falls = (steps >= -1e-9).all(), (steps <= 1e-9).all()
        holds = {"rises": rises, "falls": falls, "ends": rises or falls, None: True}
        assert holds[model._trends.get(name)], name
        assert name not in model._affine or np.ptp(steps) < 1e-9, name


@each_example
@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_with_every_input_fuzzy_survives_every_small_step(kind, example, seed):
    random = np.random.default_rng(seed)
    inputs = scattered(example, random, 0.1)
    model = kind(**{name: triangle_around(value, random, 0.3) for name, value in inputs.items()})
    best = model.solve()
    assert best.optimality().verdict == "local optimum"
    for name, value in best.policy.items():
        whole = isinstance(value, int)
        steps = [max(value - 1, 1), value + 1] if whole else [0.999 * value, 1.001 * value]
        costs = model.evaluate(**best.policy | {name: steps}).cost
        assert (costs >= best.cost * (1 - 1e-12)).all(), name
