"""Listings, treaties and readers for the tests of the tail."""

import numpy as np
import openpyxl
import pytest
from scipy import stats

from pricing_addin.formulas import FormulaError, evaluate
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty
from pricing_engine.rating.programme import price_programme

MARKET = "gpd(shape=0.3, scale=10, threshold=10)"


def ideal(size, shape, scale=10.0, threshold=10.0):
    """A GPD's evenly spaced quantiles: a sample with no noise in it."""
    return stats.genpareto.ppf((np.arange(size) + 0.5) / size, shape, threshold, scale)


def drawn(seed, size, shape=0.4, scale=10.0, threshold=10.0):
    return stats.genpareto.rvs(shape, threshold, scale, size, random_state=np.random.default_rng(seed))


def dated(losses, uneven=False):
    """Rows of year and loss over ten years. Uneven years have over-dispersed counts."""
    years = [*range(10), *[2, 7] * 5] if uneven else list(range(10))
    return [(2011 + years[position % len(years)], float(loss)) for position, loss in enumerate(losses)]


def programme(claims, layers=(), market=(), years=(), resample=True, **settings):
    inputs = tuple(one if isinstance(one, LayerInput) else LayerInput(f"L{n}", one) for n, one in enumerate(layers, 1))
    treaty = Treaty(tuple(Claim(*claim) for claim in claims), tuple(years), inputs, Settings(**settings), tuple(market))
    return price_programme(treaty, resample=resample, simulate=False)


def said(result, level="warning"):
    return "\n".join(note.message for note in result.notes if note.level == level)


def formula(name, *arguments):
    return evaluate(name, *(one.tolist() if isinstance(one, np.ndarray) else one for one in arguments))


def labelled(name, *arguments):
    return dict(formula(name, *arguments))


def reason(name, *arguments):
    with pytest.raises(FormulaError) as caught:
        formula(name, *arguments)
    return str(caught.value)


def write_input(path, claims, layers, settings=(), market=()):
    """`layers` are rows of name, limit, retention, AAD, AAL, reinstatements and their rate."""
    sheets = {
        "Treaty": [
            ("Setting", "Value"),
            *{"Simulated years": 1000, "Bootstrap samples": 100, **dict(settings)}.items(),
        ],
        "Layers": [("Name", "Limit", "Retention", "AAD", "AAL", "Reinstatements", "Reinstatement rates"), *layers],
        "Claims": [("Year", "Loss"), *claims],
        "Market": [("Cedant", "Loss"), *market],
    }
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def table(sheet, *headers):
    """The first table with these headers, as {first column: the others}."""
    rows = list(sheet.values)
    top = next(number for number, row in enumerate(rows) if row[0] == headers[0] and set(headers) <= set(row))
    found = {}
    for row in rows[top + 1 :]:
        if row[0] is None or row[rows[top].index(headers[-1])] is None:
            break
        found[row[0]] = [row[rows[top].index(header)] for header in headers[1:]]
    return found
