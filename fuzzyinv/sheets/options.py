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

LEAD_TIME = "lead_time"


@dataclass
class Options:
    """The options of `solve_sheet`, checked and under the inputs' own names."""

    model: type[Model]
    decimal: str | None
    service_level: float | None = None
    keep: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)  # for every row
    columns: dict[str, Any] = field(default_factory=dict)
    scale: dict[str, float] = field(default_factory=dict)
    spread: dict[str, tuple[float, float]] = field(default_factory=dict)
    history: dict[str, Any] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        """The numeric inputs: the model's, and the lead time if it is needed."""
        extra = [LEAD_TIME] * (self.service_level is not None)
        return list(dict.fromkeys([*quantities(self.model), *extra]))

    @property
    def vertices(self) -> dict[str, str]:
        """The columns of the numeric inputs, each with its input."""
        return {part: name for name in self.quantities for part in catalogue.triangle(name)}

    @property
    def known(self) -> list[str]:
        """The columns that are read if the sheet has them."""
        return list(dict.fromkeys([*catalogue.columns(self.model), *self.vertices]))

    @property
    def required(self) -> list[str]:
        """The inputs that every item needs."""
        extra = ["demand", LEAD_TIME] * (self.service_level is not None)
        return list(dict.fromkeys([*catalogue.required(self.model), *extra]))

    @property
    def pins(self) -> list[str]:
        """The decisions that are given."""
        return [name for name in (*self.columns, *self.values) if name not in self.known]

    def unit(self, column: str) -> str | None:
        """Return what a column holds, if that is never a percentage."""
        name = self.vertices.get(column, column)
        if name in self.pins:
            return None if name.endswith(("fraction", "share", "rate")) else "a quantity or a time"
        return ({LEAD_TIME: "a time"} | catalogue.units(self.model)).get(name)

    def percentage_cure(self, column: str, header: str | None = None) -> str:
        """Say what to give in place of a percentage."""
        name = self.vertices.get(column, column)
        cure = "give that number"
        if catalogue.substitutes(self.model).get(name):
            how = f", as with --column holding_rate={quoted(header)}" if header else ""
            cure = f"give a share of the unit_cost as holding_rate{how}"
        return f"{name} is {self.unit(column)}; {cure}."


def read_options(
    model: type[Model],
    decimal: str | None,
    service_level: float | str | None,
    keep: Collection[str],
    **given: Mapping[str, Any] | None,
) -> Options:
    """Check the options. Those `given` are `inputs`, `columns`, `scale`, `spread` and `history`."""
    refuse_unknown("decimal mark", [] if decimal is None else [decimal], MARKS)
    options = Options(model, decimal, keep=[keep] if isinstance(keep, str) else list(keep))
    if service_level is not None:
        level = _number("service_level", service_level, decimal)
        options.service_level = float(checked_service_level(level))
        if "demand" not in quantities(model):
            raise InputError(
                f"A reorder point needs the input demand, which {model.__name__} lacks; leave out "
                "--service-level."
            )
    options.columns = _named(options, "columns", given, options.known, decisions=True)
    options.values = _named(options, "inputs", given, options.known, decisions=True)
    options.history = _named(options, "history", given, options.quantities)
    spread = _named(options, "spread", given, options.quantities)
    scale = _named(options, "scale", given, [*options.quantities, *options.pins])
    options.spread = {name: _spread(name, value) for name, value in spread.items()}
    options.scale = {name: _factor(name, value) for name, value in scale.items()}
    for name, value in options.values.items():
        if name in options.vertices or name in options.pins:
            options.values[name] = _number(name, value, decimal)
            if is_percentage(value) and options.unit(name):
                raise InputError(f"{name} is set to {value!r}, but {options.percentage_cure(name)}")
    _refuse_two_sources(options)
    return options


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
    entries = {} if given[option] is None else given[option]
    if not hasattr(entries, "items"):
        raise InputError(f"{option} is {entries!r}; give a dict, with an input's name as each key.")
    spellings = {key(name): name for name in known}
    if decisions and not all(key(name) in spellings for name, _ in entries.items()):
        # If the model cannot list its decisions, it will refuse a wrong one as it solves.
        listed = catalogue.decisions(options.model) or list(entries)
        spellings = spellings | {key(name): name for name in listed if key(name) not in spellings}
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


def _refuse_two_sources(options: Options) -> None:
    for name in options.values.keys() & options.columns.keys():
        raise InputError(f"{name} has both --set and --column; give one of them.")
    for name in options.history:
        if {*catalogue.triangle(name)} & {*options.values, *options.columns, *options.spread}:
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
