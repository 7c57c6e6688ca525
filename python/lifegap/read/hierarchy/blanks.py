"""Finds the totals that have no label. A blank is read as Unknown, unless its row is the sum of the others."""

from itertools import combinations

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.intake import Intake

_AGE = "age"
# Fewer deaths than this equal a sum by chance.
_FEWEST_DEATHS = 20


def find_totals(intake: Intake) -> None:
    for source, origin in enumerate(intake.origins):
        if origin.is_records:
            continue
        names = [name for name in intake.dimensions if name in origin.blank_labels]
        names = [name for name in names if not intake.is_named_in(intake.settings.flat, name)]
        said = {name: origin.blank_labels[name] for name in names}
        for issue in intake.issues:
            if issue.code == "blank_ages" and issue.message.startswith(f"{origin.name}:"):
                said[_AGE] = issue.message
        # A subtotal is blank in one column, and the grand total in all of them.
        for size in range(len(said), 0, -1):
            for blank in combinations(said, size):
                _judge(intake, source, blank, [name for name in said if name not in blank])
        for name, message in said.items():
            if not sql.scalar(intake.con, f"select count(*) from counts where source = {source} and {_is_blank(name)}"):
                origin.blank_labels.pop(name, None)
                intake.issues[:] = [issue for issue in intake.issues if issue.message != message]


def _is_blank(name: str) -> str:
    return "(age_from is null)" if name == _AGE else f"({sql.identifier(name)} = 'Unknown' is true)"


def _is_total(name: str) -> str:
    return "(age_from = 0 and age_to is null is true)" if name == _AGE else f"({sql.identifier(name)} = 'All' is true)"


def _judge(intake: Intake, source: int, blank: tuple[str, ...], others: list[str]) -> None:
    """The rows that are blank in just these columns, beside the sum of those that are named in them."""
    is_blank = " and ".join([*map(_is_blank, blank), *(f"not {_is_blank(name)}" for name in others)])
    is_named = " and ".join(f"not {test(name)}" for name in blank for test in (_is_blank, _is_total))
    keys = [name for name in intake.dimensions if name not in blank] + ([] if _AGE in blank else ["age_from", "age_to"])
    # A population is repeated for each cause.
    people = "null" if "cause" in blank else "population"
    query = f"""
        with cells as (
            select min(line) filter (is_blank) as line, count_if(is_named) as parts,
                max(deaths_min) filter (is_blank) as least, max(deaths_max) filter (is_blank) as most,
                sum(deaths_min) filter (is_named) as low, sum(deaths_max) filter (is_named) as high,
                count_if(is_named and cause is not null and deaths_min is null) > 0 as lacks_a_part,
                max(people) filter (is_blank) as own_people, sum(people) filter (is_named) as named_people
            from (
                select *, cast({people} as double) as people, {is_blank} as is_blank, {is_named} as is_named
                from counts where source = {source}
            )
            group by {sql.identifiers(keys)} having bool_or(is_blank) and parts > 0
        )
        select min(line), max(parts), coalesce(sum(least), sum(own_people)),
            bool_and(most >= low - 1e-6 and (lacks_a_part or least <= high + 1e-6)) and not bool_and(lacks_a_part),
            bool_and(most >= 0.99 * low), bool_and(abs(own_people - named_people) <= 0.002 * named_people)
        from cells
    """
    line, parts, size, deaths_match, deaths_cover, people_match = intake.con.execute(query).fetchall()[0]
    if not line or parts < 2 or not size:
        return
    name, columns = intake.origins[source].name, " and ".join(blank)
    if (people_match and deaths_cover is not False) or (deaths_match and size >= _FEWEST_DEATHS):
        totals = ", ".join("age_from = 0" if each == _AGE else f"{sql.identifier(each)} = 'All'" for each in blank)
        intake.con.execute(f"update counts set {totals} where source = {source} and {is_blank}")
        message = f"{name}, line {line}: a row with a blank {columns} is the sum of the others, so it is their total."
        intake.note("total_found", message, "If it is not, write Unknown in it.")
    elif deaths_cover and (deaths_match or size >= _FEWEST_DEATHS) and (len(blank) > 1 or blank[0] in (_AGE, "cause")):
        # In one dimension, its tree asks instead.
        cause = (
            f"is the row with a blank {columns} a total? It has as many deaths as the others together. If it is, write"
            " All there, and it is not added to them. If not, write Unknown, and it is."
        )
        raise InputError(name, line, cause)
