"""A sheet with a row for each item and period: know it, and turn it into a row for each item."""

import re
import warnings

import numpy as np
import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text
from fuzzyinv.reading.headers import key, words
from fuzzyinv.reading.limits import refuse_beyond
from fuzzyinv.sheets import periods
from fuzzyinv.sheets.history import check_periods
from fuzzyinv.sheets.items import Items, find_column, quoted
from fuzzyinv.sheets.matching import match_columns, meant
from fuzzyinv.sheets.options import Options
from fuzzyinv.sheets.record import Record

_WEEK = {"week", "wk", "cw", "kw", "woche", "semaine", "semana"}
_DATE = re.compile(r"\d\d?([-/.])\w{1,3}\1(\d\d){1,2}|20\d\d([-/.]\d\d?){1,2}|20\d\d\W?[QW]\d+")
_ITEM = {"sku", "item", "product", "part", "article", "material", "buyer"}
_BESIDE_ITEM = {"id", "code", "no", "number", "name"}


def refuse_periods_as_items(sheet: pd.DataFrame, options: Options) -> None:
    """Refuse a sheet in which an item comes back in other periods."""
    if not (dated := _period_columns(sheet, options)):
        return
    inputs = set(map(key, [*options.known, *options.columns.values()]))
    own = [
        at for at, name in enumerate(sheet.columns) if at not in dated and key(name) not in inputs
    ]
    item = [at for at in own if _is_headed(sheet.columns[at], _ITEM, _BESIDE_ITEM)] or own[:1]
    rows = _texts(sheet, [*item, *dated])
    rows = rows[(rows[dated] != "").all(axis=1)].drop_duplicates()
    if rows[item].duplicated().any() if item else len(rows) > 1:
        names = [quoted(as_text(name)) for name in sheet.columns]
        sales = (name for name in names if meant(name, ["demand"], loosely=True))
        source = quoted(as_text(options.columns["demand"])) if "demand" in options.columns else ""
        raise InputError(
            f"An item has a row for each {names[dated[0]]}, and each row would get its own plan. "
            f"For one plan an item, add --history demand={source or next(sales, 'COLUMN')} --by "
            f"{names[item[0]] if item else 'ITEM_COLUMN'}. If every row is an item, add "
            f"{' '.join(f'--keep {names[at]}' for at in dated)}."
        )


def widened(sheet: pd.DataFrame, options: Options) -> Items:
    """Return the items, with a row each. Their periods take the place of the history's column."""
    [(name, header)] = options.history.items()
    source, by = find_column(sheet, header), [find_column(sheet, each) for each in options.by]
    item, names = pd.MultiIndex.from_frame(_texts(sheet, by)).factorize()
    texts = _texts(sheet, list(range(sheet.shape[1])))
    groups = texts.mask(texts == "").groupby(item)
    differs = groups.nunique() > 1
    dated = [at for at in _period_columns(sheet, options) if at != source and differs[at].any()]
    period, labels = pd.factorize(_labels(sheet, dated, item))
    refuse_beyond("cells", len(names) * len(labels))
    if (twice := pd.DataFrame({0: item, 1: period}).duplicated().to_numpy()).any():
        row = int(twice.argmax())
        raise InputError(
            f"Row {sheet.index[row]} has {', '.join(names[item[row]])} in {labels[period[row]]} "
            "a second time. Add up such rows or, if they are in different places, add that column "
            "with another --by."
        )
    check_periods(name, list(labels), "row")
    history = np.full((len(names), len(labels)), "", object)
    history[item, period] = sheet.iloc[:, source].to_numpy(object)

    own = [at for at in range(sheet.shape[1]) if at not in (source, *dated)]
    cells = pd.DataFrame(sheet.iloc[:, own].to_numpy(object), columns=own, dtype=object)
    first = cells.mask(texts[own] == "").groupby(item).first().fillna("")
    varying = [at for at in own if differs[at].any()]
    for at in varying:
        listed = groups[at].agg(lambda each: " | ".join(each.dropna()))
        first[at] = first[at].mask(differs[at], listed)
    table = np.hstack([first.to_numpy(object), history])
    rows = sheet.index[np.unique(item, return_index=True)[1]]
    wide = pd.DataFrame(table, rows, pd.Index([*sheet.columns[own], *labels], dtype=object), object)
    record, header = Record.of(sheet), as_text(sheet.columns[source])
    hidden = pd.Series(sheet.index.isin(record.saved.hidden_rows)).groupby(item).all().to_numpy()
    formats = dict(record.saved.formats)
    formats |= dict.fromkeys(labels, formats[header]) if header in formats else {}
    saved = record.saved._replace(merged={}, hidden_rows=tuple(rows[hidden]), formats=formats)
    record._replace(saved=saved).attach(wide)

    runs = dict.fromkeys(options.history, range(len(own), wide.shape[1]))
    items = Items(wide, options, runs, match_columns(wide, options, runs), header.strip())
    for at in map(own.index, varying):
        problem = f"The column {items.header(at)!r} differs between the rows of one item"
        if at in items.columns.values():
            raise InputError(f"{problem}; give it one, or add --set {items.input_at(at)}=VALUE.")
        warnings.warn(f"{problem}, whose cell therefore lists them all.", stacklevel=2)
    return items


def _period_columns(sheet: pd.DataFrame, options: Options) -> list[int]:
    """Return the columns that say to which period a row belongs, as "Month" or "Order date" do."""
    found, kept = [], set(map(key, [*options.keep, *options.columns.values()]))
    for at, name in enumerate(sheet.columns):
        cells = [as_text(cell).strip() for cell in sheet.iloc[:3, at]]
        are_months = periods.month_steps(cells) and all(len(words(cell)) == 1 for cell in cells)
        are_dates = all(_DATE.fullmatch(cell.partition(" ")[0]) for cell in cells)
        is_dated = are_months or are_dates or _is_headed(name, periods.NOUNS, periods.BESIDE)
        if is_dated and key(name) not in kept:
            found.append(at)
    return found


def _is_headed(header: object, nouns: set[str], beside: set[str]) -> bool:
    """Say whether a header has one of the nouns, and no other word but those `beside` them."""
    named = set(words(header))
    return bool(named & nouns) and named <= nouns | beside


def _labels(sheet: pd.DataFrame, dated: list[int], item: np.ndarray) -> "pd.Series[str]":
    """Name each row's period, as "Jan" or "Week 3". With no such column, the rows are counted."""
    if not dated:
        return "period " + (pd.Series(item).groupby(item).cumcount() + 1).astype(str)
    parts = []
    for at, (_, texts) in zip(dated, _texts(sheet, dated).items(), strict=True):
        name = as_text(sheet.columns[at])
        if (blank := (texts == "").to_numpy()).any():
            row = sheet.index[int(blank.argmax())]
            raise InputError(f"Row {row} has no {name}; fill that in, or remove the row.")
        is_bare = texts.str.isdecimal()
        if _WEEK.intersection(words(name)):  # or 2026-01 would pass for January
            is_bare |= texts.str.fullmatch(r"\d{4}-\d\d")
        parts.append(texts.mask(is_bare, f"{name} " + texts))
    return pd.Series([" ".join(each) for each in zip(*parts, strict=True)])


def _texts(sheet: pd.DataFrame, places: list[int]) -> pd.DataFrame:
    """Return some columns as text, under their positions."""
    cells = {at: [as_text(cell).strip() for cell in sheet.iloc[:, at].tolist()] for at in places}
    return pd.DataFrame(cells, dtype=object)
