"""The errors, remarks and doubts about our copy, each with its effect in numbers."""

import math
from dataclasses import replace

from fuzzyinv.models.vendor_buyer import VendorBuyer
from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.gajalakshmi.fuzzy_equations import FuzzyBackorderChain, at_printed_distances
from fuzzyinv.papers.gajalakshmi.tables import cells, example, row_chains, tables
from fuzzyinv.papers.record import Finding
from fuzzyinv.report.verdicts import agrees

_PAPER = "gajalakshmi"


def findings() -> list[Finding]:
    """Return the findings, with effects computed on the paper's example."""
    return [*_crisp_errors(), *_fuzzy_errors(), *_table_errors(), *_remarks(), *_doubts()]


def _corrected() -> tuple[VendorBuyer, float]:
    """Return the corrected model of the example, and its least cost at the paper's K and T_s."""
    inputs = data.values(_PAPER)
    pins = {name: inputs.pop(name) for name in ("shipments", "stockout_time")}
    model = VendorBuyer(**inputs)
    return model, float(model.solve(**pins).cost)


def _crisp_errors() -> list[Finding]:
    chain, _ = example()
    _, corrected = _corrected()
    return [
        Finding(
            "backorder-holding",
            "error",
            "eq. 1",
            "One term of the buyer's cost has the vendor's holding cost $h_v$ in place of the "
            "buyer's own, $h_b$. The buyer's stock costs $h_b D (T - T_s)^2/(2T)$ a year. "
            "Multiplied out, that is three terms, and eq. 1 has $h_b$ in the first two only. So "
            "its $x + h_v$ should be $x + h_b$. The later equations repeat the $h_v$, so it is "
            "not a fault of our copy.",
            "The effect is small. The least cost is {corrected:,.2f}, not {published:,.2f}.",
            {"corrected": corrected, "published": chain.results()[1]},
        )
    ]


def _fuzzy_errors() -> list[Finding]:
    chain, triangles = example()
    fuzzy = FuzzyBackorderChain.of(chain, triangles)
    cycle, crisp = chain.results()
    best_cycle, tabled_cycle = (
        math.sqrt(fuzzy.numerator() / fuzzy.factor_of_t()),
        fuzzy.ratio() ** 0.5,
    )
    # Dividing y by T_s turns the T_s²·D·y of eq. 11 back into T_s·D·y.
    charge = chain.fixed_backorder_cost / chain.stockout_time
    restored = replace(fuzzy, crisp=replace(chain, fixed_backorder_cost=charge))
    concave = replace(fuzzy, crisp=replace(chain, demand=850, fixed_backorder_cost=0.3))
    rows = row_chains(chain, triangles).values()
    return [
        Finding(
            "signed-distance-weights",
            "error",
            "section 2.4; Table 2a",
            "The signed distance of a triangle is printed as $(a_1 + 4a_2 + a_3)/4$, whose "
            "weights add up to 1.5. The paper's own integral in section 6 gives "
            "$(a_1 + 2a_2 + a_3)/4$. Nine of the ten costs of Table 2a are consistent with the "
            "printed weights, given the slip `half-t-on-all`, so the 4 is unlikely to be a fault "
            "of our copy.",
            "Each of the six input costs of Table 2a is 1.5 times what it should be. That leaves "
            "$T$ as it was, and raises the cost by eq. 5 from {crisp:,.2f} to {inflated:,.2f}.",
            {"crisp": crisp, "inflated": at_printed_distances(chain, triangles).results()[1]},
        ),
        Finding(
            "eq10-signs",
            "error",
            "eq. 10",
            "The right end of the fuzzy cost's cut at level $\\alpha$ should add $\\alpha$ times "
            "the cost at the modes, as the line above eq. 10 says. Written out, every term of "
            "that cost after the first has its sign reversed. These terms then cancel against "
            "those of eq. 9, which is consistent with eq. 11 having lost every mode but that of "
            "the buyer's holding cost.",
            "At $\\alpha = 1$ the two ends should meet. At the crisp $T^*$, eq. 9 gives "
            "{left:,.2f} and eq. 10 gives {right:,.2f}.",
            {"left": fuzzy.left_end(cycle, 1), "right": fuzzy.right_end(cycle, 1)},
        ),
        Finding(
            "eq11-terms",
            "error",
            "eqs. 11 and 13",
            "Eq. 11 is not the signed distance of the fuzzy cost in eq. 8. Its holding and "
            "ordering terms are those of eqs. 9 and 10, integrated and added but not halved. Its "
            "three backorder terms have also changed. The charge $T_s D y$ has become "
            "$T_s^2 D y$; the term $T_s D h_b$ has gained a factor $1/T$; and the term in $x$ has "
            "$T_s$ for $T_s^2$, and keeps only the part from the low vertex. The extra $T_s$ "
            "beside $y$ is what makes the fuzzy model look cheaper than the crisp one. The costs "
            "of Table 2 follow eq. 11 as we have it, so these are not faults of our copy.",
            "The example's triangles are symmetric, so the least signed distance of eq. 8 is the "
            "crisp cost, {true:,.2f}. The least value of eq. 11 is {eq11:,.2f}. With $T_s D y$ "
            "put back, and nothing else mended, it is {restored:,.2f}, and the saving is gone.",
            {
                "true": fuzzy.cost_by_vertex(cycle).signed_distance(),
                "eq11": fuzzy.total_cost(best_cycle),
                "restored": 2 * math.sqrt(restored.factor_of_t() * restored.numerator()),
            },
        ),
        Finding(
            "eq12-signs",
            "error",
            "eq. 12",
            "Eq. 12 does not minimise eq. 11, whether its root is a square or a fourth root. "
            "Compared with the derivative in "
            "Appendix B, its three backorder terms have their signs reversed, and two of them are "
            "halved. The printed cycle times are consistent with those signs and halves, so they "
            "are not a fault of our copy.",
            "The effect on the cost is small. With a square root, eq. 12 gives $T$ = {cycle:.4f} "
            "at a cost of {cost:,.2f}. Eq. 11 is least at $T$ = {best_cycle:.4f}, where it is "
            "{best_cost:,.2f}.",
            {
                "cycle": tabled_cycle,
                "cost": fuzzy.total_cost(tabled_cycle),
                "best_cycle": best_cycle,
                "best_cost": fuzzy.total_cost(best_cycle),
            },
        ),
        Finding(
            "not-always-convex",
            "error",
            "Appendix B",
            "The appendix differentiates eq. 11 correctly, and concludes, with no condition on "
            "the inputs, that the second derivative is positive. But one of its four terms is "
            "negative, and can "
            "outweigh the others when the charge $y$ for a backorder is small. Eq. 11 is then "
            "concave, and has no minimum. No row of the paper's tables is affected.",
            "The second derivative is $2N/T^3$. In Tables 2 and 5, $N$ is never below "
            "{least:.1f}. With $D$ = 850, $y$ = 0.3 and the other inputs of Table 2, it is "
            "{concave:.1f}.",
            {
                "least": min(r.numerator() for r in rows if isinstance(r, FuzzyBackorderChain)),
                "concave": concave.numerator(),
            },
        ),
    ]


