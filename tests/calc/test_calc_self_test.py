"""Self-test in real Calc, and the way through when sheets cannot be placed."""

import re

import pytest

from calc.calc_driver import command, private_environment, running_calc
from calc.calc_looks import state
from calc.calc_treaties import EXAMPLE_TERMS, small_treaty
from support import run_json

pytestmark = pytest.mark.slow


def test_it_passes_and_leaves_only_a_report(calc, book, tmp_path):
    book["A1"] = "Secret deal"
    books, result = len(calc.books()), book.press("self_test", tmp_path)
    assert result.ok, result.message
    (report,) = (path.read_text() for path in tmp_path.iterdir())
    assert re.search(r"(?s)in LibreOffice \d.*ok     Tables.*ok     Price again, charts.*Self-test passed", report)
    assert not re.search(r"FAULT|Secret|/", report)
    assert (len(calc.books()), book.rows(book.sheet_names[0])) == (books, [["Secret deal"]])


@pytest.fixture(scope="module")
def sabotaged(needs_calc, tmp_path_factory):
    """A Calc whose installed extension fails at the third sheet that it copies."""
    folder = tmp_path_factory.mktemp("sabotaged")
    assert command(private_environment(folder), "install", "--host", "calc").returncode == 0
    (placing,) = folder.rglob("placing.py")
    line = "                self._fill("
    assert line in placing.read_text()
    placing.write_text(placing.read_text().replace(line, f"                assert done < 2, 'No charts.'\n{line}"))
    with running_calc(folder, install=False) as calc:
        yield calc


def test_it_names_the_step_that_is_sabotaged(sabotaged, tmp_path):
    book = sabotaged.new()
    books, result = len(sabotaged.books()), book.press("self_test", tmp_path)
    assert (result.ok, len(sabotaged.books())) == (False, books)
    assert re.findall(r"FAULT  (.*?):.*No charts", result.message) == ["Price", "Price again"]


def test_results_that_cannot_be_placed_open_as_a_priced_workbook(sabotaged, tmp_path):
    source = small_treaty(tmp_path, *EXAMPLE_TERMS)
    book = sabotaged.open(source)
    before, known = state(book), {other.document.RuntimeUID for other in sabotaged.books()}
    result = book.press("price")
    assert re.search(r"(?s)No charts.*Nothing was changed.*beside yours", result.message)
    assert (result.ok, state(book)) == (False, before)
    (opened,) = (other for other in sabotaged.books() if other.document.RuntimeUID not in known)
    assert opened["Layer1_PurePremium"] == pytest.approx(run_json("price", source)["layers"][0]["pure_premium"])
    assert (opened.document.URL, "Claims" in opened.sheet_names) == ("", True)
