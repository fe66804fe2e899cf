"""What a planner says about a sheet: where its inputs are, and how to read them."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from fuzzyinv.checks import InputError, as_array, refuse_unknown
from fuzzyinv.decisions.criteria import look_up
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.decisions.model import Model
from fuzzyinv.models.reorder import checked_service_level
from fuzzyinv.reading.headers import key
from fuzzyinv.reading.numbers import MARKS, parse, read_numbers
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.periods import IN_A_YEAR
from fuzzyinv.sheets.record import DEFAULTS

LEAD_TIME, SERVICE_LEVEL = "lead_time", "service_level"
BLANKS = ("zero", "skip")


class Options:
    """The options of `solve_sheet`, checked and under the inputs' own names."""

    def __init__(self, model: type[Model], headers: Collection[Any], given: dict[str, Any]) -> None:
        self.typed_criterion, self.confidence = given["criterion"], given["confidence"]
        self.criterion = DEFAULTS["criterion"] if given["criterion"] is None else given["criterion"]
        look_up(self.criterion, self.confidence)  # a wrong one is refused before the sheet is read
        self.model, self.factors = model, catalogue.factors(model)
        self.decimal, self.blanks, self.mean = given["decimal"], given["blanks"], given["mean"]
        self.keep, self.by = _listed(given["keep"]), _listed(given["by"])
        refuse_unknown("decimal mark", {self.decimal} - {None}, MARKS)
        refuse_unknown("meaning of blanks", {self.blanks} - {None}, BLANKS)
        for option in ("columns", "inputs", "history", "spread", "scale", "unit"):
            if given[option] is not None and not hasattr(given[option], "items"):
                cure = "give a dict, with an input's name as each key"
                raise InputError(f"{option} is {given[option]!r}; {cure}.")
            given[option] = {} if given[option] is None else dict(given[option].items())

        # A reorder point is wanted if a level is given, or the sheet has levels and lead times.
        level, has_demand = given[SERVICE_LEVEL], "demand" in quantities(model)
        told = set(map(key, [*given["columns"], *given["inputs"]]))
        named = told | set(map(key, headers)) - set(map(key, self.keep))
        has_both = all(
            any(re.search(k, each) for each in named) for k in ("servicelevel", "lead|^lt")
        )
        has_levels = has_both or key(SERVICE_LEVEL) in told
        self.reorders = level is not None or (has_demand and has_levels)
        self.service_level = math.nan  # for the rows that have none
        if level is not None:
            number = _number(SERVICE_LEVEL, level, self.decimal)
            self.service_level = float(checked_service_level(number))
        if self.reorders and not has_demand:
            raise InputError(
                f"A reorder point needs the input demand, which {model.__name__} lacks; leave out "
                "--service-level."
            )

        self.quantities = [*quantities(model), *[LEAD_TIME] * self.reorders]
        self.required = [*catalogue.required(model), *["demand", LEAD_TIME] * self.reorders]
        #: The columns of the numeric inputs, each with its input.
        self.vertices = {part: k for k in self.quantities for part in catalogue.triangle(k)}
        self.vertices |= {SERVICE_LEVEL: SERVICE_LEVEL} if self.reorders else {}
        #: The columns that are read if the sheet has them.
        self.known = list(dict.fromkeys([*catalogue.columns(model), *self.vertices]))
        self._read_entries(given)
        self._refuse_conflicts()

    def _read_entries(self, given: Mapping[str, Mapping[str, Any]]) -> None:
        """Keep the options that have an entry for each input."""
        names = [*given["columns"], *given["inputs"]]
        strangers = [name for name in names if key(name) not in map(key, self.known)]
        # If the model cannot list its decisions, it will refuse a wrong one as it solves.
        decisions = strangers and (catalogue.decisions(self.model) or strangers)
        self.columns = _named(given["columns"], [*decisions, *self.known])
        self.typed = _named(given["inputs"], [*decisions, *self.known])
        #: The decisions that are given.
        self.pins = [name for name in (*self.columns, *self.typed) if name not in self.known]
        #: What is set for every row.
        self.values: dict[str, Any] = {
            k: _number(k, value, self.decimal) if k in (*self.vertices, *self.pins) else value
            for k, value in self.typed.items()
        }
        self.history = _named(given["history"], self.quantities)
        spread = _named(given["spread"], self.quantities)
        scale = _named(given["scale"], [*self.vertices.values(), *self.pins])
        unit = _named(given["unit"], [*self.quantities, *self.pins])
        self.spread = {name: _spread(name, value) for name, value in spread.items()}
        self.scale = {name: _factor(name, value) for name, value in scale.items()}
        #: Each unit as it was typed, its period, and any count of that, as in "6 months".
        self.typed_units, self.unit, self.spans = unit, {}, {}
        for name, value in unit.items():
            period = str(value).lstrip("0123456789./ ")
            self.unit[name] = period.lower().removesuffix("s")
            if count := str(value).removesuffix(period).strip():
                self.spans[name] = _factor(name, count)
        refuse_unknown("period", self.unit.values(), IN_A_YEAR)

    def _refuse_conflicts(self) -> None:
        if (self.mean or self.blanks) and not self.history:
            raise InputError("--mean and --blanks need a history; add --history demand=Jan:Dec.")
        if self.by and len(self.history) != 1:
            raise InputError("--by needs one history, as in --history demand=COLUMN.")
        for name in self.unit:
            if not self.time_power(name):
                raise InputError(f"{name} has no unit of time; leave out its --unit.")
        for name in self.values.keys() & self.columns.keys():
            raise InputError(f"{name} has both --set and --column; give one of them.")
        for name in self.history:
            spread = () if self.mean else self.spread
            if {*catalogue.triangle(name)} & {*self.values, *self.columns, *spread}:
                raise InputError(
                    f"--history gives the low, likely and high {name}; leave out its --set, "
                    "--column or --spread."
                )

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
        if name in self.spans:
            return f"by the span of {self.typed_units[name]}"
        return f"in {period}s" if self.time_power(name) > 0 else f"per {period}"


def _listed(names: Collection[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _named(entries: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Return an option's entries under the `known` names; case and spaces may differ."""
    spellings, found = {key(name): name for name in known}, {}
    for name, value in entries.items():
        if key(name) not in spellings and key(name).startswith(key(LEAD_TIME)):
            raise InputError(f"{name} serves only the reorder point; add --service-level 0.95.")
        name = spellings.get(key(name), name)
        refuse_unknown("input", [name], list(spellings.values()))
        if name in found:
            raise InputError(f"An option has {name} twice; give each input once.")
        found[name] = value
    return found


def _number(name: str, value: object, decimal: str | None) -> float:
    if isinstance(value, str):
        # Typed at a prompt, 1.125 has a decimal point, unless the sheet has decimal commas.
        mark = decimal if "," in value else None if decimal == "," else "."
        cure = f"write one of those{', with any decimals after a comma' * (decimal == ',')}."
        read = read_numbers({name: [value]}, mark, cure=cure)[0][name]
        if value.strip():
            for fault in read.faults.values():
                raise InputError(f"{name} {fault}")
            return float(read.values.item())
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
