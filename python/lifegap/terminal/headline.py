"""The summary's table: the latest complete period and the largest group, divided by the most telling dimension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lifegap import sql
from lifegap.terminal import counties, text
from lifegap.warehouse import tables
from lifegap.warehouse.axes import AGE_GROUP, Axis, Period, is_large, latest_first, lead_cause, periods_of, undivided

Row = dict[str, Any]
_MOST_ROWS = 9
# With more, the whole area is as good to lead with as any other group.
_MOST_GROUPS = 20_000


@dataclass
class Headline:
    # The dataset's row of `datasets`.
    settings: Row
    axes: dict[str, Axis]
    across: str
    # A dataset that an older lifegap built has no facts to ask.
    has_facts: bool
    # The level of each other dimension.
    chosen: dict[str, str] = field(default_factory=dict)
    # By mart, and then by level.
    rows: dict[str, dict[str, Row]] = field(default_factory=dict)

    @property
    def standard(self) -> str:
        return str(self.settings["standards"].split(", ")[0])

    @property
    def has_adjusted_rates(self) -> bool:
        return any(row["rate_min"] is not None for row in self.rows["adjusted_rates"].values())

    @property
    def can_be_asked(self) -> bool:
        return self.has_facts and any(row["deaths_min"] is not None for row in self.rows["candidates"].values())

    def as_question(self) -> list[str]:
        """The arguments of a `lifegap ask` for the table's main measure, by area if there are several."""
        has_rates = any(row["rate_min"] is not None for row in self.rows["candidates"].values())
        words = ["adjusted_rate" if self.has_adjusted_rates else "crude_rate" if has_rates else "deaths"]
        has_total = self.axes[self.across].total in self.axes[self.across].present
        by = "area" if has_total and len(self.axes["area"].present) > 1 else self.across
        if len(self.axes[by].present) > 1:
            words += ["--by", by]
        for name, level in self.chosen.items():
            if name != by and level != self.axes[name].total and len(self.axes[name].present) > 1:
                words += [f"--{name}", level] if name in ("period", "cause") else ["--where", f"{name}={level}"]
        return words

    def condition(self, mart: str) -> str:
        labels = dict(self.chosen)
        if mart == "disparities":
            labels |= {"dimension": self.across, "measure": "adjusted_rate" if self.has_adjusted_rates else "smr"}
        if mart in ("adjusted_rates", "ypll") or labels.get("measure") == "adjusted_rate":
            labels["standard"] = self.standard
        return " and ".join(f"{sql.identifier(name)} = {sql.literal(label)}" for name, label in labels.items())


def find(con: sql.Connection, settings: Mapping[str, Row], axes: Mapping[str, dict[str, Axis]]) -> dict[str, Headline]:
    """Planning a view's query takes longer than running it, so each is read once for all the datasets.

    The groups that the summary may lead with are left in the table `candidates`.
    """
    with_facts = tables.datasets_with_facts(con)
    found = {name: Headline(settings[name], own, _most_telling(own), name in with_facts) for name, own in axes.items()}
    candidates = {name: _candidates(con, name, each) for name, each in found.items()}
    con.execute(f"create temp table candidates as from crude_rates where {_any(candidates)}")
    for each in found.values():
        each.chosen = _largest(con, each)
    for mart in ("candidates", "adjusted_rates", "life_expectancy", "ypll", "smr", "disparities"):
        wanted = {name: each for name, each in found.items() if mart != "smr" or not each.has_adjusted_rates}
        where = _any({name: each.condition(mart) for name, each in wanted.items()})
        rows = sql.records(con, f"from {mart} where {where}") if wanted else []
        # Of a level's life expectancies, that of the whole span of ages is kept.
        rows.sort(key=lambda row: -(row.get("age_from") or 0))
        for name, each in found.items():
            each.rows[mart] = {row[each.across]: row for row in rows if row["dataset"] == name}
    return found


def _any(conditions: Mapping[str, str]) -> str:
    tests = (f"(dataset = {sql.literal(dataset)} and {test})" for dataset, test in conditions.items())
    return " or ".join(tests) or "false"


