"""Year loss tables: a catastrophe model's read in, and ours written out and read back."""

import openpyxl
import pandas as pd
import pytest
from treaty_cases import (
    EPI,
    TREATIES,
    close,
    named,
    opened,
    period_losses,
    price_json,
    priced,
    saved,
    settings,
    sheets_of,
    table,
    terms_sheet,
    warnings_of,
)

from pricing_addin.buttons.catalogue import press
from pricing_addin.errors import InputError
from support import refusal, run_json

WHOLE = table([{"Limit": "unlimited", "Retention": 0}])
COLUMNS = "Period PeriodWeight EventId Year Month Day Hour Minute SummaryId SampleId Loss ImpactedExposure".split()
MIXES = [
    "risk",
    "event",
    "both",
    "stop",
    "quota",
    "risk event",
    "risk stop",
    "both quota",
    "risk event both stop quota",
]
# period, event, loss, sample, summary
ROWS = [(1, 1, 100, -1, 1), (1, 1, 80, 1, 1), (1, 1, 140, 2, 1), (3, 2, 60, 2, 1), (1, 1, 7, 1, 2), (1, 1, 900, -2, 1)]


def of_table(claims, layers=WHOLE, **chosen):
    return priced({"Treaty": settings(chosen), "Claims": claims, "Layers": layers})


def simulated(result):
    treaty = result["proportional"] or {}
    figures = [treaty.get(name, 0) for name in ("commission", "profit_commission")]
    return [*figures, *result["cedant"].values(), *(layer["simulated_loss"] for layer in result["layers"])]


def terms_alone(sheets):
    return {"Treaty": settings({"EPI": EPI}), **{n: sheets[n] for n in ("Layers", "Proportional") if n in sheets}}


@pytest.mark.parametrize(
    ("chosen", "years", "total"),
    [
        ({}, 20, 280),
        ({"Sample": 2}, 10, 200),
        ({"Sample": -1}, 10, 100),
        ({"Summary": 2}, 20, 7),
        ({"Summary": "all", "Sample": 1}, 10, 87),
    ],
)
def test_samples_and_summaries(chosen, years, total):
    result = of_table(period_losses(ROWS, 10), **chosen)
    assert (result.basis.years.count, result.quotes[0].price.expected_loss) == (years, close(total / years))
    for name in ("Sample", "Summary"):
        assert (f"Set {name} to choose" in warnings_of(result)) == (name not in chosen)


def test_pricing_a_statistic_gets_a_warning():
    assert "not a loss" in warnings_of(of_table(period_losses(ROWS, 10), Sample=-2))


def test_a_table_of_means_alone_is_priced():
    assert of_table(period_losses([ROWS[0], ROWS[-1]], 10)).quotes[0].price.expected_loss == close(10)


@pytest.mark.parametrize("samples", [(5,), (3, 7)])
def test_samples_that_were_filtered_out_are_not_years_without_a_loss(samples):
    result = of_table(period_losses([(1, 1, 100, sample) for sample in samples], 10))
    assert (result.basis.years.count, result.quotes[0].price.expected_loss) == (10 * len(samples), close(10))
    assert "no row" in warnings_of(result)


def test_the_summaries_of_one_event_are_added_for_an_event_layer():
    layers = table([{"Limit": 100, "Retention": 80, "Type": "per event"}])
    assert of_table(period_losses(ROWS, 10), layers, Summary="all", Sample=1).quotes[0].price.expected_loss == close(
        0.7
    )


def test_a_rounded_weight_and_a_missing_one():
    rounded = of_table([["Period", "PeriodWeight", "Loss"], [1, 0.000333, 6000]])
    assert (rounded.basis.years.count, "3,000 years" in warnings_of(rounded)) == (3000, True)
    assert of_table([["Period", "EventId", "Loss"], [1, 1, 6000]], Periods=40).quotes[0].price.expected_loss == 150


