"""ThreeEchelon against a simulated chain, brute force and the simpler models."""

from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import brentq
from support import scattered

import fuzzyinv as fi
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.models.three_echelon import optimum
from fuzzyinv.models.three_echelon.chain import Echelons
from fuzzyinv.papers import data

INPUTS = data.values("singh")
MODEL = fi.ThreeEchelon(**INPUTS)
DECISIONS = ("cycle_time", "distributor_deliveries", "retailer_deliveries")
PARTIES = ("producer", "distributor", "retailer")
PINS = [names for count in range(3) for names in combinations(DECISIONS, count)]


def policy(*values):
    return dict(zip(DECISIONS, values, strict=True))


def cost(model, *values):
    return model.cost(policy(*values), inputs_of(model).at({}))


def random_model(random):
    inputs = scattered(INPUTS | {"deterioration_rate": 0.1}, random, 0.7)
    inputs["production_rate"] = inputs["demand"] * random.uniform(1.3, 4)
    return fi.ThreeEchelon(**inputs)


def simulate(model, cycle, lots, parts, steps=400):
    """Step each stock through a cycle; find lots and run by trial, so that none is left over."""
    tick = cycle / (lots * parts * steps)
    kept = np.exp(-model.deterioration_rate * tick)

    def follow(flows, jumps):
        level, middles = 0.0, []
        for flow, jump in zip(flows, jumps, strict=True):
            start = level + jump
            level = start * kept + flow * tick * kept**0.5
            middles.append((start + level) / 2)
        return level, np.array(middles)

    def retailer(size):
        return follow([-model.demand] * steps, [size] + [0] * (steps - 1))

    def distributor(size):
        jumps = np.zeros(parts * steps)
        jumps[::steps] -= part
        jumps[0] += size
        return follow(0 * jumps, jumps)

    def producer(run, wait, ticks):
        jumps = np.zeros(ticks)
        jumps[wait :: parts * steps] -= lot
        return follow(model.production_rate * np.clip(run / tick - np.arange(ticks), 0, 1), jumps)

    part = brentq(lambda size: retailer(size)[0], 0, 1e7)
    lot = brentq(lambda size: distributor(size)[0], 0, 1e7)
    wait = next(
        k for k in range(parts * steps) if follow([model.production_rate] * k, [0] * k)[0] >= lot
    )
    ticks = lots * parts * steps
    run = brentq(lambda run: producer(run, wait, ticks)[0], 0, cycle)
    stocks = producer(run, wait, ticks)[1], distributor(lot)[1], retailer(part)[1]
    return dict(zip(PARTIES, stocks, strict=True)), lot, part, run


@pytest.mark.parametrize(
    ("decay", "cycle", "lots", "parts"),
    [(0, 0.4, 3, 2), (0.01, 1, 5, 2), (1.5, 0.9, 4, 3), (2, 0.2, 1, 1)],
)
def test_costs_and_stocks_are_those_of_a_simulated_chain(decay, cycle, lots, parts):
    model = MODEL.replace(deterioration_rate=decay)
    stocks, lot, part, run = simulate(model, cycle, lots, parts)
    details = model.evaluate(**policy(cycle, lots, parts)).details
    assert (details["distributor_lot"], details["retailer_lot"]) == pytest.approx((lot, part))
    assert details["production_time"] == pytest.approx(run, rel=2e-3)
    time = (np.arange(len(stocks["producer"])) + 0.5) / len(stocks["producer"]) * cycle
    orders = (8000, 400 * lots, 80 * lots * parts)
    for party, fixed in zip(PARTIES, orders, strict=True):
        unit = INPUTS[f"{party}_holding_cost"] + decay * INPUTS[f"{party}_deterioration_cost"]
        simulated = fixed / cycle + unit * stocks[party].mean()
        assert details[f"{party}_cost"] == pytest.approx(simulated, rel=3e-3)
        delay = 0 if party == "producer" else details["first_shipment_time"]
        drawn = model._stock(policy(cycle, lots, parts), inputs_of(model).at({}), time + delay)
        gap = drawn[party][: len(stocks[party])] - stocks[party]
        assert np.abs(gap).mean() < 5e-3 * lot


