"""What a reader of a developed price must know, and signs that an undeveloped one is far too low."""

import numpy as np

from pricing_engine.history.ageing import Histories
from pricing_engine.history.development import Development
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, amount, counted, effect_of, year_list

_OPEN_IN_ALL, _OPEN_WHEN_OLD, _OLD = 0.5, 0.25, 4  # shares of the listed amounts, and years
_FEW_CLAIMS_A_YEAR = 15
_LIKELY_FACTORS = (0.7, 10.0)
_ENDS_SHORT = 1.15  # what a typed pattern's last row may leave to come, as a factor
_STILL_GROWS = 1.05
_CURE = "Ask for the listing at earlier valuations, or type a pattern on a Development sheet."


def review_undeveloped(treaty: Treaty, history: Experience, notes: Notes) -> None:
    notes.info("Claims are taken at their listed amounts. Nothing is added for late reports or later development.")
    run, cure = treaty.run, _CURE
    if treaty.settings.development == "none":
        cure = "Development is none: clear that setting to use any valuations or pattern."
    elif run is not None and len(run.dates) > 1:
        notes.warn(
            f"No two valuations are twelve months apart, so the claims are not developed. {cure}",
            "too low",
            Gravity.SLIP,
        )
        return
    if signs := [*_open_claims(treaty, history), *_thin_years(history)]:
        notes.warn(
            f"Much may still be to come, and nothing is added for it: {', and '.join(signs)}. Long-tail claims can "
            f"end at two or three times their listed cost. {cure}",
            "too low",
            Gravity.SLIP,
        )


def _open_claims(treaty: Treaty, history: Experience) -> list[str]:
    if treaty.run is None or not treaty.run.knows_status:
        return []
    large = history.losses >= history.losses[-300:][0]
    every, still_open = (
        history.by_year(history.losses * large * flags) for flags in (True, treaty.run.is_open[history.claim_of, -1])
    )
    old = np.array(history.years) <= history.years[-1] - _OLD
    if still_open.sum() >= _OPEN_IN_ALL * every.sum():
        return [f"open claims hold {still_open.sum() / every.sum():.0%} of the large losses"]
    if every[old].any() and (share := still_open[old].sum() / every[old].sum()) >= _OPEN_WHEN_OLD:
        return [f"open claims hold {share:.0%} of the large losses even up to {history.years[-1] - _OLD}"]
    return []


def _thin_years(history: Experience) -> list[str]:
    """The last year alone may only be cut short, so the one before it must be thin too."""
    from scipy.special import bdtr

    years, counts, sizes = history.counted_years(max(history.reporting.max(), history.losses[-300:][0]))
    for recent in (2, 3) if years.size >= 5 else ():
        found, share = counts[-recent:].sum(), sizes[-recent:].sum() / sizes.sum()
        usual = counts[:-recent].sum() / sizes[:-recent].sum() * sizes[-recent:]
        if (
            found < 0.7 * usual.sum()
            and (counts[-recent:] < 0.85 * usual).all()
            and bdtr(found, int(counts.sum()), share) < 0.01
        ):
            listed = year_list(int(year) for year in years[-recent:])
            return [f"{listed} have {found:,.0f} large claims where earlier years suggest {usual.sum():,.0f}"]
    return []


def review_unlisted(development: Development, retention: float, notes: Notes) -> None:
    """With no late claims to stand for them, small open claims that would grow into a layer are simply missed."""
    run = development.run
    grown = run.amounts[:, -1] * development.year_factors[run.year_of]
    if missed := int(np.count_nonzero(~development.listed & run.is_open[:, -1] & (grown > retention))):
        notes.warn(
            f"Claims up to {amount(development.threshold)} are not developed, though the Open factor would take "
            f"{missed:,} of them past the lowest retention. Set a lower Reporting threshold if the listing is complete "
            "from there, or type a Reported share that counts them.",
            "too low",
        )


