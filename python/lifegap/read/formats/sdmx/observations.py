"""The shapes in which an SDMX download is passed on."""

import re
from functools import lru_cache
from typing import NamedTuple

from lifegap.read.io.sheets import Sheet


class Code(NamedTuple):
    """Where a file gives only one of these, both are that."""

    code: str
    label: str


class Observation(NamedTuple):
    line: int
    # By role, or by the name of a further dimension.
    codes: dict[str, Code]
    value: str


class Download(NamedTuple):
    # With a row for each value, and a column OBS_VALUE.
    sheet: Sheet
    title: str
    is_eurostat: bool


@lru_cache(maxsize=1 << 16)
def code_of(text: str) -> Code:
    """From a cell such as `F: Females`."""
    match = re.fullmatch(r"([\w.@$+-]+): ?(.+)", text, re.ASCII)
    return Code(match[1], match[2]) if match else Code(text, text)
