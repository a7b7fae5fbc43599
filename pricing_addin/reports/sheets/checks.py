"""The Checks sheet: where every claim went, and every note of the run."""

import math

import numpy as np

from pricing_addin.reading.cells import column_letters
from pricing_addin.reading.listing.valued_rows import EARLIER
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Column, Page, figure


def checks_page(priced: Priced) -> Page:
    page = priced.page("Checks")
    if priced.result.basis.exposure is None or len(priced.inputs.tables[CLAIMS.name]):
        _reconcile(page, priced)
    _currencies(page, priced)
    _columns(page, priced)
    for heading, level in (("Warnings", "warning"), ("Defaults and choices", "info")):
        page.heading(heading)
        notes = [note for note in priced.notes if note.level == level]
        page.notes(notes)
        if not notes:
            page.line("None.", "body")
    return page


def _groups(priced: Priced) -> dict[str, list[float]]:
    """The listed amounts, by what became of them."""
    listing, basis = priced.inputs.listing, priced.result.basis
    if priced.inputs.period_losses is not None:
        return {use: amounts.tolist() for use, amounts in priced.inputs.period_losses.groups.items()}
    history, groups = basis.history, {}
    if history is not None:
        below = 0 if basis.risks is None else history.losses.size - basis.risks.model.losses.size
        groups = {
            "Used: modelled" if basis.risks else "Used": history.nominal[below:].tolist(),
            "Used for burning cost only: below the modelling threshold": history.nominal[:below].tolist(),
            "Left out: outside the horizon": np.delete(
                [claim.loss for claim in listing.claims], history.claim_of
            ).tolist(),
        }
        if priced.result.inuring:  # the history is net, and the file is not
            gross = [listing.claims[position].loss for position in history.claim_of.tolist()]
            groups |= dict(zip(groups, (gross[below:], gross[:below]), strict=False))
    return groups | {f"{_fate(priced, reason)}: {reason}": amounts for reason, amounts in listing.left_out.items()}


def _fate(priced: Priced, reason: str) -> str:
    development = priced.result.basis.development
    return "Used for the pattern" if reason == EARLIER and development and development.histories else "Left out"


def _reconcile(page: Page, priced: Priced) -> None:
    groups, table = _groups(priced), priced.inputs.tables[CLAIMS.name]
    sums = [math.fsum(amounts) for amounts in groups.values()]
    counts, read = [len(amounts) for amounts in groups.values()], math.fsum(sums)
    look = formats.money(sums)
    page.heading(f"Where each row of {table.name} went")
    page.table(
        [
            Column("Rows", list(groups), total="Read", span=5),
            Column("Count", counts, formats.WHOLE, sum(counts), span=2),
            Column(priced.in_money("Amount as listed"), sums, look, read, span=2),
        ]
    )
    if converted := priced.inputs.converted:
        added = math.fsum(one.amount * (one.rate - 1) for one in converted)
        page.put(Box("Of that, from converting currencies", span=7), figure(added, look, span=2))
        read -= added
    if table.stated_total is not None:
        stated, place = table.stated_total
        page.put(Box(f"The file's own total, in {place}", span=7), figure(stated, look, span=2))
        page.put(Box("Difference", "strong", span=7), Box(read - stated, "strong", look, "right", 2))
    for what, amounts in table.skipped.items():
        if amounts:
            page.put(
                Box(f"Not claims: {what.lower()}", span=5),
                figure(len(amounts), formats.WHOLE, span=2),
                Box(None, span=2),
            )


def _currencies(page: Page, priced: Priced) -> None:
    if not (converted := priced.inputs.converted):
        return
    page.heading("Claims in other currencies", "They are converted at one rate for all years, and then indexed.")
    page.table(
        [
            Column("Currency", [one.currency for one in converted], text=True),
            Column("Rows", [one.rows for one in converted], formats.WHOLE, span=2),
            Column("In that currency", [one.amount for one in converted], formats.money, span=2),
            Column("Rate", [one.rate for one in converted], "0.0000####", span=2),
            Column(priced.in_money("Converted"), [one.amount * one.rate for one in converted], formats.money, span=2),
        ]
    )


def _columns(page: Page, priced: Priced) -> None:
    tables = [table for table in priced.inputs.tables.values() if table.grid is not None and len(table)]
    if not tables:
        return
    page.heading("What was read")
    read = [
        ", ".join(
            f"{name.replace('_', ' ')} from {column_letters(at)}"
            for name, at in table.positions.items()
            if any(v is not None for v in table.column(name))
        )
        for table in tables
    ]
    page.table(
        [
            Column("Table", [table.spec.name for table in tables]),
            Column("From", [table.name for table in tables], span=2, text=True),
            Column("Rows", [len(table) for table in tables], formats.WHOLE),
            Column(
                "Columns",
                ["years across" if t.grid and t.grid.origins else text for t, text in zip(tables, read, strict=True)],
                span=5,
                text=True,
            ),
        ]
    )
