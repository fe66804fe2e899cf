import numpy as np
import pytest
from support import MITTAL, scattered

import fuzzyinv as fi
from fuzzyinv.papers import data, mittal
from fuzzyinv.papers.mittal.equations import Chain, FuzzyDemand
from fuzzyinv.papers.mittal.tables import example, variations
from fuzzyinv.report.verdicts import agrees

FINDINGS = {
    "eq2-holding": [9002.68, 4611.13],
    "not-convex": [15600, 15720, 20860],
    "imaginary-lambda": [-0.48, 629.94, 9524.70, 10214.11],
    "zero-lambda": [6],
    "tie-undefined": [11665.33, 11665.33, 6804.78, 5068.87],
    "step7-demand": [12326.38, 13186.36],
    "spreads-or-endpoints": [5000, 5750],
    "same-proportion": [1.15**0.5, 1.15**0.5],
    "negative-support": [-500, 3750],
    "cm-levels-off": [11618.95, 12186.06, 12296.34, 12296.34, 84],
}


def test_audit():
    cells = fi.audit("mittal")
    columns = "paper table row column printed published as_computed verdict cause evidence"
    assert " ".join(cells) == columns
    counts = cells.groupby(["table", "verdict"]).size().to_dict()
    assert counts == {("1", "match"): 12, ("2", "match"): 276, ("2", "blank"): 12}
    blank = cells[cells.verdict == "blank"]
    assert set(zip(blank.row, blank.cause, strict=True)) == {("C_R-40", "imaginary-lambda")}
    assert blank.published.isna().all()
    assert np.isfinite(cells.as_computed).all()
    assert fi.audit().query("paper == 'mittal'").reset_index(drop=True).equals(cells)


def test_an_unknown_paper_is_refused():
    with pytest.raises(fi.InputError, match="Did you mean 'mittal'"):
        fi.audit("Mitall")


def test_verdicts_are_computed_on_every_call(monkeypatch):
    assert "near" not in set(fi.audit("mittal").verdict)
    original = Chain.retailer_cost
    monkeypatch.setattr(Chain, "retailer_cost", lambda *given: original(*given) * 1.005)
    changed = fi.audit("mittal").query("verdict == 'near'")
    assert len(changed) == 48
    assert (changed.row + changed.column).str.contains("psi_R").all()


def test_the_paper_truncates():
    cells = fi.audit("mittal").query("verdict == 'match'")
    rounded = [agrees(cell.printed, cell.published, "nearest") for cell in cells.itertuples()]
    assert sum(rounded) == 169


def test_the_corrected_model_gives_every_row_of_table_2():
    chain, demand = example()
    table = mittal.table_2(MITTAL, demand)
    for row, varied in variations(chain).items():
        for kind, inputs in (("crisp", varied), ("fuzzy", varied.fuzzy(demand))):
            best = fi.TwoEchelon(**vars(inputs)).solve()
            parts = [best.details[k] for k in ("batch_size", "retailer_cost", "manufacturer_cost")]
            cells = table.loc[row].filter(like=kind).tolist()
            assert [*best.policy.values(), *parts, best.cost] == pytest.approx(cells, rel=1e-12)


def test_the_published_algorithm_is_optimal_wherever_it_has_an_answer():
    random = np.random.default_rng(0)
    for inputs in (scattered(MITTAL, random, 2) for _ in range(200)):
        inputs["holding_rate"] = min(inputs["holding_rate"], 3)
        cheaper = inputs["retailer_unit_cost"] < inputs["manufacturer_unit_cost"]
        optimum = fi.TwoEchelon(**inputs).solve().policy["shipments"]
        assert Chain(**inputs).shipments() == (None if cheaper else optimum)


def test_the_spreads_stay_in_the_demand_rows():
    chain, demand = example()
    for row in ("D+40", "D+20", "D-20", "D-40"):
        triangle = fi.Triangular(*data.polygons("mittal", row)["demand"])
        assert variations(chain)[row].fuzzy(demand).demand == triangle.signed_distance()


def test_the_derivation_agrees_with_differences_and_with_the_packages_triangle():
    chain, triangle = example()
    below, at, above = (chain.total_cost(quantity, 3) for quantity in (399.9, 400, 400.1))
    assert chain.slope(400, 3) == pytest.approx((above - below) / 0.2)
    assert chain.curvature(400, 3) == pytest.approx((above - 2 * at + below) / 0.01)
    least = min(chain.total_cost(quantity, 3) for quantity in np.arange(200, 250, 0.05))
    assert chain.least_cost(3) == pytest.approx(least)
    assert FuzzyDemand.of(triangle).cut(0.3) == pytest.approx(fi.Triangular(*triangle).cut(0.3))


def test_the_cost_rises_with_the_manufacturers_unit_cost_and_then_levels_off():
    unit_costs = np.array([60, 80, 83.9, 84, 100, 1000])
    costs = fi.TwoEchelon(**MITTAL | {"manufacturer_unit_cost": unit_costs}).solve().cost
    assert np.sign(np.diff(costs).round(6)).tolist() == [1, 1, 1, 0, 0]


def test_each_finding_has_its_effect_and_only_errors_are_errata():
    found = {each.name: list(each.numbers.values()) for each in mittal.PAPER.findings()}
    assert found == {name: pytest.approx(values, abs=0.005) for name, values in FINDINGS.items()}
    errata = [found.name for found in mittal.findings() if found.kind == "error"]
    assert errata == ["eq2-holding", "same-proportion"]
