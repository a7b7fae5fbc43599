"""The offer says what the broker needs, and nothing of our own view."""

import datetime
import re
import subprocess
import zipfile
import zlib

import openpyxl
import pytest

from calc.calc_treaties import quick_copy
from calc.conftest import needs_calc  # noqa: F401
from rollover.rollover_cases import rows_of, saved, treaty, with_column
from support import WORKBOOKS, refusal, run, run_json

LOADINGS = {"Safety loading": 0.1371, "Capital return": 0.02137, "Brokerage": 0.09173, "Expenses": 0.03291}
WORDS = "loading|capital|brokerage|expenses|expected|technical|pure|burning|model|loss ratio|warning|seed|gpd|pareto"


def secret_treaty():
    sheets = treaty(**LOADINGS, Cedant="Acme", Currency="EUR")
    sheets["Claims"][1:] = [[name, year, loss + 13.37] for name, year, loss in sheets["Claims"][1:]]
    sheets["Layers"].append(["Swung", 500, 1000])
    columns = {"Commercial rate": [0.03, 0.02], "Minimum premium": [0.8], "Share": [0.25, 0.5]}
    columns |= {"Swing loading": [None, None, 1.25], "Swing minimum": [None, None, 0.005]}
    for name, values in (columns | {"Swing maximum": [None, None, 0.04], "Expiring rate": [0.02717]}).items():
        sheets = with_column(sheets, "Layers", name, *values)
    return sheets


def secrets(priced):
    """Every figure of the result that is not a term, the loadings, and the claims."""

    def figures(value):
        if isinstance(value, dict | list):
            return [x for one in (value.values() if isinstance(value, dict) else value) for x in figures(one)]
        return [value] if isinstance(value, float) and round(value, 3) != value else []

    claims = [row[2] for row in secret_treaty()["Claims"][1:]]
    return [*figures(priced), *LOADINGS.values(), 0.02717, *claims]


def leaks(text, priced):
    """A figure is found however it is rounded, as long as four digits are left."""
    written = {float(one) for one in re.findall(r"[0-9]+\.?[0-9]*(?:E-?[0-9]+)?", text.replace(",", ""))}
    digits = {f"{abs(one):.3e}"[:5] for one in written if not f"{one:.3e}"[:5].endswith("0")}
    found = [one for one in secrets(priced) if f"{abs(one):.3e}"[:5] in digits]
    return [*found, *re.findall(f"(?i){WORDS}|C20[0-9]{{2}}-", text)]


def unpacked(path):
    """Every part, the names of the parts and the comment. Of the layout, only the cells and text are searched for
    figures, since a column's width may resemble anything.
    """
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
        assert not re.search(f"(?i){WORDS}", " ".join([*parts, *parts.values(), archive.comment.decode()]))
    return parts, " ".join(re.sub("<[^>]*>", " ", text) for text in parts.values())


def test_the_workbook_s_bytes_hold_nothing_of_our_view(tmp_path):
    path, offer = saved(tmp_path, "in", secret_treaty()), tmp_path / "offer.xlsx"
    priced = run_json("price", path, "--offer", offer, "--out", tmp_path / "priced.xlsx")
    parts, text = unpacked(offer)
    assert leaks(text, priced) == []
    assert not any(re.search("<f[ >]|hidden|<comment", xml) for xml in parts.values())
    assert re.findall('definedName name="([^"]*)"', parts["xl/workbook.xml"]) == ["_xlnm.Print_Area"]
    assert openpyxl.load_workbook(offer).sheetnames == ["Offer"]
    with zipfile.ZipFile(tmp_path / "priced.xlsx") as archive:  # the search does find them where they are
        whole = re.sub("<[^>]*>", " ", " ".join(archive.read(name).decode() for name in archive.namelist()))
    assert {*LOADINGS.values(), priced["layers"][0]["expected_loss"], 6013.37} <= set(leaks(whole, priced))


@pytest.mark.usefixtures("needs_calc")
def test_nor_do_the_pdf_s(tmp_path):
    offer = tmp_path / "offer.pdf"
    priced = run_json("price", saved(tmp_path, "in", secret_treaty()), "--offer", offer)
    assert_pdf_is_clean(offer, priced)


def assert_pdf_is_clean(path, priced):
    data = path.read_bytes()
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True, check=True).stdout
    assert "Premium for 100%" in text
    assert leaks(text, priced) == []
    streams = re.findall(rb"FlateDecode[^>]*>>\s*stream\r?\n(.*?)endstream", data, re.DOTALL)
    plain = b" ".join([data, *(zlib.decompressobj().decompress(one) for one in streams)]).decode("latin-1")
    texts = [bytes.fromhex(one).decode("utf-16") for one in re.findall("<(FEFF[0-9A-F]*)>", plain)]
    assert not re.search(f"(?i){WORDS}|EmbeddedFile", " ".join(texts))
    assert not re.search("(?i)loading|brokerage|technical|burning|EmbeddedFile", plain)


