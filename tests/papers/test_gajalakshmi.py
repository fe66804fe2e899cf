from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import fuzzyinv as fi
from fuzzyinv.papers import data, gajalakshmi
from fuzzyinv.papers.gajalakshmi.figures import against_demand, buyer_stock
from fuzzyinv.papers.gajalakshmi.fuzzy_equations import FuzzyBackorderChain, Triple
from fuzzyinv.papers.gajalakshmi.tables import cells, example, row_chains
from fuzzyinv.report.verdicts import agrees

INPUTS, TRIANGLES = data.values("gajalakshmi"), data.polygons("gajalakshmi", "base")
PINS = {name: INPUTS[name] for name in ("shipments", "stockout_time")}
MODEL = fi.VendorBuyer(**{name: INPUTS[name] for name in INPUTS if name not in PINS})
CHAIN = example()[0]
FUZZY = FuzzyBackorderChain.of(CHAIN, TRIANGLES)
# Lopsided triangles and other inputs, so that no symmetry hides a wrong term.
SKEWED = FuzzyBackorderChain(
    replace(CHAIN, demand=730, shipments=4, stockout_time=0.07, backorder_cost=0.9),
    Triple(20, 29, 45),
    Triple(100, 300, 330),
    Triple(0.6, 1.2, 2.9),
    Triple(0.1, 0.2, 0.7),
)
FINDINGS = {
    "backorder-holding": ("error", [1577.006, 1574.372]),
    "signed-distance-weights": ("error", [1574.372, 2361.558]),
    "eq10-signs": ("error", [1574.372, -818.771]),
    "eq11-terms": ("error", [1574.372, 796.840, 1920.518]),
    "eq12-signs": ("error", [0.3889614, 798.976, 0.418508, 796.840]),
    "not-always-convex": ("error", [161.17675, -4.615155]),
    "same-inputs": ("error", [2549.7, 2415.3, 1104.2, 1121.8]),
    "swapped-headings": ("error", [1.742619, 1.607810]),
    "raw-material-rate": ("remark", [570.216, 420.325]),
    "eq8-pairing": ("remark", [1285.538, 1863.206, 1189.964, 1958.779]),
    "fixed-decisions": ("remark", [1577.006, 570.216]),
    "unlike-inputs": ("remark", [7, 0.8, 1.2]),
    "odd-cycle-times": ("remark", [0.3047253, 0.2900821]),
    "eq12-root": ("doubt", [0.623668, 0.3889614, 17, 20]),
    "eq7-term": ("doubt", [151.1201]),
}
# The cells that no longer agree when one slip is switched off.
LOST = {
    "printed-difference": 15,
    "printed-t": 30,
    "frozen-t": 9,
    "square-root": 17,
    "times-t": 18,
    "k-bracket": 10,
    "half-t-on-all": 9,
    "cut-decimals": 4,
}


def agreeing(slips):
    published, slipped = cells(*example()), cells(*example(), slips)
    return {
        key
        for key, text in data.printed("gajalakshmi").items()
        if agrees(text, published[key], "nearest") or agrees(text, slipped[key], "nearest")
    }


def test_audit():
    cells = fi.audit("gajalakshmi").set_index(["table", "row", "column"])
    counts = cells.verdict.value_counts().to_dict()
    assert counts == {"match": 26, "explained": 106, "near": 5, "unexplained": 3}
    evidence = cells.query("verdict == 'explained'").evidence.value_counts().to_dict()
    assert evidence == {"inherited": 47, "slip": 38, "copy": 17, "fitted": 4}
    assert set(cells.query("verdict == 'unexplained'").index) == {
        ("2", "600", "T"),
        ("2", "650", "T"),
        ("5", "600", "T"),
    }
    assert "match" not in set(cells.query("column == 'TC'").verdict)
    for cell in cells.query("verdict == 'near'").itertuples():
        places = len(cell.printed.partition(".")[2])
        assert abs(round(cell.as_computed, places) - float(cell.printed)) == pytest.approx(
            10**-places
        )


