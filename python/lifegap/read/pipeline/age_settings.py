"""Checks `ages`, `age_groups` and `open_age` against the data's bands, which are never split."""

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.catalogue.setting_checks import span_text
from lifegap.errors import LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.values.ages import ALL_AGES, Band


def add_dimension(intake: Intake) -> None:
    """The models fill this column. The readers' rows are of the whole span."""
    if intake.settings.age_groups:
        if "age_group" in intake.dimensions:
            raise LifegapError(f"{intake.dataset.name}: age_groups needs the name age_group, which a column has.")
        intake.con.execute(f"update counts set {sql.identifier(intake.dimension('age_group'))} = 'All'")


def check(intake: Intake, bands: dict[str, list[Band]], files: str) -> None:
    settings = intake.settings
    spans = {"--ages": settings.ages} if settings.ages else {}
    spans |= {f"the age group {span_text(span)}": span for span in settings.age_groups}
    edges = {name: (first, None if last is None else last + 1) for name, (first, last) in spans.items()}
    if settings.open_age:
        edges["--open-age"] = settings.open_age, None
    are_records = intake.deaths_are_records()
    for what, listed in bands.items():
        aged = [band for band in listed if band != ALL_AGES]
        cuts = sorted({edge for band in aged for edge in band if edge is not None})
        for name, age in ((name, age) for name, pair in edges.items() for age in pair if age is not None):
            # Records have no band for an age at which nobody died.
            is_free = what == "deaths" and are_records and aged and not any(_holds(band, age) for band in aged)
            if age not in cuts and not is_free and (listed or what == "deaths"):
                known = f"Its bands start at {some_of(map(str, cuts), 25)}." if cuts else "It is not given by age."
                raise LifegapError(
                    f"{files}: {name} needs the {what} cut at age {age}, and bands are never split. {known}"
                )
    least, end = edges.get("--ages", (0, None))
    last_band = None if are_records else max((band.end or OPEN_AGE for band in bands["deaths"]), default=None)
    for name, (first, after) in ((name, pair) for name, pair in edges.items() if name.startswith("the age group")):
        if first < least or (after or OPEN_AGE) > min(end or OPEN_AGE, last_band or OPEN_AGE):
            raise LifegapError(f"{files}: {name} reaches beyond the ages that the dataset covers.")
        if settings.open_age and max(first, after or 0) > settings.open_age:
            raise LifegapError(f"{files}: {name} cuts the band {settings.open_age}+, which --open-age makes.")


def _holds(band: Band, age: int) -> bool:
    return (band.start or 0) < age < (band.end or OPEN_AGE)
