"""Any other integral over time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv.stocks.balance import Balance
from fuzzyinv.stocks.rates import RateLike
from fuzzyinv.stocks.span import Breaks, Span


def integrate(function: RateLike, start: ArrayLike, end: ArrayLike, breaks: Breaks = ()) -> Any:
    """Return ∫ f(t) dt from `start` to `end`, to 8 digits, for all items at once.

    Use it inside a model's cost, where SciPy's ``quad`` fails because the inputs are arrays.

    Parameters
    ----------
    function : callable
        f, given like a rate of a `Stock`. It may be infinite at the start or just after a break.
    start, end : float or array_like
        Finite times, with start ≤ end. They broadcast with the function's values.
    breaks : list of float or of array_like
        Times at which the function jumps or bends. Those outside the limits are ignored.

    Raises
    ------
    InputError
        As for `Stock`.

    Examples
    --------
    Sales of 100 a year earn 5% interest until a bill falls due, after a quarter or half a year:

    >>> integrate(lambda t: 0.05 * 100 * t, 0, [0.25, 0.5]).round(8)
    array([0.15625, 0.625  ])
    """
    span, rates = Span.read("The integral", start, end, breaks, function=function)
    accrual = Balance(span, rates, np.zeros(()))
    return span.result(accrual.integral(lambda _, rates: [rates["function"]], 1))
