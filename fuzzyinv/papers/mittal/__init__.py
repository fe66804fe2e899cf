"""Mittal, Nagaraju and Narayanan: one manufacturer, one retailer, fuzzy demand."""

from fuzzyinv.papers.mittal.errata import errata
from fuzzyinv.papers.mittal.tables import CHANGES, beside_corrected, readings, table_1, table_2

__all__ = ["CHANGES", "beside_corrected", "errata", "readings", "table_1", "table_2"]
