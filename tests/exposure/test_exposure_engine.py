"""Curves, profiles and their claim law, against independent values."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from exposure_cases import bernegger, practice, profile_of, teaching_profile
from scipy import integrate, stats

from pricing_engine import Layer, PricingError, price_layer
from pricing_engine.annual.simulation import simulate_layers
from pricing_engine.exposure.claim_law import tabulate
from pricing_engine.exposure.curves import (
    MBBEFD,
    FactorTable,
    FirstLossTable,
    LawCurve,
    Riebesell,
    SwissRe,
    limit_factor,
    parse_curve,
)
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of
from pricing_engine.exposure.spreading import spread
from pricing_engine.exposure.weight import experience_weight, likely_counts
from pricing_engine.laws.lognormal import Lognormal
from pricing_engine.laws.mixed_exponential import MixedExponential
from support import data_file

TABLE = FirstLossTable(((0.1, 0.4), (0.3, 0.65), (0.6, 0.85), (1.2, 1.0)))
CURVES = [SwissRe(3), TABLE, Riebesell(0.25), LawCurve(MixedExponential((40.0, 900.0), (0.9, 0.1)))]


def cost(profile, bottom, top, **options):
    return risks_of(profile, **options).costs(bottom, top).sum()


def laws(profile, layer):
    return tabulate(risks_of(profile), layer.retention).laws(layer.retention, [layer.top])


@pytest.mark.parametrize("name", ["swiss_re_c1.5", "swiss_re_c2", "swiss_re_c3", "swiss_re_c4", "swiss_re_c5"])
def test_swiss_re_curves(name):
    case = practice(name)
    x, wanted = case["inputs"]["x"], case["value"]
    for curve in (SwissRe(case["inputs"]["c"]), MBBEFD(wanted["b"], wanted["g"])):
        assert curve.level(x) == pytest.approx(wanted["G"], rel=1e-10)
        assert curve.slope(x) / curve.slope(0) == pytest.approx(wanted["survival"], rel=1e-10)
        assert 1 / curve.slope(0) == pytest.approx(wanted["mean"], rel=1e-10)


@pytest.mark.parametrize("nudge", [0, 1e-15, -1e-12, 1e-9, -1e-9])
def test_the_curve_is_continuous_through_its_special_cases(nudge):
    case, x = practice("mbbefd_b_equal_1"), np.array([0.01, 0.3, 0.9])
    assert SwissRe(case["inputs"]["c"] + nudge).level(case["inputs"]["x"]) == pytest.approx(case["value"]["G"])
    assert MBBEFD(1 + nudge, 30).level(x) == pytest.approx(np.log1p(29 * x) / math.log(30), rel=1e-7)
    assert MBBEFD(0.04 * (1 + nudge), 25).level(x) == pytest.approx((1 - 0.04**x) / 0.96, rel=1e-7)
    for b in (0, 1e-30, 0.3, 1, 7):
        assert MBBEFD(b, 1 + abs(nudge)).level(x) == pytest.approx(x, rel=1e-7)
    c = case["value"]["c_where_bg_is_1"]
    assert SwissRe(c + nudge).level(x) == pytest.approx(1 - math.exp(3.1 - 0.15 * c * (1 + c)) ** x, rel=1e-7)


def test_the_price_with_annual_terms():
    wanted, (_, profile) = practice("profile_with_annual_terms")["value"], teaching_profile()
    layer = Layer(3500, 1500, aad=1000, reinstatements=1, reinstatement_rates=1.0)
    count, severity = laws(profile, layer)
    price = price_layer(count, severity, layer)
    assert cost(profile, 1500, 5000) == pytest.approx(wanted["expected_before_terms"], rel=1e-10)
    assert count.mean == pytest.approx(wanted["frequency_over_retention"], rel=1e-10)
    assert price.expected_loss == pytest.approx(wanted["expected_recovery"], rel=1e-6)
    assert price.reinstatement_multiple == pytest.approx(wanted["reinstatement_factor"], rel=1e-6)
    assert price.pure_premium == pytest.approx(wanted["pure_premium"], rel=1e-6)


def test_a_surplus():
    wanted, (_, profile) = practice("surplus_from_profile")["value"], teaching_profile()
    assert risks_of(profile).surplus(5000, 45000) == pytest.approx(
        (wanted["ceded_premium_share"], wanted["ceded_loss"])
    )


def test_a_deductible():
    wanted = practice("deductible")["value"]
    for deductible, name in ((5e5, "share"), (0, "ignoring_the_deductible")):
        profile = Profile.on_one_curve(SwissRe(3), [1], 1, 1e7, deductibles=deductible)
        assert cost(profile, 2e6, 5e6) == pytest.approx(wanted[name], rel=1e-10)


def test_a_first_loss_table_that_runs_past_the_value():
    case = practice("clark_exposure")
    given = case["inputs"]
    table = FirstLossTable(tuple((n / 10, share) for n, share in enumerate(given["curve_at_0_to_120_percent"])))
    profile = Profile.on_one_curve(table, given["premium"], 0.65, given["midpoints"])
    assert cost(profile, 1e5, 5e5) == pytest.approx(case["recomputed"]["loss_unrounded"], rel=1e-10)


def test_limit_factors():
    for name, text in (
        ("ilf_lognormal", "lognormal(mu={mu}, sigma={sigma})"),
        ("ilf_mixed_exponential", "mixedexponential(means={means}, weights={weights})"),
    ):
        case = practice(name)
        curve, limits = parse_curve(text.format(**case["inputs"])), case["inputs"]["limits"]
        means = case["recomputed"]["limited_mean"]
        assert curve.level(limits) == pytest.approx(means, rel=1e-9)
        assert limit_factor(curve, limits[-1], limits[0]) == pytest.approx(means[-1] / means[0], rel=1e-9)
    wanted, risks = practice("riebesell")["value"], risks_of(Profile.on_one_curve(Riebesell(0.2), [1e6], 1, 5e6))
    assert (risks.costs(2e6, 5e6)[0], risks.count_above(2e6)) == pytest.approx(
        (wanted["layer_loss"], wanted["frequency_over_2m"]), rel=1e-10
    )


def test_a_limits_profile():
    case = practice("limit_profile")
    premiums, ratios, limits, kept, *terms = np.array(case["inputs"]["premium_lossratio_limit_deductible_mu_sigma"]).T
    curves = [LawCurve(Lognormal(*pair)) for pair in zip(*terms, strict=True)]
    profile = profile_of(curves, premiums, ratios, np.nan, policy_limits=limits, deductibles=kept)
    for n, bottom in enumerate((5e5, 1e6)):
        assert cost(profile, bottom, 2 * bottom) == pytest.approx(case["value"]["loss"][n], rel=1e-8)
        assert cost(profile, bottom, 2 * bottom, load=1.2) == pytest.approx(case["value"]["alae_included"][n], rel=1e-8)
        assert risks_of(profile).count_above(bottom) == pytest.approx(case["value"]["frequency"][n], rel=1e-8)


def test_wisconsin_s_policies():
    policies = pd.read_csv(data_file("wi_property_policies.csv"))
    ratio = pd.read_csv(data_file("wi_property_claims.csv")).loss.sum() / policies.premium.sum()
    for c in (2, 3, 4, 5, 6):
        risks = risks_of(Profile.on_one_curve(SwissRe(c), policies.premium, ratio, policies.sum_insured))
        for name, wanted in practice("wisconsin_exposure_against_experience")["value"].items():
            limit, retention = map(float, name.split(" xs "))
            assert risks.costs(retention, retention + limit).sum() == pytest.approx(wanted[f"c{c}"], rel=1e-6)
            if f"frequency_c{c}" in wanted:
                assert risks.count_above(retention) == pytest.approx(wanted[f"frequency_c{c}"], rel=1e-6)


def test_the_weight_and_the_counts_that_chance_allows():
    assert experience_weight(12, 0.3) == pytest.approx(practice("credibility")["value"]["Z"], rel=1e-12)
    for mean, error in ((0.02, 0.5), (24, 0.5), (300, 0.2), (5, 2)):
        assert likely_counts(mean, error) == stats.nbinom.interval(0.99, error**-2, 1 / (1 + mean * error**2))


def random_profile(curve, seed):
    rng, edges = np.random.default_rng(seed), np.array([0, 100, 250, 1000, 4000, np.inf])
    means = edges[:-1] + rng.uniform(0.1, 0.9, 5) * np.diff(np.minimum(edges, 9000))
    bands = {"lows": edges[:-1], "highs": edges[1:], "counts": rng.integers(1, 9, 5), "deductibles": 3.0 * (seed % 2)}
    return Profile.on_one_curve(curve, rng.uniform(100, 900, 5), rng.uniform(0.4, 0.8, 5), means, **bands)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("curve", CURVES)
def test_layers_add_up_and_simulation_agrees(curve, seed):
    profile, edges = random_profile(curve, seed), [0, 37, 250, 900, 4100, math.inf]
    tower = [Layer(top - bottom, bottom) for bottom, top in itertools.pairwise(edges)]
    losses = [price_layer(*laws(profile, layer), layer).expected_loss for layer in tower]
    assert losses == pytest.approx([cost(profile, layer.retention, layer.top) for layer in tower], rel=1e-8)
    assert sum(losses) == pytest.approx(profile.premiums @ profile.loss_ratios, rel=1e-8)
    layer = Layer(600, 300, aad=150, reinstatements=1)
    price, years = price_layer(*laws(profile, layer), layer), simulate_layers(*laws(profile, layer), [layer], 40_000, 1)
    assert abs(years.mean() - price.expected_loss) < 4 * price.sd / 200
    assert years.std() == pytest.approx(price.sd, rel=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_splitting_a_row_changes_nothing(seed):
    whole = random_profile(CURVES[seed % 4], seed)
    for row in range(5):
        order = [*range(5), row]
        columns = {
            name: values[order] * 1 for name, values in vars(whole).items() if np.ndim(values) and name != "curves"
        }
        for name in ("premiums", "counts"):
            columns[name][[row, 5]] /= 2
        assert cost(Profile(curves=whole.curves, **columns), 200, 5000) == pytest.approx(cost(whole, 200, 5000), 1e-12)


@pytest.mark.parametrize("mean", [1000.5, 1100, 2000, 2950])
def test_a_band_s_risks_keep_their_mean_and_their_bounds(mean):
    points = spread(Profile.on_one_curve(SwissRe(3), [1], 1, mean, lows=1000, highs=3000))
    assert (points.shares.sum(), points.shares @ points.sizes) == pytest.approx((1, mean), rel=1e-10)
    assert 1000 < points.sizes.min() < points.sizes.max() < 3000


def test_a_band_that_straddles_the_retention_costs_what_its_risks_do():
    profile = Profile.on_one_curve(SwissRe(3), [1], 1, 2000, lows=1000, highs=3000)
    wanted = integrate.quad(lambda value: value * (1 - bernegger(3, 2200 / value)), 2200, 3000)[0] / 2000 / 2000
    assert cost(profile, 2200, 9000) == pytest.approx(wanted, rel=2e-3)
    assert cost(Profile.on_one_curve(SwissRe(3), [1], 1, 2000, lows=1000, highs=3000, counts=1), 2200, 9000) == 0


def test_total_losses_that_fall_on_the_annual_terms():
    """Every claim is a total loss, so the year's cost is 1,000 times a Poisson count."""
    layer, counts = Layer(3500, 1500, aad=1000, aal=2000), np.arange(60)
    price = price_layer(*laws(Profile.on_one_curve(SwissRe(0), [5000], 1, 2500), layer), layer)
    assert price.expected_loss == pytest.approx(
        stats.poisson.pmf(counts, 2) @ np.clip(1000 * counts - 1000, 0, 2000), 1e-5
    )


