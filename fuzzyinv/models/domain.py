"""Checks that keep a model's inputs, fuzzy or not, where it has an optimum."""

import numpy as np

from fuzzyinv.checks import require
from fuzzyinv.decisions.inputs import Inputs


def require_positive(lowest: Inputs, highest: Inputs, zero_allowed: tuple[str, ...] = ()) -> None:
    """Refuse an input that can be negative, or zero unless it is in `zero_allowed`."""
    for name, low in vars(lowest).items():
        if isinstance(low, np.ndarray | np.floating):
            holds, limit = (low >= 0, "0 or more") if name in zero_allowed else (low > 0, "above 0")
            if holds.all():
                continue
            crisp = np.array_equal(low, getattr(highest, name))
            verb = "is" if crisp else "can be as low as"
            require(holds, name, f"{verb} {{}}; it must be {limit}.", low)


def require_holding_rates(lowest: Inputs, highest: Inputs) -> None:
    """Refuse a holding rate so high that it must be a percentage without its sign."""
    for name, high in vars(highest).items():
        if name.endswith("holding_rate") and isinstance(high, np.ndarray | np.floating):
            verb = "is" if np.array_equal(getattr(lowest, name), high) else "can be as high as"
            problem = f"{verb} {{}}, which is {{}}%; give a fraction of at most 3, as 0.18 for 18%."
            # The margin is for a rate that was converted, as 25% a month is to 300% a year.
            require(high <= 3 * (1 + 1e-12), name, problem, high, 100 * np.minimum(high, 1e300))
