"""Profiles as cedants send them."""

import math

import numpy as np
import pytest

from pricing_addin.errors import InputError
from pricing_addin.reading.formats.files import grids_of
from pricing_addin.reading.schema import TREATY_SHEETS
from pricing_addin.reading.sheets.profile import read_profile_sheets
from pricing_addin.reading.sheets.settings import flag_entries
from pricing_addin.reading.sheets.sources import Reader, Sources
from pricing_addin.reading.values.bands import read_band
from support import data_file

INF = math.inf
LOWS, HIGHS, MEANS, PREMIUMS = [0, 1e6, 2.5e6], [1e6, 2.5e6, INF], [4e5, 1.5e6, 6e6], [50_000, 30_000, 24_000]


def read(text, curves=None, columns=(), settings=("Profile loss ratio=60%", "Profile curve=swissre(c=3)")):
    texts = {"Profile": text, "Curves": curves}
    files = {name: grids_of(f"{name.lower()}.csv", one.encode()) for name, one in texts.items() if one}
    reader = Reader(Sources((), files, (), flag_entries(settings), columns), TREATY_SHEETS)
    return read_profile_sheets(reader).profile, " ".join(note.message for note in reader.notes)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("1m - 2.5m", (1e6, 2.5e6)),
        ("1\u20132.5m", (1e6, 2.5e6)),
        ("500k to 1m", (5e5, 1e6)),
        ("500,000 - 1m", (5e5, 1e6)),
        ("EUR 1,000,001 - EUR 2,500,000", (1_000_001, 2.5e6)),
        ("1.000.001 bis 2.500.000", (1_000_001, 2.5e6)),
        ("de 1,5 M\u20ac \u00e0 3 M\u20ac", (1.5e6, 3e6)),
        ("> 1m <= 2m", (1e6, 2e6)),
        ("(1000, 2500]", (1000, 2500)),
        ("03. 250k-500k", (2.5e5, 5e5)),
        ("up to 500k", (None, 5e5)),
        ("< $250,000", (None, 2.5e5)),
        *(
            (text, (1e7, INF))
            for text in ("over 10m", ">10m", "10m+", "10m and above", "\u00fcber 10 Mio.", "10m - unlimited")
        ),
    ],
)
def test_a_band_s_text(text, bounds):
    assert read_band(text, None, 1.0) == bounds


SENT = {
    "bands and a total": "Risk profile as at 30 June 2026\n\nBand,No. of risks,Total sum insured,Premium,% of premium\n"
    "up to 1m,100,40000000,50000,48%\n1m - 2.5m,20,30000000,30000,29%\nover 2.5m,5,30000000,24000,23%\n"
    "Total,125,100000000,104000,100%\n",
    "an unlabelled total": "SI band,Policies,TSI,GWP\n0 - 1m,100,40000000,50000\n1m - 2.5m,20,30000000,30000\n"
    "2.5m+,5,30000000,24000\n,125,100000000,104000\n",
    "thousands in the title": "Amounts in EUR 000\nBand,Risks,Sum insured,Premium\n0 - 1000,100,40000,50\n"
    "1000 - 2500,20,30000,30\n> 2500,5,30000,24\n",
    "thousands in the headers": "From,To,Risks,Sum insured (000),Premium (000)\n0,1000,100,40000,50\n"
    "1000,2500,20,30000,30\n2500,and over,5,30000,24\n",
    "bands in full beside millions": "Band,Count,Aggregate TIV (m),Premium\n0 - 1000000,100,40,50000\n"
    "1000000 - 2500000,20,30,30000\nabove 2500000,5,30,24000\n",
    "one header over both bounds": "Sum insured band,,Average MPL,Premium\n0,1000000,400000,50000\n"
    "1000000,2500000,1500000,30000\n2500000,,6000000,24000\n",
    "two rows of headers": "Sum insured,,Number,Total,Gross\nFrom,To,of risks,sum insured,premium\n"
    "0,1000000,100,40000000,50000\n1000000,2500000,20,30000000,30000\n2500000,-,5,30000000,24000\n"
    "Total,,125,100000000,104000\n",
    "upper bounds alone": "Band,Risks,Sum insured,Premium\nup to 1m,100,400000,50000\nup to 2.5m,20,1500000,30000\n"
    "over 2.5m,5,6000000,24000\n",
    "French": "Tranche de capitaux;Nombre de risques;Capitaux assur\u00e9s;Primes\n"
    "0 \u00e0 1 000 000;100;40 000 000;50 000,00\n"
    "1 000 000 \u00e0 2 500 000;20;30 000 000;30 000,00\nplus de 2 500 000;5;30 000 000;24 000,00\n",
    "German": "VS von;VS bis;Anzahl;Versicherungssumme;Pr\u00e4mie\n0;1.000.000;100;40.000.000;50.000\n"
    "1.000.000;2.500.000;20;30.000.000;30.000\n2.500.000;;5;30.000.000;24.000\nGesamt;;125;100.000.000;104.000\n",
    "numbered rows": "No.,Lower bound,Upper bound,Policy count,Aggregate sum insured,Gross premium,Claims paid\n"
    "1,0,1000000,100,40000000,50000,9\n2,1000000,2500000,20,30000000,30000,7\n3,2500000,,5,30000000,24000,0\n",
    "two years": "Year,From,To,Average sum insured,Premium\n2025,0,1000000,300000,1\n2025,1000000,2500000,1200000,2\n"
    "2026,0,1000000,400000,50000\n2026,1000000,2500000,1500000,30000\n2026,2500000,,6000000,24000\n",
}


