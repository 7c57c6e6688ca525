"""A dataset's files and settings, as the warehouse keeps them for `lifegap build --add`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import yaml

from lifegap import config, config_entry, sql
from lifegap.catalogue.settings import Settings
from lifegap.errors import LifegapError, choices, some_of
from lifegap.settings import Dataset, File
from lifegap.warehouse.store import open_warehouse


def store(dataset: Dataset, staged: Path, warehouse: Path) -> None:
    """A frame cannot be read again, and a query stays in lifegap.yml alone."""
    has_only_files = not any(file.shown_as for file in dataset.files)
    text = yaml.safe_dump(config_entry.of(dataset, warehouse.parent)) if has_only_files else None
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
    on_disk = [file for file in unique.values() if file not in added and not file.query]
    if gone := [str(file.path) for file in on_disk if not file.path.exists()]:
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
