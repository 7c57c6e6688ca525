"""Where the dead lived, and leaving out those whose place the population does not cover."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from lifegap import project, sql
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.records.registry import ije
from lifegap.read.records.registry.layout import Layout
from lifegap.read.tables.area_columns import us_state
from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Key, Lookups
from lifegap.read.values import labels, place_names, words
from lifegap.read.values.labels import ALL, UNKNOWN, key

ABROAD = "Abroad"
# Where one place has this share of a list's deaths, the list is that place's.
HOME_SHARE = 0.8
# A state with under this share of such a list is there only for its people who died while visiting.
_VISITORS_SHARE = 0.05
ELSEWHERE = re.compile(r"\b(out of|outside|non ?residents?|foreign|abroad|elsewhere|other (state|countr))")
_CANADA = r"ab|bc|mb|nb|n[lf]|ns|nt|nu|on|pe|qc|sk|yt|alberta|british columbia|manitoba|new brunswick|ontario|quebec"
_NO_COUNTY = "('', '0', '00', '000', '999', '999.0', 'unknown', 'unk', 'not stated')"


def with_one_county(layout: Layout) -> None:
    """In the IJE record the county's code comes first. Its name is typed by hand, and only stands in for a blank."""
    own = {ije.field_of(column.header): column for column in layout.having("state", "area", "area_code")}
    if state := own.get("STATEC"):
        # New York City registers its own deaths.
        text = f"upper({state.sql})"
        layout.decoded[state.index] = (
            f"case when {text} = 'YC' then 'NY' when {text} in ('ZZ', 'XX') then '' else {state.sql} end"
        )
    if (code := own.get("COUNTYC")) and (name := own.get("COUNTYTEXT_R")):
        layout.decoded[name.index] = f"if({code.sql} = '', {name.sql}, '')"
    if code:
        # A statistics program may give names in place of the codes.
        layout.columns = [
            replace(c, role="area") if c == code and not own.get("COUNTYTEXT_R") else c for c in layout.columns
        ]


def settle(lookups: Lookups, places: list[Column], country: Column | None) -> None:
    """Beside a state, a county that is not known is that state's unknown county, and a foreign one is Abroad."""
    states, counties = ([c for c in places if (c.role == "state") == wanted] for wanted in (True, False))
    if not states:
        return
    known = {text: us_state(text) for (text,) in lookups.distinct(states[:1])}
    if 2 * sum(map(bool, known.values())) < sum(bool(text) and not _is_foreign(text) for text in known):
        return
    found: dict[Key, list[object]] = {
        (text,): [row and row["abbrev"], not row and _is_foreign(text)] for text, row in known.items()
    }
    state = lookups.join(states[:1], {"abbrev": "varchar", "is_foreign": "boolean"}, found)
    is_abroad = f"{state}.is_foreign"
    if country:
        foreign = [text for (text,) in lookups.distinct([country]) if _is_foreign(text) or words.is_country_code(text)]
        listed = ", ".join(sql.literal(text) for text in foreign if text not in ("US", "USA", "ZZ", "XX"))
        is_abroad += f" or ({state}.abbrev is null and sheet.{country.sql} in ({listed}))" if listed else ""
    is_unknown = " and ".join(f"lower(sheet.{column.sql}) in {_NO_COUNTY}" for column in counties) or "false"
    # Three digits mean nothing without their state.
    is_bare = f"{state}.abbrev is null and regexp_full_match({lookups.selected['area']}, '[0-9]{{1,3}}')"
    lookups.selected["area"] = (
        f"case when {is_abroad} then '{ABROAD}' when ({is_unknown}) or ({is_bare})"
        f" then concat_ws(', ', '{UNKNOWN}', {state}.abbrev) else {lookups.selected['area']} end"
    )


def _is_foreign(text: str) -> bool:
    is_country = words.is_country(text) and labels.standard_label("area", text) != "United States"
    return bool(re.fullmatch(_CANADA, key(text)) or ELSEWHERE.search(key(text))) or (
        is_country and "unknown" not in key(text)
    )


