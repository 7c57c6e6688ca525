"""The declared release: the cross-classifications whose counts may be published, in order of priority."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lifegap.disclosure.structure import Region, Span, Structure
from lifegap.read.values.causes import MATERNAL, SPECIAL_LISTS
from lifegap.warehouse.axes import AGE_GROUP, latest_runs

# The dimension of age bands, which the marts have as rows.
AGE = "age"
_IN_PROFILES = ("sex", "race_ethnicity")
_OF_EVERY_AREA = re.compile(r"Drug overdose|Suicide|Intentional self-harm \(suicide\)|Avoidable|Preventable|Treatable")

# Some levels of each of some dimensions.
Levels = dict[str, Collection[str]]


@dataclass(frozen=True)
class Table:
    """Every combination of some levels and ages, with its margins."""

    # A dimension that is not named is at its total. Periods that are not named are all there, but for those
    # from months.
    levels: Mapping[str, Collection[str]] = field(default_factory=dict)
    # The age groups that `cells` has for it.
    ages: Sequence[Span] = ()
    # Spans that are published elsewhere: the dataset's `age_groups`, infants, and a life table's bands.
    other_ages: Sequence[Span] = ()
    # Its bands are of use only to a group in which none is small.
    is_life_table: bool = False
    # A saved question has just these, with no margins.
    asked: Sequence[Region] = ()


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


def tiers(structure: Structure, declared: Declared, annual: str | None = None) -> list[Tier]:
    """With `annual`, only what the annual tables of that period need, which is far quicker to decide."""
    axes, latest = structure.axes, _detailed_periods(structure, structure.last_period)
    annual = structure.last_period if annual in structure.from_months else annual
    periods = _detailed_periods(structure) if annual is None else _detailed_periods(structure, annual)
    places: list[Levels] = [{name: axes[name].present} for name in ("area", *structure.groupings)]
    found = [
        _whole_area(structure, periods, latest if annual is None else periods),
        # The causes that are ranked come before their parts.
        [Table({"cause": axes["cause"].present})],
        *([table] for table in declared.tables),
        [table for each in places for table in _by_place(structure, each, periods)],
        _life_tables(structure),
        _unranked_by_people(structure, periods),
    ]
    if annual is None:
        # Risk scores and the pairs of life expectancies need every combination of the people's dimensions.
        found.append([Table({name: axes[name].present for name in structure.people})])
        found.append([table for each in places for table in _profiles(structure, each | periods)])
        found += ([table] for table in declared.further)
    if not structure.from_months:
        return found
    # A partial year less its year to date is one short month, in which most causes are small. So its causes come last.
    partial = {each.label for each in structure.periods if each.is_partial} - structure.from_months
    users, last = [*declared.tables, *declared.further], []

    def without_partial_years(table: Table) -> Table:
        own = set(table.levels.get("period", set(axes["period"].present) - structure.from_months))
        if "cause" not in table.levels or table in users:
            return table
        last.append(replace(table, levels={**table.levels, "period": own & partial}))
        return replace(table, levels={**table.levels, "period": own - partial})

    found = [[without_partial_years(table) for table in tier] for tier in found]
    return [*found, *_months(structure, places), last]


def everything(structure: Structure) -> Tier:
    crossed = {axis.name: axis.present for axis in structure.varied.values()}
    return [Table(crossed, (), [*structure.bands, *structure.infants.values()])]


def _detailed_periods(structure: Structure, only: str | None = None) -> Levels:
    """The periods of two-way tables: the single ones, or `only` that one, and the windows that end with the last.

    Rolling windows differ by single years, so beside small yearly counts most of the others would be withheld.
    A window comes with all its years: an outsider can reason about them, whether or not they are printed.
    """
    days = {label: own for label, own in structure.days.items() if label not in structure.from_months}
    present = set(structure.axes["period"].present) - structure.from_months
    if only is None:
        ends = {each.length: days[each.label][1] for each in structure.periods if each.label in structure.windows}
        return {"period": {each for each in present if each not in structure.windows or days[each][1] in ends.values()}}
    windows = {label for label in structure.windows if only in days and days[label][1] == days[only][1]}
    within = {
        label
        for label in days.keys() - structure.windows
        if any(days[each][0] <= days[label][0] < days[each][1] for each in windows)
    }
    return {"period": {only, *windows, *within}}


def _whole_area(structure: Structure, periods: Levels, latest: Levels) -> Tier:
    axes, ages = structure.axes, structure.ten_year_ages
    age_groups, infants = list(structure.age_groups.values()), list(structure.infants.values())
    leading: Levels = {"cause": {cause for causes in structure.ranked_causes.values() for cause in causes}}
    found = [
        Table({}, ages, [*structure.broad_ages, *age_groups, *infants]),
        Table(leading),
        Table(leading | periods, ages),
        Table(leading | latest, (), age_groups),
    ]
    for name in structure.people:
        levels: Levels = {name: axes[name].present}
        own_ages = ages if name == "sex" else structure.broad_ages
        found += [
            Table(levels),
            Table(levels | _detailed_periods(structure), own_ages, [*age_groups, *infants]),
            Table(levels | leading | periods),
        ]
    return found


def _months(structure: Structure, places: list[Levels]) -> list[Tier]:
    """The periods from months. The year to date and the last twelve months are the most read, and come first."""
    axes = structure.axes
    every: Levels = {"period": structure.from_months}
    latest: Levels = {"period": {each.label for pair in latest_runs(structure.periods) for each in pair if each}}
    causes: Levels = {"cause": axes["cause"].present}
    sexes: Levels = {"sex": axes["sex"].present} if "sex" in structure.people else {}
    return [
        [Table(every)],
        [Table(latest | {"cause": _main_causes(structure)})],
        [Table(every, structure.broad_ages), Table(every | sexes), Table(every | {"cause": _main_causes(structure)})],
        [Table(every | causes)],
        [Table(latest | each) for each in places],
    ]


def _by_place(structure: Structure, places: Levels, periods: Levels) -> Tier:
    infants = [span for name, span in structure.infants.items() if name == "infant"]
    return [Table(places), Table(places | periods, structure.broad_ages, [*structure.age_groups.values(), *infants])]


def _life_tables(structure: Structure) -> Tier:
    """A group's life table is published, and its weighted figures are unrounded, only if all its bands are shown."""
    divided: list[Levels] = [{name: structure.axes[name].present} for name in structure.people]
    periods = _detailed_periods(structure)
    return [Table(levels | periods, (), structure.bands, True) for levels in [{}, *divided] if structure.has_population]


def _unranked_by_people(structure: Structure, periods: Levels) -> Tier:
    """The maternal and the avoidable deaths are read by race and sex, although they are in no ranking."""
    causes = {*MATERNAL.values(), "Avoidable"} & set(structure.axes["cause"].present)
    people: list[Levels] = [{name: structure.axes[name].present} for name in structure.people if causes]
    return [Table(levels | periods | {"cause": causes}) for levels in people]


def _main_causes(structure: Structure) -> set[str]:
    """Those that are ranked among all deaths, and overdoses and suicide."""
    causes = set(filter(_OF_EVERY_AREA.fullmatch, structure.axes["cause"].present))
    return causes.union(*(listed for name, listed in structure.ranked_causes.items() if name not in SPECIAL_LISTS))


def _profiles(structure: Structure, places: Levels) -> Tier:
    axes, causes = structure.axes, _main_causes(structure)
    by_people = [Table(places | {name: axes[name].present}) for name in structure.people if name in _IN_PROFILES]
    return [Table(places | {"cause": causes}), *by_people]
