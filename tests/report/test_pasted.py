import re

import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.report.pasted import read_printed

SPELLINGS = {
    (523.26, 0.01): [
        *("523.26*", "523.26 †", "*523.26", "**523.26**", "523.26ᵃ", "523.26$^{a,b}$"),
        *(r"$523.26^{\dagger}$", r"523.26\textsuperscript{**}", r"\textbf{523.26} \\"),
        *(r"{\bf 523.26}", r"\phantom{0}523.26", r"\$523.26", "₹ 523.26", "Rs. 523.26"),
    ],
    (1300.5, 0.1): [
        *("1 300.5", "1\u00a0300.5", "1\u202f300.5", r"1\,300.5", "1,300.5", "1’300.5"),
        *("$1{,}300.5$", r"\num{1300.5}", "+1300.5"),
    ],
    (-3.2, 0.1): [
        *("$-3.2$", "$-$3.2", "− 3.2", "--3.2", r"\(\mathbf{-3.2}\)", r"\textminus3.2", "-$3.2"),
        *(minus + "3.2" for minus in "−–—‐‑‒－"),
    ],
    (1200, 100): ["1.2×10³", "1.2 x 10^3", r"$1.2\times10^{3}$", r"1.2 \cdot 10^3*", "1.2E+03"],
    (0.0012, 0.0001): ["1.2×10⁻³", "1.2 × 10−3", "0.001 2", ".0012"],
    (0.125, 0.001): ["12.5%", "12.5 %*", r"$12.5\%$", r"12.5\,\%"],
    (1234567, 1): ["12,34,567", "1 234 567"],
}


def read_cell(text):
    return read_printed("table", [text, "0.5"], [(0, "x"), (1, "x")])[0]


@pytest.mark.parametrize(("expected", "texts"), SPELLINGS.items())
def test_a_cell_gives_its_value_and_the_unit_of_its_last_digit(expected, texts):
    cells = {text: read_cell(text).number for text in texts}
    found = {t: (float(c), float(f"1e{c.as_tuple().exponent}")) for t, c in cells.items()}
    assert found == dict.fromkeys(texts, expected)


@pytest.mark.parametrize("text", ["", " ", "N/A", "n.a.", "NA", "—", "---", "$-$", "†", "…"])
def test_blanks(text):
    assert read_cell(text) is None


def test_all_that_is_ambiguous_is_listed_at_once():
    texts = ["2,5", "1.300,5", "1,300 500", "12.5 13.1", "1.2×103", "5²", "12k", "(3.2)", "3-4"]
    texts += [r"\frac{1}{2}", "1±0.1", "1e999", "<0.01", "2*3", "~5", "1$ $2", "--3--"]
    printed = pd.DataFrame({"x": [*texts, "1.0", "2.5", "3.5"]})
    with pytest.raises(fi.InputError) as caught:
        fi.check_table(printed, pd.DataFrame({"x": range(len(printed))}))
    rows = list(map(int, re.findall(r"in row (\d+)", str(caught.value))))
    assert rows == list(range(len(texts)))


def test_a_column_of_percentages_is_read_on_one_scale():
    printed = pd.DataFrame(dict.fromkeys("abc", ("12.5%", "0.0%", "−3.1%", "7.0%")))
    shares = pd.Series([0.12504, 0.0004, -0.0312, 0.07])
    computed = pd.DataFrame({"a": shares, "b": 100 * shares, "c": shares * [1, 1, 1, 100]})
    wrong = fi.check_table(printed, computed).query("verdict != 'match'")
    assert wrong[["row", "column"]].to_numpy().tolist() == [[3, "c"]]


def test_labels_pair_by_what_they_mean():
    rows = pd.MultiIndex.from_tuples([("D ", "1 000"), ("h", "0.30"), ("h", "−20%")])
    printed = pd.DataFrame({"5": ["1.0", "2.0*", "3.0"]}, index=rows)
    ours = pd.MultiIndex.from_tuples([("h", -0.2), ("D", 1000), ("h", 0.1 + 0.2)])
    checked = fi.check_table(printed, pd.DataFrame({5: [3, 1, 2]}, index=ours))
    assert checked["verdict"].tolist() == ["match"] * 3
    assert checked["row"].tolist() == rows.tolist()


def test_labels_that_only_look_alike_are_not_confused():
    printed = pd.DataFrame({"x": ["1", "2"]}, index=["1.1", "1.10"])
    computed = pd.DataFrame({"x": [2, 1]}, index=["1.10", "1.1"])
    assert fi.check_table(printed, computed)["computed"].tolist() == [1, 2]
    with pytest.raises(fi.InputError, match="label is repeated"):
        fi.check_table(printed, computed[:1])
