"""Add a policy and its cost to every row of a sheet."""

import warnings
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

import fuzzyinv
from fuzzyinv.checks import InputError
from fuzzyinv.decisions.criteria import checked_confidence, look_up
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.vertices import ByVertices
from fuzzyinv.sheets import catalogue, plans, results, time_units
from fuzzyinv.sheets.inputs import read_items
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.options import find_column, read_options
from fuzzyinv.sheets.record import Record


def solve_sheet(
    model: str | type[Model],
    sheet: pd.DataFrame,
    criterion: str | ByVertices = "signed_distance",
    *,
    confidence: float | None = None,
    inputs: Mapping[str, float | str] | None = None,
    columns: Mapping[str, Any] | None = None,
    scale: Mapping[str, float | str] | None = None,
    spread: Mapping[str, tuple[float, float] | float | str] | None = None,
    history: Mapping[str, tuple[Any, Any] | str] | None = None,
    service_level: float | str | None = None,
    keep: Collection[str] = (),
    decimal: str | None = None,
    skip_bad_rows: bool = False,
    details: bool = False,
) -> pd.DataFrame:
    """Solve a model for every row of a table. This is ``fuzzyinv solve``, less the files.

    Parameters
    ----------
    model : str or type
        A name such as ``"eoq"``, or a subclass of `Model`, which may be your own.
    sheet : DataFrame
        From `read_sheet`, or any table of numbers or text. It has a column for each input, or
        three for a triangle: ``demand_low``, ``demand``, ``demand_high``. Blank low and high
        cells make an input crisp, and a blank optional input means that the item lacks it.
        A row is an item or, for `MultiBuyer`, a buyer.
    criterion, confidence
        As in `Model.solve`.
    inputs : mapping, optional
        Values for every row, by column name (``--set``).
    columns : mapping, optional
        The header of an input's column, as in ``{"demand": "Annual Sales"}`` (``--column``).
        A decision that is named here or in `inputs` is pinned, in the rows that have a value.
    scale : mapping, optional
        A factor that converts an input's unit, as in ``{"lead_time": 1 / 365}``.
    spread : mapping, optional
        How far below and above its likely value an input may be, as in
        ``{"demand": (-0.2, 0.3)}``, for the rows without a low and a high value.
    history : mapping, optional
        The first and the last column of an input's past periods, as in
        ``{"demand": ("Jan", "Dec")}``. Their least, median and greatest make its triangle.
    service_level : float, optional
        Read ``lead_time`` too, and add the `reorder_point` for this level, and ``safety_stock``.
    keep : collection of str
        Columns that are your own, however like an input they look (``--keep``).
    decimal : {".", ","}, optional
        The decimal mark of numbers given as text, if the sheet leaves it in doubt.
    skip_bad_rows : bool
        Solve the other rows, and say in a column ``problem`` what is wrong with each bad one.
    details : bool
        Also give the solution's `details`, such as lot sizes, in columns that begin ``likely_``.

    Returns
    -------
    DataFrame
        The sheet as it was, then the policy, ``cost``, ``cost_low`` and ``cost_high`` (or the
        same for ``profit``). These replace an earlier result. If the sheet uses one of the names,
        all begin with ``plan_``.

    Raises
    ------
    InputError
        For a missing or misspelled column, or for the bad rows, named by their index.

    Examples
    --------
    >>> sheet = pd.DataFrame({"sku": ["007"], "demand": [1300], "holding_cost": ["$0.225"]})
    >>> solve_sheet("eoq", sheet, inputs={"order_cost": 8})[["sku", "order_quantity", "cost"]]
       sku  order_quantity       cost
    0  007       304.04678  68.410526
    """
    kind = catalogue.find_model(model)
    look_up(criterion, confidence)  # a wrong one is refused before the sheet is read
    if not isinstance(sheet, pd.DataFrame) or not len(sheet):
        raise InputError("sheet must be a DataFrame with a row per item, as read_sheet returns.")
    named = {"inputs": inputs, "columns": columns, "scale": scale, "spread": spread}
    options = read_options(kind, decimal, service_level, keep, **named, history=history)
    earlier = results.earlier(kind, sheet)
    doubts = results.earlier_doubts(sheet, earlier)
    # An earlier result goes, but for a column that is now read, such as a quantity to pin.
    stale = set(earlier) - {find_column(sheet, header) for header in options.columns.values()}
    options.keep = [name for name in options.keep if name not in sheet.columns[list(stale)]]
    sheet = sheet.iloc[:, [at for at in range(sheet.shape[1]) if at not in stale]]

    items = read_items(sheet, options, doubts, by_regret=criterion == "minimax_regret")
    plans.check(items)
    solvable = skip_bad_rows or not items.faults
    parts = plans.solve(items, criterion, confidence, details) if solvable else []
    if not parts or (items.faults and not skip_bad_rows):
        raise InputError(items.report(advise=not skip_bad_rows and bool(items.good().any())))

    time_units.review_demand(items)
    plan = results.joined(parts, len(sheet))
    if skip_bad_rows:
        problems = [" ".join(items.faults.get(row, ())) for row in range(len(sheet))]
        plan[results.PROBLEM] = pd.Series(problems, dtype=object)
    plan = results.named_apart(plan, sheet)
    if items.faults:
        note = f"Skipped {items.count()}; see the column {plan.columns[-1]}."
        if catalogue.chain_inputs(kind):
            note += " The plan is for a chain without those buyers; with them, every row changes."
        warnings.warn(note, stacklevel=2)

    result = pd.concat([sheet, plan.set_axis(sheet.index)], axis=1)
    for place, text in items.respelled.items():
        result.iloc[place] = text
    result.attrs = dict(sheet.attrs)
    record = Record.of(sheet)
    record._replace(
        saved=record.saved._replace(decimal=items.decimal),
        inputs=tuple(str(sheet.columns[at]) for at in items.places.all()),
        results=tuple(plan.columns),
        doubts=tuple(sorted(items.doubts)),
        about=_about(items, criterion, checked_confidence(confidence)),
    ).attach(result)
    return result


def _about(items: Items, criterion: str | ByVertices, confidence: float) -> dict[str, str]:
    """Return how the plan was made."""
    options, kind = items.options, items.options.model.__name__
    runs = items.places.periods.items()
    entries: dict[str, Mapping[str, Any]] = {
        "set": options.values | items.settings,
        "column": options.columns,
        "scale": {name: f"{factor:.12g}" for name, factor in options.scale.items()},
        "spread": {k: ",".join(f"{100 * s:+g}%" for s in v) for k, v in options.spread.items()},
        "history": {name: f"{items.header(run[0])}:{items.header(run[-1])}" for name, run in runs},
    }
    about = {
        "model": next((name for name, each in catalogue.MODELS.items() if each == kind), kind),
        "criterion": criterion,
        "confidence": confidence if criterion == "credibility" else None,
        "service level": options.service_level,
        **{k: "; ".join(f"{name}={v}" for name, v in each.items()) for k, each in entries.items()},
        "version": fuzzyinv.__version__,
    }
    return {name: str(value) for name, value in about.items() if value}
