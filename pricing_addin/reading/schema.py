"""The input sheets and settings, each declared once for the reader, the template and the docs."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

from pricing_addin.reading.cells import key
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.bands import LOWER_BOUND, UPPER_BOUND
from pricing_addin.reading.values.dates import DateOrder
from pricing_addin.reading.values.kinds import Kind, between, choice, or_all, or_percentage, or_unlimited, rate, whole
from pricing_addin.reading.values.valuations import VALUATION
from pricing_engine.contracts.occurrences import LayerType
from pricing_engine.contracts.proportional import ProportionalType
from pricing_engine.exposure.weight import MOST_ERROR
from pricing_engine.inputs import AlaeTreatment, Basis, FrequencyLaw, IndexClause, SeverityLaw, TailLaw
from pricing_engine.motor.capping import Spread
from pricing_engine.motor.count_fits import MAX_CLAIMS
from pricing_engine.motor.thresholds import Method, Resampling
from pricing_engine.notes import Effect
from pricing_engine.rating.technical import MAX_SAFETY_LOADING
from pricing_engine.tails.predictive import TailPrior

FORMAT_VERSION = 2
MAX_LAYERS = 100
MAX_SIMULATED_YEARS = 20_000_000


@dataclass(frozen=True)
class Field:
    """A column or a setting. `id` is its name in code, and `since` the first format version that has it.

    One that is `rare` lies in a collapsed group, until something is typed in that group.
    """

    name: str
    kind: Kind
    help: str
    since: int = 1
    rare: bool = False

    @property
    def id(self) -> str:
        return self.name.lower().replace(" ", "_")


@dataclass(frozen=True)
class SheetSpec:
    """`needs` lists groups of columns; the sheet must have one column of each group.

    A row of data has one of the `keys`, and a total row adds up the first of `summed`, or else the others together.
    A `typed` sheet is filled in by hand, so each cell is read on its own, and a stray column is a warning.
    The amounts of one that `is_priced` are the losses to price: the more of them, the higher the price.
    """

    name: str
    help: str
    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    keys: tuple[str, ...]
    summed: tuple[str, ...]
    typed: bool = False
    since: int = 1
    is_priced: bool = False

    def effect(self, of_losses: Effect) -> Effect:
        """Which way a doubt about its amounts may move the price."""
        return of_losses if self.is_priced else "either way"

    def with_addends(self, names: Iterable[str]) -> "SheetSpec":
        """With a column for each id such as "loss+2", which is read like the loss and then added to it."""
        wholes = {name: self.field(name.partition("+")[0]) for name in names if "+" in name and not self.field(name)}
        more = [dataclasses.replace(whole, name=name) for name, whole in wholes.items() if whole]
        return dataclasses.replace(self, fields=(*self.fields, *more)) if more else self

    def field(self, name: str) -> Field | None:
        return self._by_key.get(key(name))

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        return {key(field.name): field for field in self.fields}


_INCLUDE = Field("Include", kinds.YES_NO, "No leaves the row out. Blank means Yes.")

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

CLAIMS = SheetSpec(
    "Claims",
    "One row for each large claim, from the ground up. Give Year or Date, and Loss or else Paid and Outstanding.",
    (
        Field("Claim", kinds.TEXT, "The cedant's reference."),
        Field("Year", kinds.YEAR, "The treaty year. It is used in place of Date where both are given."),
        Field("Date", kinds.DATE, "The date of loss."),
        Field("Loss", kinds.SIGNED_AMOUNT, "The whole loss, in the money of its year."),
        Field("Paid", kinds.SIGNED_AMOUNT, "Added to Outstanding where Loss is blank."),
        Field("Outstanding", kinds.SIGNED_AMOUNT, "The reserve still held."),
        Field("Event", kinds.TEXT, "Claims with the same text in a year are one event."),
        Field("Sum insured", kinds.AMOUNT, "Of the risk that had the claim."),
        Field("Adjustment", rate(0, 20, zero=False), "A factor for changes of cover or law: 110% adds a tenth."),
        _INCLUDE,
        Field("Currency", kinds.TEXT, "Any but the treaty's own needs its rate on a sheet Currencies."),
        Field(
            "Valuation",
            VALUATION,
            "The date of these amounts, where a claim has a row for each valuation.",
            since=2,
            rare=True,
        ),
        Field("Status", kinds.TEXT, "Open or closed. Blank: open while it has a reserve.", since=2, rare=True),
        Field(
            "Policy limit",
            or_unlimited(kinds.AMOUNT, None, none=0),
            "The most that its policy pays. Blank: none.",
            since=2,
            rare=True,
        ),
        Field("ALAE", kinds.AMOUNT, "The claim's legal and adjusting costs, apart from Loss.", since=2, rare=True),
    ),
    needs=(("year", "date"), ("loss", "paid")),
    keys=("year", "date"),
    summed=("loss", "paid", "outstanding"),
    is_priced=True,
)

YEARS = SheetSpec(
    "Years",
    "Optional. A row for each treaty year, the cover year too. Premium and Index bring the past up to date.",
    (
        Field("Year", kinds.YEAR, "The treaty year."),
        Field("Premium", kinds.AMOUNT, "The cedant's subject premium, in the money of its year."),
        Field("Contracts", kinds.NUMBER, "The number of contracts. It measures exposure in place of Premium."),
        Field(
            "Index",
            or_percentage(dataclasses.replace(kinds.SIGNED_NUMBER, look="number")),
            "A claims cost index: levels such as 100, 103, or yearly rates such as 3%.",
        ),
        Field("Reporting threshold", kinds.AMOUNT, "Losses below it were not listed that year."),
        Field("Total losses", kinds.AMOUNT, "All the year's losses, small and large."),
        _INCLUDE,
        Field(
            "Rate change", rate(-0.75, 1), "Of the cedant's rates on the year before, such as -5%.", since=2, rare=True
        ),
        Field(
            "Premium index",
            or_percentage(dataclasses.replace(kinds.SIGNED_NUMBER, look="number")),
            "Of what premiums are charged on, such as wages: levels or yearly rates. Blank: Index.",
            since=2,
            rare=True,
        ),
    ),
    needs=(("year",),),
    keys=("year",),
    summed=("premium",),
)

MARKET = SheetSpec(
    "Market",
    "Optional. Other cedants' large losses, all listed from the same amount up, to fit the market law from.",
    (
        Field("Cedant", kinds.TEXT, "Whose loss it is."),
        Field("Loss", kinds.SIGNED_AMOUNT, "In this treaty's currency and unit."),
        Field("Year", kinds.YEAR, "With a year, the loss is indexed like the claims. Blank: it is as-if already."),
    ),
    needs=(("cedant",), ("loss",)),
    keys=("cedant",),
    summed=("loss",),
)

PERIOD_LOSSES = SheetSpec(
    "Claims",
    "A year loss table in the Open Results Data period-loss layout, priced in place of claims.",
    (
        Field("Period", kinds.SIGNED_NUMBER, "The simulated year, from 1."),
        Field("Period weight", kinds.SIGNED_NUMBER, "One over the number of years."),
        Field("Event id", kinds.SIGNED_NUMBER, "Rows with the same id in a year are one event."),
        Field("Month", kinds.SIGNED_NUMBER, "With Day, it tells apart two occurrences of one event in a year."),
        Field("Day", kinds.SIGNED_NUMBER, "The day of the month."),
        Field("Summary id", kinds.SIGNED_NUMBER, "The part of the portfolio."),
        Field("Sample id", kinds.SIGNED_NUMBER, "From 1 up a sampled loss; -1 the mean."),
        Field("Sample type", kinds.SIGNED_NUMBER, "In a table of moments: 1 the analytical mean, 2 that of samples."),
        Field("Quantile", kinds.SIGNED_NUMBER, "In a table of quantiles, which one the loss is."),
        Field("Loss", kinds.SIGNED_AMOUNT, "The loss, in the money of the cover year."),
        Field("Mean loss", kinds.SIGNED_AMOUNT, "In a table of moments, in place of Loss."),
        Field(
            "Loss basis", kinds.SIGNED_NUMBER, "In our own exports: 1 a claim, 2 part of an event, 3 a year's total."
        ),
    ),
    needs=(("period",), ("loss", "mean_loss")),
    keys=("period",),
    summed=("loss",),
)

NOT_USED = "Not used"
COLUMNS = SheetSpec(
    "Columns",
    "A row for each column of Claims. Where one is read wrongly, or not at all, choose what to use it as.",
    (
        Field("Column", kinds.TEXT, "Its letter on Claims."),
        Field("Header", kinds.TEXT, "As it stands on Claims."),
        Field("Holds", kinds.TEXT, "Judged from its cells."),
        Field("Examples", kinds.TEXT, "Its first few values."),
        Field("Total", kinds.SIGNED_AMOUNT, "As written, before any unit."),
        Field("Read as", kinds.TEXT, "What it was taken for on import."),
        Field("Use as", choice(*(one.name for one in CLAIMS.fields), NOT_USED), "The setting Columns wins over this."),
    ),
    needs=(("use_as",),),
    keys=("column",),
    summed=("total",),
    typed=True,
    since=2,
)

DEVELOPMENT = SheetSpec(
    "Development",
    "Optional. How large claims are reported, grow and are paid. A typed value overrides one from the valuations.",
    (
        Field("Age", kinds.POSITIVE_NUMBER, "In months from the start of the treaty year: 12, 24, 36."),
        Field(
            "Reported share",
            rate(0, 1, zero=False),
            "Of a year's large claims, the share listed by then. For a market factor to ultimate, 1 / factor.",
        ),
        Field("Open factor", between(0.2, 50), "What an open claim of that age finally costs, over its amount."),
        Field("Paid share", rate(0, 1), "Cumulative. For the index clause and the discount."),
    ),
    needs=(("age",), ("reported_share", "open_factor", "paid_share")),
    keys=("age",),
    summed=("reported_share",),
    typed=True,
    since=2,
)

CURRENCIES = SheetSpec(
    "Currencies",
    "Optional. Claims are converted at these rates, and then indexed. All other amounts are in the treaty's currency.",
    (
        Field("Currency", kinds.TEXT, "As under Currency on Claims, such as USD."),
        Field(
            "Rate",
            dataclasses.replace(kinds.POSITIVE_NUMBER, look="plain"),
            "Units of the treaty's currency for one of this. One rate serves every year.",
        ),
    ),
    needs=(("currency",), ("rate",)),
    keys=("currency",),
    summed=("rate",),
    typed=True,
    since=2,
)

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

TREATY = "Treaty"
TREATY_SHEETS = (CLAIMS, LAYERS, YEARS, MARKET)
MOTOR_SHEETS = (POLICIES, COUNTS)
SHEETS = (*TREATY_SHEETS, *MOTOR_SHEETS)
OPTIONAL_SHEETS = (
    DEVELOPMENT,
    PROFILE,
    CURVES,
    CURRENCIES,
)
"""Those that are added on request: `new --sheet`, or a button for each."""
TREATY_INPUTS = (TREATY, PROPORTIONAL, COLUMNS.name, *(spec.name for spec in (*TREATY_SHEETS, *OPTIONAL_SHEETS)))
MOTOR_INPUTS = (TREATY, *(spec.name for spec in MOTOR_SHEETS))
INPUT_SHEETS = (TREATY, PROPORTIONAL, COLUMNS.name, *(spec.name for spec in SHEETS))
RESULT_SHEETS = ("Quote", "Burning cost", "Model", "Tail", "Simulation", "Classes", "Count fits", "Checks")

CLASS_SETTINGS = "Risk classes"
READING = "Reading a listing as it was sent"
SETTING_GROUPS = {
    "The treaty": (
        Field("Cedant", kinds.TEXT, "Shown on the quote."),
        Field("Treaty name", kinds.TEXT, "Shown on the quote."),
        Field("Currency", kinds.TEXT, "Of every amount, such as EUR. Claims in others need a sheet Currencies."),
        Field("Cover year", kinds.YEAR, "The year priced. Blank: the year after the valuation date or last claim."),
        Field("Inception month", kinds.MONTH, "The month in which a treaty year starts, 1 to 12. Blank: January."),
        Field("EPI", kinds.POSITIVE_AMOUNT, "Estimated premium income of the cover year. Blank: from Years."),
        Field(
            "Inuring",
            kinds.YES_NO,
            "Yes: the layers meet what the proportional treaty leaves. Still type gross amounts. Blank: No.",
            since=2,
            rare=True,
        ),
    ),
    "The loadings": (
        Field("Safety loading", rate(0, MAX_SAFETY_LOADING), "On the pure rate. Blank: 0."),
        Field("Capital return", rate(0, 1), "Wanted on each layer's 99.5% TVaR less its mean. Blank: 0."),
        Field("Brokerage", rate(0, 0.99), "A share of the premium. Blank: 0."),
        Field("Expenses", rate(0, 0.99), "A share of the premium. Blank: 0."),
    ),
    "The history": (
        Field("Valuation date", kinds.DATE, "The date of the listing. A year unfinished then is left out."),
        Field("First year", kinds.YEAR, "The first year used. Blank: that of the first claim."),
        Field("Last year", kinds.YEAR, "The last year used. Blank: that of the last claim."),
        Field("Inflation", rate(-0.2, 0.99), "Yearly claims inflation, used where Years has no Index."),
        Field("Reporting threshold", kinds.AMOUNT, "Losses below it are not listed. Blank: the smallest loss."),
    ),
    "The model": (
        Field("Modelling threshold", kinds.AMOUNT, "As-if losses from here up are modelled. Blank: automatic."),
        Field("Tail threshold", kinds.AMOUNT, "Above it a fitted law replaces the losses seen. Blank: automatic."),
        Field(
            "Frequency law",
            choice(*get_args(FrequencyLaw), negativebinomial="negbin"),
            "Of the yearly count. Blank: poisson.",
        ),
        Field(
            "Severity law", choice(*get_args(SeverityLaw)), "Blank: composite, the losses seen joined to a fitted tail."
        ),
        Field(
            "Tail law",
            choice(*get_args(TailLaw)),
            "predictive holds best on remote layers. Blank: auto, one fitted tail.",
        ),
        Field(
            "Tail prior",
            choice(*get_args(TailPrior)),
            "Of a predictive tail with no market law. Blank: general. property is heavier.",
            since=2,
        ),
        Field("Market law", kinds.LAW, "Such as gpd(shape=0.25, scale=250000, threshold=1000000). Blank: from Market."),
        Field(
            "Distortion",
            choice("ph", "wang", proportionalhazard="ph"),
            "Of a thin tail. Blank: ph, proportional hazard.",
            rare=True,
        ),
        Field("Distance", choice("kl", "l2", "l2_cdf"), "To the market law. Blank: kl, Kullback-Leibler.", rare=True),
        Field("Credibility", rate(0, 1), "The weight c of the cedant's own tail. Blank: calculated.", rare=True),
        Field(
            "Largest loss",
            kinds.POSITIVE_AMOUNT,
            "No modelled claim passes it. Blank: covers with no limit stop at the largest Sum insured, else at ten "
            "times the largest claim if predictive.",
            since=2,
        ),
    ),
    "The offer": (
        Field("Reinsurer", kinds.TEXT, "Your firm's name, shown on the offer.", since=2),
        Field("Offer valid until", kinds.DATE, "Blank: a line to write on.", since=2),
        Field("Offer conditions", kinds.TEXT, "Part several with semicolons. Blank: lines to write on.", since=2),
    ),
    "Rating from a profile": (
        Field(
            "Profile loss ratio",
            rate(0, 10, zero=False),
            "Expected, for the rows of Profile that have none.",
            since=2,
            rare=True,
        ),
        Field(
            "Profile curve",
            kinds.TEXT,
            "For the rows that have none: swissre(c=3), riebesell(z=0.2), or a name on Curves.",
            since=2,
            rare=True,
        ),
        Field("Profile ALAE", rate(0, 5), "As a share of the losses, where no claims give it.", since=2, rare=True),
        Field(
            "Exposure error",
            rate(0, MOST_ERROR),
            "The exposure rate's coefficient of variation. Blank: 50%.",
            since=2,
            rare=True,
        ),
    ),
    "Long-tail business": (
        Field(
            "Development",
            choice("auto", "none"),
            "Blank: auto, from valuations or a Development sheet, if there are any.",
            since=2,
            rare=True,
        ),
        Field("Tail factor", between(0.2, 50), "On open claims, beyond the last age. Blank: 1.", since=2, rare=True),
        Field(
            "ALAE",
            choice(*get_args(AlaeTreatment)),
            "How the layers cover the column ALAE. Blank: ignored.",
            since=2,
            rare=True,
        ),
        Field(
            "Index clause",
            choice(*get_args(IndexClause)),
            "It needs Paid share on Development. Blank: none.",
            since=2,
            rare=True,
        ),
        Field("Clause margin", rate(0, 0.99), "Of a franchise or severe clause, such as 10%.", since=2, rare=True),
        Field(
            "Clause inflation",
            rate(-0.2, 0.5),
            "The yearly growth of the clause's index. Blank: Inflation.",
            since=2,
            rare=True,
        ),
        Field(
            "Discount rate",
            rate(-0.1, 0.5),
            "Yearly. It needs Paid share on Development. Blank: 0.",
            since=2,
            rare=True,
        ),
    ),
    "A year loss table in place of claims": (
        Field("Periods", whole(1, MAX_SIMULATED_YEARS), "Its number of years. Blank: from PeriodWeight.", rare=True),
        Field(
            "Sample",
            or_all(whole(-99, 10**9)),
            'A SampleId, or "all". Blank: all those from 1 up, else -1, the mean.',
            rare=True,
        ),
        Field("Summary", or_all(whole(0, 10**9)), 'A SummaryId, or "all" to add them. Blank: the first.', rare=True),
    ),
    CLASS_SETTINGS: (
        Field(
            "Threshold method", choice(*get_args(Method)), "Where a class's costs are capped. Blank: convex.", rare=True
        ),
        Field(
            "Class thresholds", kinds.NAMED_AMOUNTS, "Caps of your own for some classes: A=20000; B=35000.", rare=True
        ),
        Field("Probability", rate(0.5, 1), "The quantile of cost that is the GPD threshold. Blank: 99.9%.", rare=True),
        Field(
            "Spread by",
            choice(*get_args(Spread), claimcount="claims", cappedpremium="premium"),
            "How the excess is shared. Blank: exposure.",
            rare=True,
        ),
        Field(
            "Resampling",
            choice(*get_args(Resampling)),
            "Of a class, for the convex threshold. Blank: plain.",
            rare=True,
        ),
    ),
    READING: (
        Field("Columns", kinds.TEXT, "Which header or column letter holds what: loss=Montant; year=B."),
        Field("Claims sheet", kinds.TEXT, "The sheet of claims, if it has another name. Part several with semicolons."),
        Field("Unknown amounts", choice("stop", "leave out"), "Of claims with no amount. Blank: stop.", since=2),
        Field("Unknown dates", choice("stop", "leave out"), "Of claims with no year or date. Blank: stop.", since=2),
        Field(
            "Claims unit",
            kinds.POSITIVE_NUMBER,
            "1000 if the claims are in thousands. Blank: from their header or title.",
        ),
        Field(
            "Decimal mark",
            choice("point", "comma", dot="point", period="point"),
            "Of numbers stored as text. Blank: from each column.",
        ),
        Field(
            "Date order",
            choice(*get_args(DateOrder), dmy="day first", mdy="month first", ymd="year first"),
            "Of dates stored as text. Blank: from the column.",
        ),
    ),
    "The run": (
        Field("Simulated years", whole(100, MAX_SIMULATED_YEARS), "In the year loss table. Blank: 250,000."),
        Field("Bootstrap samples", whole(20, 100_000), "For intervals. Blank: 1,000."),
        Field("Seed", whole(0, 10**15), "The same seed gives the same random draws. Blank: 0."),
        Field("Format version", whole(1, 10**6), "Of this workbook's layout. Leave it as it is."),
    ),
}
SETTINGS = {key(field.name): field for group in SETTING_GROUPS.values() for field in group}
