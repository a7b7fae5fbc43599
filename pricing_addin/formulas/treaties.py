"""Formulas for what a treaty pays on given losses."""

import math
from typing import Annotated

import numpy as np

from pricing_addin.formulas.arguments import (
    Amount,
    Amounts,
    CountLaw,
    Limit,
    LossRange,
    Number,
    OptionalLabels,
    Positive,
    Range,
    Rates,
    RatioLimit,
    ReinstatementCount,
    SeverityLaw,
    one,
)
from pricing_addin.formulas.declaration import formula
from pricing_addin.formulas.ranges import labelled, paired
from pricing_addin.formulas.results import FormulaError, Value
from pricing_addin.formulas.slips import check_layer, require_amount, typical
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.marks import means_no_event
from pricing_engine.annual.exact import band_mean
from pricing_engine.contracts import proportional
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import Losses, name_codes, number_events, occurrence_costs
from pricing_engine.contracts.stop_loss import check_stop_loss
from pricing_engine.contracts.swing import Swing
from pricing_engine.errors import require

Loading = Annotated[float, one(lambda cell: kinds.LOADING.read(cell, kinds.Conventions(alone=True)))]


@formula
def xl_recovery(losses: LossRange, limit: Limit, retention: Amount, events: OptionalLabels = None) -> float:
    """The total that a layer pays on these losses, before any annual terms: per risk, or with events per event.

    Args:
        events: Each loss's event, in a range that covers the same rows. A blank, 0, - or n/a is an event of its own.

    Example:
        XL_RECOVERY({20; 90; 50; 170; 100}, 100, 50, {1; 1; 1; 2; 2}) -> 200
    """
    amounts, names = (losses.numbers, []) if events is None else labelled(losses, events, "event", blank_ok=True)
    names = ["" if means_no_event(name) else name for name in names]
    require(
        events is None or any(names), "No loss has an event. Fill them in, or leave events out for a per-risk layer."
    )
    year = np.zeros(amounts.size, dtype=np.int64)
    claims = Losses(year, amounts, number_events(year, name_codes([*names])) if names else None)
    return math.fsum(occurrence_costs(check_layer(Layer(limit, retention), amounts), "per event", claims).amounts)


@formula
def swing_premium(
    frequency: CountLaw,
    severity: SeverityLaw,
    limit: Limit,
    retention: Amount,
    loading: Loading,
    minimum: Amount,
    maximum: Amount,
) -> float:
    """The exact expected premium of a swing-rated layer: its yearly loss times a loading, kept between two amounts.

    Args:
        frequency: The law of the yearly count of the losses that severity describes, such as "poisson(mean=2)".
        severity: The law of one loss, such as "pareto(alpha=2, threshold=500)".
        loading: The whole factor on the losses, such as 100/75 or 125%.
        minimum: The least premium, as an amount: the slip's rate times the EPI.
        maximum: The most premium, as an amount.

    Example:
        SWING_PREMIUM("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 4000, 1000, 1.25, 200, 1500) -> 440.25
    """
    layer, swing = check_layer(Layer(limit, retention)), Swing(loading, minimum, maximum)
    for name, bound in (("minimum", minimum), ("maximum", maximum)):
        require_amount(name, bound, limit if math.isfinite(limit) else retention, share=0.01)
    return swing.mean(lambda start, stop: band_mean(frequency, severity, layer, start, stop))


@formula
def reinstatement_premium(
    recovered: Amount,
    limit: Positive,
    premium: Number,
    reinstatements: ReinstatementCount,
    reinstatement_rates: Rates = None,
) -> float:
    """The reinstatement premium due on a year's recoveries, pro rata to amount.

    Args:
        recovered: What the layer has paid in the year.
        limit: The layer's limit.
        premium: The layer's premium.
        reinstatements: How many, "none" or "unlimited".

    Example:
        REINSTATEMENT_PREMIUM(150, 100, 20, 2, {1; 0.5}) -> 25
    """
    require(min(recovered, premium) >= 0, "The recoveries and the premium cannot be negative. Correct them.")
    require_amount("recovered", recovered, limit)
    require_amount("limit", limit, recovered)
    layer = Layer(
        limit,
        0,
        reinstatements=None if math.isinf(reinstatements) else int(reinstatements),
        reinstatement_rates=reinstatement_rates,
    )
    return premium * float(layer.reinstatement_multiple(recovered))


