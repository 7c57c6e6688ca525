"""The monthly bulletin: the latest months of the whole area, against the same months a year before."""

import io
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property

from lifegap import charts, sql
from lifegap.errors import LifegapError
from lifegap.publish.naming import standard_name
from lifegap.publish.tables import captions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.figures import MISSING, Record, absent, cell_of
from lifegap.publish.tables.layout import PROVISIONAL, Cell, Chart, Column, Document, Row, Table, number
from lifegap.publish.tables.measures import MEASURES
from lifegap.publish.tables.profiles import WATCHED
from lifegap.read.values.causes import SPECIAL_LISTS
from lifegap.warehouse.axes import Period, latest_runs, undivided

MARTS = ("cells", "crude_rates", "adjusted_rates", "changes", "predicted_deaths")
_MONTHS_DRAWN, _MONTHS_LISTED, _LEADING_CAUSES = 12, 6, 5
_FINDINGS = {"rose": "Rose", "fell": "Fell", "unclear": "No clear change"}
_TOO_EARLY = "Too early to say"


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _name(period: Period) -> str:
    first, last = period.starts_on, period.ends_on
    assert first
    assert last
    if period.is_partial:
        return f"{last:%B %Y} (incomplete)"
    if first.year != last.year:
        return f"{first:%B %Y} to {last:%B %Y}"
    return f"{last:%B %Y}" if first.month == last.month else f"{first:%B} to {last:%B %Y}"


def _is_provisional(cell: Cell) -> bool:
    return PROVISIONAL in cell.marks


