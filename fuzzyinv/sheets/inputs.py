"""Read the cells of the inputs, and make a low, a likely and a high value of each."""

from collections.abc import Collection
from itertools import chain

import numpy as np
import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import Mask, is_blank
from fuzzyinv.reading.headers import SURPLUS
from fuzzyinv.reading.numbers import Numbers, has_two_readings, read_numbers
from fuzzyinv.reading.saved import labels
from fuzzyinv.sheets import by_item, history, signs, time_units, wording
from fuzzyinv.sheets.catalogue import HOLDING_COST, triangle
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.matching import match_columns
from fuzzyinv.sheets.options import SERVICE_LEVEL, Options
from fuzzyinv.sheets.record import Record, row_numbers
from fuzzyinv.sheets.totals import Totals


def read_items(sheet: pd.DataFrame, options: Options, doubts: Collection[str]) -> Items:
    """Return the items of a sheet. Only the option `decimal` settles the texts in `doubts`."""
    if options.by:
        items = by_item.widened(sheet, options)
    else:
        runs = {k: history.find_periods(sheet, k, run) for k, run in options.history.items()}
        by_item.refuse_periods_as_items(sheet, options)
        items = Items(sheet, options, runs, match_columns(sheet, options, runs))
    read = _read_columns(items, doubts)
    signs.spare_percentages(items, read)
    history.add_triangles(items, read)
    if read:
        _pass_over_merged(items, read)
        _pass_over_totals(items, read)
    _read_settings(items)
    signs.check_currencies(items, read)
    signs.check_percentages(items, read)
    wording.check_headers(items)
    _check_cells(items, read)
    history.check(items, read)
    for row in items.passed_over:
        items.faults.pop(row, None)
    _spread(items)
    time_units.convert(items, wording.remarks(items, read) if read else [])
    if options.reorders:
        _fill_service_levels(items)
    return items


def _read_columns(items: Items, doubts: Collection[str]) -> dict[int, Numbers]:
    """Keep the numbers of each numeric input, and return those of each column by its position."""
    options, record = items.options, Record.of(items.sheet)
    numeric = {*options.vertices, *options.pins}
    places = {name: at for name, at in items.columns.items() if name in numeric}
    cells = {at: items.cells(at) for at in chain(places.values(), *items.periods.values())}
    for name, at in places.items():
        if HOLDING_COST in places and options.input_of(name) in options.factors:
            cells[at] = np.where(list(map(is_blank, cells[places[HOLDING_COST]])), cells[at], "")
    read, mark = read_numbers(cells, options.decimal, record.saved.decimal, doubts)
    items.numbers = {name: read[at].values for name, at in places.items()}
    for name, value in options.values.items():
        if name in numeric:
            items.numbers[name] = np.full(len(items.sheet), value)
        else:
            items.settings[name] = value

    refused = (cells[at][row] for at, column in read.items() for row in column.faults)
    record._replace(
        saved=record.saved._replace(decimal=mark),
        inputs=tuple(str(items.sheet.columns[at]) for at in read),
        doubts=tuple(sorted(set(filter(has_two_readings, refused)))),
    ).attach(items.sheet)
    return read


def _read_settings(items: Items) -> None:
    for name in items.columns.keys() - items.numbers.keys():
        cells = items.cells(items.columns[name])[items.good()]
        settings = sorted({str(cell).strip().lower() for cell in cells if not is_blank(cell)})
        if len(settings) > 1:
            raise InputError(f"The column {name} holds {', '.join(settings)}; give one for all.")
        if settings:
            items.settings[name] = settings[0]


def _fill_service_levels(items: Items) -> None:
    """Give the option's level to the rows that have none of their own."""
    lacking, level = np.isnan(items.given(SERVICE_LEVEL)), items.options.service_level
    items.numbers[SERVICE_LEVEL] = np.where(lacking, level, items.given(SERVICE_LEVEL))
    items.note(~lacking & (level > 0), f"the row's own {SERVICE_LEVEL} is used, not {level:g}.")
    for row in np.flatnonzero(lacking & np.isnan(level) & items.good()).tolist():
        items.blame(row, SERVICE_LEVEL, "is blank; fill it in, or add --service-level 0.95.")


def _gaps(items: Items) -> dict[str, Mask]:
    """Return the inputs that an item needs, each with the rows that lack it."""
    gaps = {name: np.isnan(items.given(name)) for name in items.options.required}
    if items.options.factors and items.numbers.keys() >= {*items.options.factors}:
        lacking = gaps.pop(HOLDING_COST)
        if HOLDING_COST in items.columns:  # a cell that is no number has a fault of its own
            lacking &= list(map(is_blank, items.cells(items.columns[HOLDING_COST])))
        gaps |= {name: lacking & np.isnan(items.numbers[name]) for name in items.options.factors}
    return gaps


