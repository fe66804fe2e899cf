"""The errors, remarks and doubts about our copy, each with its effect in numbers."""

from dataclasses import asdict

from fuzzyinv.models.three_echelon import ThreeEchelon
from fuzzyinv.papers import data
from fuzzyinv.papers.cells import printed_numbers
from fuzzyinv.papers.record import Finding
from fuzzyinv.papers.singh.equations import CYCLE, LOTS, PARTS
from fuzzyinv.papers.singh.fuzzy_cost import FuzzyCost
from fuzzyinv.papers.singh.rows import CRISP, VARIATIONS, example
from fuzzyinv.papers.singh.slips import SLIPS, WrongE, as_computed


def findings() -> list[Finding]:
    """Return the findings, with effects computed on the paper's example."""
    return [*_in_the_model(), *_in_the_tables(), *_in_the_text(), *_in_the_formulas()]


def _printed() -> dict[tuple[str, str], float]:
    return {(row, column): value for (_, row, column), value in printed_numbers("singh").items()}


def _in_the_model() -> list[Finding]:
    chain, triangles = example()
    crisp, model = chain.results(chain.production_time()), ThreeEchelon(**data.values("singh"))
    physical = model.solve(cycle_time=CYCLE, distributor_deliveries=LOTS, retailer_deliveries=PARTS)
    run = chain.fuzzy_production_time(triangles)
    slowest, busiest = triangles["production_rate"][0], triangles["demand"][2]
    return [
        Finding(
            "demand-divided",
            "error",
            "eqs. 7 and 11",
            "The text and its equations divide the yearly demand $d$ by the number of deliveries: "
            "the distributor's stock "
            "falls at $d/n_d$ a year, and the retailer's at $d/(n_d n_r)$. But each delivery "
            "already lasts only its share of the cycle, so demand is shared out twice. The paper "
            "assumes a single retailer and no shortages, so all of $d$ must pass through both.",
            "The retailer receives {received:,.2f} units a year, against a demand of "
            "{demand:,.0f}. It gets {count:.0f} deliveries a year, each of {published:,.2f} units "
            "by eq. 13, which Table 1 prints as {printed:.0f}.",
            {
                "received": LOTS * PARTS * crisp["Qr"] / CYCLE,
                "demand": chain.demand,
                "count": LOTS * PARTS / CYCLE,
                "published": crisp["Qr"],
                "printed": _printed()[CRISP, "Qr"],
            },
        ),
        Finding(
            "stock-not-shipped",
            "remark",
            "eqs. 1, 2 and 7",
            "The authors state that stock leaves the producer and the distributor at a steady "
            "rate. This simplifies a chain in which goods move in whole deliveries. Our corrected "
            "model charges each party for the stock that it holds between deliveries.",
            "The producer's cost then becomes {producer:,.2f}, where eq. 6 gives "
            "{published_producer:,.2f}. With `demand-divided` repaired too, the paper's policy "
            "costs {total:,.2f}, where eq. 15 gives {published:,.2f}. That the corrected total "
            "lies near the printed one appears to be chance.",
            {
                "producer": physical.details["producer_cost"],
                "published_producer": crisp["TCp"],
                "total": float(physical.cost),
                "published": crisp["TC"],
            },
        ),
        Finding(
            "given-schedule",
            "remark",
            "below eq. 6; section 5.1",
            "The authors take the cycle and the numbers of deliveries as given, and optimise the "
            "length $T_1$ of the production run. Their $T_1$ is the minimum, as they say. It is "
            "also the only run that makes just enough for the cycle (eq. 5), so any saving must "
            "come from the values that they take as given.",
            "In the corrected model the paper's policy costs {given:,.2f}. Choosing the deliveries "
            "brings that to {deliveries:,.2f}, and choosing the cycle too, to {best:,.2f}.",
            {
                "given": float(physical.cost),
                "deliveries": float(model.solve(cycle_time=CYCLE).cost),
                "best": float(model.solve().cost),
            },
        ),
        Finding(
            "fixed-t1",
            "remark",
            "section 4",
            "The fuzzy model chooses one length $T_1$ of the production run for all possible "
            "rates, as a planner must who decides in advance. If production turns out slow or "
            "demand high, that run makes less than is sold, and the model has no cost for this.",
            "At the lowest production rate the run makes {made:,.2f} units, while demand in the "
            "cycle may reach {demand:,.0f}.",
            {"made": slowest * run, "demand": busiest * CYCLE},
        ),
    ]


