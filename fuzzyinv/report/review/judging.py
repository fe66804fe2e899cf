"""Judge one row: whether its results follow from its policy, and that policy is the best."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzyinv.checks import Array, InputError
from fuzzyinv.decisions.measures import AT_MODES
from fuzzyinv.decisions.optimality import TIE, conditions
from fuzzyinv.report.review.claim import Claim
from fuzzyinv.report.review.readings import Reading
from fuzzyinv.search.box import Box
from fuzzyinv.search.lines import is_below
from fuzzyinv.search.minimise import QUICK, minimise
from fuzzyinv.search.program import INFEASIBLE, Program
from fuzzyinv.stocks.failures import on_trial

_NEARBY = 1e-4  # as a share of a decision
_NEWTON_STEPS = 8
_NEWTON_ERROR = 1e-7  # as a share of a decision
_NUDGE = 2e-7  # likewise, how near a jump must be for a policy to lie on it
_STOPPED = "The search ended on a bound: {} = {:.8g}. Widen its range, or give it its limits."


@dataclass(frozen=True)
class Judgement:
    """A row's verdict. `values` and `misses` go by the names of its objective and its details."""

    point: str | None  # None if there is no verdict
    misses: dict[str, float]
    values: dict[str, float] = field(default_factory=dict)
    best: dict[str, float] = field(default_factory=dict)
    optimum: float | None = None
    gap: float = np.inf
    reading: Reading = ()
    broken: list[str] = field(default_factory=list)  # the constraints, if it is infeasible
    remark: str = ""  # why it has no optimum, or only one on a bound

    @property
    def is_in_doubt(self) -> bool:
        """Whether a result misses, or the policy is not the optimum."""
        missed, is_no_optimum, *_ = self.faults()
        return bool(missed) or is_no_optimum

    def faults(self) -> tuple[int, bool, float, float]:
        """Return what is wrong, so that the better of two readings sorts first."""
        misses = self.misses.values()
        return sum(map(bool, misses)), self.point != "optimum", max(misses, default=0), self.gap


def judge(claim: Claim) -> Judgement:
    """Return the verdict on a claim. A fuzzy detail may be at the modes, or defuzzified."""
    verdict, other = _judged(claim), copy(claim)
    other.reread = [name for name in claim.names[1:] if verdict.misses[name]]
    if other.reread and claim.planner.given.fuzzy and verdict.point != "infeasible":
        way = "defuzzified" if claim.criterion.details is AT_MODES else "at the modes"
        with suppress(InputError):  # a detail may have no fuzzy value
            if (second := _judged(other)).faults()[0] < verdict.faults()[0]:
                verdict = replace(second, reading=tuple((way, name) for name in other.reread))
    # A decision that is left out may have its best value beyond our range.
    left_out = [name for name in claim.stopped(claim.policy) if name not in claim.results]
    if left_out and verdict.is_in_doubt:
        remark = f"The best {left_out[0]} may lie beyond the range searched."
        return Judgement(None, {}, remark=f"{remark} Widen that, or give it its limits.")
    return verdict


@np.errstate(all="ignore")  # infeasible policies are inf, and wild ones overflow
def _judged(claim: Claim) -> Judgement:
    box, best, names = claim.box, claim.best, claim.names
    sign = -1 if claim.planner.is_profit else 1
    optimum = _cost(claim.around(best), best)
    values = np.full(1, sign * np.inf)
    misses = {name: np.inf for name in names if name in claim.results}
    point, gap, broken = "infeasible", np.inf, []

    with on_trial():
        lowest = None if box is None else _lowest(claim, box)
    if box is not None and lowest is not None:
        with on_trial():
            # Rounding may have carried the policy over a limit, or off the whole numbers.
            priced = claim.policy if _is_feasible(claim, box) else lowest
            program = claim.around(priced)
            point = "optimum" if lowest is best else _kind(claim, box, lowest)
        values = claim.quantities(program, priced).ravel()
        misses = _misses(claim, program, box, np.hstack([priced, lowest]), values)

        least = _cost(claim.around(lowest), lowest)
        if is_below(least, optimum, TIE):  # the printed policy beats that of the search
            best, optimum = lowest, least
        if point == "local optimum" and not is_below(optimum, least, TIE):
            point = "optimum"
        gap = (sign * values[0] - optimum) / abs(optimum) if sign * values[0] > optimum else 0
    else:
        with on_trial(), suppress(InputError):  # the model may fail there altogether
            broken = claim.broken()
    policy = dict(zip(claim.planner.decisions, best.ravel().tolist(), strict=True))
    by_name = dict(zip(names, values.tolist(), strict=False))
    remark = " ".join(_STOPPED.format(name, policy[name]) for name in claim.stopped(best))
    figures = float(sign * optimum + 0.0), float(gap)
    return Judgement(point, misses, by_name, policy, *figures, broken=broken, remark=remark)


def _cost(program: Program, point: Array) -> Array:
    return program.cost(point, program.items).reshape(())


def holds(box: Box, point: Array, slack: Array | float = 0) -> bool:
    """Say whether a point lies in a box, or within some `slack` of it."""
    return bool((np.abs(box.nearest(point) - point) <= slack + 1e-9 * box.step).all())


