"""Published and independently computed values, and the public loss run."""

import numpy as np
import pandas as pd
import pytest
from long_tail_cases import LAYERS, figures, latest, loss_run, practice, price, warnings

from pricing_addin.formulas import FormulaError, evaluate
from pricing_engine import GPD, Layer, Poisson, price_layer
from pricing_engine.contracts.index_clause import indexed
from support import data_file

KNOWN = {"Reporting threshold": 50_000, "EPI": 1e8}


def triangle(name, measure):
    rows = pd.read_csv(data_file("triangles.csv")).query("triangle == @name and measure == @measure")
    table = rows.pivot(index="year", columns="age", values="value")
    return [[None if np.isnan(value) else value for value in row] for row in table.to_numpy().tolist()]


@pytest.fixture(scope="module")
def public():
    years = pd.read_csv(data_file("us_lossrun_exposure.csv")).rename(columns={"payroll": "premium"})
    claims = pd.read_csv(data_file("us_lossrun_yearend.csv"))
    return claims[claims.groupby("claim").incurred.transform("max") > 40_000], years[["year", "premium"]]


def test_the_public_loss_run_gives_the_independent_pattern_and_costs(public):
    priced, wanted = price(public[0], KNOWN, LAYERS, years=public[1]), practice("lossrun_factors")["value"]
    assert priced["model"]["development"]["open_factor"] == pytest.approx(wanted["open_factor"], rel=1e-9)
    assert priced["model"]["development"]["reported_share"] == pytest.approx(wanted["share_entered"], rel=1e-9)
    assert priced["model"]["claims"] / priced["model"]["frequency"] == pytest.approx(wanted["used_exposure"], rel=1e-9)
    costs = practice("lossrun_layer_cost")["value"]
    assert figures(priced, "burning_cost") == pytest.approx([costs[one]["as listed"] for one in LAYERS], rel=1e-9)
    developed = figures(priced, "developed_burning_cost")
    assert developed == pytest.approx([costs[one]["layer Cape Cod"] for one in LAYERS], rel=1e-9)

    typed = [
        {"Age": 12 * age, "Reported share": share, "Open factor": factor}
        for age, (share, factor) in enumerate(zip(wanted["share_entered"], wanted["open_factor"], strict=True), 1)
    ]
    priced = price(public[0], KNOWN, LAYERS, years=public[1], development=typed)
    developed = figures(priced, "developed_burning_cost")
    assert developed == pytest.approx([costs[one]["mean factor + count"] for one in LAYERS], rel=1e-9)


def test_cut_to_2015_it_foresees_what_those_years_cost(public):
    settings, wanted = (
        KNOWN | {"Valuation date": "2015-12-31", "Cover year": 2016},
        practice("lossrun_backtest")["value"],
    )
    priced = price(public[0], settings, LAYERS, years=public[1])
    assert figures(priced)[:2] == pytest.approx(wanted["outcome_at_age_5"][:2], rel=0.25)
    developed = figures(priced, "developed_burning_cost")
    assert developed == pytest.approx([wanted["estimate"][one]["layer Cape Cod"] for one in LAYERS], rel=1e-9)
    assert "4 later valuations" in warnings(priced)
    alone = price(latest(public[0].query("valuation <= '2015-12-31'")), settings, years=public[1])
    assert "Much may still be to come" in warnings(alone)


@pytest.mark.parametrize(
    ("name", "measure"),
    [
        *((name, "incurred") for name in ("raa_fac_gl_1991", "raa_gl_2001", "raa_auto_2001")),
        *((name, "reported_count") for name in ("norway_bi", "auto_bi_berquist_sherman")),
    ],
)
def test_chain_ladder(name, measure):
    entry, cells = practice(f"chain_ladder_{name}"), triangle(name, measure)
    wanted = entry.get("recomputed", entry["value"])
    assert evaluate("CHAIN_LADDER", cells) == pytest.approx(wanted["reserve"], rel=1e-9)
    assert evaluate("CHAIN_LADDER", cells, "factors")[0] == pytest.approx(wanted["factors"], rel=1e-9)
    assert evaluate("CHAIN_LADDER", cells, "shares")[0] == pytest.approx(wanted["share_reported"], rel=1e-9)
    with_zeros = [[cell or 0 for cell in row] for row in cells]
    assert evaluate("CHAIN_LADDER", with_zeros) == pytest.approx(wanted["reserve"], rel=1e-9)


