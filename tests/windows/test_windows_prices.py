"""The examples' prices, against those that the same code gave on Linux. `.ci/wine.py` names the file of those."""

import json
import os
from pathlib import Path

import pytest
from example_prices import prices

from pricing_addin.examples import EXAMPLES


def figures(value, place=""):
    """Without the notes and the laws' texts, whose last digits may differ."""
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        return {at: one for key, part in parts if key != "notes" for at, one in figures(part, f"{place}/{key}").items()}
    return {} if value is None or isinstance(value, str | bool) else {place: value}


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_has_the_prices_that_it_has_on_linux(example, tmp_path):
    here = figures(prices(example, tmp_path))
    assert len(here) > 10
    if path := os.environ.get("PRICING_LINUX_PRICES"):  # without it, tests/released compares with Linux
        linux = figures(json.loads(Path(path).read_text())[example])
        # The count fits end where a search stops on a flat likelihood.
        assert here == pytest.approx(linux, rel=1e-4 if example == "motor" else 1e-6, abs=1e-9)
