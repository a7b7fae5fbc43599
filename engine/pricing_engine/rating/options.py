"""Options: alternative programmes, priced on one fit and played through the same years."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pricing_engine.annual.outcomes import Outcomes
from pricing_engine.inputs import LayerInput


@dataclass(frozen=True)
class Option:
    """`members` are the places of its layers in the treaty. A treaty without options has one, with no name."""

    name: str | None
    members: tuple[int, ...]
    outcomes: Outcomes | None = None

    @property
    def title(self) -> str:
        name = self.name or ""
        return name if name.casefold().startswith("option") else f"Option {name}"


def options_of(layers: Sequence[LayerInput]) -> tuple[Option, ...]:
    """A layer that names no option is in each."""
    names: list[str | None] = [*dict.fromkeys(layer.option for layer in layers if layer.option)] or [None]
    return tuple(
        Option(name, tuple(n for n, layer in enumerate(layers) if layer.option in (None, name))) for name in names
    )


def play_options(
    layers: Sequence[LayerInput], play: Callable[[Sequence[int]], Outcomes | None]
) -> tuple[tuple[Option, ...], Outcomes | None]:
    """Each option with its years, and every layer's years beside the first option's result for the cedant."""
    options = tuple(dataclasses.replace(one, outcomes=play(one.members)) for one in options_of(layers))
    if (first := options[0].outcomes) is None:
        return options, None
    each = {
        member: outcome
        for option in options
        for member, outcome in zip(option.members, option.outcomes.layers if option.outcomes else (), strict=True)
    }
    return options, dataclasses.replace(first, layers=tuple(each[n] for n in range(len(layers))))
