"""The warnings on Quote: those that can move the price, gravest first, with the way that it may be off.

Those of one kind share a line, so that the page stays readable.
"""

import itertools
import re
from collections.abc import Sequence

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Box, Page
from pricing_engine.notes import Effect, Note

EFFECTS: dict[Effect | None, str] = {
    "too low": "May be low",
    "too high": "May be high",
    "either way": "Either way",
}
_MOST_IN_FULL = 8
_NUMBER = r"[0-9]+(?:[,.][0-9]+)*(?:e[-+][0-9]+)?"


def warning_lines(page: Page, priced: Priced) -> None:
    notes, layers = priced.price_warnings, [quote.layer.name for quote in priced.result.quotes]
    page.heading("Warnings")
    for effect, kind in _kinds(notes, layers):
        page.put(Box(EFFECTS[effect], "warning"), Box(_one_line(kind, layers), "warning", span=len(page.widths) - 1))
    if not notes:
        page.line("None. Checks lists the defaults taken.", "body")


def _kinds(notes: Sequence[Note], layers: Sequence[str]) -> list[tuple[Effect | None, list[str]]]:
    """Warnings are of one kind if they differ only in layers or, when there are many, in figures too."""
    names = "|".join(map(re.escape, sorted(layers, key=len, reverse=True))) or "^$"
    particulars = re.compile(f"{names}|{_NUMBER}" if len(notes) > _MOST_IN_FULL else f"^(?:{names})(?=: )")
    kinds: dict[tuple[Effect | None, str], list[str]] = {}
    for note in notes:
        kinds.setdefault((note.effect, particulars.sub("#", note.message)), []).append(note.message)
    return [(effect, kind) for (effect, _), kind in kinds.items()]


def _one_line(kind: Sequence[str], layers: Sequence[str]) -> str:
    if len(kind) == 1:
        return kind[0]
    texts = {
        position: message.removeprefix(f"{name}: ")
        for position, name in enumerate(layers)
        for message in kind
        if message.startswith(f"{name}: ")
    }
    if len(texts) != len(kind):
        return " ".join(kind) if len(kind) == 2 else f"{kind[0]} Checks lists {len(kind) - 1} more like this."
    first, *others = texts
    if len(set(texts.values())) == 1:
        return f"{_listed(list(texts), layers)}: {texts[first]}"
    return f"{layers[first]}: {texts[first]} Likewise {_listed(others, layers)} (figures on Checks)."


def _listed(positions: Sequence[int], layers: Sequence[str]) -> str:
    """Three or more neighbours are named by the first and the last."""
    runs = [[layers[p] for _, p in run] for _, run in itertools.groupby(enumerate(positions), lambda at: at[1] - at[0])]
    return "; ".join(f"{run[0]} through {run[-1]}" if len(run) > 2 else "; ".join(run) for run in runs)
