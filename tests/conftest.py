import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

import lifegap
from builds import Builds, copy_of, with_views_stored
from firefox import started
from reports import Reader
from support import PASSWORD, ROOT, USERS_NAMES, Built, build_all, call, unpack_format_1

SHARED = ("real", "own", "planted", "rebuilt", "built")
# These are used in every process.
OF_BOTH = ("examples", "example_views", "extended_1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


def pool_of(item):
    return getattr(item.module, "POOL", None) if "built" in item.fixturenames else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly build run in the same process, so that the other does not wait for it."""
    for item in items:
        if shared := next((name for name in SHARED if name in item.fixturenames), None):
            item.add_marker(pytest.mark.xdist_group(pool_of(item) or (item.path.stem if shared == "built" else shared)))


@pytest.fixture(autouse=True)
def no_earlier_releases(request):
    """What one test publishes from a shared warehouse is no earlier release for the next."""
    shared = [request.getfixturevalue(name) for name in (*SHARED, *OF_BOTH) if name in request.fixturenames]
    yield
    for each in shared:
        if isinstance(each, Built):
            each.path.with_suffix(".releases").unlink(missing_ok=True)


def need(found, what):
    """Skip where something is not on this machine, except in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} was not found")
    return found


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("LIFEGAP_TEST_DATA", ROOT.parent / "shared" / "data")).absolute()
    need(folder.is_dir(), "The folder of real data (set LIFEGAP_TEST_DATA)")
    return folder


@pytest.fixture(scope="session")
def chromium():
    return need(
        shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome"), "Chromium"
    )


@pytest.fixture(scope="session")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def firefox(tmp_path_factory):
    program = need(shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox")
    with started(program, tmp_path_factory.mktemp("firefox")) as browser:
        yield browser
    assert browser.faults == []


@pytest.fixture
def opened(browser):
    """Opens a report. The test fails on any error in the console, and on any request beyond the report's own files."""
    readers = []

    def open_report(path, **options):
        readers.append(Reader(browser, path, **options))
        return readers[-1]

    yield open_report
    for reader in readers:
        reader.page.context.close()
    assert [fault for reader in readers for fault in reader.faults] == []


@pytest.fixture(scope="session")
def axe():
    path = ROOT / "node_modules" / "axe-core" / "axe.min.js"
    need(path.is_file(), "axe-core (run npm ci)")
    return path.read_text("utf-8")


@pytest.fixture(scope="session")
def postgres_programs():
    found = shutil.which("initdb") or next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), None)
    return Path(need(found, "PostgreSQL")).resolve().parent


