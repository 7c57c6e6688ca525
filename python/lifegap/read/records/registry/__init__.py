"""A health department's own list, with one row a death. docs/records.md gives the rules.

Nothing of a person leaves this package: its tables are in the readers' private database, and no message has a value.
"""

from dataclasses import dataclass, field, replace

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.intake import Intake
from lifegap.read.intake.own_headers import Headers
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet
from lifegap.read.records.registry import coverage, extracts, ije_file, rows
from lifegap.read.records.registry.columns import described, recognise
from lifegap.read.records.registry.layout import Layout
from lifegap.read.records.tally import EXACT_AGE, Tally
from lifegap.read.values.ages import OLDEST, bands_from

__all__ = ["described", "finish", "read", "read_fixed_width", "recognise"]


@dataclass
class _Lists:
    """Each list's source and dimensions, by its number. Its deaths wait in `listed` until all are read."""

    intake: Intake
    found: dict[int, tuple[Source, list[str]]] = field(default_factory=dict)
    # The names of those that have no row that counts.
    emptied: list[str] = field(default_factory=list)


def read(intake: Intake, sheet: Sheet, layout: Layout, format: str = "list of deaths") -> None:
    intake.kept(Tally)
    intake.begin(sheet.source, sheet.name, format).is_records = True
    if (dimensions := rows.read(intake, sheet, layout)) is None:
        intake.kept(_Lists).emptied.append(sheet.name)
    else:
        intake.kept(_Lists).found[len(intake.origins) - 1] = sheet.source, dimensions


def read_fixed_width(intake: Intake, source: Source, _: bool) -> None:
    settings = intake.settings
    wanted = (*settings.keep, *settings.dimensions, *source.file.columns)
    sheet = replace(ije_file.as_sheet(source, intake.scratch, wanted), keep=settings.keep)
    if not (layout := recognise(sheet)):
        raise InputError(source.name, None, "without its dates of birth, it is no list of deaths. Map fewer columns.")
    read(intake, sheet, layout, ije_file.FORMAT)
    intake.kept(Headers).add(sheet)


def finish(intake: Intake, is_population_to_come: bool) -> None:
    """`is_population_to_come` says that a file of many places will be fitted to the deaths."""
    if not (lists := intake.kept(_Lists).found):
        for name in intake.kept(_Lists).emptied:
            raise InputError(name, None, "every record is void or an alias, or `keep` leaves no rows.")
        return
    extracts.count_each_once(intake, list(lists), is_population_to_come)
    coverage.mark_partial_periods(intake)
    is_banded = _use_the_populations_bands(intake)
    for number, (source, dimensions) in lists.items():
        columns = sql.identifiers([*dimensions, "age_from", "age_to", "is_neonatal", "code", "mentions", "named", "n"])
        columns += f", {EXACT_AGE}" if is_banded else ""
        if "period" in dimensions:
            columns += ", if(period = coalesce(cast(year as varchar), period), month, null) as month, day"
        intake.kept(Tally).add(f"select {columns} from listed where source = {number}", dimensions, source, number)
    intake.con.execute("drop table listed; drop table withdrawn; drop table if exists sheet")
    lists.clear()


def _use_the_populations_bands(intake: Intake) -> bool:
    """A build with many groups is much smaller in these, and only the bounds lose by it. Says whether it did."""
    query = "select distinct unnest([age_from, age_to]) from counts where population is not null and age_to is not null"
    cuts = {age for age in sql.column(intake.con, query) if age is not None}
    settings = intake.settings
    has_many_groups = settings.groupings or settings.age_groups or len(settings.causes) > 1 or len(settings.pool) > 1
    if not (cuts and has_many_groups and "bounds" not in settings.run):
        return False
    bands = bands_from(cuts | {0, 1})
    rows = [(age, *band) for band in bands for age in range(band.start or 0, band.end or OLDEST + 1)]
    sql.create_table(intake.con, "bands", dict.fromkeys(["age", "first", "after"], "integer"), rows, temporary=True)
    intake.con.execute(
        f"""
        alter table listed add column {EXACT_AGE} integer;
        update listed set {EXACT_AGE} = age, age_from = first, age_to = after
        from bands where age_from = age and age_to = age + 1
        """
    )
    return True
