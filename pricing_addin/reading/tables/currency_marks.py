"""Putting every amount in one unit, and refusing a mix of currencies."""

from collections.abc import Sequence
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.tables.layout import Layout
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.numbers import is_plain, same_currency, take_apart
from pricing_addin.reading.values.units import Unit, stated_units
from pricing_engine.notes import Notes, effect_of


def _unit_named(text: str) -> Unit:
    return next(iter(stated_units(text, is_header=True)), Unit())


def currency_named(text: str) -> str:
    """Its code, however it is spelt and whatever its unit."""
    return _unit_named(text).currency or text.upper()


class Money:
    """One for each run. `label` is the Currency setting, which may itself have a unit, as "kEUR" has.

    With `has_rates`, the claims may be in several currencies.
    """

    def __init__(self, label: str | None, place: str, notes: Notes) -> None:
        unit = _unit_named(label or "")
        self.power, self.notes, self.has_rates = unit.power or 0, notes, False
        self._seen: dict[str, str] = {unit.currency: place} if unit.currency else {}

    def see(self, currency: str | None, place: str, row: int | None = None) -> None:
        """Without a row, the currency is that of a whole column."""
        if not currency or currency in self._seen:
            return
        for other, where in self._seen.items():
            if not same_currency(currency, other):
                raise InputError(
                    f"{place}: this is in {currency}, but {where} is in {other}. Convert every amount to one currency. "
                    "For claims, you can instead type each currency's Rate on a sheet Currencies."
                )
        self._seen[currency] = place

    def see_column(self, grid: Grid, column: int, rows: Sequence[int]) -> list[tuple[str, str]]:
        """The cells of a Currency column that are not blank. Gives each text, with its first place."""
        first = {str(grid.cell(row, column)): row for row in reversed(rows)}
        said = [(text, grid.place(row, column)) for text, row in sorted(first.items(), key=lambda one: one[1])]
        for text, place in said:
            self.see(currency_named(text), place, first[text])
            if _unit_named(text).power != _unit_named(said[0][0]).power:
                raise InputError(
                    f"{place}: {quoted(text)} is not the unit of {said[0][1]}. Give every amount in one currency and "
                    "one unit."
                )
        return said

    def see_format(self, currency: str, place: str, row: int) -> None:
        """The first cell of a column whose number format shows that currency."""
        self.see(currency, place, row)

    def in_one_unit(
        self,
        table: Table,
        grid: Grid,
        layout: Layout,
        name: str,
        rows: Sequence[int],
        titles: Sequence[tuple[str, str]],
        typed: float | None,
    ) -> list[Any]:
        """A column of amounts, scaled by the unit `typed`, else by that of its header, else by that of the titles."""
        column, values = layout.positions[name], table.columns[name]
        header = layout.headers.get(column, "")
        unit, text, place = self._stated(grid, layout, column, titles, settled=typed is not None)
        self.see(unit.currency, place)
        for (at, currency), row in grid.currencies.items():
            if at == column and row > layout.row:
                self.see_format(currency, grid.place(row, column), row)
        factor = typed if typed is not None else 1.0 if unit.power is None else 10.0 ** (unit.power - self.power)
        for row in rows:
            if isinstance(cell := grid.cell(row, column), str) and not is_plain(cell) and (written := take_apart(cell)):
                self.see(written.currency, grid.place(row, column), row)
                if written.scaled and factor != 1:
                    raise InputError(
                        f"{grid.place(row, column)}: {quoted(cell)} has a unit of its own, and so has its column. "
                        "Keep one."
                    )
        if typed is None and unit.power and column in grid.shortened:
            raise InputError(
                f"{place}: {quoted(text)} gives a unit, but the cells' format also divides what they hold, so they may "
                "be in full already. Take the unit out, or for claims set Claims unit: 1 if they are in full."
            )
        if factor == 1:
            return values
        source = "Claims unit says" if typed is not None else f"{quoted(text)} says"
        self.notes.warn(
            f"{grid.name}: {quoted(header)} is multiplied by {factor:,.10g}, as {source}. Check that your other "
            "amounts are in the same unit.",
            table.spec.effect(effect_of(factor, 1)),
        )
        return [float(f"{value * factor:.15g}") if type(value) is float else value for value in values]

    def _stated(
        self, grid: Grid, layout: Layout, column: int, titles: Sequence[tuple[str, str]], settled: bool
    ) -> tuple[Unit, str, str]:
        """The unit, the text that states it, and that text's place."""
        header = layout.headers.get(column, "")
        own = [(unit, header, grid.place(layout.row, column)) for unit in stated_units(header, is_header=True)]
        others = [(unit, text, place) for text, place in titles for unit in stated_units(text, is_header=False)]
        scaled = [one for one in own if one[0].power] or [one for one in others if one[0].power]
        if len({unit.power for unit, _, _ in scaled}) > 1 and not settled:
            raise InputError(
                f"{scaled[-1][2]}: {' and '.join(dict.fromkeys(quoted(text) for _, text, _ in scaled))} could mean "
                f"different units. Put the right one in the header {quoted(header)}, or for claims set Claims unit."
            )
        # A currency in a title counts only with a unit, since a title may name one for another reason.
        named = next((one for one in own if one[0].currency), None)
        chosen = next(iter(scaled), named or (Unit(), "", ""))
        return (Unit(chosen[0].power, named[0].currency), chosen[1], named[2]) if named else chosen
