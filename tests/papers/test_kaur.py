import numpy as np
import pytest
from matplotlib import pyplot as plt
from scipy.integrate import quad
from scipy.optimize import minimize

import fuzzyinv as fi
from fuzzyinv.papers import data, kaur
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.kaur import figures, recipe
from fuzzyinv.papers.kaur.equations import Warehouses, hessian_determinant
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.tables import CRISP, warehouse_cells, warehouse_example
from fuzzyinv.report.verdicts import agrees

KAUR = data.values("kaur")
TRIANGLES = data.polygons("kaur", "table3_assumed")
FINDINGS = {
    "cost-too-low": ("error", [3885.55, 7320.58, 5144.09, 3918.29]),
    "elasticity": ("doubt", [5, 39.716, 2800.66, 7076.17]),
    "backlog-squared": ("error", [3.268, 7076.17, 3.914, 7496.37]),
    "closed-forms": ("error", [0.0878, 196902, 3620, 137948, 0.00842, -0.00842]),
    "saddle-condition": ("error", [20, 0.5449, 2.1025, 3208144]),
    "eq10-not-met": ("error", [2.1213, 2.0455, 8.0491, 2.5225]),
    "extra-T": ("error", [16.626, 1302.83, 7076.17, 3.268]),
    "triple-order": ("doubt", [3886.52, 4249.37, 3886.53]),
    "text-against-tables": ("error", [4.0436, 3.5427]),
    "swapped-labels": ("error", [50, 35]),
    "fitted-objective": ("remark", None),  # checked below, against differences
    "negative-lambda": ("remark", [7, 21, -0.01824, 0.0182]),
    "stale-holding-cost": ("remark", [655.64, 90.64, 92.03]),
    "copied-base-cost": ("remark", [3885.55, 3870.36]),
    "table-5-vertices": ("remark", [3885.01, 3886.72, 3886.72]),
    "table-3-inputs": ("doubt", [3902.57, 3903.21]),
    "forced-full": ("remark", [100, 7496.37, 53.097, 7171.26, 7147.40]),
    "vertex-order": ("remark", [40.77, 39.72, 38.66, 37.15, 42.44]),
    "stray-digits": ("doubt", [4451.63, 4451.83, 26.0123, 26.0132, 4.4370, 4.3701]),
    "stray-symbols": ("doubt", [0.2]),
}
# Demand runs from 0.4 to 228, and the signed distance is hard to integrate.
WIDE = {
    "price": fi.Triangular(0.5, 2, 9),
    "price_elasticity": fi.Triangular(1.44, 1.8, 2.16),
    "capacity": 1e6,
    "order_cost": 20,
}


def explained(slips, rounding="nearest"):
    printed = data.printed("kaur")
    return {k for k, v in warehouse_cells(slips).items() if agrees(printed[k], v, rounding)}


@pytest.fixture(scope="module")
def audited():
    return fi.audit("kaur").set_index(["table", "row", "column"])


@pytest.fixture(scope="module")
def wide_optimum():
    return fi.TwoWarehouse(**KAUR | WIDE).solve()


def test_audit(audited):
    assert audited.groupby(["table", "verdict"]).size().to_dict() == {
        ("2", "explained"): 4,
        ("3", "unexplained"): 8,
        ("4", "explained"): 29,
        ("4", "near"): 12,
        ("4", "unexplained"): 1,
        ("5", "explained"): 31,
        ("5", "near"): 7,
        ("5", "unexplained"): 2,
    }
    assert set(audited.query("verdict == 'explained'")["evidence"]) == {"fitted"}


@pytest.mark.parametrize(
    ("slip", "count"),
    [
        ("saddle-recipe", 64),
        ("elasticity", 33),
        ("stale-holding-cost", 4),
        ("dropped-sign", 2),
        ("middle-price", 11),
        ("middle-elasticity", 2),
        ("repeated-vertex", 6),
        ("low-rented-rate", 3),
    ],
)
def test_each_slip_is_needed_by_the_cells_that_name_it(audited, slip, count):
    everything = explained(kaur.SLIPS)
    lost = everything - explained(kaur.SLIPS.keys() - {slip})
    assert lost == {key for key in everything if slip in audited["cause"][key].split("+")}
    assert len(lost) == count


def test_the_changed_vertices_leave_three_cells_of_their_rows_open(audited):
    left = audited.query("table == '5' and verdict != 'explained'").index
    assert {(row, column) for _, row, column in left if "signed" in row} == {
        ("demand+alpha_0:signed_distance", "lambda"),
        ("demand+alpha_0:signed_distance", "T"),
        ("demand+alpha_r:signed_distance", "T"),
    }


def test_six_cells_that_only_truncation_gives_stay_near(audited):
    rounded, truncated = explained(kaur.SLIPS), explained(kaur.SLIPS, "truncate")
    assert [audited["verdict"][key] for key in truncated - rounded] == ["near"] * 6
    assert len(rounded - truncated) > 30


