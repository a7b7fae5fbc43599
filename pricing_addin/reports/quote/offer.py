"""The Offer sheet: the terms and prices that go to the broker.

It holds plain values, and has no name, formula or working. Everything on it is a term of the contract, and is picked
out here one by one: no loading, modelled figure, claim or warning is within its reach.
"""

import datetime
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import Cell
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Box, Page, Role
from pricing_addin.reports.quote.columns import reinstatement_terms
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.inputs import LayerInput
from pricing_engine.notes import amount, counted

OFFER = "Offer"
_ABREAST = 5
_LINES_FOR_CONDITIONS = 4
_SHARE = "0.0#%"
_TYPES = {"risk and event": "per risk and per event"}
_ALAE = {"included": "Included in the loss", "pro rata": "Pro rata, in addition to the limit"}


@dataclass(frozen=True)
class _Offered:
    """A swing has no `premium`, since what we expect it to bring in is our own view."""

    layer: LayerInput
    premium: float | None
    epi: float | None

    def of_epi(self, rate: float) -> float | None:
        return None if self.epi is None else rate * self.epi

    def of_premium(self, share: float | None) -> float | None:
        return None if self.premium is None or share is None else self.premium * share


@dataclass(frozen=True)
class _Row:
    """A row that no layer fills is left out."""

    label: str
    value: Callable[[_Offered], Cell]
    look: formats.Format = formats.money
    role: Role = "body"
    adds_up: bool = False


def offer_page(priced: Priced) -> Page:
    typed = priced.inputs.reader.typed.values
    offered = [
        _Offered(quote.layer, None if quote.layer.swing else quote.commercial_premium, priced.epi)
        for quote in priced.result.quotes
    ]
    _check(offered)
    groups = {option.name: [offered[n] for n in option.members] for option in priced.result.options if offered}
    across = min(max([4, *(len(group) + 1 for group in groups.values())]), _ABREAST + 1)
    page = Page(OFFER, [32, *[17] * across])
    page.title("Offer of reinsurance", ", ".join(filter(None, map(typed.get, ("cedant", "treaty_name")))), "subtitle")
    page.heading("The treaty")
    _facts(page, _treaty_facts(priced, typed))
    if priced.result.proportional:
        page.heading(priced.result.proportional.terms.type.capitalize())
        _facts(page, _proportional_facts(priced.result.proportional.terms, priced.result.proportional.premium))
    for name, group in groups.items():
        title = "Excess of loss" if name is None else name if name.lower().startswith("option") else f"Option {name}"
        page.heading(priced.in_money(title), "The options are alternatives." if len(groups) > 1 else "")
        _layers(page, group, _rows())
    _conditions(page, typed)
    return page


def _check(offered: Sequence[_Offered]) -> None:
    if free := [one.layer.name for one in offered if one.premium is not None and not 0 < one.premium < math.inf]:
        raise InputError(
            f"Layers: {free[0]} would be offered for no premium. Type its Commercial rate, or take the layer out."
        )


def _facts(page: Page, facts: Iterator[tuple[str, str | None]]) -> None:
    for label, text in facts:
        if text:
            page.put(Box(label, "label"), Box(text, span=len(page.widths) - 1))


def _percent(rate: float) -> str:
    return f"{100 * rate:.6g}%"


def _treaty_facts(priced: Priced, typed: Mapping[str, Any]) -> Iterator[tuple[str, str | None]]:
    year, currency = priced.result.cover_year, typed.get("currency")
    yield "Reinsurer", typed.get("reinsurer")
    yield "Cedant", typed.get("cedant")
    if year and "inception_month" in typed:
        yield "Period", f"12 months from 1 {datetime.date(year, typed['inception_month'], 1):%B %Y}"
    else:
        yield "Cover year", str(year) if year else None
    yield "Currency", currency
    whole, inuring = priced.result.gross_epi, priced.result.inuring
    yield "Estimated premium income (EPI)", amount(whole) if whole else None
    if not priced.result.quotes:
        return
    if inuring:
        yield "Inuring", f"The layers protect what is left by {_in_a_line(inuring)}."
        yield "EPI of the layers, net of it", amount(priced.epi) if priced.epi else None
    yield "ALAE", _ALAE.get(typed.get("alae", ""))
    if (clause := typed.get("index_clause", "none")) != "none":
        margin = (
            f", with a margin of {_percent(typed['clause_margin'])}"
            if clause != "full" and typed.get("clause_margin")
            else ""
        )
        yield "Index clause", f"{clause.capitalize()}{' inflation' * (clause == 'severe')}{margin}; European form"


def _in_a_line(terms: Proportional) -> str:
    if terms.type == "surplus":
        return f"a surplus of {amount(terms.capacity or 0.0)} over {amount(terms.retention or 0.0)}"
    return f"a quota share of {_percent(terms.cession)}"


def _proportional_facts(terms: Proportional, premium: float) -> Iterator[tuple[str, str | None]]:
    if terms.type == "surplus":
        yield "Retention", amount(terms.retention or 0.0)
        yield "Capacity", amount(terms.capacity or 0.0)
    else:
        yield "Cession", _percent(terms.cession)
    yield "Estimated premium for 100%", amount(premium)
    if terms.scale:
        points = (f"{_percent(rate)} at a loss ratio of {_percent(at)}" for at, rate in sorted(terms.scale.points))
        yield "Sliding commission", f"{'; '.join(points)}. Linear between these, and flat outside."
    else:
        yield "Commission", _percent(terms.commission or 0.0)
    if terms.profit_commission:
        years = terms.carry_forward
        carried = "until cleared" if years is None else f"for {counted(years, 'year')}"
        losses = "not carried forward" if years == 0 else f"carried forward {carried}"
        expenses = f"after management expenses of {_percent(terms.management_expenses)}"
        yield "Profit commission", f"{_percent(terms.profit_commission)}, {expenses}. Losses are {losses}."
        yield "Loss brought forward", amount(terms.loss_brought_forward) if terms.loss_brought_forward else None
    if terms.loss_participation:
        end = f" to {_percent(terms.participation_to)}" if terms.participation_to else ""
        band = f"from a loss ratio of {_percent(terms.participation_from or 0.0)}{end}"
        yield "Loss participation", f"{_percent(terms.loss_participation)} of losses {band}"
    yield "Our share", _percent(terms.share)
    yield "Estimated premium at our share", amount(premium * terms.share)


