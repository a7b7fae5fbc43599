"""A profile as it was sent, read into the columns of the sheet Profile."""

import dataclasses
import math
from collections import Counter

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key, tidy
from pricing_addin.reading.profile.headers import as_a_profile
from pricing_addin.reading.profile.sizes import name_sums_insured, read_bounds
from pricing_addin.reading.schema import PROFILE, PROFILE_AS_SENT
from pricing_addin.reading.tables.blocks import filled_rows
from pricing_addin.reading.tables.body import Body, read_body
from pricing_addin.reading.tables.contents import sort_of
from pricing_addin.reading.tables.layout import Chosen, Layout, layouts
from pricing_addin.reading.tables.reader import Context, close_table, only_table, open_table
from pricing_addin.reading.tables.scaling import scale
from pricing_addin.reading.tables.sums import Rows, find_totals
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.tables.total_rows import rows_of
from pricing_addin.reading.values.bands import band_of
from pricing_addin.reading.vocabulary import summary_label
from pricing_engine.notes import Notes, amount, counted, year_list

_WRITTEN_ONCE = ("segment", "year", "curve", "loss_ratio")


def _layouts(grid: Grid, chosen: Chosen) -> list[Layout]:
    return [as_a_profile(grid, one, chosen) for one in layouts(grid, PROFILE_AS_SENT, {})]


def has_profile(grid: Grid, chosen: Chosen) -> bool:
    return bool(filled_rows(grid)) and any(not one.lacks(PROFILE_AS_SENT) for one in _layouts(grid, chosen))


def is_meant_as_profile(grid: Grid) -> bool:
    """Even if it lacks a column, which reading it will then ask for."""
    signs = {"band", "risks", "average_sum_insured", "total_sum_insured"}
    return has_profile(grid, {}) or any(one.found.keys() & signs for one in _layouts(grid, {}))


def profile_table(grid: Grid, context: Context) -> Table:
    spec, notes = PROFILE_AS_SENT, context.notes
    if not filled_rows(grid):
        return Table(PROFILE, {}, grid)
    found = _layouts(grid, context.chosen)
    try:
        layout = only_table(grid, found, spec)
    except InputError as error:
        is_wide = any(len(one.found.get("premium", ())) > 1 for one in found)
        more = "\nIf they are segments, put them one under another, with a column Segment." * is_wide
        raise InputError(f"{error}{more}") from None
    body = _with_segments(grid, layout, read_body(grid, spec, layout))
    draft = open_table(grid, spec, layout, body, context)
    table, problems = draft.table, draft.problems()
    units = scale(table, grid, layout, body, context.money)
    rows = _rows(table, grid)
    close_table(draft, rows, find_totals(rows), problems, notes)
    _keep_latest_year(table, notes)
    read_bounds(table, units, context)
    _leave_out_empty_rows(table, notes)
    name_sums_insured(table, notes)
    kept = {name: values for name, values in table.columns.items() if PROFILE.field(name)}
    return dataclasses.replace(table, spec=PROFILE, columns=kept)


def _title(grid: Grid, row: int) -> str | None:
    """The text of a row that has nothing else, and is no band."""
    cells = [cell for cell in map(tidy, grid.rows[row]) if cell is not None]
    is_title = len(cells) == 1 and sort_of(cells[0]) == "text" and not band_of(str(cells[0]))
    return str(cells[0]) if is_title else None


def _with_segments(grid: Grid, layout: Layout, body: Body) -> Body:
    """A segment may be named in a line over its rows, or once beside them."""
    cells, place = dict(body.cells), {row: at for at, row in enumerate(body.rows)}
    for merged in grid.merged:
        name = next((n for n in _WRITTEN_ONCE if layout.positions.get(n) == merged.column), None)
        for row in range(merged.top, merged.bottom + 1) if name else ():
            if name and row in place:
                cells[name][place[row]] = grid.cell(merged.top, merged.column)
    bare = [row for row, premium in zip(body.rows, cells["premium"], strict=True) if premium is None]
    titles = {row: text for row in (*body.notes, *bare) if (text := _title(grid, row))}
    kept = [at for at, row in enumerate(body.rows) if row not in titles]
    rows, cells = [body.rows[at] for at in kept], {name: [some[at] for at in kept] for name, some in cells.items()}
    names = {row: text for row, text in titles.items() if rows and row < rows[-1] and not summary_label(text)}
    if names and min(names) > rows[0]:
        names |= dict([(row, text) for row in range(layout.row) if (text := _title(grid, row))][-1:])
    if len(names) > 1 and not any(cells.get("segment", ())):
        cells["segment"] = [names.get(max((one for one in names if one < row), default=-1)) for row in rows]
        layout.found.setdefault("segment", [min(layout.positions.values())])
    elif "segment" in cells and layout.positions.keys() & {"band", "from", "to"}:
        for at in range(1, len(rows)):
            above = cells["segment"][at - 1]
            if cells["segment"][at] is None and above is not None and not summary_label(str(above)):
                cells["segment"][at] = above
    return Body(rows, cells, body.repeated_headers, dict(sorted((body.notes | titles).items())))


