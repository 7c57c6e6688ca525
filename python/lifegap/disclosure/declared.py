"""The declared release: the cross-classifications whose counts may be published, in order of priority."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from lifegap.disclosure.structure import Span, Structure
from lifegap.warehouse.axes import AGE_GROUP

# The dimension of age bands, which the marts have as rows.
AGE = "age"
# Lists that divide one kind of death. The others divide all deaths.
SPECIAL_LISTS = ("drugs", "injuries", "alcohol")
_IN_PROFILES = ("sex", "race_ethnicity")
_OF_EVERY_AREA = re.compile(r"Drug overdose|Suicide|Intentional self-harm \(suicide\)")


@dataclass(frozen=True)
class Table:
    """Every combination of some levels and ages, with its margins."""

    # A dimension that is not named is at its total. Periods that are not named are all there.
    levels: Mapping[str, Collection[str]] = field(default_factory=dict)
    # The age groups that `cells` has for it.
    ages: Sequence[Span] = ()
    # Spans that are published elsewhere: the dataset's `age_groups`, infants, and a life table's bands.
    other_ages: Sequence[Span] = ()


# Tables of one priority.
Tier = Sequence[Table]


def table_of(structure: Structure, levels: Mapping[str, Collection[str] | None], has_infants: bool = False) -> Table:
    """With None for all the levels of a dimension. AGE is the ten-year age groups."""
    named = {
        name: structure.axes[name].present if chosen is None else chosen
        for name, chosen in levels.items()
        if name != AGE
    }
    others = [structure.age_groups[each] for each in named.pop(AGE_GROUP, ()) if each in structure.age_groups]
    if has_infants:
        others += structure.infants.values()
    return Table(named, structure.ten_year_ages if AGE in levels else (), others)


@dataclass(frozen=True)
class Declared:
    """What a user adds to the release of one dataset."""

    # From `tables:` and from `publish:`.
    tables: Sequence[Table] = ()
    further: Sequence[Table] = ()


def tiers(structure: Structure, declared: Declared, *, with_profiles: bool = True) -> list[Tier]:
    """No tier depends on a later one, so what needs no profiles can leave out the last, which take the longest."""
    places = [{name: structure.axes[name].present} for name in ("area", *structure.groupings)]
    found = [
        _whole_area(structure),
        *([table] for table in declared.tables),
        [table for each in places for table in _by_place(structure, each)],
        _life_tables(structure),
    ]
    if with_profiles:
        # Risk scores and the pairs of life expectancies need every combination of the people's dimensions.
        found.append([Table({name: structure.axes[name].present for name in structure.people})])
        found.append([table for each in places for table in _profiles(structure, each)])
        found += ([table] for table in declared.further)
    return found


def everything(structure: Structure) -> Tier:
    crossed = {axis.name: axis.present for axis in structure.varied.values()}
    return [Table(crossed, (), [*structure.bands, *structure.infants.values()])]


def _detailed(structure: Structure, levels: Mapping[str, Collection[str]], *ages: Sequence[Span]) -> Table:
    """A two-way table leaves out the earlier of the pooled windows.

    Rolling windows differ by single years, so beside small yearly counts most of theirs would have to be withheld.
    """
    latest = {each.length: each.label for each in structure.periods}.values()
    earlier = structure.windows - set(latest)
    return Table({"period": set(structure.axes["period"].present) - earlier, **levels}, *ages)


def _whole_area(structure: Structure) -> Tier:
    axes, ages = structure.axes, structure.ten_year_ages
    age_groups, infants = list(structure.age_groups.values()), list(structure.infants.values())
    leading = {"cause": {cause for causes in structure.ranked_causes.values() for cause in causes}}
    found = [
        Table({}, ages, [*age_groups, *infants]),
        Table({"cause": axes["cause"].present}),
        _detailed(structure, leading, ages, age_groups),
    ]
    for levels in ({name: axes[name].present} for name in structure.people):
        found += [
            Table(levels),
            _detailed(structure, levels, ages, [*age_groups, *infants]),
            _detailed(structure, levels | leading),
        ]
    return found


def _by_place(structure: Structure, places: Mapping[str, Collection[str]]) -> Tier:
    infants = [span for name, span in structure.infants.items() if name == "infant"]
    others = [*structure.age_groups.values(), *infants]
    return [Table(places), _detailed(structure, places, structure.broad_ages, others)]


def _life_tables(structure: Structure) -> Tier:
    """A group's life table is published, and its weighted figures are unrounded, only if all its bands are shown."""
    divided = [{}, *({name: structure.axes[name].present} for name in structure.people)]
    return [_detailed(structure, levels, (), structure.bands) for levels in divided if structure.has_population]


def _profiles(structure: Structure, places: Mapping[str, Collection[str]]) -> Tier:
    axes = structure.axes
    causes = set(filter(_OF_EVERY_AREA.fullmatch, axes["cause"].present))
    causes.update(*(listed for name, listed in structure.ranked_causes.items() if name not in SPECIAL_LISTS))
    divided = [{"cause": causes}, *({name: axes[name].present} for name in structure.people if name in _IN_PROFILES)]
    return [_detailed(structure, {**places, **levels}) for levels in divided]
