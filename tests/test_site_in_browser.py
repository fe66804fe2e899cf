"""Each check in the browser passes a sound page, and names the fault of a doctored one.

The page has the book's own table, styles and scripts, without the theme. These tests are skipped
where there is no Chromium.
"""

import itertools
import re
import shutil

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from check_site import read
from site_checks import browser, using
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.papers import registry
from fuzzyinv.papers.accounts import JudgedTable
from fuzzyinv.report import tables
from fuzzyinv.report.files import picture

PAGE = """<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<link rel="stylesheet" href="book.css"><link rel="stylesheet" href="print.css">
<style>article { max-width: 700px } img { max-width: 100% } /* more */</style>
<script src="accounts.js"></script><script src="drawer.js"></script>
<script src="scrolling.js"></script>
<button class="secondary-toggle" onclick="document.querySelector('dialog').showModal()">≡</button>
<dialog><a href="#figures">Figures</a></dialog>
<article class="bd-article"><p>Prose.</p>
<div class="math"><mjx-container style="display:block; min-width: 500px">eq. 1</mjx-container></div>
<div class="tag_hide-cell"><pre><span class="c1"># Short.</span></pre></div>
<section id="figures"><a href="narrow.png"><img src="narrow.png" alt="A curve"></a>
<a href="scoreboard_narrow.svg"><img src="scoreboard_narrow.svg" alt="Marks"></a></section>
TABLE <p style="height: 2000px"></p><p><span id="slip-twice"></span>A slip.</p></article>"""
SEARCH = r"""<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<script>const Search = { htmlToText: (html) =>
  new DOMParser().parseFromString(html, "text/html").body.textContent };</script>
<script src="search_text.js"></script>
<p class="search-summary">Search finished</p><ul class="search"><li></li></ul>
<script>window.onload = () => document.querySelectorAll("li").forEach((item) => {
  item.textContent = Search.htmlToText(String.raw`<span class="math">\(\lambda q_{R}\)</span>
    and <div class="math">\[\frac{a}{b}\]</div>`); });</script>"""


def wide_table():
    """Singh's Table 1, whose last cell has a slip, under enough rows to make it tall."""
    paper, audited = registry.load("singh"), fi.audit("singh").query("table == '1'")
    judged = JudgedTable(paper, audited, paper.readings(), [])
    cells = judged.cells({})[audited["column"]]
    cells = pd.concat([cells.map(lambda _: "<td>1</td>")] * 40 + [cells])
    html = tables.to_html(cells, "Table 1.", "model", {}, paper.labels, judged.notes(0))
    return re.sub("#slip-[\\w-]+", "#slip-twice", html)


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    try:
        program = browser.find_browser()
    except SystemExit as reason:
        pytest.skip(str(reason))
    site = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "book" / "_static", site, dirs_exist_ok=True)
    for name, width in (("narrow", 4.5), ("wide", 7.5)):
        with plt.style.context("default"):
            figure, _ = plt.subplots(figsize=(width, 1))
            (site / f"{name}.png").write_bytes(picture(figure, "png"))
            figure.savefig(site / f"plain_{name}.png")
        plt.close(figure)
    numbers = itertools.count()
    pages = {read: PAGE.replace("TABLE", wide_table()), using.search_faults: SEARCH}

    with browser.visiting(site, program) as visit:

        def found(old="", new="", check=read, until=None):
            assert old in pages[check]
            name = f"{next(numbers)}.html"
            (site / name).write_text(pages[check].replace(old, new), encoding="utf-8")

            def checked(page):
                for fault in check(page):
                    yield fault
                    if until and until in fault:
                        return

            return "\n".join(visit(name, checked))

        yield found


def styled(rule):
    return "/* more */", rule.replace(" }", " !important }")


@pytest.mark.parametrize("change", [("", ""), ("narrow.png", "plain_narrow.png")])
def test_a_sound_page_has_no_fault(faults, change):
    assert faults(*change) == ""


DOCTORED = {
    "maths is not typeset": ("mjx-container", "span"),
    "maths has an error": ("eq. 1", "<mjx-assistive-mml><merror>x</merror></mjx-assistive-mml>"),
    "TeX shows as text": ("Prose.", "$q_R$"),
    "image does not load": ('src="narrow.png"', 'src="book.css"'),
    "script error": ("Prose.", "<script>missing()</script>"),
    "an answer is a long code comment": ("# Short.", "# " + "Long. " * 12),
    "does not open at full size": ('href="narrow.png"', ""),
    "text is 6.4 pixels high on a phone: A curve": ("narrow.png", "wide.png"),
    "6.4 pixels high": ("narrow.png", "plain_wide.png"),
    "high on a phone: Marks": ("scoreboard_narrow", "scoreboard"),
    "a column has no heading": (">model<", "><"),
    '"demand+α0:signed distance" is a key': (">crisp<", ">demand+α0:signed distance<"),
    "no sentence says how far": ('class="trust"', ""),
    'does not say what "explained" means': ("note legend", "note"),
    "no account of its three values": ("<dt>By its equations</dt>", ""),
    "shows several numbers": ("</small>", "</small> 3008.97"),
    "no link to its slip": ('href="#slip-twice"', ""),
    "styled as published, and is not": ('data-published="', 'data-published="9'),
    "Enter does not bring": styled(".account { display: none }"),
    "Escape does not close": ('src="accounts.js"', ""),
    "a tap does not bring": styled("summary { pointer-events: none }"),
    "does not lead to its reason": ('id="slip-twice"', ""),
    "Back does not return": (
        "<article",
        "<script>history.replaceState = () => {}</script><article",
    ),
    "drawer stays open": ('src="drawer.js"', ""),
    "drawer does not lead": ('id="figures"', ""),
    "cut off on a phone: eq. 1": styled(".math { overflow: hidden }"),
    "no sign that there is more": ('src="scrolling.js"', ""),
    "row labels scroll out of view": styled(".label { position: static }"),
    "headings scroll out of view": styled("thead { position: static }"),
    "rows are hidden in a box": styled(".scroll { max-height: 300px }"),
    "too wide on a phone": ("Prose.", "W" * 40),
    "must be scrolled on a wide screen": styled("@media screen { td { padding: 0 60px } }"),
    "cut off on paper: model": styled("@media print { td { padding: 0 60px } }"),
    "cut off on paper: eq. 1": ("500px", "800px"),
}


@pytest.mark.parametrize("fault", DOCTORED)
def test_a_doctored_page_has_its_fault_named(faults, fault, monkeypatch):
    if re.search("does not (bring|lead|return)", fault):
        monkeypatch.setattr(using, "PATIENCE", 1000)
    # The reading stops at the fault, which keeps these tests quick.
    assert fault in faults(*DOCTORED[fault], until=fault)


def test_search_results_are_plain_text(faults):
    assert faults(check=using.search_faults) == ""
    assert "search shows TeX" in faults('src="search_text.js"', "", using.search_faults)
    assert "search finds nothing" in faults("<li></li>", "", using.search_faults)
