"""The verdict on each conclusion, and every claim that its note makes."""

import math
import re

import numpy as np
import pytest

import fuzzyinv as fi
from fuzzyinv.papers import conclusions, data, registry
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.claims import Check, Conclusion, exceeds, falls, rises, stays
from fuzzyinv.papers.parameters import read_parameters
from fuzzyinv.papers.singh.rows import VARIATIONS, example, row_chain

SIGNS = {
    "mittal": "✓✓✓✓✓○✓✓✓✓✓",
    "gajalakshmi": "△△✓✓✓✓○○",
    "tu": "✓✓✓✓✓✗✓✓✓○",
    "singh": "✓✓✓✗✓✓✓✗○",
    "kaur": "✓✓△✓✓✓△✓✓✓△✓✓",
}


def parameters(name, **given):
    paper = registry.load(name)
    defaults = {
        field: getattr(paper.model, field, None) for field in paper.model.__dataclass_fields__
    }
    defaults |= {f"fuzzy_{key}": None for key in data.polygons(name, paper.case)}
    namespace = defaults | data.values(name) | {"output_dir": None} | given
    return read_parameters(name, paper.model, namespace, paper.case)


def rerun(name, **given):
    run = parameters(name, **given)
    return conclusions.tested(registry.load(name), run.inputs, run.polygons, {})


def readings(name):
    run = parameters(name)
    return printed_numbers(name), *registry.load(name).results(run.inputs, run.polygons)


@pytest.mark.parametrize("name", SIGNS)
def test_the_verdicts_on_the_example(name):
    results = conclusions.tested_example(registry.load(name))
    assert "".join(conclusions.VERDICTS[each.verdict].sign for each in results) == SIGNS[name]
    for each in results:  # an obstacle is stated, and never a number that went missing
        assert (each.verdict == "cannot be tested") == bool(each.conclusion.obstacle)


@pytest.mark.parametrize(
    ("printed", "by_equations", "corrected", "verdict"),
    [
        (False, False, True, "holds"),
        (True, False, False, "holds only as printed"),
        (False, True, False, "does not hold"),
        (None, True, False, "holds only by its equations"),
        (None, False, False, "does not hold"),
        (True, True, None, "cannot be tested"),
    ],
)
def test_the_corrected_model_decides(printed, by_equations, corrected, verdict):
    outcomes = {"Printed": printed, "By its equations": by_equations, "Corrected": corrected}
    checks = {
        reading: [Check(True, "one"), Check(holds, "two")]
        for reading, holds in outcomes.items()
        if holds is not None
    }
    result = conclusions.Tested(Conclusion("", ""), checks)
    assert result.verdict == verdict
    assert result.reason.endswith("two.") == (corrected is False)


def test_rounding_error_is_no_change_and_a_small_change_is_shown():
    assert not rises("it", 0.3, 0.1 + 0.2).holds
    assert stays("it", 0.3, 0.1 + 0.2).holds
    assert falls("it", 1000.001, 1000) == (True, "it falls from 1,000.001 to 1,000")
    assert exceeds("they", math.nan, 1).holds is None


def test_rented_decay_matters_once_something_is_rented():
    inputs = data.values("kaur")
    costs = fi.TwoWarehouse(**inputs | {"rented_deterioration_rate": [0.12, 0.13, 0.14]}).solve()
    assert costs.cost == pytest.approx([7171.26] * 3, abs=0.005)
    assert "stays at 7,171.26" in rerun("kaur")[2].reason
    assert rerun("kaur", capacity=5)[2].verdict == "holds"


def test_a_triangle_that_leans_downwards_lowers_mittals_costs():
    first = rerun("mittal", fuzzy_demand=[1000, 5000, 6000])[0]
    assert first.verdict == "does not hold"
    assert f"falls from 487.95 to {487.950036 * (4250 / 5000) ** 0.5:.3f}" in first.reason
    assert "stays at" in rerun("mittal", fuzzy_demand=[4000, 5000, 6000])[0].reason


@pytest.mark.parametrize(("name", "demand"), [("gajalakshmi", 900), ("singh", 15000)])
def test_a_trend_is_tested_as_far_as_production_can_meet_demand(name, demand):
    for each in rerun(name, demand=demand):
        assert (each.verdict == "cannot be tested") == bool(each.conclusion.obstacle)


def test_with_no_room_for_more_demand_its_trend_is_not_denied():
    fuzzy_saving, *trends = rerun("gajalakshmi", demand=1500)[:5]
    assert fuzzy_saving.verdict == "holds only by its equations"
    assert {each.verdict for each in trends} == {"cannot be tested"}


@pytest.mark.parametrize(
    ("name", "given", "numbers"),
    [
        ("kaur", {"unit_cost": 0}, [4, 5]),
        ("mittal", {"fuzzy_demand": [5000] * 3}, [1, 2, 3, 4, 5]),
        ("mittal", {"fuzzy_demand": [4990, 5000, 5020]}, [5]),
        ("singh", {"fuzzy_demand": [12000] * 3, "fuzzy_production_rate": [20000] * 3}, [1, 2, 3]),
    ],
)
def test_an_input_that_cannot_vary_denies_no_trend(name, given, numbers):
    results = rerun(name, **given)
    assert {results[number - 1].verdict for number in numbers} == {"cannot be tested"}


