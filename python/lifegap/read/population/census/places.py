"""The places of a file of estimates, and the changes to counties' codes."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from lifegap import project
from lifegap.errors import InputError
from lifegap.read.population.census.layouts import Layout
from lifegap.read.values import labels
from lifegap.read.values.place_names import bare_name

NATION = "00"


class Place(NamedTuple):
    # A FIPS code. A county that the file does not give in full has `?` after what is known of its state.
    code: str
    name: str = ""

    @property
    def state(self) -> str:
        return self.code.partition("?")[0][:2]


class Change(NamedTuple):
    """The old counties together are the new ones together."""

    old: frozenset[str]
    new: frozenset[str]
    words: str


@cache
def changes() -> list[Change]:
    rows = project.seed("county_changes")
    return [Change(frozenset(row["old"].split()), frozenset(row["new"].split()), row["change"]) for row in rows]


@cache
def counties() -> list[Place]:
    return [Place(row["fips"], row["name"]) for row in project.seed("counties")]


@lru_cache(maxsize=20_000)
def plain(name: str) -> tuple[str, str | None]:
    """As bare_name(), and without accents or the words for Alaska's and Connecticut's counties."""
    name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return bare_name(re.sub(r"(?i) (city and borough|borough|census area|municipality|planning region)\b", "", name))


@cache
def _codes_by_name() -> dict[tuple[str, str], str]:
    return {(place.state, plain(place.name)[0]): place.code for place in counties()}


def digits(text: str) -> str | None:
    """A whole number, without its leading zeros or what a spreadsheet puts round it."""
    match = re.fullmatch(r"(?:\d{7}US|'|=\")?0*(\d+)(?:[.,]0+|\")?", text.strip(), re.ASCII)
    return match[1] if match else None


def state_code(text: str) -> str | None:
    if digits(text) == "0" or labels.key(text) in ("united states", "us", "usa"):
        return NATION
    row = labels.states().get((digits(text) or labels.key(text)).zfill(2))
    return row["fips"] if row else None


def of_row(layout: Layout, line: int, cells: dict[str, str]) -> Place | None:
    """None for a region or a division."""
    if digits(cells.get("SUMLEV", "")) in ("20", "30"):
        return None
    county = digits(cells.get("FIPS") or cells.get("GEOID") or cells.get("COUNTY", ""))
    name = cells.get("CTYNAME") or ("" if county else cells.get("COUNTY", ""))
    if county and (len(county) > 3 or "COUNTY" not in cells):
        code = county.zfill(5 if len(county) > 2 else 2)
        return Place(code.removesuffix("000"), name)
    text = cells.get("STATE") or cells.get("STNAME") or ("" if county else cells.get("NAME", ""))
    if text and not state_code(text):
        raise InputError(layout.sheet.name, line, f"{text!r} is not a US state, or the code of one.")
    in_name = re.search(r"(?:alldata6?|syasex|agesex)-(\d\d)\b", layout.file_name)
    state = state_code(text or (in_name[1] if in_name else "")) or plain(name)[1] or ""
    if county == "0" or not (county or name):
        if not state and ("AGEGRP" in layout.at or re.search("[cs]c.?est", layout.file_name)):
            if area := layout.sheet.source.file.labels.get("area"):
                return Place(state_code(area) or f"{plain(area)[1] or ''}?{area}", area)
            cause = "no column says which place its rows are of. Keep STATE and COUNTY, or STNAME and CTYNAME."
            raise InputError(layout.sheet.name, layout.header[0], cause)
        return Place(state or NATION)
    if county and state:
        return Place(state + county.zfill(3), name or cells.get("NAME", ""))
    return Place(
        _codes_by_name().get((state, plain(name)[0])) or f"{state}?{county.zfill(3) if county else name}", name
    )


def _lacks_none(state: str, present: Collection[str]) -> bool:
    own = [change for change in changes() if min(change.old)[:2] == state]
    changed = {code for change in own for code in change.old | change.new}
    usual = {place.code for place in counties() if place.code[:2] == state} - changed
    return usual <= set(present) and all(c.old <= set(present) or c.new <= set(present) for c in own)


def parts(code: str, present: Collection[str]) -> set[str]:
    """The places of a file that add up to this one. Empty where any is missing."""
    if code in present:
        return {code}
    if code == NATION:
        rows = labels.states().values()
        states = [parts(state, present) for state in {row["fips"] for row in rows if row["is_state"].lower() == "true"}]
        return set().union(*states) if all(states) else set()
    if len(code) == 2:
        inside = {each for each in present if each[:2] == code}
        return inside if inside and _lacks_none(code, inside) else set()
    for change in changes():
        for one, other in ((change.old, change.new), (change.new, change.old)):
            if one == {code} and all(each in present for each in other):
                return set(other)
    return set()
