"""Check that what a reader takes away from the site is there, and is what the page shows."""

import csv
import json
import re
import shlex
import struct
import tarfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree

from bs4 import BeautifulSoup, Tag

from fuzzyinv.papers.table_latex import AUDITED

NUMBER = re.compile(r"-?\d+(?:\.(?P<decimals>\d+))?(?:e(?P<power>[+-]?\d+))?")


def download_faults(site: Path) -> Iterator[str]:
    """Yield the faults of every table's, figure's and notebook's files, and of the archives."""
    for path in sorted(site.glob("notebooks/*.html")):
        page = BeautifulSoup(path.read_bytes(), "html.parser")
        for fault in (*exhibit_faults(path, page), *notebook_faults(path, page)):
            yield f"notebooks/{path.name}: {fault}"
    yield from (f"book/package.html: {fault}" for fault in archive_faults(site))


def linked(path: Path, part: Tag) -> dict[str, Path]:
    """Return the files that part of a page offers and that exist, by their suffixes."""
    files = (path.parent / str(link["href"]) for link in part.select("a[download]"))
    return {file.suffix: file for file in files if file.is_file()}


def exhibit_faults(path: Path, page: Tag) -> Iterator[str]:
    """Yield what is wrong with the files that follow each table and figure."""
    # A table with no head is a solution's list of its values.
    parts = page.select(".cell_output :is(table:has(thead), img, p.downloads)")
    for part, following in zip(parts, [*parts[1:], None], strict=False):
        if part.name == "p" or "table" in part.get_attribute_list("class"):  # or a table of prose
            continue
        kind, first, second = (
            ("table", ".csv", ".tex") if part.name == "table" else ("figure", ".png", ".svg")
        )
        files = linked(path, following) if following else {}
        if set(files) != {first, second}:
            start = " ".join(str(part.get("alt") or part.get_text(" ")).split())[:50]
            yield f"a {kind} lacks its {first} or {second}: {start}"
            continue
        name = files[first].stem
        if not name.startswith(f"{path.stem}-{kind}-") or re.search(r"[\da-f]{8}", name):
            yield f"{name} is no readable name"
        if kind == "table":
            faults = table_faults(part, files[first], files[second])
        else:
            faults = figure_faults(path.parent / str(part["src"]), files[first], files[second])
        yield from (f"{name}: {fault}" for fault in faults)


def numbers(text: str) -> list[re.Match[str]]:
    """Find the numbers in a text, however the page or LaTeX writes them."""
    plain = re.sub(r"(?<=\d),(?=\d{3})", "", text.replace("−", "-"))
    return list(NUMBER.finditer(re.sub(r"\\times 10\^\{(.*?)\}", r"e\1", plain)))


def rounds_to(value: re.Match[str], shown: re.Match[str]) -> bool:
    """Say whether a number gives the digits shown."""
    last_place = 10.0 ** (int(shown["power"] or 0) - len(shown["decimals"] or ""))
    return abs(float(value[0]) - float(shown[0])) <= 0.5001 * last_place


def table_faults(table: Tag, sheet: Path, latex: Path) -> Iterator[str]:
    """Compare each cell on the page with the CSV, and the CSV with the LaTeX."""
    with sheet.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = list(rows[0]) if rows else []
    audited = {column + end for column in columns for end in AUDITED}
    keys = [column for column in columns[1:] if column not in audited]
    shown_rows = table.select("tbody tr:has(> td)")
    if len(rows) < len(shown_rows):
        yield "the CSV lacks rows"
    everything = [entry for row in rows for entry in row.values()]
    for row, shown_row in zip(rows, shown_rows, strict=False):
        for place, cell in enumerate(shown_row.find_all("td", recursive=False)):
            entries = everything  # the ends of a fuzzy input have rows of their own in the file
            if place < len(keys):
                entries = [row.get(keys[place] + end, "") for end in ("", *AUDITED)]
            values = numbers(" ".join(entries))
            for shown in numbers(_shown(cell)):
                if not any(rounds_to(value, shown) for value in values):
                    yield f"the CSV lacks the {shown[0]} of row {next(iter(row.values()))}"

    code = latex.read_text(encoding="utf-8")
    typeset = numbers(code.partition(r"\midrule")[2])
    for entry in _numeric(row[key] for row in rows for key in keys):
        if not any(rounds_to(entry, shown) for shown in typeset):
            yield f"the LaTeX lacks {entry[0]}"
    if "no value" in everything:
        yield "the CSV has text for a missing number"


