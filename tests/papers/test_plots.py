"""nbval does not compare pixels, so the figures' data is checked here."""

import numpy as np
import pytest
from support import MITTAL, MITTAL_DEMAND

import fuzzyinv as fi
from fuzzyinv.papers import mittal, plots

CRISP = fi.TwoEchelon(**MITTAL)
FUZZY = CRISP.replace(demand=MITTAL_DEMAND)
POLICIES = {"crisp": FUZZY.solve("most_likely"), "fuzzy": FUZZY.solve()}


def test_stock():
    panels = {"three": CRISP.evaluate(order_quantity=250, shipments=3)}
    retailer, manufacturer = plots.stock(panels, years=0.3).axes[0].lines
    assert retailer.get_ydata().mean() == pytest.approx(125, rel=0.01)
    assert set(manufacturer.get_ydata()) == {0, 250, 500}


def test_cost_curves():
    *curves, mark = (
        plots.cost_curves(CRISP.solve(), "order_quantity", "shipments", "xy").axes[0].lines
    )
    for count, curve in enumerate(curves, start=1):
        q, cost = curve.get_data()
        assert cost == pytest.approx(5000 / q * (150 + 450 / count) + q * (3.6 + 9 * count))
    assert mark.get_xydata()[0] == pytest.approx([487.950036, 12296.340919])


def test_the_marks_of_the_responses_are_the_rows_of_table_2():
    table = mittal.table_2(MITTAL, (1500, 5000, 11500))
    figure = plots.responses(CRISP, "order_quantity", mittal.CHANGES)
    for ax, symbol in zip(figure.axes, ["D", "I", "A_R", "A_m", "C_R", "C_m"], strict=True):
        rows = table.loc[[f"{symbol}{change:+}" for change in mittal.CHANGES]]
        columns = rows.crisp_psi_S / 12296.340919, rows.crisp_q_R / 487.950036
        for line, ratios in zip(ax.lines, columns, strict=True):
            marks = line.get_ydata()[line.get_markevery()]
            assert marks == pytest.approx(100 * (ratios.to_numpy() - 1), abs=1e-6)


def test_fuzzy_costs():
    *_, outline, dot = plots.fuzzy_costs(POLICIES, "cost").axes[0].lines
    assert outline.get_xdata()[[0, -1]] == pytest.approx([8313.137847, 19779.534878])
    assert dot.get_xdata() == pytest.approx([13186.356586])


def test_regrets():
    lines = plots.regrets(POLICIES, "demand", "demand").axes[0].lines
    ends = np.ravel([line.get_ydata()[[0, -1]] for line in lines])
    assert ends == pytest.approx([18.67322, 8.79778, 23.43220, 6.06602], abs=1e-5)
    assert lines[1].get_label() == "fuzzy: at most 23.4%"
