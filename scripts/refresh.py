"""Rerun a notebook in place, so that its committed outputs depend on nothing but the code."""

import sys
from pathlib import Path

import nbclient
import nbformat


def refresh(path: Path) -> None:
    """Rewrite the outputs of the notebook at `path`; if a cell fails, leave it as it was."""
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    # papermill would stamp times and paths into the file.
    nbclient.execute(notebook, kernel_name="python3", record_timing=False, coalesce_streams=True)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    draft = path.with_suffix(".part")
    text = nbformat.writes(notebook)  # type: ignore[no-untyped-call]
    draft.write_text(text + "\n", encoding="utf-8", newline="\n")
    draft.replace(path)


if __name__ == "__main__":
    refresh(Path(sys.argv[1]))
