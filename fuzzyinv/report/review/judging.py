"""Judge rows that are solved together, and that print the same decisions."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.report.review.box import PrintedBox
from fuzzyinv.report.review.follows import Quantity, follows
from fuzzyinv.report.review.point import is_below, survey
from fuzzyinv.report.review.rows import Rows
from fuzzyinv.report.review.table import PrintedColumn, PrintedTable

_SEARCH_ERROR = 1e-6  # as a share of a decision that a search chose


@np.errstate(all="ignore")  # infeasible policies are inf, and wild ones overflow
def judge(rows: Rows, table: PrintedTable) -> dict[str, Any]:
    """Return the columns of `referee`, with a profit as a negative cost, and no cell left blank."""
    printed, box = _printed_policy(rows, table)
    is_empty = ~(box.width >= 0).all(axis=0)
    low, high = np.where(is_empty, rows.best, [box.low, box.high])
    box = PrintedBox(low, high, box.step)
    found = survey(rows, box)
    least = np.where(found.is_feasible & ~is_empty, rows.values(found.lowest), np.inf)
    feasible = np.isfinite(least)

    # Rounding may have carried a policy over a limit, or off the whole numbers.
    at_printed = np.where(box.holds(printed) & feasible, rows.values(printed), np.inf)
    priced = np.where(np.isfinite(at_printed), printed, found.lowest)
    at_printed = np.where(np.isfinite(at_printed), at_printed, least)

    # The printed policy may beat that of a search.
    optimum = rows.values(rows.best)
    for policy, value in ((found.lowest, least), (priced, at_printed)):
        is_better = is_below(value, optimum)
        rows = replace(rows, best=np.where(is_better, policy, rows.best))
        optimum = np.where(is_better, value, optimum)
    optimal = feasible & found.is_dip & ~is_below(optimum, least)

    def verdicts(quantity: Quantity, column: PrintedColumn) -> Any:
        asked, result = feasible & column.is_printed, np.zeros_like(feasible)
        if asked.any():
            known, cells = found.lowest[:, asked], column.take(asked)
            result[asked] = follows(rows.take(asked), quantity, box.take(asked), known, cells)
        return result

    # The quick rule prices the trials, so the printed value moves by that rule's error.
    error = np.nan_to_num(rows.estimates(priced[:, None])[0] - at_printed, posinf=0, neginf=0)
    columns = {"at_printed": at_printed}
    columns["follows"] = verdicts(
        Rows.estimates, PrintedColumn(*(np.array(table.objective) + error))
    )
    for name, column in table.details.items():
        columns[f"{name}_follows"] = verdicts(_detail(name), column)
    columns["optimum"] = optimum
    columns |= {f"best_{name}": best for name, best in zip(table.decisions, rows.best, strict=True)}
    kinds = {
        "infeasible": ~feasible,
        "optimum": optimal,
        "local optimum": found.is_dip,
        "saddle": found.is_saddle,
    }
    point = np.select(list(kinds.values()), list(kinds), "not stationary")
    return columns | {"gap": _gap(at_printed, optimum), "optimal": optimal, "point": point}


def _printed_policy(rows: Rows, table: PrintedTable) -> tuple[Array, PrintedBox]:
    """Return each row's policy, and the box of the allowed ones that would be printed so.

    A decision that is not printed is the best for those that are, and moves with their rounding.
    """
    printed, low, high = np.array(list(table.decisions.values())).swapaxes(0, 1)
    allowed, is_printed = rows.allowed, ~np.isnan(printed[:, 0])
    box = PrintedBox(low, high, allowed.step).within(allowed)
    if is_printed.all():
        return printed, box

    completions = [rows.best]
    if is_printed.any():
        has_sides = is_printed & (box.width > 0).any(axis=1)
        corners = product(*[(False, True) if each else (False,) for each in has_sides])
        trials = [np.where(np.array(corner)[:, None], box.high, box.low) for corner in corners]
        trials = [box.nearest(printed[:, None])[:, 0], *(trials if has_sides.any() else [])]
        completions = [rows.completed(trial, is_printed) for trial in trials]
    holds_best = PrintedBox(*(each[is_printed] for each in box)).holds(rows.best[is_printed])
    chosen = np.array([*completions, np.where(holds_best, rows.best, np.nan)])
    least, most = np.fmin.reduce(chosen), np.fmax.reduce(chosen)
    slack = _SEARCH_ERROR * np.maximum(np.abs(least), np.abs(most)) * allowed.is_real
    is_open = np.isnan(printed)
    low, high = np.where(is_open, least - slack, low), np.where(is_open, most + slack, high)
    return np.where(is_open, chosen[0], printed), PrintedBox(low, high, allowed.step).within(
        allowed
    )


def _detail(name: str) -> Quantity:
    return lambda rows, policies: rows.detail(name, policies)


def _gap(value: Array, optimum: Array) -> Array:
    return np.where(value > optimum, (value - optimum) / np.abs(optimum), 0)
