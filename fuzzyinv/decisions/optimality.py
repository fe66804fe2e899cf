"""The evidence that a policy is a local optimum: the conditions of first and second order."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array, plain
from fuzzyinv.decisions.measures import Goal
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.search.box import Box
from fuzzyinv.search.derivatives import STEP, Derivatives, derivatives
from fuzzyinv.search.lines import is_below
from fuzzyinv.search.newton import active_set
from fuzzyinv.search.program import Program

if TYPE_CHECKING:
    import pandas as pd

_LEVEL = 1e-4  # a slope is zero if this share of the decisions would make it so
_BINDS = 1e-7  # and likewise a margin
TIE = 1e-11  # a change by less than this share of the cost is rounding error
_FLAT = 1e-6  # a curvature under this share of the greatest may have either sign
_RESOLVED = 1e-2  # a scale suits the differences if the cost bends by this share over it
_NEAR = 1e-2  # a neighbour differs by this share of a real decision


class Conditions(NamedTuple):
    """What holds at some points. The axes are: problem, then variable or constraint.

    The `slopes` and the `hessian` are the cost's, and NaN where it has none. `level` is Newton's
    next guess at a stationary point of any kind. For the rest, see `Optimality`.
    """

    slopes: Array
    hessian: Array
    multipliers: Array
    binds: Any
    is_on_end: Any
    level: Array
    verdict: Any


@dataclass(frozen=True, eq=False)
class Optimality:
    """The evidence that a policy is a local optimum, as `Solution.optimality` gives it.

    The derivatives are those of what the criterion optimises, in the real decisions that were
    not pinned. They come from differences, and are NaN at a kink or a jump. For several items,
    each value has the items' axes first.

    Attributes
    ----------
    slopes : dict
        The first derivatives, by decision.
    hessian, minors : ndarray
        The second derivatives in that order, and their leading principal minors. Where nothing
        binds, positive minors show a least cost, and signs −, +, −, ... a greatest profit.
    binding, multipliers : dict
        For each constraint, whether it binds, and what one more unit of its margin would gain.
        That is NaN where the test does not apply: at a kink or a jump, for True or False, and
        where the constraint stops a whole decision. `binding` also names any real decision that
        lies on an end of its range.
    whole : tuple of str
        The whole decisions, which have no derivatives.
    verdict : str
        ``local optimum``: the slopes vanish but for what binds, ends of ranges included; every
        move along that does worse; and so does one step of a whole decision, with all the others
        kept fixed. That says nothing of distant policies, nor of such a step with the real
        decisions chosen anew. ``on a bound`` is the same on an end of a range that is no true
        limit. Otherwise ``not stationary``; ``saddle``, as a worst point is too;
        ``inconclusive``, if some move has no curvature; or ``test does not apply``, at a kink or
        a jump.
    """

    slopes: dict[str, Any]
    hessian: Array
    minors: Array
    binding: dict[str, Any]
    multipliers: dict[str, Any]
    whole: tuple[str, ...]
    verdict: Any

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each decision and each constraint (and item, if there are several)."""
        import pandas as pd

        tables: list[pd.DataFrame] = []
        for item in np.ndindex(np.shape(self.verdict)):
            slopes, binding, multipliers = (
                pd.Series({name: np.asarray(each)[item] for name, each in named.items()})
                for named in (self.slopes, self.binding, self.multipliers)
            )
            hessian = pd.DataFrame(self.hessian[item], slopes.index, slopes.index)
            minors = pd.Series(self.minors[item], slopes.index, name="minor")
            limits = pd.DataFrame({"binds": binding, "multiplier": multipliers})
            parts: list[Any] = [slopes.rename("derivative"), hessian, minors, limits]
            tables.append(pd.concat([part for part in parts if len(part)] or parts, axis=1))
        notes = [] if np.ndim(self.verdict) else [f"Verdict: {self.verdict}"]
        if np.any(self.verdict == "on a bound"):
            notes.append("A better policy may lie beyond the end of a range")
        if self.whole:
            notes.append(f"Steps of {', '.join(self.whole)} kept the other decisions fixed")
        if unknown := [name for name, price in self.multipliers.items() if np.isnan(price).any()]:
            notes.append(f"No multiplier for {', '.join(unknown)}: the test does not apply")
        if np.ndim(self.verdict):
            judged = [table.assign(verdict=self.verdict.flat[k]) for k, table in enumerate(tables)]
            frame = pd.concat(dict(enumerate(judged)), names=["item"])
        else:
            frame = tables[0].rename_axis(columns=self.verdict)
        frame.attrs["notes"] = {None: ". ".join(notes)} if notes else {}
        return frame


