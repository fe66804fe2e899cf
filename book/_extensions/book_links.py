"""Give a notebook back what it gave up in order to stand alone; see ``scripts/refresh.py``."""

import json
import re

from myst_parser.mdit_to_docutils.base import default_slugify
from sphinx.application import Sphinx

from fuzzyinv.report.notebook import with_book_links


def linked(markdown: str | list[str]) -> str:
    """Restore the links to other pages, and spell each heading's anchor as the book does."""
    text = with_book_links("".join(markdown))
    return re.sub(r"(?<=\]\(#)[^)]+", lambda anchor: default_slugify(anchor[0]), text)


def restore(app: Sphinx, page: str, source: list[str]) -> None:
    """Change a notebook as Sphinx reads it. The file that readers download stays as it is."""
    if page.startswith("notebooks/"):
        notebook = json.loads(source[0])
        notebook["cells"] = [cell for cell in notebook["cells"] if cell["id"] != "how-to-run"]
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                cell["source"] = linked(cell["source"])
            for shown in (output.get("data", {}) for output in cell.get("outputs", ())):
                if "text/markdown" in shown:
                    shown["text/markdown"] = linked(shown["text/markdown"])
        source[0] = json.dumps(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hook, before all others."""
    app.connect("source-read", restore, priority=400)
    return {"parallel_read_safe": True}
