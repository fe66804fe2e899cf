"""The errors, remarks and doubts about our copy, each with its effect in numbers."""

import numpy as np

from fuzzyinv.models.multi_buyer import MultiBuyer
from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.record import Finding
from fuzzyinv.papers.tu.slips import SLIPS
from fuzzyinv.papers.tu.tables import Study, example


def findings() -> list[Finding]:
    """Return the findings, with effects computed on the paper's example."""
    study = example()
    return [*_errors(study), *_remarks(study), *_doubts(study)]


def _errors(study: Study) -> list[Finding]:
    chain, (first, _, third) = study.chains["crisp"], study.scenarios
    published, printed = study.cells(), printed_numbers("tu")
    unswapped = study.cells(SLIPS.keys() - {"swapped-rebate"})
    # Our model finds the better lots, but the paper's own equations price them.
    best = MultiBuyer(**data.values("tu")).solve().policy
    at_list_prices = chain.deal(best["cycle_time"], best["deliveries"], chain.price)
    better = chain.with_shared_saving(at_list_prices, first)
    settled, least = chain.total_cost(third).item(), chain.total_cost(better).item()
    return [
        Finding(
            "fraction-not-percent",
            "error",
            "Tables 2 to 4",
            "The columns that say how far each fuzzy result is from the crisp one are defined and "
            "headed as per cent, but the "
            "cells are consistent with plain fractions. Read as headed, they are a hundred times "
            "too small. The authors' observations use only their signs and their order, and "
            "still hold.",
            "In row 2 of Table 4 the total cost rises by {percent:.2f}%. The table prints "
            "{fraction:.4f}.",
            {
                "percent": published["4", "2", "v_total"],
                "fraction": printed["4", "2", "v_total"],
            },
        ),
        Finding(
            "prices-held-fixed",
            "error",
            "eq. 27",
            "The procedure for scenario 3 is said to give the optimal cost, but it stops a little "
            "short. Eq. 27 finds the best lots for fixed prices, whereas the rule for sharing the "
            "saving (eq. 24) changes the prices whenever the lots change. The authors take this "
            "scenario, and its crisp solution, from Wee and Yang (2007).",
            "The procedure ends at a cost of {settled:,.2f}, with lots of {lot_1:.0f} and "
            "{lot_2:.0f}. With lots of {best_1:.0f} and {best_2:.0f}, the paper's own equations "
            "give the same shares and a cost of {least:,.2f}, which is {gap:.2%} less.",
            {
                "settled": settled,
                "lot_1": third.lots[0],
                "lot_2": third.lots[1],
                "best_1": better.lots[0],
                "best_2": better.lots[1],
                "least": least,
                "gap": 1 - least / settled,
            },
        ),
        Finding(
            "swapped-rebate",
            "error",
            "Table 4, rows 4 and 5",
            "The vendor's cost in these two rows does not follow from eq. 5 at the printed lots "
            "and prices. It is consistent, to the cent, with each row using the other row's "
            "demand in the rebate to buyer 2. The printed totals include these costs, so our copy "
            "has not misread them.",
            "At the printed lots and prices of row 4, eq. 5 gives {right_4:,.2f} "
            "and the table prints {printed_4:,.2f}. In row "
            "5, at the demand that the rest of that row is consistent with, eq. 5 gives "
            "{right_5:,.2f} and the table prints {printed_5:,.2f}.",
            {
                "right_4": unswapped["4", "4", "vendor_cost"],
                "printed_4": printed["4", "4", "vendor_cost"],
                "right_5": unswapped["4", "5", "vendor_cost"],
                "printed_5": printed["4", "5", "vendor_cost"],
            },
            cells=[("4", "4", "vendor_cost"), ("4", "5", "vendor_cost")],
        ),
    ]


