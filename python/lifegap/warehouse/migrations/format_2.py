"""From format 2 to 3, in which most marts are views of facts.

A dataset has no facts until its next build, so its marts keep their rows: see warehouse/computed.py.
"""

from lifegap import sql
from lifegap.warehouse import tables


def migrate(con: sql.Connection) -> None:
    if "fact_withheld_life_tables" in tables.in_schema(con, tables.FACTS):
        return
    con.execute(
        f"""
        create schema if not exists {tables.FACTS};
        create table {tables.FACTS}.fact_withheld_life_tables as
        select dataset, period, cause, min(note_codes) as codes, arg_min(note, note_codes) as words
        from {tables.find(con, "life_expectancy")}
        where regexp_matches(note_codes, '^(needs_person_years|one_unnamed_cause)')
        group by all
        """
    )
