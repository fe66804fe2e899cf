"""Lines through a winner along each variable, and the rivals that they show."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.box import Box
from fuzzyinv.search.derivatives import STEP
from fuzzyinv.search.lines import is_below, lowest_dips, lowest_of_groups, zoom
from fuzzyinv.search.program import Program, scores

_MOST_DIPS = 8  # of a line
_WIDTH = 1e-8  # to which a dip is followed, as a share of its variable's scale
_GAIN = 1e-10  # the share by which a dip must lie below the winner, to count as lower
_LATTICE = 20_000  # points around the winner, at which whole variables meet the constraints
_STEPS, _RATIOS = np.array([1, 2, 3, 4]), np.array([1 / 4, 1 / 2])  # to a whole variable's rivals


class Rivals(NamedTuple):
    """Points that differ from the winner of their `problem` in the variables that `moved`."""

    problem: Any
    point: Array
    moved: Any


def sweep(
    program: Program, winner: Array, multipliers: Array, spots: int, only_best: bool = False
) -> Rivals:
    """Return the other dips of the lines through each winner, and its whole variables' neighbours.

    A dip beyond a constraint counts too, since the other variables may make room for it. So each
    line is scanned twice: as it is, and paying for its room at the price of the `multipliers`.
    With `only_best`, a problem's one rival is the dip that lies furthest below its winner.
    """
    variable, problem = np.nonzero(program.is_free[:, 0])
    scans = 2 if program.margins else 1
    is_priced = np.arange(scans * len(problem)) >= len(problem)
    variable, problem = np.tile(variable, scans), np.tile(problem, scans)
    lines, through = program.take(problem), winner[..., problem]
    moves = (np.arange(len(winner))[:, None] == variable)[:, None]

    def own(array: Array) -> Array:
        """Pick each line's own variable from an array with the axes of the box."""
        return np.asarray(array[variable, 0, problem])

    def both_scans(places: Array, line: Any) -> tuple[Array, Array]:
        part = lines.take(line)
        points = part.box.nearest(np.where(moves[..., line], places, through[..., line]))
        values = part.values(points)
        cost, margins = values[0], values[1:]
        priced = cost - (multipliers[:, None, problem[line]] * margins).sum(axis=0)
        return scores(cost, margins), np.where(priced > -np.inf, priced, np.inf)

    def values_at(places: Array, line: Any) -> Array:
        as_it_is, priced = both_scans(places, line)
        return np.where(is_priced[line], priced, as_it_is)

    box, every = program.box, np.arange(len(problem))
    places = places_on_lines(box, winner, spots)[variable, :, problem].T
    values = np.hstack(both_scans(places[:, ~is_priced], every[~is_priced])[:scans])
    dips = lowest_dips(places, values, _MOST_DIPS)

    # The winner's own dip is no rival, unless it is whole and so has had no descent.
    step, origin, width = (own(each) for each in (box.step, box.origin, box.width))
    at_winner = values[(places < own(winner)).sum(axis=0), every]
    distance = np.abs(dips.place - own(winner)[dips.line]) / own(box.scale(winner))[dips.line]
    is_lower = is_below(dips.value, at_winner[dips.line], _GAIN) & (not only_best)
    dips = dips.take((distance >= 2 * STEP) | is_lower | (step[dips.line] > 0))

    scale = np.minimum(dips.place - origin[dips.line], width[dips.line])
    dips = zoom(values_at, dips, np.maximum(2.5 * step[dips.line], _WIDTH * scale))
    if only_best:
        dips = dips.take(is_below(dips.value, at_winner[dips.line], _GAIN))
        dips = dips.take(lowest_of_groups(problem[dips.line], dips.value - at_winner[dips.line], 1))
    step = step[dips.line]
    place = np.where(step > 0, np.round(dips.place / step) * step, dips.place)

    is_other = (step == 0) | (place != own(winner)[dips.line])
    rivals = np.array([problem[dips.line], variable[dips.line], place])[:, is_other]
    rivals = np.unique(np.hstack([rivals, _neighbours(program, winner)]), axis=1)
    problem, moved = rivals[0].astype(int), np.arange(len(winner))[:, None, None] == rivals[1]
    along = Rivals(problem, np.where(moved, rivals[2], winner[..., problem]), moved)
    both = zip(along, _on_the_edge(program, winner), strict=True)
    return Rivals(*(np.concatenate(parts, axis=-1) for parts in both))


