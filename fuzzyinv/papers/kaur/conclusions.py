"""What the paper concludes, and the numbers on which that is tested."""

from collections.abc import Callable, Mapping
from itertools import product

import numpy as np

from fuzzyinv.decisions.solution import Solution
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.two_warehouse import TwoWarehouse
from fuzzyinv.papers import data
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
from fuzzyinv.papers.kaur.equations import METHODS, RowInputs, Warehouses
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.tables import CRISP, FUZZY_CASES, VARIED, RowKey, row_inputs, solved
from fuzzyinv.papers.polygons import Vertices, has_spread
from fuzzyinv.report.labels import symbol

_STEPS = np.linspace(0, 1, 41)
_WITH_DECAY = ("demand+alpha_0", "demand+alpha_r")
_WORDS = {
    "cost": "the cost",
    "T": "the cycle with a full owned warehouse",
    "alpha_0": "owned decay",
    "alpha_r": "rented decay",
    "h_0": "the owned holding cost",
    "h_r": "the rented holding cost",
    "s": "the price",
    "P_c": "the unit cost",
    "S_c": "the cost of waiting",
}


def results(inputs: Mapping[str, float], triangles: Mapping[str, Vertices]) -> Results:
    """Return Tables 2 to 5, with the paper's names for the rows, and the shape of the cost."""
    rows, model = row_inputs(inputs, triangles, is_example=True), TwoWarehouse(**inputs)
    # A row in which nothing moves is left out, so that it cannot deny a trend.
    crisp = {key: row for key, row in rows.items() if key[0] == "4" and row != rows[CRISP]}
    crisp[CRISP] = rows[CRISP]
    fuzzy = _fuzzy_rows(triangles)
    by_equations = solved({key: rows[key] for key in (*crisp, *fuzzy)}, published_minimum)

    corrected: dict[Key, float] = {}
    for key, row in crisp.items():
        best = TwoWarehouse(**vars(row.vertices[0])).solve()
        corrected[*key, "cost"] = float(best.cost)
        corrected[*key, "T"] = _cycle_when_full(row.vertices[0], best)
    for key, chosen in fuzzy.items():
        best = _with_triangles(model, chosen).solve(key[1].rpartition(":")[-1])
        corrected |= {(*key, "cost"): float(best.cost), (*key, "T"): best.policy["cycle_time"]}

    for key, own in {CRISP: model, ("3", METHODS[0]): _with_triangles(model, triangles)}.items():
        corrected[*key, "humps"] = _corrected_humps(own)
        by_equations[*key, "humps"] = _published_humps(rows[key])
    return by_equations, corrected


def _with_triangles(model: TwoWarehouse, triangles: Mapping[str, Vertices]) -> TwoWarehouse:
    return model.replace(**{name: Triangular(*three) for name, three in triangles.items()})


def _fuzzy_rows(triangles: Mapping[str, Vertices]) -> dict[RowKey, Mapping[str, Vertices]]:
    """Return the triangles of each row of Tables 3 and 5, if those that it adds have a spread."""
    if not has_spread(*triangles.values()):
        return {}
    rows = {("3", method): triangles for method in METHODS}
    of_demand = data.polygons("kaur", "demand")
    for case in FUZZY_CASES:
        chosen = {name: triangles[name] for name in data.polygons("kaur", case)}
        added = (chosen.keys() - of_demand) or of_demand
        differs = has_spread(*(triangles[name] for name in triangles.keys() - chosen))
        if differs and has_spread(*(chosen[name] for name in added)):
            rows |= {("5", f"{case}:{method}"): chosen for method in METHODS}
    return rows


def _cycle_when_full(system: Warehouses, optimum: Solution) -> float:
    """Return the corrected model's best cycle, if each delivery must fill the owned warehouse."""
    free = optimum.policy
    if free["stockout_time"] >= system.stockout(0.0):
        return float(free["cycle_time"])
    # The cost may dip a second time once goods are rented.
    rented_ends = np.r_[0, free["cycle_time"] * np.geomspace(1e-4, 10, 2000)]
    best = optimum.model.solve(stockout_time=system.stockout(rented_ends))
    return float(best.policy["cycle_time"][np.argmin(best.cost)])


