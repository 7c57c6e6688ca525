"""Every setting of a dataset. The flags, the help, the checks and what a warehouse stores all come from here.

An entry gives the default, the check, the help's group, the flag, the help, and any columns that the models read.
After a change, run scripts/sync_catalogues.py, which writes what dbt and the docs need.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from lifegap.catalogue import setting_checks as checks
from lifegap.catalogue import time_checks
from lifegap.catalogue.marts import MARTS
from lifegap.catalogue.setting_entry import Column, Setting, setting
from lifegap.errors import LifegapError, choices

ANALYSES = ("bounds", "risk_scores", "pairs", "decomposition", "joinpoints", "ranks", "smoothing")
WEEKS = ("iso", "mmwr", "january", "sunday", "monday")
# What a question may ask the user to confirm. docs/checks.md says what each means.
DOUBTS = (
    "high_rates",
    "low_rates",
    "unknown_ages",
    "place_of_occurrence",
    "residents",
    "large_counts",
    "repeated_rows",
    "separate_extracts",
)
INTERVALS = ("fay-feuer", "tiwari", "dobson")


def standard_name(standard: str | Path) -> str:
    """What the tables call a standard."""
    if isinstance(standard, str):
        return standard
    name = standard.stem.replace("|", " ")
    return f"{name} (own)" if name.lower() in checks.standard_names() else name


def _period_in(references: Mapping[str, str]) -> str | None:
    return references.get("period")


@dataclass(frozen=True)
class Settings:
    # fmt: off
    description: str | None = setting(
        None, checks.text, "reading",
        None, "what the dataset is",
        Column("varchar", "What the dataset is."),
    )
    synthetic: bool = setting(
        False, checks.switch, "reading",
        "--synthetic", "label the dataset as synthetic wherever it shows",
        Column("boolean", "Whether the data is made up."),
    )
    standard: tuple[str | Path, ...] = setting(
        ("us2000",), checks.standards, "measures",
        "--standard NAME|FILE", "the standard population",
        Column("varchar", "Its standard populations.", "standards", lambda xs: map(standard_name, xs), is_list=True),
    )
    reference: Mapping[str, str] = setting(
        {}, checks.pairs, "measures",
        "--reference DIMENSION=VALUE", "the level, or the period, that others are compared with",
        Column("varchar", "The period that later ones are compared with, if chosen.", "reference_period", _period_in),
        default_words="(Non-Hispanic) White, Male, else the total",
    )
    reference_rates: Path | None = setting(
        None, checks.file, "measures",
        "--reference-rates FILE", "rates by age for the SMR",
        default_words="the whole dataset's",
    )
    life_table: Path | None = setting(
        None, checks.file, "measures",
        "--life-table FILE", "remaining years by age, for YLL",
        default_words="the WHO's",
    )
    race_ratios: Path | None = setting(
        None, checks.file, "measures",
        "--race-ratios FILE", "ratios that correct for race misclassification",
    )
    official_rates: tuple[Path, ...] = setting(
        (), checks.files_or_patterns, "measures",
        "--official-rates FILE", "published life tables or rates, in place of the raw rates for all causes",
    )
    life_table_method: str = setting(
        "chiang", checks.one_of("chiang", "hmd"), "measures",
        "--life-table-method chiang|hmd", "hmd smooths the oldest ages, as the Human Mortality Database does",
        Column("varchar", "The method of the life tables."),
    )
    reliability: str = setting(
        "deaths20", checks.one_of("deaths20", "nchs2023"), "measures",
        "--reliability deaths20|nchs2023", "the rule for the column reliable",
        Column("varchar", "The rule for the column reliable."),
    )
    intervals: str = setting(
        "fay-feuer", checks.one_of(*INTERVALS), "measures",
        f"--intervals {'|'.join(INTERVALS)}", "the method for the limits of adjusted rates",
        Column("varchar", "The method for the limits of adjusted rates."),
    )
    match_wonder: bool = setting(
        False, checks.switch, "measures",
        "--match-wonder", "adjusted rates and intervals exactly as CDC WONDER prints them",
        Column("boolean", "Whether adjusted rates are computed as CDC WONDER does."),
    )
    confidence: float = setting(
        0.95, checks.confidence, "measures",
        "--confidence LEVEL", "the level of every interval",
        Column("double", "The confidence level of every interval."),
    )
    ypll_age: int = setting(
        75, checks.number(1, 120, whole=True), "measures",
        "--ypll-age AGE", "the age limit of YPLL",
        Column("integer", "The age limit of YPLL."),
    )
    ages: tuple[int, int | None] | None = setting(
        None, checks.span("30-89 or 25+", 129), "measures",
        "--ages 30-89", "restrict every measure to these ages",
        Column("integer", "The first age, where --ages restricts them.", "age_from", lambda span: span[0]),
        Column(
            "integer", "The end of those ages, itself not included.", "age_to",
            lambda span: None if span[1] is None else span[1] + 1,
        ),
        default_words="the data's own",
    )
    annualise: bool = setting(
        False, checks.switch, "measures",
        "--annualise", "yearly rates and life tables from months or a running total",
        Column("boolean", "Whether the population is scaled to the deaths' length of time."),
    )
    age_groups: tuple[tuple[int, int | None], ...] = setting(
        (), checks.age_groups, "measures",
        "--age-groups 0-74,65+", "every measure for these ages too, under the dimension age_group",
        Column("varchar", "Its age groups.", value=lambda spans: map(checks.span_text, spans), is_list=True),
    )
    open_age: int | None = setting(
        None, checks.number(1, 120, whole=True), "measures",
        "--open-age AGE", "pool the ages from this one up",
        Column("integer", "The age from which all are one band, if chosen."),
    )
    groupings: tuple[str | Path, ...] = setting(
        (), checks.groupings, "measures",
        "--groupings NAME|FILE", "sums of areas: a file of them, state, census_region, urban_rural or urban_rural_2023",
    )
    fifths: tuple[str, ...] = setting(
        (), checks.words, "measures",
        "--fifths HEADER", "a score in a file of groupings, by which the areas are cut into fifths of the population",
        default_words="any column of fractions that most areas do not share",
    )
    unknown_ages: str = setting(
        "leave-out", checks.one_of("leave-out", "spread"), "measures",
        "--unknown-ages leave-out|spread", "what figures by age do with the deaths of unknown age",
        Column("varchar", "Whether figures by age leave out the deaths of unknown age, or spread them."),
    )
    pool: tuple[int, ...] = setting(
        (1,), checks.pools, "measures",
        "--pool YEARS", "rolling windows of years in place of the single years, or with 1,3 beside them",
        Column("integer", "The years in a rolling window: the longest, if there are several.", value=max),
        Column(
            "varchar", "Each length of window, if there are several.", "pools",
            lambda sizes: sizes * (len(sizes) > 1), is_list=True,
        ),
    )
    months_from: int | None = setting(
        None, checks.number(1900, 2200, whole=True), "measures",
        "--months-from YEAR", "from this year on, also months, quarters, the year to date and rolling twelve months",
        Column("integer", "The first year that is also divided into months, if chosen."),
    )
    trend_years: tuple[int, int | None] | None = setting(
        None, checks.span("1999-2019", 9999), "measures",
        "--trend-years 1999-2019", "the span of the trends",
        Column("integer", "The first year of the trends, if chosen.", "trend_from", lambda span: span[0]),
        Column("integer", "Their last year, if chosen.", "trend_to", lambda span: span[1]),
        default_words="all whole years",
    )
    trend_leave_out: tuple[str, ...] = setting(
        (), time_checks.years, "measures",
        "--trend-leave-out 2020-2021", "years that trends show but are not fitted to",
        Column("varchar", "The years that its trends are not fitted to.", is_list=True),
    )
    joinpoints: int | None = setting(
        None, checks.number(0, 5, whole=True), "measures",
        "--joinpoints N", "the number of joinpoints in every trend",
        Column("integer", "The number of joinpoints, if it was fixed."),
        default_words="chosen by weighted BIC",
    )
    match_joinpoint: bool = setting(
        False, checks.switch, "measures",
        "--match-joinpoint", "trends exactly as NCI's Joinpoint fits them, which can be surer than their figures",
        Column("boolean", "Whether trends are fitted as NCI's Joinpoint does."),
    )
    baseline: tuple[str, ...] = setting(
        (), time_checks.spans, "measures",
        "--baseline 2015-2019", "the years or dates that excess deaths are measured against",
        Column("varchar", "What its excess deaths are measured against.", is_list=True),
    )
    baseline_trend: str = setting(
        "linear", checks.one_of("linear", "held", "none"), "measures",
        "--baseline-trend linear|held|none", "held stops the baseline's trend a year after the baseline",
        Column("varchar", "The rule for the baseline's trend."),
    )
    excess_span: tuple[str, ...] = setting(
        (), time_checks.open_spans, "measures",
        "--excess-span 2020-03..2021-06", "the time that excess deaths are summed over",
        Column("varchar", "The time that excess deaths are summed over, if chosen.", is_list=True),
        default_words="all after the baseline",
    )
    order: Mapping[str, tuple[str, ...]] = setting(
        {}, checks.orders, "measures",
        "--order DIMENSION=A,B,C", "the order of levels, for the slope index",
        default_words="education, and numbered levels",
    )
    columns: Mapping[str, str] = setting(
        {}, checks.pairs, "reading",
        "--column HEADER=ROLE", "say what a column holds, or `ignore` it",
    )
    dimensions: tuple[str, ...] = setting(
        (), checks.words, "reading",
        "--dimension HEADER", "take a column as a further dimension",
    )
    recode: Mapping[str, Mapping[str, str]] = setting(
        {}, checks.recodes, "reading",
        "--recode DIMENSION=OLD:NEW", "rename or merge levels in every file, or `ignore` one",
    )
    totals: Mapping[str, str] = setting(
        {}, checks.pairs, "reading",
        "--total DIMENSION=VALUE", "a level that contains the others",
        default_words="as the evidence shows",
    )
    hierarchy: Mapping[str, Mapping[str, tuple[str, ...]]] = setting(
        {}, checks.hierarchies, "reading",
        "--hierarchy DIMENSION=PARENT:A+B", "the parts that add up to a level, or to All",
        default_words="as the evidence shows",
    )
    flat: tuple[str, ...] = setting(
        (), checks.words, "reading",
        "--flat DIMENSION", "its levels are separate groups, and none contains another",
    )
    only: Mapping[str, str] = setting(
        {}, checks.pairs, "reading",
        "--only DIMENSION=VALUE", "keep one level's rows, such as an estimate's without its bounds",
    )
    keep: Mapping[str, tuple[str, ...]] = setting(
        {}, checks.kept_values, "reading",
        "--keep HEADER=A,B", "keep only the rows with one of these values, in each file that has the column",
    )
    deaths_only: tuple[str, ...] = setting(
        (), checks.words, "reading",
        "--deaths-only DIMENSION", "its levels each repeat the whole population",
    )
    decimal: str | None = setting(
        None, checks.one_of("point", "comma"), "reading",
        "--decimal point|comma", "the decimal mark, where a file leaves it in doubt",
    )
    encoding: str | None = setting(
        None, checks.encoding, "reading",
        "--encoding NAME", "the encoding of text files",
        default_words="UTF-8, UTF-16 or Windows-1252, as found",
    )
    rate_per: float | None = setting(
        None, checks.number(1, 10**9), "reading",
        "--rate-per N", "the unit of a rate column",
        default_words="the header's, else 100000",
    )
    units: Mapping[str, str] = setting(
        {}, checks.units, "reading",
        "--unit deaths|population=N", "the unit of your own tables' counts, such as 1000",
        default_words="the header's or title's, else 1",
    )
    population_is: str | None = setting(
        None, checks.one_of("average", "person-years"), "reading",
        "--population-is average|person-years", "what the population of several years is",
        default_words="as its header says, else person-years",
    )
    year_starts: int | None = setting(
        None, checks.number(1, 12, whole=True), "reading",
        "--year-starts MONTH", "the first month of a financial year, 1-12",
        default_words="the title's, else 7",
    )
    short_periods: str | None = setting(
        None, checks.one_of("months", "years"), "reading",
        "--short-periods months|years", "what 2001-05 is, where a file leaves it in doubt",
    )
    weeks: str | None = setting(
        None, checks.one_of(*WEEKS), "reading",
        f"--weeks {'|'.join(WEEKS)}", "how numbered weeks are counted",
        default_words="as the header and the counts show",
    )
    covers: tuple[str, ...] = setting(
        (), time_checks.spans, "reading",
        "--covers 2015..2025-06-12", "the years or dates for which the files have every death",
        default_words="from the first period to the last",
    )
    as_of: str | None = setting(
        None, time_checks.past_day, "reading",
        "--as-of DATE", "the day on which the data was extracted",
        Column("date", "The day on which the data was extracted."),
        default_words="that of the last death or registration",
    )
    provisional_from: str | None = setting(
        None, time_checks.first_day_or_none, "reading",
        "--provisional-from DATE", "deaths from this day on are still being registered; none if the data is final",
        Column("date", "Deaths from this day on are still being registered. NULL if all periods are final."),
        default_words="six months before as_of, unless the data is final",
    )
    deaths_are: str | None = setting(
        None, checks.one_of("per-period", "running-total"), "reading",
        "--deaths-are per-period|running-total", "what a table's counts are, where they only rise",
    )
    confirm: tuple[str, ...] = setting(
        (), checks.some_of(*DOUBTS), "reading",
        "--confirm NAME", "what a question doubted is right as it stands",
        Column("varchar", None, "confirmed", is_list=True),
    )
    hidden: tuple[int, int | None] = setting(
        (1, 9), checks.span("1-9", 10**6, can_be_open=False), "reading",
        "--hidden 1-9", "what Suppressed or * stands for in your own table",
    )
    last_age: str | None = setting(
        None, checks.one_of("open", "closed"), "reading",
        "--last-age open|closed", "how to read a last age that is a bare number",
    )
    absent_is_zero: bool = setting(
        False, checks.switch, "reading",
        "--absent-is-zero", "rows that are left out had no deaths",
        Column("boolean", "Whether rows that the input leaves out had no deaths."),
    )
    cause: str | None = setting(
        None, checks.text, "reading",
        "--cause NAME", "the cause of death in tables that name none",
        Column("varchar", "The cause of the tables that name none, if it was given.", "default_cause"),
        default_words="the title's, else all causes",
    )
    causes_complete: bool = setting(
        False, checks.switch, "reading",
        "--causes-complete", "the causes cover every death once, so their sum is All",
    )
    causes_final: bool = setting(
        False, checks.switch, "reading",
        "--causes-final", "deaths with no cause, or under R99, will get no other",
        # The readers find this day.
        Column("date", "Some deaths from this day on are waiting for their cause.", "pending_from", lambda _: None),
    )
    overlapping_causes: tuple[str, ...] = setting(
        (), checks.names, "reading",
        None, "causes that lie within another cause",
    )
    causes: tuple[str | Path, ...] = setting(
        (), checks.cause_lists, "reading",
        "--causes LIST|FILE", "the cause lists for death records, or counts by ICD code",
        default_words="icd10_chapters",
    )
    dates: str | None = setting(
        None, checks.one_of("dmy", "mdy"), "reading",
        "--dates dmy|mdy", "the order of a list's dates, where it leaves that in doubt",
    )
    by: tuple[str, ...] = setting(
        (), checks.words, "reading",
        "--by DIMENSIONS", "count records by these dimensions only",
    )
    race_scheme: str | None = setting(
        None, checks.one_of("bridged", "single"), "reading",
        "--race-scheme bridged|single", "the races of NCHS records",
        default_words="single where all years have it",
    )
    draws: int = setting(
        1000, checks.number(40, 100_000, whole=True), "costly analyses",
        "--draws N", "the number of draws for the bounds",
        Column("integer", "The number of draws for the bounds."),
    )
    seed: int = setting(
        1, checks.number(0, 2**32, whole=True), "costly analyses",
        "--seed N", "the seed for the bounds",
        Column("bigint", "The seed for the bounds."),
    )
    min_deaths: float = setting(
        500, checks.number(0, 10**9), "costly analyses",
        "--min-deaths N", "the least deaths for an area's bounds",
        Column("double", "The least deaths for an area's bounds."),
    )
    high_risk_below: float = setting(
        0, checks.number(-1000, 1000), "costly analyses",
        "--high-risk-below SCORE", "the score under which a group is at high risk",
        Column("double", "The score under which a group is at high risk."),
    )
    risk_groups: str = setting(
        "all", checks.one_of("all", "paper"), "costly analyses",
        "--risk-groups all|paper", "paper scores only the 54 groups of Bergeron-Boucher et al.",
        Column("varchar", "Which groups are scored."),
    )
    run: tuple[str, ...] = setting(
        (), checks.any_of(*ANALYSES), "costly analyses",
        "--run NAME", f"for every group, at any size: {', '.join(ANALYSES)} or all",
        Column("varchar", None, is_list=True),
    )
    skip: tuple[str, ...] = setting(
        (), checks.any_of(*ANALYSES), "costly analyses",
        "--skip NAME", "leave one out",
        Column("varchar", None, is_list=True),
    )
    store: tuple[str, ...] = setting(
        (), checks.any_of(*MARTS), "costly analyses",
        "--store TABLE", "keep one of the views as a table, or all",
        Column("varchar", None, is_list=True),
    )
    # fmt: on

    def updated(self, given: Mapping[str, object], where: str, folder: Path = Path()) -> "Settings":
        """These settings with the given ones over them. Paths are taken from `folder`."""
        changes: dict[str, Any] = {}
        for key, value in given.items():
            if key not in SETTINGS:
                raise LifegapError(f"{where}: there is no setting {key}. {choices(str(key), SETTINGS)}")
            if value is None:
                continue
            try:
                changes[key] = SETTINGS[key].check(value, folder)
            except (ValueError, TypeError) as error:
                raise LifegapError(f"{where}: {key} is {value!r}, but {error}") from None
        result = replace(self, **changes)
        if result.match_wonder and "us2000" not in result.standard:
            raise LifegapError(f"{where}: match_wonder reproduces CDC's us2000 rates. Add the standard us2000.")
        if result.unknown_ages == "spread" and result.ages:
            raise LifegapError(f"{where}: unknown ages are spread over all ages, so use age_groups in place of ages.")
        if result.official_rates and result.baseline:
            raise LifegapError(f"{where}: baseline needs the recorded deaths, which official_rates replaces.")
        if result.official_rates and result.race_ratios:
            raise LifegapError(
                f"{where}: official_rates and race_ratios cannot be used together, since official tables are already"
                " corrected for misclassified race. Leave one out."
            )
        return result

    def stored(self) -> dict[str, object]:
        """The value of each of COLUMNS."""
        return {
            column.name or key: column.stored(getattr(self, key))
            for key, entry in SETTINGS.items()
            for column in entry.columns
        }


SETTINGS: dict[str, Setting] = {each.name: replace(each.metadata["entry"], key=each.name) for each in fields(Settings)}
COLUMNS = {column.name or key: column for key, entry in SETTINGS.items() for column in entry.columns}
