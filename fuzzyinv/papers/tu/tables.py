"""The paper's four tables and the numbers in its text, for its own inputs or any others."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.checks import Array
from fuzzyinv.papers import data
from fuzzyinv.papers.cells import tabulate, trace
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.papers.tu import slips as apparent
from fuzzyinv.papers.tu.deals import Deal
from fuzzyinv.papers.tu.equations import BuyerNetwork
from fuzzyinv.papers.tu.slips import variation_from_crisp
from fuzzyinv.report.verdicts import Reading

CASES = ("1", "2", "3", "4", "5")
_FEATURED, _SYMMETRIC = "2", "3"
_PARTIES = ("total", "buyers", "vendor")


class Study:
    """The paper's computations at some `inputs`, with any `demand` as the triangles of case 2.

    The other cases keep the paper's shapes, scaled with each buyer's demand. Further buyers take
    the shapes of its two buyers in turn.
    """

    def __init__(self, inputs: Mapping[str, Any], demand: Vertices | None = None) -> None:
        crisp = BuyerNetwork.of(inputs)
        self.triangles: dict[str, Any] = {}
        for case in CASES:
            shapes = np.array(data.polygons("tu", case)["demand"])
            shapes = shapes[:, np.arange(len(crisp.demand)) % 2]
            self.triangles[case] = shapes * (crisp.demand / shapes[1])
        if demand is not None:
            self.triangles[_FEATURED] = np.reshape(demand, (3, -1))
        self.chains = {"crisp": crisp} | {k: crisp.fuzzy(v) for k, v in self.triangles.items()}
        self._deals: dict[bytes, Deal] = {}
        self.scenarios = crisp.scenario_1(), crisp.scenario_2(), self.deal("crisp")

    def deal(self, row: str, slips: Collection[str] = ()) -> Deal:
        """Return scenario 3 in a row. Scenario 1 is solved again at that row's demands."""
        chain = apparent.chain_in_row(row, self.chains, slips)
        if (key := chain.demand.tobytes()) not in self._deals:
            self._deals[key] = chain.scenario_3()
        return self._deals[key]

    def cells(self, slips: Collection[str] = ()) -> dict[Key, float]:
        """Return every cell, with the named slips; NaN where the equations give no value."""
        cells: dict[Key, float] = {}
        for number, deal in enumerate(self.scenarios, 1):
            column = self._scenario(deal, slips)
            cells |= {("1", row, f"scenario_{number}"): value for row, value in column.items()}

        crisp, _, _, crisp_total = self._priced("crisp", slips)
        for row in CASES:
            deal, (used, buyers, vendor, total) = self.deal(row, slips), self._priced(row, slips)
            for j in range(len(buyers)):
                values = {
                    "price": deal.prices[j],
                    "lot": deal.lots[j],
                    "deliveries": deal.deliveries[j],
                    "v_price": variation_from_crisp(used.prices[j], crisp.prices[j], slips),
                    "v_lot": variation_from_crisp(used.lots[j], crisp.lots[j], slips),
                }
                place = buyer_row(j + 1, len(buyers), row)
                cells |= {(*place, name): value for name, value in values.items()}
            values = numbered(buyer_cost=buyers) | _sums(buyers, vendor)
            values["v_total"] = variation_from_crisp(total, crisp_total, slips)
            cells |= {("4", row, name): value for name, value in values.items()}

        deal = self.deal("crisp")
        quoted = numbered(price=deal.prices, lot=deal.lots) | {"total_cost": crisp_total}
        cells |= {("text", "crisp", name): value for name, value in quoted.items()}
        means = numbered(signed_demand=self.chains[_SYMMETRIC].demand)
        return cells | {("text", "symmetric", name): value for name, value in means.items()}

    def table(self, number: str) -> pd.DataFrame:
        """Return Table "1" to "4", or the numbers in the "text", by the published equations."""
        return tabulate(self.cells())[number]

    def cases(self) -> pd.DataFrame:
        """Return the triangles of the five cases, and their signed distances."""
        names = ("low", "mode", "high", "signed_distance")
        rows = [map(tuple, (*self.triangles[case], self.chains[case].demand)) for case in CASES]
        return pd.DataFrame(map(list, rows), index=list(CASES), columns=list(names))

    def _scenario(self, deal: Deal, slips: Collection[str]) -> dict[str, float]:
        chain, first = self.chains["crisp"], self.scenarios[0]
        buyers = chain.buyer_costs(deal)
        now, before = (
            _sums(chain.buyer_costs(p), chain.vendor_cost(p).item()) for p in (deal, first)
        )
        column = numbered(price=deal.prices, deliveries=deal.deliveries, lot=deal.lots)
        for party in _PARTIES:
            column[f"{party}_cost"] = now[f"{party}_cost"]
            column[f"{party}_change"] = now[f"{party}_cost"] - before[f"{party}_cost"]
            if party == "buyers":
                last = apparent.last_buyer_cost(buyers, slips)
                column |= numbered(buyer_cost=[*buyers[:-1], last])
        return column

    def _priced(self, row: str, slips: Collection[str]) -> tuple[Deal, Array, float, float]:
        used = apparent.deal_as_carried(row, self.deal(row, slips), slips)
        buyers, vendor = apparent.costs_in_row(row, self.chains, used, slips)
        return used, buyers, vendor, buyers.sum() + vendor


def example() -> Study:
    """Return the paper's numerical example."""
    return Study(data.values("tu"))


def readings() -> dict[Key, Reading]:
    """Recompute every cell. Scenario 1 is the baseline, so the paper gives it no changes."""
    found = trace(example().cells, apparent.SLIPS, "nearest")
    for party in _PARTIES:
        key = "1", f"{party}_change", "scenario_1"
        found[key] = replace(found[key], published=None, causes=("baseline",))
    return found


def buyer_row(buyer: int, buyers: int, case: str) -> tuple[str, str]:
    """Return the table and row of a buyer's case. Table 3 is that of all but buyer 1."""
    if buyer == 1:
        return "2", case
    return "3", f"buyer {buyer}, case {case}" if buyers > 2 else case


def numbered(**quantities: Iterable[float]) -> dict[str, float]:
    """Return each buyer's quantities, under keys such as "price_2"."""
    return {
        f"{name}_{j}": float(value)
        for name, values in quantities.items()
        for j, value in enumerate(values, 1)
    }


def _sums(buyers: Array, vendor: float) -> dict[str, float]:
    together = float(buyers.sum())
    return {"buyers_cost": together, "vendor_cost": vendor, "total_cost": together + vendor}
