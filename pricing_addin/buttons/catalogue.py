"""Every button, declared once. The Excel ribbon and the Calc menu are both built from `BUTTONS`."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from pricing_addin import actions
from pricing_addin.buttons import guides
from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.buttons.import_listing import import_picked
from pricing_addin.buttons.optional_sheets import add_sheet, make_room, may_be_optional
from pricing_addin.buttons.placing import check_room, placed
from pricing_addin.buttons.rollover import compare_with_picked, renew_open
from pricing_addin.examples import workbook_pages
from pricing_addin.reading.cells import key
from pricing_addin.reading.schema import MOTOR_INPUTS, OPTIONAL_SHEETS
from pricing_addin.reading.sheets.sources import Sources, role_of
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.freshness import watch
from pricing_addin.reports.motor_context import Classed, Counted
from pricing_addin.reports.quote.offer import OFFER, offer_page
from pricing_addin.reports.sheets.change import CHANGE
from pricing_addin.reports.sheets.classes import classes_page
from pricing_addin.reports.sheets.count_fits import counts_page
from pricing_addin.reports.year_table import year_table, years_to_export
from pricing_engine.notes import counted
from pricing_engine.progress import Progress, silent

_Report = TypeVar("_Report", Classed, Counted)
FIRM_QUOTE = "Firm quote"
Action = Callable[[OpenWorkbook, Path, Progress], Outcome]


@dataclass(frozen=True)
class Button:
    """`icon` is an Office imageMso. A button without an `action` is about the host itself, which carries it out."""

    id: str
    label: str
    group: str
    icon: str
    tip: str
    action: Action | None = None
    reads_workbook: bool = True


def wanted_sheets(sheet_names: Iterable[str]) -> list[str]:
    """Which of a workbook's sheets a host must hand over."""
    names = list(sheet_names)
    roles = set(map(role_of, names))
    anywhere = not roles >= {"Claims", "Layers"}  # then the tables are sought on sheets of any name
    return [
        name
        for name in names
        if anywhere
        or role_of(name)
        or may_be_optional(name)
        or key(name) in map(key, (guides.EXAMPLES_SHEET, OFFER, CHANGE))
    ]


def press(button_id: str, book: OpenWorkbook, folder: Path, progress: Progress = silent) -> Outcome:
    """Run a button's action, with `folder` for its files. It raises `InputError`, or what `progress` raises."""
    action = BUTTONS[button_id].action
    if action is None:
        raise KeyError(f"{button_id} is carried out by the host")
    return action(book, folder, progress)


