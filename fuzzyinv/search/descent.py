"""From a start to the bottom of its dip: by Newton's method, or without slopes if that fails."""

from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.search.evolution import evolve
from fuzzyinv.search.lines import lowest_dips, zoom
from fuzzyinv.search.newton import Descent, newton
from fuzzyinv.search.program import Program

ROUGHLY, FINELY = 1e-6, 1e-12  # tolerances
_AROUND = 4.0 ** -np.arange(22)
_AROUND = np.concatenate([-_AROUND, [0], _AROUND[::-1]])[:, None]


def descend(program: Program, start: Array, tolerance: float, populations: bool) -> Descent:
    """Return a local minimum near each start, to the share `tolerance` where there is a kink.

    A kink that only one variable crosses, such as a price break, is found along that variable.
    Any other needs a population, as do several whole variables. The rest is left to the sweep.
    """
    descent = newton(program, start)
    rough = descent.is_unsettled.sum(axis=(0, 1))
    is_whole = (program.box.step > 0) & (program.box.low < program.box.high)
    has_wholes = (is_whole.sum(axis=(0, 1)) > 1) & (is_whole & program.is_free).any(axis=(0, 1))
    is_tangled = ((rough > 1) & populations) | has_wholes
    point = np.array(descent.point)
    if (along := np.flatnonzero((rough == 1) & ~is_tangled)).size:
        moves = descent.is_unsettled[..., along]
        point[..., along] = _line_search(program.take(along), point[..., along], moves, tolerance)
    if is_tangled.any():
        # Among whole values a population need only choose; Newton's method does the rest.
        tolerances = np.where(rough > 1, tolerance, ROUGHLY)[is_tangled]
        point[..., is_tangled] = evolve(
            program.take(is_tangled), point[..., is_tangled], tolerances
        )
    if (moved := (point != descent.point).any(axis=(0, 1))).any():
        for whole, part in zip(
            descent, newton(program.take(moved), point[..., moved]), strict=True
        ):
            whole[..., moved] = part
    return descent


def _line_search(program: Program, start: Array, moves: Any, tolerance: float) -> Array:
    """Return the lowest point near each start, along the one variable that `moves`."""
    others = program.fixing(moves)

    def tried(places: Array, lines: Any) -> tuple[Array, Array]:
        centre = start[..., lines]
        return others.take(lines).projected(np.where(moves[..., lines], places, centre), centre)

    every, scale = np.arange(start.shape[-1]), program.box.scale(start)
    places = (program.box.nearest(start + scale * _AROUND) * moves).sum(axis=0)
    dips = lowest_dips(places, tried(places, every)[1], most=1)
    width = tolerance * (scale * moves).sum(axis=(0, 1))[dips.line]
    dips = zoom(lambda places, lines: tried(places, lines)[1], dips, width)
    best = np.array(start)
    if dips.line.size:
        best[..., dips.line] = tried(dips.place[None], dips.line)[0]
    return best
