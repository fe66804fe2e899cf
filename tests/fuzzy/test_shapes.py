import pickle

import numpy as np
import pytest

import fuzzyinv as fi

PENTAGON = fi.FuzzyNumber.from_cuts([0, 0.5, 1], lower=[1, 2, 4], upper=[9, 6, 4])
OCTAGON = fi.FuzzyNumber.from_cuts([0, 0.4, 0.4, 1], lower=[1, 2, 3, 4], upper=[12, 9, 6, 5])


def test_triangle_with_a_vertical_side():
    number = fi.Triangular(-2, -2, 4)
    assert number.membership(-2) == 1
    assert number.cut(0.5) == (-2, 1)
    assert (number.signed_distance(), number.centroid(), number.graded_mean()) == (-0.5, 0, -1)


def test_vertices_out_of_order_are_refused_not_sorted():
    with pytest.raises(fi.InputError, match=r"\(1300, 100, 200\).*low ≤ mode ≤ high.*from_spreads"):
        fi.Triangular(1300, 100, 200)
    with pytest.raises(fi.InputError, match=r"item 1.*\(5, 4, 6\)"):
        fi.Triangular([1, 5], 4, 6)
    with pytest.raises(fi.InputError, match="a ≤ b ≤ c ≤ d"):
        fi.Trapezoidal(1, 3, 2, 4)


def test_core_and_support_are_exact():
    number = fi.Triangular(0.1642, 1.926, 15.0108)
    assert number.cut(1) == (1.926, 1.926)
    assert number.cut(0) == (0.1642, 15.0108)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fi.Triangular(1, np.nan, 3), "mode is nan"),
        (lambda: fi.Triangular([1, 2], [2, 3, 4], 9), r"low has shape \(2,\)"),
        (lambda: fi.Triangular(-1e308, 0, 1e308), "overflows"),
        (lambda: fi.Triangular.from_spreads(5, -1, 2), "left is -1"),
        (lambda: fi.Triangular.from_samples([]), "observations is empty"),
        (lambda: fi.Triangular.from_samples(3), "observations is 3"),
        (lambda: fi.FuzzyNumber([1, 2, 3]), "from_cuts"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 0.9], [1, 2], [4, 3]), "rises from 0 to 1"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 0.7, 0.3, 1], [1] * 4, [2] * 4), "rises from 0 to 1"),
        (lambda: fi.FuzzyNumber.from_cuts(1, 1, 1), "rises from 0 to 1"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 1], [1, 2, 3], [4, 3]), "give 2 entries"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 1], [2, 1], [4, 3]), "lower falls from 2 to 1"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 1], [1, 2], [3, 4]), "upper rises from 3 to 4"),
        (lambda: fi.FuzzyNumber.from_cuts([0, 1], [1, 3], [4, 2]), "lower ≤ upper"),
        (lambda: fi.Triangular([1, 2], 3, 4)[5:], "picks no item"),
        (lambda: PENTAGON.cut(1.5), "alpha is 1.5"),
        (lambda: PENTAGON.membership(np.nan), "x is nan"),
        (lambda: fi.Triangular([1, 2], 3, 4).cut([0, 0.5, 1]), r"alpha has shape \(3,\)"),
    ],
)
def test_bad_numbers_and_arguments_are_refused(make, message):
    with pytest.raises(fi.InputError, match=message):
        make()


def test_polygon_cuts_and_membership():
    assert np.array_equal(PENTAGON.cut([0, 0.5, 0.75, 1]), [[1, 2, 3, 4], [9, 6, 5, 4]])
    at = [-np.inf, 1, 1.5, 3, 4, 7.5, 10, np.inf]
    assert PENTAGON.membership(at).tolist() == [0, 0, 0.25, 0.75, 1, 0.25, 0, 0]


