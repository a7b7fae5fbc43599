"""A stop loss: a layer on the year's loss ratio."""

import math

from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require

MAX_LOSS_RATIO = 10.0


def check_stop_loss(ratios: Layer) -> None:
    """`ratios` holds the limit and the retention as loss ratios."""
    for name in ("limit", "retention"):
        value = getattr(ratios, name)
        require(
            value <= MAX_LOSS_RATIO or math.isinf(value),
            f"A stop loss's {name} is a loss ratio, and this is {value:,.0%}. Type it like 80% or 0.8.",
            name,
        )
    for name, words in (
        ("aad", "AAD"),
        ("aal", "AAL"),
        ("reinstatements", "reinstatements"),
        ("rates", "reinstatement rates"),
    ):
        about = "reinstatement_rates" if name == "rates" else name
        require(
            getattr(ratios, name) in (None, 0, (), (0,), math.inf),
            f"A stop loss is annual already, so it takes no {words}. Clear the cell.",
            about,
        )


def stop_loss_layer(ratios: Layer, epi: float) -> Layer:
    """The same cover in money, as a layer that meets the year's total as one loss."""
    return Layer(ratios.limit * epi, ratios.retention * epi, reinstatements=0, no_claims_bonus=ratios.no_claims_bonus)
