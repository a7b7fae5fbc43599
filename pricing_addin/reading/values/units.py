"""The unit and currency that a header or a title states, such as "Loss (EUR 000s)" or "en milliers d'euros"."""

import re
from typing import NamedTuple

from pricing_addin.reading.cells import folded
from pricing_addin.reading.values.numbers import CURRENCIES, unit_word

_WORDS = {
    **dict.fromkeys("000 000s 1000s thous ths tausende millier milliers miles mille mil migliaia mgl".split(), 3),
    **dict.fromkeys("000000 000000s mill millon".split(), 6),
    **{"lakh": 5, "lakhs": 5, "lacs": 5, "crore": 7, "crores": 7},
    **dict.fromkeys("milliard milliards milliarden miliardi".split(), 9),
}
_TOKEN = re.compile(r"[0-9]+(?:[.,' ][0-9]{3})*(?:[.,][0-9]+)?s?|[a-z€£$¥₹]+")
_DATE_PATTERN = re.compile(r"\b(?:(?:dd|jj|tt|gg|yyyy|aaaa|jjjj)[-./]mm|mm[-./](?=dd|yy|aa|jj))[-./dyaj]*\b")
# A day or a quarter, whose last digits would pass for the number that a unit belongs to. A year stands in for it.
_DAY = re.compile(
    r"\b(?:[0-9]{1,2}[-./][0-9]{1,2}[-./](?:[0-9]{4}|[0-9]{2})|3[01][-./](?:0[369]|12)\.?|[qh][1-4]|fy ?[0-9]{2})(?!\w)"
)
_BEFORE_A_UNIT = frozenset("in en x par per unit units unite einheit unidad unita".split())
_BEFORE_A_BOUND = frozenset(
    "above over exceeding excess xs than threshold superieur superieurs dessus plus seuil uber ueber ab grosser "
    "superior superiores mayores mas umbral oltre sopra superiori soglia".split()
)
_INITIALS = frozenset("m k mm md mn".split())
_SINGULARS = frozenset("thousand million milione millon".split())  # as in "Million dollar claims"
_ALSO_WORDS = (
    _INITIALS | _SINGULARS | set("try pen cop mad ron rub php sar ars kes fr kr mill miles mille mila mil ths".split())
)
_SPELT_NUMBERS = frozenset(
    "a one two three five ten hundred half un une deux trois cinq dix cent demi eine einer halbe halben zwei drei funf "
    "zehn dos tres cinco diez cien medio due tre cinque dieci cento mezzo au il al".split()
)
_BESIDE_A_UNIT = _BEFORE_A_UNIT | set("of d de di s amounts figures values".split())


class Unit(NamedTuple):
    """`power` is of ten, and None if no unit is stated."""

    power: int | None = None
    currency: str | None = None


def _plain(text: str) -> str:
    return _DATE_PATTERN.sub(" ", _DAY.sub(" 2000 ", folded(text[:300].replace("\u2019", "'"))))


def _meaning(token: str) -> tuple[int, str | None] | None:
    token = re.sub(r"[.,' ]", "", token)
    return (_WORDS[token], None) if token in _WORDS else unit_word(token)


def without_units(text: str) -> str:
    plain = re.sub(r"(?<![a-z])x ?1[.,' ]?000", " ", _plain(text))
    return _TOKEN.sub(lambda token: " " if _meaning(token[0]) else token[0], plain)


def _alone_in_brackets(plain: str, start: int) -> bool:
    """As in "(m)" or "(miles de euros)", and not in "(K. Smith)"."""
    inside = next((one[0] for one in re.finditer(r"[(\[][^()\[\]]*", plain) if one.start() < start < one.end()), None)
    return inside is not None and set(re.findall("[a-z]+", without_units(inside))) <= _BESIDE_A_UNIT


def stated_units(text: str, is_header: bool) -> set[Unit]:
    """Every unit that the text states. "Claims above 500k" states none, because that k belongs to its number."""
    plain = _plain(text)
    matches = list(_TOKEN.finditer(plain))
    tokens, powers, currencies = [match[0] for match in matches], set(), []
    for at, (token, match) in enumerate(zip(tokens, matches, strict=True)):
        before, after = tokens[at - 1] if at else "", tokens[at + 1] if at + 1 < len(tokens) else ""
        lead = tokens[at - 2] if at > 1 and before in CURRENCIES else before
        is_a_bound = bool(set("<>≥") & set(plain) or _BEFORE_A_BOUND.intersection(tokens[:at]))
        is_a_layer = lead == "x" and re.search(
            r"[0-9][km]? ?x\W*[a-z]{0,3} ?$", plain[: match.start()]
        )  # 5m x 1,000,000
        if (
            re.fullmatch(r"1([.,' ]?000){1,2}", token)
            and (lead in _BEFORE_A_UNIT or (is_header and not is_a_bound))
            and not (is_a_layer and token.count("0") == 6)
        ):
            powers.add(token.count("0"))
        meaning = _meaning(token)
        is_initial = token in _INITIALS and re.match(r"\.? ?[a-z&]", plain[match.end() :])  # "par M. Dupont"
        backed = (
            is_header
            or (before in _BEFORE_A_UNIT and not is_initial)
            or {before, after} & (CURRENCIES.keys() - _ALSO_WORDS)
            or (token in ("miles", "mille") and after in ("de", "d"))
            or (token in _SINGULARS and after in ("", "of", "dollars", "pounds", "francs"))
        )
        if meaning is None or (
            token in _ALSO_WORDS and not backed and not (meaning[0] and _alone_in_brackets(plain, match.start()))
        ):
            continue
        is_number = before[:1].isdigit() or before in _SPELT_NUMBERS
        follows_number = is_number and not plain[matches[at - 1].end() : match.start()].strip(" -")
        is_year = bool(re.fullmatch(r"(19|20)[0-9]{2}", before)) and plain[match.start() - 1] == " "
        if meaning[0] and (not follows_number or is_year):
            powers |= {3, 6} if token == "mil" else {meaning[0]}  # a thousand in Spanish, a million in English
        currencies += [meaning[1]] * (meaning[1] is not None)
    currency = currencies[0] if len(set(currencies)) == 1 else None
    return {Unit(power, currency) for power in powers} or ({Unit(None, currency)} if currency else set())
