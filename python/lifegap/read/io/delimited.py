"""Rows of text that commas, semicolons, bars, tabs or spaces part into cells."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import TextIO, cast

import chardet

from lifegap import limits
from lifegap.errors import InputError
from lifegap.read.io.files import Source

# A line number, and the cells.
Row = tuple[int, list[str]]
# A table has too few words to tell one code page from another, so any other needs --encoding.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "ascii", "cp1252")
_DETECTED_BYTES = 1 << 29
_BLOCK_CHARACTERS = 1 << 15


class DelimitedText:
    def __init__(self, source: Source, encoding: str | None) -> None:
        self._source = source
        self.encoding = encoding or _encoding(source)
        sample = source.head()[:200_000].decode(self.encoding, "replace").removeprefix("\ufeff")
        if len(re.findall("[\x00-\x08\x0e-\x19]", sample)) > len(sample) / 50 or sample.startswith("%PDF"):
            cause = "this is not a table. lifegap reads text, Excel, Parquet, SAS, Stata and SPSS files."
            raise InputError(source.name, None, cause)
        if re.match(r"\s*<(!doctype|html|\?xml|table)", sample, re.IGNORECASE):
            raise InputError(source.name, None, "this is a web page, not a table. Export or save it as CSV.")
        self.delimiter = (source.file.layout and source.file.layout.separator) or _delimiter(sample)
        self._has_row_names = False
        if self.delimiter != "," or sample.startswith('"'):
            self._has_row_names = _are_numbered([cells for _, cells in islice(self.rows(), 20)])

    def rows(self) -> Iterator[Row]:
        """Each row that is not empty."""
        return cast(Iterator[Row], self.rows_or_blocks(None))

    def rows_or_blocks(self, is_ordinary: Callable[[str], bool] | None) -> Iterator[Row | tuple[int, str]]:
        """As rows(), but a block of lines that passes the test comes whole, with the number of its first."""
        line = 0
        with self._source.path.open(encoding=self.encoding) as file:
            try:
                while block := file.read(_BLOCK_CHARACTERS) + file.readline(limits.LINE_CHARACTERS + 1):
                    if is_ordinary and is_ordinary(block):
                        yield line + 1, block
                        line += block.count("\n")
                        continue
                    waiting, before = deque(io.StringIO(block)), line
                    separator = "\t" if self.delimiter.isspace() else self.delimiter
                    reader = csv.reader(self._lines(waiting, file, line), delimiter=separator, skipinitialspace=True)
                    while waiting:
                        cells = [cell.strip() for cell in next(reader)]
                        first, line = line + 1, before + reader.line_num
                        if line - first > 20 or (line > first and any(map(self._has_swallowed_rows, cells))):
                            raise InputError(self._source.name, first, "a quotation mark opens here and is not closed.")
                        if any(cells):
                            yield first, ["", *cells] if first == 1 and self._has_row_names else cells
            except csv.Error as error:
                cause = f"this is not valid CSV, perhaps for an unclosed quote: {error}."
                raise InputError(self._source.name, line + 1, cause) from None
            except UnicodeError:
                cause = f"the text from about here is not {self.encoding.replace('_', '-')}. Set --encoding."
                raise InputError(self._source.name, line + 1, cause) from None

    def _lines(self, waiting: deque[str], file: TextIO, number: int) -> Iterator[str]:
        """Those of a block, and then of the file, since a quoted cell may run on past the block."""
        while line := waiting.popleft() if waiting else file.readline(limits.LINE_CHARACTERS + 1):
            number += 1
            size = min(len(line), limits.LINE_CHARACTERS + 1)
            limits.check(f"{self._source.name}, line {number}", "characters", size, limits.LINE_CHARACTERS, "")
            line = line.replace("\x00", "").replace("\x1a", "").removeprefix("\ufeff")
            yield re.sub(f"{self.delimiter}+", "\t", line.strip()) if " " in self.delimiter else line

    def _has_swallowed_rows(self, cell: str) -> bool:
        return any(re.search(rf"{re.escape(self.delimiter)}\d+\s*$", line) for line in cell.splitlines()[1:])


def _are_numbered(rows: list[list[str]]) -> bool:
    """R's write.table() numbers the rows, and gives that column no header."""
    if len(rows) < 2 or not all(len(cells) == len(rows[0]) + 1 > 2 and cells[0].isdecimal() for cells in rows[1:]):
        return False
    return rows[1][0] == "1" and all(int(one[0]) < int(other[0]) for one, other in pairwise(rows[1:]))


def _encoding(source: Source) -> str:
    with source.path.open("rb") as file:
        content = file.read(min(source.path.stat().st_size, _DETECTED_BYTES))
    found = chardet.detect(content, max_bytes=len(content), include_encodings=_ENCODINGS, compat_names=False)
    return (found["encoding"] or "utf-8").replace("ascii", "utf-8")


def _delimiter(sample: str) -> str:
    """The separator that gives the most rows the same number of cells."""
    if declared := re.match(r'"?sep=(.)', sample):
        return declared[1]
    lines = [line[:100_000] for line in sample.splitlines()[:300] if line.strip()]
    scores = {}
    for delimiter in "\t;|,":
        try:
            widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
        except csv.Error:
            continue
        counts = Counter(width for width in widths if width > 1)
        if counts:
            width, rows = counts.most_common(1)[0]
            # A header and its first row agree. Commas in a footer's prose seldom do.
            scores[delimiter] = (rows * (width - 1) if rows > 1 else 0) * (1 if delimiter == "," else 4)
    if scores and max(scores.values()) > 0:
        return max(scores, key=lambda each: scores[each])
    if scores:
        return next(iter(scores))
    return "  " if sum("  " in line.strip() for line in lines) > len(lines) / 2 else " "
