"""The slip's terms together with development, ALAE, the index clause, a profile and a blend."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from treaty_cases import EPI, TREATIES, close, price_json, priced, settings, sheets_in, sheets_of, table, terms_sheet

from pricing_engine.annual.outcomes import ledger
from support import data_file

LAYER = {"Limit": 30, "Retention": 30, "AAD": 5, "AAL": 90}
SWING = {"Swing loading": 1.25, "Swing minimum": 0.003, "Swing maximum": 0.012}
PROFILE = table([{"Average sum insured": size, "Premium": EPI / 3} for size in (40, 120, 400)])
ON_PROFILE = {"Profile_loss_ratio": 0.1, "Profile_curve": "swissre(c=3)"}
PATTERN = table(
    [
        {"Age": age, "Reported share": share, "Paid share": paid}
        for age, share, paid in ((12, 0.5, 0.1), (24, 0.8, 0.4), (36, 1, 0.8), (48, 1, 1))
    ]
)
LONG_TAIL = {"Valuation_date": "2024-12-31", "Index_clause": "full", "Clause_inflation": 0.04, "Discount_rate": 0.03}
QUOTA = {"Proportional": terms_sheet(TREATIES["quota"])}


def with_alae(sheets):
    head, *rows = sheets["Claims"]
    return sheets | {"Claims": [[*head, "ALAE"], *([*row, 0.2 * row[1]] for row in rows)]}


def agrees(mean, values):
    return abs(mean - values.mean()) < 4 * values.std() / math.sqrt(values.size)


def check_both(swung, bonus, paid):
    assert agrees(swung.swing.expected, np.clip(1.25 * paid, 15, 60))
    assert agrees(0, bonus.price.pure_premium * (1 - 0.3 * (paid == 0)) - paid)
    assert swung.commercial_premium == swung.swing.expected


@pytest.mark.parametrize("alae", ["included", "pro rata"])
def test_a_swing_and_a_bonus_on_developed_claims_with_costs_and_an_index_clause(alae):
    sheets = sheets_of(
        [LAYER | SWING, LAYER | {"No claims bonus": 0.3}], ALAE=alae, Simulated_years=40_000, **LONG_TAIL
    )
    result = priced(with_alae(sheets) | {"Development": PATTERN})
    (swung, bonus), years = result.quotes, result.basis.years
    k, load = swung.clause_factor, 1.2 if alae == "pro rata" else 1
    blocks = [years.block(first) for first in years.starts]
    costs = [np.bincount(b.risks.year, np.clip(b.risks.amounts - 30 * k, 0, 30 * k), b.totals.size) for b in blocks]
    check_both(swung, bonus, load * np.clip(np.concatenate(costs) - 5, 0, 90 * k))


@pytest.mark.parametrize("basis", ["exposure", "blend"])
def test_a_swing_and_a_bonus_on_the_law_that_is_quoted(basis):
    layers = [LAYER | {"Basis": basis} | more for more in (SWING, {"No claims bonus": 0.3})]
    swung, bonus = priced(sheets_of(layers, **ON_PROFILE) | {"Profile": PROFILE}).quotes
    laws, rng = swung.exposure.quoted(basis).laws, np.random.default_rng(2)
    counts = rng.poisson(laws.count_above(30), 20_000)
    losses = laws.severity.inverse_survival(float(laws.severity.survival(30)) * rng.random(counts.sum()))
    costs = np.bincount(np.repeat(np.arange(counts.size), counts), np.clip(losses - 30, 0, 30), counts.size)
    check_both(swung, bonus, np.clip(costs - 5, 0, 90))
    assert not agrees(swung.modelled.expected_loss, np.clip(costs - 5, 0, 90))


def test_a_swing_on_a_simulated_layer_with_costs():
    layer = LAYER | SWING | {"Type": "risk and event"}
    result = priced(with_alae(sheets_of([layer], ALAE="pro rata", **LONG_TAIL)) | {"Development": PATTERN})
    quote = result.quotes[0]
    paid = ledger(result.basis.years.block(0), [(quote.met, "risk and event")]).recoveries[0]
    assert (paid.mean(), quote.swing.expected) == close(
        (quote.price.expected_loss, np.clip(1.25 * paid, 15, 60).mean())
    )


def test_an_open_year_with_no_claim_yet_may_still_earn_its_bonus():
    claims = [
        {"Year": year, "Loss": loss} for year in range(2019, 2025) for loss in (11, 13, 16 + year % 7, 25 + year % 5)
    ]
    claims += [{"Year": 2020, "Loss": 50}, {"Year": 2021, "Loss": 60}]
    sheets = sheets_of(
        [{"Limit": 30, "Retention": 30, "No claims bonus": 0.5}], First_year=2019, Valuation_date="2024-12-31"
    )
    past = priced(sheets | {"Claims": table(claims), "Development": PATTERN}).quotes[0].past
    hits = 2 / 5.3  # a year
    assert past.bonuses.tolist() == close([0.5, 0, 0, 0.5, 0.5 * math.exp(-0.2 * hits), 0.5 * math.exp(-0.5 * hits)])


def loss_run(**scaled):
    """Eight years of claims that come late and grow. Amounts are in two currencies unless they are `scaled`."""
    rng, rows = np.random.default_rng(3), []
    for number in range(96):
        year, final, known, currency = 2017 + number % 8, 12 * rng.random() ** -0.6, rng.integers(2), number % 3
        size = scaled["by"] * (1, 1, 0.5)[currency] if scaled else 1
        for valued in range(year + known, 2025):
            loss = size * final * 0.75 ** max(year + known + 2 - valued, 0)
            rows.append(
                {"Claim": f"C{number}", "Year": year, "Valuation": f"{valued}-12-31", "Loss": loss, "ALAE": loss / 9}
                | {"Status": "open" if valued < year + known + 2 else "closed", "Policy limit": 200 * size}
                | {"Currency": "EUR" if scaled else ("EUR", "EUR", "USD")[currency]}
            )
    return table(rows)


def test_a_loss_run_is_converted_and_netted_at_every_valuation(tmp_path):
    layer = {"Limit": 20, "Retention": 10}
    fixed = {"Currency": "EUR", "ALAE": "included", "Tail_threshold": 9, "First_year": 2017}
    gross = sheets_of([layer], Inuring="yes", **fixed) | QUOTA
    gross |= {"Claims": loss_run(), "Currencies": [["Currency", "Rate"], ["USD", 0.5]]}
    net = sheets_of([layer], EPI=0.6 * EPI, Reporting_threshold=6, **fixed) | {"Claims": loss_run(by=0.6)}
    net["Years"] = table([{"Year": year, "Premium": 0.6 * EPI} for year in range(2015, 2025)])
    found, expected = price_json(tmp_path, gross, "--out", tmp_path / "out.xlsx"), price_json(tmp_path, net)
    assert found["model"]["development"]["open_factor"][0] > 1.2
    figures = ("burning_cost", "developed_burning_cost", "expected_loss", "technical_rate")
    assert [found["layers"][0][name] for name in figures] == close(
        [expected["layers"][0][name] for name in figures], 1e-6
    )
    again = priced(sheets_in(tmp_path / "out.xlsx"))
    assert again.quotes[0].price.expected_loss == close(found["layers"][0]["expected_loss"], 1e-6)


def test_the_profile_of_practice_behind_its_surplus():
    value = json.loads(data_file("practice.json").read_text())["surplus_from_profile"]["value"]
    rows = pd.read_csv(data_file("swissre_example_profile.csv")).drop(columns=["from", "to"])
    sheets = {
        "Treaty": settings({"Inuring": "yes", "Profile loss ratio": 0.55, "Simulated years": 200}),
        "Profile": table(rows.to_dict("records")),
        "Layers": table([{"Limit": 3500, "Retention": 1500}]),
        "Proportional": terms_sheet({"Type": "surplus", "Retention": 5000, "Capacity": 45_000, "Commission": 0.3}),
    }
    result = priced(sheets)
    assert result.quotes[0].price.expected_loss == close(value["layer_after_surplus"], 1e-6)
    assert result.basis.epi == close(rows.premium.sum() * (1 - value["ceded_premium_share"]))
    assert result.proportional.premium == close(rows.premium.sum() * value["ceded_premium_share"])


def test_a_blend_behind_a_quota_share_is_a_share_of_a_larger_gross_one():
    def quote(size, **more):
        layer = {"Limit": 50 * size, "Retention": 50 * size, "Basis": "blend", "No claims bonus": 0.2}
        sheets = sheets_of([layer], Tail_threshold=15 * size, Largest_loss=380, **ON_PROFILE, **more)
        return priced(sheets | {"Profile": PROFILE} | (QUOTA if more else {})).quotes[0]

    net, gross = quote(0.6, Inuring="yes"), quote(1)
    assert net.exposure.weight == close(gross.exposure.weight, 1e-6)
    assert net.technical_premium == close(0.6 * gross.technical_premium, 1e-5)


def test_options_on_different_bases_have_their_own_years(tmp_path):
    layers = [LAYER | {"Basis": basis, "Option": basis} for basis in ("model", "blend", "exposure")]
    found = price_json(tmp_path, sheets_of(layers, Simulated_years=5000, **ON_PROFILE) | {"Profile": PROFILE})
    for layer, option in zip(found["layers"], found["options"], strict=True):
        assert option["cedant"]["ceded"] == close(layer["simulated_loss"])
        assert abs(option["quoted_loss"] - layer["simulated_loss"]) < 4 * layer["simulated_se"]
