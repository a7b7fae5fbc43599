"""The columns of Quote's tables of layers. To show another figure, describe its column here."""

import dataclasses
import math
from collections.abc import Callable

from pricing_addin.reading.cells import Cell
from pricing_addin.reading.sheets.quote_cells import HEADERS
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Box, Role
from pricing_addin.reports.quote.tables import Line, QuoteColumn
from pricing_engine.annual.exact import LayerPrice
from pricing_engine.contracts.layer import Layer
from pricing_engine.inputs import LayerInput
from pricing_engine.rating.layer_quote import LayerQuote, SimulatedPrice

Figure = Callable[[LayerQuote], float | None]
Source = Callable[[LayerQuote], LayerPrice | SimulatedPrice | None]
Formula = Callable[[Line], str]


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


def _box(value: Cell, look: str = "General", name: str = "", formula: str = "", role: Role = "body") -> Box:
    return Box(ABSENT if value is None else value, role, look, "right", 1, name, formula and f"={formula}")


def _quotient(top: float, bottom: float, over: str, under: str, look: str, name: str) -> Box:
    if not math.isfinite(top + bottom):
        return _box(None, look, name)
    return _box(top / bottom if bottom > 0 else None, look, name, f'IF({under}>0,{over}/{under},"{ABSENT}")')


def _sum(line: Line, figure: Figure) -> float | None:
    known = [value for value in map(figure, line.quotes) if value is not None]
    return sum(known) if known else None


def _swing_premium(quote: LayerQuote) -> float | None:
    return quote.commercial_premium if quote.swing else None


def _basis(quote: LayerQuote) -> str:
    """The id of the column that the selected rate follows."""
    if quote.layer.basis in ("exposure", "blend"):
        return "blend" if quote.blended and quote.layer.basis == "blend" else "exposure"
    return "burning" if quote.layer.basis == "burning cost" else "pure"


def _layer(column_id: str, name: str = "") -> QuoteColumn:
    return QuoteColumn(
        column_id, "Layer", lambda line: Box(line.title, name=line.name(name)), lambda line: Box(line.title), left=True
    )


