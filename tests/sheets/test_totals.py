"""Totals are kept but not solved, and items are solved whatever they are called."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.folders import DATA

A, B, C = np.array([[1300, 8, 0.225], [50, 12.5, 2], [700, 20, 1.5]])
# How a total fills in the inputs beside demand.
STYLES = {
    "sums": lambda rows: np.sum(rows, axis=0),
    "means": lambda rows: [np.sum(rows, axis=0)[0], *np.mean(rows, axis=0)[1:]],
    "blanks": lambda rows: [np.sum(rows, axis=0)[0], np.nan, np.nan],
}


def unsolved(rows, skip=False, **own):
    """Return the positions of the rows without a plan, and the notes."""
    names, numbers = zip(*rows, strict=True)
    inputs = pd.DataFrame(
        np.array(numbers, float), columns=["demand", "order_cost", "holding_cost"]
    )
    sheet = pd.DataFrame({**own, "name": names}).join(inputs)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        plan = fi.solve_sheet("eoq", sheet, skip_bad_rows=skip)
    assert list(plan["name"]) == list(names)
    return np.flatnonzero(plan["cost"].isna()).tolist(), " ".join(str(n.message) for n in notes)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("part", "whole"),
    [
        ("{} Total", "Grand Total"),
        ("Total {}", "Total général"),
        ("{} Ergebnis", "Gesamtergebnis"),
        ("{}集計", "総計"),
    ],
)
def test_subtotals_and_a_grand_total_in_any_language(style, part, whole):
    total = STYLES[style]
    hardware = [("A", A), ("B", B), (part.format("Hardware"), total([A, B]))]
    paint = [("C", C), (part.format("Paint"), total([C]))]
    grand = [(whole, total([A, B, C]))]
    found, notes = unsolved(hardware + paint + grand)
    assert (found, notes) == ([2, 4, 5], "Rows 2, 4, 5: taken for a total, so kept but not solved.")
    assert unsolved(paint + hardware + grand)[0] == [1, 4, 5]
    assert unsolved(hardware[::-1] + paint[::-1] + grand)[0] == [0, 3, 5]  # as a pivot table


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("part", "whole"), [("{} Iomlán", "Mór-iomlán"), ("{}", "All"), ("", "")])
def test_totals_with_no_known_word_are_never_solved(style, part, whole):
    total = STYLES[style]
    hardware = [("A", A), ("B", B), (part.format("Hardware"), total([A, B]))]
    paint = [("C", C), (part.format("Paint"), total([C]))]
    grand = [(whole, total([A, B, C]))]
    assert unsolved(hardware + paint + grand, skip=True)[0] == [2, 4, 5]
    assert unsolved(hardware + paint, skip=True)[0] == [2, 4]
    assert unsolved(hardware[::-1] + paint[::-1] + grand, skip=True)[0] == [0, 3, 5]


def test_totals_within_totals_beside_an_item_called_total():
    rows = [("A", A), ("Total Quartz", B), ("Oil total", A + B), ("C", C), ("Wax total", C)]
    rows += [("North total", A + B + C), ("D", B), ("E", C), ("South total", B + C)]
    assert unsolved([*rows, ("Total", A + 2 * B + 2 * C)])[0] == [2, 4, 5, 8, 9]


@pytest.mark.parametrize(
    "total",
    [
        ("Total", A + B),
        ("Grand total:", [1351, np.nan, np.nan]),
        ("TOTAL", [675, 20.5, 1]),
        ("Total value", [np.nan] * 3),
        ("", A + B),
        ("Iomlán", [1350, np.nan, np.nan]),
        ("Total", [1400, 10, 1]),
        ("Average", (A + B) / 2),
        ("Hardware Average", (A + B) / 2),
        ("Max", A),
        ("Std dev", [884, 3, 1]),
        ("Mean of all items", [700, 10, 1]),
    ],
)
def test_one_total(total):
    assert unsolved([("A", A), ("B", B), total])[0] == [2]
    assert unsolved([total, ("A", A), ("B", B)])[0] == [0]


@pytest.mark.parametrize(
    "rows",
    [
        [("A", A), ("B", B), ("Average Joe coffee", C), ("Max drill", 3 * C)],
        [("A", A), ("Total Quartz", [50, 8, 2])],
        [("Total Quartz 5W", A), ("Total Quartz 10W", A), ("B", B)],
        [("A", A), ("B", B), ("Total Quartz", [1350, 99, 7])],
        [("Bolt", B), ("Nut", 2 * B), ("Pin", 3 * B)],
        [("A", B), ("B", 2 * B), ("C", 3 * B)],
        [("Bolt", A), ("Nut", A), ("Pin", B), ("Peg", B)],
    ],
)
def test_items_that_only_look_like_totals(rows):
    assert unsolved(rows) == ([], "")


def test_an_item_with_a_code_is_an_item():
    rows = [("Oil", A), ("Wax", B), ("Total Quartz", [1350, 10, 1])]
    assert unsolved(rows, sku=["K-1", "K-2", "K-3"]) == ([], "")


def test_a_word_in_another_column_makes_no_total():
    assert unsolved([("Bolt", A), ("Film", B)], kind=["Average", "Media"]) == ([], "")


def test_a_row_in_doubt_is_refused_until_it_is_renamed_or_moved():
    rows = [("Bolt", A), ("Nut", B), ("Peg", C), ("Pin", [2050, 10, 1])]
    with pytest.raises(fi.InputError, match="Row 3: column demand adds up the rows beside it"):
        unsolved(rows)
    assert unsolved([rows[0], rows[3], *rows[1:3]]) == ([], "")


def test_a_grand_total_shows_that_a_chance_sum_is_an_item():
    rows = [("Bolt", A), ("Nut", B), ("Total Quartz", [1350, 10, 1]), ("Pin", C)]
    assert unsolved([*rows, ("Total", [3400, 10, 1])])[0] == [4]


def test_round_numbers_in_a_long_sheet_are_no_totals():
    numbers = np.random.default_rng(0).integers(1, 6, (3000, 3)) * [100, 10, 1]
    assert unsolved([("Part", row) for row in numbers]) == ([], "")


def test_totals_stay_out_of_a_chain():
    sheet = fi.read_sheet(DATA / "sheets" / "multi-buyer.csv").drop(
        columns=["demand_low", "demand_high"]
    )
    rows = sheet.iloc[[0, 1, 1, 2, 2, 2]].assign(
        buyer=["A", "B", "Hardware Total", "C", "Paint Total", "Grand Total"],
        demand=[600, 900, 1500, 1600, 1600, 3100],
    )
    with pytest.warns(UserWarning, match="taken for a total"):
        costs = fi.solve_sheet("multi-buyer", rows)["cost"]
    assert costs.dropna().tolist() == fi.solve_sheet("multi-buyer", sheet)["cost"].tolist()


@pytest.mark.parametrize(("last", "totals"), [(A + B, [2]), (C, [])])
def test_a_numbered_row_is_a_total_if_it_is_called_so_and_adds_up(last, totals):
    assert unsolved([("Oil", A), ("Wax", B), ("Total", last)], line=[1, 2, 3])[0] == totals
