"""The two tables of layers on Quote: what is quoted, and how the rate is built."""

import dataclasses
import itertools
import math
from collections.abc import Sequence

from pricing_addin.reading.cells import Cell
from pricing_addin.reading.sheets.quote_cells import HEADERS, subject_of
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Box, Role
from pricing_addin.reports.quote.parts import RATE_COLUMN, SIDE, QuoteCells, header_row
from pricing_engine.contracts.layer import Layer
from pricing_engine.inputs import LayerInput
from pricing_engine.rating.layer_quote import LayerQuote

# Columns of the first table, then of the second.
_LIMIT, _SHARE, _RATE, _PREMIUM, _OURS, _ON_LINE, _PAYBACK, _LOSS = 2, 8, RATE_COLUMN, 10, 11, 12, 13, 14
_BURNING, _PURE, _OWN, _SELECTED, _CAPITAL, _LOADINGS, _TECHNICAL, _OWN_COMMERCIAL, _COMMERCIAL = 1, 3, *range(9, 16)
_RATIO = "0.0%"


def reinstatement_terms(layer: Layer) -> str:
    if math.isinf(layer.limit):
        return "not needed"
    if layer.reinstatements == 0:
        return "none"
    count = "unlimited" if layer.reinstatements is None else str(layer.reinstatements)
    return (
        f"{count} at {', '.join(f'{100 * rate:g}%' for rate in layer.rates)}" if any(layer.rates) else f"{count}, free"
    )


def type_in_words(layer: LayerInput) -> str:
    return layer.type.replace("risk and event", "risk, event")


def layer_tables(cells: QuoteCells) -> None:
    tables = _Tables(cells)
    tables.quoted()
    tables.built()
    if not tables.has_epi:
        tables.close_up()


def _over(top: float, bottom: float) -> Cell:
    return top / bottom if 0 < bottom < math.inf else ABSENT