def _pricing(sheets: Sequence[str], done: str, alert: bool = False, offer: bool = False, **stages: bool) -> Action:
    def action(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
        check_room(book, [*sheets, *[OFFER] * offer])
        priced = actions.price(Sources(book.grids), progress, **stages)
        progress("Writing", 0.0)
        pages = [*([offer_page(priced)] if offer else []), *actions.result_pages(priced, sheets)]
        removed = make_room(book, pages) if "Burning cost" in sheets else ()
        watch(pages, book.grids, priced.inputs.sheet_names)
        found = f"{counted(len(priced.inputs.listing.claims), 'claim')}, {counted(len(priced.result.quotes), 'layer')}"
        outcome = placed(
            book, pages, folder, f"{done}: {found}, {counted(len(priced.warnings), 'warning')}.", alert, removed
        )
        if offer:
            return dataclasses.replace(outcome, pdf_sheet=OFFER, stand_in=lambda: [offer_page(priced)])
        return outcome if stages else dataclasses.replace(outcome, stand_in=lambda: actions.priced_workbook(priced))

    return action


_price = _pricing(tuple(actions.PRICE_PAGES), "Priced")


def _export_quote(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    """It prices first, so that a stale quote is never sent."""
    own = next((name for name in book.sheet_names if key(name) == key(FIRM_QUOTE)), None)
    return dataclasses.replace(_price(book, folder, progress), pdf_sheet=own or "Quote")


def _offer_workbook(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    """Written apart from the open workbook, so that nothing of it can come along."""
    priced = actions.price(Sources(book.grids), progress, resample=False, simulate=False)
    path = folder / f"{OFFER}.xlsx"
    path.write_bytes(render([offer_page(priced)], is_output=True))
    return Outcome(f"Priced, with {counted(len(priced.price_warnings), 'warning')} on the price.", offer=path)


def _export_years(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    years = years_to_export(actions.price(Sources(book.grids), progress, resample=False, simulate=False))
    path = folder / "Year loss table.csv"
    with path.open("wb") as stream:
        stream.writelines(year_table(years, progress))
    return Outcome(f"Exported {counted(years.count, 'year')}.", offer=path)


def _motor(sheet: str, run: Callable[[Sources, Progress], _Report], draw: Callable[[_Report], Page]) -> Action:
    def action(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
        check_room(book, [sheet])
        report = run(Sources(book.grids), progress)
        pages = [draw(report)]
        watch(pages, book.grids, list(dict.fromkeys([*MOTOR_INPUTS, report.inputs.table.name])))
        return placed(book, pages, folder, f"{sheet}: {report.detail}, {counted(len(report.warnings), 'warning')}.")

    return action


def _insert_examples(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
    page, formulas = guides.examples_page()
    outcome = placed(book, [page], folder, "Inserted an example of each formula.")
    return dataclasses.replace(outcome, formulas=formulas, stand_in=None)


def _opening(name: str, message: str, pages: Callable[[], list[Page]]) -> Action:
    def action(book: OpenWorkbook, folder: Path, progress: Progress) -> Outcome:
        path = folder / f"{name}.xlsx"
        path.write_bytes(render(pages(), is_output=False))
        return Outcome(message, new_workbook=path)

    return action


_ALL = (
    Button(
        "new_workbook",
        "New workbook",
        "Inputs",
        "FileNew",
        "Open a blank underwriting workbook, with help for every input.",
        _opening("Underwriting", "Fill in Claims and Layers, then press Price.", lambda: workbook_pages(None)),
        reads_workbook=False,
    ),
    Button(
        "import_listing",
        "Import listing",
        "Inputs",
        "ImportExcel",
        "Read a cedant's file as it came onto Claims, and show on Columns what each column is used as.",
        import_picked,
    ),
    *(
        Button(
            f"add_{spec.name.lower()}",
            f"Add {spec.name}",
            "Inputs",
            "SheetInsert",
            f"Add the input sheet {spec.name}. {spec.help.removeprefix('Optional. ')}",
            partial(add_sheet, spec),
        )
        for spec in OPTIONAL_SHEETS
    ),
    Button(
        "check_inputs",
        "Check inputs",
        "Inputs",
        "ReviewAcceptChange",
        "Read the input sheets, and list on Checks where each row went and every default and warning.",
        _pricing(["Checks"], "The inputs can be priced", alert=True, resample=False, simulate=False),
    ),
    Button(
        "fit_tail",
        "Fit tail",
        "Model",
        "ChartTypeXYScatterInsertGallery",
        "Choose the thresholds, fit the laws, and draw the charts that judge the tail. It needs only the claims.",
        _pricing(["Tail", "Model", "Checks"], "Fitted", needs_layers=False, resample=False, simulate=False),
    ),
    Button(
        "bootstrap",
        "Bootstrap",
        "Model",
        "Repeat",
        "Draw the claims again many times, to show how far each layer's price could be wrong.",
        _pricing(["Model", "Tail", "Checks"], "Bootstrapped", simulate=False),
    ),
    Button(
        "simulate",
        "Simulate",
        "Model",
        "ChartTypeAreaInsertGallery",
        "Simulate years of losses, and show each layer's distribution.",
        _pricing(["Simulation", "Checks"], "Simulated", resample=False),
    ),
    Button(
        "price",
        "Price",
        "Quote",
        "CalculateNow",
        "Fit, bootstrap, simulate and price every layer, and write the quote.",
        _price,
    ),
    Button(
        "export_quote",
        "Export quote",
        "Quote",
        "FileSaveAsPdfOrXps",
        "Price, then save Quote as a one-page PDF, or your own Firm quote sheet if there is one.",
        _export_quote,
    ),
    Button(
        "export_offer",
        "Export offer",
        "Quote",
        "FileSendAsAttachment",
        "Price, then save the terms and rates as a PDF for the broker, with nothing of our own view.",
        _pricing(tuple(actions.PRICE_PAGES), "Priced", offer=True),
    ),
    Button(
        "offer_workbook",
        "Offer workbook",
        "Quote",
        "ExportExcel",
        "Save the same offer as a workbook of plain values.",
        _offer_workbook,
    ),
    Button(
        "export_years",
        "Export years",
        "Quote",
        "ExportTextFile",
        "Save the simulated years as a year loss table, in the Open Results Data layout.",
        _export_years,
    ),
    Button(
        "renew",
        "Renew",
        "Renewal",
        "Copy",
        "Open next year's workbook, made from this one, with the new listing if you choose one.",
        renew_open,
    ),
    Button(
        "compare",
        "Compare",
        "Renewal",
        "ReviewCompareTwoVersions",
        "Choose last year's workbook, and see on Change why each layer's price has moved.",
        compare_with_picked,
    ),
    Button(
        "risk_classes",
        "Risk classes",
        "Motor",
        "ChartTypeColumnInsertGallery",
        "Find each class's large-claim threshold on Policies, cap the costs and spread the excess.",
        _motor("Classes", actions.classes, classes_page),
    ),
    Button(
        "claim_counts",
        "Claim counts",
        "Motor",
        "PivotTableInsert",
        "Fit laws to the number of claims of a policy, from Counts or Policies.",
        _motor("Count fits", actions.counts, counts_page),
    ),
    Button(
        "insert_examples",
        "Insert examples",
        "Formulas",
        "FunctionWizard",
        "Add a sheet with a working example of every pricing formula.",
        _insert_examples,
    ),
    Button(
        "explain_error",
        "Explain error",
        "Formulas",
        "ErrorChecking",
        "Say in plain words why the selected cell shows an error.",
    ),
    Button(
        "repair_links",
        "Repair links",
        "Formulas",
        "FileLinksToFiles",
        "Tie pricing formulas saved on another computer to the add-in on this one.",
    ),
    Button(
        "doctor",
        "Doctor",
        "Support",
        "Info",
        "Test each link between the spreadsheet and Python, and name the cure for a broken one.",
    ),
    Button(
        "self_test",
        "Self-test",
        "Support",
        "MacroPlay",
        "Try every formula and price the example in a scratch workbook, to see that all works on this computer.",
        reads_workbook=False,
    ),
    Button(
        "help",
        "Help",
        "Support",
        "Help",
        "Open a guide to the buttons, the inputs and the formulas.",
        _opening(
            "Pricing help", "Opened the help.", lambda: guides.help_pages((b.label, b.tip) for b in BUTTONS.values())
        ),
        reads_workbook=False,
    ),
)
BUTTONS: dict[str, Button] = {button.id: button for button in _ALL}
