"""Loads the columns of a file of estimates that are needed, and decodes its years, ages, places and series."""

import re
from collections.abc import Collection
from typing import Any

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.intake import Intake
from lifegap.read.population.census import groups, places, vintages
from lifegap.read.population.census.groups import People
from lifegap.read.population.census.layouts import PLACES, Layout
from lifegap.read.population.census.vintages import Vintage
from lifegap.read.tables import loading
from lifegap.read.values.ages import ALL_AGES, Band, bands_from

_KEYS = {
    "place": PLACES,
    "date": ("YEAR", "MONTH", "UNIVERSE"),
    "age": ("AGEGRP", "AGE"),
    "series": ("SEX", "ORIGIN", "RACE"),
}
# People are whole, so any mark before three digits parts the thousands.
_PEOPLE = r"""coalesce(
    if(regexp_full_match(text, '\d+'), try_cast(text as double), null),
    if(regexp_full_match(trim(text), '[1-9]\d{0,2}([.,''’\pZ]\d{3})+'),
        try_cast(regexp_replace(text, '\D', '', 'g') as double), null),
    try_cast(regexp_extract(text, '^[\s\pZ'']*(\d+)([.,]0+)?[\s\pZ]*$', 1) as double))"""

# The first line with each key, and its cells by header.
Keys = dict[str, tuple[int, dict[str, str]]]


