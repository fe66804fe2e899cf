from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid, quad, solve_ivp
from scipy.special import gamma, gammainc

import fuzzyinv as fi
from fuzzyinv.stocks.failures import on_trial


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def discount(t):
    return np.exp(-0.08 * t)


def weibull(scale, shape, delay=0.0):
    return np.errstate(all="ignore")(
        lambda t: np.where(t > delay, scale * shape * (t - delay) ** (shape - 1), 0)
    )


def simulated(start, end, *, initial=None, final=None, breaks=(), **rates):
    """Return the other end's level, then the discounted units held, sold and decayed."""
    names = ("supply", "demand", "decay", "demand_per_unit")
    rates = [rates.get(name, 0) for name in names]

    def slopes(t, state, low, high):
        t, level = np.clip(t, low + 1e-14, high - 1e-14), state[0]
        supply, demand, decay, pull = (rate(t) if callable(rate) else rate for rate in rates)
        flows = np.array([level, demand + pull * level, decay * level])
        return [supply - flows[1] - flows[2], *(discount(t) * flows)]

    order = 1 if final is None else -1
    state = [initial if final is None else final, 0, 0, 0]
    for times in pairwise([start, *breaks, end][::order]):
        options = {"rtol": 1e-12, "atol": 1e-12, "args": sorted(times)}
        state = solve_ivp(slopes, times, state, "DOP853", **options).y[:, -1]
    return [state[0], *(order * state[1:])]


def summary(stock, forwards):
    integrals = (stock.held, stock.sold, stock.decayed)
    return [stock.final if forwards else stock.initial, *(each(discount) for each in integrals)]


CASES = {
    "no decay": {"demand": lambda t: 100 + 30 * t, "final": 0},
    "constant rates": {"demand": 100, "decay": 0.3, "final": 5},
    "weibull": {"demand": 100, "decay": lambda t: 0.2 * 2.5 * t**1.5, "final": 0},
    "delayed": {"demand": 100, "decay": weibull(0.2, 1.4, 0.7), "final": 0, "breaks": [0.7]},
    "production": {"supply": lambda t: 300 - 9 * t, "demand": 99, "decay": 0.1, "initial": 0},
    "attraction": {"demand": 80, "demand_per_unit": 0.4, "decay": lambda t: t / 9, "final": 0},
    "growth": {"demand": 10, "decay": -0.5, "initial": 100},
    "fast, backwards": {"demand": 100, "decay": lambda t: 20 + t, "final": 0},
    "fast, forwards": {"supply": lambda t: 9 + t, "decay": lambda t: 99 + 50 * t, "initial": 500},
    "seasons": {"demand": lambda t: 100 + 90 * np.sin(25 * t), "decay": 0.2, "final": 0},
    "expiry": {"demand": 100, "decay": lambda t: 1 / (2.01 - t), "final": 0},
    "jumps": {
        "demand": lambda t: np.where(t <= 0.5, 100, 40),
        "decay": lambda t: 0.3 * (t >= 1.2),
        "final": 0,
        "breaks": [0.5, 1.2],
    },
}


@pytest.mark.parametrize("count", [1, 300])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_stock_agrees_with_a_simulation(case, count):
    found = summary(fi.Stock(0, np.full(count, 2.0), **case), "initial" in case)
    assert np.array(found)[:, -1] == close(simulated(0, 2, **case))


@pytest.mark.parametrize("delay", [0, 1e-9, 0.7 - 0.2, 0.3, 365])
@pytest.mark.parametrize("shape", [0.1, 0.3, 0.5, 0.9, 1, 1.1, 4])
def test_a_weibull_decay_that_is_singular_at_its_delay(shape, delay):
    rate, end = weibull(0.8, shape, delay), delay + 1.5
    kept = fi.Stock(0, end, decay=rate, initial=100, breaks=[delay])
    hazard = 0.8 * 1.5**shape
    survival = gamma(1 + 1 / shape) * gammainc(1 / shape, hazard) / 0.8 ** (1 / shape)
    assert kept.final == close(100 * np.exp(-hazard))
    assert kept.decayed() == close(100 * -np.expm1(-hazard))
    assert kept.held() == close(100 * (delay + survival))

    sold = fi.Stock(delay, end, demand=100, decay=rate, final=0)
    terms = np.arange(60)
    assert sold.initial == close(150 * sum(hazard**terms / gamma(terms + 1) / (terms * shape + 1)))


