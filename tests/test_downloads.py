"""The site's downloads: how they are made, and that each check of them can fail."""

import base64
import io
import json
import runpy
import tarfile
import zipfile
from unittest import mock

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest
from check_downloads import download_faults
from downloads import add_downloads
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure
from support import ROOT

from fuzzyinv.papers.table_latex import table_latex
from fuzzyinv.report.files import NOTE, noted_svg
from fuzzyinv.report.page import Page

COMMAND = "papermill a.ipynb a-rerun.ipynb -p demand 8"
INSTALL = """<section id="install"><a href="../downloads/f-1.whl" download>Wheel</a>
    <a href="../downloads/f-1.tar.gz" download>Source</a> pip install ./f-1.whl</section>"""
PACKED = ("fuzzyinv/__init__.py", "fuzzyinv/notebooks/a.ipynb")


@pytest.fixture(scope="module")
def published():
    """A notebook with two tables of one name and a figure, and its files."""
    outputs = []

    def record(content, metadata, raw):
        data = {k: base64.b64encode(v).decode() if "png" in k else v for k, v in content.items()}
        outputs.append({"data": data, "metadata": metadata or {}})

    with mock.patch("fuzzyinv.report.page.display", record), plt.rc_context():
        page = Page()
        values = pd.DataFrame({"cost": [1234.567, -0.25], "q_R": [7.0, "no value"]}, ["x", "y"])
        page.table("costs", values, "Table 2. R&D, 5% off.")
        page.table("costs", values, "Table 2. Again.")
        page.figure(plt.figure(figsize=(2, 1)), "A caption.")
    cells = [
        {"cell_type": "markdown", "source": "# A\n\nText.", "metadata": {}},
        {"cell_type": "code", "id": "c", "outputs": outputs, "metadata": {"tags": ["parameters"]}},
    ]
    notebook = {"cells": cells}
    return notebook, add_downloads("a", notebook)


def faults(folder, published, name="", old=b"", new=b"", packed=PACKED):
    """Lay the notebook out as the book does, change one file, and check the site."""
    notebook, files = published
    site = {f"downloads/{name}": content for name, content in files.items()}
    body = ""
    for output in notebook["cells"][1]["outputs"]:
        body += output["data"].get("text/html") or output["data"].get("text/markdown", "")
        if picture := output["data"].get("image/png"):
            body += '<img src="../shown.png" alt="A curve">'
            site["shown.png"] = base64.b64decode(picture)
    site["notebooks/a.html"] = (
        f'<article>{notebook["cells"][0]["source"]}<div class="cell_output">{body}</div>'
        f'<section id="rerun-it"><div class="highlight-bash">{COMMAND}</div></section></article>'
    ).encode()
    site["_sources/notebooks/a.ipynb"] = json.dumps(notebook).encode()
    site["book/package.html"] = INSTALL.encode()
    if name:
        assert old in site[name]
        site[name] = None if new is None else site[name].replace(old, new)
    for path, content in site.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        if content is not None:
            (folder / path).write_bytes(content)
    with (
        zipfile.ZipFile(folder / "downloads/f-1.whl", "w") as wheel,
        tarfile.open(folder / "downloads/f-1.tar.gz", "w:gz") as source,
    ):
        for member in packed:
            wheel.writestr(member, "")
            source.addfile(tarfile.TarInfo(member), io.BytesIO())
    return list(download_faults(folder))


def test_each_table_and_figure_gets_two_files_under_its_number(published):
    notebook, files = published
    assert list(files) == [
        *("a-table-2.csv", "a-table-2.tex", "a-table-2-2.csv", "a-table-2-2.tex"),
        *("a-figure-1.png", "a-figure-1.svg"),
    ]
    assert files["a-table-2.csv"].decode("utf-8-sig") == "row,cost,q_R\nx,1234.567,7.0\ny,-0.25,\n"
    latex = files["a-table-2.tex"].decode()
    assert r"\caption{R\&D, 5\% off.}" in latex
    assert r"q\textsubscript{R}" in latex
    assert r"x & $1234.567$ & $7$ \\" in latex
    caption, links = (o["data"]["text/markdown"] for o in notebook["cells"][1]["outputs"][-2:])
    assert ("A caption" in caption, "a-figure-1.svg" in links) == (True, True)


