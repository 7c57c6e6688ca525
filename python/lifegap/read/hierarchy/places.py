"""Areas: one key for each FIPS code across files, and what codes, names and a file's other columns say they lie in."""

from collections import Counter

from lifegap import project, sql
from lifegap.read.hierarchy.evidence import Evidence
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values import labels, words
from lifegap.read.values.labels import ALL
from lifegap.read.values.place_names import us_codes

NATION = "United States"


def _name_of(code: str) -> str | None:
    return NATION if code == "00" else labels.states()[code]["name"] if len(code) == 2 else None


def _codes_that_join(areas: list[str], given: dict[str, str]) -> dict[str, str]:
    """Where some counties have only numbers, the full codes that join most of them to other areas.

    Three digits take the one state that all the others are in.
    """
    if not (numbered := [area for area in areas if area.isdecimal() or len(given.get(area, "")) == 3]):
        return {}
    short = [area for area in numbered if len(given.get(area, area)) <= 3]
    codes = us_codes([area for area in numbered if area not in short], given)
    likely = Counter(code[:2] for code in codes.values()).most_common(1)
    codes |= us_codes([area for area in areas if area not in numbered], given, likely[0][0] if likely else None)
    if len(states := {code[:2] for code in codes.values()}) == 1:
        codes |= {area: min(states) + given.get(area, area).zfill(3) for area in short}
    uses = Counter(codes.values())
    joined = {area: code for area, code in codes.items() if uses[code] > 1 and code.isdecimal()}
    return (
        joined
        if 2 * sum(area in joined for area in numbered) >= min(len(numbered), len(areas) - len(numbered) or len(short))
        else {}
    )


def leave_out_unneeded(intake: Intake) -> None:
    """Of a file that has the population of every country, only that of the deaths' places is kept."""
    if sources := [number for number, origin in enumerate(intake.origins) if origin.has_all_places]:
        dying, living = (set(intake.levels("area", rows)) for rows in ("cause is not null", f"source in {sources}"))
        if dying & living and (spare := sorted(living - dying)):
            intake.con.execute(f"delete from counts where source in {sources} and list_contains(?, area)", [spare])


def unify(intake: Intake) -> None:
    """Give the labels that share a code one of them: a name before a number, and the first file's before a later's."""
    marks = intake.geography
    for code, name in intake.area_names.items():
        marks.fips.setdefault(name, code)
    present = sql.column(intake.con, "select area from counts group by 1 order by min(source), 1")
    marks.fips |= _codes_that_join(present, marks.fips)
    if not marks.fips:
        return
    states = {state: code for code in set(marks.fips.values()) if (state := _name_of(code))}
    chosen: dict[str, str] = {}
    codes = {label: its for label in present if (its := marks.fips.get(label) or states.get(label))}
    for label in sorted(codes, key=str.isdigit):
        chosen.setdefault(codes[label], label)
    # Two areas of one file stay two, whatever their codes.
    query = "select list(distinct source) from counts where area = ?"
    renamed = [
        (label, chosen[code])
        for label, code in codes.items()
        if chosen[code] != label
        and not set(sql.scalar(intake.con, query, [label])) & set(sql.scalar(intake.con, query, [chosen[code]]))
    ]
    if renamed:
        sql.create_table(intake.con, "renamed", {"old": "varchar", "new": "varchar"}, renamed, temporary=True)
        intake.con.execute("update counts set area = renamed.new from renamed where counts.area = renamed.old")
        for old, new in renamed:
            for known in (marks.containers, marks.zones):
                known.update({new: known[old]} if old in known and new not in known else {})
        old, new = renamed[0]
        intake.note("areas_matched", f"{len(renamed):,} areas were matched by FIPS code, such as {old} to {new}.", "")


def codes(intake: Intake, levels: list[str]) -> dict[str, str]:
    known = intake.geography.fips
    names = {level: labels.standard_label("area", level) for level in levels}
    states = {level: labels.states()[labels.key(name)]["fips"] for level, name in names.items() if words.is_state(name)}
    # Only an area's label is spelt in the standard way.
    states |= {level: "00" for level, name in names.items() if name == NATION != level}
    return states | {level: known[level] for level in levels if level in known}


def _state_code(tree: Tree, area: str) -> str | None:
    """Of the state that a county lies in."""
    if len(code := tree.codes.get(area, "")) == 5:
        return code[:2]
    _, comma, ending = area.rpartition(", ")
    row = labels.states().get(labels.key(ending)) if comma else None
    return row["fips"] if row and ending in (row["name"], row["abbrev"]) else None


def is_known(tree: Tree, area: str) -> bool:
    return area in tree.codes or _state_code(tree, area) is not None


def has_neighbours(intake: Intake, area: str) -> bool:
    """Whether the file puts it in one zone with other areas, or in their tier. A total of several zones is in none."""
    zones = intake.geography.zones
    return area in zones and list(zones.values()).count(zones[area]) > 1


def _beside_their_state(areas: list[str]) -> dict[str, str]:
    """A state's own row among most of its counties, which are named without it."""
    names = {row["name"]: row["fips"] for row in project.seed("states")}
    for state in (area for area in areas if area in names):
        counties = [row["name"] for row in project.seed("counties") if row["fips"][:2] == names[state]]
        spellings = {labels.key(each) for name in counties for each in (name, name.rpartition(" ")[0])}
        others = [area for area in areas if area not in (state, "Unknown")]
        is_county_too = labels.key(state) in spellings and f"{state} County" not in areas
        if (
            not is_county_too
            and len(others) > max(1, 0.8 * len(counties))
            and spellings.issuperset(map(labels.key, others))
        ):
            return dict.fromkeys(others, state)
    return {}


