"""Read the cells of the inputs, and make a low, a likely and a high value of each."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array, InputError
from fuzzyinv.reading.cells import Cells, Mask, as_text, is_blank
from fuzzyinv.reading.headers import SURPLUS, key
from fuzzyinv.reading.numbers import Numbers, currencies, has_two_readings, read_numbers
from fuzzyinv.reading.saved import labels
from fuzzyinv.sheets import by_item, catalogue, history, percentages, time_units
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.matching import match_columns
from fuzzyinv.sheets.options import SERVICE_LEVEL, Options
from fuzzyinv.sheets.record import Record, row_numbers
from fuzzyinv.sheets.totals import Totals


def read_items(
    sheet: pd.DataFrame, options: Options, doubts: Collection[str], by_regret: bool
) -> Items:
    """Return the items of a sheet. Only the option `decimal` settles the texts in `doubts`."""
    items = _placed(sheet, options)
    read = _read_columns(items, doubts)
    for name, at in items.places.columns.items():
        if at in read and name not in items.settings:
            items.numbers[name] = read[at].values
    for name, value in options.values.items():
        if name in options.vertices or name in options.pins:
            items.numbers[name] = np.full(len(items.sheet), value)
        else:
            items.settings[name] = value
    periods = {
        name: np.column_stack([read[at].values for at in run])
        for name, run in items.places.periods.items()
    }
    for name, table in periods.items():
        vertices = history.triangles(table, by_regret, options.mean)
        items.numbers |= zip(catalogue.triangle(name), vertices, strict=True)

    if read:
        _pass_over_merged(items, read)
        _pass_over_totals(items, read, periods)
    _read_settings(items)
    _refuse_two_currencies(items, read)
    percentages.check(items, read)
    _check_cells(items, read)
    for name, table in periods.items():
        _check_history(items, name, table)
    for row in items.passed_over:
        items.faults.pop(row, None)
    _spread(items)
    time_units.convert(items)
    if options.reorders:
        _fill_service_levels(items)
    return items


def _placed(sheet: pd.DataFrame, options: Options) -> Items:
    """Return the sheet with a row for each item, and where its inputs are."""
    if not options.by:
        runs = {k: history.find_periods(sheet, k, run) for k, run in options.history.items()}
        by_item.refuse_periods_as_items(sheet, options)
        return Items(sheet, options, match_columns(sheet, options, runs))
    sheet, run, differing = by_item.widened(sheet, options)
    places = match_columns(sheet, options, dict.fromkeys(options.history, run))
    for name, at in places.columns.items():
        if at in differing:
            raise InputError(
                f"The column {sheet.columns[at]!r} differs between the rows of one item; give each "
                f"item one {name}, or add --set {name}=VALUE."
            )
    return Items(sheet, options, places)


def _read_columns(items: Items, doubts: Collection[str]) -> dict[int, Numbers]:
    """Return the numbers of each numeric column that is read, by its position."""
    options, places = items.options, items.places
    numeric = {*options.vertices, *options.pins}
    cells = {at: _cells(items, at) for name, at in places.columns.items() if name in numeric}
    for name, others in catalogue.substitutes(options.model).items():
        for column, at in places.columns.items():
            if name in places.columns and options.input_of(column) in others:
                lacking = list(map(is_blank, cells[places.columns[name]]))
                cells[at] = np.where(lacking, cells[at], "")
    for run in places.periods.values():
        cells |= {at: _cells(items, at) for at in run}
    usual = Record.of(items.sheet).saved.decimal
    read, items.decimal = read_numbers(cells, options.decimal, usual, doubts)
    for at in (at for run in places.periods.values() for at in run):
        values, faults = read[at].values, read[at].faults
        if options.blanks == "zero":
            values[list(map(is_blank, cells[at]))] = 0
        for row in [row for row in faults if history.NONE_SOLD.fullmatch(str(cells[at][row]))]:
            values[row] = 0
            del faults[row]
        for row in np.flatnonzero(values < 0).tolist():
            faults[row] = (
                f"is {values[row]:.12g}; take a return off the period of its sale, or write 0."
            )
    refused = (cells[at][row] for at, column in read.items() for row in column.faults)
    items.doubts = set(filter(has_two_readings, refused))
    return read


def _cells(items: Items, position: int) -> Cells:
    return items.sheet.iloc[:, position].to_numpy(object)


def _read_settings(items: Items) -> None:
    for name, at in items.places.columns.items():
        if name in items.numbers:
            continue
        cells = _cells(items, at)[items.good()]
        settings = sorted({str(cell).strip().lower() for cell in cells if not is_blank(cell)})
        if len(settings) > 1:
            raise InputError(f"The column {name} holds {', '.join(settings)}; give one for all.")
        if settings:
            items.settings[name] = settings[0]


def _refuse_two_currencies(items: Items, read: dict[int, Numbers]) -> None:
    """Refuse money in more than one currency, whether cells, formats, headers or options say so."""
    options, formats = items.options, Record.of(items.sheet).saved.formats
    shown = {sign: f"--set {k}" for k, text in options.typed.items() for sign in currencies(text)}
    for column, at in items.places.columns.items():
        is_money = (options.holds(column) or "").startswith("money")
        if is_money and not np.isnan(read[at].values).all():
            marks = [items.header(at), formats.get(items.header(at), ""), *read[at].dressings]
            shown |= {sign: f"the column {items.header(at)!r}" for sign in currencies(*marks)}
    for at, name in enumerate(items.sheet.columns):
        if key(name) == "currency" and "currency" not in map(key, options.keep):
            marks = list({*map(as_text, _cells(items, at))})
            shown |= dict.fromkeys(currencies(*marks), f"the column {name!r}")
    # USD goes with $, but not with CAD.
    for kind in (str.isalpha, lambda sign: not sign.isalpha()):
        if len(mixed := sorted(filter(kind, shown))) > 1:
            listed = " and ".join(f"{sign} in {shown[sign]}" for sign in mixed[:2])
            raise InputError(f"The sheet has {listed}; convert all money to one currency.")


def _fill_service_levels(items: Items) -> None:
    """Give the option's level to the rows that have none of their own."""
    own = items.numbers.get(SERVICE_LEVEL, np.full(len(items.sheet), np.nan))
    level = items.options.service_level
    items.numbers[SERVICE_LEVEL] = np.where(np.isnan(own), level or np.nan, own)
    if level:
        items.note(~np.isnan(own), f"the row's own {SERVICE_LEVEL} is used, not {level:g}.")
    for row in np.flatnonzero(np.isnan(items.numbers[SERVICE_LEVEL]) & items.good()).tolist():
        items.blame(row, SERVICE_LEVEL, "is blank; fill it in, or add --service-level 0.95.")


