"""The sheets that hold past losses, and what brings them up to date."""

import dataclasses

from pricing_addin.reading.schema.fields import Field, SheetSpec
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.kinds import between, choice, or_percentage, or_unlimited, rate
from pricing_addin.reading.values.valuations import VALUATION

_INCLUDE = Field("Include", kinds.YES_NO, "No leaves the row out. Blank means Yes.")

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
