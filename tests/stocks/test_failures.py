import math
import pickle

import numpy as np
import pytest

import fuzzyinv as fi
from fuzzyinv.stocks.failures import PhaseError, on_trial


def stock(start=0, end=2, **changes):
    return fi.Stock(start, end, **{"demand": 100, "final": 0} | changes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: stock(1, [2, 0.5]), "phase from 1 to 0.5 runs backwards.*constraint"),
        (lambda: stock(end=np.inf), "from 0 to inf needs finite times"),
        (lambda: stock(decay=400), "from 0 to 2 overflows"),
        (lambda: stock(decay=np.nan), "has decay = nan"),
        (lambda: stock(final=np.inf), "has final = inf"),
        (lambda: stock(breaks=[np.nan]), "break at nan"),
        (lambda: stock(decay=lambda t: (t - 1) ** 0.5), "decay = nan at t = .*np.where"),
        (lambda: stock(demand=lambda t: 1 / t), "finite integral"),
        (lambda: stock(1, demand=lambda t: 1 / (t - 1)), "finite integral"),
        (lambda: stock(demand=lambda t: 100 + (t > 0.7)), "from 0 to 2 cannot be .*breaks="),
        (lambda: stock().held(lambda t: np.where(t > 0.7, 1, 2)), "breaks="),
        (lambda: stock().level(2.5), "no level at t = 2.5"),
        (lambda: stock(initial=3), "both initial and final"),
        (lambda: stock(final=None), "neither initial nor final"),
        (lambda: stock(demand=lambda t: math.exp(t)), "demand failed on an array.*np.exp"),
        (lambda: stock(decay=lambda t: 1 if t > 1 else 0), "decay failed on an array"),
        (lambda: stock(decay=lambda t: None), "value of decay is None"),
        (lambda: stock(demand="100"), "not text"),
        (lambda: stock(demand=fi.Triangular(1, 2, 3)), "from x, not from self"),
        (lambda: stock(demand=[1, 2], decay=[1, 2, 3]), "do not match"),
        (lambda: fi.Stock.until_empty(0, 1, initial=-1), "starts below empty, at -1"),
        (lambda: fi.Stock.until_empty(0, 3, initial=2, demand=lambda t: 1 + (t > 1 / 3)), "breaks"),
        (
            lambda: fi.Stock.until_empty(0, 9, initial=9, demand=lambda t: np.sqrt(1 - t)),
            r"demand = nan at t = 1\.",
        ),
        (lambda: fi.Shortage(0, 1, demand=5, waiting_share=80), "share from 0 to 1"),
        (lambda: fi.integrate(np.exp, 1, 0), "The integral from 1 to 0 runs backwards"),
    ],
)
def test_a_fault_is_named(make, message):
    with pytest.raises(fi.InputError, match=message):
        make()


@pytest.mark.parametrize("count", [1, 300])
@pytest.mark.parametrize("size", [1, 1e-4, 1e-7])
def test_an_undeclared_jump_or_bend_is_refused_or_harmless(size, count):
    for at in [1e-7, 1e-3, 0.25, 0.4321, 0.999, 1 - 1e-7]:
        for rate, exact in [
            (lambda t, at=at: 1 + size * (t > at), 1 + size * (1 - at)),
            (lambda t, at=at: 1 + size * np.maximum(t - at, 0), 1 + size * (1 - at) ** 2 / 2),
        ]:
            try:
                found = fi.integrate(rate, 0, np.ones(count))
            except PhaseError:
                continue
            assert found == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("count", [1, 257])
@pytest.mark.parametrize("name", ["demand", "decay", "supply", "weight"])
def test_a_weeks_promotion_in_a_year_is_noticed(name, count):
    for week in range(1, 51, 11):

        def pulse(t, week=week):
            return 0.01 + 0.01 * (np.floor(t - 0.1) == week)

        rates = {name: pulse}
        weight = rates.pop("weight", 1)
        with pytest.raises(fi.InputError, match="breaks="):
            stock(0, np.full(count, 52), **rates).held(weight)


