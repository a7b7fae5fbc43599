"""The change since last year: a bridge from each layer's old technical rate to its new one."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from pricing_engine.errors import PricingError, require
from pricing_engine.inputs import LayerInput, Treaty
from pricing_engine.notes import Note, Notes, counted
from pricing_engine.progress import Progress, silent
from pricing_engine.rating.change_steps import METHOD, STEPS, Route, priced
from pricing_engine.rating.claim_moves import ClaimMove
from pricing_engine.rating.layer_quote import LayerQuote
from pricing_engine.rating.programme import ProgrammePrice

_NOISE = 1e-11  # of a rate: a smaller step is rounding


@dataclass(frozen=True)
class LayerChange:
    """Rates are on each year's own EPI. `steps` lead from `old_rate` to `new_rate`, which are technical.

    `expiring_rate` and `quoted_rate` are what is charged. `expiring_cost` and `cost` are the pure rates that they meet,
    both on this year's model.
    """

    old: LayerQuote
    new: LayerQuote
    old_rate: float
    new_rate: float
    steps: dict[str, float]
    expiring_rate: float
    quoted_rate: float
    expiring_cost: float | None
    cost: float

    @property
    def risk_adjusted_change(self) -> float | None:
        """Of the premium for each unit of expected loss."""
        if not (self.expiring_rate and self.expiring_cost and self.cost):
            return None
        change = (self.quoted_rate / self.cost) / (self.expiring_rate / self.expiring_cost) - 1
        return change if abs(change) > _NOISE else 0.0


@dataclass(frozen=True)
class Change:
    layers: tuple[LayerChange, ...]
    moves: tuple[ClaimMove, ...]
    notes: tuple[Note, ...]


def explain_change(
    old: ProgrammePrice, new: ProgrammePrice, moves: Sequence[ClaimMove], progress: Progress = silent
) -> Change:
    notes = Notes()
    quotes = _in_common(old.quotes, new.quotes, notes)
    for price, which in ((old, "old"), (new, "new")):
        require(
            price.basis.epi, f"The change is of rates on EPI, and the {which} workbook has none. Set its EPI.", "epi"
        )
    route = Route(old, new, [(before.layer, after.layer) for before, after in quotes], moves)
    starts = [before.technical_premium / (old.basis.epi or 1) for before, _ in quotes]
    ends = [after.technical_premium / (new.basis.epi or 1) for _, after in quotes]
    steps = _walk(route, starts, ends, notes, progress)
    progress("Adjusting for risk", 0.0)
    costs = _costs(route, [after for _, after in quotes], notes)
    expiring = _expiring(route, [before for before, _ in quotes], notes)
    _review(old, new, moves, notes)
    layers = tuple(
        LayerChange(
            before,
            after,
            starts[n],
            ends[n],
            steps[n],
            expiring[n][0],
            after.commercial_premium / (new.basis.epi or 1),
            expiring[n][1],
            costs[n],
        )
        for n, (before, after) in enumerate(quotes)
    )
    return Change(layers, tuple(moves), tuple(notes))


def _in_common(
    old: Sequence[LayerQuote], new: Sequence[LayerQuote], notes: Notes
) -> list[tuple[LayerQuote, LayerQuote]]:
    """By name. A layer with none is called after its terms, so it goes with such a layer that it overlaps."""
    left = {_plain(quote.layer.name): quote for quote in old}
    found = {quote.layer.name: left.pop(_plain(quote.layer.name), None) for quote in new}
    for quote in (quote for quote in new if not found[quote.layer.name]):
        if before := _across_options(old, quote.layer):
            found[quote.layer.name] = before
            left.pop(_plain(before.layer.name), None)
    unnamed = [
        (overlap, name, quote.layer.name)
        for name, before in left.items()
        for quote in new
        if not found[quote.layer.name] and (overlap := _overlap(before.layer, quote.layer)) > 0
    ]
    for _, old_name, new_name in sorted(unnamed, reverse=True):
        if old_name in left and not found[new_name]:
            found[new_name] = before = left.pop(old_name)
            notes.info(f"{new_name} is taken as the renewal of {before.layer.name}. To choose, give each a Name.")

    def listed(quotes: Sequence[LayerQuote]) -> str:
        return "; ".join(quote.layer.name for quote in quotes[:6]) + "; ..." * (len(quotes) > 6) or "no layer"

    require(
        any(found.values()),
        f"The workbooks have no layer in common: the old one has {listed(old)}, and the new one has {listed(new)}. "
        "Give a layer the same Name in both.",
        "layers",
    )
    for which, alone in (("old", [*left.values()]), ("new", [one for one in new if not found[one.layer.name]])):
        if alone:
            notes.warn(
                f"Only in the {which} workbook, and so not compared: {listed(alone)}. Layers are matched by Name.", None
            )
    return [(match, quote) for quote in new if (match := found[quote.layer.name])]


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _across_options(old: Sequence[LayerQuote], new: LayerInput) -> LayerQuote | None:
    """Each option of a layer renews that layer. Of last year's options, the one with the same terms was taken."""

    def typed_name(layer: LayerInput) -> str:
        return _plain(layer.name.removesuffix(f" ({layer.option})"))

    named = [quote for quote in old if typed_name(quote.layer) == typed_name(new)]
    named = named if len(named) == 1 else [quote for quote in named if quote.layer.terms == new.terms]
    return named[0] if len(named) == 1 else None


