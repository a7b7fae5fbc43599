"""What headers mean, in English, French, German, Spanish and Italian.

A header means a column if it has one of that column's own words, and every other word is one that may go with it. So
"Claim number" is never an amount, and "Loss ratio" or "Report date" means nothing. Words are without case or accents.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from pricing_addin.reading.cells import words
from pricing_addin.reading.values.units import without_units


def _set(*texts: str) -> frozenset[str]:
    return frozenset(" ".join(texts).split())


_FILLERS = _set(
    "of the in as at for per to d l de du des la le les en au a der im am zum stand del el di della dei dell al s"
)
_CLAIM = (
    "claim claims loss losses sinistre sinistres schaden schadens schaeden siniestro siniestros sinistro sinistri danno"
)
_AMOUNT = (
    "amount amounts amt value size montant montants valeur betrag hohe hoehe importe valor monto cuantia importo "
    "valore ammontare"
)
_COST = "incurred cost costs cout couts charge charges aufwand kosten coste costo incurrido onere"
_WHOLE = "total totale totaux gesamt gross brut brute brutto bruto lordo ground up from fgu gu large gros grand"
_OTHER_BASIS = "net nette netto neto ultimate indexed"
_NUMBER = (
    "no nr n num number numero nummer id ref reference referencia riferimento code codigo codice dossier file "
    "expediente"
)
_COUNT = "count number no nr n num nb nombre anzahl numero"
_OCCURRED = (
    "occurrence occurred accident event survenance evenement eintritt eintritts ereignis ocurrencia accadimento "
    "avvenimento incident incidente accidente occurence unfall vorfall hecho injury"
)
_START = "from start begin beginning debut beginn von desde inicio dal inizio"
_DATE = "date datum tag fecha data dol dt"
_EVENT = "event evenement ereignis evento"
_YEAR = "year years yr annee annees exercice jahr jahre ano anio anos ejercicio anno anni esercizio uwy uy ay yoa"
_YEAR_KIND = "treaty underwriting uw u w policy souscription zeichnung zeichnungs anfall suscripcion sottoscrizione"
_BOOKED = "financial fiscal account accounting comptable geschafts bilanz contable financiero contabile finanziario"
_PAID = (
    "paid payment payments paye payes regle regles reglement reglements paiement paiements bezahlt gezahlt zahl "
    "zahlung zahlungen pagado pagados pagos pagato pagati pagamenti liquidato"
)
_RESERVE = (
    "outstanding os o oslr rbns reserve reserves reserved provision provisions psap sap suspens ruckstellung "
    "rueckstellung ruckstellungen reserven offen pendiente pendientes reserva reservas riserva riserve riservato"
)
_CUMULATIVE = "todate cumulative cumul cumule cumules kumuliert acumulado acumulados cumulato cumulati"
_INDEMNITY = "indemnity indemnite indemnites entschadigung indemnizacion indemnizaciones indennizzo indennizzi"
_TO_DATE = re.compile(
    r"\b(?:(?:to|at|a|a la|hasta la|alla) (?:date|fecha|data)|a ce jour|bis (?:dato|heute)|ad oggi|itd)\b"
)
_POLICY = "policy police contract contrat poliza polizza"
_POLICIES = (
    "policies polices policen contracts contrats vertrage vertraege polizas contratos polizze contratti risks risques"
)
_INSUREDS = "insureds policyholders assures versicherte versicherten asegurados assicurati effectif effectifs"
_PREMIUM = (
    "premium premiums prime primes pramie pramien praemie praemien beitrag beitrage prima primas premio premi "
    "gnpi gwp gpi epi assiette"
)
INDEX_RATE_WORDS = _set(
    "inflation inflacion inflazione teuerung rate taux tasa tasso change growth variation variacion variazione"
)


@dataclass(frozen=True)
class Meaning:
    """A header needs a word from each set of `own`. A `weak` meaning counts only if no other header has it."""

    field: str
    own: tuple[frozenset[str], ...]
    others: frozenset[str]
    weak: bool = False

    def fits(self, found: frozenset[str]) -> bool:
        return all(found & one for one in self.own) and found <= self.others.union(*self.own)


def _means(field: str, own: str | tuple[str, str], *others: str, weak: bool = False) -> Meaning:
    return Meaning(field, tuple(map(_set, [own] if isinstance(own, str) else own)), _set(*others), weak)


_ANY_AMOUNT = (_CLAIM, _AMOUNT, _WHOLE, _OTHER_BASIS, "current latest actuel actuelle aktuell aktuelle todate")
MEANINGS = (
    _means("year", _YEAR, _YEAR_KIND, _CLAIM, _OCCURRED),
    _means("year", _YEAR, _BOOKED, "calendar", _YEAR_KIND, _CLAIM, _OCCURRED, weak=True),
    _means("date", _DATE, _CLAIM, _OCCURRED),
    _means("date", (_DATE, f"{_CLAIM} {_OCCURRED}"), _START),
    _means("date", ("f fec fch dte dat", f"{_CLAIM} {_OCCURRED}")),
    _means("date", "survenance survenu", weak=True),
    _means("paid", _PAID, *_ANY_AMOUNT, _CUMULATIVE),
    _means("paid", f"{_PAID} settled", *_ANY_AMOUNT, _CUMULATIVE, _INDEMNITY, weak=True),
    _means("outstanding", _RESERVE, *_ANY_AMOUNT, "case estimate"),
    _means("outstanding", _RESERVE, *_ANY_AMOUNT, "case estimate", _INDEMNITY, weak=True),
    _means("outstanding", ("reste restant", "payer regler"), *_ANY_AMOUNT),
    _means("loss", f"loss losses {_AMOUNT} {_COST}", *_ANY_AMOUNT),
    _means("loss", (_CLAIM, "summe total gesamt gross fgu"), _WHOLE),
    _means("loss", "total totale gesamt gross fgu", _WHOLE, weak=True),
    _means("loss", (_INDEMNITY, f"{_COST} total totale gesamt"), *_ANY_AMOUNT, weak=True),
    _means("cost", f"{_COST} {_AMOUNT} loss", *_ANY_AMOUNT),
    _means("claim", _NUMBER, _CLAIM, "our your notre votre unser ihr"),
    _means("claim", "claim sinistre schaden siniestro sinistro", weak=True),
    _means("event", f"{_EVENT} cat catastrophe", _NUMBER, "name nom nombre nome"),
    _means(
        "sum_insured",
        (
            "sum sums value capital capitaux somme summe suma somma capitale",
            "insured assure assures assuree versicherung versicherungs asegurada asegurado assicurata assicurato",
        ),
        "total",
    ),
    _means("sum_insured", "tsi tiv si"),
    _means("adjustment", "adjustment ajustement anpassung ajuste rettifica", "factor facteur faktor fattore"),
    _means("include", "include included inclure inclus einbeziehen incluir includi includere"),
    _means("currency", "currency ccy cur curr devise monnaie wahrung waehrung moneda divisa valuta"),
    _means(
        "premium",
        _PREMIUM,
        _WHOLE,
        _AMOUNT,
        "net subject earned written income volume acquise acquises emise emises gebuchte verdiente",
    ),
    _means("contracts", f"{_POLICY} {_POLICIES}", _COUNT),
    _means("policies", f"{_POLICIES} {_INSUREDS}", _COUNT),
    _means("policies", (_POLICY, "count nb nombre anzahl")),  # but "Policy no" is a reference
    _means(
        "index",
        "index indice indices cpi rpi hicp istat ipc vpi inflation inflacion inflazione teuerung",
        _CLAIM,
        _COST,
        *INDEX_RATE_WORDS,
        "price prices consumer prix preis wage annual yearly annuel annuelle",
    ),
    _means(
        "reporting_threshold",
        "threshold seuil grenze umbral soglia",
        "reporting declaration melde communication comunicacion declaracion denuncia",
    ),
    _means("total_losses", ("total totale totaux gesamt totales totali", f"{_CLAIM} {_COST}"), _AMOUNT),
    _means("cedant", "cedant cedent cedante zedent cedente company compagnie insurer assureur", "name nom"),
    _means("name", "name layer nom tranche capa nombre nome", _NUMBER),
    _means("limit", "limit cover portee limite haftung haftstrecke cobertura portata massimale", _AMOUNT, "layer"),
    _means(
        "retention",
        "retention priority deductible excess attachment priorite franchise prioritat prioritaet selbstbehalt "
        "prioridad retencion priorita ritenzione",
        _AMOUNT,
        "layer point",
    ),
    _means("reinstatements", "reinstatements reconstitutions wiederauffullungen reinstalaciones reintegri", _COUNT),
    _means("share", "share part anteil participacion quota", "our notre unser"),
    _means("class", "class classe klasse clase", "risk risque risiko riesgo rischio tariff tarif"),
    _means("exposure", "exposure expo exposition exposicion esposizione jahreseinheiten", _YEAR, "earned acquise"),
    _means("months", "months mois monate meses mesi", "exposure exposition"),
    _means("claims", (_CLAIM, _COUNT)),
    _means("claims", "claims sinistres schaeden siniestros sinistri", weak=True),
)
_NOTIFIED = (
    "notification notified report reported reporting advice advised declaration meldung melde denuncia comunicacion "
    "aviso notificacion"
)
LATER_DATE_WORDS = _set(
    _NOTIFIED, "closed closing closure cloture cierre chiusura abschluss settlement valuation transaction", _PAID
)
ONCE_A_CLAIM_WORDS = _set(
    _NOTIFIED, "inception expiry echeance vencimiento scadenza ablauf birth naissance nacimiento nascita geburtsdatum"
)
OTHER_DATE_WORDS = LATER_DATE_WORDS | ONCE_A_CLAIM_WORDS
PART_WORDS = _set(
    "claimant plaintiff victim insured location site risk section victime assure lieu risque geschadigter standort "
    "risiko sparte reclamante lesionado asegurado ubicacion riesgo danneggiato assicurato ubicazione rischio"
)
START_WORDS = _set(_START)
EVENT_WORDS = _set(_EVENT)
VALUATION_WORDS = _set(
    "valuation valued evaluation eval asat asof development dev arrete inventaire situation stichtag bewertung "
    "bewertungs abwicklungs valoracion valutazione"
)
A_COUNT = re.compile(r"(?i)(number|no\.?) of |nombre de |anzahl|n[uú]mero de siniestros")
CLAIM_WORDS = _set(_CLAIM)
OCCURRENCE_WORDS = _set(_CLAIM, _OCCURRED, "dol") - _set(_EVENT, "claim claims")  # a claim is made after its loss
BOOKED_WORDS = _set(_BOOKED)
CODE_WORDS = _set("code codigo codice")
FILE_WORDS = _set("ref reference referencia riferimento dossier file expediente")
PREMIUM_WORDS = _set(_PREMIUM)

# What the words of a header say about a column of figures that is not read.
PAID_WORDS = _set(_PAID)
CUMULATIVE_WORDS = _set(_CUMULATIVE)
INDEMNITY_WORDS = _set(_INDEMNITY)
WHOLE_WORDS = _set("total totale totaux totales totali gesamt summe insgesamt")
GROSS_WORDS = _set("gross brut brute brutto bruto lordo fgu ground")
INCURRED_WORDS = _set("incurred charge aufwand incurrido onere")
EXTRA_WORDS = _set(
    "fee fees expense expenses costs lae alae ulae dcc legal defence defense adjusting interest frais honoraires "
    "depens interets kosten gebuhren zinsen regulierungskosten gastos honorarios costas intereses spese onorari "
    "interessi bi pd interruption profits alop exploitation bu betriebsunterbrechung lucro beneficios interruzione"
)
RECOVERY_WORDS = _set(
    "recoveries recovery salvage subrogation subro recours sauvetage regress regresse recobro recobros salvamento "
    "recupero recuperi rivalsa rivalse"
)
AGREED_WORDS = _set(
    "approved accepted agreed allowed awarded refunded reimbursed accepte accorde rembourse anerkannt genehmigt "
    "erstattet aprobado aceptado reembolsado approvato riconosciuto rimborsato"
)
MONEY_WORDS = (PAID_WORDS | WHOLE_WORDS | GROSS_WORDS | EXTRA_WORDS | RECOVERY_WORDS) | _set(
    _COST,
    _INDEMNITY,
    "loss losses amount amounts amt montant betrag hohe hoehe importe monto cuantia importo ammontare outstanding "
    "reserve reserves provision provisions ruckstellung reserva pendiente riserva riservato damages",
)
_EARLIER = (
    "prior previous previously earlier brought bf anterieur anterieurs anterieure anterieures precedent precedents "
    "vorjahr vorjahre vorjahren vorjahres bisher bisherige anterior anteriores precedente precedenti"
)
NOT_A_CLAIMS_AMOUNT_WORDS = _set(
    _NUMBER,
    _POLICY,
    _PREMIUM,
    "date datum fecha data insured assure versicherung versicherungs asegurado asegurada assicurato assicurata si tsi "
    "tiv exposure cover limit limite excess deductible retention franchise selbstbehalt franquicia franchigia "
    "indexed if ultimate inflated trended orig local maximum pml eml mpl ratio count coverage assured payroll turnover",
    "type category class cause status centre center zip postcode postal day quarter typ art ursache kostenstelle plz "
    "tipo causa centro categorie categoria jour trimestre quartal dia giorno",
)
OTHER_TIME_WORDS = _set(_EARLIER, _YEAR, "ytd month mois monat mes mese initial cumulative running annual")
_STEMS = {
    "incurred": "incur|incorr(?!e)",
    "paid": "paid|pag(o|ad|at|am)|paiement|payment",
    "reserve": "reserv|rsv",
    "premium": "premi(?!s)|prima(?!r)",
    "deductible": "deduc|franqui|franchi",
    "insured": "insured|asegu|assicura",
    "recovery": "recov|recob|recup",
    "occurrence": "oc+[ou]r+[ei]",
    "report": "report|notif",
}


def clue_words(header: str) -> frozenset[str]:
    """With those whose stems stand inside a word that is not known, as in a database's TOTINCURAMT."""
    unknown = " ".join(header_words(header) - _KNOWN)
    return header_words(header).union(word for word, stem in _STEMS.items() if re.search(stem, unknown))


