"""The unit of a listing's amounts, which its titles may or may not be stating."""

import itertools
import statistics
from functools import partial

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.tables.reader import Draft
from pricing_addin.reading.tables.scaling import Said, scale
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.titles import gives_a_figure, owner, power_of
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.units import Unit, stated_units

_SMALLEST_USUAL_CLAIM = 10_000


def scale_claims(draft: Draft, money: Money, typed: float | None) -> None:
    table, grid, layout = draft.table, draft.grid, draft.layout
    its_own = partial(_of_the_claims, table, money=money, settled=typed is not None)
    stated = scale(table, grid, layout, draft.body, money, typed, its_own)
    if typed is None and not money.power:
        _refuse_half_a_unit(table, grid, layout, stated)


def look_shortened(claims: Table) -> bool:
    """Whether the amounts are so small for large claims that they may well be in thousands or millions."""
    amounts = [amount for amount in row_amounts(claims) if amount]
    return bool(amounts) and statistics.median(amounts) < _SMALLEST_USUAL_CLAIM


def _of_the_claims(table: Table, titles: list[Said], money: Money, settled: bool) -> list[Said]:
    """Without those whose unit is another figure's. It takes both the words and the amounts to tell."""
    if not any(power_of(text) for text, _ in titles):
        return titles
    is_small, kept, doubts = look_shortened(table), [], []
    for text, place in titles:
        power, whose = power_of(text), owner(text)
        fits = is_small or (whose == "table" and power < 6) or power == money.power
        if not power or (fits and whose != "other" and not gives_a_figure(text)):
            kept.append((text, place))
        elif whose != "other" or (is_small and power != money.power):
            doubts.append((text, place))
        else:
            money.notes.info(f"{place}: the unit in {quoted(text)} is not applied to the losses.")
    header = table.headers.get("loss") or table.headers["paid"]
    is_stated = any(unit.power for unit in stated_units(header, is_header=True)) or any(power_of(t) for t, _ in kept)
    if doubts and not settled and not is_stated:
        text, place = doubts[0]
        raise InputError(
            f"{place}: the unit in {quoted(text)} may or may not be that of the claims. Set Claims unit to 1 if they "
            f"are to be read as written, or to {10.0 ** (power_of(text) - money.power):.10g} if they are in that unit."
        )
    return kept


def _refuse_half_a_unit(table: Table, grid: Grid, layout: Layout, stated: dict[str, set[Unit]]) -> None:
    """Paid and Outstanding are added together, so a unit on one alone may be meant for both."""
    for one, other in itertools.permutations(("paid", "outstanding")):
        if any(unit.power for unit in stated.get(one, ())) and stated.get(other) == set() and "loss" not in stated:
            raise InputError(
                f"{grid.place(layout.row, layout.positions[other])}: {quoted(table.headers[one])} has a unit, but "
                f"{quoted(table.headers[other])} has none. Put a unit in both headers, or set Claims unit."
            )