class _Tables:
    def __init__(self, cells: QuoteCells) -> None:
        self.cells, self.page, self.priced = cells, cells.page, cells.priced
        self.quotes: Sequence[LayerQuote] = cells.priced.result.quotes
        self.has_epi, self.unit = self.priced.epi is not None, self.priced.epi or 1.0
        premiums = [quote.price.pure_premium for quote in self.quotes]
        self.money = formats.money([*premiums, *(quote.commercial_premium for quote in self.quotes)])
        self.rate = formats.percent(premium / self.unit for premium in premiums) if self.has_epi else self.money
        self.first_quoted = self.page.row + 3  # after a gap, a heading and the headers
        self.first_built = self.first_quoted + len(self.quotes) + 4

    def _box(self, value: Cell, look: str, name: str = "", formula: str = "", role: Role = "body") -> Box:
        return Box(ABSENT if value is None else value, role, look, "right", 1, name, formula and f"={formula}")

    def _rate(self, premium: float | None, label: str, name: str = "", formula: str = "", role: Role = "body") -> Box:
        full_name = name and f"Layer{label}_{name}{'Rate' if self.has_epi else 'Premium'}"
        return self._box(None if premium is None else premium / self.unit, self.rate, full_name, formula, role)

    def _sum(self, column: int, first: int) -> str:
        return f"SUM({self.cells.at(column, first)}:{self.cells.at(column, first + len(self.quotes) - 1)})"

    def _quotient(
        self, top: float, bottom: float, over: str, under: str, look: str, name: str, role: Role = "body"
    ) -> Box:
        formula = f'IF({under}>0,{over}/{under},"{ABSENT}")' if math.isfinite(top + bottom) else ""
        return self._box(_over(top, bottom) if formula else ABSENT, look, name, formula, role)

    def quoted(self) -> None:
        page, cells, at, quotes = self.page, self.cells, self.cells.at, self.quotes
        page.heading(self.priced.in_money("Terms and price"))
        header_row(
            page,
            "Layer",
            "Type",
            "Limit",
            "Retention",
            "AAD",
            "Annual limit",
            ("Reinstatements", 2),
            HEADERS["share"],
            "Rate on EPI",
            "Premium for 100%",
            "Premium at our share",
            "Rate on line",
            "Payback (years)",
            "Modelled loss",
            "Expected loss ratio",
            left=(0, 1),
        )
        sizes = formats.money(amount for quote in quotes for amount in (quote.terms.limit, quote.terms.retention))
        for number, quote in enumerate(quotes, 1):
            layer, terms, premium, name = quote.layer, quote.terms, quote.commercial_premium, f"Layer{number}_"
            built, annual = self.first_built + number - 1, layer.type == "stop loss"
            look, limit = _RATIO if annual else sizes, f"({at(_LIMIT)}*{cells.epi})" if annual else at(_LIMIT)
            cells.key(subject_of(layer.name), "share")
            page.side[page.row, SIDE] = self._box(quote.price.reinstatement_multiple, "General", role="help")
            page.put(
                Box(layer.name, name=f"{name}Name"),
                Box(type_in_words(layer), name=f"{name}Type"),
                self._box(layer.terms.limit, look, f"{name}Limit"),
                self._box(layer.terms.retention, look, f"{name}Retention"),
                self._box(terms.aad or "none", formats.money([terms.aad]), f"{name}Deductible"),
                self._box(terms.annual_limit, sizes, f"{name}AnnualLimit"),
                Box(reinstatement_terms(terms), align="right", span=2, name=f"{name}Reinstatements"),
                cells.typed(_SHARE, "share", layer.share, f"{name}Share"),
                self._box(premium / self.unit, self.rate, "", at(_COMMERCIAL, built), "strong")
                if self.has_epi
                else self._box(None, self.rate),
                self._box(
                    premium,
                    self.money,
                    f"{name}CommercialPremium" * self.has_epi,
                    f"{at(_COMMERCIAL, built)}*{cells.epi}",
                    "strong",
                ),
                self._box(
                    premium * layer.share,
                    self.money,
                    f"{name}OurPremium",
                    f'{at(_PREMIUM)}*IF({at(_SHARE)}="",1,{at(_SHARE)})',
                    "strong",
                ),
                self._quotient(premium, terms.limit, at(_PREMIUM), limit, formats.ON_LINE, f"{name}RateOnLine"),
                self._quotient(terms.limit, premium, limit, at(_PREMIUM), formats.PAYBACK, f"{name}Payback"),
                self._box(quote.price.expected_loss, self.money, f"{name}ExpectedLoss"),
                self._quotient(
                    quote.selected_premium,
                    premium,
                    f"{at(_SELECTED, built)}*{cells.epi}",
                    at(_PREMIUM),
                    _RATIO,
                    f"{name}LossRatio",
                ),
            )
        self._quoted_total()

    def _quoted_total(self) -> None:
        at, quotes, first, name = self.cells.at, self.quotes, self.first_quoted, "LayerTotal_"
        premium, loss = sum(q.commercial_premium for q in quotes), sum(q.price.expected_loss for q in quotes)
        limit, ours = sum(q.terms.limit for q in quotes), sum(q.commercial_premium * q.layer.share for q in quotes)
        income = sum(q.commercial_premium * (1 + q.price.reinstatement_multiple) for q in quotes)
        selected = sum(q.selected_premium * (1 + q.price.reinstatement_multiple) for q in quotes)
        premiums, multiples = (self._sum(column, first)[3:] for column in (_PREMIUM, SIDE))
        selections = f"{self._sum(_SELECTED, self.first_built)[3:]}*{self.cells.epi}"
        rate = self._box(premium / self.unit, self.rate, "", self._sum(_RATE, first), "total")
        self.page.put(
            Box("Total", "total", span=2),
            self._box(limit, formats.money([limit]), role="total"),
            Box(None, "total", span=6),
            rate if self.has_epi else Box(None, "total"),
            self._box(
                premium, self.money, f"{name}CommercialPremium" * self.has_epi, self._sum(_PREMIUM, first), "total"
            ),
            self._box(ours, self.money, f"{name}OurPremium", self._sum(_OURS, first), "total"),
            self._quotient(premium, limit, at(_PREMIUM), at(_LIMIT), formats.ON_LINE, f"{name}RateOnLine", "total"),
            self._quotient(limit, premium, at(_LIMIT), at(_PREMIUM), formats.PAYBACK, f"{name}Payback", "total"),
            self._box(loss, self.money, f"{name}ExpectedLoss", role="total"),
            self._quotient(
                selected,
                income,
                f"SUMPRODUCT({selections}*(1+{multiples}))",
                f"SUMPRODUCT({premiums}*(1+{multiples}))",
                _RATIO,
                f"{name}LossRatio",
                "total",
            ),
        )

    def built(self) -> None:
        page = self.page
        page.heading(
            "How the rate on EPI is built" if self.has_epi else self.priced.in_money("How the premium is built")
        )
        header_row(
            page,
            "Layer",
            "Burning cost",
            "Years hit",
            "Modelled pure",
            "Bootstrap 5%",
            "Bootstrap 95%",
            "Bayesian mean",
            "Bayesian 5%",
            "Bayesian 95%",
            HEADERS["selected_rate"],
            "Selected pure",
            "Capital cost",
            "Other loadings",
            "Technical",
            HEADERS["commercial_rate"],
            "Commercial",
        )
        for number, quote in enumerate(self.quotes, 1):
            self._built_row(quote, str(number))
        totals: dict[int, tuple[str, Sequence[float | None]]] = {
            _BURNING: ("BurningCost", [q.burning.premium if q.burning else None for q in self.quotes]),
            _PURE: ("Pure", [q.price.pure_premium for q in self.quotes]),
            _SELECTED: ("Selected", [q.selected_premium for q in self.quotes]),
            _CAPITAL: ("", [q.capital_cost for q in self.quotes]),
            _LOADINGS: ("", [q.technical_premium - q.selected_premium - q.capital_cost for q in self.quotes]),
            _TECHNICAL: ("Technical", [q.technical_premium for q in self.quotes]),
            _COMMERCIAL: ("Commercial", [q.commercial_premium for q in self.quotes]),
        }
        boxes = [Box("Total", "total"), *[Box(None, "total")] * _COMMERCIAL]
        for column, (name, values) in totals.items():
            known = [value for value in values if value is not None]
            formula = self._sum(column, self.first_built) if column > _OWN else ""
            boxes[column] = self._rate(sum(known) if known else None, "Total", name, formula, "total")
        self._premiums_beside(boxes)
        page.put(*boxes)
        page.line(
            "Burning cost and pure figures are net of reinstatement premiums. The expected loss ratio is "
            "the selected pure rate over the commercial one."
        )

    def _built_row(self, quote: LayerQuote, label: str) -> None:
        cells, at, layer, burning = self.cells, self.cells.at, quote.layer, quote.burning
        safety, capital_return, brokerage, expenses = cells.loadings.values()
        interval, bayes = quote.interval, quote.bayes
        basis = at(_BURNING if layer.basis == "burning cost" else _PURE)
        own = [self._box(None, self.rate)] * 2
        selected, commercial = basis, at(_TECHNICAL)
        if self.has_epi:
            cells.key(subject_of(layer.name), "selected_rate", "commercial_rate")
            own = [
                cells.typed(c, name, getattr(layer, name), look=self.rate)
                for c, name in ((_OWN, "selected_rate"), (_OWN_COMMERCIAL, "commercial_rate"))
            ]
            selected, commercial = (
                f'IF({at(c)}="",{default},1*{at(c)})' for c, default in ((_OWN, basis), (_OWN_COMMERCIAL, commercial))
            )
        self.page.side[self.page.row, SIDE] = self._box(quote.capital, "General", role="help")
        capital = f"{capital_return}*{at(SIDE)}/{cells.epi}" if layer.capital_cost is None else ""
        kept = f"(1-{brokerage}-{expenses})"
        technical = f"IF({kept}>0,({at(_SELECTED)}*(1+{safety})+{at(_CAPITAL)})/{kept},NA())"
        loadings = quote.technical_premium - quote.selected_premium - quote.capital_cost
        boxes = [
            Box(layer.name),
            self._rate(None if burning is None else burning.premium, label, "BurningCost"),
            self._box(None if burning is None else f"{burning.years_hit} of {burning.sizes.size}", "General"),
            self._rate(quote.price.pure_premium, label, "Pure"),
            self._rate(None if interval is None else interval.lower, label, "BootstrapLower"),
            self._rate(None if interval is None else interval.upper, label, "BootstrapUpper"),
            self._rate(None if bayes is None else bayes.mean, label, "Bayes"),
            self._rate(None if bayes is None else bayes.interval.lower, label, "BayesLower"),
            self._rate(None if bayes is None else bayes.interval.upper, label, "BayesUpper"),
            own[0],
            self._rate(quote.selected_premium, label, "Selected", selected),
            self._rate(quote.capital_cost, label, "CapitalCost", capital),
            self._rate(loadings, label, "", f"{at(_TECHNICAL)}-{at(_SELECTED)}-{at(_CAPITAL)}"),
            self._rate(quote.technical_premium, label, "Technical", technical, "strong"),
            own[1],
            self._rate(quote.commercial_premium, label, "Commercial", commercial, "strong"),
        ]
        self._premiums_beside(boxes)
        self.page.put(*boxes)

    def close_up(self) -> None:
        """Without an EPI the columns of rates on it are empty, so the cells to their left take their room."""
        boxes = self.page.boxes
        for first, columns in ((self.first_quoted, [_RATE]), (self.first_built, [_OWN, _OWN_COMMERCIAL])):
            for row, column in itertools.product(range(first - 1, first + len(self.quotes) + 1), columns):
                del boxes[row, column]
                left = next((row, place) for place in range(column, -1, -1) if (row, place) in boxes)
                boxes[left] = dataclasses.replace(boxes[left], span=boxes[left].span + 1)

    def _premiums_beside(self, boxes: Sequence[Box]) -> None:
        """The named rates of this row as amounts too, off the printed page."""
        for place, column in enumerate((_BURNING, _PURE, _SELECTED, _TECHNICAL) if self.has_epi else (), SIDE + 1):
            box = boxes[column]
            if isinstance(box.value, float):
                name, formula = box.name.removesuffix("Rate") + "Premium", f"{self.cells.at(column)}*{self.cells.epi}"
                self.page.side[self.page.row, place] = self._box(
                    box.value * self.unit, "General", name, formula, "help"
                )
