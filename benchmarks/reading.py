"""The SOA medical claims, priced at their own size and at ten times it; and the latter by the first release."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import COMMAND, ROOT, data_file, process_costs, report

FIRST_RELEASE = "3bca661"


def first_release(folder: Path) -> list[str]:
    """Its command, from this checkout's history."""
    subprocess.run(["git", "archive", "-o", folder / "release.zip", FIRST_RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.zip", folder)
    paths = [str(folder), str(folder / "engine")]
    return [sys.executable, "-c", f"import sys; sys.path[:0] = {paths!r}; from pricing_addin.cli import main; main()"]


def main() -> None:
    losses = data_file("soa_medical.csv").read_text().split()[1:]
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for times, repeats in ((1, 3), (10, 1)):
            # The file is one year's claims, so each copy is another year.
            listing = Path(folder) / "claims.csv"
            listing.write_text("year,loss\n" + "".join(f"{1991 + n},{loss}\n" for n in range(times) for loss in losses))
            options = ["--layer", "1m xs 1m", "--set", "Simulated years=10000", "--out", Path(folder) / "out.xlsx"]
            costs += process_costs([*COMMAND, "price", "--claims", listing, *options], repeats=repeats)
        (old,) = process_costs([*first_release(Path(folder)), "price", "--claims", listing, *options], repeats=1)
    once, tenfold = costs
    for name, now, then in zip(("seconds", "MB"), tenfold, old, strict=True):
        report(
            f"Ten times the claims, {name} / the first release's",
            now / then,
            f"{now:,.1f} against {then:,.1f}",
            at_most=0.5,
        )
    report(
        "Ten times the claims, time",
        tenfold.seconds / once.seconds,
        f"{tenfold.seconds:.1f} s against {once.seconds:.1f} s",
        at_most=12,
    )
    report(
        "Ten times the claims, memory",
        tenfold.megabytes / once.megabytes,
        f"{tenfold.megabytes:.0f} MB against {once.megabytes:.0f} MB",
        at_most=12,
    )
