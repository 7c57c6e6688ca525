"""The NCHS provisional COVID-19 files by state, age, and race or sex."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from lifegap.errors import BadValueError, InputError, LifegapError, some_of
from lifegap.read.intake import Fact, Intake
from lifegap.read.intake.ledger import Ledger
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading
from lifegap.read.values import labels, numbers, periods
from lifegap.read.values.ages import ALL_AGES, Band, read_ages
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, key

CAUSES = {
    "covid 19 deaths": "COVID-19",
    "total deaths": ALL,
    "pneumonia deaths": "Pneumonia",
    "pneumonia and covid 19 deaths": "Pneumonia and COVID-19",
    "influenza deaths": "Influenza",
    "pneumonia influenza or covid 19 deaths": "Pneumonia, influenza or COVID-19",
}
_HIDDEN = (1, 9)
# The bands that tile the ages. Releases from September 2020 add others that overlap them.
_BANDS = {Band(start, end) for start, end in pairwise([0, 1, *range(5, 86, 10), None])}
_CITY, _STATE = "New York City", "New York"


def find_header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:20] if {"data as of", "covid 19 deaths"} <= set(map(key, row[1]))), None)


def _date(text: str) -> date:
    from dateutil import parser

    try:
        if not re.search(r"\d\D+\d|\d{8}", text):
            raise ValueError(text)
        return parser.parse(text, dayfirst=bool(re.match(r"\d\d?\.", text))).date()
    except (ValueError, OverflowError):
        raise BadValueError(text, "is not a date.") from None


def period_of(intake: Intake, start: date, end: date, grouping: str) -> str:
    label = periods.span_label(start, end)
    if grouping in ("by year", "by month") and " to " in label:
        label = f"{start:%Y}" if grouping == "by year" else f"{start:%Y-%m}"
        intake.partial_periods[label] = periods.years_between(start, end)
    return label


def new_york_parts(intake: Intake, sheet: Sheet, areas: Collection[str]) -> dict[str, str]:
    """The two areas that add up to the state, where the file has both."""
    if _CITY in areas and _STATE in areas:
        intake.note("new_york_joined", "New York City was added to New York, which the files give without it.", "")
        return dict.fromkeys((_CITY, _STATE), _STATE)
    if _STATE in areas:
        message = f"{sheet.name}: its New York excludes New York City, whose rows are not in the file."
        intake.warn("new_york_city_missing", message, "The state has no count without both. Keep both.")
        return {_STATE: _STATE}
    return {}


def read(intake: Intake, sheet: Sheet, header: Row) -> None:
    intake.kept(Release).read(sheet, header)


def finish(intake: Intake) -> None:
    intake.kept(Release).finish()


@dataclass
class Release:
    """Reads the files of one release, which are then checked against each other."""

    intake: Intake
    dates: dict[str, tuple[date, set[str]]] = field(default_factory=dict)
    # By period, area and cause: the published total with its place, and each file's sum of cells.
    totals: dict[tuple[str, str, str], tuple[numbers.Range, str]] = field(default_factory=dict)
    sums: dict[tuple[str, str, str], dict[str, list[float]]] = field(default_factory=lambda: defaultdict(dict))

    def read(self, sheet: Sheet, header: Row) -> None:
        origin = self.intake.begin(sheet.source, sheet.name, "NCHS provisional COVID-19")
        origin.citation = "National Center for Health Statistics. Provisional COVID-19 deaths, data.cdc.gov."
        names = [key(cell) for cell in header[1]]

        def find(pattern: str, needed: str | None = None) -> int | None:
            index = next((i for i, name in enumerate(names) if re.fullmatch(pattern, name)), None)
            if index is None and needed:
                raise headers.missing_columns(sheet, header, needed)
            return index

        at = {
            "as_of": find("data as of"),
            "start": find("start (date|week)", "the start date"),
            "end": find("end (date|week)", "the end date"),
            "area": find("state|jurisdiction.*", "the state"),
            "age": find("age( group)?", "age"),
            "sex": find("sex"),
            "race": find("race.*"),
            "group": find("group"),
        }
        rows = [
            (line, {n: "" if i is None else cells[i] for n, i in at.items()}, cells)
            for line, cells in loading.data_rows(self.intake, sheet, header)
        ]
        origin.rows = len(rows)
        if not rows:
            raise InputError(sheet.name, header[0], "there are no rows under this header.")
        try:
            self._read_rows(sheet, rows, {i: CAUSES[name] for i, name in enumerate(names) if name in CAUSES})
        except BadValueError as error:
            line = next((line for line, _, cells in rows if any(error.value in cell for cell in cells)), None)
            raise InputError(sheet.name, line, str(error)) from None
        origin.filters = f"Data as of {self.dates[sheet.name][0]}"

    def _read_rows(
        self, sheet: Sheet, rows: list[tuple[int, dict[str, str], list[str]]], columns: dict[int, str]
    ) -> None:
        intake = self.intake
        days = {text: _date(text) for text in {row[name] for _, row, _ in rows for name in ("as_of", "start", "end")}}
        areas = {
            text: intake.label("area", re.sub(r"(?i) total$", "", text)) for text in {row["area"] for _, row, _ in rows}
        }
        as_of = days[rows[0][1]["as_of"]]
        self.dates[sheet.name] = as_of, set(areas.values())
        ages = {row["age"]: re.sub(r"(?i)^(fe)?male, ", "", row["age"]) for _, row, _ in rows}
        bands = read_ages(ages.values()).bands
        values = {cells[i] for _, _, cells in rows for i in columns}
        decimal = "," if any(re.search(r"\.\d{3}$", value) for value in values) else "."
        counts = {text: numbers.read_count(text, decimal, _HIDDEN, True) if text else _HIDDEN for text in values}
        intake.causes |= {name: Cause(name, is_mention=name != "COVID-19") for name in columns.values() if name != ALL}
        sexes = {
            t: intake.label("sex", re.sub(r"(?i)(?<=\w) total$", "", t) or ALL)
            for t in {row["sex"] for _, row, _ in rows}
        }
        races = {t: intake.label("race_ethnicity", t or ALL) for t in {row["race"] for _, row, _ in rows}}
        parts = new_york_parts(intake, sheet, areas.values())
        facts = []
        for line, row, cells in rows:
            area, band = areas[row["area"]], bands[ages[row["age"]]]
            if days[row["as_of"]] != as_of:
                raise InputError(
                    sheet.name,
                    line,
                    f"{area} has data as of {days[row['as_of']]}, and the first row as of {as_of}. Use one release.",
                )
            period = period_of(intake, days[row["start"]], days[row["end"]], key(row["group"]))
            part = area if area in parts else None
            group = {
                "period": period,
                "area": _STATE if part else area,
                "sex": sexes[row["sex"]],
                "race_ethnicity": races[row["race"]],
            }
            is_everyone = group["sex"] == group["race_ethnicity"] == ALL
            for index, cause in columns.items():
                count = counts[cells[index]]
                facts.append(Fact(line, {**group, "cause": cause}, band, count, None, part, 2))
                if count and is_everyone and band == ALL_AGES:
                    self.totals[period, area, cause] = count, f"{sheet.name}, line {line}"
                elif count and row["race"] and not is_everyone and band in _BANDS:
                    so_far = self.sums[period, area, cause].setdefault(sheet.name, [0, 0])
                    so_far[:] = so_far[0] + count[0], so_far[1] + count[1]
        intake.race_schemes.setdefault("single", sheet.name)
        intake.add_facts(facts, sheet.source)

    def finish(self) -> None:
        for (one, (first, areas)), (other, (second, more)) in pairwise(self.dates.items()):
            if first != second:
                shared = some_of(sorted(areas & more - {labels.ALL}), 3) or "each area"
                raise LifegapError(
                    f"{one} has data as of {first}, and {other} as of {second}. The totals of {shared} would not match"
                    " their cells, for COVID-19 or any other cause. Use files of one date."
                )
        for (period, area, cause), ((least, most), place) in self.totals.items():
            for name, (low, high) in self.sums.get((period, area, cause), {}).items():
                # A few deaths from all causes have no age, and so are in no cell.
                unaged = 0.0002 * least + 9 if cause == ALL else 0
                if most < low or least > high + unaged:
                    message = (
                        f"{place}: {area} has a total of {least:,.0f} deaths"
                        f" from {cause if cause != ALL else 'all causes'} in {period},"
                        f" but its cells in {name} can only add up to between {low:,.0f} and {high:,.0f}."
                    )
                    self._unreachable(area, message)

    def _unreachable(self, area: str, message: str) -> None:
        """Puerto Rico's published totals of May 2020 are wrong. Without a territory, the nation can still stand."""
        if labels.states().get(key(area), {}).get("is_state") != "false":
            raise LifegapError(f"{message} Check that both files are whole, unedited and of one release.")
        if area in self.intake.levels("area", "cause is not null"):
            reason = "areas whose files disagree"
            self.intake.kept(Ledger).delete(reason, "area = ? and cause is not null", [area])
            self.intake.warn(
                "unreachable_total",
                f"{message} The files disagree, so {area} is left out.",
                "Build one file alone for it.",
            )
