"""What a listing's unread columns of amounts say about the loss: that it is another column, or is not all there."""

import itertools
from collections.abc import Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading import vocabulary as words
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.contents import NUMBERS, add_up, added, figures, sample
from pricing_addin.reading.tables.doubts import ADD_ONE, described, how_to_choose, offers
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.valuations import is_open
from pricing_addin.reading.vocabulary import fields_of, header_words
from pricing_engine.notes import Notes

Amounts = dict[int, list[float]]
"""By column, as written."""

_ORIGINAL = frozenset("original originale origine origen originario originalwahrung".split())
_MOST_PARTS = 10


def check_other_amounts(table: Table, layout: Layout, notes: Notes) -> None:
    if (grid := table.grid) is None:
        return
    rows = sample(table.rows)
    read = {name: figures(grid, rows, table.positions[name]) for name in table.spec.summed if name in table.positions}
    used = ["loss"] if "loss" in read else list(read)
    losses = added(*map(read.__getitem__, used))
    own = [layout.choice(name, table.positions[name]) for name in used]
    if "loss" in read and "outstanding" not in read:
        _refuse_what_is_only_claimed(table, grid, layout)
    others = _unread_amounts(grid, rows, layout, losses)
    for column in _already_counted(others, layout, read, losses):
        del others[column]
    uncounted = [] if "loss" in read else _other_payments(grid, layout, others, read["paid"], own)

    if list(read) == ["paid"]:  # under any header, amounts that are never below Paid may be the whole loss
        uncounted += [
            column
            for column, header in layout.unread.items()
            if layout.holds.get(column) == "amounts" and column not in others
            if words.CLUES["loss"].rank(header) >= 0 and (values := figures(grid, rows, column)) != losses
            if all(value >= paid for value, paid in zip(values, losses, strict=True))
        ]
    said = {column: header_words(layout.headers[column]) for column in others}
    others = {c: amounts for c, amounts in others.items() if not said[c] & words.OTHER_TIME_WORDS}
    is_their_sum = len(read) == 3 and _mostly_add_up(read["paid"], read["outstanding"], losses)
    if key(table.headers[used[0]]) != "loss":
        gross = {c: others[c] for c in others if said[c] & words.GROSS_WORDS or "100" in layout.headers[c]}
        columns = [table.positions[name] for name in used]
        _refuse_a_larger(grid, layout, gross if is_their_sum else others, losses, columns, own)

    # A total holds everything, unless it is seen to be no more than a plain Paid plus Outstanding.
    found = header_words(table.headers.get("loss", ""))
    whole = header_words(table.headers["paid"]) if is_their_sum else found
    if whole & words.WHOLE_WORDS and not whole & words.INDEMNITY_WORDS:
        return
    is_incurred = is_their_sum or found & (words.INCURRED_WORDS | {"fgu"})
    uncounted += [c for c in others if c not in uncounted and (said[c] & words.EXTRA_WORDS or not is_incurred)]
    if uncounted:
        joined = layout.choice("loss", *(table.positions[name] for name in used), uncounted[0])
        come_off = {bool(header_words(layout.headers[c]) & words.RECOVERY_WORDS) for c in uncounted}
        cure = "give its total in one column" if any(come_off) else f"add them to it, as with {joined} in Columns"
        notes.warn(
            f"{table.name}: the amounts under {', '.join(quoted(layout.headers[c]) for c in uncounted[:5])} are not "
            f"counted. If they change the loss, {cure}. If not, type {'; '.join(own)} in "
            "Columns.",
            "either way" if len(come_off) > 1 else "too high" if any(come_off) else "too low",
        )


def _refuse_what_is_only_claimed(table: Table, grid: Grid, layout: Layout) -> None:
    """Beside a smaller amount agreed on the claims that are not open, a claim's amount may be what was asked for."""
    own, statuses = layout.positions["loss"], table.column("status")
    rows = [table.rows[at] for at in sample(range(len(table))) if not (statuses[at] and is_open(statuses[at]))]
    for column, header in layout.unread.items() if words.may_be_what_is_claimed(layout.headers[own]) else ():
        is_agreed = words.is_what_was_agreed(header) and layout.holds.get(column) == "amounts"
        if is_agreed and sum(figures(grid, rows, column)) < 0.98 * sum(figures(grid, rows, own)):
            raise InputError(
                f"{grid.place(layout.row, own)}: {layout.named(own)} may be what was asked for, and "
                f"{layout.named(column)} what it cost. {ADD_ONE}"
                + "".join(offers(grid, layout, CLAIMS, "loss", [one]) for one in (column, own))
            )


