"""The errors and remarks, each with its effect in numbers."""

from dataclasses import replace

from fuzzyinv.papers.mittal.equations import FuzzyDemand
from fuzzyinv.papers.mittal.tables import example, variations
from fuzzyinv.papers.record import Finding


def findings() -> list[Finding]:
    """Return the findings, with effects computed on the paper's example."""
    return [*_errors(), *_remarks()]


def _errors() -> list[Finding]:
    chain, triangle = example()
    crisp, fuzzy = chain.results(), chain.fuzzy(triangle).results()
    return [
        Finding(
            "eq2-holding",
            "error",
            "eqs. 2 and 3",
            "The paper writes the manufacturer's cost twice, as eq. 2 and as eq. 3, but the two "
            "are not equal: eq. 2 also charges for holding half a lot. Eq. 3 is the right one, "
            "because the first lot of a batch leaves at once and is never stored. The tables "
            "follow eq. 3.",
            "At the crisp policy of Table 1, the manufacturer's cost is {eq2:,.2f} by eq. 2, and "
            "{eq3:,.2f} by eq. 3.",
            {"eq2": chain.batch_cost(crisp["q_m"]), "eq3": crisp["psi_m"]},
        ),
        Finding(
            "same-proportion",
            "error",
            "below Table 1",
            "The text says that fuzzy demand raises the costs and the quantities in different "
            "proportions. In fact it multiplies both by $\\sqrt{E/D}$, where $E$ is the mean "
            "demand and $D$ the most likely one. The paper's later comment "
            "on Table 2, that the costs rise proportionately, is the right one.",
            "The order quantity grows by a factor of {quantity:.6f}, and the cost by {cost:.6f}.",
            {"quantity": fuzzy["q_R"] / crisp["q_R"], "cost": fuzzy["psi_S"] / crisp["psi_S"]},
        ),
    ]


