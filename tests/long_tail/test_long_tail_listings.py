"""Loss runs as cedants send them, typed patterns, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from long_tail_cases import figures, latest, loss_run, price, refused, warnings

from pricing_engine import GPD
from pricing_engine.laws.limited import Limited, PolicyLimits

STATED = {"Reporting threshold": 60e3}
VALUED = STATED | {"Valuation date": "2020-12-31"}


def same(one, other):
    for name in ("expected_loss", "burning_cost", "developed_burning_cost"):
        assert [v or 0 for v in figures(one, name)] == pytest.approx([v or 0 for v in figures(other, name)], rel=1e-9)
    ends = [priced["layers"][0]["range"]["upper_premium"] for priced in (one, other)]
    assert ends[0] == pytest.approx(ends[1], rel=1e-6)


@pytest.mark.parametrize("day", ["12-31", "09-30"])
def test_every_layout_gives_one_price(day, tmp_path):
    run = loss_run(day=day)
    rows = price(run, STATED)
    same(price(run.sample(frac=1, random_state=1).rename(columns={"valuation": "As at"}), STATED), rows)

    wide = run.pivot(index=["claim", "year"], columns="valuation", values=["loss", "status"])
    same(price(wide.set_axis([f"{a} {b}" for a, b in wide.columns], axis=1).reset_index(), STATED), rows)
    two_rows = wide.swaplevel(axis=1).sort_index(axis=1)
    upper = ["", "", *(date if name == "loss" else "" for date, name in two_rows.columns)]
    lines = [upper, ["Claim", "Year", *(name for _, name in two_rows.columns)], *two_rows.reset_index().to_numpy()]
    pd.DataFrame(lines).to_excel(tmp_path / "two.xlsx", header=False, index=False)
    same(price(tmp_path / "two.xlsx", STATED), rows)

    aged = run.assign(age=12 * (run.valuation.str[:4].astype(int) - run.year) + int(day[:2]))
    wide = aged.pivot(index=["claim", "year"], columns="age", values=["loss", "status"])
    same(price(wide.set_axis([f"{a} at {b} months" for a, b in wide.columns], axis=1).reset_index(), STATED), rows)

    for name, settings in ((lambda date: date, {}), (lambda date: date[:4], {"Valuation date": f"2020-{day}"})):
        with pd.ExcelWriter(tmp_path / "sheets.xlsx") as book:
            for date, sheet in run.groupby("valuation"):
                sheet.drop(columns="valuation").to_excel(book, sheet_name=name(date), index=False)
        same(price(tmp_path / "sheets.xlsx", STATED | settings), rows)


def test_a_reserve_says_what_a_status_does():
    run = loss_run()
    reserve = (run.loss // 2) * (run.status == "open")
    same(price(run.assign(paid=run.loss - reserve).drop(columns="status"), STATED), price(run, STATED))


def test_closed_and_reported_claims_give_the_undeveloped_price_even_from_two_valuations():
    run = loss_run(moves=False)
    plain = price(latest(run), VALUED)
    for some in (run, run[run.valuation >= "2019"]):
        developed = price(some, STATED)
        assert developed["model"]["frequency"] == pytest.approx(plain["model"]["frequency"]) == 14
        assert figures(developed) == pytest.approx(figures(plain), rel=1e-9)
        assert figures(developed, "developed_burning_cost") == pytest.approx(figures(plain, "burning_cost"))
        assert figures(developed, "range") == figures(plain, "range")
    assert "still be to come" not in warnings(plain)


def test_development_none_prices_the_latest_valuation():
    same(price(loss_run(), STATED | {"Development": "none"}), price(latest(loss_run()), VALUED))


def test_a_september_after_year_ends_takes_their_pattern():
    run = loss_run()
    priced = price(run.replace({"2020-12-31": "2020-09-30"}), STATED)
    ends = price(run[(run.valuation < "2020")], STATED)
    assert priced["model"]["development"]["open_factor"] == pytest.approx(ends["model"]["development"]["open_factor"])
    assert "twelve months apart, so" in warnings(price(run[run.valuation.str[:4].isin(["2016", "2020"])], STATED))


def test_a_typed_pattern_is_interpolated_and_widens_both_intervals():
    claims = latest(loss_run())
    pattern = [
        {"Age": 24, "Reported share": 0.5, "Open factor": 2},
        {"Age": 48, "Reported share": 0.9, "Open factor": 1.2},
    ]
    priced = price(claims, VALUED, development=pattern)
    shares = {2020: 0.25, 2019: 0.5, 2018: 0.7, 2017: 0.9, 2016: 1, 2015: 1}
    factors = claims.year.map({2020: 2, 2019: 2, 2018: 1.6, 2017: 1.2}).fillna(1)
    final = claims.loss * factors.where((claims.status == "open") & (claims.loss > 60e3), 1)
    cost = (final - 100e3).clip(0, 150e3).sum() / sum(shares.values())
    assert figures(priced, "developed_burning_cost")[0] == pytest.approx(cost)
    by_hand = price(
        claims.assign(loss=final), VALUED, years=[{"Year": y, "Contracts": s} for y, s in (shares | {2021: 1}).items()]
    )
    assert figures(priced) == pytest.approx(figures(by_hand), rel=1e-9)
    for name in ("bootstrap", "bayes"):
        wide, narrow = (one["layers"][0][name] for one in (priced, by_hand))
        assert wide["upper_premium"] / wide["lower_premium"] > 1.03 * narrow["upper_premium"] / narrow["lower_premium"]


def test_a_typed_value_replaces_the_calculated_one_at_its_age_and_the_tail_factor_reaches_open_claims():
    calculated = price(loss_run(), STATED)["model"]["development"]["open_factor"]
    typed = price(loss_run(), STATED, development=[{"Age": 24, "Open factor": 3}])["model"]["development"]
    assert typed["open_factor"] == [calculated[0], 3, *calculated[2:]]
    never = loss_run(moves=False).assign(status="open")
    assert price(never, STATED | {"Tail factor": 1.3})["model"]["development"]["open_factor"] == pytest.approx(
        [1.3] * 6
    )


def test_a_claim_that_drops_out_is_carried_forward():
    run = loss_run()
    gone = (run.claim == "C2015-0") & (run.valuation > "2020")
    priced = price(run[~gone], STATED)
    same(priced, price(run, STATED))
    assert "1 claim missing from the latest valuation" in warnings(priced)


def test_development_feeds_events_and_a_years_total():
    run = loss_run().assign(
        event=lambda rows: "E" + rows.claim.str[1:5] + (rows.claim.str[6:].astype(int) // 2).astype(str)
    )
    years = [{"Year": year, "Premium": 8e6, "Total losses": 6e6} for year in range(2015, 2021)]
    layers = [
        {"Limit": 300e3, "Retention": 300e3, "Type": "per event"},
        {"Limit": 300e3, "Retention": 300e3, "Type": "risk and event"},
        {"Limit": "50%", "Retention": "75%", "Type": "stop loss"},
    ]
    developed, listed = (
        price(run, STATED | {"Development": one, "Simulated years": 3000}, layers, years=years)
        for one in ("auto", "none")
    )
    assert all(np.array(figures(developed)) > 1.1 * np.array(figures(listed)))
    assert figures(developed, "burning_cost")[:2] == figures(listed, "burning_cost")[:2]


def test_the_clause_is_a_larger_layer_and_pro_rata_costs_are_a_load():
    claims, pattern = latest(loss_run()), [{"Age": 12, "Paid share": 0.0}, {"Age": 24, "Paid share": 1}]
    terms = {"AAD": 50e3, "Reinstatements": 2, "Reinstatement rates": "100%"}
    settings = {"Index clause": "full", "Clause inflation": 0.1, "ALAE": "pro rata", "Simulated years": 20_000}
    priced = price(
        claims.assign(alae=0.2 * claims.loss), settings, [terms | {"Limit": 2e5, "Retention": 2e5}], development=pattern
    )
    size = 2e5 * 1.1**1.5
    plain = price(claims, {"Simulated years": 20_000}, [terms | {"Limit": size, "Retention": size}])["layers"][0]
    layer = priced["layers"][0]
    assert layer["limit"] == 2e5
    assert layer["pure_premium"] == pytest.approx(1.2 * plain["pure_premium"], rel=1e-5)
    assert layer["simulated_loss"] == pytest.approx(layer["expected_loss"], abs=4 * layer["simulated_se"])
    for name in ("bootstrap", "bayes"):
        assert layer[name]["upper_premium"] == pytest.approx(1.2 * plain[name]["upper_premium"], rel=1e-3)
    assert "ALAE, 20% of their losses, is not priced" in warnings(price(claims.assign(alae=0.2 * claims.loss)))


@pytest.mark.parametrize("limits", [[150, 300, 300, 900], [200, np.inf, 500]])
def test_a_limited_law_is_the_mean_over_its_limits(limits):
    law, limits = GPD(0.4, 60, 100), np.array(limits, dtype=float)
    limited = Limited(law, PolicyLimits.of(limits))
    for low, high in np.sort(np.random.default_rng(0).choice([0, 120, 150, 250, 300, 700, 2000], (30, 2)), axis=1):
        tops = np.clip(limits, low, high)
        assert limited.layer_mean(low, high) == pytest.approx(law.layer_mean(low, tops).mean())
        assert limited.layer_square(low, high) == pytest.approx(np.mean([law.layer_square(low, top) for top in tops]))
    drawn = limited.inverse_survival((np.arange(100_000) + 0.5) / 100_000)
    assert np.clip(drawn - 140, 0, 600).mean() == pytest.approx(limited.layer_mean(140, 740), rel=1e-3)


def test_bad_input_gets_one_message_with_the_place_and_the_cure():
    run, claims = loss_run(), latest(loss_run())
    message = refused(pd.concat([run, run.iloc[[3]]]))
    assert f"claims!A{len(run) + 2}" in message
    assert "has another row for the valuation" in message
    early = run.copy()
    early.loc[len(run) - 1, "valuation"] = "2019-12-31"
    assert "2019-12-31, is before the claim's year, 2020. Correct" in refused(early)
    assert "120%" in refused(claims, VALUED, development=[{"Age": 12, "Reported share": 1.2}])
    assert "Set Valuation date" in refused(claims, development=[{"Age": 12, "Reported share": 0.5}])
    assert "Type Paid share" in refused(claims, {"Index clause": "full", "Clause inflation": 0.03})
    assert "Type months" in refused(claims, VALUED, development=[{"Age": n, "Open factor": 2} for n in (1, 2, 3)])
    falling = [{"Age": 12, "Paid share": 0.5}, {"Age": 24, "Paid share": 0.3}]
    assert "falls from 50.0% to 30.0%" in refused(claims, development=falling)
    assert "neither open nor closed" in refused(run.assign(status=["?x", *run.status[1:]]))
    assert "no claim could reach" in refused(claims.assign(**{"Policy limit": 200e3}))
    steps = run.assign(loss=run.groupby("claim").loss.diff().fillna(run.loss))
    steps = steps.pivot(index=["claim", "year"], columns="valuation", values="loss").reset_index()
    assert "each period's movement" in refused(steps)
