"""Tell totals from items, by their arithmetic and their labels together.

A row that is called just "Total" or "Average" is no item. One with such a word in its label need
only add up. One in a language that we do not know, or with no label, needs more: such rows must
divide the whole sheet into groups, beyond likely chance.
"""

import bisect
import re
from typing import TypeAlias

import numpy as np

from fuzzyinv.checks import Array
from fuzzyinv.reading.cells import Cells, Mask, Rows, as_text

Group: TypeAlias = tuple[int, Rows]  # a total's row, and those that it adds up

_WORDS = """
    total totals totale totali totales totaux totaal totalt totalsumma subtotal subtotals subtotale
    subtotaal eindtotaal sum summe summa suma soma somme somma gesamt gesamtsumme gesamtergebnis
    ergebnis zwischensumme insgesamt yhteensä razem ogółem celkem spolu összesen toplam ukupno
    jumlah tổng итог итого всего всього разом σύνολο المجموع الإجمالي
""".split()  # noqa: SIM905
_UNSPACED = "合計 合计 小計 小计 総計 总计 總計 集計 汇总 합계 소계 총계 รวม कुल".split()  # noqa: SIM905
_AVERAGES = "average avg mean durchschnitt mittelwert moyenne promedio media gemiddelde".split()  # noqa: SIM905
_STATISTICS = "median min minimum max maximum count stdev".split()  # noqa: SIM905
_GRAND = "weighted overall grand sub sous général general geral genel complessivo общий".split()  # noqa: SIM905
_SPACED = _WORDS + _AVERAGES + _STATISTICS
_BARE = re.compile(rf"(?:[\W_]|{'|'.join(sorted(_SPACED + _UNSPACED + _GRAND)[::-1])})*")
_ROUNDING = 1e-3  # a sum may be of numbers that had more digits than the file shows
_BEYOND_CHANCE = 3  # points of evidence


def is_summary(label: str) -> bool:
    """Say whether a label is no more than "Total" or "Average"."""
    return bool(_BARE.fullmatch(label.lower()))


