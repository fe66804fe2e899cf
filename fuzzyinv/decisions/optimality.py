"""The evidence that a policy is a local optimum: the conditions of first and second order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array, plain
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.measures import Goal
from fuzzyinv.decisions.pricing import probed
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.search.box import Box
from fuzzyinv.search.derivatives import derivatives
from fuzzyinv.search.lines import is_below
from fuzzyinv.search.newton import active_set
from fuzzyinv.search.program import Program

if TYPE_CHECKING:
    import pandas as pd

_LEVEL = 1e-4  # a slope is zero if this share of the decisions would make it so
_BINDS = 1e-7  # and likewise a margin
_TIE = 1e-11  # a change by less than this share of the cost is rounding error
_FLAT = 1e-6  # a curvature under this share of the greatest may have either sign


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
        `binding` also names any decision that lies on an end of its range.
    verdict : str
        ``local optimum``: the slopes vanish but for what binds, ends of ranges included; every
        move along that does worse; and so does one step of a whole decision. That says nothing of
        distant policies. Otherwise ``not stationary``; ``saddle``, as a worst point is too;
        ``inconclusive``, if some move has no curvature; or ``test does not apply``, at a kink or
        a jump.
    """

    slopes: dict[str, Any]
    hessian: Array
    minors: Array
    binding: dict[str, Any]
    multipliers: dict[str, Any]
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
        if np.ndim(self.verdict):
            judged = [table.assign(verdict=self.verdict.flat[k]) for k, table in enumerate(tables)]
            return pd.concat(dict(enumerate(judged)), names=["item"])
        tables[0].attrs["notes"] = {None: f"Verdict: {self.verdict}"}
        return tables[0].rename_axis(columns=self.verdict)


def optimality(problem: Problem, goal: Goal, held: tuple[str, ...]) -> Optimality:
    """Judge the policy that a problem's pins make up, as a choice of all but the `held`."""
    parts = []
    for _, block in problem.blocks(64):
        program, point = program_around(block, goal)
        is_held = np.isin(list(problem.ranges), held)[:, None, None]
        parts.append(conditions(program.fixing(is_held), point))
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
    return Optimality(
        named, by_item(hessian), by_item(minors), binding, multipliers, by_item(verdict)
    )


def program_around(problem: Problem, goal: Goal) -> tuple[Program, Array]:
    """Return a flat block's program in the decisions' own units, and the point of its pins."""
    names, ranges = list(problem.ranges), problem.ranges.values()
    pricing, summary = probed(problem, problem.pins), goal.summary(problem.levels, 1)
    parts = [(at, names.index(each.whole)) for at, each in enumerate(ranges) if each.whole]

    def cost(points: Array, items: Any) -> Array:
        part, policy = pricing.take(items), _named(names, points)
        # A fixed rule would show a kink at each of its levels, where the true mean has none.
        if summary.is_rule:
            return part.cost(policy, goal.measure)
        return part.summarised(policy, summary)

    def margins(points: Array, items: Any) -> Array:
        own = pricing.take(items).margins(_named(names, points))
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
    is_constrained = bool(parts or problem.cost.constraints)
    program = Program.of(cost, box._replace(origin=origin), margins if is_constrained else None)
    return program, point[:, None]


def conditions(program: Program, point: Array) -> Conditions:
    """Judge one feasible point of each problem, by the conditions of Karush, Kuhn and Tucker."""
    box, local, count = program.box, derivatives(program, point), len(point)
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
    noise = _TIE * np.abs(cost)[:, None]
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
    verdicts = {
        "not stationary": ~is_level | _a_step_gains(program, point),
        "test does not apply": has_kink,
        "local optimum": (bends > least).sum(axis=1) == np.einsum("pii->p", along).round(),
        "saddle": (bends < -least).any(axis=1) & is_loose,
    }
    scale = np.where(local.is_rough, np.nan, scale)
    return Conditions(
        slopes=np.where(np.abs(slope) > noise, slope, 0) / scale,
        hessian=local.curvatures[:, 0] / scale[:, None] / scale[..., None],
        multipliers=np.where(has_kink[:, None] & binds[:, own], np.nan, prices),
        binds=binds[:, own],
        is_on_end=np.logical_or(*np.split(binds[:, -2 * count :], 2, axis=1)) & is_smooth,
        level=point[:, 0].T - box.scale(point)[:, 0].T * move,
        verdict=np.select(list(verdicts.values()), list(verdicts), "inconclusive"),
    )


def _a_step_gains(program: Program, point: Array) -> Any:
    """Say where one step of a whole decision does better, while the other decisions stay."""
    box, unit = program.box, np.eye(len(point))
    steps = np.hstack([0 * unit[:, :1], unit, -unit])[..., None] * box.step * program.is_free
    values = program.values(np.clip(point + steps, box.low, box.high))
    is_allowed = (values[1:] >= np.minimum(values[1:, :1], 0)).all(axis=0)
    return (is_allowed & is_below(values[0], values[0, 0], _TIE)).any(axis=0)


def _named(names: list[str], points: Array) -> Policy:
    return dict(zip(names, points, strict=True))
