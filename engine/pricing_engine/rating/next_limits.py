"""Next year's policy limits, through which a censored fit is priced."""

import math
from functools import partial

import numpy as np

from pricing_engine.arrays import Flags, Floats, at_least, floats
from pricing_engine.exposure.profile import Profile
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Settings
from pricing_engine.laws.limited import PolicyLimits
from pricing_engine.models.model import Model
from pricing_engine.models.thresholds import Suits
from pricing_engine.notes import Gravity, Notes, amount, counted, effect_of
from pricing_engine.rating.exposure_rating import alae_ratio, limits_of_profile
from pricing_engine.tails.censoring import Censored

_SLACK = 1.1


def _has_limits(history: Experience) -> bool:
    return history.steps is not None and bool(np.isfinite(history.steps.limits).any())


def _of_profile(history: Experience, profile: Profile | None, settings: Settings, start: float) -> PolicyLimits | None:
    load = 1 + alae_ratio(history, start) * (settings.alae == "included")
    return None if profile is None else limits_of_profile(profile, start, load)


def next_limits(
    history: Experience, model: Model, profile: Profile | None, settings: Settings, notes: Notes
) -> PolicyLimits | None:
    """A censored fit is of losses before any limit. Next year's are the profile's, else one for all at a typed Largest
    loss, else the modelled claims'.
    """
    is_censored = _has_limits(history) or model.censored is not None
    if is_censored and (limits := _of_profile(history, profile, settings, model.thresholds.tail)):
        notes.info(
            "The claims' tail is fitted as before any policy limit, and priced through the limits of the profile."
        )
        return limits
    if history.steps is None:
        return None
    most = history.steps.most[-model.losses.size :]
    if math.isfinite(model.cap):
        if lower := int(np.count_nonzero(_SLACK * most < model.cap)):
            notes.warn(
                f"Largest loss is typed, so every policy is priced as if its limit were {amount(model.cap)}, though "
                f"{lower:,} of the {counted(most.size, 'modelled claim')} had a lower one. If next year's limits are "
                "like the past's, clear Largest loss, or give them on Profile.",
                "too high",
                Gravity.SLIP if 2 * lower > most.size else Gravity.PLAIN,
            )
        return None
    limits = PolicyLimits.of(most)
    if limits is not None:
        notes.info(
            "At their policy limit, and fitted as at least that much: "
            f"{counted(int(history.steps.at_limit.sum()), 'claim')}. Next year's limits are taken to be those of the "
            "modelled claims, indexed. If they differ, type a Largest loss."
        )
    return limits


def _counts_wanted(capped: Floats, gains: Floats, limits: PolicyLimits | None, amounts: Floats) -> Floats:
    """The claims that would pass each amount under next year's limits, over those that did."""
    gain = gains[np.searchsorted(capped, amounts, "right")]
    return floats(np.where(gain > 1, gain * (limits.shares[limits.stretch_of(amounts)] if limits else 1), 1))


def suited_thresholds(
    history: Experience, censored: Censored, reporting: float, profile: Profile | None, settings: Settings, notes: Notes
) -> Suits | None:
    """Losses up to the tail threshold are priced as they were, those that a limit cut too.

    That holds for next year only while as many claims would pass the threshold under its limits. Kaplan and Meier's
    estimate says how many would with none.
    """
    start = settings.modelling_threshold or reporting
    if censored is None or not (cut := censored & at_least(history.losses, start))[:-1].any():
        return None
    limits = _of_profile(history, profile, settings, start)
    if limits is None and _has_limits(history) and settings.largest_loss is None:
        return None
    later = np.arange(cut.size - 1, -1, -1)[cut]
    gains = np.cumprod(np.append(1.0, 1 + 1 / np.maximum(later, 1)))
    wanted = partial(_counts_wanted, history.losses[cut], gains, limits)

    def suits(amounts: Floats) -> Flags:
        return np.asarray(np.abs(np.log(np.maximum(wanted(amounts), 1e-9))) <= math.log(_SLACK))

    if (typed := settings.tail_threshold) is not None and not suits(floats([typed]))[0]:
        ratio = float(wanted(floats([typed]))[0])
        notes.warn(
            "Claims below the Tail threshold were cut by their limits, and are priced as they were. Under next year's "
            f"limits {ratio:.2f} times as many would pass it. Clear Tail threshold, or lower it below those limits.",
            effect_of(1, ratio),
            Gravity.SLIP,
        )
    return suits
