"""What the paper concludes, and the numbers on which that is tested."""

from collections.abc import Callable, Mapping

import numpy as np

from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.two_echelon import TwoEchelon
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
    stays,
)
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.mittal.equations import Chain
from fuzzyinv.papers.mittal.labels import LABELS
from fuzzyinv.papers.mittal.tables import corrected_results, variations
from fuzzyinv.papers.polygons import Vertices, has_spread

_WORDS = {**LABELS.symbols, "lambda": "number of shipments"}
_COSTS = ("psi_S", "psi_R", "psi_m")
_HUMPS, _KEPT = ("", "crisp", "humps"), ("", "crisp policy", "psi_S")


def results(inputs: Mapping[str, float], triangles: Mapping[str, Vertices]) -> Results:
    """Return Table 1, the crisp half of Table 2, and the shape of the cost."""
    chain, crisp = Chain(**inputs), TwoEchelon(**inputs)
    best = corrected_results(crisp)
    corrected: dict[Key, float] = {("1", name, "crisp"): v for name, v in best.items()}
    by_equations: dict[Key, float] = {}
    if chain.shipments():
        by_equations |= {("1", name, "crisp"): v for name, v in chain.results().items()}
    if has_spread(triangles["demand"]):
        corrected |= _fuzzy_corrected(crisp, best, triangles["demand"])
        by_equations |= _fuzzy_by_equations(chain, triangles["demand"])

    quantities = best["q_R"] * np.linspace(0.25, 4, 31)[:, None]
    counts = np.maximum(best["lambda"] - 5, 1) + np.arange(10)
    by_equations[_HUMPS] = humps(np.vectorize(chain.total_cost)(quantities, counts))
    corrected[_HUMPS] = humps(crisp.evaluate(order_quantity=quantities, shipments=counts).cost)

    for row, varied in variations(chain).items():
        if varied == chain:  # a cost of 0 does not move
            continue
        best = corrected_results(TwoEchelon(**vars(varied)))
        corrected |= {("2", row, f"crisp_{name}"): v for name, v in best.items()}
        if varied.shipments():
            by_equations |= {("2", row, f"crisp_{k}"): v for k, v in varied.results().items()}
    return by_equations, corrected


def _fuzzy_corrected(
    crisp: TwoEchelon, best: Mapping[str, float], demand: Vertices
) -> dict[Key, float]:
    """Return the fuzzy column of Table 1, and what the crisp policy costs under fuzzy demand."""
    # Each party's cost is a straight line in demand, so its mean is its cost at the mean demand.
    mean = float(Triangular(*demand).signed_distance())
    at_mean = crisp.replace(demand=mean)
    kept = float(at_mean.evaluate(order_quantity=best["q_R"], shipments=best["lambda"]).cost)
    return _fuzzy_cells(corrected_results(at_mean), kept, mean / demand[1])


def _fuzzy_by_equations(chain: Chain, demand: Vertices) -> dict[Key, float]:
    if not (shipments := chain.shipments()):
        return {}
    at_mean = chain.fuzzy(demand)
    kept = at_mean.total_cost(chain.order_quantity(shipments), shipments)
    return _fuzzy_cells(at_mean.results(), kept, at_mean.demand / chain.demand)


def _fuzzy_cells(column: Mapping[str, float], kept: float, growth: float) -> dict[Key, float]:
    cells: dict[Key, float] = {("1", name, "fuzzy"): value for name, value in column.items()}
    return cells | {_KEPT: kept, ("", "demand", "growth"): growth}


def _fuzzy(cell: Cells, check: Callable[..., Check], name: str) -> Check:
    """Compare the two columns of Table 1."""
    return check(f"the {_WORDS[name]}", cell("1", name, "crisp"), cell("1", name, "fuzzy"))


def _varied(cell: Cells, check: Callable[..., Check], name: str, row: str) -> Check:
    """Compare a row of Table 2 with Table 1."""
    what = f"with {LABELS.row(row)[1]} the {_WORDS[name]}"
    return check(what, cell("1", name, "crisp"), cell("2", row, f"crisp_{name}"))


def _with_c_m(cell: Cells, check: Callable[..., Check], name: str, start: str) -> Check:
    """Compare two of the rows that vary C_m."""
    what = f"from {LABELS.row(f'C_m{start}')[1]} to +40% the {_WORDS[name]}"
    return check(what, *(cell("2", f"C_m{change}", f"crisp_{name}") for change in (start, "+40")))


