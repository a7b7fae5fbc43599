"""A listing's claims at their latest valuation, with what they were at each earlier one."""

import dataclasses
import datetime
import math

import numpy as np

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import key, quoted
from pricing_addin.reading.listing.claims import Listing, read_claims
from pricing_addin.reading.listing.valued_rows import EARLIER, ValuedRows, group_rows, is_repeated, settle_dates
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.valuations import is_open
from pricing_engine.arrays import Flags, Floats, Ints
from pricing_engine.inputs import Claim, LossRun, Settings
from pricing_engine.notes import Notes, amount, counted

_NEWER = ("valuation", "status", "policy_limit", "alae")
_IN_USE = 0.05  # of a valuation's rows: with more filled in, a blank Paid or Outstanding is 0


def read_loss_run(table: Table, settings: Settings, notes: Notes, has_pattern: bool, too_old: str) -> Listing:
    """`too_old` is the cure, if the workbook's format is one that knows only the latest valuation."""
    dates = table.column("date")
    years = [
        year or (date and settings.treaty_year(date)) for year, date in zip(table.column("year"), dates, strict=True)
    ]
    if not is_repeated(table, years, notes):
        for name in _NEWER if too_old else ():
            table.columns.pop(name, None)
        return _single(table, settings, notes, has_pattern)
    settle_dates(table, years, settings, notes)
    valued = group_rows(table, years, settings, notes)
    losses, latest = _losses(table), sorted(rows[-1] for rows in valued.claims)
    spare = {reason: losses[rows].tolist() for reason, rows in valued.spare.items() if rows}
    before, after = (
        np.array([at for rows in valued.claims for at in rows[part]], np.int64) for part in (slice(-1), slice(1, None))
    )
    _refuse_movements(table, losses[before], losses[after], after)
    earlier = losses[before].tolist()
    if excluded := spare.get("Include is No"):
        notes.warn(
            f"Left out (Include is No): {counted(len(excluded), 'row')}, totalling {amount(math.fsum(excluded))}.",
            "too low",
        )
    others = set(range(len(table))).difference(latest)
    if too_old:
        notes.warn(f"{table.name}: only each claim's latest valuation is used, because {too_old}", "too low")
        table.set_aside(others)
        table.columns = {name: values for name, values in table.columns.items() if name not in _NEWER}
        listing = read_claims(table, settings, notes)
        return dataclasses.replace(listing, left_out=listing.left_out | spare | {EARLIER: earlier})
    now = _copy(table)
    now.left_out |= spare
    now.set_aside(others)
    listing = read_claims(now, dataclasses.replace(settings, valuation_date=valued.dates[-1]), notes)
    if settings.valuation_date is None:
        notes.info(
            f"No valuation date is set. It is taken as the latest of the claims' valuations, {valued.dates[-1]}."
        )
    rows = [latest[row] for row in listing.rows]
    run = _run(table, valued, rows, years, losses, settings, notes)
    return Listing(listing.claims, listing.left_out | {EARLIER: earlier}, tuple(rows), run, valued.dates[-1])


def _refuse_movements(table: Table, before: Floats, after: Floats, rows: Ints) -> None:
    falls = after < before / 2
    if falls.sum() > max(1, falls.size / 4) and before[falls].sum() > before.sum() / 4:
        raise InputError(
            f"{table.place(int(rows[falls][0]), *table.spec.summed)}: a claim's amount often falls by over half from "
            "one valuation to the next, so the rows may be movements. Give each claim's whole amount at each valuation."
        )


def _copy(table: Table) -> Table:
    parts = [_copy(part) for part in table.parts]
    return dataclasses.replace(table, aside=[*table.aside], left_out=dict(table.left_out), parts=parts)


def _numbers(table: Table, name: str) -> Floats:
    return np.array(table.column(name), dtype=np.float64)


def _losses(table: Table) -> Floats:
    return np.nan_to_num(np.array(row_amounts(table), dtype=np.float64))


def _single(table: Table, settings: Settings, notes: Notes, has_pattern: bool) -> Listing:
    """One date under Valuation is the Valuation date. Under another header it is only if a pattern needs it."""
    given, valued = set(table.column("valuation")) - {None}, None
    is_ours = key(table.headers.get("valuation", "")) == "valuation" and not any(
        "not a valuation" in why for why in table.unread.values()
    )
    if len(given) == 1 and isinstance(date := given.pop(), datetime.date) and (is_ours or has_pattern):
        valued = settings.valuation_date or date
        if settings.valuation_date is None:
            notes.info(f"No valuation date is set. It is taken from {table.name}: {date}.")
        elif valued != date:
            notes.warn(f"{table.name} is valued at {date}, but the Valuation date, {valued}, is used. Correct one.")
        settings = dataclasses.replace(settings, valuation_date=valued)
    else:
        table.columns.pop("valuation", None)
    listing, losses = read_claims(table, settings, notes), _losses(table)
    rows = np.array(listing.rows)
    opened, known = _status(table, losses, np.zeros(len(table), dtype=np.int64), rows, has_pattern, notes)
    if has_pattern and known[rows].any():  # with none known, the engine warns
        _say_which_are_open(table, rows, opened, known, notes)
    run = LossRun((), losses[rows, None], opened[rows, None], bool(known[rows].any()))
    return dataclasses.replace(listing, run=run, valued=valued)