def optimality(
    problem: Problem, goal: Goal, held: tuple[str, ...], stopped: Mapping[str, Any]
) -> Optimality:
    """Judge the policy that a problem's pins make up, as a choice of all but the `held`.

    A decision is `stopped` where it lies on an end of its range that is no true limit.
    """
    parts = []
    for _, block in problem.blocks(64):
        program, point = program_around(block, goal)
        is_held = np.isin(list(problem.ranges), held)[:, None, None]
        parts.append(conditions(_resolving(program.fixing(is_held), point), point))
    slopes, hessian, prices, binds, is_on_end, _, verdict = (
        np.concatenate(each) for each in zip(*parts, strict=True)
    )

    def by_item(values: Any) -> Any:
        return plain(values.reshape((*problem.shape, *values.shape[1:])))

    ranges, sign = problem.ranges.items(), -1 if problem.cost.is_profit else 1
    real = {k: at for at, (k, each) in enumerate(ranges) if each.step is None and k not in held}
    hessian = sign * hessian[:, [*real.values()]][..., [*real.values()]] + 0.0
    minors = np.empty(hessian.shape[:2])
    for size in range(len(real)):
        minors[:, size] = np.linalg.det(hessian[:, : size + 1, : size + 1])
    binding, multipliers, row = {}, {}, 0
    for name, constraint in problem.cost.constraints.items():
        price = prices[:, row] - prices[:, row + 1] if constraint.equal else prices[:, row]
        binding[name], multipliers[name] = by_item(binds[:, row]), by_item(price)
        row += 1 + constraint.equal
    for name, at in real.items():
        if problem.ranges[name].whole:  # the end of a part's range is its whole
            is_on_end[:, at] |= binds[:, row]
            row += 1
        if is_on_end[:, at].any():
            binding[name] = by_item(is_on_end[:, at])
    named = {name: by_item(sign * slopes[:, at] + 0.0) for name, at in real.items()}
    for is_stopped in stopped.values():
        verdict[np.ravel(is_stopped) & (verdict == "local optimum")] = "on a bound"
    whole = tuple(name for name in problem.ranges if name not in (*real, *held))
    return Optimality(
        named, by_item(hessian), by_item(minors), binding, multipliers, whole, by_item(verdict)
    )


def program_around(problem: Problem, goal: Goal) -> tuple[Program, Array]:
    """Return a flat block's program in the decisions' own units, and the point of its pins."""
    names, ranges = list(problem.ranges), problem.ranges.values()
    parts = [(at, names.index(each.whole)) for at, each in enumerate(ranges) if each.whole]

    def cost(points: Array, items: Any) -> Array:
        # A fixed rule would show a kink at each of its levels, where the true mean has none.
        return pricing.take(items).cost(dict(zip(names, points, strict=True)), goal)

    def margins(points: Array, items: Any) -> Array:
        own = pricing.take(items).margins(dict(zip(names, points, strict=True)))
        return np.array([*own, *(points[whole] - points[part] for part, whole in parts)])

    table = np.empty((4, len(names), *problem.shape))
    for row, (name, each) in enumerate(problem.ranges.items()):
        values = problem.pins[name], each.low, each.high, 0 if each.step is None else each.step
        table[:, row] = [np.broadcast_to(value, problem.shape) for value in values]
    point, low, high, step = table
    reach = np.where(point == 0, 1, 2 * np.abs(point))  # of a range that has no end
    box = Box.of(np.where(np.isinf(low), -reach, low), np.where(np.isinf(high), reach, high), step)
    # A decision of 0 has no size of its own, so its range gives the differences one.
    origin = np.where(point[:, None] == 0, np.minimum(-box.width / 100, box.origin), box.origin)
    box, point = box._replace(origin=origin), point[:, None]
    # An input that idles for this policy may move the cost of its neighbours either way.
    moves = np.hstack([np.eye(len(names)), -np.eye(len(names))])[..., None]
    near = box.nearest(point + moves * np.maximum(box.step, _NEAR * box.scale(point)))
    pricing = probed(problem, problem.pins).widened(dict(zip(names, near, strict=True)))
    is_constrained = bool(parts or problem.cost.constraints)
    return Program.of(cost, box, margins if is_constrained else None), point


