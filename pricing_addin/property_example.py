"""The exposure example: a synthetic fire account with its risk profile."""

import datetime
import math
import random
from collections.abc import Callable, Iterator
from typing import Any

from pricing_engine.exposure.claim_law import tabulate
from pricing_engine.exposure.curves import FirstLossTable, SwissRe
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of

Rows = list[dict[str, Any]]
_COVER_YEAR, _EPI, _INFLATION, _REPORTING, _LARGEST = 2027, 49e6, 0.03, 500e3, 40e6
_BANDS = [  # segment, bounds in millions, risks, their average in thousands, and the rate per mille
    ("Homes", 0, 0.5, 61_400, 240, 0.9),
    ("Homes", 0.5, 1, 5_200, 670, 0.8),
    ("Homes", 1, 2.5, 640, 1_380, 0.8),
    ("Commerce", 0, 1, 14_800, 390, 1.5),
    ("Commerce", 1, 2.5, 2_900, 1_560, 1.3),
    ("Commerce", 2.5, 5, 980, 3_450, 1.2),
    ("Commerce", 5, 10, 310, 6_800, 1.1),
    ("Industry", 1, 5, 620, 2_700, 1.9),
    ("Industry", 5, 10, 240, 7_100, 1.7),
    ("Industry", 10, 20, 105, 13_900, 1.5),
    ("Industry", 20, 40, 22, 24_500, 1.4),
]
_POINTS = ((0.02, 0.25), (0.05, 0.41), (0.1, 0.54), (0.25, 0.72), (0.5, 0.86), (0.75, 0.94), (1.0, 1.0))
_CURVES = {"Homes": SwissRe(1.5), "Commerce": SwissRe(3), "Industry": FirstLossTable(_POINTS, "Industry")}
_PAID_FOR = {"reinstatement_rates": (1.0,), "share": 0.2}

SETTINGS = {
    **{"cedant": "Example Fire (synthetic)", "treaty_name": "Property per risk XL", "currency": "EUR"},
    **{"cover_year": _COVER_YEAR, "epi": _EPI, "valuation_date": datetime.date(2025, 12, 31), "inflation": _INFLATION},
    **{"tail_prior": "property", "largest_loss": _LARGEST, "profile_loss_ratio": 0.52},
    **{"safety_loading": 0.1, "capital_return": 0.02, "brokerage": 0.1, "expenses": 0.03},
}
LAYERS: Rows = [
    {"name": "Layer 1", "limit": 2e6, "retention": 1e6, "aad": 1e6, "aal": 16e6, "share": 0.15},
    {"name": "Layer 2", "limit": 7e6, "retention": 3e6, "reinstatements": 2, **_PAID_FOR},
    {"name": "Layer 3", "limit": 20e6, "retention": 10e6, "reinstatements": 1, **_PAID_FOR},
]
PROFILE: Rows = [
    {"segment": segment, "from": low * 1e6, "to": high * 1e6, "risks": risks, "total_sum_insured": risks * mean * 1e3}
    | {"premium": round(risks * mean * rate, -3), "curve": _CURVES[segment].text}
    | {"loss_ratio": 0.48 if segment == "Homes" else None}
    for segment, low, high, risks, mean, rate in _BANDS
]
CURVES: Rows = [{"curve": "Industry", "share_of_value": value, "share_of_loss": loss} for value, loss in _POINTS]


def account(arrivals: Callable[[random.Random, float], Iterator[float]]) -> tuple[Rows, Rows]:
    """Years, and claims that come from the profile itself at a loss ratio of 60%, which is above the one typed."""
    rng, years, claims, laws = random.Random(3), [], [], []
    for row in PROFILE:
        size, bounds = row["total_sum_insured"] / row["risks"], {"lows": row["from"], "highs": row["to"]}
        band = Profile.on_one_curve(_CURVES[row["segment"]], [row["premium"]], 0.6, size, **bounds)
        laws += [tabulate(risks_of(band), _REPORTING).laws(_REPORTING)] * (row["to"] > _REPORTING)
    for year in range(2018, 2026):
        size, index = 1.02 ** (year - 2025), (1 + _INFLATION) ** (year - _COVER_YEAR)
        premium, threshold = round(47e6 * size * index, -4), math.floor(_REPORTING * index / 1000) * 1000
        years.append({"year": year, "premium": premium, "reporting_threshold": threshold})
        drawn = [law.inverse_survival(rng.random()) for count, law in laws for _ in arrivals(rng, size * count.mean)]
        claims += [
            {"claim": f"P{year}-{number:02d}", "year": year, "loss": round(float(loss) * index, -2)}
            for number, loss in enumerate(drawn, 1)
        ]
    return years, claims
