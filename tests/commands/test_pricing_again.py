"""A priced workbook prices again to the same numbers, and the formulas agree with its sheets."""

import pytest
from workbook_tools import QUICK, close, numbers, price_to, small_treaty, tables, write_csv, write_workbook, year_tables

from pricing_addin.formulas import evaluate
from support import WORKBOOKS, data_column, data_file, run_json


def test_an_example_prices_again(priced):
    assert run_json("price", priced.path) == priced.json


@pytest.mark.parametrize(("name", "layer"), [("danish_fire.csv", "30 xs 20"), ("secura_motor.csv", "unlimited xs 5m")])
def test_a_workbook_priced_from_csv_prices_again(tmp_path, name, layer):
    flags = ["--layer", layer, "--epi", "123456789.123", "--set", "Inflation=3.3333%", "--set", "Seed=7", *QUICK]
    first = price_to(tmp_path / "out.xlsx", "--claims", data_file(name), *flags)
    assert run_json("price", first.path) == first.json


def test_every_kind_of_input_survives_two_rounds(tmp_path):
    sheets = small_treaty()
    sheets["Layers"] = [
        "Name,Limit,Retention,AAD,AAL,Reinstatements,Reinstatement rates,Basis,Capital cost,Selected rate".split(","),
        ["Same", 1000, 1500, 1000 / 3, 2500, 2, "33.333%; 125%", None, 0],
        ["Same", 1000, 1500, None, None, 0, None, "burning cost", 0.001],
        [None, "unlimited", 4000, None, None, "unlimited", None, None, None, 0.01],
    ]
    sheets["Claims"][0] += ["Include", "Adjustment"]
    sheets["Claims"] += [[2024, "tbc", "No"], [2024, 9000, "No"], [2022, 4000 / 3, None, 1.1], [2022, 0], [2019, 5000]]
    sheets["Years"][0] += ["Include"]
    sheets["Years"][2] += ["No"]
    sheets["Treaty"] += [
        ["Market law", "gpd(shape=0.333333333333333, scale=777.7, threshold=1000)"],
        *(["Tail law", "distorted"], ["Distortion", "wang"], ["Distance", "l2"], ["Credibility", 0]),
        *(["Valuation date", "2024-12-31"], ["First year", 2020], ["Inception month", "January"]),
        *(["Tail threshold", 1250], ["Capital return", 0.05], ["Brokerage", 0]),
    ]
    first = price_to(tmp_path / "one.xlsx", write_workbook(tmp_path / "in.xlsx", sheets))
    second = price_to(tmp_path / "two.xlsx", first.path)
    assert numbers(first.json) == numbers(second.json) == numbers(run_json("price", second.path))


def test_a_renamed_column_prices_again_without_the_flag(tmp_path):
    claims = write_csv(tmp_path / "claims.csv", [["Exercice", "Montant"], *small_treaty()["Claims"][1:]])
    flags = ["--column", "loss=Montant", "--column", "year=Exercice", "--layer", "1000 xs 1500", *QUICK]
    first = price_to(tmp_path / "out.xlsx", "--claims", claims, *flags)
    assert numbers(run_json("price", first.path)) == numbers(first.json)


def as_if_claims(result):
    ((years, _, losses),) = tables(result.book["Model"], "Year", "Listed loss", "As-if loss")
    return losses, years


def terms(result):
    """Each layer's limit and retention, and its annual terms as they stand on Layers."""
    headers = ("Limit", "Retention", "AAD", "AAL", "Reinstatements", "Reinstatement rates")
    (columns,) = tables(result.book["Layers"], *headers)
    return [(number, row[:2], row[2:]) for number, row in enumerate(zip(*columns, strict=True), 1)]


@pytest.fixture(scope="module")
def under_auto(tmp_path_factory):
    flags = ["--set", "Tail law=auto", "--set", "Bootstrap samples=20", *QUICK]
    return price_to(tmp_path_factory.mktemp("auto") / "out.xlsx", WORKBOOKS / "example.xlsx", *flags)


def test_layer_pure_rate_gives_the_predictive_quote(example):
    losses, _ = as_if_claims(example)
    exposure, epi, reporting = map(example.named, ("Model_Exposure", "Quote_EPI", "Model_ReportingThreshold"))
    for number, size, annual in terms(example):
        method = (None, "predictive", None, reporting)
        rate = evaluate("LAYER_PURE_RATE", losses, exposure, epi, *size, None, *annual, *method)
        assert rate == close(example.named(f"Layer{number}_PureRate"))


