"""python -m benchmarks [PART...] [--scale 0.1]. Prints the table of docs/performance.md.

python -m benchmarks coverage [--replicates 1000] prints how often each kind of interval holds the truth.
spread_coverage and small_areas are two further simulations.
"""

import argparse
import gzip
import json
import shutil
import statistics
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks import coverage, frames, small_areas, spread_coverage, workloads
from benchmarks.measure import Cost, call, cost, lifegap, memory, ratio
from lifegap import project, sql
from lifegap.ages import OPEN_AGE
from scripts import make_synthetic_state, state_formats

_LARGE_MARTS = (
    *("age_specific_rates", "adjusted_rates", "ypll", "yll", "life_tables", "life_expectancy"),
    *("disparities", "gaps", "inequality_indices"),
)


def _found(run: Cost) -> Any:
    return json.loads(run.output.splitlines()[-1])


def _slowest(seconds: dict[str, float], count: int = 10) -> str:
    return ", ".join(f"{name} {seconds[name]:.2f}" for name in sorted(seconds, key=seconds.__getitem__)[::-1][:count])


def builds(folder: Path, scale: float) -> None:
    """The table has the ratios. What each is made of follows it."""
    whole, small, db = (folder / name for name in ("counties.csv", "small.csv", "all.duckdb"))
    workloads.counties(whole, areas=round(3143 * scale))
    workloads.counties(small, areas=1, years=1)
    # dbt parses the project once after it is installed or changed.
    lifegap("build", small, "--db", folder / "first.duckdb")

    floor, built = call("floor", whole, repeats=3).seconds, call("build", db, whole)
    ratio("The county build, to the floor", built.seconds, floor, 10)
    memory("The county build", built, 2)
    ratio("Its warehouse, to 150 MB", db.stat().st_size / 1e6, 150, 1, "MB")
    read = _found(call("whole_marts", db, *_LARGE_MARTS))
    ratio(
        "That build, and then nine large marts read whole, to the floor", built.seconds + sum(read.values()), floor, 20
    )
    one = _found(call("one_county", db))
    ratio("One county's rows of the median mart, to the floor", statistics.median(one.values()), floor, 0.15)
    ratio("One county's rows of the slowest mart, to the floor", max(one.values()), floor, 0.15)
    _against_epitools(db, folder, read["adjusted_rates"])

    make_synthetic_state.write(state := folder / "state")
    (state / "lifegap.yml").write_text(workloads.HOW_TO, encoding="utf-8")
    of_state = call("build", state / "state.duckdb", state / "lifegap.yml")
    ratio("The how-to's state, to the floor", of_state.seconds, floor, 8)
    ratio("Its warehouse, to 40 MB", (state / "state.duckdb").stat().st_size / 1e6, 40, 1, "MB")

    version = cost(Path(sys.executable).with_name("dbt"), "--version", repeats=3).seconds
    of_small = call("build", small_db := folder / "small.duckdb", small)
    ratio("A 190-row file, to `dbt --version`", of_small.seconds, version, 4)
    for command in (["check", small], ["query", "from adjusted_rates", "--db", small_db]):
        ratio(f"`lifegap {command[0]}`, to `dbt --version`", lifegap(*command, repeats=3).seconds, version, 1)
    for name, run in {"county": built, "state": of_state, "190-row": of_small}.items():
        print(f"\nThe {name} build's models took {sum(_found(run).values()):.1f} s: {_slowest(_found(run))}.")
    print(f"\nWhole marts: {_slowest(read)}.\n\nOne county's rows: {_slowest(one, 12)}.\n")


def tracts(folder: Path, scale: float) -> None:
    workloads.tracts(path := folder / "tracts.csv", count := round(85_000 * scale))
    memory(f"{count:,} tracts in one year", built := call("build", folder / "tracts.duckdb", path), 3)
    print(f"\nIts slowest models: {_slowest(_found(built))}.\n")


def _state(folder: Path, scale: float) -> Cost:
    """The how-to's state with a million records, two groupings, three age groups and three cause lists."""
    make_synthetic_state.write(folder, round(900_000 * scale))
    return lifegap(
        "build",
        *(folder / f"synthetic_{name}.csv" for name in ("deaths_*", "population", "births")),
        *("--groupings", folder / "synthetic_regions.csv", "--age-groups", "0-74,25-44,65+"),
        *(
            "--causes",
            "nchs_113,drugs,injuries",
            "--recode",
            "race=Other race:Unknown",
            "--db",
            folder / "state.duckdb",
        ),
    )


