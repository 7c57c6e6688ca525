"""Places that two files name differently: Adams, Adams County, and Adams County, OH."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

from lifegap import project
from lifegap.read.values import labels, words


def bare_name(area: str) -> tuple[str, str | None]:
    """Without the word County, and apart from its state's FIPS code."""
    name, _, ending = area.rpartition(", ")
    state = labels.states().get(labels.key(ending)) if name else None
    bare = re.sub(r" (county|co|parish)$", "", labels.key(name if state else area))
    return re.sub(r"^(saint|sainte|ste) ", "st ", bare).replace(" ", ""), state["fips"] if state else None


def same_places(areas: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Adams is Adams County, OH, where neither side has another Adams."""
    candidates: dict[str, list[tuple[str, str | None]]] = {}
    for other in known:
        name, state = bare_name(other)
        candidates.setdefault(name, []).append((other, state))
    found = {}
    for area in areas:
        name, state = bare_name(area)
        fits = [other for other, its in candidates.get(name, []) if not state or not its or state == its]
        if len(fits) == 1:
            found[area] = fits[0]
    uses = Counter(found.values())
    return {area: other for area, other in found.items() if uses[other] == 1}


@cache
def _counties() -> dict[str, dict[str, str]]:
    """FIPS codes by name, and then by state."""
    found: dict[str, dict[str, str]] = {}
    for row in project.seed("counties"):
        found.setdefault(bare_name(row["name"])[0], {})[row["fips"][:2]] = row["fips"]
    return found


@cache
def county_codes() -> frozenset[str]:
    return frozenset(code for codes in _counties().values() for code in codes.values())


def us_codes(areas: Iterable[str], given: Mapping[str, str], likely_state: str | None = None) -> dict[str, str]:
    """The FIPS code of each area that is a US state or county. An unknown place in a state has ??? after the state's.

    Counties that name no state are of the likely one if it has most of their names, or else of the only one with all.
    """
    names = {area: bare_name(area) for area in areas if area != labels.ALL and not labels.is_unknown(area)}
    found = {area: given[area] for area in names if len(given.get(area, "")) in (2, 5)}
    found |= {area: area.zfill(5) for area in names if area.zfill(5) in county_codes() and area not in found}
    bare = [name for area, (name, state) in names.items() if not state and area not in found]
    votes = Counter(state for name in bare for state in _counties().get(name, ()))
    fits = [state for state, count in votes.items() if count == len(bare) > 2]
    only = likely_state if 2 * votes[likely_state or ""] > len(bare) else fits[0] if len(fits) == 1 else None
    for area, (name, state) in names.items():
        whole = labels.states().get(labels.key(area)) if words.is_state(area) else None
        county = _counties().get(name, {}).get(state or only or "")
        # Washington is a county among counties. Beside them all, New York is the state.
        is_county = county and not (whole and (len(bare) == 1 or whole["fips"] == only))
        if code := found.get(area) or (county if is_county else whole["fips"] if whole else state and f"{state}???"):
            found[area] = code
    return found