def _table_errors() -> list[Finding]:
    chain, triangles = example()
    printed = printed_numbers(_PAPER)
    swapped = replace(
        chain, buyer_order_cost=chain.vendor_setup_cost, vendor_setup_cost=chain.buyer_order_cost
    )
    return [
        Finding(
            "same-inputs",
            "error",
            "Tables 1, 2, 4 and 5",
            "At $D$ = 600, Tables 1 and 4 have the same inputs but print different costs, and so "
            "do Tables 2 and 5. The costs of Table 4 are consistent with a misplaced bracket, and "
            "those of Table 5 with one cycle time used in every row.",
            "Tables 1 and 4 print {one:,.1f} and {four:,.1f}. Tables 2 and 5 print {two:,.1f} and "
            "{five:,.1f}.",
            {
                "one": printed["1", "600", "TC"],
                "four": printed["4", "600", "TC"],
                "two": printed["2", "600", "TC"],
                "five": printed["5", "600", "TC"],
            },
        ),
        Finding(
            "swapped-headings",
            "error",
            "Tables 4 and 5",
            "The columns of set-up and ordering costs stand under each other's headings, in "
            "both tables alike. No result is affected: the cells are consistent with the values "
            "in section 9, which we use.",
            "Read as headed, the first row of Table 4 would have $T$ = {headed:.2f}. The values "
            "of section 9 give {used:.2f}, as printed.",
            {
                "headed": row_chains(swapped, triangles)["4", "400"].cycle_time(),
                "used": row_chains(chain, triangles)["4", "400"].cycle_time(),
            },
        ),
    ]