def _corrected_humps(model: TwoWarehouse) -> float:
    """Move γ from 0 to the best T, and T from the best γ to twice its own best."""
    best = model.solve().policy
    stockout, cycle = best["stockout_time"], best["cycle_time"]
    in_stockout = model.evaluate(stockout_time=cycle * _STEPS, cycle_time=cycle)
    in_cycle = model.evaluate(
        stockout_time=stockout, cycle_time=stockout + (2 * cycle - stockout) * _STEPS
    )
    return humps(in_stockout.cost) + humps(in_cycle.cost)


def _published_humps(row: RowInputs) -> float:
    """Do likewise with λ, which moves γ no faster than itself, so that γ stays below T."""
    rented_end, stockout, cycle, _ = published_minimum(row)
    in_rented_end = row.cost((rented_end + cycle - stockout) * _STEPS, cycle)
    in_cycle = row.cost(rented_end, stockout + (2 * cycle - stockout) * _STEPS)
    return humps(in_rented_end) + humps(in_cycle)


def _ends(cell: Cells, name: str, column: str) -> tuple[float, float]:
    """Return a column in Table 2, and in the last row of Table 4 that varies `name`."""
    return cell(*CRISP, column), cell("4", f"{name}={VARIED[name][-1]}", column)


def _trends(cell: Cells, check: Callable[..., Check], column: str, *names: str) -> list[Check]:
    return [
        check(f"as {_WORDS[name]} grows, {_WORDS[column]}", *_ends(cell, name, column))
        for name in names
    ]


def _rented_decay_matters_most(cell: Cells) -> list[Check]:
    # Their last rows raise α_r by 40% and α_0 by 150%.
    (base, rented), (_, owned) = (_ends(cell, name, "cost") for name in ("alpha_r", "alpha_0"))
    slopes = round((rented - base) / 40, 4), round((owned - base) / 150, 4)
    what = "the costs of 1% more decay in the rented and the owned warehouse"
    return [*_trends(cell, rises, "cost", "alpha_r"), exceeds(what, *slopes)]


def _owned_holding_matters_more(cell: Cells) -> list[Check]:
    owned, rented = (_ends(cell, name, "cost")[1] for name in ("h_0", "h_r"))
    return [exceeds("the costs with each at its dearest", owned, rented)]


def _is_a_bowl(cell: Cells) -> list[Check]:
    rows = {"the crisp cost": CRISP, "the fuzzy cost": ("3", METHODS[0])}
    return [is_convex(what, cell(*row, "humps")) for what, row in rows.items()]


def _from_table_3(
    cell: Cells, check: Callable[..., Check], case: str, method: str, column: str
) -> Check:
    """Compare a row of Table 5 with that of the same method in Table 3."""
    name = "cycle" if column == "T" else column
    what = f"from Table 3 to fuzzy {symbol(case)}, the {name} by {symbol(method)}"
    return check(what, cell("3", method, column), cell("5", f"{case}:{method}", column))


def _costs_without_fuzzy_decay(cell: Cells) -> list[Check]:
    cases = (case for case in FUZZY_CASES if case not in _WITH_DECAY)
    return [_from_table_3(cell, falls, *row, "cost") for row in product(cases, METHODS)]


def _costs_with_fuzzy_decay(cell: Cells, check: Callable[..., Check], method: str) -> list[Check]:
    return [_from_table_3(cell, check, case, method, "cost") for case in _WITH_DECAY]


def _cycles_of_table_5(cell: Cells) -> list[Check]:
    return [_from_table_3(cell, rises, *row, "T") for row in product(FUZZY_CASES[1:], METHODS)]


_ASSUMED = (
    "Our copy lacks the triangles of Table 3, so the last two readings rest on those that we "
    "assumed. Table 5's fuzzy demand gives the same verdict."
)
_NOTHING_RENTED = (
    "By its equations and in the corrected model, this example rents nothing, so the rented "
    "warehouse's inputs do not count. With a smaller owned warehouse they would."
)
_FULL = (
    "The paper fills the owned warehouse at each delivery, so we do too. Left free to stock less, "
    "the corrected model shortens the cycle instead."
)
_AGAINST_TABLE_3 = (
    "The text does not say what it compares with, but Table 3 fits all that it says. Our copy "
    "lacks that table's triangles, so the last two readings rest on those that we assumed."
)

