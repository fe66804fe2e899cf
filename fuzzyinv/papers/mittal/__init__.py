"""Mittal, Nagaraju and Narayanan: one manufacturer, one retailer, fuzzy demand."""

from fuzzyinv.models.counts import best_count
from fuzzyinv.models.two_echelon import TwoEchelon
from fuzzyinv.papers.mittal.conclusions import CONCLUSIONS, results
from fuzzyinv.papers.mittal.equations import Chain, FuzzyDemand
from fuzzyinv.papers.mittal.findings import findings
from fuzzyinv.papers.mittal.labels import LABELS
from fuzzyinv.papers.mittal.tables import CHANGES, beside_corrected, readings, table_1, table_2
from fuzzyinv.papers.record import Paper

PAPER = Paper(
    name="mittal",
    place=1,
    subject="two echelons",
    summary="The arithmetic holds. One row is left blank, where a formula has no value; we supply "
    "its answer.",
    model=TwoEchelon,
    readings=readings,
    findings=findings,
    conclusions=CONCLUSIONS,
    results=results,
    labels=LABELS,
)

__all__ = [
    "CHANGES",
    "PAPER",
    "Chain",
    "FuzzyDemand",
    "beside_corrected",
    "best_count",
    "table_1",
    "table_2",
]