def test_a_demand_that_is_singular_at_the_start():
    stock = fi.Stock(0, 8, demand=lambda t: t ** (-2 / 3), final=0)
    assert (stock.initial, stock.held(), stock.level(1)) == close((6, 12, 3))
    assert fi.integrate(lambda t: (t - 2) ** -0.7 * (1 + t), 2, 3) == close(3 / 0.3 + 1 / 1.3)


@pytest.mark.parametrize("decay", [1e-12, 30, 300, 1e4, 1e6, 1e9])
def test_decay_at_any_speed(decay):
    stock = fi.Stock(1, 3, supply=50, decay=decay, initial=200)
    gone = -np.expm1(-2 * decay)
    assert stock.final == close(200 * np.exp(-2 * decay) + 50 * gone / decay)
    if decay > 1:
        assert stock.decayed() == close(300 - stock.final)
    alone = fi.Stock(1, 3, decay=lambda t: decay, initial=200)
    assert (alone.final, alone.decayed()) == close((200 * np.exp(-2 * decay), 200 * gone))
    if decay < 350:
        bought = fi.Stock(1, 3, demand=50, decay=decay, final=0).initial
        assert bought == close(50 * np.expm1(2 * decay) / decay)


@pytest.mark.parametrize("time", [0, 0.4])
def test_a_phase_of_no_length(time):
    stock = fi.Stock(time, [time, 1], decay=lambda t: (t - time) ** -0.7, demand=9, final=3)
    assert [each[0] for each in summary(stock, forwards=False)] == [3, 0, 0, 0]
    gap = fi.Shortage(time, time, demand=lambda t: 1 / (t - time), waiting_share=0.5)
    assert (gap.backlog, gap.waited(), gap.lost(), gap.level(time)) == (0, 0, 0, 0)
    assert fi.Stock(0.1 + 0.2, 0.3, demand=5, final=1).initial == 1


@pytest.mark.parametrize("length", 10.0 ** -np.arange(3, 17))
def test_rounding_in_a_very_short_phase_is_no_fault(length):
    end = 1 + length
    gap = fi.Shortage(1, end, demand=100, waiting_share=lambda t: 1 / (1 + 0.01 * (end - t)))
    assert gap.lost() == pytest.approx(length**2 / 2, rel=1e-4, abs=1e-13 * length)
    stock = fi.Stock(1, end, demand=lambda t: t - 1, decay=weibull(1, 0.3, 1), initial=1)
    assert stock.final == close(np.exp(-((end - 1) ** 0.3)) - length**2 / 2, 1e-7)


def test_levels_for_every_time_of_every_item():
    decay, times = np.array([0.1, 0.5, 2]), np.linspace(0, 2, 5)[:, None]
    expected = 100 / decay * np.expm1(decay * (2 - times))
    backwards = fi.Stock(0, 2, demand=100, decay=lambda t: decay, final=0)
    forwards = fi.Stock(0, 2, demand=100, decay=decay, initial=expected[0])
    assert backwards.level(times) == close(expected)
    assert forwards.level(times) == pytest.approx(expected, abs=1e-9)


def test_rates_weights_and_breaks_may_each_bring_their_own_axes():
    rng = np.random.default_rng(1)
    scale, delay, price = rng.random((4, 5, 1)), rng.random((5, 3)) * 3, rng.random((2, 1, 1, 1))
    stock = fi.Stock(0, 2, demand=9, decay=weibull(scale, 1.5, delay), final=0, breaks=delay)
    held = stock.held(lambda t: price * t)
    assert held.shape == (2, 4, 5, 3)
    for i, j, k in np.ndindex(2, 5, 3):
        rate = weibull(scale[i, j, 0], 1.5, delay[j, k])
        alone = fi.Stock(0, 2, demand=9, decay=rate, final=0, breaks=[7, delay[j, k], -1])
        assert held[i, i, j, k] == close(price.flat[i] * alone.held(lambda t: t), 1e-10)


