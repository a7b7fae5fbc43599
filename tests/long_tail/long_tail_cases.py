"""Small loss runs, and the public one."""

import json

import numpy as np
import pandas as pd
import pytest

import pricing_addin
from support import data_file

QUICK = {"Simulated years": 200, "Bootstrap samples": 100}
LAYERS = ["150k xs 100k", "250k xs 250k", "500k xs 500k"]


def practice(name):
    return json.loads(data_file("practice.json").read_text())[name]


def price(claims, settings=None, layers=LAYERS[:2], **tables):
    return pricing_addin.price(claims=claims, layers=layers, settings=QUICK | (settings or {}), **tables).to_dict()


def refused(claims, settings=None, **tables):
    with pytest.raises(pricing_addin.InputError) as caught:
        price(claims, settings, **tables)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def figures(priced, name="expected_loss"):
    return [layer[name] for layer in priced["layers"]]


def warnings(priced):
    return " ".join(note["message"] for note in priced["notes"] if note["level"] == "warning")


def loss_run(seed=0, day="12-31", moves=True):
    """Six years of 14 claims. With `moves` they come late and grow until they close."""
    rng, rows = np.random.default_rng(seed), []
    for year in range(2015, 2021):
        for number in range(14):
            final, known, delay = 60e3 * rng.random() ** -0.7, rng.integers(3) * moves, rng.integers(1, 4) * moves
            for valued in range(year + known, 2021):
                left = max(year + known + delay - valued, 0)
                loss = round(final * 0.75**left)
                rows.append((f"C{year}-{number}", year, f"{valued}-{day}", "open" if left else "closed", loss))
    return pd.DataFrame(rows, columns=["claim", "year", "valuation", "status", "loss"])


def latest(run):
    return run[run.valuation == run.valuation.max()].drop(columns="valuation")
