"""What the report says, as a list of blocks that `writing` sets in any format.

A block is a kind and its content: text for a "heading", a "paragraph" or "code", and for a "table"
its title, header and rows. A judged cell is its text, its verdict, and the values behind that.
"""

import ast
import inspect
import linecache
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np

import fuzzyinv
from fuzzyinv.decisions.model import Model
from fuzzyinv.report.pasted import plain_cell
from fuzzyinv.report.review.judging import Judgement
from fuzzyinv.report.review.readings import MEANINGS, knees
from fuzzyinv.report.review.table import PrintedRow, Sheet

Block: TypeAlias = tuple[str, Any]
Rows: TypeAlias = Mapping[int, tuple[PrintedRow, Judgement]]  # by their numbers

_TINY = 1e-3
_MOST_DIGITS = 12
_CAVEAT = (
    "The model is the referee's own reading of the paper, so a difference may lie in that reading, "
    "or in how the table was copied. The best policy is the best that a numerical method found."
)
_HARMLESS = (
    "A tiny difference is consistent with harmless causes: an input that was printed rounded, "
    "rounding between steps, a series that was cut short, or a solver that stopped early."
)
_KEY = (
    "A result marked ✓ is consistent with the printed policy, and a decision marked ✓ with the "
    f"best one. The mark ≈ is a tiny difference, of at most {_TINY:.1%} in the result, and ✗ a "
    "larger one. A result or a decision stands for all numbers that round or truncate to it. "
    "Cells with no mark are taken as given, and a decision left out as the best for the others."
)
_KINDS = {
    "not stationary": "a small change does better",
    "saddle": "a saddle or a worst point",
    "local optimum": "only a local optimum",
    "infeasible": "not feasible",
}


def findings(sheet: Sheet, rows: Rows, objective: str, decisions: Sequence[str]) -> Iterator[Block]:
    """Yield what holds, the table as it is printed, and the cells in doubt."""
    solved = {n: j for n, (_, j) in rows.items() if j.point not in (None, "infeasible")}
    printed = [name for name in sheet.header if any(name in r.results for r, _ in rows.values())]
    results = [name for name in printed if name not in decisions]
    policies = [n for n, (row, _) in rows.items() if row.results.keys() & set(decisions)]

    asked = ["whether the printed results follow from the model's equations"] * bool(results)
    asked += ["whether each printed policy is the best"] * bool(policies)
    checked = f"a table of {len(rows)} row{'s' * (len(rows) > 1)}"
    yield "paragraph", f"This report checks {checked}: {_listed(asked)}. {_CAVEAT}"
    misses = {k: {n: j.misses[k] for n, j in solved.items() if k in j.misses} for k in results}
    said = [
        _summary(f"The printed {_words(name)}", "the model", "it misses by", shares, len(rows))
        for name, shares in misses.items()
        if shares
    ]
    if shares := {n: _shortfall(solved[n]) for n in policies if n in solved}:
        worse_by = f"its {objective} is worse by"
        said.append(_summary("The printed policy", "the best one", worse_by, shares, len(rows)))
    for n, (_, verdict) in rows.items():
        if n not in solved:
            reason = "no policy with its digits is feasible in the model"
            reason += "".join(f"; it breaks the constraint {name}" for name in verdict.broken) + "."
            reason = reason if verdict.best else verdict.remark
            said.append(f"Row {n} cannot be recomputed: {reason}")
    if numbers := [n for n, verdict in solved.items() if verdict.remark]:
        ended = "the best policy lies at an end of the ranges searched, and may be better beyond."
        said.append(f"In {_rows(numbers)}, {ended}")
    said += [_HARMLESS] * any("is tiny" in sentence for sentence in said)
    for way, name in dict.fromkeys(pair for each in solved.values() for pair in each.reading):
        where = _rows([n for n, each in solved.items() if (way, name) in each.reading])
        meaning = MEANINGS[way].format(_words(name))
        said.append(f"In {where}, the reading that fits best is that {meaning}.")
    yield from (("paragraph", sentence) for sentence in said)

    yield "heading", "The table as printed"
    roles = f"Decisions: {_listed([*map(_words, decisions)])}. The objective: {objective}."
    yield "paragraph", f"{_KEY} {roles}"
    texts = (zip(sheet.header, line, strict=False) for line in sheet.rows)
    cells = {n: {name: _cell(name, text, *rows[n]) for name, text in next(texts)} for n in rows}
    # The table's own column of rows is either ours, or holds names.
    shown = [k for k in sheet.header if k != "row" or any(cells[n][k] != str(n) for n in rows)]
    has_names = any(sheet.names)
    lines = [
        [str(n), *[name] * has_names, *map(cells[n].get, shown)]
        for n, name in zip(rows, sheet.names, strict=True)
    ]
    header = ["row", *["name"] * has_names, *("label" if k == "row" else _words(k) for k in shown)]
    yield "table", ("The printed cells", header, lines)

    wrong = [
        [str(n), _words(name), *cell[2].values()]
        for n, line in cells.items()
        for name, cell in line.items()
        if name in results and not isinstance(cell, str) and cell[1] != "match"
    ]
    if wrong:
        yield "heading", "Results in doubt"
        yield "paragraph", "A miss is measured to the nearest value that the policy's digits allow."
        header = ["row", "result", "printed", "recomputed", "miss"]
        yield "table", ("Results, recomputed at the printed policy", header, wrong)
    if worse := [n for n in policies if rows[n][1].point in _KINDS]:
        yield "heading", "Policies in doubt"
        header = ["row", *(f"{s} {_words(k)}" for k in decisions for s in ("printed", "best"))]
        header += [f"recomputed {objective}", f"best {objective}", "worse by", "finding"]
        lines = [[str(n), *_policy(*rows[n], objective, decisions)] for n in worse]
        yield "table", ("Printed policies beside the best ones", header, lines)


