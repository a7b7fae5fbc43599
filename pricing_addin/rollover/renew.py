"""Renew: next year's workbook from this year's. It is written from the inputs as they were understood."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pricing_addin import actions
from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.schema import CLAIMS, PROPORTIONAL, READING, SETTING_GROUPS, YEARS
from pricing_addin.reading.sheets.quote_cells import LastQuote, subject_of
from pricing_addin.reading.sheets.settings import Entry, read_settings
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import TreatyInputs, read_treaty
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.freshness import grid_of
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_addin.rollover import listing
from pricing_addin.rollover.to_update import Task, carried_tasks, sheet_order, to_update_page, years_tasks
from pricing_engine.notes import amount, year_list
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.layer_quote import LayerQuote

_OF_ONE_YEAR = ("offer_valid_until",)
_ENDS_OF_HISTORY = {"valuation_date": "Valuation date", "last_year": "Last year"}
_FOR_READING = {field.id for field in SETTING_GROUPS[READING]}


@dataclass(frozen=True)
class Renewed:
    pages: list[Page]
    summary: str
    tasks: list[Task]

    @property
    def message(self) -> str:
        lines = (f"- {task.place}: {task.text}" for task in self.tasks)
        return "\n".join([self.summary, "Bring these up to date before you price:", *lines])


@dataclass
class _Draft:
    """Next year's inputs. `claims` are the pages of an imported listing, which stand in for the table."""

    old: Priced
    settings: dict[str, Any]
    tables: dict[str, Table]
    tasks: list[Task]
    claims: Sequence[Page] = ()

    def pages(self) -> list[Page]:
        # A table that is written as understood must not be scaled or parsed a second time.
        settings = {name: v for name, v in self.settings.items() if self.claims or name not in _FOR_READING}
        pages = input_pages(settings, self.tables, terms=self.old.inputs.proportional.typed.values)
        return [one for page in pages for one in (self.claims if self.claims and page.name == CLAIMS.name else [page])]

    def read(self) -> TreatyInputs:
        return read_treaty(Sources([grid_of(page) for page in self.pages()]))

    def todo(self, place: str, text: str) -> None:
        self.tasks.append(Task(place, text))


def renew(
    workbook: Sequence[Grid],
    sheet_names: Sequence[str],
    claims: Sequence[Grid] = (),
    settings: Sequence[Entry] = (),
    columns: Sequence[str] = (),
    progress: Progress = silent,
) -> Renewed:
    """`claims` is the new listing, if there is one. `settings` and `columns` are for the new workbook."""
    old = actions.price(Sources(workbook), progress, resample=False, simulate=False)
    progress("Renewing", 0.0)
    inputs, year = old.inputs, old.result.cover_year
    values = {name: value for name, value in inputs.reader.typed.values.items() if name not in _OF_ONE_YEAR}
    draft = _Draft(old, values, inputs.tables | {PROPORTIONAL: inputs.proportional.scale}, [])
    if year is not None:
        values["cover_year"] = year + 1
    typed = read_settings(settings)
    draft.settings = {name: value for name, value in values.items() if name not in typed.places} | typed.values
    _expire_rates(draft)
    summary = _take_listing(draft, claims, columns, set(typed.places)) if claims else _keep_listing(draft)
    new_year = draft.settings.get("cover_year")
    if new_year is not None and len(draft.tables[YEARS.name]):
        _put(draft, new_year, {})
    tasks = [
        *draft.tasks,
        *years_tasks(old, draft.tables[YEARS.name], new_year),
        *carried_tasks(old, draft.settings, set(typed.places), sheet_names),
    ]
    tasks.sort(key=lambda task: sheet_order(task.place))
    summary = f"Renewed{f' for {new_year}' * bool(new_year)}. {summary}"
    return Renewed([to_update_page(summary, tasks), *draft.pages()], summary, tasks)


