"""Which currency each claim is in, where the workbook has rates to convert them at."""

from collections.abc import Sequence

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.tables.currency_marks import Money, currency_named
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.numbers import same_currency

Mark = tuple[str, str]
"""A currency, and the place that names it."""


class MixedMoney(Money):
    """It gathers the currencies that `Money` would refuse. Units are applied as ever."""

    def __init__(self, money: Money) -> None:
        super().__init__(None, "", money.notes)
        self.power = money.power
        self._of_all: list[Mark] = []
        self._of_row: dict[int, list[Mark]] = {}
        self._of_formats: dict[str, str] = {}
        self._first_cell = ""

    def see(self, currency: str | None, place: str, row: int | None = None) -> None:
        # The column's first cell, such as kUSD, gives the unit of all its rows, but only its own currency.
        if currency and not (row is None and place == self._first_cell):
            (self._of_all if row is None else self._of_row.setdefault(row, [])).append((currency, place))

    def see_format(self, currency: str, place: str, row: int) -> None:
        self._of_formats.setdefault(currency, place)
        self.see(currency, place, row)

    def see_column(self, grid: Grid, column: int, rows: Sequence[int]) -> list[Mark]:
        self._first_cell = grid.place(rows[0], column) if rows else ""
        for row in rows:
            self.see(currency_named(str(grid.cell(row, column))), grid.place(row, column), row)
        return super().see_column(grid, column, rows)

    def name_each_row(self, table: Table) -> None:
        """Fill in the Currency column. A row stays blank if nothing names its currency."""
        formats = list(self._of_formats.items())
        of_all = [*self._of_all, *(formats if len(formats) == 1 else ())]
        named = []
        for row, included in zip(table.rows, table.column("include"), strict=True):
            marks = [*self._of_row.get(row, ()), *of_all] if included is not False else []
            if len(formats) > 1 and included is not False and not marks:
                raise InputError(
                    f"{formats[1][1]}: only the cells' formats tell {formats[1][0]} from {formats[0][0]}. Name each "
                    "claim's currency in a column headed Currency."
                )
            named.append(_agreed(marks))
        table.columns["currency"] = [new or old for new, old in zip(named, table.column("currency"), strict=True)]


def _agreed(marks: Sequence[Mark]) -> str | None:
    """A code says more than a sign that several currencies share."""
    if not marks:
        return None
    currency, place = max(marks, key=lambda mark: len(mark[0]) == 3)
    for other, where in marks:
        if not same_currency(currency, other):
            raise InputError(
                f"{place}: this is in {currency}, but {where} is in {other}. If the amounts are converted already, "
                f"head the column of currencies Original currency and name the amounts' own, as in Loss ({other}). "
                f"If they are not, take {other} out of {where}."
            )
    return currency
