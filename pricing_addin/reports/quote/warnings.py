"""The warnings on Quote. When there are many, those of one kind share a line, so that the page stays readable."""

import itertools
import re
from collections.abc import Sequence

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Page

_MOST_IN_FULL = 8
_NUMBER = r"[0-9]+(?:[,.][0-9]+)*(?:e[-+][0-9]+)?"


def warning_lines(page: Page, priced: Priced) -> None:
    page.heading("Warnings")
    messages = [note.message for note in priced.warnings]
    if len(messages) > _MOST_IN_FULL:
        messages = _gathered(messages, [quote.layer.name for quote in priced.result.quotes])
    for message in messages:
        page.line(message, "warning")
    if not messages:
        page.line("None. Checks lists the defaults taken.", "body")


def _gathered(messages: Sequence[str], layers: Sequence[str]) -> list[str]:
    """Warnings are of one kind if they differ only in layers and figures."""
    particulars = re.compile("|".join([*map(re.escape, sorted(layers, key=len, reverse=True)), _NUMBER]))
    kinds: dict[str, list[str]] = {}
    for message in messages:
        kinds.setdefault(particulars.sub("#", message), []).append(message)
    return [_one_line(kind, layers) for kind in kinds.values()]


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
