"""What the names of causes say about the deaths that they share, where a table gives no codes."""

import re
from dataclasses import dataclass
from functools import cache

from lifegap import project
from lifegap.read.values import icd
from lifegap.read.values.causes import RESIDUAL, Cause
from lifegap.read.values.labels import key

_FILLER = re.compile(r"\b(all|any|total|of|the|from|by|due|to|death|disease|disorder|cause|system|mortality|s)s?\b")
# Such a cause counts mentions, or is a share of many causes.
_ACROSS_CAUSES = re.compile(r"\b(related|attributable|associated|avoidable|preventable|treatable|amenable|premature)\b")
# Seen only in overdoses, several to a death.
_A_DRUG = "opioid"


@dataclass(frozen=True)
class Meaning:
    codes: icd.Ranges
    # It is only a part of those codes, as Brain cancer is of the cancers.
    is_part: bool = False
    is_drug: bool = False


def _words(text: str) -> str:
    return " ".join(word.removesuffix("s") for word in _FILLER.sub(" ", key(text)).split())


@cache
def _known() -> dict[str, icd.Ranges]:
    rows = project.seed("cause_names")
    return {_words(name): icd.read_ranges(row["codes"]) for row in rows for name in row["names"].split("|")}


def meaning(cause: Cause) -> Meaning | None:
    """None for a name that says nothing sure."""
    if cause.codes:
        return Meaning(cause.codes)
    words, known = _words(re.sub(r"\bnon ?-?\w+|\b(excl\w*|except|without)\b.*", "other", cause.name.lower())), _known()
    found = [name for name in known if f" {name} " in f" {words} "]
    found = [name for name in found if not any(name != other and name in other for other in found)]
    if drugs := [name for name in found if known[name] == known[_A_DRUG]]:
        return Meaning(known[drugs[0]], is_drug=True)
    if not found or _ACROSS_CAUSES.search(words):
        return None
    if words in known:
        return Meaning(known[words])
    if cancers := [name for name in found if icd.lies_within(known[name], known["neoplasm"])]:
        # The other words are its site.
        found = cancers
    shared = known[found[0]]
    for name in found[1:]:
        shared = icd.common(shared, known[name])
    if len(found) > 1 and (not shared or re.search(r"\b(and|or)\b", words)):
        return Meaning(tuple(codes for name in found for codes in known[name]))
    return Meaning(shared, is_part=True)


def is_residual(cause: Cause) -> bool:
    return not cause.codes and bool(RESIDUAL.fullmatch(cause.name))


def lies_in(one: Meaning, other: Meaning) -> bool:
    return not (other.is_part or other.is_drug) and icd.lies_within(one.codes, other.codes)


def share_deaths(one: Meaning, other: Meaning) -> bool:
    """Two parts of one cause, such as Brain cancer and Lung cancer, are taken to be separate."""
    if lies_in(one, other) or lies_in(other, one):
        return True
    for part, rest in ((one, other), (other, one)):
        if part.is_part and not rest.is_drug and icd.lies_within(rest.codes, part.codes):
            return False
    return icd.overlap(one.codes, other.codes)
