"""A dataset: its files and its settings. The settings are declared in catalogue/settings.py."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lifegap.catalogue.setting_checks import cause_list_names, pairs, standard_names
from lifegap.catalogue.settings import ANALYSES, INTERVALS, SETTINGS, Settings
from lifegap.layout import Layout

__all__ = [
    "ANALYSES",
    "INTERVALS",
    "NAMES",
    "Dataset",
    "File",
    "Query",
    "Settings",
    "cause_list_names",
    "pairs",
    "standard_names",
]

NAMES = tuple(SETTINGS)


@dataclass(frozen=True)
class Query:
    """Of the user's own database."""

    # For SQLAlchemy, with no password.
    url: str
    text: str
    password_variable: str | None
    # Where a SQLite file's path starts from.
    folder: Path


@dataclass(frozen=True)
class File:
    # For a query, only a name.
    path: Path
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    # Labels that hold for every row, such as {"area": "Ohio"}.
    labels: Mapping[str, str] = field(default_factory=dict)
    # What messages call the file, where that is not its path.
    shown_as: str | None = None
    layout: Layout | None = None
    query: Query | None = None


@dataclass(frozen=True)
class Dataset:
    name: str
    files: tuple[File, ...]
    settings: Settings
    # Those that were given for several datasets at once, and so need not apply to this one.
    shared: Settings = field(default_factory=Settings)

    def sets(self, key: str) -> bool:
        """Whether a setting was given for this dataset alone."""
        return getattr(self.settings, key) not in (getattr(self.shared, key), getattr(Settings(), key))
