"""Gajalakshmi and Parvathi: one vendor, one buyer, two backorder costs."""

from fuzzyinv.models.vendor_buyer import (
    VendorBuyer,
    best_time_short,
    cost_terms,
    raw_material_cost,
    vendor_holding,
    yearly_buyer_cost,
    yearly_vendor_cost,
)
from fuzzyinv.papers.gajalakshmi.conclusions import CONCLUSIONS, results
from fuzzyinv.papers.gajalakshmi.corrected import beside_corrected, optima
from fuzzyinv.papers.gajalakshmi.equations import BackorderChain
from fuzzyinv.papers.gajalakshmi.findings import findings
from fuzzyinv.papers.gajalakshmi.fuzzy_equations import (
    FuzzyBackorderChain,
    Triple,
    at_printed_distances,
)
from fuzzyinv.papers.gajalakshmi.labels import LABELS
from fuzzyinv.papers.gajalakshmi.slips import SLIPS, cost_with_slips, cut_decimals
from fuzzyinv.papers.gajalakshmi.tables import demands, readings, tables
from fuzzyinv.papers.record import Paper

PAPER = Paper(
    name="gajalakshmi",
    place=2,
    subject="two backorder costs",
    summary="The fuzzy saving comes from an error in deriving the fuzzy cost, not from fuzziness. "
    "Choosing the number of shipments and the time out of stock, which the paper takes as given, "
    "saves 64% at the demand in the first row of its tables.",
    model=VendorBuyer,
    case="base",
    readings=readings,
    findings=findings,
    conclusions=CONCLUSIONS,
    results=results,
    slips=SLIPS,
    figures=4,
    labels=LABELS,
)

__all__ = [
    "PAPER",
    "BackorderChain",
    "FuzzyBackorderChain",
    "Triple",
    "at_printed_distances",
    "beside_corrected",
    "best_time_short",
    "cost_terms",
    "cost_with_slips",
    "cut_decimals",
    "demands",
    "optima",
    "raw_material_cost",
    "tables",
    "vendor_holding",
    "yearly_buyer_cost",
    "yearly_vendor_cost",
]
