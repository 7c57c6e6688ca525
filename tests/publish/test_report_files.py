"""The report's file and folder: what they hold, what they leave out, and what they replace."""

import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import duckdb
import pytest

from audit.report import Report, faults
from lifegap.cli import main
from lifegap.publish.report import partitionings, single
from lifegap.publish.report.carried import TABLES
from publish.conftest import squares
from reports import write

SMALL = ["--dataset", "small"]


@pytest.fixture(scope="module")
def site(own, tmp_path_factory):
    """With a file for each unit, as a large dataset has, and beside it the export."""
    folder = tmp_path_factory.mktemp("files")
    assert main(["export", str(folder / "export"), "--db", str(own.path), *SMALL]) == 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(partitionings, "_GROUPS", {"home": 1, "across": 1})
        return write(own, folder / "site", *SMALL, "--geojson", squares(folder, ["North", "South", "Hamlet"]))


def test_the_folder_has_every_published_row_and_nothing_else(site):
    assert faults(site, site.with_name("export")) == []
    report = Report(site)
    assert len(report.rows("map_classes")) > 0
    for name, table in TABLES.items():
        if table.only == "true":
            exported = duckdb.read_parquet(str(site.with_name("export") / f"{name}.parquet")).fetchall()
            assert len(report.rows(name).drop_duplicates()) == len(exported), name
    deaths = report.rows("crude_rates").deaths
    assert deaths.isna().any()
    assert not deaths.between(1, 9).any()


def test_the_audit_finds_a_laxer_report_and_a_new_one_leaves_none_of_it(own, site, tmp_path):
    export, lax = site.with_name("export"), write(own, tmp_path / "site", *SMALL, "--no-suppress")
    assert Report(lax).rows("crude_rates").deaths.between(1, 9).any()
    assert any(fault.endswith("rows of crude_rates are not in the export.") for fault in faults(lax, export))
    (lax / "CNAME").write_text("the user's own")
    assert faults(write(own, lax, *SMALL), export) == ["CNAME is no part of the report, and was not checked."]
    with (lax / "index.html").open("a") as page:
        page.write("<!-- 3 deaths -->")
    assert "The page holds more than this version's code and its data." in faults(lax, export)


def test_a_page_of_the_users_is_not_written_over(own, tmp_path, capsys):
    (tmp_path / "index.html").write_text("Our home page")
    assert main(["report", "--db", str(own.path), "-o", str(tmp_path)]) == 1
    assert "is not a lifegap report" in capsys.readouterr().err
    assert [each.read_text() for each in tmp_path.iterdir()] == ["Our home page"]


def test_a_static_host_serves_each_places_file_when_it_is_asked_for(site, own, opened):
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site.parent)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            report = opened(site, address=f"http://127.0.0.1:{server.server_port}/site/")
            first = len(asked)
            deaths = own.row("crude_rates", "small", area="North", cause="All", sex="All", race_ethnicity="All").deaths
            assert report.go("small", area="North", section="overview").texts(".tile strong")[0] == f"{deaths:,.0f}"
            assert first + 1 == len(asked) < len(list(site.rglob("*.js"))) / 2
        finally:
            server.shutdown()


def test_a_lost_file_is_not_taken_for_an_absence(site, tmp_path, opened):
    copy = shutil.copytree(site, tmp_path / "site")
    rows = Report(copy).index["datasets"][0]["partitionings"]["home"]["files"]
    (copy / "lifegap-files" / f"{rows[1][1]}.js").write_text("")
    assert "could not be loaded" in opened(copy).go("small", area="North").said("rates")


def test_a_full_file_says_what_it_lacks_where_it_is_missing(own, site, tmp_path, opened, monkeypatch, capsys):
    monkeypatch.setattr(partitionings, "_GROUPS", {"home": 1, "across": 1})
    whole = Report(site)
    most = len(single.text_of(whole.index, {})) + sum(len(str(each)) for each in whole.held.values()) // 3
    monkeypatch.setattr(single, "MOST_BYTES", most)
    path = write(own, tmp_path / "report.html", *SMALL)
    assert "write a folder: lifegap report -o site/" in capsys.readouterr().out
    assert path.stat().st_size <= most
    assert faults(path, site.with_name("export")) == []
    report = opened(path)
    assert report.walk(draws=False) >= {"rates", "areas"}
    report.go("small", area="Hamlet", cause="Heart").walk(draws=False)
    for section in ("overview", "rates", "ypll", "ages", "gap"):
        assert "left out of this file" in report.said(section)


def test_a_selection_keeps_only_what_was_asked_for(own, tmp_path, opened):
    path = write(own, tmp_path / "report.html", *SMALL, "--area", "North", "--cause", "Heart")
    assert Report(path).rows("adjusted_rates")[["area", "cause"]].drop_duplicates().to_numpy().tolist() == [
        ["North", "Heart"]
    ]
    report = opened(path)
    assert {"rates", "ypll"} <= report.walk(draws=False)
    assert (report.texts("h1"), report.texts(".showing")[0][:5]) == (["North"], "Heart")
