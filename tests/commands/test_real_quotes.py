"""Real claims, with no setting but the layer, give a sane price and honest notes."""

import functools
import re

import pandas as pd
import pytest
from workbook_tools import QUICK, close, messages, price_to, year_tables

from support import data_file, reference, run_json

LAYERS = {"secura_motor": (5e6, 5e6), "danish_fire": (30, 20), "norwegian_fire": (50_000, 50_000)}


@functools.cache
def quote(name):
    years = ["--years", data_file("norwegian_fire_index.csv")] if name == "norwegian_fire" else []
    layer = "{:,.0f} xs {:,.0f}".format(*LAYERS[name])
    return run_json("price", "--claims", data_file(f"{name}.csv"), *years, "--layer", layer)


def listing(name):
    return pd.read_csv(data_file(f"{name}.csv"))


@pytest.mark.parametrize("name", LAYERS)
def test_the_price_is_near_the_burning_cost(name):
    (layer,) = quote(name)["layers"]
    assert 0.75 < layer["expected_loss"] / layer["burning_cost"] < 1.31
    assert abs(layer["simulated_loss"] - layer["expected_loss"]) < 4 * layer["simulated_se"]


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [("secura_motor", 1988, 2001), ("danish_fire", 1980, 1990), ("norwegian_fire", 1972, 1992)],
)
def test_the_model_spans_the_claims_and_has_a_heavy_tail(name, first, last):
    model = quote(name)["model"]
    assert (model["first_year"], model["last_year"], model["cover_year"]) == (first, last, last + 1)
    assert model["frequency"] == close(model["claims"] / (last - first + 1))
    assert model["reporting_threshold"] <= model["modelling_threshold"] <= model["tail_threshold"] <= LAYERS[name][1]
    assert 10 <= model["exceedances"] <= 500
    assert 0.1 < model["shape"] < 0.9


@pytest.mark.parametrize(("name", "years"), [("secura_motor", 14), ("danish_fire", 11)])
def test_burning_cost_is_the_mean_yearly_recovery(name, years):
    limit, retention = LAYERS[name]
    recovered = (listing(name).loss - retention).clip(0, limit).sum()
    assert quote(name)["layers"][0]["burning_cost"] == close(recovered / years)


def test_norwegian_claims_are_indexed_to_the_cover_year():
    claims, index = listing("norwegian_fire"), listing("norwegian_fire_index").set_index("year")["index"]
    level = index[1992] * (index[1992] / index[1989]) ** (1 / 3)
    as_if = claims.loss * level / claims.year.map(index)
    result = quote("norwegian_fire")
    assert result["layers"][0]["burning_cost"] == pytest.approx((as_if - 50_000).clip(0, 50_000).sum() / 21, rel=1e-4)
    assert result["model"]["reporting_threshold"] == pytest.approx(500 * level / index[1972], rel=1e-4)
    assert re.search(r"index.*1993", messages(result, "info") + messages(result))


@pytest.mark.parametrize(
    ("name", "warning", "given"),
    [
        ("secura_motor", "2001 looks incomplete", True),
        ("secura_motor", "not a working layer", False),
        ("secura_motor", "[Mm]arket law", True),
        ("secura_motor", "Poisson", False),
        ("secura_motor", "Nothing is indexed", True),
        ("danish_fire", "No premiums or contracts", True),
        ("danish_fire", "No loadings", True),
        ("danish_fire", "incomplete|not a working layer|rests on only", False),
        ("norwegian_fire", "Nothing is indexed|not a working layer|rests on only", False),
    ],
)
def test_a_warning_is_given_where_it_is_due(name, warning, given):
    assert bool(re.search(warning, messages(quote(name)))) is given


def test_the_sheet_has_the_reference_danish_burning_costs(tmp_path):
    cases = reference()["computed"]["danish_burning_cost"]["cases"]
    pd.DataFrame(cases)[["limit", "retention", "aad", "aal"]].to_csv(tmp_path / "layers.csv", index=False)
    files = ["--claims", data_file("danish_fire.csv"), "--layers", tmp_path / "layers.csv"]
    result = price_to(tmp_path / "out.xlsx", *files, *QUICK)
    assert [layer["burning_cost"] for layer in result.json["layers"]] == close([case["mean"] for case in cases])
    for (recoveries,), case in zip(year_tables(result.book["Burning cost"], "Recovery"), cases, strict=True):
        assert recoveries == close(list(case["by_year"].values()))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    ("count", "warning"), [(8, "Pareto(?s:.*)only 7 claims"), (15, "only 14 claims"), (40, "No loadings")]
)
@pytest.mark.parametrize(("name", "limit", "retention"), [("secura_motor", 2.5e6, 2.5e6), ("danish_fire", 10, 5)])
def test_a_short_listing_is_priced_near_its_share_of_the_whole_file(
    tmp_path, name, limit, retention, count, warning, seed
):
    whole = listing(name)
    whole.sample(count, random_state=seed).to_csv(tmp_path / "few.csv", index=False)
    result = run_json("price", "--claims", tmp_path / "few.csv", "--layer", f"{limit:.0f} xs {retention:.0f}", *QUICK)
    per_claim = result["layers"][0]["expected_loss"] / result["model"]["frequency"]
    assert result["model"]["claims"] == count
    assert 1 / 3 < per_claim / (whole.loss - retention).clip(0, limit).mean() < 3
    assert re.search(warning, messages(result))