def _pass_over_merged(items: Items, read: Collection[int]) -> None:
    """Set aside each row whose first cell and inputs are all merged into the row above."""
    if not (merged := Record.of(items.sheet).saved.merged):
        return
    sheet = items.sheet = items.sheet.copy()
    names = labels(sheet.columns)
    for row, number in enumerate(row_numbers(sheet)):
        repeated = [at for at, name in enumerate(names) if name in merged.get(number, ())]
        if repeated and all(is_blank(sheet.iat[row, at]) for at in read if at not in repeated):
            items.passed_over.add(row)
            sheet.iloc[row, repeated] = ""
    items.note(sorted(items.passed_over), "part of the merged item above, so not solved again.")


def _pass_over_totals(items: Items, read: dict[int, Numbers]) -> None:
    rows, table = np.flatnonzero(items.good()), np.column_stack([c.values for c in read.values()])
    # A total adds up the demand, whatever else it does.
    lead = min(read, key=lambda at: items.input_at(at) not in ("demand", "demand_scale"))
    name = items.input_at(lead)
    run = items.periods.get(name, [items.columns.get(name, lead)])
    amount = np.nansum([read[at].values for at in run], axis=0)
    gaps = np.any([np.zeros(len(table)), *_gaps(items).values()], axis=0)
    texts = [items.cells(at)[rows] for at in range(items.sheet.shape[1]) if at not in read]
    search = Totals(table[rows], amount[rows], texts)
    totals = sorted(search.find(gaps[rows]))
    items.passed_over.update(rows[totals].tolist())
    items.note(rows[totals].tolist(), "taken for a total, so kept but not solved.")
    for row in search.doubtful(totals):
        cure = "if it is a total, call it Total; if it is an item, move it or put a code first"
        items.blame(rows[row], name, f"adds up the rows beside it; {cure}.")


def _check_cells(items: Items, read: dict[int, Numbers]) -> None:
    """Record the cells that are no numbers, the blanks, and the triangles that are out of order."""
    for at, column in read.items():
        for row, problem in column.faults.items():
            items.faults.setdefault(row, []).append(f"column {items.header(at)} {problem}")
    gaps, places = _gaps(items), items.columns
    for name in dict.fromkeys(items.options.quantities):
        if name in items.numbers and name not in items.periods:
            unread = [row for k in triangle(name) if k in places for row in read[places[k]].faults]
            _check_triangle(items, name, unread, gaps.get(name, False))

    # A row with no input, such as a footnote, gets one fault in place of many.
    required = [items.header(at) for name, at in places.items() if name in gaps]
    for row in items.faults if len(required) > 1 else ():
        if all(np.isnan(read[at].values[row]) and row not in read[at].faults for at in read):
            cure = "fill them in or, if the row is a note, remove it"
            items.faults[row] = [f"columns {', '.join(required)} are all blank; {cure}."]
    for row, cell in enumerate(items.sheet.get(SURPLUS, ())):
        if not is_blank(cell):
            cure = 'put quotes round a cell that holds the separator, as in "1,300"'
            items.faults[row] = [f"it has more cells than the header, ending in {cell!r}; {cure}."]


def _check_triangle(items: Items, name: str, unread: list[int], gaps: Mask | bool) -> None:
    parts = triangle(name)
    vertices = low, mode, high = list(map(items.given, parts))
    blank = np.isnan(vertices)
    both = "is blank; give both a low and a high value, or neither. One may equal the likely value."
    checks = [
        (blank[1] & (gaps | ~blank[0] | ~blank[2]), name, "is blank; give the likely value."),
        (blank[0] & ~blank[2], parts[0], both),
        (blank[2] & ~blank[0], parts[2], both),
        (low > mode, parts[0], "is {0:.12g}, above the likely {1:.12g}; give at most that."),
        (high < mode, parts[2], "is {2:.12g}, below the likely {1:.12g}; give at least that."),
    ]
    for failed, column, problem in checks:
        failed[unread] = False
        for row in np.flatnonzero(failed).tolist():
            items.blame(row, column, problem.format(low[row], mode[row], high[row]))


def _spread(items: Items) -> None:
    """Give a low and a high value to each row that has none of its own."""
    for name, shares in items.options.spread.items():
        low, _, high = triangle(name)
        has_own = ~np.isnan(items.given(low))
        ends = np.sort(np.multiply.outer(np.add(1, shares), items.numbers[name]), axis=0)
        for part, end in zip((low, high), ends, strict=True):
            items.numbers[part] = np.where(has_own, items.given(part), end)
        items.note(has_own, f"the sheet's own {low} and {high} are used, not the spread.")
