"""The settings, from the Treaty sheet and from `--set`."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import Cell, Grid, UnreadableError, key, quoted
from pricing_addin.reading.schema import FORMAT_VERSION, SETTING_GROUPS, SETTINGS, Field
from pricing_addin.reading.values.kinds import TEXT, Conventions
from pricing_addin.reading.values.numbers import AmbiguousError


@dataclass(frozen=True)
class Entry:
    """A setting as typed, with the places of its name and its value."""

    name: str
    value: Cell
    name_place: str
    place: str
    date1904: bool = False


@dataclass(frozen=True)
class TypedSettings:
    """By setting id: the values given, and where each is or would be typed. A blank version is the newest."""

    values: dict[str, Any]
    places: dict[str, str]
    version: int = FORMAT_VERSION


def sheet_entries(grid: Grid) -> Iterator[Entry]:
    """The rows under the headers Setting and Value."""
    for header, cells in enumerate(grid.rows):
        keys = [key(cell) for cell in cells]
        if "setting" in keys and "value" in keys:
            names, values = keys.index("setting"), keys.index("value")
            yield from _rows(grid, header + 1, names, values)
            return
    if any(cell is not None for cells in grid.rows for cell in cells):
        raise InputError(f"{grid.name}: there are no columns headed Setting and Value. Add those headers.")


def _rows(grid: Grid, first: int, names: int, values: int) -> Iterator[Entry]:
    seen: dict[str, str] = {}
    for row in range(first, len(grid.rows)):
        name, value, place = grid.cell(row, names), grid.cell(row, values), grid.place(row, values)
        if name is None and value is not None:
            raise InputError(f"{place}: {quoted(value)} has no setting's name beside it. Name it, or clear it.")
        if name is None or (value is None and (name in SETTING_GROUPS or key(name) in seen)):
            continue
        if value is not None and seen.setdefault(key(name), place) != place:
            raise InputError(f"{place}: {quoted(name)} is already set in {seen[key(name)]}. Keep one of the two.")
        yield Entry(str(name), value, grid.place(row, names), place, grid.date1904)


def flag_entries(texts: Iterable[str]) -> Iterator[Entry]:
    for text in texts:
        name, equals, value = text.partition("=")
        place = f"--set {quoted(text)}"
        if not equals:
            raise InputError(f'{place}: there is no "=". Write it like --set "Inflation=3%".')
        yield Entry(name, value.strip() or None, place, place)


def read_settings(entries: Iterable[Entry], fields: Mapping[str, Field] = SETTINGS) -> TypedSettings:
    """A later entry replaces an earlier one. Blank or "auto" leaves a setting to its default."""
    latest = {key(entry.name): entry for entry in entries}
    _check_version(latest.get("formatversion"))
    values, places, problems = {}, {}, []
    for name, entry in latest.items():
        field = fields.get(name)
        if field is None:
            if entry.value is not None or entry.place == entry.name_place:
                problems.append(f"{entry.name_place}: {quoted(entry.name)} is not a setting. {_suggest(name, fields)}")
            continue
        places[field.id] = entry.place
        if entry.value is None or (field.kind is not TEXT and key(entry.value) in ("auto", "automatic")):
            continue
        try:
            values[field.id] = field.kind.read(entry.value, Conventions(date1904=entry.date1904, alone=True))
        except AmbiguousError as error:
            cure = "like 2019-03-14" if field.kind.look == "date" else "without a thousands mark"
            problems.append(f"{entry.place}: {error} Write it {cure}.")
        except UnreadableError as error:
            problems.append(f"{entry.place}: {field.name}: {error}")
    refuse_all(problems)
    version = values.pop("format_version", FORMAT_VERSION)
    return TypedSettings(values, places, version)


def _check_version(entry: Entry | None) -> None:
    """Before anything else, since a newer format may hold settings that are unknown here."""
    if entry is None or entry.value is None:
        return
    try:
        version = SETTINGS["formatversion"].kind.read(entry.value, Conventions())
    except UnreadableError as error:
        raise InputError(f"{entry.place}: Format version: {error}") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{entry.place}: the workbook has format version {version}, and this pricing-addin reads up to "
            f"version {FORMAT_VERSION}. Install a newer pricing-addin."
        )


def _suggest(name: str, fields: Mapping[str, Field]) -> str:
    close = difflib.get_close_matches(name, fields, 1, cutoff=0.7)
    if close:
        return f'Did you mean "{fields[close[0]].name}"?'
    return f"Use one of: {', '.join(field.name for field in fields.values())}."
