"""Scenario 2 with fuzzy inputs: the shared criteria, applied to one chain."""

from collections.abc import Callable

import numpy as np

from fuzzyinv.checks import Array, InputError
from fuzzyinv.decisions.choosing import choose, exact_items
from fuzzyinv.decisions.criteria import Criterion
from fuzzyinv.decisions.inputs import InputSet, Policy
from fuzzyinv.decisions.measures import Defuzzifier, Goal, PointMean, Summary
from fuzzyinv.decisions.regret import NoRegretError
from fuzzyinv.models.multi_buyer import integrated
from fuzzyinv.models.multi_buyer.costs import Terms, chain_terms, complete
from fuzzyinv.models.multi_buyer.delivery_steps import Curves, step_deliveries
from fuzzyinv.models.multi_buyer.one_item import as_one_item, by_buyer
from fuzzyinv.models.multi_buyer.ranges import cost_range

MOST_SEARCHED_BUYERS = 300
MOST_REGRET_ENTRIES = 10


def refuse_large_search(given: InputSet, criterion: Criterion) -> None:
    """Refuse a criterion that would take too long for this chain."""
    if isinstance(criterion.measure, PointMean):
        return
    problem = as_one_item(given, {})
    needs_corners = not isinstance(criterion.goal, Goal)
    refusal = NoRegretError if needs_corners else InputError
    if needs_corners and len(problem.fuzzy) > MOST_REGRET_ENTRIES:
        raise refusal(
            f"Regret over {len(problem.fuzzy)} fuzzy entries has too many corners to try; the "
            f"limit is {MOST_REGRET_ENTRIES}. Make the narrowest crisp, or choose signed_distance."
        )
    buyers = np.size(given.modes["demand"])
    if buyers > MOST_SEARCHED_BUYERS and not exact_items(problem, criterion).all():
        raise refusal(
            f"By {criterion.name}, these inputs need a search over the deliveries of {buyers:,} "
            f"buyers; the limit is {MOST_SEARCHED_BUYERS}. Choose most_likely, which needs none."
        )


def optimum(given: InputSet, criterion: Criterion, pins: Policy) -> tuple[Array, Array, bool]:
    """Return the best cycle and deliveries found, and whether they are proven optimal."""
    if isinstance(mean := criterion.measure, PointMean):
        # The cost is linear in its terms, so its mean is the cost of their means.
        prices = pins.get("prices", complete(given.likely()).price)
        terms = mean.over(given, lambda at: chain_terms(complete(given.at(at)), prices)._asdict())
        return integrated.optimum(Terms(*(term[None] for term in terms.values())), pins)
    problem = as_one_item(given, pins)
    goal = criterion.goal
    if isinstance(goal, Defuzzifier | Summary) and not exact_items(problem, criterion).all():
        best, proven = _least_summary(given, goal, pins), False
    else:
        choice = choose(problem, criterion)
        best, proven = by_buyer(choice.policy), bool(np.all(choice.proven))
    return best["cycle_time"].ravel(), best["deliveries"].ravel(), proven


def _least_summary(given: InputSet, goal: Defuzzifier | Summary, pins: Policy) -> Policy:
    """Search on the chain's own cuts. The shared search would need a box with a side a buyer."""
    likely = complete(given.likely())
    prices = pins.get("prices", likely.price)

    def curves(parts: int) -> Curves:
        summary = goal.rule(given.levels, parts) if isinstance(goal, Defuzzifier) else goal

        def of(deliveries: Array) -> Callable[[Array], Array]:
            cuts = cost_range(given, summary.levels[:, None, None], deliveries, prices)
            return lambda cycle_time: summary.of(*cuts(cycle_time))

        return of

    # The starts are the optima at the modes, at both ends of the middle cuts, and for their mean.
    terms = chain_terms(likely, prices)
    middle = {name: cuts.ends(np.array(0.5)) for name, cuts in given.fuzzy.items()}
    low, high = (
        chain_terms(complete(given.at({name: ends[side] for name, ends in middle.items()})), prices)
        for side in (0, 1)
    )
    by_term = zip(terms, low, high, strict=True)
    rows = Terms(
        *(np.array([mode, left, right, (left + right) / 2]) for mode, left, right in by_term)
    )
    starts = np.atleast_2d(integrated.optimum(rows, pins)[1])

    rough, fine = curves(max(21 // len(prices), 2)), curves(42)
    deliveries = step_deliveries(rough, terms, starts, pins)["deliveries"]
    return step_deliveries(fine, terms, starts, pins | {"deliveries": deliveries})
