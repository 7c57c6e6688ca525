"""What a reader is told that a dataset's place, source, causes and standard are called."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from lifegap import project
from lifegap.errors import LifegapError, choices
from lifegap.publish.maps import outlines
from lifegap.read.hierarchy.places import NATION
from lifegap.read.values.causes import SPECIAL_LISTS

UNNAMED = "data supplied by the publisher"
Source = Mapping[str, Any]
_STANDARDS = {"us": "{} US standard population", "esp": "{} European standard population", "who": "WHO world standard"}
# By how the name of a file's format starts.
_PUBLISHERS = {
    "CDC WONDER": "CDC WONDER",
    "WISQARS": "CDC WISQARS",
    "NCHS": "National Center for Health Statistics",
    "Census": "US Census Bureau",
    "ACS": "American Community Survey",
    "SEER": "National Cancer Institute (SEER)",
    **{name: name for name in ("Eurostat", "Human Mortality Database", "Statistics Canada", "WHO Mortality Database")},
}
_LISTS = SPECIAL_LISTS | {
    "": "Causes in the data",
    "nchs_113": "Leading causes",
    "icd10_chapters": "Broad groups of causes",
}
_NARROWS_THE_PLACE = re.compile(r"(?i)state|count(y|ies)|region|division|urban|metro|location")


def standard_name(standard: str) -> str:
    match = re.fullmatch(r"(us|esp|who)(\d{4})(_million)?", standard)
    return _STANDARDS[match[1]].format(match[2]) if match else f"{standard} standard population"


def list_name(cause_list: str) -> str:
    return _LISTS.get(cause_list) or cause_list.replace("_", " ").capitalize()


def _publisher(source: Source) -> str | None:
    return next((name for start, name in _PUBLISHERS.items() if (source["format"] or "").startswith(start)), None)


def publishers(sources: Sequence[Source]) -> list[str]:
    """Those of the files whose format or citation tells."""
    named = (_publisher(each) or (each["citation"] or "").rstrip(".") for each in sources)
    return list(dict.fromkeys(name for name in named if name))


def has_unnamed_deaths(sources: Sequence[Source]) -> bool:
    """Whether some file that may hold deaths does not say who published it."""
    own = (each for each in sources if re.match("table$|list of deaths|IJE|SDMX", each["format"] or ""))
    return any(not each["citation"] for each in own)


def whole_of(areas: Mapping[str, str | None], sources: Sequence[Source]) -> str | None:
    """The nation or the state that these areas, each with its code, make up. With no areas, the sources may tell."""
    if not areas:
        is_national = any(each["format"] == "CDC WONDER" for each in sources) and not has_unnamed_deaths(sources)
        is_narrowed = any(_NARROWS_THE_PLACE.search(re.sub(r":[^;]*", "", each["filters"] or "")) for each in sources)
        return NATION if is_national and not is_narrowed else None
    coded = outlines.fips_codes(areas)
    codes = set(coded.values())
    states = {row["fips"]: row["name"] for row in project.seed("states") if int(row["fips"]) <= 56}
    counties: dict[str, set[str]] = {}
    for code in outlines.of_the_us() if any(len(code) == 5 for code in codes) else ():
        if len(code) == 5:
            counties.setdefault(code[:2], set()).add(code)
    whole = {code for code in states if code in codes or counties.get(code, {""}) <= codes}
    if whole == states.keys():
        return NATION
    is_one_state = len(whole) == 1 and len({code[:2] for code in codes}) == 1
    return states[min(whole)] if is_one_state and len(coded) == len(areas) else None


def everyday_names(causes: Collection[str], own: Mapping[str, str]) -> dict[str, str]:
    """The publisher's own short names, and the usual ones where no other cause is called that."""
    usual = {row["cause"]: row["short_name"] for row in project.seed("short_causes") if row["cause"] in causes}
    taken = {*causes, *own.values()}
    return {cause: name for cause, name in usual.items() if name not in taken} | dict(own)


def check_short_names(names: Mapping[str, str], causes: Collection[str]) -> None:
    shown = [names.get(cause, cause) for cause in causes]
    for cause, name in names.items():
        if cause not in causes:
            raise LifegapError(f"`short_names`: the data has no cause {cause}. {choices(cause, causes)}")
        if shown.count(name) > 1:
            raise LifegapError(f"`short_names`: two causes would be called {name}. Give {cause} another name.")
