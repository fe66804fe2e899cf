"""Past periods, in columns or in rows, give the demand that they show."""

import datetime

import numpy as np
import openpyxl
import pytest

import fuzzyinv as fi

PAST = "sku,Jan,Feb,Mar,Apr,May\n"
COSTS = {"scale": {"demand": 12}, "inputs": {"order_cost": 8, "holding_cost": 2}}
FROM_PAST = COSTS | {"history": {"demand": "jan:may"}}
BY_SKU = COSTS | {"history": {"demand": "sold"}, "by": ["sku"]}
LONG = "sku,{},sold\nA,{},10\nB,{},4\nA,{},30\nB,{},5\nA,{},12\nB,{},9\n"


def lot(demand):
    best = fi.EOQ(demand=12 * demand, order_cost=8, holding_cost=2).solve()
    return pytest.approx(best.policy["order_quantity"])


def long(header, *periods):
    return LONG.format(header, *np.repeat(periods, 2))


@pytest.mark.parametrize(
    ("options", "demand"),
    [
        ({"blanks": "skip"}, fi.Triangular([9, 1], [12, 5.5], [30, 7])),
        ({"blanks": "zero"}, fi.Triangular([9, 1e-9], [12, 5], [30, 7])),
        ({"blanks": "skip", "mean": True}, np.array([15.2, 19 / 4])),
        ({"blanks": "zero", "mean": True}, np.array([15.2, 19 / 5])),
    ],
)
def test_a_history_gives_its_triangle_or_its_mean(plan, options, demand):
    result = plan(PAST + "A,12,9,30,14,11\nB,,5,7,1,6\n", **FROM_PAST, **options)
    assert result["order_quantity"].tolist() == lot(demand)


def test_a_history_under_dates(plan):
    months = [datetime.datetime(2026, month, 1) for month in (1, 2, 3)]
    options = COSTS | {"history": {"demand": "2026-01-01:2026-03-01"}}
    result = plan([["sku", *months], ["A", 4, 9, 5]], **options)
    assert result["order_quantity"].item() == lot(fi.Triangular(4, 5, 9))


@pytest.mark.parametrize(
    ("criterion", "demands"),
    [
        ("signed_distance", [(0 + 2 * 9 + 30) / 4, (0 + 2 * 4 + 12) / 4]),
        ("graded_mean", [(4 * 9 + 30) / 6, (4 * 4 + 12) / 6]),
        ("centroid", [(9 + 30) / 3, (4 + 12) / 3]),
        ("most_likely", [9, 4]),
        ("credibility", [30 - 0.2 * 21, 12 - 0.2 * 8]),
        ("minimax_regret", [(3 * 30) ** 0.5, (4 * 12) ** 0.5]),
    ],
)
def test_a_period_of_no_sales_costs_no_item_its_plan(plan, criterion, demands):
    with pytest.warns(UserWarning, match="Row 3: the median demand is 0, so the mean"):
        result = plan(PAST + "A,0,9,30,14,3\nB,0, - ,8,0,12\n", criterion=criterion, **FROM_PAST)
    assert result["order_quantity"].tolist() == lot(np.array(demands))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,0,0,0,0,0", "Row 2: demand in columns Jan to May is 0 in every period"),
        ("A,,,,,", "Row 2: demand in columns Jan to May is blank; give"),
        ("A,,,120,,", "Row 2: .* is blank in Jan; add --blanks zero"),
        ("A,4,n/a,5,6,7", "Row 2: column Feb is 'n/a'"),
        ("A,4,-1,5,6,7", "Row 2: column Feb is -1; take a return off"),
    ],
)
def test_a_history_that_gives_no_demand(plan, rows, cause):
    with pytest.raises(fi.InputError, match=cause):
        plan(PAST + rows, **FROM_PAST)


