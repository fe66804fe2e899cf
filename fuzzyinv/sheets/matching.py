"""Find each input's column, and say what is missing or may have been meant."""

import difflib
import math
import re
import warnings
from collections.abc import Collection

import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text, is_blank
from fuzzyinv.reading.headers import key, words
from fuzzyinv.sheets.catalogue import HOLDING_COST, triangle
from fuzzyinv.sheets.items import find_column, quoted
from fuzzyinv.sheets.options import LEAD_TIME, Options

# A planner's words, and those of ours that they stand for.
_JARGON = {
    "min minimum": "min low",
    "max maximum": "max high",
    "lo lower lowest least pessimistic": "low",
    "hi upper highest peak optimistic": "high",
    "moq mindestbestellmenge mindestmenge mindestabnahme": "min order",
    "pack case carton multiple increment spq vpe verpackungseinheit colisage": "pack size",
    "ordering orders setup qty quantity": "order",
    "carrying carry storage": "holding",
    "shortage backlog": "backorder",
    "costs": "cost",
    "% pct percent percentage": "rate",
    "leadtime": "lead time",
}
# Looser ones, for an input that the sheet must have under some name.
_LOOSE = {
    "sales sold usage consumption forecast": "demand",
    "price prices": "unit cost",
    "lead lt": "lead time",
}


def match_columns(
    sheet: pd.DataFrame, options: Options, periods: dict[str, range]
) -> dict[str, int]:
    """Return the position of each input that has no history, unless one is missing or in doubt."""
    _refuse_split_header(sheet)
    headers = [as_text(name).strip() for name in sheet.columns]
    mapped = {name: find_column(sheet, header) for name, header in options.columns.items()}
    own = {at for at, header in enumerate(headers) if header in options.keep}
    own.update(find_column(sheet, name) for name in options.keep if name not in headers)
    # As in --column holding_rate=holding_cost, a column may not be what its name says.
    own.update(*periods.values(), (mapped[name] for name in options.factors if name in mapped))
    free = {at: header for at, header in enumerate(headers) if at not in own}

    told = {*mapped, *options.values, *(part for name in periods for part in triangle(name))}
    idle = _idle_factors(sheet, options, free, told)
    known = [column for column in options.known if column not in idle]
    named = _by_name(free, known)
    given, taken = {*named, *told}, {*named.values(), *mapped.values()}
    spare = [header for at, header in free.items() if at not in taken]
    _refuse_missing(options, headers, spare, given)
    lookalikes = [
        f"The column {header!r} may be {column}. If it is, add --column {column}={quoted(header)}; "
        f"if not, add --keep {quoted(header)}."
        for header in spare
        if (column := meant(header, known)) and column not in given
    ]
    if lookalikes:  # the loss of an optional input would go unseen
        raise InputError("\n".join(lookalikes))
    for name in told.intersection(named):
        if named[name] not in mapped.values():
            warnings.warn(f"The column {name} is not used, since an option gives it.", stacklevel=2)
    return {name: at for name, at in named.items() if name not in told} | mapped


def meant(header: str, columns: Collection[str], loosely: bool = False) -> str | None:
    """Guess which column a header means. A guess only goes into a message, never into a plan."""
    spellings = {key(column): column for column in columns}
    spelled = key(header).replace("%", "rate")
    for near in difflib.get_close_matches(spelled, spellings, n=1, cutoff=0.76):
        # A swap or a wrong letter counts as two.
        if sum(change[0] != " " for change in difflib.ndiff(spelled, near)) <= 2:
            return spellings[near]
    given = set(words(header))
    for theirs, ours in (_JARGON | _LOOSE if loosely else _JARGON).items():
        if given.intersection(theirs.split()):
            given.update(ours.split())
    if given & {"min", "max"} and given & {"supplier", "vendor", "purchase", "buy", "lot", "batch"}:
        given.add("order")
    if given >= {"holding", "rate"}:  # as in "Holding cost %"
        given.discard("cost")
    if set(words(header)) in ({"low"}, {"high"}):
        given.add("demand")
    # In "Min order", one word cannot also mean the low end.
    columns = [c for c in columns if not re.fullmatch("(min|max)_.*_(low|high)", c)]
    found = [c for c in columns if given.issuperset(words(c)) or key(header).endswith(key(c))]
    return max(found, key=lambda column: (len(words(column)), len(column)), default=None)


