from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import data, tu
from fuzzyinv.papers.tu import figures
from fuzzyinv.papers.tu.equations import BuyerNetwork, demand_cut, signed_demand
from fuzzyinv.papers.tu.tables import example
from fuzzyinv.report.verdicts import agrees

TU = data.values("tu")
FINDINGS = {
    "fraction-not-percent": ("error", [10.53, 0.1053]),
    "prices-held-fixed": ("error", [4198.78, 285.80, 571.59, 300.96, 601.93, 4193.61, 0.00123]),
    "swapped-rebate": ("error", [2993.33, 3094.63, 3179.89, 3085.29]),
    "rounded-inputs": ("remark", [3353.83, 3354.78]),
    "row2-lot": ("remark", [620.57, 620]),
    "largest-lots": ("remark", [302.04, 285.80, 604, 858]),
    "row5-demand": ("doubt", [575, 269.77, 554.52, 525, 272.49, 544.97]),
    "price-typo": ("doubt", [23.221, 22.221]),
    "who-picks-n": ("doubt", [3, 4, 1207.61, 1207.12]),
    "observation-spreads": ("doubt", [500, 450]),
}
EVIDENCE = {"rounding": 15, "inherited": 3, "slip": 14, "fitted": 18}
CELLS = {
    "by-difference": 1,
    "row5-demand": 17,
    "rounded-inputs": 45,
    "row2-lot": 5,
    "swapped-rebate": 6,
    "fraction-not-percent": 20,
}


def test_audit():
    cells = fi.audit("tu")
    counts = cells.verdict.value_counts().to_dict()
    assert counts == {"match": 74, "explained": 50, "near": 1, "unexplained": 1, "blank": 3}
    assert cells.query("verdict == 'unexplained'").printed.tolist() == ["22.221"]
    evidence = cells.query("verdict == 'explained'").evidence.value_counts().to_dict()
    assert evidence == EVIDENCE
    (near,) = cells.query("verdict == 'near'").itertuples()
    assert (near.printed, near.cause) == ("620", "")
    assert near.as_computed == pytest.approx(620.574, abs=1e-3)
    causes = cells.query("verdict == 'explained'").cause.str.split("+").explode()
    assert causes.value_counts().to_dict() == CELLS


@pytest.mark.parametrize("slip", tu.SLIPS)
def test_each_slip_is_needed_and_leaves_other_cells_alone(slip):
    cells = example().cells(tu.SLIPS.keys() - {slip})
    explained = fi.audit("tu").query("verdict == 'explained'")
    lost = [
        cell.cause
        for cell in explained.itertuples()
        if not agrees(cell.printed, cells[cell.table, cell.row, cell.column], "nearest")
    ]
    assert lost
    assert all(slip in cause for cause in lost)


def test_the_published_steps_reach_the_best_deliveries_of_the_example():
    for chain in example().chains.values():
        first, second = (
            fi.MultiBuyer(**TU | {"demand": chain.demand}, scenario=name).solve()
            for name in ("independent", "integrated")
        )
        assert chain.scenario_1().lots == pytest.approx(first.details["order_quantities"])
        assert chain.scenario_2().lots == pytest.approx(second.details["order_quantities"])
        deal = chain.scenario_3()
        cycle_time = deal.lots[0] * deal.deliveries[0] / chain.demand[0]
        model = first.model.replace(scenario="discount")
        same = model.evaluate(cycle_time=cycle_time, deliveries=deal.deliveries)
        assert same.policy["prices"] == pytest.approx(deal.prices)
        assert same.cost == pytest.approx(chain.total_cost(deal).item())
        best = model.solve()
        assert best.cost < same.cost
        assert best.proven_optimal
        assert (best.policy["deliveries"] == deal.deliveries).all()