@dataclass(frozen=True)
class Clues:
    """For a header not known whole. A word of `against` rules it out, as does one of `unless` if none is `for_`."""

    for_: frozenset[str]
    against: frozenset[str]
    unless: frozenset[str] = frozenset()

    def rank(self, header: str) -> int:
        """Below 0 it is something else, and at 0 it says nothing."""
        found = clue_words(header)
        return -1 if found & self.against else 1 if found & self.for_ else -bool(found & self.unless)


_WHEN = Clues(
    _set(_OCCURRED, "loss sinistre schaden siniestro sinistro dol acc origin"),
    OTHER_DATE_WORDS
    | VALUATION_WORDS
    | _set("end dob born built construction model vehicle entry entered opened received created updated processed")
    | _set("close expiration renewal manufacture"),
    _set(_POLICY, "effective bind"),
)
_HOW_MUCH = Clues(
    _set(_COST, _PAID, _INDEMNITY, "loss losses damage damages ultimate unl payout settlement")
    - _set("costs kosten charges"),
    _set(
        _NUMBER,
        _COUNT,
        _PREMIUM,
        _RESERVE,
        "ratio rate limit deductible deduct ded zip postcode postal centre center age",
        "days lag duration hours score index factor percent pct latitude longitude lat lon lng mileage phone",
    ),
    NOT_A_CLAIMS_AMOUNT_WORDS | EXTRA_WORDS | RECOVERY_WORDS | _set("demand demanded claimed requested"),
)
CLUES = {"year": _WHEN, "date": _WHEN, "loss": _HOW_MUCH, "cost": _HOW_MUCH}
"""The columns that may be told by what they hold."""
SHEET_NAMES = {
    "Claims": _set("claims losses sinistres schaden schaeden siniestros sinistri"),
    "Years": _set("years annees exercices jahre anos anni premiums primes pramien primas premi"),
    "Layers": _set("layers tranches capas"),
    "Market": _set("market marche markt mercado mercato"),
    "Policies": _set("policies polices policen polizas polizze"),
}
TOTAL_WORDS = _set(
    "total totals subtotal subtotals sum totaux somme soustotal summe gesamt zwischensumme gesamtsumme insgesamt "
    "suma totales totale totali subtotale somma ergebnis teilergebnis gesamtergebnis"
)
STATISTIC_WORDS = _set(
    "average mean count max maximum min minimum moyenne durchschnitt mittelwert anzahl promedio media",
    "number nombre numero",
)
BULK_LABEL = re.compile(  # matched against the cell as it is, since every text cell of a listing is tried
    r"(?i)\b(ibn[ey]?r(?![a-z])|i\.b\.n\.r|incurred but not|attrition|bulk (reserve|provision|claim|loss)|"
    r"sp(ä|ae?)tsch|(klein|basis)sch(ä|ae?)den|sinistres tardifs|sinistri tardivi)|"
    r"^\W*((all )?(small|other) (claims|losses)(?! court)|(claims|losses) (below|under|<)|(petits|autres) sinistres|"
    r"siniestros menores|otros siniestros|(altri|piccoli) sinistri)"
)
_OF_MANY = _set("grand sub sous subtotal subtotale zwischensumme annual yearly annuel anual annuo", _YEAR)
_BESIDE_TOTAL = _FILLERS | _set(
    "general generale complessivo all overall result page claims losses sinistres schaden siniestros sinistri",
    *_OF_MANY,
    _COST,
    _AMOUNT,
)

