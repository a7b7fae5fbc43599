"""Simulated years against exact prices, and against plain loops written here."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy import stats
from treaty_cases import EPI, LAYERS, SMALL_LOSSES, YEARS, close, listing, priced, sheets_of, table, warnings_of

from pricing_engine.annual.outcomes import ledger

MIXES = ["risk", "event", "both", "stop", "quota", "risk event", "risk event both stop quota"]


def cost(loss, limit, retention):
    return min(max(loss - retention, 0), limit)


def events_by_year(losses, years):
    found = [defaultdict(list) for _ in range(years)]
    for n, (year, amount) in enumerate(zip(losses.year, losses.amounts, strict=True) if losses else ()):
        found[year][n if losses.event is None else losses.event[n]].append(amount)
    return [list(events.values()) for events in found]


def paid_by_both(events):
    return min(sum(max(cost(sum(e), 20, 25), sum(cost(claim, 20, 25) for claim in e)) for e in events), 100)


def assert_same_mean(summary, sample):
    error = math.hypot(summary.standard_error, np.std(sample) / math.sqrt(len(sample)))
    assert error < 0.02 * summary.mean
    assert summary.mean == pytest.approx(np.mean(sample), abs=4 * error)
    assert summary.sd == close(np.std(sample), rel=0.05)


def tail_of(fitted):
    tail = fitted.model.tail
    return stats.genpareto(tail.shape, fitted.model.thresholds.tail, tail.scale)


@pytest.mark.parametrize("mix", MIXES)
def test_gross_is_ceded_plus_net_in_every_year(mix):
    result = priced(sheets_of(mix))
    block = result.basis.years.block(0)
    book = ledger(block, [(quote.terms, quote.layer.type) for quote in result.quotes], result.treaty.proportional)
    ceded = []
    for risks, events, total in zip(
        events_by_year(block.risks, 500), events_by_year(block.events, 500), block.totals, strict=True
    ):
        paid = {
            "risk": cost(sum(cost(claim, 30, 20) for (claim,) in risks), 90, 10),
            "event": min(sum(cost(sum(claims), 50, 40) for claims in events), 100),
            "both": paid_by_both(events),
            "stop": EPI * cost(total / EPI, 0.2, 0.6),
            "quota": 0.4 * total,
        }
        ceded.append(sum(paid[word] for word in mix.split()))
        assert total >= max(sum(min(claim, block.cap) for (claim,) in risks), sum(map(sum, events))) * (1 - 1e-12)
    assert book.ceded == close(ceded)
    assert book.net + ceded == close(block.totals)
    means = [one.aggregate.mean for one in (result.outcomes.gross, result.outcomes.programme, result.outcomes.net)]
    assert means == close([block.totals.mean(), np.mean(ceded), np.mean(block.totals - ceded)])


@pytest.mark.parametrize(
    ("layer_type", "edges"),
    [("per risk", (20, 35, 80)), ("per event", (20, 35, 80)), ("stop loss", (0.5, 0.6, 0.75))],
)
def test_adjacent_layers_add_up(layer_type, edges):
    low, middle, high = edges
    spans = [(middle - low, low), (high - middle, middle), ("unlimited", high), ("unlimited", low)]
    layers = [{"Type": layer_type, "Limit": limit, "Retention": retention} for limit, retention in spans]
    quotes = priced(sheets_of(layers, totals=True)).quotes
    for *parts, whole in zip(
        *((q.price.expected_loss, q.simulated.aggregate.mean, q.burning.loss) for q in quotes), strict=True
    ):
        assert sum(parts) == close(whole)
        assert whole > max(parts)


@pytest.mark.parametrize("totals", [False, True])
@pytest.mark.parametrize("law", ["poisson", "negbin"])
@pytest.mark.parametrize("mix", ["risk", "event", "risk event both"])
def test_exact_and_simulated_prices_agree(mix, law, totals):
    sheets = sheets_of(mix, totals, Simulated_years=20_000, Frequency_law=law)
    for row in sheets["Claims"][1:]:
        row[0] = 2016 if row[0] == 2017 and not totals else row[0]  # uneven years, for the negative binomial
    for quote in priced(sheets).quotes[:2]:
        exact, played = quote.price, quote.simulated
        assert played.aggregate.mean == pytest.approx(exact.expected_loss, abs=4 * exact.sd / math.sqrt(20_000))
        assert played.aggregate.sd == close(exact.sd, rel=0.03)
        assert played.reinstatement_multiple == close(exact.reinstatement_multiple, rel=0.02)
        assert played.aggregate.years_above_zero / 20_000 == pytest.approx(exact.attach_probability, abs=0.014)
        assert played.exhausted == pytest.approx(exact.exhaust_probability, abs=0.014)


def test_a_per_event_layer_is_a_per_risk_layer_on_event_totals():
    totals = defaultdict(float)
    for n, claim in enumerate(listing()):
        totals[claim["Year"], claim["Event"] or n] += claim["Loss"]
    summed = sheets_of([{**LAYERS["event"], "Type": "per risk"}])
    summed["Claims"] = [["Year", "Loss"], *([year, loss] for (year, _), loss in totals.items())]
    found, wanted = priced(sheets_of("event")).quotes[0], priced(summed).quotes[0]
    assert (found.price.pure_premium, found.burning.premium) == close(
        (wanted.price.pure_premium, wanted.burning.premium), rel=1e-6
    )


def test_risk_and_event_against_a_plain_simulation():
    """Every past event is two claims of 60% and 40%, so every simulated one is too."""
    sheets, rng = sheets_of("both", Simulated_years=20_000, Reporting_threshold=4), np.random.default_rng(1)
    totals = [claim["Loss"] for claim in listing()]
    sheets["Claims"] = table(
        [{"Year": YEARS[n % 10], "Loss": s * total, "Event": n} for n, total in enumerate(totals) for s in (0.6, 0.4)]
    )
    result = priced(sheets)
    counts = rng.poisson(sum(total > 15 for total in totals) / 10, 10_000)
    drawn = np.split(tail_of(result.basis.events).rvs(counts.sum(), random_state=rng), np.cumsum(counts)[:-1])
    sample = [paid_by_both([(0.6 * total, 0.4 * total) for total in year.tolist()]) for year in drawn]
    assert_same_mean(result.quotes[0].simulated.aggregate, sample)
    assert result.quotes[0].price.expected_loss == result.quotes[0].simulated.aggregate.mean


def test_the_better_of_two_pays_at_least_as_much_as_per_event():
    layers = [{"Type": layer_type, "Limit": 10, "Retention": 12} for layer_type in ("per event", "risk and event")]
    result = priced(sheets_of(layers))
    event, both = ledger(result.basis.years.block(0), [(q.terms, q.layer.type) for q in result.quotes]).recoveries
    assert (both >= event - 1e-9).all()
    assert both.mean() > 1.05 * event.mean()


def lognormal(amounts):
    variance = math.log(1 + np.var(amounts, ddof=1) / np.mean(amounts) ** 2)
    return stats.lognorm(math.sqrt(variance), scale=np.mean(amounts) * math.exp(-variance / 2))


def test_a_stop_loss_against_a_plain_simulation():
    result = priced(sheets_of("stop", Simulated_years=40_000, Modelling_threshold=15))
    rng, claims = np.random.default_rng(2), listing()
    rest = [
        small + sum(claim["Loss"] for claim in claims if claim["Year"] == year and claim["Loss"] <= 15)
        for year, small in zip(YEARS, SMALL_LOSSES, strict=True)
    ]
    counts = rng.poisson(sum(claim["Loss"] > 15 for claim in claims) / 10, 40_000)
    large = tail_of(result.basis.risks).rvs(counts.sum(), random_state=rng)
    totals = np.bincount(np.repeat(np.arange(40_000), counts), large, 40_000)
    totals += lognormal(rest).rvs(40_000, random_state=rng)
    assert_same_mean(result.outcomes.gross.aggregate, totals)
    assert_same_mean(result.quotes[0].simulated.aggregate, np.clip(totals - 0.6 * EPI, 0, 0.2 * EPI))


def test_a_stop_loss_without_claims_is_a_layer_of_a_lognormal():
    sheets = sheets_of("stop", Simulated_years=40_000)
    del sheets["Claims"]
    law = lognormal([row[2] for row in sheets["Years"][1:]])
    (quote,) = priced(sheets).quotes
    wanted = law.expect(lambda x: x - 3000, lb=3000, ub=4000) + 1000 * law.sf(4000)
    assert quote.price.expected_loss == pytest.approx(wanted, abs=4 * quote.standard_error)


@pytest.mark.parametrize(("retention", "words"), [(50, None), (60, "gap from 50 to 60"), (45, "overlap from 45")])
def test_a_gap_or_an_overlap_gets_a_note(retention, words):
    said = warnings_of(priced(sheets_of([{"Limit": 50, "Retention": retention}, {"Limit": 30, "Retention": 20}])))
    assert words in said if words else "gap" not in said and "overlap" not in said


def test_a_mix_of_types_gets_a_note():
    assert "None inures to another" in " ".join(note.message for note in priced(sheets_of("risk quota")).notes)
