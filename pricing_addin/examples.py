"""The blank template and the worked examples. All their data is synthetic."""

import datetime
import math
import random
from collections.abc import Callable, Iterator
from typing import Any

from pricing_addin import liability_example, property_example
from pricing_addin.reading.schema import (
    CLAIMS,
    CURVES,
    DEVELOPMENT,
    LAYERS,
    MOTOR_SHEETS,
    POLICIES,
    PROFILE,
    SCALE,
    SHEETS,
    YEARS,
    SheetSpec,
)
from pricing_addin.reading.tables.table import Table
from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.sheets.inputs import input_pages
from pricing_engine.laws.gpd import GPD

_SYNTHETIC = "This example is synthetic: no real cedant or claim is behind it."
NEW_SETTINGS = {"tail_law": "predictive"}  # typed, since a blank keeps the meaning that it has in older workbooks


def _table(spec: SheetSpec, rows: list[dict[str, Any]]) -> Table:
    names = dict.fromkeys(name for row in rows for name in row)
    return Table(spec, {name: [row.get(name) for row in rows] for name in names})


def _arrivals(rng: random.Random, mean: float) -> Iterator[float]:
    """A Poisson process over one year. Only `random()` is the same in every version of Python."""
    time = 0.0
    while (time := time - math.log(1 - rng.random()) / mean) < 1:
        yield time


def _treaty() -> list[Page]:
    """A growing fire account with a heavy tail, listed above a fixed amount."""
    rng, valued, index = random.Random(5), datetime.date(2026, 9, 30), 100.0
    inflation = (0.015, 0.018, 0.024, 0.028, 0.022, 0.016, 0.045, 0.085, 0.06, 0.035, 0.03, 0.028, 0.027, 0.0)
    years, claims = [], []
    for age, year in enumerate(range(2014, 2028)):
        size = 1.025**age
        premium = round(96e6 * size * index / 100 * (0.985 + 0.03 * rng.random()), -4)
        years.append({"year": year, "premium": premium if year < 2027 else None, "index": round(index, 1)})
        for number, time in enumerate(_arrivals(rng, 34 * size), 1):
            date = datetime.date(year, 1, 1) + datetime.timedelta(days=int(365 * time))
            loss = round(float(GPD(0.45, 190e3, 300e3).inverse_survival(1 - rng.random())) * index / 100)
            settled = min(1.0, (valued - date).days / 1100 * (0.6 + 0.8 * rng.random()))
            if loss >= 500e3 and date <= valued:
                paid = round(loss * settled)
                claims.append(
                    {"claim": f"F{year}-{number:03d}", "date": date, "paid": paid, "outstanding": loss - paid}
                )
        index *= 1 + inflation[age]
    settings = {
        **NEW_SETTINGS,
        **{"cedant": "Example Mutual (synthetic)", "treaty_name": "Fire per risk XL", "currency": "EUR"},
        **{"cover_year": 2027, "epi": 205e6, "valuation_date": valued, "reporting_threshold": 500e3},
        **{"safety_loading": 0.1, "capital_return": 0.02, "brokerage": 0.1, "expenses": 0.03},
    }
    paid_for = {"reinstatement_rates": (1.0,), "share": 0.2}
    layers: list[dict[str, Any]] = [
        {"name": "Layer 1", "limit": 1e6, "retention": 1e6, "aad": 2e6, "aal": 12e6, "share": 0.15},
        {"name": "Layer 2", "limit": 3e6, "retention": 2e6, "reinstatements": 3, **paid_for},
        {"name": "Layer 3", "limit": 5e6, "retention": 5e6, "reinstatements": 2, **paid_for},
        {"name": "Layer 4", "limit": 10e6, "retention": 10e6, "reinstatements": 1, **paid_for},
    ]
    tables = [_table(LAYERS, layers), _table(CLAIMS, claims), _table(YEARS, years)]
    return input_pages(settings, {table.spec.name: table for table in tables}, _SYNTHETIC)


