"""A year's whole loss: storms, over-dispersed counts, and years of unequal size."""

import numpy as np
import pytest
from scipy import integrate, stats
from treaty_cases import close, priced, settings, table, terms_sheet, warnings_of

PREMIUM = 1000.0
STOP = {"Name": "SL", "Type": "stop loss", "Limit": 0.4, "Retention": 0.7}
QUOTA = {"Type": "quota share", "Cession": 0.5, "Commission": 0.3}
STORMS = {2013: 35, 2019: 42}


def account(storms=STORMS, name="Storm {}", unlisted=0.0, growth=1.0, quota=False, layers=(STOP,)):
    """Ten years of about 55%, with storms of that many claims of about 10 at the cover year's size."""
    rng, claims, years = np.random.default_rng(1), [], []
    for year in range(2011, 2021):
        size = growth ** (year - 2021)
        singles = 4 + rng.exponential(8, round(8 * size))
        storm = rng.uniform(5, 15, round(storms.get(year, 0) * size))
        claims += [{"Year": year, "Loss": loss, "Event": None} for loss in singles]
        claims += [{"Year": year, "Loss": loss, "Event": name.format(year) or None} for loss in storm]
        total = size * PREMIUM * rng.uniform(0.43, 0.47) + singles.sum() + (1 + unlisted) * storm.sum()
        years.append({"Year": year, "Premium": size * PREMIUM, "Total losses": total})
    chosen = {"EPI": PREMIUM, "Inflation": 0, "Reporting threshold": 4, "Simulated years": 20_000}
    sheets = {"Treaty": settings(chosen), "Claims": table(claims), "Years": table(years), "Layers": table(layers)}
    return sheets | ({"Proportional": terms_sheet(QUOTA)} if quota else {})


def burning_cost(sheets):
    paid = [min(max(total - 0.7 * premium, 0), 0.4 * premium) for _, premium, total in sheets["Years"][1:]]
    return PREMIUM * sum(paid) / sum(row[1] for row in sheets["Years"][1:])


@pytest.mark.parametrize(
    "changes", [{}, {"growth": 1.15}, {"name": "Storm"}, {"storms": {2013: 12, 2019: 14}, "unlisted": 2.0}]
)
def test_storm_years_price_a_stop_loss_near_what_they_cost(changes):
    sheets = account(**changes)
    result = priced(sheets)
    assert result.quotes[0].price.expected_loss == close(burning_cost(sheets), rel=0.25)
    assert "implausible" not in warnings_of(result)
    assert "unfit" not in warnings_of(result)


def test_with_no_events_named_the_counts_dispersion_stands_in():
    sheets = account(name="")
    assert 0.4 < priced(sheets).quotes[0].price.expected_loss / burning_cost(sheets) < 1.2


def test_a_storm_can_pass_the_worst_one_seen():
    high = {**STOP, "Retention": 1.05, "Limit": 0.2}
    sheets = account(storms={2019: 42}, layers=[high])
    assert max(row[2] for row in sheets["Years"][1:]) < 1050
    # Two storms in one year have a chance of under 0.5%.
    assert priced(sheets).quotes[0].simulated.aggregate.years_above_zero / 20_000 > 0.015


def test_a_cause_of_loss_in_every_year_is_not_a_chance_event():
    steady = dict.fromkeys(range(2011, 2021), 10)
    named, plain = (priced(account(steady, name)).quotes[0].price.expected_loss for name in ("Fire", ""))
    assert named == close(plain)


def test_the_exact_loss_ratio_is_the_past_one_and_that_of_the_simulated_years():
    sheets = account(quota=True, growth=1.1, unlisted=0.5)
    result = priced(sheets)
    ratio, gross = result.proportional.loss_ratio, result.outcomes.gross.aggregate
    assert ratio.mean == close(
        sum(r[2] for r in sheets["Years"][1:]) / sum(r[1] for r in sheets["Years"][1:]), rel=0.01
    )
    assert abs(gross.mean - ratio.mean * PREMIUM) < 4 * gross.standard_error
    assert ratio.standard_error == 0


def test_clusters_leave_a_per_risk_layer_alone():
    risk = {"Name": "Risk", "Limit": 10, "Retention": 10, "AAD": 10}
    sheets = account(layers=[risk])
    without_totals = sheets | {"Years": [row[:2] for row in sheets["Years"]]}
    alone, beside = priced(without_totals).quotes[0], priced(account(layers=[risk, STOP])).quotes[0]
    assert (beside.price.expected_loss, beside.simulated.aggregate.mean) == close(
        (alone.price.expected_loss, alone.simulated.aggregate.mean)
    )


def test_years_weigh_by_their_premium_in_the_mean_and_the_spread():
    premiums, ratios = np.array([2, 100, 300, 500, 600.0]), np.array([1.6, 0.7, 0.55, 0.66, 0.58])
    rows = [[2016 + n, p, p * r] for n, (p, r) in enumerate(zip(premiums, ratios, strict=True))]
    sheets = account(quota=True) | {"Years": [["Year", "Premium", "Total losses"], *rows]}
    del sheets["Claims"]
    result = priced(sheets)
    mean, variance = np.average(ratios, weights=premiums), float(np.cov(ratios, aweights=premiums))
    law = stats.lognorm(np.log1p(variance / mean**2) ** 0.5, scale=mean / (1 + variance / mean**2) ** 0.5)
    assert result.proportional.loss_ratio.mean == close(mean)
    quote = result.quotes[0]
    assert abs(quote.price.expected_loss - PREMIUM * integrate.quad(law.sf, 0.7, 1.1)[0]) < 4 * quote.standard_error
