"""Publish each notebook's tables and figures as files, with links beneath them.

The files come from the notes in the outputs' metadata; see ``fuzzyinv/report/files.py``.
"""

import base64
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from answers import repository
from sphinx.application import Sphinx

from fuzzyinv.papers.table_latex import table_latex
from fuzzyinv.report.files import NOTE, noted_svg

FOLDER = "downloads"
FORMATS = {"csv": "CSV", "tex": "LaTeX", "png": "PNG", "svg": "SVG"}
UNSEEN = {"remove-cell", "remove-output"}


def add_downloads(page: str, notebook: dict[str, Any]) -> dict[str, bytes]:
    """Put the links into a page's notebook, and return the files that they lead to."""
    files: dict[str, bytes] = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code" and UNSEEN.isdisjoint(cell["metadata"].get("tags", ())):
            cell["outputs"] = list(_with_links(page, cell, files))

    first = notebook["cells"][0]
    title, _, rest = "".join(first["source"]).partition("\n")
    first["source"] = f'{title}\n\n<p class="downloads">{_ways_to_run(page)}</p>\n\n{rest}'
    return files


def _ways_to_run(page: str) -> str:
    path = f"notebooks/{page}.ipynb"
    ways = [
        f'<a href="../_sources/{path}" download>Download this notebook</a> ({page}.ipynb)',
        '<a href="../book/package.html#open-a-notebook">How to open it</a>',
    ]
    if found := repository():
        ways.append(f'<a href="{found.binder(path)}" rel="nofollow">Run it on Binder</a>')
    return " · ".join(ways)


def _with_links(page: str, cell: Mapping[str, Any], files: dict[str, bytes]) -> Iterator[object]:
    """Yield a cell's outputs, with links after each table and after each figure's caption."""
    waiting: list[object] = []
    for output in cell["outputs"]:
        if not "".join(output.get("data", {}).get("text/markdown", "")).startswith("**Figure "):
            yield from waiting
            waiting = []
        yield output
        if note := output.get("metadata", {}).get(NOTE):
            kind = "table" if "csv" in note else "figure"
            stem = _unused(f"{page}-{kind}-{_name(note, cell)}", files)
            contents = _contents(page, stem, note, output["data"])
            files |= {f"{stem}.{suffix}": content for suffix, content in contents.items()}
            waiting = [_links(kind, stem, list(contents), _columns(note))]
    yield from waiting


def _name(note: Mapping[str, str], cell: Mapping[str, Any]) -> str:
    """Name a table or figure by its number on the page, or else as its notebook does."""
    number = re.match(r"Table (\w+)\. ", note.get("title", ""))
    name = number[1] if number else note["name"] or cell["id"].removesuffix("-figure")
    return re.sub(r"[^A-Za-z\d]+", "-", name)


def _unused(stem: str, files: Mapping[str, bytes]) -> str:
    taken = {Path(name).stem for name in files}
    candidates = (stem, *(f"{stem}-{count}" for count in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _contents(
    page: str, stem: str, note: Mapping[str, str], shown: Mapping[str, Any]
) -> dict[str, bytes]:
    if "svg" in note:
        return {"png": base64.b64decode("".join(shown["image/png"])), "svg": noted_svg(note)}
    latex = table_latex(page, stem, note)
    # Excel needs the mark at the start to read Greek letters.
    return {"csv": note["csv"].encode("utf-8-sig"), "tex": latex.encode()}


def _columns(note: Mapping[str, str]) -> str:
    """Say which reading each column of a judged table's CSV holds."""
    if "_as_computed" not in note.get("csv", "").partition("\n")[0]:
        return ""
    reread = f"`_reread` the same at {note['reread']}, " if "reread" in note else ""
    return re.sub(
        "`(.*?)`",
        r"<code>\1</code>",
        f". In the CSV a plain column is the value by its equations, {reread}`_printed` is as "
        "printed, and `_as_computed` is with the slips.",
    )


def _links(kind: str, stem: str, suffixes: list[str], remark: str) -> dict[str, object]:
    links = " or ".join(
        f'<a href="../{FOLDER}/{stem}.{suffix}" title="{stem}.{suffix}" download>'
        f"{FORMATS[suffix]}</a>"
        for suffix in suffixes
    )
    line = f'<p class="downloads">Download this {kind} as {links}{remark}</p>'
    return {"output_type": "display_data", "metadata": {}, "data": {"text/markdown": line}}


def publish(app: Sphinx, page: str, source: list[str]) -> None:
    """Write a notebook's files into the site, as Sphinx reads it."""
    if page.startswith("notebooks/"):
        notebook = json.loads(source[0])
        (folder := app.outdir / FOLDER).mkdir(parents=True, exist_ok=True)
        for name, content in add_downloads(Path(page).name, notebook).items():
            (folder / name).write_bytes(content)
        source[0] = json.dumps(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hook."""
    app.connect("source-read", publish)
    app.add_css_file("downloads.css")
    return {"parallel_read_safe": True}
