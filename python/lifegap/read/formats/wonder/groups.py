"""Works out the group and ages of a WONDER row, from its cells and the footer's filters."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from lifegap.errors import BadValueError
from lifegap.read.findings import Findings
from lifegap.read.formats.wonder import footers
from lifegap.read.formats.wonder.footers import Footer
from lifegap.read.values import calendars, icd, labels, periods
from lifegap.read.values.ages import ALL_AGES, Band, read_ages
from lifegap.read.values.calendars import Span
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL

# A column's label and code in one row. The label is blank in a total over that column.
Entry = tuple[str, str]
# A dimension's label, and the part of it that the row is. None drops the row.
Level = tuple[str, str | None] | None


@dataclass(frozen=True)
class Field:
    name: str
    role: str
    index: int
    code_index: int | None


class Groups:
    """Each method maps the distinct entries of one dimension's columns to their labels."""

    def __init__(self, findings: Findings, footer: Footer) -> None:
        self.findings = findings
        self.footer = footer

    def levels(
        self, dimension: str, fields: list[Field], keys: list[tuple[Entry, ...]]
    ) -> dict[tuple[Entry, ...], Level]:
        if dimension == "race_ethnicity":
            races = {key: self._race(fields, key) for key in keys}
            subtotal = labels.overlapping_subtotal(races.values())
            return {key: None if level == subtotal else level for key, level in races.items()}
        if dimension == "cause":
            found = self._causes(fields, keys)
        elif dimension == "area":
            found = self._areas(keys, len(fields))
        elif dimension == "period":
            found = {key: self._period(key) for key in keys}
        else:
            found = {key: self._other(dimension, key) for key in keys}
        return {key: (label, None) if label else None for key, label in found.items()}

    def _filtered(self, dimension: str, values: list[str]) -> str:
        found = sorted({self.findings.label(dimension, value) for value in values})
        return ALL if not found or found == ["Female", "Male"] else " + ".join(found)

    def _other(self, dimension: str, key: tuple[Entry, ...]) -> str | None:
        if key and key[0][0]:
            return self.findings.label(dimension, key[0][0])
        filters = self.footer.filters.items()
        values = [v for name, each in filters if labels.column_name(footers.role(name)) == dimension for v in each]
        label = self._filtered(dimension, values)
        # A total over some levels is not everyone's. The sum of its rows takes its place.
        return None if key and label != ALL else label

    def _period(self, key: tuple[Entry, ...]) -> str | None:
        months = self.footer.months()
        self.findings.extracted_on = self.footer.as_of
        texts = [label for label, _ in key if label]
        if key and not texts:
            return ALL
        if len(texts) == 2 and (named := [text for text in texts if periods.month_number(text) and text.isalpha()]):
            texts = [f"{named[0]} {min(texts)}"]
        elif len(texts) == 1 < len(key) and texts[0].isalpha():
            return None
        if texts:
            text = max(texts, key=lambda each: (not periods.period_label(each).isdigit(), len(each)))
            if week := footers.mmwr_week(text):
                return self._week(text, *week)
            label = periods.period_label(text)
            if label.isdigit() and self.footer.has_mmwr_years:
                weeks = list(calendars.weeks_of(int(label), "mmwr").values())
                self.findings.dated_periods[label] = Span(weeks[0].starts_on, weeks[-1].ends_on)
            if label.isdigit():
                months = [month for month in months if month[0] == int(label)] or [
                    (int(label), m) for m in range(1, 13)
                ]
            elif match := re.fullmatch(r"(\d{4})-(\d\d)", label):
                months = [(int(match[1]), int(match[2]))]
            else:
                self.findings.partial_periods[label] = None
                return label
        else:
            text = " ".join(self.footer.values("year") + self.footer.values("month"))
            if not months and (days := self.footer.weeks()):
                return self._week(text, calendars.label_of(days), days)
            if not months:
                if text:
                    self.findings.partial_periods[text[:80]] = None
                return text[:80] or ALL
            label = _span_label(months)
        is_partial = periods.is_partial(text) or (not text and "through" in self.footer.database)
        start, end, last = date(*months[0], 1), periods.month_end(*months[-1]), self.footer.last_death
        if periods.is_provisional(text) or (not text and "Provisional" in self.footer.database):
            self.findings.provisional_periods.add(label)
        if is_partial:
            self.findings.partial_periods[label] = (
                periods.years_between(start, last) if last and start <= last <= end else None
            )
        elif (label.isdigit() and len(months) < 12) or ("," in label and len(months) % 12):
            self.findings.partial_periods[label] = len(months) / 12
        return label

    def _week(self, text: str, label: str, span: Span) -> str:
        self.findings.dated_periods[label] = span
        if periods.is_provisional(text):
            self.findings.provisional_periods.add(label)
        if periods.is_partial(text):
            self.findings.partial_periods[label] = None
        return label

    def _areas(self, keys: list[tuple[Entry, ...]], width: int) -> dict[tuple[Entry, ...], str | None]:
        chosen = [re.sub(r"\s*\([\w-]+\)$", "", value) for value in self.footer.values("area")]
        if not width:
            return {(): self._filtered("area", chosen).replace("United States", ALL)}
        finest = max(
            range(width),
            key=lambda i: (len({key[i] for key in keys if key[i][0]}), any(", " in key[i][0] for key in keys)),
        )
        entries = {
            (self.findings.label("area", key[finest][0]), key[finest][1].lstrip("0")) for key in keys if key[finest][0]
        }
        uses = Counter(name for name, _ in entries)
        found: dict[tuple[Entry, ...], str | None] = {}
        for key in keys:
            text, code = key[finest]
            coarser = [labels.standard_label("area", label) for label, _ in key if label]
            if text:
                name = self.findings.label("area", text)
                name = f"{name} ({code.zfill(5)})" if uses[name] > 1 else name
                # A county that was renamed keeps one name.
                found[key] = (
                    self.findings.area_names.setdefault(code.zfill(5), name)
                    if code.isdigit() and len(code) > 3
                    else name
                )
            elif coarser:
                states = [name for name in coarser if labels.key(name) in labels.states()]
                found[key] = states[0] if states and not any(", " in name for name in chosen) else None
            else:
                found[key] = None if chosen else ALL
        return found

    def _race(self, fields: list[Field], key: tuple[Entry, ...]) -> Level:
        cells = {field.role: label for field, (label, _) in zip(fields, key, strict=True)}
        races = self._filtered("race_ethnicity", self.footer.values("race"))
        origins = self._filtered("race_ethnicity", self.footer.values("origin"))
        if ("race" in cells and not cells["race"] and races != ALL) or (
            "origin" in cells and not cells["origin"] and origins != ALL
        ):
            return None
        race = (
            self.findings.label("race_ethnicity", cells["race"] or ALL)
            if "race" in cells
            else None
            if races == ALL
            else races
        )
        origin = (
            labels.origin_label(cells["origin"] or ALL) if "origin" in cells else None if origins == ALL else origins
        )
        if origin not in (None, ALL, "Hispanic", "Non-Hispanic", labels.UNKNOWN):
            # Several origins were pooled by the filter.
            return (f"{race} ({origin})" if race not in (None, ALL) else str(origin)) if race != ALL else ALL, None
        if origin == "Hispanic" and (races != ALL or ("origin" not in cells and "race" in cells)):
            # Some races of Hispanic origin are not all Hispanic people, so they keep their own labels.
            return ("Hispanic " + str(race), None) if race != ALL else None
        if origin == ALL and "race" not in cells and race:
            return race, None
        if race == ALL and origin == "Non-Hispanic" and "origin" not in cells:
            return ALL, None
        label, part = labels.race_and_origin(race, origin)
        return (label, part) if label else None

    def _causes(self, fields: list[Field], keys: list[tuple[Entry, ...]]) -> dict[tuple[Entry, ...], str | None]:
        mentions = [footers.counts_mentions(field.name) for field in fields]
        chosen = self.footer.cause()
        kinds = {footers.counts_mentions(name) for name in self.footer.filters if footers.role(name) == "cause"}
        lists = {footers.cause_list(name) for name in self.footer.filters if footers.role(name) == "cause"}
        # Codes are narrower than any filter, but a chapter may be cut by a filter on codes.
        is_crossed = bool(lists - {footers.cause_list(field.name) for field in fields} or lists == {"icd"})
        filled = [key for key in keys if all(label for label, _ in key)]
        finest = max(range(len(fields)), key=lambda i: (len({key[i] for key in filled}), i), default=0)
        is_nested = bool(fields) and len({key[finest] for key in filled}) == len(filled) and len(set(mentions)) == 1
        found: dict[tuple[Entry, ...], Cause | None] = {}
        for key in keys:
            named = [
                footers.named_cause(*entry, mention) for entry, mention in zip(key, mentions, strict=True) if entry[0]
            ]
            if not named:
                # A total over mentions counts a death more than once.
                found[key] = None if any(mentions) else chosen or Cause(ALL)
                continue
            if len(named) < len(key):
                found[key] = None
                continue
            cause = (
                named[finest]
                if is_nested
                else Cause(" with ".join(each.name for each in named), is_mention=any(mentions))
            )
            if chosen and kinds - set(mentions):
                # Underlying causes among deaths that mention another, or the reverse, are only part of that cause.
                cause = Cause(f"{cause.name} with {chosen.name}", is_mention=True)
            elif chosen and is_crossed and not icd.lies_within(cause.codes, chosen.codes):
                cause = Cause(f"{chosen.name}: {cause.name}", (), cause.is_mention, cause.is_marked)
            found[key] = cause
        uses = Counter(cause.name for cause in set(found.values()) if cause)
        names: dict[tuple[Entry, ...], str | None] = {}
        for key, each in found.items():
            if each is None:
                names[key] = None
                continue
            names[key] = name = f"{each.name} ({key[finest][1]})" if uses[each.name] > 1 and key else each.name
            if name != ALL:
                self.findings.causes[name] = Cause(name, each.codes, each.is_mention, each.is_marked)
        return names

    def filtered_bands(self) -> list[Band]:
        return sorted(
            (b for b in read_ages(self.footer.values("age")).bands.values() if b.start is not None),
            key=lambda b: b.start or 0,
        )

    def whole_band(self) -> Band | None:
        """The ages of a row that names none. None if the filter leaves gaps."""
        bands = self.filtered_bands()
        if any(before.end != after.start for before, after in pairwise(bands)):
            return None
        return Band(bands[0].start, bands[-1].end) if bands else ALL_AGES

    def bands(self, texts: set[str]) -> dict[str, Band | None]:
        """Trust the labels: the code 1 is "under 1" in grouped ages and "1 year" in single ones."""
        found: dict[str, Band | None] = dict(read_ages(text for text in texts if text).bands)
        if texts == {""} and self.whole_band() is None:
            raise BadValueError(
                "; ".join(self.footer.values("age")), "leaves gaps in the ages. Export it grouped by age."
            )
        return found | {"": self.whole_band()}


def _span_label(months: list[tuple[int, int]]) -> str:
    (first_year, first), (last_year, last) = months[0], months[-1]
    if len(months) == (last_year - first_year) * 12 + last - first + 1:
        return periods.span_label(date(first_year, first, 1), periods.month_end(last_year, last))
    years = Counter(year for year, _ in months)
    return ", ".join(dict.fromkeys(str(year) if years[year] == 12 else f"{year}-{month:02}" for year, month in months))
