"""The setting `official_rates`: published all-cause rates by age, and the groups of the data that they belong to."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.errors import InputError, some_of
from lifegap.read.formats import life_tables, tidy
from lifegap.read.formats.tidy import titles
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake, merging
from lifegap.read.io import files
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.population import person_time
from lifegap.read.side_tables.schedules import Schedule
from lifegap.read.tables import headers
from lifegap.read.values.ages import Band
from lifegap.read.values.labels import ALL, LEFT_OUT
from lifegap.read.values.place_names import same_places
from lifegap.settings import Dataset, File

_LABELS = ("period", "area", "sex", "race_ethnicity")
_NATION = "United States"
# No population's open band implies a mean age at death above this, so lower rates are in another unit.
_OLDEST_MEAN_AGE = 120


@dataclass
class _Table:
    """One group's rates."""

    file: str
    source: int
    group: dict[str, str]
    rows: list[dict[str, Any]]


class OfficialRates:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        # Life tables that a shell's expansion of a pattern put among the data files.
        self._strays: list[Source] = []
        self._tables: list[_Table] = []
        # The levels of the data before recode.
        self._as_read: dict[str, set[str]] = {}

    def takes(self, source: Source, found: Sequence[Sheet]) -> bool:
        """Whether a file among the data is one of NCHS's life tables."""
        if not any((table := life_tables.find(sheet)) and table.is_nchs for sheet in found):
            return False
        if not self._intake.settings.official_rates:
            raise InputError(source.name, None, "this is a life table, with no counts. Give it with --official-rates.")
        self._strays.append(source)
        return True

    def read(self) -> None:
        """After the data's files. Without any, the rates are the data."""
        intake = self._intake
        if not intake.settings.official_rates:
            return
        is_alone = not intake.origins
        settings = replace(intake.settings, dimensions=(), order={}, only={}, deaths_only=(), cause=None)
        own = intake.beside(Dataset(intake.dataset.name, (), settings if is_alone else replace(settings, units={})))
        named = [source for path in settings.official_rates for source in files.sources(File(path))]
        for source in {each.checksum.result() + str(each.packing): each for each in named + self._strays}.values():
            _read_file(own, source)
        person_time.finish(own)
        first = len(intake.origins)
        intake.origins += [
            replace(origin, format="official rates", blank_labels={}, standard=None) for origin in own.origins
        ]
        intake.other_labels |= {(name, level) for name in _LABELS for level in own.levels(name)}
        tables = _tables(own, first)
        if is_alone:
            intake.dated_periods |= own.dated_periods
            for table in tables:
                table.group = {name: intake.label(name, label) for name, label in table.group.items()}
            self._add(tables, has_population=True)
        else:
            self._tables = tables
            self._as_read = {name: set(intake.levels(name, "cause is not null")) for name in _LABELS}
        for issue in own.issues:
            intake.warn(issue.code, issue.message, issue.remedy, issue.severity)

    def match(self, trees: Mapping[str, Tree]) -> list[Schedule]:
        """Once the data's labels are settled: the rates of its groups, under those labels."""
        if not self._tables:
            return []
        intake, data = self._intake, _Groups(self._intake, trees, self._as_read)
        for table in self._tables:
            table.group = data.labels_of(table)
        used = [table for table in self._tables if data.periods_of(table.group)]
        for file in dict.fromkeys(table.file for table in self._tables):
            spare = [_name(t.group) for t in self._tables if t.file == file and not data.periods_of(t.group)]
            cause = f"the rates for {some_of(spare)} match no group of the data, which has {data}."
            remedy = "Where two labels mean the same people, join them with --recode."
            if not used:
                raise InputError(file, None, f"{cause} {remedy}")
            if spare:
                intake.warn("official_rates_unused", f"{file}: {cause}", remedy)
        placed = [
            replace(table, group=table.group | {"period": period, "area": data.area_of(table.group)})
            for table in used
            for period in data.periods_of(table.group)
        ]
        _refuse_repeats(placed)
        for table in used:
            data.check(table)
        if ALL not in intake.levels("cause"):
            query = "select count(population) = 0 from counts where age_from > 0 and age_to is null"
            self._add(placed, has_population=sql.scalar(intake.con, query))
        return [
            {"kind": "official_rate", "value": row["rate"], "age_from": row["age_from"], "age_to": row["age_to"]}
            | {name: None if label == ALL and name in _LABELS[:2] else label for name, label in table.group.items()}
            for table in used
            for row in table.rows
        ]

    def _add(self, tables: Iterable[_Table], has_population: bool) -> None:
        values = {"line": "bigint", "age_from": "integer", "age_to": "integer", "rate": "double"}
        values |= {"population": "double", "population_se": "double"} if has_population else {}
        types = {"source": "integer", "cause": "varchar", **dict.fromkeys(_LABELS, "varchar"), **values}
        rows = [
            (table.source, ALL, *(table.group[name] for name in _LABELS), *(row[name] for name in values))
            for table in tables
            for row in table.rows
        ]
        sql.create_table(self._intake.con, "official", types, rows)
        self._intake.add("from official")


