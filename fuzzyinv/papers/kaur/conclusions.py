"""What the paper concludes, and the numbers on which that is tested."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from fuzzyinv.checks import InputError
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.models.two_warehouse import TwoWarehouse
from fuzzyinv.papers.claims import Cells, Check, Conclusion, Results, exceeds, falls, rises
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.kaur.corrected import corrected_table_4
from fuzzyinv.papers.kaur.equations import METHODS, Warehouses, hessian_determinant
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.tables import CRISP, FUZZY_CASES, VARIED, row_inputs, solved
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.report.labels import symbol

_BOWL = (*CRISP, "determinant")
_WORDS = {
    "cost": "the cost",
    "T": "the cycle",
    "alpha_0": "owned decay",
    "alpha_r": "rented decay",
    "h_0": "the owned holding cost",
    "h_r": "the rented holding cost",
    "s": "the price",
    "P_c": "the unit cost",
    "S_c": "the cost of waiting",
}


def results(inputs: Mapping[str, float], triangles: Mapping[str, Vertices]) -> Results:
    """Return Tables 2 to 4, with the paper's names for the rows, and the shape of the minimum."""
    rows = row_inputs(inputs, triangles, is_example=True)
    by_equations = solved({key: rows[key] for key in rows if key[0] != "5"}, published_minimum)
    times = by_equations[*CRISP, "lambda"], by_equations[*CRISP, "T"]
    by_equations[_BOWL] = _determinant(Warehouses(**inputs).cost, *times)

    model = TwoWarehouse(**inputs)
    fuzzy = model.replace(**{name: Triangular(*three) for name, three in triangles.items()})
    best = model.solve()
    stockout, cycle = best.policy["stockout_time"], best.policy["cycle_time"]
    corrected: dict[Key, float] = {(*CRISP, "cost"): float(best.cost), (*CRISP, "T"): cycle}
    corrected |= {("3", method, "cost"): float(fuzzy.solve(method).cost) for method in METHODS}
    for row, values in corrected_table_4(inputs, is_example=True).iterrows():
        corrected |= {("4", str(row), column): values[column] for column in ("cost", "T")}

    def cost(stockout: float, cycle: float) -> float:
        return float(model.evaluate(stockout_time=stockout, cycle_time=cycle).cost)

    with suppress(InputError):  # the minimum may lie within a step of γ = 0 or γ = T
        corrected[_BOWL] = _determinant(cost, stockout, cycle)
    return by_equations, corrected


def _determinant(cost: Callable[[float, float], float], time: float, cycle: float) -> float:
    """Take the differences in shares of the cycle, so that they suit any unit of time."""
    in_shares = hessian_determinant(lambda a, b: cost(a * cycle, b * cycle), time / cycle, 1)
    return float(f"{in_shares / cycle**4:.2g}")  # differences keep few digits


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
    numbers = f"the determinant of the second derivatives is {cell(*_BOWL):,g}"
    return [exceeds("", cell(*_BOWL), 0)._replace(numbers=numbers)]


def _table_5(cell: Cells) -> list[Check]:
    """Compare each cost in Table 5 with that of the same method in Table 3."""
    rising = {"demand+alpha_0:signed_distance", "demand+alpha_r:signed_distance"}
    return [
        (rises if f"{case}:{method}" in rising else falls)(
            f"with fuzzy {symbol(case)}, the {symbol(method)}",
            cell("3", method, "cost"),
            cell("5", f"{case}:{method}", "cost"),
        )
        for case in FUZZY_CASES
        for method in METHODS
    ]


_ASSUMED = (
    "Our copy lacks the triangles of Table 3, so the last two readings rest on those that we "
    "assumed. Table 5's fuzzy demand gives the same verdict."
)
_NOTHING_RENTED = (
    "By its equations and in the corrected model, this example rents nothing, so the rented "
    "warehouse's inputs do not count. With a smaller owned warehouse they would."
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
        "We compare the last row for each input. In the two rows before it, the printed cycle "
        "falls with the cost of buying.",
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
    ),
    Conclusion(
        "Dearer owned holding lengthens the cycle.",
        "section 8, point 5",
        lambda cell: _trends(cell, rises, "T", "h_0"),
        "The text cites Table 4, which shows the opposite. Its equations, which keep the owned "
        "warehouse full, agree with the text.",
    ),
    Conclusion(
        "Fuzzy demand and holding costs lower the cost; fuzzy decay does so by the centroid alone.",
        "section 8, points 6 to 10",
        _table_5,
        "The text does not say what it compares with. Table 3 fits all that it says.",
        obstacle="It appears to compare with Table 3, whose triangles our copy lacks.",
    ),
    Conclusion(
        "The cost is convex around its minimum.",
        "section 8, point 11",
        _is_a_bowl,
        "The paper's evidence is six plots, which our copy lacks. We test each cost at its own "
        "minimum; the times that the paper prints are not a minimum of either.",
    ),
]
