"""The chart on Quote: each layer's modelled price in its range, beside its burning cost."""

import math
import re

import numpy as np

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import NAVY, ORANGE, PALE, TEAL, Axis, Chart, Series
from pricing_engine.arrays import floats

_WIDE = 30  # from the dearest layer to the cheapest, beyond which only a log axis shows both
_LABEL = 18  # characters


def _label(name: str) -> str:
    """A layer with no Name is known by its amounts, which are shortened before anything is cut."""
    if len(name) > _LABEL:
        name = re.sub(r"\d+(,\d{3})+", lambda found: formats.short(float(found[0].replace(",", ""))), name)
    return name if len(name) <= _LABEL else f"{name[: _LABEL - 1]}…"


def rates_chart(priced: Priced, rows: int) -> Chart:
    quotes, unit = priced.result.quotes, priced.epi or 1.0
    pure = floats([quote.price.pure_premium for quote in quotes]) / unit
    burning = floats([quote.past.premium if quote.past else math.nan for quote in quotes]) / unit
    ends = floats([(q.interval.lower, q.interval.upper) if q.interval else (0, 0) for q in quotes]) / unit
    low, high = np.where(np.isfinite(ends).all(axis=1), ends.T, 0.0)
    least = float(pure[pure > 0].min(initial=math.inf))
    is_log = bool(pure.max() > _WIDE * least)
    has_blend = any(quote.blended for quote in quotes)
    kinds = {quote.layer.basis if quote.blended else "exposure" if quote.exposure else "model" for quote in quotes}
    words = {"blend": "Blend", "exposure": "Exposure"}
    name = "On its Basis" if len(labelled := {words.get(kind, "Modelled") for kind in kinds}) > 1 else min(labelled)
    series = [Series(name, pure, look="level", colour=NAVY)]
    exposure = floats([q.on_profile.pure_premium if q.on_profile and has_blend else math.nan for q in quotes]) / unit
    if has_blend and name != "Exposure":
        series.append(Series("Exposure", exposure, look="points", colour=TEAL))
    if np.isfinite(burning).any():
        series.append(Series(priced.burning_name, burning, look="points", colour=ORANGE))
    if high.any():
        band = Series("90% range", high - low, look="bars", colour=PALE)
        series = [Series("Under the range", low, look="gap", in_legend=False), band, *series]
    up = Axis(
        "Pure rate on EPI" if priced.epi else priced.in_money("Pure premium"),
        is_log,
        "%" if priced.epi else None,
        max(least / 3, float(pure.max()) / 1e5) if is_log else 0.0,
        float(np.nanmax([pure, burning, exposure, high])) or None,
    )
    labels = [_label(quote.layer.name) for quote in quotes]
    return Chart(f"The {priced.price_name} up the tower", Axis("Layer"), up, series, labels, stacked=True, rows=rows)
