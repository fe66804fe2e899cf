"""``fuzzyinv audit``."""

import click
import pandas as pd

from fuzzyinv.papers import registry, scoreboard
from fuzzyinv.papers.record import EVIDENCE, VERDICTS
from fuzzyinv.sheets.record import Record
from fuzzyinv.sheets.writing import destination, write_sheet


def chosen_papers(names: tuple[str, ...]) -> list[str]:
    """Return the papers that were named, each once, or else all of them."""
    named = [registry.load(name) for name in dict.fromkeys(map(str.lower, names))]
    return [paper.name for paper in named or registry.papers()]


@click.command(epilog=f"The papers: {', '.join(registry.names())}.")
@click.argument("papers", nargs=-1, metavar="[PAPER]...")
@click.option("--out", metavar="FILE", help="A .csv or .xlsx file for every cell and its verdict.")
def audit(papers: tuple[str, ...], out: str | None) -> None:
    """Recompute every printed cell, and count the verdicts."""
    if out is not None:
        destination(out)
    audits = map(scoreboard.audit, chosen_papers(papers)) if papers else [scoreboard.audit()]
    cells = pd.concat(audits, ignore_index=True)
    if out is not None:
        Record(results=("verdict",)).attach(cells)  # so that it may replace an earlier audit
        write_sheet(cells, out)
    counts = pd.crosstab(cells["paper"], cells["verdict"])
    counts = counts.reindex(columns=list(VERDICTS), fill_value=0)
    counts.insert(0, "cells", counts.sum(axis=1))
    if len(counts) > 1:
        counts.loc["total"] = counts.sum()
    click.echo(counts.rename_axis(index=None, columns="paper").to_string() + "\n")
    for verdict, meaning in VERDICTS.items():
        click.echo(f"{verdict}: {meaning}")
    if (explained := cells.query("verdict == 'explained'")["evidence"].value_counts()).any():
        click.echo("\nThe explained cells rest on:")
        for evidence, meaning in EVIDENCE.items():
            click.echo(f"{explained.get(evidence, 0):5} {evidence}: {meaning}")
