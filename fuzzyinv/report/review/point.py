"""What kind of point a printed policy is, as far as the box of its digits can tell."""

from functools import cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.report.review.box import PrintedBox, pick
from fuzzyinv.report.review.rows import Rows

TIE = 1e-11  # values that differ by a smaller share count as equal
_VISIBLE = 1e-9  # a share of a value that is far above rounding error
# Steps to try, as shares of a decision. The long ones are for a decision near zero.
_STENCILS = np.logspace(-4, 8, 13)[:, None, None]
_COARSE = 1e-2  # the most that a box should be of a decision, or a stencil of a range
_MARGIN = 1 / 4  # of a box's side, within which to look around it
_SLIDES = np.array([1 / 64, 1 / 2])  # of a box's side: the short sees a slope, the long a jump
_NEWTON_STEPS = 12
_LEVEL = 3e-3  # a slope is zero if this share of a stencil would make it so


class Survey(NamedTuple):
    """For each row, the lowest policy found in its box, and what the box holds."""

    lowest: Array
    is_feasible: Any
    is_dip: Any
    is_saddle: Any


def survey(rows: Rows, box: PrintedBox) -> Survey:
    """Look into each row's box: quickly if it holds the best policy or lies on a slope."""
    landmarks = box.landmarks()
    values = rows.estimates(landmarks)
    holds_best = box.holds(rows.best)
    lowest = np.where(holds_best, rows.best, pick(landmarks, values.argmin(axis=0)))
    doubtful = ~(holds_best | _on_a_slope(rows, box, landmarks, values))
    result = Survey(lowest, ~doubtful, holds_best, np.zeros_like(doubtful))
    if doubtful.any():
        closer = _searched(rows.take(doubtful), box.take(doubtful))
        for whole, part in zip(result, closer, strict=True):
            whole[..., doubtful] = part
    return result


def is_below(value: Array, other: Array) -> Any:
    """Say where a value is less than another by more than rounding error."""
    return value + TIE * np.abs(np.nan_to_num(value, posinf=0)) < other


def _on_a_slope(rows: Rows, box: PrintedBox, landmarks: Array, values: Array) -> Any:
    """Say for which rows one decision leads downhill from every landmark, and out of the box."""
    count, feasible = len(box.low), np.isfinite(values).all(axis=0)
    values = np.where(feasible, values, 0)
    rises = (values[1 : 1 + count] - values[1 + count : 1 + 2 * count]) * box.is_real
    is_steepest = np.arange(count)[:, None] == np.abs(rises).argmax(axis=0)
    downhill = -np.sign(rises) * is_steepest * box.width
    for share in _SLIDES:
        slid = rows.estimates(landmarks + share * downhill[:, None])
        feasible &= is_below(slid, values).all(axis=0)
    return feasible


def _searched(rows: Rows, box: PrintedBox) -> Survey:
    """Search each box, and then a wider one: at a dip, that has nothing lower to offer."""
    lowest, least = box.search(rows.estimates)
    is_feasible = np.isfinite(least)
    if not is_feasible.any():
        return Survey(lowest, is_feasible, is_feasible, is_feasible)
    stencil = _visible_steps(rows, box, lowest)
    margin = np.maximum(_MARGIN * box.width, stencil) * box.is_real
    wider = PrintedBox(box.low - margin, box.high + margin, box.step).within(rows.allowed)
    nearby, least_nearby = wider.search(rows.estimates)
    is_level, is_bowl = _level_point(rows, box, stencil)
    is_dip = box.holds(nearby) | ~is_below(least_nearby, least) | is_bowl

    moves = np.kron(np.eye(len(lowest)), [-1, 1])[..., None] * box.step[:, None]
    stepped = rows.estimates(lowest[:, None] + moves).min(axis=0)
    return Survey(lowest, is_feasible, is_dip & ~is_below(stepped, least), is_level & ~is_dip)


def _visible_steps(rows: Rows, box: PrintedBox, policy: Array) -> Array:
    """Return a small step in each real decision that changes the value by more than rounding."""
    size = np.maximum(np.abs(policy), box.width / _COARSE)
    steps = np.minimum(_STENCILS * size, rows.allowed.width * _COARSE) * box.is_real
    # The axes are: decision, direction, length of the step, decision that moves, row.
    moves = np.einsum("ij,s,ljr->isljr", np.eye(len(policy)), [-1, 1], steps)
    trials = policy[:, None] + moves.reshape(len(policy), -1, policy.shape[1])
    values = rows.estimates(np.hstack([policy[:, None], trials]))
    change = np.nan_to_num(np.abs(values[1:] - values[0]), posinf=0).reshape(moves.shape[1:])
    is_visible = change.max(axis=0) > _VISIBLE * np.abs(values[0])
    return np.asarray(np.take_along_axis(steps, is_visible.argmax(axis=0)[None], axis=0)[0])


def _level_point(rows: Rows, box: PrintedBox, width: Array) -> tuple[Any, Any]:
    """Say for which rows all slopes vanish somewhere in the box, and for which in a bowl.

    Newton's method finds such a point of any kind. Whole decisions stay as they are.
    """
    offsets, weights = _stencil(len(box.low))
    policy, allowed = box.landmarks()[:, 0], rows.allowed
    is_free = width > 0
    unit = np.where(is_free, width, 1)
    for _ in range(_NEWTON_STEPS):
        centre = policy.clip(allowed.low + width, allowed.high - width)
        values = rows.estimates(centre[:, None] + offsets[..., None] * width[:, None])
        is_smooth = np.isfinite(values).all(axis=0)
        values = np.where(is_smooth, values, 0)
        slope, *hessian = (weights @ (values - values[0])).reshape(-1, *policy.shape)
        curvature = np.transpose(hessian, (2, 0, 1))  # (row, decision, decision)
        slope = slope + np.einsum("rij,jr->ir", curvature, (policy - centre) / unit)

        noise = _LEVEL * np.abs(hessian).max(axis=0) + TIE / 100 * np.abs(values[0])
        is_level = is_smooth & is_free.any(axis=0) & ((np.abs(slope) <= noise) | ~is_free).all(0)
        step = np.einsum("rij,jr->ir", np.linalg.pinv(curvature, 1e-9, hermitian=True), slope)
        moved = np.where(is_level, policy, (policy - step * width).clip(box.low, box.high))
        if (moved == policy).all():
            break
        policy = moved
    # A decision that cannot move has no curvature, and must not count against a bowl.
    held = np.eye(len(policy)) * ~is_free.T[:, None]
    least_bend = np.linalg.eigvalsh(curvature + held)[:, 0]
    return is_level, is_level & (least_bend > TIE * np.abs(values[0]))


@cache
def _stencil(count: int) -> tuple[Array, Array]:
    """Return offsets (decision, trial), and the weights that give slopes and then curvatures."""
    unit = np.eye(count)
    pairs = product(combinations(unit, 2), (1, -1), (1, -1))
    diagonals = [across * first + along * second for (first, second), across, along in pairs]
    offsets = np.array([np.zeros(count), *unit, *-unit, *diagonals])
    squares = np.einsum("ti,tj->tij", offsets, offsets).reshape(len(offsets), -1)
    return offsets.T, np.linalg.pinv(np.hstack([offsets, squares / 2]))