def _growth(cell: Cells, name: str) -> float:
    return cell("1", name, "fuzzy") / cell("1", name, "crisp")


def _less_than_demand(cell: Cells) -> list[Check]:
    what = "the factors by which the mean demand and the cost grow"
    slower = exceeds(what, cell("", "demand", "growth"), _growth(cell, "psi_S"))
    return [slower, _fuzzy(cell, rises, "psi_S")]


def _in_proportion(cell: Cells) -> list[Check]:
    # The printed cells are cut off, so only three decimals of their ratios can be compared.
    quantity, cost = (round(_growth(cell, name), 3) for name in ("q_R", "psi_S"))
    numbers = f"the order changes by a factor of {quantity:g}, and the cost by {cost:g}"
    return [stays("", quantity, cost)._replace(numbers=numbers)]


def _chain_gains(cell: Cells) -> list[Check]:
    what = "from the crisp to the fuzzy policy, both under fuzzy demand, the chain's cost"
    costs = cell(*_KEPT), cell("1", "psi_S", "fuzzy")
    # The gain goes with the square of the policy's change, and so is lost in rounding first.
    is_too_slight = stays("", *costs).holds and not _fuzzy(cell, stays, "q_R").holds
    return [Check(None, "") if is_too_slight else falls(what, *costs)]


CONCLUSIONS = [
    Conclusion(
        "Fuzzy demand raises the order and the batch, and the cost of each party.",
        "below Table 1; section 5",
        lambda cell: [_fuzzy(cell, rises, name) for name in ("q_R", "q_m", *_COSTS)],
        "That is because this triangle leans towards a higher demand. A symmetric one would "
        "change nothing.",
    ),
    Conclusion(
        "Fuzzy demand leaves the number of shipments as it was.",
        "below Table 1",
        lambda cell: [_fuzzy(cell, stays, "lambda")],
    ),
    Conclusion(
        "Fuzzy demand raises the costs, but not in proportion to the demand.",
        "below Table 1",
        _less_than_demand,
        "The text seems to mean the order, but below Table 2 it says that the costs do keep in "
        "proportion to that. So we take the demand.",
    ),
    Conclusion(
        "Under fuzzy demand, the cost keeps in proportion to the order.",
        "below Table 2",
        _in_proportion,
    ),
    Conclusion(
        "The fuzzy policy is better for the chain as a whole.",
        "section 5",
        _chain_gains,
        "Taken one by one, the manufacturer gains and the retailer loses.",
    ),
    Conclusion(
        "The larger quantities benefit both parties, though their costs rise.",
        "section 5",
        obstacle="The model has no revenue.",
    ),
    Conclusion(
        "Cheaper orders, a lower unit cost at the manufacturer, or a higher one at the retailer, "
        "bring more shipments.",
        "below Table 2",
        lambda cell: [_varied(cell, rises, "lambda", r) for r in ("C_m-40", "C_R+40", "A_R-40")],
        "With A_R −40%, one shipment and two cost exactly the same, and we give a tie to two.",
    ),
    Conclusion(
        "Raising the manufacturer's unit cost by 20% or by 40% gives the same results.",
        "below Table 2",
        lambda cell: [_with_c_m(cell, stays, name, "+20") for name in ("psi_S", "q_R", "lambda")],
        "That is so only while a single shipment is best.",
    ),
    Conclusion(
        "A lower holding rate raises the order and lowers the cost.",
        "below Table 2",
        lambda cell: [_varied(cell, rises, "q_R", "I-40"), _varied(cell, falls, "psi_S", "I-40")],
    ),
    Conclusion(
        "The chain's cost rises with the order, set-up and unit costs.",
        "section 5",
        lambda cell: [
            *(_varied(cell, rises, "psi_S", row) for row in ("A_R+40", "A_m+40", "C_R+40")),
            _with_c_m(cell, rises, "psi_S", "-40"),
        ],
        "It rises with C_m only until a single shipment is best.",
    ),
    Conclusion(
        "The chain's cost is convex in the order, and in the number of shipments.",
        "after eq. 4",
        lambda cell: [is_convex("the cost", cell(*_HUMPS))],
        "We take each while the other is fixed, for ten numbers of shipments and orders from a "
        "quarter to four times the best. The cost is not convex when both move together.",
    ),
]
