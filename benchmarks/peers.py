"""Us against prospicio, gemact, aggregate and scipy, on the same work, with the answers checked.

The first run installs the peers from PyPI in .venv-peers, or in the folder that PRICING_PEERS names.
"""

import dataclasses
import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.measure import ROOT, best_time, gpd_samples, report
from pricing_engine import GPD, Layer, Poisson, price_layer
from pricing_engine.annual.simulation import simulate_layers
from pricing_engine.memo import forget
from pricing_engine.tails.likelihood import fit_batch

# The Danish fire tail. The lowest layer starts at its threshold, so no contestant can skip any loss.
FREQUENCY, SEVERITY = Poisson(9.909), GPD(0.497, 6.975, 10)
TERMS = [(10, 10, 20, 80), (30, 20, 30, 120), (50, 50, 0, 150), (100, 100, 0, 200)]  # limit, retention, AAD, AAL
LAYERS = [Layer(*terms) for terms in TERMS]
YEARS = 1_000_000


Job = tuple[str, float, Callable[[], object], object, object]
"""Its title, the goal, our call, the right answers and their tolerance."""


def peers_python(*packages: str) -> Path:
    folder = Path(os.environ.get("PRICING_PEERS", ROOT / ".venv-peers"))
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "numpy", *packages], check=True)
    return python


def main() -> None:
    samples, exact = gpd_samples(1000, 109), [price_layer(FREQUENCY, SEVERITY, layer, 1e-9) for layer in LAYERS]
    truth = np.array([price.expected_loss for price in exact])
    work = {
        "samples": samples.tolist(),
        "layers": TERMS,
        "years": YEARS,
        "mean": FREQUENCY.mean,
        "exact": truth.tolist(),
        **dataclasses.asdict(SEVERITY),
    }
    noise = 4.5 * np.array([price.sd for price in exact]) / YEARS**0.5
    jobs: dict[str, Job] = {
        "fits": (
            "1,000 GPD fits of 109 excesses",
            15,
            lambda: fit_batch(samples).shape,
            fit_batch(samples).shape,
            1e-3,
        ),
        "years": (
            "1,000,000 years of four layers",
            5,
            lambda: simulate_layers(FREQUENCY, SEVERITY, LAYERS, YEARS, 1).mean(axis=1),
            truth,
            noise,
        ),
        "exact": (
            "Four layers exactly, to 1e-6",
            10,
            lambda: [price_layer(FREQUENCY, SEVERITY, one).expected_loss for one in LAYERS],
            truth,
            1e-6 * truth,
        ),
    }
    race(jobs, work, "prospicio", "gemact", "aggregate", "scipy")


def race(jobs: dict[str, Job], work: dict[str, object], *packages: str) -> None:
    command = [peers_python(*packages), "-I", Path(__file__).with_name("peer_jobs.py")]
    theirs = json.loads(subprocess.check_output(command, input=json.dumps(work).encode()))
    for job, (title, goal, call, expected, tolerance) in jobs.items():
        ours = best_time(call, 1000, before=forget, within=3)
        for name, answers in {"ours": call(), **{name: one["answers"] for name, one in theirs[job].items()}}.items():
            if not (np.abs(np.subtract(answers, expected)) <= tolerance).all():
                sys.exit(f"{title}: the answers of {name} do not agree.")
        times = {name: one["seconds"] for name, one in theirs[job].items()}
        detail = ", ".join(f"{name} {1e3 * seconds:,.1f} ms" for name, seconds in {"ours": ours, **times}.items())
        report(f"{title}, fastest peer / ours", min(times.values()) / ours, detail, at_least=goal)
