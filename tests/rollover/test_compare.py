"""The bridge from last year's price to this year's."""

import dataclasses
import datetime
import random

import openpyxl
import pytest

from pricing_engine.inputs import LayerInput, Settings, Treaty, YearRecord
from pricing_engine.rating.change_steps import FIELDS, PARTS
from rollover.rollover_cases import rows_of, saved, treaty, with_cell, with_column, with_settings
from support import refusal, run, run_json

ORDER = [
    *("terms", "volume and EPI", "index", "movement of old claims", "new claims and years"),
    *("profile", "method", "loadings"),
]
CHANGES = [
    ("terms", lambda s: with_cell(s, "Layers", 1, 2, 1700)),
    ("terms", lambda s: with_column(s, "Layers", "AAD", 300)),
    ("volume and EPI", lambda s: with_cell(s, "Years", 2, 1, 70_000)),
    ("volume and EPI", lambda s: with_column(s, "Years", "Rate change", 0, 0, 0, -0.1, 0, 0)),
    ("index", lambda s: with_cell(s, "Years", 6, 2, 220)),
    ("movement of old claims", lambda s: with_cell(s, "Claims", 3, 2, 1100)),
    ("movement of old claims", lambda s: s | {"Claims": [row for row in s["Claims"] if row[2] != 1800]}),
    ("new claims and years", lambda s: s | {"Claims": [*s["Claims"], ["Late", 2022, 2100]]}),
    ("new claims and years", lambda s: with_settings(s, First_year=2021)),
    ("profile", lambda s: with_settings(s, Largest_loss=2400) | {"Layers": s["Layers"][:2]}),
    ("method", lambda s: with_settings(s, Tail_law="pareto")),
    ("method", lambda s: with_column(s, "Layers", "Basis", "burning cost")),
    ("method", lambda s: with_column(s, "Layers", "Selected rate", 0.05)),
    ("loadings", lambda s: with_settings(s, Brokerage=0.1)),
]


def compared(folder, old, new):
    return run_json("compare", saved(folder, "old", old), saved(folder, "new", new))


def technical(folder, sheets):
    return run_json("price", saved(folder, "alone", sheets))["layers"][0]["technical_rate"]


def moved(layer):
    return [step for step, size in layer["steps"].items() if size]


@pytest.mark.parametrize("kind", [Treaty, Settings, YearRecord, LayerInput])
def test_every_field_of_the_inputs_is_in_exactly_one_step(kind):
    """A new field needs its step in `FIELDS`, in rating/change_steps.py."""
    placed = [*" ".join(FIELDS[kind].values()).split(), *PARTS * (kind is Treaty)]
    assert sorted(placed) == sorted(field.name for field in dataclasses.fields(kind))
    assert set(FIELDS[kind]) <= set(ORDER)


def test_equal_workbooks_give_zeros_whatever_the_order_of_their_rows(tmp_path):
    old = with_column(treaty(), "Layers", "Expiring rate", 0.03)
    found = compared(tmp_path, old, old | {name: [old[name][0], *old[name][:0:-1]] for name in ("Claims", "Years")})
    assert found["claims"] == []
    for layer in found["layers"]:
        assert (list(layer["steps"]), moved(layer), layer["risk_adjusted_change"]) == (ORDER, [], 0)
        assert layer["old_rate"] == layer["new_rate"]


@pytest.mark.parametrize(("step", "change"), CHANGES)
def test_one_changed_input_gives_one_step(tmp_path, step, change):
    layer = compared(tmp_path, treaty(), change(treaty()))["layers"][0]
    assert moved(layer) == [step]
    assert layer["steps"][step] == pytest.approx(technical(tmp_path, change(treaty())) - technical(tmp_path, treaty()))


@pytest.mark.parametrize("seed", range(3))
def test_each_step_is_the_price_of_a_workbook_with_the_changes_so_far(tmp_path, seed):
    by_step = dict(random.Random(seed).sample(CHANGES[:-2], 6))
    sheets, expected = treaty(), dict.fromkeys(ORDER, 0.0)
    rate = technical(tmp_path, sheets)
    for step in (step for step in ORDER if step in by_step):
        sheets = by_step[step](sheets)
        expected[step] = technical(tmp_path, sheets) - rate
        rate += expected[step]
    layer = compared(tmp_path, treaty(), sheets)["layers"][0]
    assert layer["steps"] == pytest.approx(expected, abs=1e-12)
    assert layer["old_rate"] + sum(layer["steps"].values()) == pytest.approx(layer["new_rate"], rel=1e-10)


