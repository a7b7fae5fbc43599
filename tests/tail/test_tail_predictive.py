"""The predictive tail against its definition, worked with scipy, and its place in a programme."""

import dataclasses
import json

import numpy as np
import pytest
from scipy import integrate, stats
from tail_cases import dated, drawn, formula, ideal, labelled, programme, reason, said

from pricing_engine import GPD, Layer, Poisson, PricingError, price_layer
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty
from pricing_engine.laws.limited import PolicyLimits
from pricing_engine.laws.text import parse_severity
from pricing_engine.models.model import fit_model
from pricing_engine.models.predictive_range import predictive_interval
from pricing_engine.notes import Notes
from pricing_engine.rating.programme import price_programme
from support import data_column, data_file

SHAPES, STEPS = np.meshgrid(np.linspace(-0.25, 1.95, 23), np.linspace(-3, 3, 61))


def model_of(losses, reporting=10.0, years=10.0, censored=None, **settings):
    chosen = Settings(tail_law="predictive", **settings)
    return fit_model(losses, years, reporting, reporting, chosen, Notes(), censored=censored)


def loss_of(model, limit, retention):
    return price_layer(model.frequency, model.severity, Layer(limit, retention)).expected_loss


def grid_at(losses, rung, log_prior, cap=np.inf):
    excesses = losses[losses > rung] - rung
    scales, y = np.median(excesses) * np.exp(STEPS), excesses[:, None, None]
    terms = np.where(
        y < cap - rung, stats.genpareto.logpdf(y, SHAPES, 0, scales), stats.genpareto.logsf(y, SHAPES, 0, scales)
    )
    logs = terms.sum(axis=0) + log_prior(rung, scales)
    weights = np.exp(logs - logs.max())
    return excesses.size, scales, weights / weights.sum()


def by_definition(losses, rungs, log_prior, limit, retention, cap=np.inf):
    """The yearly loss over ten years, to a layer above every rung."""
    x, costs = np.geomspace(retention, retention + limit, 41), []
    for rung in rungs:
        count, scales, weights = grid_at(losses, rung, log_prior, cap)
        survival = (stats.genpareto.sf(x[:, None, None], SHAPES, rung, scales) * weights).sum(axis=(1, 2))
        costs.append(count * integrate.simpson(survival, x=x))
    return np.mean(costs) / 10


def general(rung, scales):
    return stats.t.logpdf(SHAPES, 4, 0.3, 0.3)


def market(rung, scales):
    return stats.t.logpdf(SHAPES, 4, 0.2, 0.15) + stats.t.logpdf(np.log(scales), 4, np.log(8 + 0.2 * (rung - 10)), 0.5)


@pytest.mark.parametrize(
    ("name", "reporting", "years", "unit"), [("secura_motor.csv", 1.2e6, 14, 1e6), ("danish_fire.csv", 20, 11, 1)]
)
def test_the_reference_prices(name, reporting, years, unit):
    cases, losses = json.loads(data_file("practice.json").read_text())["predictive"]["value"], data_column(name)
    model = model_of(losses[losses > reporting], reporting, years)
    for layer, wanted in next(prices for case, prices in cases.items() if case.startswith(name)).items():
        limit, retention = (unit * float(part.rstrip("m")) for part in layer.split(" xs "))
        assert loss_of(model, limit, retention) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize(
    ("settings", "log_prior"),
    [
        ({}, general),
        ({"tail_prior": "property"}, lambda rung, scales: stats.norm.logpdf(SHAPES, 0.65, 0.25)),
        ({"market_law": GPD(0.2, 8, 10), "tail_prior": "property"}, market),
    ],
)
def test_each_prior_gives_its_definition(settings, log_prior):
    losses = np.sort(drawn(1, 60))
    wanted = by_definition(losses, [10, losses[-41], losses[-21]], log_prior, 200, 100)
    assert loss_of(model_of(losses, **settings), 200, 100) == pytest.approx(wanted, rel=1e-5)


