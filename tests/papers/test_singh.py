"""Singh and Singh: the verdicts, the slips, the errata and the figures."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import fuzzyinv as fi
from fuzzyinv.papers import data, singh
from fuzzyinv.papers.singh import figures
from fuzzyinv.papers.singh.rows import example, row_chain
from fuzzyinv.papers.singh.slips import as_computed
from fuzzyinv.report.verdicts import judge

CHAIN, TRIANGLES = example()
MODEL = fi.ThreeEchelon(**data.values("singh"))


@pytest.fixture(scope="module")
def audited():
    return fi.audit("singh").set_index(["row", "column"])


def test_verdicts(audited):
    counts = audited["verdict"].value_counts().to_dict()
    assert counts == {"explained": 54, "match": 44, "near": 5, "unexplained": 1}
    assert audited["evidence"].value_counts().to_dict() == {"": 50, "slip": 43, "fitted": 11}
    assert set(audited.query("verdict in ('near', 'unexplained')").index) == {
        ("Delta2-30.00", "Qp"),
        ("Delta3-16.67", "TC"),
        ("P+10.00", "Qp"),
        ("d-50.00", "TC"),
        ("d-25.00", "Qp"),
        ("d+50.00", "Qp"),
    }


def test_no_printed_cost_follows_from_the_published_equations(audited):
    costs = audited.query("column.str.startswith('TC')")
    assert len(costs) == 28
    assert "match" not in set(costs["verdict"])


@pytest.mark.parametrize(
    ("slip", "cells"),
    [
        ("wrong-e", 48),
        ("wrong-fixed-costs", 26),
        ("t1-rounded", 32),
        ("t1-truncated", 7),
        ("stale-t1-in-qp", 7),
        ("stale-t1-in-tc", 3),
        ("stale-delta2", 8),
        ("label-33-is-30", 4),
    ],
)
def test_cells_are_lost_without_each_slip(audited, slip, cells):
    explained, readings = audited.query("verdict == 'explained'"), singh.PAPER.readings()
    assert sum(slip in cause.split("+") for cause in explained["cause"]) == cells
    lost = 0
    for (row, column), cell in explained.iterrows():
        without = as_computed(row, column, singh.SLIPS.keys() - {slip})
        reading = replace(readings[cell.table, row, column], as_computed=without)
        lost += judge(cell.printed, reading) != "explained"
    assert lost == cells


def test_the_wrong_e_alone_makes_the_cost_rise_with_delta_4():
    first, last = (as_computed(row, "TC", ["wrong-e"]) for row in ("Delta4-25.00", "Delta4+25.00"))
    assert first < last


def test_four_of_the_cells_that_are_left_would_agree_if_cut_off(audited):
    left = audited.query("verdict in ('near', 'unexplained')")
    wrong_digits = [
        sum(a != b for a, b in zip(cell.printed, str(int(cell.as_computed)), strict=True))
        for cell in left.itertuples()
    ]
    assert sorted(wrong_digits) == [0, 0, 0, 0, 1, 1]


def test_the_tables_shown_are_the_published_values(audited):
    for table in (singh.table_1(CHAIN), singh.table_3(CHAIN, TRIANGLES)):
        for key, value in table.stack().items():
            assert value == audited.loc[key, "published"]
    assert singh.table_2(CHAIN, TRIANGLES).loc["fuzzy"].tolist() == pytest.approx(
        [0.594754, 4981.11, 491.16, 13.63, 60318.12, 10960.64, 3435.97, 74714.73], abs=0.005
    )


def test_spreads_stay_when_a_mode_moves():
    assert row_chain(CHAIN, TRIANGLES, "P-25.00").production_rate == pytest.approx(15000 + 2000 / 3)
    assert row_chain(CHAIN, TRIANGLES, "Delta3+16.67").demand == pytest.approx(12200)


@pytest.mark.parametrize("theta", [0, 1e-9, 0.01, 2])
def test_the_stocks_and_costs_solve_the_papers_differential_equations(theta):
    chain = replace(CHAIN, deterioration_rate=theta)
    results = chain.results(run := chain.production_time())

    def follow(slope, time, start):
        def change(_, y):
            return slope(y[0]), y[0]

        return solve_ivp(change, (0, time), start, rtol=1e-10, atol=1e-8).y[:, -1]

    peak = follow(chain.rising_slope, results["T1"], [0, 0])
    left, area = follow(chain.falling_slope, results["T2"], peak)
    assert (peak[0], left) == pytest.approx((results["Qp"], 0), abs=1e-4)
    assert results["TCp"] == pytest.approx(8000 + (20 + 100 * theta) * area)
    assert chain.falling_stock(0, results["T2"]) == pytest.approx(peak[0])
    for slope, party, count, order, keeping in (
        (chain.distributor_slope, "d", 5, 400, 35 + 150 * theta),
        (chain.retailer_slope, "r", 30, 80, 150 + 200 * theta),
    ):
        left, area = follow(slope, 1 / count, [results[f"Q{party}"], 0])
        assert left == pytest.approx(0, abs=1e-4)
        assert results[f"TC{party}"] == pytest.approx(count * (order + keeping * area))
    assert np.dot(chain.factors(run), (1, 20000, 12000)) == pytest.approx(results["TC"])


def test_a_row_outside_the_papers_assumptions_has_no_value():
    tight = {"production_rate": (12900, 13000, 13100), "demand": (11900, 12000, 12100)}
    table = singh.table_3(replace(CHAIN, production_rate=13000), tight)
    empty = table.index[table["TC"] == "no value"]
    assert set(empty) == {"P-25.00", "P-10.00", "d+25.00", "d+50.00"}
    assert singh.table_1(replace(CHAIN, deterioration_rate=1e4)).loc["crisp", "TC"] == "no value"


def test_findings():
    # Section 4's restated total, as our copy has it.
    run, decay = CHAIN.production_time(), np.exp(-0.01)
    producer = 20000 * (decay + 0.01 - 1) + 12000 * (np.exp(0.01 * (1 - run)) - decay - 0.01)
    restated = 8000 + 21 * producer / 0.01**2 + 10765.843 + 3413.446
    expected = {
        "demand-divided": [400.07, 12000, 30, 13.34, 14],
        "stock-not-shipped": [63425.43, 58366.22, 134757.22, 72545.50],
        "given-schedule": [134757.22, 93037.29, 74844.72],
        "fixed-t1": [10110.82, 14000],
        "wrong-e": [72545.50, 136683.17, 3413.45, 29575.97],
        "wrong-fixed-costs": [5550, 131350.13, 131350],
        "stale-values": [133968, 138416, 135373.90, 74894.84, 74506.44],
        "fitted-rows": [0.739, 0.73967, 0.581, 0.57938, 0.58075],
        "miscopied-cells": [4140, 5140.44, 135061, 135001.50],
        "missing-table-2": [0.594754, 4981.11, 74714.73],
        "observations": [136017, 133557, 75930.81, 73458.94],
        "stable-cost": [132907, 138416, 91496, 149770, 1315],
        "qp-not-lot": [4795.16, 12023.98],
        "eq19-theta": [88149.06, 72545.50],
        "negative-f3": [-1.165, 59103.31, 92486.65, 62831.97, 88757.99, 65828.77, 0.5, 0.31, 13.18],
        "eq4-sign": [-4776.08, 4795.16],
        "section-4-subscripts": [restated, 72545.50],
    }
    findings = singh.PAPER.findings()
    assert [finding.name for finding in findings] == list(expected)
    for finding in findings:
        assert list(finding.numbers.values()) == pytest.approx(expected[finding.name], abs=0.005)
        assert all(f"{{{name}:" in finding.effect for name in finding.numbers)
    assert [found.name for found in singh.findings() if found.kind == "error"] == [
        "demand-divided",
        "wrong-e",
        "wrong-fixed-costs",
        "stale-values",
        "observations",
        "eq19-theta",
        "negative-f3",
    ]


def test_beside_corrected():
    table = singh.beside_corrected(CHAIN, MODEL)
    assert table.loc["TC"].tolist() == pytest.approx([72545.50, 134757.22, 93037.29, 74844.72])
    assert table.loc["Qd"].tolist() == pytest.approx([480.48, 2402.40, 500.10, 487.54], abs=0.005)
    assert table.loc[["TCp", "TCd", "TCr"]].sum().tolist() == pytest.approx(list(table.loc["TC"]))


@pytest.mark.parametrize(
    ("party", "published", "drops", "corrected"),
    [
        ("producer", 4795.16, 0, 5586),  # just before the third lot leaves
        ("distributor", 480.48, 4, 2002.34),
        ("retailer", 13.34, 29, 400.07),
    ],
)
def test_figures_1_to_3(party, published, drops, corrected):
    left, right = (ax.lines[0].get_ydata() for ax in figures.party_stock(CHAIN, MODEL, party).axes)
    assert (left.max(), right.max()) == pytest.approx((published, corrected), rel=5e-3)
    assert (np.diff(left) > published / 2).sum() == drops
    assert left[-1] == pytest.approx(0, abs=published / 100)


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize("retailer_holding_cost", [150, 15000])  # F_3 below and above zero
def test_figures_4_and_5_mark_the_highest_crossing(above, retailer_holding_cost):
    cost = singh.FuzzyCost(replace(CHAIN, retailer_holding_cost=retailer_holding_cost), TRIANGLES)
    assert (cost.factors[2] < 0) == (retailer_holding_cost == 150)
    sketch, drawn = figures.crossing_triangles(cost, above).axes
    for ax, is_papers_case in ((sketch, True), (drawn, cost.factors[2] > 0)):
        *curves, mark = (line.get_xydata() for line in ax.lines)
        (low, mode, high), (a_1, _, a_3) = (xy[:, 0] for xy in curves)
        demand = np.linspace(low, high, 32001)
        lower = np.minimum(*(np.interp(demand, *xy[xy[:, 0].argsort()].T) for xy in curves))
        assert mark[0] == pytest.approx((demand[lower.argmax()], lower.max()), rel=1e-3)
        assert (a_3 < a_1) == is_papers_case
        assert (mark[0, 0] > mode) == (above == is_papers_case)
        assert ax.get_xlim()[0] < min(a_1, a_3) < max(a_1, a_3) < ax.get_xlim()[1]


@pytest.mark.parametrize("retailer_holding_cost", [150, 15000])
def test_eq_26_is_the_extension_principle_only_if_f3_is_positive(retailer_holding_cost):
    chain = replace(CHAIN, retailer_holding_cost=retailer_holding_cost)
    cost, demands = singh.FuzzyCost(chain, TRIANGLES), np.linspace(10800, 14000, 801)
    low, mode, high = cost.true_vertices()
    for value in (0.3 * low + 0.7 * mode, 0.6 * high + 0.4 * mode):
        searched = pytest.approx(max(cost.pair_height(value, d) for d in demands), abs=2e-3)
        assert cost.crossing(value)[1] == searched
        assert (cost.published_height(value) == searched) == (cost.factors[2] > 0)
    centroid = singh.table_2(chain, TRIANGLES).loc["fuzzy", "TC"]  # eq. 27
    assert np.mean([cost.published_vertices(), (low, mode, high)], 1) == pytest.approx(centroid)


def test_the_published_run_is_the_minimum():
    runs = np.linspace(0, 1, 2001)
    costs = [CHAIN.total_cost(run) for run in runs]
    assert runs[np.argmin(costs)] == pytest.approx(CHAIN.production_time(), abs=5e-4)
    assert (np.diff(costs, 2) > 0).all()


def test_the_membership_of_a_cost():
    cost = singh.FuzzyCost(CHAIN, TRIANGLES)
    assert cost.crossing(66000) == pytest.approx((12974.54, 0.51273), rel=1e-5)
    assert cost.crossing(82000) == pytest.approx((11431.34, 0.52611), rel=1e-5)


def test_the_cost_of_a_cycle_is_least_at_the_optimum():
    curve, best, given = (line.get_ydata() for line in figures.cycle_costs(MODEL).axes[0].lines)
    assert best[0] <= curve.min() < 1.001 * best[0]
    assert given[0] == pytest.approx(134757.22)
