"""Find one value of each rounded input that serves as many printed cells as can be served."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.report.pasted import Printed
from fuzzyinv.report.review.claim import Claim
from fuzzyinv.report.review.judging import holds
from fuzzyinv.search.derivatives import derivatives
from fuzzyinv.stocks.failures import on_trial

_RADII = 0.2 ** np.arange(10)  # of the passes, as shares of what an input's digits allow
_STEP = 0.1  # of the differences, as a share of a radius
_BEND = 0.03  # likewise, how far a straight line may be out


@np.errstate(all="ignore")
def rooms(claim: Claim) -> dict[str, Array]:
    """Return by how much each printed result could rise and fall, and still be right."""
    best = claim.best.ravel()
    ends = {name: (each, each) for name, each in zip(claim.planner.decisions, best, strict=True)}
    if box := claim.box:
        anchor = claim.best if holds(box, claim.best) else box.nearest(claim.policy)
        sides, rows = np.indices((2, len(claim.names))).reshape(2, -1)
        with on_trial():
            program = claim.around(anchor)
            if derivatives(program, anchor).is_rough.any():  # no policy gives what a jump skips
                reached = claim.quantities(program, anchor).ravel()[rows]
            else:

                def score(found: Array, at: Any) -> Array:
                    return np.asarray((-1) ** sides[at] * found[rows[at], :, range(len(at))].T)

                extremes = claim.reached(program, box.take(0 * rows), claim.policy, score)
                reached = extremes[rows, range(len(rows))]
        ends |= dict(zip(claim.names, reached.reshape(2, -1).T, strict=True))
    return {
        name: np.array([cell.span[1] - ends[name][0], ends[name][1] - cell.span[0]])
        for name, cell in claim.results.items()
        if name in ends
    }


@np.errstate(invalid="ignore")  # an infeasible row has no room
def fitted(
    rounded: Mapping[str, Printed], rooms_at: Callable[[dict[str, float]], dict[object, Array]]
) -> dict[str, float]:
    """Return the inputs' values. `rooms_at` maps some values to the `rooms` of all the cells."""
    start, low, high = np.array([(cell.value, *cell.span) for cell in rounded.values()]).T

    def named(shares: Array) -> dict[str, float]:
        return dict(zip(rounded, (start + shares * (high - low)).tolist(), strict=True))

    def table(shares: Array) -> Array:
        found = rooms_at(named(shares))
        return np.reshape([found.get(cell, (np.nan, np.nan)) for cell in first], (-1, 2))

    shares = np.zeros(len(start))
    first = rooms_at(named(shares))
    room = np.reshape(list(first.values()), (-1, 2))
    for radius in _RADII:
        if (room >= 0).all():
            break
        # Within the radius, each room is nearly a straight line in the inputs.
        steps = _STEP * np.where(shares > 0, -1, 1)
        moved = np.stack([table(shares + radius * step) for step in np.diag(steps)], axis=-1)
        bounds = ((np.array([low, high]) - start) / (high - low) - shares) / radius
        move, is_served = _best_move(room, (moved - room[..., None]) / steps, bounds.clip(-1, 1))
        if (room[is_served] >= 0).all():
            break
        shares = shares + radius * move
        room = table(shares)
    return named(shares)


def _best_move(room: Array, slopes: Array, bounds: Array) -> tuple[Array, Any]:
    """Serve the most cells, with the widest margin; return the move, and which cells those are."""
    from scipy.optimize import Bounds, milp

    reach = np.abs(slopes).sum(axis=2).max(axis=1, initial=0)
    can_serve = (room.min(axis=1, initial=np.inf) > -reach) & (reach > 0) & (reach < np.inf)
    count, inputs = int(can_serve.sum()), slopes.shape[2]
    room = np.minimum(room[can_serve] / reach[can_serve, None] + _BEND, 2).ravel()
    slopes = (slopes[can_serve] / reach[can_serve, None, None]).reshape(-1, inputs)
    # The unknowns are the move, the margin, and a yes or no for each cell. A no lends it room.
    terms = np.hstack([slopes, -np.ones((2 * count, 1)), -3 * np.eye(count).repeat(2, axis=0)])
    found: Any = milp(
        np.r_[np.zeros(inputs), -0.5, -np.ones(count)],
        integrality=np.arange(terms.shape[1]) > inputs,
        bounds=Bounds(*np.hstack([bounds, np.tile([[0], [1]], 1 + count)])),
        constraints=(terms, -room - 3, np.inf),
        options={"mip_rel_gap": 0},
    ).x
    can_serve[can_serve] = found[inputs + 1 :] > 0.5
    return found[:inputs], can_serve
