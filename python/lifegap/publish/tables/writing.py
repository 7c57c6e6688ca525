"""`lifegap tables` and `lifegap bulletin`: finished tables, as a Word file, a workbook or a web page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from lifegap import faults, sql
from lifegap.errors import LifegapError, choices, counted
from lifegap.publish import naming, publication
from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.output import replacing
from lifegap.publish.release import Release
from lifegap.publish.releasing import Request, released
from lifegap.publish.tables import chapter, questions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition, Entry
from lifegap.publish.tables.layout import Document, Table
from lifegap.publish.tables.making import make
from lifegap.publish.tables.measures import MEASURES, OF_CHANGE, OVER_TIME, PARTS
from lifegap.publish.tables.profiles import Profiles, areas_of
from lifegap.read.hierarchy.places import NATION
from lifegap.warehouse.axes import axes_of
from lifegap.warehouse.current import open_current

# The areas to write profiles of, and those whose every part is to have one.
Profiled = tuple[Sequence[str], Sequence[str]]
_WRITERS = {".docx": "word", ".xlsx": "excel", ".html": "page", ".htm": "page"}


def write_tables(
    request: Request, output: Path, profiled: Profiled = ((), ()), geojson: GeoJson | None = None
) -> list[str]:
    """Write the tables, and return the lines that say what was done."""
    if not (writer := _WRITERS.get(output.suffix.lower())):
        raise LifegapError(f"{output} must end in .docx, .xlsx or .html.")
    defined, is_narrowed = [] if any(profiled) else request.declaration.tables, bool(request.datasets)
    if not is_narrowed and all(each.dataset for each in defined):
        request = replace(request, datasets=[str(each.dataset) for each in defined])
    is_annual = not any(profiled)
    request = replace(request, marts=_marts(defined, is_annual))
    with faults.explained(request.db):
        named = request.datasets
        if any(profiled) and named:
            request = replace(request, datasets=list(dict.fromkeys([*named, *_national(request)])))
        with released(request, is_annual=is_annual) as release:
            datasets = _of_period(release, period := request.declaration.period)
            if any(profiled):
                document = _profiles(datasets, named, profiled)
            elif defined:
                document = _defined(datasets, defined, may_skip=is_narrowed or bool(period))
            else:
                document = _annual(list(datasets.values()), geojson, has_pictures=writer != "excel")
            with replacing([output]) as (draft,):
                import_module(f"{__package__}.{writer}").write(document, draft)
            hints = list(_hints(list(datasets.values())))
    count, cells = len(document.tables), [cell for table in document.tables for cell in table.cells()]
    withheld = f" Figures withheld: {sum(cell.is_withheld for cell in cells):,} of {len(cells):,}."
    wrote = f"Wrote {counted(count, 'table')} to {output}.{withheld if request.policy.applies else ''}"
    return [wrote, *document.warnings, *hints, *release.said()]


def write_bulletin(request: Request, output: Path) -> list[str]:
    """Write the monthly bulletin, and return the lines that say what was done."""
    from lifegap.publish.tables.bulletin import MARTS, Bulletin

    if (writer := _WRITERS.get(output.suffix.lower())) not in ("word", "page"):
        raise LifegapError(f"{output} must end in .docx or .html.")
    with faults.explained(request.db):
        name = _dataset_with_months(request)
        request = replace(request, datasets=[name], marts=MARTS)
        with released(request, is_annual=True) as release:
            dataset = Dataset(release, name, None)
            document = Bulletin(dataset).document(_failed_checks(release, [name]))
            notes = [*dataset.publication.footnotes, *document.notes]
            document = replace(document, notes=notes, template=dataset.publication.template)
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
    # These are slow to compute, and few tables show them.
    rare = {"lifespan_variation", "smoothed_life_expectancy", "smoothed_rates", *OF_CHANGE}
    shown = [each.show for each in defined if isinstance(each, Definition)]
    if defined and not shown:
        return {"cells", "crude_rates"}
    if not defined:
        read -= {"smr", "yll"}
    if not is_annual:
        return read - {"disparities", "ages_at_death", *rare} | {"area_ranks", "smoothed_rates"}
    named = {name for each in shown for name in each}
    wanted = {MEASURES[name].mart for name in named if name in MEASURES}
    wanted |= {"change_decomposition"} if PARTS in named else set() if defined else {"changes"}
    return read - rare | wanted


def _national(request: Request) -> list[str]:
    """The warehouse's datasets of the whole nation."""
    with open_current(request.db) as con:
        axes = {name: axes_of(con, name) for name in sql.column(con, "select dataset from datasets order by 1")}
        worded = {name: publication.of_dataset(request.publications, name, is_only=False) for name in axes}
        release = Release(con, axes, request.policy, (), publications=worded)
        return [name for name in axes if Dataset(release, name, None).named_place == NATION]


