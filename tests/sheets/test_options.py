"""A planner's own headers, units and history give what the clean inputs would."""

import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fuzzyinv as fi
from fuzzyinv.cli import main
from fuzzyinv.folders import DATA

THEIRS = (
    "SKU,Annual Demand,Unit Price,Ordering Cost,Holding Cost %,Lead Time (days),Today\n"
    "A,1200,80,50,25,14,100\n"
    "B,300,10,20,12,30,\n"
)
NAMES = {
    "demand": "Annual Demand",
    "unit_cost": "unit price",
    "order_cost": "Ordering Cost",
    "holding_rate": "Holding Cost %",
}
READ = {"columns": NAMES, "scale": {"holding_rate": "1/100"}}
LOTS = pytest.approx([77.459667, 100])
ONE = "demand,order_cost,holding_cost,{}\n1300,8,0.225,{}\n"


def lot(demand, criterion="signed_distance"):
    best = fi.EOQ(demand=demand, order_cost=8, holding_cost=2).solve(criterion)
    return pytest.approx(best.policy["order_quantity"])


def test_the_messages_alone_lead_to_the_plan(save):
    def run(*options):
        return CliRunner().invoke(main, ["solve", "eoq", str(save(THEIRS)), *options])

    message = run().stderr
    assert "Its columns are: 'SKU', 'Annual Demand', 'Unit Price'," in message
    options = shlex.split(
        " ".join(line for line in message.splitlines() if line.startswith("  --"))
    )
    advice = run(*options).stderr.split("add ")[1].split(",")[0]
    rows = run(*options, *shlex.split(advice)).stdout.splitlines()[1:]
    assert [float(row.split(",")[7]) for row in rows] == LOTS


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_result_with_every_option_can_be_solved_again(plan, tmp_path, name):
    options = {
        "columns": NAMES | {"Lead Time": "Lead Time (days)"},
        "scale": {"holding_rate": 0.01, "lead_time": 1 / 365},
        "spread": {"demand": (-0.2, 0.3), "lead_time": "50%"},
        "service_level": "95%",
        "details": True,
    }
    first = plan(THEIRS, **options)
    assert list(first)[7:10] == ["order_quantity", "reorder_point", "safety_stock"]
    usual = np.array([1200 * 14, 300 * 30]) / 365
    assert first["reorder_point"].tolist() == pytest.approx(usual * 1.27 * 1.45)
    assert first["safety_stock"].tolist() == pytest.approx(usual * (1.27 * 1.45 - 1))
    fi.write_sheet(first, tmp_path / name)
    second = fi.solve_sheet("eoq", fi.read_sheet(tmp_path / name), **options)
    assert list(second) == list(first)
    assert second["cost"].tolist() == first["cost"].tolist()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("demand,order_cost,unit_cost,holding_cost\n1200,50,80,25%\n", {}),
        ([["demand", "order_cost", "unit_cost", "holding_cost"], [1200, 50, 80, 0.25]], {}),
        ("demand,order_cost,unit_cost\n1200,50,80\n", {"inputs": {"holding_cost": "25%"}}),
        ("demand,order_cost,Carry %\n1200,50,25\n", {"columns": {"holding_cost": "Carry %"}}),
    ],
)
def test_a_percentage_is_not_a_holding_cost(plan, content, options):
    def edit(page):
        page["D2"].number_format = "0%"

    with pytest.raises(fi.InputError, match=r"holding_cost is money .* as holding_rate"):
        plan(content, edit=edit, **options)
    if not options:
        result = plan(content, edit=edit, columns={"holding_rate": "holding_cost"})
        assert result["order_quantity"].item() == pytest.approx(77.459667)


@pytest.mark.parametrize("column", ["demand_high", "order_cost", "min_order", "price", "capacity"])
def test_a_percentage_is_never_money_or_units(column):
    model = "two-warehouse" if column in ("price", "capacity") else "eoq"
    sheet = fi.read_sheet(DATA / "sheets" / f"{model}.csv")
    sheet.loc[2, column] = "120%"
    with pytest.raises(
        fi.InputError, match=f"Row 2: column {column} is 120%, but .* (money|units)"
    ):
        fi.solve_sheet(model, sheet)


