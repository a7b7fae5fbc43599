"""The Claims table turned into claims, with every row accounted for."""

import datetime
import math
from collections import Counter
from dataclasses import dataclass

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import quoted
from pricing_addin.reading.listing.bulk_rows import check_bulk_rows
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import row_amounts
from pricing_addin.reading.values.marks import means_no_event
from pricing_addin.reading.vocabulary import CODE_WORDS, INDEMNITY_WORDS, header_words
from pricing_engine.inputs import Claim, LossRun, Settings
from pricing_engine.notes import Notes, amount, counted, effect_of


@dataclass(frozen=True)
class Listing:
    """The claims handed to the engine, and the amounts of the other rows by the reason they were left out."""

    claims: tuple[Claim, ...]
    left_out: dict[str, list[float]]
    rows: tuple[int, ...] = ()  # of the claims, in their table
    run: LossRun | None = None
    valued: datetime.date | None = None  # the valuation date, where the listing gives it


def read_claims(table: Table, settings: Settings, notes: Notes) -> Listing:
    _clear_event_placeholders(table, notes)
    claims: list[Claim] = []
    left_out = dict(table.left_out)
    references, clashes, mismatches, rows = [], [], [], []
    names = ("year", "date", "paid", "outstanding", "adjustment", "include", "claim", "event", "sum_insured")
    limits, alae = table.column("policy_limit"), table.column("alae")
    for row, values in enumerate(zip(row_amounts(table), *map(table.column, names), strict=True)):
        loss, year, date, paid, outstanding, adjustment, include, reference, event, sum_insured = values
        if paid is not None and outstanding is not None and not math.isclose(loss, paid + outstanding, rel_tol=1e-3):
            mismatches.append(effect_of(loss, paid + outstanding))
        if year is None and date is not None:
            year = settings.treaty_year(date)
        elif date is not None and year != settings.treaty_year(date):
            clashes.append(row)

        if include is False:
            left_out.setdefault("Include is No", []).append(loss or 0.0)
        elif loss <= 0:
            left_out.setdefault("Negative amount" if loss else "Nil amount", []).append(loss)
        else:
            claims.append(
                Claim(year, loss, adjustment or 1.0, event, sum_insured, date, limits[row] or None, alae[row])
            )
            rows.append(row)
            references += [reference] * (reference is not None)
    valued, dates = settings.valuation_date, table.column("date")
    refuse_all(
        [
            f"{table.place(row, 'date')}: the claim is dated {dates[row]}, after the valuation date {valued}. "
            "Correct one of them."
            for row in (rows if valued else ())
            if dates[row] is not None and dates[row] > valued
        ]
    )
    credits = left_out.get("Negative amount", [])
    if len(credits) > max(len(claims), 2) and -math.fsum(credits) > math.fsum(claim.loss for claim in claims):
        raise InputError(
            f"{table.name}: most amounts are negative, as payments out are in accounts, so the claims would be left "
            "out. Change their sign."
        )
    if not claims:
        raise InputError(f"{table.name}: there is no claim above 0 to price from. Paste the claims under the headers.")
    check_bulk_rows(table, rows, len({claim.year for claim in claims}), notes)

    for reason, amounts in left_out.items():
        some = counted(len(amounts), "row" if reason in table.left_out else "claim")
        told = f"Left out ({reason}): {some}, totalling {amount(math.fsum(amounts))}."
        if reason == "Nil amount":
            notes.info(told)
        elif reason not in table.left_out:  # unfinished claims have had their warning
            notes.warn(told, None if not any(amounts) else effect_of(0, math.fsum(amounts)))
    if "loss" not in table.columns and "outstanding" not in table.columns:
        notes.warn("The claims have Paid but no Outstanding, so reserves are missing.", "too low")
    _check_reserves(table, notes)
    if len(rows) / 2 <= len(references) < len(rows):
        first = next(row for row in rows if table.columns["claim"][row] is None)
        notes.warn(
            f"{counted(len(rows) - len(references), 'claim')} with no reference, unlike the others (first at "
            f"{table.place(first, 'claim')}). Each is priced: check that none is a total or part of another.",
            "too high",
        )
    is_indemnity = {name for name, header in table.headers.items() if header_words(header) & INDEMNITY_WORDS}
    if mismatches and ("loss" in is_indemnity or not is_indemnity):  # indemnity alone need not add up to the loss
        notes.warn(
            f"Loss differs from Paid plus Outstanding for {counted(len(mismatches), 'claim')}. Loss is used.",
            mismatches[0] if len(set(mismatches)) == 1 else "either way",
        )
    if clashes:
        notes.info(f"Year differs from the treaty year of Date for {counted(len(clashes), 'claim')}. Year is used.")
    if not _tell_claims_apart(references, header := table.headers.get("claim", "")):
        references = []
    if repeated := sorted(reference for reference, count in Counter(references).items() if count > 1):
        notes.warn(
            f"{counted(len(repeated), 'claim reference')} on more than one row ({', '.join(repeated[:5])}). Each row "
            f'is priced as a claim of its own. To join the rows of one loss, add --column "claim={header}, add up", or '
            "type that in Columns on Treaty. Set Include to No for a repeat."
        )
    if not references and (twins := _twins(table, rows)):
        notes.warn(
            f"{counted(twins, 'claim')} with the same date and amount as another. Each is priced: set Include to "
            "No for any repeat.",
            "too high",
        )
    return Listing(tuple(claims), left_out, tuple(rows))


def _tell_claims_apart(references: list[str], header: str) -> bool:
    """Row numbers never repeat, and a code for the cause nearly always does."""
    if header_words(header) & CODE_WORDS and 2 * len(set(references)) <= len(references):
        return False
    digits = len(str(len(references))) + 1
    return len(set(references)) < len(references) or not all(
        one.isdecimal() and len(one) <= digits for one in references
    )


def _twins(table: Table, rows: list[int]) -> int:
    dates, losses, paid = map(table.column, ("date", "loss", "paid"))
    dated = [(dates[row], losses[row], paid[row]) for row in rows if dates[row] is not None]
    return len(dated) - len(set(dated))


def _clear_event_placeholders(table: Table, notes: Notes) -> None:
    """Otherwise every claim marked "n/a" in a year would be one large event."""
    if marks := {event for event in set(table.column("event")) if event is not None and means_no_event(event)}:
        table.columns["event"] = [None if event in marks else event for event in table.columns["event"]]
        notes.info(f"Under Event, {' and '.join(map(quoted, sorted(marks)))} is taken to mean no event.")


def _check_reserves(table: Table, notes: Notes) -> None:
    """Accounts show a reserve as a credit, which must not be taken off what has been paid."""
    rows = zip(*map(table.column, ("loss", "outstanding", "include")), strict=True)
    held = {
        row: reserve for row, (loss, reserve, yes) in enumerate(rows) if loss is None and reserve and yes is not False
    }
    if negative := [row for row, reserve in held.items() if reserve < 0]:
        place = table.place(negative[0], "outstanding")
        if len(negative) >= 3 and 2 * len(negative) > len(held):
            raise InputError(f"{place}: most reserves are negative, as credits are. Write them as positive amounts.")
        notes.warn(
            f"{place}: Outstanding is negative for {counted(len(negative), 'claim')}, and is taken off Paid.", "too low"
        )
