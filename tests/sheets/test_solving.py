"""A sheet's answers are those of the models, row by row, and its faults are all reported."""

import numpy as np
import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.folders import DATA
from fuzzyinv.sheets import catalogue

HEADER = "demand_low,demand,demand_high,order_cost,holding_cost,production_rate\n"
ONE = "demand,order_cost,holding_cost,{}\n1300,8,0.225,5\n"
BAD = HEADER + (
    ",1300,,8,0.225,\n"
    ",many,,-8,x,\n"
    "0,1300,1700,8,0.225,\n"
    "1400,1300,1700,8,0.225,\n"
    "\n"
    "900,1300,,8,0.225,\n"
    ",,,8,0.225,\n"
    ",1300,,0,0.225,\n"
    ",1300,,8,0.225,0\n"
    "900,1300,1700,8,0.225,1500\n"
    ",50,,12.5,2,\n"
)


def example(name):
    return fi.read_sheet(DATA / "sheets" / f"{name}.csv")


def by_hand(model, row):
    inputs = {}
    for name in quantities(model):
        if row.get(f"{name}_low"):
            inputs[name] = fi.Triangular(*(float(row[name + end]) for end in ("_low", "", "_high")))
        elif row.get(name):
            inputs[name] = float(row[name])
    return model(**inputs)


@pytest.mark.parametrize("name", [name for name in catalogue.MODELS if name != "multi-buyer"])
def test_each_row_of_an_example_gets_the_models_own_answer(name):
    for _, row in fi.solve_sheet(name, example(name)).iterrows():
        best = by_hand(catalogue.find_model(name), row).solve()
        assert dict(row[list(best.policy)]) == pytest.approx(best.policy, rel=1e-4)
        costs = (best.cost, *best.fuzzy_cost.cut(0))
        assert list(row[["cost", "cost_low", "cost_high"]]) == pytest.approx(costs, rel=1e-5)


@pytest.mark.parametrize("criterion", ["centroid", "minimax_regret", "credibility"])
def test_the_criterion_is_passed_on(criterion):
    sure = {"confidence": 0.8} if criterion == "credibility" else {}
    row = fi.solve_sheet("eoq", example("eoq")[:1], criterion, **sure).iloc[0]
    assert row["cost"] == pytest.approx(by_hand(fi.EOQ, row).solve(criterion, **sure).cost)


def test_rows_keep_their_order_across_chunks_and_optional_inputs():
    demand = np.arange(1.0, 101)
    waiting = np.where(demand % 3, np.nan, 2)
    sheet = pd.DataFrame({"demand": demand, "backorder_cost": waiting}, index=[7] * 100)
    result = fi.solve_sheet("eoq", sheet, inputs={"order_cost": 1, "holding_cost": "$2"})
    np.testing.assert_allclose(result["order_quantity"] ** 2, demand * np.where(demand % 3, 1, 2))
    assert list(result["backorder_fraction"].isna()) == list(np.isnan(waiting))
    assert list(sheet) == ["demand", "backorder_cost"]


def test_the_rows_of_multi_buyer_are_one_chain():
    sheet = example("multi-buyer").assign(scenario="Integrated")
    best = fi.MultiBuyer(
        demand=fi.Triangular([450, 700, 1600], [600, 900, 1600], [900, 1200, 1600]),
        buyer_order_cost=[80, 110, 50],
        buyer_holding_rate=[0.22, 0.2, 0.25],
        price=[30, 30, 29],
        production_rate=15000,
        vendor_setup_cost=1800,
        vendor_order_cost=60,
        vendor_holding_rate=0.18,
        vendor_unit_cost=22,
        scenario="integrated",
    ).solve()
    result = fi.solve_sheet("multi-buyer", sheet)
    assert list(result["deliveries"]) == list(best.policy["deliveries"])
    assert list(result["cost"]) == pytest.approx([best.cost] * 3)
    for change, cause in [
        (
            {"vendor_unit_cost": [22, 22, 21]},
            "Row 4: column vendor_unit_cost is 21, but 22 in row 2",
        ),
        ({"buyer_share": [0.1, None, 0.1]}, "Row 3: column buyer_share is blank"),
        ({"price": [30, 0, 29]}, "Row 3: column price is 0"),
        ({"scenario": ["discount", "integrated", ""]}, "give one for all"),
    ]:
        with pytest.raises(fi.InputError, match=cause):
            fi.solve_sheet("multi-buyer", sheet.assign(**change))


