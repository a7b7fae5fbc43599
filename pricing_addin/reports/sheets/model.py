"""The Model sheet: what was fitted, calculated and selected."""

import dataclasses
import math

import numpy as np

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import ORANGE, PALE, Axis, Chart, Series
from pricing_addin.reports.drawing.formats import Format
from pricing_addin.reports.drawing.page import Box, Column, Page, figure
from pricing_addin.reports.sheets.model_candidates import candidates_section
from pricing_addin.reports.sheets.model_largest import largest_section
from pricing_addin.reports.sheets.predictive import fit_chart, ladder_section
from pricing_engine.laws.text import law_text
from pricing_engine.models.tail_law import Tail
from pricing_engine.notes import amount

_LISTED = 5000


def model_page(priced: Priced) -> Page:
    if stand_in := priced.unfitted_page("Model"):
        return stand_in
    page = priced.page("Model")
    if priced.result.basis.risks is None:
        page.line("Here and on Tail, a claim means a whole event: the sum of its listed claims.", "body")
    _choices(page, priced)
    _laws(page, priced)
    page.heading("The fit against the data")
    page.draw([_counts_chart(priced), fit_chart(priced, priced.fitted, priced.fitted.model)])
    if priced.fitted.composite.tail.rungs:
        ladder_section(page, priced)
    candidates_section(page, priced)
    _events(page, priced)
    _intervals(page, priced)
    largest_section(page, priced)
    _claims(page, priced)
    return page


def _choices(page: Page, priced: Priced) -> None:
    history, model = priced.fitted.history, priced.fitted.model
    thresholds, tail, fit = model.thresholds, model.tail, model.tail.fit
    page.heading(
        priced.in_money("Thresholds and parameters"),
        "Calculated is what the claims give. Selected is what is priced, after Treaty.",
    )
    page.put(
        Box("Item", "header"),
        *(Box(h, "header", align="right") for h in ("Calculated", "Selected")),
        Box("Meaning", "header", span=6),
    )

    def item(label: str, calculated: Cell, selected: Cell, look: Format, meaning: str) -> None:
        name = f"Model_{''.join(word.capitalize() for word in label.replace('-', ' ').split())}"
        page.put(Box(label), figure(calculated, look), figure(selected, look, name), Box(meaning, "label", span=6))

    def error(value: float | None, look: Format) -> str:
        if value is None:
            return "The GPD fit has no standard error."
        return (
            f"The GPD fit's standard error is {formats.shown(value, look if isinstance(look, str) else look([value]))}."
        )

    money, fine, count = formats.money, formats.FINE, model.losses.size
    guess = float(history.nominal.min() * history.factors.max()) if any(history.stated) else thresholds.reporting
    item("Reporting threshold", guess, thresholds.reporting, money, "As-if. Calculated from the smallest loss listed.")
    item(
        "Modelling threshold",
        thresholds.automatic_modelling,
        thresholds.modelling,
        money,
        "Losses from here up are modelled.",
    )
    item(
        "Tail threshold",
        thresholds.search.threshold,
        thresholds.tail,
        money,
        "The lowest rung." if tail.rungs else "Above it, the fitted law replaces the losses seen.",
    )
    item("Claims", count, count, formats.WHOLE, "From the modelling threshold up.")
    item("Exposure", model.exposure, model.exposure, fine, "The history's length, in years of the cover year's size.")
    item("Frequency", count / model.exposure, model.frequency.mean, fine, "Modelled claims a year.")
    counts = priced.fitted.counts
    item(
        "Dispersion",
        counts.dispersion,
        counts.dispersion,
        fine,
        "The yearly counts' variance, as a multiple of the Poisson's.",
    )
    item(
        "Dispersion p-value",
        counts.p_value,
        counts.p_value,
        formats.P_VALUE,
        "Under 0.05, the counts are over-dispersed.",
    )
    item(
        "Negbin size",
        counts.size,
        model.size,
        fine,
        "Smaller is more dispersed. It is used if Frequency law is negbin.",
    )
    item("Exceedances", fit.exceedances, fit.exceedances, formats.WHOLE, "Claims above the tail threshold.")
    item(
        "Gumbel p-value",
        tail.gumbel.p_value,
        tail.gumbel.p_value,
        formats.P_VALUE,
        "Under 0.05, the tail is not exponential.",
    )
    item("Tail law", None, tail.name, "General", tail.reason)
    mean = "Selected is the lowest rung's posterior mean, and prices nothing alone." * bool(tail.rungs)
    item("Shape", fit.shape, tail.shape, fine, f"Higher is heavier. {mean or error(fit.shape_se, fine)}")
    item("Scale", fit.scale, tail.scale, money, mean or error(fit.scale_se, money))
    item(
        "Credibility",
        tail.calculated_credibility,
        tail.credibility,
        fine,
        "c: the weight of the cedant's own tail against the market's.",
    )
    item(
        "Max distortion",
        tail.max_distortion,
        tail.max_distortion,
        fine,
        "The distortion that comes closest to the market law.",
    )
    item("Distortion", tail.distortion, tail.distortion, fine, "Applied, given c. None is 1 for ph, 0 for wang.")


