"""What the commands share."""

import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pricing_addin.reading.cells import Grid
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.sources import input_sheet_names
from pricing_addin.saving import check_target


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on standard error if a person is watching; else a line there every ten seconds of a long run."""
    if not sys.stderr.isatty():
        last = [time.monotonic()]

        def line(stage: str, done: float) -> None:
            if time.monotonic() - last[0] > 10:
                last[0] = time.monotonic()
                print(f"{stage}: {done:.0%}", file=sys.stderr, flush=True)

        yield line
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)


def input_grids(path: Path) -> list[Grid]:
    return read_grids(path, input_sheet_names)


def workbook_target(out: Path | None, as_json: bool, inputs: Sequence[Path], word: str, force: bool) -> Path | None:
    """Where the workbook goes, if anywhere: by default NAME.word.xlsx beside the first input."""
    if out is None and not as_json:
        out = inputs[0].with_name(f"{inputs[0].stem}.{word}.xlsx")
    if out is not None:
        check_target(out, ".xlsx", inputs, force)
    return out


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))
