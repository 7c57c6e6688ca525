"""The formats that need no more than a layout. shipped.yml has them."""

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from lifegap import layout
from lifegap.layout import Layout
from lifegap.read.io.sheets import Sheet


@dataclass(frozen=True)
class Shipped:
    name: str
    citation: str
    # Any one of these sets of headers shows the format.
    known_by: list[list[str]]
    layout: dict[str, Any] = field(default_factory=dict)
    warning: str = ""


@cache
def formats() -> list[Shipped]:
    listed = yaml.safe_load(Path(__file__).with_name("shipped.yml").read_text(encoding="utf-8"))
    return [Shipped(**each) for each in listed]


def layout_of(format: Shipped, sheet: Sheet) -> Layout | None:
    """The format's layout, with the sheet's row of headers and those of its columns that the sheet has."""
    for line, cells in sheet.head[:20]:
        present = {cell.casefold() for cell in cells}
        if any(present.issuperset(map(str.casefold, names)) for names in format.known_by):
            whole = layout.parsed(format.layout, format.name)
            columns = {header: name for header, name in whole.columns.items() if header.casefold() in present}
            # Of two columns for one role, the first is read.
            columns = {header: name for name, header in {n: h for h, n in reversed(columns.items())}.items()}
            known = present | {name.casefold() for name in columns.values()}
            meanings = {name: each for name, each in whole.meanings.items() if name.casefold() in known}
            return replace(whole, header=range(line, line + 1), columns=columns, meanings=meanings)
    return None