def _read_file(own: Intake, source: Source) -> None:
    settings, before = own.settings, len(own.origins)
    found = sheets(source, own.scratch, settings.encoding)
    for sheet in found:
        table, mapping, title = life_tables.find(sheet), dict(settings.columns), None
        if table and (table.title or "m" not in table.columns):
            sheet = life_tables.as_rates(table, settings.decimal)
            own.settings = replace(settings, rate_per=1e5, decimal="point")
            title = titles.Title() if table.title else None
        header = headers.find_header(sheet, mapping)
        roles = {column.role for column in header[1]} if header else set()
        if header and "rate" in roles and (roles & {"age", "age_from"} or any(column.age for column in header[1])):
            # Where a table has deaths too, its rates are the published figure.
            columns = [replace(c, role="ignore") if c.role in ("deaths", "value") else c for c in header[1]]
            merging.add(own, tidy.read(own.context(), sheet, (header[0], columns), title), source)
        elif sheet.is_only:
            raise headers.missing_columns(sheet, header[0] if header else None, "age" if "rate" in roles else "rate")
        elif sheet.head:
            own.note("sheet_skipped", f"{sheet.name} holds no life table or rates by age.", "")
        own.settings = settings
    if len(own.origins) == before:
        raise InputError(source.name, None, "no sheet holds a life table or rates by age.")


def _name(group: Mapping[str, str]) -> str:
    return " / ".join(label for label in group.values() if label != ALL) or "all people"


def _tables(own: Intake, first_source: int) -> list[_Table]:
    found: dict[tuple[object, ...], _Table] = {}
    query = f"from counts where cause is not null order by source, age_from, coalesce(age_to, {OPEN_AGE}), line"
    for row in sql.records(own.con, query):
        file = own.origins[row["source"]].name
        if further := [row[name] for name in own.dimensions if name not in _LABELS and row[name] not in (ALL, None)]:
            cause = f"the row is for {further[0]}. Official rates are for all causes, by period, area, sex and race."
            raise InputError(file, row["line"], cause)
        if (row["age_from"], row["age_to"]) == (0, None):
            continue
        if row["rate"] is None or row["age_from"] is None:
            raise InputError(file, row["line"], f"the row has no {'rate' if row['rate'] is None else 'age'}.")
        group = {name: row[name] for name in _LABELS}
        table = _Table(file, first_source + row["source"], group, [])
        found.setdefault((row["source"], *group.values()), table).rows.append(row)
    for origin in own.origins:
        if all(table.file != origin.name for table in found.values()):
            raise InputError(origin.name, None, "it has no rates by age.")
    for table in found.values():
        _check_ages_and_unit(table)
    _refuse_repeats(found.values())
    return list(found.values())


def _check_ages_and_unit(table: _Table) -> None:
    name, last = _name(table.group), table.rows[-1]
    for before, after in pairwise(table.rows):
        one, other = (Band(row["age_from"], row["age_to"]) for row in (before, after))
        if one.end != other.start:
            fault = (
                f"the age {one} comes twice" if one == other else f"the ages {one} and {other} overlap or leave a gap"
            )
            raise InputError(table.file, after["line"], f"for {name}, {fault}. Give one table a group, each age once.")
    band = Band(last["age_from"], last["age_to"])
    if band.end is not None:
        raise InputError(table.file, last["line"], f"for {name}, the ages end at {band}. End with an open one, as 85+.")
    years_left = 1e5 / last["rate"] if last["rate"] else OPEN_AGE
    most = max(_OLDEST_MEAN_AGE - last["age_from"], 5)
    if not (1 if last["age_from"] < 100 else 0.2) <= years_left <= most:
        cause = (
            f"for {name}, the rate at {band} was read as {last['rate']:,.6g} per 100,000, which no rate for all causes"
            " is. What are the rates per? Say so in the header (rate per 1,000; mx), or with --rate-per."
        )
        raise InputError(table.file, last["line"], cause)


