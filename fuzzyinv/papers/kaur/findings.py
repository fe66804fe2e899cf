"""The errors, remarks and doubts about our copy, each with its effect in numbers."""

from dataclasses import replace
from itertools import product

from fuzzyinv.models.two_warehouse import TwoWarehouse
from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.kaur.equations import CostedTimes, RowInputs, hessian_determinant
from fuzzyinv.papers.kaur.minimum import published_minimum
from fuzzyinv.papers.kaur.recipe import fitted_curvatures, fitted_terms, stationary_point
from fuzzyinv.papers.kaur.slips import SLIPS
from fuzzyinv.papers.kaur.tables import CRISP, warehouse_cells, warehouse_example
from fuzzyinv.papers.record import Finding

_TABLE_5_RENTED_RATE = 0.2  # the mode, as printed
_SMALL_CAPACITY = 20  # ours: with it, eq. 11 has its minimum at a λ above zero
_STRAY = {
    "cost": ("4", "alpha_0=0.30", "cost"),
    "cycle": ("4", "alpha_r=0.13", "T"),
    "fuzzy": ("5", "demand+alpha_r:signed_distance", "T"),
}


def findings() -> list[Finding]:
    """Return the findings, with effects computed on the paper's example at b = 0.05."""
    rows, printed = warehouse_example({"elasticity"}), printed_numbers("kaur")
    (system,), (literal,) = rows[CRISP].vertices, warehouse_example()[CRISP].vertices
    table_2 = CostedTimes(*(printed[*CRISP, name] for name in ("lambda", "gamma", "T", "cost")))
    rented_end, stockout, cycle, _ = table_2
    published = published_minimum(rows[CRISP])
    fuzzy = rows["5", "demand:signed_distance"]
    computed = warehouse_cells(SLIPS)

    terms, literal_terms = (x.terms(rented_end, stockout, cycle) for x in (system, literal))
    fitted = fitted_terms(system, rented_end, stockout, cycle)
    bare = sum(literal_terms[name] for name in ("ordering", "shortage", "purchases"))
    roughly_left = system.capacity * (1 - system.owned_deterioration_rate * rented_end)

    model = TwoWarehouse(**vars(system))
    best, full = model.solve(), model.solve(stockout_time=system.stockout(0.0))
    small = replace(system, capacity=_SMALL_CAPACITY)
    inside = published_minimum(RowInputs.crisp(small))

    triangles = data.polygons("kaur", "demand")
    corners = [
        replace(system, **dict(zip(triangles, corner, strict=True))).demand
        for corner in product(*triangles.values())
    ]
    rates = rows["5", "demand+alpha_r:centroid"]
    low, mode, high = rates.vertices
    misprinted = (low, replace(mode, rented_deterioration_rate=_TABLE_5_RENTED_RATE), high)
    table_4 = [row for key, row in warehouse_example(SLIPS).items() if key[0] == "4"]
    return [
        Finding(
            "cost-too-low",
            "error",
            "Table 2",
            "The printed cost is far below what eq. 11 gives at the printed times, with either "
            "$b$; those times are not its minimum. The authors say that they approximate the "
            "exponentials, but that cannot close the gap: the costs of ordering, of the shortage "
            "and of the purchases already add up to more.",
            "The table prints {printed:,.2f}. Eq. 11 gives {eq_11:,.2f} with $b = 0.05$, and "
            "{literal:,.2f} with $b = 0.5$. Even with $b = 0.5$ and no cost of holding or decay, "
            "it gives {bare:,.2f}.",
            {
                "printed": table_2.cost,
                "eq_11": sum(terms.values()) / cycle,
                "literal": sum(literal_terms.values()) / cycle,
                "bare": bare / cycle,
            },
            cells=[(*CRISP, "cost")],
        ),
        Finding(
            "elasticity",
            "doubt",
            "Table 1",
            "Our copy gives the elasticity of demand as $b = 0.5$, where 0.05 appears to be meant. "
            "Table 5's triangle for $b$ has its mode at 0.05, and the first rows of that table "
            "almost repeat the crisp result of Table 2. We cannot tell whether the paper or our "
            "copy lost the zero.",
            "Demand is {literal_demand:.2f} with $b = 0.5$, and {demand:.2f} with $b = 0.05$. "
            "The minimum of eq. 11 is {literal:,.2f} and {cost:,.2f} respectively.",
            {
                "literal_demand": literal.demand,
                "demand": system.demand,
                "literal": published_minimum(RowInputs.crisp(literal)).cost,
                "cost": published.cost,
            },
        ),
        Finding(
            "backlog-squared",
            "error",
            "eq. 9",
            "By eq. 8, $D(T - \\gamma)$ units are owed to customers at the end of a cycle. Eq. 9 "
            "orders $D(T - \\gamma)^2/2$ units for them. That is the area under the backlog, "
            "which belongs in the cost of the shortage but is not a number of units.",
            "Eq. 11 is least at $T$ = {cycle:.4f}, where it is {cost:,.2f}. If the order covers "
            "exactly the units owed, it is least at $T$ = {full_cycle:.4f}, where it is "
            "{full:,.2f}.",
            {
                "cycle": published.cycle,
                "cost": published.cost,
                "full_cycle": full.policy["cycle_time"],
                "full": float(full.cost),
            },
        ),
        Finding(
            "closed-forms",
            "error",
            "above eq. 11",
            "Three costs are defined by the right integrals, but the closed forms printed under "
            "them are not equal to those integrals. The cost of holding rented stock still "
            "contains $t$, the variable of integration. The cost of holding owned stock has $h_r$ "
            "for $h_0$, and its second term has $W$ for $D$ and lacks a $-1$. The cost of rented "
            "decay has $1 - e^{-\\alpha_r \\lambda}$ for $e^{\\alpha_r \\lambda} - 1$, which "
            "makes it negative. Eq. 11 itself is written with the integrals.",
            "For one cycle at the times of Table 2, holding rented stock costs {rented:.2f} by "
            "the integral, and {rented_form:,.0f} by the printed form at $t = 0$. Holding owned "
            "stock costs {owned:,.0f} by the integral, and {owned_form:,.0f} by the printed form. "
            "Rented decay costs {decay:.4f} by the integral, and {decay_form:.4f} as printed.",
            {
                "rented": terms["rented holding"],
                "rented_form": system.printed_rented_holding(rented_end, 0),
                "owned": terms["owned holding"],
                "owned_form": system.printed_owned_holding(rented_end, stockout),
                "decay": terms["rented decay"],
                "decay_form": system.printed_rented_decay(rented_end),
            },
        ),
        Finding(
            "saddle-condition",
            "error",
            "after eqs. 11 and 14",
            "The test for a minimum asks, in both places, that the determinant of the second "
            "derivatives be negative. A minimum needs it to be positive; a point that passes the "
            "printed test is a saddle.",
            "If the owned warehouse holds {capacity} units, eq. 11 has its minimum at $\\lambda$ = "
            "{rented_end:.4f} and $T$ = {cycle:.4f}. The determinant there is {determinant:+,.0f}, "
            "so the printed test would reject that minimum.",
            {
                "capacity": _SMALL_CAPACITY,
                "rented_end": inside.rented_end,
                "cycle": inside.cycle,
                "determinant": hessian_determinant(small.cost, inside.rented_end, inside.cycle),
            },
        ),
        Finding(
            "eq10-not-met",
            "error",
            "Table 2",
            "Eq. 10 fixes the time $\\gamma$ at which the owned warehouse empties, given the time "
            "$\\lambda$ at which the rented one does. The printed $\\gamma$ does not follow from "
            "the printed $\\lambda$, either exactly or to a first approximation. With the printed "
            "times, the owned stock would jump at $\\lambda$.",
            "The table prints $\\gamma$ = {printed:.4f}. Eq. 10 gives {stockout:.4f}, or "
            "{literal:.4f} with $b = 0.5$. Approximating its logarithm and its exponential to "
            "first order gives {first_order:.4f}.",
            {
                "printed": stockout,
                "stockout": system.stockout(rented_end),
                "literal": literal.stockout(rented_end),
                "first_order": rented_end + roughly_left / system.demand,
            },
            cells=[(*CRISP, "gamma")],
        ),
        Finding(
            "extra-T",
            "error",
            "eqs. 13 and 14",
            "Both equations divide by $T$, although the three costs that they average have "
            "already been divided by $T$. The tables do not share this misprint: with narrow "
            "triangles, Table 5 almost repeats the crisp cost, as it should.",
            "With Table 5's fuzzy demand, eq. 13 is least at $T$ = {cycle:.2f}, where it is "
            "{cost:,.2f}. It should be close to the minimum of eq. 11, which is {crisp:,.2f} at "
            "$T$ = {crisp_cycle:.2f}.",
            {
                "cycle": published_minimum(fuzzy).cycle,
                "cost": published_minimum(fuzzy).cost,
                "crisp": published.cost,
                "crisp_cycle": published.cycle,
            },
        ),
        Finding(
            "triple-order",
            "doubt",
            "Table 5",
            "Our copy gives the triangle for $\\alpha_r$, the rate of decay in the rented "
            "warehouse, as (0.09, 0.2, 0.11), with its mode outside its ends. One digit looks "
            "miscopied, in the paper or in our copy. We read the mode as 0.1, the value in "
            "Table 1.",
            "In the centroid row for $\\alpha_r$, the cost that we fitted to the tables is "
            "{read:,.2f} with a mode of 0.1, and {literal:,.2f} with 0.2. The table prints "
            "{printed:,.2f}.",
            {
                "read": stationary_point(rates).cost,
                "literal": stationary_point(rates._replace(vertices=misprinted)).cost,
                "printed": printed["5", "demand+alpha_r:centroid", "cost"],
            },
        ),
        Finding(
            "text-against-tables",
            "error",
            "section 8",
            "The text says that the cycle lengthens as it becomes dearer to hold stock in the "
            "owned warehouse. In Table 4 the cycle shortens as that cost, $h_0$, rises.",
            "As $h_0$ rises from 35 to 50, the printed $T$ falls from {first:.4f} to {last:.4f}.",
            {"first": cycle, "last": printed["4", "h_0=50", "T"]},
        ),
        Finding(
            "swapped-labels",
            "error",
            "section 3.2; Figures 5 to 7",
            "The list of symbols gives $h_r$ to the owned warehouse and $h_0$ to the rented one, "
            "while eq. 11 has them the other way round. The captions of Figures 5 to 7 say "
            "*crisp*, under a heading that says *fuzzy*. Neither misprint changes a result.",
            "We follow eq. 11, so rented stock costs {rented:g} to hold and owned stock "
            "{owned:g}. That agrees with the paper's assumption that rented space is dearer.",
            {"rented": system.rented_holding_cost, "owned": system.owned_holding_cost},
        ),
        Finding(
            "fitted-objective",
            "remark",
            "Tables 2, 4 and 5",
            "Most printed cells are consistent with a cost that we fitted to them, and that the "
            "paper does not print. It differs from eq. 11 chiefly in that its purchases are "
            "multiplied by $\\lambda$, the time at which the rented warehouse empties, which is "
            "close to zero in Table 2. The printed times are "
            "a saddle point of that cost, and not a minimum. Only the authors can say whether "
            "it is the cost that they used.",
            "At the times of Table 2, the purchases cost {fitted:,.2f} per unit of time, against "
            "{eq_11:,.2f} in eq. 11. The fitted cost's curvatures there (the eigenvalues of its "
            "second derivatives) are {first:,.0f}, {second:,.0f} and {third:,.0f}; at a minimum "
            "none is negative.",
            {"fitted": fitted["purchases"] / cycle, "eq_11": terms["purchases"] / cycle}
            | dict(zip(("first", "second", "third"), fitted_curvatures(rows[CRISP]), strict=True)),
        ),
        Finding(
            "negative-lambda",
            "remark",
            "Tables 4 and 5",
            "In several rows our fitted cost gives a negative $\\lambda$, which would mean that "
            "the rented stock runs out before it arrives. Table 4 does not print $\\lambda$, and "
            "our copy of Table 5 has no minus signs, so this is only our inference.",
            "$\\lambda$ is negative in {negative} of the {rows} rows of Table 4. In Table 5's "
            "centroid row for $\\alpha_r$ it is {ours:.4f}, where the paper prints {printed:.4f}.",
            {
                "negative": sum(stationary_point(row).rented_end < 0 for row in table_4),
                "rows": len(table_4),
                "ours": stationary_point(rates).rented_end,
                "printed": printed["5", "demand+alpha_r:centroid", "lambda"],
            },
        ),
        Finding(
            "stale-holding-cost",
            "remark",
            "Table 4, $S_c$",
            "The rows that vary $S_c$ seem to start from the earlier row with $h_0 = 50$, and not "
            "from Table 1. The paper does not say which values the other inputs keep. If this is "
            "so, these rows overstate the effect of $S_c$.",
            "Raising $S_c$ from 50 to 55 adds {from_base:,.2f} to the cost of Table 2, but "
            "{from_row:,.2f} to that of the row $h_0 = 50$. The next step, from 55 to 60, adds "
            "{next:,.2f}.",
            {
                "from_base": printed["4", "S_c=55", "cost"] - table_2.cost,
                "from_row": printed["4", "S_c=55", "cost"] - printed["4", "h_0=50", "cost"],
                "next": printed["4", "S_c=60", "cost"] - printed["4", "S_c=55", "cost"],
            },
        ),
        Finding(
            "copied-base-cost",
            "remark",
            "Table 4, $s = 125$",
            "The cost in this row repeats that of Table 2 to the last digit, although the price "
            "and the cycle have changed. It looks miscopied, and like every such cell we leave "
            "it open.",
            "Both tables print {printed:,.2f}. Our fitted cost is {ours:,.2f} in this row.",
            {"printed": printed["4", "s=125", "cost"], "ours": computed["4", "s=125", "cost"]},
            cells=[("4", "s=125", "cost")],
        ),
        Finding(
            "table-5-vertices",
            "remark",
            "Table 5",
            "Four of the five signed-distance rows agree with our fitted cost, in whole or in "
            "part, only after one or two changes to their inputs. We found those changes by "
            "searching among a great many, so they are weak evidence of what the authors did.",
            "In the row for $h_0$, the fitted cost is {stated:,.2f} with the stated triangles, "
            "and {changed:,.2f} with our changes. The table prints {printed:,.2f}.",
            {
                "stated": stationary_point(rows["5", "demand+h_0:signed_distance"]).cost,
                "changed": computed["5", "demand+h_0:signed_distance", "cost"],
                "printed": printed["5", "demand+h_0:signed_distance", "cost"],
            },
        ),
        Finding(
            "table-3-inputs",
            "doubt",
            "Table 3",
            "Our copy of the paper does not give the triangles behind this table, so we cannot "
            "check it. We assume all seven triangles of Table 5 at once.",
            "On that assumption our fitted cost is {ours:,.2f} by signed distance, where the "
            "table prints {printed:,.2f}.",
            {
                "ours": computed["3", "signed_distance", "cost"],
                "printed": printed["3", "signed_distance", "cost"],
            },
            cells=[("3",)],
        ),
        Finding(
            "forced-full",
            "remark",
            "section 4",
            "The authors state that each delivery fills the owned warehouse, which is natural "
            "when a second one is rented. With their example's numbers, it is cheaper to leave "
            "the owned warehouse part empty. Our corrected model allows that. It still fills that "
            "warehouse first, though renting, with its slower decay, would be a little cheaper.",
            "With eq. 9 corrected, filling the warehouse with {capacity:.0f} units costs "
            "{full:,.2f}. Stocking only {stock:.2f} units costs {best:,.2f}. If the owned "
            "warehouse held one unit, and the rest were rented, it would cost {rented:,.2f}.",
            {
                "capacity": full.details["max_stock"],
                "full": float(full.cost),
                "stock": best.details["max_stock"],
                "best": float(best.cost),
                "rented": float(model.replace(capacity=1).solve().cost),
            },
        ),
        Finding(
            "vertex-order",
            "remark",
            "eq. 12",
            "The authors choose to price all the low inputs together, and all the high inputs "
            "together. But demand rises with $a$ and falls with $b$ and $s$, so the first and "
            "the third vertex do not give the extremes of demand, or of the cost.",
            "With Table 5's triangles, the three vertices give demands of {first:.2f}, "
            "{second:.2f} and {third:.2f}. The same triangles allow any demand from {least:.2f} "
            "to {most:.2f}.",
            dict(zip(("first", "second", "third"), (x.demand for x in fuzzy.vertices), strict=True))
            | {"least": min(corners), "most": max(corners)},
        ),
        Finding(
            "stray-digits",
            "doubt",
            "Tables 4 and 5",
            "Several cells that we leave open differ from our fitted values by one digit, or by "
            "digits out of place. They look miscopied, either in the paper or in our copy.",
            "Table 4 has {cost:.2f} for our {our_cost:.2f}, and {cycle:.4f} for our "
            "{our_cycle:.4f}. Table 5 has {fuzzy:.4f} for our {our_fuzzy:.4f}.",
            {
                prefix + name: source[key]
                for name, key in _STRAY.items()
                for prefix, source in (("", printed), ("our_", computed))
            },
            cells=list(_STRAY.values()),
        ),
        Finding(
            "stray-symbols",
            "doubt",
            "eq. 2; section 3.2",
            "In our copy, the right side of eq. 2 has $I_r$ where its solution, eq. 6, needs "
            "$I_0$. The list of symbols also asks for $\\alpha_0 > 1$. Each is a single "
            "character, which may have been misread.",
            "Neither changes a result. We follow eq. 6, and Table 1's $\\alpha_0$ = {rate:g}.",
            {"rate": system.owned_deterioration_rate},
        ),
    ]