@pytest.fixture(scope="module")
def server(postgres_programs):
    """A server of our own on loopback. PostgreSQL refuses to run as root."""
    user = {"user": "nobody"} if os.name == "posix" and os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as name, socket.socket() as probe:
        folder = Path(name)
        (folder / "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, **user)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()

        def call(program, *arguments):
            subprocess.run(
                [postgres_programs / program, "-D", "data", *arguments],
                cwd=folder,
                check=True,
                stdout=subprocess.DEVNULL,
                **user,
            )

        call("initdb", "-U", "analyst", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-sync")
        call("pg_ctl", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k {folder}", "-w", "start")
        yield f"postgresql://analyst:{PASSWORD}@127.0.0.1:{port}/postgres"
        call("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """A fresh repository of the files as they are now."""
    folder = tmp_path_factory.mktemp("checkout") / "lifegap"
    ignored = shutil.ignore_patterns(".[!d]*", "node_modules", "__pycache__", "target", "logs", "dist", "*.duckdb")
    shutil.copytree(ROOT, folder, ignore=ignored)
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Copy"],
    ):
        call("git", *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def builds(tmp_path_factory):
    """LIFEGAP_TEST_BUILDS names a folder that keeps them between runs. Empty it after a change to what they hold."""
    own = tmp_path_factory.getbasetemp()
    root = Path(os.environ.get("LIFEGAP_TEST_BUILDS") or (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own))
    (root := root.absolute() / "builds").mkdir(parents=True, exist_ok=True)
    return Builds(root, tmp_path_factory)


@pytest.fixture(scope="module")
def built(builds, request):
    """The module's own datasets: see builds.py."""
    members = dict.fromkeys(item.module for item in request.session.items if pool_of(item) == request.module.POOL)
    return builds.part(request.module, members, lambda: request.getfixturevalue("data"))


@pytest.fixture(scope="session")
def example_views(builds):
    """The examples, as a build leaves them."""

    def make(folder):
        with contextlib.chdir(folder):
            return lifegap.build(db=folder / "lifegap.duckdb")

    return builds.once("example_views", make)


@pytest.fixture(scope="session")
def examples(builds, example_views):
    """The same, and quick to read."""
    return builds.once("examples", lambda folder: with_views_stored(copy_of(example_views, folder)))


@pytest.fixture
def old(tmp_path):
    """A warehouse of format 1, for one test to change."""
    return unpack_format_1(tmp_path)


@pytest.fixture(scope="session")
def rebuilt(builds):
    """That warehouse, with each dataset built again from its lifegap.yml."""
    return builds.once(
        "rebuilt", lambda folder: lifegap.build(db=unpack_format_1(folder).path, config=folder / "lifegap.yml")
    )


@pytest.fixture(scope="session")
def extended_1(builds):
    """That warehouse, where the user has taken the names `levels` and `periods`, with a new dataset `town`."""

    def make(folder):
        path = unpack_format_1(folder).path
        duckdb.connect(path).execute(USERS_NAMES).close()
        town = pd.DataFrame({"sex": ["F", "M"], "housing": ["Flat", "House"], "age": "0+", "deaths": [40, 50]})
        return lifegap.build(town.assign(population=9000), db=path, dataset="town", dimensions="housing")

    return builds.once("extended_1", make)


@pytest.fixture(scope="session")
def real(data, builds):
    """The real files and the answer keys, as the datasets that the tests of known answers read."""
    wonder, covid, keys = data / "wonder", data / "nchs_covid", data / "keys"
    ten_year, states = wonder / "black_white_ten_year_1999_2020.txt", data / "population" / "states_2020.csv"
    single_race = wonder / "single_race_five_year_2018_2020.txt"
    quick = {"skip": ["risk_scores", "bounds", "pairs"]}
    datasets = {
        "small_areas": keys / "small_areas.csv",
        "small_areas_dobson": {"files": keys / "small_areas.csv", "intervals": "dobson"},
        "social_groups": {
            "files": keys / "social_groups.csv",
            "reference": {
                "sex": "Male",
                "marital_status": "Married",
                "education": "Some college",
                "race": "Non-Hispanic Black",
            },
            "skip": "decomposition",
        },
        "black_white": {"files": ten_year, "match_wonder": True, **quick},
        "pancreas": {"files": wonder / "pancreas_ten_year_1999_2020.txt", "match_wonder": True},
        "gaps": {"files": [wonder / "black_white_single_year_2019_2020.txt", ten_year], **quick},
        "causes_2019": {"files": [wonder / "bridged_race_*", ten_year], **quick},
        "france": {"files": keys / "hmd_france.csv", "life_table_method": "hmd", **quick},
        "countries": {"files": keys / "three_countries_2020.csv", **quick},
        "san_diego": wonder / "san_diego",
        "single_race": {"files": single_race, **quick},
        "single_race_0_84": {"files": single_race, "ages": "0-84", **quick},
        "single_race_30_84": {"files": single_race, "ages": "30-84", "skip": "bounds"},
        "covid": {"files": [covid / "*2021-02-17.csv", states], "skip": ["risk_scores", "pairs"]},
        "covid_2020": {"files": [covid / "*2020-05-06.csv", states], **quick},
        "covid_2022": {"files": [covid / "race_age_state_2022-10-05.csv", states], **quick},
    }
    datasets |= {path.stem: {"files": path, **quick} for path in sorted(wonder.glob("*.*"))}
    del datasets["cancer_incidence"]
    other, tables = data / "other", data / "life_tables"
    datasets |= {
        "drowning": {"files": data / "wisqars" / "drowning.csv", "life_table": tables / "social_security.csv", **quick},
        "uk": {"files": [data / "hmd" / "Mx_1x1.txt", data / "hmd" / "Exposures_1x1.txt"], **quick},
        "covid_weekly": {"files": other / "nchs_covid_weekly.csv", **quick},
        "drug_poisoning": {"files": other / "nchs_drug_poisoning.csv", "cause": "Drug poisoning", **quick},
        "statcan_cancer": {"files": other / "statcan_cancer.csv", **quick},
    }
    # Synthetic. The European standard has 19.5% of its people from 65, so 0.805 * 200 + 0.195 * 5,000 is 1,136.
    banded = {"age": ["0-64", "65+", "All ages"], "deaths": [200, 1000, 1200], "population": [1e5, 2e4, 1.2e5]}
    rates = [
        (2010 + n, sex, rate * 1.1**n, rate / 50) for sex, rate in (("Male", 100), ("Female", 50)) for n in range(5)
    ]
    datasets |= {
        "other_standard": {
            "files": pd.DataFrame(banded | {"age_adjusted_rate": [None, None, 1136]}),
            "standard": ["us2000", "esp2013"],
        },
        "coded_counties": pd.DataFrame(
            {"county_fips": [10001, 10003, 10005], "deaths": [10, 20, 30], "population": 3000}
        ),
        "published": pd.DataFrame(rates, columns=["year", "sex", "age_adjusted_rate", "standard_error"]),
    }
    return builds.once("real", lambda folder: build_all(folder, datasets))
