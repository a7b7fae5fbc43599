"""The settings on Treaty, by group."""

from typing import get_args

from pricing_addin.reading.cells import key
from pricing_addin.reading.schema.fields import Field
from pricing_addin.reading.values import kinds
from pricing_addin.reading.values.dates import DateOrder
from pricing_addin.reading.values.kinds import between, choice, or_all, rate, whole
from pricing_engine.exposure.weight import MOST_ERROR
from pricing_engine.inputs import AlaeTreatment, FrequencyLaw, IndexClause, SeverityLaw, TailLaw
from pricing_engine.motor.capping import Spread
from pricing_engine.motor.thresholds import Method, Resampling
from pricing_engine.rating.technical import MAX_SAFETY_LOADING
from pricing_engine.tails.predictive import TailPrior

FORMAT_VERSION = 2
MAX_SIMULATED_YEARS = 20_000_000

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