def test_a_skipped_percentage_is_still_one_in_a_csv_result(plan, tmp_path):
    def edit(page):
        page["C3"].number_format = "0%"

    rows = [["demand", "order_cost", "holding_cost"], [9, 1, 2], [7, 1, 0.25]]
    with pytest.warns(UserWarning, match="Skipped 1"):
        fi.write_sheet(plan(rows, edit=edit, skip_bad_rows=True), tmp_path / "out.csv")
    with pytest.raises(fi.InputError, match="Row 3: column holding_cost is 25%"):
        fi.solve_sheet("eoq", fi.read_sheet(tmp_path / "out.csv"))


def test_a_price_and_a_rate_serve_the_rows_without_a_holding_cost(plan):
    text = (
        "demand,order_cost,holding_cost,unit_cost,holding_rate\n1200,50,,80,25%\n300,20,1.2,n/a,\n"
    )
    assert plan(text)["order_quantity"].tolist() == LOTS
    with pytest.raises(fi.InputError, match="Row 2: column holding_rate is blank"):
        plan(text.replace("25%", ""))
    with pytest.raises(fi.InputError, match=r"holding_cost is 'x'.*\nCorrect"):
        plan(text.replace("1.2", "x"))
    with pytest.warns(UserWarning, match="unit_cost and holding_rate are not used"):
        assert plan(text.replace("50,,80", "50,20,1"))["order_quantity"].tolist() == LOTS
    with pytest.raises(fi.InputError, match=r"holding_rate would go unused.* --keep holding_cost"):
        plan(ONE.format("unit_cost", 3), inputs={"holding_rate": 0.2})


def test_the_largest_order(plan):
    assert plan(ONE.format("pack_size,max_order", "48,200"))["order_quantity"].item() == 192


def test_a_spread_fills_in_the_rows_without_a_range(plan):
    text = "demand_low,demand,demand_high,order_cost,holding_cost\n,100,,8,2\n10,50,60,8,2\n"
    with pytest.warns(UserWarning, match="Row 3: the sheet's own demand_low"):
        result = plan(text, spread={"demand": "-20%,+30%"}, scale={"demand": 2})
    assert result["order_quantity"].tolist() == lot(
        fi.Triangular([160, 20], [200, 100], [260, 120])
    )


def test_a_lead_time_may_be_fuzzy_crisp_or_faulty(plan):
    text = (
        "demand,lead_time_low,lead_time,lead_time_high\n100,0.1,0.2,0.4\n70,,0.5,\n9,,-1,\n8,,,\n"
    )
    with pytest.warns(UserWarning, match="Row 3: .* no safety stock|Skipped 2") as notes:
        result = plan(
            text,
            inputs={"order_cost": 8, "holding_cost": 2},
            service_level=0.75,
            skip_bad_rows=True,
        )
    assert len(notes) == 2
    assert result["reorder_point"].dropna().tolist() == pytest.approx([30, 35])
    assert result["safety_stock"].dropna().tolist() == pytest.approx([10, 0])
    assert [problem[:22] for problem in result["problem"][2:]] == [
        "column lead_time is -1",
        "column lead_time is bl",
    ]


