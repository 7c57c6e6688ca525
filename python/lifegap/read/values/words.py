"""What a label or a header says of its place. Words only propose: the numbers must allow what they say."""

import re
from functools import cache

from lifegap import project
from lifegap.read.values import labels

_LANGUAGES = ("en", "de", "es", "fr", "it", "nl", "pt")


@cache
def listed(kind: str) -> frozenset[str]:
    rows = (row for row in project.seed("structure_words") if row["kind"] == kind)
    return frozenset(labels.key(word) for row in rows for word in row["words"].split("|"))


def mentions(text: str, kind: str) -> bool:
    padded = f" {labels.key(text.replace('_', ' '))} "
    return any(f" {word} " in padded or f" {word}s " in padded for word in listed(kind))


def _tokens(label: str) -> list[str]:
    """Without a range of codes or a remark in brackets."""
    return labels.key(re.sub(r"[(\[].*?[)\]]", " ", label)).split()


def says_total(label: str, dimension: str) -> bool:
    """Whether it says nothing but that it is everyone: "All races combined", "Statewide", "Insgesamt"."""
    tokens = set(_tokens(label))
    own = {form for word in dimension.split("_") for form in (word, f"{word}s", f"{word}es")}
    filler = listed("filler") - ({"hispanic"} if not tokens & {"origin", "origins"} else set())
    return bool(tokens & listed("total")) and tokens <= listed("total") | filler | own


def suggests_total(label: str) -> bool:
    """Whether it may be a total of something: "All Kent districts", "North total"."""
    tokens = _tokens(label)
    ends = {*tokens[:1], *tokens[-1:]}
    is_said = ends & listed("total") - {"national", "wide", "world", "both"} or mentions(label, "subtotal")
    is_inflected = any(token.startswith(("gesamt", "total")) for token in tokens)
    return bool(is_said or is_inflected) and not mentions(label, "leftover")


def says_within(label: str) -> bool:
    """Whether it says that it is a part of the row before it: "of which: Toledo"."""
    return any(labels.key(label).startswith(f"{words} ") for words in listed("within"))


def are_of_one_kind(names: list[str]) -> bool:
    """Whether all are numbered alike, as Ward 7 and Ward 12, or all end in one tier, as County."""
    endings = {labels.key(name).rpartition(" ")[2] for name in names}
    are_numbered = len({re.sub(r"\d+", "0", name) for name in names}) == 1
    are_round = any(re.search(r"(?<!\d)(0+|9{2,})$|000$", name) for name in names)
    return (are_numbered and not are_round) or (len(endings) == 1 and ranked(min(endings), "tier") is not None)


def is_leftover(label: str, dimension: str) -> bool:
    tokens = _tokens(label.partition(",")[0])
    bare = [token for token in tokens if token not in listed("filler") and token not in dimension.split("_")]
    is_code = re.fullmatch(r"u|\?|9+|\d\d999", label.strip().lower())
    is_unstated = re.search(
        r"\b(not (stated|known|recorded|specified|reported)|unknown|unspecified)\b", " ".join(tokens)
    )
    return bool(is_code or is_unstated or {" ".join(tokens), " ".join(bare)} & listed("leftover"))


def ranked(label: str, kind: str) -> int | None:
    """The number of the list `kind`_N that has the label, or else its longest phrase."""
    padded = f" {labels.key(label)} "
    found = [(len(word), number) for number in range(8) for word in listed(f"{kind}_{number}") if f" {word} " in padded]
    return max(found)[1] if found else None


@cache
def _countries() -> frozenset[str]:
    from babel import Locale

    names = (name for language in _LANGUAGES for name in Locale(language).territories.values())
    return frozenset(map(labels.key, names)) | listed("nation")


def is_country(label: str) -> bool:
    return labels.key(label) in _countries()


@cache
def _country_codes() -> frozenset[str]:
    """ISO's codes of two and of three letters, and Eurostat's for Greece and the United Kingdom."""
    from babel import Locale
    from babel.core import get_global

    codes = (*Locale("en").territories, *get_global("territory_aliases"), "EL", "UK")
    return frozenset(code for code in codes if code.isalpha())


def is_country_code(label: str) -> bool:
    return label in _country_codes()


def bare_place(label: str) -> str:
    """Ohio, for "State of Ohio" and "Ohio (state)"."""
    bare = re.sub(r"^(the )?(state|commonwealth|republic|kingdom) of |,? \(?state\)?$", "", label, flags=re.IGNORECASE)
    return labels.standard_label("area", bare)


def is_state(label: str) -> bool:
    row = labels.states().get(labels.key(label))
    return row is not None and row["name"] == label


@cache
def standard_labels() -> frozenset[str]:
    names = {row["label"] for row in project.seed("label_synonyms")}
    return frozenset(names | {f"{origin} {name}" for origin in ("Hispanic", "Non-Hispanic") for name in names})
