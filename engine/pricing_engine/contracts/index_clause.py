"""The index clause, which moves a layer with the inflation between inception and payment."""

import dataclasses
from typing import Literal

import numpy as np

from pricing_engine.arrays import Floats, above
from pricing_engine.contracts.layer import Layer

ClauseKind = Literal["full", "franchise", "severe"]
ClauseBasis = Literal["european", "london"]


def clause_factor(
    payments: Floats, ratios: Floats, kind: ClauseKind, margin: float = 0.0, basis: ClauseBasis = "european"
) -> float:
    """`ratios` are the index at each payment over that at inception."""
    used = {
        "full": ratios,
        "franchise": np.where(above(ratios, 1 + margin), ratios, 1.0),
        "severe": np.maximum(ratios / (1 + margin), 1.0),
    }[kind]
    if basis == "london":
        return float(used[np.flatnonzero(payments)[-1]])
    return float(payments.sum() / np.sum(payments / used))


def indexed(layer: Layer, factor: float) -> Layer:
    """Annual limits move with the limit, and the AAD does not."""
    aal = None if layer.aal is None else factor * layer.aal
    return dataclasses.replace(layer, limit=factor * layer.limit, retention=factor * layer.retention, aal=aal)
