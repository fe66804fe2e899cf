"""What each criterion saves against solving at the modes, if the triangles are right."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from fuzzyinv.decisions.comparison import compare
from fuzzyinv.decisions.model import Model
from fuzzyinv.fuzzy.shapes import Triangular
from fuzzyinv.papers import data, gajalakshmi, kaur, mittal, singh, tu

# The papers that the study's text describes. Only Tu's integrated chain minimises a fuzzy cost.
_SETTINGS: dict[str, dict[str, Any]] = {"tu": {"scenario": "integrated"}}
CASES: dict[str, tuple[type[Model], str, dict[str, Any]]] = {
    paper.name.title(): (paper.model, paper.case, _SETTINGS.get(paper.name, {}))
    for paper in (mittal.PAPER, gajalakshmi.PAPER, tu.PAPER, singh.PAPER, kaur.PAPER)
}


def example(paper: str, case: str = "") -> Model:
    """Return the corrected model at the paper's triangles, with every decision left free."""
    triangles = data.polygons(paper.lower(), case or CASES[paper][1])
    return _model(paper, {name: Triangular(*vertices) for name, vertices in triangles.items()})


def reshaped(paper: str, spread: float, skew: float) -> Model:
    """Return the paper's crisp example with a triangle around its demand."""
    name = "demand_scale" if paper == "Kaur" else "demand"
    mode = np.asarray(data.values(paper.lower())[name])
    sides = mode * spread * (1 - skew), mode * spread * (1 + skew)
    return _model(paper, {name: Triangular.from_spreads(mode, *sides)})


def _model(paper: str, triangles: dict[str, Triangular]) -> Model:
    kind, _, settings = CASES[paper]
    inputs = data.values(paper.lower()) | settings | triangles
    return kind(**{k: v for k, v in inputs.items() if k not in ("shipments", "stockout_time")})


def savings(model: Model) -> pd.DataFrame:
    """Return what each criterion saves on three shared measures, and on its own.

    Costs are in per cent of the modal policy's, by the same measure; regret is in points.
    """
    rows: dict[Any, Any] = compare(model).to_dict("index")
    likely, saved = rows.pop("most_likely"), {}
    decisions = list(likely)[: list(likely).index("cost")]
    for criterion, row in rows.items():
        # The column `cost` mixes three defuzzifiers, so each policy is priced again.
        cost = model.evaluate(**{name: row[name] for name in decisions}).cost
        budget = 1 - row["budget"] / likely["budget"]
        regret = likely["worst_regret"] - row["worst_regret"]
        defuzzified = row["saving"] / (row["cost"] + row["saving"])
        own = {"credibility": budget, "minimax_regret": regret}.get(criterion, defuzzified)
        saved[criterion] = 1 - cost / likely["cost"], budget, regret, own
    return 100 * pd.DataFrame(saved, index=["signed_distance", "budget", "worst_regret", "own"]).T


def saving(model: Model) -> float:
    """Return the signed distance's saving alone, in per cent."""
    return float(100 * (1 - model.solve().cost / model.solve("most_likely").cost))


def sweep(shapes: Iterable[tuple[float, float]]) -> pd.DataFrame:
    """Return that saving by spread and skew, for each paper."""
    rows = {s: {paper: saving(reshaped(paper, *s)) for paper in CASES} for s in sorted(set(shapes))}
    return pd.DataFrame(rows).T.rename_axis(["spread", "skew"])


def eoq_saving(spread: Any, skew: Any) -> Any:
    """Return the same saving for the plain EOQ."""
    ratio = 1 + spread * skew / 2
    return 100 * (1 - 2 * np.sqrt(ratio) / (1 + ratio))
