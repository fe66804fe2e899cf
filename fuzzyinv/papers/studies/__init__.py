"""The calculations and drawings of the chapter "Does fuzziness pay?"."""

from fuzzyinv.decisions.criteria import CONFIDENCE
from fuzzyinv.papers.studies import backtest, drawings, reordering, savings
from fuzzyinv.papers.studies.tables import unstacked

__all__ = ["CONFIDENCE", "backtest", "drawings", "reordering", "savings", "unstacked"]
