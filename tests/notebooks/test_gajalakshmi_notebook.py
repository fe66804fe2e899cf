"""The Gajalakshmi notebook with other inputs than the paper's."""

import re

import pytest
from notebook_support import long_numbers, readable_text, run_quickly, work_not_shown
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import gajalakshmi

EXAMPLE = readable_text(ROOT / "notebooks" / "gajalakshmi.ipynb")


def test_the_work_is_shown():
    assert work_not_shown("gajalakshmi") == []


def test_the_convexity_sentence_follows_the_inputs():
    assert EXAMPLE.count("eq. 11 is convex") == EXAMPLE.count("eq. 11 is **not convex**") > 0
    _, text = run_quickly("gajalakshmi", demand=850, fixed_backorder_cost=0.3)
    assert "eq. 11 is **not convex**" in text
    assert "eq. 11 is convex" not in text


def test_every_figure_of_the_paper_is_redrawn():
    captions = set(re.findall(r"The paper's ([\w ]+), redrawn", EXAMPLE))
    assert len(captions) == gajalakshmi.PAPER.figures


def test_other_inputs_leave_no_number_of_the_example():
    variables, text = run_quickly(
        "gajalakshmi", demand=640, production_rate=2100, buyer_holding_cost=1.7, stockout_time=0.07
    )
    assert variables["tables"]["1"].index[[0, -1]].tolist() == ["640", "1360"]
    assert not long_numbers(text) & long_numbers(EXAMPLE)
    assert not re.search(r"✓</small>|◆|printed-t|\*\*eq12-root", text)


def test_inputs_at_the_edge_of_the_domain():
    _, text = run_quickly(
        "gajalakshmi",
        production_rate=400,
        vendor_setup_cost=0,
        vendor_holding_cost=0,
        backorder_cost=0,
        stockout_time=30,
        raw_material_holding_cost=5,
    )
    assert not re.search(r"\bnan\b|\binf\b", text, re.IGNORECASE)
    for remark in ("demand outruns production", "no value</td>", "root of eq. 12"):
        assert remark in text


@pytest.mark.parametrize(("name", "value"), [("shipments", 2.5), ("stockout_time", -1)])
def test_a_bad_decision_is_refused(name, value):
    with pytest.raises(fi.InputError, match=f"{name} is {value}"):
        run_quickly("gajalakshmi", **{name: value})
