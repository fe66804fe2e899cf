"""Newton's method along the binding constraints: sequential quadratic programming."""

from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.derivatives import Derivatives, derivatives
from fuzzyinv.search.lines import is_below
from fuzzyinv.search.program import INFEASIBLE, Program

_MOST_STEPS = 40
_LENGTHS = np.array([1, 0, 2, 1 / 2, 1 / 6, 1 / 32, 1 / 256])[:, None]  # of a step, to try
_SETTLED = 1e-5  # a step this short leaves an error of about its square
_LONGEST = 100  # step along a straight slope, in scales


class Descent(NamedTuple):
    """Where descents ended, with an entry for each along the last axis.

    Attributes
    ----------
    point, score
        With the axes (variable, 1, problem), and (problem).
    multipliers
        What one more unit of each margin would save; 0 where that is not known.
    is_unsettled
        The free real variables that are not at a smooth minimum.
    """

    point: Array
    score: Array
    multipliers: Array
    is_unsettled: Any


def newton(program: Program, start: Array) -> Descent:
    """Descend in the real variables. One at a kink or a jump is fixed while the others go on."""
    constraints = len(program.margins(start, program.items)) if program.margins else 0
    point, score = np.array(start), np.empty(len(program.items))
    multipliers, is_unsettled = np.zeros((constraints, len(score))), np.array(program.is_real)
    if not is_unsettled.any():
        return Descent(point, program.projected(point, point)[1][0], multipliers, is_unsettled)

    going = np.arange(len(score))
    for _ in range(_MOST_STEPS):
        part, here = program.take(going), point[..., going]
        local = derivatives(part, here)
        part = part.fixing(local.is_rough.T[:, None])
        target, prices, gain = newton_step(part, here, local, multipliers[:, going].T)
        trials = here + _LENGTHS * (target - here)
        trials[:, :1] = target
        trials, scores = part.projected(np.clip(trials, part.box.low, part.box.high), here)

        full, before = scores[:2]
        is_short = (np.abs(target - here) <= _SETTLED * part.box.scale(here)).all(axis=(0, 1))
        is_last = is_short | (np.abs(gain) <= 1e-13 * np.abs(before))
        # The last step gains less than rounding can show, but it sets the variables' last digits.
        takes_full = is_last & ~is_below(before, full, 1e-12)
        best, each = np.where(takes_full, 0, scores.argmin(axis=0)), np.arange(len(going))
        point[:, 0, going], score[going] = trials[:, best, each], scores[best, each]
        multipliers[:, going] = prices.T

        is_settled = is_last & (score[going] < INFEASIBLE)
        is_unsettled[:, 0, going[is_settled]] = local.is_rough[is_settled].T
        going = going[~is_settled & is_below(score[going], before)]
        if not going.size:
            break
    is_lost = (is_unsettled == program.is_real).all(axis=(0, 1))
    return Descent(point, score, np.where(is_lost, 0, multipliers), is_unsettled)


def newton_step(
    program: Program, point: Array, local: Derivatives, multipliers: Array
) -> tuple[Array, Array, Array]:
    """Minimise the quadratic model, within the box and the constraints' tangents.

    Returns
    -------
    The model's minimum, the constraints' multipliers there, and by how much the cost should fall.
    """
    box, slope = program.box, local.slopes[:, 0]
    scale, can_move = box.scale(point), program.is_real[:, 0].T
    bent = np.einsum("pc,pcij->pij", multipliers, local.curvatures[:, 1:])
    inverse = _positive_inverse(local.curvatures[:, 0] - bent, slope, can_move)
    move = -np.einsum("pij,pj->pi", inverse, slope)
    margins = np.nan_to_num(local.values[:, 1:], nan=0, neginf=0)

    below, above = ((end / scale)[:, 0].T for end in (point - box.low, box.high - point))
    unit = np.broadcast_to(np.eye(len(point)), inverse.shape)
    normals = np.concatenate([unit, -unit, local.slopes[:, 1:]], axis=1)
    room = np.hstack([below, above, margins]) + np.einsum("pci,pi->pc", normals, move)
    prices = np.zeros_like(room)
    if (is_blocked := (room < 0).any(axis=1)).any():
        pushes = normals[is_blocked] @ inverse[is_blocked]
        effects = pushes @ normals[is_blocked].transpose(0, 2, 1)
        prices[is_blocked] = active_set(effects, room[is_blocked])
        move[is_blocked] += np.einsum("pc,pci->pi", prices[is_blocked], pushes)

    at_low, at_high, prices = np.split(prices, [len(point), 2 * len(point)], axis=1)
    target = np.where(at_low.T[:, None] > 0, box.low, point + scale * move.T[:, None])
    target = np.where(at_high.T[:, None] > 0, box.high, target)
    return target, prices, -(slope * move).sum(axis=1)


def _positive_inverse(curvature: Array, slope: Array, can_move: Any) -> Array:
    """Invert the curvature as if it bent upwards in every direction, so that a step goes down."""
    both = can_move[:, :, None] & can_move[:, None]
    bends, directions = np.linalg.eigh(np.nan_to_num(curvature * both, posinf=0, neginf=0))
    pulls = np.abs(np.einsum("pij,pi->pj", directions, slope * can_move))
    bends = np.maximum(np.abs(bends), pulls / _LONGEST)
    largest = bends.max(axis=1, keepdims=True)
    bends = np.maximum(bends, np.where(largest > 0, 1e-10 * largest, 1))
    return np.asarray((directions / bends[:, None]) @ directions.transpose(0, 2, 1) * both)


def active_set(effects: Array, room: Array) -> Array:
    """Return prices ≥ 0 with room + effects·prices ≥ 0, and a price only where that is 0.

    In turn, a constraint with a negative price is released, or else the most broken one binds.
    """
    count, each = room.shape[1], np.arange(len(room))
    sizes = np.sqrt(np.abs(np.einsum("pcc->pc", effects)))
    sizes = np.where(sizes > 0, sizes, np.inf)  # no free variable moves such a constraint
    effects, room = effects / sizes[:, None] / sizes[..., None], np.nan_to_num(room / sizes)
    is_active, prices = np.zeros(room.shape, dtype=bool), np.zeros(room.shape)
    for _ in range(2 * count):
        left = room + np.einsum("pab,pb->pa", effects, prices)
        left = np.where(is_active, 0, left + 1e-11 * prices.max(axis=1, keepdims=True))
        releases, binds = (prices < 0).any(axis=1), (left < 0).any(axis=1)
        if not (changes := releases | binds).any():
            break
        is_active[each, np.where(releases, prices.argmin(axis=1), left.argmin(axis=1))] ^= changes
        system = np.where(is_active[:, None] & is_active[..., None], effects, 0)
        system += np.where(is_active, 1e-13, 1)[:, None] * np.eye(count)
        prices = np.linalg.solve(system, np.where(is_active, -room, 0)[..., None])[..., 0]
    return np.asarray(np.maximum(prices, 0) / sizes)