def _most_telling(axes: Mapping[str, Axis]) -> str:
    names = [name for name in ("race_ethnicity", *reversed(list(axes))) if name not in ("period", "cause", AGE_GROUP)]
    varied = [name for name in names if len(axes[name].present) > 1]
    return next((name for name in varied if name != "area"), varied[0] if varied else "cause")


def _candidates(con: sql.Connection, dataset: str, headline: Headline) -> str:
    if not is_large(con, dataset, _MOST_GROUPS):
        return "true"
    return undivided(
        headline.axes, [name for name in headline.axes if name not in ("area", "cause") or name == headline.across]
    )


def _largest(con: sql.Connection, headline: Headline) -> dict[str, str]:
    dataset, axes = headline.settings["dataset"], headline.axes
    fixed, periods = [name for name in axes if name != headline.across], periods_of(con, dataset)
    totals = " + ".join(f"({sql.identifier(name)} = {sql.literal(axes[name].total)})::int" for name in fixed)
    is_whole_area = f"area = {sql.literal(axes['area'].total)} desc," if "area" in fixed else ""
    query = f"""
        select {sql.identifiers(fixed)} from candidates where dataset = ? group by {sql.identifiers(fixed)}
        order by count(rate_min) > 1 desc, list_contains(?, period), bool_or(cause = ?) desc, list_position(?, period),
            {is_whole_area} count(rate) desc, max(deaths_max) desc nulls last, {totals} desc, ({sql.identifiers(fixed)})
        limit 1
    """
    partial = [period.label for period in periods if period.is_partial]
    return sql.records(con, query, [dataset, partial, lead_cause(con, dataset), latest_first(periods)])[0]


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


def show(headline: Headline, periods: Sequence[Period]) -> None:
    across, standard, marts = headline.across, headline.standard, headline.rows
    crude, adjusted, life, ypll = (marts[name] for name in ("candidates", "adjusted_rates", "life_expectancy", "ypll"))
    smr, ratios = marts["smr"], marts["disparities"]
    reference = next((row["reference"] for row in ratios.values()), None)
    leftovers = headline.axes[across].leftovers
    order = sorted(crude, key=lambda level: (level in leftovers, -(crude[level]["deaths_max"] or 0), level))[
        :_MOST_ROWS
    ]

    def deaths(row: dict[str, Any]) -> str:
        return _figure(row, "deaths", 0, interval=False)

    def ratio(level: str) -> str:
        row = ratios.get(level)
        return (
            "reference"
            if level == reference
            else _figure(row, "ratio", 2) + (" reversed" if row and row["reversed"] else "")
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
        "Adj. YPLL": [_figure(ypll.get(level), "adjusted_rate", 0, interval=False) for level in order],
        life_heading: [_figure(life.get(level), "years", 1, interval=False) for level in order],
    }
    columns = {name: cells for name, cells in columns.items() if set(cells) - {"-", "reference"}}
    names = counties.names(headline.axes["area"].present)
    about = [names.get(level, level) if name == "area" else level for name, level in headline.chosen.items()]
    about = [*(each for each in about if each != "All"), "all ages" if span == "0+" else f"ages {span}"]
    last_day = next((each.ends_on for each in periods if each.label == headline.chosen["period"]), None)
    # A warehouse of an older format has no such column.
    if last_day and (since := headline.settings.get("provisional_from")) and since <= last_day:
        about.append("provisional")
    print()
    confidence = headline.settings["confidence"]
    text.paragraph(f"{', '.join(about)}. Rates per 100,000, adjusted to {standard}; {confidence:.0%} intervals.")
    text.table(
        [across, *columns],
        zip(
            [(names.get(level, level) if across == "area" else level)[:45] for level in order],
            *columns.values(),
            strict=True,
        ),
        [False] + [True] * len(columns),
        indent=2,
    )
    if len(crude) > len(order):
        text.paragraph(f"and {len(crude) - len(order):,} more.")
    if any(cell.endswith("reversed") for cell in columns.get("Ratio", [])):
        text.paragraph("Reversed: the crude ratio points the other way, because the groups' ages differ.")
    if not headline.has_adjusted_rates and (why := adjusted[order[0]]["note"]):
        text.paragraph(f"No adjusted rate: {why}")
