"""A profile under the clauses, behind a surplus, and from one year to the next."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from exposure_cases import bernegger, practice

import pricing_addin
from support import WORKBOOKS, data_file, run_json

QUICK = {"Simulated years": 5000, "Bootstrap samples": 20}


def layers_of(**given):
    return pricing_addin.price(**given | {"settings": QUICK | given.get("settings", {})}).to_dict()["layers"]


@pytest.mark.parametrize("treatment", ["ignored", "pro rata", "included"])
def test_a_limits_profile_with_alae(treatment):
    case = practice("limit_profile")
    rows = [
        {"Premium": premium, "Loss ratio": ratio, "Policy limit": limit, "Deductible": kept}
        | {"Curve": f"lognormal(mu={mu}, sigma={sigma})"}
        for premium, ratio, limit, kept, mu, sigma in case["inputs"]["premium_lossratio_limit_deductible_mu_sigma"]
    ]
    layers = layers_of(profile=rows, layers=case["inputs"]["layers"], settings={"ALAE": treatment, "Profile ALAE": 0.2})
    wanted = case["value"]["loss" if treatment == "ignored" else f"alae_{treatment.replace(' ', '_')}"]
    assert [layer["exposure_loss"] for layer in layers] == pytest.approx(wanted, rel=1e-7)


def edited(path, name, sheets):
    book = openpyxl.load_workbook(WORKBOOKS / name)
    for sheet, values in sheets.items():
        for label, value in book[sheet].iter_rows(max_col=2):
            if label.value in values:
                value.value = values[label.value]
    book.save(path)
    return path


def test_a_layer_behind_a_surplus(tmp_path):
    wanted = practice("surplus_from_profile")["value"]
    rows = pd.read_csv(data_file("swissre_example_profile.csv")).drop(columns=["from", "to"])
    terms = {"Proportional": {"Type": "surplus", "Retention": 5000, "Capacity": 45000, "Commission": 0.3}}
    settings = QUICK | {"Profile loss ratio": 0.55, "Inuring": "yes"}
    book = edited(tmp_path / "surplus.xlsx", "underwriting.xlsx", terms)
    priced = pricing_addin.price(book, layers=["3500 xs 1500"], settings=settings, profile=rows).to_dict()
    treaty = priced["proportional"]
    assert priced["layers"][0]["exposure_loss"] == pytest.approx(wanted["layer_after_surplus"], rel=1e-7)
    assert treaty["premium"] == pytest.approx(wanted["ceded_premium_share"] * rows.premium.sum(), rel=1e-7)
    assert abs(treaty["loss_ratio"] - wanted["ceded_loss"] / treaty["premium"]) < 4 * treaty["loss_ratio_se"]


def test_the_index_clause_the_discount_and_the_largest_loss(tmp_path):
    """All is paid after a year and a half."""
    (tmp_path / "paid.csv").write_text("Age,Paid share\n12,0%\n24,100%\n")
    (tmp_path / "profile.csv").write_text("Average sum insured,Premium,Loss ratio,Curve\n9000,1000,50%,Y3\n")
    given = [
        "Index clause=full",
        "Clause inflation=10%",
        "Discount rate=4%",
        "Largest loss=4000",
        "Simulated years=100",
    ]
    files = ["--profile", tmp_path / "profile.csv", "--development", tmp_path / "paid.csv"]
    (layer,) = run_json("price", *files, "--layer", "3000 xs 1000", *(f"--set={one}" for one in given))["layers"]
    cost = 500 * (bernegger(3, 4000 / 9000) - bernegger(3, 1000 * 1.1**1.5 / 9000))
    assert (layer["exposure_loss"], layer["technical_premium"]) == pytest.approx((cost, cost / 1.04**1.5), rel=1e-8)


def test_a_censored_fit_is_priced_through_the_profile_s_limits():
    losses = (100 * (1 - np.random.default_rng(2).random(120)) ** -0.8).clip(max=1000)
    claims = [{"Year": 2020 + n % 5, "Loss": loss, "Policy limit": 1000} for n, loss in enumerate(losses)]
    given = {"claims": claims, "layers": ["1500 xs 500"]}
    settings = {"Inflation": 0, "EPI": 20_000, "Tail threshold": 200, "Tail law": "gpd"}
    rated = settings | {"Profile loss ratio": 0.6, "Profile curve": "riebesell(z=0.2)"}

    def with_limit(limit):
        (layer,) = layers_of(**given, settings=rated, profile=[{"Policy limit": limit, "Premium": 20_000}])
        return layer["expected_loss"]

    for limit in (800, 1800):
        (typed,) = layers_of(**given, settings=settings | {"Largest loss": limit})
        assert with_limit(limit) == pytest.approx(typed["expected_loss"], rel=1e-9)


def test_a_change_of_profile_is_a_step_of_its_own(tmp_path):
    books = [
        edited(
            tmp_path / f"{n}.xlsx",
            "property.xlsx",
            {"Treaty": QUICK | {"Tail law": "gpd", "Profile loss ratio": ratio}},
        )
        for n, ratio in enumerate((0.52, 0.6))
    ]
    for layer in run_json("compare", *books)["layers"]:
        assert layer["steps"]["profile"] == pytest.approx(layer["new_rate"] - layer["old_rate"])
        assert layer["steps"]["profile"] > 0
