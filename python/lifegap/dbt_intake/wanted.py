"""Which datasets a dbt project has: the files in its seeds/data, and the models that its variables name."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from lifegap import config, sql
from lifegap.settings import Dataset, File

_DIMENSIONS = ("period", "area", "sex", "race_ethnicity", "education", "marital_status", "cause")
_COUNTS = ("deaths", "rate", "population", "population_se", "births")


def datasets(asked: dict[str, Any], con: sql.Connection, scratch: Path) -> list[Dataset]:
    root, flags = Path(asked["folder"]), _flags(asked)
    path, folder = (root / config.DEFAULT if (root / config.DEFAULT).exists() else None), root / config.DATA
    found = []
    if asked["is_own_project"] and folder.is_dir():
        found = [each for each in (config.listed(path) if path else {}).values() if _lies_in(each, folder)]
        for entry in sorted(each for each in folder.iterdir() if each.name[0] not in ".~" and each.suffix != ".md"):
            if not any(_lies_in(each, entry) or _is_setting_of(each, entry) for each in found):
                found += config.datasets([File(entry)], None, {}, path)
        # Files of one name, such as town.csv and town.xlsx, are one dataset.
        found = [
            replace(first, files=tuple(file for each in found if each.name == name for file in each.files))
            for name, first in {each.name: each for each in reversed(found)}.items()
        ]
    if asked["models"]:
        files = [_saved(con, model, asked["dimensions"], scratch / str(n)) for n, model in enumerate(asked["models"])]
        found += config.datasets(files, asked["dataset"], {}, path)
    return [replace(each, settings=each.settings.updated(flags, "dbt's variables", root)) for each in found]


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


def _saved(con: sql.Connection, model: dict[str, str], dimensions: list[str], folder: Path) -> File:
    """A model with age_from and age_to is in lifegap's own shape, whose age_to is exclusive, and may have ranges."""
    columns = [name.lower() for name in sql.column_types(con, model["relation"])]
    chosen = "columns(lambda name: lower(name) != 'dataset')::varchar"
    if {"age_from", "age_to"} <= set(columns):
        kept = [name for name in (*_DIMENSIONS, *map(str.lower, dimensions)) if name in columns]
        labels = [f"coalesce({sql.identifier(name)}::varchar, 'All') as {sql.identifier(name)}" for name in kept]
        age = """
            case when age_from is null then 'Unknown' when age_from = 0 and age_to is null then 'All ages'
                else age_from::integer || coalesce('-' || (age_to::integer - 1), '+') end as age
        """
        counts = {name: f"{name}::varchar" for name in _COUNTS if name in columns}
        if {"deaths_min", "deaths_max"} <= set(columns):
            hidden = "if(deaths_min = deaths_max, deaths_min::varchar, deaths_min::bigint || '-' || deaths_max::bigint)"
            counts["deaths"] = f"coalesce({counts.get('deaths', 'null')}, {hidden})"
        chosen = ", ".join([*labels, age, *(f"{value} as {name}" for name, value in counts.items())])
    folder.mkdir()
    path = folder / "model.parquet"
    con.execute(f"copy (select {chosen} from {model['relation']}) to {sql.literal(path)}")
    return File(path, shown_as=f"the model {model['name']}")
