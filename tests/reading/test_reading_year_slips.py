"""Slips in Years, and ordinary figures that look a little like them."""

import dataclasses

import pytest

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Grid
from pricing_addin.reading.schema import YEARS, Field
from pricing_addin.reading.sheets.settings import TypedSettings
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reading.sheets.treaty import read_treaty
from pricing_addin.reading.sheets.versions import as_its_version_reads
from pricing_addin.reading.values import kinds
from pricing_engine.notes import Notes


def warnings(header, values, *settings):
    sheets = {
        "Treaty": [["Setting", "Value"], *settings],
        "Claims": [["Year", "Loss"], [2015, 10], [2016, 20], [2017, 40]],
        "Layers": [["Limit", "Retention"], [5, 10]],
        "Years": [["Year", header], *([2015 + n, value] for n, value in enumerate(values))],
    }
    notes = read_treaty(Sources([Grid(name, rows) for name, rows in sheets.items()])).reader.notes
    return [note.message for note in notes if note.level == "warning"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([1.025] * 6, "B2: the index looks like yearly factors"),
        ([1, 1.05, 1.03, 1.06, 1.02, 1.04], "B2: the index looks like yearly factors"),
        ([1.4, 1.3, 1.22, 1.15, 1.06, 1], "B2: the index often falls"),
        ([131, 135, 140, 102, 105, 109], "B5: the index falls from 140 to 102"),
        ([118, 122, 100, 103], "B4: the index falls from 122 to 100"),
        ([1.2, 1.24, 1.29, 1, 1.03, 1.06], "B5: the index falls"),
    ],
)
def test_an_index_that_cannot_be_levels_is_refused(values, words):
    with pytest.raises(InputError, match=f"Years!{words}"):
        warnings("Index", values)


@pytest.mark.parametrize(
    ("header", "values", "words"),
    [
        ("Index", [104, 103, 105, 104, 102, 104], "B2: the index looks like yearly factors"),
        ("Index", [1.02, 1.03, 1.035, 1.04, 1.05], "B2: the index looks like yearly factors"),
        ("Index", [100, 102, 104.5, 107, 100, 102], "B6: the index falls from 107 to 100"),
        ("Index", [1, 1.03, 1.02, 1.05], "B2: the index looks like yearly factors"),
        ("Index", [100, 103, 1060, 109, 112], "B4: the index rises"),
        ("Premium", [50, 54, 5.7, 61, 66], "B4: Premium for 2017, 5.7, is about 1/9"),
        ("Premium", [500, 54, 57, 61, 66], "B2: Premium for 2015"),
        ("Premium", [5, 54, 57, 61, 66], "B2: Premium for 2015"),
        ("Premium", [50, 54, 57, 61, 660], "B6: Premium for 2019"),
        ("Premium", [50, 54, 57e3, 61e3, 66e3], "B2: Premium for 2015 to 2016"),
        ("Contracts", [500, 5400, 570, 610], "B3: Contracts for 2016"),
    ],
)
def test_a_figure_out_of_line_is_named(header, values, words):
    assert f"Years!{words}" in warnings(header, values)[0]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Index", [1, 1.03, 1.06, 1.055, 1.1, 1.14]),
        ("Index", [1.12, 1.15, 1.19, 1.22, 1.27]),
        ("Index", [100] * 5),
        ("Index", [100, 99.7, 99.7, 100.1, 100.4]),
        ("Index", [100, 150, 240, 370, 600]),
        ("Premium", [1, 10, 30, 50, 60]),
        ("Premium", [50, 100, 190, 90, 60]),
    ],
)
def test_ordinary_figures_pass(header, values):
    assert warnings(header, values) == []


def test_a_cover_year_left_from_last_year_is_named():
    stale = "Treaty!B2: the Cover year is 2018"
    assert stale in warnings("Premium", [5] * 5, ["Cover year", 2018])[0]
    assert stale in warnings("Premium", [5] * 4, ["Cover year", 2018], ["Valuation date", "2018-09-30"])[0]
    assert not warnings("Premium", [5] * 4, ["Cover year", 2018], ["Valuation date", "2018-01-20"])


@pytest.mark.parametrize(("version", "is_read"), [(1, False), (2, True)])
def test_what_is_new_in_a_format_stays_unused_in_an_older_workbook(version, is_read):
    column = dataclasses.replace(YEARS, fields=(*YEARS.fields, Field("Remark", kinds.TEXT, "", since=2)))
    grid, typed = (
        Grid("Years", [["Year", "Remark"], [2020, "x"]]),
        TypedSettings({}, {"format_version": "T!B9"}, version),
    )
    for spec, older in ((column, [["Year", None], [2020, None]]), (dataclasses.replace(YEARS, since=2), None)):
        notes = Notes()
        read = as_its_version_reads(grid, spec, typed, (), notes)
        assert (read and read.rows) == (grid.rows if is_read else older)
        assert ["type 2 for Format version in T!B9" in note.message for note in notes] == [True] * (not is_read)
