"""The steps from a claims listing to the laws of a year. Each is skipped where no cover meets what it makes."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from pricing_engine.annual.years import SimulatedYears
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.errors import PricingError, require
from pricing_engine.exposure.risks import risks_of
from pricing_engine.history.development import develops_counts, share_on_listing
from pricing_engine.history.events import claims_in_events, event_history, make_up
from pricing_engine.history.experience import Experience, restate
from pricing_engine.history.totals import restate_totals, restate_without_claims, review_totals
from pricing_engine.notes import Gravity, Notes, amount
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.covers import Cover, Subject
from pricing_engine.rating.largest_loss import FAR_CLAIM, LargestLoss, choose_largest_loss
from pricing_engine.rating.long_tail import developed_history
from pricing_engine.rating.model_price import Job, ModelPrice, about_layer, price_on_model
from pricing_engine.rating.proportional_price import past_account, surplus_cessions
from pricing_engine.rating.year_model import fit_whole_year


@dataclass(frozen=True)
class Modelling(Job):
    covers: Sequence[Cover]

    def _meeting(self, subject: Subject) -> list[Cover]:
        return [cover for cover in self.covers if cover.meets == subject]

    @property
    def _subjects(self) -> set[Subject]:
        whole: set[Subject] = {"totals"} if self.treaty.proportional else set()
        return {cover.meets for cover in self.covers} | whole

    def restate(self) -> Experience:
        from_totals = self._subjects == {"totals"} and not self.treaty.claims
        if from_totals:
            return restate_without_claims(self.treaty, self.notes)
        reported = partial(share_on_listing, self.treaty) if develops_counts(self.treaty) else None
        return restate(self.treaty, self.notes, reported)

    def develop(self, history: Experience) -> tuple["Modelling", Experience]:
        """The later steps, which know of the development, and the history as the layers will meet it."""
        retention = self._retention([*self._meeting("claims"), *self._meeting("events")])
        history, development = developed_history(
            self.treaty, history, retention, "totals" in self._subjects, self.notes
        )
        return dataclasses.replace(self, development=development), history

    def _retention(self, covers: Sequence[Cover]) -> float:
        return min((cover.layer.terms.retention for cover in covers), default=math.inf) * min(
            self.timing.clause or 1, 1
        )

    def largest_loss(self, history: Experience) -> LargestLoss:
        """An assumed one must not cut the claims that the profile allows."""
        largest, profile = choose_largest_loss(self.treaty, history, self.notes), self.treaty.profile
        if profile is not None and largest.assumed < (most := risks_of(profile).largest_claim):
            return LargestLoss(assumed=most, source="the profile's largest risk")
        return largest

    def group_events(self, history: Experience) -> Losses | None:
        if "events" not in self._subjects:
            return None
        with about_layer(self.treaty, self._meeting("events")[0].layer):
            return claims_in_events(self.treaty, history, self.notes)

    def _fit(self, history: Experience, subject: Subject, largest: LargestLoss, notes: Notes) -> ModelPrice:
        covers = self._meeting(subject)
        exact = [cover.layer for cover in covers if cover.is_exact]
        job, profile = dataclasses.replace(self, notes=notes), self.treaty.profile if subject == "claims" else None
        return price_on_model(job, history, exact, self._retention(covers), largest, profile)

    def fit_claims(self, history: Experience, largest: LargestLoss) -> ModelPrice | None:
        if self._subjects == {"events"}:
            return None
        try:
            require(history.losses.size, "There are no claims.", "tail_threshold")
            return self._fit(history, "claims", largest, self.notes)
        except PricingError as error:
            are_too_few = error.about == "tail_threshold" and self.treaty.settings.tail_threshold is None
            if self._subjects != {"totals"} or (self.treaty.claims and not are_too_few):
                raise
        self.notes.warn(
            "There are too few claims to model large losses apart, so each year's whole loss is taken as "
            "lognormal. That can understate very bad years.",
            "too low",
        )
        return None

    def fit_events(self, history: Experience, grouped: Losses | None) -> ModelPrice | None:
        if grouped is None:
            return None
        found = Notes()
        events = self._fit(event_history(history, grouped), "events", LargestLoss(), found)
        fresh = [note for note in found if note not in self.notes]
        named = tuple(f"{quote.layer.name}: " for quote in events.quotes)
        self.notes.add(
            note if note.message.startswith(named) else dataclasses.replace(note, message=f"Events: {note.message}")
            for note in fresh
        )
        if events.model.tail.credibility is not None or (events.model.tail.rungs and events.model.settings.market_law):
            self.notes.warn(
                "The market law also shapes the tail of events. If it describes single claims, event layers are "
                "priced too low.",
                "too low",
                Gravity.DOUBT,
            )
        return events

    def draw_years(
        self, risks: ModelPrice | None, events: ModelPrice | None, grouped: Losses | None, largest: LargestLoss
    ) -> SimulatedYears:
        settings, patterns = self.treaty.settings, None
        if grouped and events and any(cover.layer.type == "risk and event" for cover in self.covers):
            patterns = make_up(grouped, min(events.model.thresholds.reporting, events.model.thresholds.modelling))
        event_cap = math.inf
        if events and events.model.tail.rungs:
            event_cap = FAR_CLAIM * float(events.model.losses[-1])
            self.notes.info(
                f"In the cedant's gross and net figures, events stop at {amount(event_cap)}, ten times the largest, "
                "since a predictive tail has no finite mean. No price is capped."
            )
        return SimulatedYears(
            settings.simulated_years,
            settings.seed,
            risks.source if risks else None,
            events.source if events else None,
            patterns,
            cap=largest.assumed,
            totals_are_met_capped=self.treaty.has_cover_of_all_losses,
            event_cap=event_cap,
        )

    def with_whole_year(self, basis: Basis, years: SimulatedYears, history: Experience) -> Basis:
        """Total losses that no cover meets still serve the gross and net figures, if they can."""
        if "totals" in self._subjects:
            return self._whole_year(basis, years, history, self.notes)
        if basis.risks and any(record.total_losses for record in self.treaty.years):
            found = Notes()
            try:
                basis = self._whole_year(basis, years, history, found)
            except PricingError as error:
                found.info(f"Total losses are not used, so the gross and net figures are of large losses only. {error}")
            self.notes.add(dataclasses.replace(note, effect=None) for note in found)
        return basis

    def _whole_year(self, basis: Basis, years: SimulatedYears, history: Experience, notes: Notes) -> Basis:
        treaty, terms, ceded = self.treaty, self.treaty.proportional, None
        totals = restate_totals(treaty, history, math.inf if years.risks is None else years.risks.split, notes)
        review_totals(totals, history, treaty.settings, notes)
        whole = fit_whole_year(history, totals, basis.risks, notes)
        if terms is not None and terms.type == "surplus":
            cessions, ceded = surplus_cessions(treaty, terms, history, totals, notes)
            whole = dataclasses.replace(whole, cessions=cessions)
        account = past_account(terms, totals, ceded) if terms else None
        return dataclasses.replace(basis, years=dataclasses.replace(years, whole=whole), totals=totals, account=account)