@pytest.mark.parametrize("is_trial", [False, True])
@pytest.mark.parametrize("decay", [0, lambda t: 1e-12 * t])  # which has other nodes
def test_a_smooth_promotion_is_counted_for_any_number_of_items(decay, is_trial):
    def bought(peak):
        def demand(t):
            return 1000 * (1 + 2 * np.exp(-(((t - peak) * 52) ** 2)))

        with on_trial(is_trial):
            return stock(0, 2.6, demand=demand, decay=decay).initial

    peaks = np.linspace(0.3, 2.3, 300)
    assert bought(peaks) == pytest.approx(2600 + 2000 * np.pi**0.5 / 52, rel=1e-5 * is_trial + 1e-8)
    assert bought(peaks)[7] == pytest.approx(bought(peaks[7]), rel=1e-13)


@pytest.mark.parametrize("end", [2, [1, 2]])
@pytest.mark.parametrize(
    "rate",
    [
        lambda t: np.min([t, 0.5 + 0 * t]),
        lambda t: t * np.max([t, 0.5 + 0 * t]),
        lambda t: np.max(np.minimum(t, 0.5)),
        lambda t: 2 + t - np.mean(t),
        lambda t: np.cumsum(t),
        lambda t: t[0],
    ],
)
def test_a_rate_that_merges_its_times_is_refused(rate, end):
    with pytest.raises(fi.InputError, match="entry by entry"):
        stock(0, end, demand=rate, breaks=[0.5])
    with pytest.raises(fi.InputError, match="entry by entry"), on_trial():
        stock(0, end).held(rate)


@pytest.mark.parametrize(
    "rates",
    [
        {"initial": 100, "demand": 100, "decay": 0.1},
        {"initial": 299.999, "demand": 100},
        {"initial": -1, "supply": 100},
        {"final": 0, "supply": 100},
        {"initial": 75, "demand": lambda t: 100 - 60 * t},  # it is above zero again by the end
        {"initial": 0.9999, "demand": 2, "supply": lambda t: 2 * t},  # only from 0.99 to 1.01
    ],
)
def test_a_stock_that_passes_zero_is_refused(rates):
    with pytest.raises(fi.InputError, match=r"from 0 to 3 falls below zero.*until_empty"):
        fi.Stock(0, 3, **rates)


def test_a_stock_may_touch_zero():
    assert fi.Stock(0, 3, initial=1, demand=2, supply=lambda t: 2 * t).final == pytest.approx(4)
    rates = {"demand": lambda t: 9 + t, "decay": lambda t: 0.1 * t**-0.5}
    assert 0 <= fi.Stock(0, 3, initial=stock(0, 3, **rates).initial, **rates).final < 1e-9


class Season(fi.Model):
    """It would pay to sell goods that were never bought."""

    demand: fi.Value

    def decisions(self, x):
        return {"bought": fi.Real(1, 1000)}

    def shelf(self, policy, x):
        return fi.Stock(0, 3, initial=policy["bought"], demand=x.demand, decay=0.1)

    def profit(self, policy, x):
        shelf = self.shelf(policy, x)
        return 10 * shelf.sold() - 4 * shelf.initial - shelf.held()


class Guarded(Season):
    @fi.constraint
    def lasts(self, policy, x):
        return self.shelf(policy, x).final


@pytest.mark.parametrize("kind", [Season, Guarded])
@pytest.mark.parametrize("demand", [100, fi.Triangular(80, 90, 100)], ids=["crisp", "fuzzy"])
def test_a_search_takes_a_stock_that_passes_zero_for_infeasible(kind, demand):
    model = kind(demand=demand)
    assert model.solve().policy["bought"] == pytest.approx(1000 * np.expm1(0.3), rel=1e-6)
    with pytest.raises(fi.InputError):
        model.evaluate(bought=300)


def test_errors_take_the_phases_name():
    with pytest.raises(PhaseError) as caught:
        stock(1, 0)
    named = pickle.loads(pickle.dumps(caught.value.named("shelf").named("outer")))
    assert str(named).startswith("The phase 'shelf' from 1 to 0 runs backwards")
    with pytest.raises(PhaseError, match="The phase 'shelf' from 0 to 2 cannot"):
        stock().named("shelf").sold(lambda t: t > 0.7)


