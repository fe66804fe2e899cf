"""What a model's fields say of its inputs: which are settings, and each one's symbol and unit."""

import copy
import inspect
import re
import textwrap
from collections.abc import Hashable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

import numpy as np

from fuzzyinv.checks import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class About:
    """An input's symbol and unit, what it is where its name leaves that open, and any remark."""

    symbol: str = ""
    unit: str = ""
    meaning: str = ""
    remark: str = ""

    def summary(self) -> str:
        """Return all but the remark, as in "K, money per order"."""
        both = self.meaning and self.unit
        words = f"{self.meaning} ({self.unit})" if both else self.meaning or self.unit
        return f"{self.symbol}, {words}" if self.symbol else words[:1].upper() + words[1:]


def described(
    symbol: str, unit: str, meaning: str = "", *, remark: str = "", default: Any = MISSING
) -> Any:
    """Declare an input, as in ``demand: Value = described("D", "units per year")``."""
    return field(default=default, metadata={About: About(symbol, unit, meaning, remark)})


def about(entry: Field[Any]) -> About:
    """Return what a field says of its input. A plain field says nothing."""
    found: About = entry.metadata.get(About, About())
    return found


def choices(entry: Field[Any]) -> tuple[Any, ...]:
    """Return the values that a setting may take, if its annotation lists them."""
    return get_args(entry.type) if get_origin(entry.type) is Literal else ()


def is_option(annotation: object) -> bool:
    """Say whether a field with this annotation is a setting rather than a quantity."""
    # Annotations may be text, so all are read as text: str, bool or Literal, optional or not.
    return bool(re.match(r"(<class '|typing\.|Optional\[)*(str|bool|Literal)\b", str(annotation)))


def may_be_fuzzy(entry: Field[Any]) -> bool:
    """Say whether a field's annotation allows a fuzzy number."""
    return bool(re.search(r"\b(FuzzyNumber|Value)\b", str(entry.type)))


@cache
def quantities(kind: type[Any]) -> tuple[str, ...]:
    """Return the names of a dataclass's numeric fields, optional ones included."""
    return tuple(entry.name for entry in fields(kind) if not is_option(entry.type))


def inputs_table(model: Any, symbols: Mapping[str, str]) -> "pd.DataFrame":
    """Return the table of `Model.to_frame`. An input with an entry per item is a tuple."""
    import pandas as pd

    if not isinstance(symbols, Mapping):
        raise InputError(f'symbols is {symbols!r}; give a dict, such as {{"demand": "$D$"}}.')
    rows = []
    for entry in fields(model):
        if (value := getattr(model, entry.name)) is not None:
            if shape := getattr(value, "shape", ()):
                value = tuple(value[item] for item in np.ndindex(shape))
            symbol = symbols.get(entry.name, about(entry).symbol)
            rows.append((entry.name, symbol, value, about(entry).unit))
    table = pd.DataFrame(rows, columns=["input", "symbol", "value", "unit"], dtype=object)
    table.attrs["formats"] = {"symbol": "symbol", "value": "exact"}
    return table.drop(columns=[name for name in ("symbol", "unit") if not table[name].any()])


def depth(kind: type, name: str) -> int:
    """Return the place, in a class's order of lookup, of the first class to define a name."""
    defines = (name in vars(base) or name in inspect.get_annotations(base) for base in kind.__mro__)
    return list(defines).index(True)


def declare_defaults(kind: type[Any]) -> None:
    """Declare anew each inherited field to which a class, or one of its bases, gives a new value.

    A dataclass overlooks a value that has no annotation, or that comes from a mixin.
    """
    own = dict(inspect.get_annotations(kind))
    bases = filter(is_dataclass, reversed(kind.__mro__[1:]))
    inherited = {entry.name: entry for base in bases for entry in fields(base)}
    for name, entry in inherited.items():
        source = kind.__mro__[depth(kind, name)]
        declared = vars(source).get("__dataclass_fields__", {}).get(name)
        if name in own or declared is entry:
            continue
        value = declared or vars(source).get(name, entry)
        if hasattr(value, "__get__"):
            raise InputError(
                f"{source.__name__}.{name} is a method or a property, but {name} is an input; "
                "give it a value, or the method another name."
            )
        if not isinstance(value, Field):
            value = _defaulting(value, entry.metadata)
        setattr(kind, name, copy.copy(value))
        own[name] = declared.type if declared else entry.type
        kind.__annotations__ = own
    for name in own.keys() & vars(kind).keys():
        if "ClassVar" not in str(own[name]) and not isinstance(value := vars(kind)[name], Hashable):
            setattr(kind, name, _defaulting(value, {}))


def _defaulting(value: Any, metadata: Any) -> Any:
    """Return a field with this default. A dataclass takes an array only from a factory."""
    if isinstance(value, Hashable):
        return field(default=value, metadata=metadata)
    return field(default_factory=lambda: value, metadata=metadata)


def document(kind: type[Any]) -> None:
    """List the inputs in a dataclass's docstring, if it describes any of its own."""
    own = inspect.get_annotations(kind)
    if not any(entry.name in own and About in entry.metadata for entry in fields(kind)):
        return
    section = "\n".join(["Parameters", "----------", *map(_documented, fields(kind))])
    # The inputs come before the other sections, and replace those of an inherited docstring.
    opening, *rest = re.split(r"\n\n(?=\w+\n-{3,}\n)", inspect.getdoc(kind) or "")
    rest = [other for other in rest if not other.startswith("Parameters\n")]
    kind.__doc__ = "\n\n".join([opening, section, *rest])


def _documented(entry: Field[Any]) -> str:
    if options := choices(entry):
        kind = "{" + ", ".join(f'"{option}"' for option in options) + "}"
    else:
        kind = "Value" if may_be_fuzzy(entry) else "float or array_like"
    if entry.default is None:
        kind += ", optional"
    elif entry.default is not MISSING:
        kind += f", default {entry.default!r}".replace("'", '"')
    text = f"{about(entry).summary()}. {about(entry).remark}"
    return f"{entry.name} : {kind}\n" + textwrap.indent(textwrap.fill(text, 92), "    ")
