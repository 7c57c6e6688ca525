"""Reads a dataset: gives each file to the reader of its format, then checks the whole."""

import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lifegap import sql
from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.fits.completeness.triangles import Count
from lifegap.read import hierarchy
from lifegap.read.formats import appearances
from lifegap.read.hierarchy import groupings
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake, merging, missing_codes
from lifegap.read.intake.own_headers import Headers
from lifegap.read.io import database, files
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.layouts import reshaping
from lifegap.read.pipeline import (
    absent_ages,
    age_settings,
    agency_files,
    checks,
    provisional,
    reference_period,
    refusals,
    residents,
    snapshots,
    unused_settings,
)
from lifegap.read.pipeline.known_formats import FORMATS, Format
from lifegap.read.pipeline.levels import Level, declared
from lifegap.read.population import census, mid_year, person_time, seer
from lifegap.read.records import acs, nchs, registry
from lifegap.read.records.months import Months
from lifegap.read.records.tally import Tally
from lifegap.read.side_tables import births, maternal, schedules
from lifegap.read.side_tables.official_rates import OfficialRates
from lifegap.read.timeline import coverage, gaps, running_totals, weeks
from lifegap.read.values import numbers
from lifegap.settings import Dataset, File


@dataclass
class Reading:
    intake: Intake
    outline: checks.Outline
    schedules: list[schedules.Schedule]
    trees: dict[str, Tree]
    levels: list[Level]


def read(
    dataset: Dataset,
    scratch: Path,
    announce: Callable[[str], None] = lambda name: None,
    con: sql.Connection | None = None,
    earlier: Sequence[Count] = (),
) -> Reading:
    """`con` may give an empty database to work in, which saves opening one. `earlier` has stored snapshots."""
    intake = Intake(dataset, scratch, con)
    try:
        try:
            _read_files(intake, announce)
            checks.check_size(intake)
            with intake.kept(Months).among_counts():
                maternal.add_causes(intake)
                trees = hierarchy.find(intake)
        except UnreadTableError as error:
            raise refusals.explained(intake, error, _read_sheet) from None
        unused_settings.refuse(intake)
        absent_ages.fill(intake)
        gaps.fill(intake)
        coverage.cut_periods(intake)
        intake.snapshots = snapshots.joined(earlier, intake.snapshots)
        provisional.settle(intake)
        residents.withhold_rates(intake)
        official = intake.kept(OfficialRates).match(trees)
        standard = agency_files.published_standard(intake)
        births.add(intake, trees)
        agency_files.add_linked_births(intake)
        trees |= groupings.add(intake, trees)
        age_settings.add_dimension(intake)
        reference_period.settle(intake)
        outline = checks.outline(intake)
        checks.check(intake, outline)
        levels = list(declared(intake, outline, trees))
        given = schedules.read(intake) + official + standard
        intake.kept(Months).finish()
        return Reading(intake, outline, given, trees, levels)
    except BaseException as error:
        intake.con.close()
        # The readers' frames hold files open, and Windows could then not remove the scratch folder.
        cause: BaseException | None = error
        while cause:
            traceback.clear_frames(cause.__traceback__)
            cause = cause.__context__
        raise
    finally:
        intake.close_others()


def _read_files(intake: Intake, announce: Callable[[str], None]) -> None:
    sources = _distinct_sources(intake)
    nchs.choose_race_scheme(intake, sources)
    for source in sources:
        announce(source.name)
        if not _read(intake, source):
            _read_sheets(intake, source)
    merging.count_deaths_read(intake)
    missing_codes.look_for(intake)
    # A list's deaths join the counts only now, and the populations are then fitted to their periods.
    is_population_to_come = bool(census.files(intake) or intake.kept(seer.Files).sources)
    registry.finish(intake, is_population_to_come)
    weeks.settle(intake)
    running_totals.settle(intake)
    agency_files.fill_hmd_rates(intake)
    agency_files.check_covid_release(intake)
    census.finish(intake)
    seer.finish(intake)
    mid_year.finish(intake)
    # Deaths are pooled to the survey's years, and the survey is then matched to the deaths.
    survey = intake.kept(acs.Survey)
    intake.kept(Tally).finish(survey.pooled_years())
    survey.finish()
    person_time.finish(intake)
    intake.kept(OfficialRates).read()


