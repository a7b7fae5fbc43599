"""Rating from a profile in real Calc."""

import pytest

from support import WORKBOOKS


def test_a_profile_is_added_filled_in_and_priced(open_book):
    book = open_book(WORKBOOKS / "underwriting.xlsx")
    assert book.press("add_profile").ok
    typed = {"Profile.F5": 4000, "Profile.H5": 1000, "Profile.J5": 0.5, "Profile.K5": "swissre(c=3)"}
    for place, value in (typed | {"Layers.B5": 2000, "Layers.C5": 1000}).items():
        book[place] = value
    result = book.press("price")
    assert result.ok, result.message
    assert "Exposure" in book.sheet_names
    cost = 500 * (0.899396095834434 - 0.600178936015466)  # G at 75% and at 25%
    assert book["Layer1_TechnicalRate"] == pytest.approx(cost / 1000)
    book["Profile.M5"] = "=EXPOSURE_LOSS(F5:F6; H5:H6; J5; K5; 2000; 1000)"
    assert book["Profile.M5"] == pytest.approx(cost)