def _remarks(study: Study) -> list[Finding]:
    _, second, third = study.scenarios
    published, as_computed = study.cells(), study.cells(SLIPS)
    return [
        Finding(
            "rounded-inputs",
            "remark",
            "Tables 2 to 4",
            "The costs and variations are consistent with lots and prices that were first rounded "
            "to the printed digits. That is ordinary practice, and it explains why Tables 1 and 4 "
            "differ slightly where they solve the same problem.",
            "The vendor's cost in row 3 of Table 4 is {rounded:,.2f}. Without rounding it is "
            "{exact:,.2f}, which Table 1 prints as {exact:,.0f}.",
            {
                "rounded": as_computed["4", "3", "vendor_cost"],
                "exact": published["4", "3", "vendor_cost"],
            },
        ),
        Finding(
            "row2-lot",
            "remark",
            "Table 3, row 2",
            "Buyer 2's lot is printed as the whole number below our value, while the other lots "
            "go to the nearest one. Our value is close to halfway, so a slightly less precise "
            "solution would round down. The paper's costs are right for the lot that it prints.",
            "We find a lot of {lot:.2f}, and the table prints {printed:.0f}.",
            {
                "lot": published["3", "2", "lot"],
                "printed": printed_numbers("tu")["3", "2", "lot"],
            },
            cells=[("3", "2", "lot")],
        ),
        Finding(
            "largest-lots",
            "remark",
            "below Table 1",
            "The text says that scenario 3 has the largest lot size. That is true of buyer 2, and "
            "of both buyers' lots added together, which may be what the authors mean. It is not "
            "true of buyer 1.",
            "From scenario 2 to scenario 3, buyer 1's lot falls from {second:.0f} to {third:.0f}, "
            "and the sum of the lots rises from {second_sum:.0f} to {third_sum:.0f}.",
            {
                "second": second.lots[0],
                "third": third.lots[0],
                "second_sum": second.lots.round().sum(),
                "third_sum": third.lots.round().sum(),
            },
        ),
    ]


def _doubts(study: Study) -> list[Finding]:
    chain, first = study.chains["crisp"], study.scenarios[0]
    published, as_computed = study.cells(), study.cells(SLIPS)
    more_often = chain.buyers_reply(np.array([5.0, 7.0]))
    _, mode, high = study.triangles["3"]
    return [
        Finding(
            "row5-demand",
            "doubt",
            "Table 3, row 5",
            "The results of row 5 do not follow from buyer 2's triangle of demand as our copy has "
            "it. They do follow if one digit of its highest value is changed. Row 5 is then the "
            "mirror image of row 1, just as row 4 is of row 2. We cannot tell a misprint from a "
            "misreading in our copy.",
            "Our copy has a highest demand of {high:.0f}, which gives lots of {lot_1:.0f} and "
            "{lot_2:.0f}. The mirror image has {mirror:.0f}, and gives the printed lots of "
            "{used_1:.0f} and {used_2:.0f}.",
            {
                "high": study.triangles["5"][2, 1],
                "lot_1": published["2", "5", "lot"],
                "lot_2": published["3", "5", "lot"],
                "mirror": 2 * mode[1] - study.triangles["1"][0, 1],
                "used_1": as_computed["2", "5", "lot"],
                "used_2": as_computed["3", "5", "lot"],
            },
        ),
        Finding(
            "price-typo",
            "doubt",
            "before Table 2",
            "The text quotes buyer 2's crisp price with one digit different from Tables 1 and 3. "
            "It looks miscopied, in the paper or in our copy, and we leave the cell unexplained. "
            "No other number depends on it.",
            "The equations and both tables give {price:.3f}. The text has {quoted:.3f}.",
            {
                "price": published["text", "crisp", "price_2"],
                "quoted": printed_numbers("tu")["text", "crisp", "price_2"],
            },
            cells=[("text", "crisp", "price_2")],
        ),
        Finding(
            "who-picks-n",
            "doubt",
            "eqs. 18 and 19",
            "In our copy the numbers of deliveries stand among the buyers' choices in eq. 18, and "
            "eq. 19 leaves the vendor nothing to choose. Those lines are scrambled, so the "
            "deliveries may belong to eq. 19. We let the vendor choose them, and that gives "
            "Table 1.",
            "The vendor chooses {vendor_1:.0f} and {vendor_2:.0f} deliveries, as printed, and the "
            "buyers then pay {paid:,.2f}. The buyers would not choose these: with 5 and 7 "
            "deliveries they would pay {less:,.2f}.",
            {
                "vendor_1": first.deliveries[0],
                "vendor_2": first.deliveries[1],
                "paid": chain.buyer_costs(first).sum(),
                "less": chain.buyer_costs(more_often).sum(),
            },
        ),
        Finding(
            "observation-spreads",
            "doubt",
            "observation 3",
            "The authors observe that equal spreads give the crisp solution. That line is garbled "
            "in our copy, and seems to give buyer 2 spreads as large as its "
            "demand, which differ from those in row 3 of Table 3. The observation holds either "
            "way: any two equal spreads give the crisp solution.",
            "Buyer 2's demand is {demand:.0f}, and both of its spreads in Table 3 are "
            "{spread:.0f}.",
            {"demand": mode[1], "spread": high[1] - mode[1]},
        ),
    ]