def _in_the_tables() -> list[Finding]:
    chain, triangles = example()
    printed, published = _printed(), chain.results(chain.production_time())
    centroids = chain.at_centroids(triangles)
    fuzzy = centroids.results(centroids.production_time())
    return [
        Finding(
            "wrong-e",
            "error",
            "Tables 1 and 3",
            "The printed quantities and costs are consistent with 2.73 in place of "
            r"$e$, which is about 2.718. "
            r"Each cost contains $(e^{\theta t} - \theta t - 1)/\theta^2$, where "
            r"$\theta$ is the rate of decay. This divides a tiny difference by a tiny number, so a "
            "slight change of $e$ has a large effect.",
            "This slip alone takes the total of Table 1 from {published:,.2f} to {slipped:,.2f}, "
            "and the retailer's cost from {retailer:,.2f} to {slipped_retailer:,.2f}.",
            {
                "published": published["TC"],
                "slipped": as_computed(CRISP, "TC", ["wrong-e"]),
                "retailer": published["TCr"],
                "slipped_retailer": as_computed(CRISP, "TCr", ["wrong-e"]),
            },
        ),
        Finding(
            "wrong-fixed-costs",
            "error",
            "Tables 1 and 3",
            "The printed costs are consistent with using the costs of a decayed unit ($C_p$, $C_d$ "
            "and $C_r$) in place of the set-up and order costs ($C_{1p}$, $C_{1d}$ and $C_{1r}$).",
            "This lowers every total by {lower:,.0f}. Together with `wrong-e` and `t1-rounded`, it "
            "gives {total:,.2f} for the total of Table 1, which is printed as {printed:,.2f}.",
            {
                "lower": published["TC"] - as_computed(CRISP, "TC", ["wrong-fixed-costs"]),
                "total": as_computed(CRISP, "TC"),
                "printed": printed[CRISP, "TC"],
            },
        ),
        Finding(
            "stale-values",
            "error",
            "Table 3",
            "In the rows that vary a spread of a fuzzy rate, the peak stocks $Q_p$ and three costs "
            "are consistent with a value left over from an earlier calculation: the run length "
            r"$T_1$, or the upper spread $\Delta_2$ of production.",
            r"As the upper spread $\Delta_4$ of demand grows, the printed cost rises from "
            "{printed_first:,.0f} to {printed_last:,.0f}, and section 6 reports this rise. With "
            "each row's own $T_1$ it would rise only to {fresh:,.0f}. With the true $e$ and fixed "
            "costs as well, it falls, from {first:,.2f} to {last:,.2f}.",
            {
                "printed_first": printed["Delta4-25.00", "TC"],
                "printed_last": printed["Delta4+25.00", "TC"],
                "fresh": as_computed("Delta4+25.00", "TC", SLIPS.keys() - {"stale-t1-in-tc"}),
                "first": as_computed("Delta4-25.00", "TC", ()),
                "last": as_computed("Delta4+25.00", "TC", ()),
            },
        ),
        Finding(
            "fitted-rows",
            "remark",
            "Table 3",
            "Three rows need a guess of ours, which we fitted to their digits. Two rows fit a run "
            "length $T_1$ that is cut off instead of rounded, and the row labelled +33% fits a "
            "change of +30%.",
            "The row $d$ +25% prints $T_1$ = {printed_cut:.3f}, where eq. 28 gives {cut:.5f}. The "
            r"row $\Delta_2$ +33% prints {printed:.3f}; eq. 28 gives {labelled:.5f} at +33%, and "
            "{fitted:.5f} at +30%.",
            {
                "printed_cut": printed["d+25.00", "T1"],
                "cut": as_computed("d+25.00", "T1", ()),
                "printed": printed["Delta2+33.00", "T1"],
                "labelled": as_computed("Delta2+33.00", "T1", ()),
                "fitted": as_computed("Delta2+33.00", "T1"),
            },
        ),
        Finding(
            "miscopied-cells",
            "doubt",
            "Table 3",
            "Two cells look miscopied, in the paper or in our copy: each differs in one digit from "
            "the whole part of the value that the slips give. Changing a digit could explain any "
            "number, so we leave both cells open.",
            "The row $d$ −25% prints $Q_p$ = {printed_peak:.0f}, where the slips give {peak:.2f}. "
            "Section 6 says that $Q_p$ falls as $d$ grows, which fits only the printed value, so "
            "the miscopy may be the paper's, and not our copy's. "
            r"The row $\Delta_3$ −16.67% prints $TC$ = "
            "{printed_cost:.0f}, where the slips give {cost:.2f}.",
            {
                "printed_peak": printed["d-25.00", "Qp"],
                "peak": as_computed("d-25.00", "Qp"),
                "printed_cost": printed["Delta3-16.67", "TC"],
                "cost": as_computed("Delta3-16.67", "TC"),
            },
            cells=[("3", "d-25.00", "Qp"), ("3", "Delta3-16.67", "TC")],
        ),
        Finding(
            "missing-table-2",
            "doubt",
            "section 5.2",
            "The text refers to a Table 2 for the results of the fuzzy example. Our copy lacks "
            "that table, so we cannot check it.",
            "Eqs. 27 and 28 give $T_1$ = {run:.6f}, $Q_p$ = {peak:,.2f} and a cost of {cost:,.2f}.",
            {"run": fuzzy["T1"], "peak": fuzzy["Qp"], "cost": fuzzy["TC"]},
        ),
    ]


