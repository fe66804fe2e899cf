"""Make the page "Try it" from the models' fields, with each example's answer worked out already.

The directive ``{try} PART`` stands for the macro of that name in ``try_page.html``.
"""

import inspect
from dataclasses import MISSING, Field, asdict, fields
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from fuzzyinv.browser import form, replies
from fuzzyinv.browser.examples import examples
from fuzzyinv.decisions.criteria import CONFIDENCE, CRITERIA
from fuzzyinv.decisions.fields import about, is_option, may_be_fuzzy
from fuzzyinv.decisions.model import Model

PAGE = "book/try"
# A model or a criterion that is not here goes by its name in Python.
TITLES = {
    "EOQ": "One stock, in equal lots (EOQ)",
    "TwoEchelon": "A manufacturer and a retailer",
    "VendorBuyer": "A vendor, and a buyer who may run short",
    "MultiBuyer": "A vendor and several buyers",
    "ThreeEchelon": "Decaying goods in a chain of three",
    "TwoWarehouse": "Decaying goods in two warehouses",
}
MEANINGS = {
    "signed_distance": "The least average cost. A likely value counts twice as much as each end.",
    "centroid": "The least average cost. A low, a likely and a high value count about alike.",
    "graded_mean": "The least average cost. A likely value counts four times as much as each end.",
    "most_likely": "The least cost at the likely values. The lows and highs only give its range.",
    "minimax_regret": "The plan that is least far behind the best in hindsight, at worst.",
    "credibility": "The least budget that will hold, as surely as the confidence says.",
}


def box(kind: type[Model], entry: Field[Any]) -> dict[str, Any]:
    """Describe one input to the template."""
    return asdict(about(entry)) | {
        "name": entry.name,
        "is_setting": is_option(entry.type),
        "options": list(form.options(entry)),
        "is_fuzzy": may_be_fuzzy(entry),
        "is_list": form.takes_list(kind, entry.name),
        "is_optional": entry.default is not MISSING,
    }


@cache
def macros() -> Any:
    """Return the template's macros, with the models and the solved examples bound."""
    solved = [
        asdict(example) | {"reply": replies.to_form(example.form, example.notebook)}
        for example in examples()
    ]
    for example in solved:
        if errors := example["reply"].get("errors"):
            raise ValueError(f"The example {example['name']!r} is refused: {errors}")
    models = [
        {
            "name": name,
            "summary": (inspect.getdoc(kind) or "").partition("\n")[0],
            "inputs": [box(kind, entry) for entry in fields(kind)],
            "values": next((each["form"] for each in solved if each["form"]["model"] == name), {}),
        }
        for name, kind in form.models().items()
    ]
    models.sort(key=lambda model: [*TITLES, model["name"]].index(model["name"]))
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    context = {"models": models, "examples": solved, "criteria": CRITERIA, "confidence": CONFIDENCE}
    context |= {"titles": TITLES, "meanings": MEANINGS}
    return environment.get_template("try_page.html").make_module(context)


class Part(SphinxDirective):
    """One part of the page. The directive's content, if it has any, is code for an editor."""

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        """Return the part as HTML."""
        code = ["\n".join(self.content) + "\n"] if self.content else []
        html = getattr(macros(), self.arguments[0])(*code)
        return [nodes.raw("", str(html), format="html")]


def link_chapter(app: Sphinx, page: nodes.document) -> None:
    """Link a paper's chapter to its example, under its title and where it tells how to rerun it."""
    folder, _, paper = app.env.docname.partition("/")
    if folder != "notebooks" or paper not in {each.name for each in examples() if each.notebook}:
        return
    link = f'<a href="../{PAGE}.html#example-{paper}">Try the corrected model in your browser</a>'
    line = f"<p>{link}, starting from this paper’s example.</p>"
    for number, section in enumerate(page.findall(nodes.section)):
        if number == 0 or "rerun-it" in section["ids"]:
            section.insert(1, nodes.raw("", line, format="html"))


def add_files(app: Sphinx, page: str, *_: object) -> None:
    """Give the script and the styles to this page alone."""
    if page == PAGE:
        app.add_css_file("try/page.css")
        app.add_js_file("try/page.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    """Add the directive, and connect the hooks."""
    app.add_directive("try", Part)
    app.connect("doctree-read", link_chapter)
    app.connect("html-page-context", add_files)
    return {"parallel_read_safe": True}
