"""What the paper concludes, and the numbers on which that is tested."""

from collections.abc import Callable, Mapping

from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.two_echelon import TwoEchelon
from fuzzyinv.papers.claims import Cells, Check, Conclusion, Results, exceeds, falls, rises, stays
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.mittal.equations import Chain
from fuzzyinv.papers.mittal.labels import LABELS
from fuzzyinv.papers.mittal.tables import corrected_results, variations
from fuzzyinv.papers.polygons import Vertices

_WORDS = {**LABELS.symbols, "lambda": "number of shipments"}
_COSTS = ("psi_S", "psi_R", "psi_m")


def results(inputs: Mapping[str, float], triangles: Mapping[str, Vertices]) -> Results:
    """Return Table 1, the crisp half of Table 2, and the crisp policy's cost under fuzzy demand."""
    chain, demand = Chain(**inputs), triangles["demand"]
    crisp = TwoEchelon(**inputs)
    fuzzy = crisp.replace(demand=Triangular(*demand))
    by_equations: dict[Key, float] = {}
    corrected = {("", "crisp policy", "psi_S"): float(fuzzy.solve("most_likely").cost)}
    # Each party's cost is a straight line in demand, so its mean is its cost at the mean demand.
    at_mean = crisp.replace(demand=Triangular(*demand).signed_distance())
    for column, model in {"crisp": crisp, "fuzzy": at_mean}.items():
        corrected |= {("1", name, column): v for name, v in corrected_results(model).items()}
    if shipments := chain.shipments():
        for column, own in {"crisp": chain, "fuzzy": chain.fuzzy(demand)}.items():
            by_equations |= {("1", name, column): v for name, v in own.results().items()}
        cost = chain.fuzzy(demand).total_cost(chain.order_quantity(shipments), shipments)
        by_equations["", "crisp policy", "psi_S"] = cost
    for row, varied in variations(chain).items():
        best = corrected_results(TwoEchelon(**vars(varied)))
        corrected |= {("2", row, f"crisp_{name}"): v for name, v in best.items()}
        if varied.shipments():
            by_equations |= {("2", row, f"crisp_{k}"): v for k, v in varied.results().items()}
    return by_equations, corrected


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


def _in_other_proportion(cell: Cells) -> list[Check]:
    # The printed cells are cut off, so only three decimals of their ratios can be compared.
    quantity, cost = (
        round(cell("1", name, "fuzzy") / cell("1", name, "crisp"), 3) for name in ("q_R", "psi_S")
    )
    alike = stays("", quantity, cost)
    numbers = f"the order grows by a factor of {quantity:g}, and the cost by {cost:g}"
    return [Check(None if alike.holds is None else not alike.holds, numbers)]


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
        "Fuzzy demand raises the costs and the quantities in different proportions.",
        "below Table 1",
        _in_other_proportion,
        "Below Table 2 the paper says that the costs rise in proportion, and that holds. They "
        "also rise by less than the mean demand does, which may be what was meant.",
    ),
    Conclusion(
        "The fuzzy policy benefits the two parties, taken together.",
        "section 5",
        lambda cell: [
            exceeds(
                "under fuzzy demand, the costs of the crisp and the fuzzy policy",
                cell("", "crisp policy", "psi_S"),
                cell("1", "psi_S", "fuzzy"),
            )
        ],
        "Taken one by one, the manufacturer gains and the retailer loses.",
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
]