def test_changing_a_result_does_not_change_the_stock():
    stock = fi.Stock(0, [1, 2], demand=10, final=0)
    bought = stock.initial
    bought += 5
    assert stock.initial == close([10, 20])


def number(low, high):
    return st.floats(low, high, allow_subnormal=False)


@given(
    st.tuples(number(0, 2), number(0, 3), number(0, 3)),
    st.tuples(number(0, 2), number(0.2, 3), number(0, 1)),
    st.tuples(number(0, 500), number(0, 500), number(0, 500)),
    st.booleans(),
)
def test_what_came_in_was_sold_decayed_or_is_left(times, losses, flows, forwards):
    start, length, delay = (round(time, 6) for time in times)
    (scale, shape, pull), (supply, demand, level) = losses, flows
    # So that the level stays above zero.
    supply = supply + 4 * demand if forwards else min(supply, demand)
    stock = fi.Stock(
        start,
        start + length,
        supply=supply,
        demand=lambda t: demand * (1 + np.sqrt(t)),
        decay=weibull(scale, shape, delay),
        demand_per_unit=pull,
        breaks=[delay],
        **{"initial" if forwards else "final": level},
    )
    terms = [stock.initial, supply * length, -stock.sold(), -stock.decayed(), -stock.final]
    assert abs(sum(terms)) <= 1e-8 * np.abs(terms).max() + 1e-200


def test_until_empty_finds_its_end_or_stops_at_the_latest():
    initial, decay = np.array([0, 1e-9, 50, 200, 1e4]), np.array([[1e-9], [0.3], [500]])
    stock = fi.Stock.until_empty(1, 6, initial=initial, demand=100, decay=decay)
    lasts = np.log1p(decay * initial / 100) / decay
    assert stock.end == close(1 + lasts.clip(max=5), 1e-12)
    assert np.array_equal(stock.final > 0, lasts > 5)
    assert stock.sold()[:, 2:] == close(100 * lasts.clip(max=5)[:, 2:])


def test_until_empty_undoes_a_stock_that_ends_at_zero():
    rates = {"demand": lambda t: 50 + 9 * t, "decay": weibull(0.4, 0.3, 0.5), "breaks": [0.5]}
    ends = np.array([0.2, 0.5, 0.5001, 3])
    initial = fi.Stock(0, ends, final=0, **rates).initial
    assert fi.Stock.until_empty(0, 1e6, initial=initial, **rates).end == close(ends)


def test_until_empty_takes_the_first_time_and_ignores_what_comes_later():
    dips = fi.Stock.until_empty(0, 10, initial=3, demand=4, supply=lambda t: 2 * t)
    assert dips.end == close(1)  # (t − 1)(t − 3)
    refills = fi.Stock.until_empty(0, 10, initial=0, supply=4, demand=lambda t: 2 * t)
    assert refills.end == close(4)
    undefined_later = fi.Stock.until_empty(0, 9, initial=14 / 3, demand=lambda t: np.sqrt(5 - t))
    assert undefined_later.end == close(5 - (5**1.5 - 7) ** (2 / 3))
    assert fi.Stock.until_empty(0, 9, initial=5, decay=1000).end == 9
    assert fi.Stock.until_empty(0, 9, initial=0, demand=lambda t: t**-0.5).end == 0
    fast = fi.Stock.until_empty(0, 9, initial=5, demand=1, decay=1e7)
    assert fast.end == close(np.log1p(5e7) / 1e7)