def questions(folder: Path, scale: float) -> None:
    memory("A state's million records", _state(folder, scale), 4)
    version = cost(Path(sys.executable).with_name("dbt"), "--version", repeats=3).seconds
    three = [f"--where=area={name}" for name in ("Alderbrook", "Alderdale", "Alderfield")]
    fentanyl = ["--cause=Drug overdose with T40.4 and T40.5,T43.6", "--where=sex=Male", "--ages=25-44", *three]
    asked = {
        "The first of the ten requests": ["adjusted_rate", *fentanyl, "--period=2019-2023", "--versus=rest"],
        "Each county's life expectancy": ["life_expectancy", "--by=area", "--period=2019-2023", "--versus=all"],
    }
    for name, words in asked.items():
        seconds = lifegap("ask", *words, "--db", folder / "state.duckdb", repeats=3).seconds
        ratio(f"{name}, to `dbt --version`", seconds, version, 1 / 2)
    frames.frames(version)


def publishing(folder: Path, scale: float) -> None:
    state, options = _state(folder, scale), ["--db", folder / "state.duckdb"]
    ratio(
        "The state's tables, to its build",
        lifegap("tables", "-o", folder / "a.docx", *options).seconds,
        state.seconds,
        1,
    )
    ratio("Its workbook export, to its build", lifegap("export", folder / "a.xlsx", *options).seconds, state.seconds, 1)


def export(folder: Path, scale: float) -> None:
    workloads.counties(whole := folder / "counties.csv", areas=round(3143 * scale))
    built = call("build", db := folder / "counties.duckdb", whole)
    ratio(
        "County Parquet export, to its build",
        lifegap("export", folder / "out", "--db", db).seconds,
        built.seconds,
        1 / 2,
    )


def report(folder: Path, scale: float) -> None:
    areas, site = round(3143 * scale), folder / "site"
    workloads.counties(whole := folder / "counties.csv", areas=areas)
    workloads.outlines(squares := folder / "counties.geojson", areas)
    built = call("build", db := folder / "counties.duckdb", whole)
    written = lifegap("report", "-o", f"{site}/", "--geojson", squares, "--db", db)
    ratio("County report as a folder, to its build", written.seconds, built.seconds, 1)
    memory("County report as a folder", written, 4)
    lifegap("build", "--db", examples := folder / "examples.duckdb")
    lifegap("report", "-o", small := folder / "examples.html", "--db", examples)
    found = _found(call("first_screens", site / "index.html", small))
    ratio("Its first screen, to that of the examples' report", found["seconds"][0], found["seconds"][1], 2)
    ratio("What that loads besides the chart library and the outlines, to 3 MB", found["bytes"] / 1e6, 3, 1, "MB")
    size = sum(each.stat().st_size for each in site.rglob("*")) / 1e6
    held = _found(call("areas_held", site))
    print(f"\nThe folder has {size:.0f} MB, with figures for {held:,} of {areas + 1:,} areas.\n")


def _against_epitools(db: Path, folder: Path, seconds: float) -> None:
    if not shutil.which("Rscript"):
        print("| Adjusted rates, to epitools | not measured: Rscript is not on the PATH | | |")
        return
    people = {
        int(row["age_from"]): int(row["population"])
        for row in project.seed("standard_populations")
        if row["standard"] == "us2000"
    }
    standard = [
        sum(size for age, size in people.items() if start <= age < end)
        for start, end in pairwise([*workloads.STARTS, OPEN_AGE])
    ]
    with sql.connect(db, read_only=True) as con:
        con.execute(
            f"""
            copy (
                select array_to_string(
                    list(deaths order by cells.age_from) || list(population order by cells.age_from)
                        || [ci_lower, ci_upper], ',')
                from cells join adjusted_rates using (period, area, sex, race_ethnicity)
                group by period, area, sex, race_ethnicity, ci_lower, ci_upper
            ) to {sql.literal(folder / "groups.csv")} (header false, quote '')
            """
        )
    script = Path(__file__).with_name("epitools.R")
    theirs, difference, groups = _found(cost("Rscript", script, folder / "groups.csv", ",".join(map(str, standard))))
    ratio(
        f"Adjusted rates of {groups:,} groups, to epitools (limits agree within {difference:.0e})",
        seconds,
        theirs,
        1 / 2,
    )


