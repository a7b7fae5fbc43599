"""What must not move a price, and which way other things must move it."""

import numpy as np
import pytest
from engine_cases import over_ten_years, priced, random_losses
from hypothesis import given
from hypothesis import strategies as st

from pricing_engine import GPD, Composite, Layer, Poisson, price_layer
from pricing_engine.inputs import YearRecord

# Rounding makes ties, which a change of unit must not break.
LISTINGS = {
    "twelve": random_losses(1, 12),
    "tied": random_losses(2, 45, 0.1).round(),
    "large": random_losses(3, 700).round(1),
}
AMOUNTS = st.integers(1, 800).map(lambda tenths: tenths / 10)
COUNTS = st.floats(0.05, 20).map(Poisson)
TAILS = st.builds(GPD, st.floats(-1, 1.5), st.floats(5, 30), st.just(10.0))
SEVERITIES = TAILS | TAILS.map(lambda tail: Composite([2, 3, 3, 5, 8, 11, 15, 30], tail))


def in_unit(listing, unit=1.0, order=None, market=False, **settings):
    claims = over_ten_years(LISTINGS[listing] * unit)
    years = [YearRecord(2011 + k, (900 + 20 * k) * unit, index=100 + 3 * (k // 4)) for k in range(11)]
    if order is not None:
        claims, years = ([rows[k] for k in order.permutation(len(rows))] for rows in (claims, years))
    layers = [
        Layer(10 * unit, 15 * unit, aad=5 * unit, reinstatements=2, reinstatement_rates=1.0),
        Layer(50 * unit, 40 * unit),
    ]
    market_law = GPD(0.3, 12 * unit, 10 * unit) if market else None
    return priced(claims, layers, years, market_law=market_law, capital_return=0.1, **settings)


def figures(result, unit=1.0):
    found = [
        result.basis.fitted.model.thresholds.tail / unit,
        result.basis.fitted.model.frequency.mean,
        result.basis.fitted.model.tail.own.shape,
    ]
    for quote in result.quotes:
        # The root mean square, since the deviation of a layer that is always used up is only rounding.
        spread = np.hypot(quote.price.sd, quote.price.expected_loss)
        amounts = (quote.burning.premium, quote.price.pure_premium, spread, quote.technical_premium)
        found += [amount / unit for amount in (*amounts, quote.simulated.aggregate.mean)]
    return found


@pytest.mark.parametrize("listing", LISTINGS)
def test_row_order_moves_nothing(listing):
    plain, shuffled = in_unit(listing), in_unit(listing, order=np.random.default_rng(0))
    assert (figures(shuffled), shuffled.notes) == (figures(plain), plain.notes)


@pytest.mark.parametrize(
    ("listing", "settings"),
    [
        *((listing, {}) for listing in LISTINGS),
        ("twelve", {"market": True, "tail_law": "mixture"}),
        ("twelve", {"market": True, "tail_law": "distorted"}),
        ("twelve", {"market": True, "tail_law": "distorted", "distortion": "wang", "distance": "l2"}),
    ],
)
def test_the_money_unit_moves_nothing(listing, settings):
    plain = in_unit(listing, **settings)
    for unit in (1e-6, 1 / 7.46, 1e9):
        scaled = in_unit(listing, unit, **settings)
        assert figures(scaled, unit) == pytest.approx(figures(plain), rel=1e-6), unit
        assert [note.level for note in scaled.notes] == [note.level for note in plain.notes], unit


def test_a_year_that_just_uses_up_the_aad_is_no_hit_in_any_unit():
    claims = [(2018, 11), (2018, 12), (2019, 4), (2020, 25)]
    for unit in (1, 0.1, 1e-3, 1e-6):
        layer = Layer(20 * unit, 10 * unit, aad=3 * unit)
        assert priced([(year, x * unit) for year, x in claims], [layer]).quotes[0].burning.years_hit == 1, unit


def test_the_seed_moves_only_the_simulation():
    first, second = (in_unit("tied", seed=seed) for seed in (1, 2))
    assert first.quotes[0].technical_premium == second.quotes[0].technical_premium
    assert first.quotes[0].simulated.aggregate.mean != second.quotes[0].simulated.aggregate.mean


@pytest.mark.parametrize(
    ("listing", "tail"), [("twelve", None), ("tied", None), ("large", None), ("large", 11.55), ("large", 30.05)]
)
def test_a_price_does_not_move_with_the_other_layers(listing, tail):
    """The retentions lie below all losses, around the 501st largest, just under a tail threshold, and above it."""
    claims = over_ten_years(LISTINGS[listing])
    layers = [Layer(8, bottom, aad=3, aal=900, reinstatement_rates=1.0) for bottom in (5, 11.52, 16, 30.02, 90)]
    together = priced(claims, layers, tail_threshold=tail).quotes
    for layer, quote in zip(layers[1:], together[1:], strict=True):
        alone = priced(claims, [layer], tail_threshold=tail).quotes[0]
        assert alone.price.pure_premium == pytest.approx(quote.price.pure_premium, rel=1e-9), layer
        assert alone.burning.premium == quote.burning.premium


@given(COUNTS, SEVERITIES, AMOUNTS, AMOUNTS, AMOUNTS)
def test_adjacent_layers_add_up(count, law, retention, lower, upper):
    layers = (Layer(lower, retention), Layer(upper, retention + lower), Layer(lower + upper, retention))
    first, second, whole = (price_layer(count, law, layer).expected_loss for layer in layers)
    assert first + second == pytest.approx(whole, rel=1e-9)


@given(COUNTS, SEVERITIES, AMOUNTS, AMOUNTS, AMOUNTS)
def test_an_aad_and_an_aal_of_one_amount_split_the_loss(count, law, limit, retention, amount):
    terms = ({"aal": amount}, {"aad": amount}, {})
    below, beyond, whole = (price_layer(count, law, Layer(limit, retention, **t)).expected_loss for t in terms)
    assert below + beyond == pytest.approx(whole, rel=1e-5)


@given(COUNTS, SEVERITIES, st.fixed_dictionaries(dict.fromkeys(["limit", "retention", "aad", "aal"], AMOUNTS)), AMOUNTS)
def test_expected_loss_falls_with_retention_and_aad_and_rises_with_the_limits(count, law, terms, rise):
    loss = price_layer(count, law, Layer(**terms)).expected_loss
    assert 0 <= loss <= terms["aal"] * (1 + 1e-9)
    for name, sign in (("retention", -1), ("aad", -1), ("limit", 1), ("aal", 1)):
        moved = price_layer(count, law, Layer(**{**terms, name: terms[name] + rise})).expected_loss
        assert sign * (moved - loss) >= -1e-5 * loss - 1e-7, name
