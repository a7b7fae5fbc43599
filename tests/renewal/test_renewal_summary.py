"""What a renewal writes: each priced workbook, and the summary."""

import shutil

import openpyxl
import pytest
from renewal_tools import batch, parts, summary, write_treaty

from support import run_json

COVERS = (("Name", "Type", "Limit", "Retention"), ("Stop", "stop loss", 0.2, 0.6), ("Top", None, "unlimited", 80))
QUOTA_SHARE = (("Setting", "Value"), ("Type", "quota share"), ("Cession", 0.4), ("Commission", 0.3), ("Share", 0.25))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """The output folder, the folder of what `price` writes, and its JSON by workbook."""
    folder, out, alone = (tmp_path_factory.mktemp(name) for name in ("in", "out", "alone"))
    for seed, (name, currency) in enumerate(zip("abcd", ("EUR", "eur", "kEUR", None), strict=True)):
        write_treaty(folder / f"{name}.xlsx", seed, currency)
    write_treaty(folder / "e.xlsx", 4, None, COVERS, Proportional=QUOTA_SHARE)
    result = batch(folder, out)
    assert result.exit_code == 0, result.stderr
    paths = sorted(folder.iterdir())
    return out, alone, {p.name: run_json("price", p, "--out", alone / f"{p.stem}.priced.xlsx") for p in paths}


def test_each_output_is_what_price_writes(mixed):
    out, alone, prices = mixed
    assert len(list(out.iterdir())) == len(prices) + 1
    for path in alone.iterdir():
        ours = parts(out / path.name)
        del ours["docProps/pricing-record.xml"]
        assert ours == parts(path)


def test_a_row_for_each_layer(mixed):
    out, _, prices = mixed
    layers = [(name, layer) for name, price in prices.items() for layer in price["layers"]]
    for row, (name, layer) in zip(summary(out, "Renewal")[:-1], layers, strict=True):
        assert (row["Workbook"], row["Layer"], row["Type"]) == (name, layer["name"], layer["type"])
        assert (row["Cedant"], row["Treaty"]) == (f"Cedant {'abcde'.index(name[0])}", "Fire")
        for rate in ("Burning cost rate", "Pure rate", "Technical rate", "Commercial rate"):
            assert row[rate] == layer[rate.lower().replace(" ", "_")]
        assert row["Our expected loss"] == pytest.approx(layer["expected_loss"] * layer["share"])


def test_each_kind_of_cover_shows_its_own_terms(mixed):
    out, _, prices = mixed
    first, *_, stop, top, quota = summary(out, "Renewal")
    terms = [(row["Limit"], row["Retention"]) for row in (first, stop, top, quota)]
    assert terms == [(20, 20), ("20.0%", "60.0%"), ("unlimited", 80), ("n/a", "n/a")]
    assert (quota["Premium for 100%"], quota["Our premium"]) == (2000, 500)
    assert quota["Our expected loss"] == pytest.approx(500 * prices["e.xlsx"]["proportional"]["loss_ratio"])


def test_the_rows_give_the_loss_ratio_of_the_quote(mixed):
    out, alone, _ = mixed
    book, rows = openpyxl.load_workbook(alone / "a.priced.xlsx", data_only=True), summary(out, "Renewal")
    ((sheet, address),) = book.defined_names["Layer2_LossRatio"].destinations
    income = rows[1]["Our premium"] + rows[1]["Our reinstatement premium"]
    assert rows[1]["Our expected loss"] / income == pytest.approx(book[sheet][address].value)
    assert rows[0]["Our reinstatement premium"] == 0 < rows[1]["Our reinstatement premium"]


def test_totals_add_only_amounts_in_one_currency_and_unit(mixed):
    out, _, prices = mixed
    totals = {row["Currency"]: row for row in summary(out, "Totals")}
    assert list(totals) == ["EUR", "kEUR", "not stated: d.xlsx", "not stated: e.xlsx"]
    for currency, count in (("EUR", 2), ("kEUR", 1), ("not stated: d.xlsx", 1)):
        found = [totals[currency][header] for header in ("Workbooks", "Layers", "Premium for 100%", "Our premium")]
        assert found == pytest.approx([count, 2 * count, 150 * count, 55 * count])
    losses = [one["expected_loss"] * one["share"] for name in ("a.xlsx", "b.xlsx") for one in prices[name]["layers"]]
    assert totals["EUR"]["Our expected loss"] == pytest.approx(sum(losses))


def test_a_row_in_small_amounts_keeps_its_digits_beside_large_ones(mixed):
    sheet = openpyxl.load_workbook(mixed[0] / "summary.xlsx")["Renewal"]
    column = [cell.value for cell in sheet[4]].index("Our expected loss")
    looks = {row[3].value: row[column].number_format for row in sheet.iter_rows(min_row=5)}
    assert (looks["Second"], looks["Quota share"]) == ("#,##0.00", "#,##0")


def test_every_warning_is_listed(mixed):
    out, _, prices = mixed
    warned = [(name, n["message"]) for name, price in prices.items() for n in price["notes"] if n["level"] == "warning"]
    assert warned
    assert [(row["Workbook"], row["Message"]) for row in summary(out, "Warnings")] == warned
    assert summary(out, "Renewal")[0]["Warnings"] == sum(name == "a.xlsx" for name, _ in warned)


def test_a_copy_that_is_counted_twice_is_pointed_out(folder, out):
    shutil.copy(folder / "a.xlsx", folder / "b.xlsx")
    batch(folder, out)
    assert "exact copy of a.xlsx" in summary(out, "Warnings")[0]["Message"]


def test_a_rate_that_is_not_the_models_is_shown_before_the_technical_rate(tmp_path, mixed):
    assert "Selected rate" not in summary(mixed[0], "Renewal")[0]
    write_treaty(tmp_path / "own.xlsx", 0, "EUR", (("Limit", "Retention", "Selected rate"), (50, 30, 0.0123)))
    assert batch(tmp_path, tmp_path).exit_code == 0
    (row,) = summary(tmp_path, "Renewal")
    assert row["Selected rate"] == pytest.approx(0.0123) != row["Pure rate"]
