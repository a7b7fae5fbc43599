"""The Profile table, with its curves and settings, turned into the engine's profile."""

import re
from collections.abc import Mapping

import numpy as np

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import key, quoted
from pricing_addin.reading.tables.table import Table
from pricing_engine.arrays import Floats
from pricing_engine.errors import PricingError
from pricing_engine.exposure.curves import USUAL_CURVES, Curve, RowError, SwissRe, parse_curve
from pricing_engine.exposure.profile import Profile
from pricing_engine.notes import Gravity, Notes, amount, counted

_SIZES = ("average_sum_insured", "total_sum_insured", "policy_limit", "to")


def locate_row(table: Table, error: RowError) -> InputError:
    filled = [name for name in _SIZES if table.column(name)[error.row] is not None]
    return InputError(f"{table.place(error.row, error.about, *filled)}: {error}")


def read_profile(
    table: Table,
    named: Mapping[str, Curve],
    loss_ratio: float | None,
    curve: tuple[str, str] | None,
    notes: Notes,
) -> Profile:
    """`curve` is the setting, with its place. It and `loss_ratio` serve the rows that have none."""

    def figures(name: str, blank: float = np.nan) -> Floats:
        values = np.array(table.column(name), dtype=np.float64)
        return np.where(np.isnan(values), blank, values)

    ratios, texts = figures("loss_ratio", loss_ratio or np.nan), _curve_texts(table, named)
    problems = []
    if np.isnan(ratios).any():
        problems.append(
            f"{table.place(int(np.isnan(ratios).argmax()), 'loss_ratio', 'premium')}: the row has no expected loss "
            "ratio, and none is assumed. Set Profile loss ratio, or fill in a column Loss ratio. The usual choice is "
            "the cedant's as-if loss ratio without catastrophes, often 40% to 70%."
        )
    if curve is None and None in texts:
        problems.append(
            f"{table.place(texts.index(None), 'curve', 'premium')}: the row has no curve, and none is assumed. Set "
            f"Profile curve, or fill in a column Curve. {USUAL_CURVES}"
        )
    if problems:
        raise InputError("\n".join(problems))
    distinct = {text: position for position, text in enumerate(dict.fromkeys(texts))}
    curves = []
    for text in distinct:
        typed, place = curve if text is None and curve else (str(text), table.place(texts.index(text), "curve"))
        curves.append(_curve(typed, place, named, key(table.headers.get("curve", "")) == "c", notes))
    counts, totals, averages = figures("risks"), figures("total_sum_insured"), figures("average_sum_insured")
    means = totals / np.where(counts > 0, counts, np.nan)
    profile = Profile(
        premiums=figures("premium"),
        loss_ratios=ratios,
        sums_insured=np.where(np.isnan(averages), means, averages),
        policy_limits=figures("policy_limit"),
        deductibles=figures("deductible", 0.0),
        lows=figures("from"),
        highs=figures("to"),
        counts=np.where(counts > 0, counts, np.nan),
        curves=tuple(curves),
        curve_of=np.array([distinct[text] for text in texts], dtype=np.int64),
    )
    for row in np.flatnonzero(np.abs(means - averages) > 0.1 * averages)[:1].tolist():
        notes.warn(
            f"{table.place(row, 'average_sum_insured')}: the average is {amount(averages[row])}, but the total over "
            f"the risks is {amount(means[row])}. The average is used: check both, and their units.",
            gravity=Gravity.SLIP,
        )
    _review(table, profile, notes)
    return profile


def _curve_texts(table: Table, named: Mapping[str, Curve]) -> list[str | None]:
    """A row with no curve takes the one that is named after its segment."""
    segments = {segment: segment for segment in set(table.column("segment")) if segment and key(segment) in named}
    return [text or segments.get(one) for text, one in zip(table.column("curve"), table.column("segment"), strict=True)]


def _curve(text: str, place: str, named: Mapping[str, Curve], is_c: bool, notes: Notes) -> Curve:
    if key(text) in named and "(" not in text:
        return named[key(text)]
    try:
        curve = parse_curve(text)
    except PricingError as error:
        if key(text) in named:
            return named[key(text)]
        raise InputError(f"{place}: {error}") from None
    if isinstance(curve, SwissRe) and re.fullmatch(r"[0-9.,]+", text) and not is_c:
        notes.warn(f"{place}: {quoted(text)} is taken as {curve.text}. If it is a name, type that curve on Curves.")
    return curve


def _review(table: Table, profile: Profile, notes: Notes) -> None:
    sizes = profile.sizes
    if unknown := int(np.count_nonzero(np.isnan(profile.stated_sizes))):
        notes.warn(
            f"{table.name}: the average risk is not given for {counted(unknown, 'band')}, so it is taken as the "
            "middle. Risks mostly crowd towards the bottom: ask for Risks and Total sum insured.",
            "too high",
            Gravity.DOUBT,
        )
    if (profile.is_property & np.isnan(profile.sums_insured) & ~np.isnan(profile.policy_limits)).any():
        notes.warn(
            f"{table.name}: a property curve needs each risk's value, so the policy limit and deductible stand in "
            "for it. If risks are worth more than their limits, give Average sum insured too.",
            "too low",
        )
    if (profile.premiums > sizes * profile.counts).any():
        row = int(np.argmax(profile.premiums > sizes * profile.counts))
        notes.warn(
            f"{table.place(row, 'premium')}: the premium is more than all that the row insures. Check that the sums "
            "insured are in the unit of the premiums and the layers.",
            "too low",
            Gravity.SLIP,
        )
