"""Run the benchmarks named on the command line, or all of them."""

import compileall
import importlib
import sys

from benchmarks.measure import ROOT

SUITES = (
    "public_paths",
    "peers",
    "pricing",
    "live",
    "uncertainty",
    "simulation",
    "reading",
    "valuations",
    "exposure",
    "motor",
    "renewal",
    "calc",
    "predictive",
    "backtest",
    "development",
    "blend_study",
    "study",
    "accounts",
)

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(SUITES)}.")
for package in ("pricing_addin", "engine"):  # as pip does on installing, and has done for the peers
    compileall.compile_dir(ROOT / package, quiet=1)
for name in sys.argv[1:] or SUITES:
    suite = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {suite.__doc__.splitlines()[0] if suite.__doc__ else ''}")
    suite.main()