@pytest.mark.parametrize("name", SENT)
def test_every_layout_gives_one_profile(name):
    profile, _ = read(SENT[name])
    found = [column.tolist() for column in (profile.lows, profile.highs, profile.sums_insured, profile.premiums)]
    assert found == [LOWS, HIGHS, MEANS, PREMIUMS]


@pytest.mark.parametrize(
    "text",
    [
        "Homes\nBand,Risks,Total SI,Premium\n0-1m,10,4000000,500\n1m-2m,2,3000000,300\nTotal homes,12,7000000,800\n\n"
        "Industry\nBand,Risks,Total SI,Premium\n0-1m,5,3000000,700\n1m-2m,0,0,0\n2m-9m,1,5000000,900\n"
        "Total industry,6,8000000,1600\nGrand total,18,15000000,2400\n",
        "Occupancy,Band,Risks,Total SI,Premium\nHomes,0-1m,10,4000000,500\n,1m-2m,2,3000000,300\n"
        ",Subtotal,12,7000000,800\nIndustry,0-1m,5,3000000,700\n,2m-9m,1,5000000,900\n,Subtotal,6,8000000,1600\n",
        "From,To,Risks,Total SI,Premium\nHomes\n0,1000000,10,4000000,500\n1000000,2000000,2,3000000,300\nIndustry\n"
        "0,1000000,5,3000000,700\n2000000,9000000,1,5000000,900\n",
    ],
)
def test_segments_take_their_own_curves(text):
    profile, _ = read(text, "Curve,Share of value,Share of loss,Same as\nHomes,,,Y1\nIndustry,20%,70%,\n,100%,100%,\n")
    assert profile.premiums.tolist() == [500, 300, 700, 900]
    assert [profile.curves[n].text for n in profile.curve_of] == [*["swissre(c=1.5)"] * 2, *['"Industry"'] * 2]


def test_a_row_for_each_policy():
    rows = "".join(f"P{n},2026-0{n}-01,{n}000000,{n}000,{n}500\n" for n in range(1, 6))
    profile, _ = read(f"Policy no,From,Sum insured,Deductible,Annual premium\n{rows},,15000000,,17500\n")
    assert (profile.sums_insured.tolist(), profile.premium) == ([1e6, 2e6, 3e6, 4e6, 5e6], 17_500)
    assert np.isnan(profile.lows).all()


def test_a_limits_profile_and_a_column_that_is_named():
    text = "Limit,Attachment,ELR,Income 26\n1m,0,60%,900\n5m,1m,70%,400\nunlimited,none,70%,100\n"
    profile, _ = read(text, columns=["premium=Income 26"])
    assert (profile.policy_limits.tolist(), profile.deductibles.tolist()) == ([1e6, 5e6, INF], [0, 1e6, 0])
    assert (profile.loss_ratios.tolist(), profile.premium) == ([0.6, 0.7, 0.7], 1400)


def test_real_profiles():
    for name, rows in (("wi_property_profile.csv", 11), ("wi_property_policies.csv", 1110)):
        profile, notes = read(data_file(name).read_text())
        assert (profile.premiums.size, profile.premium) == (rows, 15_905_316)
        assert "only the latest year, 2010" in notes
    profile, _ = read(data_file("swissre_example_profile.csv").read_text())
    assert [curve.text for curve in profile.curves] == [f"swissre(c={c})" for c in (1.5, 2, 3, 4)]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (
            SENT["French"],
            {"settings": ["Profile loss ratio=0.6"]},
            r"row 2.*none is assumed.*swissre\(c=1.5\) for homes",
        ),
        (SENT["French"], {"settings": ["Profile curve=Y2"]}, "row 2.*Set Profile loss ratio"),
        (SENT["French"], {"settings": ["Profile curve=mine", "Profile loss ratio=0.6"]}, '"mine" is not a curve'),
        (
            SENT["French"],
            {"curves": "Curve,Share of value,Share of loss\nA,0.1,0.1\nA,0.5,0.9\nA,1,1\n"},
            "curves.csv, row 3, column C: The curve is not concave",
        ),
        ("Sum insured,Risks,Premium\n500000,100,50000\n1000000,40,40000\n", {}, "Head it Total sum insured or"),
        ("Band,Premium\n0-1m,5\nlarge,7\n1m-2m,3\n", {}, 'row 3, column A: "large" is not a band'),
        (
            "Band,Risks,Premium\n0-1m,5,80\n1m-2m,3,\n2m-3m,1,9\n",
            {},
            "row 3, column C: the row has risks but no premium",
        ),
        ("Band,Gross premium,Net premium\n0-1m,500,400\n1m-2m,300,200\n", {}, '--column "premium=Gross premium"'),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        read(text, **options)


@pytest.mark.parametrize("premiums", [(50, 50, 50), (30, 20, 50, 7)])
def test_bounds_that_no_row_fills_make_no_row_a_total(premiums):
    rows = "".join(f",,{100 * 3**n},{premium}\n" for n, premium in enumerate(premiums))
    assert read(f"From,To,Average sum insured,Premium\n{rows}")[0].premiums.tolist() == list(premiums)