CONCLUSIONS = [
    Conclusion(
        "Fuzzy inputs raise the cost.",
        "section 8, point 1",
        lambda cell: [
            rises(f"by {symbol(method)} the cost", cell(*CRISP, "cost"), cell("3", method, "cost"))
            for method in METHODS
        ],
        f"Eqs. 13 and 14 divide by T twice, which makes their costs far too low. {_ASSUMED}",
    ),
    Conclusion(
        "The centroid gives a higher cost than the signed distance.",
        "section 8, point 2",
        lambda cell: [exceeds("the two costs", *(cell("3", m, "cost") for m in METHODS[::-1]))],
        _ASSUMED,
    ),
    Conclusion(
        "Decay in the rented warehouse moves the cost far more than decay in the owned one.",
        "section 8, point 3",
        _rented_decay_matters_most,
        _NOTHING_RENTED,
    ),
    Conclusion(
        "The cost rises with owned decay, and with the costs of buying, owned holding and waiting.",
        "section 8, points 3 to 5",
        lambda cell: _trends(cell, rises, "cost", "alpha_0", "P_c", "h_0", "S_c"),
    ),
    Conclusion(
        "The cycle lengthens with owned decay, and with the cost of buying.",
        "section 8, points 3 and 4",
        lambda cell: _trends(cell, rises, "T", "alpha_0", "P_c"),
        f"{_FULL} We compare the last row for each input. In the two rows before it, the printed "
        "cycle falls with the cost of buying, and the corrected one is shorter with more decay.",
    ),
    Conclusion(
        "A higher selling price lowers the cost and lengthens the cycle.",
        "section 8, point 4",
        lambda cell: [*_trends(cell, falls, "cost", "s"), *_trends(cell, rises, "T", "s")],
        "It does so by lowering demand. The model has no revenue.",
    ),
    Conclusion(
        "Dearer rented holding raises the cost and lengthens the cycle.",
        "section 8, point 5",
        lambda cell: [*_trends(cell, rises, "cost", "h_r"), *_trends(cell, rises, "T", "h_r")],
        _NOTHING_RENTED,
    ),
    Conclusion(
        "Dearer owned holding raises the cost more than dearer rented holding does.",
        "section 8, point 5",
        _owned_holding_matters_more,
        _NOTHING_RENTED,
    ),
    Conclusion(
        "Dearer owned holding lengthens the cycle.",
        "section 8, point 5",
        lambda cell: _trends(cell, rises, "T", "h_0"),
        f"The text cites Table 4, which shows the opposite. {_FULL}",
    ),
    Conclusion(
        "Table 5's fuzzy cases cost less than Table 3; those with fuzzy decay, by the centroid.",
        "section 8, points 6 to 10",
        lambda cell: [
            *_costs_without_fuzzy_decay(cell),
            *_costs_with_fuzzy_decay(cell, falls, "centroid"),
        ],
        _AGAINST_TABLE_3,
    ),
    Conclusion(
        "By the signed distance, Table 5's cases with fuzzy decay cost more than Table 3.",
        "section 8, points 7 and 8",
        lambda cell: _costs_with_fuzzy_decay(cell, rises, "signed_distance"),
        f"{_AGAINST_TABLE_3} But as nothing is rented, fuzzy rented decay adds nothing to the "
        "corrected cost of fuzzy demand, which the paper puts below that of Table 3.",
    ),
    Conclusion(
        "Table 5's cases with fuzzy decay or holding costs have longer cycles than Table 3.",
        "section 8, points 7 to 10",
        _cycles_of_table_5,
        f"{_AGAINST_TABLE_3} Here we leave the corrected model free to stock less.",
    ),
    Conclusion(
        "The crisp and the fuzzy cost are convex in each of their times.",
        "section 8, point 11",
        _is_a_bowl,
        "The paper's evidence is six plots, which our copy lacks. From each cost's minimum we move "
        "one time at a time: the stock from its least to about a whole cycle's, and the cycle up "
        "to twice its best.",
    ),
]