def test_layer_pure_rate_gives_the_quote(thin_tail):
    losses, _ = as_if_claims(thin_tail)
    market = thin_tail.named("Model_MarketText").replace("not used", "none")
    exposure, epi = thin_tail.named("Model_Exposure"), thin_tail.named("Quote_EPI")
    for number, size, annual in terms(thin_tail):
        threshold = thin_tail.named("Model_TailThreshold")
        rate = evaluate("LAYER_PURE_RATE", losses, exposure, epi, *size, threshold, *annual, market)
        assert rate == close(thin_tail.named(f"Layer{number}_PureRate"))


def test_layer_pure_rate_gives_the_quote_with_the_automatic_threshold(under_auto):
    losses, _ = as_if_claims(under_auto)
    exposure, epi = under_auto.named("Model_Exposure"), under_auto.named("Quote_EPI")
    for number, size, annual in terms(under_auto):
        rate = evaluate("LAYER_PURE_RATE", losses, exposure, epi, *size, "auto", *annual)
        assert rate == close(under_auto.named(f"Layer{number}_PureRate"))


@pytest.mark.parametrize(
    ("name", "years", "limit", "retention"), [("danish_fire.csv", 11, 30, 20), ("secura_motor.csv", 14, 5e6, 5e6)]
)
def test_layer_pure_rate_of_a_whole_file_gives_the_command_s_rate(name, years, limit, retention):
    layer = f"{limit:.0f} xs {retention:.0f}"
    result = run_json("price", "--claims", data_file(name), "--layer", layer, "--epi", 100 * limit, *QUICK)
    rate = evaluate("LAYER_PURE_RATE", data_column(name).tolist(), years, 100 * limit, limit, retention)
    assert rate == close(result["layers"][0]["pure_rate"])


def test_model_lists_enough_claims_for_a_formula_to_match_a_low_layer(tmp_path):
    flags = ["--layer", "2 xs 1.5", "--epi", 1000, *QUICK]
    result = price_to(tmp_path / "out.xlsx", "--claims", data_file("danish_fire.csv"), *flags)
    losses, _ = as_if_claims(result)
    assert len(losses) == (data_column("danish_fire.csv") >= 1.5).sum()
    rate = evaluate("LAYER_PURE_RATE", losses, 11, 1000, 2, 1.5, result.named("Model_TailThreshold"))
    assert rate == close(result.named("Layer1_PureRate"))


def test_layer_price_gives_the_quote_from_the_laws_on_model(priced):
    laws = priced.named("Model_TailFrequencyText"), priced.named("Model_TailText")
    number, size, annual = terms(priced)[-1]
    table = dict(evaluate("LAYER_PRICE", *laws, *size, *annual))
    assert table["expected_loss"] == pytest.approx(priced.named(f"Layer{number}_ExpectedLoss"), rel=1e-6)
    assert table["pure_premium"] == pytest.approx(priced.named(f"Layer{number}_PurePremium"), rel=1e-6)


def test_burning_cost_gives_the_quote(priced):
    ((years, premiums, _),) = year_tables(priced.book["Burning cost"], "Year", "As-if premium", "Index factor")
    for number, size, annual in terms(priced):
        rate = evaluate("BURNING_COST", *as_if_claims(priced), years, premiums, *size, *annual)
        assert rate == close(priced.named(f"Layer{number}_BurningCostRate"))


def test_tail_formulas_give_the_model(under_auto):
    losses, _ = as_if_claims(under_auto)
    fit = dict(evaluate("GPD_FIT", losses))
    assert evaluate("TAIL_THRESHOLD", losses) == fit["threshold"] == close(under_auto.named("Model_TailThreshold"))
    assert [fit["shape"], fit["scale"]] == close([under_auto.named("Model_Shape"), under_auto.named("Model_Scale")])


def test_credibility_c_gives_the_model(thin_tail):
    c = evaluate("CREDIBILITY_C", as_if_claims(thin_tail)[0], thin_tail.named("Model_TailThreshold"), 0.3)
    assert c == thin_tail.named("Model_Credibility")


def test_as_if_gives_the_model_s_losses(example):
    ((years, listed, as_if),) = tables(example.book["Model"], "Year", "Listed loss", "As-if loss")
    (index,) = tables(example.book["Years"], "Year", "Index")
    assert [value for (value,) in evaluate("AS_IF", listed, years, *index, 2027)] == close(as_if)


def test_technical_rate_gives_the_quote(workbook, tmp_path):
    loadings = ["--set", "Safety loading=12%", "--set", "Brokerage=10%", "--set", "Expenses=4%"]
    result = price_to(tmp_path / "out.xlsx", workbook, *loadings)
    rate = evaluate("TECHNICAL_RATE", result.named("Layer1_PureRate"), 0.12, None, 0.1, 0.04)
    assert rate == close(result.named("Layer1_TechnicalRate"))
