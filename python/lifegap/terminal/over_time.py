"""The summary's sentences on the lead group's trend and its excess deaths."""

from typing import Any

from lifegap import sql
from lifegap.terminal import counties, text
from lifegap.warehouse import tables
from lifegap.warehouse.axes import Axis, lead_cause

_MEASURES = {"adjusted_rate": "adjusted rate", "crude_rate": "crude rate"}
Row = dict[str, Any]


def show(con: sql.Connection, settings: Row, axes: dict[str, Axis]) -> None:
    """Call headline.find() first, for its table of candidates."""
    dataset, present = settings["dataset"], tables.locate(con)
    names = [name for name in axes if name != "period"]
    standard = sql.literal(settings["standards"].split(", ")[0])

    def lead(table: str, where: str, figure: str, order: str) -> list[Row]:
        """The rows of the group that has a figure and is nearest to the whole: of several, the largest."""
        if table not in present:
            return []
        group = sql.identifiers(names)
        totals = " + ".join(f"({sql.identifier(n)} = {sql.literal(axes[n].total)})::int" for n in names if n != "cause")
        query = f"""
            with
            own as (from {present[table]} where dataset = $1 and {where}),
            sizes as (select {group}, sum(deaths_max) as size from candidates where dataset = $1 group by all),
            chosen as (
                select {group} from own join sizes using ({group})
                order by {figure} is null, cause != $2, {totals} desc, size desc nulls last, ({group}) limit 1
            )
            from own semi join chosen using ({group}) order by {order}
        """
        return sql.records(con, query, [dataset, lead_cause(con, dataset)])

    def named(row: Row) -> str:
        said = "".join(f", {row[name]}" for name in names if row[name] != "All")
        return counties.named(said, counties.names(axes["area"].present))

    of_rates = f"measure in {tuple(_MEASURES)} and not contains(coalesce(note_codes, ''), 'seasons')"
    first = f"annual_percent_change is null, measure, standard != {standard}, standard, segment"
    if (rows := lead("trend_segments", of_rates, "ci_lower", first)) and rows[0]["ci_lower"] is not None:
        own = [row for row in rows if (row["measure"], row["standard"]) == (rows[0]["measure"], rows[0]["standard"])]
        changes = "; ".join(map(_change, own))
        print()
        text.paragraph(f"Trend{named(own[0])}: the {_MEASURES[own[0]['measure']]} {changes}. {own[0]['note'] or ''}")
    for row in lead("excess_mortality", "span = 'whole'", "excess_min", "period"):
        print()
        text.paragraph(f"Excess deaths{named(row)}, {row['starts_on']} to {row['ends_on']}: {_excess(row)}")


def _change(row: Row) -> str:
    change, lower, upper = row["annual_percent_change"], row["ci_lower"], row["ci_upper"]
    span = f"from {row['year_from']} to {row['year_to']}"
    if lower <= 0 <= upper:
        return f"showed no clear change {span} ({lower:+.1f}% to {upper:+.1f}% a year)"
    least, most = sorted([abs(lower), abs(upper)])
    return f"{'rose' if change > 0 else 'fell'} {abs(change):.1f}% a year ({least:.1f} to {most:.1f}) {span}"


def _excess(row: Row) -> str:
    if row["excess_min"] is None:
        return f"none can be given. {row['note']}"
    if row["excess"] is None:
        said = f"between {row['excess_min']:,.0f} and {row['excess_max']:,.0f}"
    else:
        said = f"{row['excess']:,.0f}"
    if row["ci_lower"] is not None:
        said += f" ({row['ci_lower']:,.0f} to {row['ci_upper']:,.0f})"
    if row["percent"] is not None:
        said += f", {abs(row['percent']):.1f}% {'under' if row['percent'] < 0 else 'over'} the expected"
        said += f" {row['expected']:,.0f}"
    said += f". Baseline {row['baseline']}: {row['baseline_method']}, trend {row['baseline_trend']}."
    return f"{said} {row['note'] or ''}"