def leave_out_others(intake: Intake, is_population_to_come: bool) -> None:
    """From `listed`. A row in `earlier` has been accounted for already."""
    con = intake.con
    if "area" not in sql.column_types(con, "listed") or any(origin.is_by_occurrence for origin in intake.origins):
        return
    deaths = dict(
        con.execute("select area, sum(n) from listed anti join earlier using (source, line) group by 1").fetchall()
    )
    recoded = {intake.label("area", old) for old in intake.value_in(intake.settings.recode, "area") or {}}
    codes = place_names.us_codes(deaths, intake.geography.fips)
    others: dict[str, set[str]] = {}
    if "residents" not in intake.settings.confirm:
        others = _not_covered(intake, deaths, codes, is_population_to_come)
    for reason, areas in others.items():
        if not (listed := sorted(areas - recoded, key=lambda area: (-deaths.pop(area), area))):
            continue
        count = sql.scalar(
            con,
            "select sum(n) from listed anti join earlier using (source, line) where list_contains(?, area)",
            [listed],
        )
        con.execute("delete from listed where list_contains(?, area)", [listed])
        intake.leave_out("residents of places that the population does not cover", count)
        if reason == "counties":
            message = f"The population lacks {some_of(listed)}, so the deaths of their residents were left out."
            intake.warn("counties_left_out", message, "If they belong in the figures, add their people.")
        else:
            message = "The deaths of people who lived outside the population's area were left out."
            intake.note("non_residents", message, "If the population does cover them, use --confirm residents.")
    if len({code[:2] for area, code in codes.items() if area in deaths}) == 1:
        unknown = [area for area in deaths if re.fullmatch(rf"{UNKNOWN}, \w\w", area) and area not in recoded]
        con.execute(f"update listed set area = '{UNKNOWN}' where list_contains(?, area)", [unknown or [""]])


def _not_covered(
    intake: Intake, deaths: Mapping[str, float], codes: Mapping[str, str], is_population_to_come: bool
) -> dict[str, set[str]]:
    """The areas outside the population's states, and the counties inside them that it lacks."""
    peopled = intake.levels("area", "population is not null")
    if not (set(peopled) - {ALL} or is_population_to_come):
        return {}
    by_state = Counter[str]()
    for area, code in codes.items():
        by_state[code[:2]] += int(deaths[area])
    home = max(by_state, key=by_state.__getitem__, default=None)
    places = place_names.us_codes(peopled, intake.geography.fips, home)
    states = {code[:2] for code in places.values()}
    if "United States" in peopled:
        states = set(by_state)
    elif len(states) != 1 or is_population_to_come:
        # A file of many states, or of places that are not known, does not say which the list is of.
        states = set(by_state) if is_population_to_come or not states else states
        if home and by_state[home] >= HOME_SHARE * by_state.total():
            states = {state for state in states if by_state[state] >= _VISITORS_SHARE * by_state.total()}
            if not places:
                states = {home} | {codes[area][:2] for area in peopled if area in codes}
    outside = {
        area for area in deaths if (codes[area][:2] not in states if area in codes else ELSEWHERE.search(key(area)))
    }
    outside -= set(peopled)
    if outside >= set(codes) != set():
        # The population is of another place altogether, which the unmatched labels will show.
        return {}
    inside = {area: count for area, count in deaths.items() if area not in outside}
    is_by_county = not is_population_to_come and all(places.get(area) in place_names.county_codes() for area in peopled)
    return {
        "states": outside,
        "counties": _other_counties(inside, set(places.values()), intake) if is_by_county else set(),
    }


def _other_counties(deaths: Mapping[str, float], covered: Collection[str], intake: Intake) -> set[str]:
    """A name that is no county's may be a slip, and a county that was redrawn may be covered under another code."""
    codes = place_names.us_codes(deaths, intake.geography.fips, min(covered)[:2])
    redrawn = {code for row in project.seed("county_changes") for code in f"{row['old']} {row['new']}".split()}
    lacking = place_names.county_codes() - redrawn - set(covered)
    found = {area for area, code in codes.items() if code in lacking}
    if not set(codes.values()) & set(covered):
        return set()
    # Where most deaths are of other counties, so are most of those whose county is not known.
    if 2 * sum(deaths[area] for area in found) > sum(deaths.values()):
        found |= {area for area in deaths if words.is_leftover(area, "area")}
    return found
