"""The words that stand on the page for a table's keys. Files and the audit keep the keys."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

_GREEK = {"alpha": "α", "gamma": "γ", "lambda": "λ", "psi": "ψ", "theta": "θ", "Delta": "Δ"}
_CHANGED = re.compile(r"(\w+)([+-][\d.]+)")  # A_m-20
_SET = re.compile(r"(\w+)=(.+)")  # h_r=55
_NUMBERED = re.compile(r"(\w+)_(\d+)")  # price_2


def symbol(key: str) -> str:
    """Spell a row or column key as the paper does; "_" still marks a subscript.

    Examples
    --------
    >>> symbol("psi_R"), symbol("TCp"), symbol("cycle_time"), symbol("T1"), symbol("Tu")
    ('ψ_R', 'TC_p', 'cycle time', 'T_1', 'Tu')
    """
    key = re.sub("[A-Za-z]+", lambda word: _GREEK.get(word[0], word[0]), key)
    key = re.sub(r"^(TC|Q|[TΔ](?=\d))([a-z\d])\b", r"\1_\2", key)
    # Whole words are joined by a space; only a symbol keeps its subscript.
    return re.sub(r"(?<=[a-z]{2})_", " ", key)


@dataclass(frozen=True)
class Labels:
    """What the keys of a page's tables mean.

    Attributes
    ----------
    symbols
        The meaning of each key that is a symbol, which is shown beside the symbol.
    phrases
        The words that replace each other key. In both, ``#`` stands for a final number.
    rows
        For each table, by its name, the heading over its row labels.

    Examples
    --------
    >>> labels = Labels({"A_m": "setup cost"}, {"price_#": "buyer #'s price"})
    >>> labels.words("A_m"), labels.words("price_2")
    ('setup cost, A_m', "buyer 2's price")
    >>> labels.row("A_m-20"), labels.row("fuzzy:signed_distance")
    (('setup cost, A_m', 'A_m −20%'), ('fuzzy', 'signed distance'))
    """

    symbols: Mapping[str, str] = field(default_factory=dict)
    phrases: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, str] = field(default_factory=dict)

    def words(self, key: str) -> str:
        """Return a key in words, followed by its symbol if it is one."""
        if key in self.symbols:
            return f"{self.symbols[key]}, {symbol(key)}"
        if (numbered := _NUMBERED.fullmatch(key)) and f"{numbered[1]}_#" in self.phrases:
            return self.phrases[f"{numbered[1]}_#"].replace("#", numbered[2])
        return self.phrases.get(key, symbol(key))

    def row(self, key: str) -> tuple[str, str]:
        """Return the heading of a row's group, or "" if it has none, and the row's own label."""
        if changed := _CHANGED.fullmatch(key):
            return self.words(changed[1]), f"{symbol(changed[1])} {changed[2].replace('-', '−')}%"
        if setting := _SET.fullmatch(key):
            return self.words(setting[1]), f"{symbol(setting[1])} = {setting[2]}"
        group, _, own = key.rpartition(":")
        return self.words(group), self.words(own.strip())
