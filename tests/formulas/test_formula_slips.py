"""A formula cannot warn, so a careless argument gives the right figure or an error."""

import json

import numpy as np
import pandas as pd
import pytest
from formula_tools import LOSSES, PARETO, POISSON, changed, failure

from pricing_addin.formulas import evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import example_arguments
from support import data_file

YEARS = [2019 + n % 5 for n in range(len(LOSSES))]
SHUFFLED = np.random.default_rng(0).permutation(LOSSES).tolist()
TAKE_LOSSES = [f for f in FORMULAS.values() if f.parameters[0].name in ("losses", "costs", "maxima")]
CAPPED = np.minimum(100 * (1 - (np.arange(200) + 0.5) / 200) ** (-1 / 1.5), 300).tolist()  # Pareto, alpha 1.5
INDEX_YEARS = [2020, 2021, 2022, 2023]


def columns(*lines):
    return [list(row) for row in zip(*lines, strict=True)]


CARELESS_LOSSES = {
    "total below": ([*LOSSES, sum(LOSSES)], "total"),
    "total above": (["Loss", sum(LOSSES), *LOSSES], "total"),
    "subtotals": ([*LOSSES[:7], sum(LOSSES[:7]), *LOSSES[7:], sum(LOSSES[7:]), sum(LOSSES)], "subtotals"),
    "totals of two columns": ([*columns(LOSSES[:8], LOSSES[8:]), [sum(LOSSES[:8]), sum(LOSSES[8:])]], "sum"),
    "years beside": (columns(YEARS, LOSSES), "years"),
    "years across": ([YEARS, LOSSES], "years"),
    "years alone": (YEARS, "years"),
    "dates beside": (columns([44_000 + 37 * n for n in range(16)], LOSSES), "dates"),
    "claim numbers beside": (columns(range(1, 17), LOSSES), "running numbers"),
    "paid beside": ([["Paid", "Incurred"], *columns(SHUFFLED, LOSSES)], "Paid"),
    "as-if beside": (
        columns(SHUFFLED, [x * 1.04 ** (2024 - y) for x, y in zip(SHUFFLED, YEARS, strict=True)]),
        "twice",
    ),
    "a word for a figure": (["Not known", *LOSSES], "Row 1"),
    "a percentage": ([*LOSSES, "100%"], "percentage"),
    "negative": ([-loss for loss in LOSSES], "positive"),
}


@pytest.mark.parametrize("slip", CARELESS_LOSSES)
def test_every_formula_refuses_a_careless_range_of_losses(slip):
    losses, word = CARELESS_LOSSES[slip]
    for formula in TAKE_LOSSES:
        assert word in failure(formula.name, *changed(example_arguments(formula), 0, losses)).reason, formula.name


def test_ordinary_listings_are_not_refused():
    rng = np.random.default_rng(1)
    for _ in range(300):
        losses = np.round(rng.choice([5, 1e3, 3e4]) * (1 + rng.pareto(1.5, (rng.integers(12, 60), rng.integers(1, 4)))))
        losses = np.sort(losses, axis=0) if rng.random() < 0.3 else losses
        assert evaluate("XL_RECOVERY", losses, "unlimited", 0) == losses.sum()


def test_every_amount_refuses_a_percentage():
    names = "threshold tail_threshold epi year_count period aad aal amount recovered losses carried_loss capacity"
    for formula in FORMULAS.values():
        terms = [] if formula.name == "STOP_LOSS_RECOVERY" else ["limit", "retention"]
        for position, parameter in enumerate(formula.parameters):
            if parameter.name in [*names.split(), *terms]:
                error = failure(formula.name, *changed(example_arguments(formula), position, "30%"))
                assert "percentage" in error.reason, (formula.name, parameter.name)


@pytest.mark.parametrize(
    "rates", [["Free", 0.5], [["FREE", "50%"]], ["Rate", "free", 0.5], ["Gratuit", 0.5], ["nil", 0.5]], ids=str
)
def test_a_free_reinstatement_in_a_range_is_a_rate_of_nothing(rates):
    assert evaluate("REINSTATEMENT_PREMIUM", 360, 200, 40, 2, rates) == pytest.approx(40 * 0.5 * 160 / 200)


