"""A comparison as JSON. Its keys are a public contract: add to them, never rename them."""

from typing import Any

from pricing_addin.reports.change_context import Compared
from pricing_addin.reports.json_output import SCHEMA


def change_json(compared: Compared) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "layers": [
            {
                "name": layer.new.layer.name,
                "old_rate": layer.old_rate,
                "new_rate": layer.new_rate,
                "steps": layer.steps,
                "expiring_rate": layer.expiring_rate,
                "commercial_rate": layer.quoted_rate,
                "risk_adjusted_change": layer.risk_adjusted_change,
            }
            for layer in compared.change.layers
        ],
        "claims": [
            {
                "claim": move.latest.reference,
                "year": move.latest.claim.year,
                "change": move.fate,
                "old_loss": move.old and move.old.claim.loss,
                "new_loss": move.new and move.new.claim.loss,
            }
            for move in compared.change.moves
            if move.fate != "unchanged"
        ],
        "notes": [{"level": note.level, "message": note.message} for note in compared.notes],
    }
