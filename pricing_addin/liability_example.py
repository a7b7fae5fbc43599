"""The long-tail example: a synthetic liability account, valued at each year end."""

import datetime
import math
import random
from collections.abc import Callable, Iterator
from typing import Any

from pricing_engine.laws.gpd import GPD

Rows = list[dict[str, Any]]
_FIRST, _LAST, _INFLATION, _REPORTING = 2016, 2025, 0.04, 200e3
_PAID = (0.02, 0.08, 0.2, 0.36, 0.54, 0.7, 0.82, 0.91, 0.97, 1.0)

SETTINGS = {
    **{"cedant": "Example Casualty (synthetic)", "treaty_name": "General liability XL", "currency": "EUR"},
    **{"cover_year": 2026, "epi": 92e6, "inflation": _INFLATION, "reporting_threshold": _REPORTING},
    **{"tail_factor": 1.05, "alae": "pro rata", "index_clause": "franchise", "clause_margin": 0.1},
    **{"clause_inflation": 0.03, "discount_rate": 0.025},
    "profile_loss_ratio": 0.6,
    "profile_curve": "mixedexponential(means=[20000, 250000, 1200000], weights=[0.966, 0.0305, 0.0035])",
    **{"safety_loading": 0.1, "capital_return": 0.02, "brokerage": 0.1, "expenses": 0.03},
}
LAYERS: Rows = [
    {"name": "Layer 1", "limit": 500e3, "retention": 500e3, "share": 0.2},
    {"name": "Layer 2", "limit": 1e6, "retention": 1e6, "share": 0.2},
    {
        "name": "Layer 3",
        "limit": 3e6,
        "retention": 2e6,
        "reinstatements": 3,
        "reinstatement_rates": (1.0,),
        "share": 0.2,
    },
]
PROFILE: Rows = [
    {"policy_limit": limit, "risks": risks, "premium": premium}
    for limit, risks, premium in ((2e6, 9_400, 26e6), (5e6, 8_600, 41e6), (7.5e6, 3_200, 21e6))
]
PATTERN: Rows = [{"age": 12.0 * age, "paid_share": share} for age, share in enumerate(_PAID, 1)]


def account(arrivals: Callable[[random.Random, float], Iterator[float]]) -> tuple[Rows, Rows]:
    """Years, and a row for each claim at each year end from the one at which it first passes the threshold."""
    rng, years, claims = random.Random(11), [], []
    for year in range(_FIRST, _LAST + 1):
        size, index = 1.02 ** (year - _LAST), (1 + _INFLATION) ** (year - _LAST)
        years.append({"year": year, "premium": round(87e6 * size * index, -4)})
        for number, _ in enumerate(arrivals(rng, 34 * size), 1):
            own = {"claim": f"L{year}-{number:02d}", "year": year}
            claims += [own | row for row in _valuations(rng, year, index)]
    return years, claims


def _valuations(rng: random.Random, year: int, index: float) -> Iterator[dict[str, Any]]:
    """A claim is first reserved at a part of its final cost, and is corrected each year until it is settled."""
    limit = (2e6, 5e6, 5e6)[int(3 * rng.random())]
    final = float(GPD(0.45, 210e3, 200e3).inverse_survival(1 - rng.random())) * index
    known = int(-1.1 * math.log(1 - rng.random()))
    settled = known + 1 + int(-2.6 * math.log(1 - rng.random()))
    first_guess, costs, is_listed = 0.25 + 0.9 * rng.random(), 0.04 + 0.14 * rng.random(), False
    for age in range(known, _LAST - year + 1):
        done = min((age - known) / (settled - known), 1.0)
        loss = round(min(final * first_guess ** (1 - done), limit), -2)
        if is_listed := is_listed or loss > _REPORTING:
            yield {
                "valuation": datetime.date(year + age, 12, 31),
                "status": "closed" if done == 1 else "open",
                "loss": loss,
                "paid": round(loss * done**3, -2),
                "policy_limit": limit,
                "alae": round(costs * loss, -2),
            }
