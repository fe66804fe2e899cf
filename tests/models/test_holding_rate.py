"""A holding rate of 18 is 18% without its sign, in every model that has one."""

import pytest
from support import MITTAL, paper_inputs

import fuzzyinv as fi

PRICED = fi.EOQ(demand=1200, order_cost=50, unit_cost=80, holding_rate=0.25)
CHAIN = fi.MultiBuyer(**paper_inputs("tu", fi.MultiBuyer))


@pytest.mark.parametrize(
    ("model", "name"),
    [
        (PRICED, "holding_rate"),
        (fi.TwoEchelon(**MITTAL), "holding_rate"),
        (CHAIN, "buyer_holding_rate"),
        (CHAIN, "vendor_holding_rate"),
    ],
)
def test_a_rate_above_three_is_refused(model, name):
    with pytest.raises(fi.InputError, match=f"^{name} is 18, which is 1800%; .* 0.18 for 18%"):
        model.replace(**{name: 18})
    with pytest.raises(fi.InputError, match=f"^{name} can be as high as 25,"):
        model.replace(**{name: fi.Triangular(0.1, 0.2, 25)})


def test_a_rate_of_three_is_solved():
    lot = PRICED.replace(holding_rate=3).solve().policy["order_quantity"]
    assert lot == pytest.approx((2 * 1200 * 50 / 240) ** 0.5)
