"""Input sheets for every type of treaty, and ways to price them and to read the results."""

import dataclasses

import numpy as np
import openpyxl
import pytest
from scipy import stats

from pricing_addin import actions
from pricing_addin.buttons.exchange import OpenWorkbook
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.sheets.sources import Sources
from support import run_json

EPI = 5000
YEARS = range(2015, 2025)
SMALL_LOSSES = (2100, 2900, 2400, 3300, 1900, 2600, 3000, 2200, 2700, 2500)
LAYERS = {
    "risk": {"Limit": 30, "Retention": 20, "AAD": 10, "Reinstatements": 2, "Reinstatement rates": "120%; 50%"},
    "event": {"Type": "per event", "Limit": 50, "Retention": 40, "Reinstatements": 1, "Reinstatement rates": 1},
    "both": {"Type": "risk and event", "Limit": 20, "Retention": 25, "AAL": 100},
    "stop": {"Type": "stop loss", "Limit": 0.2, "Retention": 0.6},
}
TREATIES = {
    "quota": {"Type": "quota share", "Cession": 0.4, "Commission": 0.3, "Profit commission": 0.2},
    "surplus": {"Type": "surplus", "Cession": 0.3, "Retention": 40, "Capacity": 160, "Commission": 0.25},
}
SCALE = ((0.58, 0.3), (0.46, 0.435), (0.36, 0.525))


def table(records):
    headers = list(dict.fromkeys(header for record in records for header in record))
    return [headers, *([record.get(header) for header in headers] for record in records)]


def settings(values):
    return [["Setting", "Value"], *([name.replace("_", " "), value] for name, value in values.items())]


def terms_sheet(terms, scale=()):
    rows = settings(terms)
    rows += [[None, None] for _ in range(len(scale) + 1 - len(rows))]
    for row, point in zip(rows, [("Loss ratio", "Commission"), *scale] if scale else (), strict=False):
        row += [None, *point]
    return rows


def listing():
    """120 claims from 10 up. Some events have several, and some claims have no event."""
    rng = np.random.default_rng(4)
    losses = rng.permutation(stats.genpareto.ppf((np.arange(120) + 0.5) / 120, 0.3, 10, 10))
    return [
        {
            "Year": YEARS[n % 10],
            "Loss": round(float(loss), 3),
            "Event": f"E{n % 10}-{rng.integers(5)}" if n % 3 else None,
            "Sum insured": round(float(loss * rng.uniform(1, 5)) + 1),
        }
        for n, loss in enumerate(losses)
    ]


def sheets_of(covers, totals=None, **chosen):
    """`covers` are words from LAYERS and TREATIES, or a list of layers. Nothing is indexed, and no year is larger."""
    words = covers.split() if isinstance(covers, str) else []
    layers = [{"Name": word, **LAYERS[word]} for word in words if word in LAYERS] if words else covers
    claims, years = listing(), [{"Year": year, "Premium": EPI} for year in YEARS]
    for record, small in zip(years, SMALL_LOSSES, strict=True):
        if totals or {"stop", *TREATIES} & set(words):
            record["Total losses"] = small + sum(claim["Loss"] for claim in claims if claim["Year"] == record["Year"])
    fixed = {"EPI": EPI, "Reporting_threshold": 10, "Tail_threshold": 15, "Simulated_years": 500}
    return {
        "Treaty": settings({**fixed, "Bootstrap_samples": 20, **chosen}),
        "Claims": table(claims),
        "Years": table(years),
        **({"Layers": table(layers)} if layers else {}),
        **next(({"Proportional": terms_sheet(TREATIES[word])} for word in words if word in TREATIES), {}),
    }


def period_losses(rows, periods):
    """`rows` are period, event and loss, and then perhaps sample and summary."""
    headers = ["PeriodWeight", "Period", "EventId", "Loss", "SampleId", "SummaryId"]
    return [headers[: 1 + len(rows[0])], *([1 / periods, *row] for row in rows)]


def opened(sheets):
    return OpenWorkbook(list(sheets), [Grid(name, rows) for name, rows in sheets.items()])


def priced(sheets):
    """The engine's result, without the intervals, and with the notes on reading too."""
    report = actions.price(Sources(opened(sheets).grids), resample=False)
    return dataclasses.replace(report.result, notes=tuple(report.notes))


def saved(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def sheets_in(path):
    """What a host would see: the stored values."""
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path, data_only=True)}


def price_json(folder, sheets, *flags):
    return run_json("price", saved(folder / "in.xlsx", sheets), *flags)


def named(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    return book[sheet][address].value


def under(rows, heading):
    """The first table below a heading, as {first cell: {header: cell}}."""
    top = next(n for n, row in enumerate(rows) if str(row[0]).startswith(heading))
    top = next(n for n in range(top, len(rows)) if rows[n][1] is not None)
    end = next((n for n in range(top, len(rows)) if rows[n][0] is None), len(rows))
    return {row[0]: dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 : end]}


def warnings_of(result):
    notes = result["notes"] if isinstance(result, dict) else [vars(note) for note in result.notes]
    return "\n".join(note["message"] for note in notes if note["level"] == "warning")


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel)