def _expire_rates(draft: _Draft) -> None:
    """An own rate is for one year, so it goes. What was quoted becomes the Expiring rate."""
    result, table = draft.old.result, draft.tables["Layers"]
    rates = [_quoted_rate(draft, quote) for quote in result.quotes]
    blank: list[float | None] = [None] * len(rates)
    columns = table.columns | {"expiring_rate": rates, "selected_rate": blank, "commercial_rate": blank}
    draft.tables["Layers"] = Table(table.spec, columns)
    if rates and draft.old.epi is None:
        draft.todo("Layers, Expiring rate", "The old workbook has no EPI, and so no rates. Type those that were bound.")
    elif rates:
        draft.todo("Layers, Expiring rate", "These are the rates quoted. Correct any that was bound at another.")
    own = [
        f"{layer.name}, {layer.selected_rate:.4%}" for layer in result.treaty.layers if layer.selected_rate is not None
    ]
    if own:
        draft.todo(
            "Layers, Selected rate", f"Own pure rates are cleared ({'; '.join(own)}). Type any that still holds."
        )


def _quoted_rate(draft: _Draft, quote: LayerQuote) -> float | None:
    """As the saved Quote shows it, since an upgrade or a later edit may have moved the price since it was sent."""
    inputs, subject = draft.old.inputs, subject_of(quote.layer.name)
    rate = draft.old.result.rate(quote.commercial_premium)
    shown = LastQuote(inputs.reader.sheet("Quote")).quoted_rate(subject, inputs.covers[subject])
    if (
        rate is None
        or shown is None
        or quote.layer.commercial_rate is not None
        or math.isclose(rate, shown, rel_tol=1e-4)
    ):
        return rate
    draft.todo(
        "Layers, Expiring rate",
        f"That of {quote.layer.name} is {shown:.4%}, as on the old Quote. Priced again, it would be {rate:.4%}.",
    )
    return shown


def _keep_listing(draft: _Draft) -> str:
    inputs, history = draft.old.inputs, draft.old.result.basis.history
    if inputs.period_losses:
        draft.todo(CLAIMS.name, "This is last year's year loss table. Replace it with this year's.")
        return "The year loss table is last year's."
    if inputs.listing.claims and (listing.columns_sheet(inputs) or _FOR_READING & draft.settings.keys()):
        _keep_as_sent(draft)
    if inputs.listing.claims:
        draft.todo(
            CLAIMS.name, "These are last year's claims. Import the new listing, and set Valuation date to match."
        )
    has_business = {record.year for record in inputs.treaty.years if record.has_business}
    is_open_ended = not (_ENDS_OF_HISTORY.keys() & draft.settings.keys() or inputs.listing.valued)
    if history and is_open_ended and history.cover_year in has_business:
        # Or the expiring year, with its premium and no claim listed, would count as a year free of claims.
        draft.settings["last_year"] = history.years[-1]
    if "last_year" in draft.settings:
        draft.todo(
            "Treaty, Last year",
            f"It is {draft.settings['last_year']}, so later claims are not used. Move it on with the new listing.",
        )
    return "The claims are last year's."


def _keep_as_sent(draft: _Draft) -> None:
    """With all the listing's columns and the way to read them, if that gives the same claims."""
    inputs, settings = draft.old.inputs, draft.settings
    try:
        copy = listing.imported(inputs.reader.found[CLAIMS.name], inputs, settings, listing.own_choices(inputs))
        draft.claims, draft.settings = copy.pages, copy.settings
        if draft.read().treaty.claims == inputs.treaty.claims:
            return
    except InputError:
        pass
    draft.claims, draft.settings = (), settings
    draft.todo(CLAIMS.name, "Only the columns that were read are kept, in plain units, with no setting for reading.")


