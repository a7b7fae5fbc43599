"""The Model, Tail and Quote sheets of a priced workbook, for ordinary and for awkward listings."""

import json
import math
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from tail_cases import MARKET, dated, drawn, formula, ideal, labelled, programme, table, write_input

from pricing_engine import Layer
from pricing_engine.laws.text import parse_law
from support import run

LOSSES = drawn(11, 29, 0.2)
CLAIMS = dated(LOSSES, uneven=True)
ROWS = [("Low", 20, 15, 5, None, 1, 1), ("High", 60, 40)]
LAYERS = [Layer(20, 15, 5, None, 1, 1.0), Layer(60, 40)]
OTHERS = [(name, float(loss)) for name, scale in zip("ABC", (9, 14, 20), strict=True) for loss in ideal(60, 0.4, scale)]


def priced_file(folder, *inputs):
    result = run("price", write_input(folder / "in.xlsx", *inputs), "--json", "--out", folder / "out.xlsx")
    assert result.exit_code == 0, result.stderr
    found = json.loads(result.stdout, parse_constant=lambda text: pytest.fail(f"The JSON holds {text}."))
    return found, openpyxl.load_workbook(folder / "out.xlsx", data_only=True), folder / "out.xlsx"


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    return priced_file(tmp_path_factory.mktemp("ordinary"), CLAIMS, ROWS, {"EPI": 1000, "Tail threshold": 12}, OTHERS)


def rates(found, **settings):
    """What the same treaty is quoted at under other settings."""
    model = found["model"]
    settings = {"market_law": parse_law(model["market_law"]), "tail_threshold": model["tail_threshold"], **settings}
    return [quote.price.pure_premium / 1000 for quote in programme(CLAIMS, LAYERS, resample=False, **settings).quotes]


def words(sheet):
    return "\n".join(value for row in sheet.values for value in row if isinstance(value, str))


def test_selecting_a_model_gives_the_price_that_model_shows(ordinary):
    found, book, _ = ordinary
    shown = {name.split("  (")[0]: row for name, row in table(book["Model"], "Model", "Low", "High").items()}
    assert shown.pop("Burning cost") == pytest.approx([layer["burning_cost_rate"] for layer in found["layers"]])
    assert shown.pop("composite, negbin count") == pytest.approx(rates(found, frequency_law="negbin"), rel=1e-4)
    assert shown.pop("composite, predictive tail") == pytest.approx(rates(found, tail_law="predictive"), rel=1e-4)
    assert set(shown) == {"composite", "pareto", "pareto moments", "exponential", "gpd", "lognormal"}
    for name, row in shown.items():
        assert row == pytest.approx(rates(found, severity_law=name), rel=1e-4), name


def test_the_best_single_law_is_the_one_that_the_figures_point_to(ordinary):
    found, book, _ = ordinary
    fits = table(book["Model"], "Severity law", "AIC", "KS p-value")
    best = min((name for name in fits if fits[name][1] >= 0.05), key=fits.get)
    assert best.endswith("(best)")
    assert rates(found, severity_law="best") == rates(found, severity_law=best.split("  (")[0])


def test_the_market_sheet_gives_the_law_of_the_formula(ordinary):
    model = ordinary[0]["model"]
    names, losses = map(list, zip(*OTHERS, strict=True))
    found, wanted = parse_law(model["market_law"]), parse_law(formula("MARKET_LAW", losses, names, 12))
    assert (found.shape, found.scale, found.threshold) == pytest.approx((wanted.shape, wanted.scale, 12))


def test_each_step_toward_the_market_can_be_selected(ordinary):
    found, book, _ = ordinary
    own, fitted, none, market, mixture = table(book["Tail"], "Tail", "Low", "High").values()
    for row, settings in (
        (own, {"tail_law": "exponential"}),
        (fitted, {"tail_law": "distorted"}),
        (none, {"tail_law": "distorted", "credibility": 0.0}),
        (market, {"tail_law": "mixture", "credibility": 0.0}),
        (mixture, {"tail_law": "mixture"}),
    ):
        assert row == pytest.approx(rates(found, **settings), rel=1e-4), settings
    methods = table(book["Tail"], "Distortion, distance", "Low", "High")
    assert len(methods) == 6
    for name, row in methods.items():
        settings = dict(zip(("distortion", "distance"), name.split(", "), strict=True))
        assert row == pytest.approx(rates(found, tail_law="distorted", **settings), rel=1e-4), name


def test_the_price_at_each_candidate_threshold():
    claims = dated(drawn(11, 48, 0.2))
    result = programme(claims, LAYERS, resample=False)
    assert len(result.basis.fitted.by_threshold) > 10
    for threshold in list(result.basis.fitted.by_threshold)[::8]:
        wanted = programme(claims, LAYERS, resample=False, tail_threshold=threshold).quotes
        assert result.basis.fitted.by_threshold[threshold].premiums == pytest.approx(
            [q.price.pure_premium for q in wanted], 1e-4
        )


