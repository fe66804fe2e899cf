import errno
import io
import json
import re
import shlex
import subprocess
import sys
from unittest import mock

import nbformat
import pandas as pd
import pytest
from click.testing import CliRunner
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.cli import main
from fuzzyinv.decisions.criteria import CRITERIA
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.papers import data
from fuzzyinv.reading import limits
from fuzzyinv.sheets import catalogue

GUIDE = (ROOT / "book" / "spreadsheet.md").read_text(encoding="utf-8")
EXAMPLE = shlex.quote(str(data.DATA / "sheets" / "eoq.csv"))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command):
    return CliRunner().invoke(main, command, prog_name="fuzzyinv", catch_exceptions=False)


@pytest.mark.parametrize("model", catalogue.MODELS)
def test_every_template_can_be_solved_from_csv_and_from_xlsx(model, tmp_path):
    (tmp_path / "items.csv").write_text(run(f"template {model}").stdout)
    run(f"template {model} --out items.xlsx")
    printed = run(f"solve {model} items.csv --criterion most_likely")
    assert re.fullmatch("Read: .*demand.* one unit of time.\n", printed.stderr)
    assert run(f"solve {model} items.xlsx --criterion most_likely --out plan.xlsx").stdout == ""
    costs = pd.read_csv(io.StringIO(printed.stdout))["cost"]
    assert list(pd.read_excel("plan.xlsx")["cost"]) == pytest.approx(list(costs))


def test_help_lists_every_column_with_its_unit():
    # The symbols include Greek letters, which this encoding lacks.
    text = " ".join(CliRunner(charset="cp1252").invoke(main, "solve --help").stdout.split())
    assert "Columns of eoq: demand D, units per unit of time order_cost K, money per order" in text
    for name, part in zip(catalogue.MODELS, text.split("Columns of ")[1:], strict=True):
        assert all(f" {c} " in part for c in quantities(catalogue.find_model(name)))


def test_standard_output_has_commas_and_points(tmp_path):
    (tmp_path / "items.csv").write_text("sku;demand\n000007;1.300,0\n")
    result = run("solve eoq items.csv --set 'Order Cost=8' --set holding_cost=0,225")
    assert result.stdout.splitlines()[1].startswith("000007,1300.0,304.04678")


def test_bad_rows_stop_the_run_unless_they_are_skipped(tmp_path):
    (tmp_path / "items.csv").write_text("demand,order_cost,holding_cost\n50,12.5,2\nx,1,1\n")
    refused = run("solve eoq items.csv --out plan.csv")
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert not (tmp_path / "plan.csv").exists()
    skipped = run("solve eoq items.csv --skip-bad-rows")
    assert (skipped.exit_code, skipped.stdout.splitlines()[1]) == (0, "50,12.5,2,25,50,50,50,")
    assert skipped.stderr.startswith("Note: Skipped 1 bad row of 2; see the column problem.\n")


@pytest.mark.parametrize(
    ("command", "code", "cause"),
    [
        ("solve eoq absent.csv", 1, "Cannot read absent.csv"),
        ("solve eoq .", 1, "Cannot read ."),
        ("solve epq absent.csv", 2, "'eoq'"),
        (f"solve eoq {EXAMPLE} --out {EXAMPLE}", 1, "is the input"),
        (f"solve eoq {EXAMPLE} --criterion centriod", 1, "Did you mean 'centroid'"),
        (f"solve eoq {EXAMPLE} --confidence 0.9", 1, "confidence"),
        (f"solve eoq {EXAMPLE} --set demand", 1, "as in --set NAME=VALUE"),
        (f"solve eoq {EXAMPLE} --set demand=1 --set Demand=2", 1, "once"),
        (f"solve eoq {EXAMPLE} --set demnd=1", 1, "Did you mean 'demand'"),
        (f"solve eoq {EXAMPLE} --keep colour", 1, "Unknown column 'colour'"),
        (f"solve eoq {EXAMPLE} --worksheet Plan", 1, "no worksheets"),
        (f"template eoq --out {EXAMPLE}", 1, "exists"),
        ("audit mital", 1, "Did you mean 'mittal'"),
        ("reproduce mittal --out runs -p demnd 1", 1, "Did you mean 'demand'"),
        ("reproduce mittal --out runs -p output_dir x", 1, "--out"),
        ("reproduce mittal --out runs -p demand 1 -p demand 2", 1, "twice"),
        (f"reproduce mittal --out {EXAMPLE}", 1, "in the way"),
    ],
)
def test_a_wrong_request_gets_its_cure(command, code, cause, tmp_path):
    result = run(command)
    assert (result.exit_code, result.stdout) == (code, "")
    assert cause in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (KeyboardInterrupt, 130, "Interrupted.\n"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), 1, ""),
        (OSError(errno.ENOSPC, "Disk full"), 1, "Error: Cannot use the output: Disk full.\n"),
    ],
)
def test_a_run_that_is_cut_short_ends_without_a_traceback(failure, code, message):
    with mock.patch("fuzzyinv.sheets.write_csv.progress", **{"counted.side_effect": failure}):
        result = run(f"solve eoq {EXAMPLE}")
    assert (result.exit_code, result.stderr.partition("of time.\n")[2]) == (code, message)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", mock.Mock(wraps=io.StringIO(), isatty=lambda: terminal))
    monkeypatch.setattr("fuzzyinv.progress._PATIENCE", 0)
    fi.solve_sheet("eoq", fi.read_sheet(data.DATA / "sheets" / "eoq.csv"))
    assert ("Solving" in sys.stderr.getvalue()) == terminal


