"""The model must answer to the history: what really happened should be an ordinary run of its years."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from pricing_engine.annual.outcomes import Outcomes
from pricing_engine.annual.summary import YearlySummary
from pricing_engine.arrays import Floats, Ints
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.notes import Gravity, Notes, amount, effect_of, year_list
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.layer_quote import LayerQuote

_IMPLAUSIBLE = 0.005  # low, because several sets of years are tried
_UNUSUAL = 0.25
_FAR_BELOW = 0.5


def review_against_history(
    basis: Basis, quotes: Sequence[LayerQuote], outcomes: Outcomes | None, is_proportional: bool, notes: Notes
) -> None:
    history = basis.history
    if history is None:
        return
    if basis.totals and outcomes and (is_proportional or any(quote.layer.type == "stop loss" for quote in quotes)):
        late = basis.totals.late(history) if basis.development else 0.0
        totals = dataclasses.replace(basis.totals, losses=basis.totals.losses + late)
        _whole_years(history, totals, outcomes.gross.aggregate, notes)
    for quote in quotes:
        _layer(history, quote, notes)


def _implausible(chances: Floats) -> tuple[Ints, float] | None:
    """From each year's chance of being so extreme: the fewest years that are implausible together, and how much."""
    count = chances.size
    for chance in np.unique(chances[chances <= _UNUSUAL]).tolist():
        years = np.flatnonzero(chances <= chance)
        run = sum(math.comb(count, k) * chance**k * (1 - chance) ** (count - k) for k in range(years.size, count + 1))
        if run < _IMPLAUSIBLE:
            return years, run
    return None


def _odds(chance: float) -> str:
    return "under 1 in 10,000" if chance < 1e-4 else f"about 1 in {float(f'{1 / chance:.1g}'):,.0f}"


def _whole_years(history: Experience, totals: Totals, simulated: YearlySummary, notes: Notes) -> None:
    scaled, sizes = totals.losses / history.exposures, history.exposures
    past = float(np.average(scaled, weights=sizes))
    # A small year swings more than the cover year would, by the root of its size at most.
    steadied = past + (scaled - past) * np.sqrt(np.minimum(sizes, 1))
    sides = {"high": simulated.chance_of_reaching(steadied), "low": simulated.chance_of_staying_under(steadied)}
    for side, chances in sides.items():
        if (found := _implausible(chances)) is None:
            continue
        years, chance = found
        ratios = (totals.losses / totals.premiums)[years]
        is_dear = simulated.mean > 1.05 * past
        notes.warn(
            f"The past years are implausible under the simulated ones. Loss ratios as {side} as those of "
            f"{year_list(history.years[n] for n in years.tolist())} "
            f"({ratios.min() if side == 'high' else ratios.max():.0%} or {'more' if side == 'high' else 'less'}) have "
            f"a chance of {_odds(chance)}. See the chart on Simulation. Name the claims' Events if they came "
            "together, and weigh the burning cost.",
            "too low" if side == "high" else "too high" if is_dear else "either way",
            Gravity.REFUTED,
        )
        return


def _layer(history: Experience, quote: LayerQuote, notes: Notes) -> None:
    name, burning = quote.layer.name, quote.past
    if burning is None or not quote.selected_premium < burning.premium or burning.loss > quote.most_in_a_year:
        return
    if quote.selected_premium < _FAR_BELOW * burning.premium:
        paid = "is expected to have paid once its claims are developed" if quote.developed else "really paid"
        notes.warn(
            f"{name}: the selected pure premium, {amount(quote.selected_premium)}, is far below what the layer "
            f"{paid}, a burning cost of {amount(burning.premium)} from {burning.years_hit} of {burning.sizes.size} "
            "years. Quote it only if you know why those years will not recur.",
            "too low",
            Gravity.REFUTED,
        )
    elif quote.simulated is not None:
        recoveries = burning.recoveries / np.maximum(burning.sizes, 1)
        if found := _implausible(quote.simulated.aggregate.chance_of_reaching(recoveries)):
            years, chance = found
            notes.warn(
                f"{name}: the past years are implausible under the simulated ones. Recoveries as high as those of "
                f"{year_list(history.years[n] for n in years.tolist())} have a chance of {_odds(chance)}. See the "
                "chart on Simulation, and weigh the burning cost.",
                effect_of(quote.selected_premium, burning.premium),
                Gravity.REFUTED,
            )
