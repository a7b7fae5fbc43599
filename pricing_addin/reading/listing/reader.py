"""One sheet of claims, read as a table: the general reader's steps, with those that only claims need."""

import itertools
from collections.abc import Mapping
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.listing.columns import claims_layouts
from pricing_addin.reading.listing.currencies import MixedMoney
from pricing_addin.reading.listing.ledger import one_row_a_claim
from pricing_addin.reading.listing.loss_column import check_loss_column
from pricing_addin.reading.listing.shapes import under_their_years, with_a_year_column
from pricing_addin.reading.listing.side_by_side import one_row_each
from pricing_addin.reading.listing.totals import check_for_a_summary, totals_among_claims
from pricing_addin.reading.listing.unfinished import settle_unfinished
from pricing_addin.reading.listing.units import scale_claims
from pricing_addin.reading.listing.year_column import check_year_column
from pricing_addin.reading.schema import CLAIMS
from pricing_addin.reading.tables.across import years_across
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.body import Body, read_body
from pricing_addin.reading.tables.contents import sort_of
from pricing_addin.reading.tables.doubts import how_to_choose
from pricing_addin.reading.tables.layout import Chosen, Layout
from pricing_addin.reading.tables.reader import (
    Context,
    Problems,
    Unreadable,
    close_table,
    likeliest,
    only_table,
    open_table,
)
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import rows_of
from pricing_addin.reading.values.marks import means_nil
from pricing_addin.reading.vocabulary import summary_label
from pricing_engine.notes import Notes, counted


def locate_claims(grid: Grid, chosen: Chosen) -> tuple[Grid, list[Layout]]:
    """The sheet with a row for each claim and a column for its year, and its tables but for any summary."""
    if not chosen.keys() & set(CLAIMS.summed):
        grid = one_row_each(grid) or grid
    found = claims_layouts(grid, chosen)
    best = likeliest(found, CLAIMS)
    if best.lacks(CLAIMS) or best.guessed:
        across = None if chosen.keys() & set(CLAIMS.summed) else years_across(grid)
        is_undated = CLAIMS.needs[0] in best.lacks(CLAIMS)
        if other := under_their_years(across) if across else with_a_year_column(grid, best) if is_undated else None:
            grid, found = other, claims_layouts(other, chosen)
    detailed = [one for one in found if not is_by_year(grid, one)]
    return grid, detailed if any(not one.lacks(CLAIMS) and one.rows for one in detailed) else found


def is_by_year(grid: Grid, layout: Layout) -> bool:
    """Whether a table has one row a year, and nothing that tells a claim."""
    if layout.found.keys() & {"date", "claim"} or "year" not in layout.positions:
        return False
    years = [cell for row in layout.rows if sort_of(cell := grid.cell(row, layout.positions["year"])) == "year"]
    return len(set(years)) == len(years)


def read_listing(grid: Grid, context: Context, settings: Mapping[str, Any]) -> Table:
    if not filled_rows(grid):
        return Table(CLAIMS, {}, grid)
    grid, found = locate_claims(grid, context.chosen)
    layout, notes = only_table(grid, found, CLAIMS), context.notes
    spec = CLAIMS.with_addends(layout.found)
    draft = open_table(grid, spec, layout, _with_nil_as_0(read_body(grid, spec, layout)), context)
    table = draft.table
    check_year_column(table, layout, context.chosen, notes)
    _pass_over_spare_cells(table, draft.body, draft.unreadable, notes)
    _pass_over_unneeded(table, draft.unreadable, settings)
    problems = draft.problems()
    mixed = MixedMoney(context.money) if context.money.has_rates else None
    scale_claims(draft, mixed or context.money, settings.get("claims_unit"))
    table.add_addends()
    rows = rows_of(table, grid)
    totals = totals_among_claims(table, grid, rows)
    check_for_a_summary(table, rows, totals.rows, problems)
    _carry_years_down(table, totals.rows, problems, notes)
    settle_unfinished(draft, rows, totals.rows, problems, settings, notes)
    close_table(draft, rows, totals, problems, notes)
    if mixed:
        mixed.name_each_row(table)
    if "loss" in layout.guessed and len(table) > 2 and is_by_year(grid, layout):
        raise InputError(
            f"{table.name}: with one row a year and no column headed Loss, it looks like premiums or exposure. Give "
            "those with --years. "
            + how_to_choose(layout.choice("loss", table.positions["loss"]), say="If each row is a claim, say so")
        )
    check_loss_column(table, layout, context.chosen, notes)
    one_row_a_claim(table, grid, layout, context.chosen, notes)
    return table


def _with_nil_as_0(body: Body) -> Body:
    for name in (name for name in body.cells if name.partition("+")[0] in CLAIMS.summed):
        body.cells[name] = [0.0 if means_nil(cell, name == "outstanding") else cell for cell in body.cells[name]]
    return body


def _pass_over_spare_cells(table: Table, body: Body, unreadable: Unreadable, notes: Notes) -> None:
    """A cell that the price does not need must not cost a claim. Only a surplus needs the sum insured, and asks."""
    for name, instead in (("date", "year"), ("paid", "loss"), ("outstanding", "loss"), ("sum_insured", None)):
        given = table.column(instead) if instead else None
        spare = [
            at
            for at in unreadable.get(name, ())
            if (given is None or given[at] is not None) and not summary_label(str(body.cells[name][at]))
        ]
        table.unread |= {table.place(at, name): unreadable[name].pop(at) for at in spare}
        if spare:
            why = f"{quoted(table.headers[instead])} is used." if instead else "Only a surplus treaty needs them."
            told = (
                f"{table.place(spare[0], name)}: {counted(len(spare), 'cell')} under {quoted(table.headers[name])} "
                f"cannot be read, such as this one. {why}"
            )
            if name == "outstanding":
                notes.warn(f"{told} Check that it includes the reserve.", "too low")
            else:
                notes.info(told)


def _pass_over_unneeded(table: Table, unreadable: Unreadable, settings: Mapping[str, Any]) -> None:
    """A valuation is asked for again once a claim is seen to have several. ALAE matters only if it is covered."""
    for name in ("valuation", "status", *["alae"] * (settings.get("alae") in (None, "ignored"))):
        table.unread |= {table.place(at, name): why for at, why in unreadable.pop(name, {}).items()}


def _carry_years_down(table: Table, totals: set[int], problems: Problems, notes: Notes) -> None:
    """As a pivot table shows claims: each with its reference, and each year on the first of its rows alone."""
    if "date" in table.columns or "claim" not in table.columns or problems.keys() - totals:
        return
    years, references, rows = table.column("year"), table.column("claim"), sorted(set(range(len(table))) - totals)
    written = [years[at] for at in rows if years[at] is not None]
    is_each_once = 2 <= len(written) == len(set(written)) <= len(rows) / 2
    if is_each_once and years[rows[0]] is not None:
        for above, at in itertools.pairwise(rows):
            if years[at] is None and references[at] is not None:
                years[at] = years[above]
        notes.warn(f"{table.name}: each year is written once, and is taken to hold for the claims below it.")
