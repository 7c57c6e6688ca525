"""What a reader is given, and what it returns: a file's rows and its findings."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from lifegap import limits, sql
from lifegap.read.io.files import Source
from lifegap.read.values import calendars, labels
from lifegap.read.values.ages import Band
from lifegap.read.values.calendars import Span
from lifegap.read.values.causes import Cause
from lifegap.read.values.icd import Ranges
from lifegap.settings import Settings

# A file's own figures, each as the range that rounds to it.
PUBLISHED = [f"published_{kind}_{end}" for kind in ("rate", "adjusted_rate", "percent") for end in ("min", "max")]
# The error and the 95% limits of its adjusted rate.
PUBLISHED += ["published_se", "published_ci_lower", "published_ci_upper"]
NOT_PUBLISHED = (None,) * len(PUBLISHED)
INFANTS = ("births", "neonatal_deaths", "postneonatal_deaths")
VALUES = dict.fromkeys(
    [
        "deaths_min",
        "deaths_max",
        "rate",
        "population",
        "population_se",
        "deaths_read",
        *PUBLISHED,
        *INFANTS,
        "age_share",
    ],
    "double",
)
# `deaths_read` is set only where a row's deaths are not as a file has them: 0 for a row that a reader made.
DEATHS_READ = "coalesce(deaths_read, deaths_min)"
# In death records, the column in which a row of all causes lists its deaths by code. No dimension has a space.
DEATH_CODES = '"death codes"'
# And that in which a row of any cause lists its deaths by year of age.
DEATH_AGES = '"death ages"'
# A row with a `part` is one of `parts` rows that add up to its cell. An Unknown part may be absent.
DETAILS = {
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
class Caption:
    """What a table's title, footnotes and headers say of all its rows."""

    # average, person-years, or None where they do not say.
    population_is: str | None
    has_yearly_deaths: bool
    sex: str | None
    # Where no column gives the period, each that the title names.
    periods: list[str]


@dataclass
class Origin:
    """One file or sheet: its row of the table `sources`, and what it says of itself."""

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
    # Each dimension with a blank label, which was read as Unknown, and the warning if one said so.
    blank_labels: dict[str, str | None] = field(default_factory=dict)
    # Whether it names periods, so that a row of the period All is a total over them.
    has_periods: bool = False
    # Whether it has crude rates, and does not say what they are per.
    lacks_rate_unit: bool = False
    # The standard of its own adjusted rates.
    standard: str | None = None
    # Whether it is of linked births and infant deaths, so that its population is the births.
    is_of_infants: bool = False
    # Of an export by cause: the codes that it covers, and whether it leaves out rows that have deaths.
    covered_codes: Ranges | None = None
    hides_codes: bool = False
    # The day on which each year's people were counted, where that is 1 January or 31 December.
    counted_on: str | None = None
    # Whether it has the population of every place, of which the deaths need only some.
    has_all_places: bool = False
    # Only a tidy or wide table has one.
    caption: Caption | None = None


class Issue(NamedTuple):
    severity: str
    code: str
    message: str
    remedy: str


class Check(NamedTuple):
    check_name: str
    subject: str
    compared: float
    agreed: float
    worst_difference: float | None = None
    # Only where it failed, with no count of deaths in it: it is published.
    message: str | None = None
    detail: str | None = None
    remedy: str | None = None


@dataclass
class Geography:
    """What the files give beside each area's label."""

    # A county's five digits (three, if its state is not given), a state's two, or 00 for the nation.
    fips: dict[str, str] = field(default_factory=dict)
    # The wider place in the same row.
    containers: dict[str, str] = field(default_factory=dict)
    # The value in a column of zones or tiers.
    zones: dict[str, str] = field(default_factory=dict)
    zone_header: str = ""
    # The areas under a header that calls them countries.
    countries: set[str] = field(default_factory=set)

    def update(self, later: "Geography") -> None:
        self.fips |= later.fips | self.fips
        self.containers |= later.containers
        self.zones |= later.zones
        self.zone_header = later.zone_header or self.zone_header
        self.countries |= later.countries


@dataclass(frozen=True)
class Context:
    """The settings, room to work in, and the labels that earlier files used, so that a file's own can match them."""

    settings: Settings
    con: sql.Connection
    scratch: Path
    files_read: int = 0
    dimensions: Sequence[str] = sql.DIMENSIONS
    spellings: Mapping[tuple[str, str], str] = field(default_factory=dict)
    causes: Mapping[str, Cause] = field(default_factory=dict)
    dated_periods: Mapping[str, Span] = field(default_factory=dict)
    area_names: Mapping[str, str] = field(default_factory=dict)


