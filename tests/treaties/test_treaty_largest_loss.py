"""The cap on a modelled claim, typed or assumed, and prices that do not hang on the seed."""

import numpy as np
import pytest
from scipy import integrate, stats
from treaty_cases import close, priced, settings, table, terms_sheet, warnings_of

from pricing_addin.errors import InputError

LOSSES = stats.genpareto.ppf((np.arange(80) + 0.5) / 80, 0.8, 10, 8)
QUOTA = {"Type": "quota share", "Cession": 0.5, "Commission": 0.3}
OPEN = {"Limit": "unlimited", "Retention": 50}


def sheets(layers=(), insured=None, terms=QUOTA, **chosen):
    claims = [
        {"Year": 2013 + n % 8, "Loss": loss, "Sum insured": insured, "Event": f"E{n}"} for n, loss in enumerate(LOSSES)
    ]
    years = [[2013 + n, 2000, 800 + LOSSES[n::8].sum()] for n in range(8)]
    fixed = {"EPI": 2000, "Inflation": 0, "Reporting_threshold": 10, "Tail_threshold": 10, "Simulated_years": 20_000}
    return {
        "Treaty": settings(fixed | chosen),
        "Claims": table(claims),
        "Years": [["Year", "Premium", "Total losses"], *years],
        "Proportional": terms_sheet(terms),
        **({"Layers": table(layers)} if layers else {}),
    }


def cost(result, bottom, top):
    """Of ten claims a year, by scipy's law with the fitted parameters."""
    tail = result.basis.risks.model.tail
    law = stats.genpareto(tail.shape, 10, tail.scale)
    return 10 * (law.mean() if top is None else integrate.quad(law.sf, bottom, top, points=[10], limit=200)[0])


@pytest.mark.parametrize(("chosen", "cap"), [({"Largest_loss": 900}, 900), ({"insured": 1500}, 1500), ({}, None)])
def test_a_quota_share_has_its_exact_loss_ratio_whatever_the_seed(chosen, cap):
    one, other = (priced(sheets(Seed=seed, **chosen)) for seed in (0, 1))
    assert one.proportional.loss_ratio.mean == close((800 + cost(one, 0, cap)) / 2000, rel=1e-7)
    assert one.proportional.deficit.mean == close(other.proportional.deficit.mean)
    assert ("Largest loss" in warnings_of(one)) == ("Largest_loss" not in chosen)


def test_a_typed_cap_meets_every_claim_and_no_event():
    layers = [{"Limit": 1000, "Retention": 500}, OPEN, {"Limit": 1000, "Retention": 500, "Type": "per event"}]
    result = priced(sheets(layers, Largest_loss=900))
    wanted = [cost(result, 500, 900), cost(result, 50, 900), cost(result, 500, 1500)]
    assert [quote.price.expected_loss for quote in result.quotes] == close(wanted, rel=1e-6)
    assert result.basis.years.block(0).risks.amounts.max() == 900


def test_an_assumed_cap_meets_only_covers_with_no_limit():
    stop = {"Limit": 3, "Retention": 1, "Type": "stop loss"}
    layers = [{"Limit": 1000, "Retention": 1000}, OPEN, stop]
    result, free = priced(sheets(layers, insured=1500)), priced(sheets(layers))
    wanted = [cost(result, 1000, 2000), cost(result, 50, 1500), free.quotes[2].price.expected_loss]
    assert [quote.price.expected_loss for quote in result.quotes] == close(wanted, rel=1e-6)
    assert abs(result.quotes[1].gap) < 4


@pytest.mark.parametrize(
    ("chosen", "layer", "words"),
    [
        ({"Largest_loss": 900}, {"Limit": 100, "Retention": 900}, "Layers!B2: The retention, 900, is not below"),
        ({"insured": 1500}, {**OPEN, "Retention": 2000}, "the largest as-if sum insured, 1,500"),
        ({"Largest_loss": 0.9}, OPEN, "Treaty!B7: Most claims are above"),
    ],
)
def test_a_cap_that_leaves_nothing_to_price_is_refused(chosen, layer, words):
    with pytest.raises(InputError, match=words):
        priced(sheets([layer], **chosen))


def test_covers_with_no_limit_settle_even_where_a_claim_has_no_variance():
    terms = QUOTA | {"Loss participation": 0.3, "Participation from": 0.7, "Profit commission": 0.2}
    layers = [{"Limit": "unlimited", "Retention": 0.8, "Type": "stop loss"}]
    runs = [priced(sheets(layers, terms=terms, Seed=seed)) for seed in range(5)]
    for figures in (
        [(run.quotes[0].price.expected_loss / 2000, run.quotes[0].standard_error / 2000) for run in runs],
        [(run.proportional.deficit.mean, run.proportional.deficit.standard_error) for run in runs],
    ):
        means, errors = np.array(figures).T
        assert 0 < np.ptp(means) < 6 * errors.min() < 0.01
