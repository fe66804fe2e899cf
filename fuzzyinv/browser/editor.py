"""Run a reader's code as a notebook would run one cell."""

import ast
import contextlib
import io
import linecache
import sys
import traceback
import types
import warnings
from collections.abc import Callable
from dataclasses import MISSING, fields

from fuzzyinv.checks import InputError
from fuzzyinv.decisions.model import Model

_FILE = "your code"
_MOST_OUTPUT = 20_000  # characters; an endless loop that prints must not swamp the page
_ONLY_NUMPY = (
    "This page has no library but NumPy, so compare, sensitivity, the plots and the sheets need "
    "the installed package. A solution is drawn here without them."
)


class _Output(io.TextIOBase):
    """Pass on what is printed, up to a limit."""

    def __init__(self, show: Callable[[str], object]) -> None:
        self._show, self._room = show, _MOST_OUTPUT

    def write(self, text: str) -> int:
        if self._room >= 0:
            rest = "\n[The rest of the output is left out.]\n" if len(text) > self._room else ""
            self._show(text[: self._room] + rest)
            self._room -= len(text)
        return len(text)


def run(code: str, show: Callable[[str], object]) -> dict[str, object]:
    """Run code afresh, `show` what it prints and its last value, and return its variables."""
    # Tracebacks and dataclasses look the source and the module up by name.
    linecache.cache[_FILE] = (len(code), None, code.splitlines(keepends=True), _FILE)
    module, outer = types.ModuleType("__main__"), sys.modules["__main__"]
    statements = ast.parse(code, _FILE).body
    output = _Output(show)
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        sys.modules["__main__"] = module
        try:
            with warnings.catch_warnings(action="default"):
                warnings.showwarning = lambda message, *_: print(f"Warning: {message}")
                _execute(statements, vars(module))
        finally:
            sys.modules["__main__"] = outer
    return vars(module)


def _execute(statements: list[ast.stmt], variables: dict[str, object]) -> None:
    last = statements[-1] if statements else None
    body = statements[:-1] if isinstance(last, ast.Expr) else statements
    exec(compile(ast.Module(body, []), _FILE, "exec"), variables)
    if isinstance(last, ast.Expr):
        value = variables["_"] = eval(compile(ast.Expression(last.value), _FILE, "eval"), variables)
        if value is not None:
            print(repr(value))


def hint(variables: dict[str, object]) -> str:
    """Say how to get an answer from code that has left no solution."""
    for name, value in reversed(variables.items()):
        if isinstance(value, Model):
            return f"To solve it, add the line: best = {name}.solve()"
        if isinstance(value, type) and issubclass(value, Model) and value.__module__ == "__main__":
            needed = ", ".join(f"{f.name}=..." for f in fields(value) if f.default is MISSING)
            return f"To solve {name}, add a line with your numbers: best = {name}({needed}).solve()"
    return "The code solves no model. To see a value, print it."


def account(error: BaseException) -> str:
    """Say what went wrong, and at which of the reader's own lines."""
    number = _line_of(error)
    place = f"Line {number}: {linecache.getline(_FILE, number).strip()}\n" if number else ""
    if isinstance(error, InputError):
        return place + str(error)
    cure = _ONLY_NUMPY if isinstance(error, ModuleNotFoundError) else ""
    return (place + "".join(traceback.format_exception_only(error)) + cure).strip()


def _line_of(error: BaseException) -> int | None:
    """Return the line that failed, in place of the one that called `solve`, if that is known."""
    # The package rewords a fault in a model's method, so the first of the chain knows the line.
    lines: list[int] = []
    link: BaseException | None = error
    while link:
        frames = traceback.extract_tb(link.__traceback__)
        lines += [frame.lineno or 0 for frame in frames if frame.filename == _FILE][-1:]
        link = link.__context__ if isinstance(link, InputError) else None
    return lines[-1] if lines else None
