"""What earlier releases stored gives the same plan.

Release 0.3.0 wrote `rates.plan.*` in the folder `released`, and 0.2.0 each other `.plan` file.
"""

import json
from pathlib import Path

import pandas as pd
import pytest
import yaml
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import registry
from fuzzyinv.papers.parameters import read_parameters
from fuzzyinv.sheets.catalogue import MODELS

RELEASED = Path(__file__).parent / "released"


def assert_same(plan, stored, first):
    assert list(plan) == list(stored)
    at = list(stored).index(first)
    assert plan.iloc[:, :at].to_numpy().tolist() == stored.iloc[:, :at].to_numpy().tolist()
    for name in stored.columns[at:].drop("problem", errors="ignore"):
        numbers = pd.to_numeric(stored[name].replace({"TRUE": 1, "FALSE": 0})).tolist()
        tolerance = (
            1e-7 if name == "cost" else 1e-4
        )  # a search's policy is less sharp than its cost
        assert plan[name].astype(float).tolist() == pytest.approx(numbers, tolerance, nan_ok=True)


@pytest.mark.parametrize("model", MODELS)
def test_a_result_of_each_model(model):
    stored = fi.read_sheet(RELEASED / f"{model}.plan.csv")
    first = "order_quantity" if model in ("eoq", "two-echelon") else "cycle_time"
    first = "stockout_time" if model == "two-warehouse" else first
    assert_same(fi.solve_sheet(model, stored, details=True), stored, first)


@pytest.mark.parametrize(
    ("source", "result", "option"),
    [
        ("csv", "plan.csv", "details"),
        ("plan.csv",) * 2 + ("details",),
        ("plan.xlsx",) * 2 + ("skip_bad_rows",),
    ],
)
def test_columns_that_now_have_a_meaning_stay_the_users_own(source, result, option):
    sheet, stored = (fi.read_sheet(RELEASED / f"own-columns.{end}") for end in (source, result))
    with pytest.warns(UserWarning, match="taken for a total|are not used"):
        assert_same(fi.solve_sheet("eoq", sheet, **{option: True}), stored, "order_quantity")


def test_a_doubtful_number_in_a_result_stays_in_doubt():
    with pytest.raises(fi.InputError, match=r"Row 2: column demand is '1.300', which may mean"):
        fi.solve_sheet("eoq", fi.read_sheet(RELEASED / "doubtful.plan.csv"))


@pytest.mark.parametrize("source", ["csv", "plan.csv", "plan.xlsx"])
def test_rates_maxima_and_reorder_points(source):
    options = {
        "history": {"demand": "Jan:Mar"},
        "columns": {"lead_time": "Lead Time (days)"},
        "scale": {"demand": 12, "lead_time": "1/365"},
        "service_level": 0.95,
    }
    sheet = fi.read_sheet(RELEASED / f"rates.{source}")
    stored = fi.read_sheet(RELEASED / f"rates.plan.{source.removeprefix('plan.')}")
    if source == "plan.csv":  # with no record, these two may be the planner's own
        with pytest.warns(UserWarning, match="own reorder_point"):
            kept = fi.solve_sheet("eoq", sheet, **options)
        assert list(kept["plan_reorder_point"]) == pytest.approx(
            list(map(float, kept["reorder_point"]))
        )
        sheet = sheet.drop(columns=["reorder_point", "safety_stock"])
    assert_same(fi.solve_sheet("eoq", sheet, details=True, **options), stored, "order_quantity")


PARAMETERS = yaml.safe_load((RELEASED / "parameters.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("paper", PARAMETERS)
def test_every_value_of_a_parameter_file_reaches_the_notebook(paper):
    cells = json.loads((ROOT / "notebooks" / f"{paper}.ipynb").read_text(encoding="utf-8"))["cells"]
    cell = next(cell for cell in cells if "parameters" in cell["metadata"].get("tags", ()))
    exec("".join(cell["source"]), namespace := {})
    stored, record = PARAMETERS[paper], registry.load(paper)
    assert stored.keys() <= namespace.keys()
    read = read_parameters(paper, record.model, namespace | stored, record.case)
    found = read.inputs | {f"fuzzy_{name}": vertices for name, vertices in read.polygons.items()}
    for name, value in stored.items():
        assert value is None or found[name] == pytest.approx(value)
