"""What holds for whole treaties of every type, on seeded random accounts."""

import numpy as np
import pytest
from treaty_cases import priced, settings, table, terms_sheet

from pricing_engine.rating.layer_quote import monte_carlo_errors

LAYERS = [
    {"Limit": 30, "Retention": 20, "AAD": 10, "Reinstatements": 2, "Reinstatement rates": 1},
    {"Type": "per event", "Limit": 50, "Retention": 30},
    {"Type": "risk and event", "Limit": 20, "Retention": 15, "AAL": 150},
    {"Type": "stop loss", "Limit": 0.3, "Retention": 0.55},
]
TREATIES = [
    {"Type": "quota share", "Cession": 0.4, "Commission": 0.2, "Profit commission": 0.2},
    {"Type": "surplus", "Cession": 0.3, "Retention": 40, "Capacity": 160, "Commission": 0.2},
]
each_account = pytest.mark.parametrize("seed", range(6))


def account(seed):
    rng, claims, years = np.random.default_rng(seed), [], []
    for year in range(2012, 2022):
        size = rng.uniform(0.6, 1.1)
        events = [None] * rng.poisson(9 * size) + [f"S{year}"] * (rng.integers(3, 12) if year % 4 == seed % 4 else 0)
        losses = 10 + 10 * rng.pareto(3, len(events)) * 3
        claims += [
            {"Year": year, "Loss": loss, "Event": event, "Sum insured": loss * rng.uniform(1, 4)}
            for loss, event in zip(losses.tolist(), events, strict=True)
        ]
        years.append({"Year": year, "Premium": 2000 * size, "Total losses": losses.sum() + size * rng.normal(950, 150)})
    return claims, years


def price(seed, claims, years, **chosen):
    fixed = {"Cover_year": 2023, "EPI": 2000, "Inflation": 0, "Reporting_threshold": 10, "Capital_return": 0.05}
    fixed |= {"Modelling_threshold": 10, "Tail_threshold": 14, "Tail_law": "gpd", "Simulated_years": 100}
    sheets = {"Treaty": settings(fixed | chosen), "Claims": table(claims), "Years": table(years)}
    return priced(sheets | {"Layers": table(LAYERS), "Proportional": terms_sheet(TREATIES[seed % 2])})


def figures(result):
    """Each price with the error that is shown for it."""
    found = [(one.mean, one.standard_error) for one in (result.proportional.loss_ratio, result.proportional.deficit)]
    for quote in result.quotes:
        errors = monte_carlo_errors(quote, result.treaty.settings) or (0, 0)
        found += zip((quote.price.pure_premium, quote.technical_premium), errors, strict=True)
    return np.array(found).T


@each_account
def test_adding_a_claim_to_a_past_year_never_lowers_the_frequency(seed):
    claims, years = account(seed)
    chosen = {"Valuation_date": f"2021-{1 + 2 * seed:02}-28"}
    before, rng = price(seed, claims, years, **chosen).basis, np.random.default_rng(seed)
    for year, loss in ((2021, 11), (2021, 900), (int(rng.integers(2012, 2021)), 25)):
        more = [{**row, "Total losses": row["Total losses"] + loss * (row["Year"] == year)} for row in years]
        after = price(seed, [*claims, {"Year": year, "Loss": loss, "Sum insured": 1000}], more, **chosen).basis
        assert after.risks.model.frequency.mean >= before.risks.model.frequency.mean * (1 - 1e-12)


@each_account
def test_a_tiny_ordinary_year_moves_no_price(seed):
    claims, years = account(seed)
    ratio = sum(row["Total losses"] for row in years) / sum(row["Premium"] for row in years)
    tiny = {"Year": 2011, "Premium": 2, "Total losses": 2 * ratio}
    before = price(seed, claims, years, Simulated_years=100_000)
    after = price(seed, claims, [tiny, *years], Simulated_years=100_000, First_year=2011)
    assert after.basis.history.years[0] == 2011
    assert figures(after)[0] == pytest.approx(figures(before)[0], rel=0.01, abs=0.001)


@each_account
def test_two_seeds_agree_within_four_of_the_errors_shown(seed):
    claims, years = account(seed)
    (one, error), (other, _) = (figures(price(seed, claims, years, Simulated_years=5000, Seed=n)) for n in (1, 2))
    assert (np.abs(one - other) <= 4 * error + 1e-9).all()
