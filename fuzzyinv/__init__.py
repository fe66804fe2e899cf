"""Fuzzy inventory models from the literature: replicated, audited and corrected.

The names in `__all__` are the public interface; the modules behind them are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from fuzzyinv.checks import InputError
from fuzzyinv.fuzzy.extension import extend
from fuzzyinv.fuzzy.number import FuzzyNumber, Value
from fuzzyinv.fuzzy.shapes import Polygonal, Trapezoidal, Triangular

if TYPE_CHECKING:
    from fuzzyinv.decisions.by_cuts import ByCuts
    from fuzzyinv.decisions.comparison import compare
    from fuzzyinv.decisions.marks import constraint, detail, phase
    from fuzzyinv.decisions.model import Model
    from fuzzyinv.decisions.sensitivity import sensitivity
    from fuzzyinv.decisions.solution import Solution
    from fuzzyinv.decisions.space import Integer, Real
    from fuzzyinv.decisions.vertices import ByVertices
    from fuzzyinv.models.eoq import EOQ
    from fuzzyinv.models.multi_buyer import MultiBuyer
    from fuzzyinv.models.reorder import reorder_point
    from fuzzyinv.models.three_echelon import ThreeEchelon
    from fuzzyinv.models.two_echelon import TwoEchelon
    from fuzzyinv.models.two_warehouse import TwoWarehouse
    from fuzzyinv.models.vendor_buyer import VendorBuyer
    from fuzzyinv.papers.scoreboard import audit
    from fuzzyinv.report.checking import check_table
    from fuzzyinv.report.latex import to_latex
    from fuzzyinv.report.review.referee import referee
    from fuzzyinv.report.review.writing import write_report
    from fuzzyinv.report.solution_plots import plot_cost, plot_stock, plot_tornado
    from fuzzyinv.report.surface import plot_surface
    from fuzzyinv.sheets import read_sheet, solve_sheet, write_sheet
    from fuzzyinv.stocks.integral import integrate
    from fuzzyinv.stocks.phases import Shortage, Stock

__version__ = "0.4.0"

__all__ = [
    "EOQ",
    "ByCuts",
    "ByVertices",
    "FuzzyNumber",
    "InputError",
    "Integer",
    "Model",
    "MultiBuyer",
    "Polygonal",
    "Real",
    "Shortage",
    "Solution",
    "Stock",
    "ThreeEchelon",
    "Trapezoidal",
    "Triangular",
    "TwoEchelon",
    "TwoWarehouse",
    "Value",
    "VendorBuyer",
    "audit",
    "check_table",
    "compare",
    "constraint",
    "detail",
    "extend",
    "integrate",
    "phase",
    "plot_cost",
    "plot_stock",
    "plot_surface",
    "plot_tornado",
    "read_sheet",
    "referee",
    "reorder_point",
    "sensitivity",
    "solve_sheet",
    "to_latex",
    "write_report",
    "write_sheet",
]

# These load on first use, so that importing the package takes little longer than NumPy.
_ON_FIRST_USE = {
    "ByCuts": "decisions.by_cuts",
    "ByVertices": "decisions.vertices",
    "EOQ": "models.eoq",
    "Integer": "decisions.space",
    "Model": "decisions.model",
    "MultiBuyer": "models.multi_buyer",
    "Real": "decisions.space",
    "Shortage": "stocks.phases",
    "Solution": "decisions.solution",
    "Stock": "stocks.phases",
    "ThreeEchelon": "models.three_echelon",
    "TwoEchelon": "models.two_echelon",
    "TwoWarehouse": "models.two_warehouse",
    "VendorBuyer": "models.vendor_buyer",
    "audit": "papers.scoreboard",
    "check_table": "report.checking",
    "compare": "decisions.comparison",
    "constraint": "decisions.marks",
    "detail": "decisions.marks",
    "integrate": "stocks.integral",
    "phase": "decisions.marks",
    "plot_cost": "report.solution_plots",
    "plot_stock": "report.solution_plots",
    "plot_surface": "report.surface",
    "plot_tornado": "report.solution_plots",
    "read_sheet": "sheets",
    "referee": "report.review.referee",
    "reorder_point": "models.reorder",
    "sensitivity": "decisions.sensitivity",
    "solve_sheet": "sheets",
    "to_latex": "report.latex",
    "write_report": "report.review.writing",
    "write_sheet": "sheets",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'fuzzyinv' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"fuzzyinv.{_ON_FIRST_USE[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
