"""Options and premium clauses on Quote, as real Calc prices and calculates them."""

import pytest

from calc.calc_treaties import small_treaty
from support import run_json

pytestmark = pytest.mark.slow

LOW = {"Name": "Low", "Limit": 1000, "Retention": 1000}
LAYERS = [
    LOW | {"Option": "A", "Swing loading": "100/75", "Swing minimum": 0.005, "Swing maximum": 0.05},
    {"Name": "High", "Limit": 3000, "Retention": 2000, "No claims bonus": 0.2, "Minimum premium": 0.8},
    LOW | {"Option": "B", "AAD": 500, "Reinstatements": 3, "Reinstatement rates": 0.5},
]


def test_each_option_follows_an_own_rate_on_a_layer_that_they_share(open_book, tmp_path):
    book = open_book(small_treaty(tmp_path, LAYERS, {"EPI": 100_000, "Brokerage": 0.1}))
    assert book.press("price").ok
    book[book.find("Quote", "Own commercial rate", down=1)] = 0.03
    book.document.calculateAll()
    typed = [LAYERS[0], LAYERS[1] | {"Commercial rate": 0.03}, LAYERS[2]]
    (tmp_path / "typed").mkdir()
    found = run_json("price", small_treaty(tmp_path / "typed", typed, {"EPI": 100_000, "Brokerage": 0.1}))
    assert book["Layer1_CommercialRate"] == pytest.approx(found["layers"][0]["swing_rate"])
    assert book["Layer2_MinimumPremium"] == pytest.approx(0.8 * 3000)
    for number, (total, option) in enumerate(zip(("Total", "Total2"), found["options"], strict=True), 1):
        assert book[f"Layer{total}_CommercialRate"] == pytest.approx(option["commercial_rate"])
        assert book[f"Option{number}_Cost"] == pytest.approx(option["adjusted_premium"] - option["quoted_loss"])
        assert book[f"Layer{total}_LossRatio"] == pytest.approx(option["quoted_loss"] / option["adjusted_premium"])
