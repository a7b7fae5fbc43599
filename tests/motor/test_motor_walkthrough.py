"""The manual's walk through the motor workbook is true, and commands, buttons and formulas agree on it."""

import re
import zipfile

import openpyxl
import pytest
from motor_tools import (
    METHODS,
    broken_cells,
    by_name,
    class_rows,
    classes_of,
    count_rows,
    named_values,
    write_table,
)

from pricing_addin.buttons.catalogue import press
from pricing_addin.buttons.exchange import OpenWorkbook
from pricing_addin.formulas import evaluate
from pricing_addin.reading.formats.files import read_grids
from support import ROOT, WORKBOOKS, run, run_json

EXAMPLE = WORKBOOKS / "motor.xlsx"


@pytest.fixture(scope="module")
def grids():
    return read_grids(EXAMPLE)


def press_on(button, grids, folder):
    return press(button, OpenWorkbook([grid.name for grid in grids], grids), folder).source


@pytest.fixture(scope="module")
def sheet(grids, tmp_path_factory):
    return press_on("risk_classes", grids, tmp_path_factory.mktemp("classes"))


@pytest.fixture(scope="module")
def zones():
    return by_name(run_json("classes", EXAMPLE))


@pytest.fixture(scope="module")
def rural(grids):
    (rows,) = (grid.rows for grid in grids if grid.name == "Policies")
    header = next(row for row in rows if "Cost" in row)
    return [row[header.index("Cost")] for row in rows if "Rural" in row]


def test_one_claim_makes_rural_the_dearest_and_capping_the_cheapest(zones, rural):
    assert (len(zones), max(rural)) == (4, 640_000)
    assert max(zones, key=lambda name: zones[name]["pure_premium"]) == "Rural"
    assert min(zones, key=lambda name: zones[name]["capped_premium"]) == "Rural"


def test_the_manuals_typed_thresholds_apply(tmp_path):
    (typed,) = re.findall(r"`(Rural=[^`]+)`", (ROOT / "docs" / "motor.md").read_text(encoding="utf-8"))
    settings = ("--set", f"Class thresholds={typed}", "--set", "Threshold method=record")
    rows = class_rows("Rural", 1) + class_rows("City", 2) + class_rows("Town", 3)
    zones = by_name(classes_of(tmp_path, rows, *settings))
    assert (zones["Rural"]["cap"], zones["City"]["cap"]) == (20_000, 30_000)
    assert zones["Town"]["cap"] == zones["Town"]["thresholds"]["record"]


def test_the_button_the_command_and_the_formula_agree(sheet, zones, rural):
    values = named_values(sheet)
    keys = {"PurePremium": "pure_premium", "Cap": "cap", "CappedPremium": "capped_premium"}
    for number, zone in enumerate(zones.values(), 1):
        assert values[f"Class{number}_Name"] == zone["name"]
        expected = {name: zone[key] for name, key in (keys | {"Alpha": "alpha"}).items()}
        expected |= {f"{m.title().replace('_', '')}Threshold": zone["thresholds"][m] for m in METHODS}
        assert {name: values[f"Class{number}_{name}"] for name in expected} == pytest.approx(expected, rel=1e-12)
    assert {method: evaluate("CLASS_THRESHOLD", rural, method) for method in METHODS} == zones["Rural"]["thresholds"]


def test_the_sheet_describes_a_class(sheet, rural):
    rows = list(openpyxl.load_workbook(sheet, data_only=True)["Classes"].values)
    figures = [value for row in rows if "Rural" in row for value in row if isinstance(value, int | float)]
    costs = sorted(cost for cost in rural if cost)
    mean = sum(costs) / len(costs)
    spread = (sum((cost - mean) ** 2 for cost in costs) / (len(costs) - 1)) ** 0.5
    for figure in (len(rural), len(costs), sum(costs), mean, spread, costs[(len(costs) - 1) // 2], costs[-1]):
        assert pytest.approx(figure) in figures
    assert not broken_cells(sheet)


def test_the_sheet_has_its_charts(sheet, zones):
    with zipfile.ZipFile(sheet) as archive:
        charts = "".join(archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name)
    titles = ["Index before and after capping", "The four thresholds", "Cost by class"]
    titles += [f"Class {zone}: {chart}" for zone in zones for chart in ("mean excess", "fitted tail")]
    assert [title for title in titles if title not in charts] == []


def test_count_fits_reject_the_poisson_and_agree_everywhere(grids, tmp_path):
    result = run_json("counts", EXAMPLE)
    fits = by_name(result, "fits")
    assert fits["poisson"]["p_value"] < 0.05 < fits[result["best"]]["p_value"]
    from_policies = named_values(press_on("claim_counts", [g for g in grids if g.name != "Counts"], tmp_path))
    for name, fit in fits.items():
        arguments = (result["observed"], fit["family"], fit["method"])
        table = dict(evaluate("COUNT_FIT", *arguments))
        assert table == {item: "#N/A" if fit[item] is None else fit[item] for item in table}
        assert evaluate("COUNT_EXPECTED", *arguments) == [[count] for count in fit["expected"]]
        assert from_policies[f"Counts_{name.title().replace(' ', '')}"] == fit["law"]


def test_a_command_writes_beside_its_input_and_leaves_it_alone(tmp_path):
    table = write_table(tmp_path, count_rows([9000, 800, 150, 30, 8, 2]))
    before = table.read_bytes()
    assert "lowest AIC" in run("counts", table).stdout
    assert "Count fits" in openpyxl.load_workbook(tmp_path / "table.counts.xlsx").sheetnames
    assert table.read_bytes() == before
