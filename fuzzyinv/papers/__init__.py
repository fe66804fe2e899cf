"""The papers as published and as computed, and the audit of their printed cells.

A paper NAME has a folder ``data/NAME`` and a module here, whose ``readings()`` recomputes every
printed cell. No corrected model imports this package, so a slip never reaches a user's answer.
"""