def test_it_has_the_terms_the_prices_and_the_conditions(tmp_path):
    flags = ["--set", "Offer conditions=No war; =1+1", "--set", f"Offer valid until={datetime.date(2024, 12, 1)}"]
    run_json("price", saved(tmp_path, "in", secret_treaty()), "--offer", tmp_path / "offer.xlsx", *flags)
    rows = {row[0]: row[1:] for row in rows_of(tmp_path / "offer.xlsx", "Offer")}
    assert rows["Rate on EPI"] == [0.03, 0.02, "swing"]
    assert rows["Premium for 100%"] == [3000, 2000, "-"]
    assert rows["Minimum and deposit premium"] == [2400, "-", "-"]
    assert rows["Premium at our share"] == [750, 1000, "-"]
    assert rows["Swing: maximum premium"] == ["-", "-", 4000]
    assert (rows["Valid until"], rows["Subject to"], rows["=1+1"]) == (["1 December 2024"], ["No war"], [])


def test_each_option_has_its_own_total(tmp_path):
    sheets = treaty()
    sheets["Layers"].append(["Wide", 5000, 2500])
    sheets = with_column(
        with_column(sheets, "Layers", "Option", None, "A", "B"), "Layers", "Commercial rate", 0.03, 0.02, 0.025
    )
    sheets = with_column(sheets, "Layers", "No claims bonus", None, 0.1)
    run_json("price", saved(tmp_path, "in", sheets), "--offer", tmp_path / "offer.xlsx")
    rows = rows_of(tmp_path / "offer.xlsx", "Offer")
    assert [row[1:] for row in rows if row[0] == "Premium for 100%"] == [[3000, 2000, 5000], [3000, 2500, 5500]]
    assert [row for row in rows if row[0] == "No claims bonus"] == [["No claims bonus", "-", 0.1]]


def test_it_has_the_index_clause_and_the_costs_but_not_our_inflation_or_discount(tmp_path):
    run_json("price", quick_copy("liability.xlsx", tmp_path), "--offer", tmp_path / "offer.xlsx")
    rows = {row[0]: row[1:] for row in rows_of(tmp_path / "offer.xlsx", "Offer")}
    assert rows["Index clause"] == ["Franchise, with a margin of 10%; European form"]
    assert rows["ALAE"] == ["Pro rata, in addition to the limit"]
    assert not re.search(r"(?i)inflation|discount|2\.5%|3%", unpacked(tmp_path / "offer.xlsx")[1])


def test_layers_behind_a_quota_share_are_offered_on_the_net_epi(tmp_path):
    sheets = with_column(treaty(Inuring="yes"), "Layers", "Commercial rate", 0.03, 0.02)
    sheets["Proportional"] = [["Setting", "Value"], ["Type", "quota share"], ["Cession", 0.2]]
    run_json("price", saved(tmp_path, "in", sheets), "--offer", tmp_path / "offer.xlsx")
    rows = {row[0]: row[1:] for row in rows_of(tmp_path / "offer.xlsx", "Offer")}
    assert rows["Inuring"] == ["The layers protect what is left by a quota share of 20%."]
    assert (rows["EPI of the layers, net of it"], rows["Premium for 100%"]) == (["80,000"], [2400, 1600, 4000])


def test_a_proportional_treaty_is_offered_on_its_terms(tmp_path):
    run_json("price", WORKBOOKS / "quota-share.xlsx", "--set", "Simulated years=2000", "--offer", tmp_path / "o.xlsx")
    rows = {row[0]: row[1:] for row in rows_of(tmp_path / "o.xlsx", "Offer")}
    assert (rows["Cession"], rows["Estimated premium at our share"]) == (["40%"], ["7,900,000"])
    assert rows["Sliding commission"][0].startswith("38% at a loss ratio of 45%; ")


def test_an_offer_replaces_only_an_offer(tmp_path):
    path, out = saved(tmp_path, "in", treaty()), tmp_path / "out.xlsx"
    assert ".pdf or .xlsx" in refusal("price", path, "--offer", tmp_path / "offer.csv")
    assert "two outputs" in refusal("price", path, "--offer", out, "--out", out)
    for _ in range(2):
        assert run("price", path, "--offer", tmp_path / "offer.xlsx", "--out", out).exit_code == 0
    assert "not replaced" in refusal("price", path, "--offer", out, "--json")
    out.unlink()
    assert run("compare", path, path).exit_code == run("batch", tmp_path, "--out", tmp_path, "--jobs", 1).exit_code == 0
