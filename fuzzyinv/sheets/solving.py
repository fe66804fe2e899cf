"""Add a policy and its cost to every row of a sheet."""

import warnings
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.vertices import ByVertices
from fuzzyinv.reading.headers import key
from fuzzyinv.sheets import account, catalogue, plans, results
from fuzzyinv.sheets.history import continued
from fuzzyinv.sheets.inputs import read_items
from fuzzyinv.sheets.items import find_column
from fuzzyinv.sheets.options import Options
from fuzzyinv.sheets.record import PLAN, Record, noting, without_options_column


def solve_sheet(
    model: str | type[Model],
    sheet: pd.DataFrame,
    criterion: str | ByVertices | None = None,
    *,
    confidence: float | None = None,
    inputs: Mapping[str, float | str] | None = None,
    columns: Mapping[str, Any] | None = None,
    unit: Mapping[str, str] | None = None,
    scale: Mapping[str, float | str] | None = None,
    spread: Mapping[str, tuple[float, float] | float | str] | None = None,
    history: Mapping[str, tuple[Any, Any] | str] | None = None,
    by: Collection[str] = (),
    blanks: str | None = None,
    mean: bool = False,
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
        As in `Model.solve`. The default is ``"signed_distance"``, but it must be named to solve
        a result of another criterion again.
    inputs : mapping, optional
        Values for every row, by column name (``--set``).
    columns : mapping, optional
        The header of an input's column, as in ``{"demand": "Annual Sales"}`` (``--column``).
        A decision that is named here or in `inputs` is pinned, in the rows that have a value.
    unit : mapping, optional
        The period in which an input is measured, as in ``{"lead_time": "day"}``, if its header
        does not say so. It is a day, week, month, quarter or year, or a span such as
        ``"6 months"``.
    scale : mapping, optional
        A factor for an input, as in ``{"holding_rate": 1 / 100}``.
    spread : mapping, optional
        How far below and above its likely value an input may be, as in
        ``{"demand": (-0.2, 0.3)}``, for the rows without a low and a high value.
    history : mapping, optional
        The first and the last column of an input's past periods, as in
        ``{"demand": ("Jan", "Dec")}``. Their least, median and greatest make its triangle.
    by : collection of str
        The columns that name an item, if it has a row for each period. `history` then names one
        column, and the result has a row for each item.
    blanks : {"zero", "skip"}, optional
        Whether a blank in a history is a period of no sales, or one to leave out.
    mean : bool
        Take the mean of a history, in place of a triangle.
    service_level : float, optional
        Read ``lead_time`` too, and add the `reorder_point` for this level, and ``safety_stock``.
        A row with a ``service_level`` of its own gets that.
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
        For a column or a unit of time that is missing or in doubt, or with the bad rows' index.

    Examples
    --------
    >>> sheet = pd.DataFrame({"sku": ["007"], "demand": [1300], "holding_cost": ["$0.225"]})
    >>> solve_sheet("eoq", sheet, inputs={"order_cost": 8})[["sku", "order_quantity", "cost"]]
       sku  order_quantity       cost
    0  007       304.04678  68.410526
    """
    arguments = dict(locals())
    kind = catalogue.find_model(model)
    if not isinstance(sheet, pd.DataFrame) or not len(sheet):
        raise InputError("sheet must be a DataFrame with a row per item, as read_sheet returns.")
    sheet = without_options_column(sheet)
    options = Options(kind, sheet.columns, arguments)
    with noting() as notes:
        result = _solved(sheet, options, skip_bad_rows, details)
    before = () if Record.of(sheet).results else Record.of(sheet).notes
    Record.of(result)._replace(notes=(*before, *notes)).attach(result)
    return result


def _solved(sheet: pd.DataFrame, options: Options, skip: bool, details: bool) -> pd.DataFrame:
    """Return the sheet with its plan, and the record of how that was made."""
    earlier = results.earlier(options.model, sheet)
    doubts, record = results.earlier_doubts(sheet), Record.of(sheet)
    # A record holds however the result was rearranged, but not for new items on another worksheet.
    is_new = not earlier and PLAN in record.saved.worksheets[1:]
    before, said = {} if is_new else record.options(), account.given(options)
    account.refuse_forgotten(before, said)
    # A column that is now read, such as a quantity to pin, is no longer part of a result.
    earlier = sorted({*earlier} - {find_column(sheet, name) for name in options.columns.values()})
    # Where a result has its details, the planner may have put columns too.
    unsure = [sheet.columns[at] for at in earlier if results.may_be_own(sheet.columns[at])]
    stale = [at for at in earlier if sheet.columns[at] not in unsure]
    options.keep = [name for name in options.keep if name not in sheet.columns[stale]] + unsure
    sheet = sheet.iloc[:, [at for at in range(sheet.shape[1]) if at not in stale]]
    if options.by and "history" in before:
        [(name, run)] = options.history.items()
        if key(run) not in map(key, sheet.columns):  # the result has a column for each period
            if isinstance(run, str) and ":" not in run:
                run = continued(sheet, name, before["history"].partition("=")[2])
            options.by, options.history = [], {name: run}

    items = read_items(sheet, options, doubts)
    plans.check(items)
    parts = plans.solve(items, details or bool(unsure)) if skip or not items.faults else []
    if not parts or (items.faults and not skip):
        raise InputError(items.report())

    plan = results.joined(parts, len(items.sheet))
    sheet = results.without_outdated(items.sheet, unsure, plan)
    plan = plan[[name for name in plan.columns if details or not name.startswith(results.LIKELY)]]
    if skip:
        problems = [" ".join(items.faults.get(row, ())) for row in range(len(sheet))]
        plan = plan.assign(**{results.PROBLEM: pd.Series(problems, dtype=object)})
    plan = results.named_apart(plan, sheet)
    if items.faults:
        note = f"Skipped {items.count()}; see the column {plan.columns[-1]}."
        if catalogue.chain_inputs(options.model):
            note += " The plan is for a chain without those buyers; with them, every row changes."
        warnings.warn(note, stacklevel=2)

    result = pd.concat([sheet, plan.set_axis(sheet.index)], axis=1)
    result.attrs = dict(sheet.attrs)
    Record.of(sheet)._replace(results=tuple(plan.columns), about=account.of(items, said)).attach(
        result
    )
    return result
