"""The two guides that write a paper. nbval runs their own checks; this is what it cannot see."""

import ast
import re
import shutil
import subprocess
from unittest import mock

import nbformat
import pytest
from support import ROOT

import fuzzyinv as fi


def cells(name):
    return {cell.id: cell for cell in nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells}


@pytest.mark.parametrize("name", ["next_paper", "field_methods"])
def test_all_code_is_in_view_and_uses_public_names(name):
    code = [cell for cell in cells(name).values() if cell.cell_type == "code"]
    assert [cell.id for cell in code if cell.metadata.get("tags")] == []
    source = "\n".join(cell.source for cell in code)
    assert re.findall(r".*fuzzyinv.*", source) == ["import fuzzyinv as fi"]
    assert set(re.findall(r"\bfi\.(\w+)", source)) <= set(fi.__all__)
    names = [node.attr for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Attribute)]
    assert [name for name in names if name.startswith("_")] == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_the_manuscript_compiles_when_saved_as_the_guide_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    guide, variables = cells("next_paper"), {}
    exec(guide["shop"].source, variables)

    class Quick(variables["Shop"]):  # the guide's own model takes ten times as long
        impatience: fi.Value = 0
        credit: fi.Value = 0

    variables.update(OnCredit=Quick, plt=mock.Mock(), show=repr)
    for name in "fuzzy", "symbols", "criteria", "optimality", "sensitivity", "spreads", "surface":
        exec(guide[name].source, variables)
    exec(guide["latex"].source, variables)
    (saving,) = re.findall(r"```python\n(.*?)```", guide["latex-then-1"].source, re.DOTALL)
    exec(saving, variables)

    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper"]
    subprocess.run(command, capture_output=True, check=True)
    assert "Overfull" not in (tmp_path / "paper.log").read_text("utf-8", errors="replace")
    assert (tmp_path / "paper.aux").read_text("utf-8").count("{table}") == 5
