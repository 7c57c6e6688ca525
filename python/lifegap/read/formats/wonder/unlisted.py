"""The levels that an export would have, had it not left out those whose every row is zero or hidden."""

import re
from datetime import date
from itertools import product

from lifegap import project
from lifegap.read.findings import Findings
from lifegap.read.formats.wonder import footers
from lifegap.read.formats.wonder.footers import Footer
from lifegap.read.formats.wonder.groups import Entry, Field
from lifegap.read.values import labels, series
from lifegap.read.values.calendars import Span
from lifegap.read.values.labels import key
from lifegap.read.values.periods import month_end

Key = tuple[Entry, ...]

_RACES = ("American Indian or Alaska Native", "Black or African American", "White")
_SINGLE_RACES = (*_RACES, "Asian", "Native Hawaiian or Other Pacific Islander", "More than one race")
_BRIDGED_RACES = (*_RACES, "Asian or Pacific Islander")
# A period whose counts are all under this may well lie beside one whose counts are all hidden.
_NEAR_HIDDEN = 40


def keys(dimension: str, fields: list[Field], seen: list[Key], footer: Footer) -> list[Key]:
    """None are needed where the export has its own total."""
    if not fields or any(not any(label for label, _ in each) for each in seen):
        return []
    if dimension == "area":
        return _places(fields, seen, footer)
    if dimension != "race_ethnicity":
        return []
    options = [_levels(field, {each[index][0] for each in seen}, footer) for index, field in enumerate(fields)]
    return [tuple((label, "") for label in each) for each in product(*options)]


def periods(findings: Findings, footer: Footer, largest: dict[str, float]) -> list[str]:
    """The periods of the query that have no row. `largest` has the largest count of each that has one."""
    months, found = footer.months(), []
    is_filtered = bool(footer.values("year") or footer.values("month"))
    for own in series.find(largest, findings.span, {}):
        first, last = own.whole
        labels = list(own.spans)
        # With no filter, the query is of the whole database, unless the counts show that rows were deleted.
        if months and (is_filtered or largest[labels[0]] < _NEAR_HIDDEN):
            first = min(first, date(*months[0], 1))
        # Nothing says how far a database that is still filling reaches, but its footer's last date.
        is_open = "through" in footer.database and not footer.last_death and not is_filtered
        if months and not is_open and (is_filtered or largest[labels[-1]] < _NEAR_HIDDEN):
            last = max(last, min(month_end(*months[-1]), footer.last_death or date.max))
        for label, span in own.within(Span(first, last)).items():
            middle = span.starts_on + (span.ends_on - span.starts_on) / 2
            days = (middle, span.starts_on, span.ends_on) if own.unit == "year" else (middle,)
            if label in own.spans or (months and not any((day.year, day.month) in months for day in days)):
                continue
            found.append(label)
            if labels[0] in findings.dated_periods:
                findings.dated_periods[label] = span
            if footer.last_death and footer.last_death < span.ends_on:
                findings.partial_periods[label] = None
    return found


def _levels(field: Field, seen: set[str], footer: Footer) -> list[str]:
    known = footer.values(field.role) or (
        ["Hispanic or Latino", "Not Hispanic or Latino"]
        if field.role == "origin"
        else list(_SINGLE_RACES if "single" in key(field.name) else _BRIDGED_RACES)
    )
    named = {label.casefold() for label in seen if labels.standard_label("race", label) != labels.UNKNOWN} - {""}
    # Other databases divide the races in other ways.
    is_known = named - {"not stated", "not available"} <= {label.casefold() for label in known}
    return sorted(seen - {""}) + [label for label in known if is_known and label.casefold() not in named]


def _places(fields: list[Field], seen: list[Key], footer: Footer) -> list[Key]:
    kinds = [key(footers.plain_name(field.name))[:5] for field in fields]
    if not (kind := next((each for each in ("count", "state") if each in kinds), None)):
        return []
    index, width = kinds.index(kind), 5 if kind == "count" else 2
    states = {row["fips"]: row for row in project.seed("states") if row["is_state"] == "true"}
    shown = {each[index][1].zfill(width) for each in seen if each[index][0]}
    if not all(code.isdigit() and int(code) for code in shown):
        return []
    chosen = [re.search(r"\((\d{2}|\d{5})\)$", value) for value in footer.values("area")]
    codes = tuple(match[1] for match in chosen if match)
    if len(codes) < len(chosen):
        # Regions are filtered on. Only the states that show are known to lie in them.
        codes = tuple({code[:2] for code in shown})
    names = {code: row["name"] for code, row in states.items()}
    if kind == "count":
        counties = (row for row in project.seed("counties") if row["fips"][:2] in states)
        names = {row["fips"]: f"{row['name']}, {states[row['fips'][:2]]['abbrev']}" for row in counties}
    # Connecticut's regions and its old counties are the same land twice.
    has_regions = any("09110" <= code <= "09190" for code in shown)
    return [
        tuple((name, code) if i == index else ("", "") for i in range(len(fields)))
        for code, name in names.items()
        if code not in shown
        and code.startswith(codes or "")
        and (code[:2] != "09" or width == 2 or (code >= "09110") == has_regions)
    ]
