"""All of a treaty's inputs, from whichever grids and flags hold them."""

import dataclasses
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import key
from pricing_addin.reading.listing.claims import Listing
from pricing_addin.reading.listing.loss_run import read_loss_run
from pricing_addin.reading.profile.inputs import locate_row
from pricing_addin.reading.schema import (
    CLAIMS,
    LAYERS,
    MARKET,
    PROFILE,
    PROPORTIONAL,
    TREATY,
    TREATY_INPUTS,
    TREATY_SHEETS,
    YEARS,
)
from pricing_addin.reading.sheets.currencies import Converted, read_exchange
from pricing_addin.reading.sheets.development import read_development, read_pattern
from pricing_addin.reading.sheets.layers import read_layers, review_terms, with_typed_layers
from pricing_addin.reading.sheets.market import read_market
from pricing_addin.reading.sheets.period_losses import PeriodLosses, is_period_losses, read_period_losses
from pricing_addin.reading.sheets.profile import ProfileInputs, read_profile_sheets
from pricing_addin.reading.sheets.proportional import ProportionalInputs, read_proportional_sheet, with_terms
from pricing_addin.reading.sheets.quote_cells import (
    LOADINGS,
    TREATY_SHARE,
    Covered,
    Given,
    LastQuote,
    covered,
    given_for,
    subject_of,
)
from pricing_addin.reading.sheets.sources import Reader, Sources
from pricing_addin.reading.sheets.year_slips import review_cover_year
from pricing_addin.reading.sheets.years import read_years
from pricing_addin.reading.tables.table import Table
from pricing_engine.errors import PricingError
from pricing_engine.exposure.curves import RowError
from pricing_engine.history.development import has_pattern
from pricing_engine.history.horizon import cover_year_of
from pricing_engine.inputs import Basis, LayerInput, PatternRow, Settings, Treaty
from pricing_engine.notes import Gravity

LOADING_NAMES = ("safety_loading", "capital_return", "brokerage", "expenses")
LAYER_CHOICES = ("share", "selected_rate", "commercial_rate")


@dataclass(frozen=True)
class TreatyInputs:
    """The treaty for the engine, and the tables that it was made from.

    `given` is what the input sheets gave for the underwriter's cells, before anything typed on Quote replaced it.
    `covers` is what each layer's own rates were typed for.
    """

    treaty: Treaty
    reader: Reader
    tables: dict[str, Table]
    listing: Listing
    proportional: ProportionalInputs
    period_losses: PeriodLosses | None
    given: dict[str, Given]
    covers: dict[str, Covered]
    converted: list[Converted]

    def locate(self, error: PricingError) -> InputError:
        """The engine's refusal, with the place where the input at fault was typed."""
        if isinstance(error, RowError):
            return locate_row(self.tables[PROFILE.name], error)
        tables = {key(name): table.name for name, table in self.tables.items()}
        place, years = self.reader.setting_place(error.about), self.tables[YEARS.name]
        if error.about == "tail_threshold" and self.treaty.settings.tail_threshold is None:
            place = tables["claims"]
        elif error.about == "reporting_threshold" and any(years.column(error.about)):
            place = f"{years.name}, Reporting threshold"
        elif place is None and error.layer is not None:
            place = self.tables[LAYERS.name].place(error.layer, error.about)
        elif YEARS.field(error.about) and place is None:
            rows = [row for row, year in enumerate(years.column("year")) if str(year) in str(error)]
            place = years.place(rows[0], error.about) if rows and error.about in years.positions else years.name
        return InputError(f"{place or tables.get(error.about, tables['claims'])}: {error}")

    @property
    def sheet_names(self) -> list[str]:
        """Those that were read, and those that would be if they existed."""
        read = (grid.name for name, grids in self.reader.found.items() if name in TREATY_INPUTS for grid in grids)
        return list({key(name): name for name in (*TREATY_INPUTS, *read)}.values())

    @property
    def in_force(self) -> dict[str, Given]:
        """The same cells as `given`, with what was typed on Quote."""
        names = [layer.name for layer in self.treaty.layers]
        return _underwriters_cells(self.reader, self.tables[LAYERS.name], names, self.proportional)

    @property
    def fingerprint(self) -> str:
        """Of everything that the price is made from, whatever the files' layout and row order."""
        treaty = self.treaty
        listed = [_whatever_their_order(rows) for rows in (treaty.claims, treaty.years, treaty.market)]
        digest = hashlib.sha256(repr((listed, treaty.layers, treaty.settings, treaty.proportional)).encode())
        digest.update(repr(treaty.pattern).encode())
        if treaty.run is not None and has_pattern(treaty):
            rows = zip(treaty.run.losses, treaty.run.is_open, strict=True)
            digest.update(b"".join(sorted(losses.tobytes() + is_open.tobytes() for losses, is_open in rows)))
            digest.update(repr(treaty.run.dates).encode())
        if treaty.table is not None:
            for array in (treaty.table.totals, treaty.table.risks.amounts, treaty.table.events.events.amounts):
                digest.update(array.tobytes())
        if treaty.profile is not None:
            digest.update(treaty.profile.content)
        return digest.hexdigest()[:12]