def test_a_pile_is_censored_and_a_typed_threshold_is_the_only_rung():
    losses = np.minimum(np.sort(drawn(2, 80)), 45)
    model = model_of(losses, censored=losses == 45, tail_threshold=14)
    assert loss_of(model, 50, 50) == pytest.approx(by_definition(losses, [14], general, 50, 50, cap=45), rel=1e-5)


@pytest.mark.parametrize(
    ("size", "counts"), [(27, [27]), (28, [28, 20]), (447, [447, 160, 80, 40, 20]), (448, [320, 160, 80, 40, 20])]
)
def test_the_rungs(size, counts):
    assert [rung.count for rung in model_of(ideal(size, 0.3)).tail.rungs] == counts


def test_a_rung_inside_a_pile_is_left_out():
    losses = np.minimum(ideal(120, 0.3), ideal(120, 0.3)[-25])
    assert [rung.count for rung in model_of(losses, censored=losses == losses[-1]).tail.rungs] == [120, 80, 40]


def test_very_many_excesses_give_their_own_law():
    law = GPD(0.3, 10, 10)
    wanted = 500 * law.layer_mean(20, 40)
    assert loss_of(model_of(ideal(5000, 0.3), tail_threshold=10), 20, 20) == pytest.approx(wanted, rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_it_is_one_law_whose_text_prices_the_same(seed):
    rng = np.random.default_rng(seed)
    model = model_of(drawn(seed, int(rng.choice([8, 50, 600])), rng.uniform(-0.2, 0.9)).round(seed))
    law, text = model.tail.law, model.tail.text
    edges = model.thresholds.tail * np.cumprod(rng.uniform(1, 2.5, 8))
    parts = law.layer_mean(edges[:-1], edges[1:])
    assert parts.sum() == pytest.approx(law.layer_mean(edges[0], edges[-1]), rel=1e-12)
    assert len(text) < 12_000
    assert parse_severity(text).layer_mean(edges[:-1], edges[1:]) == pytest.approx(parts, rel=1e-5)
    x = np.linspace(edges[0], edges[3], 100_001)
    square = 2 * integrate.trapezoid((x - x[0]) * law.survival(x), x)
    assert law.layer_square(x[0], x[-1]) == pytest.approx(square, rel=1e-4)
    sample = law.draw(1 - (np.arange(100_000) + 0.5) / 100_000, edges[0])
    assert (sample[:, None] > edges).mean(axis=0) == pytest.approx(
        law.survival(edges) / law.survival(edges[0]), abs=1e-4
    )
    assert law.survival(law.inverse_survival([1e-2, 1e-5])) == pytest.approx([1e-2, 1e-5], rel=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "piecewise(threshold=1, excesses=[2, 1], hazards=[1, 2], shapes=[0.1, 0.1])",
        "piecewise(threshold=1, excesses=[1, 2], hazards=[1], shapes=[0.1, 0.1])",
        "weighted(losses=[2, 1], weights=[1, 1])",
    ],
)
def test_a_damaged_text_is_refused(text):
    with pytest.raises(PricingError):
        parse_severity(text)


def test_the_interval_is_that_of_plain_draws():
    losses, rng, draws = np.sort(drawn(3, 40)), np.random.default_rng(0), []
    for rung in (10, losses[-21]):
        count, scales, weights = grid_at(losses, rung, general)
        at, x = rng.choice(weights.size, 10_000, p=weights.ravel()), np.linspace(12, 42, 101)
        survival = stats.genpareto.sf(x[:, None], SHAPES.ravel()[at], rung, scales.ravel()[at])
        body = np.clip(losses[losses <= rung] - 12, 0, 30)
        tail = rng.gamma(count + 0.5, size=at.size) * integrate.trapezoid(survival, x, axis=0)
        draws += list((tail + rng.exponential(size=(at.size, body.size)) @ body) / 10)
    model = model_of(losses)
    evidence, layer = model.evidence(10), Layer(30, 12)
    interval = predictive_interval(evidence, model.tail.rungs, layer)
    assert [interval.lower, interval.upper] == pytest.approx(np.quantile(draws, [0.05, 0.95]), rel=0.03)
    wider = predictive_interval(dataclasses.replace(evidence, doubt=0.3), model.tail.rungs, layer)
    assert wider.lower < 0.9 * interval.lower < 1.1 * interval.upper < wider.upper


