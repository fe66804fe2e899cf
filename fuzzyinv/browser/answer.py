"""One item's solution as HTML: the policy, its cost, how sure that is, and two charts."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from fuzzyinv.browser.charts import chart
from fuzzyinv.browser.form import models, written
from fuzzyinv.browser.markup import tag
from fuzzyinv.checks import InputError
from fuzzyinv.decisions.comparison import saving_over
from fuzzyinv.decisions.criteria import MOST_LIKELY, checked_confidence, look_up
from fuzzyinv.decisions.frames import assured
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.model import planner_of
from fuzzyinv.decisions.solution import Solution, objective_of, outcome
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.multi_buyer import MultiBuyer
from fuzzyinv.report.stock_lines import stock_lines

_MOST_LINES = 6  # as many as the page has styles for
_LOTS = ("order_quantity", "order_quantities", "retailer_lot")
_LEVELS = np.linspace(0, 1, 21)
_MEASURES = {
    "centroid": "centroid",
    "graded_mean": "graded mean",
    "by_vertices": "mean over the vertices",
    "by_cuts": "mean over the cuts",
}


def answer(best: Solution, *remarks: Element) -> Element:
    """Return all that the page shows of a solution, with `remarks` under its cost."""
    name, is_fuzzy = objective_of(best), _is_fuzzy(best)
    value, low, high = outcome(best).values()
    cost: list[Element | str] = [
        f"The {name} per unit of time is ",
        tag("strong", _data(name, value)),
    ]
    if is_fuzzy:
        cost += [f", by its {_measure(best)}. It can be anything from "]
        cost += [_data(f"{name}_low", low), " to ", _data(f"{name}_high", high)]
    parts = [
        *_orders(best),
        _table("The policy", best.policy),
        tag("p", *cost, "."),
        *remarks,
        _proof(best),
        tag("div", *_stock_chart(best), _cost_chart(best), class_="charts"),
    ]
    if best.details:
        table = _table("Derived from the policy", best.details)
        parts.append(tag("details", tag("summary", "Details"), table))
    return tag("div", *parts)


def _orders(best: Solution) -> Iterator[Element]:
    """Yield how much to order and how often, for the stock that faces the customers."""
    values = best.policy | best.details
    lots = [values[name] for name in _LOTS if name in values]
    if type(best.model) not in models().values() or not lots:
        return  # of a reader's model we know no units
    counts = [value for name, value in values.items() if name.endswith("deliveries")]
    days = np.ravel(365 * values["cycle_time"] / np.prod(counts, axis=0))
    pack = getattr(best.model, "pack_size", None)
    for number, lot in enumerate(np.ravel(lots[0])[:_MOST_LINES]):
        who = f"Buyer {number + 1}: order" if isinstance(best.model, MultiBuyer) else "Order"
        packs = "" if pack is None else f" ({_counted(lot / pack, 'pack')})"
        words = f"{who} {_roughly(lot)}{packs}, about every {_counted(days[number], 'day')}."
        yield tag("p", words, class_="headline")
    yield tag("p", tag("small", "The days are at the likely demand, if your rates are per year."))


def as_read(inputs: Mapping[str, Any]) -> Element:
    """Repeat the inputs, with decimal points and no thousands marks."""
    parts = []
    for name, value in inputs.items():
        vertices = value.vertices if isinstance(value, Triangular) else [value]
        text = value if isinstance(value, str | bool) else " / ".join(map(written, vertices))
        parts.append(f"{_words(name)} {text}")
    return tag("p", f"Your inputs were read as: {'; '.join(parts)}.")


def caution(best: Solution, confidence: float | None) -> Iterator[Element]:
    """Yield what a cautious criterion minimised, since that is not the solution's cost."""
    if best.criterion == "credibility":
        confidence = checked_confidence(confidence)
        [(name, amount)] = assured(best, confidence).items()
        claim = "the cost stays within " if name == "budget" else "the profit reaches "
        yield tag("p", f"With credibility {confidence:g}, {claim}", _data("budget", amount), ".")
    elif best.criterion == "minimax_regret":
        for worst in (planner_of(best.model).worst_regrets({"best": best.policy}) or {}).values():
            regret = _data("worst_regret", worst, _percentage(worst))
            yield tag("p", "It trails the best policy in hindsight by at most ", regret, ".")