def test_a_cell_names_the_slips_that_act_on_it():
    causes = fi.audit("gajalakshmi").query("row == '450'").set_index(["table", "column"]).cause
    assert causes[causes != ""].to_dict() == {
        ("1", "TC"): "printed-t+times-t",
        ("2", "T"): "square-root",
        ("2", "TC"): "printed-t+cut-decimals",
        ("2a", "TC"): "printed-t+half-t-on-all",
        ("3", "T"): "printed-difference",
        ("3", "TC"): "printed-difference",
        ("4", "TC"): "printed-t+times-t+k-bracket",
        ("5", "T"): "square-root",
        ("5", "TC"): "frozen-t",
        ("6", "T"): "printed-difference",
        ("6", "TC"): "printed-difference+cut-decimals",
    }


@pytest.mark.parametrize("slip", gajalakshmi.SLIPS)
def test_each_slip_is_needed_and_spoils_no_cell(slip):
    with_it, without = agreeing(gajalakshmi.SLIPS), agreeing(set(gajalakshmi.SLIPS) - {slip})
    assert without < with_it
    assert len(with_it - without) == LOST[slip]


def test_the_published_values_read_no_printed_cell(monkeypatch):
    before = gajalakshmi.tables(INPUTS, TRIANGLES)
    monkeypatch.setattr(data, "printed", lambda paper: {})
    after = gajalakshmi.tables(INPUTS, TRIANGLES)
    assert all(after[table].equals(before[table]) for table in before)


def test_the_printed_cycle_in_eq_13_gives_the_costs_of_table_2():
    printed, rules = data.printed("gajalakshmi"), {"nearest": [], "truncate": []}
    for (table, row), chain in row_chains(CHAIN, TRIANGLES).items():
        if table == "2":
            cost = chain.total_cost(float(printed["2", row, "T"]))
            for rule, misses in rules.items():
                misses += [] if agrees(printed["2", row, "TC"], cost, rule) else [row]
    assert rules == {"nearest": ["400", "450", "500"], "truncate": ["650"]}


def test_eq_3_is_the_sum_of_eqs_1_and_2():
    chain = SKEWED.crisp
    assert chain.total_cost(0.8) == pytest.approx(chain.buyer_cost(0.8) + chain.vendor_cost(0.8))


@pytest.mark.parametrize("chain", [SKEWED.crisp, SKEWED])
def test_the_appendices_differentiate_correctly(chain):
    step = 1e-4
    before, at, after = (chain.total_cost(0.8 + k * step) for k in (-1, 0, 1))
    assert chain.slope(0.8) == pytest.approx((after - before) / (2 * step))
    assert chain.curvature(0.8) == pytest.approx((after - 2 * at + before) / step**2, rel=1e-5)


def test_eq_4_minimises_eq_3_and_eq_12_does_not_minimise_eq_11():
    crisp_best, fuzzy_best = (
        minimize_scalar(chain.total_cost, bounds=(0.1, 5)) for chain in (CHAIN, FUZZY)
    )
    assert CHAIN.results() == pytest.approx((crisp_best.x, crisp_best.fun), rel=1e-4)
    assert fuzzy_best.x == pytest.approx(FINDINGS["eq12-signs"][1][2], rel=1e-4)
    assert FUZZY.results() == pytest.approx((0.623668, 861.089), rel=1e-6)


def test_eq_11_can_be_concave():
    chain = replace(FUZZY, crisp=replace(CHAIN, demand=850, fixed_backorder_cost=0.3))
    short, middle, long = (chain.total_cost(cycle) for cycle in (0.2, 0.4, 0.6))
    assert middle > (short + long) / 2


def test_the_function_principle_agrees_with_arithmetic_on_cuts():
    first, second = (1, 2, 6), (3, 7, 8)
    a, b, u, v = Triple(*first), Triple(*second), fi.Triangular(*first), fi.Triangular(*second)
    for ours, theirs in [(a.plus(b), u + v), (a.minus(b), u - v), (a.times(-2), -2 * u)]:
        low, high = theirs.cut(0)
        assert ours == pytest.approx((low, theirs.cut(1)[0], high))
        area, _ = quad(lambda level, number=theirs: sum(number.cut(level)) / 2, 0, 1)
        assert ours.signed_distance() == pytest.approx(area)


