"""A spreadsheet's errors, such as #REF!. The library that reads workbooks gives them as blanks."""

import re
import warnings
import zipfile
from pathlib import Path

from lifegap.read.io.files import CHUNK

Cells = dict[tuple[int, int], str]

_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?)", re.IGNORECASE)


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def of_workbook(path: Path) -> dict[str, Cells]:
    """By sheet, each error by its row and column, from 0. Only a workbook that has one is read again."""
    if not _has_error(path):
        return {}
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        book = load_workbook(file, read_only=True, data_only=True)
        found: dict[str, Cells] = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            errors = (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "e")
            found[sheet.title] = {(cell.row - 1, cell.column - 1): str(cell.value) for cell in errors}
    return found


def _has_error(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        for name in (each for each in archive.namelist() if each.startswith("xl/worksheets/")):
            with archive.open(name) as member:
                text = b""
                while chunk := member.read(CHUNK):
                    if b' t="e"' in (text := text[-6:] + chunk):
                        return True
    return False


def write_into(grid: list[list[str]], errors: Cells) -> None:
    for (row, column), text in errors.items():
        if row < len(grid) and column < len(grid[row]):
            grid[row][column] = text
