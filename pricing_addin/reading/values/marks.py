"""Words that stand in a cell for no event, for nil, or for an open class of counts."""

import re

from pricing_addin.reading.cells import Cell, key

_NO_EVENT = frozenset(
    "0 na nd nc none no n nil null false noevent nocat noncat non aucun neant nein kein keine ninguno nessuno".split()
) | {""}
_NIL = frozenset("nil none zero neant aucun aucune keine cero nulo ninguno ninguna nullo nessuno nessuna".split())
_CLOSED = frozenset("closed settled clos cloture geschlossen erledigt cerrado chiuso".split())
_OPEN_CLASS = re.compile(
    r"(?i)(?:>=|≥) ?([0-9]+)|"
    r"([0-9]+) ?(?:\+|(?:or|and|ou|et|oder|und|o|y|e) (?:more|over|plus|\+|mehr|m[aá]s|pi[uù]|oltre))"
)


def means_no_event(name: str) -> bool:
    return key(name) in _NO_EVENT


def means_nil(cell: Cell, is_reserve: bool) -> bool:
    return isinstance(cell, str) and cell.isalpha() and (key(cell) in _NIL or (is_reserve and key(cell) in _CLOSED))


def open_class(cell: Cell) -> int | None:
    """The 4 of "4+" or "4 or more"."""
    match = _OPEN_CLASS.fullmatch(cell) if isinstance(cell, str) and 1 < len(cell) < 20 else None
    return int(match[1] or match[2]) if match else None
