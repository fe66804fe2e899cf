"""The one-at-a-time table: change an input, keep the rest, and solve again."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv import progress
from fuzzyinv.checks import Array, InputError, as_array, refuse_unknown, require, short
from fuzzyinv.decisions import frames, marks
from fuzzyinv.decisions.criteria import CREDIBILITY, CriterionLike, checked_confidence
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.decisions.solution import Solution, detail_notes, objective_of

if TYPE_CHECKING:
    import pandas as pd

_CHANGES = (-0.2, -0.1, 0.1, 0.2)
_MOST_ITEMS = 100_000  # in one model of all the rows; more would save no time
# A smaller change, as a share, is the error of a search. The cost is flat at its least.
_COST_NOISE, _NOISE = 1e-12, 1e-8


class _Row(NamedTuple):
    """A row of the table: the input `name` has this `label` as its change, value or spread."""

    name: str
    kind: str
    label: float

    def terms(self) -> tuple[float, float, float]:
        """Return a, b and c, for which the input becomes a·(what it is) + b·(its mode) + c."""
        x = self.label
        return {"change": (1 + x, 0, 0), "value": (0, 0, x), "spread": (x, 1 - x, 0)}[self.kind]

    def __str__(self) -> str:
        if self.kind == "change":
            return f"{self.name} {100 * self.label:+g}%"
        return f"{self.name} {'=' if self.kind == 'value' else 'spreads ×'} {short(self.label)}"


def sensitivity(
    model: Model,
    changes: ArrayLike = _CHANGES,
    *,
    values: Mapping[str, ArrayLike] | None = None,
    spreads: ArrayLike | None = None,
    inputs: Iterable[str] | None = None,
    relative: bool = False,
    criterion: CriterionLike = "signed_distance",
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
        as in ``{"demand": [900, 1100]}``. If that input is fuzzy, its rows are compared with the
        model in which it is crisp too, at its mode.
    spreads : array_like, optional
        In place of `changes`, factors by which a fuzzy input is stretched about its mode: 0 makes
        it crisp, and 2 doubles both its spreads.
    inputs : list of str, optional
        The inputs to change; by default, all that are given, or for `spreads` the fuzzy ones.
    relative : bool
        Whether to give each result as its change in per cent, and no `cost_change`. A change
        from 0 is infinite.
    criterion, confidence, **pins
        As in `Model.solve`.

    Returns
    -------
    DataFrame
        A row per `input` and `change` (and `item`, if there are several), with the policy, its
        `cost`, and `cost_change`, the difference from the unchanged model's cost. With `values` or
        `spreads`, a column `value` or `spread` replaces `change`. A profit model has `profit` and
        `profit_change`. Each method marked as a `detail` adds a column, as in `Solution.details`.
        Under "credibility", `cost` is the signed distance, and `budget` or `assured_profit` is what
        was optimised. If a search ended on an end of a range that is no true limit, a column
        `on_bound` names the decision; with "(base)" if only the unchanged model's did. A decision
        that an optional input brings is NaN in rows without it, and so is its change in per cent.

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
    if values is not None and (changes is not _CHANGES or inputs is not None):
        raise InputError("values says which inputs change, and how; leave out changes and inputs.")
    if spreads is not None and (changes is not _CHANGES or values is not None):
        raise InputError(
            "sensitivity takes one of changes, spreads and values; leave the rest out."
        )
    kind = "value" if values is not None else "spread" if spreads is not None else "change"
    steps = _steps(model, changes, spreads, inputs) if values is None else _values(model, values)
    rows = [_Row(name, kind, step) for name, each in steps.items() for step in each.tolist()]
    given, keys = inputs_of(model), ["input", kind]
    own = marks.names_with(type(model), marks.detail)
    level = checked_confidence(confidence) if criterion == CREDIBILITY.name else None
    taken = [kind, *(frames.ASSURED if level else ())]

    def solve(variant: Model) -> Solution:
        return variant.solve(criterion, confidence=confidence, **pins)

    def cells(best: Solution) -> dict[str, Any]:
        name = objective_of(best)
        results = {name: getattr(best, name)} | ({} if relative else {f"{name}_change": best.cost})
        results |= frames.assured(best, level) | frames.named_details(best, own, taken)
        return frames.row(best, results, keys)

    with progress.task(f"Varying the inputs of {type(model).__name__}"):
        usual = solve(model)
        before = dict.fromkeys(steps, cells(usual))
        crisp = [name for name in steps if kind == "value" and name in given.fuzzy]
        for name in crisp:
            before[name] = cells(solve(model.replace(**{name: given.modes[name]})))
        variants, refused = _attempted(rows, lambda row: _changed(model, row))
        results = _solved_together(usual, list(variants), lambda stack: cells(solve(stack)))
        if results is None:
            results, unsolved = _attempted(list(variants), lambda row: cells(solve(variants[row])))
            refused += unsolved

    if not results:
        raise InputError(" ".join(["No row is left; give other inputs or changes.", *refused]))
    if refused:
        warnings.warn("\n".join(["sensitivity leaves out these rows:", *refused]), stacklevel=2)
    objective = objective_of(usual)
    compared = {
        (row.name, row.label): _compared(new, before[row.name], objective, relative)
        for row, new in results.items()
    }
    table = frames.table(compared, keys, objective).reset_index()
    in_per_cent = table.columns.drop([*keys, "item", "on_bound"], errors="ignore")
    table.attrs["formats"] = dict.fromkeys(in_per_cent if relative else (), "per cent")
    table.attrs["steps"] = table[kind].unique().tolist()
    details = detail_notes(usual, frames.named_details(usual, own, taken))
    notes = frames.cost_notes([usual], level)
    remarks = ["in %"] if relative else []
    remarks += [f"{name} compared with its crisp mode" for name in crisp]
    notes |= {None: f"Changes: {'; '.join(remarks)}"} if remarks else {}
    remarks += {f"details {way}" for way in details.values()}
    return frames.noted(table, details | notes, "; ".join(remarks) or None)


def _steps(
    model: Model, changes: ArrayLike, spreads: ArrayLike | None, inputs: Iterable[str] | None
) -> dict[str, Array]:
    """Return the changes or the spreads of each input."""
    given = inputs_of(model)
    if spreads is None:
        steps, known, kind = as_array("changes", changes).ravel(), list(given.inputs), "input"
        cure = "is {}; give a fraction above −1 and below 10, such as -0.2 for 20% less."
        require((steps > -1) & (steps < 10), "changes", cure, steps)
    else:
        steps, known, kind = as_array("spreads", spreads).ravel(), list(given.fuzzy), "fuzzy input"
        require(steps >= 0, "spreads", "is {}; give a factor of 0 or more.", steps)
        require(bool(known), "spreads", "has no fuzzy input to stretch; make one fuzzy.")
    names = known if inputs is None else [inputs] if isinstance(inputs, str) else list(inputs)
    refuse_unknown(kind, names, known)
    return dict.fromkeys(names, steps)


def _values(model: Model, values: Mapping[str, ArrayLike]) -> dict[str, Array]:
    if not hasattr(values, "items"):
        raise InputError(
            f'values is {values!r}; give them by input, as in {{"demand": [900, 1100]}}.'
        )
    refuse_unknown("input", values, quantities(type(model)))
    return {name: as_array(f"A value of {name}", each).ravel() for name, each in values.items()}


def _changed(model: Model, row: _Row) -> Model:
    value = row.label if row.kind == "value" else _moved(model, row.name, *row.terms())
    return model.replace(**{row.name: value})


def _moved(model: Model, name: str, factor: Any, pull: Any, shift: Any) -> Any:
    return getattr(model, name) * factor + (pull * inputs_of(model).modes[name] + shift)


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
    usual: Solution, rows: list[_Row], cells: Callable[[Model], dict[str, Any]]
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
            terms = [row.terms() if row.name == name else (1, 0, 0) for row in rows]
            columns = np.transpose(terms).reshape(3, -1, *(1,) * len(items))
            changed[name] = _moved(model, name, *columns)
        results = cells(model.replace(**changed))
    except (TypeError, ValueError):
        return None
    return {
        row: {name: values[place] for name, values in results.items()}
        for place, row in enumerate(rows)
    }


@np.errstate(all="ignore")
def _compared(
    new: dict[str, Any], old: dict[str, Any], objective: str, relative: bool
) -> dict[str, Any]:
    """Return a row with its change in cost or, if `relative`, with all results in per cent."""

    def change(name: str) -> Array:
        before, noise = old.get(name, np.nan), _COST_NOISE if name == objective else _NOISE
        change = np.subtract(new[name], before, dtype=float)
        size = np.abs(before) / 100 if relative else 1
        return np.where(np.abs(change) <= noise * np.abs(before), 0, change / size)

    is_base = (new["on_bound"] == "") & (old["on_bound"] != "")
    on_bound = np.where(is_base, old["on_bound"] + " (base)", new["on_bound"]).astype(object)
    if relative:
        return {name: change(name) for name in new if name != "on_bound"} | {"on_bound": on_bound}
    return new | {f"{objective}_change": change(objective), "on_bound": on_bound}
