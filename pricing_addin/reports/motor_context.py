"""Motor results with their inputs."""

from dataclasses import dataclass

from pricing_addin.reading.sheets.motor import MotorInputs
from pricing_addin.reports.context import Report
from pricing_engine.motor.classes import ClassStudy
from pricing_engine.motor.count_fits import CountStudy
from pricing_engine.notes import Note, counted


@dataclass(frozen=True)
class Classed(Report):
    inputs: MotorInputs
    study: ClassStudy

    @property
    def found(self) -> tuple[Note, ...]:
        return self.study.notes

    @property
    def detail(self) -> str:
        policies, classes = self.study.portfolio.costs.size, len(self.study.classes)
        return f"{counted(policies, 'policy', 'policies')} in {counted(classes, 'class', 'classes')}"


@dataclass(frozen=True)
class Counted(Report):
    inputs: MotorInputs
    study: CountStudy

    @property
    def found(self) -> tuple[Note, ...]:
        return tuple(Note("warning", reason) for reason in self.study.failures.values())

    @property
    def detail(self) -> str:
        seen = self.study.observed
        return f"{sum(seen.policies):,.0f} policies, mean {seen.mean:.4f}, variance {seen.variance:.4f}"

    @property
    def verdict(self) -> str:
        best = self.study.best
        if best is None:
            return "No law fits: chi-square rejects each at 5%."
        if self.study.fits[best].p_value is None:
            return f"{best} has the lowest AIC of the laws not rejected, but there are too few classes to test it."
        return f"{best} fits best: it has the lowest AIC of the laws that chi-square does not reject at 5%."
