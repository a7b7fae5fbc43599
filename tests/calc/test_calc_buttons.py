"""The Pricing menu in real Calc."""

import time
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from calc.calc_driver import connected
from calc.calc_looks import frames, look, state
from calc.calc_treaties import EXAMPLE_TERMS, pdf_pages, quick_copy, small_treaty
from pricing_addin.buttons.catalogue import BUTTONS
from pricing_addin.reading.schema import INPUT_SHEETS
from pricing_addin.reports.drawing.page import STATUS_ROW
from pricing_addin.reports.freshness import STALE
from support import TESTED_ALONE, WORKBOOKS, run, run_json

pytestmark = pytest.mark.slow

STATUS = f"Quote.A{STATUS_ROW + 1}"
OWN_TESTS = TESTED_ALONE | {"risk_classes", "claim_counts", "insert_examples"}


def add_own_sheet(book, name="Mine"):
    """A sheet of the user's, with a formula, a name and a chart that point at a result."""
    sheet, result = book.add_sheet(name), book.cells("Layer1_PureRate")
    book.document.NamedRanges.addNewByName("MyRate", result.AbsoluteName, book.link.struct("table.CellAddress"), 0)
    for place, formula in {"A1": "Layer1_PureRate", "A2": result.AbsoluteName, "A3": "MyRate"}.items():
        book[f"{name}.{place}"] = f"=2*{formula}"
    frame = book.link.struct("awt.Rectangle", 3000, 500, 8000, 5000)
    sheet.Charts.addNewByName("Own chart", frame, [result.RangeAddress], False, False)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return quick_copy("example.xlsx", tmp_path_factory.mktemp("example"))


@pytest.fixture
def small(open_book, tmp_path_factory):
    return open_book(small_treaty(tmp_path_factory.mktemp("small"), *EXAMPLE_TERMS))


@pytest.fixture(scope="module")
def priced(calc, example):
    """The example after Price, with a sheet of the user's. Tests may edit it and price it again."""
    book = calc.open(example)
    assert book.press("price").ok
    add_own_sheet(book)
    yield book
    book.document.close(True)


def command_line_output(book, source, folder, command="price"):
    """The file that the command line writes, once its named figures are seen to be the workbook's."""
    assert run(command, source, "--out", folder / "command.xlsx").exit_code == 0
    expected = openpyxl.load_workbook(folder / "command.xlsx", data_only=True)
    assert expected.defined_names
    for name, defined in expected.defined_names.items():
        ((sheet, address),) = defined.destinations
        value = expected[sheet][address].value
        assert book[name] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-12)), name
    return folder / "command.xlsx"


def test_price_writes_the_numbers_of_the_command_line(priced, example, tmp_path):
    command_line_output(priced, example, tmp_path)
    assert priced[STATUS].strip() == ""


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_results_are_still_fresh_after_saving_and_opening(priced, open_book, tmp_path, suffix):
    book = open_book(priced.save_as(tmp_path / f"saved{suffix}"))
    book.document.calculateAll()
    assert book[STATUS].strip() == ""
    book[book.find("Layers", "Retention", down=1)] = 1_234_567
    assert book[STATUS] == STALE


def test_a_second_run_replaces_the_results_and_spares_the_users_work(priced, open_book, tmp_path):
    book, before, address = priced, priced["Layer1_PureRate"], priced.cells("Layer1_PureRate").AbsoluteName[1:]
    last = sum(name.endswith("_Retention") for name in book.names)
    typed = {"Quote_Brokerage": 0.125, "Layer2_Share": 0.35, book.find("Quote", "Own commercial rate", down=3): 0.01}
    for place, value in typed.items():
        book[place] = value
    book[book.find("Layers", "Retention", down=1)] = 1_250_000
    last_row = book.cells(book.find("Layers", "Limit", down=last)).RangeAddress.StartRow
    book.sheet("Layers").Rows.removeByIndex(last_row, 1)
    assert book[STATUS] == STALE
    own, inputs, order = look(book, "Mine"), look(book, "Layers"), book.sheet_names

    assert book.press("export_quote", tmp_path / "quote.pdf").ok

    assert book["Layer1_PureRate"] < before
    assert [book[name] for name in ("Quote_Brokerage", "Layer2_Share", "Layer3_CommercialRate")] == [*typed.values()]
    shares = [book.find("Quote", "Our share", down=row) for row in range(1, last + 1)]
    assert [bool(book.cells(share).Validation.ShowInputMessage) for share in shares] == [True] * (last - 1) + [False]
    assert book["Mine.A1:A3"] == [[2 * book["Layer1_PureRate"]], [2 * book[address]], [2 * book[address]]]
    following = dict.fromkeys(["values", "scales"])
    assert look(book, "Mine") | following == own | following
    assert (look(book, "Layers"), book.sheet_names, book[STATUS].strip()) == (inputs, order, "")
    book["Mine.B1"] = f"=Layer{last}_PureRate"
    assert book["Mine.B1"] == "#N/A"
    expected = open_book(command_line_output(book, book.save_as(tmp_path / "edited.xlsx"), tmp_path))
    for name in set(expected.sheet_names) - set(INPUT_SHEETS):
        assert frames(book, name) == pytest.approx(frames(expected, name), abs=10)
        assert book.charts(name) == expected.charts(name)
        # The command line also notes that it did not read the user's sheet, which a button is never given.
        more = sum('"Mine" is not read' in str(row[0]) for row in expected.rows(name))
        ends = [area.EndRow + more for area in book.sheet(name).PrintAreas]
        assert ends == [area.EndRow for area in expected.sheet(name).PrintAreas]
    ((is_landscape, text),) = pdf_pages(tmp_path / "quote.pdf")
    assert (is_landscape, "1,250,000" in text, "12.5%" in text) == (True, True, True)
    assert [word for word in ("Checksums", "Workings", "###") if word in text] == []


