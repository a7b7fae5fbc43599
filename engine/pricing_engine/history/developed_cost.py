"""A layer's burning cost with what is still to come, and its own triangles."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import LayerType, Losses, name_codes, number_events, occurrence_costs
from pricing_engine.history import triangles
from pricing_engine.history.burning_cost import BurningCost, burning_cost_of
from pricing_engine.history.development import Development
from pricing_engine.history.experience import Experience
from pricing_engine.history.pattern import Curve
from pricing_engine.inputs import Treaty

_FAR_OUT = 3  # times the cost of the claims, both as listed and developed


@dataclass(frozen=True, eq=False)
class DevelopedCost:
    """`cost` is a year's, before annual terms. `known` is each year's cost so far, and `shares` its part of the whole.

    `burning` completes each year at that cost, and then applies the annual terms. `triangle` and `paid`, the
    cumulative share paid by age, are there if the valuations give them. It `tests_the_model` if claims are developed
    by a pattern that it does not use. `set_aside` is what Cape Cod gave, if that was not to be believed.
    """

    cost: float
    known: Floats
    shares: Floats
    burning: BurningCost
    triangle: Floats | None = None
    paid: Floats | None = None
    tests_the_model: bool = False
    set_aside: float | None = None


def recoveries(
    terms: Layer, layer_type: LayerType, losses: Losses, shared_costs: Floats | None
) -> tuple[Losses, Floats]:
    """What each claim or event costs the layer before its annual terms, and the share of ALAE that it pays besides."""
    costs = occurrence_costs(terms, layer_type, losses)
    if shared_costs is None:
        return costs, np.zeros(costs.amounts.size)
    alae = Losses(losses.year, shared_costs, losses.event)
    if layer_type != "per risk":
        losses, alae = losses.events, alae.events
    return costs, costs.amounts * triangles.ratio(alae.amounts, losses.amounts, 0.0)


def cost_of(
    terms: Layer, layer_type: LayerType, history: Experience, amounts: Floats, event: Ints | None
) -> BurningCost:
    """Pro rata ALAE follows the recovery, and uses up no limit."""
    costs, shared = recoveries(terms, layer_type, Losses(history.year_of, amounts, event), history.shared_costs)
    burning = burning_cost_of(terms, costs, history.listed)
    loads = 1 + triangles.ratio(Losses(costs.year, shared).by_year(len(history.years)), burning.costs, 0.0)
    return dataclasses.replace(burning, costs=burning.costs * loads, recoveries=burning.recoveries * loads)


def developed_cost(
    treaty: Treaty,
    history: Experience,
    development: Development,
    terms: Layer,
    layer_type: LayerType,
    event: Ints | None,
) -> DevelopedCost:
    """Cape Cod on the layer's own triangle, or else the developed claims over the used exposure.

    Those serve with a typed pattern, and where Cape Cod is far out. A late step that starts or ends near nothing rests
    on one claim, and yet multiplies every younger year.
    """
    triangle = paid = None
    if (past := development.histories) is not None and treaty.run is not None:
        by_valuation = _by_valuation(treaty, development, terms, layer_type, development.run.amounts)
        triangle = past.ages.triangle(by_valuation)
        own_shares = triangles.shares(triangle)
        if treaty.run.paid is not None:
            amounts = treaty.run.paid[development.run.rows] * development.run.scale[:, None]
            payments = past.ages.triangle(_by_valuation(treaty, development, terms, layer_type, amounts))
            so_far = triangles.ratio(np.nansum(payments, axis=0), np.nansum(triangle, axis=0), 0.0)
            paid = np.minimum(np.maximum.accumulate(so_far * own_shares), 1.0)
    amounts, shares, is_cape_cod, set_aside = history.losses, history.used / history.listed, False, None
    now = cost_of(terms, layer_type, history, amounts, event)
    cost = float(now.costs.sum() / (history.listed @ shares))
    if past is not None and not development.is_typed:
        listed = cost_of(terms, layer_type, history, history.as_listed, event)
        own = Curve(past.ages.ages, own_shares, True).at(development.year_ages)
        own = own * _before_the_tail(history, development, terms, layer_type, event)
        cape_cod, as_listed = (float(listed.costs.sum() / one) for one in (history.listed @ own, history.listed.sum()))
        if is_cape_cod := min(as_listed, cost) / _FAR_OUT <= cape_cod <= _FAR_OUT * max(as_listed, cost):
            amounts, shares, now, cost = history.as_listed, own, listed, cape_cod
        else:
            set_aside = cape_cod
    completed = np.maximum(now.costs + cost * history.listed * (1 - shares), 0.0)
    load = 1.0
    if history.shared_costs is not None and now.costs.any():
        load = (
            now.costs.sum() / occurrence_costs(terms, layer_type, Losses(history.year_of, amounts, event)).amounts.sum()
        )
    whole = burning_cost_of(terms, Losses(np.arange(shares.size), completed / load), history.listed)
    # The mean cost to come would deny every open year its bonus. It stays clean if no late claim hits the layer.
    late_hits = np.maximum(completed - now.costs, 0.0) * now.counts.sum() / (now.costs.sum() or 1.0)
    clean = np.where(whole.recoveries == 0, 1.0, (now.recoveries == 0) * np.exp(-late_hits))
    burning = dataclasses.replace(
        whole, counts=now.counts, costs=completed, recoveries=load * whole.recoveries, hit=now.years_hit, clean=clean
    )
    moves = bool(np.any(development.year_shares != 1) or np.any(development.year_factors != 1))
    return DevelopedCost(cost, now.costs, shares, burning, triangle, paid, moves and is_cape_cod, set_aside)


def _before_the_tail(
    history: Experience, development: Development, terms: Layer, layer_type: LayerType, event: Ints | None
) -> float:
    """A triangle ends at its last age. This is the share of the developed claims' cost that needs no Tail factor."""
    if development.factor.otherwise == 1 or (steps := history.steps) is None:
        return 1.0
    grown = np.where(
        steps.developed == steps.indexed,
        steps.indexed,
        steps.indexed * development.factors_of(history.claim_of, with_tail=False),
    )
    short = history.losses + np.minimum(grown, steps.limits) - np.minimum(steps.developed, steps.limits)
    part, whole = (
        float(cost_of(terms, layer_type, history, one, event).costs.sum()) for one in (short, history.losses)
    )
    return part / whole if part and whole else 1.0