def test_a_model_of_your_own(plan):
    class Lot(fi.Model):
        sales: fi.Value

        def decisions(self, x):
            return {"size": fi.Integer(1, 1000)}

        def cost(self, policy, x):
            return x.sales / policy["size"] + policy["size"]

    assert list(plan("Title\nname,Sales\nA,400\nB,900\n", Lot)["size"]) == [20, 30]


def test_bad_rows_are_reported_together(plan):
    with pytest.raises(fi.InputError) as refusal:
        plan(BAD)
    expected = [
        "The sheet has 8 bad rows of 10.",
        "Row 3: column demand is 'many'; give a number",
        "Row 3: column holding_cost is 'x'; give a number",
        "Row 4: column demand_low can be as low as 0;",
        "Row 5: column demand_low is 1400, above the likely 1300;",
        "Row 7: column demand_high is blank;",
        "Row 8: column demand is blank;",
        "Row 9: column order_cost is 0; it must be above 0",
        "Row 10: column production_rate is 0; it must be above 0",
        "Row 11: column demand reaches 1700 while production_rate can be 1500;",
        "Correct the sheet, or add --skip-bad-rows",
    ]
    for line, start in zip(str(refusal.value).splitlines(), expected, strict=True):
        assert line.strip().startswith(start)


def test_bad_rows_can_be_skipped_and_are_marked(plan):
    with pytest.warns(UserWarning, match="Skipped 8 bad rows of 10"):
        result = plan(BAD, skip_bad_rows=True)
    assert dict(result["order_quantity"].dropna()) == pytest.approx({2: 304.04678, 12: 25})
    assert list(result["problem"] == "") == list(result["cost"].notna())
    with pytest.raises(fi.InputError, match="1 bad row of 1"):
        plan(HEADER + ",0,,8,1,\n", skip_bad_rows=True)


def test_a_row_that_fails_only_when_solved_is_a_bad_row_too(plan):
    with pytest.raises(fi.InputError, match=r"1 bad row of 2.\n  Row 3: order_quantity comes out"):
        plan(HEADER + ",1300,,8,0.225,\n,1e300,,1e300,1,\n")


@pytest.mark.parametrize("name", ["demand_hgh", "backorder_cots", "Prodution rate", "packsze"])
def test_a_misspelled_input_is_refused_unless_it_is_kept(plan, name):
    with pytest.raises(fi.InputError, match=f"'{name}' may be"):
        plan(ONE.format(name))
    assert plan(ONE.format(name), keep=[name])[name].item() == "5"


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("demand_max", "demand_high"),
        ("max demand", "demand_high"),
        ("low_demand", "demand_low"),
        ("high", "demand_high"),
        ("Minimum Order Qty", "min_order"),
        ("MaxOrderQuantity", "max_order"),
        ("max_orders", "max_order"),
        ("MOQ", "min_order"),
        ("Min Qty", "min_order"),
        ("Case pack", "pack_size"),
        ("Min ordering cost", "order_cost_low"),
        ("Annual backorder cost", "backorder_cost"),
    ],
)
def test_a_column_that_looks_like_an_input_is_refused_unless_it_is_kept(plan, name, meant):
    with pytest.raises(fi.InputError, match=f"'{name}' may be .* --column {meant}="):
        plan(ONE.format(name))
    assert plan(ONE.format(name), keep=[name])["order_quantity"].item() == pytest.approx(304.04678)


