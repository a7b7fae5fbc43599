"""Which column of a profile is which. Its headers use the words of other tables in senses of their own."""

import re

from pricing_addin.reading.cells import Grid, key, words
from pricing_addin.reading.schema import PROFILE_AS_SENT, SHEETS
from pricing_addin.reading.tables.contents import TEXTS, Holds, figures, sample
from pricing_addin.reading.tables.layout import Chosen, Layout, column_lettered
from pricing_addin.reading.values.bands import band_of
from pricing_addin.reading.values.units import without_units
from pricing_addin.reading.vocabulary import CLAIM_WORDS, PREMIUM_WORDS, fields_of, header_words

_SIZE = (
    r"sums? (ins|insured)\b|insured (value|sum|amount)|\b(t?si|tiv|mpl|pml|eml|mfl|smp|vs|vsu)\b|capita(l|ux|le)\b|"
    r"versicherungs ?summe|(valeur|somme)s? assuree|sumas? asegurada|somm[ae] assicurat|^(total )?(exposure|values?)$"
)
_LIMIT = r"\b(limits?|limites?|lol|loi|deckungssumme|massimale|garantie)\b"
_MEAN = r"\b(av|ave|avg|average|mean|moyen(ne)?s?|medi[oa]|promedio|mittlere)\b|durchschnitt|per (risk|policy)|\bø"
_WHOLE = r"\b(total[ei]?s?|totaux|aggregated?|agg|sum of)\b|gesamt"
_BAND = r"\b(bands?|banding|range|bracket|tranches?|tramo|fascia|klasse|interval)\b"
_RISKS = r"\b(risks|policies|locations|risques|polices|risiken|policen|vertrage|riesgos|polizas|rischi|polizze)\b"
_COUNT = r"\b(count|anzahl|nb|nombre)\b|^(no|nr|n|num|number|numero)$"
_FROM = r"\b(from|lower|low|min|minimum|von|desde|untergrenze|inferieure?)\b|(^| )(de|da|ab)$"
_TO = r"\b(upper|high|bis|hasta|obergrenze|superieure?|jusqu)\b|(^| )(to|a)$"
_OF_FIGURES = (  # the first that fits
    ("deductible", r"deductible|\bded\b|franchise|selbstbehalt|franquicia|franchigia|attachment|\bsir\b|^excess$"),
    ("risks", rf"{_COUNT}|^(total |(no|nr|n|num|number|numero) (of |de |di )?)?{_RISKS}$|(no|number) of (risk|policy)"),
    ("from", _FROM),
    ("to", _TO),
    ("largest", r"\b(max|maximum|largest|highest)\b"),
    ("to", _BAND),
    ("average_sum_insured", rf"(?=.*({_MEAN}))(?=.*({_SIZE}))|^({_MEAN})$|mid ?point"),
    ("total_sum_insured", rf"(?=.*({_WHOLE}))(?=.*({_SIZE}|{_LIMIT}))"),
    ("sum_insured", _SIZE),
    ("policy_limit", _LIMIT),
)
_OF_ANY_CELLS = (
    ("loss_ratio", r"loss ?ratio|\b(e|ie|u)?lr\b|^s [pc]$|schadenquote|siniestralidad|sinistralite"),
    ("curve", r"curve|courbe|kurve|curva|^(swiss re )?c( value| parameter)?$|^ilf table$"),
    ("policy", r"^(policy|risk|police|location)( (no|nr|number|id|ref|reference))?$"),
)
_SEGMENT = r"segment|occupancy|\b(class|lob|line of business|type|category|branche|sparte|ramo|sector|portfolio)\b"
_IS_A_SHARE = r"\b(share|percent|percentage|pct|cum|cumul|cumulative|rate|taux|anteil|change|growth)\b"


