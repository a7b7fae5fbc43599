"""The sheets Profile and Curves, or the files that stand for them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, quoted
from pricing_addin.reading.profile.curves import read_curves
from pricing_addin.reading.profile.inputs import locate_row, read_profile
from pricing_addin.reading.profile.table import has_profile, profile_table
from pricing_addin.reading.schema import CURVES, PROFILE
from pricing_addin.reading.sheets.roles import optional_sheet_named
from pricing_addin.reading.sheets.sources import Reader
from pricing_addin.reading.tables.table import Table
from pricing_engine.exposure.curves import RowError
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of


@dataclass(frozen=True)
class ProfileInputs:
    """`tables` has those of the two that are filled in."""

    profile: Profile | None = None
    tables: dict[str, Table] = field(default_factory=dict)

    def cession(self, retention: float, capacity: float) -> float | None:
        """The share of the premium that a surplus takes."""
        try:
            return risks_of(self.profile).surplus(retention, capacity)[0] if self.profile else None
        except RowError as error:
            raise locate_row(self.tables[PROFILE.name], error) from None


def _only_profile(grids: Sequence[Grid], reader: Reader) -> Grid:
    named = [grid for grid in grids if optional_sheet_named(grid.name) is PROFILE]
    found = named or [grid for grid in grids if len(grids) == 1 or has_profile(grid, reader.context.chosen)]
    if len(found) > 1:
        raise InputError(
            f"--profile: the sheets {' and '.join(quoted(grid.name) for grid in found[:8])} could each hold the "
            "profile. Name the one to use Profile, or put them on one sheet with a column Segment."
        )
    grid = found[0] if found else max(grids, key=lambda one: len(one.rows))  # its refusal will say what it lacks
    if len(grids) > 1:
        reader.notes.info(f"The profile is read from the sheet {quoted(grid.name)}.")
    return grid


def read_profile_sheets(reader: Reader) -> ProfileInputs:
    sent, values = reader.sources.files.get(PROFILE.name, ()), reader.typed.values
    grid = _only_profile(sent, reader) if sent else reader.optional_sheet(PROFILE)
    table = Table(PROFILE, {}) if grid is None else profile_table(grid, reader.context)
    curves = reader.optional_table(CURVES)
    if not len(curves) and (beside := [one for one in sent if optional_sheet_named(one.name) is CURVES]):
        curves = reader.table(CURVES, beside[0]) or curves
    tables = {one.spec.name: one for one in (table, curves) if len(one)}
    if not len(table):
        if sent:
            raise InputError(f"{table.name}: the file has no rows for Profile. Fill it in, or leave it out.")
        return ProfileInputs(None, tables)
    curve = (values["profile_curve"], reader.typed.places["profile_curve"]) if "profile_curve" in values else None
    profile = read_profile(table, read_curves(curves), values.get("profile_loss_ratio"), curve, reader.notes)
    return ProfileInputs(profile, tables)
