"""The `lifegap` command. Each handler imports what it needs, so that the quick commands stay quick."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, get_args

from lifegap import faults, paths
from lifegap.api import DEFAULT_WAREHOUSE
from lifegap.catalogue.setting_entry import Group
from lifegap.catalogue.settings import SETTINGS
from lifegap.errors import LifegapError, WarnedError, counted
from lifegap.settings import Dataset, File
from lifegap.terminal import streams


def _add_settings(parser: argparse.ArgumentParser) -> None:
    groups = {title: parser.add_argument_group(title) for title in get_args(Group)}
    for entry in SETTINGS.values():
        if not entry.usage:
            continue
        flag, _, value = entry.usage.partition(" ")
        text = entry.help + ("; repeatable" if entry.is_repeatable else "")
        text += f" (default: {entry.shown_default})" if entry.shown_default else ""
        takes: dict[str, Any] = {"metavar": value, "action": "append" if entry.is_repeatable else "store"}
        groups[entry.group].add_argument(
            flag,
            dest=entry.key,
            help=text.replace("%", "%%"),
            default=None,
            **(takes if value else {"action": "store_true"}),
        )


def _add_map_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=paths.from_home, default=Path("lifegap-map.png"), metavar="FILE", help=".png or .svg")
    add("--kind", choices=["map", "ranks", "funnel"], default="map")
    measures = ["adjusted_rate", "crude_rate", "smoothed_rate", "ypll_rate", "life_expectancy"]
    measures.append("smoothed_life_expectancy")
    add("--measure", choices=measures, help="default: the adjusted rate, or else the crude one")
    add("--within", metavar="AREA", help="only the areas directly within this one")
    add("--by", default="area", metavar="GROUPING", help="the levels of a grouping, in place of the areas")
    add("--period", help="default: the last whole year")
    add(
        "--where",
        action="append",
        default=[],
        metavar="DIMENSION=LEVEL",
        help="a cause, sex or other group; repeatable",
    )
    _add_outline_options(parser)


def _add_question(parser: argparse.ArgumentParser) -> None:
    def repeatable(flag: str, metavar: str, help: str) -> None:
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=f"{help}; repeatable")

    add = parser.add_argument
    add(
        "measure",
        metavar="MEASURE",
        help="such as deaths, crude_rate, adjusted_rate, smr, ypll, life_expectancy or gap",
    )
    repeatable("--by", "DIMENSION", "a row for each of its levels: area, sex, period, age, cause and so on")
    repeatable("--where", "DIMENSION=LEVEL", "only this level. Levels of one dimension are added together")
    repeatable("--period", "PERIOD", "a period, or years to pool, as in 2019-2023 (default: the last whole year)")
    repeatable("--ages", "AGES", "such as 25-44 or 65+")
    repeatable("--cause", "CAUSE", "a name or ICD codes, and any mentions: 'X40-X44 with T40.4 and T40.5,T43.6'")
    add("--versus", metavar="WHOM", help="compare with `rest`, `all` or DIMENSION=LEVEL")
    add("--standard", metavar="NAME", help="the standard population (default: the dataset's first)")
    add("--dataset", metavar="NAME", help="needed where the warehouse has several")
    add("--csv", action="store_true", help="print every row and digit, as CSV")
    add("-o", "--output", type=paths.from_home, metavar="FILE", help="write a .csv, .xlsx, .png or .svg file")
    add("--save", action="store_true", help="add the question to `tables:` in lifegap.yml, to be published safely")
    add("--config", type=paths.from_home, metavar="FILE", help="the file for --save (default: lifegap.yml)")


def _add_output(parser: argparse.ArgumentParser, what: str, default: str) -> None:
    said = f"{what} (default: {default})"
    parser.add_argument("-o", "--output", type=paths.from_home, default=Path(default), metavar="FILE", help=said)


def _add_outline_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--geojson", type=paths.from_home, metavar="FILE", help="outlines of areas other than US states and counties")
    add("--geojson-key", metavar="PROPERTY", help="the one that names the areas (default: the one that fits)")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lifegap", description="Measure who dies early, and by how much.")
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.add_argument("--db", type=paths.from_home, default=Path(DEFAULT_WAREHOUSE), help=argparse.SUPPRESS)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(handler: Any, help: str) -> argparse.ArgumentParser:
        each = commands.add_parser(handler.__name__.lstrip("_"), help=help, description=help)
        each.add_argument(
            "--db",
            type=paths.from_home,
            default=argparse.SUPPRESS,
            metavar="PATH",
            help=f"default: {DEFAULT_WAREHOUSE}",
        )
        each.set_defaults(handler=handler)
        return each

    build = command(_build, "read files as one dataset, and build every table")
    build.add_argument("--add", action="store_true", help="add the files to a dataset, and keep its files and settings")
    build.add_argument("-v", "--verbose", action="store_true", help="also print the notes on how the files were read")
    check = command(_check, "say how files would be read, without building")
    for each in (build, check, command(_init, "write a lifegap.yml for some files, with its open questions")):
        each.add_argument(
            "files", nargs="*", type=Path, metavar="FILE", help="default: those in lifegap.yml, else the examples"
        )
        each.add_argument("--dataset", metavar="NAME", help="default: the first file's name")
        each.add_argument(
            "--config", type=paths.from_home, metavar="FILE", help="datasets and settings (default: lifegap.yml)"
        )
        _add_settings(each)
    for each in (build, check):
        each.add_argument("--fail-on-warning", action="store_true", help="exit with status 3 if there is a warning")
        each.add_argument(
            "--allow", action="append", default=[], metavar="CODE", help="a warning that does not count; repeatable"
        )

    _add_question(command(_ask, "answer a question: any measure of any groups, with its interval and a test"))
    query = command(_query, "run read-only SQL")
    query.add_argument("sql", metavar="SQL")
    query.add_argument("--csv", action="store_true", help="print every row and digit, as CSV")

    report = command(_report, "write a report as one HTML file, or as a folder that leaves nothing out")
    report.add_argument(
        "-o",
        "--output",
        default="lifegap-report.html",
        metavar="PATH",
        help="a file, or a folder such as site/ (default: lifegap-report.html)",
    )
    for name in ("period", "area", "cause"):
        report.add_argument(f"--{name}", action="append", default=[], help=f"only this {name}; repeatable")
    _add_outline_options(report)
    export = command(_export, "write the tables as Parquet, CSV, a workbook or a DuckDB file, or to PostgreSQL")
    export.add_argument(
        "target", metavar="TARGET", help="a folder, a file (.xlsx, .parquet, .csv, .duckdb) or postgresql://..."
    )
    export.add_argument(
        "--format", choices=["parquet", "csv", "xlsx", "postgres"], help="default: by TARGET, else parquet"
    )
    export.add_argument("--table", action="append", default=[], help="only this table; repeatable")
    export.add_argument("--schema", default="lifegap", help="the PostgreSQL schema (default: lifegap)")
    tables = command(_tables, "write an annual chapter, or your own finished tables, for Word, Excel or the web")
    _add_output(tables, "a .docx, .xlsx or .html file", "lifegap-tables.docx")
    tables.add_argument("--period", help="the period of tables that name none (default: the last whole year)")
    tables.add_argument("--profile", action="append", default=[], metavar="AREA", help="its profile; repeatable")
    tables.add_argument(
        "--profiles", action="append", nargs="?", const="All", metavar="STATE", help="a profile of each area within it"
    )
    _add_outline_options(tables)
    bulletin = command(_bulletin, "write a two-page bulletin of the latest months, for Word or the web")
    _add_output(bulletin, "a .docx or .html file", "lifegap-bulletin.docx")
    _add_map_options(picture := command(_map, "draw a map, a ranked chart or a funnel plot of the areas"))
    review = command(_review, "list what is withheld and why, for a privacy officer: not for publication")
    _add_output(review, "an .xlsx file", "lifegap-review.xlsx")
    for each in (report, tables, bulletin, export, picture, review):
        each.add_argument("--dataset", action="append", default=[], help="only this dataset; repeatable")
        each.add_argument(
            "--config", type=paths.from_home, metavar="FILE", help="with `tables:` or `publish:` (default: lifegap.yml)"
        )
        rule = each.add_argument_group("publishing rule")
        rule.add_argument(
            "--suppress-below", type=int, default=10, metavar="N", help="withhold counts under N (default: 10)"
        )
        rule.add_argument(
            "--strict", action="store_true", help="withhold, and do not round, what weighs a withheld count"
        )
        rule.add_argument(
            "--exempt-whole-area", action="store_true", help="show the whole area's counts, however small"
        )
        rule.add_argument(
            "--exact", action="store_true", help="round nothing: unsafe, since the figures give away counts by age"
        )
        rule.add_argument("--no-suppress", action="store_true", help="withhold nothing: not for publication")

    command(_remove, "take datasets out of the warehouse").add_argument("names", nargs="+", metavar="DATASET")
    command(_upgrade, "rewrite the warehouse in the current format")
    return parser


def _datasets(args: argparse.Namespace) -> list[Dataset]:
    from lifegap import config

    return config.datasets([File(path) for path in args.files], args.dataset, _flags(args), args.config)


def _flags(args: argparse.Namespace) -> dict[str, object]:
    return {name: value for name, value in vars(args).items() if name in SETTINGS}


def _init(args: argparse.Namespace) -> None:
    from lifegap import config, starter

    if not args.files:
        raise LifegapError("Name the files of deaths and population.")
    (dataset,) = config.datasets([File(path) for path in args.files], args.dataset, _flags(args), None)
    questions = starter.write(dataset, target := args.config or config.DEFAULT)
    asked = f", with {counted(questions, 'open question')} in its comments" if questions else ""
    print(f"Wrote {target}{asked}. Read it, then run `lifegap build`.")


def _build(args: argparse.Namespace) -> None:
    from lifegap.building import build
    from lifegap.terminal import progress, summary, text

    remarks: list[str] = []
    if not args.add:
        datasets = _datasets(args)
    elif args.files:
        from lifegap.recipes import with_more_files

        dataset, remarks = with_more_files(
            [File(path) for path in args.files], args.dataset, _flags(args), args.config, args.db
        )
        datasets = [dataset]
    else:
        raise LifegapError("Name the files to add.")
    with progress.shown() as shown:
        built = build(datasets, args.db, shown)
    summary.show(args.db, built.datasets, verbose=args.verbose, are_examples=not datasets)
    for remark in [*built.remarks, *remarks]:
        text.paragraph(remark, indent=0)
    _fail_on(args, {code for _, code, _ in built.warnings})


def _fail_on(args: argparse.Namespace, codes: set[str]) -> None:
    if args.fail_on_warning and (counted := sorted(codes - set(args.allow))):
        raise WarnedError(f"--fail-on-warning is set, and there are warnings: {', '.join(counted)}.")


def _check(args: argparse.Namespace) -> None:
    from lifegap.terminal import check

    if not (datasets := _datasets(args)):
        raise LifegapError("Name the files to check, or list them in lifegap.yml.")
    _fail_on(args, {code for dataset in datasets for code in check.show(dataset)})


def _ask(args: argparse.Namespace) -> None:
    from lifegap.ask.question import Question, filters_of
    from lifegap.terminal import answer

    named = filters_of({"period": args.period or None, "age": args.ages or None, "cause": args.cause or None})
    by = tuple(name.strip() for names in args.by for name in names.split(","))
    question = Question(args.measure, by, (*args.where, *named), args.versus, args.standard, args.dataset)
    found = answer.show(args.db, question, args.csv, args.output)
    if args.save:
        from lifegap.ask import saving

        print(saving.save(found, args.db, args.config), file=sys.stderr if args.csv else sys.stdout)


def _query(args: argparse.Namespace) -> None:
    from lifegap.terminal import query

    query.show(args.db, args.sql, args.csv)


def _request(args: argparse.Namespace, period: str | None = None) -> Any:
    from lifegap import config
    from lifegap.disclosure.policy import Policy
    from lifegap.publish import publication
    from lifegap.publish.declaration import Declaration, cross_classifications
    from lifegap.publish.releasing import Request
    from lifegap.publish.tables.definition import definitions

    given = config.publishing(args.config)
    threshold, is_exempt = 0 if args.no_suppress else args.suppress_below, args.exempt_whole_area
    policy = Policy(threshold, args.strict, args.exact, is_exempt or given.exempt_whole_area)
    publish = [
        each for name, entries in given.publish.items() for each in cross_classifications(entries, name, given.file)
    ]
    declaration = Declaration(definitions(given.tables, given.file), publish, period)
    worded = {name: publication.parsed(entry, given.file) for name, entry in given.publication.items()}
    return Request(args.db, policy, declaration, args.dataset, publications=worded)


def _geojson(args: argparse.Namespace) -> Any:
    from lifegap.publish.maps.outlines import GeoJson

    return GeoJson(args.geojson, args.geojson_key) if args.geojson else None


def _report(args: argparse.Namespace) -> None:
    from lifegap.publish.report import Selection, write_report
    from lifegap.terminal import progress

    selection, output = Selection(args.period, args.area, args.cause), paths.from_home(args.output)
    # Path.is_dir would raise where a folder may not be entered.
    as_folder = args.output.endswith(("/", os.sep)) or os.path.isdir(output)  # noqa: PTH112
    with progress.shown() as shown:
        said = write_report(
            _request(args), output, selection, as_folder=as_folder, geojson=_geojson(args), progress=shown
        )
    print("\n".join(said))


def _bulletin(args: argparse.Namespace) -> None:
    from lifegap.publish.tables.writing import write_bulletin

    print("\n".join(write_bulletin(_request(args), args.output)))


def _tables(args: argparse.Namespace) -> None:
    from lifegap.publish.tables.writing import write_tables

    profiled = args.profile, args.profiles or []
    print("\n".join(write_tables(_request(args, args.period), args.output, profiled, _geojson(args))))


def _map(args: argparse.Namespace) -> None:
    from lifegap.publish.maps.files import write_picture
    from lifegap.publish.maps.view import Picture

    picture = Picture(args.kind, args.measure, args.within, args.by, args.where)
    print("\n".join(write_picture(_request(args), args.output, picture, args.period, _geojson(args))))


def _export(args: argparse.Namespace) -> None:
    from lifegap.publish.export import export

    print("\n".join(export(_request(args), args.target, args.format, args.table, args.schema)))


def _review(args: argparse.Namespace) -> None:
    from lifegap.publish.review import write_review
    from lifegap.terminal import progress

    with progress.shown() as shown:
        said = write_review(_request(args), args.output, shown)
    print("\n".join(said))


def _remove(args: argparse.Namespace) -> None:
    from lifegap.warehouse.changes import remove

    remove(args.names, args.db)
    print(f"Removed {', '.join(args.names)} from {args.db}.")


def _upgrade(args: argparse.Namespace) -> None:
    from lifegap.warehouse.changes import upgrade

    before, after = upgrade(args.db)
    print(f"Rewrote {args.db} in format {after}" + (f", from format {before}." if before < after else ", as it was."))


def main(argv: Sequence[str] | None = None, was_interrupted: Callable[[], bool] = lambda: False) -> int:
    with streams.guarded():
        try:
            with faults.explained():
                try:
                    _run(argv)
                except SystemExit:
                    # argparse's way out, after the help.
                    sys.stdout.flush()
                    raise
            sys.stdout.flush()
            return 0
        except streams.ClosedPipe as closed:
            return closed.status
        except LifegapError as error:
            if was_interrupted():
                raise
            streams.complain(f"Error: {error}")
            return 3 if isinstance(error, WarnedError) else 1
        except KeyboardInterrupt:
            if was_interrupted():
                raise
            streams.complain("Stopped.")
            return 130


def _run(argv: Sequence[str] | None) -> None:
    parser = _parser()
    args, rest = parser.parse_known_args(argv)
    # argparse takes files only before the first option. What is not understood is not echoed: it may be a password.
    if unknown := [word for word in rest if word.startswith("-") or "files" not in args]:
        parser.error(
            f"not understood: {' '.join(word.partition('=')[0] if word.startswith('-') else '...' for word in unknown)}"
        )
    if rest:
        args.files += map(Path, rest)
    if args.version:
        from importlib.metadata import version

        print(f"lifegap {version('lifegap')}")
    elif "handler" in args:
        with faults.explained(args.db):
            paths.clear_abandoned_folders()
            args.handler(args)
    else:
        parser.print_help()
