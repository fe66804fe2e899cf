"""What a notebook needs in order to stand alone: checked parameters, and no dead link."""

import ast
import re
from collections.abc import Collection, Mapping
from typing import Any

from fuzzyinv.checks import InputError, refuse_unknown

_PAPERMILLS_OWN = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")  # from --inject-paths
_LINK_TO_A_FILE = re.compile(r"\[([^][]+)\]\(([\w./-]+\.(?:md|ipynb|html|csv)(?:#[\w-]+)?)\)")
_NAMED_FILE = re.compile(r'<span title="In the book: ([^"]+)">(.+?)</span>', re.DOTALL)


def check_parameters(namespace: Mapping[str, Any], known: Collection[str]) -> None:
    """Refuse a misspelled or missing parameter, of which papermill would only warn.

    Parameters
    ----------
    namespace
        The notebook's ``globals()``. Its cell of parameters starts with ``# Parameters``, as
        papermill's does, and gives each one a type.
    known
        The names that the notebook reads.
    """
    assigned: list[ast.expr] = []
    for source in namespace.get("In", []):
        if source.startswith("# Parameters\n"):
            lines = ast.parse(source).body
            # A new run of the notebook's own cell replaces the last; papermill's cell adds to it.
            typed: list[ast.expr] = [ln.target for ln in lines if isinstance(ln, ast.AnnAssign)]
            assigned = typed or assigned
            assigned += [name for ln in lines if isinstance(ln, ast.Assign) for name in ln.targets]
    names = [name for name in map(ast.unparse, assigned) if name not in _PAPERMILLS_OWN]
    refuse_unknown("parameter", names, known)
    if missing := [name for name in known if name not in namespace]:
        raise InputError(f"{missing[0]} has no value; set it in the cell of parameters.")


def without_book_links(markdown: str) -> str:
    """Turn each link to another file of the book into text, since a download has none beside it.

    Examples
    --------
    >>> print(without_book_links("See [the primer](primer.ipynb), and [below](#Findings)."))
    See <span title="In the book: primer.ipynb">the primer</span>, and [below](#Findings).
    """
    return _LINK_TO_A_FILE.sub(r'<span title="In the book: \2">\1</span>', markdown)


def with_book_links(markdown: str) -> str:
    """Undo `without_book_links`, for the book's own pages."""

    def link(named: re.Match[str]) -> str:
        target, text = named.groups()
        # Sphinx resolves a link to a source file, and must leave one to a built page alone.
        return f'<a href="{target}">{text}</a>' if ".html" in target else f"[{text}]({target})"

    return _NAMED_FILE.sub(link, markdown)
