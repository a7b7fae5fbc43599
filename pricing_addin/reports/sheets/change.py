"""The Change sheet: why each layer's technical rate has moved since last year, and which claims have."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pricing_addin.reports.change_context import Compared
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import NAVY, ORANGE, TEAL, Axis, Chart, Series
from pricing_addin.reports.drawing.page import Box, Column, Page, Role
from pricing_engine.notes import counted
from pricing_engine.rating.change import LayerChange
from pricing_engine.rating.change_steps import STEPS
from pricing_engine.rating.claim_moves import ClaimMove

CHANGE = "Change"
_MOST_CLAIMS = 2000
_SHORT = ("Terms", "Volume", "Index", "Old claims", "New claims", "Profile", "Method", "Loadings")


def change_page(compared: Compared) -> Page:
    page, layers = Page(CHANGE, [29, *[14] * 8], frozen_rows=3), compared.change.layers
    page.title("Change since last year", compared.subject)
    page.heading(
        "What is charged",
        "Rates on EPI. The risk-adjusted change is that of the quoted rate over the pure rate. Both pure rates are on "
        "this year's claims and method; the expiring one has last year's terms, portfolio and money.",
    )
    page.table(summary_columns(layers))
    page.heading(
        "From the old technical rate to the new",
        "This year's inputs replace last year's one step at a time, in this order. The index step holds the move of "
        "the cover year. Another order would share the change out differently.",
    )
    _bridge(page, layers)
    page.heading("The steps")
    page.draw([waterfall(layer) for layer in layers])
    if compared.notes:
        page.heading("Notes")
        page.notes(compared.notes)
    _claims(page, compared)
    return page


def _rate_format(layers: Sequence[LayerChange]) -> str:
    return formats.percent(rate for layer in layers for rate in (layer.old_rate, layer.new_rate))


def _growth(old: float, new: float) -> float | None:
    return (new / old - 1 if not math.isclose(old, new, rel_tol=1e-11) else 0.0) if old else None


def summary_columns(layers: Sequence[LayerChange]) -> list[Column]:
    look, change = _rate_format(layers), formats.signed(formats.PERCENT)
    return [
        Column("Layer", [layer.new.layer.name for layer in layers]),
        Column("Expiring rate", [layer.expiring_rate for layer in layers], look),
        Column("Quoted rate", [layer.quoted_rate for layer in layers], look),
        Column("Change on expiring", [_growth(layer.expiring_rate, layer.quoted_rate) for layer in layers], change),
        Column("Expiring pure rate", [layer.expiring_cost for layer in layers], look),
        Column("Pure rate", [layer.cost for layer in layers], look),
        Column("Change in risk", [_growth(layer.expiring_cost or 0.0, layer.cost) for layer in layers], change),
        Column("Risk-adjusted change", [layer.risk_adjusted_change for layer in layers], change, role="strong", span=2),
    ]


def bridge_rows(layers: Sequence[LayerChange]) -> list[tuple[str, list[float | None], str, Role]]:
    """A label, a figure for each layer, their format, and their look."""
    look, change = _rate_format(layers), formats.signed(formats.PERCENT)
    rows: list[tuple[str, list[float | None], str, Role]] = [
        (step[0].upper() + step[1:], [layer.steps[step] for layer in layers], formats.signed(look), "body")
        for step in STEPS
    ]
    return [
        ("Old technical rate", [layer.old_rate for layer in layers], look, "strong"),
        *rows,
        ("New technical rate", [layer.new_rate for layer in layers], look, "strong"),
        ("Change", [_growth(layer.old_rate, layer.new_rate) for layer in layers], change, "body"),
    ]


def _bridge(page: Page, layers: Sequence[LayerChange]) -> None:
    room = len(page.widths) - 1
    for first in range(0, len(layers), room):
        some = layers[first : first + room]
        if first:
            page.row += 1
            page.sections.append(page.row)
        span = min(room // len(some), 2)
        page.put(Box("Step", "header"), *(Box(one.new.layer.name, "header", align="right", span=span) for one in some))
        for label, values, look, role in bridge_rows(some):
            page.put(Box(label, role), *(Box("n/a" if v is None else v, role, look, "right", span) for v in values))


def waterfall(layer: LayerChange) -> Chart:
    """Stacked columns, of which the lowest is not drawn. A step that changes nothing is left out."""
    steps = {label: size for label, size in zip(_SHORT, layer.steps.values(), strict=True) if size}
    sizes, levels = np.array([*steps.values()]), np.array([*itertools.accumulate([layer.old_rate, *steps.values()])])

    def between(values: np.ndarray) -> list[float]:
        return [0.0, *values.tolist(), 0.0]

    series = [
        Series("Below", between(np.minimum(levels[:-1], levels[1:])), look="gap", in_legend=False),
        Series("Technical rate", [layer.old_rate, *[0.0] * len(steps), layer.new_rate], look="bars", colour=NAVY),
        Series("Up", between(np.maximum(sizes, 0)), look="bars", colour=ORANGE),
        Series("Down", between(np.maximum(-sizes, 0)), look="bars", colour=TEAL),
    ]
    axis = Axis("Rate on EPI", number_format="%", low=0.0, high=float(levels.max()) or None)
    return Chart(layer.new.layer.name, Axis("Step"), axis, series, ["Old", *steps, "New"], stacked=True)


def _claims(page: Page, compared: Compared) -> None:
    moves = compared.change.moves
    if not moves:
        return
    money = formats.money(one.claim.loss for move in moves for one in (move.old, move.new) if one)
    fates = ("new", "moved", "vanished", "unchanged")
    groups = [[move for move in moves if move.fate == fate] for fate in fates]

    def summed(header: str, values: list[float], look: str, span: int = 1) -> Column:
        return Column(header, values, look, math.fsum(values), span=span)

    def losses(side: str) -> list[float]:
        return [math.fsum(one.claim.loss for move in group if (one := getattr(move, side))) for group in groups]

    in_money = compared.new.in_money
    page.heading("Claims", "From the ground up, as listed: not indexed, and not developed.")
    page.table(
        [
            Column("Since last year", [fate.capitalize() for fate in fates], total="All"),
            summed("Claims", [len(group) for group in groups], formats.WHOLE, 2),
            summed(in_money("Last year"), losses("old"), money, 2),
            summed(in_money("This year"), losses("new"), money, 2),
            summed(
                in_money("Change"),
                [math.fsum(move.change for move in group) for group in groups],
                formats.signed(money),
                2,
            ),
        ]
    )
    for fate, group in zip(("New claims", "Claims that have moved", "Claims that have vanished"), groups, strict=False):
        if group:
            left = len(group) - _MOST_CLAIMS
            page.heading(fate, "The largest change first." + f" {counted(left, 'smaller one')} not shown." * (left > 0))
            page.table(_claim_columns(group[:_MOST_CLAIMS], money))


def _claim_columns(moves: Sequence[ClaimMove], money: str) -> list[Column]:
    def year(move: ClaimMove) -> int | str:
        years = dict.fromkeys(one.claim.year for one in (move.old, move.new) if one)
        return move.latest.claim.year if len(years) == 1 else " to ".join(map(str, years))

    return [
        Column("Claim", [move.latest.reference or "no reference" for move in moves]),
        Column("Year", [year(move) for move in moves], formats.YEAR),
        Column("Date", [move.latest.claim.date or "" for move in moves], formats.DATE),
        Column("Last year", [move.old.claim.loss if move.old else "" for move in moves], money, span=2),
        Column("This year", [move.new.claim.loss if move.new else "" for move in moves], money, span=2),
        Column("Change", [move.change for move in moves], formats.signed(money), span=2),
    ]
