"""The Currencies table, and the claims converted at its rates."""

import dataclasses
import math
from dataclasses import dataclass, field

from pricing_addin.errors import refuse_all
from pricing_addin.reading.tables.currency_marks import currency_named
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.numbers import same_currency
from pricing_engine.notes import Gravity, Notes, counted


@dataclass(frozen=True)
class Converted:
    """The rows of one currency. `amount` is their sum as listed."""

    currency: str
    rate: float
    rows: int
    amount: float


@dataclass(frozen=True)
class Exchange:
    """`rates` are units of the treaty's currency, `own`, for one of each other."""

    own: str | None = None
    rates: dict[str, float] = field(default_factory=dict)

    def _candidates(self, currency: str) -> dict[str, float]:
        known = {**self.rates, **({self.own: 1.0} if self.own else {})}
        if currency in known:
            return {currency: known[currency]}
        return {name: rate for name, rate in known.items() if same_currency(name, currency)}

    def convert(self, claims: Table, notes: Notes) -> tuple[Table, list[Converted]]:
        """A copy with every amount in the treaty's currency, and what was converted."""
        if not self.rates or not len(claims):
            return claims, []
        named = [text and currency_named(text) for text in claims.column("currency")]
        counted_rows = [row for row, included in enumerate(claims.column("include")) if included is not False]
        rows: dict[str | None, list[int]] = {}
        for row in counted_rows:
            rows.setdefault(named[row], []).append(row)
        blank = rows.pop(None, [])
        rates = self._rates_of({str(name): claims.place(at[0], "currency", "loss") for name, at in rows.items()})
        amounts = row_amounts(claims)
        converted = [
            Converted(name, rate, len(rows[name]), math.fsum(amounts[row] or 0.0 for row in rows[name]))
            for name, rate in sorted(rates.items())
            if rate != 1
        ]
        self._review(claims, converted, blank, notes)
        factors = [1.0] * len(claims)
        for name, rate in rates.items():
            for row in rows[name]:
                factors[row] = rate
        return (_times(claims, factors) if converted else claims), converted

    def _rates_of(self, places: dict[str, str]) -> dict[str, float]:
        found = {name: self._candidates(name) for name in places}
        own = "" if self.own else ", or set Currency on Treaty if it is the treaty's own"
        refuse_all(
            [
                f"{places[name]}: {name} could be {' or '.join(rates)}. Name the currency by its code."
                if rates
                else f"{places[name]}: {name} has no rate. Add a row for it on Currencies{own}."
                for name, rates in found.items()
                if len(rates) != 1
            ]
        )
        return {name: next(iter(rates.values())) for name, rates in found.items()}

    def _review(self, claims: Table, converted: list[Converted], blank: list[int], notes: Notes) -> None:
        own = self.own or "the treaty's currency"
        if converted:
            each = (f"{counted(one.rows, 'row')} at 1 {one.currency} = {one.rate:.10g}" for one in converted)
            notes.info(f"Converted to {own} before indexing: {'; '.join(each)}.")
        if blank:
            notes.warn(
                f"{claims.place(blank[0], 'currency', 'loss')}: no currency is named for {counted(len(blank), 'row')}, "
                f"so no rate on Currencies applies, and the amounts are taken to be in {own}. Fill in Currency.",
                gravity=Gravity.SLIP,
            )


def _times(claims: Table, factors: list[float]) -> Table:
    amounts = {
        one.id: [value and value * factor for value, factor in zip(claims.columns[one.id], factors, strict=True)]
        for one in claims.spec.fields
        if one.kind.look == "amount" and one.id in claims.columns
    }
    return dataclasses.replace(claims, columns=claims.columns | amounts)


def read_exchange(table: Table, label: str | None) -> Exchange:
    """`label` is the Currency setting."""
    own, problems = label and currency_named(label), table.blanks("currency", "rate")
    refuse_all(problems)
    rates: dict[str, float] = {}
    for row, (text, rate) in enumerate(zip(table.column("currency"), table.column("rate"), strict=True)):
        currency = currency_named(text)
        if rates.setdefault(currency, rate) != rate:
            problems.append(f"{table.place(row, 'rate')}: {currency} has another rate above. Keep one.")
        elif currency == own and rate != 1:
            problems.append(
                f"{table.place(row, 'rate')}: {currency} is the treaty's currency, so its rate is 1. Give each rate "
                f"as {currency} for one unit of the other currency."
            )
    refuse_all(problems)
    return Exchange(own or None, rates)