def a_year_on():
    """On burning cost: 10% inflation, a fifth more EPI, a claim that has grown, and a year with one claim."""
    old = with_column(treaty(), "Layers", "Basis", "burning cost")
    new = with_settings(with_cell(old, "Claims", 8, 2, 1400), Cover_year=2026, EPI=120_000)
    new["Years"] = [*old["Years"][:-1], [2025, 100_000, 200], [2026, None, 220]]
    new["Claims"] = [*new["Claims"], ["N", 2025, 2000]]
    return old, new


def test_a_renewal_that_can_be_followed_on_paper(tmp_path):
    """The losses that reach 1000 xs 1500 are, in the money of 2025, 1600, 3000, 1600, 4000, 1500, 1800 and 6000."""

    def rate(losses, premium, inflation):
        return sum(min(max(x * inflation - 1500, 0), 1000) for x in losses) / (premium * inflation)

    losses = [1600, 3000, 1600, 4000, 1800, 6000, 1400]
    old, indexed = rate([*losses, 1500], 450_000, 1), rate([*losses, 1500], 450_000, 1.1)
    grown, new = rate([*losses, 1750], 450_000, 1.1), rate([*losses, 1750, 2000], 550_000, 1.1)
    layer = compared(tmp_path, *a_year_on())["layers"][0]
    steps = {"index": indexed - old, "movement of old claims": grown - indexed, "new claims and years": new - grown}
    assert layer["steps"] == pytest.approx(dict.fromkeys(ORDER, 0) | steps, abs=1e-12)
    assert layer["risk_adjusted_change"] == pytest.approx(rate([*losses, 1750, 2000], 550_000, 1) / old - 1)


def test_a_year_that_is_dropped_with_a_new_base_for_the_index_is_not_a_movement(tmp_path):
    new = treaty()
    new["Claims"] = [row for row in new["Claims"] if row[1] != 2020]
    new["Years"] = [new["Years"][0], *([year, premium, index / 1.25] for year, premium, index in new["Years"][2:])]
    assert moved(compared(tmp_path, treaty(), new)["layers"][0]) == ["new claims and years"]


def test_growth_in_contracts_and_epi_together_is_no_change_of_rate(tmp_path):
    old = with_column(treaty(), "Years", "Contracts", 80, 80, 100, 90, 100, 100)
    new = with_settings(old, Cover_year=2026, EPI=120_000, Last_year=2024)
    new["Years"] = [*old["Years"], [2026, None, 200, 120]]
    assert moved(compared(tmp_path, old, new)["layers"][0]) == []


def test_the_risk_adjusted_change_follows_the_price_and_the_terms_and_not_the_model(tmp_path):
    def change(new):
        return compared(tmp_path, with_column(treaty(), "Layers", "Commercial rate", 0.02), new)["layers"][0]

    def at(rate, sheets):
        return with_column(sheets, "Layers", "Commercial rate", rate)

    assert change(at(0.022, treaty()))["risk_adjusted_change"] == pytest.approx(0.1)
    assert change(at(0.02, treaty(**{"Tail law": "pareto"})))["risk_adjusted_change"] == 0
    higher = with_cell(treaty(), "Layers", 1, 2, 1700)
    expected = technical(tmp_path, treaty()) / technical(tmp_path, higher) - 1
    assert change(at(0.02, higher))["risk_adjusted_change"] == pytest.approx(expected)


def test_the_rate_that_was_bound_replaces_the_one_that_was_quoted(tmp_path):
    old, new = a_year_on()
    quoted = compared(tmp_path, old, new)["layers"][0]
    bound = compared(tmp_path, old, with_column(new, "Layers", "Expiring rate", 0.8 * quoted["old_rate"]))["layers"][0]
    assert 1 + bound["risk_adjusted_change"] == pytest.approx((1 + quoted["risk_adjusted_change"]) / 0.8)


def test_an_own_pure_rate_that_has_gone_does_not_hide_the_other_steps(tmp_path):
    old, new = a_year_on()
    plain = compared(tmp_path, old, new)["layers"][0]
    own = compared(tmp_path, with_column(old, "Layers", "Selected rate", 0.05), new)["layers"][0]
    assert own["steps"] == pytest.approx(plain["steps"] | {"method": plain["old_rate"] - 0.05})


