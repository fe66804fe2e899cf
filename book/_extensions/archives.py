"""Publish the package's wheel and source archive, and put their version in the guides."""

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

import fuzzyinv
from fuzzyinv.folders import NOTEBOOKS


def name_version(app: Sphinx, page: str, source: list[str]) -> None:
    """Complete the archives' names, and the citation."""
    for before in ("fuzzyinv-", "Version "):
        source[0] = source[0].replace(f"{before}VERSION", before + fuzzyinv.__version__)


def build(app: Sphinx, failure: Exception | None) -> None:
    """Build both archives from the checkout, into the site."""
    if failure is None:
        root, folder = str(NOTEBOOKS.parent), str(app.outdir / "downloads")
        for builder in (WheelBuilder(root), SdistBuilder(root)):
            list(builder.build(directory=folder, versions=["standard"]))


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hooks."""
    app.connect("source-read", name_version)
    app.connect("build-finished", build)
    return {"parallel_read_safe": True}
