"""Bring the inputs to one unit of time, or refuse where a unit matters and is not known.

An input's unit comes from ``--unit``, its header, or the headers of its history. One that has
none is taken as it stands only if nothing in the sheet speaks against that.
"""

import itertools
import math

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.sheets import periods, wording
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.options import LEAD_TIME
from fuzzyinv.sheets.periods import IN_A_YEAR, UNCLEAR

_POWERS_OF_TEN = (1, 0.01, 1e3, 1e-3, 1e6)  # per cent, cents and thousands, which change no time
# The fewest of a period that a working calendar counts in a longer one.
_WORKING = {
    ("day", "week"): 5,
    ("day", "month"): 20,
    ("day", "year"): 240,
    ("week", "month"): 4,
    ("week", "year"): 48,
}


def convert(items: Items, remarks: list[str]) -> None:
    """Scale the inputs, convert them to the plan's unit of time, and record both."""
    options = items.options
    given = [name for name, values in items.numbers.items() if not np.isnan(values).all()]
    timed = [name for name in given if options.time_power(name)]
    stated = {name: unit for name in timed if (unit := _stated(items, name, remarks))}
    items.units = {name: unit for name, unit in stated.items() if unit != UNCLEAR}
    scaled = {name: _after_scale(items, name) for name in items.units}

    # The rates set the plan's unit. If they differ, it is the year.
    rates = {unit for name, unit in scaled.items() if options.time_power(name) < 0}
    known = rates or set(scaled.values())
    items.period = next(iter(known)) if len(known) == 1 else "year" if known else None
    unknown = [name for name in timed if name not in scaled]
    unconverted = [name for name in unknown if _keeps_time(options.scale.get(name, 1))]
    doubtful = [name for name in unconverted if name in stated]
    said = [t.strip() for t in remarks if periods.all_in(t) - {"year"} or periods.foreign_in(t)]
    if known - {"year"}:
        doubtful = unknown
    elif said:
        doubtful = unconverted
    elif LEAD_TIME in unconverted:
        # A share of a year is plain enough, but 7 may be days or weeks.
        doubtful += [LEAD_TIME] * bool((items.numbers[LEAD_TIME][items.good()] >= 1).any())
    if doubtful:
        raise InputError(_ask_for_units(items, unknown, said, remarks))

    items.factors = dict(options.scale)
    for name, unit in scaled.items():
        power = options.time_power(name)
        # By way of demand's unit, since 14 days are 2 weeks' demand though 52 weeks are no year.
        between = scaled.get("demand", unit) if power > 0 else unit
        change = _factor(unit, between, power) * _factor(between, items.period or unit, power)
        items.factors[name] = (
            options.scale.get(name, 1) * change * options.spans.get(name, 1) ** power
        )
    for column, values in items.numbers.items():
        with np.errstate(over="ignore"):  # the model refuses what overflows
            items.numbers[column] = values * items.factors.get(options.input_of(column), 1)


def _keeps_time(scale: float) -> bool:
    """Say whether a scale is a power of ten, such as 1, and so converts no unit of time."""
    return math.isclose(scale, 10 ** round(math.log10(scale)))


def _factor(old: str, new: str, power: int) -> float:
    """Return what converts a duration (power 1) or a rate (power -1) to a new unit."""
    count = {"day": 7, "week": 1} if {old, new} == {"day", "week"} else IN_A_YEAR
    return float((count[new] / count[old]) ** power)


def _stated(items: Items, name: str, remarks: list[str]) -> str | None:
    """Return the unit that an input's option or headers state."""
    headers, unit = items.headers_of(name), items.options.unit.get(name)
    named, spans = set(filter(None, map(periods.named_in, headers))), _spans(items, name, remarks)
    if run := items.periods.get(name):
        labels = [items.header(at) for at in run]
        named.add(periods.of_history(labels, unit))
        # Months may hold "weekly sales", but "last 52 weeks" and "annual" tell only how many.
        for text in _concerning(items, name, [labels[0], *remarks]):
            named |= periods.all_in(periods.COUNTED.sub(" ", text)) - {"year"}
        named = named if len(named) == 1 else {UNCLEAR}  # "Annual demand", in a row for each month
    elif not named and (spans or any(wording.unknown_words(name, header) for header in headers)):
        named = {UNCLEAR}
    # "Sales last 6 months" are not monthly, so there the unit must have its count.
    if unit and (name in items.options.spans or not spans):
        named = named - {UNCLEAR} | {unit}
    if len(clear := sorted(named - {UNCLEAR})) > 1:
        raise InputError(
            f"By its headers and options, {name} is measured by both the {clear[0]} and the "
            f"{clear[1]}; correct the one that is wrong."
        )
    return UNCLEAR if UNCLEAR in named else next(iter(named), None)


def _spans(items: Items, name: str, remarks: list[str]) -> list[str]:
    """Return an input's headers that speak of a span of time or, for a bare demand, the titles."""
    headers = items.headers_of(name)
    if name != "demand" or name in items.periods or any(map(periods.named_in, headers)):
        return list(filter(periods.is_counted, headers))
    titles = _concerning(items, name, remarks)
    whole = " ".join(titles)  # "From" and "To" may have a row each
    return [text.strip() for text in (*titles, whole) if periods.tells_span(text)]


def _concerning(items: Items, name: str, texts: list[str]) -> list[str]:
    """Return the texts that may be about an input."""
    names = [*items.options.quantities, LEAD_TIME]
    return [text for text in texts if name in wording.concerned(text, names)]


def _after_scale(items: Items, name: str) -> str:
    """Return the unit to which an input's scale converts it."""
    unit, scale = items.units[name], items.options.scale.get(name, 1)
    if _keeps_time(scale):
        return unit
    for ten, new in itertools.product(_POWERS_OF_TEN, IN_A_YEAR):
        short, long = sorted((unit, new), key=list(IN_A_YEAR).index)
        # How many of the shorter period the scale counts in the longer one.
        count = (scale / ten) ** (items.options.time_power(name) * (1 if new == short else -1))
        exact = _factor(long, short, 1)
        fewest = _WORKING.get((short, long), 0.98 * exact) if ten == 1 else 0.98 * exact
        if new != unit and fewest - 1e-6 <= count <= 1.02 * exact:
            return new
    raise InputError(
        f"{name} is {items.options.measured(name, unit)}, which --scale {name}={scale:.6g} "
        "converts to no other period. Leave the scale out: units of time are converted without it."
    )


def _ask_for_units(items: Items, unknown: list[str], said: list[str], remarks: list[str]) -> str:
    known = [f"{k} is {items.options.measured(k, unit)}" for k, unit in items.units.items()]
    counted = {name: spans[0] for name in unknown if (spans := _spans(items, name, remarks))}
    known += [f"it says {text[:80]!r}" for text in [*counted.values(), *said][:1]]
    lines = [
        f"The plan depends on the unit of time of {', '.join(unknown)}, which no header gives "
        f"plainly{''.join(f'; {each}' for each in known)}.",
        "Add these options, with day, week, month, quarter or year for each PERIOD:",
        "  " + " ".join(f"--unit {k}={'SPAN' if k in counted else 'PERIOD'}" for k in unknown),
    ]
    span = 'A SPAN has a count: "6 months", "1 year", or "1/250 year" for a working day.'
    return "\n".join(lines + [span] * bool(counted))
