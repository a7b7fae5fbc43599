"""The Proportional sheet turned into a treaty's terms."""

import dataclasses
from dataclasses import dataclass

from pricing_addin.errors import InputError, refuse_all
from pricing_addin.reading.cells import Grid, key
from pricing_addin.reading.schema import PROPORTIONAL, PROPORTIONAL_TERMS, SCALE
from pricing_addin.reading.sheets.profile import ProfileInputs
from pricing_addin.reading.sheets.settings import TypedSettings, read_settings, sheet_entries
from pricing_addin.reading.tables.headers import has_header
from pricing_addin.reading.tables.reader import Context, read_table
from pricing_addin.reading.tables.table import Table
from pricing_engine.contracts.proportional import Proportional, SlidingScale
from pricing_engine.errors import PricingError
from pricing_engine.notes import Notes


@dataclass(frozen=True)
class ProportionalInputs:
    """`terms` is None if the sheet is blank."""

    typed: TypedSettings
    scale: Table
    terms: Proportional | None = None

    def place(self, name: str) -> str:
        if name == "scale" and len(self.scale):
            return f"{self.scale.place(0, 'loss_ratio')} and below"
        return self.typed.places.get(name, PROPORTIONAL)


def read_proportional_sheet(grid: Grid | None) -> ProportionalInputs:
    if grid is None:
        return ProportionalInputs(TypedSettings({}, {}), Table(SCALE, {}))
    typed = read_settings(sheet_entries(grid), {key(field.name): field for field in PROPORTIONAL_TERMS})
    # The scale stands beside the terms, whose columns are not its concern.
    scale = read_table(grid, SCALE, Context()) if has_header(grid, "Loss ratio") else Table(SCALE, {})
    return ProportionalInputs(typed, scale)


def _cession_of_profile(inputs: ProportionalInputs, profile: ProfileInputs, notes: Notes) -> dict[str, float]:
    values = inputs.typed.values
    if values["type"] != "surplus" or profile.profile is None:
        return {}
    for name in ("retention", "capacity"):
        if name not in values:
            raise InputError(f"{inputs.place(name)}: A surplus treaty needs its {name}. Type the amount.")
    cession, typed = profile.cession(values["retention"], values["capacity"]), values.get("cession")
    if not cession:
        raise InputError(
            f"{inputs.place('retention')}: no risk of the profile is above this Retention, so the surplus takes "
            "nothing. Lower it, or check the unit of the profile's sums insured."
        )
    if typed is None:
        notes.info(f"The surplus takes {cession:.2%} of the profile's premium, and that is its Cession.")
    elif abs(typed / cession - 1) > 0.1:
        notes.warn(
            f"{inputs.place('cession')}: the Cession is {typed:.1%}, but the profile gives {cession:.1%}. The typed "
            "one is used: clear it to use the profile's."
        )
    return {"cession": cession}


def with_terms(inputs: ProportionalInputs, profile: ProfileInputs, notes: Notes) -> ProportionalInputs:
    values, scale = inputs.typed.values, inputs.scale
    if not values and not len(scale):
        return inputs
    if "type" not in values:
        raise InputError(
            f"{inputs.place('type')}: the treaty has no Type. Choose quota share or surplus, or clear the sheet."
        )
    values = _cession_of_profile(inputs, profile, notes) | values
    if "cession" not in values:
        raise InputError(
            f"{inputs.place('cession')}: the treaty has no Cession. Type the share of the premium that is ceded."
        )
    refuse_all(scale.blanks("loss_ratio", "commission"))
    points = tuple(zip(scale.column("loss_ratio"), scale.column("commission"), strict=True))
    try:
        return dataclasses.replace(inputs, terms=Proportional(**values, scale=SlidingScale(points) if points else None))
    except PricingError as error:
        raise InputError(f"{inputs.place(error.about)}: {error}") from None
