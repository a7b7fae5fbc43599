"""Quota share and surplus, against sums on paper."""

import numpy as np
import pytest
from treaty_cases import (
    EPI,
    SCALE,
    SMALL_LOSSES,
    YEARS,
    close,
    listing,
    period_losses,
    price_json,
    priced,
    settings,
    sheets_in,
    sheets_of,
    table,
    terms_sheet,
    under,
)

QUOTA = {"Type": "quota share", "Cession": 0.5}
PROFIT = {"Commission": 0.25, "Profit commission": 0.2, "Management expenses": 0.05}
RATIOS = (1.0, 0.8, 0.6, 0.55, 0.3)  # on a ceded premium of 100, PROFIT leaves -30, -10, 10, 15 and 40


def history(terms, ratios=RATIOS, scale=()):
    years = [{"Year": 2020 + n, "Premium": 200, "Total losses": 200 * ratio} for n, ratio in enumerate(ratios)]
    return {
        "Treaty": settings({"EPI": 200, "Simulated years": 200}),
        "Years": table(years),
        "Proportional": terms_sheet({**QUOTA, **terms}, scale),
    }


def future(terms, ratios, scale=(), **chosen):
    """A table of 100 years that repeat these loss ratios."""
    rows = [(n + 1, n + 1, 200 * ratios[n % len(ratios)]) for n in range(100)]
    return {
        "Treaty": settings({"EPI": 200, **chosen}),
        "Claims": period_losses(rows, 100),
        "Proportional": terms_sheet({**QUOTA, **terms}, scale),
    }


def account(*arguments, **options):
    return priced(history(*arguments, **options)).proportional.history


def test_a_fixed_commission():
    found = account({"Commission": 0.25})
    assert (found.premium, found.losses) == (close([100] * 5), close([100, 80, 60, 55, 30]))
    assert found.result == close([-25, -5, 15, 20, 45])


def test_a_sliding_commission():
    assert account({}, (0.7, 0.58, 0.52, 0.41, 0.2), SCALE).commission == close([30, 30, 36.75, 48, 52.5])


@pytest.mark.parametrize(
    ("years", "carried", "paid"),
    [
        (0, [0, 0, 0, 0, 0], [0, 0, 2, 3, 8]),
        (1, [0, 30, 10, 0, 0], [0, 0, 0, 3, 8]),
        (2, [0, 30, 40, 10, 0], [0, 0, 0, 1, 8]),
        (3, [0, 30, 40, 30, 10], [0, 0, 0, 0, 6]),
        (None, [0, 30, 40, 30, 15], [0, 0, 0, 0, 5]),
    ],
)
def test_losses_are_carried_forward_and_the_oldest_is_cleared_first(years, carried, paid):
    found = account({**PROFIT, "Carry forward": years})
    assert (found.carried, found.profit_commission) == (close(carried), close(paid))
    assert found.result == close(np.array([-25, -5, 15, 20, 45]) - paid)


@pytest.mark.parametrize(("end", "returned"), [(None, [20, 12, 4, 2, 0]), (0.7, [8, 8, 4, 2, 0])])
def test_a_loss_participation_returns_losses_and_counts_as_profit(end, returned):
    terms = {"Loss participation": 0.4, "Participation from": 0.5, "Participation to": end, "Carry forward": 0}
    found = account({**PROFIT, **terms})
    paid = 0.2 * np.maximum(np.array([-30, -10, 10, 15, 40]) + returned, 0)
    assert (found.participation, found.profit_commission) == (close(returned), close(paid))
    assert found.result == close(np.array([-25, -5, 15, 20, 45]) + returned - paid)


@pytest.mark.parametrize(
    ("terms", "mean"),
    [
        ({"Carry forward": 0}, 13 / 5),
        ({"Carry forward": 2}, 9 / 5),
        ({}, 5 / 5),
        ({"Loss brought forward": 0}, 13 / 5),
        ({"Loss brought forward": 12}, 0.2 * (3 + 28) / 5),
    ],
)
def test_the_expected_profit_commission(terms, mean):
    assert priced(future({**PROFIT, **terms}, RATIOS)).proportional.profit_commission.mean == close(mean / 100)