def places_on_lines(box: Box, winner: Array, spots: int) -> Array:
    """Return the places of the lines, in order: even, geometric, and ever closer to the winner.

    A jump that pays is at least as deep as the rise from the winner to it, so steps that are a
    share of their distance from the winner cannot hide it.
    """
    even = box.even(np.linspace(0, 1, spots // 4 + 1)[:, None])
    geometric = box.geometric(np.linspace(0, 1, spots // 2 + 1)[1:-1, None])
    ratios = np.geomspace(2 * STEP, 2, spots // 8)
    around = winner + box.scale(winner) * np.expm1(np.concatenate([-ratios, [0], ratios]))[:, None]
    return np.sort(box.nearest(np.hstack([even, geometric, around])), axis=1)


def _neighbours(program: Program, winner: Array) -> Array:
    """Return the problem, variable and place of other values of the whole variables, as rows.

    A step in one often pays only if the other variables move with it, which no line shows.
    """
    box, is_free = program.box, program.is_free
    is_whole = is_free & (box.step > 0) & (is_free.sum(axis=0) > 1)
    if not is_whole.any():
        return np.empty((3, 0))
    moves = np.hstack([box.step * _STEPS[:, None], (winner - box.origin) * _RATIOS[:, None]])
    # Populations make the long moves of several whole variables.
    is_tried = (is_whole.sum(axis=0) == 1) | (np.arange(moves.shape[1]) == 0)[:, None]
    moves = moves * is_tried
    places = box.nearest(winner + np.hstack([-moves, moves]))
    variable, trial, problem = np.nonzero(is_whole & (places != winner))
    return np.array([problem, variable, places[variable, trial, problem]])


def _on_the_edge(program: Program, winner: Array) -> Rivals:
    """Return the best feasible point near each winner that is one whole step from infeasible.

    Which whole values use up a limit, or meet an equality, is a matter of remainders. No line
    shows that, so all combinations nearby are tried.
    """
    box, is_whole = program.box, program.is_free & (program.box.step > 0)
    wholes = np.flatnonzero(is_whole.any(axis=(1, 2)))
    side = int(_LATTICE ** (1 / max(len(wholes), 1)))
    if not program.margins or len(wholes) < 2 or side < 3:
        return Rivals(np.empty(0, int), winner[..., :0], is_whole[..., :0])
    counts = np.zeros((len(winner), side ** len(wholes), 1))
    counts[wholes] = np.indices((side,) * len(wholes)).reshape(len(wholes), -1, 1)
    first = np.minimum(winner - side // 2 * box.step, box.high - (side - 1) * box.step)
    points = box.nearest(np.where(is_whole, np.maximum(first, box.low) + counts * box.step, winner))

    margins = program.margins(points, program.items).min(axis=0)
    is_feasible = (margins >= 0).reshape(*(side,) * len(wholes), -1)
    is_edge = np.zeros_like(is_feasible)
    for axis, shift in product(range(len(wholes)), (-1, 1)):
        is_edge |= is_feasible & ~np.roll(is_feasible, shift, axis)
    trial, problem = np.nonzero(is_edge.reshape(margins.shape))
    edge = points[:, None, trial, problem]
    costs = program.take(problem).scores(edge)[0] if problem.size else np.empty(0)
    best = lowest_of_groups(problem, costs, 1)
    return Rivals(problem[best], edge[..., best], is_whole[..., problem[best]])
