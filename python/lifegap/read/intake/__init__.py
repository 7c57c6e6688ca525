"""One dataset: the table `counts`, which has the rows of all its files, and their findings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from itertools import compress, takewhile
from pathlib import Path
from typing import TypeVar, cast

from lifegap import sql
from lifegap.fits.completeness.triangles import Count
from lifegap.read.findings import DEATH_AGES, DEATH_CODES, DEATHS_READ, DETAILS, Contents, Context, Findings, Origin
from lifegap.read.io.files import Source
from lifegap.read.tables.headers import role_of
from lifegap.read.values import labels
from lifegap.read.values.calendars import Span
from lifegap.read.values.causes import Cause
from lifegap.settings import Dataset

T = TypeVar("T")
_MANY_ROWS = 100_000


class Intake(Findings):
    def __init__(self, dataset: Dataset, scratch: Path, con: sql.Connection | None = None) -> None:
        super().__init__(Context(dataset.settings, con or sql.connect(spill=scratch / "spill"), scratch))
        self.dataset = dataset
        # What each reader returned, without its rows.
        self.contents: list[Contents] = []
        self.cause_lists: dict[str, list[Cause]] = {}
        # The causes that share deaths with others, and are neither ranked nor summed; and those that are only ranked.
        self.nested_causes: set[str] = set()
        self.unsummed_causes: set[str] = set()
        # The partial periods whose first and last days are known. A list's are rounded to whole months.
        self.cut_periods: dict[str, tuple[date, date]] = {}
        # The months into which `months_from` divides the years of death records. See records/months.py.
        self.months: set[str] = set()
        # Periods whose population may not fit their deaths. They have no rates until a question is answered.
        self.doubtful_periods: set[str] = set()
        # The day of the data, and those from which its deaths and their causes are provisional.
        self.as_of: date | None = None
        self.provisional_from: date | None = None
        self.pending_from: date | None = None
        # Its deaths by month and cause, as they stood in this build and in earlier ones.
        self.snapshots: list[Count] = []
        # Where weeks are numbered, every week of their years, with or without a row.
        self.weeks: dict[str, Span] = {}
        # By dimension: what recode made of each label, and guesses at the labels that do not match.
        self.recoded: dict[str, dict[str, str]] = {}
        self.suggested_recodes: dict[str, dict[str, str]] = {}
        # By dimension, the labels of tables that are not among the counts.
        self.other_labels: set[tuple[str, str]] = set()
        self._others: list[Intake] = []
        self._kept: dict[object, object] = {}
        sql.create_table(
            self.con, "counts", {"source": "integer", **dict.fromkeys(self.dimensions, "varchar"), **DETAILS}, []
        )

    def context(self) -> Context:
        """For the reader of the next file."""
        known = self.dimensions, self.spellings, self.causes, self.dated_periods, self.area_names
        return Context(self.settings, self.con, self.scratch, len(self.origins), *known)

    def beside(self, dataset: Dataset) -> "Intake":
        """Another intake, for rows that are not yet this dataset's. It is closed with this one."""
        (scratch := self.scratch / f"beside_{id(self)}_{len(self._others)}").mkdir(exist_ok=True)
        self._others.append(Intake(dataset, scratch))
        return self._others[-1]

    def close_others(self) -> None:
        for other in self._others:
            other.con.close()

    def kept(self, kind: Callable[["Intake"], T]) -> T:
        """The dataset's one `kind`, in which a reader keeps what it needs from file to file."""
        if kind not in self._kept:
            self._kept[kind] = kind(self)
        return cast(T, self._kept[kind])

    def withhold_rates(self, periods: Iterable[str], code: str, message: str, remedy: str) -> None:
        self.doubtful_periods |= set(periods)
        self.warn(code, message, remedy)

    def sources(self, *formats: str) -> str:
        """SQL for the rows of `counts` that came from files of these formats."""
        return self._rows_of(origin.format in formats for origin in self.origins)

    def of_records(self) -> str:
        """SQL for the rows of `counts` that came from files of records."""
        return self._rows_of(origin.is_records for origin in self.origins)

    def _rows_of(self, is_chosen: Iterable[bool]) -> str:
        numbers = ", ".join(str(number) for number, chosen in enumerate(is_chosen) if chosen)
        return f"(source in ({numbers}))" if numbers else "false"

    def origins_of_deaths(self) -> list[Origin]:
        query = "select distinct source from counts where cause is not null order by 1"
        return [self.origins[source] for source in sql.column(self.con, query)]

    def deaths_are_records(self) -> bool:
        """Whether every death comes from a file of records, where a cell without a row had none."""
        query = f"select 1 from counts where cause is not null and not {self.of_records()} limit 1"
        return not sql.scalar(self.con, query)

    def lists_of_deaths(self) -> list[str]:
        """The columns in which death records say more of a row's deaths."""
        present = set(map(sql.identifier, sql.column_types(self.con, "counts")))
        return [name for name in (DEATH_CODES, DEATH_AGES) if name in present]

    def has_death_codes(self) -> bool:
        return DEATH_CODES in self.lists_of_deaths()

    def respell(self, dimension: str, old: str, new: str) -> None:
        """From here on, a setting or a file that says `old` means `new`."""
        self.spellings[dimension, old.casefold()] = new

    def dimension(self, name: str, *, is_column: bool = False) -> str:
        known = list(self.dimensions)
        if (name := super().dimension(name, is_column=is_column)) not in known:
            self.con.execute(f"alter table counts add column {sql.identifier(name)} varchar")
        return name

    def dimension_named(self, text: str) -> str:
        """A setting may name a dimension by its column in the tables, or by its header in a file."""
        if (name := text if text in self.dimensions else labels.column_name(text)) in self.dimensions:
            return name
        role = role_of(text) or ""
        return "area" if role in ("state", "area_code") else role

    def is_named_in(self, setting: Iterable[str], dimension: str) -> bool:
        return any(self.dimension_named(text) == dimension for text in setting)

    def value_in(self, setting: Mapping[str, T], dimension: str) -> T | None:
        return next((value for text, value in setting.items() if self.dimension_named(text) == dimension), None)

    def cell_keys(self, *without: str) -> str:
        """SQL for the columns that identify a cell: the dimensions but these, and the ages."""
        return sql.identifiers([*(name for name in self.dimensions if name not in without), "age_from", "age_to"])

    def delete(self, reason: str, where: str, parameters: Sequence[object]) -> None:
        """Leave rows out, and account for their deaths."""
        self.leave_out(reason, sql.scalar(self.con, f"select sum({DEATHS_READ}) from counts where {where}", parameters))
        self.con.execute(f"delete from counts where {where}", parameters)

    def add(self, query: str, source: Source | None = None) -> None:
        """Add the rows of a query, by column name, with the labels that the config gives for the whole file."""
        present = sql.column_types(self.con, f"({query})")
        given = {self.dimension(name): text for name, text in (source.file.labels if source else {}).items()}
        selected = {name: sql.identifier(name) for name in present}
        selected |= {name: sql.literal(self.label(name, text)) for name, text in given.items()}
        if "cause" in given:
            selected["cause"] = f"if(cause is null, null, {selected['cause']})" if "cause" in present else "null"
        selected = {name: "'All'" for name in self.dimensions if name != "cause"} | selected
        selected.setdefault("source", str(len(self.origins) - 1))
        # Adding empty columns to a large table is several times faster than inserting their NULLs.
        is_first = not sql.scalar(self.con, "select 1 from counts limit 1")
        columns = sql.column_types(self.con, "counts") if is_first and self.origin.rows > _MANY_ROWS else {}
        unused = list(takewhile(lambda name: name not in selected, reversed(columns)))
        for name in unused:
            self.con.execute(f"alter table counts drop column {sql.identifier(name)}")
        self.con.execute(
            f"insert into counts ({sql.identifiers(selected)}) select {', '.join(selected.values())} from ({query})"
        )
        for name in reversed(unused):
            self.con.execute(f"alter table counts add column {sql.identifier(name)} {columns[name]}")

    def varied_dimensions(self) -> list[str]:
        """Those with a level other than All. The others need not be hashed or grouped by."""
        tests = [f"{sql.identifier(name)} != 'All'" for name in self.dimensions]
        if sql.scalar(self.con, "select count(*) from counts") > _MANY_ROWS:
            # Each search stops at its first find, but is slow to plan.
            query = "select " + ", ".join(f"exists (from counts where {test})" for test in tests)
        else:
            query = f"select {', '.join(f'bool_or({test})' for test in tests)} from counts"
        return list(compress(self.dimensions, self.con.execute(query).fetchall()[0]))

    def levels(self, dimension: str, where: str = "true") -> list[str]:
        name = sql.identifier(dimension)
        return sql.column(
            self.con, f"select distinct {name} from counts where {name} is not null and {where} order by 1"
        )