def _is_feasible(claim: Claim, box: Box) -> bool:
    """Say whether the policy is allowed just as it is printed."""
    if not holds(box, claim.policy):
        return False
    moved, score = claim.around(claim.policy).projected(claim.policy, claim.policy)
    return bool(score < INFEASIBLE) and np.allclose(moved, claim.policy, rtol=1e-11, atol=0)


def _lowest(claim: Claim, box: Box) -> Array | None:
    """Return the best feasible policy in a box, if it has any."""
    if holds(box, claim.best):
        return claim.best
    starts = box.nearest(np.hstack([claim.policy, claim.best]))
    program = claim.around(starts[:, :1])
    found = minimise(Program.of(program.cost, box, program.margins), starts, QUICK).best()
    return found.point if found.score < INFEASIBLE else None


def _kind(claim: Claim, box: Box, lowest: Array) -> str:
    """Say what a box holds. Where the cost is smooth its slopes decide, which no constant blurs."""
    program, point = claim.around(lowest), lowest
    scale = program.box.scale(lowest)
    for _ in range(_NEWTON_STEPS):
        local = conditions(program, point)
        level = local.level.T[:, None]
        point, before = box.nearest(level), point
        if (np.abs(point - before) <= _NEWTON_ERROR * scale / 100).all():
            break
    if local.verdict == "not stationary" or not holds(box, level, _NEWTON_ERROR * scale):
        return "not stationary"
    if local.verdict == "saddle":
        return "saddle"

    # At a kink, a jump or a flat, only the values nearby can tell.
    margin = np.maximum(box.width / 4, _NEARBY * scale) * (box.step == 0)
    wider = claim.within(box.low - margin, box.high + margin, box.step)
    nearby = minimise(Program.of(program.cost, wider, program.margins), lowest, QUICK).best()
    if holds(box, nearby.point) or not is_below(nearby.score, _cost(program, lowest), TIE):
        return "local optimum"
    return "not stationary"


def _jumps(program: Program, point: Array) -> Any:
    """Say for each decision whether the cost jumps up just below a point, and just above it."""
    count = len(point)
    moves = np.kron([0, -1, 1, -2, 2], np.eye(count))[..., None] * (program.box.step == 0)
    trials = program.box.nearest(point + _NUDGE * program.box.scale(point) * moves)
    costs = program.cost(trials, program.items).reshape(5, count, 1, 1)
    return costs[1:3] - costs[0] > 1e3 * np.abs(costs[3:] - costs[1:3]) + 1e-9 * np.abs(costs[0])


def _misses(
    claim: Claim, program: Program, box: Box, starts: Array, values: Array
) -> dict[str, float]:
    """Return the share by which each printed result lies from the nearest that the box gives.

    The `starts` are the policy that has these `values`, and the best one in the box.
    """
    cells = {name: claim.results[name] for name in claim.names if name in claim.results}
    rows = np.array([claim.names.index(name) for name in cells], dtype=int)
    printed, low, high = np.reshape(
        [(each.value, *each.span) for each in cells.values()], (-1, 3)
    ).T
    nearest, (priced, lowest) = values[rows], np.hsplit(starts, 2)

    def closest(counts: Any) -> Array:
        """Return the cells at one policy for each column of `counts`, which says which matter."""
        # A trial's stocks are integrated more roughly, with an error that is alike nearby.
        error = (claim.quantities(program, priced).ravel() - values)[rows, None]
        aims, units = (low + high)[:, None] / 2 + error, (high - low)[:, None]

        def score(found: Array, at: Any) -> Array:
            squares = ((found[rows] - aims[:, None]) / units[:, None]) ** 2
            return np.asarray(1 + np.where(counts[:, None, at], squares, 0).sum(axis=0))

        boxes = box.take(np.zeros(counts.shape[1], int))
        return np.asarray(claim.reached(program, boxes, starts, score)[rows] - error)

    if (is_open := (nearest < low) | (nearest > high)).any():
        with on_trial():
            # A policy that is printed as a break is the break, and not its costly neighbour.
            below, above = _jumps(program, priced)
            box = box._replace(
                low=np.where(below, starts.min(axis=1, keepdims=True), box.low),
                high=np.where(above, starts.max(axis=1, keepdims=True), box.high),
            )
            # Between values on either side of the printed one there may be a jump, and beyond
            # them a dip. So a policy that gives it is always sought.
            each_alone = closest(np.eye(len(rows), dtype=bool)[:, is_open])
            nearest[is_open] = each_alone[is_open].diagonal()
            # One policy must give them all. Some may come from its rounding, but not over a jump.
            is_joint = (low <= nearest) & (nearest <= high)
            is_joint &= is_open | _jumps(program, lowest).any()
            if is_joint.sum() > 1:
                joint = closest(is_joint[:, None])[:, 0]
                # If one did, no cell would be more than half its span from the middle.
                if np.mean(((joint - (low + high) / 2) / (high - low))[is_joint] ** 2) > 1 / 4:
                    nearest[is_joint] = joint[is_joint]
    follows = (low <= nearest) & (nearest <= high)
    misses = np.where(follows, 0, np.abs(printed / nearest - 1))
    return dict(zip(cells, misses.tolist(), strict=True))
