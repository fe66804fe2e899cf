"""Kaur and Kumar: two warehouses, decay, demand that depends on the price, and a backlog."""

from fuzzyinv.models.decay import held, lasting, time_lasted
from fuzzyinv.models.two_warehouse import TwoWarehouse
from fuzzyinv.models.two_warehouse.cycle import Cycle
from fuzzyinv.models.two_warehouse.optimum import best_cycle_time
from fuzzyinv.papers.kaur.conclusions import CONCLUSIONS, results
from fuzzyinv.papers.kaur.corrected import beside_corrected, corrected_table_4
from fuzzyinv.papers.kaur.equations import (
    RowInputs,
    Warehouses,
    e_1,
    e_2,
    hessian_determinant,
    vertex_weights,
)
from fuzzyinv.papers.kaur.findings import findings
from fuzzyinv.papers.kaur.labels import LABELS
from fuzzyinv.papers.kaur.minimum import published_minimum, with_best_cycle
from fuzzyinv.papers.kaur.recipe import fitted_cost, fitted_terms, stationary_point
from fuzzyinv.papers.kaur.slips import SLIPS
from fuzzyinv.papers.kaur.tables import published_tables, readings, reread_cells
from fuzzyinv.papers.record import Paper, Rereading

PAPER = Paper(
    name="kaur",
    place=5,
    subject="two warehouses",
    summary="The equations give none of the printed results. Most are consistent with a cost that "
    "we fitted to them, in which the purchases almost vanish.",
    model=TwoWarehouse,
    case="table3_assumed",
    readings=readings,
    findings=findings,
    conclusions=CONCLUSIONS,
    results=results,
    slips=SLIPS,
    rereading=Rereading("b = 0.5", "b = 0.05", reread_cells),
    figures=7,
    labels=LABELS,
)

__all__ = [
    "PAPER",
    "Cycle",
    "RowInputs",
    "Warehouses",
    "beside_corrected",
    "best_cycle_time",
    "corrected_table_4",
    "e_1",
    "e_2",
    "fitted_cost",
    "fitted_terms",
    "held",
    "hessian_determinant",
    "lasting",
    "published_minimum",
    "published_tables",
    "stationary_point",
    "time_lasted",
    "vertex_weights",
    "with_best_cycle",
]
