"""A model's crisp cost and its constraints, called on arrays and checked."""

import difflib
import linecache
import re
import traceback
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fuzzyinv import progress
from fuzzyinv.checks import Array, InputError, Shape, joint_shape, refuse_unknown
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.marks import Constraint
from fuzzyinv.fuzzy.cuts import expanded
from fuzzyinv.fuzzy.extension import describe
from fuzzyinv.fuzzy.extremes import Point
from fuzzyinv.stocks.failures import PhaseError, on_trial

_CURE = "treat x and policy entry by entry, with np.where or np.maximum to choose."
# By the first clue that an error shows. NumPy speaks of arrays or of their shapes whenever it
# cannot do as a number would.
_CURES = {
    r"scipy\.integrate": "SciPy integrates for one policy at a time. Write "
    "fi.integrate(function, start, end) for quad, and state a stock by its rates with fi.Stock.",
    "scalar index|as an integer": "a loop or an index cannot follow a decision. Loop over its "
    'whole range, and add np.where(k < policy["n"], term, 0).',
    "Python scalar": "write np.exp for math.exp, and so on, and leave out float() and int().",
    "array|shape": _CURE,
}
_LIBRARIES = ("fuzzyinv", "numpy", "scipy", "pandas")
# A cost that integrates makes arrays many times this long, which should still fit the cache.
_ENTRIES_AT_ONCE = 2048


class ShapeError(InputError):
    """A model's function did not return a number for each entry."""


@dataclass(frozen=True, eq=False)
class CostFunction:
    """The cost as a function of a *point*, which holds every input and every decision.

    Attributes
    ----------
    owner
        The model's name, for messages.
    function
        Maps a policy and the inputs to a cost or, if `is_profit`, to its negative.
    decisions
        The names in a point that make up the policy.
    settings
        The model's other fields.
    broadcasts
        Whether the function takes arrays of different shapes. If not, it gets equal columns.
    constraints
        What a policy must keep, by name.
    """

    owner: str
    function: Callable[[Policy, Inputs], ArrayLike]
    decisions: Collection[str]
    settings: Mapping[str, Any]
    broadcasts: bool
    constraints: Mapping[str, Constraint] = field(default_factory=dict)
    is_profit: bool = False

    @property
    def objective(self) -> str:
        """What the model calls its function."""
        return "profit" if self.is_profit else "cost"

    def __call__(self, point: Point) -> Array:
        """Return the cost at each entry of `point`. Where a constraint fails, it may be inf."""
        progress.tick()
        return self._checked(point, self._where_feasible, ruled_out=np.inf)

    def margin(self, name: str, point: Point) -> Array:
        """Return by how much a constraint holds at each entry of `point`."""
        return self._checked(point, partial(self.margin_as_given, name), ruled_out=-np.inf)

    def as_given(self, point: Point) -> Array:
        """Return the cost as the model gives it, for arrays that all have one shape."""
        values = self._entrywise(self.objective, self.function, point, kinds="iuf")
        return np.asarray(0.0 - values if self.is_profit else values, dtype=float)

    def margin_as_given(self, name: str, point: Point) -> Array:
        """Return a constraint's margin likewise, with ±0.5 for True and False."""
        margin = self._entrywise(name, self.constraints[name].function, point, kinds="iufb")
        return np.asarray(margin - 0.5 if margin.dtype == bool else margin, dtype=float)

    def _checked(self, point: Point, function: Callable[[Point], Array], ruled_out: float) -> Array:
        """Apply one of the model's functions. It needs a value only where the constraints hold."""
        shape = joint_shape(*{np.shape(value) for value in point.values()})
        values: Array
        if self.broadcasts and not self.constraints:
            values = expanded(self._call(self.objective, self.function, point), shape)
            values = 0.0 - values if self.is_profit else np.asarray(values, dtype=float)
        else:
            table = _columns(point, shape)
            starts = range(0, table.shape[1], _ENTRIES_AT_ONCE)
            parts = (table[:, start : start + _ENTRIES_AT_ONCE] for start in starts)
            results = [function(dict(zip(point, part, strict=True))) for part in parts]
            values = np.concatenate(results).reshape(shape)
        if values.min() > -np.inf:
            return values
        is_void = np.isnan(values) | ((values == -np.inf) & (ruled_out > 0))
        if not is_void.any():
            return values
        void = {name: expanded(value, shape)[is_void, None] for name, value in point.items()}
        if (is_open := ~self._is_ruled_out(void)).any():
            self._refuse({name: column[is_open][:1] for name, column in void.items()})
        return np.where(is_void, ruled_out, values)

    def _where_feasible(self, columns: Point) -> Array:
        """Return the cost beyond the constraints too, which gives a search its slopes on them.

        A cost that raises there is given the feasible entries alone.
        """
        try:
            return self.as_given(columns)
        except Exception:
            if not (is_ruled_out := self._is_ruled_out(columns)).any():
                raise
        cost = np.full((len(is_ruled_out), 1), np.inf)
        if not is_ruled_out.all():
            cost[~is_ruled_out] = self.as_given({k: v[~is_ruled_out] for k, v in columns.items()})
        return cost

    def _is_ruled_out(self, columns: Point) -> Any:
        is_ruled_out = np.zeros(len(columns[next(iter(self.decisions))]), dtype=bool)
        with on_trial():
            for name, constraint in self.constraints.items():
                if not constraint.degree:  # a feasible policy may break the others at some inputs
                    margin = self.margin_as_given(name, columns)[:, 0]
                    is_ruled_out |= (margin < 0) | (constraint.equal & (margin > 0))
        return is_ruled_out

    def _entrywise(self, name: str, function: Any, point: Point, kinds: str) -> Array:
        values, shape = self._call(name, function, point), next(iter(point.values())).shape
        if values.shape != shape or values.dtype.kind not in kinds:
            raise ShapeError(
                f"{self.owner}.{name} returned {values.dtype} of shape {values.shape} for arrays "
                f"of shape {shape}; read the inputs from x, not from self, and {_CURE}"
            )
        return values

    def _call(self, name: str, function: Any, point: Point) -> Array:
        policy = {decision: point[decision] for decision in self.decisions}
        inputs = {each: value for each, value in point.items() if each not in policy}
        x = SimpleNamespace(**self.settings, **inputs)
        return np.asarray(called(f"{self.owner}.{name}", function, policy, x))

    def _refuse(self, first: Point) -> NoReturn:
        """Say where a function has no value, and why, if a phase is at fault."""
        try:
            with on_trial(False):
                margins = {name: self.margin_as_given(name, first) for name in self.constraints}
                cost = self.as_given(first).item()
        except PhaseError as error:
            raise InputError(f"At {describe(first)}: {error}") from None
        if unknown := [name for name, margin in margins.items() if np.isnan(margin).any()]:
            raise InputError(
                f"{self.owner}.{unknown[0]} is nan at {describe(first)}; narrow the ranges, or "
                "add a constraint that rules such policies out."
            )
        value, worst = (-cost, "-inf") if self.is_profit else (cost, "inf")
        for name, margin in margins.items():
            if margin < 0:
                raise InputError(
                    f"{self.owner}.{self.objective} is {value} at {describe(first)}, where {name} "
                    f"fails. That need only hold with {self.constraints[name].degree}, so give the "
                    f"{self.objective} a value there too, or make the constraint bare."
                )
        raise InputError(
            f"{self.owner}.{self.objective} is {value} at {describe(first)}; where a policy is "
            f"infeasible, rule it out by an @fi.constraint or return {worst}, and use units in "
            "which the numbers do not overflow."
        )


