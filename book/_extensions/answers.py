"""Link the site to its repository, and each finding to its code and to an issue that answers it."""

import os
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from repository import FORGES, SETTING, Repository, find_repository
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

import fuzzyinv
from fuzzyinv.folders import NOTEBOOKS

ROOT = NOTEBOOKS.parent
PLACE = "<!-- repository -->"
# A finding's entry starts with its anchor in a chapter, and with a link to that anywhere else.
OPENING = re.compile(r'<(?:span id="|a href="(?P<paper>\w+)\.html#)finding-(?P<name>[^"]+)"')
NO_ADDRESS = (
    "Note: the site will not link to its source, to issues or to Binder. Before you publish it, "
    f"set {SETTING} to its repository's address ({', '.join(FORGES)})."
)
MOST_QUOTED = 1500  # characters, which keeps an address within what the forges accept


@cache
def repository() -> Repository | None:
    """Return this build's repository."""
    try:
        return find_repository(ROOT, os.environ)
    except ValueError as error:
        raise ConfigError(str(error)) from None


def statement(found: Repository | None) -> str:
    """Say in HTML where the source is, if that is known."""
    if not found:
        return ""
    return f'This book is built from <a href="{found}">{found.host}/{found.path}</a>.'


def issue(paper: str, name: str, text: str) -> tuple[str, str]:
    """Return the title and the body of an issue that answers a finding."""
    quoted = text if len(text) <= MOST_QUOTED else text[:MOST_QUOTED] + " …"
    # Inside a fence, no forge reads the text as Markdown, a mention or the number of an issue.
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", quoted)), default=0))
    body = (
        f"The finding, as of fuzzyinv {fuzzyinv.__version__}:\n\n{fence}text\n{quoted}\n{fence}\n\n"
        "**My answer**\n\n\n**The equation, input or worksheet that I used**\n\n"
    )
    return f"{paper.title()}: an answer to the finding {name}", body


def finding_links(found: Repository, paper: str, name: str, text: str) -> str:
    """Return the line of links for a finding, in HTML."""
    path = f"fuzzyinv/papers/{paper}/findings.py"
    lines = (ROOT / path).read_text(encoding="utf-8").splitlines()
    line = next((number for number, code in enumerate(lines, 1) if f'"{name}"' in code), None)
    answer = escape(found.new_issue(*issue(paper, name, text)))
    return (
        f'<p class="answer"><a href="{answer}" rel="nofollow">Answer this finding</a> · '
        f'<a href="{found.file(path, line)}">Its source code</a></p>'
    )


def plain(node: nodes.Node) -> str:
    """Return what a node says, with its maths between dollar signs."""
    if isinstance(node, nodes.raw):
        return ""
    if isinstance(node, nodes.math):
        return f"${node.astext()}$"
    if isinstance(node, nodes.Text):
        return str(node.astext())
    separator = "\n\n" if isinstance(node, nodes.list_item) else ""
    return separator.join(map(plain, node.children))


def link_findings(app: Sphinx, tree: nodes.document, page: str) -> None:
    """End each finding's entry with its links."""
    if not (found := repository()):
        return
    for entry in list(tree.findall(nodes.list_item)):
        first = entry.next_node(lambda node: isinstance(node, nodes.Text) and bool(node.strip()))
        if first and (opening := OPENING.match(first.astext())):
            paper = opening["paper"] or Path(page).name
            links = finding_links(found, paper, opening["name"], plain(entry).strip())
            entry += nodes.raw("", links, format="html")


def state_in_text(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the statement where a page asks for it."""
    source[0] = source[0].replace(PLACE, statement(repository()))


def state_in_footer(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """Put the statement at the foot of every page."""
    guide = context["pathto"]("book/package").removesuffix("#")  # a page's path to itself
    install = f'<a href="{guide}#install">Download the package</a>.'
    context["theme_extra_footer"] = f'<p class="repository">{statement(repository())} {install}</p>'


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hooks."""
    if not repository():  # a wrong setting stops the build at once
        print(NO_ADDRESS)
    app.connect("source-read", state_in_text)
    app.connect("doctree-resolved", link_findings)
    app.connect("html-page-context", state_in_footer)
    return {"parallel_read_safe": True}
