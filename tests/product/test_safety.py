"""A warehouse survives whatever happens to a build. These use real processes."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import pytest

import lifegap
from bi.checks import assert_sound
from lifegap.cli import main
from lifegap.warehouse import store
from lifegap.warehouse.tables import FORMAT_VERSION
from support import Built, command, counts, run, unpack_format_2
from systems import limited, posix_only


@pytest.fixture
def folder(example_views, tmp_path):
    shutil.copy(example_views.path, tmp_path / "lifegap.duckdb")
    counts(sex=["Female", "Male"]).to_csv(tmp_path / "new.csv", index=False)
    return tmp_path


def warehouse(folder):
    return Built(folder / "lifegap.duckdb")


def started(folder, *arguments):
    return subprocess.Popen(command(*arguments), cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def holding(folder, read_only):
    script = (
        f"import duckdb; con = duckdb.connect('lifegap.duckdb', read_only={read_only}); print(flush=True); input();"
        " print(con.execute('select count(*) from datasets').fetchone()[0])"
    )
    holder = subprocess.Popen(
        [sys.executable, "-c", script], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    holder.stdout.readline()
    return holder


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_a_killed_build_leaves_the_warehouse_whole_and_no_litter(folder):
    """It is of format 2, so the last kill comes while the copy is being migrated."""
    datasets = unpack_format_2(folder).datasets()
    before = (folder / "lifegap.duckdb").read_bytes()
    for stage in ("Reading", "Building the tables", "Saving"):
        with started(folder, "build", "new.csv") as build:
            next(line for line in build.stderr if stage in line)
            while stage == "Saving" and not list(folder.glob(".*/next.duckdb.wal")) and build.poll() is None:
                time.sleep(0.001)
            build.kill()
        assert (folder / "lifegap.duckdb").read_bytes() == before, stage
    assert run("remove", "counties", cwd=folder).returncode == 0
    assert names(folder) == {"lifegap.duckdb", "new.csv"}
    assert warehouse(folder).rows("cells", "counties").empty
    assert warehouse(folder).datasets() == [name for name in datasets if name != "counties"]


def test_a_full_disk(folder):
    before = (folder / "lifegap.duckdb").read_bytes()
    result = run("build", "new.csv", cwd=folder, preexec_fn=limited("FSIZE", 3_000_000))
    assert result.returncode == 1
    assert "unchanged" in result.stderr
    assert "Traceback" not in result.stderr
    assert (folder / "lifegap.duckdb").read_bytes() == before
    assert names(folder) == {"lifegap.duckdb", "new.csv"}


@posix_only
def test_two_builds_and_a_reader_at_once_keep_everything(folder, examples):
    with duckdb.connect(folder / "lifegap.duckdb") as con:
        con.execute(
            "create table mine as select 7 as n; create view my_view as from crude_rates;"
            " create macro twice(x) as 2 * x"
        )
    counts(tenure=["Own", "Rent"]).to_csv(folder / "other.csv", index=False)
    with (
        holding(folder, read_only=True) as reader,
        started(folder, "build", "new.csv") as one,
        started(folder, "build", "other.csv") as other,
    ):
        said = one.communicate()[1] + other.communicate()[1]
        assert (one.returncode, other.returncode) == (0, 0), said
        assert reader.communicate("\n")[0].strip() == "7"
    built = warehouse(folder)
    assert "Waiting for another build" in said
    assert set(built.datasets()) == {*examples.datasets(), "new", "other"}
    assert built.query("select twice(n) as n from mine").n.item() == 14
    assert len(built.query("from my_view where dataset = 'new'")) == 3
    assert built.table("gaps", "connecticut").drop(columns="tenure").equals(examples.table("gaps", "connecticut"))
    assert_sound(built, without_counts={"ohio_by_sex"})
    assert built.rows("bi.indicators", "connecticut").is_total_tenure.all()
    assert set(built.rows("cells", "new").tenure) == {"All"}
    assert built.query(
        "from duckdb_columns() where table_name in ('cells', 'life_expectancy_pairs') and comment is null"
    ).empty
    assert names(folder) == {"lifegap.duckdb", "new.csv", "other.csv"}


def test_a_writer_is_named(folder):
    with holding(folder, read_only=False) as writer:
        result = run("build", "new.csv", cwd=folder)
        writer.communicate("\n")
    assert result.returncode == 1
    assert "open for writing" in result.stderr


def test_a_forbidden_swap_says_what_to_close(folder, monkeypatch):
    def refuse(self, target):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(lifegap.LifegapError, match=r"Close it there \(a BI tool"):
        warehouse(folder).remove("connecticut")
    assert "connecticut" in warehouse(folder).datasets()


def test_bad_input_leaves_the_warehouse_as_it_was(folder):
    before = (folder / "lifegap.duckdb").read_bytes()
    (folder / "bad.csv").write_text("age,deaths,population\n0-4,-1,10\n")
    result = run("build", "bad.csv", cwd=folder)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("Error: bad.csv, line 2")
    assert (folder / "lifegap.duckdb").read_bytes() == before


def test_another_file_is_never_overwritten(folder, examples):
    duckdb.connect(folder / "theirs.duckdb").execute("create table cells as select 1 as n").close()
    for name in ("theirs.duckdb", "new.csv"):
        before = (folder / name).read_bytes()
        assert "not a lifegap warehouse" in run("build", "new.csv", "--db", name, cwd=folder).stderr
        assert (folder / name).read_bytes() == before
    result = run("report", "-o", "lifegap.duckdb", "--db", examples.path, "--dataset", "connecticut", cwd=folder)
    assert "is a database" in result.stderr


def test_a_newer_format_is_refused(folder):
    duckdb.connect(folder / "lifegap.duckdb").execute("update lifegap_meta.warehouse set format_version = 99").close()
    with pytest.raises(lifegap.LifegapError, match="format version 99, from a newer lifegap"):
        store.open_warehouse(folder / "lifegap.duckdb")


def test_upgrade_rewrites_the_file_and_keeps_its_rows(folder, examples):
    result = run("upgrade", cwd=folder)
    assert result.stdout == f"Rewrote lifegap.duckdb in format {FORMAT_VERSION}, as it was.\n"
    assert warehouse(folder).table("adjusted_rates").equals(examples.table("adjusted_rates"))
    assert names(folder) == {"lifegap.duckdb", "new.csv"}


def test_query_cannot_write(folder):
    assert "read-only" in run("query", "delete from datasets", cwd=folder).stderr


@posix_only
def test_odd_text_stays_text_and_a_rebuild_replaces_its_dataset(tmp_path):
    odd = 'O\'Hé "{{ 1 }}" {% x %} 100%s [ab]'
    (folder := tmp_path / odd).mkdir()
    built, kinds = Built(folder / f"{odd}.duckdb"), []
    for seed, flags in ((1, ["--store", "smr"]), (2, [])):
        rows = counts(seed, year=[2000 + seed], area=[odd, "Plain"], **{odd: [odd, "$1 ?"]})
        rows.to_csv(folder / f"{odd}.csv", index=False)
        result = run("build", folder / f"{odd}.csv", "--db", built.path, "--reference", f"area={odd}", *flags)
        assert result.returncode == 0, result.stderr
        kinds.append(set(built.query("from duckdb_views()").view_name) & {"smr", "ypll"})
    assert "which had 2001" in result.stdout
    assert kinds == [{"ypll"}, {"smr", "ypll"}]
    assert built.datasets() == [odd]
    assert built.row("crude_rates", odd, area=odd, o_hé_1_x_100_s_ab=odd).deaths == rows.deaths[:11].sum()
    assert set(built.rows("disparities", odd, dimension="area").reference) == {odd}
    for arguments in (["report", "-o", folder / "report.html"], ["export", folder / "out"]):
        assert run(*arguments, "--db", built.path).returncode == 0


def test_the_next_run_clears_what_a_killed_one_left_and_nothing_else(tmp_path, monkeypatch):
    holding = "from lifegap import paths\nwith paths.temporary_folder() as f:\n (f / 'copy').touch(); print(f); input()"
    environment = os.environ | {"TMPDIR": str(tmp_path), "TEMP": str(tmp_path)}
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "env": environment}
    (tmp_path / "lifegap-notes").mkdir()
    with (
        subprocess.Popen([sys.executable, "-uc", holding], **options) as killed,
        subprocess.Popen([sys.executable, "-uc", holding], **options) as working,
    ):
        left, used = (Path(each.stdout.readline().strip()) for each in (killed, working))
        killed.kill()
        killed.wait()
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        main(["query", "select 1", "--db", str(tmp_path / "none.duckdb")])
        assert not left.parent.exists()
        assert (used / "copy").exists()
        working.kill()
    assert (tmp_path / "lifegap-notes").exists()
