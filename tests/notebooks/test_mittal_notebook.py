"""The notebooks under papermill, run as a user would."""

import json
import re

import pandas as pd
import pytest
from notebook_support import long_numbers, papermill, readable_text, run_quickly, work_not_shown
from support import MITTAL, ROOT

NOTEBOOK = ROOT / "notebooks" / "mittal.ipynb"


def test_the_chapter_shows_its_work():
    assert work_not_shown("mittal") == []


def test_another_demand_recomputes_everything(tmp_path):
    run = papermill(
        tmp_path, NOTEBOOK, "out.ipynb", "-p", "demand", 8000, "-p", "output_dir", "out"
    )
    assert run.returncode == 0, run.stderr
    out = tmp_path / "out"
    assert {path.name for path in out.iterdir()} == {
        "solution.json",
        "table_conclusions.csv",
        *(
            f"table_{name}.{kind}"
            for name in ("inputs", "1", "2", "corrected", "policies", "criteria")
            for kind in ("csv", "tex")
        ),
        *(f"figure_{number}.{kind}" for number in range(1, 7) for kind in ("png", "svg")),
    }
    cost = (30240 * 8000) ** 0.5
    solution = json.loads((out / "solution.json").read_text())
    assert (solution["cost"], solution["policy"]["shipments"]) == (pytest.approx(cost), 1)
    assert solution["details"]["batch_size"] == pytest.approx(cost / 25.2)
    table = pd.read_csv(out / "table_1.csv", index_col=0)
    assert table.loc["psi_S"].to_dict() == pytest.approx({"crisp": cost, "fuzzy": cost * 1.15**0.5})

    text = readable_text(tmp_path / "out.ipynb")
    assert "15,553.78" in text
    assert "✓</small>" not in text
    assert "**imaginary-lambda**" not in text
    # sqrt(E/D) stays, as the triangle keeps its shape. The batch of row C_m −40% now happens
    # to equal the example's order quantity at C_R = C_m/2, and the mean demand of row D −40%
    # to equal the example's centroid, 6000.
    alike = {"1.0724", "1.07238", "816.50", "534.52", "13,469.97", "8,418.73"}
    alike.add("8,000")  # the command that the chapter suggests is this very run
    assert long_numbers(text) & long_numbers(readable_text(NOTEBOOK)) <= alike


def test_the_example_writes_printed_values_and_verdicts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_quickly("mittal", output_dir=2027)  # as `-p output_dir 2027` delivers it
    table = pd.read_csv(tmp_path / "2027" / "table_2.csv", index_col=0, dtype=str)
    assert table.loc["A_m+40", "crisp_psi_R_printed"] == "8358.0"
    verdicts = table.filter(like="_verdict").stack().value_counts().to_dict()
    assert verdicts == {"match": 276, "blank": 12}


def test_inputs_at_the_edge_of_the_domain(tmp_path):
    edge = "{manufacturer_setup_cost: 0, retailer_unit_cost: 1e-3, fuzzy_demand: [7, 7, 7]}"
    run = papermill(tmp_path, NOTEBOOK, "out.ipynb", "-y", edge)
    assert run.returncode == 0, run.stderr
    assert not re.search(r"\bnan\b|\binf\b", readable_text(tmp_path / "out.ipynb"))
    assert '"stderr"' not in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
    assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("demnad", 8000, "'demnad'. Did you mean 'demand'"), ("holding_rate", 0, "holding_rate is 0")],
)
def test_a_bad_parameter_stops_the_run(tmp_path, name, value, message):
    run = papermill(tmp_path, NOTEBOOK, "out.ipynb", "-p", name, value, "-p", "output_dir", "out")
    assert run.returncode != 0
    assert message in run.stderr
    assert not (tmp_path / "out").exists()


def test_help_lists_every_parameter(tmp_path):
    listing = papermill(tmp_path, "--help-notebook", NOTEBOOK).stdout
    for name in (*MITTAL, "fuzzy_demand", "output_dir"):
        assert re.search(rf"  {name}: (float|list|str) \(default \S+\)\s+\S[^(]{{12}}", listing), (
            name
        )
