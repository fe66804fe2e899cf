"""Find when a stock first runs out."""

from dataclasses import replace

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.stocks.balance import Balance, flow_and_loss
from fuzzyinv.stocks.span import Span

_MOST_STEPS = 100  # Newton's method takes about three; the rest are for bisection
_MOST_FAILURES = 12  # trial ends at which the level is not finite
_NO_DIP = 1e-9  # a depth that may be rounding


def time_of_emptying(balance: Balance) -> Array:
    """Return the first time at which the level falls below zero, or else the span's end.

    It is NaN for the items that fail on trial.
    """
    span = balance.span
    # What happens after the stock has run out does not matter, so it must not raise.
    quiet = balance.over(replace(span, on_trial=True))
    with np.errstate(all="ignore"):
        just_after = span.start + 1e-12 * np.maximum(span.length, np.abs(span.start))
        guess = span.start + _time_left(balance, just_after, balance.known)[0]
        time = _root(quiet, np.fmin(guess, _horizon(span, span.start)))
        if not span.on_trial:  # confirm it at full accuracy, or raise the reason for a NaN
            time = _root(balance, np.where(np.isnan(time), span.end, time))
    return np.where(span.failed, np.nan, time)


def _root(balance: Balance, time: Array) -> Array:
    """Improve a guess by Newton's method, bisecting where that would leave the bracket.

    The stock is known to last until the bracket's early end, and to have run out by its late one.
    """
    span = balance.span
    early, late = span.start, np.array(np.inf)
    pending = ~span.failed & (time > span.start)
    failures = np.zeros((), int)
    for _ in range(_MOST_STEPS):
        if not pending.any():
            break
        # Items that are done get no length, so that they ask for no finer rule.
        so_far = replace(span, end=np.where(pending, time, span.start))
        level, depth = balance.over(so_far).other_end()
        lasts = (level >= 0) & (depth <= _NO_DIP)
        early, late = np.where(lasts, time, early), np.where(lasts, late, time)
        left, cover = _time_left(balance, time, level)
        # After a step of Newton's, the error is near the square of that step.
        is_near = np.abs(cover) <= 1e-8 * (time - span.start)
        trusted = (time + left >= early) & (time + left <= late) & ~(is_near & (depth > 1e-6))
        following = np.where(trusted, time + left, (early + late) / 2)
        following = np.minimum(following, _horizon(span, time))
        moved = np.abs(following - time) > 1e-14 * (time - span.start)
        failures = failures + np.isnan(level)
        time = np.where(pending, np.where(failures < _MOST_FAILURES, following, np.nan), time)
        pending = pending & moved & ~(trusted & is_near) & ~np.isnan(time)
    return np.where(pending, np.nan, time)


def _horizon(span: Span, time: Array) -> Array:
    """Return how far to look after `time`. Over a far longer span, a rule may miss a season."""
    return np.minimum(span.start + np.maximum(4 * (time - span.start), span.length / 16), span.end)


def _time_left(balance: Balance, time: Array, level: Array) -> tuple[Array, Array]:
    """Return how long `level` would last at the rates of that time, with and without its decay."""
    flow, loss = flow_and_loss({name: rate.at(time) for name, rate in balance.rates.items()})
    cover = np.where(flow < 0, level / -flow, np.nan)
    return np.where(loss * cover == 0, cover, np.log1p(loss * cover) / loss), cover