def _refuse_repeats(tables: Iterable[_Table]) -> None:
    seen: dict[tuple[str, ...], _Table] = {}
    for table in tables:
        if (first := seen.setdefault(tuple(table.group.values()), table)) is not table:
            cause = f"{_name(table.group)} has a table in {first.file} too. Give one table for each group."
            raise InputError(table.file, table.rows[0]["line"], cause)


class _Groups:
    """The groups that the data has, or that its roll-ups will give."""

    def __init__(self, intake: Intake, trees: Mapping[str, Tree], as_read: Mapping[str, set[str]]) -> None:
        self._intake, self._trees, self._as_read = intake, trees, as_read
        self._levels = {name: intake.levels(name, "cause is not null") for name in _LABELS}
        query = f"select distinct {', '.join(_LABELS)} from counts where cause is not null order by all"
        self._rows: list[tuple[str, ...]] = intake.con.execute(query).fetchall()
        self._youngest = sql.scalar(
            intake.con, "select min(age_from) from counts where cause is not null and (age_from > 0 or age_to > 0)"
        )

    def __str__(self) -> str:
        return "; ".join(
            f"no {name}" if levels == [ALL] else f"{name} {some_of(levels, 12)}"
            for name, levels in self._levels.items()
        )

    def labels_of(self, table: _Table) -> dict[str, str]:
        found = {name: self._recoded(table, name) for name in _LABELS}
        if found["area"] == _NATION and "area" not in self._trees:
            found["area"] = ALL
        elif found["area"] not in (ALL, *self._levels["area"]):
            found["area"] = same_places([found["area"]], self._levels["area"]).get(found["area"], found["area"])
        return found

    def _recoded(self, table: _Table, name: str) -> str:
        intake = self._intake
        label = intake.label(name, table.group[name])
        changes = intake.recoded.get(name, {})
        target = changes.get(label, label)
        parts = {old for old, new in changes.items() if new == target}
        parts |= {target} & self._as_read[name] - set(changes)
        if label in parts and len(parts) > 1 and target != LEFT_OUT:
            cause = f"recode merges {label} with other levels of the data, so its rates fit no group. Leave them out."
            raise InputError(table.file, table.rows[0]["line"], cause)
        given = {
            intake.label(name, old): intake.label(name, new)
            for dimension, pairs in intake.settings.recode.items()
            if intake.dimension_named(dimension) == name
            for old, new in pairs.items()
        }
        return changes.get(label) or given.get(label, label)

    def area_of(self, group: Mapping[str, str]) -> str:
        return self._trees["area"].total if group["area"] == ALL and "area" in self._trees else group["area"]

    def _containing(self, name: str, level: str) -> Iterator[str]:
        yield level
        tree = self._trees.get(name)
        # Women alone are not both sexes, but one area alone is the whole.
        if tree and (name == "area" or len(tree.roots()) > 1):
            while level in tree.nodes and (parent := tree.nodes[level].parent):
                yield (level := tree.total if parent == ALL else parent)

    def periods_of(self, group: Mapping[str, str]) -> list[str]:
        """The data's periods in which it has this group."""
        wanted = {"sex": group["sex"], "race_ethnicity": group["race_ethnicity"], "area": self.area_of(group)}
        return sorted(
            {
                row[0]
                for row in self._rows
                if group["period"] in (ALL, row[0])
                and all(label in self._containing(name, row[_LABELS.index(name)]) for name, label in wanted.items())
            }
        )

    def check(self, table: _Table) -> None:
        first, ages = table.rows[0], self._intake.settings.ages
        if first["age_from"] > (youngest := max(self._youngest or 0, ages[0] if ages else 0)):
            cause = (
                f"for {_name(table.group)}, the ages start at {first['age_from']}, and the data's at {youngest}."
                " Add the younger ages, or leave them out with --ages."
            )
            raise InputError(table.file, first["line"], cause)
        races = self._levels["race_ethnicity"]
        if table.group["race_ethnicity"] == ALL and ALL not in races:
            message = f"{table.file}: its rates for all races were given to the sum of {some_of(races)}."
            self._intake.warn("official_rates_total", message, "If those are not all the races, leave that table out.")
