"""Refuse a number whose sign says that it is something else: a percentage, or other money."""

import re
from dataclasses import fields

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.fields import about
from fuzzyinv.reading.cells import as_text, is_percentage
from fuzzyinv.reading.headers import key, words
from fuzzyinv.reading.numbers import RATES, Numbers, currencies, two_currencies
from fuzzyinv.sheets.catalogue import HOLDING_COST
from fuzzyinv.sheets.items import Items, quoted
from fuzzyinv.sheets.options import LEAD_TIME, SERVICE_LEVEL, Options
from fuzzyinv.sheets.record import Record

_DIGITS = str.maketrans("", "", "0123456789.,")
_CURRENCY = re.compile(r".*(currency|ccy|währung).*|(curr?|crcy|devise|moneda|valuta)(code)?")


def spare_percentages(items: Items, read: dict[int, Numbers]) -> None:
    """Turn 18% into 18 where a scale will divide by 100, which the sign has done already."""
    options = items.options
    in_per_cent = [k for k, by in options.scale.items() if by == 0.01 and not _holds(options, k)]
    for at, numbers in read.items():
        if items.input_at(at) in in_per_cent:
            numbers.values[numbers.percentages] *= 100
    for column, text in options.typed.items():
        if options.input_of(column) in in_per_cent and is_percentage(text):
            items.numbers[column] *= 100


def check_percentages(items: Items, read: dict[int, Numbers]) -> None:
    """Refuse the percentages that stand for amounts, and the rates that lack their sign."""
    options, good = items.options, items.good()
    for column, text in options.typed.items():
        name, number = options.input_of(column), options.values[column]
        if is_percentage(text) and _holds(options, name):
            raise InputError(f"{column} is set to {text!r}, but {_cure(options, name)}")
        is_bare = not is_percentage(text) and name not in options.scale
        if name.endswith(RATES) and is_bare and number > 1:
            raise InputError(f"{column} {_bare_rate(name, number)}")

    for at, numbers in read.items():
        name, header, shown = items.input_at(at), items.header(at), numbers.percentages & good
        headed = bool({"%", "pct", "percent", "percentage"}.intersection(words(header)))
        headed &= name not in options.scale  # a scale says that the user knows
        if _holds(options, name):
            # A header such as "Demand +10%" tells of a change.
            if (headed and not re.search(r"\d\s*%", header)) or good.sum() == shown.sum() > 0:
                cure = _cure(options, name, f", as with --column holding_rate={quoted(header)}")
                raise InputError(f"The column {header!r} holds percentages, but {cure}")
            for row in np.flatnonzero(shown).tolist():
                share = 100 * numbers.values[row]
                numbers.faults[row] = f"is {share:.12g}%, but {_cure(options, name)}"
        elif name.endswith((*RATES, SERVICE_LEVEL)) and name not in options.scale:
            # Under a per cent sign, a rate of 0.8 may be in per cent too.
            most = 0 if headed and name != SERVICE_LEVEL else 1
            doubtful = good & ~shown & (numbers.values > most)
            for row in np.flatnonzero(doubtful).tolist():
                numbers.faults[row] = _bare_rate(name, numbers.values[row])
        elif name.endswith((*RATES, SERVICE_LEVEL)) and options.scale[name] < 1:
            rates = np.array([read[k].values[good] for k in read if items.input_at(k) == name])
            usual = np.median(rates[rates > 1]) if (rates > 1).any() else 0
            # 0.8 beside 1.5 is in per cent too, but 0.18 beside 18 is more likely a fraction.
            doubtful = good & (numbers.values > 0) & (numbers.values <= min(usual / 10, 1))
            is_spared = options.scale[name] == 0.01  # any other scale applies beside the sign
            cure = "with its per cent sign" if is_spared else "as 18 for 18%, with no sign"
            for row in np.flatnonzero(doubtful & ~(shown & is_spared)).tolist():
                numbers.faults[row] = (
                    f"is {as_text(items.cells(at)[row])}, but the scale takes others such as "
                    f"{usual:g} for per cent; write every {name} {cure}."
                )


def check_currencies(items: Items, read: dict[int, Numbers]) -> None:
    """Refuse money in more than one currency, whether cells, formats, headers or options say so."""
    options, formats = items.options, Record.of(items.sheet).saved.formats
    shown = {sign: f"--set {k}" for k, v in options.typed.items() for sign in currencies(str(v))}
    for at, header in enumerate(map(items.header, range(items.sheet.shape[1]))):
        marks, holds = [], _holds(options, items.input_at(at)) if at in read else ""
        if holds.startswith(("money", "units")):
            cells = items.cells(at)[~np.isnan(read[at].values) & items.good()].tolist()
            marks = [c if type(c) is str else getattr(c, "number_format", "") for c in cells]
            style = formats.get(header, "")
            header = header if at in items.columns.values() else items.stacked or header
            marks += [header, style] * bool(marks)
        elif _CURRENCY.fullmatch(key(header)) and key(header) not in map(key, options.keep):
            marks = list(map(as_text, items.cells(at)))
            codes = {mark.strip().upper() for mark in marks} - {"YES"}
            shown |= {k: f"the column {header!r}" for k in codes if re.fullmatch("[A-Z]{3}", k)}
        found = currencies(*set(" ".join(marks).translate(_DIGITS).split()))
        if found and holds.startswith("units"):
            raise InputError(
                f"The column {header!r} shows money, but {items.input_at(at)} is {holds}; divide "
                "it by the price, and take the currency out of its header and cells."
            )
        shown |= dict.fromkeys(found, f"the column {header!r}")
    if mixed := two_currencies(shown):
        listed = " and ".join(f"{sign} in {shown[sign]}" for sign in mixed)
        keep = "If a column of currencies is of other money than the inputs, name it with --keep."
        raise InputError(f"The sheet has {listed}; convert all money to one currency. {keep}")


def _bare_rate(name: str, rate: float) -> str:
    cure = f"if it means {rate:g}%, add --scale {name}=1/100"
    return f"is {rate:g}, which is {100 * rate:g}%; {cure}, and if not, --scale {name}=1."


def _holds(options: Options, name: str) -> str:
    """Return what an input is, if that is never a percentage."""
    if name in (*options.pins, LEAD_TIME):
        return "a quantity or a time" * (not name.endswith(("fraction", "share", "rate")))
    unit = next((about(field).unit for field in fields(options.model) if field.name == name), "")
    return unit * unit.startswith(("money", "units"))


def _cure(options: Options, name: str, how: str = "") -> str:
    has_rate = options.factors and name == HOLDING_COST
    cure = f"give a share of the unit_cost as holding_rate{how}" if has_rate else "give that number"
    return f"{name} is {_holds(options, name)}; {cure}."
