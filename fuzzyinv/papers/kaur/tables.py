"""The paper's Tables 2 to 5: as published, for any inputs, and as computed, for its own."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from fuzzyinv.papers import data
from fuzzyinv.papers.cells import tabulate, trace
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.kaur.equations import METHODS, CostedTimes, RowInputs, Warehouses
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.recipe import stationary_point
from fuzzyinv.papers.kaur.slips import SLIPS, slipped_row
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.report.verdicts import Reading

RowKey: TypeAlias = tuple[str, str]  # table, row

CRISP = ("2", "crisp")
_TABLE_1_ELASTICITY = 0.5
# The rows of Table 4, in the paper's digits.
VARIED = {
    "alpha_0": ("0.30", "0.40", "0.50"),
    "alpha_r": ("0.12", "0.13", "0.14"),
    "h_r": ("55", "60", "65"),
    "h_0": ("40", "45", "50"),
    "s": ("125", "150", "175"),
    "P_c": ("100", "125", "150"),
    "S_c": ("55", "60", "75"),
}
FUZZY_CASES = ("demand", "demand+alpha_0", "demand+alpha_r", "demand+h_r", "demand+h_0")
_COLUMNS = ("lambda", "gamma", "T", "cost")


def table_4_inputs(inputs: Mapping[str, float], is_example: bool) -> dict[str, dict[str, float]]:
    """Return the inputs behind each row of Table 4. Others than the paper's move in proportion."""
    known = {entry.symbol: (name, entry.value) for name, entry in data.inputs("kaur").items()}
    rows = {}
    for symbol, values in VARIED.items():
        name, usual = known[symbol]
        for value in values:
            factor = float(value) / usual
            row = f"{symbol}={value}" if is_example else f"{symbol} × {factor:.3g}"
            rows[row] = {**inputs, name: inputs[name] * factor}
    return rows


def warehouse_example(slips: Collection[str] = ()) -> dict[RowKey, RowInputs]:
    """Return the inputs behind each row of the paper's example, as the `slips` change them."""
    inputs = data.values("kaur")
    if "elasticity" not in slips:
        inputs["price_elasticity"] = _TABLE_1_ELASTICITY
    rows = row_inputs(inputs, data.polygons("kaur", "table3_assumed"), is_example=True)
    return {key: slipped_row(key[1], row, slips) for key, row in rows.items()}


def warehouse_cells(slips: Collection[str] = ()) -> dict[Key, float]:
    """Return every cell of the example, with these slips. Without any, it is as published."""
    solve = stationary_point if "saddle-recipe" in slips else published_minimum
    found = solved(warehouse_example(slips), solve)
    if "dropped-sign" in slips:
        found |= {key: abs(value) for key, value in found.items() if key[2] == "lambda"}
    return found


def readings() -> dict[Key, Reading]:
    """Recompute every cell. The inputs of Table 3 are our assumption."""
    found = trace(warehouse_cells, SLIPS, "nearest")
    return {key: replace(reading, assumed=key[0] == "3") for key, reading in found.items()}


def reread_cells() -> dict[Key, float]:
    """Return Tables 2 and 4 by the paper's equations, with b = 0.05."""
    found = warehouse_cells({"elasticity"})
    return {key: value for key, value in found.items() if key[0] in ("2", "4")}


def published_tables(
    inputs: Mapping[str, float], triangles: Mapping[str, Vertices], is_example: bool
) -> dict[str, pd.DataFrame]:
    """Return each table by its number. The paper's example takes b as Table 1 prints it."""
    rows = warehouse_example() if is_example else row_inputs(inputs, triangles, is_example=False)
    return tabulate(solved(rows, published_minimum))


def row_inputs(
    inputs: Mapping[str, float], triangles: Mapping[str, Vertices], is_example: bool
) -> dict[RowKey, RowInputs]:
    """Return the inputs behind every row. We assume that Table 3 takes all of the `triangles`."""
    system = Warehouses(**inputs)
    found = {CRISP: RowInputs.crisp(system)}
    for method in METHODS:
        found["3", method] = RowInputs.fuzzy(system, triangles, method)
    for row, varied in table_4_inputs(inputs, is_example).items():
        found["4", row] = RowInputs.crisp(Warehouses(**varied))
    for case in FUZZY_CASES:
        chosen = {name: triangles[name] for name in data.polygons("kaur", case)}
        for method in METHODS:
            found["5", f"{case}:{method}"] = RowInputs.fuzzy(system, chosen, method)
    return found


def solved(
    rows: Mapping[RowKey, RowInputs], solve: Callable[[RowInputs], CostedTimes]
) -> dict[Key, float]:
    """Return the cells of these rows; NaN where a row has no solution."""
    found = {}
    for (table, name), row in rows.items():
        for column, value in zip(_COLUMNS, solve(row), strict=True):
            if table != "4" or column in ("T", "cost"):
                found[table, name, column] = value
    return found
