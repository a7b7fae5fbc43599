"""The `price` command."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pricing_addin import actions
from pricing_addin.commands.common import input_grids, print_json, progress_bar, workbook_target
from pricing_addin.commands.pdf import require_converter, to_pdf
from pricing_addin.errors import InputError
from pricing_addin.reading.sheets.settings import Entry, flag_entries
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports import terminal
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.json_output import price_json
from pricing_addin.reports.quote.firm_template import FirmTemplate
from pricing_addin.reports.quote.offer import offer_page
from pricing_addin.reports.year_table import is_our_table, year_table, years_to_export
from pricing_addin.saving import check_target, is_marked, is_our_workbook, save_all
from pricing_addin.saving.marks import OFFER_MARK, is_our_offer


def run(
    workbook: Path | None,
    claims: Path | None,
    years: Path | None,
    development: Path | None,
    layers: Path | None,
    profile: Path | None,
    curves: Path | None,
    currencies: Path | None,
    layer_texts: Sequence[str],
    epi: str | None,
    settings: Sequence[str],
    columns: Sequence[str],
    out: Path | None,
    pdf: Path | None,
    offer: Path | None,
    ylt: Path | None,
    template: Path | None,
    as_json: bool,
    force: bool,
) -> None:
    if workbook is None and claims is None and years is None and profile is None:
        raise InputError("price: there is nothing to price. Give a workbook, or --claims FILE with --layer.")
    given = {
        "Claims": claims,
        "Years": years,
        "Development": development,
        "Layers": layers,
        "Profile": profile,
        "Curves": curves,
        "Currencies": currencies,
    }
    files = {name: path for name, path in given.items() if path}
    entries = [*flag_entries(settings), *([] if epi is None else [Entry("EPI", epi, "--epi", "--epi")])]
    grids = {name: input_grids(path) for name, path in files.items()}
    sources = Sources(input_grids(workbook) if workbook else (), grids, layer_texts, entries, columns)
    inputs = [*filter(None, [workbook]), *files.values(), *filter(None, [template])]
    out = workbook_target(out, as_json, inputs, "priced", force)
    firm, filled = None if template is None else FirmTemplate(template), None
    if firm is not None and out is not None:
        filled = out.with_name(f"{out.stem.removesuffix('.priced')}.quote.xlsx")
    elif firm is not None and pdf is None:
        raise InputError("--template: with --json nothing would be written from it. Add --out or --pdf.")
    targets = [(out, ".xlsx", is_our_workbook), (filled, ".xlsx", is_marked), (pdf, ".pdf", is_marked)]
    if offer is not None:
        if offer.suffix.lower() not in (".pdf", ".xlsx"):
            raise InputError(f"{offer}: the name of an offer must end in .pdf or .xlsx. Change it.")
        if offer.resolve() in [path.resolve() for path, _, _ in targets if path]:
            raise InputError(f"{offer}: two outputs have this name. Give the offer one of its own.")
        targets.append((offer, offer.suffix.lower(), is_our_offer))
    offer_is_pdf = offer is not None and offer.suffix.lower() == ".pdf"

    def check_targets() -> None:
        for path, suffix, is_ours in [*targets, (ylt, ".csv", is_our_table)]:
            if path is not None:
                check_target(path, suffix, inputs, force, is_ours)

    check_targets()
    if pdf is not None or offer_is_pdf:
        require_converter("--pdf" if pdf else "--offer")

    with progress_bar() as progress:
        priced = actions.price(sources, progress)
        if firm is not None and not firm.shows_warnings and priced.warnings:
            priced.inputs.reader.notes.warn("The template has no cell named Quote_Warnings, so it shows no warning.")
        progress("Writing", 0.0)
        made: dict[Path, bytes | Iterable[bytes]] = {}
        pages = actions.priced_workbook(priced) if out or firm else []
        if out is not None:
            made[out] = render(pages, is_output=True)
        quote = firm.filled(pages, len(priced.result.quotes)) if firm else None
        if filled is not None and quote is not None:
            made[filled] = quote
        if pdf is not None:
            made[pdf] = to_pdf(quote or render(actions.result_pages(priced, ["Quote"]), is_output=False))
        if offer is not None:
            sheet = render([offer_page(priced)], is_output=not offer_is_pdf)
            made[offer] = to_pdf(sheet, "--offer") + OFFER_MARK if offer_is_pdf else sheet
        if ylt is not None:
            made[ylt] = year_table(years_to_export(priced), progress)
        check_targets()  # someone may have saved one during the work
        save_all(made)
    if as_json:
        print_json(price_json(priced))
    else:
        terminal.print_price(priced)
        for path in made:
            terminal.say(f"Wrote {path}")
