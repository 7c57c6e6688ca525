"""What Eurostat's codes mean."""

import re
from collections.abc import Callable, Collection
from functools import cache

from lifegap.errors import InputError, some_of
from lifegap.read.findings import Findings
from lifegap.read.formats.sdmx.observations import Code, Observation
from lifegap.read.io.sheets import Sheet
from lifegap.read.values.labels import ALL, key

FORMAT = "Eurostat"
_COUNTS = {"nr": "0", "number": "0", "per": "0", "person": "0", "ths": "3", "ths per": "3", "thousand": "3"}
_UNIONS = r"(EU|EA|EEA|EFTA)(\d.*|_.*)?|(European (Union|Economic|Free)|Euro area).*"
# Each is a country within other borders, and gives way to the usual one.
_VARIANTS = {"DE_TOT": "Germany", "Germany including former GDR": "Germany"}
_VARIANTS |= dict.fromkeys(["FX", "Metropolitan France", "France (metropolitan)"], "France")
_OF_RESIDENTS = r"TOT_RESID|All deaths of residents.*"


def title_in_words(title: str) -> str:
    """A downloaded file is named after its table's code."""
    title = re.sub(r"(?i)magec|demo_(r_)?(mwk|mmonth)|hlth_cd_(aro|anr|yro)", " deaths ", title)
    return re.sub(r"(?i)pjan|d2jan", " population ", title)


def in_words(findings: Findings, sheet: Sheet, found: list[Observation]) -> list[Observation]:
    """The counts that do not overlap one another, with labels that the reader of tables knows."""

    def without(role: str, is_unwanted: Callable[[Code], object], what: str) -> list[Observation]:
        """Unless nothing else is left."""
        codes = {each.codes[role] for each in found if role in each.codes}
        if not (unwanted := set(filter(is_unwanted, codes))) or unwanted == codes:
            return found
        listed = some_of(sorted(each.label for each in unwanted))
        findings.note("rows_left_out", f"{sheet.name}: {what} were left out: {listed}.", "")
        return [each for each in found if each.codes[role] not in unwanted]

    found = without("unit", lambda unit: key(unit.code) not in _COUNTS, "values that are no counts")
    if (unit := found[0].codes.get("unit")) and key(unit.code) not in _COUNTS:
        cause = (
            f"its unit is {unit.label}, so it has no numbers of deaths or people. Use a table of counts, such as"
            " demo_magec for deaths and demo_pjan for the population."
        )
        raise InputError(sheet.name, found[0].line, cause)
    places = {_place(each.codes["area"]) for each in found if "area" in each.codes}
    found = without(
        "area",
        lambda area: re.fullmatch(_UNIONS, area.code) or _VARIANTS.get(area.code) in places,
        "areas that overlap the countries",
    )
    residence = next((name for name in found[0].codes if key(name) in ("resid", "place of residence")), "")
    found = without(residence, lambda code: not re.fullmatch(_OF_RESIDENTS, code.code), "deaths not of residents")
    found = without("period", lambda period: period.code.endswith("W99"), "deaths of no known week")
    _name_open_ages(found)
    for each in found:
        each.codes.pop("unit", None)
        each.codes["scale"] = Code(*[_COUNTS[key(unit.code)] if unit else "0"] * 2)
        for role, label_of in (("area", _place), ("cause", _cause)):
            if code := each.codes.get(role):
                each.codes[role] = Code(code.code, label_of(code))
    return found


def _name_open_ages(found: list[Observation]) -> None:
    """Y_OPEN starts after the last single age, which differs between countries and years."""
    last: dict[tuple[Code, ...], int] = {}

    def group(each: Observation) -> tuple[Code, ...]:
        return tuple(code for name, code in each.codes.items() if name != "age")

    aged = [each for each in found if "age" in each.codes]
    for each in aged:
        if match := re.fullmatch(r"Y(\d+)|(\d+) years?", each.codes["age"].code):
            last[group(each)] = max(last.get(group(each), 0), int(match[1] or match[2]))
    for each in (each for each in aged if each.codes["age"].code in ("Y_OPEN", "Open-ended age class")):
        if group(each) in last:
            each.codes["age"] = Code("Y_OPEN", f"{last[group(each)] + 1}+")
        else:
            # Without the single ages, it says nothing that the total does not.
            found.remove(each)


@cache
def _place(area: Code) -> str:
    """A country has its English name. A region keeps its code, since names repeat from one level to the next."""
    from babel import Locale

    if country := Locale("en").territories.get({"EL": "GR", "UK": "GB"}.get(area.code, area.code)):
        return str(country) if not re.fullmatch(_UNIONS, area.code) else area.label
    return area.label.partition(" (until")[0] if area.code == area.label else f"{area.label} ({area.code})"


@cache
def _cause(cause: Code) -> str:
    if cause.code in ("TOTAL", "A-R_V-Y") or key(cause.label).startswith(("all causes", "total")):
        return ALL
    if cause.code != cause.label or not re.fullmatch(r"[A-Z]\d*([-_][A-Z]\d*)*", cause.code):
        return cause.label
    # A letter alone is all its codes.
    return re.sub(r"(?<![-\w])([A-Z])(?![-\w])", r"\g<1>00-\g<1>99", cause.code.replace("_", ","))


def describe_places(findings: Findings, areas: Collection[Code]) -> None:
    """A region's code starts with that of the one that it lies in."""
    names = {area.code: findings.label("area", area.label) for area in areas}
    for code, name in names.items():
        if len(code) == 2:
            findings.geography.countries.add(name)
        elif wider := [code[:end] for end in range(2, len(code)) if code[:end] in names]:
            findings.geography.containers[name] = names[wider[-1]]
