"""What the paper concludes, and the numbers on which that is tested."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress

from fuzzyinv.checks import InputError
from fuzzyinv.models.three_echelon import ThreeEchelon
from fuzzyinv.papers.claims import Cells, Check, Conclusion, Results, exceeds, falls, rises
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.polygons import Vertices, has_spread
from fuzzyinv.papers.singh.equations import DecayingChain
from fuzzyinv.papers.singh.rows import CRISP, VARIATIONS, row_chain
from fuzzyinv.papers.singh.tables import priced
from fuzzyinv.report.labels import symbol

_WORDS = {"TC": "the cost", "T1": "the run", "Qp": "Q_p"}
_NAMES = {"d": "demand", "P": "production"}
_LITTLE = 10  # per cent; the paper gives no figure


def results(inputs: Mapping[str, float], triangles: Mapping[str, Vertices]) -> Results:
    """Return Tables 1 to 3. As in the paper, its policy is priced at the centroids of the rates."""
    chain, model = DecayingChain(**inputs), ThreeEchelon(**inputs)
    # A row in which nothing moves is left out, so that it cannot deny a trend.
    chains = {("1", CRISP): chain}
    if has_spread(*triangles.values()):
        chains["2", "fuzzy"] = chain.at_centroids(triangles)
    for row, factors in VARIATIONS.items():
        own = row_chain(chain, triangles, row)
        if own != row_chain(chain, triangles, row, **dict.fromkeys(factors, 1.0)):
            chains["3", row] = own
    by_equations: dict[Key, float] = {}
    corrected: dict[Key, float] = {}
    for place, own in chains.items():
        if own.production_rate > own.demand > 0:
            by_equations |= {(*place, k): v for k, v in own.results(own.production_time()).items()}
        with suppress(InputError):  # demand may outrun production
            varied = model.replace(production_rate=own.production_rate, demand=own.demand)
            corrected |= {
                (*place, name): value for name, value in _corrected(varied, own.demand).items()
            }
    return by_equations, corrected


def _corrected(model: ThreeEchelon, demand: float) -> dict[str, float]:
    if not (given := priced(model)):
        return {}
    run = given.details["production_time"]
    # Eq. 5's Q_p is the stock that a run builds. Here some of that stock has moved down the chain.
    built = given.details["production_lot"] - demand * run
    return {"TC": float(given.cost), "T1": run, "Qp": built}


def _fuzzy(cell: Cells, check: Callable[..., Check], column: str) -> list[Check]:
    return [check(_WORDS[column], cell("1", CRISP, column), cell("2", "fuzzy", column))]


def _ends(cell: Cells, name: str, column: str) -> tuple[float, float]:
    """Return a column of Table 3 in the first and the last row that vary `name` and have one."""
    values = (cell("3", row, column) for row, factors in VARIATIONS.items() if name in factors)
    known = list(filter(math.isfinite, values))
    return (known[0], known[-1]) if len(known) > 1 else (math.nan, math.nan)


def _trends(cell: Cells, check: Callable[..., Check], column: str, *names: str) -> list[Check]:
    return [
        check(
            f"as {_NAMES.get(name, symbol(name))} grows, {_WORDS[column]}",
            *_ends(cell, name, column),
        )
        for name in names
    ]


def _varies_little(cell: Cells, *names: str) -> list[Check]:
    checks = []
    for name in names:
        first, last = _ends(cell, name, "TC")
        swing = round(100 * abs(last - first) / (last + first), 1)
        numbers = f"with {_NAMES.get(name, symbol(name))} the cost varies by ±{swing:g}%"
        checks.append(exceeds("", _LITTLE, swing)._replace(numbers=numbers))
    return checks


_NO_TABLE_2 = "Our copy lacks Table 2, which would have the printed numbers."
_THRESHOLD = f"We take little to mean within {_LITTLE}% of the middle of the first and last rows."

CONCLUSIONS = [
    Conclusion(
        "Fuzzy rates raise the cost.",
        "section 6, observation 1",
        lambda cell: _fuzzy(cell, rises, "TC"),
        "Like the paper, we take each rate at its centroid. The centroid of the corrected cost "
        f"itself gives the same verdict. {_NO_TABLE_2}",
    ),
    Conclusion(
        "Fuzzy rates shorten the production run.",
        "section 6, observation 2",
        lambda cell: _fuzzy(cell, falls, "T1"),
        _NO_TABLE_2,
    ),
    Conclusion(
        "Fuzzy rates raise Q_p, the stock that a run builds.",
        "section 6, observation 3",
        lambda cell: _fuzzy(cell, rises, "Qp"),
        f"The opening of section 6 says the opposite. {_NO_TABLE_2}",
    ),
    Conclusion(
        "The cost rises as the lowest possible rate of production falls (a larger Δ_1).",
        "section 6, observation 4",
        lambda cell: _trends(cell, rises, "TC", "Delta1"),
        "The paper's own Table 3 shows the opposite, so one word may be miswritten.",
    ),
    Conclusion(
        "The cost rises with production and demand, and with their highest possible rates. "
        "It falls as the lowest possible demand does.",
        "section 6, observation 5",
        lambda cell: [
            *_trends(cell, rises, "TC", "d", "P", "Delta2", "Delta4"),
            *_trends(cell, falls, "TC", "Delta3"),
        ],
        "By the paper's equations more demand lowers the cost, since eqs. 7 and 11 leave most of "
        "it out. The printed cost also falls in the last row for d.",
    ),
    Conclusion(
        "Q_p rises with production and falls with demand, be it the likely rate or an extreme one.",
        "section 6, observations 4 and 5",
        lambda cell: [
            *_trends(cell, rises, "Qp", "P", "Delta2", "Delta3"),
            *_trends(cell, falls, "Qp", "d", "Delta1", "Delta4"),
        ],
        "At low demands Q_p rises with demand at first, except in one cell that looks miscopied.",
    ),
    Conclusion(
        "The cost varies little with how fuzzy the rates are.",
        "sections 6 and 7",
        lambda cell: _varies_little(cell, "Delta1", "Delta2", "Delta3", "Delta4"),
        _THRESHOLD,
    ),
    Conclusion(
        "The cost varies little with the rates themselves, so the model is very stable.",
        "sections 6 and 7",
        lambda cell: _varies_little(cell, "d", "P"),
        f"{_THRESHOLD} The claim is made of Table 3, which keeps the cycle and the deliveries "
        "fixed. Were they chosen anew in each row, the corrected cost would vary by ±12% at most.",
    ),
    Conclusion(
        "The fuzzy cost is more realistic than the crisp one.",
        "section 7",
        obstacle="That would take data from a real chain.",
    ),
]