def test_tus_procedure_is_compared_from_the_same_separate_plans():
    # Here the paper's separate plans differ from the corrected ones.
    _, corrected = registry.load("tu").results(data.values("tu") | {"vendor_order_cost": 50}, {})
    assert (
        1 <= corrected["", "procedure", "total_cost"] / corrected["", "best", "total_cost"] < 1.001
    )


def test_gajalakshmis_notes():
    convexity = rerun("gajalakshmi", demand=850, fixed_backorder_cost=0.3)[5]
    assert convexity.verdict == "holds"
    assert "✗ the fuzzy cost" in convexity.outcomes()["By its equations"]


def test_mittals_notes():
    run = parameters("mittal")
    crisp, fuzzy = (run.fuzzy.solve(rule).policy for rule in ("most_likely", "signed_distance"))
    at_mean = run.crisp.replace(demand=5750)
    before, after = (at_mean.evaluate(**policy).details for policy in (crisp, fuzzy))
    assert after["manufacturer_cost"] < before["manufacturer_cost"]
    assert after["retailer_cost"] > before["retailer_cost"]
    ends = run.crisp.evaluate(order_quantity=[600, 350, 100], shipments=[1, 4, 7]).cost
    assert ends[1] > (ends[0] + ends[2]) / 2  # so it is not convex in both together


def test_kaurs_notes():
    printed, _, corrected = readings("kaur")
    full = corrected["2", "crisp", "T"]
    assert max(corrected["4", f"alpha_0={rate}", "T"] for rate in ("0.30", "0.40")) < full
    model = parameters("kaur").crisp
    for name, more in {
        "owned_deterioration_rate": 0.5,
        "unit_cost": 150,
        "owned_holding_cost": 50,
    }.items():
        free, varied = model.solve().policy, model.replace(**{name: more}).solve().policy
        assert varied["cycle_time"] < free["cycle_time"] < full
    cycles = [printed["4", f"P_c={cost}", "T"] for cost in (100, 125)]
    assert printed["2", "crisp", "T"] > cycles[0] > cycles[1]
    paper, inputs = registry.load("kaur"), data.values("kaur")
    points = {name: (inputs[name],) * 3 for name in data.polygons("kaur", paper.case)}
    demand_alone = conclusions.tested(paper, inputs, points | data.polygons("kaur", "demand"), {})
    assert [each.verdict for each in demand_alone[:2]] == ["holds", "holds"]


def test_tus_notes():
    _, by_equations, corrected = readings("tu")
    for cells in (by_equations, corrected):
        miss = cells["", "procedure", "total_cost"] / cells["", "best", "total_cost"] - 1
        assert f"{miss:.2%}" == "0.12%"
        assert cells["1", "lot_1", "scenario_2"] > cells["1", "lot_1", "scenario_3"]
    model = parameters("tu").crisp
    alone, deal = (
        model.replace(scenario=s, buyer_share=0.2).solve() for s in ("independent", "discount")
    )
    saved = {k: np.sum(alone.details[k] - deal.details[k]) for k in ("vendor_cost", "buyer_costs")}
    assert saved["vendor_cost"] == pytest.approx(1.5 * saved["buyer_costs"])
    symmetric = fi.Triangular(*map(np.array, data.polygons("tu", "3")["demand"]))
    crisp, fuzzy = model.solve(), model.replace(demand=symmetric).solve()
    assert fuzzy.policy["cycle_time"] == pytest.approx(crisp.policy["cycle_time"])
    assert f"{fuzzy.cost / crisp.cost - 1:.1%}" == "0.7%"


def test_singhs_notes():
    printed, by_equations, corrected = readings("singh")
    rows = [row for table, row, column in printed if (table, row[0], column) == ("3", "d", "TC")]
    assert printed["3", rows[-1], "TC"] < printed["3", rows[-2], "TC"]
    assert by_equations["3", rows[-1], "TC"] < by_equations["3", rows[0], "TC"]
    assert corrected["3", rows[0], "Qp"] < corrected["3", rows[1], "Qp"]
    policy = {"cycle_time": 1, "distributor_deliveries": 5, "retailer_deliveries": 6}
    fuzzy_cost = parameters("singh").fuzzy.evaluate(**policy).fuzzy_cost
    assert fuzzy_cost.centroid() > corrected["1", "crisp", "TC"]
    swings = []
    for name in ("d", "P"):
        chains = [row_chain(*example(), row) for row in VARIATIONS if name in VARIATIONS[row]]
        rates = {key: [getattr(c, key) for c in chains] for key in ("demand", "production_rate")}
        costs = parameters("singh").crisp.replace(**rates).solve().cost
        swings.append(np.ptp(costs) / (costs.max() + costs.min()))
    assert f"{max(swings):.0%}" == "12%"


@pytest.mark.parametrize("name", SIGNS)
def test_any_valid_inputs_get_verdicts_without_a_stray_number(name):
    generator, runs = np.random.default_rng(21), 0
    whole = {"shipments", "buyer_share"}
    while runs < 3:
        given = {
            key: (np.array(value) * generator.uniform(0.4, 2.5)).tolist()
            for key, value in data.values(name).items()
            if key not in whole
        }
        try:
            parameters(name, **given)
        except fi.InputError:
            continue
        runs += 1
        results = rerun(name, **given)
        assert not re.search(r"\bnan\b|\binf\b|e-1\d", conclusions.as_html(results, False))
        assert "holds only as printed" not in {each.verdict for each in results}
