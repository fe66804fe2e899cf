"""Make sure that wrong trends hide no better policy from a search.

The policy may decide which way an input moves the cost, as where it buys or sells at a spot price.
Trends that make a policy look better than it is come to light once it is a finalist. Those that
make it look worse would never do so, and are looked for here.
"""

from functools import partial
from typing import Any

import numpy as np

from fuzzyinv.decisions.choice import has_policy
from fuzzyinv.decisions.inputs import Policy
from fuzzyinv.decisions.pricing import Pricing
from fuzzyinv.decisions.problem import Problem
from fuzzyinv.decisions.solver import hindsight
from fuzzyinv.decisions.variables import variables_of
from fuzzyinv.fuzzy.extremes import STAYS, Point
from fuzzyinv.fuzzy.trends import glance
from fuzzyinv.search.box import corner_shares, spread_shares
from fuzzyinv.search.minimise import QUICK
from fuzzyinv.search.sweep import places_on_lines

_RIVALS = 24  # on each line, at corners of the ranges, and all over them


def wary(pricing: Pricing, finalists: Policy, best: Any) -> tuple[Pricing, Policy]:
    """Assume only what holds for the rivals of some finalists too, if they may beat the `best`.

    Also return rows of policies from which to search again: the finalists, and hopeful rivals.
    """
    problem = pricing.problem
    proven = () if problem.cost.constraints else problem.trends
    if all(name in proven for name in pricing.trends):
        return pricing, finalists
    pricing, hopes = _glanced(pricing, _rivals(problem, finalists), best)
    if not hopes:
        return pricing, finalists
    # Near a poor rival there may lie a good one, which shines at the same inputs.
    optima = hindsight(problem, hopes, QUICK)
    exists = has_policy(optima)
    optima = {name: np.where(exists, rows, finalists[name][0]) for name, rows in optima.items()}
    starts = {name: np.vstack([finalists[name], rows]) for name, rows in optima.items()}
    return _glanced(pricing, optima, best)[0], starts


def _rivals(problem: Problem, policies: Policy) -> Policy:
    """Return rows of policies, others on a line through the first along each decision, and more."""
    if problem.algorithm and problem.algorithm.search:
        return policies  # its decisions are too many for that
    variables = variables_of(problem, policies)
    box, points = variables.box, variables.points(policies)
    winner, count = points[:, :1], len(points)
    moves = np.eye(count, dtype=bool)[box.width.any(axis=(1, 2)), :, None, None]
    lines = np.where(moves, places_on_lines(box, winner, _RIVALS), winner)
    shares = np.hstack([corner_shares(count, _RIVALS), spread_shares(count, _RIVALS)])
    return variables.policy(np.hstack([points, *lines, box.nearest(box.even(shares[..., None]))]))


def _glanced(pricing: Pricing, rivals: Policy, best: Any) -> tuple[Pricing, Point]:
    """Allow for the trends of the rivals that are feasible, and may cost less than the `best`.

    To allow for the others would slow most searches, so they only give an idle input its direction.
    For each input that they still cast in doubt, return the best inputs of the best such rival.
    """
    cost = pricing.problem.cost
    seen, least = glance(cost, *pricing.boxes(rivals, np.zeros(())), pricing.trends, side=0)
    may_win, in_margins = least.values <= best, {}
    for name, assumed in pricing.constraint_trends.items():
        level, side = cost.constraints[name].deciding_end
        fixed, box = pricing.boxes(rivals, np.array(level))
        trends, margin = glance(partial(cost.margin, name), fixed, box, assumed, side)
        may_win &= (margin.values >= 0) | cost.constraints[name].equal
        if side:  # only where the greatest margin decides can wrong trends rule a policy out
            in_margins[name] = trends
    counted = {k: rows * (may_win | (pricing.trends[k] == STAYS)) for k, rows in seen.items()}
    pricing = pricing.allowing(counted, in_margins)

    doubts = [(rows & ~pricing.trends[name]) > 0 for name, rows in seen.items()]
    picks = [np.where(each, least.values, np.inf).argmin(axis=0) for each in doubts if each.any()]
    if not picks:
        return pricing, {}
    rows = np.unique(picks, axis=0)
    return pricing, {k: np.take_along_axis(places, rows, 0) for k, places in least.places.items()}