def _read(intake: Intake, content: Source | Sheet, formats: Sequence[Format[Any, Any]] = FORMATS) -> bool:
    """Give it to the first format that recognises it, if there is one."""
    for format in formats:
        if isinstance(content, format.takes) and (found := format.recognise(content)):
            intake.kept(refusals.Sheets).taken_for[content.name] = format.name
            format.read(intake, content, found)
            if format.is_users_own and isinstance(content, Sheet):
                intake.kept(Headers).add(content)
            return True
    return False


def _read_sheet(intake: Intake, sheet: Sheet) -> bool:
    own = [format for format in FORMATS if format.is_users_own]
    if layout := sheet.source.file.layout:
        is_read = _read(intake, reshaping.applied(sheet, layout), own)
    else:
        is_read = not appearances.life_table_header(sheet) and _read(intake, sheet)
    taken_for = intake.kept(refusals.Sheets).taken_for.setdefault(sheet.name, "no table that lifegap knows")
    if sheet.text and sheet.text.encoding == "cp1252" and taken_for in (format.name for format in own):
        message = f"{sheet.name} is not UTF-8, and was read as Windows-1252."
        intake.note("encoding", message, "If labels look wrong, set --encoding.")
    return is_read


def _read_sheets(intake: Intake, source: Source) -> None:
    found = sheets(source, intake.scratch, intake.settings.encoding)
    if intake.kept(OfficialRates).takes(source, found):
        return
    if source.file.layout and len(found) > 1:
        names = some_of(sheet.name.rpartition(", sheet ")[2] for sheet in found)
        raise InputError(source.name, None, f"a layout is for one sheet. Name it with `sheet:`, from {names}.")
    found = [replace(registry.described(sheet), keep=intake.settings.keep) for sheet in found]
    intake.kept(refusals.Sheets).opened += found
    skipped = [sheet for sheet in found if not _read_sheet(intake, sheet)]
    if len(skipped) == len(found):
        fullest = max(found, key=_numbers_in, default=None)
        if fullest is None:
            raise InputError(source.name, None, "the workbook has no visible sheet.")
        raise appearances.refusal(fullest)
    for sheet in skipped:
        if sheet.head:
            intake.note("sheet_skipped", f"{sheet.name} holds no table of deaths or population.", "")


def _numbers_in(sheet: Sheet) -> tuple[int, int]:
    return sum(numbers.is_count(cell) for _, cells in sheet.head for cell in cells), len(sheet.head)


def _sources(intake: Intake, file: File) -> Iterator[Source]:
    file = replace(file, columns={**intake.settings.columns, **file.columns})
    return iter([database.source(file, file.query, intake.scratch)]) if file.query else files.sources(file)


def _distinct_sources(intake: Intake) -> list[Source]:
    settings = intake.settings
    others = [*settings.standard, *settings.causes, *settings.groupings, *settings.official_rates]
    others += [path for path in (settings.reference_rates, settings.life_table, settings.race_ratios) if path]
    side_files = {path.resolve() for path in others if isinstance(path, Path)}
    listed = [
        source
        for file in intake.dataset.files
        for source in _sources(intake, file)
        if not (file.path.is_dir() and source.path.resolve() in side_files)
    ]
    sizes = Counter(source.path.stat().st_size for source in listed)
    found: dict[object, Source] = {}
    for source in listed:
        file, size = source.file, source.path.stat().st_size
        # Only files of one size can be the same, so the others' checksums are not waited for.
        content = source.checksum.result() if sizes[size] > 1 else size
        identity = (
            content,
            getattr(source.packing, "filename", None),
            file.sheet,
            str((file.labels, file.columns, file.layout)),
        )
        if found.setdefault(identity, source) is not source:
            message = f"{source.name} is the same as {found[identity].name}, and was read once."
            intake.note("same_file", message, "")
    return list(found.values())