def _whatever_their_order(rows: Sequence[Any]) -> int:
    """The sum of a hash of each of some dataclasses of one kind."""
    if not rows:
        return 0
    values = attrgetter(*(field.name for field in dataclasses.fields(rows[0])))
    return sum(int.from_bytes(hashlib.blake2s(repr(values(row)).encode()).digest()) for row in rows)


def read_treaty(sources: Sources, needs_layers: bool = True) -> TreatyInputs:
    reader = Reader(sources, TREATY_SHEETS)
    notes, sheet = reader.notes, reader.sheet(CLAIMS.name)
    proportional = read_proportional_sheet(reader.sheet(PROPORTIONAL))
    period_losses = read_period_losses(reader, sheet) if sheet and is_period_losses(reader, sheet) else None
    claims = period_losses.table if period_losses else reader.table(CLAIMS)
    rated = read_profile_sheets(reader)
    if period_losses and rated.profile:
        notes.warn("A year loss table is priced as it is, so Profile is not used.", None)
        rated = ProfileInputs(None, rated.tables)
    if claims is None and not rated.profile and not proportional.typed.values and not reader.sheet(YEARS.name):
        raise InputError("Claims: there is no such sheet. Add a sheet named Claims, or give --claims FILE.")
    years, market = (reader.table(spec) or Table(spec, {}) for spec in (YEARS, MARKET))
    needs_layers = needs_layers and not proportional.typed.values
    layers = _layers_table(reader, needs_layers)

    proportional, settings = with_terms(proportional, rated, notes), reader.settings(Settings)
    basis: Basis = "model" if rated.profile is None else "blend" if claims else "exposure"
    programme = read_layers(layers, basis) if needs_layers or len(layers) else ()
    totals_suffice = rated.profile is not None or (
        bool(programme or proportional.terms) and all(layer.type == "stop loss" for layer in programme)
    )
    if claims is None and not totals_suffice:
        raise InputError("Claims: there is no such sheet. Add a sheet named Claims, or give --claims FILE.")
    claims = claims if claims is not None else Table(CLAIMS, {})
    exchange = read_exchange(reader.currencies, settings.currency)
    if period_losses and exchange.rates:
        notes.warn("A year loss table is taken to be in the treaty's currency, so Currencies is not used.")
    in_one_currency, converted = (claims, []) if period_losses else exchange.convert(claims, notes)
    development = read_development(reader)
    pattern = read_pattern(development)
    listing = (
        Listing((), {})
        if period_losses or (totals_suffice and not len(claims))
        else _read_listing(reader, in_one_currency, settings, pattern)
    )
    settings = _as_valued(settings, listing)
    if "valuation" in claims.columns and len(in_one_currency) == len(claims):  # as it was understood
        claims.columns["valuation"] = in_one_currency.column("valuation")
    if (
        proportional.terms
        and proportional.terms.type == "surplus"
        and not period_losses
        and (claims or not rated.profile)
    ):
        _check_sums_insured(claims, listing, proportional)

    review_terms(layers, programme, notes)
    if period_losses:
        period_losses.check_layers(layers, programme, notes)
    if "Include is No" in listing.left_out and any(years.column("total_losses")):
        uses_totals = proportional.terms or any(layer.type == "stop loss" for layer in programme)
        notes.warn(
            "Total losses still hold the claims that are left out. To drop one from a stop loss or a "
            "proportional treaty, take it off there too.",
            "too high" if uses_totals else None,
        )

    table = period_losses.years if period_losses else None
    records = read_years(years, notes)
    review_cover_year(settings, records, reader.setting_place("cover_year") or TREATY, notes)
    cover_year = cover_year_of(settings, max((claim.year for claim in listing.claims), default=None))
    given, covers = _take_typed_cells(reader, layers, proportional, programme, cover_year)
    proportional = with_terms(proportional, rated, notes)
    treaty = Treaty(
        listing.claims,
        records,
        read_layers(layers, basis) if programme else (),
        _as_valued(reader.settings(Settings), listing),
        read_market(market, notes),
        proportional.terms,
        table,
        run=listing.run,
        pattern=pattern,
        profile=rated.profile,
    )
    tables = {one.spec.name: one for one in (layers, claims, years, market)} | rated.tables
    tables |= {one.spec.name: one for one in (development, reader.currencies) if len(one)}
    return TreatyInputs(treaty, reader, tables, listing, proportional, period_losses, given, covers, converted)


