"""Read the form's text as a model and a criterion, or say what is wrong with each box."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, fields
from typing import Any, TypeAlias

import numpy as np

import fuzzyinv
from fuzzyinv.checks import InputError, ItemError, refuse_unknown, require
from fuzzyinv.decisions.criteria import SIGNED_DISTANCE, look_up
from fuzzyinv.decisions.fields import about, choices, is_option
from fuzzyinv.decisions.model import Model
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.multi_buyer import MultiBuyer
from fuzzyinv.models.multi_buyer.costs import PER_BUYER
from fuzzyinv.models.multi_buyer.planner import require_shape
from fuzzyinv.reading.numbers import (
    RATES,
    currencies,
    has_two_readings,
    parse,
    read_numbers,
    two_currencies,
)

# The text of each box. An input NAME has the boxes NAME_low, NAME and NAME_high.
Form: TypeAlias = Mapping[str, str]
_ENDS = ("_low", "", "_high")
_AMOUNTS = ("money", "units")  # which are never percentages


class FormError(InputError):
    """What is wrong with a form: `messages` has one for each box at fault, or "" for no box."""

    def __init__(self, messages: dict[str, str]) -> None:
        super().__init__(" ".join(messages.values()))
        self.messages = messages


@dataclass(frozen=True)
class Request:
    """What a form asks for. `inputs` holds those that were filled in."""

    kind: type[Model]
    inputs: dict[str, Any]
    criterion: str
    confidence: float | None


def models() -> dict[str, type[Model]]:
    """Return each of the package's models by its name."""
    # Only classes are looked at, since some functions would load pandas.
    classes = {name: getattr(fuzzyinv, name) for name in fuzzyinv.__all__ if name[0].isupper()}
    return {
        name: kind for name, kind in classes.items() if Model in getattr(kind, "__mro__", ())[1:]
    }


def takes_list(kind: type[Model], name: str) -> bool:
    """Say whether an input has an entry per buyer."""
    return issubclass(kind, MultiBuyer) and name in PER_BUYER


def read(form: Form) -> Request:
    """Return what a form asks for, or raise `FormError` with every box that is at fault."""
    refuse_unknown("model", [form.get("model")], models())
    kind = models()[form["model"]]
    boxes = [entry.name + end for entry in fields(kind) for end in _ENDS]
    refuse_unknown("input", form, ["model", "criterion", "confidence", *boxes])
    numbers, messages = _read_boxes(form, kind)
    inputs: dict[str, Any] = {}
    for entry in fields(kind):
        if any(entry.name + end in messages for end in _ENDS):
            continue
        try:
            if (value := _value(form, numbers, entry)) is not None:
                inputs[entry.name] = value
            if takes_list(kind, entry.name) and {entry.name, "demand"} <= inputs.keys():
                require_shape(entry.name, likely_of(value), (np.size(likely_of(inputs["demand"])),))
        except InputError as error:
            messages |= placed(error, kind)
    messages |= _out_of_domain(kind, inputs, set(map(_field_of, messages)))
    criterion = form.get("criterion", SIGNED_DISTANCE.name)
    try:
        look_up(criterion, numbers.get("confidence"))
    except InputError as error:
        messages |= placed(error, kind)
    if messages:
        raise FormError(messages)
    return Request(kind, inputs, criterion, numbers.get("confidence"))