def test_a_failure_after_writing_puts_everything_back(small, tmp_path):
    book = small
    assert book.press("simulate").ok
    claim = book.find("Claims", "Loss", down=1)
    book[claim] = 9_000_000
    book.document.enableAutomaticCalculation(False)
    book.document.calculateAll()
    book.document.setModified(False)
    before = state(book)
    result = book.press("export_quote", tmp_path / "absent" / "quote.pdf")
    assert (result.ok, "cannot be written" in result.message) == (False, True)
    assert state(book) == before


def click_cancel(pipe):
    with connected(pipe) as link:
        toolkit = link.service("awt.Toolkit")
        for _ in range(600):
            for window in map(toolkit.getTopWindow, range(toolkit.TopWindowCount)):
                if window and window.isVisible() and window.AccessibleContext.AccessibleName == BUTTONS["price"].label:
                    controls = (control.AccessibleContext for control in window.Windows)
                    return next(c for c in controls if c.AccessibleName == "Cancel").doAccessibleAction(0)
            time.sleep(0.05)
    return False


def test_cancel_changes_nothing_and_the_next_button_works(calc, open_book):
    book = open_book(WORKBOOKS / "example.xlsx")
    before = state(book)
    with ThreadPoolExecutor() as pool:
        clicked = pool.submit(click_cancel, calc.pipe)
        result = book.press("price")
    assert (clicked.result(), result) == (True, (False, "Cancelled. Nothing was changed."))
    assert state(book) == before
    assert book.press("doctor").ok


@pytest.mark.parametrize(
    ("entry", "reason"), [("tbc", '"tbc" is not'), ("=1/0", "#DIV/0!")], ids=["text", "error cell"]
)
def test_a_bad_unsaved_input_is_refused_by_its_place(small, entry, reason):
    book = small
    place = book.find("Claims", "Loss", down=2)
    book[place] = entry
    sheets, result = book.sheet_names, book.press("price")
    assert (result.ok, book.sheet_names) == (False, sheets)
    assert result.message.startswith(place.replace("$", "").replace(".", "!"))
    assert reason in result.message


def test_a_users_sheet_or_a_protected_one_is_never_replaced(small):
    book = small
    assert book.press("check_inputs").ok
    book.sheet("Checks").protect("")
    assert "protected" in book.press("check_inputs").message
    book.add_sheet("Quote")
    book["Quote.A1"] = "my own"
    assert "Rename it" in book.press("price").message
    assert book.rows("Quote") == [["my own"]]


def test_a_firm_quote_is_exported_in_place_of_quote(small, tmp_path):
    """Its formulas are typed before any run has defined their names, and calculation is left off."""
    book = small
    book.add_sheet("Firm quote").Columns.getByIndex(0).Width = 8000
    book["Firm quote.A1"], book["Firm quote.A2"] = "Acme Re", '="Premium "&ROUND(Layer1_CommercialPremium,0)'
    style = book.document.StyleFamilies.getByName("PageStyles").getByName(book.sheet("Firm quote").PageStyle)
    style.IsLandscape, style.Width, style.Height = True, 29_700, 21_000
    book.document.enableAutomaticCalculation(False)
    assert book.press("export_quote", tmp_path / "firm.pdf").ok
    ((is_landscape, text),) = pdf_pages(tmp_path / "firm.pdf")
    assert (is_landscape, "Acme Re" in text, "Bootstrap" in text) == (True, True, False)
    assert f"Premium {book['Layer1_CommercialPremium']:.0f}" in text


def test_export_years_saves_the_table_of_the_command_line(open_book, tmp_path):
    source = small_treaty(tmp_path, *EXAMPLE_TERMS)
    assert open_book(source).press("export_years", tmp_path / "years.csv").ok
    run_json("price", source, "--ylt", tmp_path / "expected.csv")
    assert (tmp_path / "years.csv").read_bytes() == (tmp_path / "expected.csv").read_bytes()


def test_the_motor_buttons_write_the_numbers_of_the_command_line(open_book, tmp_path):
    source = quick_copy("motor.xlsx", tmp_path)
    book = open_book(source)
    for button, command, sheet in (("risk_classes", "classes", "Classes"), ("claim_counts", "counts", "Count fits")):
        assert book.press(button).ok
        command_line_output(book, source, tmp_path, command)
        assert (book[f"{sheet}.A{STATUS_ROW + 1}"].strip(), bool(book.sheet(sheet).Charts.Count)) == ("", True)


@pytest.mark.parametrize(
    "button", [button for button in BUTTONS.values() if button.id not in OWN_TESTS], ids=lambda b: b.id
)
def test_every_other_button_does_its_work(calc, small, tmp_path, button):
    book = small
    sheets, known = book.sheet_names, {other.document.RuntimeUID for other in calc.books()}
    result = book.press(button.id, tmp_path)
    opened = [other for other in calc.books() if other.document.RuntimeUID not in known]
    assert result.ok, result.message
    assert [other.document.URL for other in opened] == [""] * len(opened)
    assert bool(book.sheet_names != sheets or opened or list(tmp_path.iterdir())) == bool(button.action)
    for other in opened:
        other.document.close(True)