def _remarks() -> list[Finding]:
    chain, triangle = example()
    demand, rows = FuzzyDemand.of(triangle), variations(chain)
    one, two = rows["A_R-40"].results(1), rows["A_R-40"].results(2)
    blank, fuzzy = rows["C_R-40"], chain.fuzzy(triangle).results()
    lowered = demand._replace(mode=rows["D-40"].demand)
    # One shipment is best once r is at most 2.
    setup, order = chain.manufacturer_setup_cost, chain.retailer_order_cost
    level = chain.retailer_unit_cost * setup / (setup + 2 * order)
    return [
        Finding(
            "imaginary-lambda",
            "remark",
            "eq. 12; Table 2, $C_R$ −40%",
            "When a unit is worth less at the retailer than at the manufacturer ($C_R < C_m$), "
            "eq. 12 takes the square root of a negative number, and the algorithm has no answer. "
            "The authors print dashes in this row, and may have meant to leave such a case out, "
            "since a retailer seldom pays less than a unit costs to make. The problem still has "
            "an optimum, which is a single shipment.",
            "In this row $r$ = {ratio:.2f}. With crisp demand the best order is {quantity:,.2f} "
            "units, at a cost of {crisp:,.2f}. With fuzzy demand the least cost is {fuzzy:,.2f}.",
            {
                "ratio": blank.ratio(),
                "quantity": blank.results()["q_R"],
                "crisp": blank.results()["psi_S"],
                "fuzzy": blank.fuzzy(triangle).results()["psi_S"],
            },
            cells=[("2", "C_R-40")],
        ),
        Finding(
            "step7-demand",
            "remark",
            "step 7",
            "Step 6 finds the order quantity for fuzzy demand, but step 7 prices it by eqs. 1, 3 "
            "and 4, which contain the crisp demand $D$. We take this for shorthand: the mean "
            "demand $E$ is meant to stand in place of $D$, as it does in eq. 18 and the tables.",
            "Taken literally, step 7 gives a fuzzy cost of {literal:,.2f}. Eq. 18 gives "
            "{tabled:,.3f}, which is the cost in Table 1.",
            {
                "literal": chain.total_cost(fuzzy["q_R"], int(fuzzy["lambda"])),
                "tabled": fuzzy["psi_S"],
            },
        ),
        Finding(
            "not-convex",
            "remark",
            "after eq. 4",
            "The text calls the cost convex in $q_R$ and $\\lambda$. That is true of each one "
            "while the other is fixed, which may be all that the authors mean. It is not true "
            "when both move together. No result depends on that stronger reading.",
            "The policies $(q_R, \\lambda)$ = (1000, 1) and (200, 5) cost {first:,.0f} and "
            "{second:,.0f}. Their midpoint costs {middle:,.0f}; under a convex cost it could not "
            "cost more than their average.",
            {
                "first": chain.total_cost(1000, 1),
                "second": chain.total_cost(200, 5),
                "middle": chain.total_cost(600, 3),
            },
        ),
        Finding(
            "zero-lambda",
            "remark",
            "steps 3 to 5",
            "When eq. 12 gives less than 1, the whole number below it is 0, for which $F$ has no "
            "value. The steps do not mention this case. Table 1 says that $\\lambda$ is a "
            "positive integer, so we take $\\lambda = 1$, as the tables do.",
            "The case arises in {rows} rows of Table 2.",
            {"rows": sum(0 <= row.ratio() < 1 for row in rows.values())},
        ),
        Finding(
            "tie-undefined",
            "remark",
            "step 4; Table 2, $A_R$ −40%",
            "In this row one shipment and two cost the chain exactly the same, and step 4 does "
            "not say how to break a tie. The table prints two, which is optimal, so we give ties "
            "to the larger number. The text says that the cheaper orders bring a second "
            "shipment; at this ordering cost a second shipment is no worse, but no better.",
            "With crisp demand, one shipment costs {one:,.2f} and two cost {two:,.2f}. The "
            "retailer pays {retailer_one:,.2f} of the first and {retailer_two:,.2f} of the "
            "second, so the choice still matters to each party.",
            {
                "one": one["psi_S"],
                "two": two["psi_S"],
                "retailer_one": one["psi_R"],
                "retailer_two": two["psi_R"],
            },
            cells=[("2", "A_R-40", "crisp_lambda"), ("2", "A_R-40", "fuzzy_lambda")],
        ),
        Finding(
            "spreads-or-endpoints",
            "remark",
            "section 4",
            "The values given for the spreads $\\alpha$ and $\\beta$ lie equally far below and "
            "above the demand $D$, so they "
            "may first have been chosen as the two ends of the triangle. This is only our "
            "guess. The paper treats them as spreads throughout, and so do we.",
            "As ends they would give $E$ = {as_ends:,.0f} in place of {as_spreads:,.0f}, and the "
            "two columns of Table 1 would be equal.",
            {
                "as_ends": FuzzyDemand.of((demand.left, demand.mode, demand.right)).mean(),
                "as_spreads": demand.mean(),
            },
        ),
        Finding(
            "negative-support",
            "remark",
            "Table 2, $D$ −40%",
            "The table changes one input at a time, so the spreads stay as they are while $D$ "
            "falls. In this row the triangle then reaches below zero. The cells are right, since "
            "they use only the mean, but our `TwoEchelon` refuses a demand that can be negative.",
            "The lowest possible demand is {lowest:,.0f}, and the mean is {mean:,.0f}.",
            {"lowest": lowered.cut(0)[0], "mean": lowered.mean()},
        ),
        Finding(
            "cm-levels-off",
            "remark",
            "Conclusions",
            "The paper concludes that the cost rises with the manufacturer's unit cost $C_m$, and "
            "so it does, up to a point. "
            "Once a single shipment is best, the manufacturer holds no stock, and $C_m$ drops out "
            "of the cost. The authors note that flat stretch in their comment on Table 2.",
            "With crisp demand the cost is {lowest:,.2f} in row $C_m$ −40%, {lower:,.2f} in row "
            "$C_m$ −20%, and {base:,.2f} in Table 1. It is {flat:,.2f} for every $C_m$ from "
            "{level:.0f} upwards.",
            {
                "lowest": rows["C_m-40"].results()["psi_S"],
                "lower": rows["C_m-20"].results()["psi_S"],
                "base": chain.results()["psi_S"],
                "flat": replace(chain, manufacturer_unit_cost=level).results()["psi_S"],
                "level": level,
            },
        ),
    ]