def _thin_tail() -> list[Page]:
    """A small cedant whose few claims look milder than its market's."""
    rng = random.Random(7)
    years, claims = [], []
    for age, year in enumerate(range(2016, 2028)):
        years.append({"year": year, "contracts": round(41_000 * 1.02**age, -2)})
        for number, _ in enumerate(_arrivals(rng, 2.6 * 1.02**age) if year < 2026 else (), 1):
            loss = round((700e3 - 340e3 * math.log(1 - rng.random())) * 1.03 ** (year - 2027))
            claims.append({"claim": f"M{year}-{number:02d}", "year": year, "loss": loss})
    settings = {
        **{"cedant": "Example Motor (synthetic)", "treaty_name": "Motor liability XL", "currency": "EUR"},
        **{"cover_year": 2027, "epi": 28e6, "valuation_date": datetime.date(2025, 12, 31), "inflation": 0.03},
        **{"reporting_threshold": 500e3, "market_law": GPD(0.3, 230e3, 700e3)},
        **{"safety_loading": 0.15, "capital_return": 0.02, "brokerage": 0.1, "expenses": 0.03},
    }
    layers: list[dict[str, Any]] = [
        {"name": "Layer 1", "limit": 750e3, "retention": 750e3},
        {"name": "Layer 2", "limit": 1.5e6, "retention": 1.5e6, "reinstatements": 2, "reinstatement_rates": (1.0,)},
    ]
    tables = [_table(LAYERS, layers), _table(CLAIMS, claims), _table(YEARS, years)]
    return input_pages(settings, {table.spec.name: table for table in tables}, _SYNTHETIC)


