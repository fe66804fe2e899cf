import pytest

from fuzzyinv.report.verdicts import Reading, agrees, judge


@pytest.mark.parametrize(
    ("value", "nearest", "truncate", "up"),
    [
        (2.349, "2.3", "2.3", "2.4"),
        (2.350001, "2.4", "2.3", "2.4"),
        (-2.36, "-2.4", "-2.3", "-2.4"),
        (8099.999999999999, "8100.0", "8100.0", "8100.0"),
        (8100.000000000001, "8100.0", "8100.0", "8100.0"),
        (8099.99999, "8100.0", "8099.9", "8100.0"),
        (13.34, "13", "13", "14"),
    ],
)
def test_each_rule_gives_its_digits_and_no_others(value, nearest, truncate, up):
    rules = {"nearest": nearest, "truncate": truncate, "up": up}
    for rule, digits in rules.items():
        for printed in rules.values():
            assert agrees(printed, value, rule) == (printed == digits)
        assert not agrees(digits, -value, rule)


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("100.0", "match"),
        ("200.0", "explained"),
        ("200.1", "near"),
        ("198.1", "near"),
        ("197.9", "unexplained"),
        ("100.1", "unexplained"),
        ("-", "blank"),
    ],
)
def test_verdicts(printed, verdict):
    assert judge(printed, Reading(100.04, 200.04, "nearest", ("doubled",))) == verdict
