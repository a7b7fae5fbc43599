"""The Curves table turned into curves, by name."""

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import key, quoted
from pricing_addin.reading.tables.table import Table
from pricing_engine.errors import PricingError
from pricing_engine.exposure.curves import Curve, FactorTable, FirstLossTable, RowError, parse_curve


def read_curves(table: Table) -> dict[str, Curve]:
    """By `key` of their names. A name need only stand on a curve's first row."""
    names, rows_of = list(table.column("curve")), dict[str, list[int]]()
    for row, name in enumerate(names):
        names[row] = name or (names[row - 1] if row else None)
        if names[row] is None:
            raise InputError(f"{table.place(row, 'curve')}: the curve has no name. Type one under Curve.")
        rows_of.setdefault(key(names[row]), []).append(row)
    curves, problems = {}, []
    for name, rows in rows_of.items():
        try:
            curves[name] = _curve(table, names[rows[0]], rows)
        except InputError as error:
            problems.append(str(error))
    refuse_all(problems)
    return curves


def _curve(table: Table, name: str, rows: list[int]) -> Curve:
    def has(*columns: str) -> bool:
        return any(values[row] is not None for values in map(table.column, columns) for row in rows)

    kinds = [kind for kind in (FirstLossTable, FactorTable) if has(*kind.columns)]
    if len(kinds) + has("same_as") != 1 or (has("same_as") and len(rows) > 1):
        raise InputError(
            f"{table.place(rows[0], 'curve')}: the curve {quoted(name)} needs just one of these: Share of value and "
            "Share of loss; Limit and Factor; or one row with Same as. Clear the others."
        )
    if not kinds:
        try:
            return parse_curve(table.column("same_as")[rows[0]])
        except PricingError as error:
            raise InputError(f"{table.place(rows[0], 'same_as')}: {error}") from None
    across, up = map(table.column, kinds[0].columns)
    for column, values in zip(kinds[0].columns, (across, up), strict=True):
        for row in (row for row in rows if values[row] is None):
            raise InputError(
                f"{table.place(row, column)}: the row has no {column.replace('_', ' ')}. Type one, or clear the row."
            )
    rising = sorted(rows, key=across.__getitem__)
    try:
        return kinds[0](tuple((across[row], up[row]) for row in rising), quoted(name))
    except RowError as error:
        raise InputError(f"{table.place(rising[error.row], error.about)}: {error}") from None
