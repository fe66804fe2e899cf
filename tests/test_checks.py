import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import fuzzyinv as fi
from fuzzyinv.checks import as_array


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.nan, "demand is nan"),
        (np.inf, "demand is inf"),
        (10**400, "demand is inf"),
        ("1300", "demand is '1300'; give a number, not text"),
        (None, "demand is None"),
        (True, "demand is True"),
        (1 + 2j, "demand is (1+2j)"),
        ({"low": 1}, "demand is {'low': 1}"),
        ([], "demand is empty"),
        ([1, np.nan], "demand (item 1) is nan"),
        ([1, 2, "3"], "demand (item 2) is '3'"),
        ([1, True], "demand (item 1) is True"),
        ([1, None], "demand (item 1) is None"),
        ([[1, 2], [3, -np.inf]], "demand (item (1, 1)) is -inf"),
        ([[1, 2], [3]], "demand (item 0) is [1, 2]"),
        (np.array(["1", "2"]), "demand (item 0) is '1'"),
        (np.array([1], dtype="timedelta64[D]"), "demand (item 0) is"),
        (np.ma.masked_array([1, 2], mask=[0, 1]), "demand (item 1) is nan"),
        (pd.Series([1, None], dtype="Float64"), "demand (item 1) is"),
        ([fi.Triangular(1, 2, 3)], "one fuzzy number whose vertices are arrays"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_not_a_finite_number_is_refused_by_name(value, message):
    with pytest.raises(fi.InputError, match=re.escape(message)):
        as_array("demand", value)


@pytest.mark.parametrize(
    "value",
    [
        (2, 3.0),
        range(2, 4),
        [Decimal(2), Fraction(6, 2)],
        [np.int8(2), np.array(3.0)],
        np.array([2, 3], dtype=np.uint8),
        pd.Series([2, 3], index=["a", "b"]),
        pd.Series([2, 3], dtype=object),
    ],
)
def test_every_ordinary_kind_of_number_is_read(value):
    assert as_array("demand", value).tolist() == [2.0, 3.0]


def test_an_array_is_copied_and_locked():
    given = np.array([1.0, 2.0])
    array = as_array("demand", given)
    given[0] = 9
    assert array[0] == 1
    assert not array.flags.writeable