def _meaning(header: str, what: Holds) -> str | None:
    if own := PROFILE_AS_SENT.field(header) if what != "dates" and "%" not in header else None:
        return "to" if own.id == "band" and what == "amounts" else own.id
    plain = " ".join(word for word in words(without_units(header.replace("#", " no "))) if not word.isdigit())
    if named := next((name for name, pattern in _OF_ANY_CELLS if re.search(pattern, plain)), None):
        return named
    if "year" in fields_of(header):
        return "year"
    if what in TEXTS:
        return "segment" if re.search(_SEGMENT, plain) else None
    if what == "dates" or "%" in header.replace("100%", "") or re.search(_IS_A_SHARE, plain):
        return None
    if header_words(header) & PREMIUM_WORDS:
        return None if re.search(_MEAN, plain) else "premium"
    if header_words(header) & CLAIM_WORDS and not re.search(rf"{_SIZE}|{_LIMIT}", plain):
        return None
    named = next((name for name, pattern in _OF_FIGURES if re.search(pattern, plain)), None)
    is_a_rank = what == "small numbers" and re.search(_BAND, plain) and not re.search(f"{_FROM}|{_TO}", plain)
    return None if is_a_rank else named


def _holds_bands(grid: Grid, layout: Layout, column: int) -> bool:
    cells = {cell for row in sample(layout.rows) if (cell := grid.cell(row, column)) is not None}
    return 2 * sum(isinstance(cell, str) and band_of(cell) is not None for cell in cells) >= max(len(cells), 1)


def _numbers_the_rows(grid: Grid, layout: Layout, column: int) -> bool:
    """As a column headed "No." may."""
    first = [value for value in figures(grid, layout.rows[:20], column) if value][:3]
    return first == [1, 2, 3] and not re.search(_RISKS, " ".join(words(layout.headers.get(column, ""))))


def as_a_profile(grid: Grid, layout: Layout, chosen: Chosen) -> Layout:
    """The same table, with its columns named as a profile's."""
    found: dict[str, list[int]] = {}
    for column in sorted(layout.headers.keys() | layout.holds.keys()):
        header, what = layout.headers.get(column, ""), layout.holds.get(column, "nothing")
        name = _meaning(header, what)
        if name != "year" and what != "nothing" and _holds_bands(grid, layout, column):
            name = name if name in ("from", "to") and what not in TEXTS else "band"
        elif (name == "band" and what == "small numbers") or (
            name == "risks" and _numbers_the_rows(grid, layout, column)
        ):
            name = None
        if name:
            found.setdefault(name, []).append(column)
    for name, columns in found.items():
        filled = [column for column in columns if layout.holds.get(column, "nothing") != "nothing"] or columns
        exact = [column for column in filled if key(layout.headers.get(column, "")) == key(name)]
        found[name] = (exact or filled)[: 1 if name in ("segment", "policy", "year", "largest") else None]
    if len(found.get("to", ())) == 1 and "from" not in found:  # one header over both bounds
        (first,) = found["to"]
        beside = [c for c in (first + 1, first + 2) if layout.holds.get(c, "nothing") not in ("nothing", *TEXTS)]
        if beside and not layout.headers.get(beside[0]):
            found |= {"from": [first], "to": beside[:1]}
    for name, text in chosen.items():
        if (picked := _chosen_column(layout, name, text, len(found.get(name, ())) == 1)) is not None:
            found = {other: [c for c in some if c != picked] for other, some in found.items()} | {name: [picked]}
    headers = {column: "" for some in found.values() for column in some} | layout.headers
    return Layout(layout.row, layout.end, headers, layout.holds, {}).with_(**found)


def _chosen_column(layout: Layout, name: str, text: str, is_settled: bool) -> int | None:
    """A letter for a name that other tables have too is meant for one of them, unless the profile needs it."""
    if not PROFILE_AS_SENT.field(name):
        return None
    headed = next((column for column, header in layout.headers.items() if key(header) == key(text)), None)
    is_shared = any(spec.field(name) for spec in SHEETS if spec.name != PROFILE_AS_SENT.name)
    if headed is None and (not is_shared or (name == "premium" and not is_settled)):
        return column_lettered(text)
    return headed
