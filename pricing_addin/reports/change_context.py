"""Two prices and the change between them, with what its reports share."""

import dataclasses
from dataclasses import dataclass

from pricing_addin.reports.context import Priced
from pricing_engine.notes import Note
from pricing_engine.rating.change import Change


@dataclass(frozen=True)
class Compared:
    old: Priced
    new: Priced
    change: Change
    old_name: str
    new_name: str

    @property
    def notes(self) -> list[Note]:
        """Those of the comparison, then the warnings that bear on the new price, since they bear on its change too."""
        own = sorted(self.change.notes, key=lambda note: note.level != "warning")
        priced = (dataclasses.replace(one, message=f"The new price: {one.message}") for one in self.new.price_warnings)
        return [*own, *priced]

    @property
    def subject(self) -> str:
        return f"{self.new.subject}, against {self.old_name}, {self.old.detail}"