def _read_listing(reader: Reader, claims: Table, settings: Settings, pattern: Sequence[PatternRow]) -> Listing:
    is_typed = settings.tail_factor is not None or any(row.reported_share or row.open_factor for row in pattern)
    too_old = ""
    if reader.typed.version < 2 and CLAIMS.name not in reader.sources.files:
        place = reader.typed.places["format_version"]
        too_old = f"this workbook has format version 1. To develop the claims, type 2 in {place}."
    return read_loss_run(claims, settings, reader.notes, is_typed and settings.development != "none", too_old)


def _as_valued(settings: Settings, listing: Listing) -> Settings:
    return dataclasses.replace(settings, valuation_date=listing.valued or settings.valuation_date)


def _layers_table(reader: Reader, needed: bool) -> Table:
    sources = reader.sources
    replaced = bool(sources.layers) and LAYERS.name not in sources.files
    if replaced and reader.sheet(LAYERS.name):
        reader.notes.info("--layer replaces the workbook's Layers sheet.")
    table = None if replaced else reader.table(LAYERS)
    if table is None and not sources.layers and needed:
        raise InputError('Layers: there is no such sheet. Add a sheet named Layers, or give --layer "5m xs 5m".')
    return with_typed_layers(table, sources.layers)


def _underwriters_cells(
    reader: Reader, layers: Table, names: list[str], proportional: ProportionalInputs
) -> dict[str, Given]:
    given = {
        subject_of(name): {choice: layers.column(choice)[row] for choice in LAYER_CHOICES}
        for row, name in enumerate(names)
    }
    given[LOADINGS] = given_for(reader.typed.values, *LOADING_NAMES)
    if proportional.typed.values:
        given[TREATY_SHARE] = given_for(proportional.typed.values, "share")
    return given


def _take_typed_cells(
    reader: Reader,
    layers: Table,
    proportional: ProportionalInputs,
    programme: Sequence[LayerInput],
    cover_year: int | None,
) -> tuple[dict[str, Given], dict[str, Covered]]:
    """Put what was typed on Quote into the inputs. Give what they held before, and what own rates were typed for."""
    given = _underwriters_cells(reader, layers, [layer.name for layer in programme], proportional)
    is_inuring = bool(reader.typed.values.get("inuring"))
    covers = {subject_of(layer.name): covered(layer, cover_year, is_inuring) for layer in programme}
    names, last = list(covers), LastQuote(reader.sheet("Quote"))
    settings = {LOADINGS: reader.typed.values, TREATY_SHARE: proportional.typed.values}
    flagged = {key(entry.name) for entry in reader.sources.settings}
    for subject, kept in last.kept(given, covers, reader.notes).items():
        for name, value in kept.items():
            if subject not in settings:
                layers.columns.setdefault(name, layers.column(name))[names.index(subject)] = value
            elif key(name) in flagged:
                reader.notes.info(f"--set replaces the {name.replace('_', ' ')} typed on Quote.")
            elif value is None:
                settings[subject].pop(name, None)
            else:
                settings[subject][name] = value
    for row, subject in enumerate(names):
        if stale := last.stale_on_layers(subject, given[subject], covers[subject], layers, row):
            covers[subject], message = stale
            reader.notes.warn(message, gravity=Gravity.SLIP)
    return given, covers


def _check_sums_insured(table: Table, listing: Listing, proportional: ProportionalInputs) -> None:
    lacking = [
        table.place(row, "sum_insured")
        for row, claim in zip(listing.rows, listing.claims, strict=True)
        if not claim.sum_insured
    ]
    if len(lacking) == len(listing.claims) and not ("sum_insured" in table.columns and table.unread.keys() & lacking):
        raise InputError(
            f"{proportional.place('type')}: a surplus treaty needs each claim's Sum insured, and {table.name} has "
            "none. "
            "Fill in that column, or choose quota share."
        )
    refuse_all(
        [
            f"{place}: {table.unread[place]} A surplus treaty needs each claim's sum insured."
            if place in table.unread
            else f"{place}: the claim has no sum insured, which a surplus treaty needs. Type one."
            for place in lacking
        ]
    )
