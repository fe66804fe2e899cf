"""Search for the policy with the least summary of its fuzzy cost.

The true cost of every policy on trial would take a probe and an adaptive integral each. So the
search assumes that the cost moves with each input as it does at a first guess, and integrates by
a short rule. Where either proves wrong for its finalists, or for other policies that might win,
it searches again with less assumed.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.decisions.choice import Choice, gathered, has_policy
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.measures import Goal, Measure, agree, by_rule
from fuzzyinv.decisions.pricing import Pricing, probed
from fuzzyinv.decisions.problem import Problem, take_items
from fuzzyinv.decisions.rivals import wary
from fuzzyinv.decisions.solver import block_size, finalists_of, first_guesses
from fuzzyinv.search.minimise import LOCAL, NEAR, THOROUGH, Effort

_CLOSE = 0.05  # a finalist within this share of the winner may win with truer cuts
_RULE_ERROR = 1e-8  # the share by which a rule may miss the winner's cost
_TURN_ERROR = 1e-4  # likewise for turns that stay. The loss is about its square.


class _Stage(NamedTuple):
    """How hard to search, and how to price: by a rule of so many `parts`, or else adaptively."""

    effort: Effort
    parts: int | None


_STAGES = _Stage(THOROUGH, 1), _Stage(NEAR, 16), _Stage(LOCAL, None)


def search(problem: Problem, goal: Goal, measure: Measure) -> Choice:
    """Return the best policy found that is feasible for all possible inputs, and its `measure`."""

    def searched(block: Problem) -> Choice:
        guesses = first_guesses(block)
        pricing = probed(block, {name: rows[0] for name, rows in guesses.items()})
        return _refined(replace(pricing, turns_stay=True), goal, measure, guesses, stage=0)

    return problem.by_blocks(searched, block_size(problem))


def _refined(pricing: Pricing, goal: Goal, measure: Measure, starts: Policy, stage: int) -> Choice:
    """Search a flat block at one of the `_STAGES`, and go on with the items that need more."""

    def refined(items: Any, assumed: Pricing, rows: Policy, stage: int) -> Choice:
        return _refined(assumed.take(items), goal, measure, take_items(rows, items), stage)

    turns = pricing.turns
    if turns.any() and not turns.all():  # so that the others need not wait for these
        halves = ((items, refined(items, pricing, starts, stage)) for items in (turns, ~turns))
        return gathered(turns.shape, halves)

    effort, parts = _STAGES[stage]
    summary = by_rule(goal, pricing.problem.levels, parts) if parts else goal

    def objective(policy: Policy, items: Any) -> Array:
        return pricing.take(items).cost(policy, summary)

    finalists = finalists_of(pricing, objective, starts, effort)
    winner, values = finalists.winner, finalists.values
    exists = has_policy(winner)
    is_close = agree(values, values[0], _CLOSE)
    found = {k: np.where(exists, rows, starts[k][0]) for k, rows in finalists.policies.items()}
    close = {name: np.where(is_close, rows, rows[0]) for name, rows in found.items()}
    wider, hopeful = wary(pricing.widened(close), found, values[0])
    is_wider, truer = wider.differs(pricing), replace(wider, turns_stay=False)

    cost = np.full(exists.shape, np.nan)
    if (is_priced := exists & ~is_wider & (values[0] < np.inf)).any():
        priced = take_items(winner, is_priced)
        cost[is_priced] = truer.take(is_priced).final_cost(priced, measure)
    shift = np.zeros(exists.shape)  # of the winner's value, once its turns may move
    if pricing.turns_stay and turns.any() and parts:
        shift = truer.cost(close, summary)[0] - values[0]
    turns_move = is_priced & ~agree(values[0] + shift, values[0], _TURN_ERROR)
    is_rough = is_priced & ~turns_move & ~agree(values[0] + shift, cost, _RULE_ERROR)
    is_rough &= summary is not goal  # only a rule can be made finer

    choice = Choice(winner, False, cost)
    further = (
        (is_wider, wider, hopeful, 0),
        (turns_move, truer, close, 0),
        (is_rough, wider, close, stage + 1),
    )
    for items, assumed, rows, following in further:
        if items.any():
            choice = choice.replaced(items, refined(items, assumed, rows, following))
    return choice
