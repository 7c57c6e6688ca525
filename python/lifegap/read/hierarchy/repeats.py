"""Levels that are no groups of people: those that repeat one population, and an estimate beside its limits."""

import numpy as np

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.read.hierarchy.evidence import Evidence
from lifegap.read.hierarchy.sums import Figures
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.values import words

Remark = tuple[str, str, str, str]
# Deaths at these yearly rates are about the fewest that any whole population has. They rise by a tenth a year of age.
_LOWEST_RATES = "0.0001 + 0.000015 * exp(0.093 * (age_from + coalesce(age_to, age_from + 10)) / 2)"


def is_repeated(evidence: Evidence, levels: list[str]) -> bool:
    people = evidence.people.low[evidence.places(levels)]
    shared = people[:, (~np.isnan(people)).sum(axis=0) > 1]
    return shared.size > 0 and bool((np.nanmin(shared, axis=0) == np.nanmax(shared, axis=0)).all())


def judge(intake: Intake, tree: Tree, evidence: Evidence, remarks: list[Remark]) -> tuple[str, str] | None:
    """Sets `is_deaths_only`, and returns a question with its remedy if there is one."""
    name, levels = tree.dimension, [level for level, node in tree.nodes.items() if not node.is_leftover]
    is_same = is_repeated(evidence, levels)
    is_further = name not in sql.DIMENSIONS
    if is_named := intake.is_named_in(intake.settings.deaths_only, name):
        # Levels with no people of their own take the total's.
        is_same = is_same or not any(evidence.has(evidence.people, level) for level in levels)
        if not is_same:
            raise LifegapError(
                f"{intake.dataset.name}: deaths_only says that each level of {name} has the whole population, but"
                " their populations differ. Remove the setting, or give them one population."
            )
    if intake.is_named_in(intake.settings.flat, name) or (
        is_named and intake.is_named_in(intake.settings.hierarchy, name)
    ):
        tree.is_deaths_only = is_named or _shares_the_totals_people(intake, tree)
        return None
    is_quantiles = words.mentions(name, "quantile") or all(words.mentions(level, "quantile") for level in levels)
    could_be_limits = (
        is_further
        and not (is_quantiles or is_named)
        and (is_same or not any(evidence.has(evidence.people, level) for level in levels))
    )
    if could_be_limits and (doubt := _limits(intake, tree, evidence, levels)):
        return doubt
    if not (is_same or _shares_the_totals_people(intake, tree)):
        return None
    if not is_named and not _divides_deaths(name):
        is_round, look_whole = evidence.people.unit >= 50, _look_whole(intake, name)
        if is_quantiles or (not is_further and (is_round or look_whole is not False)):
            return None
        if look_whole or not is_further:
            remedy = (
                f"If it is, use --deaths-only {name}, and it counts once. If they are equal groups, use --flat {name},"
                " and their people are summed."
            )
            return "Every level has the same population. Is it everyone's, repeated?", remedy
    tree.is_deaths_only = True
    nobody = np.empty((len(evidence.levels), 0))
    evidence.people = Figures(nobody, nobody, 0)
    message = f"Every level of {name} has the whole population, which is counted once."
    remarks.append(
        ("deaths_only", message, "" if is_named else f"If they are equal groups, use --flat {name}.", "info")
    )
    return None


def _divides_deaths(name: str) -> bool:
    """Whether a dimension's name says that it divides deaths and not people, as their manner does."""
    return name not in sql.DIMENSIONS and words.mentions(name, "deaths_only")


def _shares_the_totals_people(intake: Intake, tree: Tree) -> bool:
    query = f"select distinct {sql.identifier(tree.dimension)} from counts where population is not null"
    return _divides_deaths(tree.dimension) and sql.column(intake.con, query) == [tree.total]


def _look_whole(intake: Intake, name: str) -> bool | None:
    """Whether each level has as many deaths as a whole population of that size would. None if that cannot be told."""
    keys = intake.cell_keys("cause")
    query = f"""
        select bool_and(deaths >= fewest) from (
            select sum(deaths) as deaths,
                sum(people * if(age_from = 0 and age_to is null, 0.005, {_LOWEST_RATES})) as fewest
            from (
                select {keys}, max(deaths_max) filter (where cause = 'All') as deaths, max(population) as people
                from counts group by all
            )
            where deaths is not null and people is not null and {sql.identifier(name)} not in ('All', 'Unknown')
            group by {sql.identifier(name)}
        )
    """
    verdict: bool | None = sql.scalar(intake.con, query)
    return verdict


def _limits(intake: Intake, tree: Tree, evidence: Evidence, levels: list[str]) -> tuple[str, str] | None:
    name = tree.dimension
    limits = [level for level in levels if words.mentions(level, "limit")]
    others = [level for level in levels if level not in limits]
    speaks_of_estimates = any(words.mentions(text, "estimate") for text in (name, *levels))
    if len(limits) == 2 and others and speaks_of_estimates:
        chosen = next((level for level in others if words.mentions(level, "estimate")), others[0])
        raise LifegapError(
            f"{some_of(origin.name for origin in intake.origins)}: the levels of {name} ({some_of(levels)}) are an"
            " estimate and its lower and upper bounds, which must not be added."
            f" Keep one with --only '{name}={chosen}'."
        )
    if len(levels) != 3 or any(level.isdigit() for level in levels):
        return None
    ordered = evidence.by_size(levels)
    low, middle, high = evidence.deaths.middle[evidence.places(ordered)]
    is_between = bool((low <= middle).all() and (middle <= high).all()) and (low < high).sum() > 3
    is_centred = bool((np.abs(low + high - 2 * middle) <= 2 + 0.2 * (high - low)).all())
    if not (is_between and is_centred):
        return None
    remedy = f"If they are, use --only '{name}={ordered[1]}'. If they are separate groups, use --flat {name}."
    return f"Are {ordered[0]} and {ordered[2]} the lower and upper bounds of {ordered[1]}?", remedy


def share_population(intake: Intake, tree: Tree) -> None:
    """Give the one population to the total, and to each level that has no row for it."""
    if not tree.is_deaths_only:
        return
    column = sql.identifier(tree.dimension)
    keys = intake.cell_keys("cause", tree.dimension)
    levels = [tree.total, *(level for level, node in tree.nodes.items() if not node.is_leftover)]
    intake.con.execute(
        f"""
        insert into counts by name
        select * exclude (listed) from (
            select min(source) as source, {keys}, max(population) as population, list(distinct {column}) as listed,
                unnest($1) as {column}
            from counts where population is not null and list_contains($1, {column}) group by {keys}
        ) where not list_contains(listed, {column})
        """,
        [levels],
    )
