"""A result with its inputs, and the wording that its reports share."""

from collections.abc import Sequence
from dataclasses import dataclass

from pricing_addin.reading.sheets.motor import MotorInputs
from pricing_addin.reading.sheets.treaty import TreatyInputs
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.inputs import Settings
from pricing_engine.notes import Note
from pricing_engine.rating.model_price import ModelPrice
from pricing_engine.rating.programme import ProgrammePrice


class Report:
    """A job's result with its inputs."""

    inputs: TreatyInputs | MotorInputs

    @property
    def found(self) -> tuple[Note, ...]:
        """The engine's notes."""
        raise NotImplementedError

    @property
    def detail(self) -> str:
        raise NotImplementedError

    @property
    def notes(self) -> list[Note]:
        """Warnings first, from the gravest down."""
        return sorted(
            (*self.inputs.reader.notes, *self.found),
            key=lambda note: (note.level != "warning", not note.moves_price, -note.gravity),
        )

    @property
    def warnings(self) -> list[Note]:
        return [note for note in self.notes if note.level == "warning"]

    @property
    def price_warnings(self) -> list[Note]:
        """Those that can move the quoted price."""
        return [note for note in self.notes if note.moves_price]

    @property
    def subject(self) -> str:
        typed = self.inputs.reader.typed.values
        text = ", ".join(filter(None, (typed.get("cedant"), typed.get("treaty_name"), self.detail)))
        return text[0].upper() + text[1:] if text == self.detail else text

    def in_money(self, text: str) -> str:
        """A header with its unit."""
        currency = self.inputs.reader.typed.values.get("currency")
        return f"{text} ({currency})" if currency else text

    def page(self, name: str) -> Page:
        """A result sheet of the usual width, with its title."""
        page = Page(name, [29, *[14] * 8], frozen_rows=3)
        page.title(name, self.subject)
        return page


@dataclass(frozen=True)
class Priced(Report):
    inputs: TreatyInputs
    result: ProgrammePrice

    @property
    def found(self) -> tuple[Note, ...]:
        return self.result.notes

    @property
    def detail(self) -> str:
        if self.result.cover_year is not None:
            return f"cover year {self.result.cover_year}"
        return "priced on a risk profile" if self.result.basis.exposure else "priced on a year loss table"

    @property
    def settings(self) -> Settings:
        return self.result.treaty.settings

    @property
    def epi(self) -> float | None:
        return self.result.basis.epi

    @property
    def fitted(self) -> ModelPrice:
        """The model that Model and Tail describe. Ask only if there is one."""
        fitted = self.result.basis.fitted
        assert fitted is not None
        return fitted

    @property
    def resampled(self) -> bool:
        return any(quote.bootstrap for quote in self.result.quotes)

    def prices(self, header: str, premiums: Sequence[float | None]) -> Column:
        """Premiums as rates on EPI, or as amounts if there is none."""
        if self.epi is None:
            return Column(self.in_money(header), premiums, formats.money)
        return Column(header, [self.result.rate(premium) for premium in premiums], formats.percent)

    @property
    def burning_name(self) -> str:
        """Of the burning cost that is compared with the model."""
        return "Developed burning cost" if self.result.basis.development else "Burning cost"

    @property
    def burning_costs(self) -> list[float | None]:
        """That figure for each layer of the fitted model."""
        past = {id(quote.layer): quote.past for quote in self.result.quotes}
        return [one.premium if (one := past.get(id(quote.layer))) else None for quote in self.fitted.quotes]

    @property
    def price_name(self) -> str:
        return "pure premium" if self.epi is None else "pure rate"

    def layer_prices(self, rows: Sequence[Sequence[float | None]]) -> list[Column]:
        """A column for each layer of the fitted model, from rows that hold a premium for each."""
        return [self.prices(quote.layer.name, [row[n] for row in rows]) for n, quote in enumerate(self.fitted.quotes)]

    def uncertainty(self) -> list[Column]:
        """Each layer's intervals on the claims' model, where it has them."""
        intervals = [q.bootstrap if q.exposure else q.interval for q in self.result.quotes]
        views = [q.bayes for q in self.result.quotes]
        return [
            self.prices("Range 5%", [None if one is None else one.lower for one in intervals]),
            self.prices("Range 95%", [None if one is None else one.upper for one in intervals]),
            self.prices("Bayesian mean", [None if one is None else one.mean for one in views]),
            self.prices("Bayesian 5%", [None if one is None else one.interval.lower for one in views]),
            self.prices("Bayesian 95%", [None if one is None else one.interval.upper for one in views]),
        ]

    def sources_of_price(self) -> list[Column]:
        """Each layer on its claims, on the profile and on their blend, with the range of the one that is quoted."""
        quotes, unit = self.result.quotes, "rate" if self.epi else "premium"
        prices = [[one.pure_premium if one else None for one in (q.modelled, q.on_profile, q.blended)] for q in quotes]
        return [
            self.prices(f"Experience {unit}", [row[0] for row in prices]),
            self.prices(f"Exposure {unit}", [row[1] for row in prices]),
            Column(
                "Weight of experience", [q.exposure.weight if q.exposure else None for q in quotes], formats.PERCENT
            ),
            self.prices(f"Blended {unit}", [row[2] for row in prices]),
            self.prices("Range 5%", [q.interval.lower if q.interval else None for q in quotes]),
            self.prices("Range 95%", [q.interval.upper if q.interval else None for q in quotes]),
        ]

    def unfitted_page(self, name: str) -> Page | None:
        """What stands in for a sheet about the fit, when nothing was fitted."""
        if self.result.basis.fitted is not None:
            return None
        page = self.page(name)
        page.line("No large-loss model was fitted for this price. Checks says what it rests on.", "body")
        return page
