"""Swings, a no claims bonus and a minimum premium in a whole price."""

import math

import numpy as np
import openpyxl
import pytest
from treaty_cases import (
    EPI,
    LAYERS,
    YEARS,
    close,
    listing,
    named,
    period_losses,
    price_json,
    priced,
    settings,
    sheets_in,
    sheets_of,
    table,
    under,
    warnings_of,
)

from pricing_addin.errors import InputError
from support import run_json

PLAIN = {"Name": "Swung", "Limit": 30, "Retention": 30, "AAD": 5, "AAL": 90}
SWING = {"Swing loading": "100/80", "Swing minimum": 0.003, "Swing maximum": 0.012}
BONUS = {"Name": "Bonus", "Limit": 40, "Retention": 60, "Reinstatements": 1, "Reinstatement rates": 1}
DRAWS = 200_000


def past_recoveries(limit, retention, aad, most):
    costs = [[min(max(c["Loss"] - retention, 0), limit) for c in listing() if c["Year"] == year] for year in YEARS]
    return np.clip(np.array([sum(year) for year in costs]) - aad, 0, most)


def drawn_recoveries(model, limit, retention, aad, most):
    rng = np.random.default_rng(1)
    hit = float(model.severity.survival(retention))
    counts = rng.poisson(model.frequency.mean * hit, DRAWS)
    losses = model.severity.inverse_survival(hit * rng.random(counts.sum()))
    costs = np.bincount(np.repeat(np.arange(DRAWS), counts), np.clip(losses - retention, 0, limit), DRAWS)
    return np.clip(costs - aad, 0, most)


def within_error(values):
    return pytest.approx(values.mean(), abs=4 * values.std() / math.sqrt(values.size))


@pytest.mark.parametrize("law", ["auto", "predictive"])
def test_a_swing_and_a_bonus_against_plain_simulation(law):
    result = priced(sheets_of([PLAIN | SWING, BONUS | {"No claims bonus": 0.25}], Tail_law=law))
    swung, bonus = result.quotes
    paid = drawn_recoveries(result.basis.risks.model, 30, 30, 5, 90)
    assert swung.swing.expected == within_error(np.clip(1.25 * paid, 15, 60))
    paid = drawn_recoveries(result.basis.risks.model, 40, 60, 0, 80)
    kept = bonus.price.pure_premium * (1 + np.minimum(paid, 40) / 40 - 0.25 * (paid == 0))
    assert within_error(kept - paid) == 0


def test_the_burning_cost_of_each_and_a_workbook_that_prices_again(tmp_path):
    layers = [PLAIN | SWING, BONUS | {"No claims bonus": 0.25, "Minimum premium": 0.8}]
    found = price_json(tmp_path, sheets_of(layers, Safety_loading=0.1), "--out", tmp_path / "out.xlsx")
    swung, bonus = found["layers"]
    earned = np.clip(1.25 * past_recoveries(30, 30, 5, 90), 15, 60) / EPI
    assert swung["burning_cost_swing_rate"] == close(earned.mean())
    paid = past_recoveries(40, 60, 0, 80)
    assert 0 < np.count_nonzero(paid) < paid.size
    assert bonus["burning_cost_premium"] == close(
        paid.sum() / np.sum(1 + np.minimum(paid, 40) / 40 - 0.25 * (paid == 0))
    )
    assert (bonus["swing_rate"], swung["minimum_premium"]) == (None, None)
    assert bonus["minimum_premium"] == close(0.8 * bonus["commercial_premium"])

    shown = under(sheets_in(tmp_path / "out.xlsx")["Burning cost"], "Swung")
    assert [shown[year]["Swing rate"] for year in YEARS] == close(earned.tolist())
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert named(book, "Layer1_CommercialRate") == named(book, "Layer1_SwingRate") == close(swung["swing_rate"])
    assert named(book, "Layer2_MinimumPremium") == close(bonus["minimum_premium"])
    assert run_json("price", tmp_path / "out.xlsx")["layers"] == found["layers"]


def test_a_swing_is_the_commercial_rate_and_moves_no_other(tmp_path):
    with_it, without = (
        price_json(tmp_path, sheets_of([layer], Safety_loading=0.6)) for layer in (PLAIN | SWING, PLAIN)
    )
    layer = with_it["layers"][0]
    moved = {name for name, value in layer.items() if value != without["layers"][0][name]}
    assert {name for name in moved if "swing" not in name} == {
        "commercial_rate",
        "commercial_premium",
        "adjusted_premium",
    }
    assert layer["commercial_rate"] == layer["swing_rate"] < layer["technical_rate"]
    assert "the swing is expected to bring in less than the technical rate" in warnings_of(with_it)


