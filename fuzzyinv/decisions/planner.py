"""What `Model` asks of whoever chooses and prices its policies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from numpy.typing import ArrayLike

from fuzzyinv.checks import Array, KeywordError
from fuzzyinv.decisions.choice import Choice
from fuzzyinv.decisions.criteria import CRITERIA, Criterion
from fuzzyinv.decisions.inputs import Inputs, InputSet, Policy
from fuzzyinv.decisions.measures import Measure, PointMean
from fuzzyinv.decisions.optimality import Optimality
from fuzzyinv.decisions.space import Decision, Integer, Range
from fuzzyinv.fuzzy.cuts import Cuts
from fuzzyinv.fuzzy.number import FuzzyNumber
from fuzzyinv.fuzzy.witness import Witness

OVERFLOW = "comes out as {}, beyond the range of floats; give inputs in other units."


class Profile(NamedTuple):
    """The measured, least and greatest cost of some policies, near enough to be drawn."""

    cost: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Planner(ABC):
    """A planner knows what a model's arrays run over: separate items, or the buyers of a chain."""

    given: InputSet
    decisions: Mapping[str, Decision]
    crisp_details: Callable[[Policy, Inputs], dict[str, Array]]

    # Whether arrays run over separate items, so that variants of a model can be solved as such.
    takes_items: ClassVar[bool] = False
    # Other names for some details, where a table has a row for each of their entries.
    columns: ClassVar[Mapping[str, str]] = {}

    @property
    def is_profit(self) -> bool:
        """Whether the cost is the negative of a profit."""
        return False

    @property
    def counts(self) -> list[str]:
        """The decisions that take whole values."""
        return [name for name, kind in self.decisions.items() if isinstance(kind, Integer)]

    @abstractmethod
    def choose(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> Choice:
        """Return the best policy, with the decisions of `pins` as a user gave them."""

    @abstractmethod
    def adopt(self, policy: Mapping[str, ArrayLike]) -> Choice:
        """Return a user's own policy as a choice, or refuse it."""

    @abstractmethod
    def price(self, choice: Choice, criterion: Criterion) -> Choice:
        """Return a choice with its cost, or refuse one that has no finite cost."""

    @abstractmethod
    def cuts(self, policy: Policy) -> Cuts:
        """Return the cuts of a policy's cost."""

    def mean_details(self, policy: Policy, mean: PointMean) -> dict[str, Any]:
        """Return the derived quantities of any policies, as a `mean` over some inputs."""
        return mean.over(self.given, lambda point: self.crisp_details(policy, self.given.at(point)))

    @abstractmethod
    def details(self, policy: Policy, mean: PointMean) -> dict[str, Any]:
        """Return the `mean_details` as a solution shows them."""

    @abstractmethod
    def fuzzy_details(self, policy: Policy) -> dict[str, FuzzyNumber]:
        """Return each detail over all possible inputs."""

    @abstractmethod
    def optimality(self, policy: Policy, criterion: Criterion, held: tuple[str, ...]) -> Optimality:
        """Judge a policy, as a choice of all decisions but the `held`."""

    @abstractmethod
    def refuse_excess(self, criterion: Criterion, pins: Mapping[str, ArrayLike]) -> None:
        """Refuse at once a request that has no meaning, or is past a limit of size."""

    @abstractmethod
    def worst_regrets(self, policies: Mapping[str, Mapping[str, Any]]) -> dict[str, Array] | None:
        """Return each named policy's worst regret, unless the model gives regret no meaning."""

    @abstractmethod
    def axes(self) -> Mapping[str, Range]:
        """Return the decisions that are one number for an item, so that a plot can vary them."""

    @abstractmethod
    def profile(self, policies: Policy, measure: Measure) -> Profile:
        """Price an array of policies for a single item; inf where one is infeasible."""

    @abstractmethod
    def stock(self, policy: Mapping[str, Any], time: Array) -> dict[str, Array]:
        """Return the stock at each place over `time`, with the inputs at their modes."""

    def on_bounds(self, policy: Mapping[str, Any]) -> dict[str, Any]:
        """Say where a search left each of these decisions on an end that is no true limit."""
        return {}

    def witness(self, policy: Policy) -> Witness | None:
        """Return a sample of a model's functions as they are now, if they are a user's."""
        return None

    def criteria(self) -> Sequence[Criterion]:
        """Return the criteria that have a meaning for this model."""
        return list(CRITERIA.values())


def refuse_missing(policy: Mapping[str, ArrayLike], needed: Sequence[str]) -> None:
    """Refuse a policy that leaves a decision open."""
    if missing := [name for name in needed if name not in policy]:
        raise KeywordError(
            f"evaluate needs {', '.join(missing)} too; to have the rest chosen, use solve."
        )