def test_policy_limits_cut_each_rung_s_tail_but_not_the_losses_seen():
    losses, limit = ideal(60, 0.3), 20.0
    model = model_of(losses)
    cut = dataclasses.replace(model, limits=PolicyLimits.of([limit, np.inf]))
    kept = [0.5 if rung.thresholds.tail < limit else 1 for rung in model.by_rung]
    wanted = np.mean([share * loss_of(rung, 10, limit) for share, rung in zip(kept, model.by_rung, strict=True)])
    assert (kept, loss_of(cut, 10, limit)) == ([0.5, 0.5, 1], pytest.approx(wanted))


def test_no_price_or_range_moves_with_the_seed_the_other_layers_or_the_unit():
    def last(unit, lower=(), **settings):
        layer = Layer(60 * unit, 25 * unit, aad=5 * unit, reinstatements=2, reinstatement_rates=1.0)
        quote = programme(dated(drawn(5, 700) * unit), [*lower, layer], tail_law="predictive", **settings).quotes[-1]
        return [value / unit for value in (quote.price.pure_premium, quote.interval.lower, quote.interval.upper)]

    assert last(1, seed=9) == last(1)
    assert last(1, [Layer(5, 10.5)]) == pytest.approx(last(1), rel=1e-9)
    assert last(1234.5) == pytest.approx(last(1), rel=1e-9)


def test_simulation_agrees_with_the_exact_price():
    layers = (LayerInput("Low", Layer(20, 15, aad=30, aal=100)), LayerInput("High", Layer(200, 100, reinstatements=1)))
    claims = tuple(Claim(*claim) for claim in dated(drawn(6, 130)))
    price = price_programme(
        Treaty(claims, (), layers, Settings(tail_law="predictive", simulated_years=40_000)), resample=False
    )
    assert max(abs(quote.gap) for quote in price.quotes) < 3.5


def test_a_layer_with_no_limit_stops_at_ten_times_the_largest_claim():
    losses = drawn(7, 50)
    layers = [Layer(np.inf, 40), Layer(10 * losses.max() - 40, 40)]
    price = programme(dated(losses), layers, tail_law="predictive", resample=False)
    assert price.quotes[0].price.expected_loss == pytest.approx(price.quotes[1].price.expected_loss)
    assert "ten times the largest claim" in said(price)
    rate = formula("LAYER_PURE_RATE", losses, 10, 1000, "unlimited", 40, *[None] * 6, "predictive")
    assert 1000 * rate == pytest.approx(price.quotes[0].price.pure_premium)
    assert "ten times" in reason(
        "LAYER_PURE_RATE", losses, 10, 1e6, "unlimited", 11 * losses.max(), *[None] * 6, "predictive"
    )


def test_the_tail_s_text_prices_a_layer_with_annual_terms():
    price = programme(dated(drawn(8, 90)), [Layer(30, 20, 10, 60)], tail_law="predictive", resample=False)
    model = price.basis.fitted.model
    count = Poisson(model.tail.fit.exceedances / model.exposure)
    found = labelled("LAYER_PRICE", f"poisson(mean={count.mean})", model.tail.text, 30, 20, 10, 60)
    assert found["expected_loss"] == pytest.approx(price.quotes[0].price.expected_loss, rel=1e-5)


def test_the_quote_names_the_layers_that_lean_on_the_prior():
    text = said(
        programme(dated(ideal(60, 0.3)), [Layer(10, 12), Layer(300, 300)], tail_law="predictive", resample=False)
    )
    assert ("L1: the claims say little" in text, "L2: the claims say little" in text) == (False, True)


def test_auto_says_where_it_is_under_half_of_the_predictive_price():
    claims, layers = dated(ideal(60, 0.05)), [Layer(10, 12), Layer(100, 100)]
    text = said(programme(claims, layers, resample=False))
    assert ("L1: the predictive" in text, "L2: the predictive" in text) == (False, True)
    assert "Set Tail law to predictive" in text
    assert "Set Tail law to predictive" not in said(programme(claims, layers, tail_law="thesis", resample=False))
