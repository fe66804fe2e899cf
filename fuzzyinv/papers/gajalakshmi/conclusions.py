"""What the paper concludes, and the numbers on which that is tested."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fuzzyinv.checks import InputError
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.vendor_buyer import VendorBuyer
from fuzzyinv.papers.claims import Cells, Check, Conclusion, Results, exceeds, falls, rises
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.gajalakshmi.equations import BackorderChain
from fuzzyinv.papers.gajalakshmi.tables import cells, demands, row_chains
from fuzzyinv.papers.polygons import Vertices

_FIRST, _LAST = "400", "850"  # the rows, which keep these names at any demand


def results(inputs: Mapping[str, Any], triangles: Mapping[str, Vertices]) -> Results:
    """Return the first and last rows of Tables 1, 2 and 4. K and T_s stay as given."""
    given = {name: inputs[name] for name in ("shipments", "stockout_time")}
    model = VendorBuyer(**{name: inputs[name] for name in inputs if name not in given})
    model.solve(**given)  # refuses an impossible K or T_s, which the paper's equations would not
    chain = BackorderChain.of(inputs)
    own, chains = cells(chain, triangles), row_chains(chain, triangles)
    changes: dict[str, dict[str, Any]] = {
        "1": {},
        "2": {name: Triangular(*three) for name, three in triangles.items()},
    }
    first, *_, last = demands(chain.demand).items()
    by_equations: dict[Key, float] = {}
    corrected: dict[Key, float] = {}
    for name, (row, demand) in {_FIRST: first, _LAST: last}.items():
        changes["4"] = {"buyer_holding_cost": chains["4", row].buyer_holding_cost}
        for table, changed in changes.items():
            by_equations |= {(table, name, key): own[table, row, key] for key in ("T", "TC")}
            with suppress(InputError):  # demand may outrun production
                best = model.replace(demand=demand, **changed).solve(**given)
                corrected[table, name, "T"] = best.policy["cycle_time"]
                corrected[table, name, "TC"] = float(best.cost)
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
