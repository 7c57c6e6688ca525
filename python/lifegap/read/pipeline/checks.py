"""Checks a dataset as a whole, and its settings against it, before anything is built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from lifegap import limits, sql
from lifegap.errors import LifegapError, choices, some_of
from lifegap.read.formats import appearances
from lifegap.read.hierarchy import stated
from lifegap.read.intake import Intake
from lifegap.read.pipeline import age_settings
from lifegap.read.values.ages import Band
from lifegap.read.values.labels import ALL


@dataclass
class Outline:
    """What a dataset holds."""

    # Each dimension's levels, in the deaths and in the population.
    deaths: dict[str, list[str]]
    population: dict[str, list[str]]
    death_bands: list[Band]
    population_bands: list[Band]
    hidden: int

    @property
    def has_population(self) -> bool:
        return bool(self.population_bands)


def outline(intake: Intake) -> Outline:
    sides = "count(cause) > 0, count(population) > 0"
    query = f"""
        select age_from, age_to, {sides}, count_if(deaths_min < deaths_max)
        from counts group by all order by age_from, age_to nulls last
    """
    by_band = intake.con.execute(query).fetchall()
    found = Outline({}, {}, [], [], sum(row[4] or 0 for row in by_band))
    found.death_bands = [Band(*row[:2]) for row in by_band if row[2] and row[0] is not None]
    found.population_bands = [Band(*row[:2]) for row in by_band if row[3] and row[0] is not None]
    varied = intake.varied_dimensions()
    for name in intake.dimensions:
        rows = [(ALL, any(row[2] for row in by_band), any(row[3] for row in by_band))]
        if name in (*varied, "cause"):
            column = sql.identifier(name)
            query = f"select {column}, {sides} from counts where {column} is not null group by 1"
            rows = sorted(intake.con.execute(query).fetchall(), key=str)
        found.deaths[name] = [level for level, has_deaths, _ in rows if has_deaths]
        found.population[name] = [level for level, _, has_people in rows if has_people]
    return found


def check(intake: Intake, found: Outline) -> None:
    files = some_of(origin.name for origin in intake.origins)
    if not found.deaths["cause"]:
        raise LifegapError(f"{files}: no column holds deaths, only a population. {appearances.without_deaths(intake)}")
    age_settings.check(intake, {"deaths": found.death_bands, "population": found.population_bands}, files)
    _check_periods(intake, found, files)
    races = {*found.deaths["race_ethnicity"], *found.population["race_ethnicity"]}
    if "Hispanic" in races and (broad := sorted(races & {"White", "Black"})):
        message = f"{' and '.join(broad)} beside Hispanic: they were taken as separate groups, but may overlap."
        intake.warn("race_may_overlap", message, "If Hispanic people are in both, add the rows for all races.")
    if len(intake.race_schemes) > 1:
        message = f"{intake.race_schemes['bridged']} has bridged race and {intake.race_schemes['single']} single race."
        intake.warn("race_schemes", message, "The two schemes count people differently: compare them with care.")
    if len(found.deaths["cause"]) > 1 and ALL not in found.deaths["cause"]:
        remedy = "Add them, or use --causes-complete if these causes cover every death once."
        intake.note("no_all_causes", "There are no deaths from all causes, so no life tables or shares.", remedy)
    for cause in intake.settings.overlapping_causes:
        level_named(intake, found, "overlapping_causes", "cause", cause)


def check_size(intake: Intake) -> None:
    """Before anything costly. A level's rows may be of deaths, of people or of both."""
    files = some_of(origin.name for origin in intake.origins)

    sizes, dying = dict.fromkeys(intake.dimensions, 1), dict.fromkeys(intake.dimensions, 1)
    for name in intake.varied_dimensions():
        levels = f"select {sql.identifier(name)} as level, count(cause) as dying from counts group by 1"
        query = f"select count_if(level != 'All') + 1, count_if(dying > 0) from ({levels})"
        sizes[name], dying[name] = intake.con.execute(query).fetchall()[0]
    query = "select count(cause) > 0, count(population) > 0 from counts where age_from >= 0 group by age_from, age_to"
    by_band = intake.con.execute(query).fetchall()
    death_bands, population_bands = sum(row[0] for row in by_band), sum(row[1] for row in by_band)
    # Pooling adds as many periods again.
    combinations = math.prod(sizes.values()) * 2
    limits.check(files, "combinations of labels", combinations, limits.LABEL_COMBINATIONS, "Use fewer dimensions.")
    summed = [name for name in intake.dimensions if name not in ("period", "cause") and dying[name] > 1]
    full = math.prod(sizes[name] for name in summed) * dying["period"] * dying["cause"]
    bands = max(1, min(death_bands, population_bands or death_bands))
    if full * bands > limits.CELLS and not any(origin.is_records for origin in intake.origins):
        groups = sql.scalar(intake.con, f"select count(distinct ({sql.identifiers(intake.dimensions)})) from counts")
        full = min(full, groups * 2 ** len(summed))
    limits.check(
        files,
        "cells, with the roll-ups,",
        full * bands,
        limits.CELLS,
        "Use fewer dimensions or causes, or split the dataset.",
    )


def _check_periods(intake: Intake, found: Outline, files: str) -> None:
    years = {int(p) for p in found.deaths["period"] if p.isdigit() and len(p) == 4 and p not in intake.partial_periods}
    for pool in (size for size in intake.settings.pool if size > 1):
        used = {
            year + step for year in years if all(year + step in years for step in range(pool)) for step in range(pool)
        }
        if not used:
            raise LifegapError(
                f"{files}: --pool {pool} needs {pool} whole years in a row."
                f" The periods are {some_of(found.deaths['period'])}."
                + (f" Partial: {some_of(sorted(intake.partial_periods))}." if intake.partial_periods else "")
            )
        rest = [period for period in found.deaths["period"] if period not in map(str, used)]
        if rest and pool == min(intake.settings.pool):
            intake.warn(
                "not_pooled",
                f"{some_of(rest)}: in no run of {pool} whole years, so left out.",
                "Build it without --pool.",
            )
    if span := intake.settings.trend_years:
        inside = [year for year in years if span[0] <= year <= (span[1] or 9999)]
        others = (intake.span(period) for period in found.deaths["period"] if not period.isdigit())
        dated = [each for each in others if each and span[0] <= each[0].year and each[1].year <= (span[1] or 9999)]
        if len(inside) < 3 and len(dated) < 3:
            raise LifegapError(
                f"{files}: --trend-years needs three whole years, and the data has {len(inside)} in that span."
            )


def level_named(
    intake: Intake,
    found: Outline,
    setting: str,
    dimension: str,
    text: str,
    summed: Mapping[str, list[str]] | None = None,
) -> tuple[str, str]:
    """The dimension and the level that a setting means. `summed` has levels that may have no rows of their own."""
    name = intake.dimension_named(dimension)
    allowed = [each for each in found.deaths if each == "cause" == dimension or each not in ("period", "cause")]
    if name not in allowed or (name == "cause") != (setting == "overlapping_causes"):
        raise LifegapError(
            f"{intake.dataset.name}: {setting} names the dimension {dimension}. {choices(dimension, allowed)}"
        )
    return name, stated.level_named(intake, setting, name, text, {*found.deaths[name], *(summed or {}).get(name, [])})
