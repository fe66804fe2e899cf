import math

import numpy as np
import pytest

import fuzzyinv as fi


def test_a_minimum_inside_the_cut_is_found():
    cost = fi.extend(lambda q: 10400 / q + 0.1125 * q, q=fi.Triangular(200, 300, 450))
    assert cost.cut(0) == pytest.approx((2 * math.sqrt(10400 * 0.1125), 74.5), rel=1e-13)
    assert cost.cut(0.99)[0] == pytest.approx(10400 / 301.5 + 0.1125 * 301.5, rel=1e-13)


def test_a_repeated_variable_is_one_quantity():
    x = fi.Triangular(-1, 1, 2)
    assert fi.extend(lambda x: x - x, x=x).cut(0) == (0, 0)
    square = fi.extend(lambda x: x * x, x=x)
    assert square.cut(0) == pytest.approx((0, 4), abs=1e-20)
    assert square.signed_distance() == pytest.approx((1 / 6 + 7 / 3) / 2, rel=1e-10)
    assert square.membership([0.25, 2.25]) == pytest.approx([0.75, 0.5])


def test_the_deeper_of_two_nearly_equal_dips_wins():
    def dips(x):
        return np.minimum(50 * (x - 0.25) ** 2, 50 * (x - 0.758) ** 2 - 1e-4)

    assert fi.extend(dips, x=fi.Triangular(0, 0.5, 1)).cut(0)[0] == pytest.approx(-1e-4)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, y: x * y, (-6, 6)),
        (lambda x, y: (1 - x) ** 2 + 100 * (y - x * x) ** 2, (0, 2509)),  # a curved valley
        (lambda x, y: abs(x - y) + 0.1 * (x + y), (-0.2, 5.1)),  # a kinked one
        (lambda x, y: (x - 1.97) ** 2 + y, (-1, 3.97**2 + 3)),  # a turn close to an end
        (lambda x, y: np.sin(3 * x) * np.cos(2 * y), (-1, 1)),
    ],
)
def test_two_inputs(function, expected):
    result = fi.extend(function, x=fi.Triangular(-2, 0, 2), y=fi.Triangular(-1, 0, 3))
    assert result.cut(0) == pytest.approx(expected, abs=1e-7)


def test_a_peak_away_from_the_best_corner_is_climbed_to_its_top():
    def hill(x, y, a, b):
        return x + y + 30 * np.exp(-((x - a) ** 2) - (y - b) ** 2)

    a, b = np.random.default_rng(1).uniform(0.5, 9.5, (2, 100))
    side = fi.Triangular(0, 5, 10)
    top = fi.extend(hill, x=side, y=side, a=a, b=b).cut(0)[1]
    assert top == pytest.approx(hill(a + 1 / 60, b + 1 / 60, a, b), abs=1e-5)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, y: x / np.sum([x, x**2]), (1 / 31, 1 / 11)),
        (lambda x, y: x * np.max([x, 2 * x]), (200, 1800)),
        (lambda x, y: x - np.min([x, y]), (0, 15)),
    ],
)
def test_a_reduction_over_a_list_does_not_mix_entries(function, expected):
    result = fi.extend(function, x=fi.Triangular(10, 20, 30), y=15)
    assert result.cut(0) == pytest.approx(expected)
    assert result.cut([0, 1])[1] == pytest.approx([expected[1], function(20, 15)])


def test_many_inputs():
    inputs = {name: fi.Triangular(-1, 0, 2) for name in "abcdefgh"}
    distance = fi.extend(lambda **x: sum((v - 0.3) ** 2 for v in x.values()), **inputs)
    assert distance.cut(0) == pytest.approx((0, 8 * 1.7**2), abs=1e-6)


@pytest.mark.parametrize(
    "function", [lambda x: math.fabs(x), lambda x: max(x, -x), lambda x: np.max([x, -x])]
)
def test_a_function_for_single_numbers_works_too(function):
    assert fi.extend(function, x=fi.Triangular(-1, 1, 2)).cut(0) == pytest.approx((0, 2), abs=1e-9)


def test_arrays_and_crisp_inputs():
    price = np.linspace(5000, 20000, 1200)
    cost = fi.extend(lambda q, k: k / q + 0.1125 * q, q=fi.Triangular(200, 300, 450), k=price)
    assert cost.cut(0)[0] == pytest.approx(2 * np.sqrt(price * 0.1125), rel=1e-12)
    assert cost[7].cut(1)[0] == pytest.approx(price[7] / 300 + 33.75)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: np.sqrt(x), "nan at x=-1"),
        (lambda x: x * np.array([1, 2]), "one real number"),
        (lambda x: x * fi.Triangular(1, 2, 3), "one real number"),
        (lambda x: math.sqrt(x), "fails at x=-1"),
        (lambda y: y, "cannot take x"),
        ("x", "give a function"),
    ],
)
def test_an_unfit_function_is_refused(function, message):
    with pytest.raises(fi.InputError, match=message):
        fi.extend(function, x=fi.Triangular(-1, 1, 2))


def test_a_peak_inside_the_box_beats_a_corner_that_is_nearly_as_high():
    def waves(a, b, c):
        return np.sin(a) * np.cos(b) + c * a

    vertices = {"a": (0, 2, 6), "b": (0, 1, 5), "c": (-1, 0, 0.2)}
    inputs = {name: fi.Triangular(*each) for name, each in vertices.items()}
    levels = np.linspace(0.5, 0.7, 41)
    for level, lower, upper in zip(levels, *fi.extend(waves, **inputs).cut(levels), strict=True):
        a, b, c = (np.linspace(*each.cut(level), 200) for each in inputs.values())
        values = waves(a[:, None, None], b[:, None], c[[0, -1]])
        assert (lower, upper) == pytest.approx((values.min(), values.max()), abs=1e-3)
