"""Every figure that a command gives for a workbook, under flat keys such as "layers.0.pure_rate"."""

from pathlib import Path

import openpyxl

from support import run_json

FIRST = Path(__file__).parent / "first"
RUNS = [
    *(f"price {name}" for name in ("example", "programme", "quota-share", "thin-tail")),
    "classes motor",
    "counts motor",
]


def _flat(value, key):
    if not isinstance(value, dict | list):
        return {key: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for name, part in parts for k, v in _flat(part, f"{key}.{name}".lstrip(".")).items()}


def figures(run, folder):
    """The JSON without its notes, and each defined name with its number, or None where it holds none."""
    command, name = run.split()
    printed = run_json(command, FIRST / f"{name}.xlsx", "--out", folder / "out.xlsx")
    del printed["notes"]
    book = openpyxl.load_workbook(folder / "out.xlsx", data_only=True)
    found = _flat(printed, "")
    for label, defined in book.defined_names.items():
        if not defined.hidden and not label.startswith("_"):
            ((sheet, address),) = defined.destinations
            value = getattr(book[sheet][address], "value", None)
            found[f"name.{label}"] = value if isinstance(value, int | float) else None
    return found
