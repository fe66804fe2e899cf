"""A chain at fixed prices, posed as one item of the shared decision layer.

Its inputs are the chain's fuzzy entries, such as ``demand[0]``, and its decisions are `cycle_time`
and ``deliveries[0]``, ``deliveries[1]`` and so on.
"""

from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.cost import CostFunction
from fuzzyinv.decisions.inputs import Inputs, InputSet, Policy
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.solver import Finalists, Objective
from fuzzyinv.decisions.space import Integer, Positive
from fuzzyinv.decisions.theory import PROVEN, Algorithm
from fuzzyinv.fuzzy.cuts import Operand, support
from fuzzyinv.fuzzy.trends import Trend
from fuzzyinv.models.multi_buyer import integrated
from fuzzyinv.models.multi_buyer.costs import PER_BUYER, Terms, chain_terms, complete
from fuzzyinv.models.multi_buyer.delivery_steps import step_deliveries
from fuzzyinv.models.multi_buyer.ranges import rises_with_demand


def as_one_item(given: InputSet, pins: Policy) -> Problem:
    """Return the chain's problem for a block of one item."""
    crisp = complete(given.likely())
    prices = pins.get("prices", crisp.price)
    # A problem needs an input, even if nothing is fuzzy.
    inputs: dict[str, Operand] = {"vendor_setup_cost": crisp.vendor_setup_cost}
    for name, cuts in given.fuzzy.items():
        shape = np.shape(getattr(crisp, name))
        for j in np.flatnonzero(np.less(*support(cuts))).tolist():
            # One fuzzy number for all buyers is one quantity, which moves for all together.
            inputs[f"{name}[{j}]" if cuts.shape else name] = cuts.select(shape, slice(j, j + 1))

    affine = [name for name in inputs if not name.startswith(("demand", "production_rate"))]
    rising = inputs if rises_with_demand(*given.extremes()) else affine
    trends: dict[str, Trend] = dict.fromkeys(rising, "rises")
    trends["production_rate"] = "ends"

    counts = _names("deliveries", len(crisp.demand))
    ranges = {"cycle_time": Positive().range()} | dict.fromkeys(counts, Integer(1, np.inf).range())
    settings = {"crisp": crisp, "prices": prices}
    cost = CostFunction("MultiBuyer", _cost, tuple(ranges), settings, broadcasts=True)
    algorithm = Algorithm(_terms, _optimum, search=partial(_search, chain_terms(crisp, prices)))
    return Problem(inputs, settings, cost, ranges, by_name(pins), trends, affine, algorithm)


def by_name(policy: Policy) -> Policy:
    """Return a chain's cycle time and deliveries, where given, as the decisions of its item."""
    named = {}
    if "cycle_time" in policy:
        named["cycle_time"] = np.atleast_2d(policy["cycle_time"])[..., 0]
    if "deliveries" in policy:
        named |= _split("deliveries", np.atleast_2d(policy["deliveries"]))
    return named


def by_buyer(policy: Policy) -> Policy:
    """Return the decisions of the item, where given, with the buyers along a last axis."""
    joined = {}
    if "cycle_time" in policy:
        joined["cycle_time"] = np.asarray(policy["cycle_time"])[..., None]
    if "deliveries[0]" in policy:
        joined["deliveries"] = _joined("deliveries", policy)
    return joined


def _cost(policy: Policy, x: Inputs) -> Array:
    return _terms_of_item(x).cost(**by_buyer(policy))[..., 0]


def _terms(x: Inputs) -> dict[str, Array]:
    terms: dict[str, Array] = {}
    for name, values in _terms_of_item(x)._asdict().items():
        terms |= _split(name, values)
    return terms


def _optimum(terms: Mapping[str, Array], pins: Policy) -> Policy:
    rows = max(np.size(value) for value in (*terms.values(), *pins.values()))
    joined = [_joined(name, terms) for name in Terms._fields]
    whole = Terms(*(np.broadcast_to(term, (rows, term.shape[-1])) for term in joined))
    cycle_time, deliveries, proven = integrated.optimum(whole, by_buyer(pins))
    return by_name({"cycle_time": cycle_time, "deliveries": deliveries}) | {PROVEN: proven}


def _search(likely: Terms, problem: Problem, objective: Objective, starts: Policy) -> Finalists:
    """Step the deliveries, which may be hundreds: too many for the general search."""
    item = np.zeros(1, dtype=int)

    def curves(deliveries: Array) -> Callable[[Array], Array]:
        def curve(cycles: Array) -> Array:
            counts = np.tile(deliveries, (len(cycles), 1))[:, None]
            policy = _split("deliveries", counts) | {"cycle_time": cycles.reshape(-1, 1)}
            return objective(policy, item).reshape(cycles.shape)

        return curve

    pins = {name: value[0] for name, value in by_buyer(problem.pins).items()}
    best = step_deliveries(curves, likely, _joined("deliveries", starts)[:, 0], pins)
    policies = {name: values[None] for name, values in by_name(best).items()}
    return Finalists(policies, objective(policies, item))


def _terms_of_item(x: Inputs) -> Terms:
    """Put the item's fuzzy entries in their places among the chain's crisp ones."""
    given, inputs = vars(x), dict(vars(x.crisp))
    for name, crisp in inputs.items():
        if name in given:
            inputs[name] = np.asarray(given[name])[..., None] * np.ones_like(crisp)
        elif name in PER_BUYER and given.keys() & _names(name, len(crisp)):
            inputs[name] = _joined(name, _split(name, crisp) | given)
    return chain_terms(SimpleNamespace(**inputs), x.prices)


def _names(name: str, buyers: int) -> list[str]:
    return [f"{name}[{j}]" for j in range(buyers)]


def _split(name: str, values: Array) -> dict[str, Array]:
    return {key: values[..., j] for j, key in enumerate(_names(name, values.shape[-1]))}


def _joined(name: str, flat: Mapping[str, Any]) -> Array:
    names = _names(name, sum(key.startswith(f"{name}[") for key in flat))
    return np.stack(np.broadcast_arrays(*(flat[key] for key in names)), axis=-1)
