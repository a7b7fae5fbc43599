"""Pricing again in Calc, where a sheet that keeps its layout has only its cells written."""

import subprocess

import pytest

from calc.calc_looks import look, state
from calc.calc_treaties import small_treaty
from pricing_addin.reports.drawing.page import STATUS_ROW
from pricing_addin.reports.freshness import STALE

pytestmark = pytest.mark.slow

LAYERS = [
    {"Name": "First", "Limit": 2000, "Retention": 2000, "AAD": 100},
    {"Name": "Top", "Limit": 3000, "Retention": 4000},
]
SHEET = "Simulation"


@pytest.fixture(scope="module")
def treaty(tmp_path_factory):
    return small_treaty(tmp_path_factory.mktemp("refreshing"), LAYERS, {"EPI": 100_000, "Cedant": "Someone"})


@pytest.fixture
def simulated(open_book, treaty):
    book = open_book(treaty)
    assert book.press("simulate").ok
    mark_a_chart(book)
    return book


def edit(book):
    """It changes numbers, text, the scales of charts, and the formulas that watch the inputs."""
    book[book.find("Treaty", "Cedant", right=1)] = "+Acme"
    book[book.find("Layers", "Retention", down=1)] = 2050
    book[book.find("Layers", "AAD", down=2)] = 50
    book[book.find("Layers", "Limit", down=2)] = 4500


def mark_a_chart(book):
    book.sheet(SHEET).DrawPage.getByIndex(0).Description = "marked"


def charts_were_kept(book):
    return book.sheet(SHEET).DrawPage.getByIndex(0).Description == "marked"


def picture(book, path):
    book.document.storeToURL(path.as_uri(), book.link.properties(FilterName="calc_pdf_Export"))
    return subprocess.check_output(["pdftoppm", "-r", "50", "-gray", path])


def test_a_refreshed_sheet_is_the_same_as_a_new_one_to_the_pixel(simulated, open_book, treaty, tmp_path):
    book, new = simulated, open_book(treaty)
    before, scales = picture(book, tmp_path / "before.pdf"), look(book, SHEET)["scales"]
    for one in (book, new):
        edit(one)
        assert one.press("simulate").ok
    assert (charts_were_kept(book), look(book, SHEET)["scales"] == scales) == (True, False)
    assert state(book) == state(new)
    assert before != picture(book, tmp_path / "refreshed.pdf") == picture(new, tmp_path / "new.pdf")
    status = f"{SHEET}.A{STATUS_ROW + 1}"
    assert book[status].strip() == ""
    book[book.find("Layers", "AAD", down=2)] = 60
    assert book[status] == STALE


def test_whatever_the_user_does_to_a_result_sheet_is_put_right(simulated):
    book, sheet = simulated, simulated.sheet(SHEET)
    figure = book.cells(book.find(SHEET, "First", right=1))

    def seen():
        return look(book, SHEET), figure.String, figure.Rows.IsVisible

    expected = seen()
    for meddle in (
        lambda: figure.setValue(1),
        lambda: setattr(figure, "NumberFormat", 11),  # a percentage
        lambda: setattr(figure.Rows, "IsVisible", False),
        lambda: sheet.Charts.removeByName(sheet.Charts.ElementNames[-1]),
    ):
        mark_a_chart(book)
        meddle()
        assert seen() != expected
        assert book.press("simulate").ok
        assert seen() == expected
        assert not charts_were_kept(book)


def test_a_failure_takes_a_refresh_back(simulated, tmp_path):
    book = simulated
    edit(book)
    before = state(book)
    assert not book.press("export_quote", tmp_path / "absent" / "quote.pdf").ok
    assert state(book) == before
    assert book.press("simulate").ok
    assert (book[f"{SHEET}.A{STATUS_ROW + 1}"].strip(), charts_were_kept(book)) == ("", True)
