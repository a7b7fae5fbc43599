"""Settings that speed up a process of our own: a command, or the one behind a host's buttons."""

import atexit
import gc
import os


def tune() -> None:
    # The engine spreads its own work over the cores, and idle threads of the matrix library would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Once glibc has freed a block this large, it keeps smaller ones for reuse and does not ask the system for each.
    bytes(16 << 20)
    # Pricing makes millions of objects and few cycles, so the search for those is a tenth of its time, at exit too.
    gc.set_threshold(200_000, 30, 100)
    atexit.register(gc.freeze)
