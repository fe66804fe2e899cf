"""`referee`: read a table, judge each row under its fairest reading, and lay out the verdicts."""

from __future__ import annotations

import json
import os
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fuzzyinv import progress
from fuzzyinv.checks import InputError, ItemError, refuse_unknown
from fuzzyinv.decisions import frames, marks
from fuzzyinv.decisions.criteria import Criterion, CriterionLike, look_up
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.item_planner import ItemPlanner
from fuzzyinv.decisions.measures import Goal
from fuzzyinv.decisions.model import Model, planner_of
from fuzzyinv.decisions.space import Integer
from fuzzyinv.report.pasted import Printed, plain_cell, read_printed
from fuzzyinv.report.review.claim import Claim
from fuzzyinv.report.review.document import findings, method
from fuzzyinv.report.review.judging import Judgement, judge
from fuzzyinv.report.review.readings import Reading, readings
from fuzzyinv.report.review.rounded import fitted, rooms
from fuzzyinv.report.review.table import PrintedRow, column_names, open_table, read_rows

if TYPE_CHECKING:
    import pandas as pd


def referee(
    model: Model,
    table: str | os.PathLike[str] | pd.DataFrame,
    criterion: CriterionLike = "signed_distance",
    *,
    confidence: float | None = None,
    rounded: Mapping[str, str] | None = None,
    worksheet: str | None = None,
) -> pd.DataFrame:
    """Say whether each printed cost follows from its policy, and whether that is the best.

    A printed result stands for all numbers that round or truncate to it: 1.74 for those from 1.735
    to just under 1.75. Nothing else is allowed for. A policy that is printed as a price break is
    that break. `write_report` puts the verdicts into words.

    Parameters
    ----------
    model : Model
        The paper's equations, or a built-in model other than `MultiBuyer`. An input may be an
        array with an entry per row. A range that has no `limits` is widened to hold a printed
        policy, but not past 0.
    table : path or DataFrame
        A CSV or XLSX file, which may have notes and headings of groups, or the cells as text,
        pasted as for `check_table`. Each column is named, in any case, for one of these; an index
        that is named for any but a label counts as a column:

        an input, or the pair ``input`` and ``value``
            It sets that row's input. ``+20%`` is a change of every vertex, and ``(4, 5, 7)`` a
            triangle. ``+20`` is refused, and so is ``-20`` if the model's value is above 0.
        a decision
            Where it is blank or has no column, it is taken as the best for the printed ones.
        a detail, or the objective (``cost`` or ``profit``)
            It is checked. A row that prints no decision is checked at the optimum.
        ``table``, ``row``, ``label``, ``remarks`` or ``case``
            A label. ``crisp`` or ``crisp model`` puts every fuzzy input at its mode.
    criterion : str, ByVertices or ByCuts
        As in `Model.solve`. The objective is what it ranks policies by: for "most_likely" the
        cost at the modes, and for "credibility" the budget. "minimax_regret" is refused.
    confidence : float, optional
        For "credibility", as in `Model.solve`.
    rounded : dict, optional
        Crisp inputs that are known only to their printed digits, as in ``{"slope": "0.2096"}``.
        Each takes one value with those digits, which serves as many cells as any does. The model
        must agree with them, and a row may only change them by a percentage.
    worksheet : str, optional
        As in `read_sheet`.

    Returns
    -------
    DataFrame
        A row for each of the table's. Messages, the report and a file's index go by the numbers in
        its column ``row``, or else count from 1. A verdict on a blank cell is ``pandas.NA``.

        printed, at_printed, NAME_at_printed
            The printed objective; and the model's, and the detail NAME, at the printed policy. If
            only its rounding makes that infeasible, the best policy with its digits is priced in
            its place. If none of those is feasible, the cost is inf, or the profit −inf.
        follows, NAME_follows
            Whether some feasible policy with the printed digits gives the printed value. One policy
            must give all the values of a row that the printed policy itself does not.
        miss
            The share by which `printed` differs from the nearest objective that such a policy
            gives; 0 where it follows.
        optimum, best_NAME
            The best objective found, and each decision there. It is as sure as `Model.solve`.
        gap
            How much worse `at_printed` is than `optimum`, as a share of it; 0.1 is 10%.
        optimal, point
            Whether the printed digits are those of a best policy, however small the gap; and the
            first of these that a policy with them is: ``optimum``; ``local optimum``, which no
            small change improves, nor a step of a whole decision with the others kept fixed;
            ``saddle``, as a worst point is too; ``not stationary``; ``infeasible``.
        reading
            Where a row has several, the one that fits it best. One number for a fuzzy input is
            ``crisp``, or the mode to which it is ``scaled``; ``20%`` may also be a ``change``.
            A blank input is the model's, or ``as above``. Under a crisp row, one that is not called
            fuzzy may be ``all crisp``. A detail is as in a solution, or else ``defuzzified`` (for
            `ByVertices`, ``at the modes``). An input of 4.38 may be 125% of 3.5, ``unrounded``.

    Warns
    -----
    UserWarning
        If a row's inputs leave the model's domain, or allow no feasible policy. The row is
        ``infeasible``, and has no optimum. Also if its optimum lies on a bound, as in `solve`;
        a row gets no verdict if that could be why it fails.

    Examples
    --------
    >>> import pandas as pd
    >>> import fuzzyinv as fi
    >>> model = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225)
    >>> table = pd.DataFrame(
    ...     {"order_quantity": ["304", "250", "304"], "cost": ["68.41", "69.73", "64.81"]}
    ... )
    >>> referee(model, table)[["at_printed", "follows", "gap", "point"]].round(3)
       at_printed  follows    gap           point
    0      68.411     True    0.0         optimum
    1      69.725     True  0.019  not stationary
    2      68.411    False    0.0         optimum
    """
    import pandas as pd

    frames.require_model("referee", model)
    planner, rule = _item_planner(model), look_up(criterion, confidence)
    if not isinstance(rule.goal, Goal):
        raise InputError(
            f"criterion is {rule.name!r}, which ranks policies by a ratio to hindsight, and "
            "not by a cost or profit that a table could print. Choose another criterion. For the "
            "worst regret of a printed policy, pin its decisions in compare."
        )
    objective = planner.problem.cost.objective
    inputs = [name for name in quantities(type(model)) if name != objective]
    results = [*planner.decisions, objective, *marks.names_with(type(model), marks.detail)]
    sheet = open_table(table, worksheet, [*inputs, *results])
    for name, value in planner.given.inputs.items():
        if value.shape not in ((), (len(sheet.rows),)):
            raise InputError(
                f"{name} has shape {value.shape}, but table has {len(sheet.rows)} rows; give one "
                "value for all of them, or an entry per row."
            )
    if isinstance(table, pd.DataFrame):
        model._aligned({"table": table.iloc[:, 0]})  # noqa: SLF001 (its inputs pair with the rows)
    # The details of a built-in model show only in a solution.
    if planner.problem.algorithm and not set(sheet.header) <= {*inputs, *results}:
        results += model.solve("most_likely").details
    results = [name for name in dict.fromkeys(results) if name not in inputs]
    sheet = sheet._replace(header=column_names(sheet, [*inputs, *results]))
    rows = read_rows(sheet, inputs, results, planner.given.modes)
    digits = _read_rounded(rounded or {}, planner, rows)

    with progress.task(f"Refereeing {type(model).__name__}"):
        values: dict[str, float] = {}
        if digits:
            values = fitted(digits, lambda at: _rooms(model.replace(**at), rule, rows))
        judged = _judged(model.replace(**values), rule, rows)
    _refuse_changes(rows, judged)
    details = [k for k in sheet.header if k in results and k not in (objective, *planner.decisions)]
    verdicts = _laid_out(planner, rows, judged, details)
    numbered = {row.number: (row, verdict) for row, verdict in zip(rows, judged, strict=True)}
    numbers = pd.Index(sheet.numbers, name="row")
    verdicts.index = table.index if isinstance(table, pd.DataFrame) else numbers
    options = {"criterion": criterion, "confidence": confidence, "rounded": rounded or None}
    report = [*findings(sheet, numbered, objective, [*planner.decisions])]
    report += method(model, options, values)
    verdicts.attrs["report"] = json.dumps([len(judged), report])  # pandas copies text quickly
    return verdicts