def _property_account(seed: int) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Years and claims: single fires, and storms that each damage several risks."""
    rng, years, claims = random.Random(seed), [], []
    for age, year in enumerate(range(2013, 2026)):
        index, large = 1.03**age, 0
        storms = [(f"Storm {year}-{n}", 2 + int(7 * rng.random() ** 2)) for n, _ in enumerate(_arrivals(rng, 1.2), 1)]
        for event, size in [*((None, 1) for _ in _arrivals(rng, 9)), *storms]:
            for _ in range(size):
                loss = round(float(GPD(0.35, 220e3, 250e3).inverse_survival(1 - rng.random())) * index)
                insured = round(loss / (0.15 + 0.8 * rng.random()), -4)
                claims.append({"year": year, "loss": loss, "event": event, "sum_insured": insured})
                large += loss
        premium = round(52e6 * index, -4)
        total = large + round(premium * (0.33 + 0.16 * rng.random()))
        years.append(
            {"year": year, "premium": premium, "reporting_threshold": round(250e3 * index - 0.5), "total_losses": total}
        )
    return years, claims


_PROPERTY = {
    **NEW_SETTINGS,
    **{"cedant": "Example Property (synthetic)", "currency": "EUR", "cover_year": 2027, "epi": 79e6, "inflation": 0.03},
    **{"valuation_date": datetime.date(2025, 12, 31), "expenses": 0.02},
}


def _programme() -> list[Page]:
    """Per-risk layers, per-event layers and a stop loss on one account."""
    years, claims = _property_account(4)
    once = {"reinstatements": 1, "reinstatement_rates": (1.0,), "share": 0.1}
    layers: list[dict[str, Any]] = [
        {
            "name": "Risk 1",
            "limit": 2e6,
            "retention": 1e6,
            "reinstatements": 3,
            "reinstatement_rates": (0.0, 0.5, 1.0),
            "share": 0.2,
        },
        {"name": "Risk 2", "limit": 5e6, "retention": 3e6, **once},
        {"name": "Event 1", "limit": 4e6, "retention": 4e6, "type": "per event", **once},
        {"name": "Event 2", "limit": 12e6, "retention": 8e6, "type": "per event", **once},
        {"name": "Stop loss", "limit": 0.25, "retention": 0.7, "type": "stop loss", "share": 0.1},
    ]
    settings = {
        **_PROPERTY,
        "treaty_name": "Property programme",
        "safety_loading": 0.1,
        "capital_return": 0.02,
        "brokerage": 0.1,
    }
    tables = [_table(LAYERS, layers), _table(CLAIMS, claims), _table(YEARS, years)]
    return input_pages(settings, {table.spec.name: table for table in tables}, _SYNTHETIC)


def _quota_share() -> list[Page]:
    """The same account, ceded with a sliding commission."""
    years, claims = _property_account(4)
    scale = [{"loss_ratio": ratio, "commission": rate} for ratio, rate in ((0.45, 0.38), (0.55, 0.32), (0.68, 0.25))]
    terms = {
        **{
            "type": "quota share",
            "cession": 0.4,
            "share": 0.25,
            "profit_commission": 0.15,
            "management_expenses": 0.05,
        },
        **{"carry_forward": 3, "loss_participation": 0.3, "participation_from": 0.75, "participation_to": 1.0},
    }
    tables = [_table(CLAIMS, claims), _table(YEARS, years), _table(SCALE, scale)]
    settings = {**_PROPERTY, "treaty_name": "Property quota share", "brokerage": 0.025}
    return input_pages(settings, {table.spec.name: table for table in tables}, _SYNTHETIC, terms=terms)


def _liability() -> list[Page]:
    """Late and growing claims, with policy limits, costs, an index clause, a discount and a limits profile."""
    example = liability_example
    years, claims = example.account(_arrivals)
    rows = {
        LAYERS: example.LAYERS,
        CLAIMS: claims,
        YEARS: years,
        DEVELOPMENT: example.PATTERN,
        PROFILE: example.PROFILE,
    }
    tables = {spec.name: _table(spec, some) for spec, some in rows.items()}
    return input_pages({**NEW_SETTINGS, **example.SETTINGS}, tables, _SYNTHETIC)


def _property() -> list[Page]:
    """Claims beside a risk profile, whose three segments have their own curves."""
    example = property_example
    years, claims = example.account(_arrivals)
    rows = {LAYERS: example.LAYERS, CLAIMS: claims, YEARS: years, PROFILE: example.PROFILE, CURVES: example.CURVES}
    tables = {spec.name: _table(spec, some) for spec, some in rows.items()}
    return input_pages({**NEW_SETTINGS, **example.SETTINGS}, tables, _SYNTHETIC)


def _motor() -> list[Page]:
    """Four zones, in which one very large claim makes the safest look the dearest."""
    rng, policies = random.Random(3), []
    zones = {
        "Rural": (2400, 0.11, 1300),
        "Town": (2800, 0.14, 1400),
        "Suburb": (2200, 0.16, 1500),
        "City": (2000, 0.21, 1450),
    }
    for zone, (size, frequency, scale) in zones.items():
        for _ in range(size):
            months = 12 if rng.random() < 0.8 else 1 + int(11 * rng.random())
            proneness = 0.3 - 0.7 * math.log(1 - rng.random())
            count = len(list(_arrivals(rng, frequency * proneness * months / 12)))
            cost = sum(round(float(GPD(0.3, scale, 150).inverse_survival(1 - rng.random()))) for _ in range(count))
            policies.append({"class": zone, "cost": cost, "months": months, "claims": count})
    policies[40] |= {"cost": 640_000, "claims": 1}
    settings = {"cedant": "Example Auto (synthetic)", "currency": "EUR"}
    tables = {"Policies": _table(POLICIES, policies)}
    return input_pages(settings, tables, _SYNTHETIC, MOTOR_SHEETS)


EXAMPLES: dict[str, Callable[[], list[Page]]] = {
    "treaty": _treaty,
    "thin-tail": _thin_tail,
    "programme": _programme,
    "quota-share": _quota_share,
    "liability": _liability,
    "property": _property,
    "motor": _motor,
}


def workbook_pages(example: str | None) -> list[Page]:
    """An example by name, or the blank template."""
    return input_pages(NEW_SETTINGS, {}, specs=SHEETS) if example is None else EXAMPLES[example]()
