"""Starts dbt_worker.py, gives it its orders and follows its events."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lifegap import faults
from lifegap.errors import LifegapError
from lifegap.warehouse import store, tables
from lifegap.warehouse.changes import Progress

_SMALL_BYTES = 5_000_000


@contextmanager
def started(scratch: Path) -> Iterator["subprocess.Popen[str]"]:
    # The user's own dbt settings are for their projects.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    package = str(Path(__file__).resolve().parents[2])
    start = f"import sys; sys.path.append({package!r}); from lifegap.warehouse.dbt_worker import main; main()"
    with (
        (scratch / "dbt.log").open("w") as log,
        subprocess.Popen(
            [sys.executable, "-c", start],
            cwd=scratch,
            # The fits are of small matrices, on which further threads only wait for each other.
            env=environment | {"DO_NOT_TRACK": "1", "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            encoding="utf-8",
        ) as worker,
    ):
        try:
            yield worker
        finally:
            worker.kill()
            # In a venv on Windows, that ends only a launcher. The scratch folder is free once the events' pipe closes.
            worker.communicate()


def run(
    worker: "subprocess.Popen[str]", with_examples: bool, scratch: Path, path: Path, progress: Progress
) -> dict[str, float]:
    assert worker.stdin and worker.stdout
    selected = ["resource_type:model", "tag:reference", "tag:guard", *(["tag:examples"] if with_examples else [])]
    # In a small build, one thread runs dbt while DuckDB plans the other's query. In a large one, two only take memory.
    is_small = with_examples or (scratch / "staged.duckdb").stat().st_size < _SMALL_BYTES
    arguments = [
        "build",
        *("--threads", "2" if is_small else "1"),
        "--fail-fast",
        "--indirect-selection",
        "empty",
        "--exclude",
        "tag:readers_only",
        "--vars",
        json.dumps(_kept(path)),
        "--select",
        *selected,
    ]
    # If it has ended already, its events or its log say why.
    with suppress(OSError):
        os.write(worker.stdin.fileno(), json.dumps(arguments).encode() + b"\n")
    for line in worker.stdout:
        event = json.loads(line)
        if "error" not in event:
            progress.step(event.get("task", "Building"), event.get("step", ""), event["done"], event["total"])
        elif event["error"] is None:
            worker.wait()
            return dict(event["seconds"])
        else:
            raise _failure(event["error"], f"The build failed, and {path} is unchanged.", path)
    said = (scratch / "dbt.log").read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1:]
    lead = f"dbt stopped early, perhaps for lack of memory or disk space, and {path} is unchanged."
    raise _failure("".join(said), lead, path)


def _kept(path: Path) -> dict[str, object]:
    """What the models must know of the warehouse that their datasets will join."""
    if not path.exists():
        return {}
    with store.open_warehouse(path) as con:
        return {
            "lifegap_kept_dimensions": tables.dimensions(con),
            "lifegap_taken_ids": list(tables.datasets_with_facts(con).values()),
        }


def _failure(said: str, lead: str, path: Path) -> LifegapError:
    if faults.is_full(said):
        return LifegapError(f"{faults.unwritable(path, said)} It is unchanged.")
    if "Out of Memory" in said:
        return LifegapError(f"{faults.MEMORY} {path} is unchanged.")
    return LifegapError(f"{lead} {said}")
