"""``fuzzyinv solve`` and ``fuzzyinv template``."""

import sys
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.criteria import CRITERIA
from fuzzyinv.decisions.fields import about, choices
from fuzzyinv.folders import DATA
from fuzzyinv.reading.limits import LIMITS
from fuzzyinv.sheets import catalogue, read_sheet, solve_sheet, write_sheet
from fuzzyinv.sheets.options import BLANKS
from fuzzyinv.sheets.record import Record
from fuzzyinv.sheets.write_csv import write_csv
from fuzzyinv.sheets.writing import destination, refuse_to_replace

_Command = TypeVar("_Command", bound=Callable[..., Any])


class _WithColumns(click.Command):
    """A command whose help ends with each model's columns."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for name in catalogue.MODELS:
            model = catalogue.find_model(name)
            remarks = dict.fromkeys(catalogue.required(model), "")
            if factors := catalogue.factors(model):
                remarks[catalogue.HOLDING_COST] = f" (or give {' and '.join(factors)})"
            lines = []
            for field in fields(model):
                listed = f" ({', '.join(choices(field))})" if choices(field) else ""
                remark = remarks.get(field.name, " (optional)")
                lines.append((field.name, about(field).summary() + listed + remark))
            with formatter.section(f"Columns of {name}"):
                formatter.write_dl(lines, col_max=32)
        super().format_epilog(ctx, formatter)


def _pairs(flag: str, name: str, form: str, text: str) -> Callable[[_Command], _Command]:
    """Return an option that is given as NAME=VALUE, once for each input."""

    def as_dict(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
        found = {}
        for pair in pairs:
            key, equals, value = pair.partition("=")
            if not equals or key in found:
                raise InputError(f"{flag} {pair}: give each input once, as in {flag} {form}.")
            found[key] = value.strip()
        return found

    return click.option(flag, name, multiple=True, metavar=form, help=text, callback=as_dict)


_model = click.argument("model", type=click.Choice(list(catalogue.MODELS)), metavar="MODEL")
_out = click.option("--out", metavar="FILE", help="A .csv or .xlsx file. Default: print CSV.")
_LIMITS = ", ".join(f"{limit:,} {unit}" for unit, limit in LIMITS.items())


@click.command(cls=_WithColumns, epilog=f"A sheet may have up to {_LIMITS}.")
@_model
@click.argument("sheet")
@_out
@click.option(
    "--criterion",
    metavar="NAME",
    help=f"How to choose: {', '.join(CRITERIA)}. Default: the first.",
)
@click.option("--confidence", type=float, help="For credibility: how sure to be, such as 0.9.")
@_pairs("--set", "inputs", "NAME=VALUE", "An input for every row.")
@_pairs("--column", "columns", "NAME=HEADER", "Read an input, or pin a decision, from this column.")
@_pairs("--unit", "unit", "NAME=PERIOD", "An input's unit, as day, week, year or 6months.")
@_pairs("--scale", "scale", "NAME=FACTOR", "Multiply an input, as by 1000 or 1/100.")
@_pairs("--spread", "spread", "NAME=FALL,RISE", "How far off an input may be, as -20%,+30%.")
@_pairs("--history", "history", "NAME=FIRST:LAST", "Make a guess from columns of past periods.")
@click.option("--by", multiple=True, metavar="COLUMN", help="The item, if each period is a row.")
@click.option("--blanks", type=click.Choice(BLANKS), help="What a blank in a history means.")
@click.option("--mean", is_flag=True, help="Plan at the mean of a history.")
@click.option(
    "--service-level",
    metavar="LEVEL",
    help="Read lead_time, and add a reorder point this sure, as 0.95.",
)
@click.option("--skip-bad-rows", is_flag=True, help="Solve the good rows, and mark the others.")
@click.option("--details", is_flag=True, help="Also give lot sizes and each party's cost.")
@click.option("--keep", multiple=True, metavar="COLUMN", help="A column that is not an input.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt.")
@click.option("--worksheet", metavar="NAME", help="Which worksheet of an XLSX file to read.")
@click.option("--encoding", metavar="NAME", help="The encoding of a CSV file, such as cp1250.")
def solve(
    model: str,
    sheet: str,
    out: str | None,
    worksheet: str | None,
    encoding: str | None,
    **options: Any,
) -> None:
    """Add a policy and its cost to each row of a sheet.

    SHEET is CSV or XLSX, with a row for each item; for multi-buyer, a row is a buyer. It has a
    column for each input of MODEL, or three for a guess: demand_low, demand, demand_high. For
    columns with other names, use --column.
    """
    if out is not None:
        refuse_to_replace(destination(out, sheet))  # before any long work
    items = read_sheet(sheet, worksheet=worksheet, encoding=encoding)
    plan = solve_sheet(model, items, **options)
    click.echo(f"Read: {Record.of(plan).about['read']}", err=True)
    if out is None:
        write_csv(plan, sys.stdout.buffer)
        sys.stdout.flush()
    else:
        write_sheet(plan, out)


@click.command(cls=_WithColumns)
@_model
@_out
def template(model: str, out: str | None) -> None:
    """Print an example sheet for a model, to fill in."""
    example = DATA / "sheets" / f"{model}.csv"
    if out is None:
        click.echo(example.read_bytes(), nl=False)
    elif Path(out).expanduser().exists():
        raise InputError(f"{out} exists, and may hold your work; give another name.")
    else:
        write_sheet(read_sheet(example), out)
