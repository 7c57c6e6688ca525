"""Imports superset/ into a Superset of its own, opens the dashboard, and compares each chart with the file it reads.

python scripts/check_superset.py published.duckdb DATASET [--sex Female] [--screenshot docs/superset.png]
"""

import argparse
import math
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import venv
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import duckdb
import yaml
from playwright.sync_api import Page, Request, sync_playwright

BUNDLE = Path(__file__).resolve().parents[1] / "superset"
# Superset 6.1 does not declare rich or cachetools, and cannot start with a newer flask-caching.
PACKAGES = ["apache-superset==6.1.0", "rich", "cachetools", "flask-caching<2.4", "duckdb-engine==0.17.0"]
FILTERS = ("year", "area", "sex", "cause")

Rows = list[dict[str, Any]]
Filters = Mapping[str, str | int]


def installed(folder: Path) -> Path:
    if not (program := folder / "bin" / "superset").exists():
        venv.create(folder, with_pip=True)
        pip = [str(folder / "bin" / "pip"), "install", "--quiet"]
        subprocess.run([*pip, *PACKAGES, f"duckdb=={duckdb.__version__}"], check=True)
    return program


@contextmanager
def serving(program: Path, warehouse: Path, password: str) -> Iterator[str]:
    """A new Superset on loopback, with the dashboard. Gives its address."""
    with tempfile.TemporaryDirectory() as home, socket.socket() as probe:
        (settings := Path(home, "superset_config.py")).write_text(f"SECRET_KEY = {secrets.token_hex(32)!r}\n")
        environment = os.environ | {"SUPERSET_HOME": home, "SUPERSET_CONFIG_PATH": str(settings), "PYTHONPATH": ""}
        # The bundle's address is relative to the folder that Superset runs in.
        Path(home, "published.duckdb").symlink_to(warehouse)
        with zipfile.ZipFile(Path(home, "bundle.zip"), "w") as bundle:
            for path in BUNDLE.rglob("*.yaml"):
                bundle.write(path, path.relative_to(BUNDLE.parent))
        person = "--username admin --firstname A --lastname User --email admin@example.org"
        for step in (
            "db upgrade",
            f"fab create-admin {person} --password {password}",
            "init",
            "import-dashboards --path bundle.zip --username admin",
        ):
            done = subprocess.run([program, *step.split()], cwd=home, env=environment, capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stdout + done.stderr)
        probe.bind(("127.0.0.1", 0))
        host, port = probe.getsockname()
        probe.close()
        run = [str(program), "run", "--host", host, "--port", str(port), "--with-threads"]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(run, cwd=home, env=environment, stdout=quiet, stderr=quiet) as server:
            try:
                for _ in range(120):
                    with suppress(OSError), socket.create_connection((host, port)):
                        break
                    time.sleep(1)
                yield f"http://{host}:{port}"
            finally:
                server.terminate()


def shown(page: Page, address: str, password: str, filters: Filters) -> dict[str, Rows]:
    """The rows that each chart was drawn from, by the name of its file."""
    page.goto(f"{address}/login/")
    page.fill("#username", "admin")
    page.fill("#password", password)
    page.press("#password", "Enter")
    page.wait_for_url("**/welcome/**")
    files = {yaml.safe_load(path.read_bytes())["slice_name"]: path.stem for path in BUNDLE.glob("charts/*.yaml")}
    listed = page.request.get(f"{address}/api/v1/dashboard/lifegap/charts").json()["result"]
    names = {chart["id"]: files[chart["slice_name"]] for chart in listed}
    chosen = {
        f"NATIVE_FILTER-{column}": {
            "id": f"NATIVE_FILTER-{column}",
            "filterState": {"value": [value]},
            "extraFormData": {"filters": [{"col": column, "op": "IN", "val": [value]}]},
        }
        for column, value in filters.items()
    }
    token = {"X-CSRFToken": page.request.get(f"{address}/api/v1/security/csrf_token/").json()["result"]}
    link = page.request.post(f"{address}/api/v1/dashboard/lifegap/permalink", data={"dataMask": chosen}, headers=token)
    asked: dict[str, Request] = {}
    finished: list[Request] = []

    def keep(request: Request) -> None:
        asked.update(
            {name: request for number, name in names.items() if f'"slice_id":{number}}}' in unquote(request.url)}
        )

    page.on("request", keep)
    page.on("requestfinished", lambda request: finished.append(request))
    page.goto(f"{address}/superset/dashboard/p/{link.json()['key']}/")
    # A chart asks again as the filters load, so wait until all have been still for some seconds.
    still = 0
    for _ in range(180):
        still = still + 1 if all(asked.get(name) in finished for name in files.values()) else 0
        if still > 8:
            break
        page.wait_for_timeout(1000)
    found = {}
    for name in files.values():
        if not (answer := asked[name].response() if name in asked else None) or not answer.ok:
            sys.exit(f"The chart {name} did not load. {answer.text() if answer else ''}")
        body = answer.json()
        found[name] = body["result"][0]["data"] if "result" in body else body["data"] or []
    return found