@pytest.mark.parametrize("shares", [(1 / 3, 1 / 3), (0.1, 0.6)])
def test_the_prices_give_each_buyer_its_share_at_any_lots(shares):
    chain = BuyerNetwork.of(TU | {"buyer_share": shares})
    first = chain.scenario_1()
    other = chain.with_shared_saving(chain.deal(1.2, np.array([1, 2]), chain.price), first)
    for deal in (chain.scenario_3(), other):
        assert chain.shares(deal, first) == pytest.approx(shares)


def test_the_signed_distance_of_a_cost_is_the_cost_at_the_signed_demands():
    study, levels = example(), np.linspace(0.05, 0.95, 10)
    triangle, deal = study.triangles["2"], study.scenarios[2]
    ends = [end for level in levels for end in demand_cut(triangle, level)]
    assert np.mean(ends, axis=0) == pytest.approx(signed_demand(triangle))
    costs = [BuyerNetwork.of(TU | {"demand": end}).total_cost(deal) for end in ends]
    assert np.mean(costs) == pytest.approx(study.chains["2"].total_cost(deal).item())


def test_the_authors_observations_hold():
    cells = example().cells()
    for table, column in [*product("23", ("v_price", "v_lot")), ("4", "v_total")]:
        rising = [cells[table, case, column] for case in "45312"]
        assert rising == sorted(rising)
        assert rising[2] == 0


def test_the_chapter_gives_the_saving_with_discounts():
    model = fi.MultiBuyer(**TU).replace(demand=fi.Triangular(*example().triangles["2"]))
    saving = 1 - model.solve().cost / model.solve("most_likely").cost
    assert f"{saving:.3%}" in (ROOT / "notebooks/tu.ipynb").read_text("utf-8")


def test_rows_4_and_5_mirror_rows_2_and_1_but_for_one_vertex():
    def spreads(case):
        return np.diff(data.polygons("tu", case)["demand"], axis=0)

    assert (spreads("4") == spreads("2")[::-1]).all()
    assert (spreads("5") - spreads("1")[::-1]).tolist() == [[0, 0], [0, 50]]


def test_no_value_where_the_equations_have_none():
    for changes in ({"demand": (0.1, 500)}, {"production_rate": 700}):
        inputs = TU | changes
        assert np.isnan(BuyerNetwork.of(inputs).scenario_3()).all()
        study = tu.Study(inputs, [inputs["demand"]] * 3)
        assert {*study.table("2").loc["3"], *study.table("4").loc["3"]} == {"no value"}


def test_each_finding_has_its_kind_and_its_effect():
    found = {each.name: (each.kind, list(each.numbers.values())) for each in tu.PAPER.findings()}
    assert found == {
        name: (kind, pytest.approx(values, abs=0.005)) for name, (kind, values) in FINDINGS.items()
    }


def test_the_corrected_model_beside_the_published():
    table = tu.beside_corrected(example(), tu.solutions(fi.MultiBuyer(**TU)))
    totals = table.filter(like="total_cost", axis=0).to_numpy(float).round(2).tolist()
    assert totals == [[4744.20, 4744.20], [4304.07, 4304.07], [4198.78, 4193.61]]


def test_the_figures_data():
    solved = tu.solutions(fi.MultiBuyer(**TU))
    bars = [bar.get_height() for bar in figures.gains(solved).axes[0].patches]
    assert np.round(bars).tolist() == [991, -338, -213, 440, 184, 184, 184, 551]

    lines = figures.moving_prices(solved["discount"], example().scenarios[2]).axes[0].lines
    moving, least, held, settled = (line.get_xydata() for line in lines)
    assert least[0] == pytest.approx([1.203853, 4193.612585])
    assert settled[0] == pytest.approx([1.143189, 4198.781062])
    for curve, point in ((moving, least), (held, settled)):
        assert curve[curve[:, 1].argmin()] == pytest.approx(point[0], abs=2e-3)
    assert np.interp(settled[0, 0], *moving.T) == pytest.approx(settled[0, 1])
    plt.close("all")
