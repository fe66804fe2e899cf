"""Slopes and curvatures by finite differences, and where a function has none."""

from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.lines import NOISE
from fuzzyinv.search.program import Program

STEP = 1e-3  # of the differences, as a share of a variable's scale


class Derivatives(NamedTuple):
    """The cost and then each margin, to the second order, in units of the variables' scales.

    The axes are: problem, function, then a variable for each order. `is_rough` has the axes
    (problem, variable), and marks a kink, a jump or a wall within two steps. Nothing else is
    known of a variable that is rough or cannot move.
    """

    values: Array
    slopes: Array
    curvatures: Array
    is_rough: Any


def derivatives(program: Program, point: Array, share: float = STEP) -> Derivatives:
    """Return the derivatives at one point of each problem, in the free real variables."""
    box, is_real = program.box, program.is_real
    moving = np.flatnonzero(is_real.any(axis=(1, 2)))
    offsets, first, second = _stencil(len(point), tuple(moving.tolist()))
    step = share * box.scale(point) * is_real
    centre = np.clip(point, box.low + 2 * step, box.high - 2 * step)
    values = program.values(centre + step * offsets).transpose(2, 0, 1)

    count, middle = len(moving), values[..., :1]
    along = values[..., 1 : 1 + 4 * count].reshape(*values.shape[:2], 4, count)
    left2, left, right, right2 = (along[:, :, row] - middle for row in range(4))
    slope, bend = (right - left) / 2, right + left
    third, fourth = (right2 - left2) / 2 - 2 * slope, right2 + left2 - 4 * bend
    diagonals = values[..., 1 + 4 * count :] - middle
    twist = diagonals[..., ::2] + diagonals[..., 1::2] - bend[..., first] - bend[..., second]

    noise = NOISE * np.abs(along).max(axis=2, initial=0)
    allowed = 0.1 * np.abs(bend) + 1e-3 * np.abs(slope) + noise
    is_odd = ~(np.abs(third) + np.abs(fourth) <= allowed) | np.isinf(allowed)
    # A constraint's kinks matter only where it binds.
    matters = (values.min(axis=2) <= 0) | (np.arange(values.shape[1]) == 0)
    is_rough = (is_odd & matters[..., None]).any(axis=1)

    is_known = ~(is_odd | is_rough[:, None])
    slopes = np.zeros((*values.shape[:2], len(point)))
    curvatures = np.zeros((*slopes.shape, len(point)))
    slopes[..., moving] = np.where(is_known, slope - third / 6, 0) / share
    is_bent = is_known & (np.abs(bend) > noise)
    curvatures[..., moving, moving] = np.where(is_bent, bend - fourth / 12, 0) / share**2
    is_twisted = is_known[..., first] & is_known[..., second] & np.isfinite(twist)
    twist = np.where(is_twisted & (np.abs(twist) > noise[..., first]), twist, 0) / (2 * share**2)
    curvatures[..., moving[first], moving[second]] = twist
    curvatures[..., moving[second], moving[first]] = twist

    # Near a bound the differences were taken further inside.
    back = ((point - centre) / box.scale(point))[:, 0].T
    change = np.einsum("pfij,pj->pfi", curvatures, back)
    at_point = middle[..., 0] + np.einsum("pfi,pi->pf", slopes + change / 2, back)
    rough = np.zeros(back.shape, dtype=bool)
    rough[:, moving] = is_rough
    return Derivatives(at_point, slopes + change, curvatures, rough & is_real[:, 0].T)


@cache
def _stencil(variables: int, moving: tuple[int, ...]) -> tuple[Array, Any, Any]:
    """Return offsets (variable, trial, 1), and the two `moving` variables of each diagonal."""
    unit = np.eye(variables)[list(moving)]
    first, second = np.array(list(combinations(range(len(moving)), 2)), int).reshape(-1, 2).T
    diagonals = (unit[first] + unit[second])[:, None] * np.array([[1], [-1]])
    along = [steps * unit for steps in (-2, -1, 1, 2)]
    offsets = np.vstack([np.zeros(variables), *along, diagonals.reshape(-1, variables)])
    return offsets.T[..., None], first, second
