"""What a rerun leaves in its folder, and how its parameters reach it."""

import json
import os
import subprocess
import sys
from unittest import mock

import pandas as pd
import pytest
from notebook_support import run_quickly
from support import MITTAL

import fuzzyinv as fi
from fuzzyinv.cli import main
from fuzzyinv.papers.parameters import read_parameters
from fuzzyinv.papers.results import with_solution, write_results

DEFAULTS = MITTAL | {"fuzzy_demand": None, "output_dir": None}
REPRODUCE = sys.modules["fuzzyinv.cli.reproduce"]


def run(*names):
    return with_solution({name: name.encode() for name in names}, {"cost": 1})


def listing(folder):
    return {path.name for path in folder.iterdir()}


def test_a_rerun_removes_only_what_we_wrote_and_nobody_changed(tmp_path):
    assert write_results(tmp_path, run("table_1.csv", "table_3.csv", "figure_2.png")) == []
    for name in ("figure_2.png", "table_mine.csv", "notes.txt"):
        (tmp_path / name).write_text("mine")
    (note,) = write_results(tmp_path, run("table_1.csv"))
    kept = {"figure_2.png", "table_mine.csv", "notes.txt"}
    assert listing(tmp_path) == {"table_1.csv", "solution.json", *kept}
    assert note.endswith(": figure_2.png, table_mine.csv.")


@pytest.mark.parametrize("earlier", ['{"cost": 1}', "", "[1]", '{"files": 3}', '{"files": "ab"}'])
def test_a_folder_with_no_list_of_its_files_loses_none(tmp_path, earlier):
    (tmp_path / "solution.json").write_text(earlier)
    (tmp_path / "table_3.csv").write_text("table_3.csv")
    (note,) = write_results(tmp_path, run("table_1.csv"))
    assert "table_3.csv" in listing(tmp_path)
    assert "table_3.csv" in note


def test_a_failed_write_removes_nothing(tmp_path, fill_the_disk):
    write_results(tmp_path, run("table_3.csv"))
    before = (tmp_path / "solution.json").read_bytes()
    fill_the_disk()
    with pytest.raises(OSError, match="No space"):
        write_results(tmp_path, run("table_1.csv"))
    assert listing(tmp_path) == {"table_3.csv", "solution.json"}
    assert (tmp_path / "solution.json").read_bytes() == before


def test_a_private_result_stays_private(tmp_path):
    write_results(tmp_path, run("table_1.csv"))
    (tmp_path / "table_1.csv").chmod(0o600)
    mode = (tmp_path / "table_1.csv").stat().st_mode
    write_results(tmp_path, run("table_1.csv"))
    assert (tmp_path / "table_1.csv").stat().st_mode == mode


def test_one_buyer_leaves_no_table_of_two_and_no_text_among_numbers(tmp_path):
    write_results(tmp_path, run("table_3.csv"))
    run_quickly("tu", demand=[800], output_dir=str(tmp_path))
    listed = json.loads((tmp_path / "solution.json").read_text())["files"]
    assert listing(tmp_path) == {"solution.json", *listed}
    assert "table_3.csv" not in listed


def test_a_cell_with_no_value_is_empty(tmp_path):
    _, shown = run_quickly("mittal", retailer_unit_cost=50, output_dir=str(tmp_path))
    assert "no value</td>" in shown
    table = pd.read_csv(tmp_path / "table_corrected.csv", index_col="row")
    assert set(table.dtypes.map(str)) == {"float64"}
    assert table.isna().any(axis=None)


def test_reproduce_replaces_an_earlier_run(tmp_path):
    def pretend(parameters, scratch):
        write_results(scratch / "tu", run("table_1.csv"))
        yield "tu", True

    write_results(tmp_path / "tu", run("table_1.csv", "table_3.csv"))
    (tmp_path / "tu" / "notes.txt").write_text("mine")
    with mock.patch.object(REPRODUCE, "_run", pretend):
        main(["reproduce", "tu", "--out", str(tmp_path)], standalone_mode=False)
    assert listing(tmp_path / "tu") == {"table_1.csv", "solution.json", "notes.txt"}


def test_on_windows_a_list_is_no_pattern_of_file_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "2").mkdir()
    words = ["fuzzyinv", "reproduce", "tu", "--out", "runs", "-p", "demand", "[250, 500]"]
    monkeypatch.setattr(sys, "argv", words)
    monkeypatch.setattr("click.core.os", mock.Mock(wraps=os, environ=os.environ))
    monkeypatch.setattr("click.core.os.name", "nt")
    with mock.patch.object(REPRODUCE, "_run") as runs:
        main(standalone_mode=False)
    assert runs.call_args.args[0] == {"tu": [("demand", "[250, 500]")]}


def parameters(**given):
    cell = "# Parameters\n" + "".join(f"{name} = {value!r}\n" for name, value in given.items())
    return read_parameters("mittal", fi.TwoEchelon, DEFAULTS | given | {"In": [cell]}, "example")


def test_papermill_may_inject_its_paths():
    assert parameters(PAPERMILL_INPUT_PATH="a.ipynb", PAPERMILL_OUTPUT_PATH="b.ipynb").is_example


def test_a_folder_that_papermill_reads_as_a_number_keeps_its_name():
    # The outer process stands for papermill, and the inner one for its kernel.
    kernel = (
        "import fuzzyinv as fi; from fuzzyinv.papers.parameters import read_parameters; "
        f"given = {DEFAULTS} | dict(output_dir=int('2027_01')); "
        "print(read_parameters('mittal', fi.TwoEchelon, given, 'example').output_dir)"
    )
    outer = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {kernel!r}])"
    command = [sys.executable, "-c", outer, "-p", "output_dir", "2027_01"]
    assert subprocess.check_output(command, text=True) == "2027_01\n"


def test_a_number_of_unknown_spelling_names_its_folder_and_says_how_to_do_better():
    read = parameters(output_dir=202701)
    assert read.output_dir.name == "202701"
    assert "-r output_dir" in read.notes[0]
    with pytest.raises(fi.InputError, match="-r output_dir"):
        parameters(output_dir=1.10)
