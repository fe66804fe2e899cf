"""Tell totals from items.

A row that is called just "Total" or "Average" is a total. So is one that adds up the rows beside
it, if it also has such a word, no label, or a gap. One that only adds up is in doubt.
"""

import bisect
import re
from collections.abc import Collection

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.reading.cells import Cells, Mask, Rows, as_text

_SUMS = """
    total totals totale totali totales totaux totaal totalt totalsumma subtotal subtotals subtotale
    subtotaal eindtotaal sum summe summa suma soma somme somma gesamt gesamtsumme gesamtergebnis
    ergebnis zwischensumme insgesamt yhteensä razem ogółem celkem spolu összesen toplam ukupno
    jumlah tổng итог итого всего всього разом σύνολο المجموع الإجمالي complessivo
"""
_MEANS = "average averages avg mean durchschnitt mittelwert moyenne promedio media gemiddelde"
_UNSPACED = "合計 合计 小計 小计 総計 总计 總計 集計 汇总 합계 소계 총계 รวม कुल"
_ALONE = "all median min minimum max maximum count std stdev"  # unlike "Max drill"
_GRAND = "weighted overall grand sub of items dev sous général general geral genel общий"
_WORDS = f"{_SUMS} {_MEANS} {_UNSPACED}".split()
_BARE = re.compile(rf"(?:[\W_]|{'|'.join(sorted(_WORDS + f'{_ALONE} {_GRAND}'.split())[::-1])})*")
_CODE = re.compile(r"[a-z]|[\w./-]*\d[\w./-]*")  # such as A or K-100
_ROUNDING = 1e-3  # a sum may be of numbers that had more digits than the file shows


def is_summary(label: str) -> bool:
    """Say whether a label is no more than "Total" or "Average"."""
    return bool(_BARE.fullmatch(label.lower()))


class Totals:
    """The search of one sheet.

    `table` has the inputs' numbers, `amount` the one number that a total must add up, and `texts`
    the columns that are not inputs.
    """

    def __init__(self, table: Array, amount: Array, texts: list[Cells]) -> None:
        self._table, self._amount = np.nan_to_num(table), np.nan_to_num(amount).clip(min=0)
        self._texts = [[as_text(cell).strip().lower() for cell in cells] for cells in texts]
        self._labels = list(map(" ".join, zip(*self._texts, strict=True)))
        self._rows = np.arange(len(table))

    def find(self, gaps: Mask) -> set[int]:
        """Return the rows that are totals. `gaps` says which lack an input."""
        named = self._with_word(_WORDS)
        totals = set(filter(self._is_bare, named | self._with_word(_ALONE.split())))
        totals |= {row for row in named if not self._table[row].any()}
        if 0 < self._amount.sum() / 2 in self._amount[list(totals)]:
            return totals  # one adds up all the others, so they are items
        nameless = [row for row, label in enumerate(self._labels) if not label.strip()]
        nameless *= len(nameless) < len(self._rows)
        marked = set(filter(self._lacks_code, [*named, *nameless, *self._rows[gaps].tolist()]))
        # A total may stand below its items or above them.
        for order in (self._rows, self._rows[::-1], self._rows) if marked else ():
            runs = self._runs(order, marked, totals)
            # An item that is called "Total Quartz" may well repeat the one before it.
            if totals or any(length > 1 for length in runs.values()):
                totals.update(runs)
        return totals

    def doubtful(self, totals: Collection[int]) -> list[int]:
        """Return the other rows that add up, if they go on to an end of the sheet."""
        rows = np.setdiff1d(np.flatnonzero(self._amount), list(totals))
        # With the subtotals, a grand total is a third of the whole.
        is_grand = _close(3 * self._amount[rows], self._amount[rows].sum())
        is_grand[1:-1] = False
        for body in (rows, rows[~is_grand]) if len(rows) > 3 else ():
            for order in (body, body[::-1]):
                end, sums = order[-1], self._amount[order[-2::-1]].cumsum()
                if self._lacks_code(end) and _close(sums, self._amount[end]).any():
                    runs = self._runs(order, set(filter(self._lacks_code, order)), ())
                    # Three items in all, since 100, 200 and 300 add up by chance.
                    if end in runs and sum(runs.values()) > max(2, len(runs)):
                        return [*runs, *np.setdiff1d(rows, body)]
        return []

    def _with_word(self, words: list[str]) -> set[int]:
        """Return the rows that have one of the words, and no code of an item."""
        whole = " ".join(self._labels)  # far quicker to search than each label
        found = [w if w in _UNSPACED else rf"(?<![^\W_]){w}(?![^\W_])" for w in words if w in whole]
        word = re.compile("|".join(found))
        rows = (
            [row for row, label in enumerate(self._labels) if word.search(label)] if found else []
        )
        return set(filter(self._lacks_code, rows))

    def _own(self, row: int) -> list[str]:
        """Return a row's texts, less those that only repeat the name of its group."""
        return [texts[row] * (not row or texts[row] != texts[row - 1]) for texts in self._texts]

    def _is_bare(self, row: int) -> bool:
        return any(self._own(row)) and all(map(is_summary, self._own(row)))

    def _lacks_code(self, row: int) -> bool:
        first, *rest = self._own(row) or [""]
        # Before a bare "Total", a number may count the lines.
        is_count = first.isdecimal() and any(rest) and all(map(is_summary, rest))
        return is_count or not _CODE.fullmatch(first)

    def _runs(self, order: Rows, marked: set[int], known: Collection[int]) -> dict[int, int]:
        """Return each marked row that sums up the items since a total, a heading or the top.

        With each row comes the number of those items.
        """
        runs, items, running = {}, list[int](), 0.0
        starts, sums = [0], [0.0]  # where a run may begin, and the amount before it
        means = self._with_word(_MEANS.split())
        for row, amount in zip(order.tolist(), self._amount[order].tolist(), strict=True):
            if row in marked and amount and row not in known:
                at = bisect.bisect(sums, running - amount * (1 - _ROUNDING)) - 1
                if row in means:
                    at, amount = -1, amount * (len(items) - starts[-1])
                if amount and _close(running - sums[at], amount):
                    run = self._table[items[starts[at] :]]
                    if _fits(self._table[row], run):
                        runs[row] = len(run)
            if row in known or row in runs or not self._amount[row]:
                starts.append(len(items))
                sums.append(running)
            else:
                items.append(row)
                running += self._amount[row]
        return runs


def _fits(total: Array, items: Array) -> bool:
    """Say whether each of a total's numbers is blank, a sum, or like a mean of the items'."""
    between = (items.min(axis=0) <= total) & (total <= items.max(axis=0))
    return bool((between | (total == 0) | _close(items.sum(axis=0), total)).all())


def _close(first: Array | float, second: Array | float) -> Mask:
    return np.asarray(np.abs(first - second) <= _ROUNDING * np.abs(second))
