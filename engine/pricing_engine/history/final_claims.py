"""Each claim on its way to a layer: indexed, developed, capped at its policy limit, and with its costs."""

import dataclasses
import math

import numpy as np

from pricing_engine.arrays import Floats, at_least, floats
from pricing_engine.errors import require
from pricing_engine.history.development import Development, develops_counts
from pricing_engine.history.experience import ClaimSteps, Experience
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, amount, counted
from pricing_engine.tails.censoring import pile


def finalise(treaty: Treaty, history: Experience, development: Development | None, notes: Notes) -> Experience:
    claims, treatment = [treaty.claims[position] for position in history.claim_of.tolist()], treaty.settings.alae
    limits, alae = floats([claim.policy_limit or math.inf for claim in claims]), floats([c.alae or 0 for c in claims])
    _review(history, limits, alae, treaty, notes)
    if development is None and np.isinf(limits).all() and treatment in (None, "ignored"):
        return history
    indexed, index = history.losses, history.factors[history.year_of]
    limits, alae = limits * index, alae * indexed / history.nominal * (treatment in ("included", "pro rata"))
    developed = indexed
    if development is not None:
        piled = pile(history.nominal) if np.isinf(limits).all() else None  # at their cap already
        developed = np.where(
            False if piled is None else piled, indexed, indexed * development.factors_of(history.claim_of)
        )
        used = history.listed * development.year_shares if develops_counts(treaty) else history.used
        history = dataclasses.replace(history, used=used, ran=history.used, complete_from=development.threshold)
    added = alae * (treatment == "included")
    final, at_limit = np.minimum(developed, limits) + added, at_least(developed / limits, 1.0)
    order = np.lexsort((alae, limits, indexed, history.year_of, at_limit, final))
    order = order[final[order] > 0]
    as_listed = np.minimum(indexed, limits) + added
    return dataclasses.replace(
        history,
        losses=final[order],
        nominal=history.nominal[order],
        year_of=history.year_of[order],
        claim_of=history.claim_of[order],
        steps=ClaimSteps(
            indexed[order],
            developed[order],
            limits[order],
            alae[order],
            as_listed[order],
            (limits + added)[order],
            at_limit[order],
        ),
        shared_costs=alae[order] if treatment == "pro rata" else None,
    )


def _review(history: Experience, limits: Floats, alae: Floats, treaty: Treaty, notes: Notes) -> None:
    treatment = treaty.settings.alae
    require(
        alae.any() or treatment in (None, "ignored"),
        f"ALAE is {treatment}, and no claim has any. Fill in the column ALAE on Claims, or clear the setting.",
        "alae",
    )
    if alae.any() and treatment is None:
        notes.warn(
            f"The claims' ALAE, {alae.sum() / history.nominal.sum():.0%} of their losses, is not priced. If the treaty "
            "covers it, set ALAE to included or pro rata. If not, or if Loss holds it, set ALAE to ignored.",
            "too low",
        )
    if treatment == "included" and any(history.stated):
        notes.info(
            "Claims that would pass the reporting threshold only with their ALAE may be missing from the listing."
        )
    over = history.nominal > limits * (1 + 1e-9)
    require(
        2 * over.sum() <= np.isfinite(limits).sum(),
        "Most claims are above their Policy limit. Give the limits in full, in the claims' unit.",
        "claims",
    )
    if over.any():
        notes.warn(
            f"{counted(int(over.sum()), 'claim')} above the Policy limit, by "
            f"{amount(float((history.nominal - limits)[over].sum()))} in all, and cut to it. If the treaty covers the "
            "excess, clear those limits.",
            "too low",
            Gravity.SLIP,
        )
