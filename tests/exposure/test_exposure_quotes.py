"""Whole prices from a profile, alone and blended with claims."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from exposure_cases import bernegger, practice
from scipy import stats

from benchmarks.blend_study import study
from support import WORKBOOKS, data_file, refusal, run, run_json

QUICK = ("--set", "Simulated years=20000", "--set", "Bootstrap samples=40")
SIZES, PREMIUMS = np.array([1000.0, 4000.0, 12000.0]), np.array([5000.0, 3000.0, 2000.0])
FIGURES = ("exposure_loss", "blended_loss", "experience_weight", "selected_rate", "technical_rate", "simulated_loss")


def settings(**values):
    return [word for name, value in values.items() for word in ("--set", f"{name.replace('_', ' ')}={value}")]


def warnings(priced):
    return " ".join(note["message"] for note in priced["notes"] if note["level"] == "warning")


def by_hand(bottom, top, c=3):
    return 0.6 * PREMIUMS @ (bernegger(c, top / SIZES) - bernegger(c, bottom / SIZES))


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


@pytest.fixture
def profile(write):
    rows = "".join(f"{size},{premium}\n" for size, premium in zip(SIZES, PREMIUMS, strict=True))
    path = write("profile.csv", f"Average sum insured,Premium\n{rows}")
    return ["--profile", path, *settings(Profile_loss_ratio="60%", Profile_curve="swissre(c=3)"), *QUICK]


@pytest.fixture
def claims(write):
    """Ten years of eight claims above 300, each year the size of the profile."""
    losses = (300 * (1 - np.random.default_rng(1).random(80)) ** -0.7).clip(max=11_000).round(1)
    listing = write("claims.csv", "Year,Loss\n" + "".join(f"{2016 + n % 10},{x}\n" for n, x in enumerate(losses)))
    years = write("years.csv", "Year,Premium\n" + "".join(f"{year},10000\n" for year in range(2016, 2026)))
    return ["--claims", listing, "--years", years, *settings(EPI=10_000, Inflation=0, Reporting_threshold=300)]


def test_a_profile_alone_gets_a_full_quote(write):
    wanted = practice("profile_with_annual_terms")["value"]
    rows = pd.read_csv(data_file("swissre_example_profile.csv")).drop(columns=["from", "to"])
    layers = write("layers.csv", "Limit,Retention,AAD,Reinstatements,Reinstatement rates\n3500,1500,1000,1,100%\n")
    given = ["--profile", write("profile.csv", rows.to_csv(index=False)), "--layers", layers]
    (layer,) = run_json("price", *given, *settings(Profile_loss_ratio="55%", Brokerage="10%"), *QUICK)["layers"]
    assert layer["exposure_loss"] == pytest.approx(wanted["expected_recovery"], rel=1e-6)
    assert layer["technical_rate"] == pytest.approx(wanted["pure_premium"] / 0.9 / rows.premium.sum(), rel=1e-6)
    assert abs(layer["simulated_loss"] - layer["exposure_loss"]) < 4 * layer["simulated_se"]
    assert (
        layer["range"]["lower_rate"] < layer["selected_rate"] == layer["exposure_rate"] < layer["range"]["upper_rate"]
    )
    assert [layer[name] for name in ("expected_loss", "burning_cost", "blended_loss", "experience_weight")] == [
        None
    ] * 4


def test_layers_from_the_ground_up_add_up_to_the_expected_loss_on_the_epi(profile):
    tower = [word for text in ("700 xs 0", "3300 xs 700", "unlimited xs 4000") for word in ("--layer", text)]
    priced = run_json("price", *profile, *tower, "--epi", "20000")
    assert sum(layer["exposure_loss"] for layer in priced["layers"]) == pytest.approx(12_000, rel=1e-9)
    assert "far from the EPI" in warnings(priced)


def test_the_blend_weighs_the_two_by_the_claims_that_the_profile_expects(profile, claims):
    tower = ["--layer", "1000 xs 500", "--layer", "5000 xs 3000"]
    priced, alone = run_json("price", *profile, *claims, *tower), run_json("price", *claims, *tower, *QUICK)
    for layer, own in zip(priced["layers"], alone["layers"], strict=True):
        bottom, top = layer["retention"], layer["retention"] + layer["limit"]
        expected = 10 * by_hand(bottom, bottom + 1e-4) / 1e-4
        weight, exposure = expected / (expected + 4), by_hand(bottom, top)
        assert (layer["expected_loss"], layer["pure_rate"]) == (own["expected_loss"], own["pure_rate"])
        assert (layer["experience_weight"], layer["exposure_loss"]) == pytest.approx((weight, exposure), rel=1e-6)
        assert layer["blended_loss"] == pytest.approx(weight * own["expected_loss"] + (1 - weight) * exposure, rel=1e-6)
        assert layer["selected_rate"] == layer["blended_rate"]
        assert abs(layer["simulated_loss"] - layer["blended_loss"]) < 4 * layer["simulated_se"]
        for end, chance in (("lower_premium", 0.05), ("upper_premium", 0.95)):
            other = exposure * stats.gamma.ppf(chance, 4, scale=0.25)
            assert layer["range"][end] == pytest.approx(weight * own["range"][end] + (1 - weight) * other, rel=1e-5)
        assert own["exposure_loss"] is own["experience_weight"] is None


@pytest.mark.parametrize("law", ["poisson", "negbin"])
def test_typed_weights_and_bases_with_annual_terms(profile, claims, write, law):
    choices = ["1,", "0,", "0.5,", ",exposure", ",model"]
    rows = "".join(f"L{n},1000,500,2500,4000,{choice}\n" for n, choice in enumerate(choices))
    layers = write("layers.csv", f"Name,Limit,Retention,AAD,AAL,Experience weight,Basis\n{rows}")
    own, other, half, exposure, model = run_json(
        "price", *profile, *claims, "--layers", layers, *settings(Frequency_law=law)
    )["layers"]
    assert own["blended_loss"] == pytest.approx(own["expected_loss"], rel=1e-6)
    assert other["blended_loss"] == pytest.approx(other["exposure_loss"], rel=1e-6)
    assert (exposure["selected_rate"], model["selected_rate"]) == (exposure["exposure_rate"], model["pure_rate"])
    assert half["blended_loss"] != pytest.approx((own["blended_loss"] + other["blended_loss"]) / 2, rel=1e-3)
    for layer, name in ((half, "blended_loss"), (exposure, "exposure_loss"), (model, "expected_loss")):
        assert abs(layer["simulated_loss"] - layer[name]) < 4 * layer["simulated_se"]


def test_warnings_where_the_two_disagree(profile, claims, write):
    layers = write("layers.csv", "Name,Limit,Retention,Experience weight\nLow,100,500,0\nHigh,100,600,1\n")
    small = write("small.csv", "Average sum insured,Premium\n700,10000\n")
    said = warnings(
        run_json("price", *profile, *claims, "--layers", layers, "--profile", small, *settings(Profile_loss_ratio="3%"))
    )
    assert all(words in said for words in ("curve does not fit", "largest sum insured", "loss on line rises"))


def test_too_few_claims_leave_the_profile_to_price(profile, write):
    listing = write("claims.csv", "Year,Loss\n2021,700\n2025,2600\n")
    priced = run_json("price", *profile, "--claims", listing, "--layer", "2000 xs 2000", *settings(Inflation=0))
    (layer,) = priced["layers"]
    assert (layer["selected_premium"], layer["burning_cost"]) == pytest.approx((by_hand(2000, 4000), 120))
    assert "too few" in warnings(priced)


def test_wisconsin(write):
    years = pd.read_csv(data_file("wi_property_profile.csv")).groupby("year").premium.sum()
    given = ["--claims", data_file("wi_property_claims.csv"), "--years", write("years.csv", years.to_csv())]
    given += [*settings(Profile_loss_ratio="115%", Profile_curve="swissre(c=3)", Inflation=0), *QUICK]
    for name in ("wi_property_profile.csv", "wi_property_policies.csv"):
        priced = run_json("price", *given, "--profile", data_file(name), "--layer", "150k xs 100k")
        (layer,) = priced["layers"]
        assert "curve does not fit" in warnings(priced)
        assert layer["experience_weight"] == pytest.approx(122 / 126)
        assert layer["exposure_loss"] < layer["burning_cost"] / 2


def with_terms(tmp_path, **terms):
    book = openpyxl.load_workbook(WORKBOOKS / "underwriting.xlsx")
    for label, value, *_ in book["Proportional"].iter_rows():
        if label.value in terms:
            value.value = terms[label.value]
    book.save(tmp_path / "surplus.xlsx")
    return tmp_path / "surplus.xlsx"


def test_a_surplus_takes_its_cession_from_the_profile(profile, tmp_path):
    book = with_terms(tmp_path, Type="surplus", Retention=2000, Capacity=6000, Commission=0.3)
    treaty = run_json("price", book, *profile)["proportional"]
    assert treaty["premium"] == pytest.approx(3000 / 2 + 2000 / 2)
    assert abs(treaty["loss_ratio"] - 0.6) < 4 * treaty["loss_ratio_se"] < 0.05


def test_a_priced_workbook_prices_again_to_the_same_figures(tmp_path, claims, write):
    bands = write("bands.csv", "in 000s\nBand,Risks,Total SI,Premium\n0-2,900,800,5\n2-6,90,300,3\nover 6,9,90,2\n")
    curves = write("curves.csv", "Curve,Share of value,Share of loss\nOurs,10%,45%\n,40%,75%\n,110%,100%\n")
    given = ["--profile", bands, "--curves", curves, *settings(Profile_loss_ratio="60%", Profile_curve="Ours"), *QUICK]
    first = run_json("price", *given, *claims, "--layer", "4000 xs 1000", "--out", tmp_path / "out.xlsx")
    again = run_json("price", tmp_path / "out.xlsx")
    assert [again["layers"][0][name] for name in FIGURES] == pytest.approx(
        [first["layers"][0][n] for n in FIGURES], 1e-12
    )
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert {"Exposure", "Profile", "Curves"} <= set(book.sheetnames)
    for ending, name in (
        ("ExposureRate", "exposure_rate"),
        ("ExperienceWeight", "experience_weight"),
        ("SelectedRate", "blended_rate"),
    ):
        sheet, cell = next(book.defined_names[f"Layer1_{ending}"].destinations)
        assert book[sheet][cell].value == pytest.approx(first["layers"][0][name])


def test_a_workbook_of_the_first_format_leaves_its_profile_unused():
    priced = run_json("price", WORKBOOKS / "property.xlsx", *settings(Format_version=1), *QUICK)
    assert [layer["exposure_loss"] for layer in priced["layers"]] == [None] * 3
    assert 'The sheet "Profile" is not used' in warnings(priced)


def test_the_years_of_a_profile_can_be_exported_and_those_of_a_blend_cannot(profile, claims, tmp_path):
    options = ["--layer", "1000 xs 500", "--ylt", tmp_path / "drawn.csv"]
    assert "Basis" in refusal("price", *profile, *claims, *options, "--json")
    (layer,) = run_json("price", *profile, *options)["layers"]
    losses = pd.read_csv(tmp_path / "drawn.csv").Loss
    assert (losses - 500).clip(0, 1000).sum() / 20_000 == pytest.approx(layer["simulated_loss"])


@pytest.mark.parametrize(
    ("text", "layer", "words"),
    [
        (
            "Band,Risks,Total SI,Premium\n0-1m,9,4000000,50\n1m-2m,3,9000000,40\n",
            "",
            "row 3, column C: The average risk, 3,000,000, is outside its band",
        ),
        ("Band,Premium\n0-1m,50\nover 1m,40\n", "", "row 3, column A: The band over 1,000,000 has no top and no total"),
        (
            "Policy limit,Premium,Curve\n1m,50,ILF\n5m,40,ILF\n",
            "",
            "row 3, column A: The policy limit, 5,000,000, is beyond the factors",
        ),
        (
            "Policy limit,Premium,Curve\n1m,50,ILF\n2m,40,ILF\n",
            "1m xs 100k",
            '--layer "1m xs 100k": The retention, 100,000, is below the factors',
        ),
        ("Policy limit,Premium\n1m,50\n2m,40\n", "1m xs 1m per event", "A profile prices only per-risk layers"),
    ],
)
def test_bad_input_gets_one_message(profile, write, text, layer, words):
    curves = write("curves.csv", "Curve,Limit,Factor\nILF,500000,1\nILF,1000000,1.3\nILF,2000000,1.5\n")
    given = ["--profile", write("bad.csv", text), "--curves", curves, "--layer", layer or "3m xs 1m"]
    message = refusal("price", *profile, *given, "--json")
    assert words in message
    assert message.count("\n") == 1


def test_a_basis_needs_its_source(profile, claims, write):
    for given, basis, words in ((profile, "model", "no claims"), (claims, "blend", "no profile")):
        layers = write("layers.csv", f"Limit,Retention,Basis\n1000,500,{basis}\n")
        message = refusal("price", *given, "--layers", layers, "--json")
        assert message.startswith("layers.csv, row 2, column C")
        assert words in message


def test_the_terminal_shows_each_source(profile, claims, tmp_path):
    said = run("price", *profile, *claims, "--layer", "1000 xs 500", "--out", tmp_path / "out.xlsx").stdout
    assert all(words in said for words in ("Exposure rate", "Weight", "Selected rate"))


def test_the_blend_errs_less_than_either_side():
    errors = np.sqrt(np.mean(study(3, 3, cedants=20, ranged=0)[0] ** 2, axis=(0, 2)))
    assert errors[3] < min(errors[1], errors[2])