def _in_the_text() -> list[Finding]:
    chain, _ = example()
    printed, run = _printed(), chain.production_time()
    costs = [printed[row, "TC"] for row in VARIATIONS]
    spread_costs = [printed[row, "TC"] for row in VARIATIONS if row.startswith("Delta")]
    return [
        Finding(
            "observations",
            "error",
            "section 6, observation 4",
            r"The text says that the cost rises as $\Delta_1$, the lower spread of the production "
            "rate, grows. In the paper's own Table 3 it falls from each row to the next.",
            "The printed cost falls from {printed_first:,.0f} to {printed_last:,.0f}. By the "
            "equations it falls too, from {first:,.2f} to {last:,.2f}.",
            {
                "printed_first": printed["Delta1-33.33", "TC"],
                "printed_last": printed["Delta1+33.33", "TC"],
                "first": as_computed("Delta1-33.33", "TC", ()),
                "last": as_computed("Delta1+33.33", "TC", ()),
            },
        ),
        Finding(
            "stable-cost",
            "remark",
            "sections 6 and 7",
            "The authors judge that the cost varies little in Table 3, and that it rises with "
            "demand. It does vary little with the four spreads, but much more with the most likely "
            "rates. It rises with demand in all but the last row.",
            "The printed cost runs from {spread_least:,.0f} to {spread_most:,.0f} in the rows for "
            "the spreads, and from {least:,.0f} to {most:,.0f} in the whole table. In the last row "
            "for $d$ it falls by {fall:,.0f}.",
            {
                "spread_least": min(spread_costs),
                "spread_most": max(spread_costs),
                "least": min(costs),
                "most": max(costs),
                "fall": printed["d+25.00", "TC"] - printed["d+50.00", "TC"],
            },
        ),
        Finding(
            "qp-not-lot",
            "remark",
            "notation; eq. 5",
            "The paper calls $Q_p$ the production lot size, and eq. 5 defines it as the producer's "
            "peak stock. Only the name may mislead: a run makes more than $Q_p$, because goods "
            "leave while it lasts.",
            "$Q_p$ is {peak:,.2f} units, while a run makes $P T_1$ = {lot:,.2f}.",
            {"peak": chain.peak_stock(run), "lot": chain.production_rate * run},
        ),
    ]


