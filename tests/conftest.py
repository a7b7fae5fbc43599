import compileall
import gc
import os
from pathlib import Path

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


# Tests run side by side, so more threads in each would only wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000, 30, 100)
_SLOW_FIRST = ("calc", "excel", "renewal", "rollover", "commands")


def pytest_sessionstart(session):
    """Many tests start the product anew, which is slow where Python is told to keep no compiled files."""
    if not hasattr(session.config, "workerinput"):
        for package in ("pricing_addin", "engine"):
            compileall.compile_dir(Path(__file__).parents[1] / package, quiet=2)


def pytest_collection_modifyitems(items):
    """So that no core is left alone with a slow file at the end."""
    items.sort(key=lambda item: item.path.parent.name not in _SLOW_FIRST)


def pytest_sessionfinish(session):
    """In CI everything a test needs is there, so a skipped test is a fault."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("PRICING_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("Skipped tests count as failures, because PRICING_NO_SKIPS is set.")
        session.exitstatus = 1
