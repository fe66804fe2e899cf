"""Tu, Lo and Yang: one vendor, several buyers, a shared saving, fuzzy demand."""

from fuzzyinv.models.multi_buyer import MultiBuyer
from fuzzyinv.papers.record import Paper
from fuzzyinv.papers.tu.conclusions import CONCLUSIONS, results
from fuzzyinv.papers.tu.corrected import beside_corrected, solutions
from fuzzyinv.papers.tu.deals import Deal, improve_deliveries, over_buyers, trial_deliveries
from fuzzyinv.papers.tu.equations import BuyerNetwork, demand_cut, relative_variation, signed_demand
from fuzzyinv.papers.tu.findings import findings
from fuzzyinv.papers.tu.labels import LABELS
from fuzzyinv.papers.tu.slips import SLIPS
from fuzzyinv.papers.tu.tables import Study, readings

PAPER = Paper(
    name="tu",
    place=3,
    subject="many buyers",
    summary="The cost equations hold. Columns headed as per cent are consistent with fractions, so "
    "fuzzy demand moves the results a hundred times as far as the tables suggest.",
    model=MultiBuyer,
    case="2",
    readings=readings,
    findings=findings,
    conclusions=CONCLUSIONS,
    results=results,
    slips=SLIPS,
    labels=LABELS,
)

__all__ = [
    "PAPER",
    "BuyerNetwork",
    "Deal",
    "Study",
    "beside_corrected",
    "demand_cut",
    "improve_deliveries",
    "over_buyers",
    "relative_variation",
    "signed_demand",
    "solutions",
    "trial_deliveries",
]
