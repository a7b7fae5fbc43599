"""The Market table turned into other cedants' losses."""

from pricing_addin.errors import refuse_all
from pricing_addin.reading.tables.table import Table
from pricing_engine.inputs import MarketLoss
from pricing_engine.notes import Notes, counted


def read_market(table: Table, notes: Notes) -> tuple[MarketLoss, ...]:
    refuse_all(table.blanks("cedant", "loss"))
    rows = [MarketLoss(*row) for row in zip(*map(table.column, ("cedant", "loss", "year")), strict=True)]
    if unusable := sum(row.loss <= 0 for row in rows):
        notes.info(f"{table.name}: {counted(unusable, 'nil or negative loss', 'nil or negative losses')} left out.")
    return tuple(row for row in rows if row.loss > 0)
