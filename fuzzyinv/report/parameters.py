"""Turn a notebook's parameters, as papermill delivers them, into checked inputs."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fuzzyinv.checks import InputError, as_array, refuse_unknown, short
from fuzzyinv.papers import data
from fuzzyinv.papers.data import Vertices


@dataclass(frozen=True)
class Parameters:
    """The inputs of one run, and `notes` on any that were not used as given."""

    inputs: dict[str, float]
    triangles: dict[str, Vertices]
    output_dir: Path | None
    notes: list[str]


def read_parameters(paper: str, namespace: Mapping[str, Any]) -> Parameters:
    """Read the paper's parameters from a notebook's variables.

    A triangle left at None has the paper's shape, scaled with the crisp value. One that is given
    brings its own mode, which replaces the crisp value.
    """
    example, shapes = data.values(paper), data.triangles(paper)
    known = [*example, *(f"fuzzy_{name}" for name in shapes), "output_dir"]
    refuse_unknown("parameter", _assigned_names(namespace), known)
    inputs = {name: _number(name, namespace[name]) for name in example}
    triangles, notes = {}, []
    for name, shape in shapes.items():
        if (given := namespace[f"fuzzy_{name}"]) is None:
            low, _, high = (vertex * (inputs[name] / example[name]) for vertex in shape)
            triangles[name] = (low, inputs[name], high)
            continue
        triangles[name] = _triangle(f"fuzzy_{name}", given)
        if (mode := triangles[name][1]) != inputs[name]:
            notes.append(f"The mode of `fuzzy_{name}`, {short(mode)}, replaces `{name}`.")
            inputs[name] = mode
    return Parameters(inputs, triangles, _folder(namespace["output_dir"]), notes)


def _assigned_names(namespace: Mapping[str, Any]) -> list[str]:
    """Return what the latest cell of parameters assigns; papermill only warns of a wrong name."""
    cells = [source for source in namespace.get("In", []) if source.startswith("# Parameters\n")]
    return [
        ast.unparse(target)
        for statement in ast.parse(cells[-1] if cells else "").body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
    ]


def _number(name: str, value: object) -> float:
    if isinstance(value, str):  # YAML delivers 1e-3 as text
        try:
            value = float(value)
        except ValueError:
            raise InputError(
                f"{name} is {value!r}; give one number, such as 8000 or 0.2."
            ) from None
    if (number := as_array(name, value)).ndim:
        raise InputError(f"{name} is {value!r}; give one number.")
    return float(number)


def _triangle(name: str, value: object) -> Vertices:
    # `papermill -p` delivers a list as text.
    entries = value.strip("[]() ").split(",") if isinstance(value, str) else value
    if not isinstance(entries, list | tuple) or len(entries) != 3:
        raise InputError(f"{name} is {value!r}; give three numbers, as [low, mode, high].")
    low, mode, high = (_number(f"A vertex of {name}", entry) for entry in entries)
    if not low <= mode <= high:
        raise InputError(f"{name} is {value!r}; give it in the order low ≤ mode ≤ high.")
    return low, mode, high


def _folder(value: object) -> Path | None:
    if value is None or value == "":
        return None
    # `papermill -p output_dir 2027` delivers a number. A float may have lost digits on the way.
    if isinstance(value, bool) or not isinstance(value, str | int | Path):
        raise InputError(f"output_dir is {value!r}; give a folder's path (./1.10, not 1.10).")
    folder = Path(str(value)).expanduser()
    if any(path.is_file() for path in (folder, *folder.parents)):
        raise InputError(f"output_dir is {value!r}, but a file is in the way; give a folder.")
    return folder