def _in_the_formulas() -> list[Finding]:
    chain, triangles = example()
    run, fuzzy = chain.production_time(), FuzzyCost(chain, triangles)
    fixed, per_output, per_demand = chain.factors(run)
    printed_f3 = chain.deterioration_rate**2 * per_demand
    low, mode, high = fuzzy.true_vertices()
    published_low, _, published_high = fuzzy.published_vertices()
    halfway = (low + mode) / 2
    fuzzy_run = chain.fuzzy_production_time(triangles)
    return [
        Finding(
            "eq19-theta",
            "error",
            "eq. 19",
            "$F_3$, the factor of demand in the total cost, lacks the division by "
            r"$\theta^2$ that eq. 15 has. Section 4 repeats it in the same form. Eq. 27 has the "
            "division, and no printed cell is affected.",
            "With $F_3$ as printed, eq. 16 gives {literal:,.2f}, where eq. 15 gives {total:,.2f}.",
            {
                "literal": fixed + chain.production_rate * per_output + chain.demand * printed_f3,
                "total": chain.total_cost(run),
            },
        ),
        Finding(
            "negative-f3",
            "error",
            "eqs. 23 to 26",
            "The derivation of the fuzzy cost needs $F_3$, the factor of demand in the total cost, "
            "to be positive, and does not say so. In the paper's example $F_3$ is negative, so "
            "eq. 26 gives too narrow a triangle. Its centroid is still right, and no printed cell "
            "is affected.",
            "$F_3$ = {factor:.4f}, so the cost runs from {low:,.2f} to {high:,.2f}, and not from "
            "{published_low:,.2f} to {published_high:,.2f}. A cost of {cost:,.2f} has the "
            "membership {height:.2f} by eq. 22, but {published_height:.2f} by eq. 26. With 2.73 "
            "for $e$, $F_3$ is {slipped:.2f}, so arithmetic with that slip would not have "
            "revealed the negative sign.",
            {
                "factor": fuzzy.factors[2],
                "low": low,
                "high": high,
                "published_low": published_low,
                "published_high": published_high,
                "cost": halfway,
                "height": fuzzy.pair_height(halfway, fuzzy.crossing(halfway)[0]),
                "published_height": fuzzy.published_height(halfway),
                "slipped": WrongE(**asdict(chain)).per_demand(fuzzy_run),
            },
        ),
        Finding(
            "eq4-sign",
            "doubt",
            "eq. 4",
            r"Our copy has the exponent $\theta(t_2 - T_2)$, where eq. 2 requires "
            r"$\theta(T_2 - t_2)$. Eqs. 5 and 6 use the right sign, and text recognition could "
            "have exchanged a small and a capital letter. No printed cell is affected.",
            "Read literally, eq. 4 makes the stock {literal:,.2f} units when the run ends, where "
            "eq. 5 has {peak:,.2f}.",
            {"literal": chain.demand * chain.cover(run - CYCLE), "peak": chain.peak_stock(run)},
        ),
        Finding(
            "section-4-subscripts",
            "doubt",
            "section 4",
            "Some symbols in our copy of the fuzzy derivation look misread. The restated total "
            "cost has $T$ for $T_1$ in three places, $u_1$ and $u_2$ stand for $a_1$ and $a_2$, "
            "and the step before eq. 25 has a $d_0$ for $d_2$. The results of those steps are "
            "right, so we follow the results.",
            "Read literally, the restated total cost is {literal:,.2f}, where eq. 15 gives "
            "{total:,.2f}.",
            {"literal": _restated_cost(), "total": chain.total_cost(run)},
        ),
    ]


def _restated_cost() -> float:
    """Return eq. 15 as our copy of section 4 restates it, with T for T_1 in three places."""
    chain, _ = example()
    run, theta = chain.production_time(), chain.deterioration_rate
    output_change = chain.area(-CYCLE) - chain.area(-run)
    demand_change = (chain.cover(-run) - chain.cover(-CYCLE)) / theta
    change = chain.production_rate * output_change + chain.demand * demand_change
    return chain.total_cost(run) + chain.keeping_cost("producer") * change / CYCLE
