"""US states, census regions, and NCHS's urban-rural classes of 2013 and of 2023."""

from collections import Counter

from lifegap import project
from lifegap.errors import some_of
from lifegap.read.hierarchy.groupings.grouping import Grouping
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.values import labels, words
from lifegap.read.values.place_names import us_codes

URBAN_RURAL = ("Large central metro", "Large fringe metro", "Medium metro", "Small metro", "Micropolitan", "Noncore")


def _codes(areas: Tree) -> dict[str, str]:
    given = {area: code for area, code in areas.codes.items() if len(code) != 3 and area in areas.nodes}
    # A county may have a state's name, as Washington has.
    sure = {area: code for area, code in given.items() if not words.is_state(area)}
    return given | us_codes(areas.finest(), sure, areas.codes.get(areas.total))


def of(intake: Intake, name: str, areas: Tree) -> Grouping:
    codes = _codes(areas)
    states = {area: labels.states().get(code[:2], {}) for area, code in codes.items()}
    if is_urban_rural := name.startswith("urban_rural"):
        rows = project.seed("counties" if name == "urban_rural" else name)
        classes = {row["fips"]: URBAN_RURAL[int(row["urban_rural"]) - 1] for row in rows}
        levels = {area: classes.get(code) for area, code in codes.items()}
    else:
        levels = {area: row.get("name" if name == "state" else name) or None for area, row in states.items()}
        _warn_of_parts(intake, name, codes, levels)
    advice = " It needs US counties or states, with their FIPS codes or with names such as Adams County, OH."
    order = URBAN_RURAL if is_urban_rural else ()
    return Grouping(name, f"{intake.dataset.name}, grouping {name}", levels, True, order, advice)


def _warn_of_parts(intake: Intake, name: str, codes: dict[str, str], levels: dict[str, str | None]) -> None:
    """Ohio, summed from three of its counties, is not Ohio. The list has a few counties that no longer exist."""
    present, whole, covered = set(codes.values()), Counter[str](), Counter[str]()
    for row in project.seed("counties"):
        level = labels.states()[row["fips"][:2]]["name" if name == "state" else name]
        whole[level] += 1
        covered[level] += row["fips"] in present or row["fips"][:2] in present
    if partial := sorted(level for level in set(levels.values()) if level and covered[level] < whole[level]):
        shares = some_of(f"{level} {covered[level]} of {whole[level]}" for level in partial)
        is_slight = all(covered[level] > 0.98 * whole[level] for level in partial)
        message = f"Levels of {name} are sums of only the counties in the data: {shares}."
        intake.warn("group_in_part", message, "Say so when you publish them.", "info" if is_slight else "warning")
