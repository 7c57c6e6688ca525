"""A dataset's files and settings, as the warehouse keeps them for `lifegap build --add`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from lifegap import config, sql
from lifegap.catalogue.setting_checks import span_text
from lifegap.catalogue.settings import SETTINGS, Settings
from lifegap.errors import LifegapError, choices, some_of
from lifegap.settings import Dataset, File
from lifegap.warehouse.store import open_warehouse


def _relative(path: Path, folder: Path) -> str:
    """So that a project can be moved, and the warehouse does not hold the user's folders. Windows' drives can't be."""
    path, folder = path.absolute(), folder.absolute()
    return Path(os.path.relpath(path, folder) if path.drive == folder.drive else path).as_posix()


def entry(dataset: Dataset, folder: Path) -> dict[str, Any]:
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
        return {"path": plain(file.path, False), **more} if more else plain(file.path, False)

    changed = {key: value for key in SETTINGS if (value := getattr(dataset.settings, key)) != getattr(Settings(), key)}
    settings = {key: plain(value, is_span=key != "pool") for key, value in changed.items()}
    return {"name": dataset.name, "files": [listed(file) for file in dataset.files], **settings}


def store(dataset: Dataset, staged: Path, warehouse: Path) -> None:
    """A frame is no file, and cannot be read again."""
    text = None if any(file.shown_as for file in dataset.files) else yaml.safe_dump(entry(dataset, warehouse.parent))
    with sql.connect(staged) as con:
        con.execute("create table if not exists lifegap_raw.recipes (dataset varchar, recipe varchar)")
        con.execute("insert into lifegap_raw.recipes (dataset, recipe) values (?, ?)", [dataset.name, text])


def _stored(warehouse: Path) -> dict[str, str | None]:
    with open_warehouse(warehouse) as con:
        found = dict.fromkeys(sql.column(con, "select dataset from sources where sha256 is not null order by 1"))
        if sql.scalar(con, "from duckdb_tables() where schema_name = 'lifegap_raw' and table_name = 'recipes'"):
            found |= dict(con.execute("select dataset, recipe from lifegap_raw.recipes").fetchall())
    return found


def with_more_files(
    files: Sequence[File], name: str | None, flags: Mapping[str, object], config_path: Path | None, warehouse: Path
) -> tuple[Dataset, list[str]]:
    """The dataset as it was last built, with these files too, and any remarks. lifegap.yml has the last word."""
    config_path = config_path or (config.DEFAULT if config.DEFAULT.exists() else None)
    listed = config.listed(config_path) if config_path else {}
    stored = _stored(warehouse) if warehouse.exists() or not listed else {}
    known = list(stored or listed)
    if not name and len(known) == 1:
        name = known[0]
    if not name or name not in (*stored, *listed):
        raise LifegapError(f"Say which dataset to add to, with --dataset. {choices(name or '', {*stored, *listed})}")
    own = listed.get(name)
    if text := stored.get(name):
        recipe = yaml.safe_load(text)
        kept = {key: recipe[key] for key in ("name", "files")} if own else recipe
        earlier = config.dataset_of(
            kept, own.settings if own else Settings(), f"{warehouse}, dataset {name}", warehouse.parent
        )
    elif not (earlier := own):  # type: ignore[assignment]
        raise LifegapError(f"{warehouse} does not record the files of {name}. Build it once from all of them.")
    added = [each for file in files for each in config.expand(file, Path())]
    unique: dict[tuple[Path, str | None], File] = {}
    for file in [*earlier.files, *(own.files if own else ()), *added]:
        unique.setdefault((file.path.resolve(), file.sheet), file)
    unique |= {(file.path.resolve(), file.sheet): file for file in (own.files if own else ())}
    if gone := [str(file.path) for file in unique.values() if file not in added and not file.path.exists()]:
        raise LifegapError(
            f"{name} was built from {some_of(gone)}, which is gone. Put it back, or build without --add."
        )
    unlisted = own and [str(file.path) for file in unique.values() if file not in own.files]
    remarks = (
        [f"List {some_of(unlisted)} in {config_path}, or a build from it will leave that out."] if unlisted else []
    )
    settings = (own or earlier).settings.updated(flags, "Options")
    # The stored settings do not say which of them were shared.
    shared = own.shared if own else earlier.settings
    return replace(earlier, files=tuple(unique.values()), settings=settings, shared=shared), remarks
