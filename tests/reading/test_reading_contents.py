"""A listing is read by what its columns hold, and no row of it goes unaccounted."""

import random
import re

import pytest
from listings import CLEAN, HEADER, PLAIN, ROWS, TOTAL, claims_of, notes, pairs, read, refused, text, workbook

from pricing_addin.errors import InputError
from pricing_addin.reading import vocabulary

WORDS = sorted(vocabulary._KNOWN | vocabulary.TOTAL_WORDS | vocabulary.STATISTIC_WORDS | vocabulary.VALUATION_WORDS)
NONSENSE = ["Qwop", "Zzyk", "Blarn", "Fnug", "Vrell", "Поле", "項目", "Xq 7"]
COLUMNS = {
    "Claim no": lambda n, date, loss: f"C-{101 + n}",
    "Claim ID": lambda n, date, loss: 20_190_001 + 7 * n,
    "Date of loss": lambda n, date, loss: date,
    "Year": lambda n, date, loss: date.year,
    "Status": lambda n, date, loss: ("Open", "Shut")[n % 2],
    "Insured": lambda n, date, loss: f"Firm {'ABCDEFG'[n]}",
    "Paid": lambda n, date, loss: loss - 1000 * n * n,
    "Outstanding": lambda n, date, loss: 1000 * n * n,
    "Incurred": lambda n, date, loss: loss,
}


def random_listing(rng):
    names = [
        *rng.choice([[], ["Claim no"], ["Claim ID"]]),
        *rng.choice([["Date of loss"], ["Year"], ["Year", "Date of loss"]]),
        *rng.choice([["Status"], ["Status", "Insured"]]),
        *rng.choice([["Incurred"], ["Paid", "Outstanding"], ["Paid", "Outstanding", "Incurred"]]),
    ]
    rng.shuffle(names)
    return [names, *([COLUMNS[name](n, date, loss) for name in names] for n, (_, date, loss) in enumerate(ROWS))]


@pytest.mark.parametrize("seed", range(4))
def test_no_word_in_a_claims_text_changes_the_claims(seed):
    """Each word is tried in the first claim, where it could pass for a header, and in another."""
    rng = random.Random(seed)
    for word in WORDS[seed::4]:
        rows = random_listing(rng)
        texts = [at for at, name in enumerate(rows[0]) if name in ("Claim no", "Status", "Insured")]
        spoilt = {1, rng.randint(1, len(ROWS))}
        for row in spoilt:
            for column in rng.sample(texts, rng.randint(1, len(texts))):
                rows[row][column] = rng.choice([str, str.title, str.upper])(word)
        try:
            inputs = read(text(rows))
        except InputError as error:
            assert {int(row) - 1 for row in re.findall("row ([0-9]+),", str(error))} & spoilt, (rows, error)  # noqa: PT017
        else:
            assert pairs(inputs) == CLEAN, rows


@pytest.mark.parametrize("seed", range(60))
def test_nonsense_headers_give_the_same_claims_or_a_flag_that_does(seed):
    rng = random.Random(seed)
    names, *body = random_listing(rng)
    listed = rng.choice([text, text, workbook])([rng.sample(NONSENSE, len(names)), *body])
    if "Incurred" in names:
        inputs = read(listed)
        assert pairs(inputs) == CLEAN
        assert "the cells decide" in notes(inputs)
    else:
        flags = dict(re.findall(r'--column "loss=([^"]*)": .*in all ([0-9,]+)', refused(listed)))
        paid, outstanding = (next(f for f in flags if flags[f] == total) for total in ("11,872,952", "91,000"))
        assert claims_of(listed, columns=[f"paid={paid}", f"outstanding={outstanding}"]) == CLEAN


@pytest.mark.parametrize("header", [["Skadedato", "Beløp"], ["Дата", "Сумма"], ["事故日", "金額"], None])
def test_dates_and_amounts_are_priced_in_any_language_or_none(header):
    inputs = read([*filter(None, [header]), *(row[1:] for row in ROWS)])
    assert pairs(inputs) == CLEAN
    assert re.search("column A.* as the date and .*column B.* as the loss", notes(inputs))


