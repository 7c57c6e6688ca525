"""Writes a dataset as lifegap.yml lists it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from lifegap.catalogue.setting_checks import span_text
from lifegap.catalogue.settings import SETTINGS, Settings
from lifegap.settings import Dataset, File


def _relative(path: Path, folder: Path) -> str:
    """So that a project can be moved, and the warehouse does not hold the user's folders. Windows' drives can't be."""
    path, folder = path.absolute(), folder.absolute()
    return Path(os.path.relpath(path, folder) if path.drive == folder.drive else path).as_posix()


def of(dataset: Dataset, folder: Path) -> dict[str, Any]:
    """The dataset as a lifegap.yml in `folder` would list it."""

    def plain(value: object, is_span: bool) -> Any:
        if isinstance(value, Path):
            return _relative(value, folder)
        if isinstance(value, Mapping):
            return {key: plain(item, False) for key, item in value.items()}
        if isinstance(value, tuple):
            return (
                span_text(value) if is_span and isinstance(value[0], int) else [plain(each, is_span) for each in value]
            )
        return value

    def listed(file: File) -> Any:
        more = {name: plain(value, False) for name in ("sheet", "columns", "labels") if (value := getattr(file, name))}
        more |= {"layout": dict(file.layout.given)} if file.layout else {}
        if query := file.query:
            variable = {"password_variable": query.password_variable} if query.password_variable else {}
            return {"database": query.url, "query": query.text, **variable, **more}
        return {"path": plain(file.path, False), **more} if more else plain(file.path, False)

    changed = {key: value for key in SETTINGS if (value := getattr(dataset.settings, key)) != getattr(Settings(), key)}
    settings = {key: plain(value, is_span=key != "pool") for key, value in changed.items()}
    return {"name": dataset.name, "files": [listed(file) for file in dataset.files], **settings}


class _WithoutAliases(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def dumped(value: object) -> str:
    return yaml.dump(
        value, Dumper=_WithoutAliases, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
