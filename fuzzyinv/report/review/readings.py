"""The models that a printed row may stand for."""

from collections.abc import Iterator
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import Model
from fuzzyinv.fuzzy.number import FuzzyNumber, as_operand
from fuzzyinv.fuzzy.shapes import Polygonal
from fuzzyinv.report.pasted import Printed
from fuzzyinv.report.review.table import PrintedRow

Reading: TypeAlias = tuple[tuple[str, str], ...]  # some of the MEANINGS, each with a name

MEANINGS = {
    "all crisp": "every input is at its mode",
    "as above": "a blank input is as in the row above",
    "crisp": "the printed {} is crisp",
    "scaled": "{} stays fuzzy, and is scaled so that its mode is the printed value",
    "change": "the printed percentage is a change of {}",
    "defuzzified": "{} is defuzzified, and not taken at the modes",
    "at the modes": "{} is taken at the modes, and not as a mean over the vertices",
}


def readings(model: Model, place: int, row: PrintedRow) -> Iterator[tuple[Reading, dict[str, Any]]]:
    """Yield each reading of the row at a `place`, the plainest first, with its inputs."""
    given = inputs_of(model)
    modes = {name: mode[place] if mode.ndim else mode for name, mode in given.modes.items()}
    own = {name: getattr(model, name) for name in modes}
    own = {name: value[place] if np.shape(value) else value for name, value in own.items()}
    cases = {"": modes if row.is_crisp else own}
    if row.is_crisp is None and given.fuzzy:
        cases["all crisp"] = modes
    blanks = {"": row.inputs} | ({"as above": row.above | row.inputs} if row.above else {})

    for (case, usual), (blank, cells) in product(cases.items(), blanks.items()):
        ways = {k: _ways(k, cell, usual.get(k), modes.get(k)) for k, cell in cells.items()}
        # Like cells are read alike, or a wide table would have thousands of readings.
        kinds = {k: (tuple(ways[k]), bool(cells[k][0].value == modes.get(k))) for k in cells}
        unlike = list(dict.fromkeys(kinds.values()))
        for choice in product(*(kind[0] for kind in unlike)):
            chosen = {name: choice[unlike.index(kind)] for name, kind in kinds.items()}
            said = [
                (case, ""),
                (blank, ""),
                *((k, n) for n, k in chosen.items() if kinds[n][0][1:]),
            ]
            inputs = usual | {name: ways[name][way] for name, way in chosen.items()}
            yield tuple(pair for pair in said if pair[0]), inputs


def _ways(name: str, cell: list[Printed], usual: Any, mode: Any) -> dict[str, Any]:
    """Return what an input's cell may stand for, by its `MEANINGS`."""
    first, *more = (number.value for number in cell)
    if more:
        return {"vertices": _polygon(name, [first, *more], usual)}
    if cell[0].is_change:
        if usual is None:
            raise InputError(f"{name} has no value to change by {first:+.0%}; give the model one.")
        return {"change": usual * (1 + first)}
    ways: dict[str, Any] = {"crisp": first}
    if mode and isinstance(usual, FuzzyNumber):
        ways["scaled"] = usual * (first / mode)
    if mode and cell[0].is_percent:  # a spreadsheet drops the plus of +20%
        ways["change"] = usual * (1 + first)
    return ways


def _polygon(name: str, vertices: list[float], usual: Any) -> Polygonal:
    """Join the vertices, with any knees at the heights that the model's input has."""
    if (np.diff(vertices) < 0).any():
        raise InputError(f"{name} is {tuple(vertices)}; give its vertices from the lowest up.")
    has_knees = len(getattr(usual, "vertices", ())) == len(vertices) > 4
    return Polygonal(*vertices, levels=knees(usual) if has_knees else None)


def knees(polygon: FuzzyNumber) -> list[float]:
    """Return the heights of a polygon's knees."""
    cuts: Any = as_operand("polygon", polygon)
    return list(map(float, cuts.levels[1:-1]))
