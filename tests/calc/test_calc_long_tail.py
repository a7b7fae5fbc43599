"""Optional sheets in real Calc."""

import pytest

from calc.calc_treaties import EXAMPLE_TERMS, small_treaty

pytestmark = pytest.mark.slow


def test_a_typed_pattern_brings_developed_and_clearing_it_takes_it_away(open_book, tmp_path):
    layers, settings = EXAMPLE_TERMS
    book = open_book(small_treaty(tmp_path, layers, settings | {"Valuation date": "2023-12-31"}))
    assert book.press("add_development").ok
    book["Development.A5"], book["Development.B5"] = 12, 0.2
    assert book.press("price").ok
    assert len(list(book.charts("Developed"))) == 4
    developed = book["Layer1_DevelopedBurningCostRate"]
    assert developed == pytest.approx(book["Layer1_BurningCostRate"] * 8 / 7.2)
    book["Development.B5"] = ""
    assert book.press("price").ok
    assert "Developed" not in book.sheet_names
