"""Years, Layers and Policies come through the same reader."""

import math

import pytest
from listings import grids, read, refused, text, workbook

from pricing_addin.reading.sheets.layers import parse_layer_text
from pricing_addin.reading.sheets.motor import read_classes, read_counts
from pricing_addin.reading.sheets.sources import Sources

YEARS = {
    "French": "Assiette\n\nExercice;Primes (k€);Indice\n2019;41 000,5;100\n2020;43 500;104\n2021;45 250;109,2\n",
    "German": "Jahr;Prämie in Mio. EUR;Index\n2019;41,0005;100,0\n2020;43,5;104,0\n2021;45,25;109,2\nSumme;129,7505;\n",
    "Spanish": "Año;Primas;IPC\n2019;41.000.500 €;100\n2020;43.500.000 €;104\n2021;45.250.000 €;109,2\n",
    "Italian": "Valori in migliaia\nAnno;Premi;Inflazione\n2019;41000,5;\n2020;43500;4%\n2021;45250;5%\n",
    "split years": 'UW year,GNPI,Inflation\n2019/20,"41,000,500",\n2020/21,43.5m,0.04\n2021/22,45250k,0.05\n',
    "rates in percent": "Year,Premium,Inflation %\n2019,41000500,\n2020,43500000,4\n2021,45250000,5\n",
    "a base year": "Year,Premium,Index (2019 = 100)\n2019,41000500,100\n2020,43500000,104\n2021,45250000,109.2\n",
    "an estimate": "Year,Premium,Index\n2019,41000500,100\n2020,43500000,104\n2021 (est.),45250000,109.2\n",
    "latest first": "Year,Premium,Index\n2021,45250000,5%\n2020,43500000,4%\n2019,41000500,\n",
    "across": ",2019,2020,2021\nPremium (000s),41000.5,43500,45250\nIndex,100,104,109.2\n",
    "across, totalled": "k€\nYear,2019,2020,2021,Total\nPremium,41000.5,43500,45250,129750.5\nIndex,100,104,109.2\n",
    "across with a unit in the corner": "EUR m,2019,2020,2021\nPremium,41.0005,43.5,45.25\nIndex,100,104,109.2\n",
}
LAYERS = {
    "short": "Limit,Retention,Share\n1.5m,500k,25%\n3m,2m,12.5%\n",
    "French": "Plan 2025\n\nTranche;Portée;Priorité;Part\nT1;1 500 000;500 000;25 %\nT2;3 000 000;2 000 000;12,5 %\n",
    "German": "Haftung (TEUR);Priorität (TEUR);Anteil in %\n1500;500;25\n3000;2000;12,5\n",
    "Spanish": "Capa;Límite;Prioridad;Participación\n1;1.500.000;500.000;0,25\n2;3.000.000;2.000.000;0,125\n",
    "Italian": "Importi in milioni\nPortata;Priorità;Quota\n1,5;0,5;25%\n3;2;12,5%\n",
    "a total": "Layer,Limit,Excess,Share\n1,1500000,500000,0.25\n2,3000000,2000000,0.125\nTotal,4500000,,\n",
    "thousands marks": "Limit (k€);Retention (k€);Share\n1.500;500;25%\n3.000;2.000;12,5%\n",
}
POLICIES = [["Class", "Cost", "Exposure"], ["A", 0, 1], ["A", 1250.5, 0.5], ["B", 0, 0.75], ["B", 300, 1]]


@pytest.mark.parametrize("name", YEARS)
def test_years(name):
    years = sorted((one.year, one.premium, one.index) for one in read(years=YEARS[name]).treaty.years)
    assert years == [
        (2019, 41_000_500, 100),
        (2020, 43_500_000, pytest.approx(104)),
        (2021, 45_250_000, pytest.approx(109.2)),
    ]


def test_an_index_of_three_decimals_is_not_read_by_the_premiums_commas():
    years = read(years="Year;Premium;Index\n2019;41.000.500;1,000\n2020;43.500.000;1,045\n").treaty.years
    assert [one.index for one in years] == [1, 1.045]


def test_small_rates_under_a_percent_sign_are_asked_about():
    assert "could be" in refused(years="Year,Inflation (%)\n2019,0.3\n2020,0.4\n2021,0.2\n")


def test_rates_with_a_year_missing():
    assert "2020 has none" in refused(years="Year,Index\n2019,3%\n2021,4%\n")


@pytest.mark.parametrize("name", LAYERS)
def test_layers(name):
    layers = [(one.terms.limit, one.terms.retention, one.share) for one in read(layers=LAYERS[name]).treaty.layers]
    assert layers == [(1_500_000, 500_000, 0.25), (3_000_000, 2_000_000, 0.125)]


@pytest.mark.parametrize(
    ("typed", "terms"),
    [
        ("5m xs 2.5m", (5e6, 2.5e6)),
        ("€5,000,000 XS €750k", (5e6, 750e3)),
        ("1,5 M€ xs 500 000", (1.5e6, 5e5)),
        ("unlimited in excess of 10m", (math.inf, 1e7)),
    ],
)
def test_layer_text(typed, terms):
    layer = parse_layer_text(typed)
    assert (layer["limit"], layer["retention"]) == terms


@pytest.mark.parametrize("write", [text, workbook])
@pytest.mark.parametrize(
    "label", ["Grand Total", "Total", "Gesamtergebnis", "Total général", "Totale complessivo", None]
)
def test_a_total_row_on_policies_is_left_out(label, write):
    inputs, classes, _ = read_classes(Sources(grids(write([*POLICIES, [label, 1550.5, 3.25]]))))
    assert [one.name for one in classes] == ["A", "B"]
    assert inputs.table.stated_total[0] == 1550.5


def test_a_grand_total_that_does_not_add_up_is_still_no_class():
    _, classes, _ = read_classes(Sources(grids([*POLICIES, ["Grand Total", 9999, 40]])))
    assert [one.name for one in classes] == ["A", "B"]


def test_subtotals_on_policies_are_left_out():
    rows = [
        *POLICIES[:3],
        ["A Total", 1250.5, 1.5],
        ["B", 0, 1],
        ["B", 0, 1],
        ["B Total", 0, 2],
        ["Grand Total", 1250.5, 3.5],
    ]
    _, classes, _ = read_classes(Sources(grids(rows)))
    assert [one.name for one in classes] == ["A", "B"]


def test_a_total_under_each_class():
    rows = [*POLICIES[:3], ["Total", 1250.5, 1.5], ["B", 0, 1], ["Total", 0, 1], ["C", 70, 1], ["Total", 70, 1]]
    assert [one.name for one in read_classes(Sources(grids(rows)))[1]] == ["A", "B", "C"]


def test_a_class_may_be_called_total():
    rows = [POLICIES[0], ["Total", 0, 1], ["Basic", 80, 1], ["Total", 80, 1], ["Basic", 0, 1], ["Total", 20, 1]]
    assert read_classes(Sources(grids(rows)))[0].table.column("cost") == [0, 80, 80, 0, 20]


def test_counts_with_a_total():
    rows = "Nombre de sinistres;Nombre de polices\n0;9 000\n1;900\n2;100\nTotal;10 000\n"
    assert read_counts(Sources(grids(rows)))[1].tolist() == [9000, 900, 100]
