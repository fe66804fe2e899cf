import numpy as np
import pytest
from support import MITTAL, MITTAL_DEMAND, OneSeason

import fuzzyinv as fi

MODEL = fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND})


def test_mittals_example_by_every_criterion():
    table = fi.compare(MODEL)
    rows = table.loc[["signed_distance", "most_likely", "minimax_regret"]]
    assert rows["order_quantity"].round(2).tolist() == [523.27, 487.95, 444.72]
    assert rows["worst_regret"].round(3).tolist() == [0.234, 0.187, 0.132]
    assert (table["worst_regret"].idxmin(), table["budget"].idxmin()) == (
        "minimax_regret",
        "credibility",
    )
    # The cost is a straight line in demand, so each defuzzifier is the cost at its own demand.
    for criterion, demand in (("signed_distance", 5750), ("centroid", 6000), ("graded_mean", 5500)):
        quantity = table.loc[[criterion, "most_likely"], "order_quantity"].to_numpy()
        best, likely = 600 * demand / quantity + 12.6 * quantity
        assert table.loc[criterion, ["cost", "saving"]].tolist() == pytest.approx(
            [best, likely - best]
        )


def test_crisp_inputs_give_six_equal_rows():
    table = fi.compare(fi.TwoEchelon(**MITTAL), shipments=2)
    assert (len(table), len(table.drop_duplicates())) == (6, 1)
    assert table.iloc[0][["shipments", "saving"]].tolist() == [2, 0]
    assert table.iloc[0]["worst_regret"] == pytest.approx(table.iloc[0]["cost"] / 12296.3409 - 1)


def test_each_item_has_its_own_rows():
    both = fi.compare(MODEL.replace(holding_rate=[0.18, 0.3]))
    alone = fi.compare(MODEL.replace(holding_rate=0.3))
    assert np.allclose(both.xs(1, level="item").astype(float), alone.astype(float))


def test_regret_is_left_out_where_the_least_cost_is_zero():
    season = OneSeason(demand=fi.Triangular(60, 100, 180))
    with pytest.raises(fi.InputError, match="least cost is zero"):
        season.solve("minimax_regret")
    with pytest.warns(UserWarning, match="leaves out regret"):
        table = fi.compare(season)
    assert "minimax_regret" not in table.index
    assert table.notna().all().all()
    # At level 0.2 demand runs from 68 to 164, and the two ends cost the same.
    assert table.loc["credibility", "stock"] == pytest.approx((68 + 9 * 164) / 10)


def test_sensitivity_gives_mittals_table_2():
    table = fi.sensitivity(fi.TwoEchelon(**MITTAL), [0.4, 0.2, -0.2, -0.4])
    published = fi.audit("mittal").query("column == 'crisp_psi_S'")["as_computed"]
    assert sorted(table["cost"]) == pytest.approx(sorted(published))
    assert (table["cost"] - table["cost_change"]).tolist() == pytest.approx([12296.3409] * 24)


def test_sensitivity_scales_a_triangle_whole_and_passes_options_on():
    options = {"criterion": "credibility", "confidence": 0.8, "shipments": 2}
    (row,) = fi.sensitivity(MODEL, 1, inputs="demand", **options).itertuples()
    doubled = MODEL.replace(demand=fi.Triangular(3000, 10000, 23000)).solve(**options)
    assert (row.shipments, row.cost) == (2, pytest.approx(doubled.cost))


def test_a_change_that_leaves_the_domain_is_reported():
    model = fi.EOQ(demand=900, order_cost=8, holding_cost=1, production_rate=1050)
    with pytest.warns(UserWarning, match=r"demand \+20%: .*\nproduction_rate -20%: "):
        assert len(fi.sensitivity(model)) == 14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fi.compare(fi.EOQ), "give a model"),
        (lambda: fi.compare(MODEL, confidence=90), "confidence is 90"),
        (lambda: fi.compare(MODEL, shipment=2), "Did you mean 'shipments'"),
        (lambda: fi.sensitivity(MODEL.solve()), "give a model"),
        (lambda: fi.sensitivity(MODEL, [10, 20]), "is 10; give a fraction"),
        (lambda: fi.sensitivity(MODEL, inputs=["demnad"]), "Did you mean 'demand'"),
        (lambda: fi.sensitivity(MODEL, inputs=[]), "No row"),
        (lambda: fi.sensitivity(MODEL, [0.1], spreads=[2]), "one of changes, spreads"),
        (lambda: fi.sensitivity(MODEL, spreads=[-1]), "is -1; give a factor"),
        (lambda: fi.sensitivity(MODEL, spreads=2, inputs="holding_rate"), "Unknown fuzzy input"),
        (lambda: fi.sensitivity(MODEL.defuzzified(), spreads=2), "no fuzzy input"),
        (lambda: fi.compare(MODEL, criteria=["crisp"]), "every row by its label"),
        (lambda: fi.compare(MODEL, criteria={"a": "centriod"}), "Did you mean 'centroid'"),
        (lambda: fi.compare(MODEL, criteria={"a": "crisp"}, confidence=0.5), "no row takes"),
    ],
)
def test_wrong_calls(call, message):
    with pytest.raises(fi.InputError, match=message):
        call()
