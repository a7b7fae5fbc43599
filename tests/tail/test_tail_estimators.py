"""The tail's estimators, tests and laws, as formulas, against scipy and sums on paper."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from tail_cases import MARKET, drawn, formula, ideal, labelled, reason

from pricing_engine.laws.dispersion import dispersion_test, negative_binomial_size
from pricing_engine.laws.text import parse_law
from pricing_engine.tails import indices

LOSSES = drawn(1, 60)
EXCESSES = np.sort(LOSSES) - 10


def peak(loglik, start):
    found = optimize.minimize(
        lambda point: -loglik(*point), start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}
    )
    return found.x, -found.fun


def test_moments_and_weighted_moments_on_paper():
    # Excesses 1, 2, 3, 10: the mean is 4, the variance 12.5, and v1 = (1 + 4/3 + 1) / 4 = 5/6.
    for method, wanted in (("moments", [-0.14, 4.56]), ("pwm", [2 / 7, 20 / 7])):
        found = [formula("GPD_FIT", [11, 12, 13, 20], 10, method, item) for item in ("shape", "scale")]
        assert found == pytest.approx(wanted)


def test_hill_and_pickands_on_paper():
    losses = [1, 2, 4, 8, 16, 32, 64, 128, 256]
    assert np.ravel(formula("HILL", losses, [1, 3])) == pytest.approx([math.log(2), 2 * math.log(2)])
    assert np.ravel(formula("PICKANDS", losses, [1, 2])) == pytest.approx([math.log2(64 / 48), math.log2(48 / 15)])


@pytest.mark.parametrize("estimate", [indices.hill, indices.pickands])
def test_an_index_s_standard_error_is_its_spread_over_samples(estimate):
    samples = np.random.default_rng(1).pareto(2, (500, 500)) + 1
    values, errors = np.array([estimate(sample, 100) for sample in samples]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.5])
def test_gev_against_scipy(shape):
    maxima = stats.genextreme.rvs(-shape, 50, 8, 40, random_state=np.random.default_rng(2))
    (c, location, scale), loglik = peak(lambda *p: stats.genextreme.logpdf(maxima, *p).sum(), [0.01 - shape, 50, 10])
    wanted = {"shape": -c, "scale": 1e6 * scale, "location": 1e6 * location, "loglik": loglik - 40 * math.log(1e6)}
    assert labelled("GEV_FIT", 1e6 * maxima) == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize("threshold", [0, 8, 25])
def test_truncated_lognormal_against_scipy(threshold):
    losses = np.random.default_rng(3).lognormal(3, 0.8, 200)
    kept = losses[losses > threshold]

    def loglik(mu, sigma):
        parameters = (sigma, 0, math.exp(mu))
        return (stats.lognorm.logpdf(kept, *parameters) - stats.lognorm.logsf(threshold, *parameters)).sum()

    wanted, best = peak(loglik, [3, 0.8])
    found = labelled("SEVERITY_FIT", losses, threshold, "lognormal")
    law = parse_law(found["law"])
    assert [law.mu, law.sigma, found["loglik"], found["aic"]] == pytest.approx([*wanted, best, 4 - 2 * best], rel=1e-5)


@pytest.mark.parametrize(
    ("family", "method", "law", "parameters"),
    [
        ("pareto", "mle", stats.pareto(1 / np.log(LOSSES / 10).mean(), scale=10), 1),
        ("pareto", "moments", stats.pareto(LOSSES.mean() / EXCESSES.mean(), scale=10), 1),
        ("exponential", "mle", stats.expon(10, EXCESSES.mean()), 1),
        ("gpd", "mle", stats.genpareto(*stats.genpareto.fit(LOSSES, floc=10)), 2),
    ],
)
def test_single_laws_against_scipy(family, method, law, parameters):
    found, loglik = labelled("SEVERITY_FIT", LOSSES, 10, family, method), law.logpdf(LOSSES).sum()
    wanted = [loglik, 2 * parameters - 2 * loglik, parameters * math.log(60) - 2 * loglik]
    assert [found["loglik"], found["aic"], found["bic"]] == pytest.approx(wanted)
    assert found["ks"] == pytest.approx(stats.kstest(LOSSES, law.cdf).statistic, rel=1e-3)


def test_the_ks_p_value_allows_for_the_fit():
    losses = drawn(4, 40, shape=0.0)
    wanted = stats.goodness_of_fit(
        stats.expon, losses, known_params={"loc": 10}, statistic="ks", n_mc_samples=1999, rng=1
    )
    assert formula("SEVERITY_FIT", losses, 10, "exponential", "mle", "ks_p_value") == pytest.approx(
        wanted.pvalue, abs=0.06
    )


@pytest.mark.parametrize(("shape", "domain"), [(0.6, "Frechet"), (0.05, "Gumbel"), (-0.4, "Weibull")])
def test_gumbel_against_scipy(shape, domain):
    excesses = ideal(100, shape) - 10
    gpd = stats.genpareto.logpdf(excesses, *stats.genpareto.fit(excesses, floc=0)).sum()
    statistic = 2 * (gpd - stats.expon.logpdf(excesses, 0, excesses.mean()).sum())
    found = labelled("GUMBEL_TEST", excesses + 10, 10)
    assert [found["statistic"], found["p_value"]] == pytest.approx([statistic, stats.chi2.sf(statistic, 1)], rel=1e-4)
    assert found["domain"] == domain


def test_the_simulated_gumbel_p_value_is_uniform_on_exponential_samples():
    values = [formula("GUMBEL_TEST", drawn(seed, 12, 0.0), 10, "simulated_p_value") for seed in range(150)]
    assert stats.kstest(values, "uniform").pvalue > 0.05


def test_dispersion_is_pearson_s_statistic():
    counts, exposures = np.array([3.0, 12, 4, 21]), np.array([0.5, 0.5, 1, 2])
    wanted = stats.chisquare(counts, 10 * exposures)
    assert dispersion_test(counts, exposures) == pytest.approx((wanted.statistic / 3, wanted.pvalue))
    assert negative_binomial_size(np.array([4.0, 5, 6]), np.full(3, 5.0)) is None


def test_the_bootstrap_of_a_quantile_against_resampling_by_hand():
    rng = np.random.default_rng(5)
    # A resample repeats its largest loss by chance, so it must not be taken for a pile at a cap.
    laws = [formula("GPD_FIT", rng.choice(LOSSES, 60), 10, "mle", "law", "unlimited") for _ in range(300)]
    levels = [formula("LAW_QUANTILE", law, 0.9) for law in laws]
    found = labelled("GPD_QUANTILE_CI", LOSSES, 0.9, 10, 0.8, "bootstrap")
    assert [found["lower"], found["upper"]] == pytest.approx(np.quantile(levels, [0.1, 0.9]), rel=0.05)


def test_a_shortfall_that_reaches_into_the_body():
    losses = np.concatenate([[1, 2, 3, 4, 5, 6, 7, 8, 9, 10], ideal(30, 0.3)])
    tail_mean = stats.genpareto.mean(*stats.genpareto.fit(losses[10:], floc=10))
    assert formula("GPD_SHORTFALL", losses, 0.2, 10) == pytest.approx((30 * tail_mean + 10 + 9) / 32, rel=1e-4)


def test_the_tables_to_chart():
    headers, *rows = formula("STABILITY_TABLE", LOSSES)
    row = dict(zip(headers, rows[3], strict=True))
    excesses = LOSSES[row["threshold"] < LOSSES] - row["threshold"]
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    found = [row[name] for name in ("exceedances", "shape", "modified_scale", "mean_excess_upper")]
    wanted = [excesses.size, shape, scale - shape * row["threshold"], excesses.mean() + 1.96 * stats.sem(excesses)]
    assert found == pytest.approx(wanted, rel=1e-3)
    points = np.column_stack([stats.genpareto.ppf(np.arange(1, 61) / 61, 0.3), EXCESSES])
    assert np.array(formula("QQ_TABLE", LOSSES, 10, 0.3)[1:]) == pytest.approx(points)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        (MARKET, stats.genpareto(0.3, 10, 10)),
        ("gpd(shape=-0.4, scale=10, threshold=10)", stats.genpareto(-0.4, 10, 10)),
        ("pareto(alpha=1.5, threshold=5)", stats.pareto(1.5, scale=5)),
        ("lognormal(mu=2, sigma=2.5)", stats.lognorm(2.5, scale=math.exp(2))),
        ("poisson(mean=12)", stats.poisson(12)),
        ("negbin(mean=12, size=0.5)", stats.nbinom(0.5, 0.04)),
        ("binomial(trials=20, p=0.6)", stats.binom(20, 0.6)),
    ],
)
def test_law_queries_against_scipy(text, law):
    amounts, chances = [-1, 0, 12, 14.5, 1e9], [0.01, 0.5, 0.999]
    assert [formula("LAW_CDF", text, amount) for amount in amounts] == pytest.approx(law.cdf(amounts))
    assert [formula("LAW_QUANTILE", text, chance) for chance in chances] == pytest.approx(law.ppf(chances))
    assert formula("LAW_MEAN", text) == pytest.approx(law.mean())


def test_wang_s_shift_against_quadrature():
    def distance(shift):
        def gap(loss):
            return (stats.norm.cdf(shift - stats.norm.isf(math.exp(-loss / 4))) - (1 + 0.03 * loss) ** (-1 / 0.3)) ** 2

        return integrate.fixed_quad(np.vectorize(gap), 0, 250, n=60)[0]

    wanted = optimize.minimize_scalar(distance, bounds=(0.5, 1.5), options={"xatol": 1e-4}).x
    found = formula("MAX_DISTORTION", "exponential(scale=4, threshold=10)", MARKET, "wang", "l2_cdf")
    assert found == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("HILL", LOSSES, 60), "from 1 to 59"),
        (("HILL", LOSSES, 0), "from 1 to 59"),
        (("HILL", LOSSES, 2.5), "whole number"),
        (("HILL", [5, 9, 9, 9], 2), "Tied"),
        (("HILL", [0, 0, 7], 1), "too few"),
        (("PICKANDS", LOSSES, 15), "from 1 to 14"),
        (("PICKANDS", [1, 2, 3, 4], 1), "too few"),
        (("PICKANDS", [1, 1, 1, 2, 3], 1), "Tied"),
        (("GUMBEL_TEST", [11, 12, 12], 10), "at least 3"),
        (("GEV_FIT", [1, 2, 3, 4, 4]), "at least 5"),
        (("GEV_FIT", [1, 7, 9, 9.8, 9.9, 10]), "no peak"),
        (("GPD_QUANTILE_CI", LOSSES, 0.1, 20), "not above the threshold"),
        (("GPD_QUANTILE_CI", LOSSES, 0.99, 10, 95), "between 0 and 1"),
        (("GPD_QUANTILE_CI", [11, 12, 13, 14], 0.99, 10), "Use the bootstrap"),
        (("GPD_SHORTFALL", ideal(50, 1.5), 0.99, 10), "infinite"),
        (("RETURN_LEVEL", LOSSES, 10, 0.1, 10), "So short a period"),
        (("STABILITY_TABLE", LOSSES[:10]), "Add claims"),
        (("QQ_TABLE", LOSSES, 1e6), "at least 3"),
        (("SEVERITY_FIT", LOSSES, 0, "pareto"), "Raise the threshold"),
        (("SEVERITY_FIT", LOSSES, 10, "lognormal", "pwm"), "Use mle"),
        (("SEVERITY_FIT", ideal(50, 1.0, scale=1), 10, "lognormal"), "too heavy-tailed"),
        (("LAW_MEAN", "pareto(alpha=1, threshold=5)"), "no finite mean"),
        (("LAW_MEAN", "lognormal(mu=100000, sigma=50000)"), "not an amount"),
        (("LAW_QUANTILE", MARKET, 1), "under 1"),
        (("MAX_DISTORTION", "exponential(scale=4, threshold=10)", "gpd(shape=0.5, scale=10, threshold=99)"), "too far"),
        (("DISTORTED_LAW", "exponential(scale=4, threshold=10)", MARKET, 52), "between 0 and 1"),
        (("MARKET_LAW", LOSSES[:9], ["A"] * 9, 10), "10 different"),
        (("LAYER_BAYES", [11, 12], 10, 100, 20, 20, 10), "at least 3"),
        (("LAYER_BAYES", LOSSES, 10, 100, 20, 20, 10, "gpd(shape=0.5, scale=10, threshold=99)"), "too far"),
        (("LAYER_BAYES", LOSSES, 10, 100, "unlimited", 20, 10, None, "rate"), "Give the layer a limit"),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_what_cannot_be_done_gets_a_reason(call, words):
    assert words in reason(*call)
