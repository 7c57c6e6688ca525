"""What a build prints at its end: what was read, the headline figures, the warnings and a query to try."""

import textwrap
from pathlib import Path
from typing import Any

from lifegap import sql
from lifegap.api import DEFAULT_WAREHOUSE
from lifegap.errors import some_of
from lifegap.terminal import over_time, reconciled, text
from lifegap.warehouse import tables
from lifegap.warehouse.axes import AGE_GROUP, Axis, axes_of, is_large, latest_first, lead_cause, periods_of, undivided
from lifegap.warehouse.current import open_current

_MOST_ROWS = 9


def show(path: Path, names: list[str]) -> None:
    with open_current(path) as con:
        for name in names:
            _dataset(con, name)
        others = sql.column(con, "select dataset from datasets where not list_contains(?, dataset) order by 1", [names])
        displaced = tables.displaced(con)
        narrowed = (
            " and cause = 'All'" if is_large(con, names[0]) and "All" in axes_of(con, names[0])["cause"].present else ""
        )
    for name in displaced:
        print(f"\nThe name {name} was yours, so lifegap's table is {tables.SPARE_SCHEMA}.{name}.")
    print(f"\nSaved in {path}" + (f", beside {some_of(others)}." if others else "."))
    option = "" if path == Path(DEFAULT_WAREHOUSE) else f" --db {text.shell_word(str(path))}"
    query = (
        "select period, area, sex, race_ethnicity, cause, standard, rate, ci_lower, ci_upper from adjusted_rates"
        f" where dataset = {sql.literal(names[0])}{narrowed} order by period desc, rate desc limit 20"
    )
    print(f"Next:\n  lifegap query{option} {text.shell_word(query)}\n  lifegap report{option}")


def _dataset(con: sql.Connection, name: str) -> None:
    settings = sql.records(con, "from datasets where dataset = ?", [name])[0]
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
    axes = axes_of(con, name)
    if axes["period"].present:
        sizes = {d: len(set(axis.present) - {"All"}) for d, axis in axes.items() if len(axis.present) > 1}
        periods = periods_of(con, name)
        span = f" Periods: {periods[0].label} to {periods[-1].label}." if len(periods) > 1 else ""
        if sizes:
            text.paragraph(f"Levels: {', '.join(f'{d} {size:,}' for d, size in sizes.items())}.{span}")
        _headline(con, settings, axes)
        if len(periods) > 1:
            over_time.show(con, settings, axes)
    query = "select severity, message, remedy from data_issues where dataset = ? order by code, message"
    shown = {check["message"] for check in checks}
    text.issues(issue for issue in con.execute(query, [name]).fetchall() if issue[1] not in shown)


def _figure(row: dict[str, Any] | None, name: str, digits: int, interval: bool = True) -> str:
    if not row or row.get(f"{name}_min") is None:
        return "-"
    if row[name] is None:
        return f"{row[f'{name}_min']:,.{digits}f} " + (
            "or more" if row[f"{name}_max"] is None else f"to {row[f'{name}_max']:,.{digits}f}"
        )
    limits = (
        f" ({row['ci_lower']:,.{digits}f}-{row['ci_upper']:,.{digits}f})"
        if interval and row["ci_upper"] is not None
        else ""
    )
    return f"{row[name]:,.{digits}f}{limits}"