def _of_period(release: Release, period: str | None) -> dict[str, Dataset]:
    datasets = {name: Dataset(release, name, period) for name in release.datasets}
    if period and not (datasets := {name: each for name, each in datasets.items() if each.period == period}):
        known = {label for axes in release.datasets.values() for label in axes["period"].present}
        raise LifegapError(f"There is no period {period}. {choices(period, known)}")
    return datasets


def _defined(datasets: Mapping[str, Dataset], defined: Sequence[Entry], may_skip: bool) -> Document:
    tables: list[Table] = []
    for each in defined:
        if each.dataset is None and len(datasets) > 1:
            raise LifegapError(
                f"{each.origin}: say which `dataset` it is of, or use --dataset. {choices('', datasets)}"
            )
        if dataset := datasets.get(each.dataset or next(iter(datasets))):
            tables.append(make(dataset, each) if isinstance(each, Definition) else questions.make(dataset, each))
        elif not may_skip:
            raise LifegapError(
                f"{each.origin}: there is no dataset {each.dataset}. {choices(str(each.dataset), datasets)}"
            )
    return _document(list(datasets.values()), tables)


def _profiles(datasets: Mapping[str, Dataset], named: Sequence[str], profiled: Profiled) -> Document:
    nations = [each for each in datasets.values() if each.named_place == NATION]
    placed = [each for each in datasets.values() if "area" in each.dimensions and each.name in (named or datasets)]
    if len(placed := [each for each in placed if each not in nations] or placed) != 1:
        names = [each.name for each in placed]
        raise LifegapError(f"Say which with --dataset. {choices('', names)}" if names else "The data has no areas.")
    (dataset,) = placed
    others = [] if dataset in nations else nations
    document = _document(placed, list(Profiles(dataset, areas_of(dataset, *profiled), others).tables()))
    rule, *about = document.about
    return replace(document, title=f"Mortality profiles: {dataset.place}", about=about, notes=[rule])


def _annual(datasets: Sequence[Dataset], geojson: GeoJson | None, has_pictures: bool) -> Document:
    made = chapter.of(datasets, geojson, has_pictures)
    document, (first, *others) = _document(datasets, made.tables), datasets
    when = f", {first.label('period', first.period)}" if first.period != "All" else ""
    title = document.title if others or first.publication.title else f"Mortality: {first.place}{when}"
    return replace(document, title=title, about=document.about[1:], key_sentences=made.findings, notes=made.notes)


def _document(datasets: Sequence[Dataset], tables: Sequence[Table]) -> Document:
    if not tables:
        raise LifegapError("There is no table to write: none is of that dataset and period, or none has a figure.")
    release, worded = datasets[0].release, datasets[0].publication
    places = list(dict.fromkeys(dataset.place for dataset in datasets))
    footnotes = {each.source: each.publication.footnotes for each in datasets}

    def with_footnotes(table: Table) -> Table:
        """They go before the source line, which is a table's last."""
        *notes, last = table.notes or [""]
        return replace(table, notes=[*notes, *footnotes[last], last]) if last in footnotes else table

    return Document(
        worded.title or (f"Mortality tables: {places[0]}" if len(places) == 1 else "Mortality tables"),
        [str(release.policy), *(f"The data of {each.place} is synthetic." for each in datasets if each.is_synthetic)],
        _failed_checks(release, [each.name for each in datasets]),
        list(map(with_footnotes, tables)),
        template=worded.template,
    )


def _hints(datasets: Sequence[Dataset]) -> Iterator[str]:
    lacking = ["place"] if any(each.place == each.name for each in datasets) else []
    lacking += ["source"] if any(naming.UNNAMED in each.source for each in datasets) else []
    if lacking:
        example = ", ".join(f"{key}: ..." for key in lacking)
        yield f"To name the {' and the '.join(lacking)}, add to lifegap.yml: publication: {{{example}}}"