@pytest.mark.parametrize(
    ("changes", "pins", "best", "least"),
    [
        ({}, {}, (0.406199, 10, 4), 74844.722850),
        ({}, {"cycle_time": 1}, (1, 24, 4), 93037.289427),
        ({"deterioration_rate": 0}, {}, (0.414078, 10, 4), 73416.074534),
        ({"deterioration_rate": -0.0}, {}, (0.414078, 10, 4), 73416.074534),
        ({"deterioration_rate": 1e-200}, {}, (0.414078, 10, 4), 73416.074534),
        ({"deterioration_rate": 2}, {}, (0.125160, 9, 2), 209747.269968),
        ({"production_rate": 12500}, {}, (1.276783, 38, 3), 50695.156252),
        ({"retailer_holding_cost": 30}, {}, (0.390783, 8, 1), 60599.821513),
        ({"producer_holding_cost": 200}, {}, (0.126951, 4, 3), 166361.951450),
        ({"producer_setup_cost": 100}, {}, (0.041858, 1, 4), 39176.695121),
        # Here (9, 3) beats its four neighbours.
        ({"retailer_order_cost": 190}, {}, (0.399127, 11, 2), 83085.58),
    ],
)
def test_known_optima(changes, pins, best, least):
    solution = MODEL.replace(**changes).solve(**pins)
    assert solution.policy == pytest.approx(policy(*best), abs=1e-6)
    assert solution.cost == pytest.approx(least, rel=1e-8)
    assert solution.proven_optimal


@pytest.mark.parametrize("pinned", PINS)
def test_no_policy_on_a_grid_is_cheaper(pinned):
    random = np.random.default_rng(len(str(pinned)))
    for _ in range(4):
        model = random_model(random)
        given = policy(random.uniform(0.1, 0.5), random.integers(2, 20), random.integers(1, 9))
        pins = {name: given[name] for name in pinned}
        grid = policy(np.geomspace(0.02, 8, 400), np.arange(1, 81), np.arange(1, 31)) | pins
        best = model.solve(**pins)
        assert best.policy | pins == best.policy
        assert best.cost <= cost(model, *np.ix_(*map(np.ravel, grid.values()))).min() * (1 + 1e-12)


def wild_chains(count):
    random = np.random.default_rng(1)
    terms = 10 ** random.uniform(-3, 7, (9, count))
    terms[1] = terms[0] * (1 + 10 ** random.uniform(-6, 6, count))
    terms[2] *= random.choice([0, 1e-6, 1e-3, 1], count)
    return Echelons(*terms), 10 ** random.uniform(-2, 2, count)


@pytest.mark.parametrize("pinned", [False, True])
@pytest.mark.parametrize("width", [0.03, 0.3, 3])
def test_the_bound_never_exceeds_the_cost(pinned, width):
    chain, cycle = wild_chains(150)
    with np.errstate(all="ignore"):
        pins = {"cycle_time": cycle} if pinned else {}
        items = optimum._Problems(chain, pins, optimum._retailer_cycle(chain))
        centre = optimum._branch_and_bound(items)[0]
        top = np.minimum(centre * np.exp(width / 2), chain.longest_interval())
        costs, intervals, _, _ = items.best_at(top * np.exp(np.linspace(-width, 0, 60))[:, None])
        (bound,) = items.bounds(costs[[0, -1]], intervals[[0, -1]])
    open_ranges = bound != np.inf
    assert open_ranges.sum() > 50
    assert (bound <= costs.min(axis=0) * (1 + 1e-13))[open_ranges].all()


