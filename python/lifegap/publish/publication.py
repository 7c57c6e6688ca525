"""The words and the template that a publisher gives its documents: `publication:` in lifegap.yml."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

from lifegap import paths
from lifegap.errors import LifegapError, choices


@dataclass(frozen=True)
class Publication:
    place: str | None = None
    title: str | None = None
    source: str | None = None
    footnotes: tuple[str, ...] = ()
    # By the cause's name in the data.
    short_names: Mapping[str, str] = field(default_factory=dict)
    template: Path | None = None
    # Whether `place` and `source` were given for several datasets at once. What the data says of itself then stands.
    is_shared: bool = False


def of_dataset(given: Mapping[str | None, Publication], dataset: str, is_only: bool) -> Publication:
    """A dataset's own settings, over those for all."""
    shared, own = (given.get(name, Publication()) for name in (None, dataset))
    chosen = {each.name: value for each in fields(own) if (value := getattr(own, each.name))}
    return replace(shared, **chosen | {"is_shared": not (is_only or own.place or own.source)})


def parsed(entry: object, file: str) -> Publication:
    origin, keys = f"{file}, `publication:`", [each.name for each in fields(Publication) if each.name != "is_shared"]
    if entry is None:
        return Publication()
    if not isinstance(entry, dict):
        raise LifegapError(f"{origin} it must give settings by name, as in {{place: Ohio}}.")
    for key in entry:
        if key not in keys:
            raise LifegapError(f"{origin} there is no setting {key}. {choices(str(key), keys)}")

    def text(key: str, value: object) -> str:
        if isinstance(value, dict | list) or not str(value).strip():
            raise LifegapError(f"{origin} `{key}` must be text. Put it in quotes if it has a colon.")
        return " ".join(str(value).split())

    given = {key: value for key, value in entry.items() if value is not None}
    notes, names = given.pop("footnotes", []), given.pop("short_names", {})
    if not isinstance(names, dict):
        raise LifegapError(f"{origin} `short_names` must give a name for each cause, as in {{Septicemia: Sepsis}}.")
    texts = {key: text(key, value) for key, value in given.items()}
    return Publication(
        texts.get("place"),
        texts.get("title"),
        texts.get("source"),
        tuple(text("footnotes", each) for each in (notes if isinstance(notes, list) else [notes])),
        {str(cause): text("short_names", name) for cause, name in names.items()},
        Path(file).parent / paths.from_home(texts["template"]) if "template" in texts else None,
    )
