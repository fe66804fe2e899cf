"""The inputs behind each printed row."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from fuzzyinv.papers import data
from fuzzyinv.papers.polygons import Vertices
from fuzzyinv.papers.singh.equations import DecayingChain

CRISP = "crisp"  # the row of Table 1
_CHANGES = {
    "Delta1": (-33.33, -16.67, 16.66, 33.33),
    "Delta2": (-30, -16, 16, 33),
    "Delta3": (-33.33, -16.67, 16.67, 33.33),
    "Delta4": (-25, -10, 10, 25),
    "P": (-25, -10, 10, 25),
    "d": (-50, -25, 25, 50),
}
# Each row of Table 3 multiplies one number. Labels such as 33.33 stand for thirds and sixths.
VARIATIONS = {
    f"{name}{change:+.2f}": {name: float(1 + Fraction(change / 100).limit_denominator(100))}
    for name, changes in _CHANGES.items()
    for change in changes
}


@cache
def example() -> tuple[DecayingChain, Mapping[str, Vertices]]:
    """Return the paper's numerical example and its fuzzy rates."""
    return DecayingChain(**data.values("singh")), data.polygons("singh")


def row_chain(
    chain: DecayingChain, triangles: Mapping[str, Vertices], row: str, **more: float
) -> DecayingChain:
    """Return the chain behind a row, with any `more` factors. Spreads stay when a mode moves."""
    if row == CRISP:
        return chain
    factors = VARIATIONS[row] | more

    def varied(name: str, *symbols: str) -> Vertices:
        low, mode, high = triangles[name]
        left, middle, right = (factors.get(symbol, 1) for symbol in symbols)
        moved = middle * mode
        return moved - left * (mode - low), moved, moved + right * (high - mode)

    return chain.at_centroids(
        {
            "production_rate": varied("production_rate", "Delta1", "P", "Delta2"),
            "demand": varied("demand", "Delta3", "d", "Delta4"),
        }
    )
