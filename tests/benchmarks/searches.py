"""The benchmark's rows on the search, all of them for models of a reader's own."""

from functools import partial
from types import SimpleNamespace

import numpy as np
from families import FAMILIES
from scipy.integrate import solve_ivp
from scipy.optimize import differential_evolution, minimize
from timing import race, relative_error

import fuzzyinv as fi

T = fi.Triangular
EVOLUTION = "vectorised differential_evolution"
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)
TRIANGLES = {
    "market": T(190, 200, 216),
    "slope": T(3.8, 4, 4.16),
    "scale": T(0.06, 0.08, 0.12),
    "order_cost": T(225, 250, 290),
    "unit_cost": T(19, 20, 21.2),
    "holding_cost": T(1.3, 1.5, 1.8),
    "waiting_cost": T(4.5, 5, 6),
}


class Perishable(fi.Model):
    """Delayed Weibull decay, a partial backlog and inflation, stated by their rates."""

    market: fi.Value
    slope: fi.Value
    scale: fi.Value
    order_cost: fi.Value
    unit_cost: fi.Value
    holding_cost: fi.Value
    waiting_cost: fi.Value
    shape: fi.Value = 1.5
    delay: fi.Value = 0.2
    patience: fi.Value = 0.8
    lost_cost: fi.Value = 5
    discount: fi.Value = 0.06
    holding_growth: fi.Value = 0.5
    decay_cost: fi.Value = 3

    def decisions(self, x):
        return {"price": fi.Real(21, 44), "empty": fi.Real(0, 2), "cycle": fi.Real(0.02, 3)}

    @fi.constraint
    def within_the_cycle(self, policy, x):
        return policy["cycle"] - policy["empty"]

    def profit(self, policy, x):
        price, empty, cycle = policy.values()
        demand = x.market - x.slope * price
        shelf = fi.Stock(0, empty, final=0, demand=demand, decay=decay(x), breaks=[x.delay])
        queue = fi.Shortage(empty, cycle, demand=demand, waiting_share=waiting(cycle, x))
        worth = present_worth(x)
        totals = shelf.initial, shelf.held(holding(x)), shelf.sold(worth), shelf.decayed(worth)
        return net(price, cycle, x, *totals, queue.backlog, queue.waited(worth), queue.lost(worth))


def decay(x):
    return lambda t: x.scale * x.shape * np.maximum(t - x.delay, 0) ** (x.shape - 1)


def waiting(cycle, x):
    return lambda t: 1 / (1 + x.patience * (cycle - t))


def present_worth(x):
    return lambda t: np.exp(-x.discount * t)


def holding(x):
    return lambda t: (x.holding_cost + x.holding_growth * t) * np.exp(-x.discount * t)


def net(price, cycle, x, bought, held, sold, decayed, backlog, waited, lost):
    margin = (price - x.unit_cost) * backlog * present_worth(x)(cycle)
    costs = x.order_cost + x.unit_cost * bought + held + x.decay_cost * decayed
    return (price * sold + margin - costs - x.waiting_cost * waited - x.lost_cost * lost) / cycle


def gauss(function, start, end):
    column = (-1, *(1,) * np.ndim(end - start))
    times = start + (end - start) * (NODES.reshape(column) + 1) / 2
    return (WEIGHTS.reshape(column) * function(times)).sum(axis=0) * (end - start) / 2


class ByIntegrals(Perishable):
    """The same model as papers give it: to the first order in the decay, with integrals left."""

    def profit(self, policy, x):
        price, empty, cycle = policy.values()
        demand, worth, share = x.market - x.slope * price, present_worth(x), waiting(cycle, x)

        def rotten(t):
            return x.scale * np.maximum(t - x.delay, 0) ** x.shape

        def level(t):
            return demand * (empty - t) * (1 + (rotten(empty) - rotten(t)) / 2)

        start, late = 0 * empty, np.minimum(x.delay, empty)
        bought = demand * (late + gauss(lambda t: 1 + rotten(t), late, empty))
        held = gauss(lambda t: holding(x)(t) * level(t), start, empty)
        sold = demand * (1 - worth(empty)) / x.discount
        backlog = demand * gauss(share, empty, cycle)
        waited = demand * gauss(lambda t: share(t) * (cycle - t) * worth(t), empty, cycle)
        decayed, lost = bought - demand * empty, demand * (cycle - empty) - backlog
        return net(price, cycle, x, bought, held, sold, decayed, backlog, waited, lost)


def by_solve_ivp(point, x):
    """`Perishable.profit` for all the cuts' ends at once, as one system of equations."""
    price, empty, cycle = point
    demand, worth, count = x.market - x.slope * price, present_worth(x), len(x.market)

    def stock(t, state):
        level, rate = state[:count], decay(x)(t)
        slopes = demand + rate * level, holding(x)(t) * level, demand * worth(t)
        return -np.concatenate([*slopes, rate * level * worth(t)])

    def shortage(t, state):
        share = waiting(cycle, x)(t)
        lost = demand * (1 - share) * worth(t)
        return np.concatenate([demand * share, state[:count] * worth(t), lost])

    accuracy = {"rtol": 1e-8, "atol": 1e-10}
    shelf = solve_ivp(stock, (empty, 0), np.zeros(4 * count), **accuracy).y[:, -1]
    queue = solve_ivp(shortage, (empty, cycle), np.zeros(3 * count), **accuracy).y[:, -1]
    return net(price, cycle, x, *shelf.reshape(4, -1), *queue.reshape(3, -1))