@pytest.mark.parametrize(
    ("word", "name", "arguments"),
    [
        ("not a rate", "REINSTATEMENT_PREMIUM", (360, 200, 40, 2, ["No charge", 1])),
        ("not a rate", "REINSTATEMENT_PREMIUM", (360, 200, 40, 2, ["First free", 1])),
        ("total", "COUNT_FIT", ([700, 40, 740], "poisson")),
        ("total", "COUNT_EXPECTED", ([755, 700, 40, 10, 5], "poisson")),
        ("numbers of claims", "COUNT_FIT", ([0, 1, 2, 3], "poisson")),
        ("each policy", "COUNT_FIT", ([0, 0, 1, 0, 2, 0] * 10, "poisson")),
        ("percentage", "PROFIT_COMMISSION", (0.15, 8000, 4000, "25%")),
        ("percentage", "PROFIT_COMMISSION", (0.15, 8000, 4000, 0.25)),
        ("percentage", "PROFIT_COMMISSION", (0.15, 8000, 0.55, 2000)),
        ("percentage", "STOP_LOSS_RECOVERY", (1.15, 5000, 0.3, 0.9)),
        ("percentage", "XL_RECOVERY", (LOSSES, 0.5, 1000)),
        ("percentage", "LAYER_PRICE", (POISSON, PARETO, 4000, 1000, 0.1)),
        ("multiple", "LAYER_PRICE", (POISSON, PARETO, 4000, 1000, 0, 3)),
        ("percentage", "GPD_FIT", (LOSSES, 0.9)),
        ("percentage", "SURPLUS_CESSION", (5000, 0.2, 3000)),
        ("lines", "SURPLUS_CESSION", (5000, 500, 9)),
        ("an amount", "TECHNICAL_RATE", (0.03, 0.1, 250)),
        ("0.95", "GPD_QUANTILE_CI", (LOSSES, 0.95, 1000, 0.05)),
        ("a year", "LAYER_PURE_RATE", (LOSSES, 2023, 1e5, 3000, 2000)),
        ("money unit", "LAYER_PURE_RATE", (LOSSES, 5, 0.1, 3000, 2000)),
        ("missing", "LAYER_PURE_RATE", (CAPPED, 5, 1e5, 100, 50)),
        ("missing", "LAYER_BAYES", (CAPPED, 5, 1e5, 100, 150, 20)),
        ("rates", "AS_IF", (500, 2020, INDEX_YEARS, [100, 0.03, 0.05, 0.02], 2023)),
        ("rates", "AS_IF", (500, 2020, INDEX_YEARS, [3, 5, 2, 4], 2023)),
        ("factors", "AS_IF", (500, 2020, INDEX_YEARS, [1.03, 1.05, 1.02, 1.04], 2023)),
        ("factors", "AS_IF", (500, 2020, INDEX_YEARS, [1.12, 1.08, 1.04, 1], 2023)),
        ("rebased", "AS_IF", (500, 2020, INDEX_YEARS, [118, 122, 100, 103], 2023)),
        ("out of line", "BURNING_COST", (900, 2020, INDEX_YEARS, [5e3, 5e4, 6e3, 6e3], 500, 500)),
        ("out of line", "BURNING_COST", (900, 2020, INDEX_YEARS, [5e3, 500, 6e3, 6e3], 500, 500)),
        ("out of step", "XL_RECOVERY", ([30, 80, 60, 45], 100, 50, ["Cat code", "A", "A", "B"])),
        ("out of step", "XL_RECOVERY", ([30, 80, 60, 45], 100, 50, ["Storm", 7, 7, 8])),
        ("out of step", "XL_RECOVERY", (["Loss", 30, 80, 60], 100, 50, ["Ciara", "Ciara", "Eunice", "Eunice"])),
        ("out of step", "XL_RECOVERY", ([30, 80, 60, None], 100, 50, [None, 7, 7, 8])),
        ("out of step", "MARKET_LAW", (LOSSES, ["Cedant", *"ABC" * 5], 700)),
        ("Write it like", "LARGEST_CDF", (["poisson", POISSON], PARETO, 1000)),
        ("percent", "AS_IF", (500, 2020, INDEX_YEARS, [2, 3, 3.5, 6], 2023)),
        ("Leave it out", "XL_RECOVERY", ([30, 80, 110], 100, 50, [7, 7, "Total"])),
        ("years", "STOP_LOSS_RECOVERY", ([[2021, 90], [2022, 130]], 140, 0.5, 0.5)),
        ("shares", "COUNT_FIT", ([0.8, 0.15, 0.05], "poisson")),
        ("probability", "RETURN_LEVEL", (LOSSES, 5, 0.995)),
        ("order", "LAW", ("pareto", 800, 1.5)),
        ("cap", "GEV_FIT", ([310, 420, 900, 900, 560, 900, 480],)),
        ("cap", "CLASS_THRESHOLD", ([*range(1, 200), 900, 900, 900], "gpd")),
        ("mle", "GPD_FIT", (CAPPED, 100, "pwm")),
        ("capped", "PICKANDS", (CAPPED, 20)),
        ("above its policy limit", "GPD_FIT", (LOSSES, 1000, None, None, 5000)),
        ("line up", "GPD_FIT", (LOSSES, 1000, None, None, [7400] * 15)),
        ("out of step", "GPD_FIT", (["Loss", *LOSSES], 1000, None, None, [7400] * 17)),
    ],
)
def test_a_slip_is_an_error_that_says_what_it_is(word, name, arguments):
    assert word in failure(name, *arguments).reason


