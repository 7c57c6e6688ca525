"""The shape of an entry in the catalogue of settings."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from lifegap.catalogue.setting_checks import Check

T = TypeVar("T")
Group = Literal["measures", "costly analyses", "reading"]


@dataclass(frozen=True)
class Column:
    """Where the models find a setting: a column of lifegap_raw.datasets and of stg_datasets."""

    type: Literal["varchar", "boolean", "integer", "bigint", "double", "date"]
    # None for a column that the mart `datasets` leaves out.
    description: str | None
    # By default the setting's key.
    name: str = ""
    # From the setting's value, where that is not None, to the column's.
    value: Callable[[Any], object] = lambda value: value
    # A list is stored with | between its items, and is a list again in stg_datasets.
    is_list: bool = False

    def stored(self, setting: object) -> object:
        value: Any = None if setting is None else self.value(setting)
        return "|".join(map(str, value)) if self.is_list and value is not None else value


@dataclass(frozen=True)
class Setting:
    key: str
    default: object
    check: Check
    group: Group
    help: str
    # As it is typed: "--pool YEARS", "--annualise" for a switch, or None for a setting of lifegap.yml alone.
    usage: str | None
    # In words, where the value itself would say little.
    default_words: str | None
    columns: Sequence[Column]

    @property
    def is_repeatable(self) -> bool:
        """A flag adds to a list or a mapping. A pair of numbers is one range."""
        is_list = isinstance(self.default, tuple) and all(isinstance(item, str) for item in self.default)
        return is_list or isinstance(self.default, Mapping)

    @property
    def shown_default(self) -> str:
        if self.default_words or self.default is None or isinstance(self.default, bool | Mapping):
            return self.default_words or ""
        if isinstance(self.default, tuple):
            return (", " if self.is_repeatable else "-").join(map(str, self.default))
        return str(self.default)


def setting(
    default: T,
    check: Check,
    group: Group,
    usage: str | None,
    help: str,
    *columns: Column,
    default_words: str | None = None,
) -> T:
    """A field of Settings, which carries the rest of its entry."""
    entry = Setting("", default, check, group, help, usage, default_words, columns)
    return field(default_factory=lambda: copy(default), metadata={"entry": entry})
