"""Which datasets a dbt project has: the files in its seeds/data, and the models that its variables name."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lifegap import config, limits, sql
from lifegap.errors import LifegapError
from lifegap.read.tables.headers import role_of
from lifegap.read.values.labels import column_name
from lifegap.settings import Dataset, File, Settings


def datasets(asked: dict[str, Any], con: sql.Connection, scratch: Path) -> list[Dataset]:
    root = Path(asked["folder"])
    path = root / config.DEFAULT if (root / config.DEFAULT).exists() else None
    found = _of_files(root / config.DATA, path) if asked["is_own_project"] else []
    found = [replace(each, settings=each.settings.updated(_flags(asked), "dbt's variables", root)) for each in found]
    for name, entry in asked["datasets"].items():
        flags = _flags(asked) | {key: value for key, value in entry.items() if key != "models"}
        where = f"dbt's variables, dataset {name}"
        dimensions = Settings().updated(flags, where, root).dimensions
        files = [_saved(con, model, asked["relations"][model], dimensions, scratch) for model in entry["models"]]
        (dataset,) = config.datasets(files, name, {}, path)
        found.append(replace(dataset, settings=dataset.settings.updated(flags, where, root)))
    return found


def likely_dimensions(asked: dict[str, Any], con: sql.Connection, scratch: Path) -> list[str]:
    """The further dimensions that the marts will have, as far as the settings and the models' columns show them."""
    headers: list[str] = []
    for dataset in datasets(asked, con, scratch):
        settings = dataset.settings
        headers += [*settings.dimensions, *(each for each in settings.groupings if isinstance(each, str))]
        headers += ["age_group"] if settings.age_groups else []
    for relation in asked["relations"].values():
        texts = [name for name, kind in sql.column_types(con, relation).items() if kind == "VARCHAR"]
        unknown = [name for name in texts if role_of(name) is None and name.lower() != "dataset"]
        headers += unknown if len(unknown) <= limits.FURTHER_DIMENSIONS else []
    return [name for name in dict.fromkeys(map(column_name, headers)) if name not in sql.DIMENSIONS]


def _of_files(folder: Path, path: Path | None) -> list[Dataset]:
    if not folder.is_dir():
        return []
    found = [each for each in (config.listed(path) if path else {}).values() if _lies_in(each, folder)]
    for entry in sorted(each for each in folder.iterdir() if each.name[0] not in ".~" and each.suffix != ".md"):
        if not any(_lies_in(each, entry) or _is_setting_of(each, entry) for each in found):
            found += config.datasets([File(entry)], None, {}, path)
    # Files of one name, such as town.csv and town.xlsx, are one dataset.
    return [
        replace(first, files=tuple(file for each in found if each.name == name for file in each.files))
        for name, first in {each.name: each for each in reversed(found)}.items()
    ]


def _lies_in(dataset: Dataset, place: Path) -> bool:
    return any(file.path.absolute().is_relative_to(place.absolute()) for file in dataset.files)


def _is_setting_of(dataset: Dataset, path: Path) -> bool:
    """Such as a standard population, or a grouping."""
    values = (
        each for value in vars(dataset.settings).values() for each in (value if isinstance(value, tuple) else [value])
    )
    return any(isinstance(each, Path) and each.absolute().is_relative_to(path.absolute()) for each in values)


def _flags(asked: dict[str, Any]) -> dict[str, object]:
    flags: dict[str, object] = asked["settings"]
    return flags | {
        "reference": asked["reference"] or flags.get("reference"),
        "dimensions": asked["dimensions"] or flags.get("dimensions"),
    }


def _saved(con: sql.Connection, model: str, relation: str, dimensions: Sequence[str], scratch: Path) -> File:
    """The model as a file for the readers."""
    headers = {name.lower(): name for name in sql.column_types(con, relation)}
    chosen = {name: f"{sql.identifier(name)}::varchar" for name in headers if name != "dataset"}
    if {"age_from", "age_to"} <= set(headers):
        _refuse_inclusive_ages(con, model, relation)
        chosen = _of_own_shape(chosen, [*sql.DIMENSIONS, *map(str.lower, dimensions)])
    listed = ", ".join(f"{value} as {sql.identifier(headers.get(name, name))}" for name, value in chosen.items())
    path = Path(tempfile.mkdtemp(dir=scratch), "model.parquet")
    con.execute(f"copy (select {listed} from {relation}) to {sql.literal(path)}")
    return File(path, shown_as=f"the model {model}")


def _of_own_shape(columns: Mapping[str, str], dimensions: Sequence[str]) -> dict[str, str]:
    """As in the mart `cells`, age_to is exclusive, a hidden count may have a range, and a NULL dimension is All."""
    unread = ("age_from", "age_to", "deaths_min", "deaths_max")
    kept = {name: value for name, value in columns.items() if name not in unread and role_of(name) != "age"}
    kept |= {name: f"coalesce({value}, 'All')" for name, value in kept.items() if name in dimensions}
    # Deaths of unknown age have no people, so a row with no age and a population is a total.
    is_total = "try_cast(population as double) > 0" if "population" in columns else "false"
    kept["age"] = f"""
        case
            when age_from is null then if({is_total}, 'All ages', '')
            when age_from = 0 and age_to is null then 'All ages'
            else age_from::integer || coalesce('-' || (age_to::integer - 1), '+')
        end
    """
    if {"deaths_min", "deaths_max"} <= set(columns):
        hidden = "if(deaths_min = deaths_max, deaths_min::varchar, deaths_min::bigint || '-' || deaths_max::bigint)"
        kept["deaths"] = f"coalesce({kept.get('deaths', 'null')}, {hidden})"
    return kept


def _refuse_inclusive_ages(con: sql.Connection, model: str, relation: str) -> None:
    bands = con.execute(f"select distinct age_from::integer, age_to::integer from {relation} order by all").fetchall()
    starts, closed = {first for first, _ in bands}, [band for band in bands if None not in band]
    meet, leave_a_year = ([band for band in closed if band[1] + gap in starts] for gap in (0, 1))
    if wrong := [band for band in closed if band[1] <= band[0]] or ([] if meet else leave_a_year):
        first, last = wrong[0]
        raise LifegapError(
            f"The model {model} has a band with age_from {first} and age_to {last}. age_to must be the first age"
            " after the band, so ages 5-14 are 5 and 15. If yours is the band's last age, add 1 to it."
        )