def method(model: Model, options: Mapping[str, Any], fitted: Mapping[str, float]) -> list[Block]:
    """Return all that the authors need to repeat the check."""
    kind = type(model)
    sources = [source for base in kind.__mro__[::-1] if (source := _source(base))]
    said = [f"The Python package fuzzyinv {fuzzyinv.__version__} made this report."]
    if sources:
        said.append("Below is the model's source, without any names that it takes from elsewhere.")
    elif not _is_ours(kind):
        said.append("The model's source was not available.")
    said.append("The last lines give the inputs, and the criterion that sums up a fuzzy objective.")
    said += [f"Within its digits, {k} is taken as {v:.10g} in all rows." for k, v in fitted.items()]

    if weight := getattr(options["criterion"], "weight", None):
        name = getattr(weight, "__name__", "")
        source = _definition(weight, name) or "...  # its source was not available"
        is_named = source.startswith("def")
        sources.append(f"{source}\nweight = {name}" if is_named else f"weight = {source}")
    given = {k: v for k, v in vars(model).items() if v is not None and k != "_labels"}
    lines = [f"model = {'fi.' * _is_ours(kind)}{kind.__name__}("]
    lines += [*(f"    {name}={_code(value)}," for name, value in given.items()), ")"]
    call = "".join(f", {k}={_code(v)}" for k, v in options.items() if v is not None)
    lines.append(f'verdicts = fi.referee(model, "table.csv"{call})')
    code = "\n\n".join(["import numpy as np\nimport fuzzyinv as fi", *sources, "\n".join(lines)])
    return [("heading", "How to repeat this check"), ("paragraph", " ".join(said)), ("code", code)]


def _shortfall(verdict: Judgement) -> float:
    """Return the gap of a policy: 0 for the best, and more for any other, however close."""
    return 0 if verdict.point == "optimum" else verdict.gap or 1e-16


def _summary(
    subject: str, standard: str, differs: str, shares: Mapping[int, float], total: int
) -> str:
    """Say in how many rows something holds, and by how much it fails in the others."""
    holds, count = sum(not share for share in shares.values()), len(shares)
    every = "both" if count == 2 else f"all {count}"
    where = {0: f"none of the {count}", count: every}.get(
        holds, f"{holds} of the {count}"
    ) + " rows"
    verb, where = ("is" if holds else "is not", "the one row") if count == 1 else ("is", where)
    where += " in which it could be checked" * (count < total)
    sentences = [f"{subject} {verb} consistent with {standard} in {where}."]
    for is_tiny, remark in ((False, ""), (True, ", which is tiny")):
        if some := {n: s for n, s in shares.items() if s and (s <= _TINY) == is_tiny}:
            ends = dict.fromkeys(map(_percent, (min(some.values()), max(some.values()))))
            sentences.append(f"In {_rows(list(some))} {differs} {' to '.join(ends)}{remark}.")
    return " ".join(sentences)