@pytest.mark.parametrize(
    ("expected", "name", "arguments"),
    [
        (72, "REINSTATEMENT_PREMIUM", (360, 200, 40, 2, ["Reinstatement rate", 1])),
        (0.06, "PROFIT_COMMISSION", ("20%", 1.5, 0.8, 0.4)),
        (0.3, "STOP_LOSS_RECOVERY", (2.1, 2, "50%", "90%")),
        (85, "XL_RECOVERY", ([30, 80, 60, 45], 100, 50, ["Event A", "Event B", "Event C", "Event C"])),
        (85, "XL_RECOVERY", (["Loss", 30, 80, 60, 45], 100, 50, ["Peril", "Ciara", None, "Eunice", "Eunice"])),
        (40, "XL_RECOVERY", ([30, 80, 60, 45], 100, 50, ["Ciara", 0, 0, 0])),
        (2500, "AS_IF", (500, 2020, INDEX_YEARS, [100, 160, 290, 500], 2023)),
        (525, "AS_IF", (500, 2020, INDEX_YEARS, [1, 1.03, 1.02, 1.05], 2023)),
        (0.02, "BURNING_COST", (900, 2020, INDEX_YEARS, [100, 5900, 7e3, 7e3], 500, 500)),
    ],
)
def test_what_only_resembles_a_slip_is_answered(expected, name, arguments):
    assert evaluate(name, *arguments) == pytest.approx(expected)


@pytest.mark.parametrize("threshold", [100, "auto"])
def test_claims_piled_at_a_cap_give_the_law_before_the_cap(threshold):
    rate = 20 * 2000 * (150**-0.5 - 300**-0.5) / 1e4
    assert evaluate("LAYER_PURE_RATE", CAPPED, 10, 1e4, 150, 150, threshold) == pytest.approx(rate, rel=0.02)
    assert evaluate("LAYER_BAYES", CAPPED, 10, 1e4, 150, 150, threshold, None, "rate") == pytest.approx(rate, rel=0.05)
    assert evaluate("GPD_QUANTILE", CAPPED, 0.9, threshold) == pytest.approx(100 * 10 ** (2 / 3), rel=0.03)
    assert evaluate("HILL", CAPPED, 150) == pytest.approx(2 / 3, rel=0.03)
    law = evaluate("MARKET_LAW", CAPPED, [*"AB" * 100], 100)
    assert evaluate("LAW_QUANTILE", law, 0.9) == pytest.approx(100 * 10 ** (2 / 3), rel=0.03)


def test_one_policy_limit_serves_all_and_unlimited_turns_the_pile_off():
    def shape(limits):
        return evaluate("GPD_FIT", CAPPED, 100, "mle", "shape", limits)

    assert shape(300) == shape(None) == shape(["Limit", *[300] * 200]) == pytest.approx(2 / 3, abs=0.03)
    assert shape("unlimited") < 0


def test_policy_limits_on_real_claims():
    claims = pd.read_csv(data_file("loss_alae.csv"))
    expected = json.loads(data_file("practice.json").read_text())["censored_gpd"]["value"]
    limits = [None if np.isnan(limit) else limit for limit in claims["limit"].tolist()]
    fit = dict(evaluate("GPD_FIT", claims["loss"].tolist(), 100_000, None, None, limits))
    assert fit["exceedances"] == expected["claims"]
    assert [fit["shape"], fit["scale"]] == pytest.approx([expected["shape"], expected["scale"]], rel=1e-6)


@pytest.mark.parametrize("unit", [1, 10, 250_000])
def test_a_few_round_losses_that_add_up_by_chance_are_no_total(unit):
    assert evaluate("MEAN_EXCESS", [unit * n for n in (1, 2, 3, 6)], 2 * unit) == 2.5 * unit


@pytest.mark.parametrize(
    ("word", "levels"),
    [
        ("yearly factors", [1, 1.04, 1.02, 1.05, 1.03]),
        ("yearly factors", [1.02, 0.99, 1.03, 1.04, 1.03]),
        ("yearly factors", [1.02, 1.025, 1.03, 1.035, 1.04]),
        ("factors to the cover year", [1.38, 1.25, 1.26, 1.11, 1]),
        ("rebased", [112, 116, 120, 106.5, 110]),
        ("rebased", [100, 103, 106, 100, 103]),
    ],
)
def test_an_index_that_is_not_levels_on_one_base_is_an_error_with_a_way_out(word, levels):
    years = list(range(2019, 2024))
    assert word in failure("AS_IF", 500, 2019, years, levels, 2023).reason
    scaled = [5 * level for level in levels]
    assert evaluate("AS_IF", 500, 2019, years, scaled, 2023) == pytest.approx(500 * levels[-1] / levels[0])


@pytest.mark.parametrize(
    "levels",
    [
        [100, 104, 110, 101.5, 107],
        [103.7, 103.9, 101.9, 100, 98.4],
        [100, 100.4, 100.2, 101, 103],
        [1, 1.005, 1.01, 1.02, 1.03],
        [1.21, 1.22, 1.235, 1.25, 1.26],
        [100, 110, 175, 290, 400],
    ],
)
def test_levels_that_fall_creep_or_race_are_answered(levels):
    assert evaluate("AS_IF", 500, 2019, list(range(2019, 2024)), levels, 2023) == pytest.approx(
        500 * levels[-1] / levels[0]
    )
