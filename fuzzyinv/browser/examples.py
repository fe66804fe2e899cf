"""The filled forms that the page starts from: the papers' examples, and templates' items."""

import csv
from dataclasses import dataclass, fields

from fuzzyinv.browser.commands import Notebook
from fuzzyinv.browser.form import models, options, written
from fuzzyinv.decisions.criteria import SIGNED_DISTANCE
from fuzzyinv.decisions.model import Model
from fuzzyinv.folders import DATA
from fuzzyinv.papers import data, registry
from fuzzyinv.papers.polygons import likeliest
from fuzzyinv.papers.record import Paper
from fuzzyinv.sheets import catalogue


@dataclass(frozen=True)
class Example:
    """A filled form, its name in an address, its title, and the notebook that it comes from."""

    name: str
    title: str
    form: dict[str, str]
    notebook: Notebook | None = None


def examples() -> list[Example]:
    """Return an example for each model of no paper, as the EOQ is, then the papers' in order."""
    papers = [paper for paper in registry.papers() if paper.model in models().values()]
    theirs = {paper.model for paper in papers}
    plain = [name for name in catalogue.MODELS if catalogue.find_model(name) not in theirs]
    return [*map(_of_sheet, plain), *map(_of_paper, papers)]


def _of_paper(paper: Paper) -> Example:
    """Return a paper's fuzzy example. Of a polygon with more vertices, three are taken."""
    values, polygons = data.values(paper.name), data.polygons(paper.name, paper.case)
    boxes = {name: written(value) for name, value in values.items()}
    for name, value in values.items():
        # What all buyers share is given once, so that a further buyer needs only its demand.
        if isinstance(value, tuple) and len(set(value)) == 1 and name != "demand":
            boxes[name] = written(value[0])
    for name, vertices in polygons.items():
        three = vertices[0], likeliest(vertices, values[name]), vertices[-1]
        boxes |= dict(zip(catalogue.triangle(name), map(written, three), strict=True))
    triangles = [name for name, vertices in polygons.items() if len(vertices) == 3]
    notebook = Notebook(name=paper.name, triangles=triangles)
    return Example(paper.name, paper.name.title(), _form(paper.model, boxes), notebook)


def _of_sheet(name: str) -> Example:
    """Return the first item of a model's template."""
    kind = catalogue.find_model(name)
    with (DATA / "sheets" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return Example(name, kind.__name__, _form(kind, next(csv.DictReader(file))))


def _form(kind: type[Model], boxes: dict[str, str]) -> dict[str, str]:
    """Keep the boxes that are filled and belong to the model, and choose its usual settings."""
    usual = {entry.name: str(entry.default) for entry in fields(kind) if options(entry)}
    filled = {box: boxes[box] for box in catalogue.columns(kind) if boxes.get(box)}
    return {"model": kind.__name__, "criterion": SIGNED_DISTANCE.name} | usual | filled
