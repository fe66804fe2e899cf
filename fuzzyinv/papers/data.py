"""Read what each paper prints: its inputs and its cells."""

import csv
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.folders import DATA
from fuzzyinv.papers.polygons import Levels, Vertices

Key: TypeAlias = tuple[str, str, str]  # table, row, column


class Input(NamedTuple):
    """An input of a paper's numerical example."""

    symbol: str
    value: Any
    unit: str


def inputs(paper: str) -> dict[str, Input]:
    """Return the crisp inputs of the paper's example."""
    return {
        row["name"]: Input(row["symbol"], _numbers(row["value"]), row["unit"])
        for row in _rows(paper, "inputs")
    }


def values(paper: str) -> dict[str, Any]:
    """Return just the values of `inputs`."""
    return {name: entry.value for name, entry in inputs(paper).items()}


def polygons(paper: str, case: str = "example") -> dict[str, Vertices]:
    """Return the vertices of each fuzzy input in one of the paper's cases."""
    return {name: vertices for name, (vertices, _) in _shapes(paper, case).items()}


def levels(paper: str, case: str = "example") -> dict[str, Levels]:
    """Return the heights of each polygon's knees, where the paper gives them."""
    return {name: heights for name, (_, heights) in _shapes(paper, case).items()}


def printed(paper: str) -> dict[Key, str]:
    """Return the cells as text, since their digits say how closely they can be checked."""
    rows = _rows(paper, "printed")
    return {(row["table"], row["row"], row["column"]): row["printed"] for row in rows}


def _shapes(paper: str, case: str) -> dict[str, tuple[Vertices, Levels]]:
    """Read the columns low, mode and high, or else vertices and levels, which spaces divide."""
    rows = _rows(paper, "fuzzy_inputs")
    if rows:
        refuse_unknown("case", [case], list(dict.fromkeys(row["case"] for row in rows)))
    found = {}
    for row in (row for row in rows if row["case"] == case):
        listed = (row.get("vertices") or "").split() or [row["low"], row["mode"], row["high"]]
        vertices = tuple(map(_numbers, listed))
        heights = tuple(map(float, (row.get("levels") or "").split()))
        where = f"In data/{paper}/fuzzy_inputs.csv, {row['name']} has the vertices {vertices}"
        if len(vertices) < 3:
            raise InputError(f"{where}; give at least three.")
        knees = (len(vertices) - 3) // 2
        if heights and not (len(heights) == knees and all(np.diff([0, *heights, 1]) > 0)):
            raise InputError(f"{where} and levels {heights}; give {knees}, rising from 0 to 1.")
        found[row["name"]] = vertices, heights or None
    return found


def _numbers(text: str) -> float | tuple[float, ...]:
    return tuple(map(float, text.split(";"))) if ";" in text else float(text)


def _rows(paper: str, name: str) -> list[dict[str, str]]:
    with (DATA / paper / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
