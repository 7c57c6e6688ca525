"""Where the readers put what they find for one dataset."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import compress
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from lifegap import limits, sql
from lifegap.read.io.files import Source
from lifegap.read.values import calendars, labels
from lifegap.read.values.ages import Band
from lifegap.read.values.calendars import Span
from lifegap.read.values.causes import Cause
from lifegap.settings import Dataset

T = TypeVar("T")

# A file's own figures, each as the range that rounds to it.
PUBLISHED = [f"published_{kind}_{end}" for kind in ("rate", "adjusted_rate", "percent") for end in ("min", "max")]
# The error and the 95% limits of its adjusted rate.
PUBLISHED += ["published_se", "published_ci_lower", "published_ci_upper"]
NOT_PUBLISHED = (None,) * len(PUBLISHED)
_INFANTS = ("births", "neonatal_deaths", "postneonatal_deaths")
VALUES = dict.fromkeys(
    [
        "deaths_min",
        "deaths_max",
        "rate",
        "population",
        "population_se",
        "deaths_read",
        *PUBLISHED,
        *_INFANTS,
        "age_share",
    ],
    "double",
)
# `deaths_read` is set only where a row's deaths are not as a file has them: 0 for a row that a reader made.
DEATHS_READ = "coalesce(deaths_read, deaths_min)"
# A row with a `part` is one of `parts` rows that add up to its cell. An Unknown part may be absent.
_DETAILS = {
    "line": "bigint",
    "age_from": "integer",
    "age_to": "integer",
    **VALUES,
    "part": "varchar",
    "parts": "integer",
}


class Fact(NamedTuple):
    line: int | None
    # Without a cause, the row holds only a population.
    group: Mapping[str, str]
    band: Band
    deaths: tuple[float, float] | None = None
    population: float | None = None
    part: str | None = None
    parts: int | None = None
    # A value for each of PUBLISHED.
    published: Sequence[float | None] = NOT_PUBLISHED


@dataclass
class Origin:
    """A row of the `sources` table."""

    name: str
    format: str
    checksum: Future[str]
    rows: int = 0
    filters: str | None = None
    citation: str | None = None
    is_records: bool = False
    # Whether it counts deaths where they happened, and not where the people lived.
    is_by_occurrence: bool = False
    # Whether its title, or the header of its deaths, speaks of a running total.
    says_cumulative: bool = False
    # How the file was read, for `lifegap check`.
    details: list[str] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)


class Issue(NamedTuple):
    severity: str
    code: str
    message: str
    remedy: str


class Intake:
    def __init__(self, dataset: Dataset, scratch: Path) -> None:
        self.dataset = dataset
        self.settings = dataset.settings
        self.scratch = scratch
        self.con = sql.connect(spill=scratch / "spill")
        self.dimensions = list(sql.DIMENSIONS)
        self.origins: list[Origin] = []
        self.issues: list[Issue] = []
        self.causes: dict[str, Cause] = {}
        self.cause_lists: dict[str, list[Cause]] = {}
        # Those that the numbers show to share deaths with others.
        self.nested_causes: set[str] = set()
        # Those that a file gives as the total of some causes, and not of all.
        self.filtered_causes: set[str] = set()
        # By dimension, the levels that a reader added because their file hides them whole.
        self.hidden_levels: set[tuple[str, str]] = set()
        # Incomplete periods, with their length in years where it is known.
        self.partial_periods: dict[str, float | None] = {}
        # Those of them whose first and last days are known. A list's are rounded to whole months.
        self.cut_periods: dict[str, tuple[date, date]] = {}
        # Periods whose days the warehouse cannot tell from their labels.
        self.dated_periods: dict[str, Span] = {}
        # Periods whose population may not fit their deaths. They have no rates until a question is answered.
        self.doubtful_periods: set[str] = set()
        self.race_schemes: dict[str, str] = {}
        self.area_names: dict[str, str] = {}
        # By dimension, the labels of tables that are not among the counts; and guesses at the labels that do not match.
        self.other_labels: set[tuple[str, str]] = set()
        self.suggested_recodes: dict[str, dict[str, str]] = {}
        self._others: list[Intake] = []
        self._kept: dict[object, object] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        sql.create_table(
            self.con, "counts", {"source": "integer", **dict.fromkeys(self.dimensions, "varchar"), **_DETAILS}, []
        )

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

    def warn(self, code: str, message: str, remedy: str, severity: str = "warning") -> None:
        if (issue := Issue(severity, code, message, remedy)) not in self.issues:
            self.issues.append(issue)

    def note(self, code: str, message: str, remedy: str) -> None:
        self.warn(code, message, remedy, "info")

    def withhold_rates(self, periods: Iterable[str], code: str, message: str, remedy: str) -> None:
        self.doubtful_periods |= set(periods)
        self.warn(code, message, remedy)

    def confirm(self, *doubts: str) -> None:
        """For a file that answers a question itself."""
        self.settings = replace(self.settings, confirm=tuple(dict.fromkeys((*self.settings.confirm, *doubts))))

    def span(self, period: str) -> Span | None:
        return self.dated_periods.get(period) or calendars.span_of(period)

    def sources(self, *formats: str) -> str:
        """SQL for the rows of `counts` that came from files of these formats."""
        numbers = [number for number, origin in enumerate(self.origins) if origin.format in formats]
        return f"list_contains(cast({numbers} as integer[]), source)"

    def deaths_are_records(self) -> bool:
        """Whether every death comes from a file of records, where a cell without a row had none."""
        sources = sql.column(self.con, "select distinct source from counts where cause is not null")
        return all(self.origins[source].is_records for source in sources)

    def begin(self, source: Source, name: str, format: str) -> Origin:
        """Start on a file. Rows added from here on are its rows."""
        self.origins.append(Origin(name, format, source.checksum))
        return self.origins[-1]

    def label(self, dimension: str, text: str) -> str:
        """The standard label, or else the first spelling seen of labels that differ only in case."""
        label = labels.standard_label(dimension, text)
        return self._spellings.setdefault((dimension, label.casefold()), label)

    def respell(self, dimension: str, old: str, new: str) -> None:
        """From here on, a setting or a file that says `old` means `new`."""
        self._spellings[dimension, old.casefold()] = new

    def dimension(self, name: str) -> str:
        """The column for a dimension, which is added if it is new."""
        name = name if name in self.dimensions else labels.column_name(name)
        if name not in self.dimensions:
            self.dimensions.append(name)
            further = len(self.dimensions) - len(sql.DIMENSIONS)
            advice = "Map the columns that you do not need to `ignore`."
            limits.check(self.origins[-1].name, "further dimensions", further, limits.FURTHER_DIMENSIONS, advice)
            self.con.execute(f"alter table counts add column {sql.identifier(name)} varchar")
        return name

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
        self.con.execute(
            f"insert into counts ({sql.identifiers(selected)}) select {', '.join(selected.values())} from ({query})"
        )

    def add_facts(self, facts: Sequence[Fact], source: Source) -> None:
        names = list(dict.fromkeys(name for fact in facts[:1] for name in fact.group))
        left_out = ("rate", "population_se", "age_share", *_INFANTS)
        types = dict.fromkeys(names, "varchar") | {k: t for k, t in _DETAILS.items() if k not in left_out}
        rows = [
            (
                *(f.group[name] for name in names),
                f.line,
                *f.band,
                *(f.deaths or (None, None)),
                f.population,
                None if f.line else 0,
                *f.published,
                f.part,
                f.parts,
            )
            for f in facts
        ]
        sql.create_table(self.con, "facts", types, rows)
        self.add("select * from facts", source)

    def varied_dimensions(self) -> list[str]:
        """Those with a level other than All. The others need not be hashed or grouped by."""
        tests = ", ".join(f"exists (from counts where {sql.identifier(name)} != 'All')" for name in self.dimensions)
        return list(compress(self.dimensions, self.con.execute(f"select {tests}").fetchall()[0]))

    def levels(self, dimension: str, where: str = "true") -> list[str]:
        name = sql.identifier(dimension)
        return sql.column(
            self.con, f"select distinct {name} from counts where {name} is not null and {where} order by 1"
        )
