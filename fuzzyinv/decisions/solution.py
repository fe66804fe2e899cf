"""A policy and what it costs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from fuzzyinv.checks import Array, plain, short
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.criteria import SIGNED_DISTANCE, Criterion, CriterionLike, look_up
from fuzzyinv.decisions.inputs import inputs_of
from fuzzyinv.decisions.optimality import Optimality
from fuzzyinv.decisions.planner import Planner
from fuzzyinv.decisions.vertices import ByVertices
from fuzzyinv.fuzzy.number import FuzzyNumber

if TYPE_CHECKING:
    import pandas as pd

# Columns of the tables of solutions, which no detail may be named as.
RESULTS = (
    *(name + end for name in ("cost", "profit") for end in ("", "_low", "_high", "_change")),
    *("proven_optimal", "input", "change", "value", "item", "on_bound"),
)


@dataclass(eq=False, repr=False)
class Solution:
    """A policy and its cost, as returned by `Model.solve` and `Model.evaluate`.

    Each value is a Python number for a single item, and a read-only array for several.
    """

    #: The model, with its inputs.
    model: Any
    #: The criterion that chose the policy; after `Model.evaluate`, the one given, or None.
    criterion: CriterionLike | None
    _planner: Planner
    _choice: Choice
    #: The decisions that were given, and so not chosen.
    pinned: tuple[str, ...] = ()
    _confidence: float | None = None

    def __post_init__(self) -> None:
        self._witness = self._planner.witness(self._choice.policy)

    @property
    def policy(self) -> dict[str, Any]:
        """The value of each decision."""
        return {
            name: _read_only(values, np.int64 if name in self._planner.counts else float)
            for name, values in self._choice.policy.items()
        }

    @property
    def cost(self) -> float | Array:
        """The cost per unit of time, which is `fuzzy_cost` defuzzified.

        It is the centroid or the graded mean after those criteria, or else the signed distance.
        After `ByVertices` or `ByCuts` it is their mean. For a profit model it is −`profit`.
        """
        return plain(_read_only(self._choice.cost))

    @cached_property
    def fuzzy_cost(self) -> FuzzyNumber:
        """The cost of this policy over all possible inputs."""
        cuts = self._unchanged.cuts(self._choice.policy)
        return FuzzyNumber(self._witness.guarding(cuts) if self._witness else cuts)

    @property
    def profit(self) -> float | Array:
        """The profit, for a model that has one in place of a cost. It is summed up as `cost` is."""
        self._require_profit()
        return plain(_read_only(0 - self._choice.cost))

    @cached_property
    def fuzzy_profit(self) -> FuzzyNumber:
        """The profit of this policy over all possible inputs, for a profit model."""
        self._require_profit()
        return -self.fuzzy_cost

    @property
    def details(self) -> dict[str, Any]:
        """Derived quantities and each party's cost: at the modes, or the means of `ByVertices`."""
        return {name: _read_only(values) for name, values in self._details.items()}

    @cached_property
    def fuzzy_details(self) -> dict[str, FuzzyNumber]:
        """Each of the `details` over all possible inputs, as `fuzzy_cost` is."""
        return self._unchanged.fuzzy_details(self._choice.policy)

    @property
    def proven_optimal(self) -> Any:
        """Whether an exact algorithm chose the policy. Never true after a search."""
        return _read_only(self._choice.proven)

    def optimality(self) -> Optimality:
        """Return the evidence that the policy is a local optimum, with any pins held.

        If every decision was given, as in `Model.evaluate`, all of them are judged.

        Examples
        --------
        >>> import fuzzyinv as fi
        >>> evidence = fi.EOQ(demand=1000, order_cost=5, holding_cost=1).solve().optimality()
        >>> evidence.verdict, evidence.hessian.round(6).tolist()
        ('local optimum', [[0.01]])
        """
        held = self.pinned if self.policy.keys() - self.pinned else ()
        return self._unchanged.optimality(self._choice.policy, self._rule, held)

    def to_frame(self) -> pd.DataFrame:
        """Return a row per item: the policy, its cost (or profit) and range, and the details.

        For a chain there is a row per buyer, and each repeats what concerns the whole chain.
        """
        import pandas as pd

        columns = self.policy | outcome(self) | self.details
        columns["proven_optimal"] = self.proven_optimal
        arrays = np.broadcast_arrays(*columns.values())
        shape = arrays[0].shape
        index = pd.MultiIndex.from_product([range(n) for n in shape]) if len(shape) > 1 else None
        frame = pd.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)), index=index)
        headings = self._planner.columns
        frame.attrs["notes"] = detail_notes(self, [headings.get(k, k) for k in self.details])
        return frame.rename(columns=headings)

    def _repr_html_(self) -> str:
        shown = self.policy | outcome(self) | {"proven_optimal": self.proven_optimal}
        rows = (f"<tr><th>{escape(k)}</th><td>{short(v)}</td></tr>" for k, v in shown.items())
        return f"<table>{''.join(rows)}</table>"

    def __repr__(self) -> str:
        name = objective_of(self)
        shown = self.policy | {name: getattr(self, name), "proven_optimal": self.proven_optimal}
        return f"Solution({', '.join(f'{name}={short(value)}' for name, value in shown.items())})"

    @property
    def _unchanged(self) -> Planner:
        """The planner, for what is computed on demand; unless the model has changed."""
        if self._witness:
            self._witness.check()
        return self._planner

    @property
    def _rule(self) -> Criterion:
        # It is not stored, since pickle cannot hold its functions.
        return look_up(self.criterion or SIGNED_DISTANCE.name, self._confidence)

    @cached_property
    def _details(self) -> Mapping[str, Any]:
        return self._unchanged.details(self._choice.policy, self._rule.details)

    def _require_profit(self) -> None:
        if not self._planner.is_profit:
            raise AttributeError(f"{type(self.model).__name__} has a cost, not a profit.")


def planner_behind(solution: Solution) -> Planner:
    """Return a solution's planner, for a plot; unless its model has changed."""
    return solution._unchanged  # noqa: SLF001 (the one door to it)


def objective_of(solution: Solution) -> str:
    """Return "cost" or "profit": the attribute that holds what its model optimises."""
    return "profit" if hasattr(solution, "profit") else "cost"


def outcome(solution: Solution) -> dict[str, Any]:
    """Return the cost or the profit, and the least and the most that it can be, by name."""
    name = objective_of(solution)
    low, high = getattr(solution, f"fuzzy_{name}").cut(0)
    return {name: getattr(solution, name), f"{name}_low": low, f"{name}_high": high}


def detail_notes(solution: Solution, names: Collection[str]) -> dict[str, str]:
    """Say which value of some details a table shows, if they have more than one."""
    return dict.fromkeys(names, way_of_details(solution)) if inputs_of(solution.model).fuzzy else {}


def way_of_details(solution: Solution) -> str:
    """Say where the details were taken."""
    return "by vertices" if isinstance(solution.criterion, ByVertices) else "at the modes"


def _read_only(values: Any, kind: type | None = None) -> Any:
    view = np.asarray(values, dtype=kind).view()
    view.flags.writeable = False
    return plain(view)
