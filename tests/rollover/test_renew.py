"""Next year's workbook from this year's."""

import dataclasses
import datetime
import shutil

import openpyxl
import pytest

from calc.calc_treaties import QUICK, quick_copy, set_values
from commands.workbook_tools import write_csv
from pricing_addin.examples import EXAMPLES
from pricing_engine.memo import fingerprint
from rollover.rollover_cases import inputs_of, rows_of, saved, treaty, with_column, with_settings
from support import ROOT, refusal, run, run_json


def renewed(old, *flags):
    new = old.with_name("next.xlsx")
    result = run("renew", old, "--out", new, *flags)
    assert result.exit_code == 0, result.stderr
    return new, result.stdout


@pytest.mark.parametrize("example", [name for name in EXAMPLES if name != "motor"])
def test_an_example_keeps_every_input_but_its_year_and_is_compared(tmp_path, example):
    old = quick_copy("example.xlsx" if example == "treaty" else f"{example}.xlsx", tmp_path)
    before, (new, _) = old.read_bytes(), renewed(old, "--set", "Seed=0")
    then, now = inputs_of(old).treaty, inputs_of(new).treaty
    assert old.read_bytes() == before
    assert now.settings.cover_year == then.settings.cover_year + 1
    assert all(layer.expiring_rate for layer in now.layers)
    same = dataclasses.replace(
        now,
        settings=dataclasses.replace(now.settings, cover_year=then.settings.cover_year, seed=then.settings.seed),
        years=now.years[: len(then.years)],
        layers=tuple(dataclasses.replace(layer, expiring_rate=None) for layer in now.layers),
    )
    assert fingerprint(same) == fingerprint(then)
    assert set(openpyxl.load_workbook(old).sheetnames) <= set(openpyxl.load_workbook(new).sheetnames)
    for layer in run_json("compare", old, new)["layers"] if then.layers else ():
        assert {step for step, size in layer["steps"].items() if size} <= {"index"}


def test_what_was_quoted_expires_and_own_rates_are_cleared(tmp_path):
    sheets = with_column(with_column(treaty(Brokerage=0.2), "Layers", "Selected rate", 0.04), "Layers", "Share", 0.3)
    old = tmp_path / "priced.xlsx"
    run("price", saved(tmp_path, "in", sheets), "--out", old)
    book = openpyxl.load_workbook(old)
    own = next(cell for row in book["Quote"].iter_rows() for cell in row if cell.value == "Own commercial rate")
    own.offset(2).value = 0.0123
    book.save(old)
    new, said = renewed(old)
    layers = inputs_of(new).treaty.layers
    assert [layer.expiring_rate for layer in layers] == pytest.approx([0.04 / 0.8, 0.0123])
    assert [(one.selected_rate, one.commercial_rate, one.share) for one in layers] == [
        (None, None, 0.3),
        (None, None, 1),
    ]
    assert "Own pure rates are cleared (First, 4.0000%)" in said
    places = [row[0] for row in rows_of(new, "To update")]
    assert {"Claims", "Years", "Treaty, EPI"} <= set(places)
    assert "Your own sheets" not in places
    assert not any("To update" in note["message"] for note in run_json("price", new)["notes"])


def test_a_new_listing_is_taken_and_the_workbook_prices(tmp_path):
    old = saved(tmp_path, "old", with_settings(treaty(), Valuation_date=datetime.date(2024, 12, 31), Last_year=2024))
    rows = [["Ref", "UW year", "Incurred", "Cause"], *([*row, "fire"] for row in treaty()["Claims"][1:])]
    rows[1][2] = 650
    new, said = renewed(old, "--claims", write_csv(tmp_path / "new.csv", [*rows, ["N", 2025, 2000, "flood"]]))
    assert "1 claim new, 1 moved, 0 vanished" in said
    assert "moved on a year, to 2025-12-31" in said
    assert "That of 2025 is last year's EPI, 100,000" in said
    assert "Index for 2026" in said
    model = run_json("price", new)["model"]
    assert (model["cover_year"], model["last_year"], model["epi"]) == (2026, 2025, 100_000)
    assert rows_of(new, "Claims")[-1] == ["N", 2025, 2000, "flood"]


def test_the_old_listing_again_does_not_add_a_year_free_of_claims(tmp_path):
    old = saved(tmp_path, "old", with_settings(treaty(), Valuation_date=datetime.date(2024, 12, 31), Last_year=2024))
    new, said = renewed(old, "--claims", write_csv(tmp_path / "same.csv", treaty()["Claims"]))
    assert "same claims as last year's" in said
    assert run_json("price", new)["model"]["last_year"] == 2024


def test_the_expiring_year_is_not_taken_as_free_of_claims(tmp_path):
    sheets = treaty()
    sheets["Years"][-1][1] = 60_000
    new, said = renewed(saved(tmp_path, "old", sheets))
    assert run_json("price", new)["model"]["last_year"] == 2024
    assert "Last year: It is 2024" in said


def in_thousands():
    claims = [[name, year, loss / 1000, 1] for name, year, loss in treaty()["Claims"][1:]]
    sheets = treaty() | {"Claims": [["Claim", "Year", "Ours", "Loss"], *claims]}
    return with_settings(sheets, Claims_unit=1000, Columns="loss=Ours")


