"""Arguments that can each be read, but make no sense together. A formula cannot warn, so it refuses them."""

import itertools
from collections.abc import Mapping

import numpy as np

from pricing_addin.reading.sheets.index_slips import level_slips
from pricing_engine.arrays import Floats, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.notes import amount
from pricing_engine.tails.censoring import pile
from pricing_engine.tails.diagnostics import starts_above


def require_amount(name: str, value: float | None, beside: float, share: float = 1e-3, most: float = 1.0) -> None:
    """A cell that shows 30% holds 0.3. Under `most`, and under that share of an amount beside it, it is no amount."""
    require(
        value is None or not 0 < value < min(most, share * beside),
        f"{name} is {value or 0:g}, which beside {amount(beside)} looks like a percentage or a multiple. Give it as "
        "an amount, in the same money unit.",
    )


def typical(losses: Floats) -> float:
    return float(np.median(losses[losses > 0])) if (losses > 0).any() else 0.0


def check_layer(layer: Layer, losses: Floats | None = None) -> Layer:
    """The layer, if its terms are amounts."""
    size = layer.limit if np.isfinite(layer.limit) else layer.retention
    loss = 0.0 if losses is None else typical(losses)
    require_amount("limit", layer.limit, max(layer.retention, loss))
    require_amount("retention", layer.retention, max(size, loss))
    require_amount("aad", layer.aad, size)
    require_amount("aal", layer.aal, size, share=0.01 if np.isfinite(layer.limit) else 1e-3, most=20)
    return layer


def check_threshold(threshold: float | None, losses: Floats, name: str = "threshold") -> None:
    """A threshold is sometimes given as a quantile, such as 0.9."""
    if (losses > 0).any():
        require_amount(name, threshold, float(losses[losses > 0].min()), share=0.01)


def check_listing_reaches(name: str, start: float | None, rising: Floats) -> None:
    """Losses between that amount and the smallest one listed would be missing from the price."""
    if start is not None and 0 < start < 0.9 * rising[0]:
        require(
            not starts_above(rising, start),
            f"{name} is {amount(start)}, and the losses start only at {amount(float(rising[0]))}, so smaller ones "
            f"look missing. Check that both are in one money unit, list the smaller losses, or raise {name}.",
        )


def check_year_count(year_count: float, losses: Floats) -> None:
    is_year = 1960 <= year_count <= 2060 and year_count % 1 == 0 and year_count % 50 and losses.size < year_count
    require(
        not is_year, f"year_count is {year_count:g}, which looks like a year. Give the number of years, such as 10."
    )


def rate_on(premium: float, epi: float) -> float:
    """An EPI of 1 asks for the premium itself."""
    require(
        epi == 1 or premium <= 100 * epi,
        f"The layer costs {amount(premium)}, over 100 times the EPI of {amount(epi)}. Give the EPI in the losses' "
        "money unit, or 1 for the premium as an amount.",
    )
    return premium / epi


def refuse_pile(losses: Floats, cure: str) -> None:
    """For a fit that cannot be censored."""
    require(
        pile(losses) is None,
        f"Three or more of the largest amounts are {amount(float(losses.max()))}, so they look cut by a cap, which "
        f"this fit cannot allow for. {cure}",
    )


def check_levels(by_year: Mapping[int, float]) -> None:
    """An index of positive values must hold levels on one base. It is refused wherever Years would refuse it."""
    levels = dict(sorted(by_year.items()))
    require(any(year != level for year, level in levels.items()), "index_values holds the years. Select the levels.")
    cure = "Give levels on one base, such as 100, 104, 110."
    moves = [
        (
            (level / before) ** (1 / (year - last)),
            level,
            f"index_values goes from {amount(before)} to {amount(level)} in {year}",
        )
        for (last, before), (year, level) in itertools.pairwise(levels.items())
    ]
    for growth, _, move in moves:
        require(0.7 < growth < 5, f"{move}, so it seems to hold rates, or to be rebased. {cure}")
    values = floats(list(levels.values()))
    are_percents = values.size > 2 and 1 < values.min() <= values.max() < 10 and (values[1:] > 1.2 * values[:-1]).any()
    require(not are_percents, f"index_values looks like yearly rates in percent. {cure}")
    cure += " If these are true levels, multiply them all by 5."
    for slip in level_slips(levels):
        require(not (slip.is_sure or slip.is_likely), f"index_values: {slip.sign} {cure}")
    for growth, level, move in moves:
        is_rebased = growth < 0.89 and any(1 <= level / base < 1.06 for base in (1, 100, 1000))
        require(not is_rebased, f"{move}, so it seems to be rebased. {cure}")
    require(not _are_factors(values), f"index_values looks like factors, not levels. {cure}")


def _are_factors(values: Floats) -> bool:
    """Factors to the cover year fall to 1. Yearly ones, such as 1.04 or 104, hover where levels would climb."""
    if values.size < 3:
        return False
    steps = np.diff(values)
    if values[-1] == 1 and (steps < 0).all():
        return True
    over = values / (1 if values.max() < 2 else 100) - 1
    if not 0 < over.min() <= over.max() < 0.25 or np.mean(steps <= 0) < 0.25:
        return False
    return bool(over[-1] - over[0] <= (over[1:].sum() / 2 if values.max() < 2 else 0))


def check_premiums(by_year: Mapping[int, float]) -> None:
    """A 0 too many or too few. A first or last year may truly be small."""
    require(any(year != premium for year, premium in by_year.items()), "premiums holds the years. Select the premiums.")
    years = sorted(by_year)
    premiums = [by_year[year] for year in years]
    for position, premium in enumerate(premiums if len(years) > 2 else ()):
        others = premiums[:position] + premiums[position + 1 :]
        is_dip = 0 < position < len(others) and 7 * premium < min(others[position - 1 : position + 1])
        require(
            premium < 7 * max(others) and not is_dip,
            f"The premium of {years[position]}, {amount(premium)}, is out of line with the other years. Check it for "
            "a 0 too many or too few, or a total.",
        )