def test_the_mixed_exponential_inverts_its_survival():
    law, chances = MixedExponential((2763.0, 275654.0, 1e7), (0.9, 0.0999, 0.0001)), np.geomspace(1e-200, 0.999, 50)
    assert law.survival(law.inverse_survival(chances)) == pytest.approx(chances, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: FirstLossTable(((0.1, 0.2), (0.2, 0.6), (1, 1))), "not concave at Share of value 20%"),
        (lambda: FirstLossTable(((0.1, 0.5), (0.2, 0.4), (1, 1))), "does not rise"),
        (lambda: FirstLossTable(((0.1, 0.5), (1, 0.9))), "ends at 90%"),
        (lambda: cost(Profile.on_one_curve(FactorTable(((1, 1), (5, 2))), [1], 1, 8), 2, 8), "beyond the factors"),
        (lambda: cost(Profile.on_one_curve(FactorTable(((1, 1), (5, 2))), [1], 1, 5), 0.5, 2), "below the factors"),
        (lambda: cost(Profile.on_one_curve(Riebesell(0.2), [1], 1, math.inf), 1, 2), "no finite mean"),
        (lambda: cost(Profile.on_one_curve(SwissRe(2), [1], 1, 5, deductibles=5), 1, 2), "passes its deductible"),
        (lambda: parse_curve("riebesell(z=20)"), "type 0.2"),
        (lambda: parse_curve("swissre(3)"), r"like swissre\(c="),
    ],
)
def test_refusals(make, words):
    with pytest.raises(PricingError, match=words):
        make()
