"""What nbval cannot see in the primer and the guides: curves, commands and claims in words."""

import ast
import importlib
import inspect
import json
import re
import shlex
import subprocess
import sys
from unittest import mock

import nbformat
import numpy as np
import pytest
from click.testing import CliRunner
from papermill.cli import papermill
from support import ROOT

import fuzzyinv as fi
import fuzzyinv.papers
from fuzzyinv.cli import main
from fuzzyinv.papers import registry
from fuzzyinv.papers.parameters import read_parameters
from fuzzyinv.report.page import Page

NOTEBOOKS = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))
NOT_GUIDES = {"does_fuzziness_pay": "studies", "primer": None, "errata": None}  # and their code
ADD_A_PAPER = (ROOT / "book" / "add_a_paper.md").read_text(encoding="utf-8")


def cells(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells


def prose(name):
    return "\n".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")


def commands(text, program):
    lines = "".join(re.findall(r"```bash\n(.*?)```", text, re.DOTALL)).splitlines()
    return [words[1:] for words in map(shlex.split, lines) if words[0] == program]


def run(name, only=None):
    """Run a notebook's cells, or `only` some; return its variables, and its figures by cell."""
    variables, figures = {}, {}
    with mock.patch.object(Page, "figure") as draw, mock.patch("fuzzyinv.report.page._show"):
        for cell in cells(name):
            if cell.cell_type == "code" and (only is None or cell.id in only):
                exec(cell.source, variables)
                if draw.called:
                    figures[cell.id] = draw.call_args.args[0]
                    draw.reset_mock()
    return variables, figures


@pytest.fixture(scope="module")
def primer():
    return run("primer")[1]


def test_the_primer_carries_a_cut_through_the_cost(primer):
    left, right = primer["extension-figure"].axes
    assert left.lines[1].get_xdata() == pytest.approx([700, 1700])
    assert right.lines[-1].get_ydata() == pytest.approx([700 / 4 + 400, 1700 / 4 + 400])


def test_the_primer_draws_the_defuzzifiers_of_its_formulas(primer):
    lines = primer["defuzzifiers-figure"].axes[0].collections
    drawn = [line.get_segments()[0][0, 0] for line in lines]
    assert drawn == pytest.approx([(400 + k * 1000 + 2400) / (k + 2) for k in (4, 2, 1)])


def test_the_primers_product_has_the_triangles_corners_and_lies_to_its_left(primer):
    product, triangle = primer["vertices-figure"].axes[0].lines
    gap, level = triangle.get_xdata() - product.get_xdata(), product.get_ydata()
    spreads = np.where(product.get_xdata() < 50, 600 * 30, 1400 * 60) / 1000
    assert gap == pytest.approx(spreads * level * (1 - level), abs=1e-9)


def test_only_the_primers_wrong_cost_goes_below_the_eoq(primer):
    whole, by_terms = (line.get_xdata() for line in primer["repeated-figure"].axes[0].lines)
    assert whole.min() == pytest.approx((2 * 1000 * 50 * 4) ** 0.5)
    assert by_terms.min() == pytest.approx(50_000 / 260 + 2 * 100)


def test_the_primers_regrets_are_as_its_caption_says(primer):
    minimax, usual, cautious = (line.get_ydata() for line in primer["regret-figure"].axes[0].lines)
    ratio = (2400 / 400) ** 0.25
    assert minimax[[0, -1]] == pytest.approx(100 * ((ratio + 1 / ratio) / 2 - 1), rel=1e-4)
    assert cautious[0] > usual[0] > minimax[0]
    assert all(0 <= curve.min() < 0.01 for curve in (minimax, usual, cautious))


@pytest.fixture(scope="module")
def one_season():
    return run("own_model", only={"model"})[0]["OneSeason"]


def test_pythons_own_max_gets_the_quoted_message(one_season):
    class Scalar(one_season):
        def cost(self, policy, x):
            return max(policy["stock"], x.demand)

    quoted = re.search(r'says that the cost "(.*?)"', prose("own_model"))[1]
    with pytest.raises(fi.InputError, match=quoted):
        Scalar(demand=100, leftover_cost=1, shortage_cost=9).solve()


def test_the_papermill_commands_set_what_they_say(monkeypatch):
    # The notebook itself makes real runs. Here each command goes as far as the checked inputs.
    monkeypatch.chdir(ROOT / "notebooks")
    *runs, listing = commands(prose("rerun"), "papermill")
    assert "fuzzy_demand: list" in CliRunner().invoke(papermill, listing).output
    used = []
    for words in runs:
        with mock.patch("papermill.cli.execute_notebook") as execute:
            assert CliRunner().invoke(papermill, words).exit_code == 0
        given = execute.call_args.kwargs
        code = [c for c in nbformat.read(given["input_path"], 4).cells if c.cell_type == "code"]
        injected = "# Parameters\n" + "".join(
            f"{name} = {json.dumps(value)}\n" for name, value in given["parameters"].items()
        )
        variables = {"In": [injected]}
        with mock.patch("fuzzyinv.report.page._show"):
            exec("\n".join([code[0].source, injected, code[1].source]), variables)
        used.append(variables["chapter"].polygons["demand"])
    assert used == [(2400, 8000, 18400), (4000, 6000, 9000)]


def test_the_reproduce_command_asks_for_every_paper(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (words,) = commands(prose("rerun"), "fuzzyinv")
    with mock.patch.object(importlib.import_module("fuzzyinv.cli.reproduce"), "_run") as runs:
        result = CliRunner().invoke(main, words)
    assert result.exit_code == 0, result.output
    assert set(runs.call_args.args[0]) == set(registry.names())


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_imports_only_its_small_surface(name):
    own = NOT_GUIDES | {paper: paper for paper in registry.names()}
    allowed = {"fuzzyinv": fi.__all__, "fuzzyinv.papers": ["check_parameters"]}
    if name in own:
        allowed["fuzzyinv.papers"] = [*fuzzyinv.papers.__all__, own[name]]
    code = "\n".join(cell.source for cell in cells(name) if cell.cell_type == "code")
    if own.get(name):
        package = importlib.import_module(f"fuzzyinv.papers.{own[name]}")
        allowed[package.__name__] = [*package.__all__, "figures"]
        assert set(re.findall(rf"(?<![\w.]){own[name]}\.(\w+)", code)) <= set(package.__all__)
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("fuzzyinv.") for alias in node.names)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fuzzyinv"):
            assert {alias.name for alias in node.names} <= set(allowed.get(node.module, ()))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_download_says_how_to_run_it_and_has_no_dead_link(name):
    assert "pip install" in cells(name)[0].source
    outputs = [output.get("data", {}) for cell in cells(name) for output in cell.get("outputs", ())]
    shown = [data.get("text/markdown", data.get("text/html", "")) for data in outputs]
    text = re.sub("```.*?```", "", "\n".join([prose(name), *shown]), flags=re.DOTALL)
    anchors = {heading.replace(" ", "-") for heading in re.findall("^#+ (.+)", text, re.MULTILINE)}
    anchors |= set(re.findall(r'id="(.+?)"', text))
    targets = set(re.findall(r'(?:\]\(|href=")([^)"]+)', text))
    assert {to for to in targets if not to.startswith("http")} <= {f"#{a}" for a in anchors}


@pytest.mark.parametrize("name", sorted(set(NOTEBOOKS) - {*registry.names(), *NOT_GUIDES}))
def test_a_guides_visible_code_needs_no_hidden_name(name):
    visible = [
        cell.source
        for cell in cells(name)
        if cell.cell_type == "code" and "jupyter" not in cell.metadata  # which folds it
    ]
    command = [sys.executable, "-m", "ruff", "check", "--select", "F821", "-"]
    code = "\n".join(visible)
    run = subprocess.run(command, input=code, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 0, run.stdout


def test_add_a_paper_names_real_commands():
    listing = subprocess.check_output([sys.executable, ROOT / "run", "--help"], text=True)
    named = [command for (command,) in commands(ADD_A_PAPER, "./run")]
    assert named
    assert set(named) <= set(re.search(r"\{(.*?)\}", listing)[1].split(","))


def test_add_a_paper_describes_a_real_papers_files():
    text = ADD_A_PAPER.replace("NAME", "gajalakshmi").replace("MODEL", "vendor_buyer")
    paths = re.findall(r"`((?:\w+/)+[\w.]*|\w+\.yml)`", text)
    assert len(paths) > 15
    assert [path for path in paths if not (ROOT / path).exists()] == []
    headings = re.findall(r"`(data/\S+)` \(`(\S+)`\)", text)
    assert len(headings) == 3
    for path, columns in headings:
        assert (ROOT / path).read_text(encoding="utf-8").splitlines()[0] == columns
    steps = text.partition("## 3. ")[0]
    first_column = " ".join(re.findall(r"^\| (`.+?`) \|", steps, re.MULTILINE))
    assert set(re.findall(r"\w+", first_column)) == set(vars(registry.load("gajalakshmi")))


def test_the_page_on_hooks_lists_every_one():
    page = (ROOT / "book" / "exact_optimum.md").read_text(encoding="utf-8")
    source = inspect.getsource(fi.Model).partition("# The hooks below")[2]
    hooks = re.findall(r"^    (?:def )?(_\w+)", source, re.MULTILINE)
    assert hooks
    assert sorted(re.findall(r"^\| `(_\w+)` \|", page, re.MULTILINE)) == sorted(hooks)


@pytest.mark.parametrize("paper", registry.names())
def test_a_chapters_one_command_works_beside_its_notebook(paper, monkeypatch):
    monkeypatch.chdir(ROOT / "notebooks")
    (words,) = commands(prose(paper), "papermill")
    with mock.patch("papermill.cli.execute_notebook") as execute:
        assert CliRunner().invoke(papermill, words).exit_code == 0
    given = execute.call_args.kwargs
    assert given["input_path"] == f"{paper}.ipynb" != given["output_path"]
    variables = {
        "In": ["# Parameters\n" + "".join(f"{name} = 0\n" for name in given["parameters"])]
    }
    exec(next(cell.source for cell in cells(paper) if cell.cell_type == "code"), variables)
    record = registry.load(paper)
    read = read_parameters(paper, record.model, variables | given["parameters"], record.case)
    assert (read.is_example, read.output_dir.name) == (False, f"{paper}-rerun")