class Columns:
    """Rates are on the EPI. Without one they are amounts, and their names end in Premium."""

    def __init__(self, priced: Priced) -> None:
        self.priced, self.quotes = priced, priced.result.quotes
        self.has_epi, self.unit = priced.epi is not None, priced.epi or 1.0
        premiums = [quote.price.pure_premium for quote in self.quotes]
        self.money = formats.money([*premiums, *(quote.commercial_premium for quote in self.quotes)])
        self.rate = formats.percent(premium / self.unit for premium in premiums) if self.has_epi else self.money

    def terms_and_price(self) -> list[QuoteColumn]:
        sizes = formats.money(amount for quote in self.quotes for amount in (quote.terms.limit, quote.terms.retention))

        def size(term: str) -> Callable[[Line], Box]:
            return lambda line: _box(
                getattr(line.quote.layer.terms, term),
                formats.PERCENT if line.quote.layer.type == "stop loss" else sizes,
                line.name(term.title()),
            )

        def aad(line: Line) -> Box:
            return _box(line.quote.terms.aad or "none", formats.money([line.quote.terms.aad]), line.name("Deductible"))

        def share(line: Line) -> Box:
            column = line.places["share", line.label][1]
            return line.cells.typed(column, "share", line.quote.layer.share, line.name("Share"))

        return [
            _layer("layer", "Name"),
            QuoteColumn(
                "type", "Type", lambda line: Box(type_in_words(line.quote.layer), name=line.name("Type")), left=True
            ),
            QuoteColumn("limit", "Limit", size("limit"), lambda line: _box(_sum(line, lambda q: q.terms.limit), sizes)),
            QuoteColumn("retention", "Retention", size("retention")),
            QuoteColumn("aad", "AAD", aad, printed=any(quote.terms.aad for quote in self.quotes)),
            QuoteColumn(
                "annual limit",
                "Annual limit",
                lambda line: _box(line.quote.terms.annual_limit, sizes, line.name("AnnualLimit")),
            ),
            QuoteColumn(
                "reinstatements",
                "Reinstatements",
                lambda line: _box(reinstatement_terms(line.quote.terms), name=line.name("Reinstatements")),
                span=2,
                stretches=True,
            ),
            *self._clauses(),
            QuoteColumn("share", HEADERS["share"], share, typed="share"),
            *self._price(),
            *_measures(),
        ]

    def _clauses(self) -> list[QuoteColumn]:
        def swing(line: Line) -> Box:
            terms = line.quote.layer.swing
            rates = (f"{100 * rate:.4g}%" for rate in dataclasses.astuple(terms)) if terms else None
            return _box("{} of losses, {} to {}".format(*rates) if rates else "none", name=line.name("Swing"))

        def bonus(line: Line) -> Box:
            return _box(line.quote.layer.no_claims_bonus or "none", "0.0#%", line.name("NoClaimsBonus"))

        has_swing, has_bonus = (
            any(getattr(q.layer, name) for q in self.quotes) for name in ("swing", "no_claims_bonus")
        )
        return [
            *[QuoteColumn("swing terms", "Swing", swing, span=3)] * has_swing,
            *[QuoteColumn("bonus", "No claims bonus", bonus)] * has_bonus,
        ]

    def _price(self) -> list[QuoteColumn]:
        rate = self._figures(
            "rate",
            "Rate on EPI",
            lambda q: q.commercial_premium / self.unit,
            self.rate,
            formula=lambda line: line.at("commercial"),
            role="key",
        )
        premium = self._figures(
            "premium",
            "Premium for 100%",
            lambda q: q.commercial_premium,
            self.money,
            "CommercialPremium" * self.has_epi,
            lambda line: f"{line.at('commercial')}*{line.cells.epi}",
            "body" if self.has_epi else "key",
        )
        ours = self._figures(
            "ours",
            "Premium at our share",
            lambda q: q.commercial_premium * q.layer.share,
            self.money,
            "OurPremium",
            lambda line: f'{line.at("premium")}*IF({line.at("share")}="",1,{line.at("share")})',
        )
        minimum = self._figures(
            "minimum",
            "Minimum premium",
            lambda q: q.minimum_premium,
            self.money,
            "MinimumPremium",
            lambda line: "" if (part := line.quote.layer.minimum_premium) is None else f"{line.at('premium')}*{part!r}",
        )
        has_minimum = any(quote.minimum_premium is not None for quote in self.quotes)
        return [*[rate] * self.has_epi, *self._on_expiring(), premium, *[minimum] * has_minimum, ours]

    def _on_expiring(self) -> list[QuoteColumn]:
        """A total is given only if each of its layers has an expiring rate."""

        def of(line: Line) -> float | None:
            rates = [quote.layer.expiring_rate for quote in line.quotes]
            return None if None in rates else _sum(line, lambda quote: quote.layer.expiring_rate)

        def expiring(line: Line) -> Box:
            return _box(of(line), self.rate, line.name("ExpiringRate"))

        def change(line: Line) -> Box:
            old, new = of(line), sum(quote.commercial_premium for quote in line.quotes) / self.unit
            formula = f"{line.at('rate')}/{line.at('expiring')}-1" if old else ""
            look, name = formats.signed(formats.PERCENT), line.name("ChangeOnExpiring")
            return _box(new / old - 1 if old else None, look, name, formula)

        if not self.has_epi or all(quote.layer.expiring_rate is None for quote in self.quotes):
            return []
        return [
            QuoteColumn("expiring", "Expiring rate", expiring, expiring),
            QuoteColumn("on expiring", "Change on expiring", change, change),
        ]

    def evidence(self) -> list[QuoteColumn]:
        """What the layer should cost. The other intervals are printed on Model, and keep their names here."""
        has_history = any(quote.burning for quote in self.quotes)

        is_developed = any(quote.developed for quote in self.quotes)

        def hit(line: Line) -> Box:
            burning = line.quote.past
            return _box(f"{burning.years_hit} of {burning.sizes.size}" if burning else None)

        def in_range(line: Line) -> Box:
            interval = line.quote.interval
            ends = (interval.lower, interval.upper) if interval else ()
            shown = (formats.shown(end / self.unit, self.rate) if end < math.inf else "unlimited" for end in ends)
            return _box(" to ".join(shown) or None)

        named: dict[str, Figure] = {
            "RangeLower": lambda q: q.interval.lower if q.interval else None,
            "RangeUpper": lambda q: q.interval.upper if q.interval else None,
            "BootstrapLower": lambda q: q.bootstrap.lower if q.bootstrap else None,
            "BootstrapUpper": lambda q: q.bootstrap.upper if q.bootstrap else None,
            "Bayes": lambda q: q.bayes.mean if q.bayes else None,
            "BayesLower": lambda q: q.bayes.interval.lower if q.bayes else None,
            "BayesUpper": lambda q: q.bayes.interval.upper if q.bayes else None,
        }
        if is_developed:
            named["BurningCost"] = lambda q: q.burning.premium if q.burning else None
        return [
            _layer("layer of evidence"),
            *self._rates(
                "burning",
                self.priced.burning_name,
                lambda q: q.past.premium if q.past else None,
                "DevelopedBurningCost" if is_developed else "BurningCost",
                has_history,
            ),
            QuoteColumn("hit", "Years hit", hit, printed=has_history),
            *self._sources(),
            QuoteColumn(
                "range", "Its 90% range", in_range, printed=any(q.interval for q in self.quotes), span=2, stretches=True
            ),
            *(self._named_only(name, figure) for name, figure in named.items()),
        ]

    def _sources(self) -> list[QuoteColumn]:
        """The claims' model; and with a profile its rate, the claims' weight and the blend."""
        has_profile, has_model = any(q.exposure for q in self.quotes), any(q.modelled for q in self.quotes)
        has_blend, bases = any(q.blended for q in self.quotes), {_basis(quote) for quote in self.quotes}

        def loss(column_id: str, header: str, price: Source, name: str, printed: bool) -> QuoteColumn:
            return self._figures(
                column_id,
                self.priced.in_money(header) if self.has_epi else header,
                lambda q: found.expected_loss if (found := price(q)) else None,
                self.money,
                name,
                printed=printed,
                stretches=True,
            )

        def rate(column_id: str, header: str, price: Source, name: str, printed: bool) -> list[QuoteColumn]:
            role: Role = "strong" if column_id in bases or not has_profile else "body"
            return self._rates(
                column_id,
                header,
                lambda q: found.pure_premium if (found := price(q)) else None,
                name,
                printed,
                role=role,
            )

        def weight(line: Line) -> Box:
            rated = line.quote.exposure
            return _box(rated.weight if rated else None, "0%", line.name("ExperienceWeight"))

        claims = [
            loss("loss", "Modelled loss", lambda q: q.modelled, "ExpectedLoss", not has_profile),
            *rate("pure", "Experience" if has_profile else "Modelled pure", lambda q: q.modelled, "Pure", has_model),
        ]
        profile = [
            loss("exposure loss", "Exposure loss", lambda q: q.on_profile, "ExposureLoss", not has_model),
            *rate("exposure", "Exposure" if has_model else "Exposure pure", lambda q: q.on_profile, "Exposure", True),
            QuoteColumn("weight", "Experience weight", weight, printed=has_blend),
            *rate("blend", "Blend", lambda q: q.blended, "Blended", has_blend),
        ]
        return claims + profile * has_profile

    def steps(self) -> list[QuoteColumn]:
        """From the pure rate to the commercial one, in formulas that follow the underwriter's cells."""

        def own_or(column_id: str, default: str, line: Line) -> str:
            return f'IF({line.at(column_id)}="",{default},1*{line.at(column_id)})' if self.has_epi else default

        def selected(line: Line) -> str:
            basis = _basis(line.quote)
            return own_or("selected_rate", line.at(basis), line)

        def capital_cost(line: Line) -> str:
            wanted = f"{line.cells.loadings['capital_return']}*{line.at('capital')}/{line.cells.epi}"
            return wanted if line.quote.layer.capital_cost is None else ""

        def technical(line: Line) -> str:
            safety, _, brokerage, expenses = line.cells.loadings.values()
            kept = f"(1-{brokerage}-{expenses})"
            selected = line.at("selected") + (f"*{factor!r}" if (factor := line.quote.discount_factor) else "")
            return f"IF({kept}>0,({selected}*(1+{safety})+{line.at('capital cost')})/{kept},NA())"

        def commercial(line: Line) -> str:
            return line.at("swing") if line.quote.swing else own_or("commercial_rate", line.at("technical"), line)

        swing = dataclasses.replace(self._rate("swing", "Swing", _swing_premium, "Swing"), total=None)
        return [
            _layer("layer of steps"),
            *self._own("selected_rate"),
            *self._rates("selected", "Selected pure", lambda q: q.selected_premium, "Selected", formula=selected),
            QuoteColumn("capital", "Capital", lambda line: _box(line.quote.capital), printed=False),
            self._rate("capital cost", "Capital cost", lambda q: q.capital_cost, "CapitalCost", capital_cost),
            self._rate(
                "loadings",
                "Loadings less discount" if self.priced.result.basis.timing.discount else "Other loadings",
                lambda q: q.technical_premium - q.selected_premium - q.capital_cost,
                formula=lambda line: f"{line.at('technical')}-{line.at('selected')}-{line.at('capital cost')}",
            ),
            *self._rates("technical", "Technical", lambda q: q.technical_premium, "Technical", formula=technical),
            *[swing] * any(quote.swing for quote in self.quotes),
            *self._own("commercial_rate"),
            self._rate(
                "commercial",
                "Commercial",
                lambda q: q.commercial_premium,
                "Commercial",
                commercial,
                "key",
            ),
        ]

    def _figures(
        self,
        column_id: str,
        header: str,
        figure: Figure,
        look: str,
        name: str = "",
        formula: Formula | None = None,
        role: Role = "body",
        printed: bool = True,
        stretches: bool = False,
    ) -> QuoteColumn:
        """Figures that add up."""

        def total(line: Line) -> Box:
            value, live = _sum(line, figure), f"SUM({','.join(line.over(column_id))})"
            return _box(value, look, line.name(name), live if formula and value is not None else "")

        return QuoteColumn(
            column_id,
            header,
            lambda line: _box(figure(line.quote), look, line.name(name), formula(line) if formula else "", role),
            total,
            printed,
            stretches=stretches,
        )

    def _name(self, start: str) -> str:
        return start and start + ("Rate" if self.has_epi else "Premium")

    def _on_epi(self, premium: Figure) -> Figure:
        return lambda quote: None if (value := premium(quote)) is None else value / self.unit

    def _rate(
        self,
        column_id: str,
        header: str,
        premium: Figure,
        name: str = "",
        formula: Formula | None = None,
        role: Role = "body",
        printed: bool = True,
    ) -> QuoteColumn:
        figure = self._on_epi(premium)
        return self._figures(column_id, header, figure, self.rate, self._name(name), formula, role, printed, True)

    def _rates(
        self,
        column_id: str,
        header: str,
        premium: Figure,
        name: str,
        printed: bool = True,
        formula: Formula | None = None,
        role: Role = "body",
    ) -> list[QuoteColumn]:
        """A rate, and the same as an amount that is named but not printed."""

        def as_amount(line: Line) -> Box:
            value = _sum(line, premium)
            if value is None:
                return Box(None)
            return _box(value, name=line.name(f"{name}Premium"), formula=f"{line.at(column_id)}*{line.cells.epi}")

        amount = QuoteColumn(f"{column_id} amount", header, as_amount, as_amount, printed=False)
        return [self._rate(column_id, header, premium, name, formula, role, printed), *[amount] * self.has_epi]

    def _named_only(self, name: str, premium: Figure) -> QuoteColumn:
        figure, ending = self._on_epi(premium), self._name(name)
        return QuoteColumn(name, name, lambda line: _box(figure(line.quote), name=line.name(ending)), printed=False)

    def _own(self, field_id: str) -> list[QuoteColumn]:
        """An own rate is on the EPI, so without one there is no such column."""

        def cell(line: Line) -> Box:
            if line.quote.swing and field_id == "commercial_rate":
                return Box(None)
            column = line.places[field_id, line.label][1]
            return line.cells.typed(column, field_id, getattr(line.quote.layer, field_id), look=self.rate)

        return [QuoteColumn(field_id, HEADERS[field_id], cell, typed=field_id)] * self.has_epi


