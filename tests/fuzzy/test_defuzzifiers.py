import math

import numpy as np
import pytest
from scipy.integrate import quad

import fuzzyinv as fi

NAMES = ["signed_distance", "centroid", "graded_mean"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("value", [0.5, 0.0, -0.1, 1e300, 1e-300])
def test_a_crisp_number_comes_back_exactly(name, value):
    number = fi.Triangular(value, value, value)
    assert getattr(number, name)() == getattr(number * 1, name)() == value


def test_triangles_have_the_textbook_formulas():
    low, mode, high = np.sort(np.random.default_rng(1).normal(0, 100, (3, 50)), axis=0)
    number = fi.Triangular(low, mode, high)
    assert number.signed_distance() == pytest.approx((low + 2 * mode + high) / 4)
    assert number.centroid() == pytest.approx((low + mode + high) / 3)
    assert number.graded_mean() == pytest.approx((low + 4 * mode + high) / 6)


def test_a_narrow_triangle_far_from_zero_keeps_its_digits():
    assert fi.Triangular(1e9, 1e9, 1e9 + 3).centroid() == 1e9 + 1


@pytest.mark.parametrize(
    "number",
    [
        fi.Trapezoidal(1, 2, 4, 9),
        fi.FuzzyNumber.from_cuts([0, 0.4, 0.4, 1], [1, 2, 3, 4], [12, 9, 6, 5]) * 2,
        fi.Triangular(1500, 5000, 11500) * fi.Triangular(100, 150, 250),
        fi.Triangular(-3, 1, 2) * fi.Triangular(-1, 4, 5),  # kinks where the signs change
        1 / fi.Triangular(0.01, 1, 2),
    ],
)
def test_against_scipys_integration(number):
    def integral(function):
        return quad(lambda a: function(a, *number.cut(a)), 0, 1, points=[0.4], epsrel=1e-12)[0]

    moment = integral(lambda _, low, high: (high**2 - low**2) / 2)
    expected = [
        integral(lambda _, low, high: (low + high) / 2),
        moment / integral(lambda _, low, high: high - low),
        integral(lambda alpha, low, high: alpha * (low + high)),
    ]
    assert [getattr(number, name)() for name in NAMES] == pytest.approx(expected, rel=1e-9)


def test_a_reciprocal_that_nearly_has_a_pole():
    exact = (math.log(1e9) / (1 - 1e-9) + math.log(2)) / 2
    assert (1 / fi.Triangular(1e-9, 1, 2)).signed_distance() == pytest.approx(exact, rel=1e-9)


def test_each_item_may_have_its_kink_at_another_level():
    # The lower end of (−k, 1, 1)·(1, 2, 2) is x·y with y = 2 while x < 0, and y = 1 + α after.
    k = np.geomspace(1e-4, 1e3, 200)
    product = fi.Triangular(-k, 1, 1) * fi.Triangular(1, 2, 2)
    kink = k / (1 + k)
    lower = -k * kink + (1 - kink) * (5 + kink) / 6
    assert product.signed_distance() == pytest.approx((lower + 2) / 2, rel=1e-9)


@pytest.mark.parametrize("shift", [0, 2.5, 20])
@pytest.mark.parametrize("name", ["signed_distance", "centroid", "graded_mean"])
def test_a_product_of_polygons_against_a_fine_sum_of_its_cuts(shift, name):
    first = fi.FuzzyNumber.from_cuts([0, 0.3, 1], lower=[1, 2, 4], upper=[9, 5, 4]) - shift
    product = 3 - first * fi.Triangular(2, 3, [4, 8]) * first
    levels = (np.arange(20_000)[:, None] + 0.5) / 20_000
    lower, upper = product.cut(levels)
    weight = {"signed_distance": 1, "centroid": upper - lower, "graded_mean": levels}[name]
    expected = np.average((lower + upper) / 2, axis=0, weights=weight * np.ones_like(lower))
    assert getattr(product, name)() == pytest.approx(expected, rel=1e-7)