def are_states_and_nation(levels: list[str]) -> bool:
    """For a column whose header does not say that it holds places."""
    names = [labels.standard_label("area", level) for level in levels]
    return NATION in names and sum(map(words.is_state, names)) >= max(2, len(levels) / 2)


def countries(intake: Intake, tree: Tree, areas: list[str]) -> list[str]:
    """Those that their names, their codes or their header say are countries."""
    headed = intake.geography.countries
    return [
        area
        for area in areas
        if words.is_country(area) or words.is_country_code(area) or (area in headed and not is_known(tree, area))
    ]


def nest_known(intake: Intake, tree: Tree) -> str | None:
    """The nation, its states and their counties, and any wider place that has rows of its own.

    Returns a reason why the nation may contain the other areas, where their labels leave that open.
    """
    states = {code: area for area in tree.nodes if len(code := tree.codes.get(area, "")) == 2}
    if tree.total in tree.codes:
        states[tree.codes[tree.total]] = ALL
    containers = intake.geography.containers | _beside_their_state(list(tree.nodes))
    for area in list(tree.nodes):
        if (state := _state_code(tree, area)) in states:
            by = "source" if area in tree.codes else "label"
            tree.place([area], states[state or ""], None, by, "it is a county of that state")
        elif containers.get(area, area) != area and containers[area] in tree.nodes:
            tree.place([area], containers[area], None, "source", "its rows name that place")
    if tree.total != ALL:
        return None
    roots = tree.roots()
    nation = NATION if NATION in roots else states.get("00")
    others = [area for area in roots if area != nation]
    foreign = [area for area in countries(intake, tree, others) if not is_known(tree, area)]
    # CA and DE are states as well as countries.
    either = [area for area in foreign if labels.key(area) in labels.states()]
    if nation and either and not intake.geography.countries and all(labels.key(a) in labels.states() for a in others):
        if len(either) == len(others):
            tree.total_decided_by, tree.total_why = "label", "a country among countries contains nothing"
            return "the other codes are those of states, and also of countries"
        foreign = []
    if nation and (not foreign or len(others) - len(countries(intake, tree, others)) > len(foreign)):
        tree.make_total(nation, "label", "the nation contains its places")
        rows = (labels.states()[code] for code in states if code != "00")
        territories = [states[row["fips"]] for row in rows if row["is_state"].lower() != "true"]
        tree.place(territories, None, False, "label", "the nation's figures leave the territories out")
        abroad = [area for area in foreign if area not in either]
        tree.place(abroad, None, False, "label", "another country is outside the nation")
    elif nation:
        tree.total_decided_by, tree.total_why = "label", "a country among countries contains nothing"
        own = [area for area in others if words.is_state(area) and not words.is_country(area)]
        tree.place(own, nation, False, "label", "it is a state of that nation")
    elif len(roots) == 1 and tree.children(roots[0]):
        tree.make_total(roots[0], "label", "every other area lies in it")
    return None


def weigh_nests(tree: Tree, evidence: Evidence) -> None:
    """A place is the sum of the areas in it only where the numbers show that none is missing."""
    children_of: dict[str, list[str]] = {}
    for area, node in tree.nodes.items():
        if node.parent and node.parent != ALL:
            children_of.setdefault(node.parent, []).append(area)
    for parent, children in children_of.items():
        named = [area for area in children if not tree.nodes[area].is_leftover]
        adds = bool(evidence.adds_up(evidence.target([parent]), named))
        for area in children:
            tree.nodes[area].adds = adds


def _tiers(intake: Intake) -> dict[str, int]:
    """Where a column gives each area's kind (County, Region), their ranks. Else nothing."""
    zones = intake.geography.zones
    ranks = {zone: words.ranked(zone, "tier") if len(zone.split()) <= 2 else None for zone in set(zones.values())}
    if len(set(ranks.values()) - {None}) < 2:
        return {}
    return {area: rank for area, zone in zones.items() if (rank := ranks[zone]) is not None}


def top_tier(intake: Intake, tree: Tree) -> list[str]:
    """The roots of the highest tier, if there are roots of a lower one."""
    tiers = _tiers(intake)
    ranks = {area: tiers[area] for area in tree.roots() if area in tiers}
    top = [area for area, rank in ranks.items() if rank == min(ranks.values())]
    return top if len(top) < len(ranks) else []


def nest_zones(intake: Intake, tree: Tree) -> None:
    """Zones that have no rows of their own become areas, summed from those in them. A state is never made so."""
    marks, roots = intake.geography, tree.roots()
    wider = marks.containers or ({} if _tiers(intake) else marks.zones)
    zones = {wider[area] for area in roots if area in wider} - {ALL, labels.UNKNOWN, tree.total}
    if not 2 <= len(zones) < len(roots) or any(tree.nodes[area].adds is False for area in roots):
        return
    if any(words.is_state(zone) or words.is_country(zone) for zone in zones):
        return
    is_unclear = any(zone.isdigit() or zone in tree.nodes for zone in zones)
    for zone in sorted(zones):
        name = f"{marks.zone_header or 'Zone'} {zone}" if is_unclear else zone
        tree.nodes[name] = Node(decided_by="source", why="the file groups the areas so")
        tree.place([area for area in roots if wider.get(area) == zone], name, True, "source", "its rows name that zone")
