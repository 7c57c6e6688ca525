"""What is left to do for the agencies' formats once every file is read."""

from dataclasses import replace
from itertools import pairwise

from lifegap import sql
from lifegap.catalogue.settings import standard_name
from lifegap.errors import LifegapError, some_of
from lifegap.read.formats import hmd
from lifegap.read.formats.nchs_covid import Release
from lifegap.read.intake import Intake
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL, key


def fill_hmd_rates(intake: Intake) -> None:
    """Where nobody was exposed, the database gives no rate, and nobody died."""
    if sources := [number for number, origin in enumerate(intake.origins) if origin.format == hmd.FORMAT]:
        # Its exposures are person-years, and its wars and epidemics are real.
        intake.confirm("high_rates", "low_rates")
        keys = sql.identifiers(["area", "period", "sex", "age_from"])
        intake.con.execute(
            f"""
            update counts set rate = 0
            where source in {sources} and cause is not null and coalesce(rate, deaths_min) is null
                and ({keys}) in (select ({keys}) from counts where population = 0)
            """
        )


def check_covid_release(intake: Intake) -> None:
    files = {each.findings.origin.name: each for each in intake.contents if isinstance(each, Release)}
    for (one, earlier), (other, later) in pairwise(files.items()):
        if earlier.as_of != later.as_of:
            shared = some_of(sorted(earlier.areas & later.areas - {ALL}), 3) or "each area"
            raise LifegapError(
                f"{one} has data as of {earlier.as_of}, and {other} as of {later.as_of}. The totals of"
                f" {shared} would not match their cells, for COVID-19 or any other cause. Use files of one date."
            )
    totals = {group: total for file in files.values() for group, total in file.totals.items()}
    for group, ((least, most), place) in totals.items():
        period, area, cause = group
        for name, (low, high) in ((name, file.sums[group]) for name, file in files.items() if group in file.sums):
            # A few deaths from all causes have no age, and so are in no cell.
            unaged = 0.0002 * least + 9 if cause == ALL else 0
            if most < low or least > high + unaged:
                message = (
                    f"{place}: {area} has a total of {least:,.0f} deaths"
                    f" from {cause if cause != ALL else 'all causes'} in {period},"
                    f" but its cells in {name} can only add up to between {low:,.0f} and {high:,.0f}."
                )
                _unreachable(intake, area, message)


def _unreachable(intake: Intake, area: str, message: str) -> None:
    """Puerto Rico's published totals of May 2020 are wrong. Without a territory, the nation can still stand."""
    if labels.states().get(key(area), {}).get("is_state") != "false":
        raise LifegapError(f"{message} Check that both files are whole, unedited and of one release.")
    if area in intake.levels("area", "cause is not null"):
        reason = "areas whose files disagree"
        intake.delete(reason, "area = ? and cause is not null", [area])
        intake.warn(
            "unreachable_total",
            f"{message} The files disagree, so {area} is left out.",
            "Build one file alone for it.",
        )


def add_linked_births(intake: Intake) -> None:
    """WONDER's were read as the population under one year. They wait for the hierarchy, so that none counts twice."""
    if sources := [number for number, origin in enumerate(intake.origins) if origin.is_of_infants]:
        intake.add(
            f"select {intake.cell_keys('cause')}, min(source) as source, max(population) as births from counts"
            f" where source in {sources} and population is not null group by all"
        )


def published_standard(intake: Intake) -> list[dict[str, object]]:
    """Makes that of the files' own adjusted rates one of the dataset's, and returns its row of `schedules`."""
    files: dict[str, str] = {}
    for origin in intake.origins:
        if origin.standard:
            files.setdefault(origin.standard, origin.name)
    if len(files) > 1:
        listed = " and ".join(f"{file} to {standard}" for standard, file in files.items())
        raise LifegapError(f"The rates are adjusted to different standards: {listed}. Build them as separate datasets.")
    for standard in files:
        if standard not in map(standard_name, intake.settings.standard):
            query = "select count(distinct age_from) > 1 from counts where cause is not null"
            others = intake.settings.standard if sql.scalar(intake.con, query) else ()
            intake.settings = replace(intake.settings, standard=(*others, standard), match_wonder=False)
    return [{"kind": "published_standard", "name": standard} for standard in files]
