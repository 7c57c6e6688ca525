"""The county files number their dates, and each series of vintages numbers them differently."""

import re
from collections.abc import Callable, Collection
from datetime import date
from typing import NamedTuple

from lifegap.errors import InputError, some_of
from lifegap.read.intake import Intake
from lifegap.read.population.census.layouts import Layout


class Vintage(NamedTuple):
    year: int
    # A decade's estimates, as they were revised to meet the census at its end.
    is_intercensal: bool = False

    def __str__(self) -> str:
        return f"vintage {self.year}" + (" (intercensal)" if self.is_intercensal else "")

    @property
    def first_july(self) -> int:
        """Its code. Before it come April's base and, in the 2010s, the census count."""
        return 2 if self.year > 2020 or self.is_intercensal else 3

    def julys(self, codes: Collection[int]) -> dict[int, int]:
        """The year of each code that is a July."""
        if self == OF_2000S:
            # Code 12 is the census of April 2010.
            return {code: min(1998 + code, 2010) for code in codes if code in (*range(2, 12), 13)}
        years = range(2020 if self.year > 2020 else 2010, self.year + 1 - self.is_intercensal)
        found = dict(enumerate(years, self.first_july))
        if self == (2020, False) and 14 in codes:
            # Some files of 2020 put its April before its July.
            found[14] = found.pop(13)
        return {code: year for code, year in found.items() if code in codes}

    @property
    def last_code(self) -> int:
        if self.year == 2020:
            return 12 if self.is_intercensal else 14
        return self.year - (2018 if self.year > 2020 else 2007)


OF_2000S = Vintage(2010, is_intercensal=True)


def named(layout: Layout) -> Vintage | None:
    if re.search("est.?00int", layout.file_name):
        return OF_2000S
    match = re.search(r"(?:(?<![a-z])(?:[cns]c.?)?est|vintage).?(20\d\d)(?![-_]20\d\d)(.?int)?", layout.file_name)
    return Vintage(int(match[1]), bool(match[2]) and match[1] == "2020") if match else None


def of_codes(
    intake: Intake, layout: Layout, codes: set[int], needed: set[int], step: Callable[[int], float]
) -> Vintage:
    """`step` is how far the file's cells move from a code to the next."""
    name, last = layout.sheet.name, max(codes)
    remedy = "Give it back the Bureau's name, which starts as cc-est2023 does, or put the years themselves in YEAR."
    if vintage := named(layout):
        if vintage.year <= 2010:
            raise InputError(name, None, f"the codes of {vintage} are not known. Put the years themselves in YEAR.")
        if last > vintage.last_code:
            raise InputError(name, None, f"its name says {vintage}, which has no YEAR {last}. {remedy}")
        return vintage
    fits = [Vintage(min(max(2007 + last, 2011), 2020)), Vintage(2020, True), Vintage(max(2018 + last, 2021))]
    fits = [each for each in fits if last <= each.last_code and each.year < date.today().year]
    if codes == set(range(1, last + 1)) and 2 < last < 12:
        fits = [each for each in fits if not each.is_intercensal]
    if {1, 2, 3, 4} <= codes and (year := step(3)):
        # From April to the first July, people change about a quarter as much as in a year.
        first, second = step(1) / year, step(2) / year
        july = 3 if first < 0.1 and second < 0.5 else 2 if 0.1 < first < 0.6 < second else None
        fits = [each for each in fits if july in (None, each.first_july)]
    is_sure = len(fits) == 1
    if not is_sure:
        fits = [each for each in fits if needed & set(each.julys(codes).values())]
    if len(fits) != 1:
        listed = some_of(map(str, sorted(codes)))
        raise InputError(name, None, f"YEAR holds the codes {listed}, whose years depend on its vintage. {remedy}")
    meanings = some_of(f"{code} as {year}" for code, year in fits[0].julys(codes).items())
    message = f"{name}: its name gives no vintage, and its YEAR was read as in {fits[0]}: {meanings}."
    intake.warn("census_vintage_assumed", message, remedy, "info" if is_sure else "warning")
    return fits[0]
