"""Runs dbt in a process of its own, which starts up while the files are still being read.

It works in the build's scratch folder, waits for one line of dbt arguments, and prints events as JSON lines.
"""

import gc
import hashlib
import json
import os
import queue
import shutil
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from lifegap import project, sql
from lifegap.fits import progress
from lifegap.warehouse.compiled import Compiled
from lifegap.warehouse.spent_steps import SpentSteps

# Events get a descriptor of their own: dbt and DuckDB both print to standard output.
_EVENTS = os.fdopen(os.dup(1), "w", encoding="utf-8")
_SENDING = threading.Lock()


def _send(**event: object) -> None:
    with _SENDING:
        _EVENTS.write(json.dumps(event) + "\n")
        _EVENTS.flush()


def _listen(orders: BinaryIO, commands: "queue.Queue[list[str]]") -> None:
    for line in orders:
        commands.put(json.loads(line))
    # The input closes when the parent ends, however it ends.
    os._exit(1)


def _parse_cache() -> Path:
    """dbt checks the cache against the project's files, but misses what a changed macro means for the hooks."""
    from platformdirs import user_cache_path

    key = hashlib.sha256(f"{project.directory()} {sys.prefix} {version('dbt-core')}".encode())
    for path in sorted(project.directory().glob("macros/**/*.sql")):
        key.update(path.read_bytes())
    return user_cache_path("lifegap") / f"parse-{key.hexdigest()[:16]}.msgpack"


def main() -> None:
    commands: queue.Queue[list[str]] = queue.Queue()
    # Orders get a descriptor of their own too. On Windows, a library such as numpy touches standard input as it loads,
    # and would wait for ever behind a thread that is reading it.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_listen, args=(orders, commands), daemon=True).start()
    # Ctrl-C is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)
    # dbt makes millions of objects that last, and the collector would spend a second looking them over.
    gc.set_threshold(200_000)
    progress.listener = lambda name, done, total: _send(task=name, done=done, total=total)

    manifest = _parsed()
    # The Python models need these, and the parent may still be reading.
    for name in ("pandas", "scipy.optimize", "scipy.sparse"):
        import_module(name)
    _run(manifest, commands.get())


def _options() -> list[str]:
    target = str(Path("target").absolute())
    return [
        *("--project-dir", str(project.directory()), "--profiles-dir", str(project.directory() / "profiles")),
        *("--target", "lifegap_staged", "--target-path", target, "--log-path", target),
        *("--log-level", "none", "--log-level-file", "none", "--no-write-json", "--no-send-anonymous-usage-stats"),
    ]


def _parsed() -> Any:
    from dbt.cli.main import dbtRunner

    parsed, cache = Path("target", "partial_parse.msgpack"), _parse_cache()
    parsed.parent.mkdir()
    with suppress(OSError):
        shutil.copy2(cache, parsed)
    before = parsed.stat().st_mtime_ns if parsed.exists() else None
    result = dbtRunner().invoke(["parse", *_options()])
    if not result.success:
        _end(str(result.exception), {})
    with suppress(OSError):
        if parsed.stat().st_mtime_ns != before:
            cache.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(parsed, draft := cache.with_suffix(f".{os.getpid()}"))
            draft.replace(cache)
    return result.result


def _run(manifest: Any, arguments: list[str]) -> None:
    import duckdb
    from dbt.cli.main import dbtRunner

    spent = SpentSteps(manifest)

    def on_event(event: Any) -> None:
        if event.info.name == "LogStartLine":
            _send(step=event.data.node_info.node_name, done=event.data.index - 1, total=event.data.total)
        elif event.info.name == "NodeFinished" and event.data.node_info.node_status in ("success", "pass"):
            for table in spent.after(event.data.node_info.unique_id):
                staged.cursor().execute(f"drop table {table}")

    # Connections of one process to one file share their database, if they ask for the same options.
    staged = duckdb.connect("staged.duckdb", config=dict(sql.OPTIONS))
    result = dbtRunner(manifest=manifest, callbacks=[on_event]).invoke([*arguments, *_options()])
    results = getattr(result.result, "results", [])
    if not result.success:
        errors = (f"{each.node.name}: {each.message}" for each in results if each.status in ("error", "fail"))
        _end(next(errors, str(result.exception)), {})
    staged.execute("checkpoint staged")
    nodes = [each.node for each in results]
    hooks = [node for node in nodes if node.resource_type == "operation"]
    statements = [node for node in nodes if node.config.materialized == "lifegap_statements"]
    Compiled(
        ";\n".join(node.compiled_code for node in [*hooks, *statements]),
        {node.name: _query_of(node) for node in nodes if node.config.materialized == "lifegap_view"},
    ).save(Path())
    _end(None, {each.node.name: each.execution_time for each in results})


def _query_of(view: Any) -> str:
    """From the statement that dbt ran, which is `create or replace view NAME as QUERY`."""
    return Path(view.build_path).read_text(encoding="utf-8").partition(" as ")[2]


def _end(error: str | None, seconds: dict[str, float]) -> NoReturn:
    _send(error=error, seconds=seconds)
    # Freeing dbt's objects and the tables in memory one by one would take seconds.
    os._exit(0)


if __name__ == "__main__":
    main()
