"""Places that two files name differently: Adams, Adams County, and Adams County, OH."""

import re
from collections import Counter
from collections.abc import Iterable

from lifegap.read.values import labels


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