class Bulletin:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset, periods = dataset, list(dataset.periods.values())
        self._months = [each for each in periods if each.kind == "month"]
        self._runs = latest_runs(periods)
        self._all = dataset.usual("cause") or "All"
        if not any(not each.is_partial for each in self._months):
            raise LifegapError(f"The dataset {dataset.name} has no whole month that can be published.")
        self._confidence = f"{100 * dataset.settings['confidence']:g}%"
        standard = f"(standard != {sql.literal(dataset.standards[0])}) is not true"
        self._counts, self._predictions = self._rows("crude_rates"), self._rows("predicted_deaths")
        self._rates = self._rows("adjusted_rates", standard)
        self._changes = self._rows("changes", "is_previous and measure = 'deaths'")

    def _rows(self, mart: str, where: str = "true") -> dict[tuple[str, str], Record]:
        """Those of the whole population, by period and cause."""
        dataset = self._dataset
        if mart not in dataset.release.tables:
            return {}
        query = f"from {mart} where {dataset.own} and {undivided(dataset.axes, ['cause'])} and {where}"
        rows = sql.records(dataset.con, query)
        found: dict[tuple[str, str], Record] = {(row["period"], row["cause"]): row for row in rows}
        if len(found) < len(rows):
            raise LifegapError(f"A bulletin is of the whole population, and the dataset {dataset.name} has no total.")
        return found

    def _deaths(self, period: Period | None, cause: str) -> Cell:
        row = period and self._counts.get((period.label, cause))
        if not row:
            return MISSING
        # While causes are pending, the lower end of a range is the number reported so far.
        cell = cell_of(row, MEASURES["deaths"], None)
        return Cell(row["deaths_min"], marks=PROVISIONAL) if _is_provisional(cell) else cell

    def _predicted(self, period: Period, cause: str) -> Cell:
        """Empty where the deaths are final."""
        row, deaths = self._predictions.get((period.label, cause)), self._deaths(period, cause)
        if not row or not (_is_provisional(deaths) or deaths.is_withheld):
            return Cell()
        if row["predicted"] is None:
            return absent((row["note_codes"] or "").split())
        return Cell(row["predicted"], 0, row["ci_lower"], row["ci_upper"])

    def _change(self, period: Period, cause: str) -> Record | None:
        """Its row, if it supports a finding. Deaths that are yet to come could undo anything but a rise."""
        row = self._changes.get((period.label, cause))
        return row if row and row["direction"] in (("rose",) if row["is_provisional"] else _FINDINGS) else None

    def document(self, warnings: list[str]) -> Document:
        dataset, last = self._dataset, self._months[-1]
        as_of = dataset.settings["as_of"] or last.ends_on
        assert as_of
        tables = [self._with_notes(self._recent_months()), *map(self._with_notes, self._comparison())]
        return Document(
            f"Monthly mortality bulletin: {dataset.place}",
            [f"Data as of {_day(as_of)}.", *(["The data is synthetic."] if dataset.is_synthetic else [])],
            warnings,
            tables,
            list(self._key_sentences()),
            self._chart(),
            list(self._notes()),
        )

    def _key_sentences(self) -> Iterator[str]:
        latest = next(each for each in reversed(self._months) if not each.is_partial)
        if said := self._said(latest, self._all, "deaths"):
            yield said
        for period, before in self._runs:
            if period != latest and (said := self._said(period, self._all, "deaths")):
                yield f"{said} {self._against(period, before, self._all)}".strip()
        for period, _ in self._runs[-1:]:
            yield from self._said_of_rate(period)
        for cause in self._watched[:1]:
            for period, before in self._runs[-1:]:
                if said := self._said(period, cause, f"deaths from {cause.lower()}"):
                    yield f"{said} {self._against(period, before, cause)}".strip()

    def _said(self, period: Period, cause: str, noun: str) -> str:
        deaths, predicted = self._deaths(period, cause), self._predicted(period, cause)
        if not deaths.has_figure:
            return ""
        count = number(self._counts[period.label, cause]["deaths_min"], 0)
        if not _is_provisional(deaths):
            return f"{_name(period)} had {'at least ' if deaths.value is None else ''}{count} {noun}."
        said = f"For {_name(period)}, {count} {noun} have been reported so far (provisional)."
        if predicted.value is not None:
            said += f" The modelled final count is {predicted.text} ({predicted.interval})."
        return said

    def _against(self, period: Period, before: Period | None, cause: str) -> str:
        if (earlier := self._deaths(before, cause)).value is None:
            return ""
        said = f"The same months a year before had {number(earlier.value, 0)}" + (
            " so far" if _is_provisional(earlier) else ""
        )
        if not (change := self._change(period, cause)):
            return f"{said}." + (
                " It is too early to state a change." if _is_provisional(self._deaths(period, cause)) else ""
            )
        if change["direction"] == "unclear":
            return f"{said}, and the difference could be chance."
        return f"{said}, so deaths {change['direction']}."

    def _said_of_rate(self, period: Period) -> Iterator[str]:
        row = self._rates.get((period.label, self._all))
        if row and (rate := cell_of(row, MEASURES["adjusted_rate"], row["reliable"])).value and row["reliable"]:
            said = f"The age-adjusted rate for {_name(period)} is {number(rate.value, rate.digits)} per 100,000 a year"
            yield f"{said} ({rate.interval}{'; provisional' if _is_provisional(rate) else ''})."

    def _chart(self) -> Chart:
        by_label = {each.label: each for each in self._months if not each.is_partial}
        months = []
        for each in self._months[-_MONTHS_DRAWN:]:
            deaths, predicted = self._deaths(each, self._all), self._predicted(each, self._all)
            before = None if each.is_partial else by_label.get(f"{int(each.label[:4]) - 1}{each.label[4:]}")
            months.append(
                charts.Month(
                    f"{each.starts_on:%b}\n{'(part)' if each.is_partial else each.label[:4]}",
                    deaths.value,
                    _is_provisional(deaths) or each.is_partial,
                    self._deaths(before, self._all).value,
                    (predicted.value, predicted.lower, predicted.upper),
                )
            )
        title = f"Deaths by month, against the year before: {self._place}"
        charts.save(charts.by_month(months, title, self._confidence), picture := io.BytesIO(), "png")
        return Chart(picture.getvalue(), f"{title}. Table 1 has the latest figures.")

    @cached_property
    def _place(self) -> str:
        cause = "" if self._all == "All" else f", {self._all}"
        return self._dataset.place + cause + (" (synthetic data)" if self._dataset.is_synthetic else "")

    def _recent_months(self) -> Table:
        rows = []
        for each in self._months[-_MONTHS_LISTED:]:
            predicted = self._predicted(each, self._all)
            share = self._predictions.get((each.label, self._all), {}).get("completeness")
            complete = Cell(marks=predicted.marks) if share is None or predicted.value is None else Cell(100 * share)
            rows.append(Row(_name(each), [self._deaths(each, self._all), complete, predicted]))
        columns = [
            Column("", "Reported deaths", False),
            Column("", "Percent complete (modelled)", False),
            Column("", "Predicted deaths (modelled)", True),
        ]
        if not any(cell.has_figure for row in rows for cell in (row.cells or ())[1:]):
            columns, rows = columns[:1], [Row(row.label, (row.cells or ())[:1]) for row in rows]
        return Table(
            f"Deaths in the latest months: {self._place}",
            "Month",
            columns,
            rows,
            (),
            self._confidence,
            interval="interval",
        )

    @cached_property
    def _watched(self) -> list[str]:
        present = self._dataset.axes["cause"].present
        return [own[0] for names in WATCHED if (own := [name for name in names if name in present])]

    def _leading(self, period: Period) -> list[str]:
        """By their published counts, so that the choice says nothing of a withheld one."""
        lists = [causes for name, causes in self._dataset.cause_lists.items() if name not in SPECIAL_LISTS]
        others = [each for each in (lists[0] if lists else ()) if not any(each in names for names in WATCHED)]
        deaths = {each: self._counts.get((period.label, each), {}).get("deaths_min") for each in others}
        return sorted(filter(deaths.get, others), key=lambda each: -(deaths[each] or 0))[:_LEADING_CAUSES]

    def _comparison(self) -> Iterator[Table]:
        if not self._runs:
            return
        causes = list(dict.fromkeys([self._all, *self._watched, *self._leading(self._runs[-1][0])]))
        has_predictions = any(self._predicted(own, each).has_figure for own, _ in self._runs for each in causes)
        rows = []
        for period, before in self._runs:
            is_from_january = period.starts_on and period.starts_on.month == 1
            rows.append(Row(f"{'Year to date' if is_from_january else 'Last twelve months'}: {_name(period)}", None))
            for cause in causes:
                cells = [self._deaths(before, cause), self._deaths(period, cause)]
                cells += [self._predicted(period, cause)] if has_predictions else []
                cells.append(self._finding(period, before, cause))
                rows.append(Row(self._dataset.label("cause", cause), cells, cause == "All"))
        columns = [Column("", "A year before", False), Column("", "Reported", False)]
        columns += ([Column("", "Predicted (modelled)", True)] if has_predictions else []) + [
            Column("", "Change", False)
        ]
        title = f"Deaths by cause, against the same months a year before: {self._place}"
        yield Table(title, "Cause of death", columns, rows, (), self._confidence, interval="interval")

    def _finding(self, period: Period, before: Period | None, cause: str) -> Cell:
        if not (change := self._change(period, cause)):
            is_early = _is_provisional(self._deaths(period, cause)) and self._deaths(before, cause).has_figure
            return Cell(instead=_TOO_EARLY * is_early)
        said = _FINDINGS[change["direction"]]
        if change["direction"] != "unclear" and change["ratio"]:
            said += f" {abs(change['ratio'] - 1):.0%}" + (" so far" if change["is_provisional"] else "")
        return Cell(instead=said)

    def _with_notes(self, table: Table) -> Table:
        notes = [*captions.marks(self._dataset, table), *captions.of_protection(self._dataset, table)]
        return replace(table, notes=notes)

    def _notes(self) -> Iterator[str]:
        dataset = self._dataset
        if any(row["predicted"] is not None for row in self._predictions.values()):
            yield (
                f"Predicted deaths are modelled from how late earlier deaths were reported. Their ranges are"
                f" {self._confidence} prediction intervals. Percent complete is the reported count as a share of the"
                " predicted one."
            )
            if any("usual_causes" in (row["note_codes"] or "") for row in self._predictions.values()):
                yield "No earlier extract shows which causes pending deaths get, so a cause's prediction is rough."
            yield "A prediction is no finding that deaths rose or fell."
        elif any(_is_provisional(self._deaths(each, self._all)) for each in self._months):
            yield "How complete the provisional months are cannot be estimated, or cannot be published."
        yield (
            f"Deaths rose or fell if the {self._confidence} confidence interval of the change excludes zero. No fall is"
            " stated from provisional figures, since they will grow. Counts do not allow for a growing or ageing"
            " population. Causes may overlap, and a death whose cause is pending counts under all causes only."
        )
        if any(row["rate"] is not None for row in self._rates.values()):
            standard = standard_name(dataset.standards[0])
            yield f"The rate is adjusted to the {standard}, and has its {self._confidence} confidence interval."
        if dataset.has_issue("unknown_month"):
            yield "Deaths whose month is not known are left out."
        yield str(dataset.release.policy)
        yield dataset.source
