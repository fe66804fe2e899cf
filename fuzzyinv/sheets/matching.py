"""Find each input's column, and say what is missing or may have been meant."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from fuzzyinv.checks import InputError
from fuzzyinv.reading.cells import as_text, is_blank
from fuzzyinv.reading.headers import key
from fuzzyinv.sheets import catalogue, hints
from fuzzyinv.sheets.options import Options, find_column, quoted

_HEADERS_SHOWN = 60


@dataclass(frozen=True)
class Places:
    """Where in the sheet each input is."""

    columns: dict[str, int]
    periods: dict[str, range]  # of an input with a history

    def all(self) -> list[int]:
        """Return every position that is read."""
        return sorted(
            {*self.columns.values(), *(at for run in self.periods.values() for at in run)}
        )


def match_columns(sheet: pd.DataFrame, options: Options, periods: dict[str, range]) -> Places:
    """Return the places of the inputs, unless one is missing or in doubt."""
    _refuse_split_header(sheet)
    headers = [as_text(name).strip() for name in sheet.columns]
    own = {find for name in options.keep for find in _all_named(sheet, headers, name)}
    mapped = {name: find_column(sheet, header) for name, header in options.columns.items()}
    own.update(*periods.values())
    for name, factors in catalogue.substitutes(options.model).items():
        # As in --column holding_rate=holding_cost, the column is then not what its name says.
        own.update(at for k, at in mapped.items() if k in factors and key(headers[at]) == key(name))
    free = {at: header for at, header in enumerate(headers) if at not in own}

    told = {*mapped, *options.values, *(p for name in periods for p in catalogue.triangle(name))}
    known = _wanted(sheet, options, free, told, mapped)
    named = _places_by_name(free, known)
    places = Places({name: at for name, at in named.items() if name not in told} | mapped, periods)
    given = {*places.columns, *told}
    others = [
        header for at, header in free.items() if at not in {*named.values(), *mapped.values()}
    ]
    _refuse_missing_inputs(options, headers, others, given)
    _refuse_lookalikes(others, known, given)

    for name, at in named.items():
        if name in told and at not in mapped.values():
            how = "is set" if name in options.values else "is read from elsewhere"
            _note(f"The column {name} is not used, since {name} {how}.")
    return places


def _note(text: str) -> None:
    warnings.warn(text, stacklevel=2)


def _all_named(sheet: pd.DataFrame, headers: list[str], name: str) -> list[int]:
    return [at for at, header in enumerate(headers) if header == name] or [find_column(sheet, name)]


def _places_by_name(free: dict[int, str], known: Collection[str]) -> dict[str, int]:
    """Return the position of each `known` column that the sheet calls by its name."""
    wanted = {key(column): column for column in known}
    found: dict[str, int] = {}
    for at, header in free.items():
        if (column := wanted.get(key(header))) and found.setdefault(column, at) != at:
            raise InputError(
                f"Two columns give {column}: {free[found[column]]!r} and {header!r}. "
                "Rename or remove one."
            )
    return found


def _wanted(
    sheet: pd.DataFrame,
    options: Options,
    free: dict[int, str],
    told: set[str],
    mapped: dict[str, int],
) -> list[str]:
    """Return the columns to look for. Substitutes are the user's own, unless an item needs them."""
    known, keys = options.known, set(map(key, free.values()))
    for name, others in catalogue.substitutes(options.model).items():
        at = mapped.get(name, _places_by_name(free, [name]).get(name))
        if at is None and name not in told:
            continue
        at_hand = bool(others) and all(other in told or key(other) in keys for other in others)
        in_cells = at is not None and (name in mapped or name not in told)
        if at_hand and in_cells and any(map(is_blank, sheet.iloc[:, at or 0].tolist())):
            continue
        unused = [part for other in others for part in catalogue.triangle(other)]
        if asked := [
            k for k in unused if k in {*told, *options.scale, *options.spread, *options.unit}
        ]:
            cure = "" if name in told else f" To use it, add --keep {quoted(free[at or 0])}."
            raise InputError(f"{asked[0]} would go unused, since {name} is given too.{cure}")
        idle = [place for place, header in free.items() if key(header) in map(key, others)]
        if at_hand and not any(all(map(is_blank, sheet.iloc[:, place])) for place in idle):
            _note(f"The columns {' and '.join(others)} are not used, since {name} is given.")
        known = [column for column in known if column not in unused]
    return known


def _refuse_split_header(sheet: pd.DataFrame) -> None:
    """Refuse `demand` merged over `low`, `likely` and `high`, which would pass for crisp."""
    for name, cell in sheet.iloc[0].items():
        if is_blank(name) and key(cell) in ("likely", "mode", "high", "max"):
            raise InputError(
                f"The header goes on in row {sheet.index[0]}, with {cell!r}; name each column "
                "in one cell, as in demand_low, demand, demand_high."
            )


def _refuse_lookalikes(headers: list[str], known: list[str], given: set[str]) -> None:
    """Refuse a header that may be that of an optional input, whose loss would go unseen."""
    absent = [column for column in known if column not in given]
    guesses = {h: hints.misspelled(h, absent) or hints.meant(h, known) for h in headers}
    problems = [
        f"The column {header!r} may be {column}. If it is, add --column {column}={quoted(header)}; "
        f"if not, add --keep {quoted(header)}."
        for header, column in guesses.items()
        if column in absent
    ]
    if problems:
        raise InputError("\n".join(problems))


def _refuse_missing_inputs(
    options: Options, headers: list[str], spare: list[str], given: set[str]
) -> None:
    needed = {*options.required, *options.scale, *options.spread, *options.unit}
    for parts in map(catalogue.triangle, options.quantities):
        if given & {parts[0], parts[2]}:
            needed.update(parts)
    guesses: dict[str, str] = {}
    absent = [column for column in options.known if column not in given]
    for loosely in (False, True):
        for header in spare:
            guess = hints.meant(header, options.known, loosely)
            guess = guess if guess in absent else hints.misspelled(header, absent)
            guesses.setdefault(guess or "", header)
    choice = ""
    for name, others in catalogue.substitutes(options.model).items():
        if name not in given:
            by_others = any(other in given or other in guesses for other in others)
            by_others &= name not in guesses or given.issuperset(others)
            needed.update(others if by_others else [name])
            if others and name not in guesses and not {*given, *guesses}.issuperset(others):
                choice = f"\nGive either {name}, or both {' and '.join(others)}."
    if not (missing := [column for column in options.known if column in needed - given]):
        return
    cures = [
        f"--column {name}={quoted(guesses[name])}"
        if name in guesses
        else f"--column {name}=HEADER, or for one value in every row, --set {name}=VALUE"
        for name in missing
    ]
    listed = ", ".join(repr(header)[:60] for header in headers[:_HEADERS_SHOWN])
    listed += ", ..." * (len(headers) > _HEADERS_SHOWN)
    past = ""
    if "demand" in missing and "demand" not in guesses:
        past = "\nFor a run of columns of past periods, add --history demand=FIRST:LAST."
    raise InputError(
        f"The sheet has no column for {', '.join(missing)}. Its columns are: {listed}.\n"
        "Say where to find each, with options such as:\n  " + "\n  ".join(cures) + past + choice
    )
