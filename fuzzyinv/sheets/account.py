"""How a plan was made: what a result records, and what solving it again must repeat."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import fuzzyinv
from fuzzyinv.checks import InputError
from fuzzyinv.decisions.criteria import checked_confidence
from fuzzyinv.reading.headers import key
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.items import Items, quoted
from fuzzyinv.sheets.options import Options
from fuzzyinv.sheets.record import OPTIONS, OPTIONS_COLUMN

_OWN_LEVELS = "each row's own"


def given(options: Options) -> dict[str, str]:
    """Return the options that were given, of those that decide the plan."""
    entries: dict[str, Mapping[str, Any]] = {
        "set": options.typed,
        "column": options.columns,
        "unit": options.typed_units,
        "scale": {name: f"{factor:.12g}" for name, factor in options.scale.items()},
        "spread": {k: ",".join(f"{100 * s:+g}%" for s in v) for k, v in options.spread.items()},
        "history": options.history,
    }
    level = options.service_level
    about = {
        "criterion": options.typed_criterion,
        "confidence": options.confidence,
        **{k: "; ".join(f"{name}={v}" for name, v in each.items()) for k, each in entries.items()},
        "keep": "; ".join(map(str, options.keep)),
        "blanks": options.blanks,
        "mean": options.mean and "yes",
        "service level": options.reorders and (level if level > 0 else _OWN_LEVELS),
    }
    return {name: str(value) for name, value in about.items() if value}


def of(items: Items, said: dict[str, str]) -> dict[str, str]:
    """Return the model, the options that were `said`, and what was read from where."""
    options, kind = items.options, items.options.model.__name__
    runs = items.periods.items()
    about = {
        "model": next((name for name, each in catalogue.MODELS.items() if each == kind), kind),
        "criterion": options.criterion,
        "confidence": options.criterion == "credibility" and checked_confidence(options.confidence),
        **said,
        "history": "; ".join(f"{k}={items.header(r[0])}:{items.header(r[-1])}" for k, r in runs),
        "read": _sources(items),
        "version": fuzzyinv.__version__,
    }
    return {name: str(value) for name, value in about.items() if value}


def _sources(items: Items) -> str:
    """Say in a line which column gave which input, and in which unit."""
    options, parts = items.options, []
    sources = {
        name: "" if items.header(at) == name else f" from {items.header(at)!r}"
        for name, at in items.columns.items()
        if name in items.settings or not np.isnan(items.given(name)).all()
    }
    for name, run in items.periods.items():
        sources[name] = f" from {items.header(run[0])!r} to {items.header(run[-1])!r}"
    sources |= {name: f" set to {value}" for name, value in options.typed.items()}
    for column, source in sources.items():
        name = options.input_of(column)
        if name in items.units:
            source += f", {options.measured(name, items.units[name])}"
        elif items.period and options.time_power(name) and name not in options.scale:
            source += f", taken as {options.measured(name, items.period)}"
        if (factor := items.factors.get(name, 1)) != 1:
            source += f", times {factor:.6g}" if factor > 1 else f", divided by {1 / factor:.6g}"
        parts.append(column + source)
    time = f"Time is in {items.period}s" if items.period else "All are taken in one unit of time"
    return f"{'; '.join(parts)}. {time}."


def refuse_forgotten(before: Mapping[str, str], now: Mapping[str, str]) -> None:
    """Refuse to solve a result again without one of its options. Their values may change."""
    repeated = _spelled(now)
    if now.get("criterion", "credibility") != "credibility":  # no other takes a confidence
        repeated["confidence", ""] = ""
    if forgotten := [text for option, text in _spelled(before).items() if option not in repeated]:
        raise InputError(
            f"The sheet is a result that was made with {' '.join(forgotten)}; give that again, "
            "with the values that now hold. To do without it, as after you have put it into the "
            "sheet, solve the first sheet, or delete the worksheet About or the column "
            f"{OPTIONS_COLUMN}; in Python, clear the table's attrs."
        )


def _spelled(about: Mapping[str, str]) -> dict[tuple[str, str], str]:
    """Return a record's options as they are typed, by their kind and the input that they name."""
    found = {}
    for kind in OPTIONS:
        flag = "--" + kind.replace(" ", "-")
        for entry in filter(None, about.get(kind, "").split("; ")):
            name, equals, value = entry.partition("=")
            if equals and kind not in ("keep", "criterion"):
                found[kind, name] = f"{flag} {name}={quoted(value)}"
            elif entry != _OWN_LEVELS:
                text = flag if kind == "mean" else f"{flag} {quoted(entry)}"
                found[kind, key(entry) * (kind == "keep")] = text
    return found
