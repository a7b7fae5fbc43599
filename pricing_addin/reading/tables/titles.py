"""Whose unit a title or a note states: the table's, or that of another figure such as the premium."""

import re
from typing import Literal

from pricing_addin.reading.cells import words
from pricing_addin.reading.values.numbers import take_apart
from pricing_addin.reading.values.units import stated_units
from pricing_addin.reading.vocabulary import CLAIM_WORDS, INCURRED_WORDS, PAID_WORDS, PREMIUM_WORDS, header_words

_SUMS_INSURED = frozenset(
    "insured si tsi tiv capitaux assures assurees versicherungssummen asegurada aseguradas asegurados assicurata "
    "assicurate assicurati".split()
)
_OTHER_FIGURES = (
    PREMIUM_WORDS
    | _SUMS_INSURED
    | frozenset(
        "layer tranche capa "
        "limit limits retention retentions priority deductible deductibles threshold capacity exposure profile portee "
        "limite limites priorite franchise seuil capacite profil haftung prioritat selbstbehalt grenze kapazitat "
        "prioridad retencion umbral capacidad perfil massimale priorita ritenzione soglia capacita profilo".split()
    )
)
_BESIDE_THEM = frozenset(
    "note notes nb nota hinweis are is sont sind son sono los las i und and et y e sum sums sommes suma sumas somme "
    "summe versicherungs value values treaty xs risk income reporting gross net".split()
)
_THE_UNIT = frozenset("currency unit units devise unite wahrung einheit moneda unidad valuta unita".split())
_THE_TABLE = (CLAIM_WORDS | INCURRED_WORDS | PAID_WORDS | _THE_UNIT) | frozenset(
    "all amounts figures tous montants alle betrage todos importes tutti importi".split()
)
_LABELLED_FIGURE = re.compile(r"(.*[:=)\]]) *(?!(?:19|20)[0-9]{2}$)([0-9][0-9.,' ]*)")


def power_of(text: str) -> int:
    return max((unit.power or 0 for unit in stated_units(text, is_header=False)), default=0)


def gives_a_figure(text: str) -> bool:
    """As "Limit (EUR m): 5" does."""
    match = _LABELLED_FIGURE.fullmatch(text[:300])
    return bool(match and take_apart(match[2]) and power_of(match[1]))


def owner(text: str) -> Literal["table", "other", "unclear"]:
    found = header_words(text)
    if not (found & _OTHER_FIGURES or speaks_of_sums_insured(text)):
        return "unclear" if gives_a_figure(text) else "table"
    if gives_a_figure(text):
        return "unclear" if found & _THE_UNIT else "other"
    return "unclear" if found & _THE_TABLE or len(found - _OTHER_FIGURES - _BESIDE_THEM) > 1 else "other"


def names_another_figure(text: str) -> bool:
    return bool(header_words(text) & _OTHER_FIGURES)


def speaks_of_sums_insured(text: str) -> bool:
    return bool({*words(text[:300]), *header_words(text)} & (_SUMS_INSURED | {"versicherungssumme"}))
