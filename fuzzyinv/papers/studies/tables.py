"""Reshape the studies' results."""

from typing import Any

import pandas as pd


def unstacked(values: "pd.Series[Any]", level: int) -> pd.DataFrame:
    """Turn a level of the index into columns, keeping the order of both."""
    # In pandas 2.1 and 2.2, unstack(sort=False) puts values under the wrong labels.
    rows, columns = values.droplevel(level).index.unique(), values.index.unique(level)
    return values.unstack(level).loc[rows, columns]
