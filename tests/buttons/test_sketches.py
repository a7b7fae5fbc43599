"""Which changes to a page a host may carry out by writing cells alone."""

import dataclasses

import openpyxl
import pytest

from pricing_addin.buttons.exchange import OpenWorkbook
from pricing_addin.buttons.placing import placed
from pricing_addin.reports.drawing.charts import Axis, Chart, Series
from pricing_addin.reports.drawing.page import Box, Page
from pricing_addin.reports.drawing.sketch import sketch

FIGURE = Box(1.5, number_format="0.0")


def page(figure=FIGURE, label="Layer 1", formula="=B1*2", y=(1, 9), title="Losses", name="Model"):
    made = Page(name, [20, 12])
    made.put(Box(label), figure)
    made.put(Box("Twice"), Box(3.0, formula=formula))
    made.draw([Chart(title, Axis("x"), Axis("y"), [Series("Loss", y, range(len(y)))])])
    return made


def test_new_contents_keep_the_layout():
    old, new = sketch(page()), sketch(page(dataclasses.replace(FIGURE, value=0.1 + 0.2), "Top", "=B1*3", (1, 8.5)))
    assert new.layout == old.layout
    assert [cell for cell in new.cells if cell not in old.cells] == [
        (0, 0, "text", "Top"),
        (1, 0, "number", 0.1 + 0.2),
        (1, 1, "formula", "=B1*3"),
        (4, 5, "number", 8.5),
    ]


def test_a_new_scale_keeps_the_layout():
    old, new = sketch(page()), sketch(page(y=(1, 90)))
    assert new.layout == old.layout
    assert [scale for scale in new.scales if scale not in old.scales] == [(0, "Y", 0, 100, 20)]


@pytest.mark.parametrize(
    "change",
    [
        {"figure": dataclasses.replace(FIGURE, number_format="0.0%")},
        {"figure": dataclasses.replace(FIGURE, role="warning")},
        {"figure": dataclasses.replace(FIGURE, name="Model_Shape")},
        {"figure": dataclasses.replace(FIGURE, value="n/a")},
        {"figure": dataclasses.replace(FIGURE, value=None)},
        {"figure": dataclasses.replace(FIGURE, value=1e15)},  # the column must widen
        {"label": "A name that is too long for one line of its cell"},
        {"formula": ""},
        {"y": (0.1, 0.9)},  # the axis needs decimals
        {"y": (1, 5, 9)},
        {"title": "Claims"},
    ],
    ids=str,
)
def test_anything_else_changes_it(change):
    assert sketch(page(**change)).layout != sketch(page()).layout


def test_only_pages_with_a_new_layout_are_drawn(tmp_path):
    def outcome(layouts, **change):
        return placed(OpenWorkbook([], [], layouts=layouts), [page(), page(name="Tail", **change)], tmp_path, "")

    layouts = {name: one.layout for name, one in outcome({}).sketches.items()}
    assert (outcome(layouts).refreshed, outcome(layouts).source) == (("Model", "Tail"), None)
    assert openpyxl.load_workbook(outcome(layouts, title="Claims").source).sheetnames == ["Tail"]
    assert openpyxl.load_workbook(outcome(None).source).sheetnames == ["Model", "Tail"]