def _item_planner(model: Model) -> ItemPlanner:
    planner = planner_of(model)
    if not isinstance(planner, ItemPlanner):
        raise InputError(
            f"referee cannot judge {type(model).__name__}: its policy has an entry per buyer, "
            "which no cell holds, and its parties may agree on a policy that is not the cheapest. "
            "Price each row with evaluate, and compare the results with check_table. Or write the "
            "chain as a Model with a decision for each buyer."
        )
    return planner


def _read_rounded(
    rounded: Mapping[str, str], planner: ItemPlanner, rows: list[PrintedRow]
) -> dict[str, Printed]:
    """Return the rounded inputs' digits, unless the model or the table overrules them."""
    if not isinstance(rounded, Mapping) or not all(
        isinstance(text, str) and plain_cell(text) and name not in planner.given.fuzzy
        for name, text in rounded.items()
    ):
        raise InputError(
            f"rounded is {rounded!r}; give crisp inputs with their printed digits as text, as in "
            '{"slope": "0.2096"}.'
        )
    refuse_unknown("input in rounded", rounded, planner.given.inputs)
    cells = read_printed("rounded", [*rounded.values()], [(name, "value") for name in rounded])
    digits = {name: cell for name, cell in zip(rounded, cells, strict=True) if cell}
    for name, cell in digits.items():
        own, (low, high) = planner.given.modes[name], cell.span
        is_set = any(not row.inputs[name][0].is_change for row in rows if name in row.inputs)
        if is_set or ((own < low) | (own > high)).any():
            raise InputError(
                f"rounded has {name} as {rounded[name]}, but the {'table' if is_set else 'model'} "
                "sets it too; give the model that value, and the table only changes such as +20%."
            )
    return digits


