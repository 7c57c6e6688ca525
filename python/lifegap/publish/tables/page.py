"""The tables as one web page, which prints."""

from base64 import b64encode
from importlib.resources import files
from itertools import groupby
from pathlib import Path

from jinja2 import Environment

from lifegap.publish.tables.layout import Document, Table


def _groups(table: Table) -> list[tuple[str, int]]:
    return [(name, len(list(each))) for name, each in groupby(group for group, _, _ in table.text_columns()) if name]


def write(document: Document, path: Path) -> None:
    text = (files(__package__) / "page.html").read_text("utf-8")
    template = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(text)
    path.write_bytes(template.render(document=document, groups=_groups, b64encode=b64encode).encode())