class Findings:
    """All that is known beside the rows. Each reader makes its own, and the intake adds them together."""

    def __init__(self, context: Context) -> None:
        self.settings, self.con, self.scratch = context.settings, context.con, context.scratch
        self.dimensions = list(context.dimensions)
        self.spellings = dict(context.spellings)
        self.causes = dict(context.causes)
        # Periods whose days the warehouse cannot tell from their labels.
        self.dated_periods = dict(context.dated_periods)
        # By FIPS code.
        self.area_names = dict(context.area_names)
        self.origins: list[Origin] = []
        self.issues: list[Issue] = []
        self.checks: list[Check] = []
        # The deaths in the files, and by reason those that are left out. The build checks that they balance.
        self.deaths_read = 0.0
        self.deaths_left_out: dict[str, float] = {}
        self.geography = Geography()
        # Incomplete periods, with their length in years where it is known.
        self.partial_periods: dict[str, float | None] = {}
        # The periods that their source calls provisional, and the latest day on which a file says it was extracted.
        self.provisional_periods: set[str] = set()
        self.extracted_on: date | None = None
        # The causes that a file gives as the total of some causes, and not of all.
        self.filtered_causes: set[str] = set()
        # By dimension, the levels that a reader added because their file hides them whole.
        self.hidden_levels: set[tuple[str, str]] = set()
        # The first file of bridged race, and the first of single race.
        self.race_schemes: dict[str, str] = {}
        # For each column of the setting `keep` that a file has, those of its values that were met.
        self.values_kept: dict[str, set[str]] = {}
        self.rows_not_kept = 0

    def update(self, later: "Findings") -> None:
        """Add those of the next file."""
        self.origins += later.origins
        for name in later.dimensions:
            self.dimension(name, is_column=True)
        self.spellings |= later.spellings
        self.causes |= later.causes
        self.dated_periods |= later.dated_periods
        self.area_names |= later.area_names
        self.issues += [issue for issue in later.issues if issue not in self.issues]
        self.checks += later.checks
        self.deaths_read += later.deaths_read
        for reason, deaths in later.deaths_left_out.items():
            self.leave_out(reason, deaths)
        self.geography.update(later.geography)
        self.partial_periods |= later.partial_periods
        self.provisional_periods |= later.provisional_periods
        self.extracted_on = max(filter(None, (self.extracted_on, later.extracted_on)), default=None)
        self.filtered_causes |= later.filtered_causes
        self.hidden_levels |= later.hidden_levels
        self.race_schemes |= later.race_schemes | self.race_schemes
        for name, values in later.values_kept.items():
            self.values_kept.setdefault(name, set()).update(values)
        self.confirm(*later.settings.confirm)

    def begin(self, source: Source, name: str, format: str) -> Origin:
        self.origins.append(Origin(name, format, source.checksum))
        return self.origin

    @property
    def origin(self) -> Origin:
        """The file that is being read."""
        return self.origins[-1]

    def warn(self, code: str, message: str, remedy: str, severity: str = "warning") -> None:
        if (issue := Issue(severity, code, message, remedy)) not in self.issues:
            self.issues.append(issue)

    def note(self, code: str, message: str, remedy: str) -> None:
        self.warn(code, message, remedy, "info")

    def confirm(self, *doubts: str) -> None:
        """For a file that answers a question itself."""
        self.settings = replace(self.settings, confirm=tuple(dict.fromkeys((*self.settings.confirm, *doubts))))

    def span(self, period: str) -> Span | None:
        return self.dated_periods.get(period) or calendars.span_of(period)

    def label(self, dimension: str, text: str) -> str:
        """The standard label, or else the first spelling seen of labels that differ only in case."""
        label = labels.standard_label(dimension, text)
        return self.spellings.setdefault((dimension, label.casefold()), label)

    def dimension(self, name: str, *, is_column: bool = False) -> str:
        """The column for a dimension, which is added if it is new."""
        name = name if is_column or name in self.dimensions else labels.column_name(name)
        if name not in self.dimensions:
            self.dimensions.append(name)
            further = len(self.dimensions) - len(sql.DIMENSIONS)
            advice = "Map the columns that you do not need to `ignore`."
            limits.check(self.origin.name, "further dimensions", further, limits.FURTHER_DIMENSIONS, advice)
        return name

    def add_check(self, check: Check) -> None:
        self.checks.append(check)
        if check.message and check.message not in (issue.message for issue in self.issues):
            self.warn("check_failed", check.message, check.remedy or "")

    def leave_out(self, reason: str, deaths: float | None) -> None:
        if deaths:
            self.deaths_left_out[reason] = self.deaths_left_out.get(reason, 0) + deaths

    def pass_over(self, reason: str, deaths: float | None) -> None:
        """For a table's rows that are never stored, and so are not counted among those read."""
        self.deaths_read += deaths or 0
        self.leave_out(reason, deaths)


@dataclass
class Contents:
    """What a reader returns."""

    findings: Findings
    # A query whose columns are dimensions and DETAILS, or the rows themselves.
    rows: str | Sequence[Fact] = ()