def test_wild_inputs_have_an_optimum_that_no_nearby_or_distant_policy_beats():
    chain, _ = wild_chains(200)
    cycle, lots, parts = optimum.optimum(chain, {}).values()
    finite = np.isfinite(cycle)
    assert lots[finite].max() > 1e5
    assert parts.max() > 1e5
    assert (chain.decay[~finite] > 0).all()
    chain, (cycle, lots, parts) = (
        Echelons(*np.array(chain)[:, finite]),
        np.array([cycle, lots, parts])[:, finite],
    )
    least = chain.cost(cycle / lots, lots, parts)
    assert np.isfinite(least).all()
    random = np.random.default_rng(2)
    moves = np.exp(random.normal(size=(3, 900, 1)) * np.geomspace(1e-3, 5, 900)[:, None])
    counts = np.maximum(np.round(moves[1:] * [[lots], [parts]]), 1)
    assert (least <= chain.cost(moves[0] * cycle / lots, *counts) * (1 + 1e-7)).all()


def test_items_are_solved_as_they_would_be_alone():
    demand, decay = np.linspace(6000, 16000, 700), np.array([[0], [0.01], [0.5]])
    together = MODEL.replace(demand=demand, deterioration_rate=decay).solve()
    for row, column in [(0, 0), (1, 350), (2, 699)]:
        alone = MODEL.replace(demand=demand[column], deterioration_rate=decay[row, 0]).solve()
        found = {name: values[row, column] for name, values in together.policy.items()}
        assert found == pytest.approx(alone.policy)


def test_lot_for_lot_without_decay_is_the_eoq():
    model = MODEL.replace(deterioration_rate=0, production_rate=1e18)
    best = model.solve(distributor_deliveries=1, retailer_deliveries=1)
    eoq = fi.EOQ(demand=12000, order_cost=8480, holding_cost=150).solve()
    assert best.cost == pytest.approx(eoq.cost, rel=1e-12)
    assert best.details["retailer_lot"] == pytest.approx(eoq.policy["order_quantity"], rel=1e-8)


def test_instant_production_without_decay_is_the_two_echelon_model():
    best = MODEL.replace(deterioration_rate=0, production_rate=1e18).solve(retailer_deliveries=1)
    simpler = fi.TwoEchelon(
        demand=12000,
        holding_rate=1,
        retailer_order_cost=480,
        manufacturer_setup_cost=8000,
        retailer_unit_cost=150,
        manufacturer_unit_cost=20,
    ).solve()
    assert best.cost == pytest.approx(simpler.cost, rel=1e-12)
    assert best.policy["distributor_deliveries"] == simpler.policy["shipments"]


def test_a_line_that_should_never_stop_needs_a_pin():
    model = MODEL.replace(production_rate=12100, deterioration_rate=0.5)
    with pytest.raises(fi.InputError, match=r"cycle_time has no best value.*never stop"):
        model.solve()
    longer = model.solve(distributor_deliveries=[100, 1000]).cost
    assert longer == pytest.approx([63534.89, 59196.92])
    assert model.solve(cycle_time=1).policy == policy(1, 61, 2)


def test_very_fast_decay_does_not_overflow():
    best = MODEL.replace(deterioration_rate=1e7).solve(cycle_time=1)
    assert best.policy["distributor_deliveries"] >= 1e7 / np.log(20000 / 12000)
    assert 0.6 < best.details["production_time"] <= 1 + 1e-12


def test_a_lot_that_would_be_late_is_refused():
    model = MODEL.replace(deterioration_rate=2)
    assert cost(model, 1.0, 3.0, 1.0) == np.inf
    with pytest.raises(fi.InputError, match=r"distributor_deliveries is 3.*not ready in time"):
        model.solve(cycle_time=1, distributor_deliveries=3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"production_rate": 12000}, "production_rate can be 12000 while demand can be 12000"),
        ({"demand": fi.Triangular(9000, 12000, 21000)}, "demand can be 21000"),
        ({"deterioration_rate": -0.1}, "deterioration_rate is -0.1"),
        ({"retailer_order_cost": 0}, "retailer_order_cost is 0"),
        ({"producer_holding_cost": 0}, "producer_holding_cost is 0"),
    ],
)
def test_inputs_outside_the_domain_are_refused(changes, message):
    with pytest.raises(fi.InputError, match=message):
        MODEL.replace(**changes)


