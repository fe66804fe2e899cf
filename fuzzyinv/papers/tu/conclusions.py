"""What the paper concludes, and the numbers on which that is tested."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import count, takewhile
from typing import Any

import numpy as np

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.models.multi_buyer import MultiBuyer
from fuzzyinv.papers.claims import Cells, Check, Conclusion, Results, exceeds, falls, rises, stays
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.papers.tu.corrected import SCENARIOS, solutions
from fuzzyinv.papers.tu.deals import Deal
from fuzzyinv.papers.tu.tables import CASES, Study, buyer_row, numbered

_PROCEDURE, _BEST = ("", "procedure", "total_cost"), ("", "best", "total_cost")
_PLANS = {1: "separate plans", 2: "a joint plan"}  # the scenarios without the discount
_CRISP_COST = ("text", "crisp", "total_cost")  # with its cents, which Table 1 lacks
_SHARE_TOLERANCE = 0.005  # Table 1's whole dollars give a share to about two decimals


def results(inputs: Mapping[str, Any], _: Mapping[str, Vertices]) -> Results:
    """Return Tables 1 to 4. Every case keeps the paper's shape, whose lean the claims concern.

    As in the paper, a fuzzy case is the crisp problem at the signed distances of the demands.
    """
    study, model = Study(inputs), MultiBuyer(**inputs)
    by_equations = study.cells()
    corrected = {
        ("", "factor", row): factor for row, factor in numbered(buyer_cost=_factors(study)).items()
    }
    by_equations |= corrected
    by_equations |= {_PROCEDURE: by_equations[_CRISP_COST], _BEST: _least_with_moving_prices(study)}
    solved = solutions(model)
    for scenario, best in solved.items():
        column = f"scenario_{SCENARIOS.index(scenario) + 1}"
        corrected |= {("1", row, column): value for row, value in _column(best).items()}
    corrected[_PROCEDURE] = _procedure_from(solved["independent"], study)
    corrected[_BEST] = corrected[_CRISP_COST] = corrected.get(
        ("1", "total_cost", "scenario_3"), math.nan
    )
    for case in CASES:
        with suppress(InputError):  # as in `solutions`
            best = model.replace(demand=study.chains[case].demand, scenario="discount").solve()
            corrected |= _case(case, best)
    return by_equations, corrected


def _factors(study: Study) -> Any:
    chain = study.chains["crisp"]
    return np.broadcast_to(chain.buyer_share, chain.demand.shape)


def _procedure_from(independent: Solution, study: Study) -> float:
    """Return the procedure's cost when it shares the saving over the corrected scenario 1.

    The paper's own scenario 1 may differ, and deals that start from different ones do not compare.
    """
    chain, policy = study.chains["crisp"], independent.policy
    first = Deal(policy["deliveries"], independent.details["order_quantities"], policy["prices"])
    deal = chain.choose(partial(chain.settle, first=first), chain.total_cost)
    return float(chain.total_cost(deal).item())


def _least_with_moving_prices(study: Study) -> float:
    """Try cycles around the procedure's, and set the prices for each by eq. 24."""
    chain, (first, _, deal) = study.chains["crisp"], study.scenarios
    lots = np.geomspace(0.5, 2, 2001)[:, None] * deal.lots
    return float(chain.total_cost(chain.with_shared_saving(deal._replace(lots=lots), first)).min())


def _column(best: Solution) -> dict[str, float]:
    details = best.details
    return {"total_cost": float(best.cost), "vendor_cost": details["vendor_cost"]} | numbered(
        price=best.policy["prices"],
        lot=details["order_quantities"],
        buyer_cost=details["buyer_costs"],
    )


def _case(case: str, best: Solution) -> dict[Key, float]:
    found, column = {("4", case, "total_cost"): float(best.cost)}, _column(best)
    buyers = len(best.policy["prices"])
    for j in range(1, buyers + 1):
        for name in ("price", "lot"):
            found[*buyer_row(j, buyers, case), name] = column[f"{name}_{j}"]
    return found


def _buyers(cell: Cells) -> list[int]:
    return list(takewhile(lambda j: math.isfinite(cell("1", f"lot_{j}", "scenario_1")), count(1)))


def _scenario(cell: Cells, number: int, name: str) -> float:
    """Return a row of Table 1, or the sum of a row for each buyer if `name` ends in "_"."""
    rows = [f"{name}{j}" for j in _buyers(cell) or [1]] if name.endswith("_") else [name]
    return sum(cell("1", row, f"scenario_{number}") for row in rows)


def _discount(cell: Cells, check: Callable[..., Check], what: str, name: str, base: int) -> Check:
    """Compare scenario 3 with the scenario `base`."""
    before, after = _scenario(cell, base, name), _scenario(cell, 3, name)
    return check(f"from {_PLANS[base]} to the discount, {what}", before, after)