def test_ordinary_columns_pass_without_a_note(plan):
    names = ["unit_cost", "order_date", "supplier", "supplier", "description", "lead_time", ""]
    assert list(plan(ONE.format(",".join(names)).replace(",5", ",5" * 7)))[3:10] == names


def test_missing_columns_are_named(plan):
    with pytest.raises(fi.InputError, match="no column for demand_high, holding_cost"):
        plan("demand_low,demand,order_cost\n1,2,3\n")


def test_a_set_value_replaces_a_column_and_is_checked_once(plan):
    with pytest.warns(UserWarning, match="order_cost is not used"):
        result = plan(ONE.format("note"), inputs={"order_cost": "32"})
    assert result["order_quantity"].item() == pytest.approx(2 * 304.04678)
    for value, cause in [("-1", "^backorder_cost is -1"), ("1,300", "1300 or 1.3"), ("", "one")]:
        with pytest.raises(fi.InputError, match=cause):
            plan(ONE.format("note"), inputs={"backorder_cost": value})


@pytest.mark.parametrize("name", ["cost", "order_quantity"])
def test_a_users_column_with_a_results_name_is_kept(plan, name):
    with pytest.warns(UserWarning, match="begin with plan_"):
        first = plan(ONE.format(name))
    with pytest.warns(UserWarning, match="begin with plan_"):
        second = fi.solve_sheet("eoq", first)
    pd.testing.assert_frame_equal(first, second)
    assert (first[name].item(), first["plan_cost"].item()) == ("5", pytest.approx(68.410526))


def test_an_earlier_result_leaves_nothing_stale(plan):
    first = plan(ONE.format("backorder_cost"), skip_bad_rows=True).assign(note="mine")
    second = fi.solve_sheet("eoq", first.drop(columns="backorder_cost"))
    assert list(second)[3:] == ["note", "order_quantity", "cost", "cost_low", "cost_high"]
    assert fi.solve_sheet("eoq", second.assign(problem="late"))["problem"].item() == "late"


def test_a_column_just_before_an_earlier_result_is_kept(plan):
    again = fi.solve_sheet("eoq", plan(ONE.format("backorder_fraction")))
    assert again["backorder_fraction"].item() == "5"


@pytest.mark.parametrize("rate", [2, 18, "1800%"])
def test_a_rate_that_may_lack_its_per_cent_sign_is_refused(rate):
    with pytest.raises(fi.InputError, match=r"1 bad row.*\n  Row 3: column holding_rate is .*00%"):
        fi.solve_sheet(
            "two-echelon", example("two-echelon").assign(holding_rate=[0.2, rate, "200%"])
        )


def test_a_skipped_buyer_is_said_to_leave_the_chain():
    sheet = example("multi-buyer").assign(price=[30, 0, 29])
    with pytest.warns(UserWarning, match="a chain without those buyers"):
        fi.solve_sheet("multi-buyer", sheet, skip_bad_rows=True)


def test_a_zero_for_an_optional_input_is_not_blank_but_the_cure_is_given():
    sheet = pd.DataFrame({"demand": [9], "order_cost": 8, "holding_cost": 1, "pack_size": 0})
    with pytest.raises(fi.InputError, match=r"pack_size is 0; .* leave the cell blank"):
        fi.solve_sheet("eoq", sheet)


def test_ordering_at_the_reorder_point_has_the_cost_of_a_plan_with_backorders(plan):
    text = "demand,order_cost,holding_cost,backorder_cost,lead_time\n1300,25,2,4,0.04\n"
    with pytest.warns(UserWarning, match="no safety stock"):
        row = plan(text, service_level=0.95).iloc[0]
    # The stock falls steadily, from just after one delivery to just before the next.
    lot, lowest = row["order_quantity"], row["reorder_point"] - 1300 * 0.04
    level = np.linspace(lowest + lot, lowest, 100_001)
    cost = 25 * 1300 / lot + np.where(level > 0, 2 * level, -4 * level).mean()
    assert cost == pytest.approx(row["cost"], rel=1e-4)
    assert row["safety_stock"] == 0