def test_on_the_burning_cost_a_swing_is_quoted_at_its_past_mean():
    quote = priced(sheets_of([PLAIN | SWING | {"Basis": "burning cost"}])).quotes[0]
    assert quote.commercial_premium == close(np.clip(1.25 * past_recoveries(30, 30, 5, 90), 15, 60).mean())


def test_a_bonus_moves_the_ranges_with_the_price(tmp_path):
    plain, bonus = price_json(tmp_path, sheets_of([BONUS, BONUS | {"No claims bonus": 0.5}]))["layers"]
    assert bonus["expected_loss"] == close(plain["expected_loss"])
    lift = bonus["pure_rate"] / plain["pure_rate"]
    for view in ("range", "bootstrap", "bayes"):
        lower, upper = (bonus[view][end] / plain[view][end] for end in ("lower_rate", "upper_rate"))
        assert 2 > lower > lift > upper > 1


def test_both_over_the_years_of_a_table():
    """Of four years, one has no loss, and the layer pays 10, 30 and 50 in the others."""
    rows = period_losses([(1, 1, 40), (2, 1, 500), (3, 1, 50), (3, 2, 70)], 4)
    layers = [{"Limit": 30, "Retention": 30, **more} for more in (SWING, {"No claims bonus": 0.4})]
    swung, bonus = priced({"Treaty": settings({"EPI": EPI}), "Claims": rows, "Layers": table(layers)}).quotes
    assert swung.swing.expected == close((15 + 15 + 37.5 + 60) / 4)
    assert bonus.price.pure_premium == close(22.5 / (1 - 0.4 / 4))


def test_both_on_a_stop_loss(tmp_path):
    wide = {"Swing loading": 1.5, "Swing maximum": 1}
    sheets = sheets_of([LAYERS["stop"] | wide, LAYERS["stop"] | {"No claims bonus": 0.3}], totals=True)
    swung, bonus = priced(sheets).quotes
    assert swung.swing.expected == close(1.5 * swung.price.expected_loss)
    assert swung.swing.burning == close(1.5 * swung.burning.loss)
    clean = 1 - bonus.simulated.aggregate.years_above_zero / 500
    assert bonus.price.pure_premium == close(swung.price.expected_loss / (1 - 0.3 * clean))
    assert bonus.burning.premium == close(swung.burning.loss / (1 - 0.3 * np.mean(swung.burning.recoveries == 0)))
    plain, lifted = (layer["range"] for layer in price_json(tmp_path, sheets)["layers"])
    assert plain["upper_rate"] < lifted["upper_rate"] < plain["upper_rate"] / 0.7


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (SWING | {"Reinstatements": 1, "Reinstatement rates": 1}, "J2: .* cannot be combined with paid reinstatements"),
        (SWING | {"No claims bonus": 0.1}, "I2: .* cannot be combined with a No claims bonus"),
        (SWING | {"Commercial rate": 0.01}, "I2: .* cannot be combined with a Commercial rate"),
        (SWING | {"Swing loading": None}, "F2: A swing needs both"),
        (SWING | {"Swing loading": 0.25}, "F2: .* whole factor"),
        (SWING | {"Swing minimum": 0.02}, "H2: .* swapped"),
        ({"No claims bonus": 20}, "F2: .* Type a rate"),
        ({"Minimum premium": 50_000}, "F2: .* Type a rate"),
    ],
)
def test_one_message_for_terms_that_make_no_sense(terms, words):
    with pytest.raises(InputError, match=f"^Layers!{words}[^\n]*$"):
        priced(sheets_of([PLAIN | terms]))


def test_a_swing_needs_the_epi():
    sheets = sheets_of([PLAIN | SWING], EPI=None)
    del sheets["Years"]
    with pytest.raises(InputError, match=r"Layers!H2: .* there is no EPI"):
        priced(sheets)


def test_format_1_leaves_the_columns_unused():
    result = priced(sheets_of([PLAIN | SWING | {"No claims bonus": 0.2, "Option": "A"}], Format_version=1))
    assert result.treaty.layers == priced(sheets_of([PLAIN])).treaty.layers
    assert '"Swing loading" is not used' in warnings_of(result)