def _needs(items: Items) -> dict[str, Mask]:
    """Return the inputs that may not be blank, each with the rows that need it."""
    everywhere = np.ones(len(items.sheet), bool)
    needs = dict.fromkeys(items.options.required, everywhere)
    for name, others in catalogue.substitutes(items.options.model).items():
        if others and all(other in items.numbers for other in others):
            lacking = np.isnan(items.numbers[name]) if name in items.numbers else everywhere
            needs |= dict.fromkeys(others, lacking)
        else:
            needs[name] = everywhere
    return {name: rows for name, rows in needs.items() if name in items.numbers}


def _pass_over_merged(items: Items, read: Collection[int]) -> None:
    """Set aside each row whose first cell and inputs are all merged into the row above."""
    sheet, merged = items.sheet, Record.of(items.sheet).saved.merged
    names = labels(sheet.columns)
    for row, number in enumerate(row_numbers(sheet) if merged else ()):
        if number in merged:
            repeated = {at for at, name in enumerate(names) if name in merged[number]}
            if all(is_blank(sheet.iloc[row, at]) for at in read if at not in repeated):
                items.passed_over.add(row)
                items.respelled |= {(row, at): "" for at in repeated}
    items.note(sorted(items.passed_over), "part of the merged item above, so not solved again.")