def test_a_step_that_cannot_be_priced_joins_the_next_and_says_so(tmp_path):
    old = with_settings(treaty(), Largest_loss=6500)
    found = compared(tmp_path, old, with_settings(with_cell(old, "Layers", 2, 2, 7000), Largest_loss=20_000))
    assert moved(found["layers"][1]) == ["profile"]
    assert any('"terms" cannot be priced on its own' in note["message"] for note in found["notes"])


def test_layers_are_matched_by_name_or_else_by_overlap(tmp_path):
    old = treaty() | {
        "Layers": [["Name", "Limit", "Retention"], [None, 1000, 1500], ["Top", 2500, 2500], ["X", 9, 5000]]
    }
    new = treaty() | {"Layers": [["Name", "Limit", "Retention"], ["top", 2500, 2500], [None, 800, 1700]]}
    found = compared(tmp_path, old, new)
    assert [(one["name"], moved(one)) for one in found["layers"]] == [("top", []), ("800 xs 1,700", ["terms"])]
    assert "Only in the old workbook, and so not compared: X." in found["notes"][0]["message"]


def test_each_option_is_set_against_the_expiring_layer_and_the_one_taken_against_its_renewal(tmp_path):
    rows = [["Name", "Limit", "Retention", "Option"], ["First", 1000, 1500, "A"], ["First", 800, 1700, "B"]]
    plain, options = treaty() | {"Layers": treaty()["Layers"][:2]}, treaty() | {"Layers": rows}
    found = compared(tmp_path, plain, options)
    assert [(one["name"], moved(one)) for one in found["layers"]] == [("First (A)", []), ("First (B)", ["terms"])]
    assert [moved(one) for one in compared(tmp_path, options, plain)["layers"]] == [[]]


def test_a_new_year_loss_table_is_new_claims(tmp_path):
    def modelled(size):
        rows = [[n, 1 / 200, n, size * n] for n in range(1, 201)]
        sheets = {"Claims": [["Period", "PeriodWeight", "EventId", "Loss"], *rows], "Treaty": treaty()["Treaty"][:3]}
        return sheets | {"Layers": [["Name", "Limit", "Retention", "Type"], ["Cat", 1000, 1500, "per event"]]}

    assert moved(compared(tmp_path, modelled(10), modelled(11))["layers"][0]) == ["new claims and years"]
    assert run("renew", tmp_path / "old.xlsx", "--out", tmp_path / "next.xlsx").exit_code == 0
    assert moved(run_json("compare", tmp_path / "old.xlsx", tmp_path / "next.xlsx")["layers"][0]) == []


@pytest.mark.parametrize(
    ("new", "words"),
    [
        (treaty() | {"Layers": [["Name", "Limit", "Retention"], ["Other", 1000, 1500]]}, "no layer in common"),
        (with_cell(treaty(), "Claims", 2, 2, "tbc"), "new.xlsx: Claims!C3"),
        (treaty(EPI=None) | {"Years": [["Year"]]}, "the new workbook has none. Set its EPI"),
    ],
)
def test_what_cannot_be_compared_gets_one_message(tmp_path, new, words):
    said = refusal("compare", saved(tmp_path, "old", treaty()), saved(tmp_path, "new", new))
    assert words in said
    assert len(said.splitlines()) == 1
    assert not list(tmp_path.glob("*.change.xlsx"))


def test_the_sheet_has_the_bridge_its_charts_and_the_claims(tmp_path):
    old, new = a_year_on()
    new["Claims"] = [row for row in new["Claims"] if row[2] != 600]
    new["Claims"][-1][0] = "=1+1"
    paths = (
        saved(tmp_path, "old", old),
        saved(tmp_path, "new", with_settings(new, Valuation_date=datetime.date(2025, 12, 31))),
    )
    before, layers = [path.read_bytes() for path in paths], run_json("compare", *paths)["layers"]
    for _ in range(2):
        assert "1 claim new, 1 moved, 1 vanished" in run("compare", *paths).stdout
    out = tmp_path / "new.change.xlsx"
    rows = {row[0]: row[1:] for row in rows_of(out, "Change")}
    assert rows["Index"][:2] == [layer["steps"]["index"] for layer in layers]
    assert [rows[name][:4] for name in ("=1+1", "C2022-7", "C2020-0")] == [
        [2025, 2000, 2000],
        [2022, 1200, 1400, 200],
        [2020, 600, -600],
    ]
    assert len(openpyxl.load_workbook(out)["Change"]._charts) == 2
    assert "never overwritten" in refusal("compare", *paths, "--out", paths[0], "--force")
    assert [path.read_bytes() for path in paths] == before
