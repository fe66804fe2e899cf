"""The slips that the printed digits are consistent with, each behind its own switch."""

import math
from collections.abc import Collection
from dataclasses import asdict, replace

from fuzzyinv.papers.record import Slip
from fuzzyinv.papers.singh.equations import DecayingChain
from fuzzyinv.papers.singh.rows import CRISP, example, row_chain

SLIPS = {
    "wrong-e": Slip(
        "slip",
        "2.73 stands for $e$ in every quantity and cost, but not in the formula for $T_1$.",
        finding="wrong-e",
    ),
    "wrong-fixed-costs": Slip(
        "slip",
        "The three costs of a decayed unit stand in for the set-up cost and the two order costs.",
        finding="wrong-fixed-costs",
    ),
    "t1-rounded": Slip(
        "rounding",
        "$T_1$ is rounded to its printed digits before it goes into $Q_p$ and the cost.",
    ),
    "t1-truncated": Slip(
        "fitted",
        r"In the rows $\Delta_1$ +16.66% and $d$ +25%, $T_1$ is cut off after three decimals "
        "instead of being rounded. We chose these two rows by their digits.",
        finding="fitted-rows",
    ),
    "stale-t1-in-qp": Slip(
        "slip",
        r"In the rows for $\Delta_1$ and $\Delta_2$, $Q_p$ uses the $T_1$ of Table 1 instead of "
        "the row's own.",
        finding="stale-values",
    ),
    "stale-t1-in-tc": Slip(
        "slip",
        r"In the last three rows for $\Delta_4$, $TC$ uses the $T_1$ of the first row for "
        r"$\Delta_4$.",
        finding="stale-values",
    ),
    "stale-delta2": Slip(
        "slip",
        r"In the rows for $\Delta_3$ and $\Delta_4$, the factor $P - d$ of $Q_p$ uses the "
        r"$\Delta_2$ that fits the last row for $\Delta_2$, which is 30% above the example's.",
        finding="stale-values",
    ),
    "label-33-is-30": Slip(
        "fitted",
        r"The row labelled $\Delta_2$ +33% raises $\Delta_2$ by 30%. We inferred the 30% from "
        "that row's cells.",
        finding="fitted-rows",
    ),
}
_DELTA2_RISE = 1.3


class WrongE(DecayingChain):
    """The paper's equations with 2.73 for e (the slip wrong-e)."""

    def cover(self, time: float) -> float:
        """Return G(t) with that base; R(t) follows from it."""
        theta = self.deterioration_rate
        return (math.pow(2.73, theta * time) - 1) / theta


def with_wrong_fixed_costs(chain: DecayingChain) -> DecayingChain:
    """Put C_p, C_d and C_r in place of C_1p, C_1d and C_1r."""
    return replace(
        chain,
        producer_setup_cost=chain.producer_deterioration_cost,
        distributor_order_cost=chain.distributor_deterioration_cost,
        retailer_order_cost=chain.retailer_deterioration_cost,
    )


def as_computed(row: str, column: str, slips: Collection[str] = tuple(SLIPS)) -> float:
    """Return a cell of the paper's example under these `slips`; with none, it is as published."""
    chain, run = _chain(row, slips), _run(row, column, slips)
    if "stale-delta2" in slips and column == "Qp" and row.startswith(("Delta3", "Delta4")):
        chain = row_chain(*example(), row, Delta2=_DELTA2_RISE)
    if "wrong-e" in slips:
        chain = WrongE(**asdict(chain))
    if "wrong-fixed-costs" in slips:
        chain = with_wrong_fixed_costs(chain)
    return chain.results(run)[column]


def _chain(row: str, slips: Collection[str]) -> DecayingChain:
    if "label-33-is-30" in slips and row == "Delta2+33.00":
        return row_chain(*example(), row, Delta2=_DELTA2_RISE)
    return row_chain(*example(), row)


def _run(row: str, column: str, slips: Collection[str]) -> float:
    """Return the T_1 that goes into a cell. A stale one is the other row's, as printed."""
    if "stale-t1-in-qp" in slips and column == "Qp" and row.startswith(("Delta1", "Delta2")):
        return _run(CRISP, column, ["t1-rounded"])
    later_delta4 = row.startswith("Delta4") and row != "Delta4-25.00"
    if "stale-t1-in-tc" in slips and column == "TC" and later_delta4:
        return _run("Delta4-25.00", column, ["t1-rounded"])
    run = _chain(row, slips).production_time()
    if "t1-truncated" in slips and row in ("Delta1+16.66", "d+25.00"):
        return math.floor(1000 * run) / 1000
    if "t1-rounded" in slips and column not in ("T1", "T2"):
        return round(run, 2 if row == CRISP else 3)
    return run
