"""A table as lifegap.yml defines it, under `tables:`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lifegap.ask.question import Question, filters_of
from lifegap.errors import LifegapError, choices

_KEYS = ("title", "rows", "columns", "where", "show", "top", "dataset")
_KEYS_OF_QUESTION = ("title", "ask", "by", "where", "period", "ages", "cause", "versus", "standard", "dataset")


@dataclass(frozen=True)
class Definition:
    title: str
    rows: tuple[str, ...]
    show: tuple[str, ...]
    columns: tuple[str, ...] = ()
    # Levels by dimension, and the `standard` and the `cause_list`.
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Only so many leading causes.
    top: int | None = None
    dataset: str | None = None
    # Its place in the config. One of the annual set has none, and leaves out what the data lacks.
    origin: str = ""


@dataclass(frozen=True)
class SavedQuestion:
    """An entry with `ask:`, as `lifegap ask --save` writes it."""

    question: Question
    title: str
    origin: str

    @property
    def dataset(self) -> str | None:
        return self.question.dataset


Entry = Definition | SavedQuestion


def definitions(entries: object, file: str) -> list[Entry]:
    if entries is None:
        return []
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise LifegapError(f"{file}: `tables:` must list tables, each with its `rows:` or its `ask:`.")
    return [_definition(entry, f"{file}, table {number}") for number, entry in enumerate(entries, 1)]


def _definition(entry: dict[str, object], origin: str) -> Entry:
    def words(name: str, value: object) -> tuple[str, ...]:
        items = value if isinstance(value, list) else [] if value is None else [value]
        if any(isinstance(item, dict | list) or item is None for item in items):
            raise LifegapError(f"{origin}: `{name}` must be a word, or a list of them.")
        # YAML reads the labels Yes and No as truths.
        return tuple(dict.fromkeys(("No", "Yes")[item] if isinstance(item, bool) else str(item) for item in items))

    keys = _KEYS_OF_QUESTION if "ask" in entry else _KEYS
    for key in entry:
        if key not in keys:
            raise LifegapError(f"{origin}: there is no key {key}. {choices(str(key), keys)}")
    where, top, title = entry.get("where") or {}, entry.get("top"), " ".join(str(entry.get("title") or "").split())
    if not isinstance(where, dict):
        raise LifegapError(f"{origin}: `where` must give levels by dimension, as in {{period: 2023}}.")
    levels = {str(name): words(str(name), given) for name, given in where.items() if given not in (None, [])}
    if "ask" in entry:
        given = {name: words(name, entry.get(name)) for name in ("period", "ages", "cause")}
        filters = filters_of(levels) + filters_of({name: own for name, own in given.items() if own})
        versus, standard, dataset = (
            ", ".join(words(name, entry.get(name))) or None for name in ("versus", "standard", "dataset")
        )
        question = Question(str(entry["ask"]), words("by", entry.get("by")), filters, versus, standard, dataset)
        return SavedQuestion(question, title, origin)
    rows, columns, show = (words(name, entry.get(name)) for name in ("rows", "columns", "show"))
    if not 1 <= len(rows) <= 2 or len(columns) > 2:
        raise LifegapError(f"{origin}: `rows` needs one or two dimensions, and `columns` takes at most two.")
    if top is not None and (type(top) is not int or top < 1):
        raise LifegapError(f"{origin}: `top` must be a whole number, 1 or more.")
    return Definition(
        title,
        rows,
        show,
        columns,
        levels,
        top,
        None if entry.get("dataset") is None else str(entry["dataset"]),
        origin,
    )