def test_the_tail_sheet_agrees_with_the_formulas(ordinary):
    found, book, _ = ordinary
    threshold, count = found["model"]["tail_threshold"], found["model"]["exceedances"]
    shapes = table(book["Tail"], "Method", "Shape")
    for name, method in (("likelihood", "mle"), ("moments", "moments"), ("weighted moments", "pwm")):
        assert shapes[f"GPD by {name}"] == pytest.approx([formula("GPD_FIT", LOSSES, threshold, method, "shape")])
    assert shapes["Hill"] == pytest.approx([formula("HILL", LOSSES, count)])
    assert shapes["Pickands"] == pytest.approx([formula("PICKANDS", LOSSES, count // 4)])
    maxima = [max(loss for year, loss in CLAIMS if year == wanted) for wanted in range(2011, 2021)]
    assert shapes["GEV"] == pytest.approx([formula("GEV_FIT", maxima, "shape")])
    probability = 1 - 10 / (50 * LOSSES.size)
    levels = table(book["Tail"], "Period", "Profile lower", "Free GPD fit", "Profile upper", "Shortfall")
    interval = labelled("GPD_QUANTILE_CI", LOSSES, probability, threshold).values()
    assert levels["50 years"] == pytest.approx([*interval, formula("GPD_SHORTFALL", LOSSES, probability, threshold)])
    recent = [loss for year, loss in CLAIMS if year >= 2016]
    gumbel = table(book["Tail"], "Years", "Statistic", "p-value", "Simulated p", "Domain")["2016 to 2020"]
    assert gumbel == pytest.approx(list(labelled("GUMBEL_TEST", recent, threshold).values()))
    chosen = [row for name, row in table(book["Tail"], "Threshold", "Low", "High").items() if "chosen" in name]
    assert chosen == [pytest.approx([layer["pure_rate"] for layer in found["layers"]], rel=1e-4)]


def test_both_intervals_stand_on_quote_and_in_the_json(ordinary):
    found, book, _ = ordinary
    for number, layer in enumerate(found["layers"], 1):
        for name, view, key in (
            ("BootstrapLower", "bootstrap", "lower_rate"),
            ("BootstrapUpper", "bootstrap", "upper_rate"),
            ("Bayes", "bayes", "rate"),
            ("BayesLower", "bayes", "lower_rate"),
            ("BayesUpper", "bayes", "upper_rate"),
        ):
            ((sheet, address),) = book.defined_names[f"Layer{number}_{name}Rate"].destinations
            assert (sheet, book[sheet][address].value) == ("Quote", pytest.approx(layer[view][key]))


def test_every_chart_is_native_and_the_diagnostics_mark_the_threshold(ordinary):
    with zipfile.ZipFile(ordinary[2]) as archive:
        parts = [archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/charts/chart")]
    charts = {re.search("<a:t>(.*?)</a:t>", part)[1]: part for part in parts}
    diagnostics = ("Mean excess", "Stability of the shape", "Stability of the scale", "Hill", "Pickands")
    for title in (*diagnostics, "Exponential QQ", "GPD QQ", "Return levels", "Fitted against empirical"):
        assert "Chosen threshold" in charts[title], title
    assert {"The four tails", "Yearly loss to Low", "Yearly loss to High"} <= set(charts)
    assert any("shape among the market" in title for title in charts)


UNLIMITED, CAPPED = ("Top", "unlimited", 40), ("Top", "unlimited", 40, None, 500)
AWKWARD = {
    "very short": ([11, 14, 30, 55], UNLIMITED, {}),
    "tied": ([10] * 12 + [20] * 8 + [30] * 5 + [50] * 3 + [100], UNLIMITED, {"Severity law": "lognormal"}),
    "capped": (np.minimum(drawn(1, 28), 30), UNLIMITED, {"Market law": MARKET, "Distortion": "wang"}),
    "very heavy": (drawn(2, 28, 2.5), CAPPED, {"Market law": "pareto(alpha=0.8, threshold=10)", "Tail law": "mixture"}),
    "nearly equal": ([10, 10.0001, 10.0002, 10.0003, 10.0004, 500], CAPPED, {"Frequency law": "negbin"}),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_listing_gives_a_whole_workbook(name, tmp_path):
    losses, top, settings = AWKWARD[name]
    found, book, _ = priced_file(tmp_path, dated(losses), [ROWS[0], ("Remote", 1000, 1000), top], settings)
    for layer in found["layers"]:
        for view in (layer["bootstrap"], layer["bayes"]):
            assert 0 <= view["lower_premium"] <= (math.inf if view["upper_premium"] is None else view["upper_premium"])
    for sheet in ("Quote", "Model", "Tail"):
        assert not re.search(r"\b(nan|inf)\b|#NUM|#DIV", words(book[sheet]), re.IGNORECASE), sheet
    shapes = table(book["Tail"], "Method", "Shape", "Remark")
    assert isinstance(shapes["GPD by likelihood"][0], float | int)
    assert ("cannot allow for" in str(shapes["GPD by moments"])) != isinstance(shapes["GPD by moments"][0], float | int)
    if name == "very short":
        assert "too few different claims for the mean excess chart" in words(book["Tail"])
        assert "Add claims" in shapes["Pickands"][1]
        assert "at least 5" in shapes["GEV"][1]