def test_audit_prints_the_scoreboard_and_saves_every_cell():
    run("audit gajalakshmi --out cells.csv")  # an earlier audit is replaced
    header, counts = run("audit Mittal --out cells.csv").stdout.splitlines()[:2]
    assert header.split() == [
        "paper",
        "cells",
        "match",
        "explained",
        "near",
        "unexplained",
        "blank",
    ]
    assert counts.split() == ["mittal", "300", "288", "0", "0", "0", "12"]
    saved, cells = pd.read_csv("cells.csv", dtype=str), fi.audit("mittal")
    assert list(saved) == list(cells)
    assert list(saved["printed"].str.lstrip("'")) == list(cells["printed"])


def test_reproduce_goes_on_past_a_failure_and_spoils_no_earlier_run(tmp_path, monkeypatch):
    def paper(name, parameters, code):
        cells = [nbformat.v4.new_code_cell(source) for source in (parameters, code)]
        cells[0].metadata.tags = ["parameters"]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")

    paper("broken", "output_dir = None", "open('result', 'w').close(); 1 / 0")
    code = "import json, sys; json.dump([size, sys.prefix], open(output_dir + '/result', 'w'))"
    paper("sound", "size: float = 1\noutput_dir = None", code)
    monkeypatch.setattr(sys.modules["fuzzyinv.cli.reproduce"], "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(
        sys.modules["fuzzyinv.cli.reproduce"], "chosen_papers", lambda _: ["broken", "sound"]
    )
    (tmp_path / "runs/broken").mkdir(parents=True)
    (tmp_path / "runs/broken/result").write_text("earlier")

    result = run("reproduce --out runs -p size -2.5")
    assert result.exit_code == 1
    assert "size applies to sound, not to broken" in result.stderr
    assert "sound: saved in" in result.stderr
    assert result.stderr.endswith("broken failed: ZeroDivisionError: division by zero\n")
    assert json.loads((tmp_path / "runs/sound/result").read_text()) == [-2.5, sys.prefix]
    assert (tmp_path / "runs/broken/result").read_text() == "earlier"
    left = {path.name for path in (tmp_path / "runs").iterdir()}
    assert left == {"broken", "broken-failed.ipynb", "sound"}


def test_reproduce_without_its_extra_gives_the_command_to_install_it(monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: name != "papermill")
    command = shlex.split(run("reproduce mittal --out runs").stderr.splitlines()[-1])
    assert command == [sys.executable, "-m", "pip", "install", "papermill"]


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "fuzzyinv", "--version"]
    assert fi.__version__ in subprocess.check_output(command, text=True)


def test_the_guides_commands_print_what_it_shows(tmp_path):
    sessions = [block.split("```")[0] for block in GUIDE.split("```console\n")[1:]]
    assert sessions
    for block in GUIDE.split("```{code-block} text\n:caption: ")[1:]:
        name, _, text = block.split("```")[0].split("\n", 2)
        (tmp_path / name).write_text(text, encoding="utf-8")
    for step in "".join(sessions).replace("\\\n", "").split("$ fuzzyinv ")[1:]:
        command, shown = step.split("\n", 1)
        result = run(command)
        assert (result.output, result.exit_code) == (shown, int(shown.startswith("Error")))
    exec(GUIDE.split("```python\n")[1].split("```")[0], {})
    assert pd.read_excel("regret.xlsx")["order_quantity"][1] == 156  # 13 packs of 12


def test_the_guides_tables_are_true():
    def listed(start):
        line = next(line for line in GUIDE.splitlines() if line.startswith(f"| {start} |"))
        return re.findall("`(.*?)`", line)

    assert all(f" {limit:,} {unit}" in GUIDE for unit, limit in limits.LIMITS.items())
    assert all(f"| `{option.opts[0]}" in GUIDE for option in main.commands["solve"].params[2:])
    assert set(listed("`--criterion NAME`")[1:]) == set(CRITERIA)
    for name in catalogue.MODELS:
        assert listed(f"`{name}`")[1:] == catalogue.decisions(catalogue.find_model(name))
    for text in listed("Numbers"):
        name = "holding_rate" if "%" in text else "unit_cost"
        cells = {"demand": 1, "order_cost": 0.5, "unit_cost": 1, "holding_rate": 1, name: [text]}
        lot = fi.solve_sheet("eoq", pd.DataFrame(cells))["order_quantity"].item()
        assert lot**-2 == pytest.approx(0.18 if "%" in text else 1300.5)