@pytest.mark.parametrize(
    ("header", "run", "cause"),
    [
        ("Nov,Dec,Jan,Feb,Mar", "Jan:Dec", "as in --history demand=Nov:Mar"),
        ("Jan,Jan $,Feb,Feb $,Mar", "Jan:Mar", r"'Jan \$' stands in the history"),
        ("Jan,Jan value,Feb,Feb value,x", "Jan:Feb value", "'Jan value' stands"),
        ("Jan,Feb,Mar,Q1,Apr", "Jan:Apr", "'Q1' stands"),
        ("Jan,Feb,Feb,Mar,x", "Jan:Mar", "'Feb' twice"),
        ("Jan,Feb,Jun,Jul,x", "Jan:Jul", "from 'Feb' to 'Jun'"),
        ("Jan,Feb,Mar,Apr,YTD", "Jan:YTD", "'YTD' stands"),
        ("W1,W2,W3,W4,Price", "W1:Price", "'Price' stands"),
        ("Янв,Фев,Мар,Итого,Апр", "Янв:Апр", "'Итого' stands"),
    ],
)
def test_a_run_of_columns_that_are_not_all_periods_is_refused(plan, header, run, cause):
    with pytest.raises(fi.InputError, match=cause):
        plan(f"{header}\n1,2,3,6,5\n", history={"demand": run}, **COSTS)


@pytest.mark.parametrize(
    "text",
    [
        long("month", "Jan", "Feb", "Mar"),
        long("Monat", "Januar", "Februar", "März"),
        long("Order date", "2027-01-01", "2027-02-01", "2027-03-01"),
        long("Ship Date", "2027-01-01", "2027-02-01", "2027-03-01"),
        long("Datum", "01.12.2026", "01.01.2027", "01.02.2027"),
        long("Posted", "12/1/2026", "1/1/2027", "2/1/2027"),
        long("Period", 202612, 202701, 202702),
        long("month", "Nov", "Dec", "Jan"),
        long("month", "Nov-26", "Dec-26", "Jan-27"),
        long("Date", "29 Dec", "5 Jan", "12 Jan"),
        long("Date", "1/5", "1/12", "1/19"),
        long("Date", "1/26", "2/26", "3/26"),
        long("period", 52, 1, 2),
        long("Year,Month", "2026,12", "2027,1", "2027,2"),
    ],
)
def test_a_row_for_each_period_gives_a_plan_for_each_item(plan, text):
    with pytest.raises(fi.InputError, match="add --history demand=sold --by sku"):
        plan(text, columns={"demand": "sold"}, **COSTS)
    result = plan(text, **BY_SKU)
    assert result["sku"].tolist() == ["A", "B"]
    assert result["order_quantity"].tolist() == lot(fi.Triangular([10, 4], [12, 5], [30, 9]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (long("month", "Jan", "Feb", "Feb"), "Row 6 has A in Feb a second time"),
        (long("month", "Jan", "Feb", "Mar") + "C,Jan,7\n", "is blank in Feb; add --blanks"),
        (long("date", "2027-01-01", "2027-01-03", "2027-03-01"), "no equal periods"),
        (long("date", "1/3/2026", "1/5/2026", "9/20/2026"), "no equal periods"),
        (long("date", "5 Jan", "12 Jan", "26 Jan"), "no equal periods"),
        (long("week", 1, 2, 30), "from 'week 2' to 'week 30'"),
        (long("month", "Jan", "Feb", "Dec"), "from 'Feb' to 'Dec'"),
        (long("Year,Month", "2026,11", "2027,1", "2027,2"), "no equal periods"),
        (long("month", "Jan", "Feb", "Total"), "'Total' stands"),
        (long("month", "Jan", "Feb", "Q1"), "'Q1' stands"),
        (long("month,pack_size", "Jan,6", "Feb,6", "Mar,12"), "'pack_size' differs"),
    ],
)
def test_rows_that_make_no_history(plan, text, cause):
    with pytest.raises(fi.InputError, match=cause):
        plan(text, **BY_SKU)


def test_an_annual_demand_in_monthly_rows_is_not_taken_for_monthly(plan):
    text = long("month", "Jan", "Feb", "Mar").replace("sold", "Annual demand")
    options = BY_SKU | {"history": {"demand": "Annual demand"}, "scale": None, "mean": True}
    with pytest.raises(fi.InputError, match="--unit demand=PERIOD"):
        plan(text, unit={"holding_cost": "year"}, **options)
    result = plan(text, unit={"demand": "year"}, **options)
    assert result["order_quantity"].iloc[1] == lot(6 / 12)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_items_rows_lose_no_cell_and_their_result_is_solved_again(plan, tmp_path, name):
    with pytest.warns(UserWarning, match="'note' differs"):
        first = plan(long("month,note", "Jan,", "Feb,promo", "Mar,call Bob"), **BY_SKU)
    assert first["note"].tolist() == ["promo | call Bob"] * 2
    fi.write_sheet(first, tmp_path / name)
    second = fi.solve_sheet("eoq", fi.read_sheet(tmp_path / name), **BY_SKU)
    assert (list(second), list(second["cost"])) == (list(first), list(first["cost"]))


