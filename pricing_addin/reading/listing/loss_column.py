"""Whether the column taken as the loss is likely to hold one whole claim a row."""

import itertools
import statistics

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.listing.other_amounts import check_other_amounts
from pricing_addin.reading.tables.contents import figures, sample
from pricing_addin.reading.tables.doubts import how_to_choose
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import A_COUNT, counts_claims, header_words, is_only_a_value
from pricing_engine.notes import Gravity, Notes, counted

_NOT_WHOLE = frozenset(
    "net nette netto neto indexed ceded share reinsurer reinsurers retained recovered part cede anteil cedido "
    "ceduto".split()
)


def check_loss_column(table: Table, layout: Layout, choices: Chosen, notes: Notes) -> None:
    header = table.headers.get("loss") or table.headers.get("paid", "")
    found, chosen = header_words(header), "loss" in choices
    parts = {"paid", "outstanding"} & table.positions.keys()
    if not chosen and ("loss" in table.positions or not parts <= choices.keys()):
        _check_against_parts(table, layout, notes)
        check_other_amounts(table, layout, notes)
    if found & _NOT_WHOLE or (is_only_a_value(header) and not chosen):
        notes.warn(
            f"{table.name}: the loss is read from {quoted(header)}. It should be gross, from the ground up, and not "
            "indexed.",
            "too low" if found & _NOT_WHOLE - {"indexed"} else "too high",
        )
    _check_for_counts(table, layout, chosen, notes)


def _check_for_counts(table: Table, layout: Layout, is_chosen: bool, notes: Notes) -> None:
    """Rows that name no claim and no event, and that mostly count several claims, are sums."""
    grid, rows = table.grid, sample(table.rows)
    counts = [
        text
        for column, text in layout.unread.items()
        if grid and rows and "claim" not in table.positions and counts_claims(text)
        if statistics.median_low(figures(grid, rows, column)) > 1 and not _count_up(figures(grid, table.rows, column))
    ]
    if counts and not is_chosen and not all(table.column("event")):
        used = table.positions.keys() & ({"loss"} if "loss" in table.positions else table.spec.summed)
        own = layout.choice("loss", *sorted(table.positions[name] for name in used))
        raise InputError(
            f"{table.name}: {quoted(counts[0])} is mostly above 1, so each row looks like the sum of several claims. "
            f"List them one by one. {how_to_choose(own, say='If it is one loss, say so')}"
        )
    if A_COUNT.match(header := table.headers.get("claim", "")):
        counts.append(header)
    if counts:
        notes.warn(
            f"{table.name}: each row is priced as one claim, whatever {quoted(counts[0])} says. List the claims one by "
            "one.",
            "too high",
            Gravity.SLIP,
        )


def _count_up(values: list[float]) -> bool:
    """As row numbers do, which may start again."""
    return all(later in (1, one + 1) for one, later in itertools.pairwise(values))


def _check_against_parts(table: Table, layout: Layout, notes: Notes) -> None:
    """Beside Outstanding, a header such as Costs may mean the fees, and one such as Amount what is paid."""
    if not {"loss", "outstanding"} <= table.columns.keys():
        return
    header, own = table.headers["loss"], layout.choice("loss", table.positions["loss"])
    rows = [
        (at, loss, paid or 0.0, reserve or 0.0)
        for at, (loss, paid, reserve, include) in enumerate(
            zip(*map(table.column, ("loss", "paid", "outstanding", "include")), strict=True)
        )
        if loss is not None and include is not False
    ]
    paid_column = table.positions.get("paid", table.positions["loss"])
    parts = [layout.choice("paid", paid_column), layout.choice("outstanding", table.positions["outstanding"])]
    small = sum(2 * loss < paid + reserve for _, loss, paid, reserve in rows)
    if "paid" in table.columns and not table.has_our_headers("loss") and 2 * small > len(rows):
        raise InputError(
            f"{table.place(0, 'loss')}: {quoted(header)} is mostly far below Paid plus Outstanding, so either could be "
            f"the loss. {how_to_choose(*parts, instead=[own])}"
        )
    below = [at for at, loss, paid, reserve in rows if reserve > 0 and loss < 0.999 * (reserve + min(paid, 0.0))]
    if not below:
        return
    doubt = (
        f"{table.place(below[0], 'loss')}: {quoted(header)} is below {quoted(table.headers['outstanding'])} for "
        f"{counted(len(below), 'claim')}, so it may not be the whole loss."
    )
    if table.has_our_headers("loss", "outstanding") or 10 * len(below) <= sum(reserve > 0 for *_, reserve in rows):
        notes.warn(f"{doubt} It is used as it is: correct it if it leaves out the reserve.", "too low")
    else:
        raise InputError(f"{doubt} The loss could be Paid plus Outstanding. {how_to_choose(*parts, instead=[own])}")
