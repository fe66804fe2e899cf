"""The guide to refereeing: it agrees with Kaur's chapter, and runs beside its one CSV file."""

import io
import re
import shlex
from dataclasses import replace

import nbformat
import pandas as pd
import pytest
import yaml
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import kaur
from fuzzyinv.papers.kaur.equations import RowInputs
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.tables import CRISP, warehouse_example
from fuzzyinv.report.files import NOTE

NOTEBOOK = ROOT / "notebooks" / "referee_a_paper.ipynb"
CELLS = nbformat.read(NOTEBOOK, 4).cells
CODE = [cell for cell in CELLS if cell.cell_type == "code"]
TABLE = NOTEBOOK.with_suffix(".csv")


def run(cells=CODE, **parameters):
    variables = {}
    with pd.option_context("display.float_format", None):
        for cell in cells:
            exec(cell.source, variables)
            if cell.id == "parameters":
                variables |= parameters
                variables["In"] = ["# Parameters\n" + "".join(f"{k} = 0\n" for k in parameters)]
    return variables


def shown(name):
    (output,) = next(cell for cell in CODE if cell.id == name).outputs
    if "text" in output:
        return output.text
    return pd.read_csv(io.StringIO(output.metadata[NOTE]["csv"]))


def test_all_code_is_in_view_and_uses_public_names():
    code = "\n".join(cell.source for cell in CODE)
    assert {tag for cell in CODE for tag in cell.metadata.get("tags", [])} == {"parameters"}
    assert re.findall(r".*fuzzyinv.*", code) == [
        "import fuzzyinv as fi",
        "from fuzzyinv.papers import check_parameters",
    ]
    assert set(re.findall(r"\bfi\.(\w+)", code)) <= set(fi.__all__)


def test_the_file_holds_the_papers_cells():
    cells = pd.read_csv(ROOT / "data/kaur/printed.csv", dtype=str)
    cells = cells[cells["table"].isin(["2", "4"]) | (cells["row"] == "demand:signed_distance")]
    lines = pd.read_csv(TABLE, dtype=str)
    assert lines.iloc[:, 4:].stack().dropna().tolist() == cells["printed"].tolist()
    values = cells["row"].drop_duplicates().str.partition("=")[2]
    assert lines["value"].fillna("").tolist() == values.tolist()


def test_its_figures_are_those_of_the_chapters_findings():
    numbers = {finding.name: finding.numbers for finding in kaur.PAPER.findings()}
    for name in ("eq_11", "literal"):
        assert f"{numbers['cost-too-low'][name]:,.2f}" in shown("printed-times")
    forms = shown("closed-forms")[["integrated", "as printed"]].to_numpy().ravel()
    assert forms == pytest.approx(list(numbers["closed-forms"].values()), abs=1e-4)
    assert shown("verdicts")["optimum"][0] == round(numbers["elasticity"]["cost"], 2)


def test_its_conclusions_are_those_of_its_outputs():
    rows = shown("verdicts")
    assert not rows["follows"].any()
    assert (rows["printed"] >= rows["optimum"]).sum() == 2
    assert not shown("sensitivity")["follows"].any()
    assert shown("rounded")[["follows", "optimal"]].all(axis=None)
    assert shown("elasticity")["point"].tolist() == ["not stationary", "infeasible"]
    assert shown("slip")[["follows", "point"]].to_numpy().tolist() == [[True, "saddle"]]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_its_command_works_beside_the_file(folder):
    (folder / TABLE.name).write_text("".join(TABLE.read_text().splitlines(True)[:2]))
    command = re.search(r"```bash\n(.*?)\n```", CELLS[-1].source)[1]
    run(**yaml.safe_load(shlex.split(command)[-1]))
    system = replace(warehouse_example({"elasticity"})[CRISP].vertices[0], capacity=80)
    least = published_minimum(RowInputs.crisp(system)).cost
    saved = pd.read_csv(folder / "rerun" / "verdicts.csv")
    assert saved["optimum"].tolist() == pytest.approx([least])
    assert "capacity=80.0" in (folder / "rerun" / "report.md").read_text("utf-8")


def test_the_steps_need_no_change_for_another_paper_with_a_profit(folder):
    model = """
class Paper(fi.Model):
    market: fi.Value = 160

    def decisions(self, x):
        return {"price": fi.Real(10, 60)}

    def profit(self, policy, x):
        return (policy["price"] - 10) * (x.market - 2 * policy["price"])
"""
    lines = ["table;case;input;value;price;profit", "1;crisp;;;45.0;2450", "2;fuzzy;;;40.00;2475"]
    (folder / "mine.csv").write_text("\n".join([*lines, "3;crisp;market;180;50.0;3300*"]))
    steps = CODE[: [cell.id for cell in CODE].index("rounded") + 1]
    steps = [nbformat.v4.new_code_cell(model) if cell.id == "model" else cell for cell in steps]
    verdicts = run(steps, table_file="mine.csv", triangles={"market": [130, 160, 200]})["verdicts"]
    assert verdicts["follows"].tolist() == [True, True, False]
    assert verdicts["optimal"].tolist() == [True, False, True]
    assert "its profit is worse by" in (folder / "out" / "report.tex").read_text("utf-8")


def test_a_misspelled_parameter_is_refused():
    with pytest.raises(fi.InputError, match="Did you mean 'weights'"):
        run(CODE[:2], weight=[1, 4, 1])