def _measures() -> list[QuoteColumn]:
    """The premium against the limit and against the expected loss."""

    def on_line(line: Line, is_total: bool = False) -> tuple[float, float, str, str]:
        is_ratio = not is_total and line.quote.layer.type == "stop loss"
        limit = f"({line.at('limit')}*{line.cells.epi})" if is_ratio else line.at("limit")
        premium = sum(quote.commercial_premium for quote in line.quotes)
        return premium, sum(quote.terms.limit for quote in line.quotes), line.at("premium"), limit

    def rate_on_line(line: Line, is_total: bool = False) -> Box:
        return _quotient(*on_line(line, is_total), formats.ON_LINE, line.name("RateOnLine"))

    def payback(line: Line, is_total: bool = False) -> Box:
        premium, limit, over, under = on_line(line, is_total)
        return _quotient(limit, premium, under, over, formats.PAYBACK, line.name("Payback"))

    def loss_ratio(line: Line) -> Box:
        quote, over, name = line.quote, f"{line.at('selected')}*{line.cells.epi}", line.name("LossRatio")
        premiums = quote.selected_premium, quote.commercial_premium
        return _quotient(*premiums, over, line.at("premium"), formats.PERCENT, name)

    def whole_loss_ratio(line: Line) -> Box:
        """Each layer weighs with its reinstatement premiums and bonus."""
        return _quotient(
            sum(q.selected_premium * q.price.income_multiple for q in line.quotes),
            sum(q.expected_premium for q in line.quotes),
            f"({line.adjusted('selected')})*{line.cells.epi}",
            f"({line.adjusted('premium')})",
            formats.PERCENT,
            line.name("LossRatio"),
        )

    return [
        QuoteColumn("on line", "Rate on line", rate_on_line, lambda line: rate_on_line(line, True)),
        QuoteColumn("payback", "Payback (years)", payback, lambda line: payback(line, True)),
        QuoteColumn("loss ratio", "Expected loss ratio", loss_ratio, whole_loss_ratio),
        QuoteColumn("multiple", "Multiple", lambda line: _box(line.quote.price.income_multiple - 1), printed=False),
    ]