def saving(best: Solution) -> Element:
    """Say what the policy saves against planning for the likely inputs."""
    if not _is_fuzzy(best):
        return tag("p", "No input is fuzzy. Give one a low and a high to see what that changes.")
    if best.criterion == MOST_LIKELY.name:
        return tag("p", "This is the plan for the likely inputs, so it saves nothing against that.")
    try:
        amount = float(saving_over(best, best.model.solve(MOST_LIKELY.name)))
    except InputError as error:
        return tag("p", f"There is no plan for the likely inputs to compare it with: {error}")
    if not amount:
        nothing = _data("saving", 0.0, "nothing")
        return tag(
            "p", "Fuzziness saves ", nothing, ": planning for the likely inputs does as well."
        )
    shown = _data("saving", amount, _rounded(abs(amount)))
    usual = abs(float(best.cost) + amount)
    share = f" ({_percentage(abs(amount) / usual)})" if usual else ""
    if amount > 0:
        return tag(
            "p", "Fuzziness saves ", shown, f"{share} against planning for the likely inputs."
        )
    loss = f"{share} worse, by its {_measure(best)}, than planning for the likely inputs."
    return tag("p", "Fuzziness saves nothing: this policy is ", shown, loss)


def _is_fuzzy(best: Solution) -> bool:
    given = inputs_of(best.model)
    return bool(np.any(given.varies(*given.fuzzy)))


def _measure(best: Solution) -> str:
    return _MEASURES.get(look_up(best.criterion or MOST_LIKELY.name).name, "signed distance")


def _proof(best: Solution) -> Element:
    if best.pinned:
        verdict, reason = "Pinned", f"you chose the {' and '.join(map(_words, best.pinned))}"
        if len(best.pinned) < len(best.policy):
            reason += ", and the rest was chosen to suit"
    elif not best.proven_optimal:
        verdict, reason = "Not proven optimal", "no exact algorithm vouches for this policy"
    else:
        verdict, reason = "Proven optimal", "an exact algorithm chose this policy"
        if isinstance(best.model, MultiBuyer) and best.model.scenario != "integrated":
            reason += ", under the scenario's agreement, which takes one number for each input"
    proven = tag("data", verdict, value=int(best.proven_optimal), data_name="proven_optimal")
    return tag("p", tag("strong", proven), f": {reason}.")


def _stock_chart(best: Solution) -> Iterator[Element]:
    """Yield the chart of the stock, if the model says what its stock is."""
    lines = stock_lines(best)
    caption = "The stock over two cycles, at the likely inputs."
    if any(np.nanmin(level) < -1e-9 * np.nanmax(level) for _, level in lines.values()):
        caption += " A shortage is below zero."
    if len(lines) > _MOST_LINES:
        caption += f" These are the first {_MOST_LINES} of {len(lines):,} places."
    if drawn := {_words(place): line for place, line in islice(lines.items(), _MOST_LINES)}:
        yield chart(drawn, caption, "time", "stock (units)")


def _cost_chart(best: Solution) -> Element:
    name = objective_of(best)
    lower, upper = getattr(best, f"fuzzy_{name}").cut(_LEVELS)
    lines = {f"fuzzy {name}": (np.append(lower, upper[::-1]), np.append(_LEVELS, _LEVELS[::-1]))}
    if _is_fuzzy(best):
        lines[_measure(best)] = (np.full(2, getattr(best, name)), np.array([0.0, 1.0]))
    return chart(lines, f"How possible each {name} is, under this policy.", name, "possibility")


def _table(caption: str, values: Mapping[str, Any]) -> Element:
    rows = (
        tag("tr", tag("th", _words(name), scope="row"), tag("td", _data(name, value)))
        for name, value in values.items()
    )
    return tag("table", tag("caption", caption), tag("tbody", *rows))


def _data(name: str, value: Any, shown: str | None = None) -> Element:
    """Return a number or a list, rounded for the reader, with all its digits for a program."""
    numbers = np.ravel(value).tolist()
    exact = " ".join(repr(float(number)) for number in numbers)
    return tag("data", shown or "; ".join(map(_rounded, numbers)), value=exact, data_name=name)


def _rounded(number: float) -> str:
    if isinstance(number, bool):
        return "yes" if number else "no"
    return format(number + 0.0, ",.0f" if 1e5 <= abs(number) < 1e15 else ",.6g").replace("-", "−")


def _roughly(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def _counted(number: float, noun: str) -> str:
    shown = _roughly(number)
    return f"{shown} {noun}{'s' * (shown != '1')}"


def _percentage(share: Any) -> str:
    return np.format_float_positional(100 * float(share), 3, fractional=False, trim="-") + "%"


def _words(name: str) -> str:
    return name.replace("_", " ")
