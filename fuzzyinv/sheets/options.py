"""What a planner says about a sheet: where its inputs are, and how to read them."""

import math
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import InputError, as_array, refuse_unknown
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.model import Model
from fuzzyinv.models.reorder import checked_service_level
from fuzzyinv.reading.cells import as_text, is_percentage
from fuzzyinv.reading.headers import key
from fuzzyinv.reading.numbers import MARKS, has_two_readings, parse
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.periods import IN_A_YEAR

LEAD_TIME, SERVICE_LEVEL = "lead_time", "service_level"
BLANKS = ("zero", "skip")


@dataclass
class Options:
    """The options of `solve_sheet`, checked and under the inputs' own names."""

    model: type[Model]
    decimal: str | None
    blanks: str | None
    mean: bool
    keep: list[str]
    by: list[str]
    reorders: bool = False  # whether a reorder point is wanted
    service_level: float | None = None  # for the rows that have none
    values: dict[str, Any] = field(default_factory=dict)  # for every row
    typed: dict[str, str] = field(default_factory=dict)  # those values as they were given
    columns: dict[str, Any] = field(default_factory=dict)
    unit: dict[str, str] = field(default_factory=dict)
    scale: dict[str, float] = field(default_factory=dict)
    spread: dict[str, tuple[float, float]] = field(default_factory=dict)
    history: dict[str, Any] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        """The numeric inputs: the model's, and any that the reorder point needs."""
        extra = [LEAD_TIME, SERVICE_LEVEL] * self.reorders
        return list(dict.fromkeys([*quantities(self.model), *extra]))

    @property
    def vertices(self) -> dict[str, str]:
        """The columns of the numeric inputs, each with its input."""
        parts = {part: name for name in self.quantities for part in catalogue.triangle(name)}
        return {part: name for part, name in parts.items() if name != SERVICE_LEVEL or part == name}

    @property
    def known(self) -> list[str]:
        """The columns that are read if the sheet has them."""
        return list(dict.fromkeys([*catalogue.columns(self.model), *self.vertices]))

    @property
    def required(self) -> list[str]:
        """The inputs that every item needs."""
        extra = ["demand", LEAD_TIME] * self.reorders
        return list(dict.fromkeys([*catalogue.required(self.model), *extra]))

    @property
    def pins(self) -> list[str]:
        """The decisions that are given."""
        return [name for name in (*self.columns, *self.values) if name not in self.known]

    def input_of(self, column: str) -> str:
        """Return the input of which a column is the low, the likely or the high value."""
        return self.vertices.get(column, column)

    def time_power(self, name: str) -> int:
        """Return 1 for a duration, -1 for a rate per unit of time, and 0 for any other input."""
        if name == LEAD_TIME or (name in self.pins and name.endswith("_time")):
            return 1
        return -int(name in catalogue.rates())

    def measured(self, name: str, period: str) -> str:
        """Return "in days" for a duration, or "per day" for a rate."""
        return f"in {period}s" if self.time_power(name) > 0 else f"per {period}"

    def holds(self, column: str) -> str | None:
        """Return what a column holds, if that is never a percentage."""
        name = self.input_of(column)
        if name in self.pins:
            return None if name.endswith(("fraction", "share", "rate")) else "a quantity or a time"
        return ({LEAD_TIME: "a time"} | catalogue.units(self.model)).get(name)

    def percentage_cure(self, column: str, header: str | None = None) -> str:
        """Say what to give in place of a percentage."""
        name = self.input_of(column)
        cure = "give that number"
        if catalogue.substitutes(self.model).get(name):
            how = f", as with --column holding_rate={quoted(header)}" if header else ""
            cure = f"give a share of the unit_cost as holding_rate{how}"
        return f"{name} is {self.holds(column)}; {cure}."

    def read(
        self, sheet: pd.DataFrame, level: float | str | None, **given: Mapping[str, Any] | None
    ) -> None:
        """Check and keep the service level, and the options that are `given` for each input."""
        refuse_unknown("decimal mark", [] if self.decimal is None else [self.decimal], MARKS)
        refuse_unknown("meaning of blanks", [] if self.blanks is None else [self.blanks], BLANKS)
        for option, entries in given.items():
            if entries is not None and not hasattr(entries, "items"):
                cure = "give a dict, with an input's name as each key"
                raise InputError(f"{option} is {entries!r}; {cure}.")
            given[option] = {} if entries is None else dict(entries.items())
        self._read_service_level(sheet, level, given)
        self.columns = _named(self, "columns", given, self.known, decisions=True)
        self.values = _named(self, "inputs", given, self.known, decisions=True)
        self.history = _named(self, "history", given, self.quantities)
        spread = _named(self, "spread", given, self.quantities)
        scale = _named(self, "scale", given, [*self.quantities, *self.pins])
        unit = _named(self, "unit", given, [*self.quantities, *self.pins])
        self.spread = {name: _spread(name, value) for name, value in spread.items()}
        self.scale = {name: _factor(name, value) for name, value in scale.items()}
        self.unit = {name: str(value).lower().removesuffix("s") for name, value in unit.items()}
        refuse_unknown("period", self.unit.values(), IN_A_YEAR)
        for name in self.unit:
            if not self.time_power(name):
                raise InputError(f"{name} has no unit of time; leave out its --unit.")
        for name, value in self.values.items():
            if name in self.vertices or name in self.pins:
                self.typed[name], self.values[name] = str(value), self._value(name, value)
        _refuse_conflicts(self)

    def _read_service_level(
        self, sheet: pd.DataFrame, level: float | str | None, given: Mapping[str, Any]
    ) -> None:
        """Ask for a reorder point if a level is given, or the sheet has levels and lead times."""
        has_demand = "demand" in quantities(self.model)
        told = {key(name) for entries in given.values() for name in entries}
        named = told | set(map(key, sheet.columns)) - set(map(key, self.keep))
        in_sheet = has_demand and {key(LEAD_TIME), key(SERVICE_LEVEL)} <= named
        self.reorders = level is not None or in_sheet or (has_demand and key(SERVICE_LEVEL) in told)
        if level is not None:
            number = _number(SERVICE_LEVEL, level, self.decimal)
            self.service_level = float(checked_service_level(number))
            if not has_demand:
                raise InputError(
                    f"A reorder point needs the input demand, which {self.model.__name__} lacks; "
                    "leave out --service-level."
                )

    def _value(self, name: str, value: Any) -> float:
        number = _number(name, value, self.decimal)
        if is_percentage(value) and self.holds(name):
            raise InputError(f"{name} is set to {value!r}, but {self.percentage_cure(name)}")
        is_bare = not is_percentage(value) and self.input_of(name) not in self.scale
        if is_rate(self.input_of(name)) and is_bare and number > 1:
            raise InputError(f"{name} {bare_rate_cure(self.input_of(name), number)}")
        return number


