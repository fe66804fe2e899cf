"""Judge one row: whether its results follow from its policy, and that policy is the best."""

from dataclasses import dataclass, field, replace

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.optimality import conditions
from fuzzyinv.report.review.claim import Claim
from fuzzyinv.search.box import Box
from fuzzyinv.search.lines import is_below
from fuzzyinv.search.minimise import QUICK, minimise
from fuzzyinv.search.program import INFEASIBLE, Program
from fuzzyinv.stocks.failures import on_trial

_TIE = 1e-11  # costs that differ by a smaller share count as equal
_NEARBY = 1e-4  # as a share of a decision
_NEWTON_STEPS = 8
_NEWTON_ERROR = 1e-7  # as a share of a decision
_STOPPED = "The search ended on a bound: {} = {:.8g}. Widen its range, or give it its limits."


@dataclass(frozen=True)
class Judgement:
    """A row's verdict. `values` and `misses` go by the names of its objective and its details."""

    point: str
    misses: dict[str, float]
    values: dict[str, float] = field(default_factory=dict)
    best: dict[str, float] = field(default_factory=dict)
    optimum: float | None = None
    gap: float = np.inf
    reading: str | None = None
    remark: str = ""  # why it has no optimum, or only one on a bound

    def faults(self) -> tuple[int, bool, float, float]:
        """Return what is wrong, so that the better of two readings sorts first."""
        misses = self.misses.values()
        return sum(map(bool, misses)), self.point != "optimum", max(misses, default=0), self.gap


@np.errstate(all="ignore")  # infeasible policies are inf, and wild ones overflow
def judge(claim: Claim) -> Judgement:
    """Return the verdict on a claim."""
    box, best, names = claim.box, claim.best, claim.names
    sign = -1 if claim.planner.cost.is_profit else 1
    optimum = _cost(claim.around(best), best)
    values = np.full(1, sign * np.inf)
    misses = {name: np.inf for name in names if name in claim.results}
    point, gap = "infeasible", np.inf

    with on_trial():
        lowest = None if box is None else _lowest(claim, box)
    if box is not None and lowest is not None:
        with on_trial():
            # Rounding may have carried the policy over a limit, or off the whole numbers.
            priced = claim.policy if _is_feasible(claim, box) else lowest
            program = claim.around(priced)
            point = "optimum" if lowest is best else _kind(claim, box, lowest)
        values = claim.quantities(program, priced).ravel()
        misses = _misses(claim, program, priced, values)

        least = _cost(claim.around(lowest), lowest)
        if is_below(least, optimum, _TIE):  # the printed policy beats that of the search
            best, optimum = lowest, least
        if point == "local optimum" and not is_below(optimum, least, _TIE):
            point = "optimum"
        gap = (sign * values[0] - optimum) / abs(optimum) if sign * values[0] > optimum else 0
    policy = dict(zip(claim.planner.decisions, best.ravel().tolist(), strict=True))
    by_name = dict(zip(names, values.tolist(), strict=False))
    verdict = Judgement(point, misses, by_name, policy, float(sign * optimum + 0.0), float(gap))
    for name, decision in claim.planner.decisions.items():
        if not claim.planner.theory.algorithm and decision.is_stopped(np.array(policy[name])):
            return replace(verdict, remark=_STOPPED.format(name, policy[name]))
    return verdict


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
    if holds(box, nearby.point) or not is_below(nearby.score, _cost(program, lowest), _TIE):
        return "local optimum"
    return "not stationary"


def _misses(claim: Claim, program: Program, priced: Array, values: Array) -> dict[str, float]:
    """Return the share by which each printed result lies from the nearest that the box gives."""
    cells = {name: claim.results[name] for name in claim.names if name in claim.results}
    rows = np.array([claim.names.index(name) for name in cells], dtype=int)
    printed, low, high = np.reshape([(c.value, *c.span) for c in cells.values()], (-1, 3)).T
    nearest = values[rows]
    if (is_open := (nearest < low) | (nearest > high)).any():
        with on_trial():
            # A trial's stocks are integrated more roughly, with an error that is alike nearby.
            error = claim.quantities(program, priced).ravel()[rows] - nearest
            aims, units = ((low + high) / 2 + error)[is_open], (high - low)[is_open]
            # Between values on either side of the printed one there may be a jump, and beyond
            # them a dip. So a policy that gives it is always sought.
            reached = claim.reached(
                program, rows[is_open], lambda found, at: 1 + ((found - aims[at]) / units[at]) ** 2
            )
        nearest[is_open] = reached - error[is_open]
    follows = (low <= nearest) & (nearest <= high)
    misses = np.where(follows, 0, np.abs(printed / nearest - 1))
    return dict(zip(cells, misses.tolist(), strict=True))
