"""The least and the greatest value of a function in each of an array of boxes.

A variable in which the function is monotone needs only its ends. The others are searched, and
only for the boxes that need it.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.checks import Array, InputError, Shape, joint_shape
from fuzzyinv.fuzzy.cuts import between, expanded
from fuzzyinv.fuzzy.intervals import Interval
from fuzzyinv.search.box import Box, corner_shares, spread_shares
from fuzzyinv.search.lines import least_along_lines
from fuzzyinv.search.minimise import QUICK, minimise
from fuzzyinv.search.newton import newton
from fuzzyinv.search.program import Program

Point: TypeAlias = dict[str, Array]
# For each fuzzy variable, one of the codes below, or an array of them with an entry per box.
Trends: TypeAlias = dict[str, Any]
# The codes are bits, so `a | b` assumes only what both allow. With ENDS the function may go either
# way, but is extreme at the ends.
STAYS, RISES, FALLS, ENDS, TURNS = 0, 1, 2, 3, 7

_MOST_ENDS = 6  # each doubles the corners to try, so any more are searched
MOST_TANGLED = 8  # variables in which a population can follow a kink
_SEARCHES_AT_ONCE = 2048  # each takes hundreds of trial points
# A jump that holds an extreme is at least as high as the way from it to an end of the cut. So
# steps that halve towards the ends cannot hide it.
_HALVES = 2.0 ** np.arange(-20, -5)
LINE = np.sort(np.concatenate([np.linspace(0, 1, 33), _HALVES, 1 - _HALVES]))
WIDTH = 1e-12  # to which an extreme is found, as a share of a cut


class Extremes(NamedTuple):
    """Extreme values, and where they lie. Each array has a row for each side that was asked for."""

    values: Array
    places: Point


def extremes(
    function: Callable[[Point], Array],
    fixed: Point,
    box: Mapping[str, Interval],
    trends: Trends,
    sides: tuple[int, ...] = (0, 1),
) -> Extremes:
    """Return the least (side 0) and greatest (1) values over `box`; the rest is `fixed`."""
    arrays = [*fixed.values(), *trends.values(), *(end for ends in box.values() for end in ends)]
    shape = joint_shape(*{np.shape(array) for array in arrays})
    # Both directions need the same work, so they count as one kind.
    kinds = {name: np.maximum(codes, FALLS) for name, codes in trends.items()}
    if all(kind.size == 1 or kind.min() == kind.max() for kind in kinds.values()):
        return _of_one_kind(function, fixed, box, trends, sides, shape)

    table = np.array(np.broadcast_arrays(*kinds.values()))
    groups = np.unique(table.reshape(len(table), -1), axis=1, return_inverse=True)[1]
    places = {name: np.empty((len(sides), *shape)) for name in box}
    found = Extremes(np.empty((len(sides), *shape)), places)
    for group in range(groups.max() + 1):
        members = expanded(groups.reshape(table.shape[1:]) == group, shape)

        def picked(array: Array, members: Any = members) -> Any:
            return expanded(array, shape)[members]

        part = _of_one_kind(
            function,
            {name: picked(value) for name, value in fixed.items()},
            {name: (picked(low), picked(high)) for name, (low, high) in box.items()},
            {name: picked(codes) for name, codes in trends.items()},
            sides,
            (int(members.sum()),),
        )
        found.values[:, members] = part.values
        for name, place in part.places.items():
            found.places[name][:, members] = place
    return found


def _of_one_kind(
    function: Callable[[Point], Array],
    fixed: Point,
    box: Mapping[str, Interval],
    trends: Trends,
    sides: tuple[int, ...],
    shape: Shape,
) -> Extremes:
    """Return the extremes for boxes in which the same variables have ends, and the same turn."""
    either = [name for name in box if trends[name].flat[0] == ENDS]
    if len(either) > _MOST_ENDS:
        either = []
    searched = {k: ends for k, ends in box.items() if trends[k].flat[0] > FALLS and k not in either}

    # Each array below has the axes: corner, side, then those of the boxes.
    places = {}
    corners = corner_shares(len(either), 2**_MOST_ENDS).astype(int)
    for name in (name for name in box if name not in searched):
        # The end of the cut at which a monotone function is least, then the other.
        low, high = box[name]
        falls = trends[name] == FALLS
        pair = np.array([np.where(falls, high, low), np.where(falls, low, high)])
        pair = pair.reshape(2, *(1,) * (1 + len(shape) - pair.ndim), *pair.shape[1:])
        places[name] = pair[corners[either.index(name), :, None] if name in either else [[*sides]]]
    trials = (2 ** len(either), len(sides), *shape)
    sign = (1 - 2.0 * np.array(sides)).reshape(-1, *(1,) * len(shape))
    if searched:
        inside, values = _searched(function, fixed | places, searched, sign, trials)
        places |= inside
    else:
        values = expanded(function(fixed | places), trials)

    if not either:
        return Extremes(values[0], {name: place[0] for name, place in places.items()})
    best = (sign * values).argmin(axis=0)[None]

    def at_best(array: Array) -> Array:
        return np.asarray(np.take_along_axis(expanded(array, trials), best, axis=0)[0])

    return Extremes(at_best(values), {name: at_best(place) for name, place in places.items()})


def _searched(
    function: Callable[[Point], Array],
    fixed: Point,
    box: Mapping[str, Interval],
    sign: Array,
    shape: Shape,
) -> tuple[Point, Array]:
    """Return where `sign` times `function` is least in each box, and the function's value there."""

    def flat(array: Array) -> Any:
        return expanded(array, shape).ravel()

    low, high = (np.array([flat(ends[side]) for ends in box.values()]) for side in (0, 1))
    fixed, signs = {name: flat(value) for name, value in fixed.items()}, flat(sign)
    shares, values = np.empty(low.shape), np.empty(math.prod(shape))
    for first in range(0, len(values), count := max(_SEARCHES_AT_ONCE // len(box), 1)):
        part = np.arange(first, min(first + count, len(values)))

        def values_at(shares: Array, problems: Any, part: Any = part) -> Array:
            at = part[problems]
            places = between(low[:, None, at], high[:, None, at], shares)
            point = {name: value[at] for name, value in fixed.items()}
            return np.asarray(signs[at] * function(point | dict(zip(box, places, strict=True))))

        shares[:, part], values[part] = _least(values_at, len(box), len(part))
    places = between(low, high, shares).reshape(len(box), *shape)
    return dict(zip(box, places, strict=True)), sign * values.reshape(shape)


@np.errstate(invalid="ignore")  # inf, where a policy is infeasible
def _least(
    values_at: Callable[[Array, Any], Array], variables: int, count: int
) -> tuple[Array, Array]:
    """Return the best shares (variable, problem) of the unit box, and the value at them."""
    every = np.arange(count)
    shares, values = least_along_lines(values_at, np.full((variables, count), 0.5), LINE, WIDTH)
    if variables == 1:
        return shares, values[0]

    # That is enough for a sum of a term for each variable, such as the cost of separate stocks.
    least = values_at(shares[:, None], every)[0]
    coupled = every[~_is_sum(values_at, shares) & (least > -np.inf)]
    if coupled.size:
        # From 1 to 2, so that the search takes both ends of a cut alike.
        box = Box.of(1, np.full((variables, coupled.size), 2))
        program = Program.of(lambda points, items: values_at(points - 1, coupled[items]), box)
        effort = QUICK._replace(populations=variables <= MOST_TANGLED)
        found = minimise(program, 1 + shares[:, None, coupled], effort).best()
        if not effort.populations and newton(program, found.point).is_unsettled.sum(0).max() > 1:
            raise InputError(
                f"A kink or a jump depends on {variables} fuzzy inputs together, and the limit is "
                f"{MOST_TANGLED}. If it lies in their total, give that total as one input; or make "
                "the narrowest inputs crisp."
            )
        shares[:, coupled], least[coupled] = found.point[:, 0] - 1, found.score
    return shares, least


def _is_sum(values_at: Callable[[Array, Any], Array], best: Array) -> Any:
    """Say where moving all variables changes the value as much as moving each in turn does."""
    variables, count = best.shape
    others = np.hstack([spread_shares(variables, 4), corner_shares(variables, 4)])[..., None]
    points = np.concatenate([best[:, None], expanded(others, (*others.shape[:2], count))], axis=1)
    # In turn: no variable moves from the middle, each one moves alone, and all of them move.
    moves = np.hstack([np.zeros((variables, 1)), np.eye(variables), np.ones((variables, 1))]) > 0
    shares = np.where(moves[..., None, None], points[:, None], 0.5)
    values = values_at(shares.reshape(variables, -1, count), np.arange(count))
    changes = (values := values.reshape(shares.shape[1:]))[1:] - values[0]
    mismatch = np.abs(changes[:-1].sum(axis=0) - changes[-1]).max(axis=0)
    return mismatch <= 1e-12 * np.abs(values).max(axis=(0, 1))