def _rate_format(rates: Any) -> str:
    """A digit more than on Quote, since the broker will multiply it out."""
    return formats.percent(rates).replace("%", "0%")


def _rows() -> list[_Row]:
    def size(term: str) -> Callable[[_Offered], Cell]:
        def cell(one: _Offered) -> Cell:
            value: float = getattr(one.layer.terms, term)
            return f"{_percent(value)} loss ratio" if one.layer.type == "stop loss" and value < math.inf else value

        return cell

    def per_loss(value: Callable[[_Offered], Cell]) -> Callable[[_Offered], Cell]:
        return lambda one: None if one.layer.type == "stop loss" else value(one)

    def of_swing(term: str, in_money: bool = False) -> Callable[[_Offered], Cell]:
        def cell(one: _Offered) -> Cell:
            value: float | None = getattr(one.layer.swing, term, None)
            return one.of_epi(value) if in_money and value is not None else value

        return cell

    def on_line(one: _Offered) -> Cell:
        limit = one.of_epi(one.layer.terms.limit) if one.layer.type == "stop loss" else one.layer.terms.limit
        return one.premium / limit if one.premium and limit and limit < math.inf else None

    def rate(one: _Offered) -> Cell:
        return "swing" if one.premium is None else one.epi and one.premium / one.epi

    return [
        _Row("Cover", lambda one: _TYPES.get(one.layer.type, one.layer.type)),
        _Row("Limit", size("limit")),
        _Row("Retention", size("retention")),
        _Row("Annual aggregate deductible", lambda one: one.layer.terms.aad or None),
        _Row("Annual limit", per_loss(lambda one: one.layer.terms.annual_limit)),
        _Row("Reinstatements", per_loss(lambda one: reinstatement_terms(one.layer.terms))),
        _Row("No claims bonus", lambda one: one.layer.no_claims_bonus or None, _SHARE),
        _Row("Rate on EPI", rate, _rate_format, "strong", adds_up=True),
        _Row("Swing: losses loaded by", of_swing("loading"), "0.00%"),
        _Row("Swing: minimum rate", of_swing("minimum"), _rate_format),
        _Row("Swing: maximum rate", of_swing("maximum"), _rate_format),
        _Row("Swing: minimum premium", of_swing("minimum", in_money=True)),
        _Row("Swing: maximum premium", of_swing("maximum", in_money=True)),
        _Row("Premium for 100%", lambda one: one.premium, role="strong", adds_up=True),
        _Row("Rate on line", on_line, formats.ON_LINE),
        _Row("Minimum and deposit share", lambda one: one.layer.minimum_premium, _SHARE),
        _Row("Minimum and deposit premium", lambda one: one.of_premium(one.layer.minimum_premium), adds_up=True),
        _Row("Our share", lambda one: one.layer.share, _SHARE),
        _Row("Premium at our share", lambda one: one.of_premium(one.layer.share), adds_up=True),
    ]


def _layers(page: Page, group: Sequence[_Offered], rows: Sequence[_Row]) -> None:
    """A layer to a column, as on a slip. A total is given only where every layer has a figure."""
    table = [(row, [row.value(one) for one in group]) for row in rows]
    for first in range(0, len(group), _ABREAST):
        if first:
            page.row += 1
            page.sections.append(page.row)
        some, has_total = slice(first, first + _ABREAST), 1 < len(group) <= first + _ABREAST
        has_total = has_total and all(one.premium is not None for one in group)
        names = [
            *(one.layer.name for one in group[some]),
            *[f"Total of all {len(group)}" if first else "Total"] * has_total,
        ]
        page.put(Box("Layer", "header"), *(Box(name, "header", align="right") for name in names))
        for row, values in table:
            if all(value is None for value in values[some]):
                continue
            figures = [value for value in values if isinstance(value, float | int)]
            total = [math.fsum(figures) if row.adds_up and len(figures) == len(values) else None] * has_total
            look = row.look if isinstance(row.look, str) else row.look(figures)
            cells = [*("-" if value is None else value for value in values[some]), *total]
            label = Box(row.label, "label" if row.role == "body" else row.role)
            page.put(label, *(Box(cell, row.role, look, "right") for cell in cells))


def _conditions(page: Page, typed: Mapping[str, Any]) -> None:
    """What is not typed is left as a line to write on."""
    page.heading("Conditions")
    rest, valid = len(page.widths) - 1, typed.get("offer_valid_until")
    page.put(Box("Valid until", "label"), Box(valid and f"{valid.day} {valid:%B %Y}", span=rest))
    lines = [line.strip() for line in re.split(r"[\n;]", typed.get("offer_conditions", "")) if line.strip()]
    for number, line in enumerate(lines or [""] * _LINES_FOR_CONDITIONS):
        page.put(Box(None if number else "Subject to", "label"), Box(line, span=rest))
    page.row += 1
    page.put(Box("For the reinsurer", "signature", span=rest - 1), Box(None, "plain"), Box("Date", "signature"))