def records(folder: Path, scale: float) -> None:
    workloads.nchs_records(path := folder / "records.txt", round(3_000_000 * scale))
    ours = call("read_files", path, repeats=3)
    ratio("3 million NCHS records, to `pandas.read_fwf`", _found(ours), _found(call("read_fwf", path)), 1 / 10)
    memory("3 million NCHS records", ours, 2)
    # Each year is one block of records, 25 times over: 49 GB in all, which only ever exists packed.
    (years := folder / "years").mkdir()
    for year in range(2018, 2022):
        workloads.nchs_records(path, round(1_000_000 * scale), year, seed=year)
        (years / f"{year}.txt.gz").write_bytes(gzip.compress(path.read_bytes(), 1) * 25)
    memory(
        "100 million records, whole build",
        lifegap("build", years, "--causes", "gap_five", "--db", folder / "records.duckdb"),
        4,
    )


def ije(folder: Path, scale: float) -> None:
    deaths = make_synthetic_state.final_deaths(round(970_000 * scale))
    state_formats.write(deaths, path := folder / "deaths.ije")
    ours, work = call("read_files", path, repeats=3), f"{len(deaths):,} IJE records"
    ratio(f"{work}, to DuckDB's scan of their lines", _found(ours), _found(call("scan_lines", path, repeats=3)), 3)
    memory(work, ours, 2)


def census(folder: Path, scale: float) -> None:
    path, deaths = folder / "cc-est2019-alldata.csv", folder / "deaths.csv"
    workloads.census_counties(path, deaths, round(3143 * scale))
    ours, work = call("read_files", deaths, path, repeats=3), "A national Census county file"
    ratio(f"{work}, to DuckDB's scan", _found(ours), _found(call("scan", path, repeats=3)), 3)
    memory(work, ours, 2)


def bounds(folder: Path, scale: float) -> None:
    ours = call("bounds", 1, repeats=3)
    ratio(
        "Bounds of all measures, to a plain simulation of YPLL",
        _found(ours),
        _found(call("plain_simulation", repeats=3)),
        1,
    )
    ratio("Bounds with ten times the deaths", _found(call("bounds", 10, repeats=3)), _found(ours), 1.5)
    memory("Bounds", ours, 1)


def joinpoints(folder: Path, scale: float) -> None:
    count = round(3000 * scale)
    ours, plain = call("joinpoints", count, 22, repeats=3), _found(call("plain_joinpoints", 30, repeats=3))
    ratio(f"Joinpoints of {count:,} series, to a plain loop", _found(ours), plain * count, 1 / 50)
    memory("Joinpoints", ours, 1)
    workloads.counties(whole := folder / "counties.csv", areas=round(3143 * scale))
    count = max(1, round(100 * scale))
    long, floor = call("joinpoints", count, 100, repeats=3), call("floor", whole, repeats=3)
    ratio(f"Joinpoints of {count} series of 100 years, to the floor", _found(long), floor.seconds, 2)
    memory("Joinpoints of 100 years", long, 1)


def topals(folder: Path, scale: float) -> None:
    workloads.counties(whole := folder / "counties.csv", areas := round(3143 * scale))
    floor = call("floor", whole, repeats=3).seconds
    for hidden, name in ((0, ""), (9, " with counts of 1-9 hidden")):
        ours = _found(call("topals", whole, hidden, repeats=3))
        ratio(f"TOPALS of {areas:,} counties by sex{name}, to the floor", ours, floor, 2)


def main() -> None:
    parts = {
        part.__name__: part
        for part in (
            builds,
            tracts,
            questions,
            publishing,
            export,
            report,
            records,
            ije,
            census,
            bounds,
            joinpoints,
            topals,
        )
    }
    parser = argparse.ArgumentParser(description="Speed and memory on seeded, synthetic inputs.")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all); or a simulation")
    parser.add_argument(
        "--scale", type=float, default=1, help="a fraction of the counties and records, for a quick look"
    )
    parser.add_argument("--replicates", type=int, default=1000, help="for coverage, of each scenario and size")
    args = parser.parse_args()
    if "coverage" in args.parts:
        if len(args.parts) > 1 or args.replicates < 1:
            parser.error("coverage runs alone, with one replicate or more")
        with tempfile.TemporaryDirectory(prefix="lifegap-benchmark-") as folder:
            sys.exit(0 if coverage.run(Path(folder), args.replicates) else 1)
    if args.parts == ["spread_coverage"]:
        return spread_coverage.run(args.replicates)
    if args.parts == ["small_areas"]:
        return small_areas.run(args.replicates)
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    print("| Work | Measured | At most | |\n|---|---|---|---|")
    for name in args.parts or parts:
        with tempfile.TemporaryDirectory(prefix="lifegap-benchmark-") as folder:
            parts[name](Path(folder), args.scale)


main()
