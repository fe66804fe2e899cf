"""Inputs in different units of time give the plan that one unit would, or are refused."""

import datetime
import itertools

import pytest

import fuzzyinv as fi
from fuzzyinv.folders import DATA

IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
PLAIN = "demand,order_cost,holding_cost,lead_time\n{},50,{},{}\n"
SURE = {"service_level": 0.95, "spread": {"demand": "20%"}}  # covers 1.18 times the likely demand
MONTHS = "sku,Jan,Feb,Mar,order_cost,unit_cost,holding_rate\nA,100,100,100,50,80,25%\n"


def headed(demand, holding, lead_time, numbers):
    text = f"{demand},order_cost,{holding},{lead_time}\n" + "{},50,{},{}\n".format(*numbers)
    return text, {"demand": demand, "holding_cost": holding, "lead_time": lead_time}


@pytest.mark.parametrize(("sold", "held"), list(itertools.product(IN_A_YEAR, repeat=2)))
def test_any_mixture_of_units_gives_the_same_plan(plan, sold, held):
    text = PLAIN.format(1200 / IN_A_YEAR[sold], 12 / IN_A_YEAR[held], 3)
    result = plan(text, unit={"demand": sold, "holding_cost": held, "lead_time": "months"}, **SURE)
    assert result["order_quantity"].item() == pytest.approx(100)
    assert result["reorder_point"].item() == pytest.approx(300 * 1.18)
    assert result["cost"].item() == pytest.approx(1200 / (IN_A_YEAR[sold] if sold == held else 1))


@pytest.mark.parametrize(
    ("headers", "numbers", "scale", "used"),
    [
        (("Monthly Demand", "h per month", "Lead Time (days)"), (100, 1, 73), {}, 240),
        (("Monthly Demand", "h/mo", "Days"), (100, 1, 73), {"lead_time": "1/365"}, 240),
        (("Monthly Demand", "h/mo", "Days"), (100, 1, 60), {"lead_time": "1/30"}, 200),
        (("Annual Demand", "MonthlyHolding", "Months"), (1200, 1, 2), {}, 200),
        (("Annual Demand", "h", "Working days"), (1200, 12, 25), {"lead_time": "1/250"}, 120),
        (("Annual Demand (000)", "h", "LT"), (1.2, 12, 0.1), {"demand": 1000}, 120),
        (("Weekly sales", "h per year", "Days"), (1200 / 52, 12, 14), {}, 2400 / 52),
        (("Weekly sales", "h", "Years"), (24, 12, 0.1), {"demand": 50}, 120),
    ],
)
def test_headers_and_scales_say_the_units(plan, headers, numbers, scale, used):
    text, columns = headed(*headers, numbers)
    result = plan(text, columns=columns, scale=scale, **SURE)
    assert result["order_quantity"].item() == pytest.approx(100)
    assert result["reorder_point"].item() == pytest.approx(used * 1.18)


@pytest.mark.parametrize(
    ("headers", "options", "cause"),
    [
        (("D", "h", "L"), {}, "--unit demand=PERIOD --unit holding_cost=PERIOD --unit lead_time="),
        (("D", "h", "Days"), {}, "  --unit demand=PERIOD --unit holding_cost=PERIOD$"),
        (("Daily sales", "h", "Days"), {}, "  --unit holding_cost=PERIOD$"),
        (("Sales/d", "h/yr", "Days"), {"scale": {"demand": 1}}, "--unit demand=PERIOD"),
        (("Annual", "h", "L"), {"scale": {"lead_time": 1}}, "--unit lead_time=PERIOD"),
        (("Monatsbedarf", "h/yr", "Days"), {}, "--unit demand=PERIOD"),
        (("Annual", "h", "L"), {}, "--unit lead_time=PERIOD"),
        (("Sales last 6 months", "h/yr", "Days"), {}, "--unit demand=SPAN"),
        (("Annual", "h/mo", "Days"), {"scale": {"demand": 12}}, "per year, which --scale"),
        (("Weekly", "h/yr", "Days"), {"scale": {"demand": 12}}, "per week, which --scale"),
        (("Annual", "h", "Weeks"), {"scale": {"lead_time": "1/365"}}, "in weeks, which --scale"),
        (("Annual", "h", "Days"), {"unit": {"demand": "month"}}, "both the month and the year"),
        (("Annual", "h", "Days"), {"unit": {"order_cost": "year"}}, "no unit of time"),
        (("Annual", "h", "Days"), {"unit": {"demand": "decade"}}, "Unknown period"),
    ],
)
def test_a_unit_that_is_unknown_or_contradicted_is_refused(plan, headers, options, cause):
    text, columns = headed(*headers, (50, 0.5, 7))
    with pytest.raises(fi.InputError, match=cause):
        plan(text, columns=columns, **SURE, **options)


def test_a_sheet_in_one_unit_needs_nothing(plan):
    assert plan(PLAIN.format(1200, 12, 0.1), **SURE)["reorder_point"].item() == pytest.approx(141.6)
    assert plan(PLAIN.format(1200, 12, 30))["order_quantity"].item() == pytest.approx(100)


def test_a_title_that_speaks_of_units_is_not_passed_over(plan):
    text = "Demand is per month\n" + PLAIN.format(100, 12, 0.1)
    with pytest.raises(fi.InputError, match="--unit demand=PERIOD --unit holding_cost=PERIOD"):
        plan(text)
    result = plan(text, unit={"demand": "month", "holding_cost": "year"})
    assert result["order_quantity"].item() == pytest.approx(100)
    assert len(plan("Annual review\n" + PLAIN.format(1200, 12, 0.1))) == 1


def test_a_history_of_months_is_monthly(plan):
    with pytest.raises(fi.InputError, match=r"demand is per month.*\n.*\n  --unit holding_rate="):
        plan(MONTHS, history={"demand": "Jan:Mar"})
    for said in ({"unit": {"holding_rate": "year"}}, {"scale": {"demand": 12}}):
        result = plan(MONTHS, history={"demand": "Jan:Mar"}, **said)
        assert result["order_quantity"].item() == pytest.approx(6000**0.5)


def test_dates_give_their_period_and_other_headers_do_not(plan):
    inputs = {"inputs": {"order_cost": 1, "holding_cost": 2}, "unit": {"holding_cost": "year"}}
    mondays = [datetime.datetime(2027, 1, day) for day in (4, 11, 18)]
    result = plan([mondays, [13] * 3], history={"demand": "2027-01-04:2027-01-18"}, **inputs)
    assert result["order_quantity"].item() == pytest.approx(26)
    with pytest.raises(fi.InputError, match="--unit demand=PERIOD"):
        plan("P1,P2,P3\n13,13,13\n", history={"demand": "P1:P3"}, **inputs)


def test_a_pinned_time_is_converted_too():
    sheet = fi.read_sheet(DATA / "sheets" / "vendor-buyer.csv").assign(Days=73)
    options = {"columns": {"cycle_time": "Days"}, "unit": {"demand": "year"}}
    assert fi.solve_sheet("vendor-buyer", sheet, **options)["cycle_time"].tolist() == [0.2] * 3
