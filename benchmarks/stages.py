"""The seconds that each stage of a price takes in a new process: `python -m benchmarks.stages FILE`."""

import importlib
import json
import sys
import time
from pathlib import Path

from pricing_addin.process import tune

_LIBRARIES = ("numpy.random", "scipy.special", "openpyxl", "xlsxwriter", "click", "rich.console", "rich.table")


def stages(workbook: Path) -> dict[str, float]:
    starts: dict[str, float] = {}

    def begin(stage: str) -> None:
        starts.setdefault(stage, time.perf_counter())

    def watch(stage: str, done: float) -> None:
        if stage != "Reading":
            begin("simulated years" if stage in ("Simulating", "Summarising") else "fits and ranges")

    begin("importing libraries")
    for name in _LIBRARIES:
        importlib.import_module(name)
    begin("importing our own modules")
    from pricing_addin import actions
    from pricing_addin.commands.common import input_grids
    from pricing_addin.reading.sheets.sources import Sources
    from pricing_addin.reports.drawing.xlsx import render

    begin("reading")
    priced = actions.price(Sources(input_grids(workbook)), watch)
    begin("the sheets' own figures")
    pages = actions.priced_workbook(priced)
    begin("drawing")
    render(pages, is_output=True)
    ends = [*list(starts.values())[1:], time.perf_counter()]
    return {stage: end - start for (stage, start), end in zip(starts.items(), ends, strict=True)}


if __name__ == "__main__":
    tune()
    print(json.dumps(stages(Path(sys.argv[1]))))