def _remarks() -> list[Finding]:
    chain, triangles = example()
    model, pinned = _corrected()
    free = float(model.solve().cost)
    fuzzy, cycle = FuzzyBackorderChain.of(chain, triangles), chain.cycle_time()
    narrow, wide = fuzzy.cost_by_vertex(cycle), fuzzy.cost_by_principle(cycle)
    published, rooted = tables(vars(chain), triangles), cells(chain, triangles, ["square-root"])
    holding, modes = published["4"]["h_b"], published["5"]["h_b"].map(lambda vertices: vertices[1])
    return [
        Finding(
            "raw-material-rate",
            "remark",
            "eq. 2",
            "The vendor's stock during production is charged $h_b + h_v$, and the text does not "
            "say why the buyer's holding cost $h_b$ appears. The term would fit raw material that "
            "is used up as the run goes on. That reading is only our guess, so `VendorBuyer` "
            "keeps the paper's rate unless you set another.",
            "The corrected model's optimum costs {as_buyer:,.2f} with raw material held at $h_b$, "
            "and {without:,.2f} if raw material is free to hold.",
            {
                "as_buyer": free,
                "without": float(model.replace(raw_material_holding_cost=0).solve().cost),
            },
        ),
        Finding(
            "eq8-pairing",
            "remark",
            "eq. 8",
            "The paper's rule for subtracting triangles pairs a low vertex with a high one, but "
            "eq. 8 pairs low with low. That does no harm. A holding cost cannot be low in one "
            "term and high in another, and the signed distance is the same either way.",
            "At the crisp $T^*$, eq. 8 runs from {low:,.2f} to {high:,.2f}. By the rule it would "
            "run from {wide_low:,.2f} to {wide_high:,.2f}.",
            {"low": narrow.low, "high": narrow.high, "wide_low": wide.low, "wide_high": wide.high},
        ),
        Finding(
            "fixed-decisions",
            "remark",
            "sections 7 and 9",
            "The authors take the number of shipments $K$ and the time out of stock $T_s$ as "
            "inputs, and say so in step 1. A planner who is free to choose them can do much "
            "better, since at the example's charge $y$ no shortage is worth its cost.",
            "In the corrected model, the best policy with the paper's $K$ and $T_s$ costs "
            "{pinned:,.2f}, and the best of all costs {free:,.2f}.",
            {"pinned": pinned, "free": free},
        ),
        Finding(
            "unlike-inputs",
            "remark",
            "Table 6",
            "Table 6 compares the crisp Table 4 with the fuzzy Table 5, but the triangles that "
            "the authors choose for $h_b$ do not all peak at Table 4's values. So part of each "
            "such row's difference comes from a different holding cost.",
            "The peak differs from the crisp value in {rows} rows. In the first, the crisp $h_b$ "
            "is {crisp:g} and the peak is {mode:g}.",
            {
                "rows": int((holding != modes).sum()),
                "crisp": holding.iloc[0],
                "mode": modes.iloc[0],
            },
        ),
        Finding(
            "odd-cycle-times",
            "remark",
            "Tables 2 and 5",
            "Three fuzzy cycle times stay unexplained. Two in Table 2 look miscopied: that at "
            "$D$ = 600 breaks the falling trend, and that at $D$ = 650 repeats the row below. The "
            "costs beside them and the differences in Table 3 follow from them as printed, so our "
            "copy is not the cause. The third, at $D$ = 600 in Table 5, is off by one in its last "
            "digit.",
            "With a square root, eq. 12 gives {at_600:.4f} at $D$ = 600, where Table 2 prints "
            "0.365 and Table 5 prints 0.31. It gives {at_650:.4f} at $D$ = 650, where Table 2 "
            "prints 0.277.",
            {"at_600": rooted["2", "600", "T"], "at_650": rooted["2", "650", "T"]},
            cells=[("2", "600", "T"), ("2", "650", "T"), ("5", "600", "T")],
        ),
    ]


def _doubts() -> list[Finding]:
    chain, triangles = example()
    fuzzy, cycle = FuzzyBackorderChain.of(chain, triangles), chain.cycle_time()
    rooted = cells(chain, triangles, ["square-root"])
    agreeing = [
        agrees(text, rooted[table, row, column], "nearest")
        for (table, row, column), text in data.printed(_PAPER).items()
        if table in ("2", "5") and column == "T"
    ]
    return [
        Finding(
            "eq12-root",
            "doubt",
            "eq. 12",
            "Our copy shows a fourth root in eq. 12, where the derivation calls for a square "
            "root. The authors may well have printed a square root: our copy has also lost this "
            "equation's number, and their tables are consistent with a square root.",
            "The fourth root gives $T$ = {fourth:.4f} and the square root {square:.4f}; Table 2 "
            "prints 0.389. The square root gives {agreeing} of the {cells} cycle times in Tables "
            "2 and 5.",
            {
                "fourth": fuzzy.cycle_time(),
                "square": rooted["2", "400", "T"],
                "agreeing": sum(agreeing),
                "cells": len(agreeing),
            },
        ),
        Finding(
            "eq7-term",
            "doubt",
            "eq. 7",
            "In our copy, eq. 7 lacks the term $D h_v$ in the bracket after $K$. Eqs. 6 and 8 "
            "both have that term, so we keep it, and no result depends on the gap.",
            "At the crisp $T^*$ and the modes, the term adds {term:,.2f} to the cost.",
            {"term": chain.shipments * chain.demand * chain.vendor_holding_cost * cycle / 2},
        ),
    ]
