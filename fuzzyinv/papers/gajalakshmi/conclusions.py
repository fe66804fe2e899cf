"""What the paper concludes, and the numbers on which that is tested."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.vendor_buyer import VendorBuyer
from fuzzyinv.papers.claims import (
    Cells,
    Check,
    Conclusion,
    Results,
    exceeds,
    falls,
    humps,
    is_convex,
    rises,
)
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.gajalakshmi.equations import BackorderChain
from fuzzyinv.papers.gajalakshmi.fuzzy_equations import FuzzyBackorderChain
from fuzzyinv.papers.gajalakshmi.tables import demands, row_chains
from fuzzyinv.papers.polygons import Vertices, has_spread

_FIRST, _LAST = "400", "850"  # the rows, which keep these names at any demand
_CONVEX = {"1": "crisp", "2": "fuzzy"}  # the tables whose costs the paper calls convex


def results(inputs: Mapping[str, Any], triangles: Mapping[str, Vertices]) -> Results:
    """Return the first and last rows of Tables 1, 2 and 4. K and T_s stay as given.

    If the vendor cannot meet the last row's demand, that row takes all that it can.
    """
    given = {name: inputs[name] for name in ("shipments", "stockout_time")}
    model = VendorBuyer(**{name: inputs[name] for name in inputs if name not in given})
    model.solve(**given)  # refuses an impossible K or T_s, which the paper's equations would not
    chain = BackorderChain.of(inputs)
    chains = row_chains(chain, triangles)
    first, *_, last = demands(chain.demand)
    rows = {_FIRST: first, _LAST: last} if chain.demand < chain.production_rate else {_FIRST: first}
    fuzzy = {name: Triangular(*three) for name, three in triangles.items()}
    by_equations: dict[Key, float] = {}
    corrected: dict[Key, float] = {}
    for name, row in rows.items():
        crisp = replace(chain, demand=min(demands(chain.demand)[row], chain.production_rate))
        holding: dict[str, Any] = {"buyer_holding_cost": chains["4", row].buyer_holding_cost}
        for table, own, changes in (
            ("1", crisp, {}),
            ("2", FuzzyBackorderChain.of(crisp, triangles), fuzzy),
            ("4", replace(crisp, **holding), holding),
        ):
            cycle = own.cycle_time()
            by_equations |= {(table, name, "T"): cycle, (table, name, "TC"): own.total_cost(cycle)}
            varied = model.replace(demand=crisp.demand, **changes)
            best = varied.solve(**given)
            corrected[table, name, "T"] = best.policy["cycle_time"]
            corrected[table, name, "TC"] = float(best.cost)
            if name == _FIRST and table in _CONVEX:
                shortest = max(chain.stockout_time, best.policy["cycle_time"] / 4)
                cycles = np.linspace(shortest, 4 * best.policy["cycle_time"], 41)
                costs = varied.evaluate(cycle_time=cycles, **given).cost
                by_equations[table, name, "humps"] = humps([own.total_cost(t) for t in cycles])
                corrected[table, name, "humps"] = humps(costs)
    if not has_spread(*triangles.values()):  # there is no fuzzy model to compare with
        corrected = {key: value for key, value in corrected.items() if key[::2] != ("2", "TC")}
    return by_equations, corrected


def _gap_widens(cell: Cells) -> list[Check]:
    # In cents, so that rounding error cannot pass for a gap.
    first, last = (round(cell("1", r, "TC") - cell("2", r, "TC"), 2) for r in (_FIRST, _LAST))
    return [rises("the saving", first, last)]


CONCLUSIONS = [
    Conclusion(
        "The fuzzy model is cheaper than the crisp one.",
        "sections 8 and 9",
        lambda cell: [
            exceeds(
                f"in the {place} row, the crisp and the fuzzy cost",
                cell("1", row, "TC"),
                cell("2", row, "TC"),
            )
            for place, row in (("first", _FIRST), ("last", _LAST))
            if math.isfinite(cell("1", row, "TC"))
        ],
        "The saving comes from eq. 11, which is not the signed distance of the fuzzy cost. Its "
        "size by the equations rests on the fourth root in our copy of eq. 12, but its sign does "
        "not.",
    ),
    Conclusion("The fuzzy model's saving widens as demand grows.", "section 9", _gap_widens),
    Conclusion(
        "A higher demand shortens the cycle.",
        "section 9",
        lambda cell: [falls("the cycle", cell("1", _FIRST, "T"), cell("1", _LAST, "T"))],
    ),
    Conclusion(
        "A higher demand raises the cost.",
        "section 9",
        lambda cell: [rises("the cost", cell("1", _FIRST, "TC"), cell("1", _LAST, "TC"))],
    ),
    Conclusion(
        "The cost rises and falls with the buyer's holding cost.",
        "section 9",
        lambda cell: [
            rises("with a higher h_b the cost", cell("1", _LAST, "TC"), cell("4", _LAST, "TC")),
            falls("with a lower h_b the cost", cell("1", _FIRST, "TC"), cell("4", _FIRST, "TC")),
        ],
        "Table 4 also varies demand, so we compare its rows with those of Table 1.",
    ),
    Conclusion(
        "The crisp and the fuzzy cost are convex in the cycle.",
        "after eqs. 3 and 11",
        lambda cell: [
            is_convex(f"the {name} cost", cell(table, _FIRST, "humps"))
            for table, name in _CONVEX.items()
        ],
        "We try cycles from a quarter to four times the best, in the first row. With a high "
        "demand and a small charge y for a backorder, eq. 11 is concave. The corrected cost "
        "stays convex.",
    ),
    Conclusion(
        "More frequent orders bring both parties more profit.",
        "section 9",
        obstacle="The model has no revenue.",
    ),
    Conclusion(
        "The two parties need to share their information.",
        "section 8",
        obstacle="The paper has no model in which they do not.",
    ),
]
