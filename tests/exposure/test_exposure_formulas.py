"""The formulas of exposure rating."""

import numpy as np
import pytest
from exposure_cases import bernegger

from pricing_addin.formulas import FormulaError, evaluate

SHARES = [["Value", "Loss"], [0.5, 0.8], [0.1, 0.4], [1.0, 1.0], [None, None]]
FACTORS = [[1e6, 1.0], [2e6, 1.3], [5e6, 1.6]]


def test_curves_as_text_and_as_tables():
    assert evaluate("EXPOSURE_CURVE", "SwissRe(c=2)", [[0.1], [7]]) == [[pytest.approx(bernegger(2, 0.1))], [1]]
    assert evaluate("EXPOSURE_CURVE", SHARES, 0.3) == pytest.approx(0.6)
    assert evaluate("LIMIT_FACTOR", FACTORS, 3.5e6, 2e6) == pytest.approx(1.45 / 1.3)
    assert evaluate("LIMIT_FACTOR", "riebesell(z=25%)", 8, 1) == pytest.approx(1.25**3)
    law = "mixedexponential(means=[1, 10], weights=[0.5, 0.5])"
    assert evaluate("LIMIT_FACTOR", law, "unlimited", 2) == pytest.approx(11 / (11 - np.exp(-2) - 10 * np.exp(-0.2)))


def test_a_layer_s_loss():
    sizes, premiums = ["Sum insured", 2e6, 5e6], ["Premium", 100, 200]
    assert evaluate("EXPOSURE_LOSS", sizes, premiums, [0.5, 0.6], FACTORS, 3e6, 1e6) == pytest.approx(
        50 * 0.3 / 1.3 + 120 * 0.5 / 1.6
    )
    assert evaluate(
        "EXPOSURE_LOSS", sizes, premiums, 0.5, SHARES, 1.5e6, 5e5, ["Deductible", None, 5e5]
    ) == pytest.approx(50 * (1 - 0.55) + 100 * (0.8 - 0.5) / 0.6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("EXPOSURE_CURVE", [[0.1, 0.1], [0.5, 0.9], [1, 1]], 0.3), "Row 2 of the range: The curve is not concave"),
        (("EXPOSURE_CURVE", "riebesell(z=0.2)", 0.3), "LIMIT_FACTOR"),
        (("EXPOSURE_CURVE", 3, 0.3), "is not a curve"),
        (("LIMIT_FACTOR", FACTORS, 6e6, 1e6), "not extrapolated"),
        (("EXPOSURE_LOSS", [2e6, 9e6], [1, 1], 0.6, FACTORS, 3e6, 4e6), "Row 2 of the profile"),
        (("EXPOSURE_LOSS", [2e6, 9e6], [1, 1], 65, "swissre(c=3)", 3e6, 4e6), "65% or 0.65"),
        (("EXPOSURE_LOSS", [2e6, None, 3e6], [1, 1, 1], 0.6, "swissre(c=3)", 3e6, 1e6), "row 2"),
        (("EXPOSURE_LOSS", [2e6, 3e6], [1, 1], 0.6, [[10, 40], [100, 100]], 3e6, 1e6), "in percent"),
        (("EXPERIENCE_WEIGHT", 4, 50), "50% or 0.5"),
    ],
)
def test_slips_are_refused(arguments, words):
    with pytest.raises(FormulaError) as caught:
        evaluate(*arguments)
    assert words in caught.value.reason