def _columns(point: Point, shape: Shape) -> Array:
    """Return a table with the axes: name, entry, and one of length 1.

    With that last axis, a sum over the items, which is right for a single one, changes nothing.
    """
    table = np.empty((len(point), *shape))
    for row, value in enumerate(point.values()):
        table[row] = value
    return table.reshape(len(point), -1, 1)


def called(subject: str, function: Any, policy: Policy, x: Inputs) -> Any:
    """Return what one of a model's methods gives, or say where it failed and what to do."""
    try:
        with np.errstate(all="ignore"):
            result = function(policy, x)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{subject} {_explained(error)}") from error
    except AttributeError as error:
        if error.obj is x:
            refuse_unknown("input", [error.name], vars(x))
        raise
    except KeyError as error:
        if difflib.get_close_matches(str(error).strip("'"), list(policy)):
            refuse_unknown("decision", error.args, policy)
        raise
    if result is None:
        raise InputError(f"{subject} returned None; end it with a return statement.")
    return result


def _explained(error: Exception) -> str:
    """Say what went wrong in which line, and the cure if that was written for one number."""
    frames = list(traceback.walk_tb(error.__traceback__))
    modules = [frame.f_globals.get("__name__", "") for frame, _ in frames]
    clues = f"{' '.join(each for each in modules if each.startswith('scipy'))} {error}"
    cure = next((cure for clue, cure in _CURES.items() if re.search(clue, clues)), None)
    text = (
        f"failed on arrays ({error}); {cure}"
        if cure
        else f"raised {type(error).__name__}: {error}."
    )
    for (frame, number), module in reversed(list(zip(frames, modules, strict=True))):
        if module.partition(".")[0] not in _LIBRARIES:
            line = linecache.getline(frame.f_code.co_filename, number).strip()
            return f"{text}\nSee line {number}, in {frame.f_code.co_name}: {line}".rstrip(": ")
    return text
