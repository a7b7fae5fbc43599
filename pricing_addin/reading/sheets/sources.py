"""Where the inputs come from: a workbook's sheets, and what the command line gives in their place."""

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid, key, quoted
from pricing_addin.reading.listing.other_sheets import is_no_listing, more_claims, unit_elsewhere
from pricing_addin.reading.schema import (
    CLAIMS,
    CROSSED_CLASSES,
    INPUT_SHEETS,
    LAYERS,
    RESULT_SHEETS,
    SETTINGS,
    SHEETS,
    TREATY,
    SheetSpec,
)
from pricing_addin.reading.sheets.settings import Entry, TypedSettings, read_settings, sheet_entries
from pricing_addin.reading.sheets.versions import as_its_version_reads
from pricing_addin.reading.tables.columns import Hints
from pricing_addin.reading.tables.currency_marks import Money
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.layout import column_lettered
from pricing_addin.reading.tables.reader import Context, locate_table, read_table
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.vocabulary import SHEET_NAMES
from pricing_engine.notes import Notes

_Settings = TypeVar("_Settings")


@dataclass(frozen=True)
class Sources:
    """`files` is by the name of the sheet that each replaces."""

    workbook: Sequence[Grid] = ()
    files: Mapping[str, Sequence[Grid]] = field(default_factory=dict)
    layers: Sequence[str] = ()
    settings: Sequence[Entry] = ()
    columns: Sequence[str] = ()


def role_of(sheet_name: str) -> str | None:
    """Which of our sheets a sheet of that name is, in any case and any of the five languages."""
    plain = key(sheet_name)
    return next(
        (name for name in (*INPUT_SHEETS, *RESULT_SHEETS) if plain == key(name) or plain in SHEET_NAMES.get(name, ())),
        None,
    )


def input_sheet_names(names: Iterable[str]) -> list[str]:
    """Every sheet that may hold an input. Of the results, only Quote can hold something typed."""
    return [name for name in names if role_of(name) in (None, "Quote", *INPUT_SHEETS)]