def expected(warehouse: Path, filters: Filters) -> dict[str, dict[tuple[Any, ...], float]]:
    """Each chart's numbers by their row and column, worked out in pandas."""
    where = " and ".join(f"{column} = ?" for column in filters)
    with duckdb.connect(warehouse, read_only=True) as con:
        deaths, groups = (
            con.execute(f"from {view} where {where}", list(filters.values())).df()
            for view in ("bi.deaths", "bi.indicators")
        )
        has_years = con.execute("from bi.indicators where dataset = ? and year > 0", [filters["dataset"]]).fetchone()
    deaths["year_or_period"] = deaths.year.astype("Int64").astype("string").fillna(deaths.period)

    def sums(key: str) -> dict[tuple[Any, ...], float]:
        found: dict[tuple[Any, ...], float] = {}
        for level, rows in deaths.groupby(key, dropna=False):
            most = rows.deaths_max.sum(skipna=False)
            figures = {
                "Deaths shown": rows.deaths.sum(min_count=1),
                "Hidden counts": rows.is_hidden.sum(),
                "Hidden deaths, at most": most - rows.deaths.sum(),
                "At least": rows.deaths_min.sum(min_count=1),
                "At most": most,
            }
            found |= {(None if rows[key].hasnans else level, name): value for name, value in figures.items()}
        return found

    named = ["area", "sex", "race_ethnicity", "cause"]
    others = groups.filter(like="is_total_").drop(columns=[f"is_total_{name}" for name in ["period", *named]])
    figures: dict[tuple[Any, ...], float] = {}
    for row in groups[others.all(axis=1) & (groups.year.notna() | (not has_years))].to_dict("records"):
        words = [f"Unknown {name.split('_')[0]}" if row[name] == "Unknown" else row[name] for name in named]
        period, label = row["period"], ", ".join(word for word in words if word != "All") or "Everyone"
        figures |= {(period, label, name): value for name, value in row.items()}
        figures[period, label] = row["life_expectancy"]
        for metric, end in (("Rate", ""), ("Lower limit", "_ci_lower"), ("Upper limit", "_ci_upper")):
            figures[period, f"{metric}, {label}"] = row[f"adjusted_rate{end}"]
    return {
        "selection": sums("dataset"),
        "by_year": sums("year_or_period"),
        "by_age": sums("age_label"),
        "by_state": {(state, "metric"): n for (state, name), n in sums("state_code").items() if name == "Deaths shown"},
        **dict.fromkeys(["rate", "life", "groups"], figures),
    }


def numbers(chart: str, rows: Rows) -> Iterator[tuple[tuple[Any, ...], float]]:
    """As `expected` names them, with NaN for a blank."""
    keys = {
        "selection": ["dataset"],
        "by_year": ["year_or_period"],
        "by_age": ["age_label"],
        "by_state": ["country_id"],
        "groups": ["period", "label"],
    }.get(chart, ["period"])
    for row in rows:
        for name, value in row.items():
            if name not in (*keys, "is_synthetic", "standard", "note"):
                # Superset escapes the commas in a series' name.
                series = name.replace("\\,", ",").removeprefix("Years, ")
                yield (*(row[key] for key in keys), series), math.nan if value is None else value


def compare(found: Mapping[str, Rows], truth: Mapping[str, Mapping[tuple[Any, ...], float]]) -> bool:
    is_right = bool(found["selection"] and found["groups"])
    for chart, rows in sorted(found.items()):
        drawn = dict(numbers(chart, rows))
        wrong = [
            key
            for key, value in drawn.items()
            if not (math.isnan(true := truth[chart].get(key, math.nan)) and math.isnan(value))
            and not math.isclose(value, true, rel_tol=1e-9, abs_tol=1e-6)
        ]
        if chart.startswith("by_"):
            wrong += sorted({key[0] for key in truth[chart]} - {key[0] for key in drawn} - {None})
        print(f"{chart}: {len(drawn):,} numbers, {len(wrong)} wrong or missing", *wrong[:3])
        is_right &= not wrong
    return is_right


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("dataset")
    for name in FILTERS:
        parser.add_argument(f"--{name}", type=int if name == "year" else str)
    parser.add_argument("--environment", type=Path, default=Path(".venv-superset"), help="where Superset is installed")
    parser.add_argument("--screenshot", type=Path)
    options = parser.parse_args(arguments)
    filters = {name: value for name in ("dataset", *FILTERS) if (value := getattr(options, name))}
    truth, password = expected(options.warehouse, filters), secrets.token_hex(16)
    program = installed(options.environment.resolve())
    with serving(program, options.warehouse.resolve(), password) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1600, "height": 1330})
        page.set_default_timeout(120_000)
        found = shown(page, address, password, filters)
        if options.screenshot:
            page.screenshot(path=options.screenshot)
    return 0 if compare(found, truth) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
