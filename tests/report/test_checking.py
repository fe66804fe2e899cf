import numpy as np
import pandas as pd
import pytest

import fuzzyinv as fi


def column(*cells):
    return pd.DataFrame({"x": pd.Series(cells, dtype=object)})


def test_it_finds_that_mittal_truncates():
    cells = fi.audit("mittal").query("table == '2'")
    printed, computed = (
        cells.pivot(index="row", columns="column", values=name) for name in ("printed", "published")
    )
    checked = fi.check_table(printed, computed.iloc[::-1, ::-1])
    assert checked.attrs["rounding"] == "truncate"
    assert (checked.attrs["matches"]["nearest"], checked.attrs["matches"]["truncate"]) == (161, 276)
    both = checked.merge(cells, on=["row", "column"])
    assert len(both) == 288
    assert both["verdict_x"].equals(both["verdict_y"])
    forced = fi.check_table(printed, computed, rounding="nearest")
    assert forced["verdict"].value_counts().to_dict() == {"match": 161, "near": 115, "blank": 12}


@pytest.mark.parametrize(
    ("rule", "shorten"), [("nearest", np.round), ("truncate", np.trunc), ("up", np.ceil)]
)
def test_it_finds_a_planted_rule_and_a_planted_slip(rule, shorten):
    computed = pd.DataFrame(np.random.default_rng(0).uniform(1, 5000, (6, 3)))
    printed = (shorten(computed * 100) / 100).map("{:,.2f}".format)
    printed.iloc[2, 1] = "9" + printed.iloc[2, 1].replace(",", "")
    checked = fi.check_table(printed, computed)
    assert checked.attrs["rounding"] == rule
    wrong = checked.query("verdict != 'match'")
    assert wrong[["row", "column", "verdict"]].to_numpy().tolist() == [[2, 1, "unexplained"]]


@pytest.mark.parametrize(
    ("printed", "computed", "verdict"),
    [
        ("−0.50", -0.4961, "match"),
        (" .5 ", 0.52, "match"),
        ("0,500", 0.5, "match"),
        ("12.", 12.4, "match"),
        ("1.25E-3", 0.0012504, "match"),
        ("1.2e3", 1240, "match"),
        ("0.123456789012345", 0.123456789012345, "match"),
        ("-0.00", 0.001, "match"),
        ("2.50", 2.51, "near"),
        ("2.5", -2.5, "unexplained"),
        ("2.5", np.nan, "unexplained"),
        ("2.5", np.inf, "unexplained"),
        ("—", 1, "blank"),
        ("", np.nan, "blank"),
        (None, 1, "blank"),
    ],
)
def test_cells_as_papers_print_them(printed, computed, verdict):
    checked = fi.check_table(column(printed), column(computed), rounding="nearest")
    assert checked["verdict"].tolist() == [verdict]


@pytest.mark.parametrize(
    ("printed", "computed", "message"),
    [
        (column(2.5), column(2.5), "2.5 in row 0, column 'x'; give it as text"),
        (column("2,500"), column(2.5), "row 0, column 'x' is '2,500', which may mean 2500 or 2.5"),
        (column("nan"), column(2.5), "give a number"),
        (column("2.5"), column("2.5"), "computed, in row 0, column 'x', is '2.5'"),
        (column("1", "2"), column(1), "The row 1 is in only one"),
        (column("1"), column(1).rename(columns={"x": "y"}), "The column 'x' is in only one"),
        (["1"], column(1), "give a DataFrame"),
    ],
)
def test_what_cannot_be_checked_is_named(printed, computed, message):
    with pytest.raises(fi.InputError, match=message):
        fi.check_table(printed, computed)


def test_a_value_that_lies_halfway_may_be_rounded_either_way():
    values = [0.125, 0.375, 2.675, -1.005, 0.129, 0.121]
    cells = fi.check_table(column(*(f"{value:.2f}" for value in values)), column(*values))
    assert set(cells["verdict"]) == {"match"}
    cells = fi.check_table(column("0.13", "0.12"), column(0.125, 0.1250001), rounding="nearest")
    assert cells["verdict"].tolist() == ["match", "unexplained"]
