"""Layers behind a quota share or surplus."""

import json

import pytest
from treaty_cases import (
    EPI,
    LAYERS,
    SMALL_LOSSES,
    TREATIES,
    YEARS,
    close,
    listing,
    period_losses,
    price_json,
    priced,
    saved,
    settings,
    sheets_in,
    sheets_of,
    table,
    terms_sheet,
    under,
    warnings_of,
)

from pricing_addin.errors import InputError
from support import refusal, run_json

RISK = {"Name": "risk", "Limit": 15, "Retention": 20, "AAD": 2, "Reinstatements": 2, "Reinstatement rates": 1}
COVERS = [RISK, {"Name": "event", **LAYERS["event"]}, {"Name": "stop", **LAYERS["stop"]}]
FIGURES = ("burning_cost", "burning_cost_rate", "expected_loss", "pure_rate", "technical_rate", "simulated_loss")
FIXED = {"Inflation": 0.03, "Cover_year": 2025, "Reporting_threshold": 9, "Capital_return": 0.05}


def behind(treaty, layers=COVERS, totals=True, **chosen):
    sheets = sheets_of(layers, totals, **{**FIXED, "Inuring": "yes", **chosen})
    return sheets | {"Proportional": terms_sheet(TREATIES[treaty])}


def kept_share(treaty, claim):
    insured = claim["Sum insured"] * 1.03 ** (2025 - claim["Year"])
    return 0.6 if treaty == "quota" else 1 - min(max(insured - 40, 0), 160) / insured


def netted_by_hand(treaty, **chosen):
    kept = 1 - TREATIES[treaty]["Cession"]
    claims = [
        one | {name: one[name] * kept_share(treaty, one) for name in ("Loss", "Sum insured")} for one in listing()
    ]
    years = [
        {
            "Year": year,
            "Premium": kept * EPI,
            "Total losses": kept * small + sum(claim["Loss"] for claim in claims if claim["Year"] == year),
        }
        for year, small in zip(YEARS, SMALL_LOSSES, strict=True)
    ]
    threshold = 9 * (kept if treaty == "quota" else 1)
    sheets = sheets_of(COVERS, **{**FIXED, "EPI": kept * EPI, "Reporting_threshold": threshold, **chosen})
    return sheets | {"Claims": table(claims), "Years": table(years)}


@pytest.mark.parametrize("law", ["auto", "predictive"])
@pytest.mark.parametrize("treaty", ["quota", "surplus"])
def test_the_layers_meet_the_net_claims_and_the_treaty_the_gross(tmp_path, treaty, law):
    found = price_json(tmp_path, behind(treaty, Tail_law=law))
    expected = price_json(tmp_path, netted_by_hand(treaty, Tail_law=law))
    for layer, by_hand in zip(found["layers"], expected["layers"], strict=True):
        assert [layer[name] for name in FIGURES] == close([by_hand[name] for name in FIGURES], 1e-6)
        assert layer["range"] == close(by_hand["range"], 1e-5)
    assert found["model"]["epi"] == close(EPI * (1 - TREATIES[treaty]["Cession"]))
    assert found["proportional"] == price_json(tmp_path, behind(treaty, [], Tail_law=law, Inuring="no"))["proportional"]
    cedant = found["cedant"]
    assert cedant["net"] == close(expected["cedant"]["net"], 1e-6)
    assert cedant["gross"] == close(cedant["net"] + cedant["ceded"])
    assert cedant["gross"] == close(price_json(tmp_path, behind(treaty, Inuring="no"))["cedant"]["gross"], 0.05)


