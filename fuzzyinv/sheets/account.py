"""How a plan was made: what a result records, and what solving it again must repeat."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import fuzzyinv
from fuzzyinv.checks import InputError
from fuzzyinv.decisions.criteria import checked_confidence
from fuzzyinv.reading.headers import key
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.items import Items, quoted
from fuzzyinv.sheets.options import Options
from fuzzyinv.sheets.record import Record


def of(items: Items) -> dict[str, str]:
    """Return the model, the options, and what was `read` from where."""
    options, kind = items.options, items.options.model.__name__
    runs, level = items.periods.items(), options.service_level
    entries: dict[str, Mapping[str, Any]] = {
        "set": options.values | items.settings,
        "column": options.columns,
        "unit": options.unit,
        "scale": {name: f"{factor:.12g}" for name, factor in options.scale.items()},
        "spread": {k: ",".join(f"{100 * s:+g}%" for s in v) for k, v in options.spread.items()},
        "history": {name: f"{items.header(run[0])}:{items.header(run[-1])}" for name, run in runs},
    }
    about = {
        "model": next((name for name, each in catalogue.MODELS.items() if each == kind), kind),
        "criterion": options.criterion,
        "confidence": options.criterion == "credibility" and checked_confidence(options.confidence),
        "service level": options.reorders and (level if level > 0 else "each row's own"),
        **{k: "; ".join(f"{name}={v}" for name, v in each.items()) for k, each in entries.items()},
        "keep": "; ".join(name for name in options.known if key(name) in map(key, options.keep)),
        "blanks": options.blanks,
        "mean": options.mean and "yes",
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


def refuse_forgotten_options(sheet: pd.DataFrame, options: Options) -> None:
    """Refuse to solve a result again without the options that gave its inputs their meaning."""
    about, headers = Record.of(sheet).about, set(map(key, sheet.columns))
    supplied = {*options.values, *options.columns, *options.history}
    supplied |= {name for name in options.known if key(name) in headers - {*map(key, options.keep)}}
    converted = {*options.scale, *options.unit}
    now = dict.fromkeys(("set", "column", "history"), supplied)
    now |= {"scale": converted, "unit": converted, "spread": {*options.spread, *options.history}}
    recorded = [(kind, entry) for kind in now for entry in about.get(kind, "").split("; ")]
    forgotten = []
    for kind, entry in recorded:
        name, _, value = entry.partition("=")
        if name in options.known and name not in now[kind]:
            forgotten.append(f"--{kind} {name}={quoted(value)}")
    kept = [name for name in about.get("keep", "").split("; ") if key(name) in headers]
    forgotten += [
        f"--keep {name}" for name in kept if name in supplied - {*options.columns, *options.values}
    ]
    if about.get("mean") and not options.mean:
        forgotten.append("--mean")
    if forgotten:
        raise InputError(
            f"The sheet is a result that was made with {' '.join(forgotten)}; give that again. To "
            "do without it, solve the first sheet, or delete the worksheet About."
        )
