"""The bounds of a profile's bands, and what its column of sums insured holds."""

import math
from collections.abc import Mapping
from typing import Any

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import UnreadableError, quoted
from pricing_addin.reading.tables.reader import Context
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.bands import band_of, read_band
from pricing_addin.reading.values.numbers import decimal_marks, take_apart
from pricing_addin.reading.values.units import Unit, stated_units
from pricing_engine.notes import Notes

Units = Mapping[str, set[Unit]]
_SUMS = ("average_sum_insured", "total_sum_insured", "sum_insured", "policy_limit")


def _has(table: Table, name: str) -> bool:
    return any(value is not None for value in table.columns.get(name, ()))


def _power(units: set[Unit]) -> int | None:
    return max((unit.power for unit in units if unit.power), default=None)


def read_bounds(table: Table, units: Units, context: Context) -> None:
    """Fill in From and To, for every row that has either. An open band ends at infinity, or at its largest risk."""
    is_bare = not any(_power(units.get(name, set())) for name in ("from", "to"))
    if _has(table, "band"):
        is_bare = _split_bands(table, units, context)
    if not (_has(table, "from") or _has(table, "to")):
        return
    lows, highs, segments = (list(table.column(name)) for name in ("from", "to", "segment"))
    are_starts = not any(high is not None and high < math.inf for high in highs)
    for at, (low, high) in enumerate(zip(lows, highs, strict=True)):
        before = highs[at - 1] if at and segments[at - 1] == segments[at] else None
        after = lows[at + 1] if at + 1 < len(lows) and segments[at + 1] == segments[at] else None
        if low is None and high is not None:
            lows[at] = before if before is not None and before < high else 0.0
        elif low is not None and (not high or high == math.inf):
            highs[at] = after if are_starts and after is not None and after > low else math.inf
    table.columns |= {"from": lows, "to": highs}
    for name, other in (("from", "to"), ("to", "from")):
        table.positions.setdefault(name, table.positions.get(other, table.positions.get("band", 0)))
    if is_bare:
        _take_unit_of_sums(table, units, context)
    largest = table.column("largest")
    pairs = zip(table.columns["to"], largest, strict=True)
    table.columns["to"] = [min(high, most) if high and most else high for high, most in pairs]


def _split_bands(table: Table, units: Units, context: Context) -> bool:
    """Gives whether nothing states their unit."""
    texts, header = table.column("band"), table.headers["band"]
    of_titles = units.get("premium", set()) - stated_units(table.headers["premium"], is_header=True)
    bounds = [bound for text in set(texts) for bound in (band_of(text or "") or ()) if bound]
    power = _power(stated_units(header, is_header=True)) or _power(of_titles)
    is_scaled = any((written := take_apart(bound)) and written.scaled for bound in bounds)
    unit = 1.0 if power is None else 10.0 ** (power - context.money.power)
    stated = {"point": ".", "comma": ",", None: None}[context.hints.decimal_mark]
    decimal = stated or max(decimal_marks(bounds), default=None)
    lows, highs, problems = list(table.column("from")), list(table.column("to")), []
    for at, (text, premium) in enumerate(zip(texts, table.column("premium"), strict=True)):
        try:
            if text is not None and lows[at] is highs[at] is None:
                lows[at], highs[at] = read_band(text, decimal, unit)
        except UnreadableError as error:
            problems += [f"{table.place(at, 'band')}: {error}"] * bool(premium)
    refuse_all(problems)
    table.columns |= {"from": lows, "to": highs}
    table.positions |= dict.fromkeys(("from", "to"), table.positions["band"])
    if unit != 1:
        context.notes.info(f"{table.name}: the bounds under {quoted(header)} are multiplied by {unit:,.10g}.")
    return power is None and not is_scaled


def _share_inside(table: Table, sizes: list[Any], factor: float = 1.0) -> float:
    rows = [row for row in zip(table.column("from"), sizes, table.column("to"), strict=True) if row[1] and row[2]]
    return sum(0.99 * factor * low <= size <= 1.01 * factor * high for low, size, high in rows) / max(len(rows), 1)


def _means(table: Table, name: str) -> list[Any]:
    return [size and count and size / count for size, count in zip(*map(table.column, (name, "risks")), strict=True)]


def _take_unit_of_sums(table: Table, units: Units, context: Context) -> None:
    """Bands are often in the unit that only the header of the sums insured states."""
    for name in _SUMS:
        if _has(table, name) and (power := _power(units.get(name, set()))):
            factor, readings = 10.0 ** (power - context.money.power), (table.column(name), _means(table, name))
            if max(_share_inside(table, sizes) for sizes in readings) < 1 and any(
                _share_inside(table, sizes, factor) == 1 for sizes in readings
            ):
                for bound in ("from", "to"):
                    table.columns[bound] = [value and value * factor for value in table.columns[bound]]
                context.notes.info(f"{table.name}: the bands are in the unit of {quoted(table.headers[name])}.")
            return


def name_sums_insured(table: Table, notes: Notes) -> None:
    """Beside a number of risks, the bands show whether a plain "Sum insured" is their total or their mean."""
    has_counts, has_bands = _has(table, "risks"), _has(table, "to")

    def rename(old: str, new: str, meaning: str) -> None:
        table.columns[new], table.positions[new] = table.columns.pop(old), table.positions[old]
        notes.info(f"{table.name}: {quoted(table.headers[old])} is taken as {meaning}.")

    if _has(table, "average_sum_insured"):
        return
    if _has(table, "total_sum_insured"):
        name = "total_sum_insured"
    elif _has(table, "sum_insured"):
        name = "sum_insured"
    else:
        return
    as_means = _share_inside(table, table.column(name))
    if has_counts and name == "sum_insured":
        if not has_bands and set(table.column("risks")) != {1}:
            raise InputError(
                f"{table.place(0, name)}: {quoted(table.headers[name])} could be the total of the row's risks or the "
                "size of each, and there are no bands to tell by. Head it Total sum insured or Average sum insured."
            )
        if as_means > _share_inside(table, _means(table, name)):
            rename(name, "average_sum_insured", "the average of each band")
        else:
            rename(name, "total_sum_insured", "the total of each row's risks")
    elif not has_counts and (not has_bands or as_means > 0.9):
        are_policies = len(set(table.column("to"))) * 3 < len(table) and not _has(table, "segment")
        if not has_bands or _has(table, "policy") or are_policies or len(table) > 1000:
            table.columns |= {"from": [None] * len(table), "to": [None] * len(table)}
            if name == "total_sum_insured" and len(table) < 40:
                notes.warn(
                    f"{table.name}: there is no column of Risks, so each row is taken as one risk. If the rows are "
                    "bands, add their numbers of risks.",
                    "too high",
                )
            rename(name, "average_sum_insured", "that of one risk")
        else:
            rename(name, "average_sum_insured", "the average of each band")
