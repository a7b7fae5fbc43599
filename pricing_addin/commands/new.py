"""`pricing-addin new`."""

from collections.abc import Sequence
from pathlib import Path

import click

from pricing_addin.commands.common import input_grids
from pricing_addin.errors import InputError
from pricing_addin.examples import workbook_pages
from pricing_addin.importing import import_listing
from pricing_addin.reading.cells import printable, quoted
from pricing_addin.reading.schema import CLAIMS, OPTIONAL_SHEETS
from pricing_addin.reading.sheets.roles import optional_sheet_named
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.sheets.inputs import table_page
from pricing_addin.saving import check_target, save


def run(
    file: Path,
    example: str | None,
    sheets: Sequence[str],
    claims: Path | None,
    settings: Sequence[str],
    columns: Sequence[str],
    force: bool,
) -> None:
    if claims and example:
        raise InputError("--claims and --example each fill Claims. Give one of them.")
    if not claims and (settings or columns):
        raise InputError("--set and --column say how to read a listing. Give it with --claims.")
    check_target(file, ".xlsx", [claims] if claims else [], force, is_ours=lambda path: False)
    pages, lines = workbook_pages(example), []
    if claims:
        files = {CLAIMS.name: input_grids(claims)}
        imported = import_listing(Sources((), files, (), list(flag_entries(settings)), columns))
        pages, lines = imported.workbook(), imported.message.splitlines()
    for name in sheets:
        if (spec := optional_sheet_named(name)) is None:
            raise InputError(f"--sheet {quoted(name)}: use {' or '.join(one.name for one in OPTIONAL_SHEETS)}.")
        if spec.name not in [page.name for page in pages]:
            pages.append(table_page(Table(spec, {})))
    save(file, render(pages, is_output=False))
    if not claims and not example:
        lines.append("Paste the large claims on Claims, and type each Limit and Retention on Layers. Then price it.")
    click.echo("\n".join(map(printable, [*lines, f"Wrote {file}"])))
