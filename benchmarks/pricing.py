"""The example from workbook to workbook, and batched GPD fits."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import genpareto

from benchmarks.measure import COMMAND, EXAMPLE, IMPORTS, ROOT, best_time, gpd_samples, process_costs, report
from pricing_engine.tails.likelihood import fit_batch


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours, peer = process_costs([*COMMAND, "price", EXAMPLE, "--out", Path(folder) / "out.xlsx"], IMPORTS)
    detail = f"{ours.seconds:.2f} s against {peer.seconds:.2f} s"
    report("Example price / importing numpy, pandas, openpyxl", ours.seconds / peer.seconds, detail, at_most=2.5)
    report("Example price, peak MB", ours.megabytes, "", at_most=300)

    command = [sys.executable, "-m", "benchmarks.stages", EXAMPLE]
    runs = [json.loads(subprocess.check_output(command, cwd=ROOT)) for _ in range(5)]
    for stage in runs[0]:
        seconds = min(run[stage] for run in runs)
        report(f"  Of that, {stage} / those imports", seconds / peer.seconds, f"{seconds:.2f} s")

    samples = gpd_samples(1000, 109)
    shapes: list[float] = []
    slow = best_time(lambda: shapes.extend(genpareto.fit(row, floc=0)[0] for row in samples), 1)
    fast = best_time(lambda: fit_batch(samples))
    np.testing.assert_allclose(fit_batch(samples).shape, shapes, atol=1e-3)
    report("1,000 GPD fits, scipy / ours", slow / fast, f"{slow:.1f} s against {fast * 1e3:.1f} ms", at_least=200)