def test_a_papers_latex_lists_the_cells_that_do_not_match():
    text = (
        "row,Q,Q_printed,Q_verdict,Q_as_computed\na,1.25,1.2,match,1.25\nb,3.5,7.0,explained,7.01"
    )
    note = {"name": "4", "title": "Table 4. Lots.", "csv": text, "headings": ["row", "Q"]}
    table, cells = table_latex("kaur", "t", note).split(r"\begin{table}")[1:]
    assert "Kaur's Table 4, by its equations" in table
    assert r"b & Q & 7.0 & 3.500 & 7.010 & explained \\" in cells
    assert "1.2" not in cells


def test_a_plain_dataframe_or_figure_gets_its_files_too():
    shell = mock.Mock(display_formatter=DisplayFormatter())
    with mock.patch("IPython.core.getipython.get_ipython", return_value=shell):
        runpy.run_path(str(ROOT / "scripts" / "note_outputs.py"))
    table = pd.DataFrame({"W": [20], "case": "ours", "cost": 1.5}).set_index(["W", "case"])
    _, metadata = shell.display_formatter.format(table)
    assert metadata[NOTE]["csv"] == '"W, case",cost\n"20, ours",1.5\n'
    assert r"20, ours & $1.5$ \\" in table_latex("a", "t", metadata[NOTE])
    _, metadata = shell.display_formatter.format(Figure())
    assert noted_svg(metadata[NOTE]).endswith(b"</svg>\n")


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_every_stored_table_and_figure_carries_its_files(path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", ())]
    for output in (output for output in outputs if "data" in output):
        # A solution's own display is a list of values, which has no headings and needs no file.
        is_exhibit = "image/png" in output.data or "<thead" in output.data.get("text/html", "")
        assert (NOTE in output.metadata) == is_exhibit, "refresh the notebook"


def test_sound_downloads_have_no_fault(tmp_path, published):
    assert faults(tmp_path, published) == []


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("downloads/a-table-2.tex", b"", None, "a table lacks its .csv or .tex"),
        ("downloads/a-figure-1.svg", b"", None, "a figure lacks its .png or .svg"),
        ("notebooks/a.html", b'<p class="downloads">Download this fig', b"<p>", "a figure lacks"),
        ("notebooks/a.html", b"1,234.57", b"1,234.58", "the CSV lacks the 1234.58 of row x"),
        ("downloads/a-table-2.csv", b"1234.567,7.0", b"7.0,1234.567", "the CSV lacks the 7 of"),
        ("downloads/a-table-2.csv", b"y,-0.25,\n", b"", "the CSV lacks rows"),
        ("downloads/a-table-2.csv", b"-0.25,", b"-0.25,no value", "text for a missing number"),
        ("downloads/a-table-2.tex", b"1234.567", b"1234.765", "the LaTeX lacks 1234.567"),
        ("downloads/a-figure-1.png", b"IEND", b"DNEI", "not the picture on the page"),
        ("downloads/a-figure-1.svg", b"</svg>", b"", "cannot be read"),
        ("downloads/a-figure-1.svg", b'viewBox="0 0 144', b'viewBox="0 0 72', "another shape"),
        ("notebooks/a.html", b"Download this notebook", b".ipynb", "no labelled link"),
        ("notebooks/a.html", b"papermill a.", b"papermill notebooks/a.", "no single command"),
        ("notebooks/a.html", b"a-rerun.ipynb", b"a.ipynb", "no single command"),
        ("notebooks/a.html", b"demand 8", f"demand 8\n{COMMAND}".encode(), "no single command"),
        ("book/package.html", b"f-1.tar", b"f-2.tar", "no source archive"),
        ("book/package.html", b"./f-1.whl", b".", "no command installs the wheel"),
    ],
)
def test_a_doctored_download_has_its_fault_named(tmp_path, published, name, old, new, fault):
    assert fault in "\n".join(faults(tmp_path, published, name, old, new))


def test_a_name_of_digits_and_letters_is_not_readable(tmp_path, published):
    notebook, files = published
    files = {name.replace("figure-1", "figure-9f86d081"): files[name] for name in files}
    found = faults(
        tmp_path, (notebook, files), "notebooks/a.html", b"figure-1.", b"figure-9f86d081."
    )
    assert found == ["notebooks/a.html: a-figure-9f86d081 is no readable name"]


@pytest.mark.parametrize(
    ("packed", "fault"),
    [(PACKED[:1], "lacks /notebooks/a.ipynb"), ([*PACKED, "x/.ipynb_checkpoints/a"], "ships x/")],
)
def test_an_archive_must_be_whole_and_clean(tmp_path, published, packed, fault):
    found = faults(tmp_path, published, packed=packed)
    assert [fault in each for each in found] == [True, True]