def _by_valuation(
    treaty: Treaty, development: Development, terms: Layer, layer_type: LayerType, amounts: Floats
) -> Floats:
    """Each year's cost to the layer at each valuation. ALAE not given by valuation keeps its latest ratio."""
    run, years, treatment = development.run, development.year_ages.size, treaty.settings.alae
    index = run.scale / floats([claim.adjustment for claim in run.claims])
    limits = floats([claim.policy_limit or math.inf for claim in run.claims]) * index
    alae = np.zeros_like(amounts)
    if treatment in ("included", "pro rata") and treaty.run is not None:
        latest = floats([(claim.alae or 0.0) / claim.loss if claim.loss > 0 else 0.0 for claim in run.claims])[:, None]
        given = np.full_like(amounts, np.nan) if treaty.run.alae is None else treaty.run.alae[run.rows]
        alae = amounts * np.where(
            np.isnan(given), latest, triangles.ratio(given * run.scale[:, None], run.amounts, 0.0)
        )
    final = np.minimum(amounts, limits[:, None]) + alae * (treatment == "included")
    event = None if layer_type == "per risk" else number_events(run.year_of, name_codes([c.event for c in run.claims]))
    columns = []
    for losses, shared in zip(final.T, alae.T, strict=True):
        costs, besides = recoveries(
            terms, layer_type, Losses(run.year_of, losses, event), shared if treatment == "pro rata" else None
        )
        columns.append(Losses(costs.year, costs.amounts + besides).by_year(years))
    return np.column_stack(columns)
