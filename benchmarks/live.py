"""A new process's first formula, and pricing again in a live host after a change to one layer."""

import dataclasses
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import EXAMPLE, IMPORTS, ROOT, process_costs, report
from pricing_addin.process import tune

FIRST_FORMULA = (
    "from pricing_addin.formulas import evaluate; "
    "evaluate('GPD_QUANTILE', [10 + 1000 / n for n in range(1, 110)], 0.99, 10)"
)


def presses() -> list[tuple[float, float]]:
    """In a new process, a first Price and then one after each change to the second layer's limit.

    For each, the seconds until every figure is known, and until the sheets are ready for the host to place.
    """
    tune()
    from pricing_addin.buttons.catalogue import press
    from pricing_addin.buttons.exchange import OpenWorkbook
    from pricing_addin.reading.formats.files import read_grids

    grids, times, began = read_grids(EXAMPLE), [], {}
    at = next(position for position, grid in enumerate(grids) if grid.name == "Layers")

    def watch(stage: str, done: float) -> None:
        began[stage] = time.perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        for limit in (3e6, 2.9e6, 2.8e6, 2.7e6, 2.6e6):
            rows = [[row[0], limit, *row[2:]] if row and row[0] == "Layer 2" else row for row in grids[at].rows]
            grids[at] = dataclasses.replace(grids[at], rows=rows)
            start = time.perf_counter()
            press("price", OpenWorkbook([grid.name for grid in grids], grids), Path(folder), watch)
            times.append((began["Writing"] - start, time.perf_counter() - start))
    return times


def main() -> None:
    ours, numpy = process_costs(*([sys.executable, "-c", code] for code in (FIRST_FORMULA, "import numpy")), repeats=15)
    detail = f"{1e3 * ours.seconds:.0f} ms against {1e3 * numpy.seconds:.0f} ms"
    report("First GPD_QUANTILE / importing numpy", ours.seconds / numpy.seconds, detail, at_most=2.5)

    code = "import json; from benchmarks.live import presses; print(json.dumps(presses()))"
    runs, imports = [], math.inf
    for _ in range(7):  # in turns, so that a slow spell of the machine falls on both
        runs.append(json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)))
        imports = min(imports, process_costs(IMPORTS, repeats=2)[0].seconds)
    for end, goal in enumerate(("every figure", "the drawn sheets")):
        first, again = min(run[0][end] for run in runs), min(times[end] for run in runs for times in run[1:])
        detail = f"{again:.2f} s against {first:.2f} s"
        report(f"Price again / the first Price, up to {goal}", again / first, detail, at_most=0.2)
    report("Or that Price again / importing numpy, pandas, openpyxl", again / imports, f"{imports:.2f} s", at_most=0.5)