@pytest.mark.parametrize("rate", [0, 1e-7, 0.3])
def test_each_stock_solves_its_differential_equation(rate):
    rates = {"rented_deterioration_rate": rate / 2, "owned_deterioration_rate": rate}
    x = Warehouses(**KAUR | rates)
    stockout = x.stockout(1.5)
    for stock, decay, sales, (moment, level) in [
        (lambda t: x.rented_stock(t, 1.5), rate / 2, x.demand, (1.5, 0)),
        (x.waiting_stock, rate, 0, (0, 100)),
        (lambda t: x.selling_stock(t, stockout), rate, x.demand, (1.5, x.waiting_stock(1.5))),
        (lambda t: x.negative_stock(t, stockout), 0, x.demand, (stockout, 0)),
    ]:
        slope = (stock(1.0001) - stock(0.9999)) / 0.0002
        assert slope == pytest.approx(-decay * stock(1) - sales, abs=1e-6)
        assert stock(moment) == pytest.approx(level)
    area = quad(x.rented_stock, 0, 1.5, args=1.5)[0]
    assert x.rented_holding(1.5) == pytest.approx(50 * area)


def test_the_determinant_is_positive_in_a_bowl_and_negative_on_a_saddle():
    assert hessian_determinant(lambda x, y: x**2 + x * y + 2 * y**2, 1, 2) == pytest.approx(7)
    assert hessian_determinant(lambda x, y: x**2 - y**2, 1, 2) == pytest.approx(-4)


def test_a_full_warehouse_is_cheapest_with_nothing_rented():
    """So `forced-full` and `backlog-squared` price the best of the paper's own policies."""
    stockouts = Warehouses(**KAUR).stockout(np.linspace(0, 5, 51))
    assert fi.TwoWarehouse(**KAUR).solve(stockout_time=stockouts).cost.argmin() == 0


def test_eq_11_is_the_sum_of_its_integrals():
    system, (rented, cycle) = Warehouses(**KAUR), (1.5, 5)
    demand, stockout = system.demand, system.stockout(rented)
    in_rented = quad(lambda t: demand / 0.1 * np.expm1(0.1 * (rented - t)), 0, rented)[0]
    waiting = quad(lambda t: 100 * np.exp(-0.2 * t), 0, rented)[0]
    selling = quad(lambda t: demand / 0.2 * np.expm1(0.2 * (stockout - t)), rented, stockout)[0]
    assert 100 * np.exp(-0.2 * rented) == pytest.approx(
        demand * (stockout - rented) + 0.2 * selling
    )
    backlog, stock = demand * (cycle - stockout) ** 2 / 2, 100 + demand * rented + 0.1 * in_rented
    held = (50 + 48 * 0.1) * in_rented + (35 + 50 * 0.2) * (waiting + selling)
    expected = 5000 + held + 50 * backlog + 95 * (stock + backlog)
    assert system.cost(rented, cycle) == pytest.approx(expected / cycle)


@pytest.mark.parametrize("row", [CRISP, ("3", "centroid"), ("5", "demand:signed_distance")])
def test_the_published_optimum_is_the_minimum_of_its_equation(row):
    case = warehouse_example()[row]

    def cost(times):
        rented, cycle = times
        parts = [vertex.cost(rented, cycle) for vertex in case.vertices]
        return np.dot(case.weights, parts) / (1 if row == CRISP else cycle)

    found = minimize(cost, [2, 12], bounds=[(0, 20), (10, 30)], tol=1e-13)
    rented, _, cycle, least = published_minimum(case)
    assert (rented, cycle, least) == pytest.approx((*found.x, found.fun), abs=1e-3)


def test_a_cost_that_falls_for_ever_has_no_value():
    inputs = KAUR | {"capacity": 0, "rented_deterioration_rate": 0}
    tables = kaur.published_tables(inputs, TRIANGLES, is_example=False)
    assert (tables["5"].loc["demand:centroid"] == "no value").all()
    assert tables["2"].loc["crisp", "cost"] > 0


def test_the_printed_point_is_a_saddle_of_the_reconstruction():
    case = warehouse_example({"elasticity"})[CRISP]
    point = np.array(recipe.stationary_point(case)[:3])
    steps = 1e-4 * np.eye(3)

    def slope(at):
        return np.array(
            [recipe.fitted_cost(case, *at + s) - recipe.fitted_cost(case, *at - s) for s in steps]
        )

    assert slope(point) / 2e-4 == pytest.approx([0, 0, 0], abs=1e-3)
    hessian = np.array([slope(point + s) - slope(point - s) for s in steps]) / 4e-8
    (finding,) = (each for each in kaur.PAPER.findings() if each.name == "fitted-objective")
    fitted, eq_11, *curvatures = finding.numbers.values()
    assert (fitted, eq_11) == pytest.approx((47.06, 4082.17), abs=0.005)
    assert curvatures == pytest.approx(np.linalg.eigvalsh(hessian), rel=1e-5)
    assert curvatures[0] < 0 < curvatures[1]


def test_each_finding_has_its_kind_and_its_effect():
    found = {finding.name: finding for finding in kaur.PAPER.findings()}
    assert list(found) == list(FINDINGS)
    for name, (kind, values) in FINDINGS.items():
        assert found[name].kind == kind
        numbers = list(found[name].numbers.values())
        assert values is None or numbers == pytest.approx(values, rel=2e-4, abs=5e-5), name


