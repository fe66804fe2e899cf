"""The search. No winner is accepted until dense lines through it find nothing better.

1. *Sample* the box, and start from each dip of the sample's profile along each variable.
2. *Descend* from all the starts at once.
3. *Sweep* a line through the winner along each variable. Fix each rival's own variable while the
   others adapt, along their own lines too. Set the best few free, and sweep again if one wins.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.box import spread_shares
from fuzzyinv.search.descent import FINELY, ROUGHLY, descend
from fuzzyinv.search.lines import is_below, is_dip, lowest_of_groups
from fuzzyinv.search.program import Program
from fuzzyinv.search.sweep import sweep

_BINS = 16  # of a profile
_MOST_STARTS = 6
_LARGEST_SAMPLE = 20_000
_FINALISTS = 3
_GAIN = 1e-9  # the share by which a rival must win, to be swept in its turn
_MOST_SWEEPS = 100
_MOST_DIGITS = 7  # of a round number
_NEAR, _SAME = 1e-6, 1e-8  # within these shares it is taken if it is better, or if it is no worse


class Effort(NamedTuple):
    """How many `spots` a line has, and whether to `sample` and to use `populations` at kinks."""

    spots: int
    sample: bool = True
    populations: bool = True


THOROUGH = Effort(320)
QUICK = Effort(64)  # for a first guess, or a box that is narrow
NEAR = Effort(80, sample=False)  # from the minima of a function that is nearly the same
LOCAL = Effort(8, sample=False, populations=False)  # likewise, where each value takes long


class Minima(NamedTuple):
    """Local minima in a flat list, each of one `problem`; the rest is as in `Descent`."""

    problem: Any
    point: Array
    score: Array
    multipliers: Array

    def take(self, index: Any) -> "Minima":
        """Return the minima at an index."""
        return Minima(*(each[..., index] for each in self))

    def joined(self, other: "Minima") -> "Minima":
        """Return these minima and then the others."""
        return Minima(*(np.concatenate(both, axis=-1) for both in zip(self, other, strict=True)))

    def best(self, most: int = 1) -> "Minima":
        """Return the lowest few of each problem, in order. One that was found twice counts once."""
        ordered = self.take(np.lexsort((self.score, self.problem)))
        is_new = np.ones(len(self.score), dtype=bool)
        is_new[1:] = is_below(ordered.score[:-1], ordered.score[1:], _GAIN)
        is_new[1:] |= ordered.problem[1:] != ordered.problem[:-1]
        distinct = ordered.take(is_new)
        return distinct.take(lowest_of_groups(distinct.problem, distinct.score, most))


@np.errstate(all="ignore")  # wild points overflow, and those that are ruled out are inf
def minimise(program: Program, starts: Array | None = None, effort: Effort = THOROUGH) -> Minima:
    """Return the best few local minima found for each problem, the best first.

    Parameters
    ----------
    program
        The problems.
    starts
        Points (variable, start, problem) to descend from, beside those of the sample.
    """
    problem, points = (
        _sampled_starts(program, effort.spots) if effort.sample else (np.empty(0, int), None)
    )
    if starts is not None:
        given = program.box.nearest(starts).reshape(len(starts), 1, -1)
        problem = np.append(problem, np.arange(given.shape[-1]) % starts.shape[-1])
        points = given if points is None else np.concatenate([points, given], axis=-1)
    assert points is not None
    rough = descend(program.take(problem), points, ROUGHLY, effort.populations)
    found = _finished(program, Minima(problem, *rough[:3]), effort)

    winners = found.best().take(program.is_free.any(axis=(0, 1)))
    for _ in range(_MOST_SWEEPS):
        if not winners.problem.size:
            break
        leading = program.take(winners.problem)
        rivals = sweep(leading, winners.point, winners.multipliers, effort.spots)
        if not rivals.problem.size:
            break
        adapted = _adapted(leading.take(rivals.problem).fixing(rivals.moved), rivals.point, effort)
        adapted = adapted._replace(problem=winners.problem[rivals.problem[adapted.problem]])
        found = found.joined(_finished(program, adapted, effort))
        latest = found.best().take(winners.problem)
        winners = latest.take(is_below(latest.score, winners.score, _GAIN))
    return found.best(_FINALISTS)


def _sampled_starts(program: Program, spots: int) -> tuple[Any, Array]:
    """Return the problem and the point of each start.

    A sample's best points tend to lie in one dip. Its *profile* along a variable, the least value
    in each stretch of it, shows the others.
    """
    box, variables = program.box, np.flatnonzero(program.is_free.any(axis=(1, 2)))
    per_bin = math.ceil(spots * min(max(len(variables), 1), 4) ** 2 / (10 * _BINS))
    even, geometric = np.split(spread_shares(len(box.low), 2 * per_bin * _BINS)[..., None], 2, 1)
    points = box.nearest(np.hstack([box.even(even), box.geometric(geometric)]))
    scores = program.scores(points)

    each = np.arange(scores.shape[1])
    is_start = np.arange(len(scores))[:, None] == scores.argmin(axis=0)
    for variable in variables:
        bins = points[variable].argsort(axis=0, kind="stable").reshape(_BINS, -1, len(each))
        lowest = bins[np.arange(_BINS)[:, None], scores[bins, each].argmin(axis=1), each]
        is_start[lowest, each] |= is_dip(scores[lowest, each])
    trial, problem = np.nonzero(is_start)
    kept = lowest_of_groups(problem, scores[trial, problem], _MOST_STARTS)
    problem, starts = problem[kept], points[:, None, trial[kept], problem[kept]]

    # Where the cost is inf at every point, nothing shows the way, so the sample must grow.
    is_lost = scores.min(axis=0) == np.inf
    if is_lost.any() and len(scores) * is_lost.sum() < _LARGEST_SAMPLE:
        lost, more = _sampled_starts(program.take(is_lost), 8 * spots)
        return np.append(problem, each[is_lost][lost]), np.concatenate([starts, more], axis=-1)
    return problem, starts


def _adapted(fixed: Program, rivals: Array, effort: Effort) -> Minima:
    """Let the other variables adapt to each rival, also across a break that has moved with it."""
    rough = descend(fixed, rivals, ROUGHLY, effort.populations)
    found = Minima(np.arange(len(fixed.items)), *rough[:3])
    reals = fixed.fixing(fixed.box.step > 0)
    if not reals.is_free.any():
        return found
    better = sweep(reals, rough.point, rough.multipliers, effort.spots // 4, only_best=True)
    if not better.problem.size:
        return found
    further = _adapted(fixed.take(better.problem).fixing(better.moved), better.point, effort)
    return found.joined(further._replace(problem=better.problem[further.problem]))


def _finished(program: Program, rough: Minima, effort: Effort) -> Minima:
    """Set the best few of each problem free, and descend finely from them."""
    best = rough.best(_FINALISTS)
    fine = descend(program.take(best.problem), best.point, FINELY, effort.populations)
    return Minima(best.problem, *fine[:3])


@np.errstate(all="ignore")
def rounded(program: Program, point: Array) -> Array:
    """Give each variable a round value nearby, if that is as good: 380 for 380.00000001."""
    point, score = program.projected(point, point)
    is_open = np.array(program.is_real)
    for digits in range(1, _MOST_DIGITS + 1):
        scale = program.box.scale(point)
        # A power of ten is exact, but its inverse is not.
        places = digits - np.ceil(np.log10(scale))
        up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
        neat = program.box.nearest(np.round(point * up / down) * down / up + 0.0)
        is_open &= neat != point
        distance = np.abs(neat - point) / scale
        is_near = is_open & (distance <= _NEAR)
        for variable in np.flatnonzero(is_near.any(axis=(1, 2))):
            moves = is_near & (np.arange(len(point)) == variable)[:, None, None]
            others = program.fixing(moves | ~is_open)
            trial, trial_score = others.projected(np.where(moves, neat, point), point)
            is_as_good = (distance[variable] <= _SAME) & ~is_below(score, trial_score)
            takes = moves.any(axis=0) & (is_as_good | is_below(trial_score, score))
            point, score = np.where(takes, trial, point), np.where(takes, trial_score, score)
            is_open &= ~(moves & takes)
    return point
