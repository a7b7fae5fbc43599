"""The range of each kind of price, and every kind of cover on a predictive tail."""

import numpy as np
import openpyxl
import pytest
from scipy import stats
from treaty_cases import EPI, SMALL_LOSSES, YEARS, named, price_json, priced, settings, sheets_of, table

from pricing_addin.errors import InputError


@pytest.mark.parametrize("law", ["predictive", "auto"])
def test_every_cover_has_a_range_round_its_price(tmp_path, law):
    sheets = sheets_of("risk event both stop quota", Tail_law=law, Tail_threshold=None, Bootstrap_samples=40)
    result = price_json(tmp_path, sheets, "--out", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    for number, layer in enumerate(result["layers"], 1):
        ends = [layer["range"][end] for end in ("lower_rate", "upper_rate")]
        assert ends[0] < layer["pure_rate"] < ends[1]
        assert [named(book, f"Layer{number}_Range{end}Rate") for end in ("Lower", "Upper")] == ends
        assert layer["bootstrap"] == (layer["range"] if layer["name"] in ("risk", "event") else None)
    treaty = result["proportional"]
    for figure in ("loss_ratio", "result"):
        assert treaty[f"{figure}_range"]["lower"] < treaty[figure] < treaty[f"{figure}_range"]["upper"]


def test_a_quota_share_s_range_is_student_s_interval_for_the_mean_loss_ratio(tmp_path):
    years = [
        {"Year": year, "Premium": EPI, "Total losses": loss} for year, loss in zip(YEARS, SMALL_LOSSES, strict=True)
    ]
    sheets = {
        "Treaty": settings({"EPI": EPI, "Simulated years": 1000}),
        "Years": table(years),
        "Proportional": settings({"Type": "quota share", "Cession": 0.4, "Commission": 0.3}),
    }
    ratios, treaty = np.array(SMALL_LOSSES) / EPI, price_json(tmp_path, sheets)["proportional"]
    low, high = stats.t.interval(0.9, 9, ratios.mean(), stats.sem(ratios))
    assert list(treaty["loss_ratio_range"].values()) == pytest.approx([low, high], abs=0.007)
    assert list(treaty["result_range"].values()) == pytest.approx([0.7 - high, 0.7 - low], abs=0.007)


def test_an_event_layer_with_no_limit_has_no_predictive_price():
    layers = [{"Type": "per event", "Limit": "unlimited", "Retention": 40}]
    with pytest.raises(InputError, match="Give it a limit"):
        priced(sheets_of(layers, Tail_law="predictive"))


def test_the_gross_figures_are_finite_on_predictive_events():
    result = priced(sheets_of("event", Tail_law="predictive"))
    assert result.outcomes.gross.occurrence.largest <= 10 * result.basis.events.model.losses[-1]