def _refuse_changes(rows: list[PrintedRow], judged: list[Judgement]) -> None:
    """Refuse a result in per cent, unless most of its cells are near the model's values."""
    votes: Counter[str] = Counter()
    for row, verdict in zip(rows, judged, strict=True):
        for name, cell in row.results.items():
            off = abs((verdict.best | verdict.values).get(name, np.inf) - cell.value)
            if cell.is_percent and verdict.point:
                votes[name] += 1 if off > np.ptp(cell.span) + abs(cell.value) / 10 else -1
    if odd := [name for name, count in votes.items() if count > 0]:
        raise InputError(
            f"{odd[0]} has cells that look like changes; give each result as its value, and a "
            "share as 0.125 in place of 12.5%."
        )


def _judged(model: Model, criterion: Criterion, rows: list[PrintedRow]) -> list[Judgement]:
    """Judge each row under the reading that fits it best."""
    judged = []
    for place in progress.steps(range(len(rows))):
        found = []
        for reading, claim in _claims(model, criterion, place, rows[place]):
            if isinstance(claim, str):
                misses = dict.fromkeys(rows[place].results, np.inf)
                found.append(Judgement("infeasible", misses, remark=claim))
                continue
            verdict = judge(claim)
            found.append(replace(verdict, reading=reading + verdict.reading))
            if not verdict.is_in_doubt:
                break
        # To be unrounded, an input must clear a cell, and not just bring it closer.
        found.sort(key=lambda j: (j.faults()[:2], ("unrounded", "") in j.reading, j.faults()))
        judged.append(found[0])
    pairs = zip(rows, judged, strict=True)
    remarks = [f"{each.remark} (Row {row.number})" for row, each in pairs if each.remark]
    if not any(each.best or not each.point for each in judged):
        raise InputError("\n".join(["No row can be solved.", *remarks]))
    if remarks:
        warnings.warn("\n".join(remarks), stacklevel=3)
    return judged


def _rooms(model: Model, criterion: Criterion, rows: list[PrintedRow]) -> dict[object, Any]:
    """Return the `rooms` of every cell, under every reading."""
    return {
        (place, reading, name): room
        for place, row in enumerate(rows)
        for reading, claim in _claims(model, criterion, place, row)
        if isinstance(claim, Claim)
        for name, room in rooms(claim).items()
    }


def _claims(
    model: Model, criterion: Criterion, place: int, row: PrintedRow
) -> Iterator[tuple[Reading, Claim | str]]:
    """Yield a row's claim under each reading, or else why that has no optimum."""
    for reading, inputs in readings(model, place, row):
        try:
            yield reading, Claim(_item_planner(model.replace(**inputs)), criterion, row.results)
        except ItemError as error:
            yield reading, str(error)
        except InputError as error:
            raise InputError(f"In row {row.number}: {error}") from error


def _laid_out(
    planner: ItemPlanner, rows: list[PrintedRow], judged: list[Judgement], details: list[str]
) -> pd.DataFrame:
    """Return the verdicts as a table, and blank those that nothing asks for."""
    import pandas as pd

    objective, decisions = planner.problem.cost.objective, planner.decisions

    def numbers(named: list[dict[str, float]]) -> pd.DataFrame:
        return pd.DataFrame(named, columns=[objective, *details, *decisions]).astype("Float64")

    printed = numbers([{name: cell.value for name, cell in row.results.items()} for row in rows])
    values, misses = numbers([j.values for j in judged]), numbers([j.misses for j in judged])
    result = pd.DataFrame({"printed": printed[objective]})
    result["at_printed"] = values[objective].fillna(-np.inf if objective == "profit" else np.inf)
    result["follows"], result["miss"] = misses[objective] == 0, misses[objective]
    for name in details:
        result[f"{name}_at_printed"], result[f"{name}_follows"] = values[name], misses[name] == 0
    result["optimum"] = pd.array([each.optimum for each in judged], "Float64")
    for name, decision in decisions.items():
        kind: Any = "Int64" if isinstance(decision, Integer) else "Float64"
        result[f"best_{name}"] = pd.array([each.best.get(name) for each in judged], kind)
    result["gap"] = pd.array([each.gap for each in judged], "Float64")
    result["optimal"] = pd.array([each.point == "optimum" for each in judged], "boolean")
    result["point"] = pd.array([each.point for each in judged], "string")
    if any(each.reading for each in judged):
        ways = [", ".join(dict(each.reading)) or None for each in judged]
        result["reading"] = pd.array(ways, "string")
    has_no_policy = printed[[*decisions]].isna().all(axis=1) | result["point"].isna()
    result.loc[has_no_policy, ["at_printed", "gap", "optimal", "point"]] = pd.NA
    return result