def _rows(table: Table, grid: Grid) -> Rows:
    """A row of data has a band, if any has. Without bands, a last row that adds up every column is a total."""
    # Our own sheet has From and To even where no row fills them, and then they mark no row as a total.
    filled = {name: at for name, at in table.positions.items() if any(v is not None for v in table.column(name))}
    rows = rows_of(dataclasses.replace(table, positions=filled), grid)
    if any(table.columns.get("band", ())):
        keys = [text if text and band_of(text) else None for text in table.column("band")]
        return dataclasses.replace(rows, keys=keys)
    summed = [table.columns[n] for n in ("premium", "sum_insured", "total_sum_insured", "risks") if n in table.columns]
    if len(table) > 3 and len(summed) > 1:
        ends = [(values[-1] or math.nan, math.fsum(filter(None, values[:-1]))) for values in summed]
        if all(math.isclose(*pair, rel_tol=1e-4) for pair in ends):
            return dataclasses.replace(rows, labels={**rows.labels, len(table) - 1: "total"})
    return rows


def _keep_latest_year(table: Table, notes: Notes) -> None:
    """Profiles of several years are one portfolio seen several times. Policies that stand once are all in force."""
    years = table.column("year")
    if len(known := set(years) - {None}) < 2:
        return
    if None in years:
        if years[0] is None or "policy" in table.columns:
            raise InputError(f"{table.place(years.index(None), 'year')}: the row has no year, as others do. Type one.")
        for at in range(1, len(years)):
            years[at] = years[at] or years[at - 1]
    uses = Counter(key(policy) for policy, _ in set(zip(table.column("policy"), years, strict=True)) if policy)
    if uses and max(uses.values()) == 1:
        notes.info(f"{table.name}: no policy stands in two of its years, {year_list(known)}, so all are used.")
        return
    earlier = {at for at, year in enumerate(years) if year != max(known)}
    notes.warn(
        f"{table.name}: only the latest year, {max(known)}, is used, and not the {counted(len(earlier), 'row')} of "
        f"{year_list(known - {max(known)})}. If all are in force, delete the column of years.",
        None,
    )
    table.set_aside(earlier)


def _leave_out_empty_rows(table: Table, notes: Notes) -> None:
    premiums = table.column("premium")
    empty = {at for at, premium in enumerate(premiums) if not premium or premium < 0}
    sizes = [table.column(name) for name in ("risks", "total_sum_insured", "sum_insured")]
    sizes += [table.column(name) for name in ("average_sum_insured", "policy_limit") if "risks" not in table.columns]
    insured = sorted(at for at in empty if premiums[at] or any(column[at] for column in sizes))
    if blank := [at for at in insured if premiums[at] is None]:
        raise InputError(
            f"{table.place(blank[0], 'premium')}: the row has risks but no premium"
            f"{f', as have {len(blank) - 1:,} more' * (len(blank) > 1)}. Type it, or 0 to leave the row out."
        )
    if insured:
        notes.warn(
            f"{table.place(insured[0], 'premium')}: {counted(len(insured), 'row')} with risks and a nil or negative "
            f"premium left out, {amount(math.fsum(premiums[at] for at in insured))} in all. Those risks add nothing "
            "to the exposure rate.",
            "too low",
        )
    if len(empty) > len(insured):
        notes.info(f"{table.name}: {counted(len(empty) - len(insured), 'empty band')} left out.")
    table.left_out["No premium"] = [premiums[at] or 0.0 for at in sorted(empty)]
    if empty and len(empty) == len(table):
        raise InputError(f"{table.name}: no row has a premium above 0. Fill in Premium, or clear the sheet.")
    table.set_aside(empty)
