import re

import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.papers import data, registry
from fuzzyinv.papers.accounts import JudgedTable
from fuzzyinv.papers.record import Finding, Paper, Slip
from fuzzyinv.report.labels import Labels
from fuzzyinv.report.verdicts import Reading, judge

FINDINGS = [
    Finding("doubled", "error", "eq. 2", "", "", {}),
    Finding("odd-cells", "doubt", "Table 2", "One is odd. It may be $x$.", "", {}, [("2", "1")]),
    Finding("elsewhere", "remark", "Table 2", "", "", {}),
]
PAPER = Paper(
    name="x",
    place=1,
    subject="",
    summary="",
    model=fi.EOQ,
    readings=dict,
    findings=list,
    slips={"twice": Slip("slip", "", "doubled"), "guess": Slip("fitted", "")},
    labels=Labels({"T": "cycle time"}, rows={"2": "case"}),
)
CELLS = {
    "match": ("1.5", Reading(1.54321, 1.54321, "nearest")),
    "explained": ("3.0", Reading(1.5, 3.01, "nearest", ("twice",))),
    "fitted": ("1.8", Reading(1.5, 1.8, "nearest", ("guess",))),
    "near": ("3.00", Reading(1.5, 3.01, "nearest", ("twice",))),
    "unexplained": ("6.0", Reading(1.5, 1.5, "nearest")),
    "assumed": ("1.5", Reading(1.5, 1.5, "nearest", assumed=True)),
    "blank": ("-", Reading(None, 2.5, "nearest", ("doubled",))),
}


def table(*kinds):
    rows, readings = [], {}
    for row, (printed, reading) in enumerate(CELLS[kind] for kind in kinds):
        verdict = judge(printed, reading)
        evidence = PAPER.evidence(reading.causes) if verdict == "explained" else ""
        key = {"table": "2", "row": str(row), "column": "T"}
        judged = {"printed": printed, "verdict": verdict, "evidence": evidence}
        rows.append(key | vars(reading) | judged)
        readings[tuple(key.values())] = reading
    return JudgedTable(PAPER, pd.DataFrame(rows), readings, FINDINGS)


def cell(kind):
    return table(kind).cells({}).iloc[0, 0]


def values(kind):
    return dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", cell(kind)))


def test_a_cell_shows_the_printed_value_and_its_account_names_all_three():
    shown = re.search("<summary.*</summary>", cell("explained"))[0]
    assert re.sub("<.*?>", "", shown) == "3.0◆"
    assert list(values("explained").values()) == ["3.0", "1.5", "3.010"]
    assert "Table 2 · case 0 · cycle time, T" in cell("explained")
    assert "does not follow from the paper" in cell("explained")


def test_each_verdict_has_a_mark_of_its_own():
    assert len({re.search("(.)</small>", cell(kind))[1] for kind in CELLS}) == 5


@pytest.mark.parametrize(
    ("kind", "links"),
    [
        ("match", []),
        ("explained", ["slip-twice", "finding-doubled"]),
        ("near", ["slip-twice", "finding-doubled"]),
        ("unexplained", []),
    ],
)
def test_an_account_links_to_its_slips_and_findings(kind, links):
    assert re.findall('href="#(.*?)"', cell(kind)) == links


def test_an_account_leads_with_the_cells_own_finding():
    first, second = table("near", "near").cells({})["T"]
    assert "odd-cells" not in first
    assert re.findall('href="#(.*?)"', second)[0] == "finding-odd-cells"
    assert "One is odd.</p><dl>" in second


def test_a_mark_keeps_its_colour_without_a_style_sheet():
    assert len({re.match('<td [^>]*style="(.*?)"', cell(kind))[1] for kind in CELLS}) == 5


def test_a_value_that_we_supply_is_not_shown_as_published():
    assert values("blank")["By its equations"] == "no value"
    assert values("blank")["Supplied by us"] == "2.50"
    assert "data-published" not in cell("blank")


def test_a_cell_on_assumed_inputs_is_not_said_to_disagree():
    assert "cannot be checked" in cell("assumed")
    assert "does not follow" not in cell("assumed") + table("assumed").notes(1)


@pytest.mark.parametrize(
    ("kinds", "sentence"),
    [
        ("match match blank", "All 2 printed values follow from the paper's equations; the paper"),
        ("assumed assumed", "2 printed values cannot be checked"),
        ("match unexplained", "the other misses by 300%, and is consistent with no named slip."),
        ("fitted fitted", "of 20%, and all of these are consistent with named slips (only"),
        (
            "match explained fitted unexplained",
            "1 of the 4 printed values follows from the paper's equations; the other 3 miss by a "
            "median of 100%, and 2 of these are consistent with named slips (1 only through",
        ),
    ],
)
def test_the_sentence_of_trust_counts_and_measures(kinds, sentence):
    assert sentence in table(*kinds.split()).trust()


@pytest.mark.parametrize("name", ["mittal", "singh", "kaur"])
def test_each_symbol_that_heads_a_row_or_column_has_words(name):
    labels = registry.load(name).labels
    for number, row, column in data.printed(name):
        assert number in labels.rows
        for label in (
            " ".join(labels.row(row)),
            labels.words(re.sub("^(crisp|fuzzy)_", "", column)),
        ):
            assert re.search("[a-z]{4}", label), label
