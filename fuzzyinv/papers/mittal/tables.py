"""The paper's two tables, for its own inputs or any others."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.two_echelon import TwoEchelon
from fuzzyinv.papers import data
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.mittal.equations import Chain
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.report.files import NO_VALUE
from fuzzyinv.report.verdicts import Reading

CHANGES = (40, 20, -20, -40)  # per cent
_VARIED = {
    "A_m": "manufacturer_setup_cost",
    "A_R": "retailer_order_cost",
    "C_m": "manufacturer_unit_cost",
    "C_R": "retailer_unit_cost",
    "I": "holding_rate",
    "D": "demand",
}


def example() -> tuple[Chain, Vertices]:
    """Return the paper's numerical example and its fuzzy demand."""
    return Chain(**data.values("mittal")), data.polygons("mittal")["demand"]


def variations(chain: Chain) -> dict[str, Chain]:
    """Return the chain behind each row of Table 2: one input changed, the rest kept."""
    return {
        f"{symbol}{change:+}": replace(chain, **{name: getattr(chain, name) * (100 + change) / 100})
        for symbol, name in _VARIED.items()
        for change in CHANGES
    }


def table_1(inputs: Mapping[str, float], demand: Vertices) -> pd.DataFrame:
    """Return Table 1: the policy and its costs, with crisp and with fuzzy demand."""
    return pd.DataFrame(_crisp_and_fuzzy(Chain(**inputs), demand))


def table_2(inputs: Mapping[str, float], demand: Vertices) -> pd.DataFrame:
    """Return Table 2: Table 1 again for each variation. The spreads stay when demand moves."""
    rows = {
        row: {
            f"{kind}_{name}": value
            for kind, results in _crisp_and_fuzzy(chain, demand).items()
            for name, value in results.items()
        }
        for row, chain in variations(Chain(**inputs)).items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def corrected_results(model: TwoEchelon) -> dict[str, float]:
    """Return a column of Table 1 from the corrected model."""
    best = model.solve()
    return {
        "q_R": best.policy["order_quantity"],
        "lambda": best.policy["shipments"],
        "q_m": best.details["batch_size"],
        "psi_R": best.details["retailer_cost"],
        "psi_m": best.details["manufacturer_cost"],
        "psi_S": float(best.cost),
    }


def beside_corrected(inputs: Mapping[str, float], demand: Vertices) -> pd.DataFrame:
    """Return Table 1 as published and from `TwoEchelon`, with a case that eq. 12 cannot solve."""
    chain = Chain(**inputs)
    cheap = replace(chain, retailer_unit_cost=chain.manufacturer_unit_cost / 2)
    model = TwoEchelon(**inputs)
    cases = {
        "crisp": (chain, model),
        "fuzzy": (chain.fuzzy(demand), model.replace(demand=Triangular(*demand))),
        "cheap": (cheap, TwoEchelon(**vars(cheap))),
    }
    columns: dict[str, Mapping[str, object]] = {}
    for name, (published, corrected) in cases.items():
        best = corrected_results(corrected)
        solvable = published.shipments() is not None
        columns[f"{name}_published"] = {
            row: published.results()[row] if solvable else NO_VALUE for row in best
        }
        columns[f"{name}_corrected"] = best
    return pd.DataFrame(columns)


def readings() -> dict[Key, Reading]:
    """Recompute every cell. The paper truncates, and we found no slip in its arithmetic."""
    chain, demand = example()
    imaginary = {row for row, varied in variations(chain).items() if varied.shipments() is None}
    cells = {}
    for number, build in (("1", table_1), ("2", table_2)):
        for row, results in build(vars(chain), demand).iterrows():
            for column, value in results.items():
                cells[number, str(row), str(column)] = (
                    Reading(None, value, "truncate", ("imaginary-lambda",))
                    if row in imaginary
                    else Reading(value, value, "truncate")
                )
    return cells


def _crisp_and_fuzzy(chain: Chain, demand: Vertices) -> dict[str, dict[str, float]]:
    return {"crisp": chain.results(), "fuzzy": chain.fuzzy(demand).results()}
