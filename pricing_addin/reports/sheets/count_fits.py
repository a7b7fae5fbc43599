"""The Count fits sheet: each law for a policy's number of claims, against the observed counts."""

import numpy as np

from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import GREY, NAVY, ORANGE, PALE, TEAL, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Box, Column, Page
from pricing_addin.reports.motor_context import Counted
from pricing_engine.laws.text import law_text


def fit_columns(report: Counted) -> list[Column]:
    fits = report.study.fits.values()
    return [
        Column("Law", [name + "  (best)" * (name == report.study.best) for name in report.study.fits]),
        Column("Log-likelihood", [fit.loglik for fit in fits], "#,##0.0"),
        Column("AIC", [fit.aic for fit in fits], "#,##0.0"),
        Column("Chi-square", [fit.chi2 for fit in fits], formats.RATIO),
        Column("Degrees of freedom", [fit.df for fit in fits], formats.WHOLE),
        Column("p-value", [fit.p_value for fit in fits], formats.P_VALUE),
    ]


def counts_page(report: Counted) -> Page:
    page, study = report.page("Count fits"), report.study
    page.heading("Which law fits", report.verdict)
    page.table(
        [
            *fit_columns(report),
            Column("Classes - 1", [fit.classes - 1 for fit in study.fits.values()], formats.WHOLE),
            Column(
                "p-value with classes - 1", [fit.unadjusted_p_value for fit in study.fits.values()], formats.P_VALUE
            ),
        ]
    )
    page.line(
        "Chi-square pools the upper classes until each expects five policies. The last two columns do not allow "
        "for the fitted parameters."
    )
    page.notes(report.warnings)

    page.heading("Fitted against observed policies")
    observed = study.observed.policies
    fitted = [Column(name, fit.expected.tolist(), "#,##0.0") for name, fit in study.fits.items()]
    page.table(
        [
            Column("Claims", range(len(observed)), formats.WHOLE),
            Column("Observed", observed, formats.WHOLE, role="strong"),
            *fitted,
        ]
    )
    likeliest = {name: fit for name, fit in study.fits.items() if fit.method == "mle"}
    lines = [
        Series(name.removesuffix(" mle"), np.where(fit.expected >= 0.1, fit.expected, np.nan), colour=colour)
        for (name, fit), colour in zip(likeliest.items(), (GREY, ORANGE, TEAL, NAVY), strict=False)
    ]
    misses = [
        Series(
            line.name,
            (np.array(observed) - fit.expected) / np.sqrt(np.maximum(fit.expected, 1)),
            look="bars",
            colour=line.colour,
        )
        for line, fit in zip(lines, likeliest.values(), strict=True)
    ]
    labels, across = [str(count) for count in range(len(observed))], Axis("Claims of a policy")
    seen = Series("Observed", observed, look="bars", colour=PALE)
    page.draw(
        [
            Chart(
                "Observed and fitted policies",
                across,
                Axis("Policies", log=True, low=0.1),
                [seen, *lines],
                labels,
                caption="The fits by likelihood. A good one passes through the top of each column.",
            ),
            Chart(
                "Observed less fitted",
                across,
                Axis("Standard errors"),
                misses,
                labels,
                caption="A good fit stays within about 2 of zero.",
            ),
        ]
    )

    page.heading("Parameters", "Each is law text that LAYER_PRICE, LARGEST_CDF and the other formulas take.")
    laws = {**{name: fit.law for name, fit in study.fits.items()}, "observed": study.observed}
    for name, law in laws.items():
        page.put(Box(name), Box(law_text(law), span=8, name=f"Counts_{name.title().replace(' ', '')}"))
    page.row += 1
    page.notes(note for note in report.notes if note.level == "info")
    return page
