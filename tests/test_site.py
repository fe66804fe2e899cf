"""The book's reference pages, the site's checks that need no browser, and ./run."""

import re
import runpy
import sys

import pytest
from pybtex.database import parse_file
from site_checks.browser import find_browser
from site_checks.files import file_faults
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import data, registry

notation = runpy.run_path(str(ROOT / "book" / "_extensions" / "notation.py"))

SITE = {
    "index.html": '<meta http-equiv="Refresh" content="0; url=notebooks/a.html" />',
    "notebooks/a.html": """<h1 id="top">A</h1> <a href="#">Up</a> <a href="#top">Top</a>
        <a href="../b.html?q=1#a%20part">B</a> <a href="https://example.org/">Elsewhere</a>
        <a href="../_sources/notebooks/a.ipynb">.ipynb</a> <img src="../c.png" alt="A curve">""",
    "b.html": '<p id="a part">B</p>',
    "c.png": "",
    "_sources/notebooks/a.ipynb": "",
}


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def faults(folder, old="", new=""):
    for name, content in {**SITE, "../outside.html": ""}.items():
        (path := folder / "html" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content.replace(old, new), encoding="utf-8")
    return list(file_faults((folder / "html").resolve()))


def test_a_sound_site_has_no_fault(tmp_path):
    assert faults(tmp_path) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("../b.html", "b.html", "broken link: b.html"),
        ("../b.html", "/b.html", "broken link: /b.html"),  # Pages serves from a subfolder
        ("../b.html", "../../outside.html", "broken link"),
        ("url=notebooks", "url=book", "index.html: broken link"),
        ("../c.png", "../d.png", "broken link: ../d.png"),
        ('id="a part"', 'id="other"', "no such anchor: ../b.html"),
        ('id="top"', "", "no such anchor: #top"),
        ('alt="A curve"', "", "no alt text"),
        ("A curve", " ", "no alt text"),
        ("A curve", "../c.png", "no alt text"),
        ("../_sources/notebooks/a.ipynb", "#", "no link to download"),
    ],
)
def test_a_doctored_site_has_its_fault_named(tmp_path, old, new, fault):
    (found,) = faults(tmp_path, old, new)
    assert fault in found


@pytest.mark.parametrize("setting", ["", "no-such-browser"])
def test_a_missing_browser_is_explained(monkeypatch, tmp_path, setting):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CHROMIUM", setting)
    with pytest.raises(SystemExit, match=f"{setting}.*apt-get install chromium"):
        find_browser()


def test_the_reference_has_every_public_name_once_and_each_has_a_docstring():
    names = re.findall(
        r"^\.\. (?:auto\w+|data):: (\w+)(?![\w.])", text("book/api.md"), re.MULTILINE
    )
    assert sorted(names) == sorted(fi.__all__)
    assert [name for name in names if name != "Value" and not getattr(fi, name).__doc__] == []


def test_the_page_to_try_has_a_box_for_the_confidence():
    page = runpy.run_path(str(ROOT / "book" / "_extensions" / "try_page.py"))
    assert str(page["macros"]().form()).count('name="confidence"') == 1


def test_the_contents_list_every_page():
    listed = re.findall(r"(?:root|file): (\w+/\w+)", text("_toc.yml"))
    pages = [*ROOT.glob("book/*.md"), *ROOT.glob("notebooks/*.ipynb")]
    assert sorted(listed) == sorted(f"{p.parent.name}/{p.stem}" for p in pages)


@pytest.mark.parametrize("paper", registry.names())
def test_the_notation_has_every_input(paper):
    source = [text("book/notation.md")]
    notation["fill"](None, "book/notation", source)
    section = source[0].partition(f"/{paper}.ipynb)")[2].partition("###")[0]
    rows = re.findall(r"^\| \$(.*?)\$ \|.*`(\w+)` \|$", section, re.MULTILINE)
    inputs = data.inputs(paper).items()
    assert rows == [(notation["tex"](entry.symbol), name) for name, entry in inputs]


def test_the_notations_formulas_for_a_triangle_hold():
    rows = re.findall(
        r"FuzzyNumber\.(\w+)` .*\$\(a \+ (\d?)b \+ c\)/(\d)\$", text("book/notation.md")
    )
    assert len(rows) == 3
    for method, weight, total in rows:
        value = getattr(fi.Triangular(1, 3, 11), method)()
        assert value == pytest.approx((1 + int(weight or 1) * 3 + 11) / int(total))


@pytest.mark.parametrize("paper", registry.names())
def test_the_bibliography_agrees_with_the_chapter(paper):
    entry = parse_file(ROOT / "book" / "references.bib").entries[paper]
    chapter = text(f"notebooks/{paper}.ipynb").lower()
    assert entry.fields["title"].strip("{}").lower() in chapter
    assert all(author.last_names[0].lower() in chapter for author in entry.persons["author"])


@pytest.fixture
def together(monkeypatch):
    function = runpy.run_path(str(ROOT / "run"))["together"]
    monkeypatch.setitem(function.__globals__, "PYTHON", sys.executable)
    return function


def test_steps_side_by_side_all_run_and_each_failure_is_named(together, capfd):
    steps = {"A": ("-c", "exit('the reason')"), "B": ("-c", "print(6 * 7)"), "C": ("-c", "exit(2)")}
    with pytest.raises(SystemExit, match=r"Failed: A; C\."):
        together(steps)
    assert {"the reason", "42"} <= set(capfd.readouterr().out.splitlines())


@pytest.mark.parametrize(("reason", "tries"), [("Kernel died before replying", 2), ("Wrong", 1)])
def test_only_a_kernel_that_did_not_start_gets_a_second_try(together, tmp_path, reason, tries):
    code = "import sys; open(sys.argv[1], 'a').write('x'); exit(sys.argv[2])"
    with pytest.raises(SystemExit):
        together({"A": ("-c", code, tmp_path / "tries", reason)})
    assert (tmp_path / "tries").read_text() == "x" * tries
