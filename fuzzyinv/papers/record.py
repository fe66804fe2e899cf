"""The records that declare a paper: its slips, its findings, and the paper itself."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from fuzzyinv.checks import refuse_unknown
from fuzzyinv.decisions.model import Model
from fuzzyinv.papers.claims import Conclusion, Results
from fuzzyinv.papers.data import Key
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.report.labels import Labels
from fuzzyinv.report.verdicts import Reading, Verdict

Evidence: TypeAlias = Literal["rounding", "inherited", "slip", "copy", "fitted"]
Kind: TypeAlias = Literal["error", "remark", "doubt"]

VERDICTS: dict[Verdict, str] = {
    "match": "the paper's equations give the printed digits",
    "explained": "they do not, but the digits are consistent with a named slip",
    "near": "with the slips we come within 1%",
    "unexplained": "nothing that we found gives them",
    "blank": "the paper prints no value",
}
# What an explained cell rests on. Where several apply, the last counts.
EVIDENCE: dict[Evidence, str] = {
    "rounding": "only the order or rule of rounding",
    "inherited": "right arithmetic on other printed cells",
    "slip": "a named slip that gives several cells",
    "copy": "perhaps a misreading in our copy",
    "fitted": "a form or value chosen to fit these cells",
}
# What one finding of each kind is called, what several are, and what they are.
KINDS: dict[Kind, tuple[str, str, str]] = {
    "error": ("erratum", "errata", "places where the paper appears to need a correction"),
    "remark": (
        "remark",
        "remarks",
        "choices that the authors make, or guesses of ours; not errors",
    ),
    "doubt": ("doubt", "doubts", "places where our copy of the paper may be at fault"),
}


@dataclass(frozen=True)
class Slip:
    """A departure from the published equations that some printed digits are consistent with.

    Attributes
    ----------
    evidence
        What a cell that needs this slip rests on: a key of `EVIDENCE`.
    account
        What is done differently, and where, in Markdown.
    finding
        The name of the finding that discusses it, if one does.
    """

    evidence: Evidence
    account: str
    finding: str = ""

    def __post_init__(self) -> None:
        refuse_unknown("evidence", [self.evidence], EVIDENCE)


@dataclass(frozen=True)
class Finding:
    """Something that a reader of the paper should know. Only an ``"error"`` is an erratum.

    Attributes
    ----------
    name, kind, where
        A name for links, a key of `KINDS`, and the place in the paper.
    problem, effect
        What we found, and its effect on the example, in Markdown.
    numbers
        A computed value for each ``{field}`` of `effect`.
    cells
        The cells that it is about, whose accounts open with it. A key cut short stands for a
        whole table or row.
    """

    name: str
    kind: Kind
    where: str
    problem: str
    effect: str
    numbers: Mapping[str, float]
    cells: Collection[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        refuse_unknown("kind of finding", [self.kind], KINDS)

    def concerns(self, cell: Key) -> bool:
        """Say whether a cell is among `cells`."""
        return any(cell[: len(place)] == place for place in self.cells)

    def __str__(self) -> str:
        effect = self.effect.format(**self.numbers).replace(" -", " −")
        title = f'<span id="finding-{self.name}"></span>**{self.name}** ({self.where})'
        return f"- {title}. {self.problem}\n\n  *In numbers:* {effect}"


@dataclass(frozen=True)
class Rereading:
    """An input that our copy may have wrong, and on which the misses of whole tables depend.

    Attributes
    ----------
    copied, likely
        The input as our copy has it and as it appears to be meant, such as "b = 0.5".
    cells
        Computes those tables by the paper's equations, at the `likely` value.
    """

    copied: str
    likely: str
    cells: Callable[[], Mapping[Key, float]]


@dataclass(frozen=True, kw_only=True)
class Paper:
    """All that the audit and the book need of a paper. Its folder exports it as ``PAPER``.

    Attributes
    ----------
    name
        The first author's name in lower case, which names its two folders and its notebook.
    place
        Where it comes in the book, from 1.
    subject, summary
        A few words on its model, and our main finding, for the front page.
    model
        Its corrected model.
    case
        The case of ``fuzzy_inputs.csv`` that is its fuzzy example.
    readings
        Recomputes each cell of ``printed.csv``.
    findings
        Computes each finding's effect on the example.
    conclusions, results
        What it concludes; and, from any inputs and polygons, the cells on which that is tested.
    slips
        Each slip that a reading names.
    rereading
        A second reading of a doubtful input, which its tables show beside the first.
    figures
        How many figures it prints.
    labels
        The words that stand on the page for the keys of its tables.
    """

    name: str
    place: int
    subject: str
    summary: str
    model: type[Model]
    case: str = "example"
    readings: Callable[[], Mapping[Key, Reading]]
    findings: Callable[[], list[Finding]]
    conclusions: Sequence[Conclusion] = ()
    results: Callable[[Mapping[str, Any], Mapping[str, Vertices]], Results] = lambda *_: ({}, {})
    slips: Mapping[str, Slip] = field(default_factory=dict)
    rereading: Rereading | None = None
    figures: int = 0
    labels: Labels = field(default_factory=Labels)

    def evidence(self, slips: Iterable[str]) -> Evidence:
        """Return what a cell that needs these slips rests on."""
        return max((self.slips[name].evidence for name in slips), key=list(EVIDENCE).index)
