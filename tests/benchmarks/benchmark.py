"""Time fuzzyinv against its peers in one run. `./run bench` installs the peers and calls this."""

import os
import platform
import subprocess
import sys
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
from scipy.optimize import differential_evolution
from timing import race, relative_error

import fuzzyinv as fi
from fuzzyinv.papers import data

ITEMS = 100_000
_CHAINS = """
import resource, sys, time, numpy as np, fuzzyinv as fi
from fuzzyinv.papers import data
random, count = np.random.default_rng(0), int(sys.argv[1])
modes = {k: v * random.uniform(0.5, 2, count) for k, v in data.values("mittal").items()}
def solve():
    start = time.perf_counter()
    fi.TwoEchelon(**{k: fi.Triangular(0.7 * v, v, 1.6 * v) for k, v in modes.items()}).solve().cost
    return time.perf_counter() - start
seconds = min(solve() for _ in range(5))
unit = 1 if sys.platform == "darwin" else 1024
print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9)
"""


def python(code, *arguments):
    return subprocess.check_output([sys.executable, "-c", code, *map(str, arguments)])


def many_items():
    from stockpyl.eoq import economic_order_quantity

    random = np.random.default_rng(0)
    ranges = {"order_cost": (10, 200), "holding_cost": (0.1, 30), "demand": (100, 10_000)}
    modes = {name: random.uniform(*ends, ITEMS) for name, ends in ranges.items()}
    rows = list(zip(*(values.tolist() for values in modes.values()), strict=True))
    vertices = {name: (0.7 * mode, mode, 1.6 * mode) for name, mode in modes.items()}

    def solve(inputs):
        best = fi.EOQ(**inputs).solve()
        return best.policy["order_quantity"], best.cost

    (peer, crisp, fuzzy), (expected, exact, averaged) = race(
        lambda: [
            economic_order_quantity(order, holding, demand) for order, holding, demand in rows
        ],
        lambda: solve(modes),
        lambda: solve({name: fi.Triangular(*each) for name, each in vertices.items()}),
    )
    expected = np.transpose(expected)
    # Every triangle has one shape, so the means of an input and of a product are known factors.
    single, product = 1 + (0.6 - 0.3) / 4, 1 + (0.6 - 0.3) / 2 + (0.6**2 + 0.3**2) / 6
    scaled = expected * np.sqrt([[product / single], [product * single]])
    loop = "a loop over stockpyl's EOQ"
    yield "100,000 crisp EOQ items", loop, crisp, peer, 0.1, relative_error(exact, expected)
    work = "100,000 EOQ items, three fuzzy inputs"
    yield work, "the same crisp loop", fuzzy, peer, 1, relative_error(averaged, scaled)


def centroid():
    import skfuzzy

    first, second = (1500, 5000, 11500), (100, 150, 250)

    def sampled():
        x, y = (np.linspace(low, high, 301) for low, _, high in (first, second))
        product = skfuzzy.dsw_mult(x, skfuzzy.trimf(x, first), y, skfuzzy.trimf(y, second), 101)
        return skfuzzy.defuzz(*product, "centroid")

    def integral(side, power):
        """Integrate an end of the product's cuts exactly, as a polynomial of fractions."""
        lines = ([Fraction(v[side]), Fraction(v[1] - v[side])] for v in (first, second))
        polynomial = np.polynomial.polynomial
        return polynomial.polyint(polynomial.polypow(polynomial.polymul(*lines), power)).sum()

    true = float((integral(2, 2) - integral(0, 2)) / 2 / (integral(2, 1) - integral(0, 1)))
    (ours, peer), (found, theirs) = race(
        lambda: [(fi.Triangular(*first) * fi.Triangular(*second)).centroid() for _ in range(20)],
        lambda: [sampled() for _ in range(20)],
    )
    error = f"{relative_error(found, true)} (peer {relative_error(theirs, true)})"
    yield "Centroid of a product", "scikit-fuzzy's dsw_mult", ours / 20, peer / 20, 0.05, error


def global_optimum(kind, paper, bounds, count=20):
    random, times, gaps = np.random.default_rng(0), [], []
    whole = [isinstance(low, int) for low, _ in bounds.values()]
    for _ in range(count):
        inputs = {k: v * random.uniform(0.8, 1.25) for k, v in data.values(paper).items()}
        model, x = kind(**inputs), SimpleNamespace(**{k: np.float64(v) for k, v in inputs.items()})

        def evolve(model=model, x=x):
            def cost(point):
                return float(model.cost(dict(zip(bounds, point, strict=True)), x))

            with np.errstate(all="ignore"):
                ranges = list(bounds.values())
                return differential_evolution(cost, ranges, integrality=whole, seed=0).fun

        seconds, (ours, theirs) = race(lambda i=inputs: kind(**i).solve().cost, evolve, repeats=3)
        times.append(seconds)
        gaps.append(theirs / ours - 1)
    lost = sum(gap < -1e-12 for gap in gaps)
    error = f"worse in {lost} of {count} (peer up to {max(gaps):.0e} above)"
    peer = "SciPy's differential_evolution"
    yield f"One crisp {kind.__name__}", peer, *np.mean(times, axis=0), 0.1, error


def growth():
    small, _ = map(float, python(_CHAINS, ITEMS).split())
    large, memory = map(float, python(_CHAINS, 10 * ITEMS).split())
    work = "1,000,000 TwoEchelon items, six fuzzy inputs"
    yield work, "100,000 of them", large, small, 12, f"{memory:.2f} GB (target 1)"


def importing():
    timed = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    # Models load on first use, so one is used.
    imports = "fuzzyinv; fuzzyinv.EOQ", "numpy"
    runs = [[float(python(timed.format(each))) for each in imports] for _ in range(20)]
    yield "import fuzzyinv, and load EOQ", "import numpy", *np.min(runs, axis=0), 1.5, ""


def files():
    import sheets

    run = sheets.against_pandas()
    peer = "pandas reading and writing them"
    yield "100,000 CSV rows, file to file", peer, run["seconds"], run["pandas_seconds"], 3, ""
    run = sheets.growth()
    times = run["seconds"], run["seconds"] / run["ratio"]
    yield "1,000,000 CSV rows", "100,000 rows", *times, 12, f"{run['gigabytes']:.2f} GB (target 2)"


def main():
    import searches

    times = {"stockout_time": (0.0, 20.0), "cycle_time": (0.01, 20.0)}
    counts = {"distributor_deliveries": (1, 50), "retailer_deliveries": (1, 50)}
    versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
    print(f"{platform.machine()}, {os.cpu_count()} cores, {versions}\n")
    print("| Work | Peer | Ours (ms) | Peer's (ms) | Ratio | Target | Error or memory |")
    print("|---|---|--:|--:|--:|--:|---|")
    for rows in (
        many_items(),
        centroid(),
        global_optimum(fi.TwoWarehouse, "kaur", times),
        global_optimum(fi.ThreeEchelon, "singh", {"cycle_time": (0.01, 5.0)} | counts),
        searches.families(),
        searches.own_model(),
        searches.rates(),
        searches.budget(),
        searches.many_own_items(),
        growth(),
        importing(),
        files(),
    ):
        for work, peer, ours, theirs, target, error in rows:
            shown = [f"{1000 * t:,.{2 if t < 0.01 else 0}f}" for t in (ours, theirs)]
            goal = f"{target:g}" + ", missed" * bool(ours / theirs > target)
            cells = [work, peer, *shown, f"{ours / theirs:#.3g}", goal, error.replace("e-", "e−")]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
