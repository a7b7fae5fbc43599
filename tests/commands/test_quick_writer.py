"""Our short cuts through XlsxWriter change nothing in a file."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from pricing_addin import actions
from pricing_addin.reading.formats.files import read_grids
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports.drawing import xlsx
from pricing_addin.reports.drawing.charts import Axis, Chart, Series
from pricing_addin.reports.drawing.page import Page
from support import WORKBOOKS


def parts(pages):
    with zipfile.ZipFile(io.BytesIO(xlsx.render(pages, is_output=True))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("example", ["example.xlsx", "liability.xlsx"])
def test_a_priced_workbook_is_what_plain_xlsxwriter_writes(example, monkeypatch):
    pages = actions.priced_workbook(actions.price(Sources(read_grids(WORKBOOKS / example))))
    quick = parts(pages)
    monkeypatch.setattr(xlsx, "Workbook", xlsxwriter.Workbook)
    assert quick == parts(pages)


def test_a_point_that_cannot_be_drawn_is_a_gap_in_the_charts_own_copy_too():
    page = Page("Sheet", [20.0, 20.0])
    page.draw([Chart("Title", Axis("x"), Axis("y", log=True), [Series("y", [0.5, 0.0, 2.0], [1.0, 2.0, 3.0])])])
    values = re.search(rb"<c:yVal>.*</c:yVal>", parts([page])["xl/charts/chart1.xml"])[0]
    assert re.findall(rb'idx="(\d)"><c:v>(.*?)<', values) == [(b"0", b"0.5"), (b"2", b"2.0")]
