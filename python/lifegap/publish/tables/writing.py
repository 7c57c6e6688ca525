"""`lifegap tables` and `lifegap bulletin`: finished tables, as a Word file, a workbook or a web page."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from lifegap import faults, sql
from lifegap.errors import LifegapError, choices
from lifegap.publish.output import replacing
from lifegap.publish.release import Release
from lifegap.publish.releasing import Request, released
from lifegap.publish.tables import annual, questions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition, Entry
from lifegap.publish.tables.layout import Document, Table
from lifegap.publish.tables.making import make
from lifegap.publish.tables.measures import MEASURES, OF_CHANGE, OVER_TIME, PARTS
from lifegap.publish.tables.profiles import Profiles, areas_of
from lifegap.warehouse.current import open_current

# The areas to write profiles of, and those whose every part is to have one.
Profiled = tuple[Sequence[str], Sequence[str]]
_WRITERS = {".docx": "word", ".xlsx": "excel", ".html": "page", ".htm": "page"}


def write_tables(request: Request, output: Path, profiled: Profiled = ((), ())) -> list[str]:
    """Write the tables, and return the lines that say what was done."""
    if not (writer := _WRITERS.get(output.suffix.lower())):
        raise LifegapError(f"{output} must end in .docx, .xlsx or .html.")
    defined, is_narrowed = [] if any(profiled) else request.declaration.tables, bool(request.datasets)
    if not is_narrowed and all(each.dataset for each in defined):
        request = replace(request, datasets=[str(each.dataset) for each in defined])
    is_annual = not any(profiled)
    request = replace(request, marts=_marts(defined, is_annual))
    with faults.explained(request.db), released(request, is_annual=is_annual) as release:
        document = _document(release, defined, request.declaration.period, is_narrowed, profiled)
        with replacing([output]) as (draft,):
            import_module(f"{__package__}.{writer}").write(document, draft)
    count, cells = len(document.tables), [cell for table in document.tables for cell in table.cells()]
    withheld = f" Figures withheld: {sum(cell.is_withheld for cell in cells):,} of {len(cells):,}."
    wrote = f"Wrote {count} table{'s' * (count != 1)} to {output}.{withheld if request.policy.applies else ''}"
    return [wrote, *document.warnings, *release.said()]


def write_bulletin(request: Request, output: Path) -> list[str]:
    """Write the monthly bulletin, and return the lines that say what was done."""
    from lifegap.publish.tables.bulletin import MARTS, Bulletin

    if (writer := _WRITERS.get(output.suffix.lower())) not in ("word", "page"):
        raise LifegapError(f"{output} must end in .docx or .html.")
    with faults.explained(request.db):
        name = _dataset_with_months(request)
        request = replace(request, datasets=[name], marts=MARTS)
        with released(request, is_annual=True) as release:
            document = Bulletin(Dataset(release, name, None)).document(_failed_checks(release, [name]))
            with replacing([output]) as (draft,):
                import_module(f"{__package__}.{writer}").write(document, draft)
    return [f"Wrote the bulletin to {output}.", *document.warnings, *release.said()]


def _dataset_with_months(request: Request) -> str:
    with open_current(request.db) as con:
        known = {row["dataset"]: row.get("months_from") for row in sql.records(con, "from datasets order by dataset")}
    for name in set(request.datasets) - known.keys():
        raise LifegapError(f"{request.db} has no dataset {name}. {choices(name, known)}")
    names = [name for name in request.datasets or known if known[name]]
    if not names:
        raise LifegapError("A bulletin needs months. Build with --months-from YEAR, or `months_from` in lifegap.yml.")
    if len(names) > 1:
        raise LifegapError(f"A bulletin is of one dataset. Say which with --dataset. {choices('', names)}")
    return str(names[0])


def _failed_checks(release: Release, datasets: list[str]) -> list[str]:
    query = "select dataset || '. ' || message from checks where list_contains(?, dataset) and not passed order by 1"
    failed = sql.column(release.con, query, [datasets]) if "checks" in release.tables else []
    return [f"A check failed in {message}" for message in failed]


def _marts(defined: Sequence[Entry], is_annual: bool) -> set[str]:
    """Those that these tables, or else the annual set or the profiles, are made from."""
    read = {each.mart for each in MEASURES.values()} | {"cells", "leading_causes", "trends", *OVER_TIME}
    shown = [each.show for each in defined if isinstance(each, Definition)]
    if defined and not shown:
        return {"cells", "crude_rates"}
    if not defined:
        read -= {"smr", "yll"}
    if not is_annual:
        return read - {"disparities", *OF_CHANGE} | {"area_ranks"}
    named = {name for each in shown for name in each}
    wanted = {MEASURES[name].mart for name in named if name in MEASURES}
    wanted |= {"change_decomposition"} if PARTS in named else set() if defined else {"changes"}
    # These are slow to compute, and few tables show them.
    return read - {"smoothed_rates", *OF_CHANGE} | wanted


def _document(
    release: Release, defined: Sequence[Entry], period: str | None, is_narrowed: bool, profiled: Profiled
) -> Document:
    datasets = {name: Dataset(release, name, period) for name in release.datasets}
    if period and not (datasets := {name: each for name, each in datasets.items() if each.period == period}):
        known = {label for axes in release.datasets.values() for label in axes["period"].present}
        raise LifegapError(f"There is no period {period}. {choices(period, known)}")
    tables: list[Table] = []
    for each in defined:
        if each.dataset is None and len(datasets) > 1:
            raise LifegapError(
                f"{each.origin}: say which `dataset` it is of, or use --dataset. {choices('', datasets)}"
            )
        if dataset := datasets.get(each.dataset or next(iter(datasets))):
            tables.append(make(dataset, each) if isinstance(each, Definition) else questions.make(dataset, each))
        elif not (is_narrowed or period):
            raise LifegapError(
                f"{each.origin}: there is no dataset {each.dataset}. {choices(str(each.dataset), datasets)}"
            )
    if any(profiled):
        placed = [name for name, each in datasets.items() if "area" in each.dimensions]
        if len(placed) != 1:
            raise LifegapError(
                f"Say which with --dataset. {choices('', placed)}" if placed else "The data has no areas."
            )
        datasets = {placed[0]: (dataset := datasets[placed[0]])}
        tables = list(Profiles(dataset, areas_of(dataset, *profiled)).tables())
    elif not defined:
        tables = [table for dataset in datasets.values() for table in annual.tables_of(dataset)]
    if not tables:
        raise LifegapError("There is no table to write: none is of that dataset and period, or none has a figure.")
    places = list(dict.fromkeys(dataset.place for dataset in datasets.values()))
    return Document(
        f"Mortality tables: {places[0]}" if len(places) == 1 else "Mortality tables",
        [
            str(release.policy),
            *(f"The dataset {each.name} is synthetic." for each in datasets.values() if each.is_synthetic),
        ],
        _failed_checks(release, list(datasets)),
        tables,
    )
