"""Put a run's files in their folder, in place of those of the run before."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyinv.saving import replacing

SOLUTION = "solution.json"
_LIKE_OURS = ("table_*.csv", "table_*.tex", "figure_*.png", "figure_*.svg")


def with_solution(files: Mapping[str, bytes], solution: Mapping[str, Any]) -> dict[str, bytes]:
    """Add ``solution.json``, which also lists the other files, so that a later run knows them."""
    listed = {name: _digest(content) for name, content in files.items()}
    text = json.dumps({**solution, "files": listed}, indent=2, default=np.ndarray.tolist)
    return {**files, SOLUTION: f"{text}\n".encode()}


def write_results(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Write `files`, and remove those that the run before wrote and nobody has changed since.

    Every file is drafted before any is replaced, so a full disk spoils no earlier result.
    Returns a note on any other file there that could pass for a result of this run.
    """
    folder.mkdir(parents=True, exist_ok=True)
    outdated = [path for path in _written_before(folder) if path.name not in files]
    with ExitStack() as drafts:
        # The first draft takes its place last. A sweep sees in the solution that a run is complete.
        for name in sorted(files, key=lambda name: name != SOLUTION):
            draft = drafts.enter_context(replacing(folder / name))
            draft.write(files[name])
            draft.flush()
        for path in outdated:
            path.unlink()

    alike = {path.name for pattern in _LIKE_OURS for path in folder.glob(pattern)}
    if others := ", ".join(sorted(alike - set(files))):
        return [f"Not of this run, but kept in {folder} in case they are yours: {others}."]
    return []


def _written_before(folder: Path) -> list[Path]:
    """Return the files that are still just as the folder's ``solution.json`` lists them."""
    try:
        listed = dict(json.loads((folder / SOLUTION).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):  # there is none, or it lists nothing
        return []
    present = (path for path in folder.iterdir() if path.name in listed and path.is_file())
    return [path for path in present if _digest(path.read_bytes()) == listed[path.name]]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