@pytest.mark.parametrize("header", ["Premium", "Sum insured", "Deductible", "Policy limit", "Legal fees", "Loss ratio"])
def test_an_amount_that_is_headed_as_something_else_is_never_guessed(header):
    assert "no column headed Loss" in refused([["Year", header], *CLEAN])


def test_one_refusal_offers_every_column_for_every_doubt():
    rows = [["Aa", "Bb", "Cc", "Dd"], *([date, f"{date.year + 1}-01-01", loss, loss / 2] for _, date, loss in ROWS)]
    message = refused([*rows, ["Total", None, TOTAL]])
    assert re.findall('--column "([^"]*)"', message) == ["date=Aa", "date=Bb", "loss=Cc", "loss=Dd"]
    assert '"Cc" (column C) holds 1250000.5; 730000; 2400300.25, in all 11,963,952' in message
    assert claims_of(rows, columns=["date=Aa", "loss=Cc"]) == CLEAN


STRAYS = {
    "above the header": {"Claims": [ROWS[0], [], HEADER, *ROWS[1:]]},
    "beside the table": {"Claims": [HEADER, *ROWS[1:], [None, None, None, None, "Late advice", ROWS[0][2]]]},
    "on a sheet with no dates": {"Claims": [HEADER, *ROWS[1:]], "More": [["Mill fire", ROWS[0][2]]]},
    "on a sheet with no headers": {"Claims": [HEADER, *ROWS[1:]], "More": [ROWS[0]]},
}


@pytest.mark.parametrize("name", STRAYS)
def test_an_amount_that_is_not_read_is_named(name):
    inputs = read(workbook(STRAYS[name]))
    assert pairs(inputs) == CLEAN[1:]
    assert "1,250,000" in notes(inputs)


def test_a_labelled_figure_outside_the_table_is_only_noted():
    inputs = read(workbook([["Threshold", 500_000], ["Total", TOTAL], [], *PLAIN]))
    assert (pairs(inputs), notes(inputs)) == (CLEAN, "")
    assert "2 rows (1, 2) are outside the table" in notes(inputs, "info")


@pytest.mark.parametrize(
    ("flag", "rows", "words"),
    [
        ("years", [["Year", "Umsatz"], [2019, 4e7], [2020, 5e7]], '--column "premium=Umsatz"'),
        ("years", [["Land", 2019, 2020, 2021], ["Atlantis", 2.5, 1.5, 4]], '--column "index=Atlantis"'),
        ("years", [["Year", "Premium"]], "no rows"),
        ("market", [["Cedant", "Loss"]], "no rows"),
        ("years", workbook({"A": [["Notes"]], "B": [["More notes"]]}), "no column headed Year"),
    ],
)
def test_a_file_that_is_given_and_not_used_is_an_error(flag, rows, words):
    assert words in refused(**{flag: rows})


@pytest.mark.parametrize("first", [["C-100", "tbc", "tbc"], ["Mill fire", "unknown", 2000]])
def test_an_unfinished_first_claim_is_no_part_of_an_unknown_header(first):
    assert "row 2, column B" in refused([NONSENSE[:3], first, *ROWS])


@pytest.mark.parametrize("figure", [2022, ROWS[0][1]])
def test_a_header_may_have_a_figure_like_those_below_it(figure):
    assert claims_of(workbook([[*HEADER, figure], *([*row, figure] for row in ROWS)])) == CLEAN


def test_a_second_table_beside_the_first_is_named():
    rows = [
        [*HEADER, None, *NONSENSE[:3]],
        *([*one, None, *other] for one, other in zip(ROWS[:3], ROWS[3:6], strict=True)),
    ]
    assert "columns E to G hold dated amounts" in notes(read(rows))


def test_an_unknown_column_that_is_never_below_paid_is_named():
    rows = [["Date", "Paid", "Qwop"], *([date, loss / 2, loss] for _, date, loss in ROWS)]
    assert 'under "Qwop" are not counted' in notes(read(rows))
