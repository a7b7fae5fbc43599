"""Development and policy limits where they meet the other features."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from long_tail_cases import QUICK, figures, latest, loss_run, price, warnings
from scipy import integrate, stats

import pricing_addin
from pricing_engine import GPD, Layer
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty
from pricing_engine.models.comparisons import by_model, market_view
from pricing_engine.rating.programme import price_programme

LAW = stats.genpareto(0.4, 100, 60)
LISTED = {"Reporting threshold": 100, "Inflation": 0}


def limited_claims(limits=(150, 150, 3000)):
    """Five years of 120 claims, the same quantiles under each limit."""
    limit = np.repeat(limits, 200)
    loss = np.minimum(np.tile(LAW.ppf((np.arange(200) + 0.5) / 200), 3), limit)
    return pd.DataFrame({"year": 2016 + np.arange(600) % 5, "loss": loss, "Policy limit": limit})


def true_cost(share):
    """Of 500 xs 500, where that share of the policies reach it."""
    return share * 120 * integrate.quad(LAW.sf, 500, 1000)[0]


@pytest.mark.parametrize("tail_law", ["auto", "predictive"])
@pytest.mark.parametrize(
    ("settings", "limits", "share"),
    [({}, None, 1 / 3), ({"Largest loss": 3000}, None, 1), ({}, (3000,), 1), ({}, (150, 150, 3000), None)],
)
def test_claims_cut_by_low_limits_count_under_next_years_limits(tail_law, settings, limits, share):
    tables, curve = {}, "gpd(shape=0.4, scale=60, threshold=100)"
    if limits:
        means = [100 + integrate.quad(LAW.sf, 100, limit)[0] for limit in limits]
        tables = {"profile": pd.DataFrame({"Policy limit": limits, "Premium": means, "Loss ratio": 1, "Curve": curve})}
    priced = price(limited_claims(), LISTED | settings | {"Tail law": tail_law}, ["500 xs 500"], **tables)
    assert figures(priced) == pytest.approx([true_cost(share or 1 / 3)], rel=0.15)
    assert ("as if its limit were 3,000" in warnings(priced)) == bool(settings)
    assert any("starts no higher" in note["message"] for note in priced["notes"]) == (share == 1)


def test_a_typed_threshold_above_limits_that_have_been_raised_is_warned_of():
    priced = price(limited_claims(), LISTED | {"Largest loss": 3000, "Tail threshold": 200}, ["500 xs 500"])
    assert "3.00 times as many would pass it" in warnings(priced)


@pytest.mark.parametrize("tail_law", ["auto", "predictive"])
def test_the_comparisons_on_model_keep_the_policy_limits(tail_law):
    rows = limited_claims((600, 600, 3000)).to_numpy()
    claims = tuple(Claim(int(year), loss, policy_limit=limit) for year, loss, limit in rows)
    settings = Settings(tail_law=tail_law, market_law=GPD(0.8, 90, 100))
    treaty = Treaty(claims, (), (LayerInput("A", Layer(500, 500)),), settings)
    result = price_programme(treaty, resample=False, simulate=False)
    fitted, quoted = result.basis.risks, result.quotes[0].price.pure_premium
    assert fitted.by_threshold[fitted.model.thresholds.tail].premiums == pytest.approx([quoted])
    others = by_model(fitted.composite, fitted.counts, fitted.severities, fitted.layers)
    assert others["composite"].premiums == pytest.approx([quoted])
    assert market_view(fitted.composite, fitted.layers).steps["Market"].premiums[0] > 1.5 * quoted


def test_a_blend_leaves_the_claims_own_range_under_bootstrap():
    claims, settings = latest(loss_run()), {"EPI": 1e7, "Profile curve": "swissre(c=3)", "Profile loss ratio": 0.5}
    profile = pd.DataFrame({"Average sum insured": [4e5, 3e6], "Premium": [6e6, 4e6]})
    alone, blended = price(claims, {"EPI": 1e7}), price(claims, settings, profile=profile)
    assert figures(blended, "bootstrap") == figures(alone, "bootstrap") != figures(blended, "range")


def test_a_stop_loss_has_its_burning_cost_as_listed_and_developed():
    """Only the last year is young: it counts for a half, and its open claims double."""
    claims = latest(loss_run(moves=False)).assign(status="open")
    listed = claims.groupby("year").loss.sum()
    years = pd.DataFrame({"Year": listed.index, "Premium": 1e7, "Total losses": listed.to_numpy() + 4e6})
    pattern = [{"Age": 12, "Reported share": 0.5, "Open factor": 2}, {"Age": 24, "Reported share": 1, "Open factor": 1}]
    settings = {"Valuation date": "2020-12-31", "Reporting threshold": 5e4, "Inflation": 0, "EPI": 1e7}
    layers = [{"Type": "stop loss", "Limit": 2, "Retention": 0.4, "Basis": "burning cost"}]
    (layer,) = price(claims, settings, layers, years=years, development=pattern)["layers"]
    assert layer["burning_cost"] == pytest.approx(listed.mean())
    developed = (listed.sum() + listed[2020]) / 5.5
    assert [layer["developed_burning_cost"], layer["selected_premium"]] == pytest.approx([developed] * 2)


def test_quote_says_when_the_developed_model_is_well_above_cape_cod(tmp_path):
    """Large claims are listed at once, and those that come three years late never reach the layer."""
    run = loss_run(moves=False)
    late = run.assign(claim=run.claim + "L", loss=55e3 + run.loss / 1e3)
    run = pd.concat([run, late[late.valuation.str[:4].astype(int) >= late.year + 3]])
    settings = {"Reporting threshold": 5e4, "Inflation": 0}
    priced = pricing_addin.price(claims=run, layers=["150k xs 100k"], settings=QUICK | settings)
    ratio = priced.layers.expected_loss[0] / priced.layers.developed_burning_cost[0]
    assert 1.15 < ratio < 1.5
    priced.to_excel(tmp_path / "priced.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "priced.xlsx", read_only=True)["Quote"].values
    assert [row[0] for row in rows if f"{ratio:.2f} times the developed burning" in str(row[1])] == ["May be high"]
    assert "times the developed" not in warnings(price(loss_run(moves=False), settings))


def test_developed_events_are_not_taken_for_adjusted_ones():
    claims = latest(loss_run()).assign(status="open", event=lambda rows: [f"E{n // 2}" for n in range(len(rows))])
    settings = {"Valuation date": "2020-12-31", "Reporting threshold": 3e4, "Inflation": 0, "Tail threshold": 4e4}
    layers, pattern = [{"Type": "per event", "Limit": 3e5, "Retention": 2e5}], [{"Age": 24, "Open factor": 2}]
    assert "Adjustment" not in warnings(price(claims, settings, layers, development=pattern))
    adjusted = claims.assign(adjustment=np.where(claims.year == 2015, 2, 1))
    assert "claims of 2015 are" in warnings(price(adjusted, settings, layers, development=pattern))


def test_a_blend_is_set_against_the_blend_that_a_predictive_tail_would_give():
    losses = stats.expon.ppf((np.arange(60) + 0.5) / 60, 100, 60)
    claims, layers = pd.DataFrame({"year": 2016 + np.arange(60) % 5, "loss": losses}), ["1000 xs 1000"]
    profile = [{"Average sum insured": 5000, "Premium": 5000, "Loss ratio": 0.5, "Curve": "swissre(c=3)"}]
    assert "is over twice the quoted" in warnings(price(claims, LISTED, layers))
    blended = price(claims, LISTED | {"Exposure error": 0.5}, layers, profile=profile)
    assert figures(blended, "experience_weight")[0] > 0.25
    assert "is over twice the quoted" not in warnings(blended)


def test_one_limit_for_all_prices_under_a_law_with_no_closed_form():
    claims, settings = limited_claims((900, 900, 900))[::5], LISTED | {"Severity law": "lognormal"}
    capped = price(claims, settings | {"Largest loss": 900}, ["500 xs 500"])
    assert figures(price(claims, settings, ["500 xs 500"])) == pytest.approx(figures(capped), rel=1e-6)


def test_small_open_claims_that_would_grow_into_a_layer_are_warned_of():
    claims, settings = latest(loss_run(moves=False)).assign(status="open"), {"Valuation date": "2020-12-31"}
    settings |= {"Reporting threshold": 9e4, "Inflation": 0}
    missed = ((claims.year == 2020) & (claims.loss <= 9e4)).sum()
    said = warnings(price(claims, settings, development=[{"Age": 12, "Open factor": 2}]))
    assert f"would take {missed} of them past the lowest retention" in said
    counted = [{"Age": 12, "Open factor": 2, "Reported share": 0.5}]
    assert "would take" not in warnings(price(claims, settings, development=counted))


def test_a_setting_with_nothing_to_work_on_is_not_dropped_in_silence():
    said = warnings(price(latest(loss_run()), {"Tail prior": "property", "Profile ALAE": 0.2}))
    assert "Tail prior moves only a predictive tail" in said
    assert "Profile ALAE is not used" in said
    table = pd.DataFrame({"PeriodWeight": 0.01, "Period": range(1, 101), "EventId": range(100), "Loss": 4e5})
    said = warnings(price(table, {"ALAE": "pro rata", "Largest loss": 3e5}))
    assert "no pro rata ALAE is added" in said
    assert "Largest loss does not cap it" in said