def test_schnieper_and_cape_cod():
    new, decreases, exposures = (triangle("schnieper_motor_xl", one) for one in ("new", "decrease", "exposure"))
    wanted = practice("schnieper_rate")["value"]
    assert evaluate("SCHNIEPER", new, decreases, exposures) == pytest.approx(wanted["schnieper"], rel=1e-9)
    falls = np.zeros((7, 7))
    given = np.nan_to_num(np.array(decreases, dtype=float))
    falls[: len(given), 7 - given.shape[1] :] = given
    total = [[None if np.isnan(v) else v for v in row] for row in np.cumsum(np.array(new, float) - falls, 1).tolist()]
    assert evaluate("CAPE_COD", total, exposures) == pytest.approx(wanted["cape_cod"], rel=1e-9)
    assert evaluate("CHAIN_LADDER", total) == pytest.approx(464.243562247114, rel=1e-9)
    counts = practice("lossrun_counts")
    cape_cod = evaluate("CAPE_COD", counts["inputs"]["cumulative_listed"], counts["inputs"]["exposure"])
    assert cape_cod == pytest.approx(counts["value"]["cape_cod"], rel=1e-9)
    given = practice("schnieper_counts")["inputs"]
    rate = evaluate("SCHNIEPER", given["new"], given["dropping_below"], given["exposure"])
    wanted = practice("schnieper_counts")["recomputed"]
    survive = np.append(np.cumprod(1 - np.array(wanted["delta"])[::-1])[::-1], 1)
    assert rate == pytest.approx(survive @ wanted["lam"], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("CHAIN_LADDER", ([[2018, 10, 20], [2019, 12, None], [2020, 9, None]],)),
        ("CHAIN_LADDER", ([[10, None, 30], [12, 20, None], [9, None, None]],)),
        ("CHAIN_LADDER", ([[100, 40, 10], [120, 50, None], [90, None, None]],)),
        ("CHAIN_LADDER", ([[0, 40], [0, None]],)),
        ("CAPE_COD", ([[10, 40], [10, None]], [1, 2, 3])),
        ("INDEX_CLAUSE", ([100, 200], [104, 109], 100, 100)),
    ],
)
def test_a_careless_range_is_an_error(name, arguments):
    with pytest.raises(FormulaError):
        evaluate(name, *arguments)


@pytest.mark.parametrize("kind", ["full", "franchise", "severe"])
@pytest.mark.parametrize("basis", ["european", "london"])
def test_index_clause_on_one_claim(kind, basis):
    entry = practice("index_clause_variants")
    given = entry["inputs"]
    paid = evaluate("INDEX_CLAUSE", given["payments"], given["index_over_base"], 3e6, 2e6, kind, 0.1, basis)
    assert paid == pytest.approx(entry["value"][f"{kind}_{basis}"]["recovery"], rel=1e-9)
    assert evaluate("INDEX_CLAUSE", 6e6, 150 / 125, 5e6, 5e6) == pytest.approx(0, abs=1e-6)


def test_index_clause_and_discount_on_a_law():
    entry, claims = practice("index_clause_on_a_law"), latest(loss_run())
    real, times, wanted = np.array(entry["inputs"]["paid_share"]), np.array(entry["inputs"]["times"]), entry["value"]

    def layer(shares, settings):
        paid = np.minimum(np.cumsum(shares / shares.sum()), 1)
        pattern = [{"Age": 12 * n, "Paid share": share} for n, share in enumerate(paid, 1)]
        return price(claims, settings, development=pattern)["layers"][0]

    clause = layer(real * 1.06**times, {"Index clause": "full", "Clause inflation": 0.04})["clause_factor"]
    assert clause == pytest.approx(wanted["clause_factor"], rel=1e-9)
    start = 1e6 * wanted["nominal_factor"]
    loss = price_layer(Poisson(3), GPD(0.4, 0.4 * start, start), indexed(Layer(3e6, 2e6), clause)).expected_loss
    assert loss == pytest.approx(wanted["with_clause"], rel=1e-9)
    discounted = layer(real, {"Discount rate": 0.03, "Brokerage": 0.1})
    assert discounted["discount_factor"] == pytest.approx(wanted["discount_factor_of_this_pattern"], rel=1e-9)
    assert discounted["technical_premium"] == pytest.approx(discounted["pure_premium"] * 0.889749210114417 / 0.9)


@pytest.mark.parametrize(
    ("setting", "name"), [("ignored", "loss_only"), ("included", "included"), ("pro rata", "pro_rata")]
)
def test_alae(setting, name):
    claims, wanted = pd.read_csv(data_file("loss_alae.csv"))[["loss", "alae"]], practice("alae_treatments")["value"]
    priced = price(claims.assign(year=2020), {"ALAE": setting}, list(wanted))
    assert figures(priced, "burning_cost") == pytest.approx([one[name] for one in wanted.values()], rel=1e-9)


def test_policy_limits_censor_the_fit_and_cap_the_price():
    claims, wanted = pd.read_csv(data_file("loss_alae.csv")), practice("censored_gpd")["value"]
    claims = pd.DataFrame({"year": 2020, "loss": claims.loss, "Policy limit": claims.limit.where(claims.limit > 0)})
    settings = {"Tail threshold": 1e5, "Tail law": "gpd"}
    free = price(claims, settings | {"Largest loss": 1e9}, ["1m xs 1m"])
    assert [free["model"][name] for name in ("shape", "scale")] == pytest.approx(
        [wanted["shape"], wanted["scale"]], rel=1e-6
    )
    assert figures(free) == pytest.approx([wanted["total_1m_xs_1m_unlimited_policies"]], rel=1e-6)
    limited = price(claims, settings, ["1m xs 1m"])
    limits = claims["Policy limit"].fillna(np.inf)[claims.loss >= limited["model"]["modelling_threshold"]]
    law = GPD(wanted["shape"], wanted["scale"], 1e5)
    each = law.layer_mean(1e6, np.clip(limits[limits > 1e5].to_numpy(), 1e6, 2e6))
    assert figures(limited) == pytest.approx([wanted["claims"] * each.mean()], rel=1e-6)
