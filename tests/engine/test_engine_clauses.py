"""A swing and a no claims bonus, against published values and plain simulation."""

import json
import math

import numpy as np
import pytest

from pricing_addin.formulas import FormulaError, evaluate
from pricing_engine import Layer, NegativeBinomial, Pareto, Poisson, price_layer
from pricing_engine.annual.scenarios import pure_premiums
from pricing_engine.contracts.swing import Swing
from pricing_engine.laws.spliced import Mixture
from pricing_engine.laws.text import law_text
from support import data_file

YEARS = 200_000


def practice(name):
    return json.loads(data_file("practice.json").read_text())[name]


def random_case(seed):
    """Laws and a layer, with each year's recovery and reinstatement multiple drawn by plain code."""
    rng = np.random.default_rng(seed)
    mean, alpha, size = rng.uniform(0.5, 4), rng.uniform(1.1, 2.5), 3 * (seed % 2)
    limit, retention, aad = rng.uniform(1, 4), rng.uniform(1, 2), (0, 0.7, None)[seed % 3]
    aad = limit if aad is None else aad
    counts = rng.negative_binomial(size, size / (size + mean), YEARS) if size else rng.poisson(mean, YEARS)
    costs = np.clip(rng.random(counts.sum()) ** (-1 / alpha) - retention, 0, limit)
    paid = np.clip(np.bincount(np.repeat(np.arange(YEARS), counts), costs, YEARS) - aad, 0, 2 * limit)
    frequency = NegativeBinomial(mean, size) if size else Poisson(mean)
    return frequency, Pareto(alpha, 1), (limit, retention, aad, None, 1), paid


@pytest.mark.parametrize("seed", range(6))
def test_a_bonus_against_simulation(seed):
    frequency, severity, terms, paid = random_case(seed)
    layer = Layer(*terms, 0.5, no_claims_bonus=0.3)
    price = price_layer(frequency, severity, layer)
    balance = price.pure_premium * (1 + 0.5 * np.minimum(paid, layer.limit) / layer.limit - 0.3 * (paid < 1e-9)) - paid
    assert abs(balance.mean()) < 4 * balance.std() / math.sqrt(YEARS)

    def costs(edges):
        return frequency.mean * severity.cell_means(edges)[None, :]

    unit = NegativeBinomial(1, 3) if seed % 2 else Poisson(1)
    assert pure_premiums(costs, unit, layer)[0] == pytest.approx(price.pure_premium, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_swing_against_simulation(seed):
    frequency, severity, terms, paid = random_case(seed)
    least, most = 0.5 * paid.mean() * (seed > 0), (2 + 3 * seed) * paid.mean()
    earned = np.clip(1.3 * paid, least, most)
    found = Swing(1.3, least, most).mean(price_layer(frequency, severity, Layer(*terms)).band_mean)
    assert found == pytest.approx(earned.mean(), abs=4 * earned.std() / math.sqrt(YEARS))


def test_the_bonus_of_practice():
    value = practice("no_claims_bonus")["value"]
    price = price_layer(Poisson(0.8), Pareto(2, 2e6), Layer(3e6, 2e6, 0, None, 1, 1.0, no_claims_bonus=0.2))
    assert 1 - price.attach_probability == pytest.approx(value["chance"], rel=1e-12)
    assert price.pure_premium == pytest.approx(value["pure_premium"], rel=1e-6)


def test_the_swing_of_bear_and_nemlick():
    case = practice("swing_rate")
    given = case["inputs"]
    laws = [Pareto(alpha, 40) for alpha in given["pareto_alpha"]]
    means = [40 * (5 ** (1 - alpha) - 1) / (1 - alpha) for alpha in given["pareto_alpha"]]
    counts = [loss / mean for loss, mean in zip(given["class_loss"], means, strict=True)]
    texts = law_text(Poisson(sum(counts))), law_text(Mixture(counts[0] / sum(counts), *laws))
    rate = evaluate("SWING_PREMIUM", *texts, 160, 40, given["loading"], 0.03 * 12000, 0.1 * 12000) / 12000
    assert rate == pytest.approx(case["value"]["rate"], abs=case["tolerance"])
    assert rate == pytest.approx(case["recomputed"]["rate"], rel=1e-6)


LAWS = ("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 4000, 1000)


def test_a_swing_that_is_never_bounded_or_always():
    assert evaluate("SWING_PREMIUM", *LAWS, 1.25, 0, 1e9) == pytest.approx(1.25 * 400)
    assert evaluate("SWING_PREMIUM", *LAWS, 1.25, 300, 300) == 300


@pytest.mark.parametrize(
    ("terms", "words"),
    [((0.25, 200, 1500), "whole factor"), ((1.25, 1500, 200), "swapped"), ((1.25, 0.03, 0.1), "a percentage")],
)
def test_slips_in_the_swing_formula(terms, words):
    with pytest.raises(FormulaError, match=words):
        evaluate("SWING_PREMIUM", *LAWS, *terms)