def conditions(program: Program, point: Array) -> Conditions:
    """Judge one feasible point of each problem, by the conditions of Karush, Kuhn and Tucker."""
    box, local, count = program.box, _extrapolated(program, point), len(point)
    scale, cost = box.scale(point)[:, 0].T, local.values[:, 0]
    is_smooth = program.is_real[:, 0].T & ~local.is_rough
    unit = np.eye(count) * is_smooth[:, None]

    # The ends of the ranges are constraints too, and follow the program's own.
    normals = np.concatenate([local.slopes[:, 1:], unit, -unit], axis=1)
    to_ends = (each[:, 0].T / scale for each in (point - box.low, box.high - point))
    margins = np.hstack([program.values(point)[1:, 0].T, *to_ends])
    lengths = np.linalg.norm(normals, axis=2)
    binds = margins <= _BINDS * lengths
    normals = normals * (binds / np.where(lengths > 0, lengths, 1))[..., None]
    slope, own = local.slopes[:, 0], slice(-2 * count)
    forces = active_set(normals @ normals.swapaxes(1, 2), -np.einsum("pci,pi->pc", normals, slope))
    prices = (forces / np.where(lengths > 0, lengths, 1))[:, own]

    # The Lagrangian's slope and curvature, along the constraints that hold the point back.
    noise = TIE * np.abs(cost)[:, None]
    holding = normals * (forces > 100 * noise)[..., None]
    along = unit - np.linalg.pinv(holding, 1e-9) @ holding
    bent = local.curvatures[:, 0] - np.einsum("pc,pcij->pij", prices, local.curvatures[:, 1:])
    bends, directions = np.linalg.eigh(along @ np.nan_to_num(bent, posinf=0, neginf=0) @ along)
    pulls = np.einsum("pij,pi->pj", directions, slope - np.einsum("pc,pci->pi", forces, normals))
    least = _FLAT * np.abs(bent).max(axis=(1, 2))[:, None] + 1e3 * noise
    is_level = (np.abs(pulls) <= _LEVEL * np.maximum(np.abs(bends), least) + noise).all(axis=1)
    move = np.einsum("pij,pj->pi", directions, pulls / np.where(abs(bends) > least, bends, np.inf))
    # A constraint that binds without a price may still forbid the move that would do better.
    is_loose = (np.abs(normals @ along) < 1e-6).all(axis=(1, 2))
    has_kink = local.is_rough.any(axis=1)
    a_step_gains, stops = _steps(program, point)
    has_price = binds[:, own] & (lengths[:, own] > 0)
    binding = binds[:, own] | stops
    verdicts = {
        "not stationary": ~is_level | a_step_gains,
        "test does not apply": has_kink,
        "local optimum": (bends > least).sum(axis=1) == np.einsum("pii->p", along).round(),
        "saddle": (bends < -least).any(axis=1) & is_loose,
    }
    scale = np.where(local.is_rough, np.nan, scale)
    return Conditions(
        slopes=np.where(np.abs(slope) > noise, slope, 0) / scale,
        hessian=local.curvatures[:, 0] / scale[:, None] / scale[..., None],
        multipliers=np.where(has_kink[:, None] & binding | stops & ~has_price, np.nan, prices),
        binds=binding,
        is_on_end=np.logical_or(*np.split(binds[:, -2 * count :], 2, axis=1)) & is_smooth,
        level=point[:, 0].T - box.scale(point)[:, 0].T * move,
        verdict=np.select(list(verdicts.values()), list(verdicts), "inconclusive"),
    )


def _steps(program: Program, point: Array) -> tuple[Any, Any]:
    """Move each decision alone: a whole one by a step, and a real one by a hair.

    Say where such a step does better, and which constraints stop a move that might.
    """
    box, unit = program.box, np.eye(len(point))
    moves = np.hstack([0 * unit[:, :1], unit, -unit])[..., None] * program.is_free
    sizes = np.where(box.step > 0, box.step, _BINDS * box.scale(point))
    values = program.values(np.clip(point + moves * sizes, box.low, box.high))
    cost, breaks = values[0], values[1:] < np.minimum(values[1:, :1], 0)
    gains = is_below(cost, cost[0], TIE) & (moves * box.step).any(axis=0)
    stops = breaks & ((cost < cost[0]) | np.isinf(cost))
    return (gains & ~breaks.any(axis=0)).any(axis=0), stops.any(axis=1).T


def _resolving(program: Program, point: Array) -> Program:
    """Give each decision the least scale at which its curvature stands clear of rounding error."""
    scale, is_open = program.box.scale(point), program.is_real
    size = np.abs(point) + 1e-6 * program.box.width * (program.box.low <= 0)
    while is_open.any():
        local = derivatives(_scaled(program, point, np.where(is_open, size, scale)), point)
        bend = np.abs(np.einsum("pii->ip", local.curvatures[:, 0]))[:, None]
        scale = np.where(is_open & (bend > 0), size, scale)
        is_faint = (bend < _RESOLVED * np.abs(local.values[:, 0])) & ~local.is_rough.T[:, None]
        is_open, size = is_open & is_faint & (size < program.box.width), 4 * size
    return _scaled(program, point, scale)


def _extrapolated(program: Program, point: Array) -> Derivatives:
    """Return the derivatives; near an end of a range, by a parabola through three further in."""
    box, scale = program.box, program.box.scale(point)
    reach = 2 * STEP * scale * program.is_real
    inward = np.clip(point, box.low + reach, box.high - reach) - point
    if not (inward * program.is_real).any():
        return derivatives(program, point)
    centres = (point + count * inward for count in (1, 2, 3))
    near, middle, far = (derivatives(_scaled(program, at, scale), at) for at in centres)
    values, slopes, curvatures = (3 * (near[k] - middle[k]) + far[k] for k in range(3))
    is_rough = near.is_rough | middle.is_rough | far.is_rough
    return Derivatives(values, slopes * ~is_rough[:, None], curvatures, is_rough)


def _scaled(program: Program, point: Array, scale: Array) -> Program:
    return replace(program, box=program.box._replace(origin=point - scale))
