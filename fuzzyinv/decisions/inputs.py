"""A model's inputs as arrays and cuts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.fields import quantities
from fuzzyinv.fuzzy import defuzzifiers
from fuzzyinv.fuzzy.cuts import Cuts, Operand, merged_levels, support
from fuzzyinv.fuzzy.number import FuzzyNumber, as_operand

# One crisp value, or array of values, for each input of a model, as attributes.
Inputs: TypeAlias = SimpleNamespace
Policy: TypeAlias = dict[str, Array]


@dataclass(frozen=True, eq=False)
class InputSet:
    """The numeric `inputs` that were given, and the `settings`: every other field, as it is."""

    inputs: Mapping[str, Operand]
    settings: Mapping[str, Any]

    @cached_property
    def fuzzy(self) -> dict[str, Cuts]:
        """The inputs that are fuzzy."""
        return {name: value for name, value in self.inputs.items() if isinstance(value, Cuts)}

    @cached_property
    def levels(self) -> Array:
        """The levels at which a fuzzy input has a vertex."""
        return merged_levels(list(self.fuzzy.values()))

    @cached_property
    def modes(self) -> dict[str, Array]:
        """Every numeric input at its most likely value."""
        return {
            name: defuzzifiers.mode(value) if isinstance(value, Cuts) else value
            for name, value in self.inputs.items()
        }

    def at(self, values: Mapping[str, Array]) -> Inputs:
        """Return the model's fields, with `values` in place of those that they name."""
        return SimpleNamespace(**{**self.settings, **self.inputs, **values})

    def likely(self) -> Inputs:
        """Return the model's fields, with every input at its most likely value."""
        return self.at(self.modes)

    def extremes(self) -> tuple[Inputs, Inputs]:
        """Return the inputs at their lowest and at their highest possible values."""
        lowest = {name: support(cuts)[0] for name, cuts in self.fuzzy.items()}
        highest = {name: support(cuts)[1] for name, cuts in self.fuzzy.items()}
        return self.at(lowest), self.at(highest)

    def varies(self, *names: str) -> Any:
        """Say for which items any of the named inputs has more than one possible value."""
        varying: Any = np.False_
        for name in self.fuzzy.keys() & names:
            low, high = support(self.fuzzy[name])
            varying = varying | (low < high)
        return varying


def inputs_of(model: Any) -> InputSet:
    """Return the inputs of a model, which checked them when it was made."""
    numeric: dict[str, Operand] = {}
    kind: type = type(model)
    for name in quantities(kind):
        value = getattr(model, name)
        if isinstance(value, FuzzyNumber):
            numeric[name] = as_operand(name, value)
        elif value is not None:
            numeric[name] = np.asarray(value, dtype=float)
    settings = {name: value for name, value in vars(model).items() if name not in numeric}
    settings.pop("_labels", None)
    return InputSet(numeric, settings)
