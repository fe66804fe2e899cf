"""Decorators that give a model's methods a role: a constraint, a phase or a detail."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, overload

from fuzzyinv.checks import InputError, KeywordError, as_share, refuse_unknown
from fuzzyinv.decisions.inputs import Inputs, Policy
from fuzzyinv.decisions.measures import budget_end
from fuzzyinv.stocks.failures import PhaseError

Method = TypeVar("Method", bound=Callable[..., Any])
Marked: TypeAlias = dict[str, Callable[[Policy, Inputs], Any]]

_ROLE, _TERMS = "role_in_model", "terms_of_constraint"
_BARE = object()
# Each measure's degree d is the credibility (d + shift)·factor.
_MEASURES = {"possibility": (0, 0.5), "necessity": (1, 0.5), "credibility": (0, 1)}


class Constraint(NamedTuple):
    """A model's `function`, whose value is a margin.

    It holds where one end of the margin's cut is zero or more or, if `equal`, is zero. The
    `deciding_end` is that cut's level, and 0 for its lower end or 1 for its upper. A `degree`,
    such as "possibility 0.8", says that it need not hold for all possible inputs.
    """

    function: Callable[[Policy, Inputs], Any]
    equal: bool = False
    deciding_end: tuple[float, int] = (0, 0)
    degree: str = ""


@overload
def constraint(method: Method, /) -> Method: ...
@overload
def constraint(
    *,
    equal: bool = False,
    possibility: float | None = None,
    necessity: float | None = None,
    credibility: float | None = None,
) -> Callable[[Method], Method]: ...
def constraint(method: Any = _BARE, /, *, equal: bool = False, **degree: float | None) -> Any:
    """Mark a method ``(self, policy, x)`` of a `Model` as a constraint on the policy.

    It returns its *margin*: zero or more, or True, where the constraint holds. Prefer a number to
    True or False: it leads the search to feasible policies, however few they are. A bare
    constraint must hold for all possible inputs, and the cost needs a value only where it does.

    Parameters
    ----------
    equal : bool
        With ``@constraint(equal=True)``, the method must return zero. It may not depend on a
        fuzzy input.
    possibility, necessity, credibility : float, optional
        One of these, above 0 and at most 1, asks for less. With ``possibility=0.8`` the constraint
        holds for some inputs in the cuts at level 0.8, and with ``necessity=0.8`` for all those
        above level 0.2. Credibility is the mean of the two. The policy is still priced over all
        possible inputs, so the cost needs a value where such a constraint fails.

    Examples
    --------
    >>> import fuzzyinv as fi
    >>> class Lot(fi.Model):
    ...     shelf: fi.Value
    ...
    ...     def decisions(self, x):
    ...         return {"size": fi.Integer(1, 1000)}
    ...
    ...     def cost(self, policy, x):
    ...         return 10400 / policy["size"] + 0.1125 * policy["size"]
    ...
    ...     @fi.constraint
    ...     def fits(self, policy, x):
    ...         return x.shelf - policy["size"]
    >>> Lot(shelf=fi.Triangular(250, 300, 400)).solve().policy
    {'size': 250}
    """
    if not isinstance(equal, bool):
        raise InputError(f"equal is {equal!r}; give True, and return the difference of the sides.")
    refuse_unknown("option of a constraint", degree, ["equal", *_MEASURES], KeywordError)
    stated = {name: as_share(name, value) for name, value in degree.items() if value is not None}
    if equal + len(stated) > 1:
        raise InputError(f"A constraint takes only one of equal, {', '.join(_MEASURES)}.")
    terms: dict[str, Any] = {"equal": equal}
    for name, value in stated.items():
        shift, factor = _MEASURES[name]
        # The shortfall, which is minus the margin, must stay within a budget of 0.
        level, side = budget_end((value + shift) * factor)
        terms = {"deciding_end": (level, 1 - side), "degree": f"{name} {value:g}"}

    def marking(method: Method) -> Method:
        _give_role(method, "constraint")
        setattr(method, _TERMS, terms)
        return method

    return marking if method is _BARE else marking(method)


def detail(method: Method) -> Method:
    """Mark a method ``(self, policy, x)`` of a `Model` as a derived quantity.

    It returns a number, or True or False, entry by entry as a cost does. That appears under its
    name in `Solution.details` and `Solution.fuzzy_details`, and as a column of `sensitivity`.
    """
    _give_role(method, "detail")
    return method


def phase(method: Method) -> Method:
    """Mark a method ``(self, policy, x)`` of a `Model` as giving a `Stock` or a `Shortage`.

    `plot_stock` draws the phases, and an error in one calls it by its name.
    """
    _give_role(method, "phase")
    name = method.__name__

    @functools.wraps(method)
    def named(*arguments: Any, **keywords: Any) -> Any:
        try:
            result = method(*arguments, **keywords)
        except PhaseError as error:
            raise error.named(name) from None
        if not hasattr(result, "level"):
            kind = type(result).__name__
            raise InputError(f"The phase {name!r} gave a {kind}; return a Stock or a Shortage.")
        return result.named(name)

    return named  # type: ignore[return-value]


def keep_phases_named(kind: type) -> None:
    """Treat a class's method that overrides a phase as if it had the decorator too."""
    for name in names_with(kind, phase):
        if name in vars(kind) and not hasattr(method := vars(kind)[name], _ROLE):
            setattr(kind, name, phase(method))


def marked(model: object, role: Callable[[Any], Any]) -> Marked:
    """Return a model's methods that have this role, in the order in which they were written.

    A method that overrides a marked one keeps its role, and None in its place removes it.
    """
    kind: type = type(model)
    return {name: getattr(model, name) for name in names_with(kind, role)}


def constraints_of(model: object) -> dict[str, Constraint]:
    """Return a model's constraints. One that overrides another keeps its terms too."""
    kind: type = type(model)
    return {
        name: Constraint(method, **getattr(_marked_members(kind)[name], _TERMS))
        for name, method in marked(model, constraint).items()
    }


def names_with(kind: type, role: Callable[[Any], Any]) -> list[str]:
    """Return the names of a class's methods that have this role."""
    members = _marked_members(kind).items()
    return [name for name, member in members if getattr(member, _ROLE) == role.__name__]


@functools.lru_cache(maxsize=64)
def _marked_members(kind: type) -> dict[str, Any]:
    members = {
        name: member
        for ancestor in reversed(kind.__mro__)
        for name, member in vars(ancestor).items()
        if getattr(member, _ROLE, None)
    }
    return {name: member for name, member in members.items() if callable(getattr(kind, name))}


def _give_role(method: Any, role: str) -> None:
    decorator = f"@fi.{role}"
    if not callable(method):
        raise InputError(f"{decorator} got {method!r}; put it, bare, above a method of a model.")
    if hasattr(method, _ROLE):
        raise InputError(f"{method.__name__} has a role already; give {decorator} its own method.")
    setattr(method, _ROLE, role)
