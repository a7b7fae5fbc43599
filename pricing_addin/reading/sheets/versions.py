"""A workbook of an older format is read as the release that wrote it would read it.

That release passed over any column or sheet whose name it did not know, and users keep their own notes under such
names. Reading them now would move a saved price.
"""

import dataclasses
from collections.abc import Collection

from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.schema import SheetSpec
from pricing_addin.reading.sheets.settings import TypedSettings
from pricing_engine.notes import Notes

_HEADER_ROWS = 50


def as_its_version_reads(
    grid: Grid, spec: SheetSpec, typed: TypedSettings, chosen: Collection[str], notes: Notes
) -> Grid | None:
    """The sheet without the columns that are newer than its workbook, or None if the sheet itself is.

    `chosen` are the columns that the user has named, which are always read.
    """

    def unused(what: str, since: int) -> None:
        notes.warn(
            f"{what} is not used, because this workbook has format version {typed.version}. To use it, type {since} "
            f"for Format version in {typed.places['format_version']}."
        )

    if spec.since > typed.version:
        unused(f"The sheet {quoted(grid.name)}", spec.since)
        return None
    newer = {key(one.name): one.since for one in spec.fields if one.since > typed.version and one.id not in chosen}
    for row, cells in enumerate(grid.rows[:_HEADER_ROWS] if newer else ()):
        if found := {at: cell for at, cell in enumerate(cells) if isinstance(cell, str) and key(cell) in newer}:
            for column, header in found.items():
                if any(grid.cell(below, column) is not None for below in range(row + 1, len(grid.rows))):
                    unused(f"{grid.place(row, column)}: the column {quoted(header)}", newer[key(header)])
            rest = [[None if at in found else cell for at, cell in enumerate(cells)] for cells in grid.rows[row:]]
            return dataclasses.replace(grid, rows=[*grid.rows[:row], *rest])
    return grid