def _pass_over_totals(items: Items, read: dict[int, Numbers], periods: dict[str, Array]) -> None:
    sheet, table = items.sheet, np.column_stack([column.values for column in read.values()])
    # A total adds up the demand, whatever else it does.
    from_sheet = [name for name in items.numbers if name in {*items.places.columns, *periods}]
    lead = min(from_sheet, key=lambda name: name not in ("demand", "demand_scale"))
    amount = np.nansum(periods[lead], axis=1) if lead in periods else items.numbers[lead]
    gaps = np.zeros(len(sheet), bool)
    for name, needed in _needs(items).items():
        gaps |= needed & np.isnan(items.numbers[name])
    rows = np.flatnonzero(items.good())
    texts = [_cells(items, at)[rows] for at in range(sheet.shape[1]) if at not in read]
    totals, doubtful = Totals(table[rows], amount[rows], gaps[rows], texts).find()
    items.passed_over.update(rows[totals].tolist())
    items.note(rows[totals].tolist(), "taken for a total, so kept but not solved.")
    items.note(rows[doubtful].tolist(), "solved as an item. If it is a total, remove it.")


def _check_cells(items: Items, read: dict[int, Numbers]) -> None:
    """Record the cells that are no numbers, the blanks, and the triangles that are out of order."""
    for at, column in read.items():
        for row, problem in column.faults.items():
            items.faults.setdefault(row, []).append(f"column {items.header(at)} {problem}")
    needs, places = _needs(items), items.places.columns
    for name in items.options.quantities:
        if name in items.numbers and name not in items.places.periods:
            parts = [places[part] for part in catalogue.triangle(name) if part in places]
            unread = [row for at in parts for row in read[at].faults]
            _check_triangle(items, name, unread, needs.get(name, False))

    # A row with no input, such as a footnote, gets one fault in place of many.
    required = [at for name, at in places.items() if name in needs]
    for row in items.faults if len(required) > 1 else ():
        if all(np.isnan(read[at].values[row]) and row not in read[at].faults for at in read):
            names = ", ".join(map(items.header, required))
            cure = "fill them in or, if the row is a note, remove it"
            items.faults[row] = [f"columns {names} are all blank; {cure}."]
    if SURPLUS in items.sheet:
        for row, cell in enumerate(items.sheet[SURPLUS]):
            if not is_blank(cell):
                items.faults[row] = [
                    f"it has more cells than the header, ending in {cell!r}; put quotes round a "
                    'cell that holds the separator, as in "1,300".'
                ]


def _check_triangle(items: Items, name: str, unread: list[int], required: Mask | bool) -> None:
    parts = catalogue.triangle(name)
    absent = np.full(len(items.sheet), np.nan)
    vertices = low, mode, high = [items.numbers.get(part, absent) for part in parts]
    blank = np.isnan(vertices)
    both = "is blank; give both a low and a high value, or neither. One may equal the likely value."
    checks = [
        (blank[1] & (required | ~blank[0] | ~blank[2]), name, "is blank; give the likely value."),
        (blank[0] & ~blank[2], parts[0], both),
        (blank[2] & ~blank[0], parts[2], both),
        (low > mode, parts[0], "is {0:.12g}, above the likely {1:.12g}; give at most that."),
        (high < mode, parts[2], "is {2:.12g}, below the likely {1:.12g}; give at least that."),
    ]
    for failed, column, problem in checks:
        failed[unread] = False
        for row in np.flatnonzero(failed).tolist():
            items.blame(row, column, problem.format(low[row], mode[row], high[row]))


def _check_history(items: Items, name: str, periods: Array) -> None:
    run, blank = items.places.periods[name], np.isnan(periods)
    if name in _needs(items):
        for row in np.flatnonzero(blank.all(axis=1) & items.good()).tolist():
            items.blame(row, name, "is blank; give at least one period.")
    for row in np.flatnonzero(blank.any(axis=1) & ~blank.all(axis=1) & items.good()).tolist():
        if not items.options.blanks:
            cure = "add --blanks zero if a blank means no sales, or --blanks skip if it is unknown"
            items.blame(row, name, f"is blank in {items.header(run[blank[row].argmax()])}; {cure}.")
    if not items.options.mean:
        items.note(history.mostly_zero(periods), f"the median {name} is 0, so the mean stands in.")


def _spread(items: Items) -> None:
    """Give a low and a high value to each row that has none of its own."""
    for name, shares in items.options.spread.items():
        low, _, high = catalogue.triangle(name)
        ends = np.sort(np.multiply.outer(np.add(1, shares), items.numbers[name]), axis=0)
        for part, end in zip((low, high), ends, strict=True):
            own = items.numbers.get(part, end * np.nan)
            items.numbers[part] = np.where(np.isnan(own), end, own)
        items.note(~np.isnan(own), f"the sheet's own {low} and {high} are used, not the spread.")
