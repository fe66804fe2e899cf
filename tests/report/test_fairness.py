"""`referee` accuses no row that is right, and passes none that is spoiled."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import numpy as np
import pandas as pd
import pytest
from families import FAMILIES, two_segments

import fuzzyinv as fi

T = fi.Triangular


class Lot(fi.Model):
    K: fi.Value = 100
    h: fi.Value = 5
    constant: fi.Value = 0

    def decisions(self, x):
        return {"Q": fi.Real(1, 5000)}

    @fi.detail
    def orders(self, policy, x):
        return 5e4 / policy["Q"]

    def cost(self, policy, x):
        return x.constant + 5e4 * x.K / policy["Q"] + x.h * policy["Q"] / 2


def table(columns, *rows):
    return pd.DataFrame([row.split("|") for row in rows], columns=columns.split())


def best(order_cost=100, holding=5, places=2):
    """Return the cells of the EOQ and its cost."""
    lot = math.sqrt(1e5 * order_cost / holding)
    return f"{lot:.{places}f}|{holding * lot:.{places}f}"


def holds(verdicts):
    return (verdicts["follows"] & verdicts["optimal"]).tolist()


def shortened(value, digits, rule):
    exact = Decimal(f"{value:.12g}")
    return exact.quantize(Decimal(10) ** (exact.adjusted() + 1 - digits), rule)


# The candidates of the other families hold the optimum exactly, or at worst on a fine grid.
@pytest.mark.parametrize("family", [each for each in FAMILIES if each is not two_segments])
def test_tables_of_known_truth(family):
    case = family(np.random.default_rng(19))
    whole = [name for name, kind in case.decisions.items() if isinstance(kind, fi.Integer)]
    first = next(iter(case.decisions))
    costs = case.price(case.candidates)
    policy = {
        name: np.broadcast_to(values, costs.shape).flat[costs.argmin()]
        for name, values in case.candidates.items()
    }
    near = policy[first] * (1 + np.arange(-3000, 3001) * 1e-7)
    policy[first] = near[case.price(policy | {first: near}).argmin()]

    def row(policy, digits, rule, error=0.0):
        cells = {k: int(v) if k in whole else shortened(v, digits, rule) for k, v in policy.items()}
        cells["cost"] = shortened(float(case.price(policy)) - error, digits, rule)
        return {name: str(cell) for name, cell in cells.items()}

    rows = [row(policy, n, rule) for n in (3, 6) for rule in (ROUND_DOWN, ROUND_HALF_UP)]
    rows.append(row(policy | {first: policy[first] * 0.999}, 5, ROUND_DOWN))
    rows.append(row(policy, 5, ROUND_HALF_UP, error=5e-4 * case.least()))
    verdicts = fi.referee(case.model(), pd.DataFrame(rows))
    assert verdicts["follows"].tolist() == [True] * 5 + [False]
    assert verdicts["optimal"].tolist() == [True] * 4 + [False, True]


def test_a_price_break_and_a_binding_constraint_are_optima_but_their_neighbours_are_not():
    class Break(Lot):
        def cost(self, policy, x):
            return super().cost(policy, x) + 9000 * (policy["Q"] < 4000)

    class Capped(Lot):
        @fi.constraint
        def fits(self, policy, x):
            return 500 - policy["Q"]

    rows = table("Q cost", "4000|11250", "3999|20248", "4001.0|11252")
    assert holds(fi.referee(Break(), rows)) == [True, False, False]
    rows = table("Q cost", "500|11250", "498|11285", "502|11215")
    points = fi.referee(Capped(), rows)["point"].tolist()
    assert points == ["optimum", "not stationary", "infeasible"]


def test_a_policy_at_a_kink_or_only_near_a_jump_keeps_all_the_room_of_its_digits():
    class Kinked(Lot):
        def cost(self, policy, x):
            extra = 3 * np.maximum(policy["Q"] - 1000, 0) + 9000 * (policy["Q"] < 500)
            return super().cost(policy, x) + extra

    lots = (999.6, 1001.4, 500.6)
    rows = [f"{lot:.0f}|{Kinked().evaluate(Q=lot).cost:.2f}" for lot in lots]
    assert fi.referee(Kinked(), table("Q cost", *rows))["follows"].all()


def test_a_cost_that_lies_halfway_may_be_rounded_either_way():
    # Whole packs leave the cost no room, and in floats it falls a hair to either side of the tie.
    model = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225, pack_size=25)
    for demand in range(1000, 1500, 50):
        cost = Decimal(8 * demand) / 250 + Decimal("28.125")
        rows = [f"{demand}|250|{cost + Decimal(off) / 1000:.2f}" for off in (-15, -5, 5, 15)]
        verdicts = fi.referee(model, table("demand order_quantity cost", *rows))
        assert verdicts["follows"].tolist() == [False, True, True, False]


def test_a_limit_that_lies_halfway_may_be_rounded_up():
    class Capped(Lot):
        def decisions(self, x):
            return {"Q": fi.Real(1, 69.725, limits="high")}

    points = fi.referee(Capped(), table("Q", "69.73", "69.74"))["point"].tolist()
    assert points == ["optimum", "infeasible"]


def test_a_signed_percentage_changes_every_vertex():
    rows = [f"{k:+d}%|{best(100 + k)}" for k in (20, -20)] + [f"0%|{best()}", f"10%|{best(110)}"]
    assert rows[0] == "+20%|1549.19|7745.97"
    assert holds(fi.referee(Lot(), table("K Q cost", *rows))) == [True] * 4
    # The signed distance of (4, 5, 7) is 5.25.
    fuzzy = fi.referee(Lot(h=T(4, 5, 7)), table("h Q cost", f"+20%|{best(100, 1.2 * 5.25)}"))
    assert holds(fuzzy) == [True]
    assert "reading" not in fuzzy


def test_a_percentage_with_no_sign_may_be_a_value_or_a_change():
    verdicts = fi.referee(Lot(), table("h Q cost", f"90%|{best(100, 0.9)}", f"20%|{best(100, 6)}"))
    assert holds(verdicts) == [True, True]
    assert verdicts["reading"].tolist() == ["crisp", "change"]


@pytest.mark.parametrize("cell", ["(4, 5, 7)", "(4,5,7)", r"$\left(4;\,5;\,7\right)$", "[4, 5, 7]"])
def test_a_cell_may_hold_a_triangle(cell):
    assert holds(fi.referee(Lot(), table("h Q cost", f"{cell}|{best(100, 5.25)}"))) == [True]


def test_a_printed_hexagon_keeps_the_models_knees():
    model = Lot(h=fi.Polygonal(1, 2, 3, 4, 5, 6, levels=[0.2]))
    mean = fi.Polygonal(1, 2, 4, 5, 8, 12, levels=[0.2]).signed_distance()
    rows = table("h Q cost", f"(1, 2, 4, 5, 8, 12)|{best(100, mean)}")
    assert holds(fi.referee(model, rows)) == [True]


def test_one_number_for_a_fuzzy_input_has_two_readings():
    rows = [f"6|{best(100, holding)}" for holding in (6, 6.3, 6.4)] + [f"|{best(100, 5.25)}"]
    verdicts = fi.referee(Lot(h=T(4, 5, 7)), table("h Q cost", *rows))
    assert holds(verdicts) == [True, True, False, True]
    assert verdicts["reading"].tolist() == ["crisp", "scaled", "scaled", pd.NA]


def test_the_case_crisp_is_the_model_at_its_modes():
    rows = table("case Q cost", f"Crisp|{best()}", f"fuzzy|{best(100, 5.25)}", f"fuzzy|{best()}")
    assert holds(fi.referee(Lot(h=T(4, 5, 7)), rows)) == [True, True, False]


@pytest.mark.parametrize("column", ["case", "label", "remarks"])
def test_other_ways_to_call_a_row_crisp(column):
    crisp, fuzzy = best(), best(100, 5.25)
    rows = [f"Crisp model|{crisp}", f"|{crisp}", f"|{fuzzy}", f"Fuzzy|{fuzzy}", f"|{crisp}"]
    rows += [f"Non-fuzzy|{crisp}", f"against crisp|{fuzzy}", f"crisp|{fuzzy}"]
    verdicts = fi.referee(Lot(h=T(4, 5, 7)), table(f"{column} Q cost", *rows))
    assert holds(verdicts) == [True] * 4 + [False, True, True, False]
    assert verdicts["reading"].dropna().to_dict() == {1: "all crisp", 5: "all crisp"}


def test_a_blank_input_is_the_models_or_as_above():
    rows = [f"200|4|{best(200, 4)}", f"|6|{best(200, 6)}", f"|7|{best(200, 7)}"]
    rows += [f"|8|{best(100, 8)}", f"|9|{best(150, 9)}"]
    verdicts = fi.referee(Lot(), table("K h Q cost", *rows))
    assert holds(verdicts) == [True] * 4 + [False]
    assert verdicts["reading"][:4].tolist() == [pd.NA, "as above", "as above", pd.NA]
    rows = [f"K|200|{best(200)}", f"||{best(200)}", f"h|6|{best(200, 6)}"]
    assert holds(fi.referee(Lot(), table("input value Q cost", *rows))) == [True, True, False]


def test_readings_combine():
    verdicts = fi.referee(Lot(h=T(4, 5, 7)), table("K h Q cost", f"20%|6|{best(120, 6.3)}"))
    assert holds(verdicts) == [True]
    assert verdicts["reading"][0] == "change, scaled"


def test_a_bare_zero_among_changes_is_no_change():
    assert (
        holds(fi.referee(Lot(), table("K Q cost", f"-20%|{best(80)}", f"0|{best()}"))) == [True] * 2
    )


def test_a_share_may_be_printed_in_per_cent_and_a_value_below_zero():
    class Shared(Lot):
        @fi.detail
        def used(self, policy, x):
            return policy["Q"] / 5000

    rows = table("constant Q used", "-5|1414|28.3%", "5|1414|28.3%", "5|1414|82.3%")
    assert fi.referee(Shared(), rows)["used_follows"].tolist() == [True, True, False]


@pytest.mark.parametrize("is_cheap", [np.greater_equal, np.greater])
def test_one_side_of_a_break_gives_all_of_a_row(is_cheap):
    class Break(Lot):
        @fi.detail
        def unit(self, policy, x):
            return np.where(is_cheap(policy["Q"], 4000), 4.8, 5)

        def cost(self, policy, x):
            return super().cost(policy, x) + 5e4 * self.unit(policy, x)

    rows = [f"{q}|4.80|{cost}" for cost in (251250, 261250) for q in ("4000", "4000.0000", "")]
    verdicts = fi.referee(Break(), table("Q unit cost", *rows))
    assert (verdicts["follows"] & verdicts["unit_follows"]).tolist() == [True] * 3 + [False] * 3


def test_one_policy_gives_all_that_the_printed_one_does_not():
    def cost(lot):
        return f"{5e6 / lot + 2.5 * lot:.2f}"

    lots = [(250.4, 250.4), (250, 250.4), (249.6, 250.4)]
    rows = [f"250|{5e4 / first:.3f}|{cost(second)}" for first, second in lots]
    verdicts = fi.referee(Lot(), table("Q orders cost", *rows))
    assert (verdicts["follows"] & verdicts["orders_follows"]).tolist() == [True, True, False]


def test_no_verdict_rests_on_our_range(tmp_path):
    rows = table("K Q cost", f"2000||{best(2000).split('|')[1]}", f"2000|{best(2000)}")
    with pytest.warns(UserWarning, match=r"best Q may lie beyond the range.*\(Row 1\)"):
        verdicts = fi.referee(Lot(), rows)
    assert verdicts["follows"].tolist() == [pd.NA, True]
    fi.write_report(verdicts, tmp_path / "r.md")
    assert "in doubt" not in (tmp_path / "r.md").read_text("utf-8")


@pytest.mark.parametrize("constant", [0, 1e6, 1e9])
def test_a_constant_in_the_cost_changes_no_verdict(constant):
    verdicts = fi.referee(Lot(constant=constant), table("Q", "1414.28", "1414.21", "1414.2"))
    assert verdicts["point"].tolist() == ["not stationary", "optimum", "optimum"]
    assert verdicts["gap"].max() < 2e-9


def test_a_policy_beyond_our_range_is_priced_and_judged():
    rows = table("K Q cost", "|6000|15833.33", "1800|6000|30000", "2000|6000|31666.67", "|-5|1")
    verdicts = fi.referee(Lot(), rows)
    assert verdicts["follows"].tolist() == [True, True, True, False]
    assert verdicts["point"].tolist() == [
        "not stationary",
        "optimum",
        "not stationary",
        "infeasible",
    ]
    assert verdicts["best_Q"][2] == pytest.approx(math.sqrt(4e7))


def test_a_model_that_fails_beyond_its_range_is_asked_for_its_limits():
    class Root(Lot):
        def cost(self, policy, x):
            return super().cost(policy, x) + np.sqrt(5000 - policy["Q"])

    with pytest.raises(fi.InputError, match=r"In row 1: .* beyond a range.*limits="):
        fi.referee(Root(), table("Q", "6000"))


def test_decimal_commas_are_read_by_the_other_cells_or_refused():
    model = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225)
    rows = table("holding_cost order_quantity cost", "0,225|304,047|68,411")
    assert holds(fi.referee(model, rows)) == [True]
    with pytest.raises(fi.InputError, match=r"may mean 304047 or 304\.047"):
        fi.referee(model, rows.drop(columns="holding_cost"))


def test_a_miss_has_a_size_and_a_wrong_detail_its_value():
    verdicts = fi.referee(Lot(), table("Q orders cost", "1414.21|36.00|7071.49", "1414|35.4|9000"))
    least = math.sqrt(5e7)
    assert verdicts["miss"].tolist() == pytest.approx([7071.49 / least - 1, 9000 / least - 1], 1e-4)
    assert verdicts["orders_follows"].tolist() == [False, True]
    assert verdicts["orders_at_printed"].tolist() == pytest.approx([5e4 / 1414.21, 5e4 / 1414])


@pytest.mark.parametrize(("printed", "true"), [("0.2096", 0.209625), ("0.2", 0.27), ("5", 4.6)])
def test_one_value_of_a_rounded_input_serves_all_rows(printed, true):
    model, costs = Lot(h=float(printed)), (1, 2, 3)
    rows = [f"{k}|{best(k, true, 4)}" for k in costs]
    assert not fi.referee(model, table("K Q cost", *rows))["follows"].any()
    # Alone, the last row would follow from another value with the same digits.
    other = f"4|{best(4, (true + float(printed)) / 2, 4)}"
    verdicts = fi.referee(model, table("K Q cost", *rows, other), rounded={"h": printed})
    assert holds(verdicts) == [True, True, True, False]
    assert holds(fi.referee(model, table("K Q cost", other), rounded={"h": printed})) == [True]


def test_a_table_may_change_a_rounded_input_but_nothing_may_overrule_it():
    rows = table("h Q cost", f"|{best(100, 5.03)}", f"+20%|{best(100, 1.2 * 5.03)}")
    assert holds(fi.referee(Lot(), rows, rounded={"h": "5.0"})) == [True, True]
    with pytest.raises(fi.InputError, match="h as 6, but the model sets"):
        fi.referee(Lot(), rows[1:], rounded={"h": "6"})
    with pytest.raises(fi.InputError, match="h as 5, but the table sets"):
        fi.referee(Lot(), table("h Q", "6|1291"), rounded={"h": "5"})


def test_a_rounded_input_is_found_at_a_price_break():
    class Break(Lot):
        def cost(self, policy, x):
            return super().cost(policy, x) + 9000 * (policy["Q"] < 4000)

    rows = table("K Q cost", *(f"{k}|4000|{12.5 * k + 2000 * 5.03:.2f}" for k in (80, 100)))
    assert holds(fi.referee(Break(), rows, rounded={"h": "5.0"})) == [True, True]


def test_two_rounded_inputs_and_one_whose_digits_cannot_explain_the_table():
    rows = table("Q cost", best(100.3, 5.04, 3))
    assert holds(fi.referee(Lot(), rows, rounded={"K": "100", "h": "5.0"})) == [True]
    assert holds(fi.referee(Lot(), rows, rounded={"K": "100", "h": "5.00"})) == [False]
    assert holds(fi.referee(Lot(), rows, rounded={"constant": "0.000"})) == [False]


@pytest.mark.parametrize(
    ("rounded", "message"),
    [({"K": 100}, "as text"), ({"k": "1"}, "Unknown input"), ({"h": "5"}, "crisp"), ("K", "text")],
)
def test_what_cannot_be_rounded_is_refused(rounded, message):
    with pytest.raises(fi.InputError, match=message):
        fi.referee(Lot(h=T(4, 5, 7)), table("Q", "1"), rounded=rounded)


@pytest.mark.parametrize("index", [["k"], ["Q"], ["cost"], ["label", "k"], ["k", "Q", "cost"]])
def test_an_index_with_the_name_of_a_column_is_read(index):
    rows = table("label k Q cost", f"a|200|{best(200)}", f"b|300|{best()}", "c|100|900.00|7071.07")
    verdicts = fi.referee(Lot(), rows.set_index(index))
    assert holds(verdicts) == [True, False, False]
    assert verdicts.index.names == index


def test_an_index_may_hold_the_input_and_its_value_or_repeat_a_column():
    rows = table("input value Q cost", f"K|+20%|{best(120)}", f"h|6|{best(100, 6)}")
    for drop in (True, False):
        assert holds(fi.referee(Lot(), rows.set_index(["input", "value"], drop=drop))) == [True] * 2


@pytest.mark.parametrize(
    ("own", "cell", "true"),
    [
        (3.5, "4.38", 4.375),
        (3.5, "2.62", 2.625),
        (3.5, "2.33", 7 / 3),
        (0.05, "0.06", 0.0625),
        (0.05, "0.058", 0.0575),
        (0.05, "3.8%", 0.0375),
        (0.0375, "0.038", 0.0375),
        (3.5, "-33%", 7 / 3),
        (3.5, "+13%", 3.9375),
        (T(2.5, 3.5, 5.5), "(3.13, 4.38, 6.88)", 1.25 * 3.75),
        (T(2.5, 3.5, 5.5), "4.38", 1.25 * 3.75),
    ],
)
def test_a_changed_input_may_be_printed_rounded(own, cell, true):
    rows = [f"{cell}|{best(100, each, 4)}" for each in (true, 1.0002 * true)]
    verdicts = fi.referee(Lot(h=own), table("h Q cost", *rows))
    assert holds(verdicts) == [True, False]
    assert "unrounded" in verdicts["reading"][0]


def test_an_input_is_unrounded_only_to_clear_a_cell():
    rows = [f"4|{best(100, 3.5)}", f"4.38|{best(100, 4.2)}", f"4.38|{best(100, 4.38)}"]
    verdicts = fi.referee(Lot(h=3.5), table("h Q cost", *rows))
    assert holds(verdicts) == [False, False, True]
    assert "reading" not in verdicts


@pytest.mark.parametrize("label", ["Signed distance", "Graded mean", "centroid", "Triangular"])
def test_a_row_that_names_a_fuzzy_method_is_not_crisp(label):
    rows = table("case Q cost", f"crisp|{best()}", f"{label}|{best()}", f"|{best(100, 5.25)}")
    assert holds(fi.referee(Lot(h=T(4, 5, 7)), rows)) == [True, False, True]