def is_rate(name: str) -> bool:
    """Say whether an input is a share per unit of time, which people give in per cent."""
    return name.endswith(("holding_rate", "deterioration_rate"))


def bare_rate_cure(name: str, rate: float) -> str:
    """Say what to do about a rate above 1 that has no per cent sign."""
    return (
        f"is {rate:g}, which is {100 * rate:g}%; write it with its per cent sign or, if it means "
        f"{rate:g}%, add --scale {name}=1/100."
    )


def listed(names: Collection[str]) -> list[str]:
    """Return one name, or several, as a list."""
    return [names] if isinstance(names, str) else list(names)


def quoted(header: str) -> str:
    """Spell a header so that a shell takes it as one word."""
    if " " in header and re.fullmatch(r"[\w ()%./-]+", header):
        return f'"{header}"'  # Windows knows no other quotes
    return shlex.quote(header)


def find_column(sheet: pd.DataFrame, header: Any) -> int:
    """Return the position of the one column with this header; case and spaces may differ."""
    names, wanted = [as_text(name).strip() for name in sheet.columns], as_text(header).strip()
    found = [at for at, name in enumerate(names) if name == wanted]
    found = found or [at for at, name in enumerate(names) if key(name) == key(wanted) != ""]
    if not found:
        refuse_unknown("column", [wanted], names)
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are named {wanted!r}; rename all but one.")
    return found[0]


