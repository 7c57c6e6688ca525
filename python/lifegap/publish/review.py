"""`lifegap review`: a private workbook of what a release withholds, and of how much an outsider could still tell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from lifegap import faults
from lifegap.ages import OPEN_AGE
from lifegap.disclosure.decision import Decision
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import INFANTS
from lifegap.errors import LifegapError
from lifegap.publish.export.workbook import MOST_ROWS
from lifegap.publish.output import replacing
from lifegap.publish.release import Release
from lifegap.publish.releasing import Request, released
from lifegap.publish.spreadsheet import close, write_text
from lifegap.warehouse.changes import Progress

PRIVATE = "PRIVATE: this workbook holds the withheld counts. Do not publish or forward it."
_KINDS = {Status.PRIMARY: "primary", Status.SECONDARY: "secondary"}
_EXPLAINED = (
    ("primary", "A small count."),
    ("secondary", "A larger count, withheld because a small one would follow from it and the published sums."),
    (
        "least, most",
        "The range that an outsider could reach from all that is published: the counts, their sums, the ranks of causes"
        " and each absence's reason. A blank has no limit. With pooled windows the true range can be wider.",
    ),
    ("not divided", "Parts of a total under twice the threshold. Nothing is told of them, so they are not listed."),
    ("Other figures", "A withheld count takes its rates, years lost and comparisons with it."),
)


def write_review(request: Request, output: Path, progress: Progress) -> list[str]:
    """Write the workbook, and return the lines that say what was done. Nothing is recorded as released."""
    if output.suffix.lower() != ".xlsx":
        raise LifegapError(f"{output} must end in .xlsx.")
    progress.stage("Applying the publishing rule")
    with faults.explained(request.db), released(replace(request, marts=()), is_recorded=False) as release:
        progress.stage("Finding the range of each withheld count")
        found = [_withheld(name, decision) for name, decision in release.decisions.items()]
        summary = list(_summary(release))
    rows = pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=["dataset"])
    last = [name for name in ("ages", "deaths", "suppression", "least", "most") if name in rows]
    rows = rows[[*rows.columns.drop(last), *last]]
    if len(rows) >= MOST_ROWS:
        raise LifegapError(f"{len(rows):,} withheld counts are more than a sheet holds. Choose one with --dataset.")
    with replacing([output]) as (draft,):
        book = xlsxwriter.Workbook(str(draft), {"in_memory": True})
        book.set_properties({"title": PRIVATE})
        _sheet(book, "Policy", ["Item", "In force"], summary, [28, 120])
        widths = [min(50, 4 + max(len(str(each)) for each in [name, *rows[name].unique()])) for name in rows]
        _sheet(book, "Withheld", list(rows.columns), list(rows.itertuples(index=False)), widths)
        close(book)
    return [f"Wrote {len(rows):,} withheld counts to {output}.", PRIVATE]


def _summary(release: Release) -> Iterator[tuple[str, str]]:
    policy = release.policy
    yield "Policy", str(policy)
    yield "Threshold", f"Counts of {policy.small} are small." if policy.applies else "None."
    yield "Whole area exempt", "Yes" if policy.exempt_whole_area else "No"
    for name in release.datasets:
        yield f"Dataset {name}", release.summary(name)
    yield from (("Warning", remark) for remark in release.remarks)
    yield from _EXPLAINED


def _withheld(dataset: str, decision: Decision) -> pd.DataFrame:
    cells, status = decision.cells, decision.status
    is_listed = np.isin(status, list(_KINDS)) & cells.is_declared.to_numpy()
    least, most = decision.outsider(np.arange(len(cells))).ranges(status, is_listed)
    cells = cells[is_listed]
    labels = {
        axis.name: np.array(axis.levels, object)[cells[column]]
        for column, axis in decision.structure.varied.items()
        if len(axis.levels) > 1
    }
    figures = {
        "ages": [_ages(*span) for span in zip(cells.age_from, cells.age_to, strict=True)],
        "deaths": cells.deaths.to_numpy(),
        "suppression": [_KINDS[Status(each)] for each in status[is_listed]],
        "least": least[is_listed],
        "most": most[is_listed],
    }
    labels = {f"{name} (dimension)" if name in figures else name: each for name, each in labels.items()}
    return pd.DataFrame({"dataset": dataset, **labels, **figures})


def _ages(first: float, end: float) -> str:
    if first < 0:
        return "All"
    if named := [name for name, span in INFANTS.items() if span == (first, end)]:
        return named[0].capitalize()
    return f"{first:g}+" if end == OPEN_AGE else f"{first:g}" if end == first + 1 else f"{first:g}-{end - 1:g}"


def _sheet(book: Any, name: str, headings: Sequence[str], rows: Sequence[Sequence[Any]], widths: Sequence[int]) -> None:
    sheet, wrapped = book.add_worksheet(name), book.add_format({"text_wrap": True, "valign": "top"})
    write_text(sheet, 0, 0, PRIVATE, book.add_format({"bold": True, "font_color": "#B3261E"}))
    heading = book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    for column, (title, width) in enumerate(zip(headings, widths, strict=True)):
        sheet.set_column(column, column, width, wrapped)
        write_text(sheet, 1, column, title, heading)
    for number, row in enumerate(rows, 2):
        for column, value in enumerate(row):
            if isinstance(value, str):
                write_text(sheet, number, column, value)
            elif np.isfinite(value):
                sheet.write_number(number, column, value)
    sheet.freeze_panes(2, 0)
    sheet.autofilter(1, 0, len(rows) + 1, len(headings) - 1)
    sheet.set_header("&C&BPRIVATE")
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