def synonyms(name: str) -> set[str]:
    """Return the words that may stand for those of an input's name, or for its low and high."""
    ours = {*words(name), "low", "high", *["cost"] * name.endswith("rate")}
    theirs = (each for each, meaning in (_JARGON | _LOOSE).items() if ours & {*meaning.split()})
    return ours.union(*map(str.split, theirs))


def _by_name(free: dict[int, str], known: Collection[str]) -> dict[str, int]:
    """Return the position of each `known` column that the sheet calls by its name."""
    wanted = {key(column): column for column in known}
    found: dict[str, int] = {}
    for at, header in free.items():
        if (column := wanted.get(key(header))) and found.setdefault(column, at) != at:
            both = f"{free[found[column]]!r} and {header!r}"
            raise InputError(f"Two columns give {column}: {both}. Rename or remove one.")
    return found


def _idle_factors(
    sheet: pd.DataFrame, options: Options, free: dict[int, str], told: set[str]
) -> list[str]:
    """Return the columns of the price and the rate, if the holding cost leaves them no use."""
    at = _by_name(free, [HOLDING_COST]).get(HOLDING_COST) if HOLDING_COST not in told else None
    if HOLDING_COST in options.columns:
        at = find_column(sheet, options.columns[HOLDING_COST])
    if at is None and HOLDING_COST not in told:
        return []
    at_hand = set(map(key, options.factors)) <= set(map(key, [*told, *free.values()]))
    if at_hand and at is not None and any(map(is_blank, sheet.iloc[:, at].tolist())):
        return []
    idle = [part for name in options.factors for part in triangle(name)]
    for name in {*told, *options.scale, *options.spread, *options.unit}.intersection(idle):
        cure = "" if HOLDING_COST in told else f" To use it, add --keep {quoted(free[at or 0])}."
        raise InputError(f"{name} would go unused, since {HOLDING_COST} is given too.{cure}")
    places = [at for at, header in free.items() if key(header) in map(key, options.factors)]
    if at_hand and places and not any(all(map(is_blank, sheet.iloc[:, at])) for at in places):
        unused = " and ".join(options.factors)
        warnings.warn(f"The columns {unused} are not used beside {HOLDING_COST}.", stacklevel=2)
    return idle


def _refuse_split_header(sheet: pd.DataFrame) -> None:
    """Refuse `demand` merged over `low`, `likely` and `high`, which would pass for crisp."""
    for name, cell in sheet.iloc[0].items():
        if is_blank(name) and key(cell) in ("likely", "mode", "high", "max"):
            raise InputError(
                f"The header goes on in row {sheet.index[0]}, with {cell!r}; name each column "
                "in one cell, as in demand_low, demand, demand_high."
            )


def _refuse_missing(
    options: Options, headers: list[str], spare: list[str], given: set[str]
) -> None:
    needed = {*options.required, *options.scale, *options.spread, *options.unit}
    for low, likely, high in map(triangle, options.quantities):
        needed.update([low, likely, high] * bool(given & {low, high}))
    # The first header wins, and one that fits well wins over one that fits loosely.
    guesses = {meant(header, options.known, loosely=True): header for header in spare[::-1]}
    guesses |= {meant(header, options.known): header for header in spare[::-1]}
    at_hand = {*given, *guesses}
    if HOLDING_COST not in at_hand and at_hand.intersection(options.factors):
        needed = needed - {HOLDING_COST} | {*options.factors}
    elif HOLDING_COST not in given and given.issuperset(options.factors or [HOLDING_COST]):
        needed.discard(HOLDING_COST)
    if not (missing := [column for column in options.known if column in needed - given]):
        return
    listed = ", ".join(repr(header)[:60] for header in headers[:60]) + ", ..." * (len(headers) > 60)
    lines = [
        f"The sheet has no column for {', '.join(missing)}. Its columns are: {listed}.",
        "Say where to find each, with options such as:",
    ]
    for name in missing:
        unknown = f"HEADER, or for one value in every row, --set {name}=VALUE"
        lines.append(f"  --column {name}={quoted(guesses[name]) if name in guesses else unknown}")
    if "demand" in missing and "demand" not in guesses:
        lines.append("For a run of columns of past periods, add --history demand=FIRST:LAST.")
    if LEAD_TIME in missing and math.isnan(options.service_level):
        lines.append("For no reorder point, add --keep and the column of service levels.")
    if options.factors and {HOLDING_COST, *options.factors} & ({*missing} - at_hand):
        lines.append(f"Give either {HOLDING_COST}, or both {' and '.join(options.factors)}.")
    raise InputError("\n".join(lines))
