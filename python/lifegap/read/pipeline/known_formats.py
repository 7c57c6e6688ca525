"""The formats that lifegap reads. A new one is a module and an entry here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from lifegap.read.findings import Contents, Context
from lifegap.read.formats import hmd, nchs_covid, nchs_series, statcan, tidy, wisqars, wonder
from lifegap.read.intake import Intake, merging
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet
from lifegap.read.population import census
from lifegap.read.records import acs, nchs, registry
from lifegap.read.side_tables import births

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


# The first to recognise a table reads it, so the most general is last. A table's reader returns its contents.
# Records and births are added up across files, so their readers are given the intake.
FORMATS: Sequence[Format[Any, Any]] = (
    Format("CDC WONDER", Sheet, wonder.find_header, _merged(wonder.read)),
    Format("WISQARS", Sheet, wisqars.find_header, _merged(wisqars.read)),
    Format(hmd.FORMAT, Sheet, hmd.find_title, _merged(hmd.read)),
    Format(statcan.FORMAT, Sheet, statcan.find_header, _merged(statcan.read)),
    Format(nchs_series.FORMAT, Sheet, nchs_series.recognise, _merged(nchs_series.read)),
    Format("NCHS provisional COVID-19", Sheet, nchs_covid.find_header, _merged(nchs_covid.read)),
    Format("Census population estimates", Sheet, census.find_header, _merged(census.read)),
    Format("NCHS multiple-cause records", Source, nchs.first_record, nchs.read),
    Format("ACS person records", Sheet, acs.find_header, acs.read),
    Format("table of births", Sheet, births.recognise, births.read, is_users_own=True),
    Format("list of deaths", Sheet, registry.recognise, registry.read, is_users_own=True),
    Format("table", Sheet, tidy.recognise, _merged(tidy.read), is_users_own=True),
)
