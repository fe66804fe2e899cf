"""The reorder point of each row."""

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.models.reorder import reorder_point
from fuzzyinv.reading.cells import Rows
from fuzzyinv.sheets.items import Items
from fuzzyinv.sheets.options import LEAD_TIME, SERVICE_LEVEL

COLUMNS = ("reorder_point", "safety_stock")


def columns(items: Items, rows: Rows, fuzzy: bool = True) -> dict[str, Array]:
    """Return the reorder point, and what it has to spare at the likely inputs."""
    demand, lead_time = (items.value(name, rows, fuzzy) for name in ("demand", LEAD_TIME))
    point = reorder_point(demand, lead_time, items.numbers[SERVICE_LEVEL][rows])
    spare = point - items.numbers["demand"][rows] * items.numbers[LEAD_TIME][rows]
    return dict(zip(COLUMNS, (np.asarray(point), spare), strict=True))


def review(items: Items) -> None:
    """Note what would make the reorder points other than the planner expects."""
    crisp = ~(items.is_fuzzy("demand") | items.is_fuzzy(LEAD_TIME))
    items.note(
        crisp & (items.numbers[LEAD_TIME] > 0),
        "demand and lead time are certain, so there is no safety stock. For a range, add "
        "--spread or --history.",
    )
    if "backorder_cost" in items.numbers:
        items.note(
            ~np.isnan(items.numbers["backorder_cost"]),
            "the reorder point lets no customer wait. To run short as planned, subtract "
            "likely_max_backorder, which --details gives.",
        )
