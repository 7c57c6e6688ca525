"""What is measured, and what it is measured against. Each job prints what it found as JSON."""

import json
import shutil
import statistics
import sys
import tempfile
import time
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path

import duckdb

from lifegap import config, sql
from lifegap.settings import File


def floor(path: str) -> object:
    """DuckDB alone: read the file, then one grouped sum and one window."""
    duckdb.connect().execute(
        f"""
        set enable_progress_bar = false;
        create table counts as from read_csv({sql.literal(path)});
        create table sums as select area, year, sex, race, sum(deaths), sum(population) from counts group by all;
        create table running as select *, sum(deaths) over (partition by area, year, sex, race order by age) from counts
        """
    )
    return None


def build(db: str, path: str) -> object:
    """`lifegap build` of a table or a lifegap.yml, with its summary, and the seconds of each model."""
    from lifegap.building import build
    from lifegap.terminal import summary

    files, listed = ([], Path(path)) if path.endswith(".yml") else ([File(Path(path))], None)
    built = build(config.datasets(files, None, {}, listed), Path(db))
    summary.show(Path(db), built.datasets)
    return built.seconds


def _seconds(db: str, query: str) -> float:
    """In a new connection."""
    with sql.connect(Path(db), read_only=True) as con:
        start = time.perf_counter()
        con.execute(query).fetchall()
        return time.perf_counter() - start


def whole_marts(db: str, *marts: str) -> object:
    """The seconds in which each gives every value of every row."""
    return {mart: _seconds(db, f"select count(columns(*)) from {mart}") for mart in marts}


def one_county(db: str) -> object:
    """The seconds in which each mart gives one county's rows."""
    query = "select table_name from duckdb_columns() where schema_name = 'main' and column_name = 'area'"
    with sql.connect(Path(db), read_only=True) as con:
        marts = sql.column(con, query)
    return {mart: _seconds(db, f"from {mart} where area = 'Synthetic county 0100'") for mart in marts}


def scan(path: str) -> object:
    """DuckDB alone reads every column of a file of estimates into a table."""
    start = time.perf_counter()
    duckdb.connect().execute(
        f"set enable_progress_bar = false; create table t as from read_csv({sql.literal(path)}, encoding = 'latin-1')"
    )
    return time.perf_counter() - start


def scan_lines(path: str) -> object:
    """DuckDB alone reads each line of a file, and keeps none."""
    start = time.perf_counter()
    duckdb.connect().execute(
        f"""
        set enable_progress_bar = false;
        select sum(length(line)) from read_csv({sql.literal(path)}, columns = {{line: varchar}}, header = false,
            delim = chr(31), quote = '', auto_detect = false)
        """
    )
    return time.perf_counter() - start


def read_files(*paths: str) -> object:
    """From the files to counts, checksum included. As for read_fwf, imports are not timed."""
    import pandas  # noqa: F401

    from lifegap.read.pipeline.dataset import read

    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        reading = read(config.datasets([File(Path(path)) for path in paths], "all", {}, None)[0], Path(scratch))
        for origin in reading.intake.origins:
            origin.checksum.result()
    return time.perf_counter() - start


def read_fwf(path: str) -> object:
    import pandas as pd

    from lifegap.read.records.nchs import FIELDS

    start = time.perf_counter()
    pd.read_fwf(
        path, colspecs=[(first - 1, first - 1 + width) for first, width in FIELDS.values()], header=None, dtype=str
    )
    return time.perf_counter() - start


def bounds(scale: str) -> object:
    from benchmarks import workloads
    from lifegap.fits.bounds_table import burden_bounds

    frames = workloads.censored_states(int(scale))
    start = time.perf_counter()
    assert all(row["ci_lower"] >= 0 for row in burden_bounds(*frames).rows)
    return time.perf_counter() - start


