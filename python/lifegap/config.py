"""Decides which datasets a command means: its files, lifegap.yml, or neither (the examples)."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from lifegap import layout, paths
from lifegap.catalogue.setting_checks import matching, words
from lifegap.errors import InputError, LifegapError, choices
from lifegap.settings import Dataset, File, Query, Settings, pairs

DEFAULT = Path("lifegap.yml")
# Where plain dbt finds files, within its project.
DATA = Path("seeds", "data")
VERSION = 1


def datasets(
    files: Sequence[File], name: str | None, flags: Mapping[str, object], config: Path | None
) -> list[Dataset]:
    """Flags beat a dataset's settings, which beat the config's own."""
    if config is None and not files and DEFAULT.exists():
        config = DEFAULT
    shared, named = _read(config) if config else (Settings(), {})
    if files:
        name = name or _stem(files[0])
        settings = named[name].settings if name in named else shared
        chosen = [Dataset(name, tuple(each for file in files for each in expand(file, Path())), settings, shared)]
    elif not named and (rates := shared.updated(flags, "Options").official_rates):
        chosen = [Dataset(name or _stem(File(rates[0])), (), shared)]
    elif not named:
        if config:
            raise InputError(str(config), None, "it lists no datasets. Add `datasets:`, each with its `files:`.")
        if name or any(value is not None for value in flags.values()):
            raise LifegapError("Settings belong to a dataset, and the examples have their own. Name a file to build.")
        return []
    elif name and name not in named:
        raise InputError(str(config), None, f"there is no dataset {name}. {choices(name, named)}")
    else:
        chosen = [named[name]] if name else list(named.values())
    for dataset in chosen:
        if not dataset.name.strip() or not dataset.name.isprintable():
            raise LifegapError(f"{dataset.name!r} cannot be a dataset's name. Give one with --dataset.")
    for_all = flags if len(chosen) > 1 else {}
    return [
        replace(each, settings=each.settings.updated(flags, "Options"), shared=each.shared.updated(for_all, "Options"))
        for each in chosen
    ]


def listed(config: Path) -> dict[str, Dataset]:
    return _read(config)[1]


def _stem(file: File) -> str:
    if file.query:
        return file.path.parent.name
    path = paths.from_home(file.path).absolute()
    name = path.name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem
    return name.strip("*?") or path.parent.name


def expand(file: File, folder: Path) -> list[File]:
    return [file] if file.query else [replace(file, path=path) for path in matching(file.path, folder)]


class _Loader(yaml.SafeLoader):
    """YAML would let a repeated key silently replace the first."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            # A key is a name or a label, even if it is No or 01.
            if key.tag.endswith((":bool", ":int", ":float", ":null")):
                key.tag = "tag:yaml.org,2002:str"
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)

    def construct_code(self, node: yaml.ScalarNode) -> object:
        """010 is a code, and no octal number."""
        return node.value if re.fullmatch(r"0\d+", node.value) else self.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_code)


@dataclass(frozen=True)
class Publishing:
    """What a config says about publishing, as it stands there."""

    file: str
    tables: object = None
    # By dataset. None is for all.
    publish: Mapping[str | None, object] = field(default_factory=dict)
    exempt_whole_area: bool = False
    # By dataset too.
    publication: Mapping[str | None, object] = field(default_factory=dict)


def publishing(config: Path | None) -> Publishing:
    path = config or DEFAULT
    if not (config or path.exists()):
        return Publishing(str(path))
    document = _document(path)
    if not isinstance(is_exempt := document.get("exempt_whole_area", False), bool):
        raise InputError(str(path), None, "`exempt_whole_area` must be true or false.")

    def by_dataset(key: str) -> dict[str | None, object]:
        own = [entry for entry in _entries(document.get("datasets"), path) if key in entry]
        if not all(entry.get("name") for entry in own):
            raise InputError(str(path), None, f"a dataset with `{key}:` needs a `name:`.")
        return {None: document.get(key), **{str(entry["name"]): entry[key] for entry in own}}

    return Publishing(str(path), document.get("tables"), by_dataset("publish"), is_exempt, by_dataset("publication"))


