import re

import pandas as pd
import pytest
from notebook_support import long_numbers, readable_text, run_quickly, work_not_shown
from support import ROOT

from fuzzyinv.papers import kaur

EXAMPLE = readable_text(ROOT / "notebooks" / "kaur.ipynb")


def test_the_work_is_shown():
    assert work_not_shown("kaur") == []


def test_table_4_and_its_files_give_both_elasticities(tmp_path):
    _, text = run_quickly("kaur", output_dir=str(tmp_path))
    assert "median of 62%" in text
    assert "the median miss is 38%, and 19 of the 21 printed costs are too low" in text
    table = pd.read_csv(tmp_path / "table_4.csv")
    assert (table["cost_printed"] > table["cost"]).all()
    assert (table["cost_printed"] < table["cost_reread"]).sum() == 19
    assert "at b = 0.05" in (tmp_path / "table_4.tex").read_text("utf-8")
    assert "Renting is then cheaper: 7,147.40, against 7,171.26" in text


def test_the_example_redraws_every_figure():
    redrawn = re.findall(r"The paper's Figure (\d), redrawn", EXAMPLE)
    assert set(map(int, redrawn)) == set(range(1, kaur.PAPER.figures + 1))


def test_other_inputs_leave_no_number_of_the_example():
    variables, text = run_quickly("kaur", capacity=20, order_cost=7000, owned_holding_cost=30)
    assert variables["best"].details["max_stock"] > 20
    assert not long_numbers(text) & long_numbers(EXAMPLE) - {"3,773.06"}  # the same purchases
    assert not re.search("◆|saddle-recipe|reconstruct", text)
    assert "Figure 7, redrawn" in text
    linked = set(re.findall(r'href="#(finding-[\w-]+)"', EXAMPLE))
    assert linked
    assert linked <= set(re.findall(r'id="([\w-]+)"', text))


def test_the_edge_of_the_domain():
    zeros = (
        "capacity",
        "price_elasticity",
        "owned_deterioration_rate",
        "rented_deterioration_rate",
    )
    variables, text = run_quickly("kaur", **dict.fromkeys(zeros, 0), unit_cost=0)
    assert variables["best"].cost == pytest.approx((2 * 5000 * 50 * 25) ** 0.5)
    assert "no value" in text
    assert not re.search(r"\bnan\b|\binf\b", text)
