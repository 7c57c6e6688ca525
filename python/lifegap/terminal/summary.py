"""What a build prints at its end: what was read, the headline figures, the warnings and a query to try."""

import textwrap
from pathlib import Path
from typing import Any

from lifegap import sql
from lifegap.api import DEFAULT_WAREHOUSE
from lifegap.errors import some_of
from lifegap.terminal import headline, over_time, reconciled, text
from lifegap.warehouse import tables
from lifegap.warehouse.axes import axes_of, is_large, periods_of
from lifegap.warehouse.current import open_current


def show(path: Path, names: list[str]) -> None:
    with open_current(path) as con:
        settings = {row["dataset"]: row for row in sql.records(con, "from datasets")}
        axes = {name: axes_of(con, name) for name in names}
        headlines = headline.find(con, settings, {name: own for name, own in axes.items() if own["period"].present})
        for name in names:
            _read(con, settings[name])
            if name in headlines:
                _figures(con, headlines[name])
            _issues(con, name)
        others = sql.column(con, "select dataset from datasets where not list_contains(?, dataset) order by 1", [names])
        displaced = tables.displaced(con)
        narrowed = " and cause = 'All'" * (is_large(con, names[0]) and "All" in axes[names[0]]["cause"].present)
    for name in displaced:
        print(f"\nThe name {name} was yours, so lifegap's table is {tables.SPARE_SCHEMA}.{name}.")
    print(f"\nSaved in {path}" + (f", beside {some_of(others)}." if others else "."))
    option = "" if path == Path(DEFAULT_WAREHOUSE) else f" --db {text.shell_word(str(path))}"
    query = (
        "select period, area, sex, race_ethnicity, cause, standard, rate, ci_lower, ci_upper from adjusted_rates"
        f" where dataset = {sql.literal(names[0])}{narrowed} order by period desc, rate desc limit 20"
    )
    print(f"Next:\n  lifegap query{option} {text.shell_word(query)}\n  lifegap report{option}")


def _read(con: sql.Connection, settings: dict[str, Any]) -> None:
    name = settings["dataset"]
    print(f"\n{text.printable(name)}" + " (synthetic data)" * settings["synthetic"])
    checks = reconciled.of(con, name)
    reconciled.show_failed(checks)
    sources = sql.records(con, "from sources where dataset = ? order by file", [name])
    if settings["description"]:
        text.paragraph(settings["description"])
    for source in sources[:10]:
        if source["row_count"] is not None:
            filters = f" ({textwrap.shorten(source['filters'], 160, placeholder=' ...')})" if source["filters"] else ""
            text.paragraph(
                f"Read {source['file']}: {source['format']},"
                f" {source['row_count']:,} row{'s' * (source['row_count'] != 1)}{filters}"
            )
    if len(sources) > 10:
        text.paragraph(f"Read {len(sources) - 10} more files, listed in the table sources.")
    reconciled.show_line(checks)


def _figures(con: sql.Connection, own: headline.Headline) -> None:
    sizes = {name: len(set(axis.present) - {"All"}) for name, axis in own.axes.items() if len(axis.present) > 1}
    periods = [each for each in periods_of(con, own.settings["dataset"]) if not each.is_from_months]
    span = f" Periods: {periods[0].label} to {periods[-1].label}." if len(periods) > 1 else ""
    if sizes:
        text.paragraph(f"Levels: {', '.join(f'{name} {size:,}' for name, size in sizes.items())}.{span}")
    headline.show(own)
    if len(periods) > 1:
        over_time.show(con, own.settings, own.axes)


def _issues(con: sql.Connection, name: str) -> None:
    query = "select severity, message, remedy from data_issues where dataset = ? order by code, message"
    shown = {check["message"] for check in reconciled.of(con, name)}
    text.issues(issue for issue in con.execute(query, [name]).fetchall() if issue[1] not in shown)
