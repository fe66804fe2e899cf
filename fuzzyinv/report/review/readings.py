"""The models that a printed row may stand for."""

from typing import Any

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import Model
from fuzzyinv.fuzzy.shapes import Polygonal
from fuzzyinv.report.review.table import PrintedRow

MEANINGS = {
    "crisp": "the printed input is crisp",
    "scaled": "the input stays fuzzy, and is scaled so that its mode is the printed value",
    "change": "the printed percentage is a change of the input",
}


def readings(model: Model, place: int, row: PrintedRow) -> dict[str | None, dict[str, Any]]:
    """Return the inputs of the row at a `place`, by its `MEANINGS` if it has several."""
    given = inputs_of(model)
    modes = {name: mode[place] if mode.ndim else mode for name, mode in given.modes.items()}
    usual = {name: getattr(model, name) for name in modes}
    usual = {name: value[place] if np.shape(value) else value for name, value in usual.items()}
    if row.is_crisp:
        usual = dict(modes)
    for name, share in row.changes.items():
        if name not in usual:
            raise InputError(f"{name} has no value to change by {share:+.0%}; give the model one.")
        usual[name] = usual[name] * (1 + share)

    crisp: dict[str, Any] = {}
    others: dict[str, dict[str, Any]] = {"scaled": {}, "change": {}}
    for name, numbers in row.inputs.items():
        first, *more = (number.value for number in numbers)
        crisp[name] = _polygon(name, [first, *more], given.fuzzy.get(name)) if more else first
        if more or not modes.get(name):
            continue
        if name in given.fuzzy and not row.is_crisp:
            others["scaled"][name] = usual[name] * (first / modes[name])
        if numbers[0].is_percent:  # a spreadsheet drops the plus of +20%
            others["change"][name] = usual[name] * (1 + first)
    found: Any = {reading: usual | crisp | inputs for reading, inputs in others.items() if inputs}
    return {"crisp" if found else None: usual | crisp, **found}


def _polygon(name: str, vertices: list[float], usual: Any) -> Polygonal:
    """Join the vertices, with any knees at the heights that the model's input has."""
    if (np.diff(vertices) < 0).any():
        raise InputError(f"{name} is {tuple(vertices)}; give its vertices from the lowest up.")
    has_knees = len(getattr(usual, "vertices", ())) == len(vertices) > 4
    return Polygonal(*vertices, levels=usual.levels[1:-1] if has_knees else None)
