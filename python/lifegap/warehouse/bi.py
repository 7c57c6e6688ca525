"""The views in the schema `bi` over an export's tables, from the same files that dbt runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import yaml
from jinja2 import Template

from lifegap import project, sql

_FOLDER = project.directory() / "models" / "bi"


class Model(NamedTuple):
    description: str
    columns: dict[str, str]


def models() -> dict[str, Model]:
    """By the name of the model, which is also the export's."""
    return {
        model["name"]: Model(model["description"], _described(model["columns"]))
        for model in yaml.safe_load((_FOLDER / "_bi.yml").read_bytes())["models"]
    }


def _described(columns: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {each["name"]: each["description"] for each in columns if "description" in each}


def query(name: str, marts: Mapping[str, str], labels: Sequence[str]) -> str:
    """`marts` has the SQL name of each, and `labels` the columns of a group."""
    return Template((_FOLDER / f"{name}.sql").read_text("utf-8")).render(
        stored=marts.__getitem__,
        of_finest_groups=marts.__getitem__,
        group_columns=lambda: sql.identifiers(labels),
        config=lambda **_: "",
    )