def _say_which_are_open(table: Table, rows: Ints, opened: Flags, known: Flags, notes: Notes) -> None:
    """Only open claims are developed, so a typed factor is as good as the status that it meets."""
    growing, unknown = rows[opened[rows]], rows[~known[rows]]
    by = "their Status, or else their reserve" if table.has("status") else "their reserve, as there is no Status"
    told = (
        f"{table.name}: {growing.size:,} of {counted(rows.size, 'claim')} taken as open, by {by}. A Tail factor or an "
        "Open factor applies to open claims alone."
    )
    if unknown.size:
        notes.warn(
            f"{told} They include {unknown.size:,} with neither, first at {table.place(int(unknown[0]), 'status')}: "
            "type the Status of each.",
            "too high",
        )
    elif not growing.size and not table.has("status"):
        notes.warn(f"{told} So it changes nothing: add the column Status, or Outstanding.", "too low")
    else:
        notes.info(told)


def _in_use(values: Floats, valuation: Ints) -> Flags:
    return np.asarray(np.bincount(valuation, ~np.isnan(values)) > _IN_USE * np.bincount(valuation))[valuation]


def _status(
    table: Table, losses: Floats, valuation: Ints, rows: Ints, matters: bool, notes: Notes
) -> tuple[Flags, Flags]:
    """Whether each row is open, and whether that is known. With no Status, a claim is open while it has a reserve."""
    paid, reserves, texts = _numbers(table, "paid"), _numbers(table, "outstanding"), table.column("status")
    has_paid, has_reserves = _in_use(paid, valuation), _in_use(reserves, valuation)
    unpaid = np.where(has_paid & ~(has_reserves & np.isnan(paid)), losses - np.nan_to_num(paid), 0.0)
    reserved = np.where(np.isnan(reserves), unpaid, reserves) > 1e-9 * np.abs(losses)
    meanings = {text: None if text is None else is_open(text) for text in set(texts)}
    said = np.array([meanings[text] for text in texts], dtype=np.float64)
    has_reserve = has_paid | has_reserves | ~np.isnan(reserves)
    unclear = [at for at in rows[np.isnan(said[rows])].tolist() if texts[at] is not None] if matters else []
    refuse_all(
        [
            f"{table.place(at, 'status')}: {quoted(texts[at])} is neither open nor closed. Type one of them."
            for at in unclear
            if not has_reserve[at]
        ]
    )
    if unclear:
        notes.info(
            f"{table.place(unclear[0], 'status')}: {counted(len(unclear), 'status', 'statuses')} such as "
            f"{quoted(texts[unclear[0]])} cannot be told as open or closed, so the reserve decides."
        )
    return np.where(np.isnan(said), reserved | ~has_reserve, said == 1), ~np.isnan(said) | has_reserve


def _run(
    table: Table,
    valued: ValuedRows,
    priced: list[int],
    years: list[int],
    losses: Floats,
    settings: Settings,
    notes: Notes,
) -> LossRun:
    """The priced claims come first, then those that have fallen to nil. A missing row is carried forward."""
    by_latest = {rows[-1]: rows for rows in valued.claims}
    nil = sorted(by_latest.keys() - set(priced))
    claims = [by_latest[at] for at in (*priced, *nil)]
    column = {date: n for n, date in enumerate(valued.dates)}
    valuation = np.array([column.get(date, len(column)) for date in table.column("valuation")])
    rows = np.fromiter((at for own in claims for at in own), np.int64)
    given = np.full((len(claims), len(column)), -1)
    given[np.repeat(np.arange(len(claims)), [len(own) for own in claims]), valuation[rows]] = rows
    source = np.take_along_axis(given, np.maximum.accumulate((given >= 0) * np.arange(len(column)), axis=1), axis=1)
    if (gone := np.flatnonzero(given[: len(priced), -1] < 0)).size:
        notes.warn(
            f"{table.place(priced[gone[0]], 'claim')}: {counted(gone.size, 'claim')} missing from the latest "
            f"valuation, such as this one. Each keeps its last amount, {amount(math.fsum(losses[source[gone, -1]]))} "
            "in all. If one came to less or has a new reference, add its latest row.",
        )
    elif np.any((given < 0) & (source >= 0) & (losses[source] > 0)):
        notes.warn(
            f"{table.name}: a claim that is missing from one valuation keeps its amount at the one before.", None
        )

    def by_valuation(values: Floats | Flags) -> Floats:
        return np.where(source >= 0, np.maximum(values[source], 0), 0.0)

    opened, known = _status(table, losses, valuation, rows, settings.development != "none", notes)
    # Factors from all claims must be applied to all claims, so a status at the latest valuation alone is of no use.
    knows_status = bool(known[rows[valuation[rows] < len(column) - 1]].mean() > 0.5) if len(column) > 1 else True
    paid, reserves, alae = (_numbers(table, name) for name in ("paid", "outstanding", "alae"))
    has_paid = (_in_use(paid, valuation) | _in_use(reserves, valuation))[rows].mean() > 0.9
    paid = np.where(
        np.isnan(paid) & _in_use(reserves, valuation), losses - np.nan_to_num(reserves), np.nan_to_num(paid)
    )
    events, factors, insured, limits = map(table.column, ("event", "adjustment", "sum_insured", "policy_limit"))
    return LossRun(
        tuple(valued.dates),
        by_valuation(losses),
        by_valuation(opened | (not knows_status)) > 0,
        knows_status,
        by_valuation(paid) if has_paid else None,
        None if np.isnan(alae).all() else by_valuation(alae),
        tuple(
            Claim(years[at], 0.0, factors[at] or 1.0, events[at], insured[at], policy_limit=limits[at]) for at in nil
        ),
    )