def _take_listing(draft: _Draft, grids: Sequence[Grid], flags: Sequence[str], typed: set[str]) -> str:
    inputs = draft.old.inputs
    ends = {name: draft.settings.pop(name) for name in _ENDS_OF_HISTORY if name in draft.settings.keys() - typed}
    choices = listing.own_choices(inputs)
    kept = listing.lasting(choices, grids, flags)
    taken = listing.imported(grids, inputs, draft.settings, kept, flags)
    draft.claims, draft.settings = taken.pages, taken.settings
    draft.tables[CLAIMS.name] = Table(CLAIMS, {})
    draft.tasks += [Task(CLAIMS.name, text) for text in taken.warnings]
    _say_how_it_is_read(draft, choices, kept, typed)
    try:
        new = draft.read()
    except InputError as error:
        draft.todo(CLAIMS.name, f"This stops a price: {error}")
        _move_on(draft, ends)
        return taken.summary
    moves = listing.claim_moves(inputs, new)
    listing.check_unit(moves, grids[0].name)
    if new.listing.valued:  # the listing says so itself
        ends.pop("valuation_date", None)
    if all(move.fate == "unchanged" for move in moves):
        draft.settings |= ends
        draft.todo(CLAIMS.name, "The listing has the same claims as last year's. Check that it is the new one.")
    else:
        _move_on(draft, ends)
    if gone := {claim.year for claim in inputs.treaty.claims} - {claim.year for claim in new.treaty.claims}:
        draft.todo(CLAIMS.name, f"The old listing had claims in {year_list(gone)}, and the new one has none.")
    _premium_of_expiring_year(draft, new)
    return f"{taken.summary} Against the old listing: {listing.in_words(moves)}."


def _move_on(draft: _Draft, ends: dict[str, Any]) -> None:
    for name, value in ends.items():
        draft.settings[name] = value = value + 1 if name == "last_year" else _a_year_on(value)
        draft.todo(
            f"Treaty, {_ENDS_OF_HISTORY[name]}", f"It is moved on a year, to {value}. Check it against the listing."
        )


def _say_how_it_is_read(draft: _Draft, choices: dict[str, str], kept: dict[str, str], typed: set[str]) -> None:
    if kept:
        draft.todo("Columns", f"As you chose last year, it reads {listing.choices_in_words(kept)}. Check that.")
    if lost := {name: header for name, header in choices.items() if name not in kept}:
        draft.todo("Columns", f"Last year you chose {listing.choices_in_words(lost)}. Check what is read now.")
    for field in SETTING_GROUPS[READING]:
        if field.id in draft.settings and field.id not in typed:
            shown = str(field.kind.show(draft.settings[field.id])).removesuffix(".0")
            draft.todo(f"Treaty, {field.name}", f"It is {shown}, as last year. Check that it fits the new listing.")
    marked = {"Include": "include", "Adjustment": "adjustment"}
    table = draft.old.inputs.tables[CLAIMS.name]
    for name, column in marked.items():
        if rows := [row for row, value in enumerate(table.column(column)) if value not in (None, True)]:
            references = table.column("claim")
            places = ", ".join(references[row] or table.place(row, column) for row in rows[:8])
            draft.todo(
                f"Claims, {name}",
                f"It was typed on the old listing for {places}{', ...' * (len(rows) > 8)}. It is not carried over: "
                "type it again where it still holds.",
            )


def _premium_of_expiring_year(draft: _Draft, new: TreatyInputs) -> None:
    """A year with claims needs a premium, and the best that is known is its EPI."""
    year, epi = draft.old.result.cover_year, draft.old.result.gross_epi
    premiums = {record.year: record.premium for record in new.treaty.years if record.premium}
    if year and epi and premiums and year not in premiums and any(claim.year == year for claim in new.treaty.claims):
        _put(draft, year, {"premium": epi})
        draft.todo("Years, Premium", f"That of {year} is last year's EPI, {amount(epi)}. Type the latest figure.")


def _put(draft: _Draft, year: int, values: dict[str, Any]) -> None:
    """Into that year's row of Years, which is added if there is none."""
    table = draft.tables[YEARS.name]
    columns = {name: list(table.column(name)) for name in (*table.columns, *values)}
    if year not in columns["year"]:
        columns = {name: [*column, year if name == "year" else None] for name, column in columns.items()}
    for name, value in values.items():
        columns[name][columns["year"].index(year)] = value
    draft.tables[YEARS.name] = Table(YEARS, columns)


def _a_year_on(date: datetime.date) -> datetime.date:
    """The end of February stays the end of February."""
    if date.month == 2 and date.day >= 28:
        return datetime.date(date.year + 1, 3, 1) - datetime.timedelta(days=1)
    return date.replace(year=date.year + 1)
