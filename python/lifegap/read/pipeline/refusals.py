"""A refusal that leads somewhere: the table's first rows, its workbook's sheets, and a layout that has been tried."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from lifegap import config_entry, layout, sql
from lifegap.errors import LifegapError, UnreadTableError, some_of
from lifegap.read.formats.tidy.columns import measure_named_in
from lifegap.read.hierarchy import combine
from lifegap.read.intake import Intake
from lifegap.read.io.sheets import Sheet
from lifegap.read.layouts import guessing, preview
from lifegap.read.tables import headers
from lifegap.read.values.ages import Band
from lifegap.settings import Dataset, Settings

Reader = Callable[[Intake, Sheet], object]


class OfferedError(LifegapError):
    """`dataset` is the one that was refused, with the layout that is offered."""

    def __init__(self, message: str, file: str, summary: str, dataset: Dataset) -> None:
        super().__init__(message)
        self.file, self.summary, self.dataset = file, summary, dataset


@dataclass
class Sheets:
    """Each sheet that was opened, and by name what it was taken for."""

    intake: Intake
    opened: list[Sheet] = field(default_factory=list)
    taken_for: dict[str, str] = field(default_factory=dict)


def explained(intake: Intake, error: UnreadTableError, read: Reader) -> LifegapError:
    sheets = intake.kept(Sheets)
    sheet = next((each for each in sheets.opened if each.name == error.file), None)
    if not sheet or sheet.source.file.shown_as or sheets.taken_for.get(sheet.name) == "list of deaths":
        return error
    guess = _guess(sheet)
    said = [str(error), "", "Its first rows:", *preview.lines(sheet, guess)]
    if len(others := _of_workbook(intake, sheet)) > 1:
        said += ["", "The workbook's sheets:"]
        for each in others:
            taken = "refused" if each is sheet else sheets.taken_for.get(each.name, "not read yet")
            said.append(f"  {_sheet_name(each)}: {taken}")
    is_guessed = guess.layout and not sheet.source.file.layout and not preview.may_be_people(guess)
    if not (tried := is_guessed and _tried(intake, sheet, guess, read)):
        if not error.is_of_shape:
            return error
        return LifegapError("\n".join([*said, "", "docs/layouts.md says how to describe any table in lifegap.yml."]))
    dataset, summary = tried
    entry = {"datasets": [config_entry.of(dataset, Path())]}
    said += ["", textwrap.fill(f"This lifegap.yml reads it. {summary}", 110, break_on_hyphens=False), ""]
    return OfferedError("\n".join([*said, config_entry.dumped(entry).rstrip()]), sheet.name, summary, dataset)


def _sheet_name(sheet: Sheet) -> str:
    return sheet.name.removeprefix(f"{sheet.source.name}, sheet ")


def _tried(intake: Intake, sheet: Sheet, guess: guessing.Guess, read: Reader) -> tuple[Dataset, str] | None:
    """The dataset with the guessed layout, if that reads the sheet, and what it then holds."""
    dataset, given = intake.dataset, sheet.source.file
    own = next(each for each in dataset.files if (each.path, each.sheet) == (given.path, given.sheet))
    # Where 1.234 is in doubt, the mark is that which makes the counts whole.
    for decimal in (dataset.settings.decimal, *(() if dataset.settings.decimal else ("comma", "point"))):
        settings = replace(dataset.settings, decimal=decimal)
        try:
            file = replace(own, layout=layout.parsed(guess.layout, sheet.name), columns={})
            trial = intake.beside(Dataset(dataset.name, (file,), replace(Settings(), decimal=decimal)))
            read(trial, replace(sheet, source=replace(sheet.source, file=file), keep={}))
            combine.combine(trial)
        except LifegapError as error:
            if "--decimal" in str(error):
                continue
            return None
        has_deaths = sql.scalar(trial.con, "select count(coalesce(deaths_min, rate)) from counts")
        if not has_deaths and any(headers.role_of(cell) == "deaths" for _, cells in sheet.head[:8] for cell in cells):
            # It got round a fault in the deaths by leaving them out.
            return None
        has_fractions = "select bool_or(coalesce(deaths_min, population) % 1 > 0) from counts"
        if decimal == dataset.settings.decimal or not sql.scalar(trial.con, has_fractions):
            is_workbook = sheet.name != sheet.source.name
            names = [_sheet_name(each) for each in _alike(intake, sheet, guess)]
            laid_out = [replace(file, sheet=name if is_workbook else None) for name in names]
            files = tuple(each for old in dataset.files for each in (laid_out if old is own else [old]))
            others = [_sheet_name(each) for each in _of_workbook(intake, sheet)]
            said = f" So it reads each of the sheets {some_of(names)}." if len(names) > 1 else ""
            if unread := [name for name in others if name not in names]:
                said += f" The sheet {some_of(unread)} is not read."
            return replace(dataset, files=files, settings=settings), _summary(trial, guess) + said
    return None


def _of_workbook(intake: Intake, sheet: Sheet) -> list[Sheet]:
    return [each for each in intake.kept(Sheets).opened if each.source is sheet.source]


def _alike(intake: Intake, sheet: Sheet, guess: guessing.Guess) -> list[Sheet]:
    """The workbook's sheets that have the same layout, as where each has one sex or one year."""
    return [each for each in _of_workbook(intake, sheet) if each is sheet or _guess(each).layout == guess.layout]


def _guess(sheet: Sheet) -> guessing.Guess:
    return guessing.Guess(sheet, measure_named_in(sheet, sheet.head[:8]) or "deaths")


def _summary(trial: Intake, guess: guessing.Guess) -> str:
    deaths, people = trial.con.execute("select count(deaths_min), count(population) from counts").fetchall()[0]
    counts = [f"{n:,} counts of {what}" for n, what in ((deaths, "deaths"), (people, "people")) if n]
    by = [f"{name} ({some_of(trial.levels(name), 3)})" for name in trial.varied_dimensions()]
    bands = trial.con.execute(
        "select distinct age_from, age_to from counts where age_from > 0 or age_to > 0 order by all"
    )
    if found := [Band(*band) for band in bands.fetchall()]:
        by.append(f"age ({found[0]} to {found[-1]})")
    said = f"With its layout, lifegap read {' and '.join(counts)}{', by ' if by else ''}{', '.join(by)}."
    said += " The layout is a guess: check it against the file."
    if guess.further:
        said += (
            f" The labels of {some_of(guess.further)} were not understood, and their groups will be summed. If they are"
            " ages, periods or causes, name them so, and give their `meanings`."
        )
    if guess.unread:
        said += f" The numbers in column {some_of(guess.unread)} are not read."
    return said
