"""A chapter's key findings. Each figure is read from one of its finished tables, so the publishing rule covers it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lifegap.publish.tables.annual import Made
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.layout import HIDDEN, PROVISIONAL, UNRELIABLE, Cell, Row, number

_WATCHED = {
    "Drug overdose": "drug overdoses",
    "Suicide": "suicide",
    "Intentional self-harm (suicide)": "suicide",
    "Firearm": "firearms",
    "Any intent: Firearm": "firearms",
}
_PROPER = re.compile("Alzheimer|Parkinson|Hodgkin|Non-Hodgkin|Salmonella")
_DOUBTS = {PROVISIONAL: "provisional", UNRELIABLE: "unreliable", HIDDEN: "some counts or causes not known"}


def _size(cell: Cell) -> str:
    ends = re.split("–| to ", cell.instead)
    if cell.value is not None:
        return ("about " if HIDDEN in cell.marks else "") + number(cell.value, cell.digits)
    return f"between {' and '.join(ends)}" if len(ends) > 1 else cell.instead


def _doubts(cells: Sequence[Cell]) -> list[str]:
    return [words for mark, words in _DOUBTS.items() if any(mark in cell.marks for cell in cells)]


def with_doubts(cell: Cell) -> str:
    return _size(cell) + (f" ({'; '.join(_doubts([cell]))})" if _doubts([cell]) else "")


@dataclass(frozen=True)
class Found:
    """One measure's column of a table."""

    number: int
    period: str
    cells: Sequence[tuple[Row, Cell]]

    @property
    def parts(self) -> list[tuple[Row, Cell]]:
        return [(row, cell) for row, cell in self.cells if not row.is_total and cell.has_figure]


