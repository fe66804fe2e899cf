"""How `fuzzyinv solve eoq` scales, from CSV file to CSV file, each run in a new process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

# Imports are left out of the time, on both sides; they would only flatter the ratios.
_MEASURED = """
import resource, sys, time
{imports}
source, target = sys.argv[1:]
start = time.process_time()
{work}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.process_time() - start, peak * (1 if sys.platform == "darwin" else 1024))
"""
_OURS = _MEASURED.format(
    imports="from fuzzyinv.cli import main",
    work="main(['solve', 'eoq', source, '--out', target], standalone_mode=False)",
)
_PANDAS = _MEASURED.format(
    imports="import pandas", work="pandas.read_csv(source).to_csv(target, index=False)"
)


def against_pandas(rows=100_000):
    """Compare with pandas merely reading and writing the input. The target ratio is 3."""
    ours, pandas = (seconds for seconds, _ in _measure(rows, [_OURS, _PANDAS], repeats=3))
    return {"seconds": ours, "pandas_seconds": pandas, "ratio": ours / pandas}


def growth(rows=100_000):
    """Compare ten times the rows with `rows`. The targets are a ratio of 12, and 2 GB."""
    [(small, _)] = _measure(rows, [_OURS], repeats=3)
    [(large, peak)] = _measure(10 * rows, [_OURS], repeats=2)
    return {"seconds": large, "ratio": large / small, "gigabytes": peak / 1e9}


def _measure(rows, programs, repeats):
    """Return each program's least processor time, and its peak memory in that run."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "items.csv"), Path(folder, "plan.csv")
        _items(rows).to_csv(source, index=False)

        def run(program):
            command = [sys.executable, "-c", program, source, target]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr  # which otherwise only has the run's notes
            return tuple(map(float, done.stdout.split()))

        return [min(run(program) for _ in range(repeats)) for program in programs]


def _items(rows):
    random = np.random.default_rng(5)
    demand = random.integers(100, 50_000, rows)
    return pd.DataFrame(
        {
            "sku": [f"A{number:07}" for number in range(rows)],
            "demand_low": (demand * random.uniform(0.5, 1, rows)).round(),
            "demand": demand,
            "demand_high": (demand * random.uniform(1, 2, rows)).round(),
            "order_cost": random.uniform(5, 200, rows).round(2),
            "holding_cost": random.uniform(0.1, 30, rows).round(3),
        }
    )
