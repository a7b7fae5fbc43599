"""Where the inputs come from: a workbook's sheets, and what the command line gives in their place."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.listing.file import ClaimsFile
from pricing_addin.reading.listing.other_sheets import sheets_of_claims
from pricing_addin.reading.schema import (
    CLAIMS,
    COLUMNS,
    CURRENCIES,
    LAYERS,
    POLICIES,
    PROFILE,
    PROFILE_AS_SENT,
    PROPORTIONAL,
    SETTINGS,
    TREATY,
    YEARS,
    SheetSpec,
)
from pricing_addin.reading.sheets.choices import chosen_columns, with_columns_sheet
from pricing_addin.reading.sheets.next_steps import Flag, with_next_steps
from pricing_addin.reading.sheets.roles import input_sheet_names, optional_sheet_named, role_of, role_of_sheet
from pricing_addin.reading.sheets.settings import Entry, TypedSettings, flag_entries, read_settings, sheet_entries
from pricing_addin.reading.sheets.versions import as_its_version_reads
from pricing_addin.reading.tables.columns import Hints
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.reader import Context, has_table, read_table, refuse_if_unused
from pricing_addin.reading.tables.table import Table
from pricing_engine.notes import Notes

__all__ = ["Reader", "Sources", "input_sheet_names", "role_of"]
_Settings = TypeVar("_Settings")


@dataclass(frozen=True)
class Sources:
    """`files` is by the name of the sheet that each replaces."""

    workbook: Sequence[Grid] = ()
    files: Mapping[str, Sequence[Grid]] = field(default_factory=dict)
    layers: Sequence[str] = ()
    settings: Sequence[Entry] = ()
    columns: Sequence[str] = ()


class Reader:
    """Reads the tables of one job. The first of `specs` is its main table, which may be on a sheet of any name."""

    def __init__(self, sources: Sources, specs: Sequence[SheetSpec]) -> None:
        self.sources, self.specs, self.notes = sources, specs, Notes()
        self.found: dict[str, list[Grid]] = {}
        sheet = next((grid for grid in sources.workbook if role_of(grid.name) == TREATY), None)
        self.typed: TypedSettings = read_settings([*(sheet_entries(sheet) if sheet else ()), *sources.settings])
        values = self.typed.values
        money = Money(values.get("currency"), self.setting_place("currency") or TREATY, self.notes)
        by_spec = {
            spec: [
                g for g in self._grids(spec.name) if spec.name in sources.files or role_of_sheet(g) in (None, spec.name)
            ]
            for spec in specs
        }
        if profiles := sources.files.get(PROFILE.name) or [
            g for g in sources.workbook if optional_sheet_named(g.name) is PROFILE
        ]:
            by_spec[PROFILE_AS_SENT] = list(profiles)
        chosen = chosen_columns(by_spec, values.get("columns", ""), self.setting_place("columns"), sources.columns)
        self.context = Context(self.notes, chosen, self.settings(Hints), money)

    def _grids(self, name: str) -> Sequence[Grid]:
        return self.sources.files.get(name, self.sources.workbook)

    def sheet(self, name: str) -> Grid | None:
        """The first, if the claims are on several."""
        if name not in self.found:
            self.found[name] = self._find_sheets(name)
        return next(iter(self.found[name]), None)

    def _find_sheets(self, name: str) -> list[Grid]:
        grids, is_given = self._grids(name), name in self.sources.files
        if name == CLAIMS.name and (typed := self.typed.values.get("claims_sheet")):
            by_name = {key(grid.name): grid for grid in grids}
            names = [typed] if key(typed) in by_name else [one for one in typed.split(";") if one.strip()]
            missing = [one.strip() for one in names if key(one) not in by_name]
            if (
                missing == [one.strip() for one in names]
                and not is_given
                and "claims" in by_name
                and self._columns_sheet()
            ):
                self.notes.info("Claims sheet names sheets of the imported file, so Claims is read.")
                return [by_name["claims"]]
            if missing:
                raise InputError(
                    f"{self.setting_place('claims_sheet')}: there is no sheet {quoted(missing[0])}. Check its "
                    "spelling; in Excel or Calc, also rename any sheet called Claims."
                )
            return list(dict.fromkeys(by_name[key(one)] for one in names))
        named = sorted(
            (grid for grid in grids if not grid.separator and role_of(grid.name) == name),
            key=lambda grid: key(grid.name) != key(name),
        )
        spec = next((spec for spec in self.specs if spec.name == name), None)
        is_sought = spec is not None and (is_given or spec is self.specs[0] or spec is LAYERS)
        if spec is None or not is_sought or len(named) == 1 or (named and key(named[0].name) == key(name)):
            return named[:1]
        others = named or [grid for grid in grids if grid.separator or role_of_sheet(grid) is None]
        if len(grids) == 1 and (is_given or (others and spec is self.specs[0])):
            return list(grids)
        is_foreign = all(role_of(grid.name) not in (TREATY, PROPORTIONAL, YEARS.name) for grid in grids)
        if spec is CLAIMS:
            found = sheets_of_claims(others, self.context.chosen, is_given or is_foreign)
        elif len(found := [grid for grid in others if has_table(grid, spec, self.context.chosen)]) > 1:
            raise InputError(
                f"{name}: the sheets {' and '.join(quoted(grid.name) for grid in found[:8])} could each hold this "
                f"table. Put it all on one sheet named {name}."
            )
        is_all_there_is = is_given or (is_foreign and bool(others) and self.specs == [POLICIES])
        if is_all_there_is and not found:  # its refusal will say what it lacks
            found = [max(others or grids, key=lambda grid: len(grid.rows))]
        if len(found) == 1:
            self.notes.info(f"{name} is read from the sheet {quoted(found[0].name)}.")
        return found

    def table(self, spec: SheetSpec, grid: Grid | None = None) -> Table | None:
        """From its own sheet, unless a `grid` is given."""
        try:
            return self._table(spec, grid)
        except InputError as error:
            if spec is not self.specs[0] or grid:
                raise
            raise InputError(with_next_steps(str(error), self._main_table_with)) from None

    def _main_table_with(self, flags: Sequence[Flag]) -> Table | None:
        columns, settings = ([text for kind, text in flags if kind == wanted] for wanted in ("column", "set"))
        named = {key(text.partition("=")[0]) for text in columns}
        columns += [text for text in self.sources.columns if key(text.partition("=")[0]) not in named]
        sources = dataclasses.replace(
            self.sources, columns=columns, settings=[*self.sources.settings, *flag_entries(settings)]
        )
        return Reader(sources, self.specs)._table(self.specs[0], None)

    def _table(self, spec: SheetSpec, grid: Grid | None) -> Table | None:
        sheets = [grid] if grid else self.found[spec.name] if self.sheet(spec.name) else []
        chosen, is_given = self.context.chosen, spec.name in self.sources.files
        if not is_given:
            sheets = [
                kept for one in sheets if (kept := as_its_version_reads(one, spec, self.typed, chosen, self.notes))
            ]
        if not sheets:
            return None
        if spec is not CLAIMS:
            table = read_table(sheets[0], spec, self.context)
            if is_given and not grid:
                refuse_if_unused(table)
            return table
        self.context.money.has_rates = len(self.currencies) > 0
        context = dataclasses.replace(
            self.context, chosen=with_columns_sheet(chosen, self._columns_sheet(), sheets[0], self.notes)
        )
        try:
            return self.claims_file(sheets).read(context, self.typed.values)
        except InputError as error:
            if (
                "sheet Currencies" in str(error)
                and self.found[CURRENCIES.name]
                and self.typed.version < CURRENCIES.since
            ):
                place = self.typed.places["format_version"]
                raise InputError(f"{error}\nYours is used once Format version, in {place}, is 2.") from None
            if is_given or "--column" not in str(error) or not self._columns_sheet():
                raise
            raise InputError(f"{error}\nOr choose under Use as, on the sheet Columns.") from None

    @cached_property
    def currencies(self) -> Table:
        return self.optional_table(CURRENCIES)

    def _find_optional(self, spec: SheetSpec) -> None:
        grids, is_given = self._grids(spec.name), spec.name in self.sources.files
        named = [grid for grid in grids if optional_sheet_named(grid.name) is spec]
        if is_given:
            named = named or [next((grid for grid in grids if has_table(grid, spec, {})), grids[0])]
        elif named and role_of_sheet(named[0]) is None:
            names = ["/".join(field.name for field in spec.fields if field.id in group) for group in spec.needs]
            if self.typed.version >= spec.since and named[0] not in self.found.get(CLAIMS.name, ()):
                self.notes.warn(
                    f"The sheet {quoted(named[0].name)} is taken as your own, and is not used. To have it read, head "
                    f"its columns {' and '.join(names)}."
                )
            named = []
        self.found[spec.name] = named[:1]

    def optional_sheet(self, spec: SheetSpec) -> Grid | None:
        """For a sheet that is added on request, and has a reader of its own."""
        self._find_optional(spec)
        grid = self.sheet(spec.name)
        return grid and as_its_version_reads(grid, spec, self.typed, (), self.notes)

    def optional_table(self, spec: SheetSpec) -> Table:
        """Of a sheet that is added on request. It is empty if there is none."""
        self._find_optional(spec)
        table = self.table(spec)
        return Table(spec, {}) if table is None else table

    def claims_file(self, sheets: Sequence[Grid]) -> ClaimsFile:
        grids, names = self._grids(CLAIMS.name), {sheet.name for sheet in sheets}
        is_ours, is_sent = any(role_of(one.name) == TREATY for one in grids), CLAIMS.name in self.sources.files
        rest = [one for one in grids if one.name not in names]
        others = [one for one in rest if role_of_sheet(one) in (None, CLAIMS.name)]
        if is_sent and (unread := [quoted(one.name) for one in rest if one not in others]):
            self.notes.info(
                f"--claims gives only claims, so these sheets of its file are not read: {', '.join(unread)}."
            )
        return ClaimsFile(sheets, others, is_sent, is_ours)

    def _columns_sheet(self) -> Grid | None:
        grid = self.sheet(COLUMNS.name)
        is_ours = grid is not None and has_header(grid, "Use as")
        return as_its_version_reads(grid, COLUMNS, self.typed, (), self.notes) if grid and is_ours else None

    def settings(self, kind: type[_Settings]) -> _Settings:
        """The typed settings that this dataclass has a field for."""
        fields: Any = kind
        names = {one.name for one in dataclasses.fields(fields)}
        return kind(**{name: value for name, value in self.typed.values.items() if name in names})

    def setting_place(self, name: str) -> str | None:
        setting = SETTINGS.get(key(name))
        return None if setting is None else self.typed.places.get(setting.id, f"{TREATY}, {setting.name}")