_KNOWN = (
    frozenset()
    .union(*(meaning.others.union(*meaning.own) for meaning in MEANINGS))
    .union(EXTRA_WORDS, RECOVERY_WORDS, _set(_EARLIER, "month type zip cause"))
)
_PIECES = frozenset(word for word in _KNOWN if len(word) > 2 or word in ("no", "nr", "id"))


def _pieces(word: str) -> list[str]:
    """A compound, such as Schadenbetrag or ClaimNo, as its known parts. Any other word is left whole."""
    if word in _KNOWN or len(word) > 40:
        return [word]
    for cut in range(len(word) - 1, 1, -1):
        if word[:cut] in _PIECES and set(rest := _pieces(word[cut:])) <= _KNOWN:
            return [word[:cut], *rest]
    return [word]


@lru_cache(maxsize=8192)
def header_words(header: str) -> frozenset[str]:
    """Without units, dates and fillers."""
    parted = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z][a-z])", " ", header[:200])  # as in dateOfLoss
    plain = without_units(re.sub(r"(?i)\bn[°º]|#", " no ", parted))
    plain = _TO_DATE.sub("todate", " ".join(words(re.sub(r"[0-9]+", " ", plain)))).replace("year of account", "yoa")
    found = (piece for word in plain.split() if word not in _FILLERS for piece in _pieces(word))
    return frozenset(found)