def test_behind_a_quota_share_a_layer_is_a_share_of_a_larger_gross_one():
    """With the market and the Largest loss, which are gross, and a threshold that is sought."""
    more = {"Tail_threshold": None, "Largest_loss": 400, "Market_law": "gpd(shape=0.6, scale=20, threshold=20)"}
    net = priced(behind("quota", [{"Limit": 600, "Retention": 30}], Tail_law="mixture", Credibility=0.5, **more))
    gross = priced(sheets_of([{"Limit": 1000, "Retention": 50}], Tail_law="mixture", Credibility=0.5, **FIXED, **more))
    assert net.quotes[0].price.expected_loss == close(0.6 * gross.quotes[0].price.expected_loss, 1e-6)
    assert net.rate(net.quotes[0].technical_premium) == close(gross.rate(gross.quotes[0].technical_premium), 1e-4)


def test_a_treaty_that_only_inures_needs_no_total_losses():
    result = priced(behind("surplus", [RISK], totals=False))
    assert result.proportional is None
    assert result.quotes[0].price.expected_loss == priced(behind("surplus", [RISK])).quotes[0].price.expected_loss


def test_net_of_a_surplus_the_listing_is_complete_only_where_the_gross_one_is():
    result = priced(behind("surplus", [RISK], Reporting_threshold=None))
    smallest = min(claim["Loss"] for claim in listing())
    assert result.basis.risks.model.thresholds.reporting == close(smallest * 1.03**10)


def test_a_surplus_bounds_the_claims_that_the_cedant_keeps():
    high, wide = (
        [{"Limit": 100, "Retention": 30}],
        {"Proportional": terms_sheet(TREATIES["surplus"] | {"Capacity": 5000})},
    )
    assert "keeps at most 40 of any listed risk" in warnings_of(priced(behind("surplus", high) | wide))
    capped = priced(behind("surplus", high, Largest_loss=5040) | wide)
    assert "keeps at most" not in warnings_of(capped)
    within = priced(behind("surplus", [{"Limit": 10, "Retention": 30}]) | wide)
    assert capped.quotes[0].price.expected_loss == close(within.quotes[0].price.expected_loss, 1e-6)


def test_a_table_behind_a_quota_share():
    rows = period_losses([(year, 1, 100) for year in range(1, 51)], 200)
    sheets = {
        "Treaty": settings({"EPI": 100, "Inuring": "yes"}),
        "Claims": rows,
        "Layers": table([{"Limit": 30, "Retention": 40}]),
    }
    result = priced(sheets | {"Proportional": terms_sheet(TREATIES["quota"])})
    assert result.rate(result.quotes[0].price.pure_premium) == close(20 / 4 / 60)
    assert result.proportional.loss_ratio.mean == close(0.25)


def test_the_workbook_accounts_for_the_cession_and_prices_again(tmp_path):
    found = price_json(tmp_path, behind("surplus"), "--out", tmp_path / "out.xlsx")
    again = run_json("price", tmp_path / "out.xlsx")
    assert json.dumps(again["layers"]) == json.dumps(found["layers"])
    sheets = sheets_in(tmp_path / "out.xlsx")
    read = next(row for row in sheets["Checks"] if row[0] == "Read")
    assert (read[5], read[7]) == close((120, sum(claim["Loss"] for claim in listing())))
    account = under(sheets["Burning cost"], "The proportional treaty")["All years"]
    assert account["Loss ratio"] == close(found["proportional"]["past_loss_ratio"])


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (sheets_of([RISK], Inuring="yes"), "Inuring is yes, but there is no proportional treaty"),
        (behind("quota") | {"Proportional": terms_sheet(TREATIES["quota"] | {"Cession": 1})}, "keeps nothing"),
        (behind("surplus", Market_law="gpd(shape=0.3, scale=10, threshold=10)"), "have no sums insured"),
        (behind("quota", [RISK | {"Retention": 5}]), r"never reported.* These amounts are net of the quota share"),
    ],
)
def test_refusals(sheets, words):
    with pytest.raises(InputError, match=f"^Treaty!B.*{words}"):
        priced(sheets)


def test_net_years_are_not_exported(tmp_path):
    path = saved(tmp_path / "in.xlsx", behind("quota", [RISK]))
    assert "Inuring" in refusal("price", path, "--json", "--ylt", tmp_path / "years.csv")
