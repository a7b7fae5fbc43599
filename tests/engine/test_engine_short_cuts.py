"""The fast paths give what the plain ones do."""

import dataclasses
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate
from scipy.stats import genpareto, nbinom, poisson

from pricing_engine import GPD, Composite, Layer, NegativeBinomial, Poisson, fit_gpd, memo, price_layer
from pricing_engine.annual import outcomes
from pricing_engine.annual.extrapolation import limited_means
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty
from pricing_engine.rating.programme import price_programme
from pricing_engine.tails import likelihood
from pricing_engine.tails.gumbel import GumbelTest, simulated_p_value
from pricing_engine.tails.likelihood import fit_batch
from support import WORKBOOKS, run_json


def by_convolution(counts, shape, layer, cells=1024):
    """Round each claim's cost to a fine grid with scipy's law, and add up the years count by count."""
    step = layer.limit / cells
    beyond = genpareto.sf(layer.retention + step * (np.arange(cells) + 0.5), shape, loc=10, scale=7)
    one = np.fft.rfft(-np.diff(np.concatenate([[1], beyond, [0]])), 64 * cells)
    year = np.fft.irfft(np.polyval(counts.pmf(np.arange(64))[::-1], one))
    return np.sum(year * np.clip(step * np.arange(year.size) - layer.aad, 0, layer.annual_limit))


@settings(max_examples=25)
@given(
    st.sampled_from([-0.1, 0.0, 0.3, 1.0, 1.6]),
    st.floats(0.05, 6),
    st.booleans(),
    st.sampled_from([0, 2.5, 10, 15]),
    st.integers(0, 3),
)
def test_extrapolated_prices_agree_with_a_plain_convolution(shape, mean, dispersed, aad, reinstatements):
    layer, severity = Layer(10, 15, aad, reinstatements=reinstatements), GPD(shape, 7, 10)
    frequency = NegativeBinomial(mean, 8) if dispersed else Poisson(mean)
    assert limited_means(frequency, severity, layer, [aad, aad + layer.annual_limit]) is not None
    expected = by_convolution(nbinom(8, 8 / (8 + mean)) if dispersed else poisson(mean), shape, layer)
    assert price_layer(frequency, severity, layer).expected_loss == pytest.approx(expected, rel=3e-6)


@pytest.mark.parametrize(
    ("severity", "layer"),
    [
        (GPD(0.3, 7, 10), Layer(10, 15, aad=math.pi)),
        (GPD(0.3, 7, 18), Layer(10, 15, aad=10)),
        (GPD(-0.6, 7, 10), Layer(10, 15, aad=10)),
        (GPD(0.0, 0.1, 15), Layer(10, 15, aad=10)),
    ],
    ids=["terms off the grid", "a kink at the threshold", "a law that ends", "claims far smaller than a cell"],
)
def test_the_short_cut_stands_aside_where_its_series_does_not_hold(severity, layer):
    assert limited_means(Poisson(2), severity, layer, [layer.aad]) is None


@pytest.mark.parametrize("market", [None, GPD(0.4, 40, 100)])
def test_a_change_to_one_layer_fits_nothing_again_and_gives_a_fresh_runs_price(market, monkeypatch):
    losses = 100 + 40 * np.random.default_rng(2).exponential(size=60)
    layers = (LayerInput("low", Layer(50, 150, reinstatements=2)), LayerInput("high", Layer(100, 200)))
    chosen = Settings(market_law=market, simulated_years=5000, bootstrap_samples=50)
    treaty = Treaty(tuple(Claim(2015 + n % 8, loss) for n, loss in enumerate(losses.tolist())), (), layers, chosen)
    changed = dataclasses.replace(treaty, layers=(layers[0], LayerInput("high", Layer(80, 200, aad=20))))

    def figures(result):
        years = result.outcomes
        played = [*years.layers, years.programme, years.gross, years.net]
        summaries = [part for one in played for part in (one.aggregate, one.occurrence) if part]
        prices = [(q.price.pure_premium, q.interval, q.bayes) for q in result.quotes]
        return prices, [(one.mean, one.sd, one.tail_value_at_risk) for one in summaries]

    memo.forget()
    fresh = figures(price_programme(changed))
    memo.forget()
    price_programme(treaty)
    monkeypatch.setattr(likelihood, "_fit_block", lambda excesses: pytest.fail("it was fitted again"))
    assert figures(price_programme(changed)) == fresh


@pytest.mark.parametrize("size", [6, 20, 70, 400])
def test_one_sample_is_fitted_as_a_batch_would_be(size):
    rng = np.random.default_rng(size)
    for shape in np.linspace(-0.8, 1.6, 40):
        excesses = np.sort(GPD(shape, 3).inverse_survival(rng.random(size)))
        one, batch = fit_gpd(excesses, 0), fit_batch(excesses[None, :])
        assert (one.shape, one.scale, one.loglik) == pytest.approx([value[0] for value in batch], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("bottom", [0, 11, 14.5, 30])
def test_a_composite_s_cells_are_the_integrals_of_its_survival(bottom):
    law = Composite([10, 10.5, 12, 12, 14, 19, 26, 70], GPD(0.4, 9, 15))
    edges = np.linspace(bottom, bottom + 24, 13)
    kinks = [10, 10.5, 12, 14, 15]
    wanted = [integrate.quad(law.survival, low, high, points=kinks)[0] for low, high in itertools.pairwise(edges)]
    assert law.cell_means(edges) == pytest.approx(wanted, rel=1e-9)


def test_a_poissons_transform_is_numpys_complex_one_at_every_size_and_angle():
    rng = np.random.default_rng(5)
    turns = np.pi * np.arange(-4, 5) * 1j  # where the tangent of the half angle is 0 or has no bound
    sizes = 10 ** rng.uniform(-18, 3, (2, 2000))
    steps = np.append(-sizes[0] + 1j * sizes[1] * rng.choice([-1, 1], 2000), turns - 0.1)
    assert Poisson(1.0).pgf_minus_one(steps) == pytest.approx(np.expm1(steps), rel=1e-12, abs=0)


@pytest.mark.parametrize("size", [5, 64, 295])
def test_a_gumbel_statistic_that_no_sample_reaches_needs_none_drawn(size):
    just_under, over = (simulated_p_value(GumbelTest(statistic, 0.5), size) for statistic in (27.0, 80.0))
    assert just_under == over == 1 / 2000


@pytest.mark.parametrize("example", ["example", "quota-share"])
def test_blocks_of_years_settled_together_give_what_they_give_one_by_one(example, monkeypatch):
    def figures():
        memo.forget()
        priced = run_json("price", WORKBOOKS / f"{example}.xlsx", "--set", "Simulated years=30000")
        return pd.json_normalize([priced, *priced["layers"]]).select_dtypes("number").to_numpy()

    together = figures()
    monkeypatch.setattr(outcomes, "_SETTLED_AT_ONCE", 1)
    assert together == pytest.approx(figures(), rel=1e-9, nan_ok=True)
