"""`lifegap ask --save`: adds a question to `tables:` in lifegap.yml, and leaves the rest of the file as it is."""

import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from lifegap import config
from lifegap.ask.answer import Answer
from lifegap.errors import LifegapError
from lifegap.publish.output import replacing
from lifegap.publish.tables.definition import SavedQuestion, definitions
from lifegap.publish.tables.question_sides import sides_of
from lifegap.warehouse.store import querying


def save(answer: Answer, db: Path, given: Path | None) -> str:
    """Returns what to tell the user."""
    path, entry = given or config.DEFAULT, _entry(answer)
    (saved,) = definitions([entry], str(path))
    assert isinstance(saved, SavedQuestion)
    with querying(db) as con:
        sides_of(con, saved.question, "The question was not saved")
    listed = definitions(config.publishing(path).tables, str(path)) if path.exists() else []
    if any(isinstance(each, SavedQuestion) and each.question == saved.question for each in listed):
        return f"{path} has this question already."
    old = path.read_bytes() if path.exists() else b""
    with replacing([path.resolve()]) as (draft,):
        draft.write_bytes(_with_entry(old, entry, path))
        if [replace(each, origin="") for each in definitions(config.publishing(draft).tables, "")] != [
            replace(each, origin="") for each in (*listed, saved)
        ]:
            raise _unwritable(path, entry)
    instead = "" if listed else ", in place of the annual set"
    return f"Saved in {path}. `lifegap tables` now prints it under the publishing rule{instead}."


def _entry(answer: Answer) -> dict[str, Any]:
    """The period is written out, so that the table stays the same when a later year is added."""
    question, about, where = answer.question, answer.about, dict[str, list[str]]()
    for each in question.filters:
        name, _, level = each.partition("=")
        where.setdefault({"age": "ages"}.get(name.strip(), name.strip()), []).append(level.strip())
    if not {"period", "year"} & {name.lower() for name in where} and "period" not in answer.by:
        where["period"] = about["periods"]
    plain = {name: levels[0] if len(levels) == 1 else levels for name, levels in where.items()}
    own = {name: plain.pop(name, None) for name in ("period", "ages", "cause")}
    entry = {"ask": question.measure, "by": list(question.by), "where": plain, **own}
    entry |= {"versus": question.versus, "standard": question.standard, "dataset": about["dataset"]}
    return {key: value for key, value in entry.items() if value}


def _as_yaml(entry: dict[str, Any]) -> str:
    lines = (
        yaml.safe_dump({key: value}, default_flow_style=True, allow_unicode=True, width=10**6, sort_keys=False).strip()[
            1:-1
        ]
        for key, value in entry.items()
    )
    return "- " + "\n  ".join(lines) + "\n"


def _with_entry(old: bytes, entry: dict[str, Any], path: Path) -> bytes:
    try:
        text = old.decode("utf-8")
    except UnicodeDecodeError:
        raise _unwritable(path, entry) from None
    lines, root = text.splitlines(keepends=True), yaml.compose(text)
    pairs = root.value if isinstance(root, yaml.MappingNode) else []
    key, tables = next(((key, value) for key, value in pairs if key.value == "tables"), (None, None))
    if getattr(root, "flow_style", False) or getattr(tables, "flow_style", False):
        raise _unwritable(path, entry)
    place, margin = len(lines), "  "
    if isinstance(tables, yaml.SequenceNode):
        place, margin = (
            min(tables.end_mark.line + (tables.end_mark.index == len(text)), place),
            " " * tables.start_mark.column,
        )
        # Comments and blank lines belong to what follows them.
        while lines[place - 1].strip()[:1] in ("", "#"):
            place -= 1
    elif key:
        place = key.start_mark.line + 1
    before = "".join(lines[:place])
    added = ("\n" if before and not before.endswith("\n") else "") + ("" if key else "tables:\n")
    added += textwrap.indent(_as_yaml(entry), margin)
    return (before + added.replace("\n", "\r\n" if "\r\n" in text else "\n") + "".join(lines[place:])).encode("utf-8")


def _unwritable(path: Path, entry: dict[str, Any]) -> LifegapError:
    return LifegapError(
        f"{path} is laid out so that nothing could be added. Put this under `tables:`.\n{_as_yaml(entry)}"
    )
