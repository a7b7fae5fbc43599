"""A table written in random conventions reads back as it was, and noise meets only our own errors."""

import contextlib
import datetime
import io
import math
import random
import zipfile

import pytest
from binary_workbook import xlsb
from listings import HEADER, ROWS, claims_of, grouped, read, text, workbook

from pricing_addin.errors import InputError
from pricing_addin.formulas import FormulaError, evaluate
from pricing_addin.reading.cells import UnreadableError
from pricing_addin.reading.sheets.layers import parse_layer_text
from pricing_addin.reading.values import kinds
from pricing_engine.errors import PricingError

OURS = (InputError, UnreadableError, PricingError, FormulaError)
LANGUAGES = [
    ("Claim no.", "Date of loss", "Incurred", "Cause", "Total", "in thousands", "Large claims above 500k"),
    ("N° sinistre", "Date de survenance", "Coût", "Cause", "Total général", "en milliers", "Sinistres graves"),
    ("Schaden-Nr.", "Schadentag", "Aufwand", "Ursache", "Summe", "in Tsd.", "Großschäden ab 0,5 Mio."),
    ("Nº siniestro", "Fecha", "Importe", "Causa", "Suma", "en miles", "Siniestros punta"),
    ("N. sinistro", "Data", "Importo", "Causa", "Totale", "in migliaia", "Sinistri gravi"),
]
DATE_FORMS = ["%d/%m/%Y", "%m/%d/%Y", "%Y-%m-%d", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d", "%B %d, %Y"]
CAUSES = ["Fire", "Total loss", "Storm; roof, wall", 'Burst 6" pipe', "General average", "", "Dégât des eaux"]


def random_file(rng, rows):
    kind = rng.choice(["text"] * 4 + ["xlsx", "xlsb"])
    if kind == "text":
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        return text(rows, rng.choice(",;\t|"), encoding, lineterminator=rng.choice(["\n", "\r\n"]))
    return workbook(rows) if kind == "xlsx" else xlsb({"Sheet1": rows})


def random_amounts(rng):
    marks, sign = rng.choice([",.", ".,", " ,", "'.", ("", "."), ("", ",")]), rng.choice(["{}", "€{}", "{} EUR"])
    return lambda cents: sign.format(grouped(cents / 100, *marks))


@pytest.mark.parametrize("seed", range(120))
def test_claims_in_random_conventions(seed):
    rng = random.Random(seed)
    *header, total, unit, title = rng.choice(LANGUAGES)
    days = sorted(rng.sample(range(3000), rng.randint(3, 25)))
    claims = [(datetime.date(2012, 1, 1) + datetime.timedelta(day), rng.randint(10**4, 10**9)) for day in days]
    money, form, order = random_amounts(rng), rng.choice(DATE_FORMS), rng.sample(range(4), 4)
    unit_in, label, margin = (
        rng.choice([None, "header", "title"]),
        rng.choice([total, None]),
        [None] * rng.randint(0, 3),
    )
    subtotals, repeats, grand = (rng.random() < 0.4 for _ in range(3))
    header[2] += f" ({unit})" * (unit_in == "header")
    header = list(map(rng.choice([str, str.upper, str.lower]), header))
    rows = [header]
    for year in sorted({date.year for date, _ in claims}):
        own = [(date, cents) for date, cents in claims if date.year == year]
        rows += [[rng.randint(10**5, 10**7), f"{d:{form}}", money(cents), rng.choice(CAUSES)] for d, cents in own]
        rows += [[label, None, money(sum(cents for _, cents in own)), None]] * subtotals + [header] * repeats
    rows += [[label, None, money(sum(cents for _, cents in claims)), None]] * grand
    top = [[title]] * rng.randint(0, 1) + [[f"EUR {unit}"]] * (unit_in == "title") + [[]] * rng.randint(0, 2)
    listed = random_file(rng, top + [margin + [row[column] for column in order] for row in rows])
    factor = 10 if unit_in else 0.01
    assert claims_of(listed) == [(date.year, pytest.approx(cents * factor, rel=1e-12)) for date, cents in claims]


@pytest.mark.parametrize("seed", range(40))
def test_years_in_random_conventions(seed):
    rng = random.Random(seed)
    years = range(2010, 2010 + rng.randint(3, 12))
    premiums, rates = [rng.randint(10**8, 10**11) for _ in years], [rng.randint(-10, 90) / 1000 for _ in years]
    levels = [100 * math.prod(1 + rate for rate in rates[: n + 1]) for n in range(len(years))]
    money, mark = random_amounts(rng), rng.choice(".,")
    index = rng.choice([[f"{x:.8f}" for x in levels], [f"{x:.1%}" for x in rates], [f"{x:.4f}" for x in rates]])
    name = rng.choice([str, lambda year: f"{year}/{year % 100 + 1}"])
    rows = [rng.choice([["Year", "Premium", "Index"], ["Exercice", "Primes", "Indice"], ["Jahr", "Prämie", "Index"]])]
    rows += [[name(y), money(p), i.replace(".", mark)] for y, p, i in zip(years, premiums, index, strict=True)]
    rows = list(map(list, zip(*rows, strict=True))) if rng.random() < 0.5 else rows
    found = read(years=random_file(rng, rows)).treaty.years
    assert [(one.year, one.premium) for one in found] == [(y, p / 100) for y, p in zip(years, premiums, strict=True)]
    assert [one.index for one in found] == pytest.approx(levels)


def accepted(parse, inputs):
    """How many of the inputs are read. Any error that is not ours fails the test."""
    count = 0
    for one in inputs:
        try:
            with contextlib.suppress(*OURS):
                parse(one)
                count += 1
        except BaseException as error:
            error.add_note(f"The input was {one!r:.600}")
            raise
    return count


def noise(pieces, count, longest=6):
    rng = random.Random(1)
    return ("".join(rng.choices(pieces, k=rng.randint(1, longest))) for _ in range(count))


FIGURES = [*"0019.,' -+()%/:ekm€$²٣½\xa0\n\0", "000", "12", "2019", "31", "e308", "e-400", "9" * 30, "mar", "inf", "T"]
ODD_CELLS = [
    0,
    -1,
    1e308,
    5e-324,
    10**400,
    math.nan,
    math.inf,
    True,
    datetime.date.min,
    datetime.datetime.max,
    43_678.5,
]


@pytest.mark.parametrize("kind", ["SIGNED_AMOUNT", "DATE", "YEAR", "MONTH", "RATES", "NAMED_AMOUNTS", "YES_NO"])
@pytest.mark.parametrize("conventions", [kinds.Conventions(alone=True), kinds.Conventions(",", "month first", True)])
def test_fuzz_of_cells(kind, conventions):
    cells = [*ODD_CELLS, *noise(FIGURES + ["a=", ";"] * 3 * (kind == "NAMED_AMOUNTS"), 1500)]
    assert accepted(lambda cell: getattr(kinds, kind).read(cell, conventions), cells) > 0


def test_fuzz_of_layer_text():
    sides = list(noise([*FIGURES, "5m", "unlimited", " stop loss", " per event", "xs"], 3000, 2))
    assert accepted(parse_layer_text, map(" xs ".join, zip(sides[::2], sides[1::2], strict=True))) > 0


def test_fuzz_of_law_text():
    rng = random.Random(2)
    laws = [
        "gpd( shape= 0.25 , scale= 250 , threshold= 1000 )",
        "pareto( alpha= 2.5 , threshold= 600 )",
        "negbin( mean= 2.5 , size= 5 )",
        "binomial( trials= 20 , p= 0.1 )",
    ]
    pieces = [*" ".join(laws).split(), *"[ ] ( 0 -1 1e999 1e308 1e-320 nan mixture( wang( lognormal( é".split()]
    texts = (
        "".join(rng.choice(pieces) if rng.random() < 0.12 else p for p in rng.choice(laws).split()) for _ in range(1500)
    )
    assert accepted(lambda law: evaluate("LAW_MEAN", law), texts) > 0


@pytest.mark.parametrize("table", ["claims", "years", "layers"])
def test_fuzz_of_table_finding(table):
    rng = random.Random(3)
    headers = {
        "claims": ["Year", "Loss", "Date", "Paid", "Claim", "Include", "Currency", "Loss (k€)"],
        "years": ["Year", "Premium", "Index", "Inflation %", "Include"],
        "layers": ["Limit", "Retention", "Share %", "Name", "Reinstatements"],
    }[table]
    pool = [
        None,
        None,
        2019,
        2020,
        2021,
        500,
        500,
        1000,
        0,
        -1,
        1e299,
        "1,234",
        "5%",
        "Total",
        "in k€",
        "tbc",
        "No",
        "#N/A",
    ]

    def sheet():
        top = rng.choice([headers[:2], headers[:2], [None, 2019, 2020, 2021], []]) + rng.sample(
            headers, rng.randint(0, 2)
        )
        cells = rng.choice([pool[2:8], pool, pool + headers])
        rows = [rng.choices(cells, k=rng.choice([len(top)] * 4 + [0, 1, 6])) for _ in range(rng.randint(0, 7))]
        rows.insert(rng.choice([0, 0, 0, 1]), top)
        return text(rows, ";")

    assert accepted(lambda data: read(**{table: data}), (sheet() for _ in range(300))) > 0


def damaged(data, count):
    rng = random.Random(4)
    for _ in range(count):
        changed = bytearray(data)
        for _ in range(rng.randint(1, 3)):
            changed[rng.randrange(len(changed))] = rng.choice([0, 255, 34, 10, rng.randrange(256)])
        yield bytes(changed[: rng.choice([None, None, None, rng.randrange(len(changed))])])


@pytest.mark.parametrize(
    "write", [text, lambda rows: text(rows, "\t", "utf-16"), workbook, lambda rows: xlsb({"A": rows})]
)
def test_fuzz_of_file_bytes(write):
    assert accepted(read, damaged(write([HEADER, *ROWS]), 120)) < 120


@pytest.mark.parametrize(
    ("write", "part"),
    [(workbook, "xl/worksheets/sheet1.xml"), (xlsb, "xl/worksheets/sheet1.bin"), (xlsb, "xl/sharedStrings.bin")],
)
def test_fuzz_of_a_part_in_a_sound_archive(write, part):
    source = zipfile.ZipFile(io.BytesIO(write({"A": [HEADER, *ROWS]})))

    def read_with(data):
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name in source.namelist():
                archive.writestr(name, data if name == part else source.read(name))
        read(stream.getvalue())

    assert accepted(read_with, damaged(source.read(part), 150)) < 150


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_fuzz_of_converted_bytes(converted, kind):
    assert accepted(lambda data: read(data, "Claims sheet=Plain"), damaged(converted[f"1900.{kind}"], 60)) < 60
