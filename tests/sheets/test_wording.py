"""Words that change what a number means are refused, and the cure gives the right plan."""

import pytest

import fuzzyinv as fi

# With a yearly demand of 1,200, a price of 8 and a rate of 25%, the lot is 100.
CLEAN = {"demand": 1200, "unit_cost": 8, "holding_rate": "25%", "order_cost": 25 / 3}
LOT = pytest.approx(100)
MONTHLY = "sku,demand,order_cost,holding_cost\nA,100,50,12\n"
UNITS = {"demand": "month", "holding_cost": "year"}


def headed(name, header, cell):
    cells = {key: value for key, value in CLEAN.items() if key != name} | {header: cell}
    return [list(cells), list(cells.values())]


@pytest.mark.parametrize(
    ("name", "header", "cell", "scale"),
    [
        ("demand", "Annual demand ('000)", 1.2, 1000),
        ("demand", "Annual demand (k)", 1.2, 1000),
        ("demand", "Annual offtake", 1200, 1),
        ("unit_cost", "Unit cost (per 100)", 800, "1/100"),
        ("unit_cost", "Price in cents", 800, "1/100"),
        ("holding_rate", "Holding rate (%)", 25, "1/100"),
        ("holding_rate", "Holding rate (%)", 0.25, 1),
    ],
)
def test_a_header_that_may_change_the_measure_needs_a_scale(plan, name, header, cell, scale):
    rows, columns = headed(name, header, cell), {name: header}
    with pytest.raises(fi.InputError, match=f"--scale {name}={scale}\\b"):
        plan(rows, columns=columns)
    assert plan(rows, columns=columns, scale={name: scale})["order_quantity"].item() == LOT


@pytest.mark.parametrize(
    ("header", "cell", "span"),
    [
        ("Usage 6M", 600, "6 months"),
        ("Sales last six months", 600, "6months"),
        ("Demand per two weeks", 1200 / 26, "2 weeks"),
        ("Sales per working day", 4.8, "1/250 year"),
    ],
)
def test_a_span_of_several_periods_needs_its_count(plan, header, cell, span):
    rows, columns = headed("demand", header, cell), {"demand": header}
    for unit in ({}, {"demand": "month"}):
        with pytest.raises(fi.InputError, match="--unit demand=SPAN"):
            plan(rows, columns=columns, unit=unit | {"holding_rate": "year"})
    result = plan(rows, columns=columns, unit={"demand": span, "holding_rate": "year"})
    assert result["order_quantity"].item() == LOT


@pytest.mark.parametrize(
    ("name", "header", "cell"),
    [
        ("demand", "Avg units sold p.a. FY2027", 1200),
        ("demand", "Demand pcm", 100),
        ("unit_cost", "Purchase price (EUR)", 8),
        ("unit_cost", "Landed cost (SEK)", 8),
        ("unit_cost", "Preis", 8),
    ],
)
def test_a_plain_header_needs_no_more(plan, name, header, cell):
    result = plan(headed(name, header, cell), columns={name: header}, unit={"holding_rate": "year"})
    assert result["order_quantity"].item() == LOT


@pytest.mark.parametrize(("header", "cell"), [("Annual demand ($)", 9600), ("demand", "$300")])
def test_money_is_no_demand(plan, header, cell):
    with pytest.raises(fi.InputError, match="shows money"):
        plan(headed("demand", header, cell), columns={"demand": header})


