"""What a button or a command does: read, compute, report."""

import dataclasses
from collections.abc import Callable, Iterable

from pricing_addin.reading.schema import PROPORTIONAL, READING, SETTING_GROUPS
from pricing_addin.reading.sheets.motor import read_classes, read_counts
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.freshness import grid_of, watch
from pricing_addin.reports.motor_context import Classed, Counted
from pricing_addin.reports.quote.sheet import quote_page
from pricing_addin.reports.sheets.burning_cost import burning_page
from pricing_addin.reports.sheets.checks import checks_page
from pricing_addin.reports.sheets.developed import developed_page
from pricing_addin.reports.sheets.exposure import exposure_page
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_addin.reports.sheets.model import model_page
from pricing_addin.reports.sheets.simulation import simulation_page
from pricing_addin.reports.sheets.tail import tail_page
from pricing_engine.errors import PricingError
from pricing_engine.motor.classes import ClassSettings, study_classes
from pricing_engine.motor.count_fits import study_counts
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.programme import price_programme

PRICE_PAGES: dict[str, Callable[[Priced], Page]] = {
    "Quote": quote_page,
    "Burning cost": burning_page,
    "Model": model_page,
    "Tail": tail_page,
    "Simulation": simulation_page,
    "Checks": checks_page,
}
OPTIONAL_PAGES: dict[str, Callable[[Priced], Page | None]] = {"Developed": developed_page, "Exposure": exposure_page}
"""Result sheets that only some treaties have. Each gives None for a treaty that does not need it."""


def price(
    sources: Sources,
    progress: Progress = silent,
    needs_layers: bool = True,
    resample: bool = True,
    simulate: bool = True,
) -> Priced:
    progress("Reading", 0.0)
    inputs = read_treaty(sources, needs_layers)
    try:
        return Priced(inputs, price_programme(inputs.treaty, progress, resample, simulate))
    except PricingError as error:
        raise inputs.locate(error) from None


def result_pages(priced: Priced, names: Iterable[str] = PRICE_PAGES) -> list[Page]:
    """Those that only some treaties have follow Burning cost."""
    pages = []
    for name in names:
        pages.append(PRICE_PAGES[name](priced))
        if name == "Burning cost":
            pages += filter(None, (page(priced) for page in OPTIONAL_PAGES.values()))
    return pages


def priced_workbook(priced: Priced) -> list[Page]:
    """The results, then the inputs as they were understood."""
    inputs = priced.inputs
    # The tables are written as understood, so what it took to understand them must not be applied twice.
    spent = {field.id for field in SETTING_GROUPS[READING]}
    typed = {name: value for name, value in inputs.reader.typed.values.items() if name not in spent}
    terms = inputs.proportional.typed.values
    tables = inputs.tables | {PROPORTIONAL: inputs.proportional.scale}
    # What was typed on the old Quote is now written on the input sheets.
    settled = dataclasses.replace(priced, inputs=dataclasses.replace(inputs, given=inputs.in_force))
    results, sheets = result_pages(settled), input_pages(typed, tables, terms=terms)
    watch(results, [grid_of(page) for page in sheets])
    return [*results, *sheets]


def classes(sources: Sources, progress: Progress = silent) -> Classed:
    progress("Reading", 0.0)
    inputs, groups, portfolio = read_classes(sources)
    try:
        return Classed(inputs, study_classes(groups, portfolio, inputs.reader.settings(ClassSettings), progress))
    except PricingError as error:
        raise inputs.locate(error) from None


def counts(sources: Sources, progress: Progress = silent) -> Counted:
    progress("Reading", 0.0)
    inputs, policies = read_counts(sources)
    try:
        return Counted(inputs, study_counts(policies))
    except PricingError as error:
        raise inputs.locate(error) from None
