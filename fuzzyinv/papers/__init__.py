"""The papers, their audit, and the book's studies.

A paper NAME has its numbers in ``data/NAME``, and all its code in a folder here, which exports one
`record.Paper`. Nothing below this package imports it, so a slip never reaches a user's answer.

A chapter imports the names in `__all__`, and those that its own paper's folder exports.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fuzzyinv.papers import plots
    from fuzzyinv.papers.chapter import Chapter
    from fuzzyinv.papers.overview import all_findings
    from fuzzyinv.report.legibility import legend_above
    from fuzzyinv.report.notebook import check_parameters
    from fuzzyinv.report.page import Page
    from fuzzyinv.report.tables import number

__all__ = ["Chapter", "Page", "all_findings", "check_parameters", "legend_above", "number", "plots"]

# These load on first use, since the audit needs neither Matplotlib nor IPython.
_ON_FIRST_USE = {
    "Chapter": "papers.chapter",
    "Page": "report.page",
    "all_findings": "papers.overview",
    "check_parameters": "report.notebook",
    "legend_above": "report.legibility",
    "number": "report.tables",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'fuzzyinv.papers' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fuzzyinv.{_ON_FIRST_USE[name]}"), name)
