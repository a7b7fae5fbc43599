"""The sheets that hold the terms of a treaty."""

import math
from typing import get_args

from pricing_addin.reading.schema.fields import Field, SheetSpec
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.kinds import choice, or_percentage, or_unlimited, rate, whole
from pricing_engine.contracts.occurrences import LayerType
from pricing_engine.contracts.proportional import ProportionalType
from pricing_engine.inputs import Basis

MAX_LAYERS = 100

LAYERS = SheetSpec(
    "Layers",
    "One row for each layer. Only Limit and Retention are needed.",
    (
        Field("Name", kinds.TEXT, "Shown on the quote. Blank: limit xs retention."),
        Field(
            "Limit",
            or_unlimited(or_percentage(kinds.SIGNED_AMOUNT), math.inf),
            'The most paid for one loss, or "unlimited". For a stop loss, a loss ratio.',
        ),
        Field(
            "Retention",
            or_percentage(kinds.AMOUNT),
            "The part of each loss that the cedant keeps. For a stop loss, a loss ratio.",
        ),
        Field("AAD", or_unlimited(kinds.AMOUNT, math.inf, none=0), "Annual aggregate deductible. Blank: none."),
        Field("AAL", or_unlimited(kinds.AMOUNT, None, none=math.inf), "Annual aggregate limit. Blank: none."),
        Field("Reinstatements", or_unlimited(whole(0, 1000), None, none=0), "How many; 0 for none. Blank: unlimited."),
        Field("Reinstatement rates", kinds.RATES, "One for all, or one each: 100%; 50%. Blank: free."),
        Field(
            "Type",
            choice(
                *get_args(LayerType),
                risk="per risk",
                xl="per risk",
                event="per event",
                cat="per event",
                both="risk and event",
                perriskandperevent="risk and event",
                perriskandevent="risk and event",
            ),
            "What counts as one loss. Blank: per risk.",
        ),
        Field("Share", rate(0, 1, zero=False), "Our share of the layer. Blank: 100%."),
        Field(
            "Basis",
            choice(*get_args(Basis)),
            "Which pure rate is selected. Blank: model, or blend if there is a profile.",
        ),
        Field("Selected rate", rate(0, 1), "A pure rate on EPI of your own, in place of the basis."),
        Field("Capital cost", rate(0, 1), "A rate on EPI. Blank: from Capital return."),
        Field("Commercial rate", rate(0, 1), "The rate on EPI that is quoted. Blank: the technical or swing rate."),
        Field("Expiring rate", rate(0, 1), "Last year's rate on EPI. Quote shows the change on it.", since=2),
        Field("Option", kinds.TEXT, "Layers of different options are alternatives. Blank: in every option.", since=2),
        Field(
            "Experience weight",
            rate(0, 1),
            "Of the claims against the profile, in a blend. Blank: calculated.",
            since=2,
            rare=True,
        ),
        Field(
            "Minimum premium",
            rate(0, 1),
            "A share of the quoted premium, such as 80%. It moves no price.",
            since=2,
            rare=True,
        ),
        Field(
            "Swing loading", kinds.LOADING, "The premium is the year's recovery times this: 100/75.", since=2, rare=True
        ),
        Field("Swing minimum", rate(0, 1), "The least swing premium, as a rate on EPI. Blank: 0.", since=2, rare=True),
        Field("Swing maximum", rate(0, 1), "The most swing premium, as a rate on EPI.", since=2, rare=True),
        Field(
            "No claims bonus",
            rate(0, 0.99),
            "The share of the premium paid back if the layer pays nothing.",
            since=2,
            rare=True,
        ),
    ),
    needs=(("limit",), ("retention",)),
    keys=("retention",),
    summed=("limit",),
    typed=True,
)

PROPORTIONAL = "Proportional"
PROPORTIONAL_TERMS = (
    Field(
        "Type",
        choice(*get_args(ProportionalType), qs="quota share"),
        "Leave the sheet blank if there is no such treaty.",
    ),
    Field(
        "Cession",
        rate(0, 1, zero=False),
        "The share of the premium ceded. For a surplus, blank takes it from Profile.",
    ),
    Field("Retention", kinds.AMOUNT, "Surplus only: the sum insured that the cedant keeps."),
    Field("Capacity", kinds.POSITIVE_AMOUNT, "Surplus only: the most sum insured that the treaty takes."),
    Field("Share", rate(0, 1, zero=False), "Our share of the treaty. Blank: 100%."),
    Field("Commission", rate(0, 1), "A fixed commission. For a sliding one, fill in the scale instead."),
    Field("Profit commission", rate(0, 1), "The cedant's share of the reinsurer's profit. Blank: none."),
    Field("Management expenses", rate(0, 1), "A share of the premium, taken off before the profit commission."),
    Field(
        "Carry forward",
        or_unlimited(whole(0, 100), None, none=0),
        "Years that a loss is carried; 0 for none. Blank: until cleared.",
    ),
    Field("Loss brought forward", kinds.AMOUNT, "Into the cover year. Blank: average over runs of renewals."),
    Field("Loss participation", rate(0, 1), "The share of losses that the cedant takes back. Blank: none."),
    Field("Participation from", rate(0, 10), "The loss ratio at which that starts."),
    Field("Participation to", rate(0, 10), "The loss ratio at which it ends. Blank: no end."),
)
SCALE = SheetSpec(
    PROPORTIONAL,
    "The sliding scale: linear between its points, and flat outside.",
    (
        Field("Loss ratio", rate(0, 10), "A point of the sliding scale."),
        Field("Commission", rate(0, 1), "The commission at that loss ratio."),
    ),
    needs=(("loss_ratio",), ("commission",)),
    keys=("loss_ratio",),
    summed=("commission",),
    typed=True,
)
