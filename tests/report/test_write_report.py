"""The report says what the verdicts say, in each format, and keeps users' text as text."""

import html
import re
import shutil
import subprocess

import pandas as pd
import pytest

import fuzzyinv as fi

LABEL = r"<b>R&D</b> | 5% $x_1$ \end{document} [a](b) *λ*"
ROWS = [
    (LABEL, "", "1414.21", "35.36", "7071.07"),
    ("rounded", "", "1414.21", "35.36", "7071.49"),
    ("detail", "", "1414.21", "36.00", "7071.07"),
    ("policy", "", "1000.00", "50.00", "7500.00"),
    ("close", "", "1414.28", "35.35", "7071.07"),
    ("invented", "", "1414.21", "35.36", "6000.00"),
    ("too large", "", "3000.00", "16.67", "9166.67"),
]


class Lot(fi.Model):
    holding: fi.Value = 5  # λ, as in \end{verbatim} or ```

    def decisions(self, x):
        return {"lot_size": fi.Real(1, 5000)}

    @fi.detail
    def orders(self, policy, x):
        return 5e4 / policy["lot_size"]

    @fi.constraint
    def fits(self, policy, x):
        return 2000 - policy["lot_size"]

    def cost(self, policy, x):
        return 100 * self.orders(policy, x) + x.holding * policy["lot_size"] / 2


@pytest.fixture(scope="module")
def verdicts():
    table = pd.DataFrame(ROWS, columns=["label", "holding", "lot_size", "orders", "cost"])
    return fi.referee(Lot(), table.set_index("label"))


def written(verdicts, path):
    fi.write_report(verdicts, path)
    return path.read_text(encoding="utf-8")


def test_it_opens_with_what_holds_and_leaves_no_doubt_out(verdicts, tmp_path):
    opening, table, results, policies, _ = written(verdicts, tmp_path / "r.md").split("\n## ")
    for sentence in [
        "the referee's own reading",
        "orders is consistent with the model in 5 of the 6 rows in which it could be checked.",
        "In row 3 it misses by 1.82%.",
        "it breaks the constraint fits.",
        "In row 6 it misses by 15.1%. In row 2 it misses by 0.00597%, which is tiny.",
        "In row 4 its cost is worse by 6.07%. In row 5 its cost is worse by under 0.0001%, which",
        "Row 7 cannot be recomputed",
        "an input that was printed rounded",
    ]:
        assert sentence in opening
    marks = ["".join(re.findall("[✓≈✗]", line)) for line in table.splitlines()[-len(ROWS) :]]
    assert marks == ["✓✓✓", "✓✓≈", "✓✗✓", "✗✓✓", "≈✓✓", "✓✓✗", "✗✗✗"]
    assert "| 3 | orders | 36.00 | 35.3554 | 1.82% |" in results
    assert "| 4 | 1000.00 | 1414.21 | 7500 | 7071.07 | 6.07% |" in policies
    assert "| 5 | 1414.28 | 1414.21 | 7071.06782 | 7071.06781 |" in policies


def squared(level):
    return level**2


@pytest.mark.parametrize(
    "criterion",
    [
        fi.ByVertices([1, 2 / 3, 1]),
        fi.ByCuts(1 / 3, weight=lambda level: 1 + level),
        fi.ByCuts(weight=squared),
    ],
)
def test_its_code_gives_the_same_verdicts(tmp_path, monkeypatch, criterion):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_text("holding,lot_size,cost\n6,1259.88,7937.25\n")
    model = Lot(holding=fi.Triangular(4, 5, 22 / 3))
    verdicts = fi.referee(model, "table.csv", criterion)
    text, variables = written(verdicts, tmp_path / "r.md"), {}
    assert "the reading that fits best" in text
    assert f"fuzzyinv {fi.__version__}" in text
    exec(re.search(r"(`{3,})python\n(.*)\1", text, re.DOTALL)[2], variables)
    assert variables["verdicts"].equals(verdicts)


def test_the_page_is_one_file_with_the_chapters_marks(verdicts, tmp_path):
    page = written(verdicts, tmp_path / "r.html")
    assert f'<td class="prose">{html.escape(LABEL)}' in page  # which wraps
    assert not re.search("<b>R&|<script|<link|src=", page)
    assert (page.count('<td class="near"'), page.count('<td class="unexplained"')) == (2, 6)


def test_markdown_shows_a_label_as_it_is(verdicts, tmp_path):
    from markdown_it import MarkdownIt

    page = MarkdownIt().enable("table").render(written(verdicts, tmp_path / "r.md"))
    assert f">{html.escape(LABEL)}</td>" in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_the_latex_compiles_by_itself(verdicts, tmp_path):
    fi.write_report(verdicts, tmp_path / "r.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "r.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    assert b"Overfull" not in run.stdout


def test_it_replaces_only_a_report_and_needs_all_the_rows(verdicts, tmp_path):
    path = tmp_path / "paper.tex"
    assert written(verdicts, path) == written(verdicts.sort_values("gap"), path)
    path.write_text("Years of work")
    for given, name, message in [
        (verdicts, "paper.tex", "no earlier report"),
        (verdicts, "paper.tex/r.md", "Cannot write"),
        (verdicts, "r.pdf", "ends in .tex, .md or .html"),
        (verdicts[:1], "r.md", "not a whole result"),
        ("r.md", "r.md", "not a whole result"),
    ]:
        with pytest.raises(fi.InputError, match=message):
            fi.write_report(given, tmp_path / name)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["Years of work"]