def _laws(page: Page, priced: Priced) -> None:
    model = priced.fitted.model
    besides = {
        "the policy limits": model.limits,
        "the Largest loss": math.isfinite(model.cap),
        "the pro rata ALAE": priced.fitted.alae_load,
        "the index clause": priced.result.basis.timing.clause,
    }
    lacking = " and ".join(name for name, is_used in besides.items() if is_used)
    page.heading(
        "Laws",
        "LAYER_PRICE takes the tail's frequency and law, for any layer that starts at or above the tail threshold."
        + f" They leave out {lacking}, so that price differs from Quote's." * bool(lacking),
    )
    tail_frequency = model.count_of(model.tail.fit.exceedances)
    for label, law in (
        ("Frequency", model.frequency),
        ("Tail frequency", tail_frequency),
        ("Tail", model.tail.law),
        ("Market", model.tail.market),
    ):
        name = f"Model_{label.title().replace(' ', '')}Text"
        if law is model.tail.law:
            _tail_text(page, label, model.tail, name)
        else:
            page.put(Box(label), Box("not used" if law is None else law_text(law), span=8, name=name))


def _tail_text(page: Page, label: str, tail: Tail, name: str) -> None:
    if tail.rungs:
        page.side[page.row, len(page.widths) + 5] = Box(tail.text, "help", name=name)
        page.put(Box(label), Box(f"Too long to print. In a formula, type {name}.", span=8))
    else:
        page.put(Box(label), Box(tail.text, span=8, name=name))


def _intervals(page: Page, priced: Priced) -> None:
    result = priced.result
    if not any(quote.interval or quote.bayes for quote in result.quotes):
        return
    method = (
        "The range pools every plausible tail and count at every rung. The Bayesian view does so at auto's threshold."
        if result.basis.is_predictive
        else f"The range of an exact price is a bootstrap, which fits the priced law again to "
        f"{priced.settings.bootstrap_samples:,} resamples. The Bayesian view averages over every plausible GPD tail, "
        "and is the better guide for a remote layer."
    )
    page.heading(
        f"How far the {priced.price_name} could be wrong",
        method,
    )
    pure = priced.prices("Modelled pure", [q.modelled.pure_premium if q.modelled else None for q in result.quotes])
    page.table([Column("Layer", [quote.layer.name for quote in result.quotes]), pure, *priced.uncertainty()])


def _counts_chart(priced: Priced) -> Chart:
    history, model = priced.fitted.history, priced.fitted.model
    law = model.frequency
    means = law.mean * history.used
    spread = 2 * np.sqrt(means + (law.variance - law.mean) * history.used**2)
    return Chart(
        "Yearly counts against the fitted law",
        Axis("Year"),
        Axis("Modelled claims", low=0),
        [
            Series("Observed", history.counts_from(model.thresholds.modelling), look="bars", colour=PALE),
            Series("Fitted mean", means, colour=ORANGE),
            Series("Usual range", means + spread, look="dashed", colour=ORANGE),
            Series("Lower", np.maximum(means - spread, 0), look="dashed", colour=ORANGE, in_legend=False),
        ],
        [str(year) for year in history.years],
        caption="About 19 years in 20 should end between the dashed lines.",
    )


def _events(page: Page, priced: Priced) -> None:
    """The second model of a programme that has both."""
    basis = priced.result.basis
    if basis.risks is None or basis.events is None:
        return
    model, tail = basis.events.model, basis.events.model.tail
    page.heading(
        "The model of events", "Event layers are priced on each event's total, fitted by the same rules as the claims."
    )
    rows = {
        "Events modelled": f"{model.losses.size:,} from {amount(model.thresholds.modelling)} up",
        "Event frequency": law_text(model.frequency),
        "Event tail": f"{tail.name}, from {tail.fit.exceedances:,} events. {tail.reason}",
    }
    for label, text in rows.items():
        page.put(Box(label), Box(text, span=8))
    _tail_text(page, "Event tail law", tail, "Model_EventTailText")
    chart = fit_chart(priced, basis.events, model)
    up = dataclasses.replace(chart.y, title="Events a year above it")
    page.draw([dataclasses.replace(chart, title="The fitted tail against the events", y=up)])


def _claims(page: Page, priced: Priced) -> None:
    history, count = priced.fitted.history, priced.fitted.model.losses.size
    top = np.arange(history.losses.size - 1, history.losses.size - 1 - min(count, _LISTED), -1)
    if count <= _LISTED:
        page.heading("Modelled claims")
    else:
        page.heading(
            f"The {_LISTED:,} largest of the {count:,} modelled claims",
            "A formula given these alone would price a low layer too low. Index the whole listing with AS_IF.",
        )
    page.table(
        [
            Column("Rank", range(1, top.size + 1), formats.WHOLE),
            Column("Year", [history.years[position] for position in history.year_of[top]], formats.YEAR),
            Column(priced.in_money("Listed loss"), history.nominal[top].tolist(), formats.money),
            Column("Factor", (history.losses[top] / history.nominal[top]).tolist(), formats.FINE),
            Column(priced.in_money("As-if loss"), history.losses[top].tolist(), formats.money),
        ]
    )
