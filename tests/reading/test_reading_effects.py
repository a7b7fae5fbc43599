"""Each warning of the reader says which way the price may be off."""

import pytest
from listings import HEADER, ROWS, TOTAL, read, workbook

from pricing_engine.notes import Gravity

DAY = ROWS[0][1]


def beside(header, share):
    return [[*HEADER, header], *([*row, round(share * row[2])] for row in ROWS)]


def hide(sheet):
    sheet.row_dimensions[3].hidden = True


CASES = {
    "Include is No": ([[*HEADER, "Include"], *ROWS, ["C-1", DAY, 900, "No"]], "too low"),
    "Negative amount": ([HEADER, *ROWS, ["C-1", DAY, -900]], "too high"),
    "no Outstanding": ([["Claim", "Date", "Paid"], *ROWS], "too low"),
    "Legal fees": (beside("Legal fees", 0.1), "too low"),
    "Recoveries": (beside("Recoveries", 0.1), "too high"),
    "should be gross": ([["Claim", "Date", "Net loss"], *ROWS], "too low"),
    "not indexed": ([["Claim", "Date", "Indexed loss"], *ROWS], "too high"),
    "same date and amount": ([HEADER[1:], *(row[1:] for row in (*ROWS, ROWS[0]))], "too high"),
    "hidden": (workbook([HEADER, *ROWS], hide), "too high"),
    "own total is 12,": ([HEADER, *ROWS, ["Total", None, TOTAL + 900_000]], "too low"),
    "own total is 11,": ([HEADER, *ROWS, ["Total", None, TOTAL - 900_000]], "too high"),
    "read two ways": ("Year,Loss\n2019,1.200\n2020,3.500", "too low"),
    "multiplied": ([["Claim", "Date", "Loss (000s)"], *ROWS], "too high"),
}


@pytest.mark.parametrize("words", CASES)
def test_the_effect_of_a_warning(words):
    listing, effect = CASES[words]
    (note,) = (one for one in read(listing).reader.notes if one.level == "warning" and words in one.message)
    assert note.effect == effect
    assert (note.gravity is Gravity.SLIP) == ("own total" in words)


def test_total_losses_that_no_cover_uses_cannot_move_the_price():
    years = [["Year", "Total losses"], *([year, 2e7] for year in (2019, 2020, 2021))]
    (note,) = (one for one in read(CASES["Include is No"][0], years=years).reader.notes if "still hold" in one.message)
    assert not note.moves_price


@pytest.mark.parametrize(("cell", "effect"), [(None, None), (500, "either way")])
def test_a_stray_column_of_layers_can_move_the_price_only_if_it_is_filled(cell, effect):
    inputs = read(layers=[["Limit", "Retention", "Qwop"], [5e6, 1e6, cell]])
    assert [note.effect for note in inputs.reader.notes if "Qwop" in note.message] == [effect]
