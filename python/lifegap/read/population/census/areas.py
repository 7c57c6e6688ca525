"""Finds the deaths' areas among the Bureau's places, by FIPS code or by name."""

import math
import re
from collections import Counter
from collections.abc import Collection

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.population.census import needs, places
from lifegap.read.population.census.places import NATION, Place
from lifegap.read.values import labels, words
from lifegap.read.values.labels import ALL

_PLACE_FILTERS = r"state|count(y|ies)|region|division|urbanization"


class _Finder:
    def __init__(self, intake: Intake, known: Collection[Place], areas: list[str]) -> None:
        self.intake = intake
        self.codes = {name: code for code, name in intake.area_names.items()} | intake.geography.fips
        # By name or three digits, and then by state. Former names are known too.
        self.counties: dict[str, dict[str, str]] = {}
        states = {place.state for place in known}
        for place in [*(each for each in places.counties() if each.state in states), *known]:
            for name in {places.plain(place.name)[0], place.code[2:], place.code.partition("?")[2].zfill(3)}:
                if len(place.code) != 2 and name.strip("0"):
                    self.counties.setdefault(name, {})[place.state] = place.code
        bare = [area for area in areas if area != ALL and not self._full_code(area) and not places.plain(area)[1]]
        others = [area for area in bare if not words.is_state(area) and area != "United States"]
        votes = Counter(state for area in bare for state in self.counties.get(self._name(area), ()))
        best = [state for state, count in votes.items() if count == max(votes.values()) and 2 * count >= len(others)]
        named = [state for state in best if state in map(places.state_code, bare)]
        # The state of the counties that name none.
        self.state = next((each[0] for each in (best, named) if len(each) == 1 and others), None)
        # Washington among Adams and Allen is a county. Among Adams County and Allen County it is the state.
        self.may_be_counties = 2 * len(others) > len(bare) and not any(
            re.search(r"(?i) (county|parish)$", area) for area in others if labels.key(area) != "baltimore county"
        )

    def _full_code(self, area: str) -> str | None:
        shown = re.search(r"\((\d{5})\)$", area)
        code = self.codes.get(area) or (shown[1] if shown else area.zfill(5) if re.fullmatch(r"\d{4,5}", area) else "")
        return code if len(code) in (2, 5) else None

    def _name(self, area: str) -> str:
        return self.codes.get(area) or (area.zfill(3) if area.isdigit() else places.plain(area)[0])

    def find(self, area: str) -> set[str]:
        if " + " in area:
            each = [self.find(part) for part in area.split(" + ")]
            return set().union(*each) if all(each) else set()
        if code := self._full_code(area):
            return {code}
        state = places.plain(area)[1]
        found = self.counties.get(self._name(area), {})
        county = found.get(state) or found.get("") if state else found.get("?" if self.state is None else self.state)
        whole = None if area.isdigit() else places.state_code(area)
        code = county if county and (not whole or self._is_county(area, county, whole)) else whole
        return {code} if code else set()

    def _is_county(self, area: str, county: str, state: str) -> bool:
        """For a name such as New York, which is a county's and a state's."""
        if county[:2] != state:
            return self.may_be_counties
        query = "select area, sum(deaths_min), sum(deaths_max) from counts where deaths_min is not null group by 1"
        deaths = {name: ends for name, *ends in self.intake.con.execute(query).fetchall()}
        inside = [name for name in deaths if not words.is_state(name) and name not in (ALL, "United States")]
        inside = [name for name in inside if state in self.counties.get(self._name(name), ())]
        if area in deaths and (deaths[area][1] or math.inf) < sum(deaths[name][0] for name in inside):
            # A state has no fewer deaths than some of its counties.
            return True
        is_county = self.may_be_counties and len(inside) < 0.75 * sum(state == p.state for p in places.counties())
        message = (
            f"{area} is both a state and one of its counties, and was taken as the {('state', 'county')[is_county]}."
        )
        self.intake.warn("census_state_or_county", message, f"Write the county as {area} County, or give FIPS codes.")
        return is_county


def _whole(intake: Intake, known: Collection[Place], is_alone: bool) -> set[str]:
    """What the area All is. Where it is only the sum of other areas, the warehouse adds up their people."""
    origins = intake.origins_of_deaths()
    if all(origin.format.startswith(("CDC WONDER", "NCHS")) for origin in origins):
        chosen = " ".join(needs.filters(intake, _PLACE_FILTERS))
        return set(re.findall(r"\((\d\d|\d{5})\)", chosen)) if chosen else {NATION}
    if not is_alone:
        return set()
    codes, files = {place.code for place in known}, some_of(origin.name for origin in origins)
    remedy = "Add a column of states or counties, or give the file's area among its labels in lifegap.yml."
    if len({place.state for place in known}) > 1:
        raise LifegapError(f"{files}: the deaths name no place, and the Census file has several states. {remedy}")
    if len(codes) > 1:
        message = f"The deaths name no place, and were taken to be of all {len(codes)} counties in the Census file."
        intake.warn("census_area_assumed", message, remedy)
    return {min(codes, key=len)} if len(min(codes, key=len)) == 2 else codes


