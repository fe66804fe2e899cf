"""`referee`, against closed forms, brute force, and costs with designed dips and saddles."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize_scalar
from support import ROOT, paper_inputs

import fuzzyinv as fi

T = fi.Triangular
EOQ = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225)


def table(columns, *rows):
    return pd.DataFrame([row.split("|") for row in rows], columns=columns.split())


def eoq_cost(quantity, demand=1300):
    return 8 * demand / quantity + 0.1125 * quantity


def shortened(value, places, rule=ROUND_HALF_UP):
    return str(Decimal(float(value)).quantize(Decimal(10) ** -places, rule))


def plane(function, limit=None, u=(-3, 3), v=(-3, 3)):
    """Return a model with two real decisions, and perhaps a constraint."""

    class Plane(fi.Model):
        base: fi.Value = 100

        def decisions(self, x):
            return {"u": fi.Real(*u), "v": fi.Real(*v)}

        def cost(self, policy, x):
            return x.base + function(policy["u"], policy["v"])

        if limit:

            @fi.constraint
            def holds(self, policy, x):
                return limit(policy["u"], policy["v"])

    return Plane()


def points(model, *rows):
    return fi.referee(model, table("u v", *rows))["point"].tolist()


def test_the_columns_and_the_index():
    printed = table("order_quantity cycle_time cost", r"250*|0.192|$\mathbf{69.73}$")
    result = fi.referee(EOQ, printed.set_axis(["Table 1"]))
    best = math.sqrt(2 * 1300 * 8 / 0.225)
    assert result.loc["Table 1"].to_dict() == {
        "printed": 69.73,
        "at_printed": pytest.approx(eoq_cost(250)),
        "follows": True,
        "miss": 0,
        "cycle_time_at_printed": pytest.approx(250 / 1300),
        "cycle_time_follows": True,
        "optimum": pytest.approx(eoq_cost(best)),
        "best_order_quantity": pytest.approx(best),
        "gap": pytest.approx(eoq_cost(250) / eoq_cost(best) - 1),
        "optimal": False,
        "point": "not stationary",
    }
    assert "not stationary" in fi.to_latex(result)


def test_follows_agrees_with_the_exact_range_of_the_cost():
    # Near the optimum, 304.047, the least cost lies inside the range of the printed digits.
    random, rows, expected = np.random.default_rng(0), [], []
    for _ in range(60):
        places, digits = int(random.integers(0, 2)), int(random.integers(2, 8))
        text = shortened(random.choice([random.uniform(50, 900), random.normal(304, 1)]), places)
        low, high = float(text) - 0.5 / 10**places, float(text) + 1 / 10**places
        costs = [eoq_cost(q) for q in (low, high, np.clip((10400 / 0.1125) ** 0.5, low, high))]
        spread = max(costs) - min(costs) + 10.0**-digits
        cost = shortened(min(costs) + spread * random.uniform(-1, 2), digits)
        least, most = float(cost) - 0.5 / 10**digits, float(cost) + 1 / 10**digits
        rows.append(f"{text}|{cost}")
        expected.append(least <= max(costs) and min(costs) < most)
    assert 15 < sum(expected) < 45
    assert fi.referee(EOQ, table("order_quantity cost", *rows))["follows"].tolist() == expected


def test_a_cost_follows_from_a_dip_that_no_corner_shows():
    model = plane(lambda u, v: 50 * (u - 1.013) ** 2 + 70 * (u + v - 2.032) ** 2 - 5 * (u < 0))
    result = fi.referee(model, table("u v cost", "1.0|1.0|100.000000", "1.0|1.0|99.999998"))
    assert result["follows"].tolist() == [True, False]


def test_a_wild_policy_overflows_without_a_word():
    assert not fi.referee(EOQ, table("order_quantity", "1e300"))["optimal"][0]


def test_no_share_is_allowed_for():
    rows = ["250.0000|69.7250", "250.0000|69.7251", "25|420", "25|430"]
    result = fi.referee(EOQ, table("order_quantity cost", *rows))
    assert result["follows"].tolist() == [True, False, True, False]


@pytest.mark.parametrize("rule", [ROUND_DOWN, ROUND_HALF_UP])
def test_a_shortened_optimum_is_optimal_and_its_neighbours_are_not(rule):
    demands = np.arange(900, 1700, 97.0)
    best = np.sqrt(2 * 8 * demands / 0.225)
    for shift, is_best in ((0, True), (0.2, False), (-0.2, False)):
        rows = [
            f"{demand}|{shortened(q + shift, 1, rule)}|{shortened(eoq_cost(q, demand), 5, rule)}"
            for demand, q in zip(demands, best, strict=True)
        ]
        result = fi.referee(EOQ, table("demand order_quantity cost", *rows))
        assert set(result["optimal"]) == {is_best}
        assert result["follows"].all() or not is_best


def test_dips_saddles_and_peaks():
    def well(z):
        return (z**2 - 1) ** 2 + 0.3 * z

    deep, peak, shallow = np.sort(np.roots([4, 0, -4, 0.3]))
    # Turned, so that no decision alone leads down from a saddle.
    model = plane(lambda u, v: well(u + v) + 3 * well(u - v))
    places = {
        (deep, deep): "optimum",
        (shallow, deep): "local optimum",
        (shallow, shallow): "local optimum",
        (peak, deep): "saddle",
        (peak, peak): "saddle",
        (shallow + 0.08, deep): "not stationary",
        (peak + 0.08, deep): "not stationary",
    }
    rows = [f"{(a + b) / 2:.{n}f}|{(a - b) / 2:.{n}f}" for n in (2, 4, 9) for a, b in places]
    result = fi.referee(model, table("u v", *rows))
    assert result["point"].tolist() == 3 * list(places.values())
    assert result["optimal"].tolist() == [point == "optimum" for point in result["point"]]
    least = 100 + 4 * well(deep)
    assert result["gap"].iloc[-6] == pytest.approx((well(shallow) - well(deep)) / least)


def test_a_narrow_valley_is_not_taken_for_a_dip():
    model = plane(lambda u, v: 1e4 * (u - 0.7 * v) ** 2 + (v - 1) ** 2)
    assert points(model, "0.350|0.500", "0.700|1.000") == ["not stationary", "optimum"]


def test_policies_on_a_true_limit():
    model = plane(lambda u, v: (v - 1) ** 2 - u**2, u=(-1, 2, "both"))
    found = points(model, "2.00|1.00", "-1.00|1.00", "2.00|1.10", "0.00|1.00", "2.01|1.00")
    assert found == ["optimum", "local optimum", "not stationary", "saddle", "infeasible"]


def test_policies_on_a_curved_constraint():
    model = plane(lambda u, v: -2 * u - v, limit=lambda u, v: 1 - u**2 - v**2)
    rows = ["0.894|0.447|97.764", "0.89|0.45|97.77", "0.600|0.800|98.00", "0.90|0.46|97.74"]
    result = fi.referee(model, table("u v cost", *rows))
    assert result["point"].tolist() == ["optimum", "optimum", "not stationary", "infeasible"]
    assert result["follows"].tolist() == [True, True, True, False]
    assert result.iloc[-1][["at_printed", "gap", "optimal"]].tolist() == [np.inf, np.inf, False]


def test_a_second_dip_on_a_constraint_and_a_policy_rounded_over_it():
    def cost(u, v):
        return (u - 0.1) ** 2 + 4 * v**2

    # The policy must stay outside a circle, and has a dip on either side of it.
    model = plane(cost, limit=lambda u, v: u**2 + v**2 - 1.004**2)
    result = fi.referee(model, table("u v", "1.00|0.00", "-1.00|0.00", "-0.60|0.81"))
    assert result["point"].tolist() == ["optimum", "local optimum", "not stationary"]
    assert result["at_printed"][:2].tolist() == pytest.approx([100 + 0.904**2, 100 + 1.104**2])


def test_a_price_break_is_a_dip_and_no_cost_follows_from_inside_its_jump():
    class Breaks(fi.Model):
        def decisions(self, x):
            return {"lot": fi.Real(10, 1000)}

        def cost(self, policy, x):
            return eoq_cost(policy["lot"]) + 5 * (policy["lot"] < 500)

    rows = ["500|77.05", "500|82.03", "500|79.50", "304|73.41", "499|77.05"]
    result = fi.referee(Breaks(), table("lot cost", *rows))
    assert result["follows"].tolist() == [True, False, False, True, False]
    assert result["point"].tolist()[::3] == ["local optimum", "optimum"]


def test_whole_decisions():
    class Steps(fi.Model):
        def decisions(self, x):
            return {"n": fi.Integer(0, 7, limits="high")}

        def cost(self, policy, x):
            return np.array([9.0, 5, 6, 7, 3, 8, 3, 4])[policy["n"].astype(int)]

    rows = ["4|3.0", "6.0|3.0", "1|5.0", "2|6.0", "3|3.0", "2.5|6.5", "8|4.0"]
    result = fi.referee(Steps(), table("n cost", *rows))
    kinds = ["optimum"] * 2 + ["local optimum"] + ["not stationary"] * 2 + ["infeasible"] * 2
    assert result["point"].tolist() == kinds
    assert result["follows"].tolist() == [True] * 4 + [False] * 3
    assert result["best_n"].dtype == "Int64"


def test_packs():
    packed = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225, pack_size=50)
    result = fi.referee(packed, table("order_quantity", "300", "250", "304", "0", "-50", "1e300"))
    assert result["point"].tolist()[:5] == ["optimum", "not stationary"] + ["infeasible"] * 3
    assert not result["optimal"][5]


def test_mittals_table_2_follows_and_is_optimal_with_its_tie_and_its_dashes():
    cells = pd.read_csv(ROOT / "data/mittal/printed.csv", dtype=str).query("table == '2'")
    names = {"crisp_q_R": "order_quantity", "crisp_lambda": "shipments", "crisp_psi_S": "cost"}
    printed = cells.pivot(index="row", columns="column", values="printed")[list(names)]
    inputs = paper_inputs("mittal", fi.TwoEchelon)
    symbols = pd.read_csv(ROOT / "data/mittal/inputs.csv", index_col="name")["symbol"]
    for name, symbol in symbols.items():  # an entry per row
        changes = [int(row[-3:]) * (row[:-3] == symbol) for row in printed.index]
        inputs[name] = inputs[name] * (1 + np.array(changes) / 100)
    result = fi.referee(fi.TwoEchelon(**inputs), printed.rename(columns=names))
    assert result[["follows", "optimal"]].sum().tolist() == [23, 23]
    assert result.loc["C_R-40"].dropna().index.str.match("optimum|best_").tolist() == [True] * 3


@pytest.mark.parametrize(
    ("paper", "kind"),
    [
        ("gajalakshmi", fi.VendorBuyer),
        ("singh", fi.ThreeEchelon),
        ("kaur", fi.TwoWarehouse),
    ],
)
def test_built_in_models_with_all_their_details(paper, kind):
    model = kind(**paper_inputs(paper, kind))
    best = model.solve()
    first = next(iter(best.policy))
    rows = [
        each.policy | each.details | {"cost": each.cost}
        for each in (best, model.solve(**{first: best.policy[first] * 1.02}))
    ]
    printed = pd.DataFrame(rows).map("{:.4f}".format)
    printed.loc[2] = printed.loc[1].mask(printed.columns.isin(list(best.policy)[1:]), "")
    printed.loc[3] = printed.loc[0].mask(printed.columns == first, "-1")
    result = fi.referee(model, printed)
    assert result["point"].tolist() == ["optimum", "not stationary", "not stationary", "infeasible"]
    assert result.filter(like="follows").mean(axis=1).tolist() == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("criterion", "options", "demand"),
    [
        ("signed_distance", {}, 1400),
        ("centroid", {}, 4300 / 3),
        ("graded_mean", {}, 8200 / 6),
        ("most_likely", {}, 1300),
        ("credibility", {}, 1940),
        ("credibility", {"confidence": 0.25}, 1100),
        (fi.ByVertices([3, 1, 1]), {}, 1220),
        (fi.ByCuts(optimism=0.75), {}, 0.75 * 1100 + 0.25 * 1700),
        (fi.ByCuts(weight=lambda level: level), {}, 8200 / 6),
    ],
)
def test_each_criterion_judges_by_what_it_minimises(criterion, options, demand):
    # The cost is a straight line in demand, so each criterion comes down to one demand.
    best = math.sqrt(2 * 8 * demand / 0.225)
    rows = [f"|{q:.3f}|{eoq_cost(q, demand):.4f}" for q in (best, 200)] + ["1300|304.05|68.41"]
    model = EOQ.replace(demand=T(900, 1300, 2100))
    result = fi.referee(model, table("demand order_quantity cost", *rows), criterion, **options)
    assert result["follows"].all()
    assert result["optimal"].tolist() == [True, False, True]
    assert result["gap"][1] == pytest.approx(eoq_cost(200, demand) / eoq_cost(best, demand) - 1)


class Stall(fi.Model):
    market: fi.Value = 160
    unit_cost: fi.Value = 10
    rent: fi.Value = None

    def decisions(self, x):
        return {"price": fi.Real(10, 60, limits="high")}

    @fi.detail
    def sales(self, policy, x):
        return x.market - 2 * policy["price"]

    def profit(self, policy, x):
        rent = 0 if x.rent is None else x.rent
        return (policy["price"] - x.unit_cost) * self.sales(policy, x) - rent


def test_a_profit_a_loss_and_an_optional_input():
    rows = ["|45.0|70.0|2 450", "|40.00|81|2400", "3000|40.00|80|−600", "|61|38|1938", "|45|-|N/A"]
    result = fi.referee(Stall(), table("rent price sales profit", *rows))
    assert result["at_printed"].tolist() == [2450, 2400, -600, -np.inf, 2450]
    assert result["optimum"].tolist() == pytest.approx([2450, 2450, -550, 2450, 2450])
    assert result["gap"].tolist() == pytest.approx([0, 50 / 2450, 50 / 550, np.inf, 0])
    assert result["follows"].tolist() == [True, True, True, False, pd.NA]
    assert result["sales_follows"].tolist() == [True, False, True, False, pd.NA]


def test_a_detail_is_at_the_modes_or_defuzzified():
    model = Stall(market=T(130, 160, 220))
    printed = table("price sales", "40.0|90.0", "40.0|80.0", "40.0|87.5", "40.0|87.42")
    by_vertices = fi.referee(model, printed, fi.ByVertices([1, 1, 1]))
    assert by_vertices["sales_follows"].tolist() == [True, True, False, False]
    assert by_vertices["reading"].tolist() == [pd.NA, "at the modes", pd.NA, pd.NA]
    by_cuts = fi.referee(model, printed)
    assert by_cuts["sales_follows"].tolist() == [False, True, True, True]
    assert by_cuts["reading"].tolist() == [pd.NA, pd.NA, "defuzzified", "defuzzified"]
    assert fi.referee(model, printed, "centroid")["sales_follows"].tolist()[:3] == [
        True,
        True,
        False,
    ]


def test_a_policy_must_be_feasible_for_all_possible_inputs():
    class Stocked(Stall):
        @fi.constraint
        def sells(self, policy, x):
            return self.sales(policy, x)

    printed = table("market price", "|55", "160|55")
    result = fi.referee(Stocked(market=T(100, 160, 170)), printed, "most_likely")
    assert result["point"].tolist() == ["infeasible", "not stationary"]


def test_a_constraint_with_a_possibility_binds_at_that_level():
    class Stocked(Stall):
        @fi.constraint(possibility=0.5)
        def sells(self, policy, x):
            return self.sales(policy, x) - 85

    # At that level the market may be 165, so the price may be 40.
    result = fi.referee(Stocked(market=T(100, 160, 170)), table("price", "40.0", "39.0", "41.0"))
    assert result["point"].tolist() == ["optimum", "not stationary", "infeasible"]


def test_a_kinked_fuzzy_cost_follows_to_all_its_digits():
    class Season(fi.Model):
        demand: fi.Value

        def decisions(self, x):
            return {"stock": fi.Integer(0, 300)}

        def cost(self, policy, x):
            return np.abs(policy["stock"] - x.demand)

    # The cuts of the cost run from max(0, 100·α − 63) to 137 − 100·α.
    exact = (37**2 / 200 + 87) / 2
    rows = [f"137|{exact + miss:.6f}" for miss in (0, 1e-5)]
    result = fi.referee(Season(demand=T(0, 100, 200)), table("stock cost", *rows))
    assert result["follows"].tolist() == [True, False]


class Shelf(fi.Model):
    decay: fi.Value = 0.3

    def decisions(self, x):
        return {"empty": fi.Real(0, 3), "cycle": fi.Real(0.1, 3)}

    @fi.constraint
    def in_order(self, policy, x):
        return policy["cycle"] - policy["empty"]

    @fi.detail
    def opening(self, policy, x):
        return fi.Stock(0, policy["empty"], final=0, demand=100, decay=x.decay).initial

    def cost(self, policy, x):
        queue = fi.Shortage(policy["empty"], policy["cycle"], demand=100)
        bought = self.opening(policy, x) + queue.backlog
        return (90 + 4 * bought + 3 * queue.waited()) / policy["cycle"]


def shelf_cost(empty, cycle):
    wait = cycle - empty
    return (90 + 400 * (np.expm1(0.3 * empty) / 0.3 + wait) + 150 * wait**2) / cycle


def test_a_decision_that_is_not_printed_is_the_best_for_those_that_are():
    def best_empty(cycle):
        return brentq(lambda t: 400 * np.expm1(0.3 * t) - 300 * (cycle - t), 0, cycle)

    def cells(cycle):
        empty = best_empty(cycle)
        return f"{100 * np.expm1(0.3 * empty) / 0.3:.3f}|{shelf_cost(empty, cycle):.4f}"

    best = minimize_scalar(lambda c: shelf_cost(best_empty(c), c), bounds=(1, 3), method="bounded")
    rows = [f"2.0|{cells(2.04)}", f"2.0|{cells(2.2)}", f"{best.x:.2f}|{cells(best.x)}"]
    result = fi.referee(Shelf(), table("cycle opening cost", *rows, f"|{cells(best.x)}"))
    assert result["at_printed"][0] == pytest.approx(shelf_cost(best_empty(2), 2))
    assert result["follows"].tolist() == [True, False, True, True]
    assert result["opening_follows"].tolist() == [True, False, True, True]
    assert result["optimal"].tolist() == [False, False, True, pd.NA]


def test_phases_that_would_run_backwards_are_a_verdict():
    result = fi.referee(Shelf(), table("empty cycle opening", "2.0|1.0|274", "1.0|1.0|117"))
    assert result["point"].tolist() == ["infeasible", "not stationary"]
    assert result["opening_follows"].tolist() == [False, True]
    assert result[["printed", "follows"]].isna().all(axis=None)


def test_a_printed_policy_that_beats_the_search_is_the_optimum():
    model = plane(lambda u, v: u**2 + v**2 - 50 * np.exp(-1e7 * ((u - 2) ** 2 + (v - 1) ** 2)))
    assert model.solve().cost == pytest.approx(100)
    result = fi.referee(model, table("u v", "2.0000|1.0000")).iloc[0]
    assert (result["point"], result["optimum"]) == ("optimum", pytest.approx(55))
    assert 0 <= result["gap"] < 1e-6


def test_a_model_may_be_written_for_one_item():
    class ForOne(Stall):
        def decisions(self, x):
            return {"price": fi.Real(10, min(float(x.market) / 2, 200))}

    assert fi.referee(ForOne(), table("market price", "160|45.0", "164|46.0"))["optimal"].all()


def test_a_row_whose_inputs_are_refused_is_infeasible():
    printed = table("demand order_quantity cost", "1300|304|68.41", "0|304|68.41")
    with pytest.warns(UserWarning, match=r"demand is 0.*\(Row 2\)"):
        result = fi.referee(EOQ, printed)
    assert result["point"].tolist() == ["optimum", "infeasible"]
    assert result["follows"].tolist() == [True, False]
    with pytest.raises(fi.InputError, match="No row can be solved"):
        fi.referee(EOQ, printed[1:])


@pytest.mark.parametrize(
    ("model", "printed", "criterion", "message"),
    [
        (EOQ, table("Cost T Q", "1|a|2"), "centroid", "column 'T'.*unknown: 'Q'.*labels"),
        (Stall(), table("cost", "1"), "centroid", "Unknown column 'cost'.*profit, sales"),
        (EOQ, table("cost cost", "1|2"), "centroid", "more than one column 'cost'"),
        (EOQ, table("demand cost", "1.3|x", "1|?"), "centroid", r"(?s)row 1.*'x'.*row 2.*'\?'"),
        (EOQ, pd.DataFrame({"cost": [68.4]}), "centroid", "dtype=str"),
        (EOQ, pd.DataFrame(), "centroid", "at least one cell"),
        (fi.EOQ, table("cost", "1"), "centroid", "give a model"),
        (EOQ.replace(demand=[1, 2]), table("cost", "1"), "centroid", "an entry per row"),
        (EOQ, table("cost", "1"), "minimax_regret", "ratio to hindsight.*compare"),
        (Stall(market=T(1, 2, 3)), table("price", "1"), fi.ByVertices([1] * 4), "3 vertices"),
        (
            fi.MultiBuyer(**paper_inputs("tu", fi.MultiBuyer)),
            table("cost", "1"),
            "centroid",
            "entry per buyer.*check_table",
        ),
    ],
)
def test_refusals(model, printed, criterion, message):
    with pytest.raises(fi.InputError, match=message):
        fi.referee(model, printed, criterion)