def test_each_row_gets_its_own_service_level(plan):
    text = "demand,order_cost,holding_cost,lead_time,Service Level\n" + "100,8,2,0.5,{}\n" * 2
    spread = {"demand": 0.2}
    assert list(plan(text.format("90%", 1), spread=spread)["reorder_point"]) == pytest.approx(
        [58, 60]
    )
    with pytest.warns(UserWarning, match="Row 2: the row's own service_level"):
        result = plan(text.format(0.9, ""), spread=spread, service_level=0.75)
    assert result["reorder_point"].tolist() == pytest.approx([58, 55])
    with pytest.raises(
        fi.InputError, match=r"Row 2: column Service Level is 95, .* service_level=1/100"
    ):
        plan(text.format(95, 0.9), spread=spread)
    assert "reorder_point" not in plan(text.format(95, ""), keep=["Service Level"])


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("demand,order_cost,holding_cost\n9,$8,€2\n", {}),
        ("demand,order_cost (USD),holding_cost\n9,8,2 CAD\n", {}),
        ("demand,holding_cost\n9,£2\n", {"order_cost": "$8"}),
        ("demand,holding_cost,Currency\n9,2,EUR\n9,300,JPY\n", {"order_cost": 8}),
        ("demand,holding_cost,Currency Code\n9,2,EUR\n9,300,JPY\n", {"order_cost": 8}),
        ("demand,holding_cost,Curr.\n9,2,SEK\n9,300,MXN\n", {"order_cost": 8}),
        ("demand,holding_cost,Währung\n9,2,kzt\n9,300,eur\n", {"order_cost": 8}),
        ("demand,holding_cost,currency\n9,2,sek\n", {"order_cost": "$8"}),
        ("demand,order_cost,holding_cost\n9,US$8,HK$2\n", {}),
        ("demand,order_cost,holding_cost\n9,8 SEK,2 NOK\n", {}),
        ([["demand", "order_cost", "holding_cost"], [9, 8, 2]], {}),
    ],
)
def test_two_currencies_are_refused(plan, text, inputs):
    def edit(page):
        page["B2"].number_format, page["C2"].number_format = '"$"0', "0 [$€-407]"

    columns = {"order_cost": "order_cost (USD)"} if "USD" in text else {}
    with pytest.raises(fi.InputError, match="one currency"):
        plan(text, edit=edit, inputs=inputs, columns=columns)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Currency", ("US$8,$2,usd", "8 USD,2,$")),
        ("Ccy", ("8 kr,2 kr.,SEK", "8,2,sek")),
        ("Currency", ("R$8,2,BRL", "8,2,N/A")),
        ("Currency", ("₸8,2,KZT", "8,2,")),
        ("Currency", ("£8,2,EGP", "8,2,")),
        ("Currency", ("kr 8,2,ISK", "8,2,")),
        ("Curr. status", ("8,2,NEW", "8,2,OLD")),
        ("Foreign currency", ("€8,2,yes", "8,2,no")),
    ],
)
def test_one_currency_may_have_many_spellings(plan, header, cells):
    text = f"demand,order_cost,holding_cost,{header}\n" + "50,{}\n50,{}\n".format(*cells)
    assert plan(text)["order_quantity"].tolist() == pytest.approx([20, 20])


def test_a_mapped_decision_is_pinned_where_it_has_a_value(plan):
    result = plan(THEIRS, **READ | {"columns": NAMES | {"order_quantity": "Today"}})
    assert result["order_quantity"].tolist() == pytest.approx([100, 100])
    assert result["cost"].tolist() == pytest.approx([600 + 1000, 120])
    with pytest.raises(fi.InputError, match=r"Row 2: column Now is 50; give .* packs of 48"):
        plan(ONE.format("pack_size,Now", "48,50"), columns={"order_quantity": "Now"})


def test_an_edited_quantity_in_a_result_can_be_priced(plan):
    edited = plan(ONE.format("note", "")).assign(order_quantity=100)
    with pytest.warns(UserWarning, match="begin with plan_"):
        result = fi.solve_sheet("eoq", edited, columns={"order_quantity": "order_quantity"})
    assert "cost" not in result
    assert result["plan_cost"].item() == pytest.approx(104 + 11.25)


def test_pins_of_a_chain():
    sheet = fi.read_sheet(DATA / "sheets" / "multi-buyer.csv").assign(trips=[1, 3, 2], every=0.5)
    result = fi.solve_sheet(
        "multi-buyer", sheet, columns={"deliveries": "trips", "cycle_time": "every"}
    )
    assert (result["deliveries"].tolist(), set(result["cycle_time"])) == ([1, 3, 2], {0.5})
    with pytest.raises(fi.InputError, match="Row 3: column trips is 3, but 1 in row 2"):
        fi.solve_sheet(
            "multi-buyer", sheet, columns={"cycle_time": "trips"}, unit={"cycle_time": "year"}
        )


