"""The headers that the settings may name."""

from pathlib import Path

from lifegap.read.intake import Intake
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers


class Headers:
    """Those of the user's own files. The readers of other formats know their columns."""

    def __init__(self, intake: Intake) -> None:
        self.by_file: dict[Path, set[str]] = {}

    def add(self, sheet: Sheet) -> None:
        found = headers.find_header(sheet, sheet.source.file.columns)
        names = [*found[0][1], *(column.header for column in found[1])] if found else []
        self.by_file.setdefault(sheet.source.file.path, set()).update(filter(None, names))
