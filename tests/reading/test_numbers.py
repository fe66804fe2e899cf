"""Numbers as people type them. Every expected value is the one that the text was made from."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzyinv.reading.numbers import parse, read_numbers

STYLES = [(".", gap) for gap in ["", ",", "'", " ", "’"]]
STYLES += [(",", gap) for gap in ["", ".", " ", "\u00a0", "\u202f"]]
amounts = st.builds(
    lambda n, places: Decimal(n).scaleb(-places), st.integers(0, 10**9), st.integers(0, 5)
)


def spell(amount, mark, gap):
    return f"{amount:,f}".translate({ord(","): gap, ord("."): mark})


def read(cells, decimal=None, usual=None):
    numbers = read_numbers({"x": np.array(cells, dtype=object)}, decimal, usual)[0]["x"]
    return numbers.values, numbers.faults


@given(
    amounts, st.sampled_from(STYLES), st.sampled_from(["{}", "${}", "{} €", " Rs. {}", "{} CHF"])
)
def test_a_number_survives_any_spelling(amount, style, money):
    text = money.format(spell(amount, *style))
    assert parse(text, style[0]) == float(amount)
    assert parse("-" + text.strip(), style[0]) == -float(amount)
    assert parse(spell(amount, *style) + " %", style[0]) == float(amount / 100)


@given(st.lists(amounts, min_size=1, max_size=4), st.sampled_from(STYLES))
def test_a_column_is_read_rightly_or_refused_but_never_misread(column, style):
    texts = [spell(amount, *style) for amount in column]
    numbers, faults = read(texts)
    for position, amount in enumerate(column):
        assert numbers[position] == float(amount) or "may mean" in faults[position]
    assert list(read(texts, decimal=style[0])[0]) == list(map(float, column))


def test_the_quick_path_for_bare_digits_agrees_with_the_parser():
    random = np.random.default_rng(1)
    texts = ["".join(random.choice(list("0019."), n)) for n in random.integers(0, 9, 2000)]
    texts += ["1.300", "0.300", "01.300", "999.999", "1000.000", "１２"]
    for mark in ".,":
        np.testing.assert_array_equal(read(texts, mark)[0], [parse(text, mark) for text in texts])


@given(st.text(" \n.,'-+e%$019_", max_size=8))
def test_any_text_is_a_finite_number_a_blank_or_a_fault(text):
    [number], faults = read([text])
    assert math.isfinite(number) + (not text.strip()) + len(faults) == 1


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,30,000", 130000),
        ("1.3E+03", 1300),
        (".5", 0.5),
        ("5.", 5),
        ("$-5", -5),
        ("USD.50", 0.5),
        ("０．５", 0.5),
        ("0", 0),
    ],
)
def test_other_spellings(text, number):
    assert parse(text, ".") == number


@pytest.mark.parametrize(
    "cell",
    ["nan", "inf", "1e999", "1_000", "12 34", "1,3,0", "10²", "5k", "50¢", "1\n300", "--5", True],
)
def test_what_is_not_a_number(cell):
    assert "give a number" in read([cell])[1][0]


def test_mixed_marks_refuse_the_odd_cell_and_the_doubtful_one():
    numbers, faults = read(["0.5", "2.25", "1,30", "1,300", 7])
    np.testing.assert_array_equal(numbers, [0.5, 2.25, np.nan, np.nan, 7])
    assert "decimal mark is the point" in faults[2]
    assert "may mean 1300 or 1.3" in faults[3]
