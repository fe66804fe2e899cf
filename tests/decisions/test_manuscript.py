"""The tables of a numerical section, for a lot size whose optimum has a closed form."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from support import paper_inputs

import fuzzyinv as fi


class Lot(fi.Model):
    demand: fi.Value = fi.Triangular(40000, 50000, 70000)
    order_cost: fi.Value = 10

    def decisions(self, x):
        return {"cycle": fi.Real(0.001, 0.03)}

    @fi.detail
    def lot(self, policy, x):
        return x.demand * policy["cycle"]

    def cost(self, policy, x):
        return x.order_cost / policy["cycle"] + self.lot(policy, x) / 2


def test_a_detail_is_fuzzy_too():
    best = Lot(order_cost=[10, 5]).solve()
    cycle = np.sqrt(np.array([20, 10]) / 52500)
    np.testing.assert_allclose(best.fuzzy_details["lot"].cut(0), np.outer([4e4, 7e4], cycle))
    assert Lot(demand=5e4).solve().fuzzy_details["lot"].cut(0) == pytest.approx((1000, 1000))
    built_in = fi.EOQ(demand=Lot().demand, order_cost=10, holding_cost=1).evaluate(
        order_quantity=70
    )
    assert built_in.fuzzy_details["cycle_time"].cut(0) == pytest.approx((70 / 7e4, 70 / 4e4))


def test_crisp_stands_beside_the_criteria_and_the_lot_is_seen_to_rise():
    criteria = {"c": "crisp", "g": fi.ByVertices([1, 4, 1]), "s": "signed_distance"}
    table = fi.compare(Lot(), criteria=criteria)
    lots = np.sqrt(20 * np.array([50000, 310000 / 6, 52500]))
    assert table.index.tolist() == ["c", "g", "s"]
    np.testing.assert_allclose(table["cost"], lots)
    np.testing.assert_allclose(table["lot"], lots * [1, 1, 50000 / 52500])
    assert table.loc["s", "lot_signed_distance"] == pytest.approx(lots[2])
    assert table["details"].tolist() == ["at the modes", "by vertices", "at the modes"]
    for label, note in ("s", "lot: at the modes"), ("g", "lot: by vertices"):
        assert note in fi.to_latex(fi.compare(Lot(), criteria={label: criteria[label]}))
        assert note in fi.to_latex(Lot().solve(criteria[label]).to_frame())
    pinned = fi.compare(Lot(demand=[1e4, 2e4]), criteria=criteria, cycle=0.01)
    assert pinned.columns.tolist() == ["cycle", "cost", "cost_low", "cost_high", "lot"]
    assert pinned["cost"].tolist() == pytest.approx([1050, 1100] * 3)


def test_a_crisp_value_is_compared_with_the_crisp_mode():
    table = fi.sensitivity(Lot(), values={"demand": [50000, 200000], "order_cost": [10]})
    assert table["cost_change"].tolist() == pytest.approx([0, 1000, 0], abs=1e-6)
    assert "Changes: demand compared with its crisp mode." in fi.to_latex(table)


def test_changes_in_per_cent():
    table = fi.sensitivity(Lot(), [-0.36, 0.25], inputs=["demand"], relative=True)
    assert table.columns.tolist() == ["input", "change", "cycle", "cost", "lot"]
    assert table.iloc[0, 2:].tolist() == pytest.approx([25, -20, -20])
    latex = fi.to_latex(table, decimals=1)
    assert r"demand & $+25\%$ & $-10.6\%$ & $+11.8\%$ & $+11.8\%$ \\" in latex
    assert "lot: at the modes." in latex
    assert "modes" in str(table)
    assert "modes" not in fi.to_latex(table.drop(columns="lot"))


def test_spreads_are_stretched_about_the_mode():
    table = fi.sensitivity(Lot(order_cost=[10, 5]), spreads=[0, 0.5, 2]).query("item == 0")
    assert table["spread"].tolist() == [0, 0.5, 2]
    np.testing.assert_allclose(table["cost"], np.sqrt(20 * np.array([50000, 51250, 55000])))
    assert len(fi.plot_tornado(table).patches) == 2


def test_a_chain_has_these_tables_too():
    chain = fi.MultiBuyer(
        demand=fi.Triangular(0.8, 1, 1.3) * [250, 500],
        production_rate=12000,
        buyer_order_cost=100,
        buyer_holding_rate=0.2,
        price=25,
        vendor_setup_cost=2000,
        vendor_order_cost=100,
        vendor_holding_rate=0.2,
        vendor_unit_cost=20,
        scenario="integrated",
    )
    table = fi.compare(chain, criteria={"crisp": "crisp", "bold": fi.ByCuts(1)})
    low = chain.replace(demand=[225, 450]).solve().cost
    assert table["cost"].tolist() == [pytest.approx(4304, abs=0.5), pytest.approx(low, rel=1e-4)]
    relative = fi.sensitivity(chain, spreads=[0], relative=True)["cost"].item()
    assert relative == pytest.approx(100 * (table.loc["crisp", "cost"] / chain.solve().cost - 1))
    assert "$(200,250,325)$; $(400,500,650)$" in fi.to_latex(chain.to_frame())


def test_a_row_on_a_bound_is_marked():
    with pytest.warns(UserWarning, match="ended on a bound"):
        table = fi.sensitivity(Lot(), [0.2, 3], inputs=["order_cost"])
    assert table["on_bound"].tolist() == ["", "cycle"]
    assert "a better policy may lie beyond it" in fi.to_latex(table)


def test_decimals_by_column_lose_no_digit_of_an_input():
    table = fi.sensitivity(Lot(demand=50000), values={"order_cost": [2.45]})
    latex = fi.to_latex(table, decimals={"value": 1, "cycle": 4, "cost": 0}, digits=3)
    assert r"$2.45$ & $0.0099$ & $495$ & $-505$ & $495$" in latex
    with pytest.raises(fi.InputError, match="Did you mean 'cycle'"):
        fi.to_latex(table, decimals={"cylce": 2})


def test_the_inputs_are_printed_as_papers_print_them():
    model = Lot(order_cost=fi.Polygonal(1, 2, 4, 8, 12.5, levels=[0.25]))
    assert fi.to_latex(model.to_frame({"demand": r"$\tilde D$"})).splitlines()[4:6] == [
        r"demand & $\tilde D$ & $(40000,50000,70000)$ \\",
        r"order\_cost &  & $(1,2,4,8,12.5;0.25)$ \\",
    ]
    assert "$A$ &" in fi.to_latex(model.to_frame(), labels={"order_cost": "$A$"})
    built_in = fi.to_latex(fi.ThreeEchelon(**paper_inputs("singh", fi.ThreeEchelon)).to_frame())
    assert "$C_{1d}$" in built_in


@pytest.mark.parametrize(
    ("mistake", "cure"),
    [
        (lambda p: math.exp(p["cycle"]), r"np\.exp for math\.exp.*\nSee line \d+.*math\.exp\(p"),
        (lambda p: sum(range(p["cycle"])), r"Loop over its whole range.*\nSee line \d+.*range\(p"),
    ],
)
def test_code_for_one_number_gets_its_cure_and_its_line(mistake, cure):
    class InCost(Lot):
        def cost(self, policy, x):
            return mistake(policy)

    class InDetail(Lot):
        @fi.detail
        def other(self, policy, x):
            return mistake(policy)

    with pytest.raises(fi.InputError, match=cure):
        InCost().solve()
    with pytest.raises(fi.InputError, match=cure):
        InDetail(order_cost=[1, 2]).solve().to_frame()


@pytest.mark.parametrize("value", ["case 1", {"a": 1}, (1, 2), [1, [2]], np.array(["a"])])
def test_a_detail_that_is_no_number_is_refused(value):
    class Worded(Lot):
        @fi.detail
        def case(self, policy, x):
            return value

    with pytest.raises(fi.InputError, match=r"^Worded\.case returned .*of its own\.\nSee line"):
        fi.sensitivity(Worded())


class Shelved(fi.Model):
    demand: fi.Value = 1000
    shelf: fi.Value = 100 / 3

    def decisions(self, x):
        return {"size": fi.Real(10, 1000)}

    @fi.constraint
    def fits(self, policy, x):
        return x.shelf - policy["size"]

    @fi.detail
    def spare(self, policy, x):
        return x.shelf - policy["size"]

    def cost(self, policy, x):
        return 50 * x.demand / policy["size"] + 2 * policy["size"]


def with_detail(name, function):
    return type("Own", (Lot,), {name: fi.detail(lambda self, p, x: function(self.lot(p, x)))})


def test_rounding_error_is_no_result():
    table = fi.sensitivity(Shelved(), [-0.2, 0.2], relative=True)
    assert table["spare"].tolist() == [0] * 4
    assert table["size"].tolist() == [0, 0, pytest.approx(-20), pytest.approx(20)]
    fuzzy = fi.compare(Shelved(demand=fi.Triangular(900, 1000, 1200)), criteria={"": "centroid"})
    assert fuzzy.filter(like="spare").to_dict("list") == {"spare": [0]}
    assert Shelved().evaluate(size=100 / 3 - 1e-6).details["spare"] == pytest.approx(1e-6)
    assert fi.sensitivity(Shelved(shelf=500), [0.2], inputs="shelf")["cost_change"].item() == 0


def test_a_negative_cost_that_rises_has_a_positive_change():
    class Subsidised(Lot):
        def cost(self, policy, x):
            return super().cost(policy, x) - 1500

    table = fi.sensitivity(Subsidised(demand=5e4), [0.21], inputs="demand", relative=True)
    assert table["cost"].item() == pytest.approx(100 * (1100 - 1000) / 500)


def test_credibility_shows_what_it_optimised():
    table = fi.compare(Lot(), criteria={"safe": "credibility", "crisp": "crisp"}, confidence=0.75)
    assert table["budget"].tolist() == pytest.approx(np.sqrt([20 * 60000, 20 * 50000]))
    widths = fi.sensitivity(Lot(), spreads=[0, 2], criterion="credibility", confidence=0.75)
    assert widths["budget"].tolist() == pytest.approx(np.sqrt([20 * 50000, 20 * 70000]))
    for latex in fi.to_latex(table), fi.to_latex(widths):
        assert "budget: holds with credibility 0.75" in latex
        assert "cost: under credibility, the signed distance" in latex


@pytest.mark.parametrize("order", [1, -1])
def test_an_optional_input_brings_its_decision(order):
    model = fi.EOQ(demand=1000, order_cost=50, holding_cost=4)
    values = dict([("demand", [1200]), ("backorder_cost", [12])][::order])
    fractions = fi.sensitivity(model, values=values)["backorder_fraction"]
    np.testing.assert_allclose(fractions[::order], [np.nan, 4 / 16])
    assert fi.sensitivity(model, values=values, relative=True)["backorder_fraction"].isna().all()


def test_a_row_is_marked_if_only_its_base_is_on_a_bound():
    with pytest.warns(UserWarning, match="ended on a bound"):
        table = fi.sensitivity(Lot(order_cost=40), [-0.75, 1], inputs=["order_cost"])
    assert table["on_bound"].tolist() == ["cycle (base)", "cycle"]


def test_an_edited_change_is_printed_as_it_stands():
    table = fi.sensitivity(Lot(demand=5e4), [0.25], inputs="demand")
    assert r"demand & $25.0$ &" in fi.to_latex(table.assign(change=25.0), decimals=1)
    assert r"demand & $0.2$ &" in fi.to_latex(table.round(1))
    assert r"demand & $0.25$ &" in fi.to_latex(table.rename(columns=str.title), decimals=1)
    relative = fi.sensitivity(Lot(demand=5e4), [0.25], inputs="demand", relative=True)
    assert r"Changes: in \%." in fi.to_latex(relative.rename(columns=str.title))


def test_decimals_spare_the_index_and_find_a_numbered_column():
    table = pd.DataFrame({1: [2.345]}, index=[0.15])
    for decimals in 1, {1: 1}, {"1": 1}:
        assert r"$0.15$ & $2.3$" in fi.to_latex(table, decimals=decimals)


@pytest.mark.parametrize("merging", [lambda lot: np.max([lot, 0 * lot]), lambda lot: lot.mean()])
def test_a_detail_for_one_item_is_right_or_refused(merging):
    model = with_detail("same", merging)
    table = fi.sensitivity(model(), [-0.2, 0.2])
    assert table["same"].tolist() == pytest.approx(table["lot"].tolist())
    with pytest.raises(fi.InputError, match="detail same is not one number for each item"):
        model(order_cost=[10, 5]).solve().to_frame()


def test_a_faulty_detail_is_named():
    with pytest.raises(fi.InputError, match="detail both is not one number"):
        with_detail("both", lambda lot: np.array([lot, lot]))().solve().to_frame()
    with pytest.raises(fi.InputError, match=r"detail cover has no fuzzy value.*pole"):
        fi.compare(with_detail("cover", lambda lot: 1 / (lot - 901))(), criteria={"": "centroid"})


@pytest.mark.parametrize("name", ["spread", "budget"])
def test_a_detail_gives_way_to_a_heading(name):
    model = with_detail(name, lambda lot: lot)()
    table = fi.sensitivity(model, spreads=[0], criterion="credibility")
    assert table[f"detail_{name}"].item() == pytest.approx(1000)


def test_a_built_in_model_shows_its_details():
    model = fi.EOQ(demand=Lot().demand, order_cost=10, holding_cost=1)
    table = fi.compare(model, criteria={"crisp": "crisp", "fuzzy": "signed_distance"})
    assert table["cycle_time"].tolist() == pytest.approx([0.02, np.sqrt(20 * 52500) / 50000])


def test_a_notebook_shows_a_table_and_a_curve():
    table = Lot(demand=50000).solve()._repr_html_()
    assert "<tr><th>cycle</th><td>0.02</td></tr><tr><th>cost</th><td>1000</td>" in table
    curve = fi.Triangular(0, 1, 4)._repr_html_()
    assert {"2.0,38.0", "31.0,2.0", "118.0,38.0"} <= set(re.findall(r"[\d.]+,[\d.]+", curve))
    assert "nan" not in fi.Triangular(1, 1, 1)._repr_html_()