def test_bad_trials_are_nan_and_cost_the_others_nothing():
    def solve(end, scale):
        sizes = []

        def decay(t):
            sizes.append(t.size // len(end))
            return scale * 2 * t

        with on_trial():
            shelf = stock(0, end, decay=decay)
            return np.array([shelf.initial, shelf.held(), shelf.decayed()]), sum(sizes)

    good, work = solve(np.array([1.0]), 0.1)
    ends, scales = np.array([[1, -1, np.nan, np.inf, 1, 1], [0.1, 0.1, 0.1, 0.1, np.nan, 1e4]])
    mixed, mixed_work = solve(ends, scales)
    assert mixed[:, :1] == pytest.approx(good, rel=1e-14)
    assert np.isnan(mixed[:, 1:]).all()
    assert mixed_work == work <= 90


def test_every_kind_of_phase_fails_quietly_on_trial_and_only_there():
    end = np.array([2, -1])
    with on_trial():
        gap = fi.Shortage(0, end, demand=3)
        emptied = fi.Stock.until_empty(0, end, initial=1, demand=3)
        results = [gap.backlog, gap.waited(), gap.lost(), gap.level(0), emptied.end, emptied.final]
        results += [stock(0, end).sold(), stock(0, end).decayed(), fi.integrate(np.exp, 0, end)]
        assert np.isnan(results).tolist() == [[False, True]] * len(results)
        assert stock(demand=lambda t: 1 + (t > 0.7)).initial == pytest.approx(3.3, rel=0.01)
        with pytest.raises(PhaseError), on_trial(False):
            stock(0, end)
    with pytest.raises(PhaseError):
        stock(0, end)


def test_trials_are_smooth_and_independent_of_each_other():
    def held(shape, end):
        return stock(0.3, end, decay=lambda t: 0.5 * shape * (t - 0.3) ** (shape - 1)).held()

    shape, end = np.meshgrid(np.linspace(0.3, 3, 28), np.linspace(0.4, 3, 9))
    with on_trial():
        together, alone = held(shape, end), held(shape[:, -9], end[:, -9])
    assert alone == pytest.approx(together[:, -9], rel=1e-13)
    assert together == pytest.approx(held(shape, end), rel=1e-9)


def test_a_trial_that_runs_away_stays_huge():
    # It is not refined, so its digits are wrong; it must not pass for a cheap policy.
    scale, shape = np.geomspace(45, 650, 30)[:, None], np.linspace(0.3, 4, 20)
    with on_trial():
        shelf = stock(0, 1, decay=lambda t: scale * shape * t ** (shape - 1))
        assert np.min([shelf.initial, shelf.held(), shelf.decayed()]) > 1e12


def test_a_waiting_share_that_leaves_0_to_1_is_refused_but_not_on_trial():
    def shortage(share):
        return fi.Shortage(0, 1, demand=5, waiting_share=share)

    with pytest.raises(fi.InputError, match=r"waiting_share = 2\.718\d* at t = 0; give a share"):
        shortage(lambda t: np.exp(1 - t))  # the sign is wrong
    assert shortage(lambda t: t).backlog == pytest.approx(2.5)
    with on_trial():
        assert shortage(lambda t: 1 - 4 * (1 - t)).backlog == pytest.approx(-5)


def test_a_weeks_promotion_in_five_years_is_noticed():
    for start in np.linspace(0.1, 4.8, 7):
        with pytest.raises(fi.InputError, match="breaks="):
            fi.Stock(0, 5, final=0, demand=lambda t, k=start: 1 + (np.floor((t - k) * 52) == 0))


def test_a_share_that_passes_one_between_the_ends_is_refused():
    with pytest.raises(fi.InputError, match="give a share from 0 to 1"):
        fi.Shortage(0, 1, demand=9, waiting_share=lambda t: 0.9 + 0.5 * np.sin(2 * np.pi * t))


def test_a_shortage_with_a_demand_below_zero_is_refused():
    with pytest.raises(fi.InputError, match="give a demand of 0 or more"):
        fi.Shortage(0, 3, demand=-100)


def test_a_stock_may_pass_zero_in_a_case_that_does_not_apply():
    class ByCases(fi.Model):
        by_cases: bool = True

        def decisions(self, x):
            return {"cycle": fi.Real(0.1, 5)}

        def cost(self, policy, x):
            cycle = policy["cycle"]
            owned = fi.Stock(0, cycle, initial=100, demand=100)
            rented = fi.Stock(0, cycle, final=0, demand=100)
            held = np.where(x.by_cases & (cycle > 1), rented.held(), owned.held())
            return (200 + held) / cycle

    best = ByCases().solve()
    assert (best.policy["cycle"], best.cost) == pytest.approx((2, 200))
    with pytest.raises(fi.InputError, match="falls below zero"):
        ByCases(by_cases=False).evaluate(cycle=2)