def _cell(name: str, text: str, row: PrintedRow, verdict: Judgement) -> Any:
    """Return a cell's text or, if it is judged, that with its verdict and its values."""
    if name not in row.results or not verdict.point:
        return text.strip()
    cell, face = row.results[name], plain_cell(text)
    if name in verdict.misses:
        value, share, words = verdict.values.get(name), verdict.misses[name], ("recomputed", "miss")
    else:
        value, words = verdict.best.get(name, np.inf), ("best", "policy worse by")
        share = 0 if cell.span[0] <= value <= cell.span[1] else _shortfall(verdict)
    ours = _apart(value, cell.value, cell.digits, cell.is_percent)
    account = {"printed": face, words[0]: ours} | ({words[1]: _percent(share)} if share else {})
    return face, "match" if not share else "near" if share <= _TINY else "unexplained", account


def _policy(row: PrintedRow, verdict: Judgement, objective: str, names: Sequence[str]) -> list[str]:
    texts = []
    for name in names:
        cell = row.results.get(name)
        texts.append(f"{cell.number:f}" if cell else "")
        texts.append(_apart(verdict.best.get(name), cell.value if cell else None))
    priced, optimum = verdict.values.get(objective), verdict.optimum
    digits = row.results[objective].digits if objective in row.results else 0
    texts += [_apart(priced, optimum, digits), _apart(optimum, priced, digits)]
    return [*texts, _percent(verdict.gap), _KINDS[verdict.point or ""]]


def _apart(value: float | None, other: Any, digits: int = 6, is_percent: bool = False) -> str:
    """Format a value with at least so many digits, and with enough to tell it from another."""
    if value is None or not np.isfinite(value):
        return "none"
    digits = min(max(digits, 6, len(f"{abs(value):.0f}")), _MOST_DIGITS)
    while other and digits < _MOST_DIGITS and f"{value:.{digits}g}" == f"{other:.{digits}g}":
        digits += 1
    zeros = "#" * (value != round(value))  # which a whole number has no use for
    return f"{value * 100**is_percent:z{zeros}.{digits}g}".rstrip(".") + "%" * is_percent


def _percent(share: float) -> str:
    if not np.isfinite(share):
        return "–"
    return "under 0.0001%" if share < 1e-6 else f"{float(f'{100 * share:.3g}'):,g}%"


def _words(name: str) -> str:
    return name.replace("_", " ")


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _rows(numbers: Sequence[int]) -> str:
    """Name some rows, as in "rows 2, 5 and 7 to 9"."""
    parts = []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"row{'s' * (len(numbers) > 1)} {_listed(parts)}"


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith("fuzzyinv.")


def _code(value: Any) -> str:
    """Return the code that makes a value again, with all its digits."""
    if isinstance(value, fuzzyinv.ByCuts):
        return f"fi.ByCuts({value.optimism!r}{', weight=weight' * bool(value.weight)})"
    if isinstance(value, fuzzyinv.ByVertices):
        return f"fi.ByVertices({list(value.weights)}, reverse={list(value.reverse)})"
    if not _is_ours(type(value)):
        return repr(np.asarray(value).tolist())
    if not (vertices := getattr(value, "vertices", ())):
        return f"fi.{value!r}"
    levels = [f"levels={knees(value)}"] * (len(vertices) > 4)
    shape = type(value).__name__.replace("FuzzyNumber", "Polygonal")
    return f"fi.{shape}({', '.join([*map(_code, vertices), *levels])})"


def _source(kind: type) -> str | None:
    """Return the source of a user's class. In Jupyter, only its methods know where that is."""
    functions = filter(inspect.isfunction, [] if _is_ours(kind) else vars(kind).values())
    return next(filter(None, (_definition(each, kind.__name__) for each in functions)), None)


def _definition(function: Any, name: str) -> str | None:
    """Return the source of the class, function or lambda of this name that holds a function."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    text = "".join(linecache.getlines(code.co_filename)) if code else ""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.ClassDef | ast.FunctionDef | ast.Lambda) and code:
            is_around = node.lineno <= code.co_firstlineno <= (node.end_lineno or 0)
            if is_around and getattr(node, "name", "<lambda>") == name:
                source = ast.get_source_segment(text, node, padded=True)
                return textwrap.dedent(source or "").strip()
    return None
