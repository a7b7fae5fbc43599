"""Telling a table's total and subtotal rows from its data, whether they are labelled or not."""

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Rows:
    """A table's rows, by position.

    `amounts` is the column that a total adds up, and `keys` what each data row must have, such as its year. `labels`
    is "total", "statistic" or "mention" for a row that has such a word. `bare` rows lack the reference or the date
    that most rows have. `grouped` says that rows of one key may have a subtotal that repeats the key.
    `named` rows have a reference or a date of their own, and `sure` rows are data on the user's word.
    """

    amounts: Sequence[float | None]
    keys: Sequence[Hashable]
    labels: Mapping[int, str]
    bare: frozenset[int] = frozenset()
    grouped: bool = False
    named: frozenset[int] = frozenset()
    sure: frozenset[int] = frozenset()

    @cached_property
    def _step(self) -> float:
        """What the amounts seem to be rounded to."""
        amounts = [amount for amount in self.amounts if amount]
        steps = (10.0**power for power in range(6, -1, -1))
        return next((step for step in steps if all(amount % step == 0 for amount in amounts)), 0.01)

    def equal(self, stated: float, total: float, terms: int, loosely: bool = True) -> bool:
        """A total made from unrounded amounts differs a little from the sum of the rounded ones."""
        step = max(self._step, float(stated == round(stated)))
        rounding = min(math.sqrt(terms) * step, (1e-2 if step > 1 else 1e-3) * abs(stated)) if loosely else 0.0
        return terms > 0 and abs(stated - total) <= rounding + 1e-10 * abs(total)

    def sums(self, at: int, others: Sequence[int], loosely: bool = True) -> bool:
        total = math.fsum(self.amounts[row] or 0.0 for row in others)
        return self.equal(self.amounts[at] or 0.0, total, len(others), loosely)


@dataclass
class Totals:
    """`suspects` may be totals, but could be data too."""

    rows: set[int] = field(default_factory=set)
    grand: int | None = None
    wrong: list[int] = field(default_factory=list)
    suspects: list[int] = field(default_factory=list)

    def doubt(self, rows: set[int]) -> None:
        self.rows -= rows
        self.suspects = sorted({*self.suspects, *rows})
        self.wrong = [at for at in self.wrong if at in self.rows]
        self.grand = self.grand if self.grand in self.rows else None


def find_totals(rows: Rows) -> Totals:
    subtotals, outdated = _repeating_their_key(rows) if rows.grouped else (set(), set())
    found = Totals(subtotals | outdated)
    block = whole = 0.0
    in_block = in_whole = 0
    unexplained, echoes = [], set()
    for at, (amount, key) in enumerate(zip(rows.amounts, rows.keys, strict=True)):
        label, value = rows.labels.get(at), amount or 0.0
        doubtful = key is None or label or at in found.rows or at in rows.bare or (value >= block > 0 and rows.grouped)
        if doubtful and at not in rows.sure:
            marked = key is None or label in ("total", "mention") or at in found.rows
            sums = [
                rows.equal(value, total, n, bool(marked)) and n >= 2 - marked
                for total, n in ((block, in_block), (whole, in_whole))
            ]
            if label == "statistic" and key is None:
                found.rows.add(at)
                continue
            if label == "total" or at in found.rows or (amount and any(sums) and (marked or at in rows.bare)):
                if not label and at not in found.rows and (in_whole if sums[1] else in_block) == 1:
                    echoes.add(at)
                found.rows.add(at)
                found.grand = at if sums[1] else found.grand
                unexplained += [at] * (amount is not None and not any(sums))
                block, in_block = 0.0, 0
                continue
            if key is None and amount and not in_whole:
                unexplained.append(at)  # a total may stand over its rows
                continue
            if rows.grouped and amount and any(sums) and (in_block if sums[0] else in_whole) >= 4:
                found.suspects.append(at)
        block, whole, in_block, in_whole = block + value, whole + value, in_block + 1, in_whole + 1
    _explain(rows, found, unexplained, whole, in_whole)
    # A row that only repeats the amount above it may be a claim whose year is missing.
    has_subtotals = found.rows - echoes - {found.grand} or len(echoes) == in_whole
    found.rows -= echoes & rows.named if has_subtotals else echoes
    named = {at for at in found.rows & rows.named if rows.keys[at] is not None and rows.labels.get(at) != "total"}
    found.doubt(named | {at for at in outdated if rows.labels.get(at) != "total"})
    found.doubt(_beside_their_parts(rows, found.rows) if rows.bare else set())
    return found


def _explain(rows: Rows, found: Totals, unexplained: list[int], whole: float, count: int) -> None:
    """Totals that stand over their rows, or apart from them. A labelled one that adds nothing up is wrong."""
    last_data = next((at for at in reversed(range(len(rows.keys))) if at not in found.rows), -1)
    if found.grand is not None and found.grand < last_data:
        found.grand = None
    for at in unexplained:
        value = rows.amounts[at] or 0.0
        after = list(itertools.takewhile(lambda row: row not in found.rows, range(at + 1, len(rows.keys))))
        if rows.equal(value, whole, count):
            found.rows.add(at)
            found.grand = at
        elif rows.sums(at, after):
            found.rows.add(at)
        elif at in found.rows:
            found.wrong.append(at)
    if found.grand is None and found.wrong and (found.wrong[-1] > last_data or found.wrong == [0]):
        only = len(found.rows) == 1 or (rows.amounts[found.wrong[-1]] or 0.0) > whole / 2
        found.grand = found.wrong.pop() if only else None


def _repeating_their_key(rows: Rows) -> tuple[set[int], set[int]]:
    """The last, or the first, row of each run of one key, if in most runs it is the sum of the others.

    Then, apart, the rows in that place that are not the sum but are large enough to be an outdated one.
    """
    keyed = [at for at, key in enumerate(rows.keys) if key is not None]
    runs = [list(run) for _, run in itertools.groupby(keyed, key=rows.keys.__getitem__)]
    for end in (-1, 0):
        split = {run[end]: run[:-1] if end else run[1:] for run in runs if len(run) > 1}
        sums = {at for at, others in split.items() if rows.sums(at, others)}
        if sum(len(split[at]) >= 2 for at in sums) >= 2 and 2 * len(sums) > len(runs):
            outdated = {
                at
                for at in split.keys() - sums
                if (rows.amounts[at] or 0.0) >= 0.9 * max(rows.amounts[row] or 0.0 for row in split[at])
            }
            return sums - rows.sure, outdated - rows.sure
    return set(), set()


def _beside_their_parts(rows: Rows, totals: set[int]) -> set[int]:
    """Rows that add up the run next to them, where only one of the two is bare: a lone subtotal, or a claim split."""
    data = (at for at in range(len(rows.keys)) if at not in totals and rows.keys[at] is not None)
    runs = [list(run) for _, run in itertools.groupby(data, key=lambda at: (at in rows.bare, rows.keys[at]))]
    return {
        at
        for upper, lower in itertools.pairwise(runs)
        if rows.keys[upper[0]] == rows.keys[lower[0]]
        for at, parts in ((upper[-1], lower), (lower[0], upper))
        if len(parts) >= 2 and at not in rows.sure and rows.sums(at, parts, loosely=at in rows.bare)
    }
