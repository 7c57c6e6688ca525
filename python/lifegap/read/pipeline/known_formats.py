"""The formats that lifegap reads. A new one is a module and an entry here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from lifegap.errors import InputError
from lifegap.layout import Layout
from lifegap.read.findings import Contents, Context
from lifegap.read.formats import appearances, hmd, nchs_covid, nchs_series, sdmx, statcan, tidy, who, wisqars, wonder
from lifegap.read.formats.sdmx import eurostat, eurostat_files
from lifegap.read.intake import Intake, merging
from lifegap.read.io.delimited import Row
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet
from lifegap.read.layouts import reshaping, shipped
from lifegap.read.population import census, seer
from lifegap.read.records import acs, nchs, registry
from lifegap.read.records.registry import ije_file
from lifegap.read.side_tables import births
from lifegap.read.tables import keeping

Content = TypeVar("Content", Source, Sheet)
Found = TypeVar("Found")


@dataclass(frozen=True)
class Format(Generic[Content, Found]):
    # As docs/inputs.md and the table `sources` name it.
    name: str
    # A whole file is offered first, and then each table in it.
    takes: type[Content]
    # None for another format's content. Anything else, such as the header, is passed to `read`.
    recognise: Callable[[Content], Found | None]
    read: Callable[[Intake, Content, Found], None]
    # Such a file may have any headers and any encoding.
    is_users_own: bool = False


def _merged(read: Callable[[Context, Sheet, Found], Contents]) -> Callable[[Intake, Sheet, Found], None]:
    return lambda intake, sheet, found: merging.add(intake, read(intake.context(), sheet, found), sheet.source)


def _whole(read: Callable[[Context, Sheet, Row], Contents]) -> Callable[[Intake, Sheet, Row], None]:
    """For exports in which an absent row means something, so that none can be left out."""

    def checked(context: Context, sheet: Sheet, header: Row) -> Contents:
        for name in keeping.columns(sheet, header):
            cause = f"`keep` cannot choose among this export's rows by {name}. Use --only or --recode, or export again."
            raise InputError(sheet.name, header[0], cause)
        return read(context, sheet, header)

    return _merged(checked)


def _laid_out(format: shipped.Shipped) -> Format[Sheet, Layout]:
    def read(context: Context, sheet: Sheet, layout: Layout) -> Contents:
        shaped = reshaping.applied(sheet, layout)
        if not (found := tidy.recognise(shaped)):
            raise appearances.refusal(sheet)
        contents = tidy.read(context, shaped, found)
        contents.findings.origin.format, contents.findings.origin.citation = format.name, format.citation
        if format.warning:
            contents.findings.warn("source_caveat", f"{sheet.name}: {format.warning}", "")
        return contents

    return Format(format.name, Sheet, partial(shipped.layout_of, format), _merged(read))


# The first to recognise a table reads it, so the most general is last. A table's reader returns its contents.
# Records and births are added up across files, so their readers are given the intake.
FORMATS: Sequence[Format[Any, Any]] = (
    Format("CDC WONDER", Sheet, wonder.find_header, _whole(wonder.read)),
    Format("WISQARS", Sheet, wisqars.find_header, _whole(wisqars.read)),
    Format(hmd.FORMAT, Sheet, hmd.find_title, _merged(hmd.read)),
    Format(statcan.FORMAT, Sheet, statcan.find_header, _merged(statcan.read)),
    Format(nchs_series.FORMAT, Sheet, nchs_series.recognise, _merged(nchs_series.read)),
    Format("NCHS provisional COVID-19", Sheet, nchs_covid.find_header, _merged(nchs_covid.read)),
    Format(eurostat.FORMAT, Sheet, eurostat_files.recognise, _merged(sdmx.read)),
    Format(sdmx.FORMAT, Sheet, sdmx.recognise, _merged(sdmx.read)),
    Format(who.FORMAT, Sheet, who.find_header, _merged(who.read)),
    *map(_laid_out, shipped.formats()),
    Format(seer.FORMAT, Source, seer.recognise, seer.read),
    Format(ije_file.FORMAT, Source, ije_file.recognise, registry.read_fixed_width),
    Format("Census population estimates", Sheet, census.find_header, _merged(census.read)),
    Format("NCHS multiple-cause records", Source, nchs.first_record, nchs.read),
    Format("ACS person records", Sheet, acs.find_header, acs.read),
    Format("table of births", Sheet, births.recognise, births.read, is_users_own=True),
    Format("list of deaths", Sheet, registry.recognise, registry.read, is_users_own=True),
    Format("table", Sheet, tidy.recognise, _merged(tidy.read), is_users_own=True),
)