def plain_simulation() -> object:
    """One age for each death under 75, in each of 1,000 draws, for YPLL alone and one filling of the hidden cells."""
    import numpy as np

    from benchmarks import workloads

    cells = workloads.censored_states(1)[1].query("kind == 'deaths' and age_from < 75")
    rng, start = np.random.default_rng(1), time.perf_counter()
    for _, group in cells.groupby("group_id"):
        first, end = (np.repeat(group[name].to_numpy(), group["high"].astype(int)) for name in ("age_from", "age_to"))
        np.quantile([(75 - first - (end - first) * rng.random(len(first))).sum() for _ in range(1000)], [0.025, 0.975])
    return time.perf_counter() - start


def topals(path: str, largest_hidden: str) -> object:
    """The fits and their limits, for one year of the county workload by sex."""
    from lifegap.fits.smoothing.life_expectancy import smoothed

    ends = {"lows": "if(is_hidden, 1, deaths)", "highs": f"if(is_hidden, {largest_hidden}, deaths)", "people": "people"}
    lists = (f"list({p}{name} order by age) as {p}{name}" for name in ends for p in ("", "parent_"))
    areas = duckdb.execute(
        f"""
        with cells as (
            select area, sex, regexp_extract(replace(age, '<1', '0'), '\\d+')::int as age, sum(deaths) as deaths,
                sum(population) as people, sum(deaths) between 1 and {largest_hidden} as is_hidden
            from read_csv({sql.literal(path)}, types = {{age: varchar}}) where year = 2019 group by all
        ),
        ends as (select area, sex, age, {", ".join(f"{value} as {name}" for name, value in ends.items())} from cells)
        select row_number() over () as group_id, (sex = 'Male')::int as sibling_set_id,
            999 as age_to, 0.95e0 as confidence,
            list(age order by age) as ages, {", ".join(lists)}
        from (select *, {", ".join(f"sum({n}) over (partition by sex, age) as parent_{n}" for n in ends)} from ends)
        group by area, sex having sum(lows) >= 5
        """
    ).df()
    start = time.perf_counter()
    assert len(smoothed(areas)[0]) > 0.99 * len(areas)
    return time.perf_counter() - start


def joinpoints(count: str, years: str) -> object:
    from benchmarks import workloads
    from lifegap.fits.joinpoints.fit import fit

    series, start = workloads.bent_lines(int(count), int(years)), time.perf_counter()
    assert sum(len(found.series) for found in fit(*series)) == int(count)
    return time.perf_counter() - start


def plain_joinpoints(count: str) -> object:
    """Seconds for each series: one least-squares fit for each placement of up to four joinpoints."""
    import numpy as np

    from benchmarks import workloads

    x, ys, ws = workloads.bent_lines(int(count))
    placements = [
        at for k in range(5) for at in combinations(range(2, len(x) - 2), k) if all(b - a > 2 for a, b in pairwise(at))
    ]
    start = time.perf_counter()
    for y, root in zip(ys, np.sqrt(ws), strict=True):
        for at in placements:
            design = np.column_stack([np.ones(len(x)), x, *(np.maximum(x - x[each], 0) for each in at)])
            np.linalg.lstsq(design * root[:, None], y * root)
    return (time.perf_counter() - start) / int(count)


def first_screens(*pages: str) -> object:
    """The median seconds until each report's first screen shows, and the bytes of figures that the first one loads."""
    from playwright.sync_api import Request, sync_playwright

    seconds: dict[str, list[float]] = {each: [] for each in pages}
    asked: dict[str, set[str]] = {each: set() for each in pages}

    def note(names: set[str], request: Request) -> None:
        names.add(request.url.rpartition("/")[2])

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for path in pages * 7:
            with browser.new_page() as page:
                page.on("request", partial(note, asked[path]))
                page.goto(Path(path).as_uri())
                page.wait_for_selector("main[aria-busy=false]")
                painted = "new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
                seconds[path].append(page.evaluate(painted) / 1000)
    loaded = [each for each in Path(pages[0]).parent.rglob("*") if each.name in asked[pages[0]]]
    return {
        "seconds": [statistics.median(each) for each in seconds.values()],
        "bytes": sum(each.stat().st_size for each in loaded if not each.name.startswith(("plotly", "map-"))),
    }


def areas_held(site: str) -> object:
    from audit.report import Report

    return Report(Path(site)).rows("age_specific_rates").area.nunique()


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
