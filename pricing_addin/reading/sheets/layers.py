"""The Layers table, or text such as "5m xs 5m", turned into layers."""

import dataclasses
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, get_args

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import UnreadableError, quoted
from pricing_addin.reading.schema import LAYERS, MAX_LAYERS
from pricing_addin.reading.tables.table import Table
from pricing_addin.reading.values.kinds import Conventions, Percentage
from pricing_addin.reading.values.numbers import AmbiguousError
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import LayerType
from pricing_engine.errors import PricingError, require
from pricing_engine.inputs import Basis, LayerInput
from pricing_engine.notes import Gravity, Notes, amount, counted

_TERMS = [field.name for field in dataclasses.fields(Layer)]
_CHOICES = [field.name for field in dataclasses.fields(LayerInput) if field.name not in ("name", "terms")]


def parse_layer_text(text: str) -> dict[str, Any]:
    place = f"--layer {quoted(text)}"
    plain = " ".join(text.lower().split())
    layer_type = next((name for name in get_args(LayerType) if plain.endswith(f" {name}")), None)
    sides = re.split(r"xs(?: of)?|(?:in )?excess of| x ", plain.removesuffix(layer_type or "").removesuffix(", "))
    if len(sides) != 2:
        raise InputError(f'{place}: this is not a layer. Write it like "5m xs 5m" or "unlimited xs 10,000,000".')
    try:
        fields = [field for field in LAYERS.fields if field.id in ("limit", "retention")]
        terms = {
            f.id: f.kind.read(side.strip(), Conventions(alone=True)) for f, side in zip(fields, sides, strict=True)
        }
        terms["type"] = layer_type or ("stop loss" if isinstance(terms["retention"], Percentage) else None)
        _layer({name: value for name, value in terms.items() if value is not None})
    except (UnreadableError, PricingError) as error:
        cure = " Write it without a thousands mark." if isinstance(error, AmbiguousError) else ""
        raise InputError(f"{place}: {error}{cure}") from None
    return terms


def with_typed_layers(table: Table | None, texts: Sequence[str]) -> Table:
    """The table with a row added for each `--layer`."""
    table = table or Table(LAYERS, {"limit": [], "retention": []})
    typed = [parse_layer_text(text) for text in texts]
    columns = {name: table.column(name) + [terms.get(name) for terms in typed] for name in (*table.columns, "type")}
    return dataclasses.replace(table, columns=columns, flags=[f"--layer {quoted(text)}" for text in texts])


def _layer(given: dict[str, Any]) -> LayerInput:
    layer_type = given.get("type", "per risk")
    for name in ("limit", "retention"):
        cure = "Type an amount, or set Type to stop loss."
        require(
            layer_type == "stop loss" or not isinstance(given[name], Percentage),
            f"The {name} is a percentage. {cure}",
            name,
        )
    terms = Layer(**{name: given[name] for name in _TERMS if name in given})
    ratios = " xs ".join("unlimited" if math.isinf(r) else f"{100 * r:g}%" for r in (terms.limit, terms.retention))
    label = ratios if layer_type == "stop loss" else terms.label
    return LayerInput(given.get("name", label), terms, **{name: given[name] for name in _CHOICES if name in given})


def read_layers(table: Table, basis: Basis = "model") -> tuple[LayerInput, ...]:
    """`basis` is that of a per-risk layer that names none."""
    if not 0 < len(table) <= MAX_LAYERS:
        raise InputError(
            f"{table.name}: there are {len(table) or 'no'} layers, and a programme has 1 to {MAX_LAYERS}. "
            "Type each layer's Limit and Retention under the headers."
        )
    layers, problems = [], []
    for row in range(len(table)):
        given: dict[str, Any] = {name: v[row] for name, v in table.columns.items() if v[row] is not None}
        if missing := [name for name in ("limit", "retention") if name not in given]:
            problems.append(f"{table.place(row, *missing)}: the layer has no {missing[0]}. Type one, or clear the row.")
            continue
        try:
            layers.append(_layer({"basis": basis} | given if given.get("type", "per risk") == "per risk" else given))
        except PricingError as error:
            problems.append(f"{table.place(row, error.about)}: {error}")
    refuse_all(problems)
    spellings: dict[str, str] = {}
    layers = [
        dataclasses.replace(one, option=one.option and spellings.setdefault(one.option.casefold(), one.option))
        for one in layers
    ]
    return _told_apart(_told_apart(layers, [one.option for one in layers]), range(1, len(layers) + 1))


def _told_apart(layers: Sequence[LayerInput], marks: Sequence[object]) -> tuple[LayerInput, ...]:
    """Notes speak of a layer by name, so no two may share one."""
    uses = Counter(layer.name for layer in layers)
    return tuple(
        dataclasses.replace(layer, name=f"{layer.name} ({mark})") if uses[layer.name] > 1 and mark else layer
        for layer, mark in zip(layers, marks, strict=True)
    )


def review_terms(table: Table, layers: Sequence[LayerInput], notes: Notes) -> None:
    """Terms that are priced as the rules say, but of which one undoes another."""
    for row, layer in enumerate(layers):
        terms = layer.terms
        if terms.reinstatements == 0 and any(terms.rates):
            notes.warn(
                f"{table.place(row, 'reinstatement_rates')}: {layer.name} has no reinstatement, so this rate has "
                "no effect."
            )
        elif terms.annual_limit < terms.limit < math.inf:
            notes.warn(
                f"{table.place(row, 'aal')}: the AAL of {layer.name}, {amount(terms.annual_limit)}, is under its "
                "limit, so no loss can be paid in full. The AAL is an amount, not a number of limits.",
                "too low",
                Gravity.SLIP,
            )
        elif terms.reinstatements and terms.annual_limit <= terms.reinstatements * terms.limit:
            notes.warn(
                f"{table.place(row, 'aal')}: the AAL of {layer.name}, {amount(terms.annual_limit)}, leaves no room for "
                f"{counted(terms.reinstatements, 'reinstatement')}. The AAL holds.",
                "too low",
            )
