"""The phases of an inventory cycle: a stock on hand, and a shortage."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.checks import InputError, plain, short
from fuzzyinv.stocks.balance import Balance, Terms
from fuzzyinv.stocks.emptying import time_of_emptying
from fuzzyinv.stocks.failures import Mask, must_fail, phase_called
from fuzzyinv.stocks.rates import RateLike, as_floats
from fuzzyinv.stocks.span import Breaks, Span

# By what share a stock may pass zero. A search must keep within what its winner is allowed.
_OVERDRAFT, _TRIAL_OVERDRAFT = 3e-7, 1e-7


class Phase:
    """A level that follows a linear differential equation from `start` to `end`."""

    _balance: Balance

    @property
    def start(self) -> Any:
        """The time at which the phase starts."""
        return self._span.result(self._span.start)

    @property
    def end(self) -> Any:
        """The time at which the phase ends."""
        return self._span.result(self._span.end)

    def level(self, t: ArrayLike) -> Any:
        """Return the level I(t), for times from `start` to `end`; in a shortage it is negative.

        `t` broadcasts with the items. For every time of every item, give it as a column.
        """
        before, after = self._span.split_at(t)
        part = before if self._balance.forwards else after
        return part.result(self._balance.over(part).other_end()[0])

    def named(self, name: str) -> Self:
        """Give the phase a `name` for the errors of its integrals to use, and return it.

        :meta private:
        """
        self._balance = replace(self._balance, span=replace(self._span, subject=phase_called(name)))
        return self

    @property
    def _span(self) -> Span:
        return self._balance.span

    def _integral(self, terms: Terms, weight: RateLike) -> Any:
        return plain(self._balance.integral(terms, weight))


class Stock(Phase):
    """A stock on hand, stated by its rates.

    From `start` to `end`, its level I follows

        dI/dt = P(t) − D(t) − (θ(t) + β(t)) I.

    A *rate* is a number, an array, or a function of the time t since the cycle began (not since
    `start`). A function gets an array of times, so write it with ``np.exp`` and ``np.where``.
    Rates, times and levels all broadcast, so one `Stock` serves many items or policies.

    Results are right to 8 digits. A rate may be infinite at the start or just after a break, as
    Weibull's is for a shape below 1. The level must not pass zero: `until_empty` stops there.
    In a model, a policy whose cost needs such a stock is infeasible.

    Parameters
    ----------
    start, end : float or array_like
        The times between which the equation holds. They may be equal.
    demand : rate
        D, units sold per unit of time.
    decay : rate
        θ, the share of the stock that decays per unit of time.
    supply : rate
        P, units produced or delivered per unit of time.
    demand_per_unit : rate
        β, the further demand that each unit in stock attracts.
    initial, final : float or array_like
        The level at `start`, or at `end`. Give exactly one.
    breaks : list of float or of array_like
        Times at which a rate or a weight jumps or bends. Those outside the phase are ignored.

    Raises
    ------
    InputError
        If the phase runs backwards, passes zero or overflows, a rate is not finite, or the
        accuracy is not reached, as at a jump that is not among the `breaks`. Rates are sampled
        at least every 0.25% of the time between breaks, and every 5% in the trials of a search.
        Put breaks around a briefer pulse, and after every 100 swings of a seasonal rate.

    Examples
    --------
    What must be bought to sell 100 a year for two years, if a tenth decays each year?
    The closed form is (D/θ)(exp(θT) − 1).

    >>> shelf = Stock(0, 2, demand=100, decay=0.1, final=0)
    >>> round(shelf.initial, 4), round(shelf.sold(), 4), round(shelf.decayed(), 4)
    (221.4028, 200.0, 21.4028)

    Weibull decay that starts at 0.5, and the holding cost at 3 a unit, discounted at 8%:

    >>> import numpy as np
    >>> def weibull(t):
    ...     return np.where(t > 0.5, 0.1 * 0.3 * (t - 0.5) ** (0.3 - 1), 0)
    >>> shelf = Stock(0, 2, demand=100, decay=weibull, final=0, breaks=[0.5])
    >>> round(shelf.held(lambda t: 3 * np.exp(-0.08 * t)), 4)
    596.6248
    """

    def __init__(
        self,
        start: ArrayLike,
        end: ArrayLike,
        *,
        demand: RateLike = 0,
        decay: RateLike = 0,
        supply: RateLike = 0,
        demand_per_unit: RateLike = 0,
        initial: ArrayLike | None = None,
        final: ArrayLike | None = None,
        breaks: Breaks = (),
    ) -> None:
        if (initial is None) == (final is None):
            raise InputError(
                f"Stock got {'neither initial nor' if final is None else 'both initial and'} "
                "final; give exactly one, such as final=0 for a stock that runs out at its end."
            )
        known = {"initial": initial} if final is None else {"final": final}
        rates = {"demand": demand, "decay": decay, "supply": supply}
        self._solve(_read(start, end, breaks, known, demand_per_unit=demand_per_unit, **rates))

    @classmethod
    def until_empty(
        cls,
        start: ArrayLike,
        latest: ArrayLike,
        *,
        initial: ArrayLike,
        demand: RateLike = 0,
        decay: RateLike = 0,
        supply: RateLike = 0,
        demand_per_unit: RateLike = 0,
        breaks: Breaks = (),
    ) -> Self:
        """Make a stock that ends when it first runs out, or at `latest` if it lasts so long.

        The other arguments are those of `Stock`. With constant rates, it lasts
        ln(1 + θ I₀/D)/θ.

        Examples
        --------
        >>> shelf = Stock.until_empty(0, 5, initial=200, demand=100, decay=0.1)
        >>> round(shelf.end, 6), shelf.final
        (1.823216, 0.0)
        """
        rates = {"demand": demand, "decay": decay, "supply": supply}
        known = {"initial": initial}
        balance = _read(start, latest, breaks, known, demand_per_unit=demand_per_unit, **rates)
        problem = "starts below empty, at {}; give an initial stock of 0 or more."
        span = balance.span.requiring(balance.known >= 0, problem, balance.known)
        end = time_of_emptying(balance.over(span))
        span = span.requiring(np.isfinite(end), "has no clear time at which it runs out.")

        stock = cls.__new__(cls)
        stock._solve(balance.over(replace(span, end=end)), ran_out=end < span.end)  # noqa: SLF001
        return stock

    @property
    def initial(self) -> Any:
        """The level at `start`."""
        return self._span.result(self._balance.known if self._balance.forwards else self._other_end)

    @property
    def final(self) -> Any:
        """The level at `end`."""
        return self._span.result(self._other_end if self._balance.forwards else self._balance.known)

    def held(self, weight: RateLike = 1) -> Any:
        """Return ∫ w I dt, the units held times the time for which they are held.

        The weight w is given like a rate: a holding cost that grows, or a discount factor.
        """
        return self._integral(lambda level, _: [level], weight)

    def sold(self, weight: RateLike = 1) -> Any:
        """Return ∫ w (D + β I) dt, the units sold; with a price for w, the revenue."""
        return self._integral(
            lambda level, rates: [rates["demand"] + rates["demand_per_unit"] * level], weight
        )

    def decayed(self, weight: RateLike = 1) -> Any:
        """Return ∫ w θ I dt, the units that decay."""
        return self._integral(lambda level, rates: [rates["decay"] * level], weight)

    def _solve(self, balance: Balance, ran_out: Mask | bool = False) -> None:
        """Find the level at the other end, and refuse a stock that passes zero."""
        span, (level, depth) = balance.span, balance.other_end()
        overdrawn = depth > (_TRIAL_OVERDRAFT if span.on_trial else _OVERDRAFT) + span.rounding
        level = np.where(overdrawn, level, np.where(ran_out, 0 * level, level).clip(0))
        if overdrawn.any() and must_fail(overdrawn):
            cure = "end it sooner, as Stock.until_empty does, and state what follows as a Shortage."
            span = span.requiring(~overdrawn, f"falls below zero; {cure}")
        self._balance, self._other_end = replace(balance, span=span), span.checked(level)

    def __repr__(self) -> str:
        times = f"{short(self.start)}, {short(self.end)}"
        return f"Stock({times}, initial={short(self.initial)}, final={short(self.final)})"


def _read(
    start: ArrayLike, end: ArrayLike, breaks: Breaks, known: dict[str, Any], **given: RateLike
) -> Balance:
    """Return the equation of a `Stock`. `known` holds its initial or its final level."""
    span, rates = Span.read(phase_called(None), start, end, breaks, **given, **known)
    (name,) = known
    del rates[name]
    level = as_floats(name, known[name])
    return Balance(span, rates, level, forwards=name == "initial")


class Shortage(Phase):
    """A time without stock, in which some customers wait and the rest are lost.

    The level starts at 0, and from `start` to `end` it follows

        dI/dt = −B(t) D(t).

    Rates, weights, accuracy and errors are as for `Stock`.

    Parameters
    ----------
    start, end : float or array_like
        When the stock runs out, and when the next delivery comes. They may be equal.
    demand : rate
        D, units asked for per unit of time.
    waiting_share : rate
        B, the share of the customers who come at time t that wait, from 0 to 1.
    breaks : list of float or of array_like
        Times at which a rate or a weight jumps or bends.

    Examples
    --------
    The longer the wait until time 3, the fewer stay. The backlog is (D/δ) ln(1 + δ(T − t₁)).

    >>> gap = Shortage(2, 3, demand=100, waiting_share=lambda t: 1 / (1 + 0.5 * (3 - t)))
    >>> round(gap.backlog, 4), round(gap.lost(), 4), round(gap.waited(), 4)
    (81.093, 18.907, 37.814)
    """

    def __init__(
        self,
        start: ArrayLike,
        end: ArrayLike,
        *,
        demand: RateLike,
        waiting_share: RateLike = 1,
        breaks: Breaks = (),
    ) -> None:
        given = {"demand": demand, "waiting_share": waiting_share}
        span, rates = Span.read(phase_called(None), start, end, breaks, **given)
        share = rates["waiting_share"]
        if share.function is None:
            problem = "has waiting_share = {}; give a share from 0 to 1."
            is_share = (share.typical >= 0) & (share.typical <= 1)
            span = span.requiring(is_share, problem, share.typical)
        elif not span.on_trial:  # 1 − δ(T − t) is a fine share, though not for every trial
            problem = "has waiting_share = {} at t = {}; give a share from 0 to 1."
            times = span.start + np.multiply.outer(np.linspace(0, 1, 65), span.length)
            values = share.at(times)
            span.requiring(~(np.abs(values - 0.5) > 0.5 + 1e-9), problem, values, times)
        self._balance = Balance(span, rates, np.zeros(()))
        self._other_end, _ = self._balance.other_end()
        if not span.on_trial:
            problem = "has a backlog of {}; give a demand of 0 or more."
            span.requiring(self._other_end <= 0, problem, -self._other_end)

    @property
    def backlog(self) -> Any:
        """The units owed at `end`: ∫ B D dt."""
        return self._span.result(0 - self._other_end)

    def waited(self, weight: RateLike = 1) -> Any:
        """Return ∫ w (−I) dt, the units owed times the time for which they are owed."""
        return self._integral(lambda level, _: [0 - level], weight)

    def lost(self, weight: RateLike = 1) -> Any:
        """Return ∫ w (1 − B) D dt, the sales that are lost."""
        # As two terms, since 1 − B is mostly rounding where nearly all wait.
        return self._integral(
            lambda _, rates: [rates["demand"], -rates["waiting_share"] * rates["demand"]], weight
        )

    def __repr__(self) -> str:
        return f"Shortage({short(self.start)}, {short(self.end)}, backlog={short(self.backlog)})"
