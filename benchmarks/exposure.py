"""A list of 100,000 policies against the time to read it, and a banded profile against prospicio."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.measure import COMMAND, best_time, process_costs, report
from benchmarks.peers import peers_python
from pricing_addin import actions
from pricing_addin.commands.common import input_grids
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty
from pricing_addin.reports.json_output import price_json
from pricing_engine import Layer, price_layer
from pricing_engine.exposure.claim_law import tabulate
from pricing_engine.exposure.curves import SwissRe
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of
from pricing_engine.memo import forget

POLICIES, YEARS = 100_000, 20_000
TERMS = [  # limit, retention, AAD, AAL
    (5e5, 5e5, 1e6, 2e7),
    (1.5e6, 1e6, 1e6, 1.5e7),
    (2.5e6, 2.5e6, 1e6, 1e7),
    (5e6, 5e6, 0, 1.5e7),
    (1e7, 1e7, 0, 2e7),
    (3e7, 2e7, 0, 6e7),
]
EDGES = [1e4, 1e5, 2.5e5, 5e5, 1e6, 2.5e6, 5e6, 1e7, 2.5e7, 5e7, 1e8]


def policies() -> np.ndarray:
    """Sums insured, deductibles and premiums, nearly all different."""
    rng = np.random.default_rng(1)
    sizes = np.clip(rng.lognormal(13, 1.4, POLICIES), EDGES[0] + 1, EDGES[-1] - 1).round()
    premiums = (sizes * rng.lognormal(-7.5, 0.4, POLICIES)).round(2)
    return np.vstack([sizes, rng.choice([500, 1000, 2500, 5000], POLICIES), premiums])


def _policy_list() -> None:
    settings = ["Profile loss ratio=55%", "Profile curve=swissre(c=3)"]
    with tempfile.TemporaryDirectory() as folder:
        profile, layers = Path(folder) / "policies.csv", Path(folder) / "layers.csv"
        rows = (f"P{n},{size:.0f},{kept:.0f},{premium:.2f}\n" for n, (size, kept, premium) in enumerate(policies().T))
        profile.write_text("Policy,Sum insured,Deductible,Premium\n" + "".join(rows))
        layers.write_text(
            "Limit,Retention,AAD,AAL\n" + "".join("{:.0f},{:.0f},{:.0f},{:.0f}\n".format(*t) for t in TERMS)
        )

        def sources() -> Sources:
            files = {"Profile": input_grids(profile), "Layers": input_grids(layers)}
            return Sources((), files, (), flag_entries(settings))

        jobs = (lambda: read_treaty(sources()), lambda: price_json(actions.price(sources())))
        reading, pricing = np.min([[_cpu_time(job) for job in jobs] for _ in range(3)], axis=0)
        price = [*COMMAND, "price", "--profile", profile, "--layers", layers, *(f"--set={one}" for one in settings)]
        (written,) = process_costs([*price, "--out", Path(folder) / "out.xlsx"], repeats=1)
    detail = f"CPU, {pricing:.1f} s against {reading:.1f} s"
    report("100,000 policies read, priced and simulated, over reading them", pricing / reading, detail, at_most=3)
    report("Peak memory of the command, with a workbook that lists them all, MB", written.megabytes, "", at_most=1000)


def _cpu_time(job: Callable[[], object]) -> float:
    forget()
    start = time.process_time()
    job()
    return time.process_time() - start


def _bands() -> None:
    sizes, _, premiums = policies()
    band = np.searchsorted(EDGES, sizes) - 1
    risks, paid = np.bincount(band), np.bincount(band, premiums)
    means, layers = np.bincount(band, sizes) / risks, [Layer(*terms) for terms in TERMS]
    profile = Profile.on_one_curve(SwissRe(3), paid, 0.55, means, lows=EDGES[:-1], highs=EDGES[1:])

    def before_terms() -> list[float]:
        made = risks_of(profile)
        return [made.costs(layer.retention, layer.top).sum() for layer in layers]

    def with_terms() -> list:
        table = tabulate(risks_of(profile), layers[0].retention)
        return [price_layer(*table.laws(layer.retention, [layer.top]), layer) for layer in layers]

    work = {"lows": EDGES[:-1], "highs": EDGES[1:], "c": 3.0, "ratio": 0.55, "layers": TERMS, "years": YEARS}
    work |= {"means": means.tolist(), "risks": risks.tolist(), "premiums": paid.tolist()}
    command = [peers_python("prospicio"), "-I", Path(__file__).with_name("exposure_peer.py")]
    theirs, exact = json.loads(subprocess.check_output(command, input=json.dumps(work).encode())), with_terms()
    apart = np.abs(np.divide(theirs["before"]["answers"], before_terms()) - 1).max()
    gaps = [
        (one - price.expected_loss) / price.sd for one, price in zip(theirs["terms"]["answers"], exact, strict=True)
    ]
    gap = np.abs(gaps).max() * YEARS**0.5
    if apart > 1e-3 or gap > 4.5:
        sys.exit(f"The answers do not agree: by {apart:.2g} before annual terms, and {gap:.1f} standard errors after.")
    for title, job, call, check in (
        ("before annual terms", "before", before_terms, f"answers within {apart:.1g}"),
        (f"with them, ours exactly and theirs on {YEARS:,} years", "terms", with_terms, f"{gap:.1f} standard errors"),
    ):
        ours, seconds = best_time(call, 100, within=2), theirs[job]["seconds"]
        detail = f"ours {1e3 * ours:,.1f} ms, prospicio {1e3 * seconds:,.1f} ms, {check}"
        report(f"Ten bands and six layers {title}, prospicio / ours", seconds / ours, detail)


def main() -> None:
    _bands()
    _policy_list()
