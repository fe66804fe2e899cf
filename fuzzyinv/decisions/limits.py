"""The largest searches that are taken on. Each limit is a count, the same on every machine."""

from fuzzyinv.checks import InputError

MOST_DECISIONS = 60
MOST_WORK = 1_000_000  # searched items, times the square of their free decisions
MOST_REGRET_INPUTS = 13  # each doubles the corners
MOST_CORNERS = 10_000_000  # of regret, over all items


def refuse_large_search(criterion: str, items: int, decisions: int) -> None:
    """Refuse too many free decisions, or too many items that need a search."""
    if items and decisions > MOST_DECISIONS:
        raise InputError(
            f"A search over {decisions} decisions is too large; the limit is {MOST_DECISIONS}. Pin "
            "some or, if they are separate products, give them as arrays of items."
        )
    if items * decisions**2 > MOST_WORK:
        raise InputError(
            f"By {criterion}, {items:,} items need a search; with {decisions} free "
            f"decision{'s' * (decisions > 1)} the limit is {MOST_WORK // decisions**2:,}. Solve "
            "them in parts."
        )


def refuse_many_corners(inputs: int, items: int) -> None:
    """Refuse regret over so many fuzzy inputs that their corners cannot all be tried."""
    if inputs > MOST_REGRET_INPUTS:
        raise InputError(
            f"Regret over {inputs} fuzzy inputs has too many corners to try; the limit is "
            f"{MOST_REGRET_INPUTS} inputs. Make the narrowest ones crisp, or choose "
            "signed_distance or credibility."
        )
    if items << inputs > MOST_CORNERS:
        raise InputError(
            f"Regret for {items:,} items has too many corners to try; with {inputs} fuzzy inputs "
            f"the limit is {MOST_CORNERS >> inputs:,}. Solve them in parts, or choose "
            "signed_distance or credibility."
        )
