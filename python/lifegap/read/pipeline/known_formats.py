"""The formats that lifegap reads. A new one is a module and an entry here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from lifegap.read.formats import hmd, nchs_covid, nchs_series, statcan, tidy, wisqars, wonder
from lifegap.read.intake import Intake
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet
from lifegap.read.population import census, person_time
from lifegap.read.records import acs, nchs, registry
from lifegap.read.records.tally import Tally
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
    # These run before a dataset's first file and after its last. Formats that share a `finish` get one run of it.
    prepare: Callable[[Intake, Sequence[Source]], None] = lambda intake, sources: None
    finish: Callable[[Intake], None] = lambda intake: None
    # For users' own files, whose encoding could be any.
    notes_encoding: bool = False


def _finish_records(intake: Intake) -> None:
    """Deaths are pooled to the survey's years, and the survey is then matched to the deaths."""
    survey = intake.kept(acs.Survey)
    intake.kept(Tally).finish(survey.pooled_years())
    survey.finish()


# The first to recognise a table reads it, so the most general is last.
FORMATS: Sequence[Format[Any, Any]] = (
    Format("CDC WONDER", Sheet, wonder.find_header, wonder.read),
    Format("WISQARS", Sheet, wisqars.find_header, wisqars.read),
    Format("Human Mortality Database", Sheet, hmd.find_title, hmd.read, finish=hmd.finish),
    Format(statcan.FORMAT, Sheet, statcan.find_header, statcan.read),
    Format(nchs_series.FORMAT, Sheet, nchs_series.recognise, nchs_series.read),
    Format("NCHS provisional COVID-19", Sheet, nchs_covid.find_header, nchs_covid.read, finish=nchs_covid.finish),
    Format("Census population estimates", Sheet, census.find_header, census.read, finish=census.finish),
    Format(
        "NCHS multiple-cause records",
        Source,
        nchs.first_record,
        nchs.read,
        prepare=nchs.choose_race_scheme,
        finish=_finish_records,
    ),
    Format("ACS person records", Sheet, acs.find_header, acs.read, finish=_finish_records),
    Format("table of births", Sheet, births.recognise, births.read, notes_encoding=True),
    Format("list of deaths", Sheet, registry.recognise, registry.read, finish=_finish_records, notes_encoding=True),
    Format("table", Sheet, tidy.recognise, tidy.read, finish=person_time.finish, notes_encoding=True),
)