def review_development(treaty: Treaty, history: Experience, development: Development, notes: Notes) -> None:
    past, ages = development.histories, development.year_ages
    source = "a typed pattern"
    if past is not None:
        source = f"{np.unique(past.ages.column[past.ages.valued]).size} valuations twelve months apart"
        source += " and typed values" * development.is_typed
    notes.info(
        f"Claims that have passed {amount(development.threshold)} are developed by {source}. Smaller ones are not. "
        "Developed shows each step."
    )
    if (treaty.run is None or not treaty.run.knows_status) and np.any(development.year_factors != 1):
        if past is not None and not development.is_typed:
            notes.info("No Status or reserve is given at each valuation, so the open factor is that of all claims.")
        else:
            notes.warn(
                "No claim has a Status or a reserve, so every one is taken as open, and developed. Add the column "
                "Status, or Paid and Outstanding.",
                "too high",
            )
    _review_typed(development, notes)
    _review_tail(development, notes)
    if past is None:
        _review_last_row(development, notes)
        return
    typed = development.factor.is_typed(ages)
    if not np.isin(ages, past.ages.ages).any():
        notes.info(
            "The latest valuation is not twelve months after another, so the pattern is interpolated to its ages."
        )
    if development.share.is_typed(ages).any() and not typed.any() and development.year_factors.max() > 1:
        notes.warn(
            "Reported share is typed, and open claims also grow by the calculated factors. A market factor holds that "
            "growth already: for one, type 1 as each Open factor.",
            "too high",
        )
    if treaty.settings.tail_factor is None and not typed.any() and (sign := _unsettled(treaty, past)):
        notes.warn(
            f"Nothing is added beyond {past.ages.ages[-1]:.0f} months, where {sign}. Set Tail factor, to 1 if no more "
            "is expected.",
            "too low",
            Gravity.DOUBT,
        )
    if not development.is_typed and (count := len(past.amounts)) < _FEW_CLAIMS_A_YEAR * len(history.years):
        notes.warn(
            f"The pattern rests on only {counted(count, 'claim')}, so its late ages are mostly chance. Compare it with "
            "the market's, and type better values on a Development sheet.",
            gravity=Gravity.DOUBT,
        )


def _unsettled(treaty: Treaty, past: Histories) -> str | None:
    """A sign that claims have not settled at the last age."""
    if treaty.run is None or not treaty.run.knows_status:
        last_step = float(past.open_factors(1.0, np.ones((1, len(past.amounts))))[0, -2:][0])
        return f"claims still grew by {last_step - 1:.0%} in a year" if last_step > _STILL_GROWS else None
    oldest = past.listed[:, -1] & past.ages.valued[past.year_of, -1]
    still_open, every = past.amounts[oldest & past.is_open[:, -1], -1].sum(), past.amounts[oldest, -1].sum()
    return f"open claims still hold {still_open / every:.0%} of the amount" if still_open > 0.1 * every else None


def _review_typed(development: Development, notes: Notes) -> None:
    """Growth of a half is sometimes typed as 50%, or as 150."""
    curve, (least, most) = development.factor.typed, _LIKELY_FACTORS
    typed = {"Tail factor": development.factor.otherwise}
    if curve is not None:
        typed |= {f"Open factor at {age:g} months": one for age, one in zip(curve.ages, curve.values, strict=True)}
    for name, factor in [(name, one) for name, one in typed.items() if not least <= one <= most][:1]:
        notes.warn(
            f"The {name} is {factor:g}, so open claims are taken to end at {factor:.0%} of their amount. For growth "
            "of a half, type 1.5.",
            effect_of(factor, 1),
            Gravity.SLIP,
        )


def _review_tail(development: Development, notes: Notes) -> None:
    ages, factor, rows = development.year_ages, development.factor, development.run.rows
    if factor.otherwise == 1:
        return
    if factor.typed and factor.is_typed(ages).all() and ages.max() <= factor.typed.ages[-1]:
        notes.warn(
            "Tail factor is not used, since an Open factor is typed for every age. Include it in those.", "too low"
        )
    elif not development.is_typed and (development.factors_of(rows) == development.factors_of(rows, False)).all():
        notes.warn(
            "Tail factor is not used, since the listed claims close before the last age. If more is expected of them, "
            "type an Open factor by Age on a Development sheet.",
            effect_of(1, factor.otherwise),
        )


def _review_last_row(development: Development, notes: Notes) -> None:
    """Past a typed pattern's last row nothing more comes, however much that row left."""
    share, factor, oldest = development.share.typed, development.factor.typed, development.year_ages.max()
    if share and oldest > share.ages[-1] and _ENDS_SHORT * share.values[-1] < 1:
        notes.warn(
            f"Reported share ends at {share.values[-1]:.0%}, at {share.ages[-1]:g} months, and older years are taken "
            "as fully reported. The shares are cumulative: run them on to 100%.",
            "too low",
        )
    open_ages = development.year_ages[development.run.year_of[development.grows]]
    if factor and (open_ages > factor.ages[-1]).any() and factor.values[-1] > _ENDS_SHORT * factor.end:
        notes.warn(
            f"Open factor ends at {factor.values[-1]:g}, at {factor.ages[-1]:g} months, and older open claims get "
            f"{factor.end:g}. Run it on to later ages, or set Tail factor.",
            "too low",
        )
