"""20,000 claims, each at 15 valuations, against their latest valuation alone."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import COMMAND, process_costs, report

CLAIMS, VALUATIONS = 20_000, 15


def write_listings(folder: Path) -> list[Path]:
    """Every claim is from before the first valuation, so that there are 300,000 rows."""
    rng, header = np.random.default_rng(1), "claim,year,valuation,status,paid,incurred\n"
    years, settled = rng.integers(2001, 2011, CLAIMS).tolist(), rng.integers(1, 20, (CLAIMS, 1))
    done = np.minimum(np.arange(VALUATIONS) / settled, 1)
    losses = 20e3 * (1 - rng.random((CLAIMS, 1))) ** -0.6 * rng.lognormal(-0.4, 0.5, (CLAIMS, 1)) ** (1 - done)
    rows = [
        f"C{n},{year},{2010 + v}-12-31,{'open' if part < 1 else 'closed'},{loss * part:.0f},{loss:.0f}\n"
        for n, year in enumerate(years)
        for v, (loss, part) in enumerate(zip(losses[n].tolist(), done[n].tolist(), strict=True))
    ]
    (folder / "all.csv").write_text(header + "".join(rows))
    (folder / "latest.csv").write_text(header + "".join(rows[VALUATIONS - 1 :: VALUATIONS]))
    return [folder / "all.csv", folder / "latest.csv"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        listings = write_listings(Path(folder))
        for name, output in (("To JSON", ["--json"]), ("To a workbook", ["--out", Path(folder) / "out.xlsx"])):
            options = ["--layer", "500k xs 500k", "--layer", "1m xs 1m", *output]
            every, latest = process_costs(
                *([*COMMAND, "price", "--claims", one, *options] for one in listings), repeats=1
            )
            detail = f"{every.seconds:.1f} s against {latest.seconds:.1f} s"
            report(f"{name}, time", every.seconds / latest.seconds, detail, at_most=8)
            report(f"{name}, peak MB", every.megabytes, f"against {latest.megabytes:.0f}", at_most=1000)