class Table:
    def __init__(self, intake: Intake, layout: Layout, wanted: Collection[People | None], years: set[int]) -> None:
        self.intake, self.layout, self.name = intake, layout, f"estimates_{layout.source}"
        available = {value.series for value in layout.values if value.series}
        series = groups.needed(wanted, available)
        self.values = [value for value in layout.values if layout.is_long or value.series in series]
        self.values = self.values or layout.values[:1]
        self.is_resident = not layout.is_civilian
        self.headers = {key: [name for name in names if name in layout.at] for key, names in _KEYS.items()}
        keys = ", ".join(
            f"concat_ws(chr(31), '', {', '.join(layout.at[name] for name in names) or 'null'}) as {key}_key"
            for key, names in self.headers.items()
        )
        values = ", ".join(f"{layout.at[value.name]} as {value.name}" for value in self.values)
        loading.load(intake, layout.sheet, layout.header, f"select line, n, {keys}, {values} from rows")
        intake.con.execute(f"alter table sheet rename to {self.name}")
        intake.origins[layout.source].rows = sql.scalar(intake.con, f"select count(*) from {self.name}")
        found = {key: places.of_row(layout, *row) for key, row in self._keys("place").items()}
        self.places = {key: place for key, place in found.items() if place}
        self.bands = self._bands()
        self.series = self._series() if layout.is_long else dict.fromkeys(self._keys("series"), "")
        self.available = set(self.series.values()) if layout.is_long else series
        self.vintage, self.dates = self._dates(years)
        self.years = {year for year in [*self.dates.values(), *(value.year for value in self.values)] if year}

    def _keys(self, key: str) -> Keys:
        query = f"select {key}_key, min(line) from {self.name} group by 1 order by 2"
        return {
            text: (line, dict(zip(self.headers[key], map(str.strip, text.split("\x1f")[1:]), strict=True)))
            for text, line in self.intake.con.execute(query).fetchall()
        }

    def _codes(self, keys: Keys, name: str, allowed: Collection[int]) -> dict[str, int]:
        found = {}
        for key, (line, cells) in keys.items():
            digits = places.digits(cells.get(name, "0"))
            if digits is None or (name in cells and int(digits) not in allowed):
                cause = f"{cells[name]!r} is not a code of {name} in the Census Bureau's estimates."
                raise InputError(self.layout.sheet.name, line, cause)
            found[key] = int(digits)
        return found

    def _is_of_2000s(self) -> bool:
        """In the intercensal county files of 2000-2010, AGEGRP 99 is the total and 0 is the infants."""
        has_99 = any(places.digits(cells.get("AGEGRP", "")) == "99" for _, cells in self._keys("age").values())
        named = vintages.named(self.layout)
        return has_99 if named is None else named == vintages.OF_2000S and (has_99 or not self.layout.is_long)

    def _bands(self) -> dict[str, Band]:
        keys = self._keys("age")
        if self.headers["age"] != ["AGE"]:
            codes = self._codes(keys, "AGEGRP", [*range(19), *([99] if self._is_of_2000s() else [])])
            if self._is_of_2000s():
                bands = bands_from([0, 1, *range(5, 90, 5)])
                return {key: ALL_AGES if code == 99 else bands[code] for key, code in codes.items()}
            return {k: Band(5 * n - 5, 5 * n if n < 18 else None) if n else ALL_AGES for k, n in codes.items()}
        ages = self._codes(keys, "AGE", [*range(101), 999])
        is_national = "MONTH" in self.layout.at or re.search("nc.?est", self.layout.file_name)
        top = 100 if is_national or any(85 < age < 999 for age in ages.values()) else 85
        return {k: ALL_AGES if age == 999 else Band(age, age + 1 if age < top else None) for k, age in ages.items()}

    def _series(self) -> dict[str, str]:
        keys, name = self._keys("series"), self.layout.file_name
        sexes, origins = (self._codes(keys, column, range(3)) for column in ("SEX", "ORIGIN"))
        races = self._codes(keys, "RACE", range(7))
        if "alldata5" in name or (max(races.values()) == 5 and "alldata6" not in name):
            cause = (
                "its five races are each 'alone or in combination', so they count some people twice and match no"
                " deaths. Use the Bureau's sc-est...-alldata6 file, whose six races count everyone once."
            )
            raise InputError(self.layout.sheet.name, None, cause)
        return {
            key: (["", "NH", "H"][origins[key]] + ["", *groups.RACES.values()][races[key]] or "TOT")
            + ["_POP", "_MALE", "_FEMALE"][sexes[key]]
            for key in keys
        }

    def _dates(self, needed: set[int]) -> tuple[Vintage, dict[str, int | None]]:
        """The vintage, and the year of each key that is of a July."""
        layout, keys = self.layout, self._keys("date")
        if layout.is_long:
            return vintages.named(layout) or Vintage(max(v.year or 0 for v in self.values)), dict.fromkeys(keys)
        universes = {cells.get("UNIVERSE", "R").upper() for _, cells in keys.values()}
        self.is_resident = "R" in universes
        keys = {k: row for k, row in keys.items() if not self.is_resident or row[1].get("UNIVERSE", "R").upper() == "R"}
        codes = self._codes(keys, "YEAR", [*range(1, 20), *range(1990, 2100)])
        given = layout.sheet.source.file.labels.get("period", "")
        if given.isdigit() and len(set(codes.values())) == 1:
            codes = dict.fromkeys(codes, int(given))
        if min(codes.values()) >= 1990:
            is_july = {key for key, (_, cells) in keys.items() if places.digits(cells.get("MONTH", "7")) == "7"}
            return vintages.named(layout) or Vintage(max(codes.values())), {key: codes[key] for key in is_july}

        def step(code: int) -> float:
            before, after = (next(key for key in codes if codes[key] == each) for each in (code, code + 1))
            people = f"try_cast({self.values[0].name} as double)"
            query = f"""
                select sum(change) from (
                    select abs(max({people}) filter (date_key = $2) - max({people}) filter (date_key = $1)) as change
                    from {self.name} where date_key in ($1, $2) group by place_key, age_key
                )
            """
            return float(sql.scalar(self.intake.con, query, [before, after]) or 0)

        vintage = vintages.OF_2000S
        if not self._is_of_2000s():
            vintage = vintages.of_codes(self.intake, layout, set(codes.values()), needed, step)
        julys = vintage.julys(set(codes.values()))
        return vintage, {key: julys[code] for key, code in codes.items() if code in julys}

    def pour(self, codes: set[str], years: set[int], series: set[str], has_ages: bool) -> None:
        """Add these places, years and series to the table `estimates`."""
        con, text, whole = self.intake.con, "varchar", "integer"
        bands = {key: band for key, band in self.bands.items() if has_ages or band == ALL_AGES} or self.bands
        lookups: dict[str, tuple[dict[str, str], list[Any]]] = {
            "place": ({"code": text}, [(k, p.code) for k, p in self.places.items() if p.code in codes]),
            "date": ({"year": whole}, [row for row in self.dates.items() if row[1] in (None, *years)]),
            "age": ({"age_from": whole, "age_to": whole}, [(key, *band) for key, band in bands.items()]),
            "series": ({"series": text}, [row for row in self.series.items() if row[1] in ("", *series)]),
        }
        for key, (types, rows) in lookups.items():
            sql.create_table(con, f"{key}_keys", {f"{key}_key": text, **types}, rows, temporary=True)
        joins = " ".join(f"inner join {key}_keys using ({key}_key)" for key in lookups)
        con.execute(f"create or replace temp table kept as from {self.name} {joins}; drop table {self.name}")
        for value in self.values:
            if value.year in (None, *years) and value.series in (None, *series):
                ages = f"{value.band.start}, {value.band.end or 'null'}" if value.band else "age_from, age_to"
                con.execute(
                    f"""
                    insert into estimates
                    select {self.layout.source}, line, {sql.literal(value.name)}, code, {value.year or "year"}, {ages},
                        {sql.literal(value.series) if value.series else "series"}, {_PEOPLE}
                    from (select *, {value.name} as text from kept)
                    """
                )
