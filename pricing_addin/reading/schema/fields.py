"""What a column, a setting and an input sheet are."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from pricing_addin.reading.cells import key
from pricing_addin.reading.values.kinds import Kind
from pricing_engine.notes import Effect


@dataclass(frozen=True)
class Field:
    """A column or a setting. `id` is its name in code, and `since` the first format version that has it.

    One that is `rare` lies in a collapsed group, until something is typed in that group.
    """

    name: str
    kind: Kind
    help: str
    since: int = 1
    rare: bool = False

    @property
    def id(self) -> str:
        return self.name.lower().replace(" ", "_")


@dataclass(frozen=True)
class SheetSpec:
    """`needs` lists groups of columns; the sheet must have one column of each group.

    A row of data has one of the `keys`, and a total row adds up the first of `summed`, or else the others together.
    A `typed` sheet is filled in by hand, so each cell is read on its own, and a stray column is a warning.
    The amounts of one that `is_priced` are the losses to price: the more of them, the higher the price.
    """

    name: str
    help: str
    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    keys: tuple[str, ...]
    summed: tuple[str, ...]
    typed: bool = False
    since: int = 1
    is_priced: bool = False

    def effect(self, of_losses: Effect) -> Effect:
        """Which way a doubt about its amounts may move the price."""
        return of_losses if self.is_priced else "either way"

    def with_addends(self, names: Iterable[str]) -> "SheetSpec":
        """With a column for each id such as "loss+2", which is read like the loss and then added to it."""
        wholes = {name: self.field(name.partition("+")[0]) for name in names if "+" in name and not self.field(name)}
        more = [dataclasses.replace(whole, name=name) for name, whole in wholes.items() if whole]
        return dataclasses.replace(self, fields=(*self.fields, *more)) if more else self

    def field(self, name: str) -> Field | None:
        return self._by_key.get(key(name))

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        return {key(field.name): field for field in self.fields}
