"""The commands `renew` and `compare`."""

from collections.abc import Sequence
from pathlib import Path

from pricing_addin.commands.common import input_grids, print_json, progress_bar
from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import input_sheet_names
from pricing_addin.reports import terminal
from pricing_addin.reports.change_context import Compared
from pricing_addin.reports.change_json import change_json
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Column
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.sheets.change import CHANGE, bridge_rows, change_page, summary_columns
from pricing_addin.rollover.compare import compare
from pricing_addin.rollover.listing import in_words
from pricing_addin.rollover.renew import renew
from pricing_addin.saving import check_target, save
from pricing_addin.saving.marks import is_our_sheet


def run_renew(
    old: Path, out: Path, claims: Path | None, settings: Sequence[str], columns: Sequence[str], force: bool
) -> None:
    if columns and claims is None:
        raise InputError("--column says how to read a listing. Give it with --claims.")

    def check() -> None:
        check_target(out, ".xlsx", [old, *filter(None, [claims])], force, is_ours=lambda path: False)

    check()
    names: list[str] = []

    def wanted(all_names: list[str]) -> list[str]:
        names.extend(all_names)
        return input_sheet_names(all_names)

    workbook, listing = read_grids(old, wanted), input_grids(claims) if claims else ()
    with progress_bar() as progress:
        renewed = renew(workbook, names, listing, list(flag_entries(settings)), columns, progress)
        data = render(renewed.pages, is_output=False)
    check()  # someone may have saved one during the work
    save(out, data)
    for line in (*renewed.message.splitlines(), f"Wrote {out}"):
        terminal.say(line)


def run_compare(old: Path, new: Path, out: Path | None, as_json: bool, force: bool) -> None:
    if out is None and not as_json:
        out = new.with_name(f"{new.stem.removesuffix('.priced')}.change.xlsx")

    def check() -> None:
        if out is not None:
            check_target(out, ".xlsx", [old, new], force, is_ours=lambda path: is_our_sheet(path, CHANGE))

    check()
    names = (str(old), str(new)) if old.name == new.name else (old.name, new.name)
    with progress_bar() as progress:
        compared = compare(input_grids(old), input_grids(new), *names, progress)
    if out is not None:
        data = render([change_page(compared)], is_output=True)
        check()
        save(out, data)
    if as_json:
        print_json(change_json(compared))
    else:
        _print(compared)
        terminal.say(f"Wrote {out}")


def _print(compared: Compared) -> None:
    layers, moves = compared.change.layers, compared.change.moves
    rows = bridge_rows(layers)
    terminal.say(compared.subject, "bold")
    figures = (
        Column(layer.new.layer.name, [ABSENT if (v := row[1][n]) is None else formats.shown(v, row[2]) for row in rows])
        for n, layer in enumerate(layers)
    )
    terminal.print_table([Column("Step", [row[0] for row in rows]), *figures])
    terminal.print_table([column for column in summary_columns(layers) if "ure rate" not in column.header])
    if moves:
        terminal.say(f"{in_words(moves)}.")
    terminal.print_notes(compared.notes)