def _document(path: Path) -> dict[str, Any]:
    try:
        document = yaml.load(path.read_bytes(), _Loader) or {}
    except OSError as error:
        raise InputError(str(path), None, f"it cannot be read: {error.strerror}.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError(str(path), line, f"this is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(str(path), None, f"this is not valid YAML in UTF-8: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(str(path), None, "it must be a mapping with `datasets:`.")
    if document.pop("version", VERSION) != VERSION:
        raise InputError(str(path), None, f"this lifegap reads version {VERSION} of the config. Upgrade lifegap.")
    return document


def _entries(entries: Any, path: Path) -> list[dict[str, Any]]:
    if isinstance(entries, dict):
        entries = [{"name": key, **(e if isinstance(e, dict) else {"files": e})} for key, e in entries.items()]
    if entries and not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise InputError(str(path), None, "`datasets:` must list datasets, each with its `files:`.")
    return list(entries or [])


def _read(path: Path) -> tuple[Settings, dict[str, Dataset]]:
    document = _document(path)
    for key in ("tables", "publish", "publication", "exempt_whole_area"):
        document.pop(key, None)
    entries = _entries(document.pop("datasets", None), path)
    shared = Settings().updated(_migrated(document), str(path), path.parent)
    found: dict[str, Dataset] = {}
    for number, entry in enumerate(entries, 1):
        where = f"{path}, dataset {entry.get('name') or number}"
        dataset = dataset_of(entry, shared, where, path.parent)
        if len(entries) > 1:
            dataset = replace(dataset, shared=shared)
        if found.setdefault(dataset.name, dataset) is not dataset:
            raise LifegapError(f"{where}: two datasets have this name.")
    return shared, found


def dataset_of(entry: dict[str, Any], shared: Settings, where: str, folder: Path) -> Dataset:
    name = entry.pop("name", None)
    given = entry.pop("files", None) or []
    entry.pop("publish", None)
    entry.pop("publication", None)
    settings = shared.updated(_migrated(entry), where, folder)
    if not given and (folder / DATA).is_dir():
        given = [DATA / each.name for each in sorted((folder / DATA).iterdir()) if each.stem == name]
    if not given and not settings.official_rates:
        raise LifegapError(f"{where}: it has no `files:`.")
    files = [_file(item, where, folder) for item in (given if isinstance(given, list) else [given])]
    expanded = tuple(each for file in files for each in expand(file, folder))
    return Dataset(str(name or _stem(files[0] if files else File(settings.official_rates[0]))), expanded, settings)


def _file(entry: object, where: str, folder: Path) -> File:
    if not isinstance(entry, dict):
        return File(Path(str(entry)))
    own = set(entry) - {"columns", "labels", "layout"}
    if not (own - {"sheet"} == {"path"} or own - {"password_variable"} == {"database", "query"}):
        raise LifegapError(
            f"{where}: a file is a path, or a mapping of path, sheet, columns, labels and layout. In place of path, a"
            " database has database, query and perhaps password_variable."
        )
    try:
        columns, labels = pairs(entry.get("columns", {})), pairs(entry.get("labels", {}))
    except ValueError:
        raise LifegapError(f"{where}: a file's columns and labels must be mappings.") from None
    if "path" in entry:
        file = File(Path(str(entry["path"])), str(entry["sheet"]) if "sheet" in entry else None)
    else:
        file = _queried(
            Query(str(entry["database"]), str(entry["query"]), entry.get("password_variable"), folder), where
        )
    declared = layout.parsed(entry["layout"], f"{where}, {file.path.name}") if "layout" in entry else None
    return replace(file, columns=columns, labels=labels, layout=declared)


def _queried(query: Query, where: str) -> File:
    """It is called by its database's name and a checksum of the query, which may itself name people."""
    if re.search(r"://[^/]*:.*@|pass(word|wd)|pwd(=|%3d)", query.url, re.IGNORECASE):
        raise LifegapError(
            f"{where}: `database` holds a password. Take it out, and put it in the environment variable"
            " LIFEGAP_DATABASE_PASSWORD."
        )
    name = re.sub(r"\W", "_", Path(query.url.partition("?")[0].rpartition("/")[2]).stem) or "database"
    checksum = hashlib.sha256(f"{query.url} {query.text}".encode()).hexdigest()[:6]
    return File(Path(name, checksum), shown_as=f"query {checksum} of {name}", query=query)


def _migrated(settings: dict[str, Any]) -> dict[str, Any]:
    """Release 0.2 could `run` or `skip` crossings, which now always exist."""
    lists = {key: words(settings[key], Path()) for key in ("run", "skip") if isinstance(settings.get(key), str | list)}
    return settings | {key: [each for each in given if each != "crossings"] for key, given in lists.items()}
