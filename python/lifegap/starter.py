"""`lifegap init`: a commented lifegap.yml for some files, with what is still to be answered."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from lifegap import config_entry, open_questions, paths
from lifegap.catalogue.settings import SETTINGS
from lifegap.errors import LifegapError, some_of
from lifegap.read.io import files
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.pipeline import dataset as reader
from lifegap.read.pipeline.known_formats import FORMATS
from lifegap.read.records import cause_lists
from lifegap.read.tables import headers
from lifegap.settings import Dataset, File
from lifegap.terminal.text import printable

_OFFERED = {
    "standard": "[us2000, who2000]",
    "reference": "{sex: Male}",
    "groupings": "[regions.csv, urban_rural]",
    "age_groups": "[0-74, 25-44, 65+]",
    "open_age": "85",
    "pool": "[1, 3]",
    "causes": "[nchs_113, drugs, injuries]",
}


def write(dataset: Dataset, target: Path) -> int:
    """Returns the number of open questions."""
    if target.exists():
        raise LifegapError(f"{target} exists already. Remove it, or name another with --config.")
    with paths.temporary_folder() as scratch:
        dataset = _with_side_files(dataset, scratch)
        asked = open_questions.of(dataset, scratch)
    reading, questions = asked.reading, asked.asked
    found, recodes = (list(_found(reading)), reading.intake.suggested_recodes) if reading else ([], {})
    entry = config_entry.of(asked.dataset, target.parent)
    lines = [
        *_comment("`lifegap build` builds this. `lifegap check` says how it is read. Paths start from this folder.", 0)
    ]
    lines += ["datasets:", *textwrap.indent(_dumped([entry]), "  ").splitlines()]
    lines += ["", *(line for text in found for line in _comment(text))] if found else []
    for number, question in enumerate(questions, 1):
        lines += ["", *_comment(f"Question {number}: {question}")]
    if questions:
        lines += [
            "",
            *_comment("A flag's key here is in docs/settings.md: --total 'area=Ohio' is totals: {area: Ohio}."),
        ]
    if recodes and "recode" not in entry:
        lines += ["", *_comment("These are guesses. Check each, and take the # from the lines below.")]
        lines += [f"    # {line}" for line in _dumped({"recode": recodes}).splitlines()]
    lines += ["", *_comment("Settings that are often wanted:")]
    lines += [f"    # {key}: {value}  # {SETTINGS[key].help}" for key, value in _OFFERED.items() if key not in entry]
    target.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return len(questions)


def _dumped(value: Any) -> str:
    return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, width=10**6)


def _comment(text: str, indent: int = 4) -> list[str]:
    margin = " " * indent + "# "
    return textwrap.wrap(printable(text), 118, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False)


def _found(reading: reader.Reading) -> Iterator[str]:
    for origin in reading.intake.origins:
        yield f"{Path(origin.name).name}: {origin.format}, {origin.rows:,} rows. {' '.join(origin.details)}"
    for name, levels in reading.outline.deaths.items():
        if levels != ["All"]:
            yield f"{name} ({len(levels):,}): {some_of(levels)}"


def _setting_for(sheet: Sheet) -> str | None:
    """A file with neither counts nor people, whose columns are areas and their groups, or causes and their codes."""
    found = headers.find_header(sheet, {})
    roles = {column.role for column in found[1]} if found else set()
    others = (format for format in FORMATS if format.takes is Sheet and format.name != "table")
    if roles & {*headers.MEASURES, "value", "age", "period", "date"} or any(each.recognise(sheet) for each in others):
        return None
    return (
        "causes" if cause_lists.find_header(sheet) else "groupings" if roles & {"area", "area_code", "state"} else None
    )


def _with_side_files(dataset: Dataset, scratch: Path) -> Dataset:
    kept: list[File] = []
    settings = dataset.settings
    for file in dataset.files:
        sources = list(files.sources(file))
        is_small = file.path.is_file() and len(sources) == 1 and file.path.stat().st_size < 2_000_000
        found = sheets(sources[0], scratch, settings.encoding) if is_small else []
        if len(found) == 1 and (key := _setting_for(found[0])):
            settings = replace(settings, **{key: (*getattr(settings, key), file.path)})  # type: ignore[arg-type]
        else:
            kept.append(file)
    if not kept:
        raise LifegapError("None of these files holds deaths. Name the deaths and the population too.")
    return replace(dataset, files=tuple(kept), settings=settings)