@pytest.mark.parametrize(
    ("text", "edit"),
    [
        ("All figures are monthly\n" + MONTHLY, None),
        ("Monatsbedarf\n" + MONTHLY, None),
        ("Demanda por mes\n" + MONTHLY, None),
        (MONTHLY.replace("sku", "sku,unité").replace("A", "A,pièces/mois"), None),
        (MONTHLY + "Note: demand is per month\n", None),
        (MONTHLY.replace("\nA", "\n,per month,,\nA"), None),
        (MONTHLY.replace("sku", "sku,basis").replace("A", "A,Monthly"), None),
        (None, lambda page: setattr(page, "title", "Monthly demand")),
        (None, lambda page: setattr(page["A2"], "number_format", '0" /month"')),
    ],
)
@pytest.mark.filterwarnings("ignore:Skipped")
def test_a_period_that_is_named_anywhere_else_needs_the_units(plan, text, edit):
    content = text or [["demand", "order_cost", "holding_cost"], [100, 50, 12]]
    with pytest.raises(fi.InputError, match="--unit demand=PERIOD --unit holding_cost=PERIOD"):
        plan(content, edit=edit, skip_bad_rows=True)
    result = plan(content, edit=edit, skip_bad_rows=True, unit=UNITS)
    assert result["order_quantity"].dropna().item() == LOT


def test_an_english_name_is_no_foreign_period(plan):
    assert len(plan("MES export\n" + MONTHLY.replace("A", "Luggage tag"))) == 1


def test_a_title_counts_beside_a_header_with_a_unit(plan):
    text = "Holding cost is per month\nAnnual Demand,order_cost,holding_cost\n1200,50,1\n"
    with pytest.raises(fi.InputError, match="--unit holding_cost=PERIOD"):
        plan(text, columns={"demand": "Annual Demand"})


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Period", ("Monthly", "Yearly"), "different units of time"),
        ("Basis", ("EUR/month", "EUR/year"), "different units of time"),
        ("LT Unit", ("days", "weeks"), "different units of time"),
        ("LT Unit", ("D", "W"), "different units of time"),
        ("Lead time UoM", ("day(s)", "week(s)"), "different units of time"),
        ("Price UoM", ("EA", "100 EA"), "for several pieces"),
        ("Cost UOM", ("EA", "C"), "for several pieces"),
        ("Prc unit", (1, 100), "for several pieces"),
        ("Basis", ("each", "per 100"), "for several pieces"),
        ("per 100", ("", "x"), "for several pieces"),
        ("Price Unit", (1, 100), "for several pieces"),
        ("Supplier minimum", (1, 500), "may be min_order"),
        ("Mindestbestellmenge", (1, 500), "may be min_order"),
        ("VPE", (1, 48), "may be pack_size"),
    ],
)
def test_a_column_that_bears_on_the_inputs_is_refused_unless_kept(plan, header, cells, cause):
    rows = [["sku", *CLEAN, header], *([f"A{cell}", *CLEAN.values(), cell] for cell in cells)]
    with pytest.raises(fi.InputError, match=cause):
        plan(rows, unit={"demand": "year"})
    assert plan(rows, keep=[header])["order_quantity"].tolist() == [LOT] * 2


def test_service_levels_beside_a_lead_time_of_another_name_are_not_ignored(plan):
    with pytest.raises(fi.InputError, match=r'--column lead_time="Lead Time \(days\)"'):
        plan("demand,order_cost,holding_cost,Lead Time (days),service_level\n9,1,2,14,0.9\n")


@pytest.mark.parametrize(
    ("title", "cells", "scale"),
    [
        ("Demand in thousands", {"demand": 1.2}, {"demand": 1000}),
        ("Prices per 100 pieces", {"unit_cost": 800}, {"unit_cost": "1/100"}),
        ("Unit costs in pence", {"unit_cost": 800}, {"unit_cost": "1/100", "order_cost": 1}),
        ("Annual sales in $", {}, {"demand": 1}),
        ("Revenue by item", {}, {"demand": 1}),
        ("Net sales, EUR", {}, {"demand": 1}),
        ("Qty '000", {"demand": 1.2}, {"demand": 1000, "order_cost": 1, "unit_cost": 1}),
        ("Demand (k units)", {"demand": 1.2}, {"demand": 1000}),
        ("Prices per 1,000 pcs", {"unit_cost": 8000}, {"unit_cost": "1/1000"}),
        ("Prices per case of 12", {"unit_cost": 96}, {"unit_cost": "1/12"}),
        ("Cost report, in thousands", {}, {"demand": 1, "unit_cost": 1, "order_cost": 1}),
        ("In thousands", {"demand": 1.2}, {"demand": 1000, "order_cost": 1, "unit_cost": 1}),
    ],
)
def test_a_title_needs_a_scale_for_each_input_that_it_may_concern(plan, title, cells, scale):
    rows = [[title], list(CLEAN), list((CLEAN | cells).values())]
    for name in scale:
        others = {k: 1 for k in CLEAN if k != name}
        with pytest.raises(fi.InputError, match=f"--scale {name}=1000"):
            plan(rows, scale=others)
    assert plan(rows, scale=scale)["order_quantity"].item() == LOT


