"""Singh and Singh: producer, distributor and retailer, decaying stock, fuzzy rates."""

from fuzzyinv.models.decay import held, lasting, time_lasted
from fuzzyinv.models.three_echelon import ThreeEchelon
from fuzzyinv.models.three_echelon.chain import Echelons, surplus
from fuzzyinv.papers.record import Paper
from fuzzyinv.papers.singh.conclusions import CONCLUSIONS, results
from fuzzyinv.papers.singh.equations import DecayingChain
from fuzzyinv.papers.singh.findings import findings
from fuzzyinv.papers.singh.fuzzy_cost import FuzzyCost, triangle_height
from fuzzyinv.papers.singh.labels import LABELS
from fuzzyinv.papers.singh.slips import SLIPS, WrongE, with_wrong_fixed_costs
from fuzzyinv.papers.singh.tables import (
    beside_corrected,
    priced,
    readings,
    table_1,
    table_2,
    table_3,
)

PAPER = Paper(
    name="singh",
    place=4,
    subject="three echelons, decay",
    summary="The printed costs are consistent with taking 2.73 for the constant $e$. The equations "
    "bring the retailer only a thirtieth of the example's demand.",
    model=ThreeEchelon,
    readings=readings,
    findings=findings,
    conclusions=CONCLUSIONS,
    results=results,
    slips=SLIPS,
    figures=5,
    labels=LABELS,
)

__all__ = [
    "PAPER",
    "DecayingChain",
    "Echelons",
    "FuzzyCost",
    "WrongE",
    "beside_corrected",
    "held",
    "lasting",
    "priced",
    "surplus",
    "table_1",
    "table_2",
    "table_3",
    "time_lasted",
    "triangle_height",
    "with_wrong_fixed_costs",
]