def wanted(intake: Intake, known: Collection[Place]) -> dict[str, set[str]]:
    """The codes of each area that needs a population. None for an area that was not found."""
    targets = needs.recoded(intake, "area")
    finder = _Finder(intake, known, list({*targets, *(area for own in targets.values() for area in own)}))
    found: dict[str, set[str]] = {}
    for target, own in targets.items():
        if own == [ALL]:
            found |= {ALL: codes} if (codes := _whole(intake, known, len(targets) == 1)) else {}
        elif codes := finder.find(target):
            found[target] = codes.union(*(each for area in own if len(min(each := finder.find(area), default="")) > 2))
        else:
            found |= {
                area: finder.find(area) for area in own if finder.find(area) or not words.is_leftover(area, "area")
            }
    if stateless := [a for a, codes in found.items() if places.plain(a)[1] and any(c[0] == "?" for c in codes)]:
        message = f"The Census file names no state, so {some_of(stateless)} matched by the county alone."
        intake.warn("census_state_assumed", message, "Check that it is that state's file, or keep its column STATE.")
    marks = intake.geography.fips
    marks |= {
        area: min(codes) for area, codes in found.items() if len(codes) == 1 and re.fullmatch(r"\d{5}", min(codes))
    }
    return found | _without_deaths(intake, known, found)


def _without_deaths(intake: Intake, known: Collection[Place], found: dict[str, set[str]]) -> dict[str, set[str]]:
    """Where an absent row is a zero, and the deaths are of nearly a whole state, its other counties had none."""
    if not (intake.settings.absent_is_zero or intake.deaths_are_records()):
        return {}
    used = set().union(*found.values())
    changed = {code for change in places.changes() for code in change.old | change.new}
    counties = {place.code: place for place in known if re.fullmatch(r"\d{5}", place.code)}
    sizes, covered = Counter(code[:2] for code in counties), Counter(code[:2] for code in used & set(counties))
    if not all(found.values()):
        # An area that was not found may be one of them.
        return {}
    added = {
        f"{place.name or code}, {labels.states()[place.state]['abbrev']}": {code}
        for code, place in counties.items()
        if code not in used | changed and covered[place.state] >= 0.75 * sizes[place.state]
    }
    if added:
        message = f"{some_of(added)} had no deaths. Their people count in the total."
        intake.warn("census_counties_added", message, "If the deaths do not cover them, delete their Census rows.")
    return added


def in_file(intake: Intake, areas: dict[str, set[str]], present: set[str]) -> dict[str, set[str]]:
    """The file's places that add up to each area. An area that would share its people with another has none."""
    found = {}
    for area, codes in areas.items():
        each = [places.parts(code, present) for code in codes]
        # A county that was merged into another is in that one's people.
        merged = {c for change in places.changes() if change.new < change.old <= codes for c in change.old - change.new}
        if each and all(parts or code in merged for code, parts in zip(codes, each, strict=True)):
            found[area] = set().union(*each)
    dying = set(sql.column(intake.con, "select distinct area from counts where deaths_min > 0"))
    claims: dict[str, list[str]] = {}
    for area, codes in areas.items():
        if area != ALL and all(len(code) != 2 for code in codes):
            absorbed = [c.new for c in places.changes() if c.new < c.old and codes & c.old and not c.old <= present]
            for code in found.get(area, set()).union(*absorbed):
                claims.setdefault(code, []).append(area)
    for rivals in (each for each in claims.values() if len(each) > 1):
        live = [area for area in rivals if area in dying]
        for area in rivals:
            if live != [area]:
                found.pop(area, None)
        message = f"{' and '.join(rivals)} share one county's people in the Census file, which count only once."
        intake.warn("census_areas_overlap", message, f"Merge them with --recode 'area={rivals[0]}:{rivals[1]}'.")
    return found


def say_what_changed(intake: Intake, areas: dict[str, set[str]], present: set[str], served: Collection[str]) -> None:
    """`served` are the areas that have a population for every year."""
    for change in places.changes():
        own = [a for a, codes in areas.items() if codes & (change.old | change.new)]
        if lacking := [area for area in own if area not in served]:
            if present & (change.old | change.new):
                remedy = "Use a vintage with the deaths' counties, or merge them into one area with --recode."
                intake.warn("county_changed", f"{change.words} No population fits {some_of(lacking)}.", remedy)
        elif moved := [area for area in own if not areas[area] <= present]:
            intake.note("county_changed", f"{change.words} The people of {some_of(moved)} were matched so.", "")
