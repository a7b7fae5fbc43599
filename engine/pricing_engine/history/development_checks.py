"""What a reader of a developed price must know, and signs that an undeveloped one is far too low."""

import numpy as np

from pricing_engine.history.development import Development
from pricing_engine.history.experience import Experience
from pricing_engine.inputs import Treaty
from pricing_engine.notes import Gravity, Notes, amount, counted, year_list

_OPEN_IN_ALL, _OPEN_WHEN_OLD, _OLD = 0.5, 0.25, 4  # shares of the listed amounts, and years
_FEW_CLAIMS_A_YEAR = 15
_CURE = "Ask for the listing at earlier valuations, or type a pattern on a Development sheet."


def review_undeveloped(treaty: Treaty, history: Experience, notes: Notes) -> None:
    notes.info("Claims are taken at their listed amounts. Nothing is added for late reports or later development.")
    run, cure = treaty.run, _CURE
    if treaty.settings.development == "none":
        cure = "Development is none: clear that setting to use any valuations or pattern."
    elif run is not None and len(run.dates) > 1:
        notes.warn(f"No two valuations are twelve months apart, so the claims are not developed. {cure}", "too low")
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
    tail, typed = development.factor.otherwise, development.factor.is_typed(ages)
    last_typed = development.factor.typed.ages[-1] if development.factor.typed else 0.0
    if tail != 1 and typed.all() and ages.max() <= last_typed:
        notes.warn(
            "Tail factor is not used, since an Open factor is typed for every age. Include it in those.", "too low"
        )
    if past is None:
        return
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
    oldest = past.listed[:, -1] & past.ages.valued[past.year_of, -1]
    still_open, every = past.amounts[oldest & past.is_open[:, -1], -1].sum(), past.amounts[oldest, -1].sum()
    knows_status = treaty.run is not None and treaty.run.knows_status
    if treaty.settings.tail_factor is None and not typed.any() and knows_status and still_open > 0.1 * every:
        notes.warn(
            f"Nothing is added beyond {past.ages.ages[-1]:.0f} months, where open claims still hold "
            f"{still_open / every:.0%} of the amount. Set Tail factor, to 1 if no more is expected.",
            "too low",
            Gravity.DOUBT,
        )
    if not development.is_typed and (count := len(past.amounts)) < _FEW_CLAIMS_A_YEAR * len(history.years):
        notes.warn(
            f"The pattern rests on only {counted(count, 'claim')}, so its late ages are mostly chance. Compare it with "
            "the market's, and type better values on a Development sheet.",
            gravity=Gravity.DOUBT,
        )