def _overlap(old: LayerInput, new: LayerInput) -> float:
    if old.type != new.type or not all(" xs " in one.name and one.name[0] in "u0123456789" for one in (old, new)):
        return 0.0
    return min(old.terms.top, new.terms.top) - max(old.terms.retention, new.terms.retention)


def _walk(
    route: Route, starts: list[float], ends: list[float], notes: Notes, progress: Progress
) -> list[dict[str, float]]:
    """Only steps whose inputs differ are priced, each up to the next. The last ends on the new price itself."""
    steps = [dict.fromkeys(STEPS, 0.0) for _ in starts]
    taken, rates = [step for step in STEPS if route.changes(step)] or [METHOD], starts
    if (modelled := _without_replaced_rates(route)) is not route:
        route, rates = modelled, modelled.rates_after(()).tolist()
        taken = [step for step in STEPS if step in (*taken, METHOD)]
        for layer, start, rate in zip(steps, starts, rates, strict=True):
            layer[METHOD] = rate - start
    for number, step in enumerate(taken):
        progress("Bridging", number / len(taken))
        try:
            after = ends if step == taken[-1] else route.rates_after(STEPS[: STEPS.index(taken[number + 1])]).tolist()
        except PricingError as error:
            notes.warn(
                f'The step "{step}" cannot be priced on its own, so it counts under "{taken[number + 1]}". {error}',
                None,
            )
            continue
        for layer, before, rate in zip(steps, rates, after, strict=True):
            layer[step] += rate - before
        rates = after
    return [
        {step: size if abs(size) > _NOISE * max(start, end) else 0.0 for step, size in layer.items()}
        for layer, start, end in zip(steps, starts, ends, strict=True)
    ]


def _without_replaced_rates(route: Route) -> Route:
    """An own pure rate hides every step before the method. If it has gone or changed, they are taken on the model."""
    pairs = [
        (old if old.selected_rate == new.selected_rate else dataclasses.replace(old, selected_rate=None), new)
        for old, new in route.pairs
    ]
    return route if pairs == list(route.pairs) else dataclasses.replace(route, pairs=pairs)


def _on_model(treaty: Treaty) -> ProgrammePrice:
    """An own pure rate is no part of a model."""
    layers = tuple(dataclasses.replace(layer, selected_rate=None) for layer in treaty.layers)
    return priced(dataclasses.replace(treaty, layers=layers))


def _pure_rates(price: ProgrammePrice, quotes: Sequence[LayerQuote]) -> list[float]:
    return [quote.selected_premium / (price.basis.epi or 1) for quote in quotes]


def _costs(route: Route, quotes: Sequence[LayerQuote], notes: Notes) -> list[float]:
    if all(quote.layer.selected_rate is None for quote in quotes):
        return _pure_rates(route.new, quotes)
    notes.info("The risk-adjusted change rests on each layer's Basis, and not on an own pure rate.")
    price = _on_model(route.after(STEPS))
    return _pure_rates(price, price.quotes)


def _expiring(route: Route, old: Sequence[LayerQuote], notes: Notes) -> list[tuple[float, float | None]]:
    """For each layer, last year's rate, and its pure rate on this year's model."""
    rates = [_bound_rate(route, quote, new, notes) for quote, (_, new) in zip(old, route.pairs, strict=True)]
    try:
        price = _on_model(route.expiring())
    except PricingError as error:
        notes.warn(
            f"There is no risk-adjusted change, since this year's model cannot price the old terms. {error}", None
        )
        return [(rate, None) for rate in rates]
    for n, quote in enumerate(price.quotes):
        if quote.swing:
            rates[n] = quote.commercial_premium / (price.basis.epi or 1)
            notes.info(f"{quote.layer.name} had a swing, so its expiring rate is what that earns on this year's model.")
    return list(zip(rates, _pure_rates(price, price.quotes), strict=True))


def _bound_rate(route: Route, old: LayerQuote, new: LayerInput, notes: Notes) -> float:
    """The rate that was bound may not be the one that was quoted, and then the next year's workbook says so."""
    quoted, typed = old.commercial_premium / (route.old.basis.epi or 1), new.expiring_rate
    is_next_year = (route.new.cover_year or 0) > (route.old.cover_year or 0)
    if typed is None or old.swing or not is_next_year or abs(typed - quoted) <= 1e-9 * quoted:
        return quoted
    notes.info(
        f"The Expiring rate of {new.name}, {typed:.4%}, is taken as last year's rate. The old workbook quotes "
        f"{quoted:.4%}."
    )
    return typed


def _review(old: ProgrammePrice, new: ProgrammePrice, moves: Sequence[ClaimMove], notes: Notes) -> None:
    for name, cure in (("currency", "Nothing is converted, so the steps mislead."), ("cedant", "Check the files.")):
        then, now = (getattr(price.treaty.settings, name) for price in (old, new))
        if then and now and _plain(then) != _plain(now):
            notes.warn(f"The {name} was {then} and is now {now}. {cure}", None)
    if old.cover_year and new.cover_year and new.cover_year < old.cover_year:
        notes.warn(
            f"The new workbook covers {new.cover_year}, and the old one {old.cover_year}. Check which is which.", None
        )
    if guessed := sum(move.is_guessed and move.fate == "moved" for move in moves):
        notes.info(
            f"With no reference or date to go by, {counted(guessed, 'claim')} counted as moved by rank within the "
            "year. Give Claim on both listings to tell moved claims from new ones."
        )
