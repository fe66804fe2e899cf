"""Fuzzy inventory models from the literature: replicated, audited and corrected.

The names in `__all__` are the public interface; the modules behind them are private.
"""

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.model import Model
from fuzzyinv.decisions.solution import Solution
from fuzzyinv.decisions.space import Integer, Real
from fuzzyinv.fuzzy.extension import extend
from fuzzyinv.fuzzy.number import FuzzyNumber, Value
from fuzzyinv.fuzzy.shapes import Trapezoidal, Triangular
from fuzzyinv.models.eoq import EOQ
from fuzzyinv.models.two_echelon import TwoEchelon
from fuzzyinv.papers.scoreboard import audit

__version__ = "0.1.0"

__all__ = [
    "EOQ",
    "FuzzyNumber",
    "InputError",
    "Integer",
    "Model",
    "Real",
    "Solution",
    "Trapezoidal",
    "Triangular",
    "TwoEchelon",
    "Value",
    "audit",
    "extend",
]
