"""The `classes` and `counts` commands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pricing_addin import actions
from pricing_addin.commands.common import input_grids, print_json, progress_bar, workbook_target
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports import json_output, terminal
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.drawing.xlsx import render
from pricing_addin.reports.freshness import watch
from pricing_addin.reports.sheets.classes import classes_page
from pricing_addin.reports.sheets.count_fits import counts_page
from pricing_addin.saving import check_target, save
from pricing_engine.progress import Progress

_Report = TypeVar("_Report")


@dataclass(frozen=True)
class _Command(Generic[_Report]):
    word: str
    compute: Callable[[Sources, Progress], _Report]
    page: Callable[[_Report], Page]
    json: Callable[[_Report], dict[str, Any]]
    summary: Callable[[_Report], None]

    def __call__(
        self, file: Path, settings: Sequence[str], columns: Sequence[str], out: Path | None, as_json: bool, force: bool
    ) -> None:
        sources = Sources(input_grids(file), settings=list(flag_entries(settings)), columns=columns)
        out = workbook_target(out, as_json, [file], self.word, force)
        with progress_bar() as progress:
            report = self.compute(sources, progress)
            if out is not None:
                progress("Writing", 0.0)
                pages = [self.page(report)]
                watch(pages, [], [])  # it marks the sheet as ours; the policies stay in their own file
                workbook = render(pages, is_output=True)
                check_target(out, ".xlsx", [file], force)  # someone may have saved it during the work
                save(out, workbook)
        if as_json:
            print_json(self.json(report))
        else:
            self.summary(report)
            terminal.say(f"Wrote {out}")


run_classes = _Command("classes", actions.classes, classes_page, json_output.classes_json, terminal.print_classes)
run_counts = _Command("counts", actions.counts, counts_page, json_output.counts_json, terminal.print_counts)