def _other_payments(grid: Grid, layout: Layout, others: Amounts, paid: list[float], own: list[str]) -> list[int]:
    """Those that Paid may leave out, as when it is this year's alone. All that is paid is never below a part of it."""
    position, doubtful = layout.positions["paid"], []
    says_all = header_words(layout.headers[position]) & (words.CUMULATIVE_WORDS | words.WHOLE_WORDS)
    for column, amounts in others.items():
        found = header_words(layout.headers[column])
        if not found & words.PAID_WORDS or found & words.EXTRA_WORDS:
            continue
        larger = sum(other > max(1.02 * one, 0) for other, one in zip(amounts, paid, strict=True))
        if 10 * larger > len(paid):
            raise InputError(
                f"{grid.place(layout.row, column)}: {layout.named(column)} is often larger than "
                f"{layout.named(position)}, which may be only a part of what is paid. If so, add a column headed Loss, "
                f"with all payments plus the reserve. {how_to_choose(*own, say='If it is all that is paid, say so')}"
            )
        if larger or not says_all:
            doubtful.append(column)
    return doubtful


def _meant(header: str) -> set[str]:
    return fields_of(header) or fields_of(header.split()[-1])


def _unread_amounts(grid: Grid, rows: Sequence[int], layout: Layout, losses: list[float]) -> Amounts:
    """Those that may be a claim's, by their header and their figures."""
    found = {c: header_words(text) for c, text in layout.unread.items()}
    foreign = any(one & _ORIGINAL and "currency" in fields_of(" ".join(one - _ORIGINAL)) for one in found.values())
    amounts = {
        column: figures(grid, rows, column)
        for column, one in found.items()
        if (one & words.MONEY_WORDS or _meant(layout.headers[column] or "?") & {"loss", "paid", "outstanding"})
        and layout.holds.get(column) in NUMBERS
        and not one & words.NOT_A_CLAIMS_AMOUNT_WORDS
        and not (foreign and one & _ORIGINAL)
    }
    usual = sum(losses) / max(len(losses), 1)
    return {column: values for column, values in amounts.items() if any(values) and not _are_labels(values, usual)}


def _are_labels(values: list[float], usual_loss: float) -> bool:
    """Tiny whole numbers, such as months or codes."""
    largest = min(100.0, usual_loss / 1000)
    return all(v % 1 == 0 and 0 <= v <= largest for v in values)


def _already_counted(others: Amounts, layout: Layout, read: dict[str, list[float]], losses: list[float]) -> set[int]:
    """Columns that add up to the loss, to Paid or to Outstanding are its parts, or a copy of it."""
    signed = {
        column: [-abs(v) for v in values] if header_words(layout.headers[column]) & words.RECOVERY_WORDS else values
        for column, values in itertools.islice(others.items(), _MOST_PARTS)
    }
    parts = [values for name, values in read.items() if name != "loss"]
    sums = [(losses, parts), *((losses, [part]) for part in parts), *((whole, []) for whole in (losses, *parts))]
    return {
        column
        for size in range(1, len(signed) + 1)
        for columns in itertools.combinations(signed, size)
        if any(
            add_up([*known, *map(signed.__getitem__, columns)], whole) and not (known and add_up(known, whole))
            for whole, known in sums
        )
        for column in columns
    }


def _mostly_add_up(paid: list[float], reserves: list[float], losses: list[float]) -> bool:
    rows = zip(added(paid, reserves), losses, strict=True)
    return 10 * sum(abs(parts - loss) > 1e-3 * abs(loss) for parts, loss in rows) <= len(losses)


def _refuse_a_larger(
    grid: Grid, layout: Layout, others: Amounts, losses: list[float], used: list[int], own: list[str]
) -> None:
    """A whole loss is the largest of a claim's amounts, so a larger one beside it may be the real loss.

    That is how a ceded share or the legal costs are told, whatever they are called.
    """
    meant = {column: _meant(layout.headers[column]) for column in others}
    pairs = [(c, c + 1) for c in others if "paid" in meant[c] and "outstanding" in meant.get(c + 1, ())]
    for columns in (*pairs, *((column,) for column in others)):
        amounts = zip(added(*map(others.__getitem__, columns)), losses, strict=True)
        larger = [other > 1.02 * loss for other, loss in amounts if loss > 0]
        if 2 * sum(larger) > len(larger):
            names = ("paid", "outstanding") if len(columns) == 2 else ("loss",)
            rest = [c for c in layout.unread if layout.holds.get(c) == "amounts" and c not in columns]
            raise InputError(
                f"{grid.place(layout.row, columns[0])}: {' plus '.join(map(layout.named, columns))} is mostly larger "
                f"than {' plus '.join(map(layout.named, used))}, so either could be the loss. "
                + how_to_choose(*own, instead=list(map(layout.choice, names, columns)))
                + "".join(f"\n  {text}" for text in described(grid, layout, [*used, *columns]))
                + (f"\nOr else:{offers(grid, layout, CLAIMS, 'loss', rest)}" if rest and layout.guessed else "")
            )
