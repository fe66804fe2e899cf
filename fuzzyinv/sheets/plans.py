"""Solve the good rows, setting aside each one that the model refuses."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from fuzzyinv import progress
from fuzzyinv.checks import InputError, ItemError
from fuzzyinv.decisions.criteria import look_up
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.models.reorder import reorder_point
from fuzzyinv.reading.cells import Rows
from fuzzyinv.reading.limits import BLOCK
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.options import LEAD_TIME, SERVICE_LEVEL
from fuzzyinv.sheets.results import LIKELY, REORDERING

T = TypeVar("T")
_CERTAIN = "demand and lead time are certain, so there is no safety stock; add --spread for some."


def check(items: Items) -> None:
    """Record each row whose inputs leave the model's domain."""
    if catalogue.chain_inputs(items.options.model):
        _check_chain(items)
    # The likely values go first, so that a fault is laid at the right column.
    for fuzzy in (False, True):
        for rows in _alike(items):
            _attempt(partial(_build, items, fuzzy=fuzzy), items, rows)
            _attempt(partial(_reordering, items, fuzzy=fuzzy), items, rows[items.good()[rows]])


def solve(items: Items, details: bool) -> list[pd.DataFrame]:
    """Return the plans of the good rows, in parts that are indexed by position."""
    criterion, confidence = items.options.criterion, items.options.confidence

    def refuse_excess(rows: Rows) -> None:
        planner_of(_build(items, rows)).refuse_excess(look_up(criterion), _pins(items, rows))

    def plan(rows: Rows) -> pd.DataFrame:
        best = _build(items, rows).solve(criterion, confidence=confidence, **_pins(items, rows))
        frame, columns = best.to_frame(), dict(best.policy)
        # After the policy, the frame has the objective and its range.
        objective = frame.iloc[:, len(columns) : len(columns) + 3]
        columns |= _reordering(items, rows)
        if items.options.reorders and _given(items, ["backorder_cost"], rows):
            # The plan's cost holds only if its backlog has built up when the delivery comes.
            columns["reorder_point"] -= best.details.get("max_backorder", 0)
        if details:
            columns |= {LIKELY + name: value for name, value in best.details.items()}
        columns |= {str(name): np.broadcast_to(v, rows.shape) for name, v in objective.items()}
        return pd.DataFrame(columns, index=rows)

    chunks = []
    for rows in _alike(items):
        _attempt(refuse_excess, items, rows)
        rows = rows[items.good()[rows]]
        is_chain = catalogue.chain_inputs(items.options.model)
        size = len(rows) + 1 if is_chain else np.clip(len(rows) // 20, 16, BLOCK)
        chunks += np.split(rows, range(size, len(rows), size))
    with progress.task("Solving"):
        parts = [_attempt(plan, items, rows) for rows in progress.steps(chunks)]
    if items.options.reorders:
        crisp = ~(items.given("demand_low") < items.given("demand_high"))
        crisp &= ~(items.given("lead_time_low") < items.given("lead_time_high"))
        items.note(crisp & (items.numbers[LEAD_TIME] > 0), _CERTAIN)
    return [part for part in parts if part is not None]


def _reordering(items: Items, rows: Rows, fuzzy: bool = True) -> dict[str, Any]:
    """Return any reorder point, and what it has to spare at the likely inputs."""
    if not items.options.reorders:
        return {}
    demand, lead_time = (items.value(name, rows, fuzzy) for name in ("demand", LEAD_TIME))
    point = reorder_point(demand, lead_time, items.numbers[SERVICE_LEVEL][rows])
    spare = point - items.numbers["demand"][rows] * items.numbers[LEAD_TIME][rows]
    return dict(zip(REORDERING, (point, spare), strict=True))


def _alike(items: Items) -> Iterator[Rows]:
    """Group the good rows by the optional inputs and pins that they have; each is one model."""
    kind = np.zeros(len(items.sheet), int)
    for name in (*quantities(items.options.model), *items.options.pins):
        if name in items.numbers:
            kind = 2 * kind + np.isnan(items.numbers[name])
    good = items.good()
    return (np.flatnonzero(good & (kind == each)) for each in pd.unique(kind[good]))


def _given(items: Items, names: Iterable[str], rows: Rows) -> dict[str, Rows | int]:
    """Return those of the names that these rows have, each with the rows to read it from."""
    options, first = items.options, int(rows[0])
    chain = catalogue.chain_inputs(options.model)
    found = {}
    for name in names:
        if name in items.numbers and not np.isnan(items.numbers[name][first]):
            # A value that was set stays one number, so that a fault in it is reported once.
            is_set = not {*catalogue.triangle(name)} & {*items.columns, *options.history}
            found[name] = first if (name in chain if chain else is_set) else rows
    return found


def _build(items: Items, rows: Rows, fuzzy: bool = True) -> Model:
    model = items.options.model
    inputs: dict[str, Any] = {
        name: items.value(name, at, fuzzy)
        for name, at in _given(items, quantities(model), rows).items()
    }
    if catalogue.HOLDING_COST in inputs:
        inputs = {k: value for k, value in inputs.items() if k not in items.options.factors}
    return model(**inputs, **items.settings)


def _pins(items: Items, rows: Rows) -> dict[str, Any]:
    return {k: items.numbers[k][at] for k, at in _given(items, items.options.pins, rows).items()}


def _attempt(work: Callable[[Rows], T], items: Items, rows: Rows) -> T | None:
    """Run `work` on the rows, dropping those that fail, until it succeeds or none is left."""
    while len(rows):
        try:
            return work(rows)
        except ItemError as error:
            if error.failed.shape != rows.shape:
                raise InputError(str(error)) from None
            for position in np.flatnonzero(error.failed).tolist():
                _blame(items, rows[position], error.name, error.problem(position))
            rows = rows[~error.failed]
    return None


def _blame(items: Items, row: int, name: str, problem: str) -> None:
    """Record a model's refusal, at the cell that caused it."""
    options, (low, likely, _) = items.options, catalogue.triangle(name)
    optional = getattr(options.model, name, 0) is None
    optional &= name not in (*options.required, *options.factors)
    is_zero = name in items.numbers and items.numbers[likely][row] == 0
    if (factor := items.factors.get(name, 1)) != 1:
        problem += f" That is after its conversion, by a factor of {factor:.6g}."
    if is_zero and name in items.periods:
        problem = "is 0 in every period; remove the item, or give it a forecast."
    elif is_zero and (optional or name in options.pins):
        problem += " If the item has none, leave the cell blank."
    elif low in items.numbers and items.numbers[low][row] <= 0 < items.numbers[likely][row]:
        name = low
    items.blame(row, name, problem)


def _check_chain(items: Items) -> None:
    """Record each buyer who differs from the first in what the whole chain must share."""
    model, rows = items.options.model, np.flatnonzero(items.good())
    shared = {part for name in catalogue.chain_inputs(model) for part in catalogue.triangle(name)}
    for column, numbers in items.numbers.items() if len(rows) else ():
        first, others = numbers[rows[0]], numbers[rows]
        differs = np.isnan(others) != np.isnan(first)
        if column in shared:
            differs |= np.abs(others - first) > 0
            cure = "it holds for the whole chain, so give the same in every row"
        elif column in (*quantities(model), *items.options.pins):
            cure = "give it for every buyer or for none"
        else:
            continue
        for row in rows[differs]:
            here, there = ("blank" if np.isnan(x) else f"{x:.12g}" for x in (numbers[row], first))
            where = items.sheet.index[rows[0]]
            items.blame(row, column, f"is {here}, but {there} in row {where}; {cure}.")
