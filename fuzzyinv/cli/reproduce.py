"""``fuzzyinv reproduce``."""

import ast
import importlib.util
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeAlias

import click

from fuzzyinv import progress
from fuzzyinv.checks import InputError, refuse_unknown
from fuzzyinv.cli.audit import chosen_papers
from fuzzyinv.folders import NOTEBOOKS
from fuzzyinv.papers import registry
from fuzzyinv.papers.results import write_results

Pairs: TypeAlias = Sequence[tuple[str, str]]


@click.command(epilog=f"The papers: {', '.join(registry.names())}.")
@click.argument("papers", nargs=-1, metavar="[PAPER]...")
@click.option("--out", required=True, metavar="DIR", help="Where to put a folder for each paper.")
@click.option(
    "-p",
    "--parameter",
    "pairs",
    type=(str, str),
    multiple=True,
    metavar="NAME VALUE",
    help="A value for a notebook's parameter, in each paper that has it.",
)
def reproduce(papers: tuple[str, ...], out: str, pairs: Pairs) -> None:
    """Run the papers' notebooks, and save their tables and figures."""
    parameters = _share_out(pairs, _with_notebooks(papers))
    _require_notebooks()
    folder = Path(out).expanduser()
    for path in (folder, *(folder / paper for paper in parameters)):
        if path.is_file():
            raise InputError(f"The file {path} is in the way of a folder; give another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    click.echo(f"Running {', '.join(parameters)}.", err=True)

    failures, lines = {}, []
    # A run is moved into place only when it has succeeded, so a failure spoils no earlier one.
    with (
        tempfile.TemporaryDirectory(prefix=".running-", dir=folder) as temporary,
        closing(_run(parameters, scratch := Path(temporary).resolve())) as runs,
        progress.counted("Running the notebooks", len(parameters)) as advance,
    ):
        for paper, succeeded in runs:
            notebook, failed = scratch / paper / f"{paper}.ipynb", folder / f"{paper}-failed.ipynb"
            if succeeded:
                files = {file.name: file.read_bytes() for file in (scratch / paper).iterdir()}
                lines += [f"Note: {note}" for note in write_results(folder / paper, files)]
                lines.append(f"{paper}: saved in {folder / paper}")
                failed.unlink(missing_ok=True)
            else:
                failures[paper] = _reason(notebook, scratch / f"{paper}.log")
                if notebook.exists():
                    notebook.replace(failed)
            advance(1)
    for line in lines:
        click.echo(line, err=True)
    if failures:
        reasons = (f"{paper} failed: {reason}" for paper, reason in sorted(failures.items()))
        raise click.ClickException("\n".join(reasons))


def _with_notebooks(names: tuple[str, ...]) -> list[str]:
    """Return the chosen papers. One without a notebook is refused if named, or else left out."""
    papers = []
    for paper in chosen_papers(names):
        error = registry.UnfinishedPaperError(paper, f"it lacks notebooks/{paper}.ipynb")
        if (NOTEBOOKS / f"{paper}.ipynb").is_file():
            papers.append(paper)
        elif names:
            raise error
        else:
            registry.leave_out(error)
    return papers


def _share_out(pairs: Pairs, papers: list[str]) -> dict[str, Pairs]:
    """Give each paper the parameters that it has, and say which papers lack one."""
    known = {paper: _parameters(paper) for paper in papers}
    names = [name for name, _ in pairs]
    if "output_dir" in names:
        raise InputError("output_dir is chosen by --out; leave out -p output_dir.")
    refuse_unknown("parameter", names, sorted(set().union(*known.values()) - {"output_dir"}))
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"-p {name} is given twice; give one value.")
        if lacking := [paper for paper in papers if name not in known[paper]]:
            having = ", ".join(paper for paper in papers if paper not in lacking)
            click.echo(f"Note: {name} applies to {having}, not to {', '.join(lacking)}.", err=True)
    return {paper: [pair for pair in pairs if pair[0] in known[paper]] for paper in papers}


def _cells(notebook: Path) -> list[dict[str, Any]]:
    return list(json.loads(notebook.read_bytes())["cells"])


def _parameters(paper: str) -> set[str]:
    """Return the names that a notebook's cell of parameters assigns."""
    return {
        node.id
        for cell in _cells(NOTEBOOKS / f"{paper}.ipynb")
        if "parameters" in cell["metadata"].get("tags", ())
        for node in ast.walk(ast.parse("".join(cell["source"])))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }


def _require_notebooks() -> None:
    if missing := [
        name for name in ("ipykernel", "papermill") if not importlib.util.find_spec(name)
    ]:
        python = (subprocess.list2cmdline if os.name == "nt" else shlex.join)([sys.executable])
        # An environment made by uv has no pip.
        has_pip = importlib.util.find_spec("pip")
        command = f"{python} -m pip install" if has_pip else f"uv pip install --python {python}"
        raise click.ClickException(
            "reproduce needs the extra fuzzyinv[notebooks]. Install what is missing with:\n"
            f"  {command} {' '.join(missing)}"
        )


def _run(parameters: dict[str, Pairs], scratch: Path) -> Generator[tuple[str, bool], None, None]:
    """Run a notebook on each core, and yield each paper as it ends, with its success."""
    # This kernel comes before any of the user's, which may be of another Python.
    kernel = scratch / "kernels" / "python3"
    kernel.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    description = {"argv": launch, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(description), encoding="utf-8")
    environment = {**os.environ, "JUPYTER_PATH": str(scratch), "PYTHONUTF8": "1"}
    environment.pop("MPLBACKEND", None)  # another backend would leave the figures out

    def start(paper: str) -> subprocess.Popen[bytes]:
        (scratch / paper).mkdir()
        command = [sys.executable, "-m", "papermill", str(NOTEBOOKS / f"{paper}.ipynb")]
        command += [f"{paper}.ipynb", "--no-progress-bar", "-r", "output_dir", "."]
        command += [word for pair in parameters[paper] for word in ("-p", *pair)]
        with (scratch / f"{paper}.log").open("wb") as log:
            streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            return subprocess.Popen(command, cwd=scratch / paper, env=environment, **streams)

    waiting = list(parameters)
    running: dict[str, subprocess.Popen[bytes]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < (os.cpu_count() or 1):
                paper = waiting.pop(0)
                running[paper] = start(paper)
            time.sleep(0.05)
            progress.tick()
            for paper in [paper for paper in running if running[paper].poll() is not None]:
                yield paper, running.pop(paper).returncode == 0
    finally:
        for process in running.values():
            process.terminate()
        for process in running.values():
            process.wait()


def _reason(notebook: Path, log: Path) -> str:
    """Say in one line why a run failed."""
    with suppress(OSError, ValueError):  # papermill may have stopped before or while writing it
        for output in (out for cell in _cells(notebook) for out in cell.get("outputs", ())):
            if output["output_type"] == "error":
                ours = output["ename"] in ("InputError", "ItemError", "KeywordError")
                return " ".join(
                    ([] if ours else [output["ename"] + ":"]) + output["evalue"].split()
                )
    lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
    return lines[-1] if lines else "papermill stopped without saying why."
