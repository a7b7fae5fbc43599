"""Which of our sheets a sheet is.

The first release's sheets are known by name. Users have sheets of their own called Development or Exposure, so a later
input sheet is known by its name and headers together, and a later result sheet by its mark alone.
"""

from collections.abc import Iterable

from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.profile.table import is_meant_as_profile
from pricing_addin.reading.schema import INPUT_SHEETS, OPTIONAL_SHEETS, PROFILE, RESULT_SHEETS, SheetSpec
from pricing_addin.reading.tables.layout import layouts
from pricing_addin.reading.vocabulary import SHEET_NAMES

MARK = "pricing-addin result sheet: a new run replaces it."
A_RESULT = "a result"


def is_result_sheet(grid: Grid) -> bool:
    return bool(grid.rows) and MARK in grid.rows[0]


def role_of(sheet_name: str) -> str | None:
    """Of a sheet that is known by name, in any case and any of the five languages."""
    plain = key(sheet_name)
    return next(
        (name for name in (*INPUT_SHEETS, *RESULT_SHEETS) if plain == key(name) or plain in SHEET_NAMES.get(name, ())),
        None,
    )


def optional_sheet_named(sheet_name: str) -> SheetSpec | None:
    return next((spec for spec in OPTIONAL_SHEETS if key(spec.name) == key(sheet_name)), None)


def role_of_sheet(grid: Grid) -> str | None:
    """None for a sheet of the user's own."""
    if role := role_of(grid.name):
        return role
    if is_result_sheet(grid):
        return A_RESULT
    spec = optional_sheet_named(grid.name)
    if spec is PROFILE:
        return spec.name if is_meant_as_profile(grid) else None
    return spec.name if spec and any(not one.lacks(spec) for one in layouts(grid, spec, {})) else None


def input_sheet_names(names: Iterable[str]) -> list[str]:
    """Every sheet that may hold an input. Of the results, only Quote can hold something typed."""
    return [name for name in names if role_of(name) in (None, "Quote", *INPUT_SHEETS)]
