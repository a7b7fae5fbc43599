"""A listing long enough for its rows to be written in bulk."""

import datetime

import numpy as np
import openpyxl
from workbook_tools import QUICK, numbers, price_to, write_csv

from support import run_json

TEXTS = ["=1+1", "<b> & </b>", "Łódź", "two\nlines", "007"]


def test_a_long_listing_is_written_whole_and_prices_again_the_same(tmp_path):
    losses = (100 * np.random.default_rng(0).pareto(2, 2600) + 100).tolist()
    rows = [
        [f"{TEXTS[n % 5]} {n}", datetime.date(2015, 1, 1) + datetime.timedelta(days=n * 7 % 2191), loss]
        for n, loss in enumerate(losses)
    ]
    listing = write_csv(tmp_path / "claims.csv", [["Claim", "Date", "Loss"], *rows])
    first = price_to(tmp_path / "out.xlsx", "--claims", listing, "--layer", "500 xs 500", *QUICK)
    sheet = openpyxl.load_workbook(first.path)["Claims"]
    at = [[cell.value for cell in sheet[4]].index(header) for header in ("Claim", "Date", "Loss")]
    written = [[row[column] for column in at] for row in sheet.iter_rows(min_row=5, max_row=2604)]
    assert [[claim.value, date.value.date(), loss.value] for claim, date, loss in written] == rows
    assert {tuple((cell.data_type, cell.number_format) for cell in row) for row in written} == {
        tuple((cell.data_type, cell.number_format) for cell in written[0])
    }
    assert numbers(run_json("price", first.path)) == numbers(first.json)
