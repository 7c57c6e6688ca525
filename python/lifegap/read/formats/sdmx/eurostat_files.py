"""Eurostat's TSV files, its spreadsheets and its former CSV files, each put in the shape of SDMX-CSV."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, takewhile

from lifegap.read.formats.sdmx.observations import Download
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.values.labels import key

# A spreadsheet names the dimensions that are the same throughout it in words.
_IDS = {
    "FREQ": r"time frequency",
    "UNIT": r"unit of measure",
    "AGE": r"age class",
    "GEO": r"geopolitical entity.*",
    "ICD10": r"international statistical classification.*",
    "RESID": r"place of residence",
}
_HEADING = re.compile(r"TIME(_PERIOD)?|(\w+) \((Codes|Labels)\)")


def recognise(sheet: Sheet) -> Download | None:
    first = sheet.head[0][1] if sheet.head else [""]
    title = next((" ".join(cells) for _, cells in sheet.head[:5] if cells[0].startswith("Dataset:")), "")
    shape: Callable[[Sheet], Iterator[Row]]
    if re.search(r"(?i)\bgeo\\time", ",".join(first)) or re.fullmatch(r"\w+(,\w+)+\\\w+", first[0]):
        shape = _tab_separated
    elif {"TIME", "GEO", "Value"} <= set(first):
        shape = _former
    elif title and any(cells[0].endswith(("(Labels)", "(Codes)")) for _, cells in sheet.head[:30]):
        shape = _spreadsheet
    else:
        return None
    return Download(sheet.with_rows(lambda: shape(sheet)), title, is_eurostat=True)


def _tab_separated(sheet: Sheet) -> Iterator[Row]:
    """The first column has the dimensions, as in `unit,sex,age,geo\\time`. The last of them runs across."""
    line, header = sheet.head[0]
    stub = 1 + next(index for index, cell in enumerate(header) if "\\" in cell)
    yield line, [*re.split(r"[,\\]", ",".join(header[:stub])), "OBS_VALUE"]
    for line, cells in islice(sheet.rows(), 1, None):
        codes = ",".join(cells[:stub]).split(",")
        yield from ((line, [*codes, *pair]) for pair in zip(header[stub:], cells[stub:], strict=False))


def _former(sheet: Sheet) -> Iterator[Row]:
    line, header = sheet.head[0]
    yield line, ["OBS_VALUE" if cell == "Value" else cell for cell in header]
    yield from islice(sheet.rows(), 1, None)


def _spreadsheet(sheet: Sheet) -> Iterator[Row]:
    """Fixed dimensions, then a row for each that runs across, then one that names those that run down."""
    headings = [(line, cells) for line, cells in sheet.head[:30] if _HEADING.fullmatch(cells[0])]
    *across, (last, names) = headings
    down = list(takewhile(bool, names))
    above = [list(filter(None, cells)) for line, cells in sheet.head if line < headings[0][0]]
    fixed = {_id(cells[0]): cells[-1] for cells in above if len(cells) > 1 and not cells[0].endswith(":")}
    fixed = {name: re.sub(r"(.*) \[(\S+)\]$", r"\2: \1", text) for name, text in fixed.items()}
    ids = [(match[2] or "TIME") if (match := _HEADING.fullmatch(t)) else t for t in [*down, *(c[0] for _, c in across)]]
    yield last, [*fixed, *dict.fromkeys(ids), "OBS_VALUE"]
    body = takewhile(lambda row: not key(row[1][0]).startswith("special value"), sheet.rows())
    for line, cells in (row for row in body if row[0] > last):
        tops = [""] * len(across)
        # A column with no heading holds the flags of the one before it.
        for index in (each for each in range(len(down), len(cells)) if any(any(row[each:][:1]) for _, row in across)):
            tops = [row[index] or top for (_, row), top in zip(across, tops, strict=True)]
            texts: dict[str, list[str]] = {}
            for id, text in zip(ids, [*cells[: len(down)], *tops], strict=True):
                texts.setdefault(id, []).append(text)
            yield line, [*fixed.values(), *(": ".join(each) for each in texts.values()), cells[index]]


def _id(name: str) -> str:
    words = key(name.partition(" [")[0])
    return next((id for id, pattern in _IDS.items() if re.fullmatch(pattern, words)), words)
