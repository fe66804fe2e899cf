import json
import re

import pytest
from notebook_support import long_numbers, readable_text, run_quickly, work_not_shown
from support import ROOT


def test_the_work_is_shown():
    assert work_not_shown("tu") == []


def test_a_discount_that_needs_a_negative_price_is_reported_and_the_run_goes_on(tmp_path):
    variables, text = run_quickly("tu", demand=[2, 500], output_dir=str(tmp_path))
    assert "goes on with the `integrated` scenario" in text
    assert not re.search(r"\bnan\b|\binf\b", text)
    assert "scenario,,integrated" in (tmp_path / "table_inputs.csv").read_text("utf-8")
    assert "No value: " in (tmp_path / "table_corrected.tex").read_text("utf-8")
    saved = json.loads((tmp_path / "solution.json").read_text("utf-8"))
    assert saved["cost"] == variables["solved"]["integrated"].cost


def test_a_third_buyer_recomputes_everything():
    variables, text = run_quickly("tu", demand="[250, 500, 1500]")
    assert variables["solved"]["discount"].cost == pytest.approx(7801.317587)
    assert "7,801.32" in text
    assert "buyer 3, case 5" in text
    assert "shares are 0.25, 0.25, 0.25, and the vendor's is 0.25" in text
    assert "✓</small>" not in text
    assert "**swapped-rebate**" not in text
    # Two inputs are unchanged, and so is buyer 2's signed distance in case 5.
    example = long_numbers(readable_text(ROOT / "notebooks" / "tu.ipynb"))
    assert long_numbers(text) & example == {"12,000", "2,000", "462.50"}


@pytest.mark.parametrize(
    ("parameters", "says"),
    [
        ({"demand": [2, 500], "scenario": "integrated"}, "a price of 0 or less"),
        (
            {"demand": 300, "production_rate": 301, "vendor_setup_cost": 0, "buyer_share": 0},
            "Table 3 is for a second buyer",
        ),
    ],
)
def test_inputs_at_the_edge_of_the_domain(parameters, says):
    _, text = run_quickly("tu", **parameters)
    assert says in text
    assert "no value" in text
    assert not re.search(r"\bnan\b|\binf\b", text)