@formula
def stop_loss_recovery(annual_loss: Amounts, epi: Amounts, limit: RatioLimit, retention: Number) -> Value:
    """What a stop loss pays: the loss ratio above the retention, up to the limit, times the EPI.

    Args:
        annual_loss: The year's total loss, or a range of years.
        epi: The year's premium, or a range of them.
        limit: A loss ratio, such as 50%, or "unlimited".
        retention: A loss ratio, such as 80%.

    Example:
        STOP_LOSS_RECOVERY(90, 140, 0.5, 0.5) -> 20
    """
    ratios = Layer(limit, retention)
    check_stop_loss(ratios)
    losses, premiums = (
        (annual_loss.numbers, epi.numbers) if epi.flat.size == 1 else paired(annual_loss, epi, "annual_loss and epi")
    )
    require((premiums > 0).all(), "An EPI is 0 or less. Correct it.")
    if (losses % 1).any():
        require_amount("annual_loss", float(losses.max()), float(premiums.min()), share=0.02, most=3)
    return annual_loss.like(np.clip(losses - retention * premiums, 0, limit * premiums))


@formula
def surplus_cession(sum_insured: Amounts, retention: Amount, capacity: Limit) -> Value:
    """The share of a risk that a surplus treaty takes.

    Args:
        sum_insured: The risk's sum insured, or a range of them.
        retention: The sum insured that the cedant keeps: one line.
        capacity: The most sum insured that the treaty takes.

    Example:
        SURPLUS_CESSION(1000, 200, 600) -> 0.6
    """
    require_amount("retention", retention, typical(sum_insured.numbers))
    require(
        not (0 < capacity <= 50 and capacity < retention / 5),
        f"capacity is {capacity:g}, which looks like a number of lines. Give it as an amount: lines x retention.",
    )
    return sum_insured.like(proportional.surplus_cession(sum_insured.numbers, retention, capacity))


@formula
def sliding_commission(loss_ratio: Range, loss_ratios: Range, commissions: Range) -> Value:
    """The commission on a sliding scale: linear between its points, and flat outside them.

    Args:
        loss_ratio: The year's loss ratio, or a range of them.
        loss_ratios: The loss ratios of the scale.
        commissions: The commission at each of them.

    Example:
        SLIDING_COMMISSION(0.52, {0.58; 0.46; 0.36}, {0.3; 0.435; 0.525}) -> 0.3675
    """
    paired(commissions, loss_ratios, "commissions and loss_ratios")
    ratios, rates = paired(loss_ratios, commissions, "loss_ratios and commissions")
    if not ((loss_ratio.numbers >= 0) & (loss_ratio.numbers <= 20)).all():
        raise FormulaError("#NUM!", "loss_ratio is outside 0% to 2000%. Type it like 52% or 0.52.")
    return loss_ratio.like(
        proportional.SlidingScale(tuple(zip(ratios.tolist(), rates.tolist(), strict=True))).at(loss_ratio.numbers)
    )


@formula
def profit_commission(
    share: Number, premium: Amount, losses: Amount, expenses: Amount, carried_loss: Amount = 0.0
) -> float:
    """Share x (premium - losses - expenses - loss carried forward), and never below 0.

    Args:
        share: The cedant's share of the profit, such as 20%.
        premium: The ceded premium.
        losses: The ceded losses, as one amount.
        expenses: The commission and the reinsurer's expenses, as one amount.
        carried_loss: The loss brought forward from earlier years, as a positive amount.

    Example:
        PROFIT_COMMISSION(0.2, 1000, 500, 300, 50) -> 30
    """
    require(min(premium, losses, expenses, carried_loss) >= 0, "An amount is negative. Give each one as 0 or more.")
    require_amount("expenses", expenses, premium, share=0.02)
    require_amount("losses", losses, premium, share=0.01, most=2)
    require_amount("carried_loss", carried_loss, premium)
    require_amount("premium", premium, losses + expenses, share=0.01)
    return float(proportional.profit_commission(share, premium - losses - expenses, carried_loss))
