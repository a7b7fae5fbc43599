"""What a price is made from. None always means "not given"."""

import datetime
from dataclasses import dataclass
from typing import Literal

from pricing_engine.annual.years import YearTable
from pricing_engine.arrays import Flags, Floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import LayerType
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.contracts.stop_loss import check_stop_loss
from pricing_engine.contracts.swing import Swing
from pricing_engine.credibility.distortion import Distance, Distortion
from pricing_engine.credibility.factor import DEFAULT_SEED
from pricing_engine.errors import require
from pricing_engine.exposure.profile import Profile
from pricing_engine.laws.protocols import Severity
from pricing_engine.tails.predictive import TailPrior

TailLaw = Literal["auto", "thesis", "gpd", "pareto", "exponential", "distorted", "mixture", "predictive"]
FrequencyLaw = Literal["poisson", "negbin"]
SeverityLaw = Literal["composite", "best", "pareto", "pareto moments", "exponential", "gpd", "lognormal"]
Basis = Literal["model", "burning cost", "exposure", "blend"]

AlaeTreatment = Literal["ignored", "included", "pro rata"]
IndexClause = Literal["none", "full", "franchise", "severe"]


@dataclass(frozen=True)
class Settings:
    cedant: str | None = None
    treaty_name: str | None = None
    currency: str | None = None
    cover_year: int | None = None
    inception_month: int = 1
    valuation_date: datetime.date | None = None
    epi: float | None = None
    first_year: int | None = None
    last_year: int | None = None
    inflation: float | None = None
    reporting_threshold: float | None = None
    modelling_threshold: float | None = None
    tail_threshold: float | None = None
    frequency_law: FrequencyLaw = "poisson"
    severity_law: SeverityLaw = "composite"
    tail_law: TailLaw = "auto"
    tail_prior: TailPrior = "general"
    market_law: Severity | None = None
    distortion: Distortion = "ph"
    distance: Distance = "kl"
    credibility: float | None = None
    largest_loss: float | None = None
    development: Literal["auto", "none"] = "auto"
    tail_factor: float | None = None
    alae: AlaeTreatment | None = None
    index_clause: IndexClause = "none"
    clause_margin: float | None = None
    clause_inflation: float | None = None
    discount_rate: float | None = None
    exposure_error: float | None = None
    profile_alae: float | None = None
    safety_loading: float | None = None
    capital_return: float | None = None
    brokerage: float | None = None
    expenses: float | None = None
    simulated_years: int = 250_000
    bootstrap_samples: int = 1_000
    seed: int = DEFAULT_SEED
    inuring: bool = False

    @property
    def for_fitting(self) -> "Settings":
        """Without what no fit depends on, so that a change to one of those reuses the fits."""
        kept = ("frequency_law", "severity_law", "tail_law", "market_law", "distortion", "distance", "credibility")
        return Settings(**{name: getattr(self, name) for name in (*kept, "tail_prior", "bootstrap_samples", "seed")})

    def treaty_year(self, date: datetime.date) -> int:
        """A treaty year is named after the calendar year in which it starts."""
        return date.year - (date.month < self.inception_month)


@dataclass(frozen=True, slots=True)
class Claim:
    """A loss in the money of its treaty year. `adjustment` corrects it for changes of cover or law."""

    year: int
    loss: float
    adjustment: float = 1.0
    event: str | None = None
    sum_insured: float | None = None
    date: datetime.date | None = None
    policy_limit: float | None = None
    alae: float | None = None


@dataclass(frozen=True, eq=False)
class LossRun:
    """The claims at each valuation: a row for each of the treaty's, then for each that is now `nil`.

    There is a column for each of the rising `dates`, or one for a single listing, which has none. An amount is 0
    before its claim is first given. Where the status is not known, a claim counts as open.
    """

    dates: tuple[datetime.date, ...]
    losses: Floats
    is_open: Flags
    knows_status: bool = False
    paid: Floats | None = None
    alae: Floats | None = None
    nil: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class PatternRow:
    """A typed pattern at an age, in months from the start of the treaty year. The shares are cumulative."""

    age: float
    reported_share: float | None = None
    open_factor: float | None = None
    paid_share: float | None = None


@dataclass(frozen=True)
class YearRecord:
    year: int
    premium: float | None = None
    contracts: float | None = None
    index: float | None = None
    reporting_threshold: float | None = None
    include: bool = True
    total_losses: float | None = None
    rate_change: float | None = None
    premium_index: float | None = None

    @property
    def has_business(self) -> bool:
        return bool(self.premium or self.contracts)


@dataclass(frozen=True, slots=True)
class MarketLoss:
    """Another cedant's loss. Without a year it is as-if already."""

    cedant: str
    loss: float
    year: int | None = None


@dataclass(frozen=True)
class LayerInput:
    """A layer to quote, with the underwriter's choices for it. Rates, and a stop loss's terms, are fractions of EPI.

    Layers of different `option`s are alternatives, and one with none is part of each. `minimum_premium` is a share of
    the quoted premium, and moves no price. The no claims bonus is one of the `terms`.
    """

    name: str
    terms: Layer
    share: float = 1.0
    basis: Basis = "model"
    selected_rate: float | None = None
    capital_cost: float | None = None
    commercial_rate: float | None = None
    type: LayerType = "per risk"
    option: str | None = None
    minimum_premium: float | None = None
    swing_loading: float | None = None
    swing_minimum: float | None = None
    swing_maximum: float | None = None
    experience_weight: float | None = None
    expiring_rate: float | None = None

    def __post_init__(self) -> None:
        if self.type == "stop loss":
            check_stop_loss(self.terms)
        if self.swing is not None:
            for is_given, what, name in (
                (self.terms.paid_bands, "paid reinstatements", "reinstatement_rates"),
                (self.terms.no_claims_bonus, "a No claims bonus", "no_claims_bonus"),
                (self.commercial_rate is not None, "a Commercial rate on Layers or Quote", "commercial_rate"),
            ):
                require(
                    not is_given,
                    f"A swing sets the whole premium from the year's losses, so it cannot be combined with {what}. "
                    "Clear one of them.",
                    name,
                )

    @property
    def no_claims_bonus(self) -> float:
        return self.terms.no_claims_bonus

    @property
    def swing(self) -> Swing | None:
        """With its bounds as rates on EPI."""
        loading, minimum, maximum = self.swing_loading, self.swing_minimum, self.swing_maximum
        if loading is None and minimum is None and maximum is None:
            return None
        require(
            loading is not None and maximum is not None,
            "A swing needs both its Swing loading and its Swing maximum. Type them, or clear the swing's cells.",
            "swing_loading" if loading is None else "swing_maximum",
        )
        return Swing(loading or 0.0, minimum or 0.0, maximum or 0.0)


@dataclass(frozen=True)
class Treaty:
    claims: tuple[Claim, ...]
    years: tuple[YearRecord, ...]
    layers: tuple[LayerInput, ...]
    settings: Settings
    market: tuple[MarketLoss, ...] = ()
    proportional: Proportional | None = None
    table: YearTable | None = None  # a catastrophe model's years, priced in place of claims
    run: LossRun | None = None
    pattern: tuple[PatternRow, ...] = ()
    profile: Profile | None = None
    listed_from: float | None = None  # the smallest loss as it was listed, if the claims have been netted since

    @property
    def has_cover_of_all_losses(self) -> bool:
        """Whether a quota share, or a stop loss with no limit, pays however large the year's loss is."""
        is_quota_share = self.proportional is not None and self.proportional.type == "quota share"
        return is_quota_share or any(one.type == "stop loss" and not one.terms.has_limit for one in self.layers)
