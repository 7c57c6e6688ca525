"""An answer as CSV, a workbook or a chart."""

import csv
from pathlib import Path
from typing import TextIO

from lifegap.ask import wording
from lifegap.ask.answer import Answer
from lifegap.errors import LifegapError
from lifegap.publish.output import replacing

_KINDS = (".csv", ".xlsx", ".png", ".svg")


def check(path: Path) -> None:
    if path.suffix.lower() not in _KINDS:
        raise LifegapError(f"{path} must end in {', '.join(_KINDS[:-1])} or {_KINDS[-1]}.")


def write(answer: Answer, path: Path) -> None:
    with replacing([path]) as (draft,):
        if (kind := path.suffix.lower()) == ".csv":
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_csv(answer, file)
        elif kind == ".xlsx":
            _write_workbook(answer, draft)
        else:
            from lifegap import charts

            charts.save(charts.of_answer(answer), draft, kind[1:])


def write_csv(answer: Answer, file: TextIO) -> None:
    def plain(value: object) -> object:
        """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
        if isinstance(value, str) and value.lstrip().startswith(tuple("=+@-")):
            return f"'{value}"
        return str(value).lower() if isinstance(value, bool) else value

    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(plain, answer.columns))
    writer.writerows([plain(row[name]) for name in answer.columns] for row in answer.rows)


def _write_workbook(answer: Answer, path: Path) -> None:
    import xlsxwriter

    from lifegap.publish.spreadsheet import close, write_text, write_value

    book = xlsxwriter.Workbook(str(path))
    sheet, bold = book.add_worksheet("answer"), book.add_format({"bold": True})
    lines = [wording.title(answer), wording.sentence(answer), wording.footnote(answer)]
    lines += [wording.PRIVATE] if answer.has_small_count else []
    for number, line in enumerate(lines):
        write_text(sheet, number, 0, line, *([bold] if number == 0 else []))
    first = len(lines) + 1
    for column, name in enumerate(answer.columns):
        values = [row[name] for row in answer.rows]
        shape = "#,##0" if name == "deaths" else "0.0000" if name == "p_value" else "#,##0.00"
        width = max([len(name), 10, *(len(value) for value in values if isinstance(value, str))])
        sheet.set_column(column, column, min(width + 2, 60), book.add_format({"num_format": shape}))
        write_text(sheet, first, column, name, bold)
        for number, value in enumerate(values, first + 1):
            write_value(sheet, number, column, value)
    sheet.freeze_panes(first + 1, 0)
    close(book)