class Reader:
    """Reads the tables of one job. The first of `specs` is its main table, which may be on a sheet of any name."""

    def __init__(self, sources: Sources, specs: Sequence[SheetSpec]) -> None:
        self.sources, self.specs, self.notes = sources, specs, Notes()
        self.used: dict[str, Grid | None] = {}
        sheet = next((grid for grid in sources.workbook if role_of(grid.name) == TREATY), None)
        self.typed: TypedSettings = read_settings([*(sheet_entries(sheet) if sheet else ()), *sources.settings])
        values = self.typed.values
        money = Money(values.get("currency"), self.setting_place("currency") or TREATY, self.notes)
        self.context = Context(
            self.notes, self._chosen_columns(), self.settings(Hints), money, values.get("claims_unit")
        )

    def _grids(self, name: str) -> Sequence[Grid]:
        return self.sources.files.get(name, self.sources.workbook)

    def sheet(self, name: str) -> Grid | None:
        if name not in self.used:
            self.used[name] = self._find_sheet(name)
        return self.used[name]

    def _find_sheet(self, name: str) -> Grid | None:
        grids = self._grids(name)
        if name == CLAIMS.name and (typed := self.typed.values.get("claims_sheet")):
            if not (chosen := [grid for grid in grids if key(grid.name) == key(typed)]):
                raise InputError(
                    f"{self.setting_place('claims_sheet')}: there is no sheet {quoted(typed)}. Check its "
                    "spelling; in Excel or Calc, also rename any sheet called Claims."
                )
            return chosen[0]
        named = sorted(
            (grid for grid in grids if not grid.separator and role_of(grid.name) == name),
            key=lambda grid: key(grid.name) != key(name),
        )
        if len(named) == 1 or (named and key(named[0].name) == key(name)):
            return named[0]
        spec = next((spec for spec in self.specs if spec.name == name), None)
        if spec is None or not (name in self.sources.files or spec is self.specs[0] or spec is LAYERS):
            return named[0] if named else None
        others = named or [grid for grid in grids if grid.separator or role_of(grid.name) is None]
        if len(grids) == 1 and (name in self.sources.files or (others and spec is self.specs[0])):
            return grids[0]
        found = [grid for grid in others if locate_table(grid, spec, self.context.chosen)]
        if len(found) > 1 and spec is CLAIMS:
            found = [grid for grid in found if not is_no_listing(grid, self.context.chosen)] or found
        if len(found) > 1:
            cure = "Type the right one in Claims sheet. If each holds a part, put" if spec is CLAIMS else "Put"
            raise InputError(
                f"{name}: the sheets {' and '.join(quoted(grid.name) for grid in found[:8])} could each hold this "
                f"table. {cure} it all on one sheet named {name}."
            )
        if found:
            self.notes.info(f"{name} is read from the sheet {quoted(found[0].name)}.")
        return found[0] if found else None

    def table(self, spec: SheetSpec, grid: Grid | None = None) -> Table | None:
        grid = grid or self.sheet(spec.name)
        if grid is not None and spec.name not in self.sources.files:
            grid = as_its_version_reads(grid, spec, self.typed, self.context.chosen, self.notes)
        if grid is None:
            return None
        table = read_table(grid, spec, self.context)
        if spec is CLAIMS:
            self._check_other_sheets(grid, table)
        return table

    def _check_other_sheets(self, grid: Grid, claims: Table) -> None:
        grids, typed = self._grids(CLAIMS.name), self.typed.values
        others = [one for one in grids if one is not grid and role_of(one.name) in (None, CLAIMS.name)]
        is_ours = any(role_of(one.name) == TREATY for one in grids)
        for doubt in (
            *(() if "claims_sheet" in typed else more_claims(others, claims, self.context.chosen, self.notes)),
            *(() if "claims_unit" in typed else unit_elsewhere(others, claims, are_workings=is_ours)),
        ):
            if doubt.grave and CLAIMS.name in self.sources.files:  # a workbook's other sheets are mostly the user's
                raise InputError(doubt.text)
            self.notes.warn(doubt.text)

    def settings(self, kind: type[_Settings]) -> _Settings:
        """The typed settings that this dataclass has a field for."""
        fields: Any = kind
        names = {one.name for one in dataclasses.fields(fields)}
        return kind(**{name: value for name, value in self.typed.values.items() if name in names})

    def setting_place(self, name: str) -> str | None:
        setting = SETTINGS.get(key(name))
        return None if setting is None else self.typed.places.get(setting.id, f"{TREATY}, {setting.name}")

    def _chosen_columns(self) -> dict[str, str]:
        """From Columns on Treaty, which may also speak of another job's tables, and then from `--column`."""
        typed = [text for text in re.split(r"[;\n]", self.typed.values.get("columns", "")) if text.strip()]
        elsewhere = [spec for spec in SHEETS if spec.name not in [own.name for own in self.specs]]
        ours = [t for t in typed if self._specs_with(t, self.specs) or not self._specs_with(t, elsewhere)]
        on_sheet = self._choose((f"{self.setting_place('columns')}, {quoted(text.strip())}", text) for text in ours)
        return on_sheet | self._choose((f"--column {quoted(text)}", text) for text in self.sources.columns)

    @staticmethod
    def _specs_with(text: str, specs: Sequence[SheetSpec]) -> list[SheetSpec]:
        return [spec for spec in specs if spec.field(text.partition("=")[0])]

    def _choose(self, texts: Iterable[tuple[str, str]]) -> dict[str, str]:
        chosen: dict[str, str] = {}
        for place, text in texts:
            (name, _, header), specs = text.partition("="), self._specs_with(text, self.specs)
            if not specs or not header.strip():
                names = ", ".join(column.name.lower() for column in self.specs[0].fields)
                raise InputError(f'{place}: write it like "{self.specs[0].needs[-1][0]}=Montant", with one of {names}.')
            column = next(one.id for one in specs[0].fields if key(one.name) == key(name))
            grids = [
                g
                for spec in specs
                for g in self._grids(spec.name)
                if spec.name in self.sources.files or role_of(g.name) in (None, spec.name)
            ]
            crossed = column == "class" and not any(has_header(grid, header) for grid in grids)
            for part in re.split(r"[+,*]", header) if crossed else [header]:
                lettered = column_lettered(part) is not None and part.strip()[-1].isupper()
                if not lettered and not any(has_header(grid, part) for grid in grids):
                    raise InputError(
                        f"{place}: no column is headed {quoted(part.strip())}. Check its spelling, or give its letter."
                    )
                free = [one for one in (CROSSED_CLASSES if column == "class" else [column]) if one not in chosen]
                if not free:
                    raise InputError(f"{place}: too many columns are given as {column}. Take one out.")
                chosen[free[0]] = part.strip()
        return chosen
