"""The paper's seven tables, for its own inputs or any others, with or without its slips."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers, tabulate
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.gajalakshmi.equations import BackorderChain
from fuzzyinv.papers.gajalakshmi.fuzzy_equations import FuzzyBackorderChain, at_printed_distances
from fuzzyinv.papers.gajalakshmi.slips import SLIPS, cost_with_slips, cut_decimals
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.report.verdicts import Reading

# The slips that each table is consistent with.
_SLIPS_OF = {
    "1": {"printed-t", "times-t"},
    "2": {"printed-t", "square-root", "cut-decimals"},
    "2a": {"printed-t", "half-t-on-all"},
    "3": {"printed-difference"},
    "4": {"printed-t", "times-t", "k-bracket"},
    "5": {"printed-t", "frozen-t", "square-root"},
    "6": {"printed-difference", "cut-decimals"},
}
_DIFFERENCES = {"3": ("1", "2"), "6": ("4", "5")}
_DEMANDS = range(400, 851, 50)
_TABLE_4_HOLDING = (0.8, 1.0, 1.2, 1.4, 1.5, 1.6, 1.8, 1.9, 2.0, 2.2)
_PAPER, _HOLDING = "gajalakshmi", "buyer_holding_cost"


def example() -> tuple[BackorderChain, dict[str, Vertices]]:
    """Return the paper's numerical example and its triangles."""
    return BackorderChain.of(data.values(_PAPER)), data.polygons(_PAPER, "base")


def demands(first: float) -> dict[str, float]:
    """Return each row's label and demand: the paper's ten, in proportion to the `first`."""
    values = [first * (demand / _DEMANDS[0]) for demand in _DEMANDS]
    return {np.format_float_positional(v, 6, fractional=False, trim="-"): v for v in values}


def row_chains(
    chain: BackorderChain, triangles: Mapping[str, Vertices]
) -> dict[tuple[str, str], BackorderChain | FuzzyBackorderChain]:
    """Return the chain behind each table and row. Tables 4 and 5 move in proportion to h_b."""
    scale = chain.buyer_holding_cost / data.values(_PAPER)[_HOLDING]
    found: dict[tuple[str, str], BackorderChain | FuzzyBackorderChain] = {}
    rows = zip(demands(chain.demand).items(), _DEMANDS, _TABLE_4_HOLDING, strict=True)
    for (row, demand), case, holding in rows:
        crisp = replace(chain, demand=demand)
        low, mode, high = (scale * v for v in data.polygons(_PAPER, f"table5_{case}")[_HOLDING])
        found["1", row] = crisp
        found["2", row] = FuzzyBackorderChain.of(crisp, triangles)
        found["2a", row] = at_printed_distances(crisp, triangles)
        found["4", row] = replace(crisp, buyer_holding_cost=scale * holding)
        found["5", row] = FuzzyBackorderChain.of(crisp, {**triangles, _HOLDING: (low, mode, high)})
    return found


def cells(
    chain: BackorderChain, triangles: Mapping[str, Vertices], slips: Collection[str] = ()
) -> dict[Key, float]:
    """Return every cell; NaN where eq. 12 has no value. `slips` suit the example alone."""
    printed = printed_numbers(_PAPER)
    acting = {table: usual.intersection(slips) for table, usual in _SLIPS_OF.items()}
    rows = list(demands(chain.demand))
    found = {}
    for (table, row), source in row_chains(chain, triangles).items():
        cycle = source.cycle_time()
        if "square-root" in acting[table]:
            cycle = cycle**2  # the square of a fourth root
        found[table, row, "T"] = cycle
        if "printed-t" in acting[table]:
            cycle = printed[table, row, "T"]
        if "frozen-t" in acting[table]:
            cycle = printed[table, rows[0], "T"]
        if isinstance(source, BackorderChain) and acting[table]:
            found[table, row, "TC"] = cost_with_slips(source, cycle, acting[table])
        else:
            found[table, row, "TC"] = source.total_cost(cycle)
    for table, (crisp, fuzzy) in _DIFFERENCES.items():
        known = printed if "printed-difference" in acting[table] else found
        for place in ((row, column) for row in rows for column in ("T", "TC")):
            found[table, *place] = known[crisp, *place] - known[fuzzy, *place]
    for (table, row, column), value in found.items():
        if "cut-decimals" in acting[table] and column == "TC":
            found[table, row, column] = cut_decimals(value)
    return found


def tables(
    inputs: Mapping[str, float], triangles: Mapping[str, Vertices]
) -> dict[str, pd.DataFrame]:
    """Return each table by its number, from the published equations. A row is a demand."""
    chain = BackorderChain.of(inputs)
    found, sources = tabulate(cells(chain, triangles)), row_chains(chain, triangles)
    for table in ("4", "5"):
        costs = [sources[table, row].buyer_holding_cost for row in found[table].index]
        plain = [tuple(cost) if isinstance(cost, tuple) else cost for cost in costs]
        found[table].insert(0, "h_b", plain)
    return {table: found[table] for table in _SLIPS_OF}


def readings() -> dict[Key, Reading]:
    """Recompute every cell. Its causes are the slips that move it, as they are added in turn.

    Leaving one out at a time would not do here, because `cut-decimals` can hide another slip.
    """
    stages = [cells(*example(), list(SLIPS)[:count]) for count in range(len(SLIPS) + 1)]
    found = {}
    for key in stages[0]:
        values = [stage[key] for stage in stages]
        steps = zip(SLIPS, pairwise(values), strict=True)
        causes = tuple(slip for slip, step in steps if not math.isclose(*step))
        if "frozen-t" in causes:  # it takes the place of the row's own printed T
            causes = tuple(slip for slip in causes if slip != "printed-t")
        found[key] = Reading(values[0], values[-1], "nearest", causes)
    return found
