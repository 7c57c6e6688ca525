"""The user's file of groupings: a column of areas, and a column for each grouping."""

from collections.abc import Iterator
from pathlib import Path

from lifegap.errors import InputError, some_of
from lifegap.read.hierarchy.groupings import fifths
from lifegap.read.hierarchy.groupings.grouping import Grouping
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.io import files
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.tables import headers
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL, UNKNOWN
from lifegap.read.values.place_names import same_places
from lifegap.settings import File

_WIDER = ("region", "district", "province")


def _matches(intake: Intake, areas: Tree, texts: list[str], states: list[str]) -> list[str | None]:
    """The area of the data that each cell means, by its label, its FIPS code or its bare name."""
    by_code = {code.lstrip("0"): area for area, code in areas.codes.items()}
    by_code |= {area.lstrip("0"): area for area in areas.nodes if area.isdigit()}
    named = [
        intake.label("area", f"{text}, {state}" if state else text) for text, state in zip(texts, states, strict=True)
    ]
    near = same_places(set(named) - set(areas.nodes), set(areas.nodes) - set(named))
    return [
        name if name in areas.nodes else near.get(name) or by_code.get(text.removesuffix(".0").lstrip("0"))
        for name, text in zip(named, texts, strict=True)
    ]


def read(intake: Intake, path: Path, areas: Tree) -> Iterator[Grouping]:
    source = next(files.sources(File(path)))
    sheet = sheets(source, intake.scratch, intake.settings.encoding)[0]
    widest = max((sum(map(bool, cells)) for _, cells in sheet.head), default=0)
    if widest < 2:
        raise InputError(sheet.name, None, "a file of groupings needs a column of areas, and one for each grouping.")
    header = next(row for row in sheet.head if sum(map(bool, row[1])) >= max(2, widest - 1))
    rows = _rows(sheet, header)
    intake.begin(source, sheet.name, "groupings").rows = len(rows)
    names = {index: labels.clean(text) for index, text in enumerate(header[1]) if text}
    roles = {index: headers.role_of(text) for index, text in names.items()}
    state = next((index for index, role in roles.items() if role == "state"), None)
    found = {}
    for index in names:
        texts = [cells[index] for _, cells in rows]
        states = ["" if state in (None, index) else cells[state or 0] for _, cells in rows]
        found[index] = _matches(intake, areas, texts, states)
    key = max(found, key=lambda index: len(set(found[index]) - {None}))
    if not any(found[key]):
        cause = f"no column has the data's areas, which are {some_of(areas.nodes)}."
        raise InputError(sheet.name, header[0], cause)
    absent = [cells[key] for (_, cells), area in zip(rows, found[key], strict=True) if not area and cells[key]]
    absent = [text for text in absent if intake.label("area", text) not in (ALL, UNKNOWN, areas.total)]
    advice = f" It has {some_of(absent)}, which the data lacks." if absent else ""
    others = [i for i, name in names.items() if i != key and not labels.key(name).startswith(("note", "comment"))]

    def is_another_name(index: int) -> bool:
        """As a column of FIPS codes beside the counties' names is."""
        is_unique = len({cells[index] for _, cells in rows}) > 0.9 * len(rows)
        return is_unique and roles[index] in ("area", "area_code") and labels.key(names[index]) not in _WIDER

    if not (chosen := [index for index in others if index != state and not is_another_name(index)]):
        cause = f"no column is a grouping: {some_of(names[i] for i in [key, *others])} name the areas. Rename one."
        raise InputError(sheet.name, header[0], cause)
    for index in chosen:
        if scores := fifths.scores_in(intake, sheet.name, names[index], rows, found[key], index):
            yield fifths.of(intake, names[index], sheet.name, scores, advice)
            continue
        levels = _levels(intake, sheet.name, names[index], rows, found[key], index)
        yield Grouping(names[index], sheet.name, levels, advice=advice)
    if absent:
        message = f"{sheet.name}: the data has no {some_of(absent)}, so their groups are summed without them."
        intake.warn("group_in_part", message, "Check the spelling.")


def _rows(sheet: Sheet, header: Row) -> list[Row]:
    """An area with blank groups stands alone in its row, and is no footnote."""
    width = len(header[1])
    rows = ((line, cells + [""] * (width - len(cells))) for line, cells in sheet.rows() if line > header[0])
    return [(line, cells) for line, cells in rows if sum(map(bool, cells)) > 1 or max(map(len, cells)) < 40]


def _levels(
    intake: Intake, file: str, name: str, rows: list[Row], areas: list[str | None], index: int
) -> dict[str, str | None]:
    found: dict[str, tuple[int, str | None]] = {}
    for (line, cells), area in zip(rows, areas, strict=True):
        level = intake.label(name, cells[index].removesuffix(".0")) if cells[index].strip() else UNKNOWN
        if area and level == ALL:
            raise InputError(file, line, f"a level of {name} cannot be named {cells[index]}, which is its total.")
        if (
            area
            and (first := found.setdefault(area, (line, None if level == UNKNOWN else level)))[1] != level != UNKNOWN
        ):
            cause = f"{area} is in two levels of {name}: {level} here, and {first[1] or 'none'} on line {first[0]}."
            raise InputError(file, line, cause)
    return {area: level for area, (_, level) in found.items()}