class Totals:
    """The search of one sheet.

    `table` has the inputs' numbers, `amount` the one number that a total must add up, `gaps`
    the rows that lack an input, and `texts` the columns that are not inputs.
    """

    def __init__(self, table: Array, amount: Array, gaps: Mask, texts: list[Cells]) -> None:
        self._table, self._amount = np.nan_to_num(table), np.nan_to_num(amount).clip(min=0)
        self._gaps, self._texts = gaps, texts

    def find(self) -> tuple[list[int], list[int]]:
        """Return the rows that are totals, and those that only may be."""
        labelled = self._labelled()
        totals, doubtful = self._with_label(labelled)
        rows, evidence = self._without_label()
        if evidence >= _BEYOND_CHANCE:
            return sorted({*totals, *rows}), []
        doubtful.update(rows if evidence and not totals else ())
        return sorted(totals), sorted(doubtful - totals)

    def _labelled(self) -> set[int]:
        """Return the rows with a word for a total, unless they have an item's code too."""
        rows: set[int] = set()
        for cells in self._texts:
            # One long text is much quicker to search than many short ones.
            text = "\0".join([cell if type(cell) is str else "" for cell in cells.tolist()]).lower()
            found = [rf"(?<!\w){word}(?!\w)" for word in _SPACED if word in text]
            found += [word for word in _UNSPACED if word in text]
            row = seen = 0
            for match in re.finditer("|".join(found), text.replace("_", " ")) if found else ():
                row, seen = row + text.count("\0", seen, match.start()), match.start()
                rows.add(min(row, len(cells) - 1))
        # "Max" is a summary, but "Max drill" is not.
        rows = {row for row in rows if self._is_bare(row) or not self._words(row) & {*_STATISTICS}}
        return {row for row in rows if not self._has_code(row)}

    def _label(self, row: int) -> list[str]:
        return [as_text(cells[row]).strip().lower() for cells in self._texts]

    def _is_bare(self, row: int) -> bool:
        """Say whether a label is no more than "Grand total", beside the name of its group."""
        cells = zip(self._label(row), self._label(row - 1), strict=True)
        own = [text for text, above in cells if text != above or not row]
        return any(own) and all(map(is_summary, own))

    def _has_code(self, row: int) -> bool:
        """Say whether a row begins with a code of its own, such as A or K-100."""
        code = self._label(row)[0] if self._texts else ""
        repeated = row > 0 and self._label(row - 1)[:1] == [code]
        return bool(re.fullmatch(r"[a-z]|[\w./-]*\d[\w./-]*", code)) and not repeated

    def _with_label(self, labelled: set[int]) -> tuple[set[int], set[int]]:
        """Return the labelled rows that are totals, and those that add up, perhaps by chance."""
        doubtful: set[int] = set()
        if not labelled or len(self._amount) < 2:
            return set(), doubtful
        rows = np.arange(len(self._amount))
        bare = set(filter(self._is_bare, labelled))
        totals = bare | {row for row in labelled if not self._table[row].any()}
        if 0 < self._amount.sum() / 2 in self._amount[list(bare)]:
            return totals, doubtful  # it adds up all the others, so they are items
        for order in (rows, rows[::-1]):  # a total may stand below its items or above them
            groups = self._groups(order, labelled, totals)
            found = {row for row, _ in groups}
            # An item called "Total Quartz" may repeat the one before it, or be the sum of two.
            # But totals go on to the end of a sheet.
            evidence, last = self._evidence(groups), order[self._amount[order] > 0][-1:]
            to_the_end = (found | bare).issuperset(last.tolist())
            if totals or evidence + to_the_end > 1:
                totals |= found
            elif evidence:
                doubtful |= found
        return totals, doubtful

    def _groups(self, order: Rows, labelled: set[int], known: set[int]) -> list[Group]:
        """Return each labelled row that adds up the items since a total, a heading or the top."""
        groups: list[Group] = []
        items: list[int] = []
        running = 0.0
        starts, sums = [0], [0.0]  # where a group may begin, and the amount before it
        for row, amount in zip(order.tolist(), self._amount[order].tolist(), strict=True):
            is_total = row in known
            if row in labelled and amount and not is_total:
                at = _nearest(sums, running - amount)
                is_mean = _close(running - sums[-1], amount * (len(items) - starts[-1]))
                if is_mean and {*_AVERAGES} & self._words(row) and len(items) > starts[-1]:
                    at = len(starts) - 1
                elif not _close(running - sums[at], amount):
                    at = -1
                if at >= 0:
                    group = np.array(items[starts[at] :], np.intp)
                    if is_total := self._fits(row, group):
                        groups.append((row, group))
            if is_total or not amount:
                starts.append(len(items))
                sums.append(running)
            else:
                items.append(row)
                running += amount
        return groups

    def _without_label(self) -> tuple[list[int], int]:
        """Return totals that divide the whole sheet into groups, and the evidence for them."""
        rows = np.flatnonzero(self._amount)
        best: tuple[list[int], int] = [], 0
        for grand, body in (([], rows), (rows[-1:], rows[:-1]), (rows[:1], rows[1:])):
            if len(grand) and not _close(self._amount[body].sum(), 2 * self._amount[grand[0]]):
                continue
            for order in (body, body[::-1]):
                groups = self._division(order)
                totals = [*(row for row, _ in groups), *map(int, grand)]
                if groups and not any(map(self._has_code, totals)):
                    evidence = self._evidence(groups) + 2 * len(grand) * (len(groups) > 1)
                    best = max(best, (totals, evidence), key=lambda found: found[1])
        return best

    def _division(self, order: Rows) -> list[Group]:
        """Return groups, each closed by its total, that take in all these rows; or none."""
        before = np.append(0, np.cumsum(self._amount[order]))
        groups, end = [], len(order) - 1
        while end > 0:
            row, amount = int(order[end]), self._amount[order[end]]
            start = _nearest(before, before[end] - amount)
            adds_up = _close(before[end] - before[start], amount)
            if not (adds_up and self._fits(row, order[start:end])):
                return []
            groups.append((row, order[start:end]))
            end = start - 1
        return groups if end < 0 else []

    def _evidence(self, groups: list[Group]) -> int:
        """Count what chance would hardly bring about."""
        points = 0
        for row, items in {items.tobytes(): (row, items) for row, items in groups}.values():
            if len(items) > 1:
                summed = self._sums(row, items)
                # Columns that are multiples of each other add up together, so they count once.
                shares = (self._table[items][:, summed] / self._table[row, summed]).round(6)
                points += len({column.tobytes() for column in shares.T})
                is_round = float(f"{self._amount[row]:.0e}") == self._amount[row]
                points += (len(items) > 2 and not is_round) + (len(items) > 5)
                points += 2 * bool(self._gaps[row])
                points += 2 * bool(_close(self._amount[items].mean(), self._amount[row]))
                points += 2 * (not any(self._label(row)) and any(self._label(items[0])))
        if points and len(groups) > 1:  # a word that every total has, and no item beside one
            shared = set.intersection(*(self._words(row) for row, _ in groups))
            points += 2 * bool(shared.difference(*(self._words(items[0]) for _, items in groups)))
        return points

    def _words(self, row: int) -> set[str]:
        return set(re.findall(r"[^\W\d]+", " ".join(self._label(row))))

    def _sums(self, row: int | Rows, items: Rows) -> Mask:
        """Say in which columns the row is the sum of two or more items."""
        values = self._table[items]
        several: Mask = np.count_nonzero(values, axis=0) > 1
        return several & _close(values.sum(axis=0), self._table[row])

    def _fits(self, row: int, items: Rows) -> bool:
        """Say whether each of the row's numbers is blank, a sum, or like a mean of the items'."""
        values, total = self._table[items], self._table[row]
        between = (values.min(axis=0) <= total) & (total <= values.max(axis=0))
        return bool((between | (total == 0) | _close(values.sum(axis=0), total)).all())


def _nearest(rising: list[float] | Array, value: float) -> int:
    """Return the position of the entry that is nearest to `value`."""
    above = min(bisect.bisect(rising, value), len(rising) - 1)
    return min(max(above - 1, 0), above, key=lambda at: abs(rising[at] - value))


def _close(first: Array | float, second: Array | float) -> Mask:
    return np.asarray(np.abs(first - second) <= _ROUNDING * np.abs(second))
