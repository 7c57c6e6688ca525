"""The report's page, from its template, styles and modules."""

import base64
import re
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from lifegap.publish.report.packing import as_json

# By this a later run knows the page as one that it may replace.
MARK = '<meta name="generator" content="lifegap">'
_ASSETS = files(__package__) / "assets"


def library() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")


def _modules(folder: Traversable, prefix: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda each: each.name):
        if entry.is_dir():
            yield from _modules(entry, f"{prefix}{entry.name}/")
        elif entry.name.endswith(".js"):
            yield prefix + entry.name, entry.read_text("utf-8")


def _import_map() -> str:
    """A browser loads no module from a disk, so each is an address that holds its own text."""
    imports = {}
    for name, code in _modules(_ASSETS / "js", ""):
        text = base64.b64encode(f"{code}//# sourceURL={name}".encode()).decode()
        imports[f"#{name}"] = f"data:text/javascript;charset=utf-8;base64,{text}"
    return as_json({"imports": imports})


def page(index: object, scripts: str, loads_files: bool) -> bytes:
    """`scripts` are the elements that hold or name the chart library, and any data."""
    parts = {
        "mark": MARK,
        "sources": " 'self' file:" if loads_files else "",
        "style": "".join((_ASSETS / name).read_text("utf-8") for name in ("report.css", "print.css")),
        "index": as_json(index),
        "modules": _import_map(),
        "scripts": scripts,
    }
    template = (_ASSETS / "report.html").read_text("utf-8")
    return re.sub(r"@@(\w+)@@", lambda match: parts[match[1]], template).encode()
