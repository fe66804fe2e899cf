"""Find out how a function moves with each fuzzy operand, so that few cuts need a search.

What holds over the supports holds over every cut, so each item is probed once. A probe samples
lines through the box of the supports. It is evidence, not proof: it can miss a narrow turn.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from fuzzyinv.checks import Array, joint_shape
from fuzzyinv.fuzzy.cuts import Cuts, Operand, between, expanded, support
from fuzzyinv.fuzzy.defuzzifiers import mode
from fuzzyinv.fuzzy.extremes import (
    ENDS,
    FALLS,
    RISES,
    STAYS,
    TURNS,
    Extremes,
    Point,
    Trends,
    extremes,
)
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.search.box import corner_shares, spread_shares

# What a model may declare. "ends": the function may go either way, but is extreme at the ends.
Trend: TypeAlias = Literal["rises", "falls", "ends"]
_CODES = {"rises": RISES, "falls": FALLS, "ends": ENDS, None: TURNS}

ANCHORS = 3  # corners, and as many inner points, that the first lines pass through
_POINTS = 200  # that the lines through one anchor share
_FEWEST_STEPS = 12
_BESIDE_END = 1e-6  # a share so close to an end that the value there shows the slope
_ZOOMS = 4
_ITEMS_AT_ONCE = 64
_NOISE = 1e-13  # a change by less than this share of a value is no change
_GLANCE = np.array([0, 1e-3, 0.5, 1 - 1e-3, 1])  # shares that show a single turn
_FAINT = 1e-9  # the noise of a glance, which meets wilder values than a probe


def find_trends(
    function: Callable[[Point], Array],
    operands: Mapping[str, Operand],
    known: Mapping[str, Trend],
    anchors: int = ANCHORS,
) -> Trends:
    """Return the trend of `function` in each fuzzy operand, probing those that are not `known`."""
    fuzzy = {name: operand for name, operand in operands.items() if isinstance(operand, Cuts)}
    # Until it is probed, the function may turn in any operand whose trend is not known.
    trends = {name: np.array(_CODES[known.get(name)]) for name in fuzzy}
    unknown = [name for name in fuzzy if name not in known]
    if not unknown:
        return trends

    shape = joint_shape(*{operand.shape for operand in operands.values()})
    # An array of a row each for the lowest, the likely and the highest values, or of one row.
    rows = {}
    for name, operand in operands.items():
        low, high = support(operand)
        values = (low, mode(fuzzy[name]), high) if name in fuzzy else (low,)
        rows[name] = np.array([expanded(row, shape) for row in values]).reshape(len(values), -1)

    codes = np.empty((len(unknown), math.prod(shape)), dtype=int)
    for start in range(0, codes.shape[1], _ITEMS_AT_ONCE):
        items = slice(start, start + _ITEMS_AT_ONCE)
        part = {name: values[:, items] for name, values in rows.items()}
        codes[:, items] = _probe(function, part, trends, unknown, anchors)
    found = {name: row.reshape(shape) for name, row in zip(unknown, codes, strict=True)}
    return trends | found


@np.errstate(invalid="ignore")  # inf, where a policy is infeasible
def glance(
    function: Callable[[Point], Array],
    fixed: Point,
    box: Mapping[str, Interval],
    assumed: Trends,
    side: int,
) -> tuple[Trends, Extremes]:
    """Return the trends on a few points beside an extreme, which is far quicker than a probe.

    That is where the function is least (side 0) or greatest (1), if the `assumed` trends hold.
    Also return about the true extreme, from the best place of each operand on its line.
    """
    found, trends, places = extremes(function, fixed, box, assumed, (side,)), {}, {}
    reached = at_extreme = found.values[0]
    sign = 1 - 2 * side
    for name, ends in box.items():
        line = between(*ends, _GLANCE.reshape(-1, *(1,) * reached.ndim))
        values = function(fixed | found.places | {name: line})
        seen = _directions(values, _FAINT * np.abs(values).max(axis=0))
        trends[name] = np.where(seen == ENDS, TURNS, seen)
        losses = sign * (values - at_extreme)
        least = losses.min(axis=0)
        best = between(*ends, _GLANCE[losses.argmin(axis=0)])
        places[name] = np.where(least < 0, best, found.places[name][0])
        reached = reached + sign * np.minimum(least, 0)
    return trends, Extremes(reached, places)


@np.errstate(invalid="ignore")  # inf, where a policy is infeasible
def _probe(
    function: Callable[[Point], Array], rows: Point, trends: Trends, unknown: list[str], count: int
) -> Any:
    """Return a code for each `unknown` operand and each item.

    A turn matters most where the function is extreme. So after lines through the modes and a few
    other anchors come lines through the extremes that they imply, until those show nothing new.
    """
    crisp = {name: values[0] for name, values in rows.items() if name not in trends}
    low, likely, high = np.array([rows[name] for name in trends]).transpose(1, 0, 2)[:, :, None]
    moving = [list(trends).index(name) for name in unknown]

    def seen_through(anchors: Array) -> Any:
        """Return the bits that the lines through anchors (operand, anchor, item) show."""
        shape = (len(moving), *anchors.shape[1:])
        which, anchor, item = (each.ravel() for each in np.indices(shape))
        operand = np.take(moving, which)

        def values_at(shares: Array, lines: Any) -> Array:
            own, at = operand[lines], item[lines]
            places = between(low[own, 0, at], high[own, 0, at], shares)
            point = {name: values[at] for name, values in crisp.items()}
            for row, name in enumerate(trends):
                point[name] = np.where(own == row, places, anchors[row, anchor[lines], at])
            return function(point)

        steps = max(_POINTS // len(moving), _FEWEST_STEPS)
        return np.bitwise_or.reduce(_seen(values_at, len(item), steps).reshape(shape), axis=1)

    if len(trends) == 1:
        return _codes(seen_through(likely))
    shares = np.hstack([corner_shares(len(trends), count), spread_shares(len(trends), count)])
    seen = seen_through(np.hstack([likely, between(low, high, shares[..., None])]))
    # The supports, and the cuts halfway up.
    lower, upper = (np.hstack([end, (end + likely) / 2]) for end in (low, high))
    box = dict(zip(trends, zip(lower, upper, strict=True), strict=True))
    while True:
        codes = _codes(seen)
        if (codes == TURNS).all():
            return codes
        found = extremes(function, crisp, box, trends | dict(zip(unknown, codes, strict=True)))
        anchors = np.array([expanded(found.places[name], found.values.shape) for name in trends])
        seen = seen | seen_through(anchors.reshape(len(trends), -1, low.shape[-1]))
        if (_codes(seen) == codes).all():
            break

    # Many operands may together reach a jump, as a total does, that none reaches alone.
    def across(shares: Array, items: Any) -> Array:
        least, most = anchors[:, :, :1, items].transpose(1, 0, 2, 3)
        point = dict(zip(trends, between(least, most, shares), strict=True))
        return function({name: values[items] for name, values in crisp.items()} | point)

    falls = _seen(across, low.shape[-1], _POINTS) & FALLS > 0
    return np.where(falls & (codes <= FALLS).all(axis=0) & (codes != STAYS), TURNS, codes)


def _seen(values_at: Callable[[Array, Any], Array], count: int, steps: int) -> Any:
    """Return for each line the bits RISES and FALLS as it does so, and a third if it is curved."""
    even, lines = np.linspace(0, 1, steps + 1)[:, None], np.arange(count)
    shares = np.vstack([[0], [_BESIDE_END], even[1:-1], [1 - _BESIDE_END], [1]])
    values = values_at(shares, lines)
    noise = _NOISE * np.abs(np.where(np.isinf(values), 0, values)).max(axis=0)
    seen = _directions(values, noise)
    # For a policy that is infeasible at an end, no search of the inside can change the verdict.
    chord = values[0] + shares * (values[-1] - values[0])
    is_curved = (np.abs(values - chord) > 10 * noise).any(axis=0) & np.isfinite(chord[1])
    seen |= is_curved * (TURNS - ENDS)

    # A jump against the trend may be smaller than a step's rise. It makes that step stand out.
    lines, shares, values = lines[is_curved], even, np.delete(values[:, is_curved], [1, -2], 0)
    for _ in range(_ZOOMS):
        rises = np.diff(values, axis=0) * np.sign(values[-1] - values[0])
        bends = np.diff(rises, n=2, axis=0)
        lag = np.vstack([-bends[0], bends / 2, -bends[-1]])  # behind what its neighbours suggest
        step, each = lag.argmax(axis=0), np.arange(len(lines))
        is_odd = lag[step, each] > 4 * np.median(np.abs(lag), axis=0) + 10 * noise[lines]
        if not (is_odd := is_odd & (seen[lines] != TURNS)).any():
            break
        start, end = (expanded(shares, values.shape)[row, each][is_odd] for row in (step, step + 1))
        lines, shares = lines[is_odd], between(start, end, even)
        values = values_at(shares, lines)
        seen[lines] |= _directions(values, noise[lines])
    return seen


def _directions(values: Array, noise: Array) -> Any:
    before, after = values[:-1], values[1:]
    return RISES * (after > before + noise).any(0) | FALLS * (after < before - noise).any(0)


def _codes(seen: Any) -> Any:
    """Between a curve that rises and one that falls may lie one that turns; not so with lines."""
    return np.where(seen == TURNS, TURNS, seen & ENDS)
