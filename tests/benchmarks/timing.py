"""What the rows of the benchmark share."""

import time

import numpy as np


def race(*runners, repeats=15):
    """Return each runner's least time and its result. They take turns, so they meet equal noise."""
    times, results = np.empty((repeats, len(runners))), [None] * len(runners)
    for repeat in range(repeats):
        for place, run in enumerate(runners):
            results[place] = None
            start = time.perf_counter()
            results[place] = run()
            times[repeat, place] = time.perf_counter() - start
    return times.min(axis=0), results


def relative_error(found, true):
    return f"{np.abs(np.divide(found, true) - 1).max():.0e}"