def _cases(cell: Cells, check: Callable[..., Check], before: str, after: str) -> list[Check]:
    """Compare the total cost, the prices and the lots of two cases, or of "crisp" and a case."""
    buyers = _buyers(cell)

    def row(case: str) -> dict[str, float]:
        is_crisp = case == "crisp"
        total = cell(*_CRISP_COST) if is_crisp else cell("4", case, "total_cost")
        return {"the total cost": total} | {
            f"buyer {j}'s {name}": _scenario(cell, 3, f"{name}_{j}")
            if is_crisp
            else cell(*buyer_row(j, len(buyers), case), name)
            for j in buyers
            for name in ("price", "lot")
        }

    first, second = row(before), row(after)
    return [check(f"in case {after} {what}", first[what], second[what]) for what in first]


def _saving(cell: Cells, scenario: int, name: str) -> float:
    before, after = _scenario(cell, 1, name), _scenario(cell, scenario, name)
    return 0.0 if stays("", before, after).holds else before - after


def _vendor_gains_more(cell: Cells) -> list[Check]:
    """Ask only that the vendor gains more than each buyer, not than all of them together."""
    return [
        exceeds(
            f"the vendor's and buyer {j}'s savings",
            _saving(cell, 2, "vendor_cost"),
            _saving(cell, 2, f"buyer_cost_{j}"),
        )
        for j in _buyers(cell)
    ]


def _factors_share_the_saving(cell: Cells) -> list[Check]:
    buyers, total = _buyers(cell), _saving(cell, 3, "total_cost")
    if not total > 0:
        return [Check(None, "")]
    checks = []
    for j in buyers:
        share = _saving(cell, 3, f"buyer_cost_{j}") / total
        factor = cell("", "factor", f"buyer_cost_{j}")
        if math.isnan(factor):  # the printed example, whose factors are equal
            factor = 1 / (len(buyers) + 1)
        numbers = f"buyer {j} gets {share:z.1%} of the saving, with a factor of {factor:.1%}"
        checks.append(Check(abs(share - factor) < _SHARE_TOLERANCE, numbers))
    return checks


def _all_gain(cell: Cells) -> list[Check]:
    parties = {"the vendor": "vendor_cost"}
    parties |= {f"buyer {j}": f"buyer_cost_{j}" for j in _buyers(cell)}
    return [_discount(cell, falls, f"{who}'s cost", row, 1) for who, row in parties.items()]


CONCLUSIONS = [
    Conclusion(
        "A joint plan with a discount leaves every party better off.", "abstract", _all_gain
    ),
    Conclusion(
        "A joint plan without the discount gains the vendor more than the buyers.",
        "introduction",
        _vendor_gains_more,
    ),
    Conclusion(
        "The negotiation factors set each party's share of the saving, so with the discount the "
        "vendor can gain more than the buyers.",
        "abstract",
        _factors_share_the_saving,
        "Eq. 24 sets the prices to that end. The example's factors are equal, so there the vendor "
        "gains only as much as each buyer.",
    ),
    Conclusion(
        "A joint plan with the discount has the lowest total cost and the lowest prices.",
        "below Table 1",
        lambda cell: [
            *(_discount(cell, falls, "the total cost", "total_cost", base) for base in (2, 1)),
            *(_discount(cell, falls, f"buyer {j}'s price", f"price_{j}", 1) for j in _buyers(cell)),
        ],
    ),
    Conclusion(
        "The discount also has the largest lots, added over the buyers.",
        "below Table 1",
        lambda cell: [_discount(cell, rises, "their sum", "lot_", base) for base in (2, 1)],
        "Buyer 1's own lot is larger in the joint plan without it.",
    ),
    Conclusion(
        "The paper's procedure finds the prices and lots with the least total cost.",
        "the conclusion",
        lambda cell: [
            stays("from its deal to the best, the cost", cell(*_PROCEDURE), cell(*_BEST))
        ],
        "It misses by only 0.12%, because eq. 27 holds the prices fixed.",
    ),
    Conclusion(
        "The more fuzzy demand leans upwards, the higher the total cost, the prices and the lots.",
        "observation 1",
        lambda cell: [*_cases(cell, rises, "crisp", "1"), *_cases(cell, rises, "1", "2")],
    ),
    Conclusion(
        "The more fuzzy demand leans downwards, the lower the total cost, prices and lots.",
        "observation 2",
        lambda cell: [*_cases(cell, falls, "crisp", "5"), *_cases(cell, falls, "5", "4")],
    ),
    Conclusion(
        "A symmetric fuzzy demand gives the crisp solution.",
        "observation 3",
        lambda cell: _cases(cell, stays, "crisp", "3"),
        "This line is garbled in our copy, but any equal spreads give the same result. Like the "
        "paper, we price a policy at the signed distances of the demands. Priced over their whole "
        "range with the cycle held, as our package does, the same policy costs 0.7% more.",
    ),
    Conclusion(
        "The fuzzy model reflects real uncertainty better than the crisp one.",
        "the conclusion",
        obstacle="That would take data from a real chain.",
    ),
]