def cut_ends(model):
    """Return the inputs at the ends of seven cuts, knowing that only `market` raises the profit."""
    nodes, weights = np.polynomial.legendre.leggauss(7)
    ends = {
        name: np.concatenate(number.cut((nodes + 1) / 2)[:: -1 if name == "market" else 1])
        for name, number in TRIANGLES.items()
    }
    return SimpleNamespace(**vars(model) | ends), np.tile(weights, 2) / 4


def evolved(decisions, cost):
    """Minimise with SciPy's evolution, which prices a whole generation in one call."""
    with np.errstate(all="ignore"):
        return differential_evolution(
            lambda points: cost(dict(zip(decisions, points, strict=True))),
            [(each.low, each.high) for each in decisions.values()],
            integrality=[isinstance(each, fi.Integer) for each in decisions.values()],
            vectorized=True,
            updating="deferred",
            tol=1e-8,
            seed=0,
        )


def evolved_on_ends(model):
    x, weights = cut_ends(model)

    def loss(policy):
        profit = model.profit({k: np.outer(v, np.ones(14)) for k, v in policy.items()}, x)
        return np.where(policy["empty"] <= policy["cycle"], -profit @ weights, 1e9)

    found = evolved(model.decisions(x), loss)
    return np.append(found.x, -found.fun)


def nelder_mead_on_ends(model):
    x, weights = cut_ends(model)

    def loss(point):
        return -weights @ by_solve_ivp(point, x) if 0 <= point[1] <= point[2] else np.inf

    options = {"xatol": 1e-6, "fatol": 1e-8}
    found = minimize(loss, [32.5, 1, 1.5], method="Nelder-Mead", options=options)
    return np.append(found.x, -found.fun)


def difference(best, theirs):
    errors = np.abs(np.divide([*best.policy.values(), best.profit], theirs) - 1)
    return f"{errors[-1]:.0e} (policy {errors[:-1].max():.0e})"


def own_model():
    model = ByIntegrals(**TRIANGLES)
    (solve, peer, table), (best, theirs, rows) = race(
        model.solve, lambda: evolved_on_ends(model), lambda: fi.sensitivity(model), repeats=5
    )
    work = "An own model: three decisions, seven triangles, integrals"
    yield work, "the same, on the cuts' ends", solve, peer, 0.5, difference(best, theirs)
    yield f"Its sensitivity table of {len(rows)} rows", "one solve", table, solve, 40, ""


def rates():
    model = Perishable(**TRIANGLES)
    times, (best, theirs) = race(model.solve, lambda: nelder_mead_on_ends(model), repeats=5)
    peer = "solve_ivp inside Nelder-Mead"
    yield "That model by its rates, with Stock", peer, *times, 0.2, difference(best, theirs)


def families(seeds=10):
    """Time the crisp families with up to three decisions, and count each side's misses."""
    cases = [family(np.random.default_rng(seed)) for family in FAMILIES for seed in range(seeds)]
    cases = [case for case in cases if len(case.decisions) <= 3]

    def peer(case):
        return evolved(case.decisions, case.price).fun

    runs = [race(lambda c=c: c.model().solve().cost, partial(peer, c), repeats=3) for c in cases]
    times, costs = (np.array(each) for each in zip(*runs, strict=True))
    least = np.array([[case.least()] for case in cases])
    ours, theirs = (costs > least + 1e-5 * np.abs(least)).sum(axis=0)
    work = "Crisp models with breaks, trucks or two markets"
    yield work, EVOLUTION, *times.mean(axis=0), 1, f"missed {ours} of {len(cases)} (peer {theirs})"


def budget(count=20):
    random = np.random.default_rng(0)
    ordering, prices = random.uniform(1e4, 1e6, count), random.uniform(4, 60, count)

    class Budgeted(fi.Model):
        growth: fi.Value
        rate: fi.Value

        def decisions(self, x):
            return {f"lot_{item}": fi.Real(1, 5000) for item in range(count)}

        @fi.constraint
        def affordable(self, policy, x):
            return 60_000 - sum(c * lot for c, lot in zip(prices, policy.values(), strict=True))

        def cost(self, policy, x):
            items = zip(ordering, prices, policy.values(), strict=True)
            return sum(x.growth * a / lot + x.rate * c * lot / 2 for a, c, lot in items)

    fuzzy = Budgeted(growth=T(0.8, 1, 1.3), rate=T(0.2, 0.25, 0.32))
    times, (best, _) = race(fuzzy.solve, Budgeted(growth=1, rate=0.25).solve, repeats=5)
    # Under the budget, all the lots shrink in one proportion.
    lots = np.sqrt(ordering / prices)
    error = relative_error(list(best.policy.values()), lots * 60_000 / (prices @ lots))
    yield f"{count} decisions under a budget, two triangles", "that model, crisp", *times, 20, error


def many_own_items():
    class Lot(fi.Model):
        demand: fi.Value
        holding_cost: fi.Value

        def decisions(self, x):
            return {"lot": fi.Real(1, 1e5)}

        def cost(self, policy, x):
            return 80 * x.demand / policy["lot"] + x.holding_cost * policy["lot"] / 2

    random, shape = np.random.default_rng(0), T(0.7, 1, 1.6)
    demand, holding = random.uniform(100, 10_000, 10_000), random.uniform(0.1, 30, 10_000)

    def solve(count):
        inputs = {"demand": demand[:count], "holding_cost": holding[:count]}
        return Lot(**{k: T(*np.outer(shape.vertices, v)) for k, v in inputs.items()}).solve()

    times, (best, _) = race(partial(solve, 10_000), partial(solve, 1000), repeats=3)
    error = relative_error(best.policy["lot"], np.sqrt(160 * demand / holding))
    yield "10,000 fuzzy items of an own model", "1,000 of them", *times, 12, error
