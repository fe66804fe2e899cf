"""Quick cuts of a function whose turns stay in place, whatever its other operands are.

A newsvendor's profit turns where the demand equals the order, at any price. One line across the
support then finds the turns for the cuts at all levels, and a cut's extremes lie at its ends or at
those turns. That is an assumption, which whoever makes it must check against `extremes`.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from fuzzyinv.checks import Array, joint_shape
from fuzzyinv.fuzzy.cuts import Cuts, Operand, between, expanded, support
from fuzzyinv.fuzzy.defuzzifiers import mode
from fuzzyinv.fuzzy.extremes import LINE, TURNS, WIDTH, Point, Trends, extremes
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.search.lines import lowest_dips, zoom

_MOST_TURNS = 4  # of either kind, in one operand
_SIGNS = (1, -1)


def find_turns(
    function: Callable[[Point], Array], operands: Mapping[str, Operand], trends: Trends
) -> Point:
    """Return the turning operands' dips and peaks, as crisp operands for `cut_ends`.

    The second peak in ``demand`` is named ``demand:1:1``. An item with fewer has an end there.
    """
    shape = joint_shape(*{operand.shape for operand in operands.values()})
    likely = {k: mode(each) if isinstance(each, Cuts) else each for k, each in operands.items()}
    likely = {name: expanded(values, shape).ravel() for name, values in likely.items()}
    turns = {}
    for name in (name for name, codes in trends.items() if (codes == TURNS).any()):
        low, high = (expanded(end, shape).ravel() for end in support(operands[name]))

        def values_at(shares: Array, at: Any, sign: int, name: str = name) -> Array:
            point = {each: values[at] for each, values in likely.items()}
            return sign * function(point | {name: between(low[at], high[at], shares)})  # noqa: B023

        values = values_at(LINE[:, None], slice(None), 1)
        for side, sign in enumerate(_SIGNS):
            dips = lowest_dips(LINE[:, None], sign * values, _MOST_TURNS)
            dips = dips.take((dips.place > 0) & (dips.place < 1))
            dips = zoom(partial(values_at, sign=sign), dips, WIDTH)
            rank = np.arange(len(dips.line)) - np.searchsorted(dips.line, dips.line)
            shares = np.zeros((rank.max(initial=0) + 1, len(low)))
            shares[rank, dips.line] = dips.place
            for number, row in enumerate(between(low, high, shares)):
                turns[f"{name}:{side}:{number}"] = row.reshape(shape)
    return turns


def cut_ends(
    function: Callable[[Point], Array], fixed: Point, box: Mapping[str, Interval], trends: Trends
) -> Interval:
    """Return the least and the greatest values over `box`, through any turns among the `fixed`."""
    turning = [name for name in box if f"{name}:0:0" in fixed]
    if not turning:
        lower, upper = extremes(function, fixed, box, trends).values
        return lower, upper

    others = {name: ends for name, ends in box.items() if name not in turning}
    ends = []
    for side, sign in enumerate(_SIGNS):
        point = {name: value for name, value in fixed.items() if ":" not in name}
        for name in turning:
            turns = [value for key, value in fixed.items() if key.startswith(f"{name}:{side}:")]
            places = [*box[name], *(np.clip(turn, *box[name]) for turn in turns)]
            point |= {f"{name}:{number}": place for number, place in enumerate(places)}
        best = partial(_best_of_places, function, sign)
        ends.append(
            extremes(best, point, others, {k: trends[k] for k in others}, (side,)).values[0]
        )
    return ends[0], ends[1]


@np.errstate(invalid="ignore")  # inf, where a policy is infeasible
def _best_of_places(function: Callable[[Point], Array], sign: int, point: Point) -> Array:
    """Move each turning operand to its best place, as if the function had a term for each."""
    places: dict[str, list[Array]] = {}
    for key, value in point.items():
        places.setdefault(key.partition(":")[0], []).append(value)
    first = {name: values[0] for name, values in places.items()}
    at_first = best = sign * function(first)
    for name, (_, *others) in places.items():
        if others:
            moved = np.min([sign * function(first | {name: place}) for place in others], axis=0)
            best = best + np.minimum(moved - at_first, 0)
    return np.asarray(np.where(np.isnan(best), np.inf, sign * best))
