"""Run a notebook under papermill as a user would, or quickly in this process."""

import re
import subprocess
import sys
from itertools import pairwise
from unittest import mock

import nbformat
from matplotlib.figure import Figure
from support import ROOT


def papermill(folder, *arguments):
    command = [sys.executable, "-m", "papermill", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def run_quickly(paper, **parameters):
    """Run a notebook without a kernel or pixels; return its variables and the text it shows."""
    injected = "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in parameters.items())
    variables, shown = {"In": [injected]}, []
    with (
        mock.patch("fuzzyinv.report.page._show", lambda content, *_: shown.append(content)),
        mock.patch.object(Figure, "savefig"),
    ):
        for cell in nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
            if "parameters" in cell.metadata.get("tags", []):
                exec(injected, variables)
    text = _text(shown)
    assert "No value:</b> </p>" not in text, "a table has an empty cell, and gives no reason"
    return variables, text


def work_not_shown(paper):
    """What a chapter lacks: code under an equation, or a cell of each table worked in the open."""
    cells = nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells
    faults, tables, worked = [], 0, 0
    for cell, following in pairwise(cells):
        is_open = not {"hide-input", "remove-input"} & set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            last = cell.source.rstrip().endswith("$$")
            if "$$" in cell.source and not (last and "chapter.source(" in following.source):
                faults.append(f"{cell.id}: no code directly under an equation")
            if any(r"\tag" in maths and r"\\" in maths for maths in cell.source.split("$$")[1::2]):
                faults.append(rf"{cell.id}: the book cannot number an equation with \\; use \cr")
            continue
        tables += "chapter.paper_table(" in cell.source
        worked += "chapter.beside_printed(" in cell.source and is_open
        if "Our table has other values" in str(cell.outputs):
            faults.append(f"{cell.id}: the open cell differs from the table")
    if worked < tables:
        faults.append(f"{worked} cells are worked in the open, for {tables} tables")
    return faults


def readable_text(path):
    """All prose, code and output, less the parameters, images, style sheets and shown source."""
    parts = []
    for cell in nbformat.read(path, 4).cells:
        if "parameters" not in cell.metadata.get("tags", []):
            parts.append({"text": cell.source})
            parts += [output.get("data", {}) for output in cell.get("outputs", [])]
    return _text(parts)


def long_numbers(text):
    return set(re.findall(r"\d[\d,]{2,}\.\d+|\d+,\d{3}|\d\.\d{4,}", text))


def _text(bundles):
    parts = [v for bundle in bundles for k, v in bundle.items() if k.startswith("text")]
    return re.sub("<style>.*?</style>|```python.*?```", "", "\n".join(parts), flags=re.DOTALL)