def test_items_with_a_date_are_still_items(plan):
    text = "Product type,sku,unit,date,demand\n" + "Tools,{},SET,2027-01-0{},100\n" * 2
    assert len(plan(text.format("A", 1, "B", 2), **COSTS)) == 2
    assert len(plan(text.format("A", 1, "A", 2), keep=["date"], **COSTS)) == 2


YEARLY = {"inputs": COSTS["inputs"], "unit": {"holding_cost": "year"}}
ROWS = YEARLY | {"history": {"demand": "sold"}, "by": ["sku"]}
MONTHLY = long("month", "Jan", "Feb", "Mar")
SOLD = fi.Triangular([10, 4], [12, 5], [30, 9])


def wide(*headers):
    text = f"sku,{','.join(headers)}\nA,10,30,12\nB,4,5,9\n"
    return text, YEARLY | {"history": {"demand": (headers[0], headers[-1])}}


def by_the(period):
    return {"unit": {"demand": period, "holding_cost": "year"}}


@pytest.mark.parametrize(
    ("header", "typed"),
    [("Sales ($)", "Sales ($)"), ("Sales ($)", "sales"), ("Sales USD",) * 2],
)
def test_money_in_rows_is_no_demand(plan, header, typed):
    with pytest.raises(fi.InputError, match=r"column 'Sales.*' shows money"):
        plan(MONTHLY.replace("sold", header), **ROWS | {"history": {"demand": typed}})


@pytest.mark.parametrize(
    ("style", "cause"), [('"$"0', "'sold' shows money"), ('0" /week"', "--unit demand=PERIOD")]
)
def test_the_format_of_a_history_in_rows_counts(plan, style, cause):
    def edit(page):
        for cell in page["C"]:
            cell.number_format = style

    rows = [["sku", "month", "sold"], ["A", "Jan", 10], ["A", "Feb", 30]]
    with pytest.raises(fi.InputError, match=cause):
        plan(rows, edit=edit, **ROWS)


@pytest.mark.parametrize(
    "form", ["{} ('000)", "{} (k)", "{} 26 M", "{} x100", "{} YTD", "Cases {}", "{} Revenue"]
)
def test_a_word_beside_the_periods_may_change_their_measure(plan, form):
    text, options = wide(*map(form.format, ("Jan", "Feb", "Mar")))
    with pytest.raises(fi.InputError, match="Add --scale demand=1000"):
        plan(text, **options)
    result = plan(text, scale={"demand": 1000}, **options)
    assert result["order_quantity"].tolist() == lot(1000 * SOLD)


@pytest.mark.parametrize(
    ("form", "period"),
    [
        *((form, "week") for form in ("W{}", "Wk {}", "KW 0{}/2026", "2026-W0{}", "Semaine {}")),
        *((form, "month") for form in ("P{}", "M-{}", "FY26 P{}", "Period {}", "Kuukausi {}")),
        *((form, "month") for form in ("{}月", "2026年{}月", "20260{}", "0{}/2026 Qty")),
        *((form, "month") for form in ("Actual 2026-0{}", "2026-0{}-01T00:00:00")),
        *((form, "week") for form in ("w/c {} Jan", "Week ending {} May 26")),
        *((form, "week") for form in ("Week commencing {} Jan", "Orders W{}", "1998-W0{}")),
        ("Sales Q{}", "quarter"),
    ],
)
def test_plain_periods_need_no_scale(plan, form, period):
    text, options = wide(*map(form.format, (1, 2, 3)))
    assert len(plan(text, **options | by_the(period))) == 2


@pytest.mark.parametrize(
    "headers",
    [
        ("Jan-26", "Feb-26", "Mar-26"),
        ("Sales Jan", "Sales Feb", "Sales Mar"),
        ("Янв", "Фев", "Мар"),
        ("2026-01-30", "2026-02-27", "2026-03-31"),
    ],
)
def test_plain_months(plan, headers):
    text, options = wide(*headers)
    unit = by_the("month") if headers[0] == "Янв" else {}
    result = plan("Annual sales, last 52 weeks\nLead time in days\n" + text, **options | unit)
    assert result["order_quantity"].tolist() == lot(SOLD)


