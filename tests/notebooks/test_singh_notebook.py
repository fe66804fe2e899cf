"""The Singh notebook with other inputs than the paper's."""

import re

import pytest
from notebook_support import long_numbers, readable_text, run_quickly, work_not_shown
from support import ROOT

import fuzzyinv as fi


def test_the_work_is_shown():
    assert work_not_shown("singh") == []


def test_other_inputs_leave_no_number_of_the_example():
    variables, text = run_quickly(
        "singh", demand=9100, production_rate=21300, producer_setup_cost=7100
    )
    assert variables["best"].cost == fi.ThreeEchelon(**variables["inputs"]).solve().cost
    assert f"{variables['best'].cost:,.2f}" in text
    assert not re.search(r"✓</small>|◆|\*\*wrong-e|no value", text)
    assert not long_numbers(text) & long_numbers(readable_text(ROOT / "notebooks/singh.ipynb"))


@pytest.mark.parametrize(
    "parameters",
    [
        {"deterioration_rate": 0, "fuzzy_demand": [7, 7, 7], "fuzzy_production_rate": [8, 8, 8]},
        {"deterioration_rate": 900, "production_rate": 1e7},
    ],
    ids=["no decay and no spreads", "decay that overflows the published equations"],
)
def test_inputs_at_the_edge_of_the_domain(parameters):
    _, text = run_quickly("singh", **parameters)
    assert "no value" in text
    assert not re.search(r"\bnan\b|\binf\b", text, re.IGNORECASE)
