"""What the tables of solutions share."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.measures import budget_end
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.decisions.solution import Solution, objective_of

if TYPE_CHECKING:
    import pandas as pd

ASSURED = ("budget", "assured_profit")
_OTHERS = ("most_likely", "minimax_regret", "credibility")
_ON_BOUND = "on an end of its range, so a better policy may lie beyond it"


def require_model(function: str, model: object) -> None:
    """Refuse anything but a model with its inputs."""
    if not isinstance(model, Model):
        raise InputError(f"{function} got {model!r}; give a model, such as EOQ(demand=1300, ...).")


def row(best: Solution, results: Mapping[str, Any], keys: list[str]) -> dict[str, Any]:
    """Return the policy, the `results`, and the decisions that a search left `on_bound`.

    A decision whose name is taken gets a prefix.
    """
    taken = {*results, *keys, "input", "change", "item", "on_bound"}
    policy = {f"policy_{k}" if k in taken else k: value for k, value in best.policy.items()}
    free = {name: value for name, value in best.policy.items() if name not in best.pinned}
    stopped = np.full(np.shape(best.cost), "", dtype=object)
    for name, is_stopped in planner_of(best.model).on_bounds(free).items():
        stopped[is_stopped] = [f"{others} {name}".strip() for others in stopped[is_stopped]]
    return policy | dict(results) | {"on_bound": stopped}


def named_details(best: Solution, names: Iterable[str], taken: Collection[str]) -> dict[str, Any]:
    """Return some details by their headings. One whose name is taken gets a prefix."""
    return {f"detail_{name}" if name in taken else name: best.details[name] for name in names}


def assured(best: Solution, confidence: float | None) -> dict[str, Any]:
    """Return the budget, or the assured profit, that holds with any credibility that is given."""
    if not confidence:
        return {}
    level, side = budget_end(confidence)
    budget = best.fuzzy_cost.cut(level)[side]
    return {"assured_profit": 0 - budget} if objective_of(best) == "profit" else {"budget": budget}


def cost_notes(solutions: Iterable[Solution], confidence: float | None) -> dict[Any, str]:
    """Say what those columns show, and the cost where a criterion optimised something else."""
    notes = dict.fromkeys(ASSURED if confidence else (), f"holds with credibility {confidence}")
    others = [one for one in solutions if one.criterion in _OTHERS and inputs_of(one.model).fuzzy]
    names = " or ".join(dict.fromkeys(str(each.criterion) for each in others))
    return notes | {objective_of(each): f"under {names}, the signed distance" for each in others}


def noted(frame: pd.DataFrame, notes: Mapping[str, str], corner: str | None) -> pd.DataFrame:
    """Say what a table shows: in its `corner`, and by column for `to_latex` to print below it."""
    frame.attrs["notes"] = {"on_bound": _ON_BOUND, **notes}
    return frame.rename_axis(columns=corner and f"({corner})")


def table(
    rows: Mapping[tuple[Any, ...], Mapping[str, Any]], keys: list[str], objective: str
) -> pd.DataFrame:
    """Return a row for each of `rows`, or for each of its items, indexed by `keys` and "item"."""
    import pandas as pd

    shape = np.shape(next(iter(rows.values()))[objective])
    columns: dict[str, Any] = {}
    # An optional input may bring a decision that the other rows lack.
    for name in dict.fromkeys(
        k for row in sorted(rows.values(), key=len, reverse=True) for k in row
    ):
        cells = [row.get(name, np.nan) for row in rows.values()]
        if np.ndim(cells[0]) > len(shape):  # in a chain, an entry per buyer beside one cost
            columns[name] = [tuple(cell.tolist()) for cell in cells]
        else:
            columns[name] = np.concatenate([np.broadcast_to(cell, shape).ravel() for cell in cells])
    count = math.prod(shape)
    labels = [pd.Index(list(level)).repeat(count) for level in zip(*rows, strict=True)]
    items = np.tile(np.arange(count), len(rows))
    index = pd.MultiIndex.from_arrays([*labels, items], names=[*keys, "item"])
    if (columns["on_bound"] == "").all():
        del columns["on_bound"]
    frame = pd.DataFrame(columns, index=index)
    return frame if shape else frame.droplevel("item")
