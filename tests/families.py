"""Seeded families of the field's ordinary models, each with the policies that could be best.

A family returns its decisions, its cost, its inputs, and *candidates*: a textbook's short list or
a fine grid, which owes nothing to the package's search.
"""

from itertools import product
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

import fuzzyinv as fi


class Case(NamedTuple):
    decisions: dict
    cost: object
    inputs: dict
    candidates: dict

    def model(self, **changes):
        body = {
            "__annotations__": dict.fromkeys(self.inputs, fi.Value),
            "decisions": lambda model, x: self.decisions,
            "cost": lambda model, policy, x: self.cost(policy, x),
        }
        return type("Own", (fi.Model,), body)(**self.inputs | changes)

    def price(self, policy):
        return self.cost(policy, SimpleNamespace(**self.inputs))

    def least(self):
        return self.price(self.candidates).min()


def lot_sizing(random):
    """Return a demand, an order cost, a price, a holding rate, and their EOQ."""
    demand, order_cost, price = np.exp(random.uniform(np.log([300, 15, 3]), np.log([3e4, 500, 90])))
    rate = random.uniform(0.1, 0.4)
    return demand, order_cost, price, rate, np.sqrt(2 * demand * order_cost / (price * rate))


def lots(eoq, *breaks):
    return np.concatenate([np.geomspace(eoq / 5, 40 * eoq, 20_000), *breaks])


def price_breaks(random):
    demand, order_cost, price, rate, eoq = lot_sizing(random)
    breaks = np.round(eoq * np.cumprod(random.uniform([0.6, 1.3, 1.3], [2, 2.5, 2.5])))
    prices = price * (1 - np.cumsum([0, *random.uniform(0.002, 0.02, 3)]))

    def cost(policy, x):
        lot = policy["lot"]
        unit = prices[np.searchsorted(breaks, lot, side="right")]
        return x.demand * (unit + order_cost / lot) + rate * unit * lot / 2

    return Case({"lot": fi.Real(1, 1e6)}, cost, {"demand": demand}, {"lot": lots(eoq, breaks)})


def full_trucks(random):
    demand, order_cost, price, rate, eoq = lot_sizing(random)
    load, fare = np.ceil(eoq * random.uniform(0.1, 1.5)), order_cost * random.uniform(0.3, 5)

    def cost(policy, x):
        lot = policy["lot"]
        return x.demand * (order_cost + fare * np.ceil(lot / load)) / lot + rate * price * lot / 2

    candidates = {"lot": lots(eoq, load * np.arange(1, 99))}
    return Case({"lot": fi.Real(1, 1e5)}, cost, {"demand": demand}, candidates)


def free_freight(random):
    demand, order_cost, price, rate, eoq = lot_sizing(random)
    least, freight = np.round(eoq * random.uniform(1.5, 5)), order_cost * random.uniform(0.5, 6)
    holding, waiting = rate * price, rate * price * random.uniform(1, 8)

    def cost(policy, x):
        lot, short = policy["lot"], policy["short"]
        ordering = x.demand * (order_cost + freight * (lot < least)) / lot
        return ordering + lot * (holding * (1 - short) ** 2 + waiting * short**2) / 2

    decisions = {"lot": fi.Real(1, 1e5), "short": fi.Real(0, 1)}
    candidates = {"lot": lots(eoq, [least]), "short": holding / (holding + waiting)}
    return Case(decisions, cost, {"demand": demand}, candidates)


def rented_bays(random):
    """Whole shipments of a batch, into a store that is rented a bay at a time."""
    demand, order_cost, price, rate, eoq = lot_sizing(random)
    setup, bay = order_cost * random.uniform(3, 40), np.ceil(eoq * random.uniform(0.2, 0.9))
    rent = rate * price * bay * random.uniform(0.1, 0.6)

    def cost(policy, x):
        lot, count = policy["lot"], policy["shipments"]
        holding = rate * price * lot * (1 + 0.6 * (count - 1)) / 2
        return x.demand * (order_cost + setup / count) / lot + holding + rent * np.ceil(lot / bay)

    decisions = {"lot": fi.Real(1, 1e5), "shipments": fi.Integer(1, 40)}
    sizes = lots(eoq, bay * np.arange(1, 60))[:, None]
    return Case(decisions, cost, {"demand": demand}, {"lot": sizes, "shipments": np.arange(1, 41)})


def discounted_batches(random):
    """The discount goes by the whole batch, so its break moves with the number of shipments."""
    demand, order_cost, price, rate, eoq = lot_sizing(random)
    setup, least = order_cost * random.uniform(2, 20), np.round(eoq * random.uniform(3, 9))
    discounted = price * random.uniform(0.97, 0.995)

    def cost(policy, x):
        lot, count = policy["lot"], policy["shipments"]
        unit = np.where(count * lot >= least, discounted, price)
        ordering = (order_cost + setup / count) / lot
        return x.demand * (unit + ordering) + rate * unit * lot * (1 + count) / 4

    decisions = {"lot": fi.Real(1, 1e5), "shipments": fi.Integer(1, 30)}
    counts = np.arange(1, 31)
    sizes = lots(eoq, least / counts * (1 + 1e-14))[:, None]
    return Case(decisions, cost, {"demand": demand}, {"lot": sizes, "shipments": counts})


def two_segments(random):
    """A price that suits the many, or one that suits the few who will pay much more."""
    unit_cost, many = random.uniform(4, 30), random.uniform(2000, 9000)
    cheap, dear = unit_cost * random.uniform([1.7, 4], [2.6, 7])
    few = many * (cheap - unit_cost) / (dear - cheap) * random.uniform(0.7, 1.3)

    def sales(price, demand):
        return demand / (1 + (price / cheap) ** 14) + few / (1 + (price / dear) ** 14)

    def cost(policy, x):
        price, cycle = policy["price"], policy["cycle"]
        return 120 / cycle - (price - unit_cost * (1 + cycle / 8)) * sales(price, x.demand)

    prices = np.linspace(unit_cost, 9 * unit_cost, 20_000)
    cycles = np.sqrt(8 * 120 / (unit_cost * sales(prices, many))).clip(max=5)
    decisions = {"price": fi.Real(unit_cost, 9 * unit_cost), "cycle": fi.Real(0.001, 5)}
    return Case(decisions, cost, {"demand": many}, {"price": prices, "cycle": cycles})


def joint_orders(random, items=4):
    """Each item joins every so many orders."""
    minor, holding = random.uniform(5, 90, items), np.exp(random.uniform(4, 10, items))
    major, names = random.uniform(10, 150), [f"every_{item}" for item in range(items)]

    def parts(policy, demand):
        ordering = major + sum(a / policy[name] for a, name in zip(minor, names, strict=True))
        return ordering, demand * sum(h * policy[n] for h, n in zip(holding, names, strict=True))

    def cost(policy, x):
        ordering, carrying = parts(policy, x.demand)
        return ordering / policy["cycle"] + carrying * policy["cycle"] / 2

    counts = dict(zip(names, np.transpose(list(product(range(1, 9), repeat=items))), strict=True))
    ordering, carrying = parts(counts, 1)
    decisions = {"cycle": fi.Real(0.001, 3)} | dict.fromkeys(names, fi.Integer(1, 8, limits="both"))
    return Case(
        decisions, cost, {"demand": 1}, counts | {"cycle": np.sqrt(2 * ordering / carrying)}
    )


FAMILIES = (
    *(price_breaks, full_trucks, free_freight, rented_bays),
    *(discounted_batches, two_segments, joint_orders),
)