def test_the_expected_result_with_every_term(tmp_path):
    """At 40% the commission is 48.9 and the profit 6.1. At 80% it is 30, and 5 of the losses return."""
    terms = {**PROFIT, "Commission": None, "Carry forward": 0, "Loss participation": 0.5, "Participation from": 0.7}
    sheets = future({**terms, "Share": 0.1}, (0.4, 0.8), SCALE, Brokerage=0.02, Expenses=0.01)
    found = price_json(tmp_path, sheets, "--out", tmp_path / "out.xlsx")["proportional"]
    wanted = {"loss_ratio": 0.6, "commission": 0.3945, "profit_commission": 0.0061, "loss_participation": 0.025}
    result = 1 - 0.6 - 0.3945 - 0.0061 + 0.025 - 0.03
    assert {name: found[name] for name in wanted} == close(wanted)
    assert (found["premium"], found["result"]) == close((100, result))
    shown = under(sheets_in(tmp_path / "out.xlsx")["Simulation"], "The proportional treaty")["Reinsurer's result"]
    assert (shown["Mean"], shown["1 in 10"]) == close((result, 1 - 0.8 - 0.3 + 0.05 - 0.03))


def test_the_as_if_account_is_indexed_and_shown(tmp_path):
    sheets = history(PROFIT)
    for row, index in zip(sheets["Years"], ["Index", 50, 100, 100, 100, 100], strict=True):
        row.append(index)
    sheets["Years"].append([2025, None, None, 100])
    found = price_json(tmp_path, sheets, "--out", tmp_path / "out.xlsx")["proportional"]
    first = under(sheets_in(tmp_path / "out.xlsx")["Burning cost"], "The proportional treaty")[2020]
    assert (first["Ceded premium"], first["Ceded losses"], first["Result before our costs"]) == close((200, 200, -0.25))
    assert found["past_loss_ratio"] == close((200 + 80 + 60 + 55 + 30) / 600)


def test_a_quota_share_s_loss_ratio_is_the_cedant_s():
    result = priced(sheets_of("quota", Simulated_years=20_000))
    past = (sum(SMALL_LOSSES) + sum(claim["Loss"] for claim in listing())) / (10 * EPI)
    assert result.proportional.loss_ratio.mean == close(result.outcomes.gross.aggregate.mean / EPI, rel=0.003)
    assert result.proportional.loss_ratio.mean == close(past, rel=0.01)


@pytest.mark.parametrize("modelled_from", [10, 25])
def test_a_surplus_cedes_each_past_claim_by_its_sum_insured_modelled_or_not(modelled_from):
    chosen = {"Modelling_threshold": modelled_from, "Tail_threshold": 25, "Simulated_years": 20_000}
    result = priced(sheets_of("surplus", **chosen))
    wanted = dict(zip(YEARS, (0.3 * small for small in SMALL_LOSSES), strict=True))
    for claim in listing():
        wanted[claim["Year"]] += claim["Loss"] * min(max(claim["Sum insured"] - 40, 0), 160) / claim["Sum insured"]
    assert result.proportional.history.losses == close(list(wanted.values()))
    assert result.proportional.loss_ratio.mean == close(sum(wanted.values()) / (10 * 0.3 * EPI), rel=0.005)


def test_a_surplus_on_equal_risks_is_a_quota_share():
    sheets = sheets_of("surplus")
    for row in sheets["Claims"][1:]:
        row[3] = 1e6
    sheets["Proportional"] = terms_sheet({"Type": "surplus", "Cession": 0.4, "Retention": 6e5, "Capacity": 9e5})
    found, wanted = priced(sheets).proportional, priced(sheets_of("quota", Largest_loss=1e6)).proportional
    assert found.history.losses == close(wanted.history.losses)
    assert found.loss_ratio.sd == close(wanted.loss_ratio.sd)
    assert abs(found.loss_ratio.mean - wanted.loss_ratio.mean) < 4 * found.loss_ratio.standard_error


def test_no_simulated_claim_costs_a_surplus_more_than_its_capacity():
    sheets = sheets_of("surplus", Simulated_years=4000)
    for row in sheets["Claims"][1:]:
        row[2:] = None, 200
    block = priced(sheets).basis.years.block(0)
    claims = block.risks
    assert claims.amounts.max() > 400
    wanted = np.bincount(claims.year, np.minimum(0.8 * claims.amounts, 160), 4000)
    assert block.surplus == close(wanted + 0.3 * (block.uncapped - claims.by_year(4000)))
