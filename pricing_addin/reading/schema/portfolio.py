"""The sheets that describe what is insured: a risk profile with its curves, and motor policies."""

import dataclasses
import math

from pricing_addin.reading.schema.fields import Field, SheetSpec
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.bands import LOWER_BOUND, UPPER_BOUND
from pricing_addin.reading.values.kinds import or_unlimited, rate, whole
from pricing_engine.motor.count_fits import MAX_CLAIMS

PROFILE = SheetSpec(
    "Profile",
    "Optional. A row for each band or policy: its Premium, and Average sum insured, or Risks and Total sum insured, or "
    "Policy limit.",
    (
        Field("Segment", kinds.TEXT, "Optional. A row with no Curve takes the one of this name on Curves."),
        Field("From", LOWER_BOUND, "The band's bottom. With To, its risks are spread between the two."),
        Field("To", UPPER_BOUND, "The band's top. For an open band, its largest risk, or blank."),
        Field("Risks", kinds.NUMBER, "How many risks the band has."),
        Field("Total sum insured", kinds.AMOUNT, "Of the band's risks together."),
        Field("Average sum insured", kinds.AMOUNT, "Of one risk. Blank: the total over the risks."),
        Field("Policy limit", or_unlimited(kinds.AMOUNT, math.inf), "The most that is paid above the deductible."),
        Field("Premium", kinds.SIGNED_AMOUNT, "Of the whole row. The premiums are scaled to add up to the EPI."),
        Field("Deductible", or_unlimited(kinds.AMOUNT, None, none=0.0), "The original deductible. Blank: none."),
        Field("Loss ratio", rate(0, 10, zero=False), "Expected, from the ground up. Blank: Profile loss ratio."),
        Field("Curve", kinds.TEXT, "Such as swissre(c=3), or a name on Curves. Blank: Profile curve."),
    ),
    needs=(("premium",), ("average_sum_insured", "total_sum_insured", "policy_limit", "from", "to")),
    keys=("from", "to"),
    summed=("premium",),
    since=2,
)
PROFILE_AS_SENT = dataclasses.replace(
    PROFILE,
    fields=(
        *PROFILE.fields,
        Field("Band", kinds.TEXT, 'From and To in one: "1m - 2.5m".'),
        Field("Sum insured", kinds.AMOUNT, "A total beside Risks, and else that of one risk."),
        Field("Largest", kinds.AMOUNT, "The band's largest risk."),
        Field("Year", kinds.YEAR, "Of profiles for several years, the latest is used."),
        Field("Policy", kinds.TEXT, "The cedant's reference."),
    ),
    needs=(PROFILE.needs[0], (*PROFILE.needs[1], "band", "sum_insured")),
)

CURVES = SheetSpec(
    "Curves",
    "Optional. Your own curves, a row for each point: shares of value and of loss, or limits and factors.",
    (
        Field("Curve", kinds.TEXT, "Its name, for Curve on Profile or for Profile curve. Blank: as above."),
        Field("Share of value", rate(0, 10), "Property: a share of the sum insured. It may pass 100%."),
        Field("Share of loss", rate(0, 1), "The share of the expected loss below that. It must end at 100%."),
        Field("Limit", kinds.AMOUNT, "Liability: a policy limit. The table is not extrapolated."),
        Field("Factor", kinds.NUMBER, "The increased limit factor of that limit, on any base."),
        Field("Same as", kinds.TEXT, "In place of points: a curve such as swissre(c=2), to be known by this name."),
    ),
    needs=(("curve",), ("share_of_loss", "factor", "same_as")),
    keys=("share_of_value", "limit", "same_as"),
    summed=("share_of_loss",),
    typed=True,
    since=2,
)

CROSSED_CLASSES = ("class", "class_2", "class_3", "class_4")

POLICIES = SheetSpec(
    "Policies",
    "For Risk classes. One row for each policy, those without a claim too.",
    (
        Field("Class", kinds.TEXT, "The policy's risk class."),
        *(Field(f"Class {n}", kinds.TEXT, "Optional. It is crossed with Class.") for n in (2, 3, 4)),
        Field("Cost", kinds.AMOUNT, "The cost of all the policy's claims; 0 if it had none."),
        Field("Exposure", kinds.NUMBER, "In years."),
        Field("Months", kinds.NUMBER, "The exposure in months, in place of Exposure."),
        Field("Claims", whole(0, MAX_CLAIMS), "The number of claims."),
    ),
    needs=(("class",), ("cost",)),
    keys=("class",),
    summed=("cost",),
    is_priced=True,
)

COUNTS = SheetSpec(
    "Counts",
    "For Claim counts. How many policies had 0, 1, 2... claims. Left blank, they are counted from Policies.",
    (
        Field("Claims", whole(0, MAX_CLAIMS), "A number of claims."),
        Field("Policies", kinds.NUMBER, "How many policies had that many."),
    ),
    needs=(("claims",), ("policies",)),
    keys=("claims",),
    summed=("policies",),
)
