import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from support import MITTAL, MITTAL_DEMAND

import fuzzyinv as fi
from fuzzyinv.report.latex_text import escaped, unsettable

MODEL = fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND})


def test_a_comparison_keeps_its_labels_and_numbers():
    text = fi.to_latex(fi.compare(MODEL), caption="Six ways", label="tab:six_ways", digits=5)
    assert "\\caption{Six ways}\n\\label{tab:six_ways}\n" in text
    assert "\\begin{tabular}{lrrrrrrrrr}" in text
    assert re.search(r"minimax.*regret.* & \$444.72\$ & \$1\$ & \$13361\$", text)
    assert text.count(r"\\") == 7


def test_text_stays_text_wherever_it_stands():
    nasty = "[a]*b_c & 5% $x^2$ #{~} \\input{x} <α>\n\nz"
    frame = pd.DataFrame({nasty: [nasty, nasty]}, index=pd.Index([nasty, nasty], name=nasty))
    text = fi.to_latex(frame, caption=nasty)
    expected = (
        r"{[}a{]}{*}b\_c \& 5\% \$x\textasciicircum{}2\$ \#\{\textasciitilde{}\} "
        r"\textbackslash{}input\{x\} \textless{}$\alpha$\textgreater{} z"
    )
    assert text.replace(r"\allowbreak ", "").count(expected) == 7


def test_missing_values_stay_empty_and_printed_digits_stay():
    text = fi.to_latex(fi.audit("mittal").query("row == 'C_R-40' or table == '1'"))
    assert not re.search("nan|<NA>|NA", text)
    assert r"mittal & 1 & q\_R & fuzzy & 523.26 & $523.3$" in text


def test_a_column_shares_its_decimals_but_loses_no_small_number():
    frame = pd.DataFrame({"a": [3354.776, 0.00472, 1e-13], "b": [-0.2, 0.1, float("inf")]})
    rows = fi.to_latex(frame).splitlines()[4:7]
    assert rows == [r"$3354.78$ & $-0.2$ \\", r"$0.0047$ & $0.1$ \\", r"$0.00$ & $\infty$ \\"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (MODEL.solve(), {}, "got a Solution"),
        (pd.DataFrame({"a": [1]}), {"digits": 0}, "digits is 0"),
        (pd.DataFrame({"a": [1]}), {"label": "a}b"}, "label is 'a}b'"),
        (pd.DataFrame({"a": [1]}), {"decimals": -1}, "decimals is -1"),
        (pd.DataFrame({"a": [1]}), {"digits": 3, "decimals": 2}, "both digits and decimals"),
        (pd.DataFrame({"a": [1]}), {"labels": ["x"]}, "give a dict"),
        (pd.DataFrame({"a": [1]}), {"labels": {"b": "x"}}, "'b', which is not in the table"),
        (pd.DataFrame({"a": ["theta"]}), {"labels": {"a": "", "thetta": ""}}, "mean 'theta'"),
        (pd.DataFrame({"a": [1]}), {"labels": {"a": "$\theta$"}}, "put an r"),
        (pd.DataFrame({"a": [1]}), {"labels": {"a": "$x"}}, "close each"),
        (pd.DataFrame({"a": [1]}), {"labels": {"a": "gap (%)"}}, "backslashes"),
    ],
)
def test_wrong_calls(table, options, message):
    with pytest.raises(fi.InputError, match=message):
        fi.to_latex(table, **options)


def test_fixed_decimals_and_labels_in_headings_and_cells():
    frame = pd.DataFrame({"input": ["theta"], "theta": [-1e-9], "n": [3], "cost": [12.5]})
    lines = fi.to_latex(frame, decimals=4, labels={"theta": r"$\theta$", "other": "x"}).splitlines()
    assert lines[2] == r"input & $\theta$ & n & cost \\"
    assert lines[4] == r"$\theta$ & $0.0000$ & $3$ & $12.5000$ \\"


def test_extreme_numbers_get_a_power_of_ten():
    text = fi.to_latex(pd.DataFrame({"a": [1.5e300], "b": [-2.5e-40]}), digits=2)
    assert r"$1.5\times 10^{300}$ & $-2.5\times 10^{-40}$" in text


def test_what_pdflatex_cannot_set_is_named_and_kept_for_other_engines():
    with pytest.warns(UserWarning, match=r"cannot set Ж \(U\+0416\), 茶 \(U\+8336\), and"):
        text = fi.to_latex(pd.DataFrame({"茶": ["Ж é"]}))
    assert r"Ж é \\" in text


def test_a_split_table_loses_no_cell_and_repeats_its_keys():
    numbers = 100_000 + np.arange(90 * 30).reshape(90, 30)
    frame = pd.DataFrame(numbers, index=[f"item {row}" for row in range(90)])
    text = fi.to_latex(frame, caption="Long and wide", label="long")
    assert sorted(map(int, re.findall(r"\$(\d+)\$", text))) == numbers.ravel().tolist()
    for row, first in re.findall(r"^item (\d+) & \$(\d+)\$", text, re.MULTILINE):
        assert int(first) in numbers[int(row)]
    assert text.count("item 7 &") > 1
    assert text.count(r"\caption") == text.count(r"\label") == 1


def awkward_tables():
    every = [chr(code) for code in range(0x21, 0x2B00) if not unsettable(escaped(chr(code)))]
    prose = "A long remark, as WIDE as referees write them, on holding_cost and more. " * 4
    return [
        fi.compare(MODEL),
        fi.sensitivity(MODEL),
        fi.audit("mittal"),
        pd.DataFrame({"name": ["Wałęsa", "Καφές", "₹ 5", "√2 ≠ ∞", "m³ 10⁻⁴", "Hạ Nội θ̃"]}),
        pd.DataFrame({"signs": ["".join(every[i : i + 45]) for i in range(0, len(every), 45)]}),
        pd.DataFrame({prose: [prose, "W" * 200], "x": [1e300, np.inf], "y": [(1.5, 2.5) * 9] * 2}),
        pd.DataFrame(np.linspace(-1e4, 1e4, 60 * 25).reshape(60, 25)).add_prefix("cost_of_"),
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_tables_compile_and_fit_an_article(size, tmp_path):
    parts = [fi.to_latex(t, caption=c) for t in awkward_tables() for c in (None, "Ą ≤ θ, 5%")]
    with pytest.warns(UserWarning, match="cannot set"):
        parts.append(fi.to_latex(pd.DataFrame({"茶": ["Ж 🙂 ế"]}), caption="Ж"))
    opening = rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    (tmp_path / "a.tex").write_text(
        opening + "\\clearpage\n".join(parts) + r"\end{document}", "utf-8"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    log = (tmp_path / "a.log").read_text("utf-8", errors="replace")
    assert not re.findall(r"^! .*|Overfull.*|Float too large.*|Missing character.*", log, re.M)
    assert done.returncode == 0


def test_a_sensitivitys_change_is_in_per_cent_in_the_index_too():
    model = fi.EOQ(demand=1000, order_cost=100, holding_cost=2)
    table = fi.sensitivity(model, [-0.19], inputs=["demand"], relative=True)
    code = fi.to_latex(table.set_index(["input", "change"]), decimals=1)
    assert r"demand & $-19\%$ & $-10.0\%$ & $-10.0\%$" in code
