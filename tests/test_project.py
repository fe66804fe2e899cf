"""Rules that hold for the project as a whole."""

import ast
import graphlib
import re
import runpy
import subprocess
import sys
import tomllib
from collections import Counter
from functools import partial

import pytest
from click.testing import CliRunner
from support import ROOT, paper_inputs

import fuzzyinv as fi
from fuzzyinv.cli import main
from fuzzyinv.decisions import limits
from fuzzyinv.fuzzy.extremes import MOST_TANGLED
from fuzzyinv.models.multi_buyer import fuzzy_choice, model
from fuzzyinv.papers import data, registry
from fuzzyinv.papers.record import EVIDENCE
from fuzzyinv.report.marked import MARKS

LAYERS = [
    *("folders", "saving", "checks", "progress", "reading"),
    *("search", "fuzzy", "stocks", "decisions", "models"),
    *("report", "sheets", "papers", "browser", "cli", "__main__"),
]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_importing_loads_no_library_but_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); import fuzzyinv; "
        "[getattr(fuzzyinv, name) for name in fuzzyinv.__all__ if 'sheet' not in name]; "
        "print(*{m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert set(loaded) - {"numpy"} == {"fuzzyinv"}


def imports():
    """Map each module of the package to those that it imports, for types or in a function too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "fuzzyinv").rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names} & paths.keys()
            elif isinstance(node, ast.ImportFrom) and node.module in paths:
                named = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in paths else node.module for name in named}
    return graph


def test_imports_run_one_way():
    def floor(module):
        return LAYERS.index(module.split(".")[1])

    for module, imported in imports().items():
        for other in imported - {"fuzzyinv"} if module != "fuzzyinv" else ():
            assert floor(other) <= floor(module), (module, other)


def test_no_files_import_each_other_in_a_circle():
    graph = imports()
    assert "fuzzyinv.decisions.solution" in graph["fuzzyinv.decisions.model"]
    # The package's front names every model for type checkers, but loads them on first use.
    del graph["fuzzyinv"]
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError, which names the circle


def defined(kind, floors):
    """Count the names of the classes or the functions at the top of these floors' files."""
    paths = [path for floor in floors for path in (ROOT / "fuzzyinv" / floor).rglob("*.py")]
    bodies = (ast.parse(path.read_text(encoding="utf-8")).body for path in paths)
    # A set, since a function's overloads share its name.
    names = ({node.name for node in body if isinstance(node, kind)} for body in bodies)
    return Counter(name for of_file in names for name in of_file)


def test_one_name_means_one_thing():
    assert [name for name, count in defined(ast.ClassDef, [""]).items() if count > 1] == []
    functions = defined(ast.FunctionDef, ["fuzzy", "stocks", "decisions"])
    assert [name for name, count in functions.items() if count > 1 and name[0] != "_"] == []


def test_no_model_overrides_solve_or_evaluate():
    for name in fi.__all__:
        if isinstance(kind := getattr(fi, name), type) and issubclass(kind, fi.Model):
            assert (kind.solve, kind.evaluate) == (fi.Model.solve, fi.Model.evaluate), name


def prose(name):
    return " ".join(text(name).split())


def test_the_scoreboard_and_the_pages_counts_are_the_computed_ones():
    files = runpy.run_path(str(ROOT / "scripts" / "scoreboard.py"))["files"]()
    assert files == {name: text(name) for name in files}, "run ./run refresh"
    cells = fi.audit()
    marks = Counter(re.findall(r'<use href="#(\w+)"', files["book/_static/scoreboard.svg"]))
    legend = Counter(MARKS.keys()) + Counter(explained=len(EVIDENCE) - 1)
    assert marks - legend == cells["verdict"].value_counts().to_dict()
    fitted = (cells["evidence"] == "fitted").sum()
    for page in ("README.md", "book/index.md"):
        assert f"for {fitted} of these we fitted a form or value" in prose(page)
        headline = re.search("Their results fill.*?are blank", prose(page))[0]
        total, *counts = map(int, re.findall(r"\b\d+\b(?!%| of these)", headline))
        assert total == sum(counts) == len(cells)
    assert f"these cells | {fitted} |" in text("book/method.md")


def test_the_front_pages_savings_are_the_computed_ones():
    savings = []
    for paper, kind, case in [
        ("mittal", fi.TwoEchelon, "example"),
        ("gajalakshmi", fi.VendorBuyer, "base"),
        ("tu", partial(fi.MultiBuyer, scenario="discount"), "2"),
        ("singh", fi.ThreeEchelon, "example"),
        ("kaur", fi.TwoWarehouse, "table3_assumed"),
    ]:
        fuzzy = {name: fi.Triangular(*each) for name, each in data.polygons(paper, case).items()}
        model = kind(**paper_inputs(paper, getattr(kind, "func", kind)) | fuzzy)
        savings.append(1 - model.solve().cost / model.solve("most_likely").cost)
    assert f"saves at most {max(savings):.2%} against" in prose("book/index.md")

    model = fi.VendorBuyer(**paper_inputs("gajalakshmi", fi.VendorBuyer))
    saving = 1 - model.solve().cost / model.solve(shipments=3, stockout_time=0.113).cost
    assert f"as given, saves {saving:.0%} at" in prose("book/index.md")


@pytest.mark.parametrize("paper", registry.names())
def test_each_figure_of_a_paper_is_redrawn_in_its_chapter(paper):
    captions = re.findall(r'"text/markdown": \[\s*(".*")', text(f"notebooks/{paper}.ipynb"))
    redrawn = [caption for caption in captions if "redrawn from its description" in caption]
    assert len(redrawn) == registry.load(paper).figures


def test_the_stated_limits_are_the_real_ones():
    for stated in (
        f"{limits.MOST_DECISIONS} free decisions",
        f"up to {MOST_TANGLED} fuzzy inputs together",
        f"{limits.MOST_WORK:,} items with one",
        f"{limits.MOST_REGRET_INPUTS} fuzzy inputs, and {limits.MOST_CORNERS:,} corners",
    ):
        assert stated in text("book/speed.md")
    chain = model.MOST_BUYERS, fuzzy_choice.MOST_SEARCHED_BUYERS, fuzzy_choice.MOST_REGRET_ENTRIES
    stated = "takes {:,} buyers, or {} where a criterion needs a search, and {} fuzzy entries"
    assert stated.format(*chain) in text("book/speed.md")


def test_the_readmes_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^fuzzyinv (.*?) *#", text("README.md"), re.MULTILINE)
    assert [CliRunner().invoke(main, command).exit_code for command in commands] == [0, 0, 0]
    assert "order_quantity" in fi.read_sheet("plan.xlsx")


def test_the_lock_file_pins_every_dependency_and_names_no_host():
    project = tomllib.loads(text("pyproject.toml"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    wanted = {re.match(r"[\w-]+", requirement)[0] for group in groups for requirement in group}
    assert wanted <= set(re.findall(r"^([\w-]+)==", text("requirements.lock"), re.MULTILINE))
    assert "://" not in text("requirements.lock")


def test_the_citation_has_the_packages_version():
    assert f"\nversion: {fi.__version__}\n" in text("CITATION.cff")
