"""The groups whose deaths a saved question's figures are made from."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lifegap import sql
from lifegap.ask.answer import asking
from lifegap.ask.question import OF_CHANGE, Question
from lifegap.ask.wording import INDICES
from lifegap.disclosure.structure import ALL_AGES, INFANTS, Region
from lifegap.errors import LifegapError

# They say nothing of deaths.
HARMLESS = ("population", "births")


@dataclass(frozen=True)
class Side:
    # Its row of the answer, and whether it is that row's `own` group or its `reference`.
    answer_id: int
    role: str
    # For the rest of a whole, that of the whole.
    region: Region
    bands: list[dict[str, Any]]
    # The lower end of the region's deaths. None for a rest, which has only some of them.
    deaths: float | None


@lru_cache(maxsize=32)
def sides_of(con: sql.Connection, question: Question, origin: str) -> list[Side]:
    """Raises an error where the question cannot be answered, or is of a kind that cannot be protected."""
    query = f"""
        select answer_id, role, members, definition, cells, age_from, age_to, is_whole_span, is_of_infants, about,
            case when role = 'own' or comparison != 'rest' then deaths_min end as deaths
        from lifegap_facts.pooled_groups({question.as_sql()}) where role != 'shared' order by labels, role
    """
    try:
        with asking(con, question):
            rows = sql.records(con, query)
        for row in rows:
            _check(question, row)
    except LifegapError as error:
        raise LifegapError(f"{origin}: {error}") from None
    return [
        Side(row["answer_id"], row["role"], _region(question, row), row["cells"], row["deaths"])
        for row in rows
        if question.measure not in HARMLESS
    ]


def _check(question: Question, row: dict[str, Any]) -> None:
    about = row["about"]
    if question.measure == "smoothed_rate":
        raise LifegapError("smoothed rates are published by a table with `rows: area` and `show: smoothed_rate`.")
    if question.measure in INDICES:
        raise LifegapError("the indices of inequality are published in the report and the export.")
    if question.measure in (*OF_CHANGE, "predicted_deaths", "smoothed_life_expectancy"):
        raise LifegapError(f"{question.measure} is published by a table with `show: {question.measure}`.")
    if about["comparison"] == "rest" and len(about["compared_by"]) > 1:
        raise LifegapError("the rest of several dimensions at once cannot be protected. Name one, as in sex=rest.")
    if len(row["members"]["period"]) > 1 and row["role"] == "own" and not about["is_unbroken"]:
        raise LifegapError("only periods that follow one another can be pooled in a published table.")


def _region(question: Question, row: dict[str, Any]) -> Region:
    span = ALL_AGES if row["is_whole_span"] else (row["age_from"], row["age_to"])
    if row["is_of_infants"]:
        span = INFANTS[question.measure.partition("_")[0]]
    levels = {
        name: sorted(own) for name, own in row["members"].items() if own != ["All"] or name in ("period", "cause")
    }
    return Region(levels, span, row["definition"] and row["definition"].replace("|", " ").strip())
