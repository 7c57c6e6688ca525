"""Asks the warehouse a question."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

import duckdb

from lifegap import faults, sql
from lifegap.ask.question import OF_CHANGE, Question
from lifegap.errors import LifegapError

Row = dict[str, Any]
_OF_COMPARISON = ("reference", "ratio", "difference", "p_value")
# On a question's many small steps, these take half of the time and save none.
_NEEDLESS_OPTIMIZERS = "projection_pullup,deliminator,statistics_propagation,common_subplan"


@dataclass(frozen=True)
class Answer:
    question: Question
    # The dimensions that divide it.
    by: list[str]
    # Those of ask(), and `about`: see question_as_read() in macros/ask/store_ask.sql.
    rows: list[Row]
    is_synthetic: bool

    def as_text(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_text(cls, text: str) -> "Answer":
        fields = json.loads(text)
        given = fields["question"] | {name: tuple(fields["question"][name]) for name in ("by", "filters")}
        return cls(**fields | {"question": Question(**given)})

    @property
    def about(self) -> Row:
        return dict(self.rows[0]["about"])

    @property
    def is_compared(self) -> bool:
        return self.question.versus is not None or self.question.measure in ("gap", "rate_ratio", *OF_CHANGE)

    @property
    def columns(self) -> list[str]:
        names = list(self.rows[0])
        figures = names[names.index("measure") : names.index("about")]
        return self.by + [name for name in figures if self.is_compared or not name.startswith(_OF_COMPARISON)]

    @property
    def has_small_count(self) -> bool:
        return any("private" in (row["note_codes"] or "").split() for row in self.rows)


@contextmanager
def asking(con: sql.Connection, question: Question) -> Iterator[None]:
    """Within it, what the stored functions say against a question is an error of ours."""
    _refuse_without_facts(con, question)
    con.execute(f"set disabled_optimizers = '{_NEEDLESS_OPTIMIZERS}'")
    try:
        yield
    except duckdb.InvalidInputException as error:
        raise faults.refusal(error) from None
    finally:
        con.execute("reset disabled_optimizers")


def answer(con: sql.Connection, question: Question) -> Answer:
    with asking(con, question):
        rows = sql.records(con, f"from lifegap_facts.answer({sql.literal(question.measure)}, {question.as_sql()})")
    names = list(rows[0])
    by = [name for name in names[: names.index("measure")] if name in rows[0]["about"]["divided_by"]]
    query = f"select synthetic from main.datasets where dataset = {sql.literal(rows[0]['about']['dataset'])}"
    return Answer(question, by, rows, bool(sql.scalar(con, query)))


def _refuse_without_facts(con: sql.Connection, question: Question) -> None:
    """A dataset that an older lifegap built has its figures, and not the counts that a question adds up."""
    names = sql.column(con, "select dataset from main.datasets order by 1")
    if not names:
        raise LifegapError("The warehouse has no datasets. Run `lifegap build` first.")
    try:
        current = sql.column(con, "select dataset from lifegap_facts.fact_datasets")
    except duckdb.CatalogException:
        current = []
    if (name := question.dataset or names[0]) in names and name not in current and (question.dataset or not current):
        raise LifegapError(f"An older lifegap built the dataset {name}. Build it again to ask questions of it.")
