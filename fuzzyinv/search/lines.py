"""The dips of a function along lines, each followed down to its bottom."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array

NOISE = 1e-14  # values that differ by less than this share are equal but for rounding
_SPOTS = np.arange(-8, 9)[:, None] / 8  # of a zoom, as shares of the way to either neighbour
_MOST_DIPS = 3


class Dips(NamedTuple):
    """Local minima, in a flat list: the `line` of each, and its `place` between two neighbours."""

    line: Any
    before: Array
    place: Array
    after: Array
    value: Array

    def take(self, index: Any) -> "Dips":
        """Return the dips at an index."""
        return Dips(*(each[index] for each in self))


def is_below(value: Array, other: Array, share: float = NOISE) -> Any:
    """Say where a value is less than another by more than a share of itself."""
    return value * (1 + share * np.sign(value)) < other


def is_dip(values: Array) -> Any:
    """Say which values of the lines (spot, line) are local minima. A flat bottom counts once."""
    falls, rises = is_below(values[1:], values[:-1]), is_below(values[:-1], values[1:])
    # Where a line is flat, what counts is the way in which it last moved.
    spots = np.arange(1, len(values), dtype=np.int32)[:, None]
    came_down = np.maximum.accumulate(falls * spots) >= np.maximum.accumulate(rises * spots)
    edge = np.ones_like(values[:1], dtype=bool)
    return np.vstack([edge, came_down]) & np.vstack([rises, edge]) & (values < np.inf)


def lowest_of_groups(groups: Any, values: Array, most: int) -> Any:
    """Return the positions of the `most` lowest values of each group, by group and then value."""
    order = np.lexsort((values, groups))
    ordered = groups[order]
    return order[np.arange(len(order)) - np.searchsorted(ordered, ordered) < most]


def lowest_dips(places: Array, values: Array, most: int) -> Dips:
    """Return up to `most` dips of each line. Its places rise along the first axis."""
    spot, line = np.nonzero(is_dip(values))
    kept = lowest_of_groups(line, values[spot, line], most)
    spot, line = spot[kept], line[kept]
    places = np.broadcast_to(places, values.shape)
    place, own = places[spot, line], places[:, line]
    # Rounding may have given several spots one place.
    before = own[np.maximum((own < place).sum(axis=0) - 1, 0), np.arange(len(line))]
    after = places[np.minimum(spot + 1, len(values) - 1), line]
    return Dips(line, before, place, after, values[spot, line])


def zoom(values_at: Callable[[Array, Any], Array], dips: Dips, width: Any) -> Dips:
    """Scan ever more finely around each dip, until it is flat or narrower than `width`.

    `values_at` maps places (spot, dip), and the lines of those dips, to values. A scan needs no
    slope, so it finds the edge of a jump as well as the bottom of a bowl.
    """
    line, before, place, after, value = (np.array(each) for each in dips)
    width = np.broadcast_to(width, place.shape)
    going = np.flatnonzero(after - before > width)
    while going.size:
        middle = place[going]
        reach = np.where(_SPOTS < 0, middle - before[going], after[going] - middle)
        places = middle + _SPOTS * reach
        places[0], places[-1] = before[going], after[going]
        values, each = values_at(places, line[going]), np.arange(len(going))
        best = values.argmin(axis=0)
        place[going], value[going] = places[best, each], values[best, each]
        below = np.maximum((places < place[going]).sum(axis=0) - 1, 0)
        above = np.minimum((places <= place[going]).sum(axis=0), len(places) - 1)
        before[going], after[going] = places[below, each], places[above, each]
        is_steep = is_below(value[going], np.maximum(values[below, each], values[above, each]))
        # Floats can do no better than their own spacing.
        finest = np.maximum(width[going], 32 * np.spacing(np.abs(middle)))
        going = going[is_steep & (after[going] - before[going] > finest)]
    return Dips(line, before, place, after, value)


def least_along_lines(
    values_at: Callable[[Array, Any], Array], start: Array, line: Array, width: float
) -> tuple[Array, Array]:
    """Move each variable of the unit box on its own, from a `start` (variable, problem).

    `values_at` maps shares (variable, trial, problem), and those problems, to values. Each
    variable takes the shares of `line`, whose lowest dips are then followed down to `width`.

    Returns
    -------
    Each variable's best share, and the value there; both with the axes of `start`.
    """
    variable, problem = (each.ravel() for each in np.indices(start.shape))

    def along(shares: Array, lines: Any) -> Array:
        moves = (np.arange(len(start))[:, None] == variable[lines])[:, None]
        return values_at(np.where(moves, shares, start[:, None, problem[lines]]), problem[lines])

    values = along(line[:, None], np.arange(start.size))
    best, least = line[values.argmin(axis=0)], values.min(axis=0)
    dips = lowest_dips(line[:, None], values, _MOST_DIPS)
    dips = zoom(along, dips.take((dips.place > 0) & (dips.place < 1)), width)
    dips = dips.take(lowest_of_groups(dips.line, dips.value, 1))
    dips = dips.take(dips.value < least[dips.line])
    best[dips.line], least[dips.line] = dips.place, dips.value
    return best.reshape(start.shape), least.reshape(start.shape)