def test_a_pin_in_a_model_whose_ranges_need_real_inputs():
    class Lot(fi.Model):
        sales: fi.Value

        def decisions(self, x):
            return {"size": fi.Integer(1, x.sales / 2)}

        def cost(self, policy, x):
            return x.sales / policy["size"] + policy["size"]

    result = fi.solve_sheet(Lot, pd.DataFrame({"sales": [400]}), inputs={"size": 10})
    assert result["cost"].item() == 50


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"demnd": "x"}}, "Did you mean 'demand'"),
        ({"columns": {"demand": "Sales"}}, "Unknown column 'Sales'.* demand, order_cost"),
        ({"columns": {"demand": "x"}}, "2 columns are named 'x'"),
        ({"columns": ["demand"]}, "give a dict"),
        ({"columns": {"demand": "order_cost"}, "inputs": {"demand": 1}}, "both --set and --column"),
        ({"scale": {"demand": "1/0"}}, "factor above 0"),
        ({"scale": {"demand": "twelve"}}, "The scale of demand"),
        ({"scale": {"pack_size": 2}}, "no column for pack_size"),
        ({"scale": {"lead_time": 2}}, "add --service-level"),
        ({"spread": {"demand": "-20,+30"}}, "as in --spread demand=-20%,\\+30%"),
        ({"spread": {"demand": "20%,30%"}}, "give a fall"),
        ({"history": {"demand": "demand"}}, "two or more periods"),
        ({"history": {"demand": "a:b"}, "spread": {"demand": 0.1}}, "leave out its"),
        ({"service_level": 95}, "such as 0.95"),
        ({"service_level": 0.95}, "no column for lead_time"),
    ],
)
def test_a_wrong_option_gets_its_cure(plan, options, cause):
    with pytest.raises(fi.InputError, match=cause):
        plan(ONE.format("x,x", "1,2"), **options)


RATES = "demand,order_cost,unit_cost,holding_rate\n1200,50,10,{}\n1200,50,10,{}\n"


@pytest.mark.parametrize(
    ("cells", "scale", "rates"),
    [
        (("18%", 18), "1/100", (0.18, 0.18)),
        (("18%", "0.18%"), "1/100", (0.18, 0.0018)),
        ((0.8, 1.5), "1/100", (0.008, 0.015)),
        ((0.18, 2), 1, (0.18, 2)),
        (("1.5%", 0.015), 12, (0.18, 0.18)),
    ],
)
def test_a_per_cent_sign_and_a_scale_do_not_both_divide(plan, cells, scale, rates):
    result = plan(RATES.format(*cells), scale={"holding_rate": scale})
    assert result["order_quantity"].tolist() == pytest.approx(np.sqrt(12000 / np.array(rates)))


def test_a_scale_leaves_a_set_percentage_and_a_service_level_as_shown(plan):
    text = "demand,order_cost,unit_cost,lead_time,service_level\n" + "1200,50,10,0.5,{}\n" * 2
    result = plan(
        text.format(95, "99%"),
        inputs={"holding_rate": "18%"},
        scale={"holding_rate": "1/100", "service_level": "1/100"},
        spread={"lead_time": 0.2},
    )
    assert result["order_quantity"].tolist() == pytest.approx([258.19889] * 2)
    assert result["reorder_point"].tolist() == pytest.approx([600 * 1.18, 600 * 1.196])


@pytest.mark.parametrize(("cell", "scale"), [(0.18, "1/100"), (0.18, "1/1200"), ("18%", "1/1200")])
def test_a_fraction_among_rates_in_per_cent_is_refused(plan, cell, scale):
    with pytest.raises(fi.InputError, match=rf"Row 2: column holding_rate is {cell}, but .* 18 "):
        plan(RATES.format(cell, 18), scale={"holding_rate": scale})


def test_the_cure_for_it_does_not_divide_by_100_twice(plan):
    with pytest.raises(fi.InputError, match="as 18 for 18%, with no sign"):
        plan(RATES.format("18%", 24), scale={"holding_rate": "1/1200"})


def test_a_set_value_is_not_read_against_the_decimal_mark(plan):
    text = "demand;holding_cost\n1200;2,5\n"
    with pytest.raises(fi.InputError, match=r"order_cost is '1.500', which may mean 1.5 or 1500"):
        plan(text, inputs={"order_cost": "1.500"}, decimal=",")
    for typed, value in {"1500": 1500, "1,500": 1.5, "1.5": 1.5, "0.125": 0.125}.items():
        result = plan(text, inputs={"order_cost": typed}, decimal=",")
        assert result["order_quantity"].item() == pytest.approx((960 * value) ** 0.5)
