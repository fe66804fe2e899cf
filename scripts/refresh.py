"""Rebuild a notebook from its MyST text file, so that its outputs depend on nothing but the code.

Give either file of the pair: ``python scripts/refresh.py notebooks/mittal.md``.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbclient
from myst_parser.mdit_to_docutils.base import default_slugify

from fuzzyinv.report.notebook import without_book_links

_TEXT_HEADER = "kernelspec,jupytext,-jupytext.text_representation.jupytext_version"
_HOW_TO_RUN = """\
> **To run this notebook,** you need Python 3.11 or later and the package `fuzzyinv`, which is not \
on PyPI. Get its wheel from the book's page *Using the package*, into this folder, and then:
>
> `pip install jupyterlab fuzzyinv-*.whl`, and `jupyter lab`. \
On Windows, spell out the wheel's name.
>
> Then, or at once if `./run lab` opened it, choose *Run All Cells* from the menu *Run*. \
Folded code opens with a click."""


def refresh(path: Path) -> None:
    """Format the text file's code, and run it. If a cell fails, the ipynb stays as it was."""
    text, stored = path.with_suffix(".md"), path.with_suffix(".ipynb")
    _refuse_to_lose_edits(text, stored)
    notebook = _formatted(jupytext.read(text, fmt="md:myst"), stored)
    notebook.metadata.jupytext = {"notebook_metadata_filter": _TEXT_HEADER}
    _write(text, jupytext.writes(notebook, "md:myst"))

    _name_cells(notebook)
    _make_standalone(notebook)
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).resolve().with_name("note_outputs.py"))
    # papermill would stamp times and paths into the file.
    nbclient.execute(notebook, kernel_name="python3", record_timing=False, coalesce_streams=True)
    language = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec, "language_info": language}
    _write(stored, jupytext.writes(notebook, "ipynb") + "\n")


def in_step(text: Path, stored: Path) -> bool:
    """Say whether the two files have the same cells, outputs aside."""
    expected = jupytext.read(text)
    _make_standalone(expected)
    first, second = (
        [(cell.cell_type, cell.source, cell.metadata) for cell in notebook.cells]
        for notebook in (expected, jupytext.read(stored))
    )
    return first == second


def _refuse_to_lose_edits(text: Path, stored: Path) -> None:
    copy = f"jupytext --to md:myst {stored}"
    if not text.exists():
        sys.exit(f"There is no {text}. To make it from a notebook, run: {copy}")
    is_newer = stored.exists() and stored.stat().st_mtime > text.stat().st_mtime
    if is_newer and not in_step(text, stored):
        sys.exit(
            f"{stored} is newer than {text}, and their cells differ. "
            f"To keep its cells, run: {copy}\nTo keep those of the text file, delete {stored}."
        )


def _formatted(notebook: Any, stored: Path) -> Any:
    """Format the code here, since ruff reads only the ipynb, and would put the pair out of step."""
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(stored)]
    source = jupytext.writes(notebook, "ipynb")
    run = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=False)
    if run.returncode:
        sys.exit(run.stderr)
    return jupytext.reads(run.stdout, "ipynb")


def _make_standalone(notebook: Any) -> None:
    """Fit a notebook for JupyterLab, away from the book. ``book_links.py`` undoes this."""
    cells = [cell for cell in notebook.cells if cell.source != _HOW_TO_RUN]
    prose = [cell for cell in cells if cell.cell_type == "markdown"]
    headings = re.findall(r"^#+ (.+)", "\n".join(cell.source for cell in prose), re.MULTILINE)
    for cell in prose:
        cell.source = without_book_links(cell.source)
        for heading in headings:  # JupyterLab's anchors keep their capitals
            anchor = heading.replace(" ", "-")
            cell.source = cell.source.replace(f"](#{default_slugify(heading)})", f"](#{anchor})")
    for cell in cells:
        tags = set(cell.metadata.get("tags", ()))
        if tags & {"hide-input", "remove-input"} and "parameters" not in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
    opening = jupytext.reads(_HOW_TO_RUN, "md").cells[0]
    opening.id = "how-to-run"
    notebook.cells = [opening, *cells]


def _name_cells(notebook: Any) -> None:
    """Take each cell's id from its name or the one before, or it would be a new one every time."""
    name, since = "start", 0
    for cell in notebook.cells:
        name, since = (cell.metadata.name, 0) if "name" in cell.metadata else (name, since + 1)
        cell.id = f"{name}-then-{since}" if since else name


def _write(path: Path, content: str) -> None:
    draft = path.with_suffix(".part")
    draft.write_text(content, encoding="utf-8", newline="\n")
    draft.replace(path)


if __name__ == "__main__":
    refresh(Path(sys.argv[1]))
