"""The models by their names on the command line, and the columns that each one reads."""

import contextlib
import re
from dataclasses import MISSING, fields
from functools import cache
from types import SimpleNamespace

import numpy as np

import fuzzyinv
from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.decisions.fields import about, is_option, quantities
from fuzzyinv.decisions.model import Model
from fuzzyinv.models.eoq import EOQ, HOLDING_FACTORS, takes_holding_factors
from fuzzyinv.models.multi_buyer.costs import PER_BUYER

MODELS = {
    "eoq": "EOQ",
    "two-echelon": "TwoEchelon",
    "vendor-buyer": "VendorBuyer",
    "multi-buyer": "MultiBuyer",
    "three-echelon": "ThreeEchelon",
    "two-warehouse": "TwoWarehouse",
}
HOLDING_COST = "holding_cost"


def find_model(model: str | type[Model]) -> type[Model]:
    """Return the class with this name, or the class itself."""
    if isinstance(model, type) and issubclass(model, Model):
        return model
    refuse_unknown("model", [model], MODELS)
    found: type[Model] = getattr(fuzzyinv, MODELS[str(model)])
    return found


def triangle(name: str) -> tuple[str, str, str]:
    """Return the columns of an input's low, likely and high values."""
    return f"{name}_low", name, f"{name}_high"


def required(model: type[Model]) -> list[str]:
    """Return the inputs that an item needs, unless it has the `factors` of one."""
    names = [f.name for f in fields(model) if f.default is f.default_factory is MISSING]
    return names + [HOLDING_COST] * issubclass(model, EOQ)


def factors(model: type[Model]) -> tuple[str, ...]:
    """Return the inputs that an item may have in place of its holding cost."""
    return HOLDING_FACTORS if issubclass(model, EOQ) and takes_holding_factors(model) else ()


def columns(model: type[Model]) -> list[str]:
    """Return every column that the model reads."""
    settings = [field.name for field in fields(model) if is_option(field.type)]
    return [column for name in quantities(model) for column in triangle(name)] + settings


def chain_inputs(model: type[Model]) -> tuple[str, ...]:
    """Return the inputs and decisions that all rows share, if they are the buyers of a chain."""
    if not issubclass(model, find_model("multi-buyer")):
        return ()
    return (*(name for name in quantities(model) if name not in PER_BUYER), "cycle_time")


@cache
def rates() -> set[str]:
    """Return the inputs that are per unit of time. A user's model may use the same names."""
    entries = [field for name in MODELS for field in fields(find_model(name))]
    return {f.name for f in entries if re.search("per (year|unit of time)", about(f).unit)}


def decisions(model: type[Model]) -> list[str]:
    """Return every decision that the model can have; none if it cannot say without real inputs."""
    inputs = {field.name: field.default for field in fields(model)}
    inputs |= dict.fromkeys(quantities(model), np.ones(1))
    # These inputs may lie outside the model's domain, so they bypass its checks.
    unchecked = object.__new__(model)
    vars(unchecked).update(inputs)
    with np.errstate(all="ignore"), contextlib.suppress(InputError):
        return list(unchecked.decisions(SimpleNamespace(**inputs)))
    return []