def _named(
    options: Options,
    option: str,
    given: Mapping[str, Any],
    known: Sequence[str],
    decisions: bool = False,
) -> dict[str, Any]:
    """Return an option's entries under the `known` names, or under those of `decisions`."""
    entries, spellings = given[option], {key(name): name for name in known}
    if decisions and not all(key(name) in spellings for name in entries):
        # If the model cannot list its decisions, it will refuse a wrong one as it solves.
        pins = catalogue.decisions(options.model) or list(entries)
        spellings = spellings | {key(name): name for name in pins if key(name) not in spellings}
    found = {}
    for name, value in entries.items():
        if key(name) not in spellings and key(name).startswith(key(LEAD_TIME)):
            raise InputError(f"{name} serves only the reorder point; add --service-level 0.95.")
        name = spellings.get(key(name), name)
        refuse_unknown("input", [name], list(spellings.values()))
        if name in found:
            raise InputError(f"{option} has {name} twice; give each input once.")
        found[name] = value
    return found


def _refuse_conflicts(options: Options) -> None:
    if (options.mean or options.blanks) and not options.history:
        raise InputError(
            "--mean and --blanks serve only a history; add --history demand=FIRST:LAST."
        )
    if options.by and len(options.history) != 1:
        raise InputError("--by needs one history, as in --history demand=COLUMN.")
    for name in options.values.keys() & options.columns.keys():
        raise InputError(f"{name} has both --set and --column; give one of them.")
    for name in options.history:
        spread = () if options.mean else options.spread
        if {*catalogue.triangle(name)} & {*options.values, *options.columns, *spread}:
            raise InputError(
                f"--history gives the low, likely and high {name}; leave out its --set, --column "
                "or --spread."
            )


def _number(name: str, value: object, decimal: str | None) -> float:
    if isinstance(value, str):
        point, comma = parse(value, "."), parse(value, ",")
        # Typed at a prompt, 1.125 has a decimal point; but 1,300 could be either.
        if not decimal and "," in value and has_two_readings(value):
            raise InputError(f"{name} is set to {value!r}; write {point:.12g} or {comma:.12g}.")
        number = comma if math.isnan(point) or (decimal == "," and "," in value) else point
        if not math.isnan(number):
            return number
    elif not (array := as_array(name, value)).ndim:
        return float(array)
    raise InputError(f"{name} is set to {value!r}; give one number.")


def _factor(name: str, value: object) -> float:
    """Read a number such as 12, or a fraction such as 1/365."""
    parts = value.split("/", 1) if isinstance(value, str) else [value]
    top, bottom, *_ = [*(_number(f"The scale of {name}", part, None) for part in parts), 1]
    if min(top, bottom) <= 0:
        raise InputError(
            f"The scale of {name} is {value!r}; give a factor above 0, as 12 or 1/365."
        )
    return top / bottom


def _spread(name: str, value: Any) -> tuple[float, float]:
    """Read a fall and a rise such as -20%,+30%, or one share for both."""
    parts = value.split(",") if isinstance(value, str) else np.ravel(np.array(value, object))
    shares = [parse(p, ".") if isinstance(p, str) else _number(name, p, None) for p in parts]
    if len(shares) == 1:
        shares.insert(0, -shares[0])
    # A bare 30 is more likely a slip than 3000%.
    if len(shares) != 2 or not -1 < shares[0] <= 0 <= shares[1] < 10:
        raise InputError(
            f"The spread of {name} is {value!r}; give a fall of less than 100% and a rise of less "
            f"than 1000%, as in --spread {name}=-20%,+30%."
        )
    return shares[0], shares[1]
