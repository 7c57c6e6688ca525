"""`lifegap ask`."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from lifegap import sql
from lifegap.ask import files, wording
from lifegap.ask.answer import Answer, Row, answer
from lifegap.ask.question import Question
from lifegap.errors import LifegapError
from lifegap.terminal import counties, streams, text
from lifegap.warehouse import tables
from lifegap.warehouse.store import querying

_ROWS_SHOWN = 200


def show(db: Path, question: Question, as_csv: bool, output: Path | None) -> Answer:
    if output:
        files.check(output)
    with querying(db) as con:
        try:
            found = answer(con, question)
        except LifegapError as error:
            raise LifegapError(counties.named(str(error), _county_names(con, question.dataset))) from None
        has_codes = _mentions_code(found)
        shown = _with_county_names(found, _county_names(con, found.about["dataset"])) if has_codes else found
    if output:
        files.write(found if output.suffix.lower() == ".csv" else shown, output)
    if as_csv:
        streams.keep_line_ends()
        files.write_csv(found, sys.stdout)
        if found.has_small_count:
            streams.complain(wording.PRIVATE)
        return found
    text.paragraph(wording.sentence(shown), indent=0)
    if not output:
        _show_table(shown)
    if found.has_small_count:
        text.paragraph(wording.PRIVATE, indent=0)
    if output:
        print(f"Wrote {output}.")
    return found


def _mentions_code(found: Answer) -> bool:
    named = [*(row["area"] for row in found.rows), *(each["level"] for each in found.about["levels"] or ())]
    return any(label and label.isdecimal() for label in [*named, found.about["reference"]])


def _county_names(con: sql.Connection, dataset: str | None) -> dict[str, str]:
    if not (levels := tables.locate(con).get("levels")):
        return {}
    query = f"select level from {levels} where dataset = coalesce(?, dataset) and dimension = 'area'"
    return counties.names(sql.column(con, query, [dataset]))


def _with_county_names(found: Answer, names: Mapping[str, str]) -> Answer:
    def named(row: Row) -> Row:
        about = row["about"]
        levels = [
            each | {"level": names.get(each["level"], each["level"])} if each["dimension"] == "area" else each
            for each in about["levels"] or ()
        ]
        about = about | {"levels": levels, "reference": counties.named(about["reference"], names)}
        return row | {"area": names.get(row["area"], row["area"]), "about": about}

    return replace(found, rows=list(map(named, found.rows)))


def _show_table(found: Answer) -> None:
    columns, notes = wording.table(found)
    print()
    rows = list(zip(*columns.values(), strict=True))
    text.table(list(columns), rows[:_ROWS_SHOWN], [place >= len(found.by) for place in range(len(columns))])
    if len(rows) > _ROWS_SHOWN:
        print(f"(the first {_ROWS_SHOWN} of {len(rows):,} rows; --csv prints all)")
    print()
    for line in [wording.footnote(found), *notes[:10]]:
        text.paragraph(line, indent=0)
    if len(notes) > 10:
        print(f"{len(notes) - 10} more notes are in the column `note` of --csv.")
