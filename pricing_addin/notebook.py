"""A whole price from Python, with pandas tables in and out. It reads and refuses as the command does."""

import datetime
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from pricing_addin import actions
from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell, Grid
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.settings import Entry
from pricing_addin.reading.sheets.sources import Sources, input_sheet_names
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.json_output import price_json
from pricing_addin.saving import check_target, save
from pricing_engine.laws.text import law_text

FileName = str | os.PathLike[str]


class Price:
    """What `price` gives."""

    def __init__(self, priced: Priced, files: Iterable[Path]) -> None:
        self._priced, self._files = priced, list(files)

    def to_dict(self) -> dict[str, Any]:
        """What `pricing-addin price --json` prints."""
        return price_json(self._priced)

    @property
    def layers(self) -> Any:
        """A DataFrame with a row for each layer, and the JSON's keys as columns."""
        return _pandas().DataFrame(self.to_dict()["layers"])

    @property
    def notes(self) -> list[dict[str, str]]:
        """The level and message of each, from the gravest warning down."""
        return list(self.to_dict()["notes"])

    def to_excel(self, path: FileName, force: bool = False) -> None:
        """The priced workbook. Without `force`, a file that may hold your own work is not replaced."""
        check_target(Path(path), ".xlsx", self._files, force)
        save(Path(path), render(actions.priced_workbook(self._priced), is_output=True))

    def __repr__(self) -> str:
        """With the warnings, so that nobody reads a price without them."""
        priced, lines = self._priced, [self._priced.subject]
        for quote in priced.result.quotes:
            rate = priced.result.rate(quote.technical_premium)
            on_epi = "" if rate is None else f", {rate:.4%} of EPI"
            lines.append(f"{quote.layer.name}: technical premium {quote.technical_premium:,.2f}{on_epi}")
        return "\n".join([*lines, *(f"Warning: {note.message}" for note in priced.warnings)])


def price(
    workbook: FileName | None = None,
    claims: Any = None,
    years: Any = None,
    layers: Any = None,
    settings: Mapping[str, Any] | None = None,
    *,
    profile: Any = None,
    curves: Any = None,
    columns: Mapping[str, str] | None = None,
    development: Any = None,
    currencies: Any = None,
) -> Price:
    """Price a treaty, as `pricing-addin price` does. Input that cannot be used raises `InputError`.

    Each table is a DataFrame, a file's name or a list of dicts, and replaces the workbook's sheet. `layers` may also
    be texts such as "5m xs 5m". `settings` are those of the Treaty sheet, and `columns` says which header holds what:
    {"loss": "Montant"}. A message counts a frame's rows as a sheet would, with the header in row 1.
    """
    if workbook is None and claims is None and years is None and profile is None:
        raise InputError("price: there is nothing to price. Give a workbook, or claims with layers.")
    if workbook is not None and not isinstance(workbook, str | os.PathLike):
        raise InputError("price: workbook must be the name of a file. Give a table as claims=.")
    if isinstance(layers, str) and not os.path.exists(layers) and not Path(layers).suffix[1:].isalpha():
        layers = [layers]
    are_texts = isinstance(layers, list | tuple) and all(isinstance(one, str) for one in layers)
    given = {
        "Claims": claims,
        "Years": years,
        "Profile": profile,
        "Curves": curves,
        "Development": development,
        "Layers": None if are_texts else layers,
        "Currencies": currencies,
    }
    tables = {name: table for name, table in given.items() if table is not None}
    sources = Sources(
        () if workbook is None else read_grids(Path(workbook), input_sheet_names),
        {name: _grids(name.lower(), table) for name, table in tables.items()},
        layers if are_texts else (),
        [_entry(name, value) for name, value in (settings or {}).items()],
        [f"{name}={header}" for name, header in (columns or {}).items()],
    )
    files = [Path(one) for one in (workbook, *tables.values()) if isinstance(one, str | os.PathLike)]
    return Price(actions.price(sources), files)


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("This needs pandas. Install it with: pip install pandas") from None
    return pandas


def _entry(name: str, value: Any) -> Entry:
    place = f"settings[{name!r}]"
    return Entry(str(name), _cell(law_text(value) if hasattr(value, "survival") else value), place, place)


def _grids(name: str, table: Any) -> list[Grid]:
    if isinstance(table, str | os.PathLike):
        return read_grids(Path(table), input_sheet_names)
    try:
        frame = _pandas().DataFrame(table)
    except (TypeError, ValueError):
        raise InputError(f"{name}: this is not a table. Give a DataFrame, a list of dicts or a file's name.") from None
    if labels := [label for label in frame.index.names if label is not None and label not in frame.columns]:
        frame = frame.reset_index(labels)
    headers = [_header(label) for label in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [Grid(name, [[_cell(value) for value in row] for row in (headers, *rows)])]


def _header(label: Any) -> Any:
    """A pivot's has several levels, of which those over a column from the index are blank."""
    if not isinstance(label, tuple):
        return label
    return " ".join(str(_cell(level)) for level in label if not _pandas().isna(level))


def _cell(value: Any) -> Cell:
    """As a spreadsheet would hold it."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, datetime.datetime):
        return value.date()
    if value is None or isinstance(value, str | int | datetime.date):
        return value
    if isinstance(value, numbers.Real | Decimal):
        number = float(value)
        return (
            number if math.isfinite(number) else "unlimited" if number > 0 else None if math.isnan(number) else "#NUM!"
        )
    if isinstance(value, list | tuple):  # reinstatement rates
        return "; ".join(map(str, value))
    return str(value)