def test_fuzzy_costs_alone_are_solved_exactly_at_their_signed_distances():
    costs = {name: value for name, value in INPUTS.items() if name.endswith("_cost")}
    best = MODEL.replace(**{k: fi.Triangular(v / 2, v, 2 * v) for k, v in costs.items()}).solve()
    crisp = MODEL.replace(**{k: 1.125 * v for k, v in costs.items()}).solve()
    assert best.proven_optimal
    assert (best.policy, best.cost) == (pytest.approx(crisp.policy), pytest.approx(crisp.cost))


def test_the_dearest_demand_can_lie_inside_a_cut():
    model = MODEL.replace(demand=fi.Triangular(12000, 13000, 18000))
    support = model.evaluate(**MODEL.solve().policy).fuzzy_cost.cut(0)
    assert support == pytest.approx((74844.72, 76517.65))


def brute_force(model, criterion, policies):
    """A criterion's value for each policy, from a grid on the cuts of the fuzzy inputs."""
    fuzzy = {
        name: value for name, value in vars(model).items() if isinstance(value, fi.FuzzyNumber)
    }

    def grid(alpha, points):
        axes = np.meshgrid(*(np.linspace(*value.cut(alpha), points) for value in fuzzy.values()))
        return {name: axis.reshape(-1, 1) for name, axis in zip(fuzzy, axes, strict=True)}

    def costs(alpha, points=5):
        return model.cost(policies, inputs_of(model).at(grid(alpha, points)))

    feasible = np.isfinite(costs(0, 2)).all(axis=0)
    if criterion == "most_likely":
        value = costs(1, 1)[0]
    elif criterion == "credibility":
        value = costs(0.2, 13).max(axis=0)
    elif criterion == "minimax_regret":
        value = (costs(0, 9) / model.replace(**grid(0, 9)).solve().cost).max(axis=0)
    else:
        nodes, weights = np.polynomial.legendre.leggauss(5)
        levels = (1 + nodes) / 2
        cuts = np.where(
            feasible, [costs(alpha) for alpha in levels], np.arange(5 ** len(fuzzy))[:, None]
        )
        lower, upper = cuts.min(axis=1), cuts.max(axis=1)
        mass = {"signed_distance": 1, "graded_mean": levels[:, None], "centroid": upper - lower}
        mass = weights[:, None] * mass[criterion]
        value = (mass * (lower + upper) / 2).sum(axis=0) / mass.sum(axis=0)
    return np.where(feasible, value, np.inf)


@pytest.mark.parametrize(
    "criterion",
    ["signed_distance", "centroid", "graded_mean", "most_likely", "minimax_regret", "credibility"],
)
def test_each_criterion_beats_a_grid_where_the_cost_turns_in_demand(criterion):
    model = MODEL.replace(
        demand=fi.Triangular(11000, 14000, 18000), producer_setup_cost=fi.Triangular(5e3, 8e3, 9e3)
    )
    best = model.solve(criterion, retailer_deliveries=3).policy
    cycles, lots = np.meshgrid(np.geomspace(0.3, 0.8, 60), np.arange(8, 22))
    policies = policy(
        np.append(best["cycle_time"], cycles), np.append(best["distributor_deliveries"], lots), 3
    )
    found, *others = brute_force(model, criterion, policies)
    assert found <= min(others) * (1 + 1e-5)


def test_the_papers_fuzzy_example():
    rates = {name: fi.Triangular(*ends) for name, ends in data.polygons("singh").items()}
    best = MODEL.replace(**rates).solve()
    assert best.policy == pytest.approx(policy(0.401959, 10, 4), abs=1e-6)
    assert best.cost == pytest.approx(75633.8113, abs=1e-3)
    assert best.fuzzy_cost.cut(0) == pytest.approx((69856.54, 82915.09))
    assert not best.proven_optimal


def test_the_centroid_where_wild_policies_have_other_trends():
    demand, decay = fi.Triangular(9000, 12000, 15000), fi.Triangular(0.005, 0.01, 0.2)
    model = MODEL.replace(demand=demand, deterioration_rate=decay)
    assert model.solve("centroid").cost <= model.evaluate("centroid", **model.solve().policy).cost