def _headline(con: sql.Connection, settings: dict[str, Any], axes: dict[str, Axis]) -> None:
    """One table: the latest complete period and the largest group, divided by the most telling dimension."""
    names = [d for d in ("race_ethnicity", *reversed(axes)) if d not in ("period", "cause", AGE_GROUP)]
    varied = [d for d in names if len(axes[d].present) > 1]
    across = next((d for d in varied if d != "area"), varied[0] if varied else "cause")
    fixed = [d for d in axes if d != across]
    periods = periods_of(con, settings["dataset"])
    partial = [period.label for period in periods if period.is_partial]
    totals = " + ".join(f"({sql.identifier(d)} = {sql.literal(axes[d].total)})::int" for d in fixed)
    # In a large dataset, the lead cause in the whole area is as good as any other group.
    among = (
        undivided(axes, [d for d in axes if d not in ("area", "cause") or d == across])
        if is_large(con, settings["dataset"])
        else "true"
    )
    chosen = con.execute(
        f"""
        select {sql.identifiers(fixed)} from crude_rates where dataset = ? and {among} group by {sql.identifiers(fixed)}
        order by count(rate_min) > 1 desc, list_contains(?, period), bool_or(cause = ?) desc, list_position(?, period),
            count(rate) desc, max(deaths_max) desc nulls last, {totals} desc, ({sql.identifiers(fixed)})
        limit 1
        """,
        [settings["dataset"], partial, lead_cause(con, settings["dataset"]), latest_first(periods)],
    ).fetchall()[0]
    where = " and ".join(f"{sql.identifier(d)} = ?" for d in ("dataset", *fixed))
    standard = settings["standards"].split(", ")[0]

    def rows(table: str, condition: str = "true") -> dict[str, dict[str, Any]]:
        ordering = "order by age_from desc" if table == "life_expectancy" else ""
        query = f"from {table} where {where} and {condition} {ordering}"
        found = sql.records(con, query, [settings["dataset"], *chosen])
        return {row[across]: row for row in found}

    of_standard, along = f"standard = {sql.literal(standard)}", f"dimension = {sql.literal(across)}"
    crude, adjusted, life, ypll = (
        rows("crude_rates"),
        rows("adjusted_rates", of_standard),
        rows("life_expectancy"),
        rows("ypll", of_standard),
    )
    is_direct = any(row["rate_min"] is not None for row in adjusted.values())
    smr = {} if is_direct else rows("smr")
    ratios = rows(
        "disparities",
        f"{along} and " + (f"measure = 'adjusted_rate' and {of_standard}" if is_direct else "measure = 'smr'"),
    )
    reference = next((row["reference"] for row in ratios.values()), None)
    leftovers = axes[across].leftovers
    order = sorted(crude, key=lambda level: (level in leftovers, -(crude[level]["deaths_max"] or 0)))[:_MOST_ROWS]

    def deaths(row: dict[str, Any]) -> str:
        return _figure(row, "deaths", 0, interval=False)

    def ratio(level: str) -> str:
        row = ratios.get(level)
        return (
            "reference"
            if level == reference
            else _figure(row, "ratio", 2) + " reversed" * bool(row and row["reversed"])
        )

    first = crude[order[0]]
    span = f"{first['age_from']}" + (f"-{first['age_to'] - 1}" if first["age_to"] else "+")
    life_heading = "Life exp." if span == "0+" else f"Life exp. {span}"
    columns = {
        "Deaths": [deaths(crude[level]) for level in order],
        "Crude": [_figure(crude[level], "rate", 1, interval=False) for level in order],
        "Adjusted": [_figure(adjusted.get(level), "rate", 1) for level in order],
        "SMR": [_figure(smr.get(level), "smr", 2) for level in order],
        "Ratio": [ratio(level) for level in order],
        "YPLL rate": [_figure(ypll.get(level), "adjusted_rate", 0, interval=False) for level in order],
        life_heading: [_figure(life.get(level), "years", 1, interval=False) for level in order],
    }
    columns = {name: cells for name, cells in columns.items() if set(cells) - {"-", "reference"}}
    about = [label for label in chosen if label != "All"] + ["all ages" if span == "0+" else f"ages {span}"]
    print()
    text.paragraph(
        f"{', '.join(about)}. Rates per 100,000, adjusted to {standard}; {settings['confidence']:.0%} intervals."
    )
    text.table(
        [across, *columns],
        zip([level[:45] for level in order], *columns.values(), strict=True),
        [False] + [True] * len(columns),
        indent=2,
    )
    if len(crude) > len(order):
        text.paragraph(f"and {len(crude) - len(order):,} more.")
    if any(cell.endswith("reversed") for cell in columns.get("Ratio", [])):
        text.paragraph("Reversed: the crude ratio points the other way, because the groups' ages differ.")
    if not is_direct and (why := adjusted[order[0]]["note"]):
        text.paragraph(f"No adjusted rate: {why}")
    print()