def test_the_corrected_model_beside_the_paper():
    table = kaur.beside_corrected(KAUR, is_example=True)
    assert table.loc["corrected cost"].tolist() == pytest.approx([7554.47, 7623.25, 7171.26])
    assert list(kaur.beside_corrected(KAUR, is_example=False)) == ["published", "corrected"]
    rows = kaur.corrected_table_4(KAUR | {"owned_deterioration_rate": 0.25}, is_example=False)
    assert rows.loc["alpha_0 × 2", "cost"] == pytest.approx(7527.411343)


@pytest.mark.parametrize(
    ("row", "held", "lowest", "highest"),
    [
        (CRISP, "T", 3411, 5251),
        (CRISP, "gamma", 3327, 5190),
        (CRISP, "lambda", 3886, 5098),
        (figures.FUZZY, "T", 3391, 5296),
        (figures.FUZZY, "gamma", 3343, 5220),
        (figures.FUZZY, "lambda", 3903, 4925),
    ],
)
def test_the_surfaces_of_figures_2_to_7(row, held, lowest, highest):
    _, cost = figures.fitted_surface(held, row)
    assert (cost.min(), cost.max()) == pytest.approx((lowest, highest), abs=2)


@pytest.mark.parametrize("held", ["T", "gamma"])
def test_a_figure_marks_the_printed_point_and_the_lowest_point_of_its_curve(held):
    best = fi.TwoWarehouse(**KAUR | {"demand_scale": fi.Triangular(30, 50, 90)}).solve()
    figure, _ = figures.cost_with_held(held, best, CRISP)
    plt.close(figure)
    (printed,), (curve, star) = (ax.lines for ax in figure.axes)
    other = 2.1213 if held == "T" else 4.0436
    assert np.ravel(printed.get_data_3d()).tolist() == [0.0094, other, 3885.55]
    assert curve.get_xydata()[curve.get_ydata().argmin()] == pytest.approx(star.get_xydata()[0])


@pytest.mark.parametrize("held", ["T", "gamma"])
def test_a_curve_passes_through_its_minimum_with_wide_triangles(wide_optimum, held):
    figure, _ = figures.cost_with_held(held, wide_optimum, None)
    plt.close(figure)
    curve, star = (line.get_xydata() for line in figure.axes[0].lines)
    assert curve[curve[:, 1].argmin()] == pytest.approx(star[0], rel=1e-12)
    assert star[0, 1] == wide_optimum.cost
    moved = "stockout_time" if held == "T" else "cycle_time"
    exact = wide_optimum.model.evaluate(**wide_optimum.policy | {moved: curve[-1, 0]}).cost
    assert curve[-1, 1] == pytest.approx(exact, abs=0.005 * np.ptp(curve[:, 1]))


@pytest.mark.parametrize("changes", [None, {"backorder_cost": 5000}, {"backorder_cost": 1e9}])
def test_the_contours_have_no_hole(wide_optimum, changes):
    best = fi.TwoWarehouse(**KAUR | changes).solve() if changes else wide_optimum
    figure, _ = figures.cost_with_held("lambda", best, None)
    plt.close(figure)
    (filled,) = figure.axes[0].collections
    assert filled.levels[0] <= filled.zmin == pytest.approx(best.cost, rel=1e-12)

    def area(ring):  # negative for the rim of a hole
        x, y = ring.T
        return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2

    stockout, cycle = best.policy["stockout_time"], best.policy["cycle_time"]
    cycles = cycle * np.linspace(0.6, 1.6, 10_001)
    feasible = np.trapezoid(np.minimum(cycles, 2 * stockout) - stockout / 4, cycles)
    rings = [ring for path in filled.get_paths() for ring in path.to_polygons()]
    assert sum(map(area, rings)) == pytest.approx(feasible)


@pytest.mark.parametrize("capacity", [100, 1e-3, 1e6])
def test_figure_1_has_both_warehouses_in_use(capacity):
    figure, _ = figures.three_phases(Warehouses(**KAUR | {"capacity": capacity}))
    plt.close(figure)
    owned, rented, backlog = (line.get_xydata() for line in figure.axes[0].lines[:3])
    assert (owned[0, 1], rented[0, 1]) == pytest.approx((capacity, 0.6 * capacity))
    assert (rented[-1, 1], owned[-1, 1], backlog[0, 1]) == (0, 0, 0)
    assert 0 < rented[-1, 0] < owned[-1, 0] == backlog[0, 0] < backlog[-1, 0]
    assert owned[99] == pytest.approx(owned[100])  # no jump at λ


def test_the_texts_remarks_on_table_5_hold_against_table_3():
    printed = printed_numbers("kaur")
    rises = {
        row
        for (table, row, column), cost in printed.items()
        if (table, column) == ("5", "cost") and cost > printed["3", row.split(":")[1], "cost"]
    }
    assert rises == {"demand+alpha_0:signed_distance", "demand+alpha_r:signed_distance"}