def test_eq_8_is_narrower_than_the_principle_with_the_same_signed_distance():
    narrow, wide = SKEWED.cost_by_vertex(0.8), SKEWED.cost_by_principle(0.8)
    assert wide.low < narrow.low < narrow.high < wide.high
    assert wide.signed_distance() == pytest.approx(narrow.signed_distance())


def test_eq_11_is_the_unhalved_sum_of_eqs_9_and_10_but_for_its_backorder_terms():
    area, _ = quad(lambda level: SKEWED.left_end(0.8, level) + SKEWED.right_end(0.8, level), 0, 1)
    assert SKEWED.summed_ends(0.8) == pytest.approx(area)
    assert SKEWED.total_cost(0.8) != pytest.approx(area, rel=0.01)
    never_short = replace(SKEWED, crisp=replace(SKEWED.crisp, stockout_time=0))
    assert never_short.total_cost(0.8) == pytest.approx(never_short.summed_ends(0.8))


def test_the_papers_conclusions_on_the_crisp_model_hold():
    table = gajalakshmi.tables(INPUTS, TRIANGLES)["1"]
    assert table["T"].is_monotonic_decreasing
    assert table["TC"].is_monotonic_increasing
    for demand in (400, 850):
        chains = [replace(CHAIN, demand=demand, buyer_holding_cost=h) for h in (0.8, 1.5, 2.2)]
        assert (np.diff([chain.results()[1] for chain in chains]) > 0).all()


def test_the_published_cost_is_the_corrected_one_when_the_holding_costs_are_equal():
    equal = {"vendor_holding_cost": INPUTS["buyer_holding_cost"]}
    table = gajalakshmi.beside_corrected(MODEL.replace(**equal), INPUTS | equal)
    np.testing.assert_allclose(table.iloc[0], table.iloc[1])
    assert table.TC.idxmin() == "corrected, both free"


def test_findings():
    findings = {finding.name: finding for finding in gajalakshmi.PAPER.findings()}
    assert list(findings) == list(FINDINGS)
    for name, (kind, numbers) in FINDINGS.items():
        assert findings[name].kind == kind, name
        assert list(findings[name].numbers.values()) == pytest.approx(numbers, rel=2e-6), name
        assert "In numbers" in str(findings[name])


def test_rows_move_with_the_inputs():
    tables = gajalakshmi.tables(INPUTS | {"demand": 2e7, "buyer_holding_cost": 3}, TRIANGLES)
    assert tables["1"].index[[0, -1]].tolist() == ["20000000", "42500000"]
    assert tables["4"].h_b.iloc[0] == pytest.approx(1.6)
    assert tables["5"].h_b.iloc[0] == pytest.approx((1.2, 2.4, 3.2))


def test_eq_12_can_have_no_value():
    tables = gajalakshmi.tables(INPUTS | {"fixed_backorder_cost": 60}, TRIANGLES)
    for table in ("2", "3"):
        assert tables[table].loc["400", "T"] > 0
        assert tables[table].loc["850"].tolist() == ["no value", "no value"]


def test_the_stock_figure():
    (line,) = buyer_stock(MODEL.solve(**PINS)).axes[0].lines
    time, level = line.get_data()
    assert (level.max(), level.min()) == pytest.approx((400 * (1.2614 - 0.113), -45.2), abs=0.6)
    assert time[-1] == pytest.approx(2 * 1.2614, abs=0.01)


@pytest.mark.parametrize(
    ("table", "ends", "first"),
    [
        ("1", (1574.4, 3943.8), 1574.8),
        ("2a", (2361.6, 5915.7), 1943.73),
        ("2", (861.1, 1746.5), 798.9),
    ],
)
def test_the_closing_figures(table, ends, first):
    values = gajalakshmi.tables(INPUTS, TRIANGLES)[table]
    cost, cycle = against_demand(values, gajalakshmi.optima(MODEL, INPUTS), table).axes
    published, corrected, printed = (line.get_xydata() for line in cost.lines)
    np.testing.assert_allclose(published[[0, -1]].T, [(400, 850), ends], atol=0.05)
    np.testing.assert_allclose(corrected[[0, -1], 1], (570.216, 1024.913), atol=1e-3)
    assert printed[0].tolist() == [400, first]
    assert cycle.lines[0].get_ydata().tolist() == values["T"].tolist()
