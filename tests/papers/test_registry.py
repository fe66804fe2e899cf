"""The papers' records, a paper that is half added, and one whose inputs are not triangles."""

import shutil
import sys
import textwrap
from dataclasses import replace

import pytest
from click.testing import CliRunner
from support import MITTAL, ROOT

import fuzzyinv as fi
import fuzzyinv.papers
from fuzzyinv.cli import main
from fuzzyinv.papers import data, overview, registry
from fuzzyinv.papers.chapter import Chapter

RECORD = """
from dataclasses import replace
from fuzzyinv.papers import mittal
from fuzzyinv.report.verdicts import Reading
PAPER = replace(mittal.PAPER, name="new", place=6, {})
"""


@pytest.fixture
def new(tmp_path, monkeypatch):
    """Keep only Mittal, and return the folders of data and of code of a paper "new" beside it."""
    for name in ("mittal", "new"):
        shutil.copytree(ROOT / "data/mittal", tmp_path / "data" / name)
        (tmp_path / "code" / name).mkdir(parents=True)
    (tmp_path / "code/mittal/__init__.py").touch()
    monkeypatch.setattr(data, "DATA", tmp_path / "data")
    monkeypatch.setattr(registry, "DATA", tmp_path / "data")
    monkeypatch.setattr(registry, "_CODE", tmp_path / "code")
    fuzzyinv.papers.__path__.append(str(tmp_path / "code"))
    yield tmp_path / "data/new", tmp_path / "code/new"
    fuzzyinv.papers.__path__.pop()
    sys.modules.pop("fuzzyinv.papers.new", None)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (None, "lacks fuzzyinv/papers/new/__init__.py"),
        ("", "must set PAPER"),
        ("def readings(:", "raises SyntaxError"),
        (RECORD.format("readings=lambda: 1 / 0"), "raises ZeroDivisionError"),
        (RECORD.format("readings=dict"), r"lack the cell \('1', 'q_R', 'crisp'\)"),
        (
            RECORD.format(
                "readings=lambda: {key: replace(reading, published=0, causes=('typo',)) "
                "for key, reading in mittal.PAPER.readings().items()}"
            ),
            "slips lack 'typo'",
        ),
    ],
)
def test_a_half_added_paper_says_what_it_lacks_and_spares_the_others(new, code, message):
    if code is not None:
        (new[1] / "__init__.py").write_text(textwrap.dedent(code))
    with pytest.raises(fi.InputError, match=f"'new' is unfinished.*{message}"):
        fi.audit("new")
    with pytest.warns(UserWarning, match=f"{message}.*left out"):
        assert fi.audit().equals(fi.audit("mittal"))


def test_a_paper_needs_only_its_folders_and_each_missing_file_is_named(new, tmp_path):
    (new[1] / "__init__.py").write_text(RECORD.format(""))
    assert fi.audit()["paper"].value_counts().to_dict() == {"mittal": 300, "new": 300}
    run = CliRunner().invoke(main, ["reproduce", "new", "--out", str(tmp_path / "out")])
    assert (run.exit_code, "lacks notebooks/new.ipynb" in run.stderr) == (1, True)
    (new[0] / "printed.csv").unlink()
    run = CliRunner().invoke(main, ["audit"])
    assert (run.exit_code, "lacks data/new/printed.csv" in run.stderr) == (0, True)


@pytest.mark.parametrize(
    ("row", "level", "cut"),
    [
        ("1000 4000 7000 9000,", 0.5, (2500, 8000)),
        ("1000 2000 5000 6000 9000,0.25", 0.25, (2000, 6000)),
        ("1000 2000 4000 5500 8000 9000,", 0.5, (2000, 8000)),
    ],
)
def test_a_papers_data_may_hold_any_polygon(new, row, level, cut):
    (new[0] / "fuzzy_inputs.csv").write_text(f"case,name,vertices,levels\nexample,demand,{row}\n")

    def chapter(**given):
        defaults = MITTAL | {"fuzzy_demand": None, "output_dir": None}
        return Chapter(replace(registry.load("mittal"), name="new"), defaults | given)

    example, doubled = chapter(), chapter(demand=10000)
    example.show_inputs()
    assert (example.is_example, doubled.is_example) == (True, False)
    assert example.fuzzy.demand.cut(level) == pytest.approx(cut)
    assert doubled.fuzzy.demand.cut(level) == pytest.approx([2 * end for end in cut])
    assert chapter(fuzzy_demand=list(example.polygons["demand"])).is_example
    with pytest.raises(fi.InputError, match=f"give {len(row.split())} numbers"):
        chapter(fuzzy_demand=[1, 2, 3])


@pytest.mark.parametrize(
    ("row", "message"), [("1 2,", "at least three"), ("1 2 3 4 5,1.5", "give 1, rising")]
)
def test_an_impossible_polygon_is_named(new, row, message):
    (new[0] / "fuzzy_inputs.csv").write_text(f"case,name,vertices,levels\nexample,demand,{row}\n")
    with pytest.raises(fi.InputError, match=f"data/new/fuzzy_inputs.csv, demand .*{message}"):
        data.polygons("new")


@pytest.mark.parametrize("name", registry.names())
def test_each_explained_cell_has_the_last_evidence_of_its_slips(name):
    paper, cells = registry.load(name), fi.audit(name)
    assert ((cells.evidence != "") == (cells.verdict == "explained")).all()
    order = ["rounding", "inherited", "slip", "copy", "fitted"]
    for cell in cells.query("verdict == 'explained'").itertuples():
        kinds = {paper.slips[slip].evidence for slip in cell.cause.split("+")}
        assert cell.evidence == [kind for kind in order if kind in kinds][-1]
    for slip, count in overview.cells_of_slips(paper.slips, cells).items():
        assert count >= (2 if paper.slips[slip].evidence == "slip" else 1), slip


@pytest.mark.parametrize("name", registry.names())
def test_each_finding_and_slip_is_in_its_chapter_and_on_the_page_of_all(name):
    paper = registry.load(name)
    findings = [finding.name for finding in paper.findings()]
    assert {slip.finding for slip in paper.slips.values()} <= {"", *findings}
    chapter, page = ((ROOT / f"notebooks/{n}.ipynb").read_text("utf-8") for n in (name, "errata"))
    for anchor in [*(f"finding-{n}" for n in findings), *(f"slip-{n}" for n in paper.slips)]:
        assert f'id=\\"{anchor}\\"' in chapter
        assert f'In the book: {name}.html#{anchor}\\"' in page