@pytest.mark.parametrize(
    "title",
    [
        *("Q1 2026", "Sales YTD", "Usage, last 2 years", "H1 2026", "Usage last 90 days"),
        *(
            "Sales for December 2026",
            "Sales Jan-Jun",
            "Period: 01/07/2026 - 31/12/2026",
            "1 Oct to 31 Dec",
        ),
    ],
)
def test_a_title_with_a_span_needs_the_unit_of_demand(plan, title):
    for unit in ({}, {"demand": "day", "holding_rate": "year"}):
        with pytest.raises(fi.InputError, match="--unit demand=SPAN"):
            plan([[title], *headed("demand", "demand", 300)], unit=unit)
    unit = {"demand": "3 months", "holding_rate": "year"}
    result = plan([[title], *headed("demand", "demand", 300)], unit=unit)
    assert result["order_quantity"].item() == LOT
    rows = [[title], *headed("demand", "Annual demand", 1200)]
    # Only a title that names a short period asks for the other units.
    unit = {"holding_rate": "year"} if "days" in title else {}
    result = plan(rows, columns={"demand": "Annual demand"}, unit=unit)
    assert result["order_quantity"].item() == LOT


def test_takings_are_not_just_a_name_for_demand(plan):
    with pytest.raises(fi.InputError, match="'Revenue' holds 'revenue'"):
        plan(headed("demand", "Revenue", 9600), columns={"demand": "Revenue"})


def test_a_quarters_demand_is_no_years(plan):
    rows, columns = headed("demand", "Q1", 300), {"demand": "Q1"}
    with pytest.raises(fi.InputError, match="--unit demand=SPAN"):
        plan(rows, columns=columns)
    result = plan(rows, columns=columns, unit={"demand": "1 quarter", "holding_rate": "year"})
    assert result["order_quantity"].item() == LOT


@pytest.mark.parametrize(
    "title",
    [
        *("Demand plan 2026 (prices in $)", "Thousand Oaks", "Hall H1", "Rates in per cent"),
        *("Out of stock items", "Set up costs", "Prepared by Jan Novak"),
        *("Printed 02/01/2027", "Stock as of 31 December 2026", "Marketing, January 2, 2027"),
    ],
)
def test_an_ordinary_title_needs_nothing(plan, title):
    assert plan([[title], *headed("demand", "demand", 1200)])["order_quantity"].item() == LOT


@pytest.mark.parametrize(
    ("header", "cells"), [("Fit", ("M", "W")), ("UoM", ("M", "D")), ("Price UoM", ("EA", "M2"))]
)
def test_an_ordinary_column_needs_nothing(plan, header, cells):
    rows = [[header, *CLEAN], *([cell, *CLEAN.values()] for cell in cells)]
    assert plan(rows)["order_quantity"].tolist() == [LOT] * 2


def test_number_formats_that_give_the_rows_different_periods_are_refused(plan):
    def edit(page):
        page["E2"].number_format, page["E3"].number_format = '0 "days"', '0 "weeks"'

    rows = [[*CLEAN, "lead_time"], [*CLEAN.values(), 14], [*CLEAN.values(), 2]]
    unit = {"demand": "year", "holding_rate": "year", "lead_time": "day"}
    with pytest.raises(fi.InputError, match="'lead_time' gives the rows different units"):
        plan(rows, edit=edit, unit=unit, service_level=0.95)