def test_the_way_to_read_a_listing_is_kept_and_not_applied_twice(tmp_path):
    old = saved(tmp_path, "old", in_thousands())
    claims, (new, _) = inputs_of(old).treaty.claims, renewed(old)
    assert inputs_of(new).treaty.claims == claims
    assert "Columns" in openpyxl.load_workbook(new).sheetnames
    listing = write_csv(tmp_path / "new.csv", [*in_thousands()["Claims"], ["N", 2024, 2.5, 1]])
    again, said = renewed(shutil.move(new, tmp_path / "second.xlsx"), "--claims", listing)
    assert [claim.loss for claim in inputs_of(again).treaty.claims] == [*(claim.loss for claim in claims), 2500]
    assert 'Loss from "Ours"' in said
    assert "Claims unit: It is 1000" in said


@pytest.mark.parametrize(("way", "parts"), [("add up", [1.5]), ("last row", [1]), ("keep apart", [0.5, 1])])
def test_what_to_do_with_a_claims_rows_is_carried_year_after_year(tmp_path, way, parts):
    claims, book = treaty()["Claims"][1:], tmp_path / "old.xlsx"

    def ledger():
        rows = ([c, y, loss * n / 2, datetime.date(y, 6 * n, 15)] for c, y, loss in claims for n in (1, 2))
        return [["Ref", "Year", "Loss", "Booked"], *rows]

    saved(tmp_path, "old", with_settings(treaty() | {"Claims": ledger()}, Columns=f"claim=Ref, {way}"))
    for turn in range(3):  # the first keeps last year's listing
        claims += [[f"N{turn}", 2024, 2000]] * bool(turn)
        new, said = renewed(book, *["--claims", write_csv(tmp_path / "new.csv", ledger())] * bool(turn))
        book = shutil.move(new, tmp_path / f"{turn}.xlsx")
        assert [claim.loss for claim in inputs_of(book).treaty.claims] == [c[2] * p for c in claims for p in parts]
    assert f'Claim from "Ref, {way}"' in said


def test_a_listing_in_another_unit_is_refused_until_its_unit_is_given(tmp_path):
    old, listing = saved(tmp_path, "old", in_thousands()), write_csv(tmp_path / "new.csv", treaty()["Claims"])
    assert "1,000 times" in refusal("renew", old, "--out", tmp_path / "next.xlsx", "--claims", listing)
    new, _ = renewed(old, "--claims", listing, "--set", "Claims unit=1", "--set", "EPI=120k")
    assert (inputs_of(new).treaty.claims[0].loss, inputs_of(new).treaty.settings.epi) == (600, 120_000)


def test_what_is_left_behind_is_listed(tmp_path):
    sheets = with_column(treaty(), "Claims", "Adjustment", 1.2) | {"Workings": [["Mine"]]}
    _, said = renewed(
        saved(tmp_path, "old", sheets), "--claims", write_csv(tmp_path / "new.csv", treaty()["Claims"][:-2])
    )
    assert 'not carried over: "Workings"' in said
    assert "Adjustment: It was typed on the old listing for C2020-0." in said
    assert "had claims in 2024, and the new one has none" in said


def test_settings_that_no_price_reads_are_carried_too(tmp_path):
    typed = {"Reinsurer": "Us Re", "Offer conditions": "No war", "Probability": 0.99, "Decimal mark": "comma"}
    old = saved(tmp_path, "old", treaty(**typed, **{"Offer valid until": datetime.date(2024, 12, 1)}))
    then, now = (inputs_of(path).reader.typed.values for path in (old, renewed(old)[0]))
    del then["offer_valid_until"]
    assert now == then | {"cover_year": 2026}


def test_a_format_1_workbook_is_renewed_and_compared(tmp_path):
    book, old = openpyxl.load_workbook(ROOT / "tests/saving/version-1-layers.xlsx"), tmp_path / "old.xlsx"
    set_values(book["Treaty"], QUICK)
    book.save(old)
    new, _ = renewed(old)
    assert (inputs_of(old).reader.typed.version, inputs_of(new).reader.typed.version) == (1, 2)
    for layer, priced in zip(run_json("compare", old, new)["layers"], run_json("price", old)["layers"], strict=True):
        assert (layer["old_rate"], layer["expiring_rate"]) == pytest.approx(
            (priced["technical_rate"], priced["commercial_rate"])
        )
        assert sum(layer["steps"].values()) == pytest.approx(layer["new_rate"] - layer["old_rate"])


def test_the_expiring_rate_is_the_one_on_the_saved_quote(tmp_path):
    """Today's model gives this workbook's stop loss another price."""
    book, old = (
        openpyxl.load_workbook(ROOT / "tests/saving/version-1-layers.xlsx", data_only=True),
        tmp_path / "old.xlsx",
    )
    set_values(book["Treaty"], QUICK)
    book.save(old)
    new, said = renewed(old)
    assert inputs_of(new).treaty.layers[-1].expiring_rate == pytest.approx(0.0032772113454533733)
    assert "That of Stop loss is 0.3277%, as on the old Quote" in said


def test_a_format_1_workbooks_own_columns_do_not_come_alive(tmp_path):
    sheets = with_column(treaty(**{"Format version": 1}), "Layers", "Expiring rate", "ask Jo")
    old = saved(tmp_path, "old", with_column(sheets, "Years", "Rate change", 0.5, 0.5))
    new, said = renewed(old)
    assert not any(record.rate_change for record in inputs_of(new).treaty.years)
    assert '"Rate change" is not used' in said


def test_no_file_is_lost(tmp_path):
    old = saved(tmp_path, "old", treaty())
    assert "never overwritten" in refusal("renew", old, "--out", old, "--force")
    assert "may hold your own work" in refusal("renew", old, "--out", renewed(old)[0])
