"""What a build prints at its end: what was read, the headline figures, what needs a decision, and a question to try."""

import textwrap
from pathlib import Path
from typing import Any

from lifegap import sql
from lifegap.api import DEFAULT_WAREHOUSE
from lifegap.errors import counted, some_of
from lifegap.read.findings import Issue
from lifegap.terminal import counties, headline, issues, over_time, reconciled, text
from lifegap.warehouse import tables
from lifegap.warehouse.axes import axes_of, periods_of
from lifegap.warehouse.current import open_current

FIRST_EXAMPLE = "connecticut"


def show(path: Path, names: list[str], *, verbose: bool = False, are_examples: bool = False) -> None:
    shown = [FIRST_EXAMPLE] if are_examples and not verbose else names
    with open_current(path) as con:
        settings = {row["dataset"]: row for row in sql.records(con, "from datasets order by dataset")}
        axes = {name: axes_of(con, name) for name in shown}
        headlines = headline.find(con, settings, {name: own for name, own in axes.items() if own["period"].present})
        for name in shown:
            _read(con, settings[name])
            if name in headlines:
                _figures(con, headlines[name])
            if verbose or not are_examples:
                issues.show(_issues(con, name), counties.names(axes[name]["area"].present), verbose=verbose)
        displaced = tables.displaced(con)
    if unshown := [name for name in names if name not in shown]:
        print("\nThe other examples, which `lifegap build --verbose` shows:")
        width = max(map(len, unshown))
        for name in unshown:
            text.paragraph(f"{name:{width}}  {settings[name]['description']}")
    for name in displaced:
        print(f"\nThe name {name} was yours, so lifegap's table is {tables.SPARE_SCHEMA}.{name}.")
    others = [name for name in settings if name not in names]
    print(f"\nSaved in {path}" + (f", beside {some_of(others)}." if others else "."))
    option = [] if path == Path(DEFAULT_WAREHOUSE) else ["--db", str(path)]
    lead = next(iter(headlines.values()), None)
    dataset = ["--dataset", lead.settings["dataset"]] if lead and len(settings) > 1 else []
    commands = [["ask", *lead.as_question(), *dataset]] if lead and lead.can_be_asked else []
    print("Next:")
    for command in [*commands, ["report"]]:
        print("  lifegap", *map(text.shell_word, [*command, *option]))


def _read(con: sql.Connection, settings: dict[str, Any]) -> None:
    name = settings["dataset"]
    print(f"\n{text.printable(name)}" + (" (synthetic data)" if settings["synthetic"] else ""))
    checks = reconciled.of(con, name)
    reconciled.show_failed(checks)
    sources = sql.records(con, "from sources where dataset = ? order by file", [name])
    if settings["description"]:
        text.paragraph(settings["description"])
    for source in sources[:10]:
        if source["row_count"] is not None:
            filters = f" ({textwrap.shorten(source['filters'], 160, placeholder=' ...')})" if source["filters"] else ""
            text.paragraph(f"Read {source['file']}: {source['format']}, {counted(source['row_count'], 'row')}{filters}")
    if len(sources) > 10:
        text.paragraph(f"Read {len(sources) - 10} more files, listed in the table sources.")
    reconciled.show_line(checks)


def _figures(con: sql.Connection, own: headline.Headline) -> None:
    sizes = {name: len(set(axis.present) - {"All"}) for name, axis in own.axes.items() if len(axis.present) > 1}
    periods = [each for each in periods_of(con, own.settings["dataset"]) if not each.is_from_months]
    span = f" Periods: {periods[0].label} to {periods[-1].label}." if len(periods) > 1 else ""
    if sizes:
        text.paragraph(f"Divided by {', '.join(f'{name} ({size:,})' for name, size in sizes.items())}.{span}")
    headline.show(own, periods)
    if len(periods) > 1:
        over_time.show(con, own.settings, own.axes)


def _issues(con: sql.Connection, name: str) -> list[Issue]:
    """A failed check has been shown already."""
    query = """
        select severity, code, message, coalesce(remedy, '') from data_issues where dataset = ? order by code, message
    """
    failed = {check["message"] for check in reconciled.of(con, name)}
    return [Issue(*row) for row in con.execute(query, [name]).fetchall() if row[2] not in failed]