WEEKS = ("2026-01", "2026-02", "2026-03")


@pytest.mark.parametrize("header", ["Week", "Wk", "Cal. year / week", "KW"])
def test_numbered_weeks_are_no_months(plan, header):
    text = long(header, *WEEKS)
    for unit in ({}, by_the("week")):
        if header in ("Week", "Wk") or unit:
            result = plan(text, **ROWS | unit)
            assert result["order_quantity"].tolist() == lot(SOLD * 52 / 12)
        else:
            with pytest.raises(fi.InputError, match="--unit demand=PERIOD"):
                plan(text, **ROWS)


def test_headers_that_may_be_weeks_can_be_said_to_be(plan):
    text, options = wide(*WEEKS)
    assert plan(text, **options)["order_quantity"].tolist() == lot(SOLD)
    assert plan(text, **options | by_the("week"))["order_quantity"].tolist() == lot(SOLD * 52 / 12)


@pytest.mark.parametrize(
    ("title", "headers", "unit", "in_a_year"),
    [
        ("", ("2026-01-05", "2026-02-02", "2026-03-02"), "4 weeks", 13),
        ("Average weekly sales\n", ("Jan", "Feb", "Mar"), "week", 52),
        ("Weekly report\n", ("Jan", "Feb", "Mar"), "month", 12),
        ("", ("Jan daily avg", "Feb daily avg", "Mar daily avg"), "day", 365),
    ],
)
def test_months_that_may_measure_another_period_need_a_unit(plan, title, headers, unit, in_a_year):
    text, options = wide(*headers)
    with pytest.raises(fi.InputError, match="--unit demand=PERIOD"):
        plan(title + text, **options)
    result = plan(title + text, **options | by_the(unit))
    assert result["order_quantity"].tolist() == lot(SOLD * in_a_year / 12)


@pytest.mark.parametrize(
    "text", [long("Wk", 1, 2, 3), long("Cal. year / month", "01.2026", "02.2026", "03.2026")]
)
def test_abbreviated_columns_of_periods(plan, text):
    with pytest.raises(fi.InputError, match="add --history demand=sold --by sku"):
        plan(text, columns={"demand": "sold"}, **COSTS)


@pytest.mark.parametrize("header", ["Fiscal period no", "Cal. year / month"])
def test_a_result_by_item_has_headers_that_it_accepts(plan, header):
    options = ROWS | by_the("month")
    first = plan(long(header, 202601, 202602, 202603), **options)
    assert fi.solve_sheet("eoq", first, **options)["order_quantity"].tolist() == lot(SOLD)


def test_a_result_by_item_is_solved_again_with_its_new_history(plan):
    first = plan(MONTHLY, **ROWS)
    shorter = fi.solve_sheet("eoq", first, **ROWS | {"history": {"demand": "Feb:Mar"}})
    assert shorter["order_quantity"].tolist() == lot(fi.Triangular([12, 5], [21, 7], [30, 9]))
    longer = fi.solve_sheet("eoq", first.assign(Apr=[50, 1]), **ROWS)
    assert longer["order_quantity"].tolist() == lot(fi.Triangular([10, 1], [21, 4.5], [50, 9]))
    options = ROWS | by_the("month") | {"history": {"demand": "forecast"}}
    other = fi.solve_sheet("eoq", first.assign(forecast=[7, 8]), **options)
    assert other["order_quantity"].tolist() == lot(np.array([7, 8]))


def test_an_item_is_hidden_only_if_all_its_rows_are(plan, tmp_path):
    def edit(page):
        for row in (2, 3, 5):
            page.row_dimensions[row].hidden = True

    rows = [["sku", "month", "sold"], *([k, month, 9] for month in ("Jan", "Feb") for k in "AB")]
    with pytest.warns(UserWarning, match="hidden"):
        fi.write_sheet(plan(rows, edit=edit, **ROWS), tmp_path / "out.xlsx")
    page = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [page.row_dimensions[row].hidden for row in (2, 3)] == [False, True]