class Findings:
    def __init__(self, dataset: Dataset, made: Sequence[Made], first_number: int) -> None:
        self._dataset, self._made = dataset, dict(enumerate(made, first_number))
        self._interval = f"{100 * dataset.settings['confidence']:g}% confidence interval"
        # The figures of the finding that is being written.
        self._said: list[Cell] = []

    def _columns(self, measure: str, by: str | None = None) -> Iterator[Found]:
        """Those of everyone, in tables with one dimension along their rows."""
        for count, (definition, table) in self._made.items():
            places = [
                n for n, each in enumerate(table.columns) if each.measure == measure and each.group in ("", "Total")
            ]
            if places and len(definition.rows) == 1 and by in (None, *definition.rows):
                cells = [(row, row.cells[places[0]]) for row in table.rows if row.cells]
                period = (
                    "" if definition.rows == ("period",) else definition.where.get("period", [self._dataset.period])[0]
                )
                yield Found(count, period, cells)

    def _whole(self, measure: str) -> tuple[Cell, int] | None:
        """The figure of everyone in the chapter's period, and its table's number."""
        dataset = self._dataset
        for found in self._columns(measure):
            for row, cell in found.cells:
                is_own = (
                    row.is_total and found.period == dataset.period if found.period else row.level == dataset.period
                )
                if is_own and cell.has_figure:
                    return cell, found.number
        return None

    def sentences(self) -> Iterator[str]:
        """None where some dimension has no total, since the tables are then of one of its levels."""
        if not all(map(self._dataset.usual, self._dataset.axes)):
            return
        kinds = (self._deaths, self._change, self._life, self._leading, self._watched, self._races, self._infants)
        for kind in (*kinds, self._places):
            for text, table in kind():
                remarks, self._said = [*_doubts(self._said), f"Table {table}"], []
                yield f"{text} ({'; '.join(remarks)})."

    def _stated(self, cell: Cell, unit: str = "", interval: str = "") -> str:
        """Its doubts are named at the end of its finding. `interval` is what to call that, if it is to be given."""
        self._said.append(cell)
        has_interval = bool(interval) and len(set(cell.interval.split("–"))) > 1
        return f"{_size(cell)} {unit}".strip() + (f", with a {interval} of {cell.interval}" if has_interval else "")

    def _ages(self, table: int) -> str | None:
        """Those that a table's title names, if it is not of all ages."""
        found = re.search(r", ages (\d+[–+]\d*)", self._made[table][1].title)
        return found and found[1]

    def _deaths(self) -> Iterator[tuple[str, int]]:
        dataset, cause = self._dataset, self._dataset.usual("cause")
        if not (deaths := self._whole("deaths")):
            return
        name = dataset.named_place
        place = name and (f" in the {name}" if name.startswith("United ") else f" in {name}")
        when = f" in {dataset.label('period', dataset.period)}" if dataset.period != "All" else ""
        unit = "deaths" if cause in ("All", None) else f"deaths from {self._cause(str(cause))}"
        unit += f" at ages {ages}" if (ages := self._ages(deaths[1])) else ""
        races = dataset.axes["race_ethnicity"]
        named = [each for each in races.present if each != races.total and each not in races.leftovers]
        if named and dataset.has_issue("summed_total"):
            *first, last = named
            unit += f" of {', '.join(first)}{' and ' if first else ''}{last} people"
        said = f"There were {self._stated(deaths[0], unit)}{place or ''}{when}"
        for name, words in (("adjusted_rate", "age-adjusted"), ("crude_rate", "crude")):
            if rate := self._whole(name):
                said += f". The {words} death rate was {self._stated(rate[0], 'per 100,000', self._interval)}"
                break
        yield said, deaths[1]

    def _change(self) -> Iterator[tuple[str, int]]:
        if not (found := self._whole("adjusted_rate_change")):
            return
        (cell, table), before = found, f"the {self._dataset.noun('period')} before"
        is_clear = cell.lower is not None and cell.upper is not None and cell.lower * cell.upper > 0
        if PROVISIONAL in cell.marks and not (is_clear and (cell.lower or 0) > 0):
            yield f"The figures are provisional, so it is too early to say how that rate changed from {before}", table
        elif is_clear and "doubtful_interval" not in cell.codes:
            way = "rose" if (cell.lower or 0) > 0 else "fell"
            yield f"The age-adjusted rate {way} from {before}: a change of {self._stated(cell, 'per 100,000')}", table
        elif cell.lower is not None:
            yield f"The age-adjusted rate showed no clear change from {before}", table

    def _life(self) -> Iterator[tuple[str, int]]:
        if life := self._whole("life_expectancy"):
            ages = self._ages(life[1])
            what = f"Life expectancy over ages {ages}" if ages else "Life expectancy at birth"
            yield f"{what} was {self._stated(life[0], 'years', self._interval)}", life[1]
        if age := self._whole("median_age_at_death"):
            yield f"The median age at death was {self._stated(age[0], 'years')}", age[1]

    def _cause(self, level: str) -> str:
        name = self._dataset.everyday_causes.get(level, level)
        return name[0].lower() + name[1:] if name[1:2].islower() and not _PROPER.match(name) else name

    def _leading(self) -> Iterator[tuple[str, int]]:
        for ranks in self._columns("rank", "cause"):
            deaths = next((each for each in self._columns("deaths", "cause") if each.number == ranks.number), None)
            if not deaths or not self._made[ranks.number][0].title.startswith("Leading"):
                continue
            said: list[str] = []
            for (row, rank), (_, cell) in zip(ranks.cells, deaths.cells, strict=True):
                if not row.is_total and rank.value == len(said) + 1 <= 3 and not rank.marks and cell.has_figure:
                    said.append(f"{self._cause(row.level)}, with {self._stated(cell, '' if said else 'deaths')}")
            if said:
                # A few causes say nothing of those that the data lacks.
                among = "of death" if len(ranks.cells) > 10 else "in the data"
                yield (
                    f"The leading cause {among} was {said[0]}"
                    + (f". Next came {', and '.join(said[1:])}" if len(said) > 1 else ""),
                    ranks.number,
                )
            return

    def _watched(self) -> Iterator[tuple[str, int]]:
        found = {
            row.level: (cell, each.number)
            for each in reversed(list(self._columns("deaths", "cause")))
            for row, cell in each.parts
        }
        for words, level in {words: level for level, words in reversed(_WATCHED.items()) if level in found}.items():
            yield f"There were {self._stated(found[level][0], f'deaths from {words}')}", found[level][1]
        if "Avoidable" in found:
            cell, table = found["Avoidable"]
            causes = "causes that can mostly be prevented or treated"
            yield f"Of the deaths under 75, {self._stated(cell)} were from {causes}", table

    def _races(self) -> Iterator[tuple[str, int]]:
        for found in self._columns("rate_ratio", "race_ethnicity"):
            reference = next(
                (row.label for row, cell in found.cells if cell.instead == "Ref." and not row.is_total), None
            )
            above = [
                (row, cell)
                for row, cell in found.parts
                if (cell.lower or 0) > 1 and "doubtful_interval" not in cell.codes
            ]
            if reference and above:
                row, cell = max(above, key=lambda each: each[1].lower or 0)
                ratio = self._stated(cell, f"times that of {reference} people", self._interval)
                yield f"Among {row.label} people, the age-adjusted death rate was {ratio}", found.number

    def _infants(self) -> Iterator[tuple[str, int]]:
        if rate := self._whole("infant_rate"):
            yield (
                f"Infant mortality was {self._stated(rate[0], 'deaths per 1,000 live births', self._interval)}",
                rate[1],
            )

    def _places(self) -> Iterator[tuple[str, int]]:
        """Of the longest period, in which most places have a reliable rate."""
        for found in list(self._columns("adjusted_rate", "area"))[-1:]:
            leftovers = self._dataset.axes["area"].leftovers
            firm = [
                (cell.value, row.label, cell)
                for row, cell in found.parts
                if cell.value and UNRELIABLE not in cell.marks and row.level not in leftovers
            ]
            if len(firm) < 3:
                return
            (_, lowest, least), *_, (_, highest, most) = sorted(firm, key=lambda each: each[:2])
            when = f" in {self._dataset.label('period', found.period)}" if found.period != self._dataset.period else ""
            ends = f"{self._stated(least)} in {lowest} to {self._stated(most, 'per 100,000')} in {highest}"
            said = f"Among places with a reliable figure{when}, the age-adjusted death rate ranged from {ends}"
            is_clear = least.upper is not None and most.lower is not None and least.upper < most.lower
            yield said + (", a difference that could be chance" if not is_clear else ""), found.number
