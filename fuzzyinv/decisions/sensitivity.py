"""The one-at-a-time table: change an input, keep the rest, and solve again."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv import progress
from fuzzyinv.checks import InputError, as_array, refuse_unknown, require, short
from fuzzyinv.decisions import frames, marks
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.decisions.solution import Solution, objective_of
from fuzzyinv.decisions.vertices import ByVertices

if TYPE_CHECKING:
    import pandas as pd

_CHANGES = (-0.2, -0.1, 0.1, 0.2)
_MOST_ITEMS = 100_000  # in one model of all the rows; more would save no time


class _Row(NamedTuple):
    """A row of the table, in which the input `name` becomes factor·(what it is) + shift."""

    name: str
    label: float  # the change, or the value
    factor: float
    shift: float

    def changed(self, model: Model) -> Model:
        value = getattr(model, self.name) * self.factor if self.factor else self.shift
        return model.replace(**{self.name: value})

    def __str__(self) -> str:
        how = f"{100 * self.label:+g}%" if self.factor else f"= {short(self.label)}"
        return f"{self.name} {how}"


def sensitivity(
    model: Model,
    changes: ArrayLike = _CHANGES,
    *,
    values: Mapping[str, ArrayLike] | None = None,
    inputs: Iterable[str] | None = None,
    criterion: str | ByVertices = "signed_distance",
    confidence: float | None = None,
    **pins: ArrayLike,
) -> pd.DataFrame:
    """Change one input at a time, and solve again. `plot_tornado` draws the result.

    Parameters
    ----------
    model : Model
        A built-in model or one of your own. A fuzzy input is scaled whole, spreads and all.
    changes : array_like
        Relative changes above −1 and below 10: 0.2 is 20% more.
    values : mapping, optional
        In place of `changes` and `inputs`, the crisp values that each named input takes in turn,
        as in ``{"demand": [900, 1100]}``.
    inputs : list of str, optional
        The inputs to change; by default, all that are given.
    criterion, confidence, **pins
        As in `Model.solve`.

    Returns
    -------
    DataFrame
        A row per `input` and `change` (and `item`, if there are several), with the policy, its
        `cost`, and `cost_change`, the difference from the unchanged model's cost. With `values`,
        a column `value` replaces `change`. A profit model has `profit` and `profit_change`.
        Each method marked as a `detail` adds a column.

    Warns
    -----
    UserWarning
        If a change leaves the model's domain. Its row is left out.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> model = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225)
    >>> sensitivity(model, [-0.75, 3], inputs=["demand"]).round(2)
        input  change  order_quantity    cost  cost_change
    0  demand   -0.75          152.02   34.21       -34.21
    1  demand    3.00          608.09  136.82        68.41
    """
    frames.require_model("sensitivity", model)
    rows = (
        _rows_of_changes(model, changes, inputs)
        if values is None
        else _rows_of_values(model, values)
    )
    if values is not None and (changes is not _CHANGES or inputs is not None):
        raise InputError("values says which inputs change, and how; leave out changes and inputs.")
    keys = ["input", "change" if values is None else "value"]

    def solve(variant: Model) -> Solution:
        return variant.solve(criterion, confidence=confidence, **pins)

    with progress.task(f"Varying the inputs of {type(model).__name__}"):
        usual = solve(model)
        variants, refused = _attempted(rows, lambda row: row.changed(model))
        results = _solved_together(usual, list(variants), solve, keys)
        if results is None:
            results, unsolved = _attempted(
                list(variants), lambda row: _row_cells(solve(variants[row]), usual, keys)
            )
            refused += unsolved

    if not results:
        raise InputError(" ".join(["No row is left; give other inputs or changes.", *refused]))
    if refused:
        warnings.warn("\n".join(["sensitivity leaves out these rows:", *refused]), stacklevel=2)
    labelled = {(row.name, row.label): cells for row, cells in results.items()}
    return frames.table(labelled, keys, objective_of(usual)).reset_index()


def _rows_of_changes(model: Model, changes: ArrayLike, inputs: Iterable[str] | None) -> list[_Row]:
    steps = as_array("changes", changes).ravel()
    cure = "is {}; give a fraction above −1 and below 10, such as -0.2 for 20% less."
    require((steps > -1) & (steps < 10), "changes", cure, steps)
    given = [name for name in quantities(type(model)) if getattr(model, name) is not None]
    names = given if inputs is None else [inputs] if isinstance(inputs, str) else list(inputs)
    refuse_unknown("input", names, given)
    return [_Row(name, step, 1 + step, 0) for name, step in product(names, steps.tolist())]


def _rows_of_values(model: Model, values: Mapping[str, ArrayLike]) -> list[_Row]:
    if not hasattr(values, "items"):
        raise InputError(
            f'values is {values!r}; give them by input, as in {{"demand": [900, 1100]}}.'
        )
    refuse_unknown("input", values, quantities(type(model)))
    return [
        _Row(name, value, 0, value)
        for name, each in values.items()
        for value in as_array(f"A value of {name}", each).ravel().tolist()
    ]


def _attempted(rows: list[_Row], work: Callable[[_Row], Any]) -> tuple[dict[_Row, Any], list[str]]:
    """Return what `work` gives for each row, and the reason for each row that it refuses."""
    done, refused = {}, []
    for row in progress.steps(rows):
        try:
            done[row] = work(row)
        except InputError as error:
            refused.append(f"{row}: {error}")
    return done, refused


def _solved_together(
    usual: Solution, rows: list[_Row], solve: Callable[[Model], Solution], keys: list[str]
) -> dict[_Row, dict[str, Any]] | None:
    """Solve all the rows as the items of one model, unless they must take turns.

    They must for a chain, whose arrays are its buyers; for a model that is written for one item
    only, or has its own `solve`; for an optional input that the model lacks; and if any row has
    no solution.
    """
    model, items = usual.model, np.shape(usual.cost)
    takes_items = planner_of(model).takes_items and type(model).solve is Model.solve
    if not (takes_items and 0 < len(rows) * math.prod(items) <= _MOST_ITEMS):
        return None
    try:
        changed = {}
        for name in dict.fromkeys(row.name for row in rows):
            moves = [(row.factor, row.shift) if row.name == name else (1, 0) for row in rows]
            factors, shifts = np.transpose(moves).reshape(2, -1, *(1,) * len(items))
            changed[name] = getattr(model, name) * factors + shifts
        results = _row_cells(solve(model.replace(**changed)), usual, keys)
    except (TypeError, ValueError):
        return None
    return {
        row: {name: values[place] for name, values in results.items()}
        for place, row in enumerate(rows)
    }


def _row_cells(best: Solution, usual: Solution, keys: list[str]) -> dict[str, Any]:
    name = objective_of(best)
    value = getattr(best, name)
    results = {name: value, f"{name}_change": np.subtract(value, getattr(usual, name))}
    if details := marks.names_with(type(best.model), marks.detail):
        results |= {detail: best.details[detail] for detail in details}
    return frames.row(best, results, keys)
