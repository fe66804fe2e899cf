"""Differential evolution: a descent that needs no slope, for kinks, walls and whole variables."""

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.program import INFEASIBLE, Program

_MEMBERS = 8  # for each free variable
_GENERATIONS = 400  # likewise, at most
_PATIENCE = 20  # likewise, in a row that gain nothing
_CROSSOVER = 0.9


def evolve(program: Program, start: Array, tolerance: Array) -> Array:
    """Return the best member of a population that begins around each `start`.

    It ends when its better half differs by the share `tolerance` of what the cost varies nearby,
    or has stalled. All problems draw the same random numbers, so that none depends on the others.
    """
    random = np.random.default_rng(0)
    variables = int((program.box.low < program.box.high).any(axis=(1, 2)).sum())
    size = _MEMBERS * max(variables, 2)
    members, scores = _scored(program, _scattered(program, start, size, random), start)
    feasible = np.where(scores < INFEASIBLE, scores, -np.inf)
    variation = feasible.max(axis=0) - scores.min(axis=0)
    variation = np.where(variation > 0, variation, np.inf)

    box, best, going = program.box, np.array(start), np.arange(len(program.items))
    record, stalled = np.full((2, len(going)), np.inf), np.zeros(len(going))
    for _ in range(_GENERATIONS * variables):
        order, each = scores.argsort(axis=0, kind="stable"), np.arange(len(going))
        members, scores = members[:, order, each], scores[order, each]
        best[:, 0, going] = members[:, 0]
        enough = tolerance[going] * np.minimum(np.abs(scores[0]), variation[going])
        is_going = scores[size // 2] - scores[0] > enough + 1e-15 * np.abs(scores[0])
        is_going &= (
            np.abs(members[:, size // 2] - members[:, 0]) > 1e-14 * abs(members[:, 0])
        ).any(0)
        leading = scores[[0, size // 2]]
        gains = (leading < record - enough).any(axis=0)
        record, stalled = np.where(gains, leading, record), np.where(gains, 0, stalled + 1)
        is_going &= stalled < _PATIENCE * variables
        if not is_going.all():
            if not is_going.any():
                break
            going, program = going[is_going], program.take(is_going)
            members, scores = members[..., is_going], scores[:, is_going]
            record, stalled = record[:, is_going], stalled[is_going]

        chance = random.random((len(start) + 4, size))
        leader, first, apart = (chance[:3] * [[size // 3], [size], [size - 1]]).astype(int)
        second = (first + 1 + apart) % size  # another member, or copies of a leader would take over
        weight = 0.5 + chance[3, :, None] / 2
        trials = members[:, leader] + weight * (members[:, first] - members[:, second])
        trials = np.where(chance[4:, :, None] < _CROSSOVER, trials, members)
        # Stop halfway to a bound: on it, the population would lose that variable for good.
        trials = np.maximum(trials, (members + program.box.low) / 2)
        trials = np.minimum(trials, (members + program.box.high) / 2)
        trials, trial_scores = _scored(program, trials, members[:, :1])
        is_better = trial_scores <= scores
        members = np.where(is_better, trials, members)
        scores = np.where(is_better, trial_scores, scores)
    return box.nearest(best)


def _scattered(program: Program, start: Array, size: int, random: "np.random.Generator") -> Array:
    """Return the start, and members at all distances from it."""
    box = program.box
    reach = np.geomspace(1e-3, 2, size)[:, None]
    directions = random.uniform(-1, 1, (len(start), size, 1))
    moves = box.scale(start) * np.expm1(reach * directions) + box.step * directions
    moves[:, 0] = 0
    return np.asarray(np.clip(start + moves * program.is_free, box.low, box.high))


def _scored(program: Program, members: Array, centre: Array) -> tuple[Array, Array]:
    """Score the nearest allowed points. A member keeps the fractions of its whole variables."""
    box = program.box
    points, scores = program.projected(box.nearest(members), box.nearest(centre))
    return np.where(box.step > 0, members, points), scores