@pytest.mark.parametrize(
    ("rows", "chosen", "message"),
    [
        ([[0.1, 1, 1, 5], [0.2, 2, 2, 5]], {}, "Claims!A3: .*equally likely"),
        ([[0.1, 11, 1, 5]], {}, "Claims!B2: .*beyond"),
        ([[0.1, 0, 1, 5]], {}, "Claims!B2: .*from 1"),
        ([[0.1, 1, 1, -5]], {}, "Claims!D2: .*negative"),
        ([[0.1, 1, 1, 5], [0.1, 2, 2, None]], {}, "Claims!D3: .*blank"),
        ([[None, 1, 1, 5]], {}, "Set Periods"),
        ([[0.1, 1, 1, 5]], {"Periods": 20}, "Treaty!B2: .*not 1 / 20"),
        ([[0.1, 1, 1, 5]], {"Sample": 3}, "Treaty!B2: .*no sample 3"),
    ],
)
def test_a_table_that_cannot_be_priced_names_the_cell(rows, chosen, message):
    with pytest.raises(InputError, match=message):
        of_table([["PeriodWeight", "Period", "EventId", "Loss"], *rows], **chosen)


def test_a_table_s_fingerprint_ignores_the_order_of_its_rows(tmp_path):
    rows, found = [(1, 1, 0.1), (1, 2, 0.2), (1, 2, 0.3), (2, 3, 5)], []
    for order in (rows, rows[::-1]):
        price_json(tmp_path, {"Claims": period_losses(order, 10), "Layers": WHOLE}, "--out", tmp_path / "out.xlsx")
        found.append(named(openpyxl.load_workbook(tmp_path / "out.xlsx"), "Quote_Fingerprint"))
    assert found[0] == found[1]


@pytest.mark.parametrize("mix", MIXES)
def test_an_export_read_back_gives_the_same_simulated_prices(tmp_path, mix):
    sheets, path = sheets_of(mix, Simulated_years=300), tmp_path / "years.csv"
    first = price_json(tmp_path, sheets, "--ylt", path)
    assert simulated(price_json(tmp_path, terms_alone(sheets), "--claims", path)) == close(simulated(first))
    assert list(pd.read_csv(path))[:12] == COLUMNS
    assert press("export_years", opened(sheets), tmp_path).offer.read_bytes() == path.read_bytes()


def test_an_export_of_several_blocks_is_plain_to_another_reader_and_exports_again(tmp_path):
    sheets, path, again = sheets_of("both", Simulated_years=4500), tmp_path / "years.csv", tmp_path / "again.csv"
    first = price_json(tmp_path, sheets, "--ylt", path)
    rows = pd.read_csv(path)
    assert (rows.Loss * rows.PeriodWeight).sum() == close(first["cedant"]["gross"])
    assert rows.groupby("EventId").Period.nunique().max() == 1
    price_json(tmp_path, terms_alone(sheets), "--claims", path, "--ylt", again)
    assert simulated(price_json(tmp_path, terms_alone(sheets), "--claims", again)) == close(simulated(first))


def test_a_table_whose_first_years_are_empty_keeps_its_bases_when_exported(tmp_path):
    claims = [["PeriodWeight", "Period", "EventId", "Loss", "LossBasis"]]
    claims += [[1 / 5000, 5000, basis, 1000 * basis, basis] for basis in (1, 2, 3)]
    layers = table([{"Type": layer_type, "Limit": 5000, "Retention": 0} for layer_type in ("per risk", "per event")])
    path = press("export_years", opened({"Claims": claims, "Layers": layers}), tmp_path).offer
    found = price_json(tmp_path, {"Layers": layers}, "--claims", path)
    assert [*(layer["expected_loss"] for layer in found["layers"]), found["cedant"]["gross"]] == close([0.2, 0.4, 0.6])


def test_one_summary_of_our_own_export_cannot_stand_for_the_whole(tmp_path):
    sheets = sheets_of("risk stop", Simulated_years=100)
    path = press("export_years", opened(sheets), tmp_path).offer
    terms = saved(tmp_path / "terms.xlsx", terms_alone(sheets))
    assert "LossBasis" in refusal("price", terms, "--claims", path, "--set", "Summary=1", "--json")
    assert run_json("price", terms, "--claims", path)["layers"][1]["expected_loss"] > 0


@pytest.mark.parametrize(("word", "years", "words"), [("surplus", 100, "sums insured"), ("quota", 50, "100 years")])
def test_a_table_that_cannot_price_a_proportional_treaty(word, years, words):
    sheets = {"Treaty": settings({"EPI": EPI}), "Claims": period_losses(ROWS[1:2], years)}
    with pytest.raises(InputError, match=words):
        priced({**sheets, "Proportional": terms_sheet(TREATIES[word])})