@lru_cache(maxsize=4096)
def meanings_of(header: str) -> tuple[Meaning, ...]:
    found = header_words(header)
    return tuple(meaning for meaning in MEANINGS if meaning.fits(found)) if found and found <= _KNOWN else ()


def fields_of(header: str) -> set[str]:
    return {meaning.field for meaning in meanings_of(header)}


def counts_claims(header: str) -> bool:
    found = header_words(header)
    if found & {"count", "nb"} and found <= _set(_COUNT, _CLAIM, "reported closed open paid"):
        return True
    return "claims" in fields_of(header) and bool(A_COUNT.match(header))


def is_a_valuation(header: str) -> bool:
    return bool(header_words(header) & VALUATION_WORDS or re.search(r"(?i)\b(as[ _]?(at|of)|stand)(\b|_|date)", header))


def may_be_what_is_claimed(header: str) -> bool:
    """As "Claim amount" may, and "Incurred" may not."""
    return header_words(header) <= _set(_CLAIM, _AMOUNT, "total totale gesamt") - {"loss", "losses"}


def is_what_was_agreed(header: str) -> bool:
    """Of the claim itself, and not of its fees, its reserve or what comes back."""
    found, other = header_words(header), _set(_RESERVE, "reinsurance reinsurer reinsurers ri vat tax")
    return bool(found & AGREED_WORDS) and not found & (NOT_A_CLAIMS_AMOUNT_WORDS | EXTRA_WORDS | RECOVERY_WORDS | other)


def is_only_a_value(header: str) -> bool:
    """Which may as well be the insured's."""
    return bool(found := header_words(header)) and found <= {"value", "valeur", "valor", "valore"}


def is_known_header(text: str) -> bool:
    return bool(meanings_of(text))


def can_only_be_a_sum(text: str) -> bool:
    """As "Annual total" and "Total 2019" can. Total may be an insured, and "Total loss" a kind of claim."""
    found = words(text[:200])
    return summary_label(text) == "total" and any(w in _OF_MANY or re.fullmatch("(19|20)[0-9]{2}", w) for w in found)


@lru_cache(maxsize=8192)
def summary_label(text: str) -> str | None:
    """ "total" or "statistic" if the text says only that, such as "Total 2019"; "mention" if it says more."""
    found = {word for word in words(text[:200]) if not word.isdigit()}
    if found & TOTAL_WORDS:
        return (
            "total"
            if {w for w in words(without_units(text[:200])) if not w.isdigit()} <= TOTAL_WORDS | _BESIDE_TOTAL
            else "mention"
        )
    return "statistic" if found & STATISTIC_WORDS and found <= STATISTIC_WORDS | _BESIDE_TOTAL else None
