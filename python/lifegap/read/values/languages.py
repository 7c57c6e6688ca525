"""Headers and ages in the main European languages, put into the English that the readers know.

They are Danish, Dutch, Finnish, French, German, Italian, Norwegian, Polish, Portuguese, Spanish and Swedish.
The sexes' labels are in the seed label_synonyms.
"""

import re
import unicodedata

# Each pattern is in lower case, without accents.
_HEADERS = {
    "age": r"alter(s(jahre?|gruppen?|klassen?))?|(grupos? de |tramos? de )?edad(es)?( simple)?|(classe d.)?eta"
    r"|(groupe|tranche|classe)s? d.ages?|age (revolu|atteint)|leeftijd(sgroep|sklasse)?|idade|grupo etario"
    r"|faixa etaria|alder(sgruppe?|sklass)?|ika(ryhma)?|wiek",
    "sex": r"geschlecht|sexos?|sexe|sesso|geslacht|kj?onn?|sukupuoli|plec",
    "deaths": r"(ge|ver)storbene|sterbefalle|todesfalle|defunciones|fallecidos|muertes|deces|decessi|morti"
    r"|overledenen?|sterfgevallen|obitos|doda|dode|dodsfall?d?|kuolleet|zgony",
    "population": r"bevolkerung(sstand)?|einwohner|poblacion|popolazione|bevolking|populacao|folkmangd|befolkning"
    r"|folkemengde|folketal|vakiluku|vaesto|ludnosc|habitantes|habitants|abitanti|inwoners",
    "average": r"medi[ao]|moyenne|mittlere|durchschnittliche|gemiddelde",
    "rate": r"(tasa|taux|tasso|quoziente|taxa)( (de|di) mortali\w+)?|sterbe(rate|ziffer)",
    "of": r"darunter|davon|dont|di cui|waarvan",
    "males": r"mannlich|maenner|hombres|varones|hommes|masculin|maschi|uomini|mannen|homens|menn|maend|miehet"
    r"|mezczyzni",
    "females": r"weiblich|frauen|mujeres|femmes|feminin|femmine|donne|vrouwen|mulheres|kvinnor|kvinner|kvinder|naiset"
    r"|kobiety",
    "both": r"ambos sexos|beide geschlechter|begge kjonn",
    "total": r"insgesamt|zusammen|gesamt|totale|totaal|totalt|ensemble|i alt|yhteensa|ogolem",
    "area": r"bundesland(er)?|provincias?|comunidad autonoma|territorio|departement|regio'?s|gemeente|kommune?|omrade",
    "cause": r"todesursachen?|causas? de (la )?(muerte|morte)|causa di morte|doodsoorzaa?k(en)?|dodsorsak|dodsarsa[gk]",
    "period": r"perioden",
    "number": r"anzahl|aantal|antall?|numero( de| di)?|nombre de",
    "value": r"wert|valor|valore|valeur|waarde",
}
_HEADER = re.compile("|".join(rf"(?P<{word}>(?<![a-z])(?:{forms})(?![a-z]))" for word, forms in _HEADERS.items()))
_AGES = {
    r"^(alter |alder |edad )?(insgesamt|gesamt|zusammen|total[et]?|totaal|ensemble|i alt|samtliga|yhteensa|ogolem|razem"
    r"|tous|todas|alle|tutte)( (alle|las|as|les|le))?"
    r"( (edades|idades|ages|eta|leeftijd(en)?|alder|aldre|aldrar))?$": "total",
    r"^[a-z ]*\b(unbekannt|ohne angabe|no consta|desconocid[oa]|inconnu|non indicat[oa]|onbekend|ignorad[oa]|okand"
    r"|ukjent|uoplyst|tuntematon)\b[a-z ]*$": "unknown",
    r"\b(d.un|un|um|einem) (?=an|jahr)": "1 ",
    r"-?(?<![a-z])(jahrige[nr]?|jahr(e|en)?|anos?|ans?|ann[io]|jaar|ar|vuotta|lata?|rok)\b": " ",
    r"\b(unter|menor(es)? (de|que)|menos de|moins( de)?|meno di|jonger dan|onder|ponizej)\b": "under",
    r"^\s*(fino a|hasta|bis|ate)\s+(\d+)": r"\2 and under",
    r"^\s*(mas de|plus de|mais de|uber|oltre|ouder dan)\b": "over",
    r"^\s*(de|von|da|van|desde|od|edad|alter)\b": "",
    r"^\s*ab\s+(\d+)": r"\1+",
    r"\b((und|oder|y|o|et|ou|e|of|en|eller|og|och|i|ja)\s+)?"
    r"(mehr|alter|daruber|mas|plus|piu|oltre|mais|ouder|meer|mer|aldre|eldre|(der)?over|wiecej|yli)\s*$": "+",
    r"\b(tot en met|t/m|bis|a|al|till?|do|hasta)\b": "to",
    # In Dutch, 1 tot 5 leaves out the five-year-olds.
    r"\btot\b": "to under",
}
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ß": "ss"})


def plain(text: str) -> str:
    """In lower case, and without accents."""
    parted = unicodedata.normalize("NFD", text.lower().translate(_LETTERS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", parted))


def header_in_english(text: str) -> str:
    """Also for a title. Words that are not known stay as they are."""
    # Without its dots, Männer would be the English manner.
    text = unicodedata.normalize("NFC", text.lower()).replace("männer", "maenner")
    return _HEADER.sub(lambda match: str(match.lastgroup), plain(text))


def age_in_english(text: str) -> str:
    text = plain(text)
    for pattern, english in _AGES.items():
        text = re.sub(pattern, english, text)
    return " ".join(text.split())