def test_a_flat_shoulder_belongs_to_its_level():
    assert OCTAGON.cut(0.4) == (2, 9)
    assert OCTAGON.cut(0.7) == pytest.approx((3.5, 5.5))
    assert OCTAGON.membership([2, 2.5, 3, 7]).tolist() == [0.4] * 4


@pytest.mark.parametrize("number", [fi.Trapezoidal(1, 2, 4, 9), PENTAGON, OCTAGON])
def test_measures_against_their_definitions_on_a_grid(number):
    x = np.linspace(0, 13, 26_001)
    membership = number.membership(x)
    for each in (number, number + 0):  # a polygon, and the same number as a recipe
        for limit in (0.5, 1.7, 2.5, 4, 4.5, 7, 12.5):
            possible, above = membership[x <= limit].max(), membership[x > limit].max()
            assert each.membership(limit) == pytest.approx(np.interp(limit, x, membership))
            assert each.possibility(at_most=limit) == pytest.approx(possible, abs=1e-3)
            assert each.necessity(at_most=limit) == pytest.approx(1 - above, abs=1e-3)
            credible = (possible + 1 - above) / 2
            assert each.credibility(at_most=limit) == pytest.approx(credible, abs=1e-3)


@pytest.mark.parametrize("number", [fi.Triangular(3, 3, 3), fi.Triangular(1, 1, 1) * 3])
def test_a_crisp_value_is_certain(number):
    assert number.necessity(at_most=[2.9, 3]).tolist() == [0, 1]
    assert number.membership([2.9, 3, 3.1]).tolist() == [0, 1, 0]


def test_arrays_of_vertices_behave_as_their_items():
    items = fi.FuzzyNumber.from_cuts([0, 0.3, 1], [[1, 0], [2, 1], [3, 5]], upper=[9, 8, 5])
    levels = np.array([0, 0.1, 0.6, 1])
    for array in (items, items * fi.Triangular(-1, [2, 3], 4)):
        lower, upper = array.cut(levels[:, None])
        assert array.shape == (2,)
        for i in range(2):
            assert np.array_equal(array[i].cut(levels), (lower[:, i], upper[:, i]))
            assert array[i].centroid() == pytest.approx(array.centroid()[i])
            assert array[i].membership(2.5) == array.membership(2.5)[i]


def test_samples_have_a_column_per_item():
    number = fi.Triangular.from_samples([[1, 30], [5, 10], [2, 20]])
    assert np.array_equal([number.low, number.mode, number.high], [[1, 10], [2, 20], [5, 30]])


def test_numbers_print_readably():
    assert repr(fi.Triangular(0.1642, 1.926, 15.0108)) == "Triangular(0.1642, 1.926, 15.0108)"
    assert repr(fi.Trapezoidal(1, 2, 4, 9)) == "Trapezoidal(1, 2, 4, 9)"
    assert repr(OCTAGON) == "FuzzyNumber(support=[1, 12], core=[4, 5])"
    assert repr(fi.Triangular([1, 2], 3, 4)[1]) == "Triangular(2, 3, 4)"
    assert len(repr(fi.Triangular(0, np.arange(100_000), 1e5))) < 200


def test_numbers_cannot_be_changed_and_survive_pickling():
    number = fi.Triangular([1, 2], 3, 4)
    with pytest.raises(AttributeError):
        number.low = 0
    with pytest.raises(ValueError, match="read-only"):
        number.low[0] = 0
    assert repr(pickle.loads(pickle.dumps(number * number))) == repr(number * number)


def test_plot_traces_the_membership_function():
    product = fi.Triangular(1, 4, 7) * fi.Triangular(3, 6, 9)
    x, level = product.plot(label="product").lines[0].get_data()
    assert (x[0], x[-1]) == (3, 63)
    assert level == pytest.approx(product.membership(x), abs=1e-9)


def test_plot_draws_each_of_a_few_items():
    items = fi.Triangular(0, np.arange(50), 50)
    assert len(items[:3].plot().lines) == 3
    with pytest.raises(fi.InputError, match="50 items"):
        items.plot()
