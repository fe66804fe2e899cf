"""Check where the site leads: from guide to guide, to its repository, and to no local path."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag
from check_downloads import members

from fuzzyinv.folders import NOTEBOOKS
from fuzzyinv.papers import registry

ADVICE, GUIDE, REFERENCE, INSTALL = (
    "notebooks/does_fuzziness_pay.html#advice",
    "book/spreadsheet.html",
    "book/api.html",
    "book/package.html#install",
)
# A path's first slash, unlike one within a web address or a picture written as text.
_SLASH = r"/(?<![\w/+.]/)"
_CHECKOUT = re.compile(_SLASH + re.escape(NOTEBOOKS.parent.as_posix().partition("/")[2]) + "/")
_LOCAL = (
    re.compile(rf"{_SLASH}(?:home|Users|root|tmp|var/folders)/\w"),
    re.compile(r":\\+Users\\"),
    re.compile("file:///"),
)


def address_faults(site: Path) -> Iterator[str]:
    """Yield missing cross-links, findings that cannot be answered, and local paths."""
    chapters = [f"notebooks/{paper.name}.html" for paper in registry.papers()]
    yield from cross_link_faults(site, chapters)
    for name in ("notebooks/errata.html", *chapters):
        yield from (f"{name}: {fault}" for fault in answer_faults(_read(site / name)))
    yield from local_paths(site)


def _read(path: Path) -> Tag:
    return BeautifulSoup(path.read_bytes(), "html.parser")


def cross_link_faults(site: Path, chapters: list[str]) -> Iterator[str]:
    """Yield each link that a guide's own text should have, and lacks."""
    wanted = {
        ADVICE: [GUIDE, REFERENCE, *chapters],
        GUIDE: [ADVICE, REFERENCE, INSTALL, *chapters],
        REFERENCE: [ADVICE, GUIDE, *chapters],
    } | {f"{chapter}#rerun-it": [INSTALL] for chapter in chapters}
    for place, targets in wanted.items():
        name, _, anchor = place.partition("#")
        links = _read(site / name).select(f"article {anchor and '#' + anchor} a[href]")
        reached = set()
        for link in links:
            file, _, fragment = str(link["href"]).partition("#")
            path = ((site / name).parent / file).resolve()
            reached |= {path, path.with_name(f"{path.name}#{fragment}")}
        yield from (f"{place}: no link to {to}" for to in targets if site / to not in reached)


def answer_faults(page: Tag) -> Iterator[str]:
    """Check that a page that names its repository links each finding there."""
    home = page.select_one('p.repository a[href^="https://"]')
    if home is None:
        if page.select("p.answer"):
            yield "links its findings to a repository that it does not name"
        return
    marks = page.select('li > p > :first-child:is([id^="finding-"], [href*="#finding-"])')
    if not marks:
        yield "has no finding"
    for mark in marks:
        name = str(mark.get("id") or mark["href"]).partition("finding-")[2]
        entry = mark.find_parent("li")
        links = entry.select(f'p.answer a[href^="{home["href"]}/"]') if entry else []
        addresses = " ".join(unquote(str(link["href"])) for link in links)
        if not all(part in addresses for part in ("issues/new?", name, "/findings.py#L")):
            yield f"the finding {name} lacks its link to an issue or to its source"


def local_paths(site: Path) -> Iterator[str]:
    """Yield each file that gives away a path on the machine that built the site."""
    for path in sorted(path for path in site.rglob("*") if path.is_file()):
        name = path.relative_to(site).as_posix()
        if name.startswith("_static/") or path.suffix == ".png":
            continue  # copied as they are, from the theme or from the checkout
        contents, patterns = {name: path.read_bytes()}, [_CHECKOUT, *_LOCAL]
        if path.suffix in (".whl", ".gz"):
            contents = {f"{name}, {inner}": content for inner, content in members(path).items()}
            patterns = [_CHECKOUT]  # the tests in the source make up paths of their own
        for place, content in contents.items():
            text = content.decode("latin-1").replace("\\n", " ")  # a notebook's line breaks
            if found := next(filter(None, (pattern.search(text) for pattern in patterns)), None):
                yield f"{place}: has a local path: {text[found.start() :][:80].split()[0]}"
