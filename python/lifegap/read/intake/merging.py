"""Adds what a reader returned to its dataset."""

import math
from collections.abc import Sequence
from dataclasses import replace

from lifegap import sql
from lifegap.read.findings import DEATHS_READ, DETAILS, INFANTS, Contents, Fact
from lifegap.read.intake import Intake, period_totals
from lifegap.read.io.files import Source


def add(intake: Intake, contents: Contents, source: Source) -> None:
    intake.update(contents.findings)
    intake.contents.append(replace(contents, rows=()))
    if not (rows := contents.rows):
        return
    intake.add(rows if isinstance(rows, str) else _query_of(intake.con, rows), source)
    intake.con.execute("drop table if exists sheet; drop table if exists facts")
    if intake.origin.has_periods:
        period_totals.settle(intake)
    if intake.origin.lacks_rate_unit:
        _find_rate_unit(intake)


def count_deaths_read(intake: Intake) -> None:
    """After the last file, and before any row is changed. A record is one death."""
    in_tables = sql.scalar(intake.con, f"select sum({DEATHS_READ}) from counts where not {intake.of_records()}")
    intake.deaths_read += (in_tables or 0) + sum(origin.rows for origin in intake.origins if origin.is_records)


def _query_of(con: sql.Connection, facts: Sequence[Fact]) -> str:
    names = list(dict.fromkeys(name for fact in facts[:1] for name in fact.group))
    left_out = ("rate", "population_se", "age_share", *INFANTS)
    types = dict.fromkeys(names, "varchar") | {k: t for k, t in DETAILS.items() if k not in left_out}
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
    sql.create_table(con, "facts", types, rows)
    return "from facts"


def _find_rate_unit(intake: Intake) -> None:
    """A crude rate whose unit is not stated is per the power of ten that the file's own counts show."""
    own = f"source = {len(intake.origins) - 1}"
    query = f"""
        select median(2e5 * deaths_min / population / (published_rate_min + published_rate_max))
        from counts where {own} and deaths_min > 0 and population > 0 and published_rate_min > 0
    """
    ratio = sql.scalar(intake.con, query)
    # Five times the file's rate is five years of deaths, and no other unit.
    if ratio and (power := round(math.log10(ratio))) > 0 and ratio > 0.92 * 10**power:
        scaled = ", ".join(f"published_rate_{end} = published_rate_{end} * 1e{power}" for end in ("min", "max"))
        intake.con.execute(f"update counts set {scaled} where {own}")
