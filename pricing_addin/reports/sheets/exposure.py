"""The Exposure sheet: each layer on the profile and on the claims, each band's cost, and the curves."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import BLUE, GREY, NAVY, ORANGE, PALE, TEAL, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Column, Page
from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.exposure.curves import Curve, is_unknown
from pricing_engine.rating.exposure_rating import CountCheck, ExposureRating, LayerExposure
from pricing_engine.rating.layer_quote import LayerQuote

Look = Literal["line", "dashed", "points"]
Rated = list[tuple[LayerQuote, LayerExposure]]

_MOST_ROWS = 60
_SHARES = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
_COLOURS = (NAVY, ORANGE, TEAL, BLUE, GREY, PALE)


@dataclass(frozen=True)
class _Bands:
    """The rows of the profile, or groups of them where it is a list of policies."""

    labels: list[str]
    of_row: Ints

    def sums(self, values: Floats) -> Floats:
        return floats(np.bincount(self.of_row, values, len(self.labels)))


def exposure_page(priced: Priced) -> Page | None:
    rating = priced.result.basis.exposure
    if rating is None:
        return None
    page = priced.page("Exposure")
    rated = [(quote, quote.exposure) for quote in priced.result.quotes if quote.exposure]
    if rated:
        _layers(page, priced, rating, rated)
    _against_claims(page, priced, rating, rating.checks([quote.terms.retention for quote, _ in rated]))
    _bands(page, priced, rating, rated)
    _curves(page, priced, rating)
    return page


def _layers(page: Page, priced: Priced, rating: ExposureRating, rated: Rated) -> None:
    names, views = Column("Layer", [quote.layer.name for quote, _ in rated]), [one for _, one in rated]
    costs = [float(one.costs.sum()) for one in views]
    on_line = [
        cost / q.terms.limit if q.terms.limit < math.inf else None for cost, (q, _) in zip(costs, rated, strict=True)
    ]
    ranges = [one.profile.interval for one in views]
    page.heading(
        "The exposure rate",
        f"From the profile alone. The range is 90% of what an Exposure error of {rating.error:.0%} allows.",
    )
    page.table(
        [
            names,
            Column("Claims a year", [one.profile.laws.frequency.mean for one in views], formats.FINE),
            Column(priced.in_money("Before annual terms"), costs, formats.money),
            Column("Loss on line", on_line, formats.ON_LINE),
            Column(priced.in_money("Expected loss"), [one.profile.price.expected_loss for one in views], formats.money),
            priced.prices("Exposure rate", [one.profile.price.pure_premium for one in views]),
            priced.prices("Range from", [one.lower if one else None for one in ranges]),
            priced.prices("Range to", [one.upper if one else None for one in ranges]),
        ]
    )
    if not any(one.blended for one in views):
        return
    page.heading(
        "The blend",
        f"The claims weigh m / (m + {_inverse_square(rating.error)}), where m is the number above the retention that "
        "the profile expects of the history, or the number seen if that is far more. The two are blended before the "
        "annual terms. To overrule a weight, type an Experience weight on Layers.",
    )
    page.table(
        [
            names,
            Column("Claims counted, m", [one.credible for one in views], formats.RATIO),
            Column("Calculated weight", [one.calculated for one in views], formats.PERCENT),
            Column("Weight used", [one.weight for one in views], formats.PERCENT),
            priced.prices(priced.burning_name, [quote.past.premium if quote.past else None for quote, _ in rated]),
            priced.prices("Experience", [one.claims.price.pure_premium if one.claims else None for one in views]),
            priced.prices("Exposure", [one.profile.price.pure_premium for one in views]),
            priced.prices("Blend", [one.blended.price.pure_premium if one.blended else None for one in views]),
            Column("Basis", [quote.layer.basis for quote, _ in rated]),
        ]
    )


def _inverse_square(error: float) -> str:
    return f"{error**-2:.3g}" if error else "infinity"


def _against_claims(page: Page, priced: Priced, rating: ExposureRating, checks: list[CountCheck]) -> None:
    if not checks or rating.history is None:
        return
    page.heading(
        "Expected against actual claims",
        f"As-if claims above each amount, over {rating.history.exposure:.2f} years of the cover year's size. In 99 "
        "histories of 100, chance and the Exposure error leave the count between the fewest and the most.",
    )
    verdicts = ["too many" if c.actual > c.most else "too few" if c.actual < c.fewest else "yes" for c in checks]
    page.table(
        [
            Column(priced.in_money("Above"), [check.amount for check in checks], formats.money),
            Column("Expected", [check.expected for check in checks], formats.RATIO),
            Column("Actual", [check.actual for check in checks], formats.WHOLE),
            Column(
                "Actual over expected", [c.actual / c.expected if c.expected else None for c in checks], formats.RATIO
            ),
            Column("Fewest", [check.fewest for check in checks], formats.WHOLE),
            Column("Most", [check.most for check in checks], formats.WHOLE),
            Column("Within chance", verdicts),
        ]
    )

    def series(name: str, figure: str, look: Look, colour: str, in_legend: bool = True) -> list[Series]:
        shown = [(check.amount, value) for check in checks if 0 < (value := getattr(check, figure)) < math.inf]
        amounts, values = floats(shown).reshape(-1, 2).T
        return [Series(name, values, amounts, look, colour, in_legend)] * bool(shown)

    lines = [
        *series("Expected", "expected", "line", NAVY),
        *series("Fewest and most", "most", "dashed", GREY),
        *series("Fewest", "fewest", "dashed", GREY, False),
        *series("Actual", "actual", "points", ORANGE),
    ]
    if lines and checks[0].amount > 0:
        page.row += 1
        across, up = Axis(priced.in_money("Amount"), log=True), Axis("Claims above it", log=True)
        page.draw([Chart("Expected against actual claims", across, up, lines)])


def _band_name(low: float, high: float, size: float) -> str:
    if math.isnan(high) or low == high:
        return formats.short(size)
    return (
        f"over {formats.short(low)}"
        if math.isinf(high)
        else f"{formats.short(low)} to {formats.short(high)}"
        if low
        else f"up to {formats.short(high)}"
    )


def _group(priced: Priced, rating: ExposureRating) -> _Bands:
    profile, segments = rating.profile, priced.inputs.tables["Profile"].column("segment")
    sizes = profile.sizes
    if sizes.size <= _MOST_ROWS:
        names = map(_band_name, profile.lows.tolist(), profile.highs.tolist(), sizes.tolist())
        labels = [f"{segment}, {name}" if segment else name for segment, name in zip(segments, names, strict=True)]
        return _Bands(labels, np.arange(sizes.size))
    top = math.ceil(math.log10(sizes[np.isfinite(sizes)].max(initial=1e-30)))
    edges = floats(
        [0, *(float(f"{step}e{power}") for power in range(top - 6, top + 1) for step in (1, 2.5, 5)), math.inf]
    )
    used, of_row = np.unique(np.searchsorted(edges, sizes) - 1, return_inverse=True)
    return _Bands([_band_name(edges[n], edges[n + 1], edges[n]) for n in used.tolist()], of_row)


def _bands(page: Page, priced: Priced, rating: ExposureRating, rated: Rated) -> None:
    profile, bands = rating.profile, _group(priced, rating)
    premiums = bands.sums(rating.volume * profile.premiums)
    losses = bands.sums(rating.volume * profile.premiums * profile.loss_ratios)
    names = Column("Band", bands.labels, total="Total")
    curves = [{*profile.curve_of[bands.of_row == n].tolist()} for n in range(len(bands.labels))]
    counts = bands.sums(np.where(np.isnan(profile.counts) & (profile.counts.size > _MOST_ROWS), 1, profile.counts))
    grouped = f" Its {profile.counts.size:,} rows are priced one by one, and grouped here by size."
    page.heading(
        "The profile",
        (
            "Its premiums add up to the EPI."
            if math.isclose(rating.volume, 1)
            else f"Its premiums are multiplied by {rating.volume:.4g} to add up to the EPI."
        )
        + grouped * (profile.counts.size > _MOST_ROWS),
    )
    page.table(
        [
            names,
            Column(
                "Risks",
                [None if math.isnan(count) else count for count in counts.tolist()],
                formats.WHOLE,
                None if np.isnan(counts).any() else float(counts.sum()),
            ),
            Column(priced.in_money("Premium"), premiums.tolist(), formats.money, float(premiums.sum())),
            Column("Loss ratio", (losses / premiums).tolist(), formats.PERCENT, float(losses.sum() / premiums.sum())),
            Column(priced.in_money("Expected loss"), losses.tolist(), formats.money, float(losses.sum())),
            Column(
                "Curve",
                [_name(profile.curves[min(c)]) if len(c) == 1 else "several" for c in curves],
                span=4,
                text=True,
            ),
        ]
    )
    if rated:
        page.heading(priced.in_money("Each band's cost to each layer"), "In a year, before the annual terms.")
        costs = [(quote.layer.name, bands.sums(one.costs)) for quote, one in rated]
        look = formats.money(float(values.sum()) for _, values in costs)
        page.wide_table([names], [Column(name, values.tolist(), look, float(values.sum())) for name, values in costs])


def _name(curve: Curve) -> str:
    text = curve.text.strip('"')
    return text if len(text) <= 50 else f"{text[:47]}..."


def _curves(page: Page, priced: Priced, rating: ExposureRating) -> None:
    profile, charts = rating.profile, []
    by_premium = np.argsort(-np.bincount(profile.curve_of, profile.premiums), kind="stable").tolist()
    used = list(dict.fromkeys(profile.curves[n] for n in by_premium))
    if of_value := [curve for curve in used if curve.is_property]:
        page.heading("Property curves", "The share of a risk's expected loss that lies below each share of its value.")
        levels = [Column(f"{100 * x:g}%", [float(c.level(x)) for c in of_value], formats.PERCENT) for x in _SHARES]
        page.table([Column("Curve", [*map(_name, of_value)]), *levels])
        shares = max(curve.end for curve in of_value) * np.linspace(0, 1, 61) ** 2
        lines = [Series(_name(c), c.level(shares), shares, colour=k) for c, k in zip(of_value, _COLOURS, strict=False)]
        across = Axis("Share of value", number_format="0%", low=0, high=float(shares[-1]))
        charts.append(Chart("Property curves", across, Axis("Share of loss", number_format="0%", low=0, high=1), lines))
    if of_limit := [curve for curve in used if not curve.is_property]:
        limits = _limits(rating)
        limits = limits[~np.all([is_unknown(curve, limits) for curve in of_limit], axis=0)]
        factors = [_factors(curve, limits) for curve in of_limit]
        page.heading(
            priced.in_money("Limit factors"), "The expected loss under each limit, over that under the first one shown."
        )
        cells = [[None if math.isnan(one) else one for one in column] for column in floats(factors).T.tolist()]
        levels = [Column(formats.short(x), column, "0.000") for x, column in zip(limits.tolist(), cells, strict=True)]
        page.table([Column("Curve", [*map(_name, of_limit)]), *levels])
        lines = [
            Series(_name(curve), values[values > 0], limits[values > 0], colour=colour)
            for curve, values, colour in zip(of_limit, factors, _COLOURS, strict=False)
            if (values > 0).any()
        ]
        charts += [Chart("Limit factors", Axis(priced.in_money("Limit"), log=True), Axis("Factor"), lines)] * bool(
            lines
        )
    page.row += 1
    page.draw(charts)


def _limits(rating: ExposureRating) -> Floats:
    """Round limits, down from the largest."""
    sizes = rating.profile.sizes[~rating.profile.is_property]
    top = float(sizes[np.isfinite(sizes)].max(initial=0)) or 100 * (rating.floor or 1.0)
    powers = range(math.floor(math.log10(top)) - 3, math.ceil(math.log10(top)) + 1)
    steps = [float(f"{step}e{power}") for power in powers for step in (1, 2, 5)]
    return floats([*(step for step in steps if step < top), top][-len(_SHARES) :])


def _factors(curve: Curve, limits: Floats) -> Floats:
    levels = np.where(is_unknown(curve, limits), np.nan, curve.level(limits))
    return floats(levels / next(iter(levels[levels > 0]), np.nan))