@pytest.mark.parametrize("is_trial", [False, True])
@pytest.mark.parametrize("latest", [2, 30, 1000])
def test_until_empty_with_a_demand_that_falls_below_zero(latest, is_trial):
    initial = np.array([1, 75, 83.333])  # from 83⅓ it would never be empty
    with on_trial(is_trial):
        stock = fi.Stock.until_empty(0, latest, initial=initial, demand=lambda t: 100 - 60 * t)
        assert stock.end == close((100 - np.sqrt(100**2 - 120 * initial)) / 60, 1e-8)
        assert (
            fi.Stock.until_empty(0, latest, initial=84, demand=lambda t: 100 - 60 * t).end == latest
        )


@pytest.mark.parametrize("is_trial", [False, True])
@pytest.mark.parametrize(("mean", "decay"), [(100, 0), (30, 0.2), (10, 0)])
def test_until_empty_with_seasons(mean, decay, is_trial):
    random = np.random.default_rng(0)
    initial, shift = random.uniform(1, 4 * mean, 60), random.uniform(0, 2 * np.pi, 60)

    def demand(t):
        return mean + 100 * np.sin(2 * np.pi * t + shift)

    times = np.linspace(0, 8, 80_001)[:, None]
    needed = cumulative_trapezoid(demand(times) * np.exp(decay * times), times, axis=0, initial=0)
    first = times[(needed > initial).argmax(axis=0), 0]
    with on_trial(is_trial):
        stock = fi.Stock.until_empty(0, 30, initial=initial, demand=demand, decay=decay)
    assert stock.end == pytest.approx(first, abs=1.1e-4)


@pytest.mark.parametrize("is_trial", [False, True])
def test_until_empty_is_not_misled_by_hundreds_of_later_seasons(is_trial):
    def demand(t):  # it starts at 0, so the first guess is no help
        return 100 * np.sin(12 * np.pi * t) ** 2 - 20 * t

    end = 0.45
    needed = 50 * end - 100 * np.sin(24 * np.pi * end) / (48 * np.pi) - 10 * end**2
    with on_trial(is_trial):
        assert fi.Stock.until_empty(0, 30, initial=needed, demand=demand).end == close(end, 1e-6)


@pytest.mark.parametrize("impatience", [1e-9, 0.5, 1000])
def test_a_shortage_with_partial_backlog(impatience):
    def share(t):
        return 1 / (1 + impatience * (3 - t))

    gap = fi.Shortage(1, 3, demand=100, waiting_share=share)
    backlog = 100 * np.log1p(2 * impatience) / impatience
    assert (gap.backlog, gap.level(3)) == close((backlog, -backlog))
    assert gap.lost() == pytest.approx(200 - backlog, rel=1e-9, abs=1e-12)
    waited = quad(lambda t: 100 * share(t) * (discount(t) - discount(3)) / 0.08, 1, 3, epsrel=1e-12)
    assert gap.waited(discount) == close(waited[0])


def test_a_shortage_with_a_constant_share():
    gap = fi.Shortage(1, 3, demand=100, waiting_share=0.75)
    assert (gap.backlog, gap.lost(2), gap.waited(), gap.level(2)) == close((150, 100, 150, -75))
    assert repr(gap) == "Shortage(1, 3, backlog=150)"


def test_integrals():
    assert fi.integrate(np.sin, 0, 2 * np.pi) == pytest.approx(0, abs=1e-13)
    assert fi.integrate(np.log, 0, 1) == close(-1)
    assert fi.integrate(lambda t: np.sqrt(1 - t), 0, 1) == close(2 / 3)
    assert fi.integrate(3, 1, [2, 5]) == close([3, 12])
    monthly = np.arange(1, 36) / 12
    assert fi.integrate(lambda t: np.floor(12 * t), 0, 3, monthly) == close(35 * 36 / 24)


def test_a_level_can_be_integrated_over_part_of_its_phase():
    due = np.array([0, 0.5, 2])
    stock = fi.Stock(0, 2, demand=100, decay=weibull(0.2, 0.5), final=0, breaks=[due])
    assert fi.integrate(stock.level, due, 2) == close(stock.held(lambda t: t > due))
