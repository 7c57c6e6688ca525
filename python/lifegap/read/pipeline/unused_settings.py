"""A setting that has no effect is an error: its user believes that something was done.

One that describes a kind of file, such as `hidden`, needs a file of that kind, though it may have no such cell today.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from lifegap import sql
from lifegap.catalogue.settings import SETTINGS
from lifegap.errors import LifegapError, choices
from lifegap.read.intake import Intake
from lifegap.read.intake.own_headers import Headers
from lifegap.read.io import files
from lifegap.read.io.sheets import sheets
from lifegap.read.records.months import Months
from lifegap.read.tables import headers
from lifegap.read.values import calendars
from lifegap.read.values.labels import key
from lifegap.settings import File

# Without such records, no figure can be taken for one that follows this setting, so it does not stop a saved config.
_HARMLESS = ("race_scheme",)


def refuse(intake: Intake) -> None:
    dataset = intake.dataset
    for setting, reason in _reasons(intake):
        if dataset.sets(setting):
            flag = (SETTINGS[setting].usage or setting).partition(" ")[0]
            said = f"the setting {setting} ({flag}) has no effect, since {reason}"
            if setting not in _HARMLESS:
                raise LifegapError(f"{dataset.name}: {said}")
            intake.warn("setting_unused", said[0].upper() + said[1:], "")
    for file in dataset.files:
        known = intake.kept(Headers).by_file.get(file.path, set())
        if absent := _absent(list(file.columns.items()), known):
            raise LifegapError(f"{file.path}: its `columns` has no effect, since {_no_column(absent, known)}")


def _reasons(intake: Intake) -> Iterator[tuple[str, str]]:
    """Each setting that could have no effect on this dataset, and why."""
    settings, formats = intake.settings, {origin.format for origin in intake.origins}
    periods = intake.levels("period")
    has_side_files = bool(_side_files(intake))

    def unless(applies: object, reason: str, *names: str) -> Iterator[tuple[str, str]]:
        return iter(() if applies else [(name, f"{reason}. Remove it.") for name in names])

    has_tables = "table" in formats or has_side_files
    yield from unless(has_tables, "it is for your own tables", "hidden", "units", "last_age", "deaths_are", "rate_per")
    yield from unless("table" in formats, "it is for your own tables", "population_is")
    yield from unless("list of deaths" in formats, "no file is a list of deaths", "dates")
    yield from unless(any(origin.is_records for origin in intake.origins), "no file has death records", "by")
    has_records = {"NCHS multiple-cause records", "ACS person records"} & formats
    yield from unless(has_records, "no file has NCHS or ACS records", "race_scheme")
    yield from unless(settings.baseline, "there is no --baseline", "excess_span", "baseline_trend")
    yield from unless(any("-W" in period for period in periods), "no period is a numbered week", "weeks")
    has_financial_years = any(map(calendars.is_financial, periods)) or any(
        period in intake.dated_periods and "-W" not in period for period in periods
    )
    yield from unless(has_financial_years, "no period is a financial year, such as FY2010 or 2009/10", "year_starts")
    yield from unless(len(periods) > 1, "there is only one period", "joinpoints", "trend_leave_out")
    first = settings.months_from or 0
    has_months = any(intake.kept(Months).can_divide(int(month[:4])) for month in intake.months) or any(
        re.fullmatch(r"\d{4}-\d\d", period) and int(period[:4]) >= first for period in periods
    )
    yield from unless(has_months, f"the deaths have no dates or months from {first} on", "months_from")
    has_people = sql.scalar(intake.con, "select 1 from counts where population is not null limit 1")
    yield from unless(has_people, "there is no population", "population_is", "annualise")
    is_named = settings.cause and intake.label("cause", settings.cause) in intake.levels("cause")
    yield from unless(is_named, "every file names its own causes", "cause")
    yield from unless(intake.cause_lists or "none" in settings.causes, "the deaths have no ICD codes", "causes")
    spans = [span for period in periods if (span := intake.span(period))]
    for years in settings.trend_leave_out if spans else ():
        is_inside = int(years[:4]) <= max(spans).ends_on.year and int(years[-4:]) >= min(spans).starts_on.year
        yield from unless(is_inside, f"the data does not reach {years[:4]}", "trend_leave_out")

    known = set().union(*intake.kept(Headers).by_file.values())
    for name, values in settings.keep.items():
        if name not in intake.values_kept:
            yield "keep", _no_column(name, known)
        elif unmet := [value for value in values if value not in intake.values_kept[name]]:
            yield "keep", f"no row has {unmet[0]!r} as its {name}. Correct it, or remove it."
    # A dimension that a reader makes, or that a column is renamed to, may be named too.
    if absent := _absent([(name, name) for name in settings.dimensions], {*known, *intake.dimensions}):
        yield "dimensions", _no_column(absent, known)
    if _absent(list(settings.columns.items()), known):
        for path in _side_files(intake):
            for sheet in sheets(next(files.sources(File(path))), intake.scratch, settings.encoding):
                known |= {cell for _, cells in sheet.head[:20] for cell in cells}
    if absent := _absent(list(settings.columns.items()), known):
        yield "columns", _no_column(absent, known)


def _side_files(intake: Intake) -> list[Path]:
    settings = intake.settings
    given = [*settings.standard, *settings.official_rates, *settings.groupings]
    given += [path for path in (settings.reference_rates, settings.life_table, settings.race_ratios) if path]
    return [path for path in given if isinstance(path, Path)]


def _absent(pairs: list[tuple[str, str]], known: set[str]) -> str | None:
    """The first header that no file has. A mapping may give the header on either side."""
    keys = set(map(key, known))
    for left, right in pairs:
        is_reversed = left in headers.ROLES and right not in headers.ROLES
        if key(left) not in keys and not (is_reversed and key(right) in keys):
            return right if is_reversed else left
    return None


def _no_column(name: str, known: set[str]) -> str:
    if not known:
        return "it is for your own tables and lists. Remove it."
    return f"no file has the column {name!r}. {choices(name, known)}"