def _read_boxes(form: Form, kind: type[Model]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the number or the list in each filled box, and the faults of the other filled ones."""
    units = {entry.name: about(entry).unit for entry in fields(kind) if not is_option(entry.type)}
    numbers, messages = {}, {}
    has_commas = any(re.fullmatch(r"\D*(0,\d+|\d*,\d\d?)\D*", text) for text in form.values())
    for box, text in form.items():
        if _field_of(box) not in {*units, "confidence"} or not text.strip():
            continue
        several = takes_list(kind, _field_of(box))
        # A comma divides a list only before a space, so that 1,300 cannot pass for two numbers.
        parts = re.split(r"\s*;\s*|\s*,\s+", text.strip("[] ")) if several else [text]
        # Each box has its own decimal mark, since the example's points may stand beside it.
        column = read_numbers({box: parts}, usual=".", cure="write it with no comma.")[0][box]
        # Beside 0,9 the reading of 1.300 or 1,125 is in doubt, but hardly that of 1,300.
        doubtful = has_commas and not re.search(r",\d00", text)
        if column.faults or np.isnan(column.values).any():
            messages[box] = f"{box} {next(iter(column.faults.values()), 'has an empty entry.')}"
        elif has_two_readings(text) and (doubtful or (several and "," in text)):
            small, large = sorted(parse(text, mark) for mark in ".,")
            cure = f"write {large:g} or {small:.4f}" + several * ", or give a list as 250, 500"
            messages[box] = f"{box} is {text!r}, which has two readings; {cure}."
        elif column.percentages.any() and units.get(_field_of(box), "").startswith(_AMOUNTS):
            messages[box] = f"{box} is {text!r}, but is in {units[_field_of(box)]}; give that."
        elif _field_of(box).endswith(RATES) and (column.values[~column.percentages] > 1).any():
            messages[box] = (
                f"{box} is {text!r}, which is over 100%; write it with its per cent sign."
            )
        else:
            numbers[box] = column.values.tolist() if len(parts) > 1 else column.values.item()
    shown = {sign: box for box in numbers for sign in currencies(form[box])}
    for sign in (mixed := two_currencies(shown)):
        cure = f"the form has both {' and '.join(mixed)}; convert all money to one currency"
        messages[shown[sign]] = f"{shown[sign]} is {form[shown[sign]]!r}, but {cure}."
    return numbers, messages


def _out_of_domain(kind: type[Model], inputs: dict[str, Any], bad: set[str]) -> dict[str, str]:
    """Return what the model says against its inputs.

    It stops at its first fault, so it is asked again with a stand-in for each `bad` input.
    """
    messages: dict[str, str] = {}
    while True:
        try:
            kind(**inputs | {entry.name: 1.0 for entry in fields(kind) if entry.name in bad})
        except InputError as error:
            [(box, message)] = placed(error, kind).items()
            if bad & {*map(_field_of, re.findall(r"\w+", message))} or not box:
                return messages  # the fault may be a stand-in's
            messages[box] = message
            bad = bad | {_field_of(box)}
        else:
            return messages


def placed(error: InputError, kind: type[Model] | None) -> dict[str, str]:
    """Return an error's message by its box, which is the first that it names."""
    if isinstance(error, FormError):
        return error.messages
    names = {"criterion", "confidence", *(entry.name for entry in (fields(kind) if kind else ()))}
    box = next((word for word in re.findall(r"\w+", str(error)) if _field_of(word) in names), "")
    end = re.search("can be as (low|high) as", str(error))
    return {f"{box}_{end[1]}" if box and end else box: wording(error)}


def by_labels(message: str, kind: type[Model] | None) -> str:
    """Call each box in a message what the form calls it.

    >>> by_labels("order_cost_low is 'x'.", fuzzyinv.EOQ)
    "Order cost (low) is 'x'."
    """
    for entry in fields(kind) if kind else ():
        label = entry.name.replace("_", " ")
        message = re.sub(rf"\b{entry.name}_(low|high)\b", rf"{label} (\1)", message)
        message = re.sub(rf"\b{entry.name}\b", label, message)
    return message[:1].upper() + message[1:]


def _field_of(box: str) -> str:
    return box.removesuffix("_low").removesuffix("_high")


def wording(error: InputError) -> str:
    """Return an error's message. In a form a list runs over buyers, who are counted from 1."""
    if isinstance(error, ItemError) and error.failed.ndim == 1:
        first = int(error.failed.argmax())
        return f"{error.name} (buyer {first + 1}) {error.problem(first)}"
    return str(error)


def _value(form: Form, numbers: dict[str, Any], entry: Field[Any]) -> Any:
    """Return an input as a setting, numbers or a triangle; None if it is left to its default."""
    name = entry.name
    if is_option(entry.type) and (text := form.get(name, "").strip()):
        return _setting(entry, text)
    vertices = low, likely, high = [numbers.get(name + end) for end in _ENDS]
    is_required = entry.default is entry.default_factory is MISSING
    if likely is None and (is_required or vertices != [None] * 3):
        raise InputError(f"{name} has no likely value; give a number.")
    if likely is None or low is high is None:
        return likely
    if low is None or high is None:
        blank = name + ("_low" if low is None else "_high")
        raise InputError(f"{blank} is blank; give both ends, or neither.")
    if len({len(vertex) for vertex in vertices if isinstance(vertex, list)}) > 1:
        raise InputError(f"{name} has lists of unequal length; give each an entry per buyer.")
    a, b, c = np.broadcast_arrays(*map(np.asarray, vertices))
    cure = "is {} / {} / {}; give it in the order low ≤ likely ≤ high."
    require((a <= b) & (b <= c), name, cure, a, b, c)
    return Triangular(a, b, c)


def options(entry: Field[Any]) -> dict[str, Any]:
    """Return the values that a setting may take, by their text; none if any text will do."""
    values = (False, True) if entry.type in (bool, "bool") else choices(entry)
    return {str(value): value for value in values}


def _setting(entry: Field[Any], text: str) -> Any:
    if allowed := options(entry):
        refuse_unknown(entry.name, [text], allowed)
    return allowed.get(text, text)


def likely_of(value: Any) -> Any:
    """Return what stood in an input's middle box."""
    return value.mode if isinstance(value, Triangular) else value


def written(value: Any) -> str:
    """Return a number or a list as it would be typed, with every digit that it has.

    >>> written(5000.0), written([0.2, 1e-7])
    ('5000', '0.2, 1e-07')
    """
    return ", ".join(repr(float(number)).removesuffix(".0") for number in np.ravel(value))
