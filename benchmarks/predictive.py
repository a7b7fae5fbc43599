"""The predictive tail's time against auto's, on the example and in one formula."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import COMMAND, EXAMPLE, best_time, gpd_samples, process_costs, report
from pricing_addin.formulas import evaluate
from pricing_engine.memo import forget

LAWS = ("predictive", "auto")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [*COMMAND, "price", EXAMPLE, "--out", Path(folder) / "out.xlsx", "--set"]
        ours, auto = (cost.seconds for cost in process_costs(*([*command, f"Tail law={law}"] for law in LAWS)))
    report("The example, predictive / auto", ours / auto, f"{ours:.2f} s against {auto:.2f} s", at_most=1.25)
    for size in (40, 109, 500, 2000):
        arguments = ((10 + gpd_samples(1, size)[0]).tolist(), size / 10, 1000, 50, 30, None, 20, None, 2, 1, None)
        calls = [partial(evaluate, "LAYER_PURE_RATE", *arguments, law) for law in LAWS]
        rounds = [[best_time(call, 1, forget) for call in calls] for _ in range(9)]
        ours, auto = map(min, zip(*rounds, strict=True))
        detail = f"{ours * 1e3:.1f} ms against {auto * 1e3:.1f} ms"
        report(
            f"LAYER_PURE_RATE with annual terms on {size} losses, predictive / auto", ours / auto, detail, at_most=1.25
        )
