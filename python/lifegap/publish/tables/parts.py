"""The table of each age's or each cause's part of a change in life expectancy."""

from dataclasses import replace

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.disclosure.declared import AGE
from lifegap.publish.tables import captions
from lifegap.publish.tables.by_age import age_label
from lifegap.publish.tables.figures import Figures, Record, cell_of
from lifegap.publish.tables.layout import Column, Row, Table
from lifegap.publish.tables.measures import PARTS, Measure
from lifegap.publish.tables.scope import Scope

_OF_AGES = Measure("Years", "change_decomposition", "years", 2)
_OF_CAUSE = Measure("Years", "change_decomposition", "cause_years", 2, "cause_years_")


def make(scope: Scope) -> Table:
    if scope.varied not in ([AGE], ["cause"]):
        raise scope.error(f"{PARTS} takes `age` or `cause` as its `rows`, and no `columns`.")
    figures, dataset = Figures(scope), scope.dataset
    records = _read(scope)
    if not records:
        raise scope.error("the dataset has no change in life expectancy for this group and period.")
    by_cause: dict[str, list[Record]] = {}
    for record in records:
        by_cause.setdefault(record["cause"], []).append(record)

    def total(cause: str) -> Row:
        # Each row repeats it, unless that row is withheld.
        record = max(by_cause[cause], key=lambda each: each["cause_years"] is not None)
        label = {"All": "Total", "Remainder": "Other causes"}.get(cause, cause)
        return Row(label, [cell_of(record, _OF_CAUSE, record["reliable"])], is_total=cause == "All")

    def band(record: Record) -> Row:
        label = dataset.label(AGE, age_label(record["age_from"], record["age_to"] or OPEN_AGE))
        return Row(label, [cell_of(record, _OF_AGES, record["reliable"])])

    if scope.varied == [AGE]:
        rows = list(map(band, by_cause["All"]))
    else:
        rows = [
            total(cause) for cause in sorted(by_cause.keys() - {"All"}, key=lambda each: (each == "Remainder", each))
        ]
    confidence = f"{100 * dataset.settings['confidence']:g}%"
    table = Table(
        "", dataset.noun(scope.rows[0]).capitalize(), [Column("", "Years", True)], [total("All"), *rows], (), confidence
    )
    note = (
        f"Each figure is a part of the change in life expectancy from {records[0]['reference']}, by Arriaga's method."
        " CI is the confidence interval."
    )
    notes = [*captions.marks(dataset, table), " ".join([note, *captions.of_protection(dataset, table)]), dataset.source]
    return replace(table, title=captions.title(scope, [], figures), notes=notes)


def _read(scope: Scope) -> list[Record]:
    if _OF_AGES.mart not in scope.dataset.release.tables:
        return []
    scope.dataset.release.keep(_OF_AGES.mart)
    where = f"{scope.condition(but='cause')} and {scope.against('reference')}"
    return list(sql.records(scope.dataset.con, f"from {_OF_AGES.mart} where {where} order by age_from"))