def _shown(cell: Tag) -> str:
    """Return a cell's values, with those that a judged cell shows on request."""
    face = cell.find("summary") or cell
    return f"{face.get_text(' ')} {face.get('data-published')} {cell.get('data-as-computed')}"


def _numeric(entries: Iterable[str]) -> Iterator[re.Match[str]]:
    return filter(None, map(NUMBER.fullmatch, entries))


def figure_faults(shown: Path, png: Path, svg: Path) -> Iterator[str]:
    """Compare the picture on the page with the PNG, and its shape with the SVG's."""
    if not shown.is_file() or png.read_bytes() != shown.read_bytes():
        yield "the PNG is not the picture on the page"
        return
    width, height = struct.unpack(">II", png.read_bytes()[16:24])
    try:
        *_, across, down = map(float, ElementTree.parse(svg).getroot().attrib["viewBox"].split())
    except (ElementTree.ParseError, KeyError):
        yield "the SVG cannot be read"
        return
    if abs(across / down * height / width - 1) > 0.02:
        yield "the SVG has another shape than the picture on the page"


def notebook_faults(path: Path, page: Tag) -> Iterator[str]:
    """Check the link to a page's notebook, and the command that reruns a chapter."""
    name = f"{path.stem}.ipynb"
    links = page.select(f'article a[download][href$="/{name}"]')
    files = [path.parent / str(link["href"]) for link in links if "notebook" in link.get_text()]
    if not (files and files[0].is_file()):
        yield "no labelled link to its notebook"
        return
    cells = json.loads(files[0].read_bytes())["cells"]
    if any("parameters" in cell["metadata"].get("tags", ()) for cell in cells):
        blocks = "\n".join(block.get_text() for block in page.select("#rerun-it .highlight-bash"))
        commands = [shlex.split(line) for line in blocks.splitlines() if line]
        if [words[:2] for words in commands] != [["papermill", name]] or name in commands[0][2:]:
            yield "no single command that reruns the notebook in the folder of its download"


def members(archive: Path) -> dict[str, bytes]:
    """Return the files of a wheel or a source archive."""
    if archive.suffix == ".whl":
        with zipfile.ZipFile(archive) as wheel:
            return {name: wheel.read(name) for name in wheel.namelist()}
    with tarfile.open(archive) as source:
        return {item.name: file.read() for item in source if (file := source.extractfile(item))}


def archive_faults(site: Path) -> Iterator[str]:
    """Check that the guide offers both archives, whole and clean, and installs from the wheel."""
    path = site / "book" / "package.html"
    section = BeautifulSoup(path.read_bytes(), "html.parser").select_one("#install")
    files = linked(path, section) if section else {}
    if not section or set(files) != {".whl", ".gz"}:
        yield "no wheel, or no source archive"
        return
    if not re.search(rf"pip install \S*{re.escape(files['.whl'].name)}", section.get_text()):
        yield "no command installs the wheel"
    wanted = [f"/notebooks/{page.stem}.ipynb" for page in site.glob("notebooks/*.html")]
    for archive in files.values():
        names = list(members(archive))
        for end in ("fuzzyinv/__init__.py", *wanted):
            if not any(name.endswith(end) for name in names):
                yield f"{archive.name} lacks {end}"
        for name in names:
            if re.search(r"/\.(?!gitignore$)|__pycache__", name):
                yield f"{archive.name} ships {name}"
