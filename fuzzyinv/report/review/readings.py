"""The models that a printed row may stand for."""

from collections.abc import Iterator
from decimal import Decimal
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

_PARTS = (4, 10, 20, 3, 8)  # papers change an input by quarters, tenths and so on
MEANINGS = {
    "all crisp": "every input is at its mode",
    "as above": "a blank input is as in the row above",
    "unrounded": "an input is a round share of the model's value, such as 125%, printed rounded",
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
    tables = {(blank, ""): cells for blank, cells in blanks.items()}
    for blank, cells in blanks.items():
        meant = {k: _unrounded(cell, own.get(k), modes.get(k)) for k, cell in cells.items()}
        tables |= {(blank, "unrounded"): meant} if meant != cells else {}

    for (case, usual), (how, cells) in product(cases.items(), tables.items()):
        ways = {k: _ways(k, cell, usual.get(k), modes.get(k)) for k, cell in cells.items()}
        # Like cells are read alike, or a wide table would have thousands of readings.
        kinds = {k: (tuple(ways[k]), bool(cells[k][0].value == modes.get(k))) for k in cells}
        unlike = list(dict.fromkeys(kinds.values()))
        for choice in product(*(kind[0] for kind in unlike)):
            chosen = {name: choice[unlike.index(kind)] for name, kind in kinds.items()}
            said = [(way, "") for way in (case, *how)]
            said += [(way, name) for name, way in chosen.items() if kinds[name][0][1:]]
            inputs = usual | {name: ways[name][way] for name, way in chosen.items()}
            yield tuple(pair for pair in said if pair[0]), inputs


def _unrounded(cell: list[Printed], usual: Any, mode: Any) -> list[Printed]:
    """Return the round share of an input that a cell has the digits of, as 4.38 of 125% of 3.5."""
    base = 1 if cell[0].is_change else mode or 0
    units: Any = getattr(usual, "vertices", ()) if cell[1:] else [base]
    for parts in _PARTS if len(units) == len(cell) and sum(units) else ():
        share = round(parts * sum(each.value for each in cell) / sum(units)) / parts
        pairs = [(each, float(share * unit)) for each, unit in zip(cell, units, strict=True)]
        # A 4 with the results for the model's 3.5 is rather a row that was not solved again.
        if all(c.span[0] <= v <= c.span[1] and (share != 1 or c.digits > 1) for c, v in pairs):
            return [each._replace(number=Decimal(f"{value:.14g}")) for each, value in pairs]
    return cell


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
