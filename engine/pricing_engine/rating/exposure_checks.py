"""The notes that a profile calls for: what was assumed of it, and where the claims or the EPI contradict it."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pricing_engine.arrays import above
from pricing_engine.exposure.spreading import bounds
from pricing_engine.inputs import Settings
from pricing_engine.notes import Effect, Gravity, Notes, amount, counted
from pricing_engine.rating.exposure_rating import CountCheck, ExposureRating
from pricing_engine.rating.layer_quote import LayerQuote

_NEAR_EPI = 4 / 3


def review_exposure(rating: ExposureRating, quotes: Sequence[LayerQuote], settings: Settings, notes: Notes) -> None:
    rated = [quote for quote in quotes if quote.exposure]
    _volume(rating, _is_used(rated), notes)
    _spread(rating, notes)
    if settings.exposure_error is None:
        notes.info(f"No Exposure error is set. It is taken as {rating.error:.0%}, which is a judgement.")
    _counts(rated, notes)
    _largest(rating, _is_used(rated), notes)
    _tower(rated, notes)


def _is_used(quotes: Sequence[LayerQuote]) -> bool:
    return any(quote.rests_on_profile for quote in quotes)


def _volume(rating: ExposureRating, is_used: bool, notes: Notes) -> None:
    premium, volume = rating.profile.premium, rating.volume
    if not 1 / _NEAR_EPI <= volume <= _NEAR_EPI:
        notes.warn(
            f"The profile's premium, {amount(premium)}, is far from the EPI, {amount(volume * premium)}, so it is "
            f"multiplied by {volume:,.4g}. Check that the profile is whole and recent, and that its premiums and sums "
            "insured are in the unit of the layers.",
            "either way" if is_used else None,
            Gravity.SLIP,
        )
    elif not math.isclose(volume, 1):
        notes.info(f"The profile's premium, {amount(premium)}, is multiplied by {volume:.4g} to match the EPI.")


def _spread(rating: ExposureRating, notes: Notes) -> None:
    least, most = bounds(rating.profile)
    if (most > least).any():
        notes.info("The risks of each band are spread between its bounds, and keep their average.")
    if (is_open := np.isinf(rating.profile.highs) & (most > least)).any():
        notes.info(
            f"The open top band is taken to end at {amount(float(most[is_open].max()))}. If you know its largest risk, "
            "type it under To."
        )


def _counts(quotes: Sequence[LayerQuote], notes: Notes) -> None:
    checks = [(q, q.exposure.check) for q in quotes if q.exposure and q.exposure.check and q.exposure.check.is_misfit]
    ways: dict[Effect, list[tuple[LayerQuote, CountCheck]]] = {"too low": [], "too high": []}
    for quote, check in checks:
        ways["too low" if check.actual > check.expected else "too high"].append((quote, check))
    for effect, some in ways.items():
        if some:
            found = "; ".join(
                f"{quote.layer.name}, {counted(check.actual, 'claim')} above {amount(check.amount)} where it expects "
                f"{amount(float(f'{check.expected:.3g}'))}"
                for quote, check in some
            )
            notes.warn(
                f"The profile's curve does not fit the claims, by more than chance and the Exposure error allow: "
                f"{found}. Check the curve, the loss ratio and that the sums insured are of single risks. See "
                "Exposure.",
                effect if _is_used([quote for quote, _ in some]) else None,
                Gravity.REFUTED,
            )


def _largest(rating: ExposureRating, is_used: bool, notes: Notes) -> None:
    history, largest = rating.history, rating.risks.largest_uncapped
    if history is not None and (over := int(above(history.losses, largest).sum())):
        notes.warn(
            f"The profile's largest sum insured or limit allows no claim above {amount(largest)}, but it is passed by "
            f"{counted(over, 'as-if claim')}, of up to {amount(float(history.losses[-1]))}. Check that the profile has "
            "the largest risks, and is in the claims' unit.",
            "too low" if is_used else None,
            Gravity.SLIP,
        )


def _tower(quotes: Sequence[LayerQuote], notes: Notes) -> None:
    """Under one law a higher layer is never hit more. Layers of different weights are under different laws."""
    lines = [
        (quote, quote.exposure.quoted(quote.layer.basis).laws.cost(quote.terms) / quote.terms.limit)
        for quote in sorted(quotes, key=lambda one: (one.terms.retention, one.terms.top))
        if quote.exposure and math.isfinite(quote.terms.limit)
    ]
    for (lower, below), (upper, higher) in itertools.pairwise(lines):
        if upper.terms.top > lower.terms.top and higher > below * (1 + 1e-6):
            notes.warn(
                f"The loss on line rises up the tower, from {below:.2%} on {lower.layer.name} to {higher:.2%} on "
                f"{upper.layer.name}, before annual terms. Both cannot be right: give them a like Experience weight "
                "and Basis, or mend the curve.",
                gravity=Gravity.SLIP,
            )
